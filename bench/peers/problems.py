"""The benchmark's problems, each generated from a seeded random stream."""
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
import scipy.signal
import scipy.sparse as sp

Array = Any  # A NumPy array or, for a matrix, a SciPy sparse one.
Random = np.random.Generator


@dataclass(frozen=True)
class Problem:
    """One fit, a path (several gammas) or a batch (b has columns). Without gammas it is NNLS."""

    A: Array
    b: Array
    gammas: tuple[float, ...] = ()
    loss: str = "squares"

    @property
    def is_batch(self) -> bool:
        return self.b.ndim == 2

    @property
    def is_path(self) -> bool:
        return len(self.gammas) > 1

    def objectives(self, points: Array) -> Array:
        """Scores each column of points, whichever solver found it. An infeasible one scores infinity."""
        z, b = self.A @ points, self.b.reshape(len(self.b), -1)
        losses = np.logaddexp(0, -b * z) if self.loss == "logistic" else (z - b) ** 2 / 2
        if self.gammas:
            return losses.sum(axis=0) + np.array(self.gammas) * np.abs(points).sum(axis=0)
        return np.where((points >= 0).all(axis=0), losses.sum(axis=0), np.inf)

    def describe(self) -> str:
        rows, columns = self.A.shape
        return f"{rows:,} × {columns:,}" + (" sparse" if sp.issparse(self.A) else "")


def gamma_max(A: Array, b: Array, loss: str) -> float:
    """The smallest gamma at which x = 0 is optimal."""
    return float(np.abs(A.T @ b).max()) / (2 if loss == "logistic" else 1)


def penalised(A: Array, b: Array, ratio: float, loss: str = "squares", points: int = 1) -> Problem:
    """A fit at ratio times gamma_max, or a geometric path down to it."""
    ratios = np.geomspace(1, ratio, points) if points > 1 else np.array([ratio])
    return Problem(A, b, tuple((gamma_max(A, b, loss) * ratios).tolist()), loss)


def observe(random: Random, A: Array, truth: Array, noise: float) -> Array:
    """A @ truth, with Gaussian noise of the given share of its spread."""
    clean = A @ truth
    return clean + noise * clean.std() * random.standard_normal(clean.shape)


def spikes(random: Random, length: int, count: int) -> Array:
    return random.permutation(np.pad(random.standard_normal(count), (0, length - count)))


def regression(random: Random, rows: int, columns: int, correlation: float, support: int) -> tuple[Array, Array]:
    """Gaussian columns that follow a first-order autoregression, and a response to a few of them."""
    white = random.standard_normal((rows, columns))
    A = scipy.signal.lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], white, axis=1)
    return A, observe(random, A, spikes(random, columns, support), 0.3)


def scattered(random: Random, rows: int, columns: int, per_row: int, skew: float) -> Array:
    """A positive sparse matrix. With a skew above 1 the first columns are the fullest, as common words are."""
    count = rows * per_row
    where = np.arange(count) // per_row, (columns * random.random(count) ** skew).astype(int)
    return sp.csr_matrix((random.exponential(per_row**-0.5, count), where), shape=(rows, columns))


def sparse_nnls(random: Random) -> Problem:
    A = scattered(random, 12_000, 6_000, 8, 2)
    return Problem(A, observe(random, A, np.abs(spikes(random, 6_000, 3_000)), 0.05))


def deblurring(random: Random, side: int = 128) -> Problem:
    """Points of light behind a Gaussian blur of one pixel's width."""
    offsets = np.arange(-2, 3)
    line = sp.diags(np.exp(-(offsets**2) / 2), offsets, shape=(side, side))
    A = sp.kron(line, line, format="csr")
    return Problem(A, observe(random, A, np.abs(spikes(random, side**2, side**2 // 25)), 0.02))


def sparse_logistic(random: Random, rows: int, columns: int, ratio: float) -> Problem:
    A = scattered(random, rows, columns, 50, 3)
    score = observe(random, A, spikes(random, columns, columns // 20), 0.3)
    return penalised(A, np.where(score > np.median(score), 1.0, -1.0), ratio, "logistic")


def unmixing(random: Random, bands: int = 200, materials: int = 60, pixels: int = 3_000) -> Problem:
    """Smooth, much alike spectra, and pixels that each mix a few of them."""
    A = np.exp(0.05 * random.standard_normal((bands, materials)).cumsum(axis=0))
    shares = random.dirichlet(np.full(materials, 0.05), pixels).T
    return Problem(A, observe(random, A, shares, 0.02))


CASES: dict[str, Callable[[Random], Problem]] = {
    "nnls-dense": lambda random: Problem(*regression(random, 3_000, 1_200, 0.6, 600)),
    "nnls-sparse": sparse_nnls,
    "nnls-deblur": deblurring,
    "lasso-wide": lambda random: penalised(*regression(random, 1_000, 8_000, 0, 60), 0.1),
    "lasso-correlated": lambda random: penalised(*regression(random, 600, 3_000, 0.9, 100), 0.02),
    "lasso-tall": lambda random: penalised(*regression(random, 15_000, 400, 0.9, 100), 0.002),
    "logistic-wide": lambda random: sparse_logistic(random, 10_000, 40_000, 0.03),
    "logistic-tall": lambda random: sparse_logistic(random, 30_000, 2_000, 0.01),
    "lasso-path": lambda random: penalised(*regression(random, 500, 2_500, 0.8, 60), 0.01, points=100),
    "nnls-batch": unmixing,
}
