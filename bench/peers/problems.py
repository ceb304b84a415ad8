"""The kinds of problem: how each is sent to the service, and how any solver's answer is scored."""
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

import numpy as np
import scipy.sparse as sp

Array = Any  # A NumPy array or, for a matrix, a SciPy sparse one.
EVERY = slice(None)

LOSSES: dict[str, Callable[[Array, Array], Array]] = {
    "squares": lambda z, b: (z - b) ** 2 / 2,
    "logistic": lambda z, b: np.logaddexp(0, -b * z),
    "poisson": lambda z, b: np.exp(z) - b * z,
}


class Problem(Protocol):
    convex: ClassVar[bool]

    def parts(self) -> dict[str, Any]:
        """The request's form. A part is an array, bytes, or a dictionary to send as JSON."""

    def objectives(self, points: Array, which: slice = EVERY) -> Array:
        """Scores each column of points, as the solutions that which selects. An intercept is the last row."""

    def describe(self) -> str:
        """The size, for a table."""


def shape_of(matrix: Array) -> str:
    return "{:,} × {:,}".format(*matrix.shape) + (f", {matrix.nnz:,} non-zeros" if sp.issparse(matrix) else "")


@dataclass(frozen=True)
class Regression:
    """One fit, a path (several gammas) or a batch (b has columns). Logistic labels are ±1."""

    convex: ClassVar[bool] = True
    A: Array
    b: Array
    loss: str = "squares"
    gammas: tuple[float, ...] = ()
    ridge: float = 0.0
    intercept: bool = False
    nonnegative: bool = False
    offset: Array = None  # Only for poisson with an intercept.
    folds: Array = None  # Each row's fold, from 0.
    csv: bytes = field(default=b"", repr=False)  # A and b as a table, to send in their place. b is its column y.

    @property
    def is_batch(self) -> bool:
        return self.b.ndim == 2

    @property
    def is_path(self) -> bool:
        return len(self.gammas) > 1

    def null_residual(self) -> Array:
        """Minus the loss's slope in each score at x = 0, with the intercept fitted."""
        if self.offset is not None:
            exposure = np.exp(self.offset)
            return self.b - exposure * self.b.sum() / exposure.sum()
        target = (self.b + 1) / 2 if self.loss == "logistic" else self.b
        return target - (target.mean() if self.intercept else {"squares": 0, "logistic": 0.5, "poisson": 1}[self.loss])

    def gamma_max(self) -> float:
        """The smallest gamma at which x = 0 is optimal."""
        return float(np.abs(self.A.T @ self.null_residual()).max())

    def fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"loss": self.loss, "intercept": self.intercept, "ridge": self.ridge}
        if self.is_path:
            fields |= {"gamma": self.gammas, "options": {"sparse_x": True}}
        elif self.gammas:
            fields["gamma"] = self.gammas[0]
        if self.nonnegative:
            fields["lower"] = 0
        if self.folds is not None:
            fields["cv"] = {"fold_ids": self.folds.tolist()}
        return fields

    def parts(self) -> dict[str, Any]:
        table = {"target": b"y", "standardize": b"false", "data": self.csv}  # The peers penalise the columns as they are.
        data = table if self.csv else {"A": self.A, "b_batch" if self.is_batch else "b": self.b}
        if self.offset is not None:
            data["offset"] = self.offset
        return {"problem": self.fields(), **data}

    def coefficients(self, points: Array) -> Array:
        return points[:self.A.shape[1]]

    def scores(self, points: Array) -> Array:
        z = self.A @ points[:self.A.shape[1]] + (points[-1] if self.intercept else 0)
        return z if self.offset is None else z + self.offset[:, None]

    def losses(self, points: Array, which: slice) -> Array:
        return LOSSES[self.loss](self.scores(points), self.b[:, which] if self.is_batch else self.b[:, None]).sum(axis=0)

    def penalties(self, x: Array, gammas: Array) -> Array:
        return gammas * np.abs(x).sum(axis=0)

    def objectives(self, points: Array, which: slice = EVERY) -> Array:
        x = self.coefficients(points)
        total = self.losses(points, which) + self.ridge / 2 * (x**2).sum(axis=0)
        if self.gammas:
            total += self.penalties(x, np.array(self.gammas[which]))
        return np.where((x < 0).any(axis=0), np.inf, total) if self.nonnegative else total

    def describe(self) -> str:
        return (shape_of(self.A) + (f", {self.b.shape[1]:,} targets" if self.is_batch else "")
                + (f", {len(self.csv) / 1e6:,.0f} MB" if self.csv else ""))


@dataclass(frozen=True)
class BoxQP:
    """Minimise xᵀQx/2 + cᵀx with every entry between lower and upper."""

    convex: ClassVar[bool] = True
    Q: Array
    c: Array
    lower: float
    upper: float = np.inf

    def parts(self) -> dict[str, Any]:
        bounds = {side: bound for side, bound in [("lower", self.lower), ("upper", self.upper)] if np.isfinite(bound)}
        return {"problem": bounds, "quadratic.Q": self.Q, "quadratic.c": self.c}

    def objectives(self, points: Array, which: slice = EVERY) -> Array:
        feasible = ((self.lower <= points) & (points <= self.upper)).all(axis=0)
        return np.where(feasible, (points * (self.Q @ points)).sum(axis=0) / 2 + self.c @ points, np.inf)

    def describe(self) -> str:
        return shape_of(self.Q)


def within(objectives: Array, reference: Array, share: float) -> bool:
    """Whether no objective is above its reference by more than that share of it."""
    return bool(np.all(objectives <= reference + share * np.abs(reference)))
