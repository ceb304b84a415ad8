"""Sends a NumPy array and a SciPy sparse matrix to twometric as binary files.

Usage: python3 solve.py [URL], with TWOMETRIC_API_KEY set if the server has keys.
Needs numpy, scipy and requests.
"""

import io
import json
import os
import sys
from typing import Any

import numpy as np
import requests  # type: ignore
import scipy.sparse


class Refused(Exception):
    """The server's error. Its detail names the field, what was found and what was expected."""


def as_file(array: Any) -> bytes:
    """Returns a sparse matrix as .npz, and anything else as .npy."""
    file = io.BytesIO()
    if scipy.sparse.issparse(array):
        scipy.sparse.save_npz(file, array.tocsr(), compressed=False)
    else:
        np.save(file, array, allow_pickle=False)
    return file.getvalue()


def solve(url: str, A: Any, b: Any, **fields: Any) -> dict[str, Any]:
    """Returns the result. The other fields of the problem go as JSON."""
    key = os.environ.get("TWOMETRIC_API_KEY")
    response = requests.post(
        f"{url.rstrip('/')}/v1/solve",
        files={"A": as_file(A), "b": as_file(b), "problem": json.dumps(fields).encode()},
        headers={"Authorization": f"Bearer {key}"} if key else {},
        timeout=(10, 600),
    )
    if response.headers.get("Content-Type", "").startswith("application/problem+json"):
        raise Refused("{status} {title}: {detail}".format_map(response.json()))
    response.raise_for_status()
    return response.json()


def show(name: str, result: dict[str, Any]) -> None:
    """Prints the status too: an answer that is no error may still not have converged."""
    nonzeros = {j: round(value, 2) for j, value in enumerate(result["x"]) if value}
    print(f"{name}: {result['status']}, non-zeros {nonzeros}")


def main(url: str) -> None:
    random = np.random.default_rng(0)

    dense = random.standard_normal((100, 3))
    show("non-negative least squares", solve(url, dense, dense @ [2, -1, 1], lower=0))

    sparse = scipy.sparse.random(500, 2000, density=0.05, format="csr", random_state=random)
    x = np.zeros(2000)
    x[[4, 17]] = 3, -2
    show("sparse lasso", solve(url, sparse, sparse @ x, gamma_ratio=0.05))

    try:
        solve(url, dense, [1, 2])
    except Refused as error:
        print(f"a b of the wrong length: {error}")


if __name__ == "__main__":
    try:
        main(sys.argv[1] if len(sys.argv) > 1 else "http://localhost:8080")
    except (Refused, requests.RequestException) as error:
        sys.exit(f"solve.py: {error}")
