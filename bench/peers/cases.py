"""The problems of the race at equal accuracy. None has an intercept."""
from typing import Callable

import numpy as np
import scipy.sparse as sp

from draw import Draw, lasso, path
from problems import Array, Regression


def linear(draw: Draw, A: Array, support: float, nonnegative: bool = False) -> Regression:
    return Regression(A, draw.noisy(A @ draw.spikes(A.shape[1], support), 0.3), nonnegative=nonnegative)


def sources(draw: Draw, A: Array, support: float, noise: float) -> Regression:
    return Regression(A, draw.noisy(A @ np.abs(draw.spikes(A.shape[1], support)), noise), nonnegative=True)


def blur(side: int) -> Array:
    """A Gaussian blur of one pixel's width, for a square image."""
    offsets = np.arange(-2, 3)
    line = sp.diags(np.exp(-(offsets**2) / 2), offsets, shape=(side, side))
    return sp.kron(line, line, format="csr")


def classes(draw: Draw, rows: int, columns: int) -> Regression:
    scores = linear(draw, draw.scattered(rows, columns, 50, 3), 0.05)
    return Regression(scores.A, np.where(scores.b > np.median(scores.b), 1.0, -1.0), "logistic")


CASES: dict[str, Callable[[Draw], Regression]] = {
    "nnls-dense": lambda draw: linear(draw, draw.dense(3_000, 1_200, 0.6), 0.5, nonnegative=True),
    "nnls-sparse": lambda draw: sources(draw, draw.scattered(12_000, 6_000, 8, 2), 0.5, 0.05),
    "nnls-deblur": lambda draw: sources(draw, blur(draw.scaled(128)), 0.04, 0.02),
    "lasso-wide": lambda draw: lasso(linear(draw, draw.dense(1_000, 8_000, 0), 0.0075), 0.1),
    "lasso-correlated": lambda draw: lasso(linear(draw, draw.dense(600, 3_000, 0.9), 1 / 30), 0.02),
    "lasso-tall": lambda draw: lasso(linear(draw, draw.dense(15_000, 400, 0.9), 0.25), 0.002),
    "logistic-wide": lambda draw: lasso(classes(draw, 10_000, 40_000), 0.03),
    "logistic-tall": lambda draw: lasso(classes(draw, 30_000, 2_000), 0.01),
    "lasso-path": lambda draw: path(linear(draw, draw.dense(500, 2_500, 0.8), 0.024)),
    "nnls-batch": lambda draw: draw.unmixing(200, 60, 3_000),
}
