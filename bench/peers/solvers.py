"""The peers. Each takes a problem, lays it out as it prefers, and returns a Fit; only the fit is timed."""
import importlib
import importlib.util
import shutil
import subprocess
import time
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
import scipy.optimize
import scipy.sparse as sp

from problems import Array, Problem, gamma_max

# From a tolerance to the solutions, one a column, and the seconds taken.
Fit = Callable[[float], tuple[Array, float]]

UNLIMITED = 10**6
LARGEST_DENSE_COPY = 10**7


@dataclass(frozen=True)
class Peer:
    name: str
    prepare: Callable[[Problem], Fit]
    tolerances: tuple[float, ...] = tuple(10.0**-k for k in range(1, 21))


def clocked(solve: Callable[[float], Array]) -> Fit:
    def fit(tolerance: float) -> tuple[Array, float]:
        began = time.perf_counter()
        rows = solve(tolerance)
        seconds = time.perf_counter() - began
        return np.atleast_2d(rows).T, seconds

    return fit


def by_columns(A: Array) -> Array:
    return A.tocsc() if sp.issparse(A) else np.asfortranarray(A)


def nnls(problem: Problem) -> Fit:
    A = by_columns(problem.A.toarray() if sp.issparse(problem.A) else problem.A)
    targets = np.ascontiguousarray(np.atleast_2d(problem.b.T))
    return clocked(lambda _: [scipy.optimize.nnls(A, b, maxiter=UNLIMITED)[0] for b in targets])


def lbfgsb(problem: Problem) -> Fit:
    A, transpose, origin = problem.A, problem.A.T, np.zeros(problem.A.shape[1])

    def evaluate(x: Array) -> tuple[float, Array]:
        residual = A @ x - problem.b
        return 0.5 * residual.dot(residual), transpose @ residual

    minimise = partial(scipy.optimize.minimize, evaluate, origin, method="L-BFGS-B", jac=True,
                       bounds=scipy.optimize.Bounds(origin, origin + np.inf))
    limits = {"gtol": 0, "maxiter": UNLIMITED, "maxfun": UNLIMITED}
    return clocked(lambda tolerance: minimise(options={"ftol": tolerance, **limits}).x)


def estimator(name: str, module: str, model: str, by_rows: bool = False, exact: bool = False, **settings: Any) -> Peer:
    """A peer with scikit-learn's interface."""

    def prepare(problem: Problem) -> Fit:
        build = partial(getattr(importlib.import_module(module), model), fit_intercept=False, max_iter=UNLIMITED, **settings)
        A = problem.A if by_rows else by_columns(problem.A)
        fit = clocked(lambda tolerance: (build() if exact else build(tol=tolerance)).fit(A, problem.b).coef_)
        if module == "skglm":
            fit(1e-3)  # Numba compiles at the first call.
        return fit

    return Peer(name, prepare, (0.0,)) if exact else Peer(name, prepare)


def glmnet(problem: Problem, lead_in: int = 0) -> Fit:
    """Keeps one R process for all the fits. lead_in adds warm starts from gamma_max, as glmnet's manual advises."""
    A, gammas = by_columns(problem.A), problem.gammas or (0.0,)
    warm = np.geomspace(gamma_max(A, problem.b, problem.loss), gammas[0], lead_in, endpoint=False) if lead_in else np.empty(0)
    lambdas = np.concatenate([warm, gammas]) / A.shape[0]
    matrix = [A.data, A.indices, A.indptr] if sp.issparse(A) else [A.ravel(order="F"), [], []]
    # Both files lie in the working folder, which is the trial's own.
    with open("problem", "wb") as file:
        for vector in [A.shape, problem.b, lambdas, [-np.inf if problem.gammas else 0], *matrix]:
            np.concatenate([[len(vector)], vector]).astype(float).tofile(file)
    family = "binomial" if problem.loss == "logistic" else "gaussian"
    r = subprocess.Popen(["Rscript", str(Path(__file__).with_name("glmnet.R")), family],
                         stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def reply() -> str:
        if not (r.stdout and (line := r.stdout.readline())):
            raise RuntimeError("R stopped")
        return line

    def fit(tolerance: float) -> tuple[Array, float]:
        print(tolerance, file=r.stdin, flush=True)
        seconds = float(reply())
        return np.fromfile("solutions").reshape(len(lambdas), -1)[lead_in:].T, seconds

    reply()  # R has loaded the problem.
    return fit


@cache
def glmnet_version() -> str:
    """Empty if glmnet is not installed."""
    if not shutil.which("Rscript"):
        return ""
    query = 'cat(packageDescription("glmnet")$Version)'
    return subprocess.run(["Rscript", "-e", query], capture_output=True, text=True, check=False).stdout


def installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def estimators(problem: Problem) -> dict[str, list[Peer]]:
    """The estimators for a penalised fit, by package. alpha weighs the penalty against a mean loss."""
    (rows, columns), gamma, linear = problem.A.shape, problem.gammas[0], "sklearn.linear_model"
    alpha = gamma / rows
    if problem.loss == "logistic":
        return {
            "sklearn": [estimator("liblinear", linear, "LogisticRegression", by_rows=True, penalty="l1", solver="liblinear",
                                  C=1 / gamma, random_state=0)],
            "celer": [estimator("celer", "celer", "LogisticRegression", C=1 / gamma)],
            "skglm": [estimator("skglm", "skglm", "SparseLogisticRegression", alpha=alpha)],
        }
    return {
        "sklearn": [estimator("scikit-learn Lasso", linear, "Lasso", alpha=alpha, precompute=rows > columns, copy_X=False),
                    estimator("scikit-learn LARS", linear, "LassoLars", exact=True, alpha=alpha, fit_path=False)],
        "celer": [estimator("celer", "celer", "Lasso", alpha=alpha)],
        "skglm": [estimator("skglm", "skglm", "Lasso", alpha=alpha)],
    }


def peers_for(problem: Problem) -> list[Peer]:
    """The installed peers that take the problem."""
    if problem.is_batch:
        return [Peer("SciPy nnls loop", nnls, (0.0,))]
    peers = []
    if not problem.gammas:
        peers.append(Peer("SciPy L-BFGS-B", lbfgsb))
        if np.prod(problem.A.shape) <= LARGEST_DENSE_COPY:
            peers.append(Peer("SciPy nnls", nnls, (0.0,)))
    elif not problem.is_path:
        peers += [peer for package, found in estimators(problem).items() if installed(package) for peer in found]
    if glmnet_version():
        peers.append(Peer("glmnet", glmnet))
        if len(problem.gammas) == 1:
            peers.append(Peer("glmnet, warm starts", partial(glmnet, lead_in=19)))
    return peers
