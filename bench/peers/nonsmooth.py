"""Problems whose kinks are not at x = 0: turnover, total variation and quantile regression."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from problems import EVERY, Array, BoxQP, Regression


@dataclass(frozen=True)
class Turnover(BoxQP):
    """Adds ‖Fᵀx‖²/2 + γ‖x − held‖₁ to the objective, where F is factors. Q is diagonal."""

    factors: Array = None
    held: Array = None
    gamma: float = 0.0

    def parts(self) -> dict[str, Any]:
        parts = super().parts()
        parts["problem"]["gamma"] = self.gamma
        return parts | {"quadratic.factors": self.factors, "penalty_center": self.held}

    def objectives(self, points: Array, which: slice = EVERY) -> Array:
        factor_risk = ((self.factors.T @ points) ** 2).sum(axis=0) / 2
        return super().objectives(points, which) + factor_risk + self.gamma * np.abs(points - self.held[:, None]).sum(axis=0)

    def describe(self) -> str:
        return "{:,} assets, {:,} factors".format(*self.factors.shape)


@dataclass(frozen=True)
class TotalVariation(Regression):
    """Minimise ‖x − b‖²/2 + γ‖Dx‖₁. A is the identity."""

    D: Array = None

    def penalties(self, x: Array, gammas: Array) -> Array:
        return gammas * np.abs(self.D @ x).sum(axis=0)

    def parts(self) -> dict[str, Any]:
        return super().parts() | {"penalty_matrix": self.D}

    def describe(self) -> str:
        return f"{len(self.b):,} points, {self.D.shape[0]:,} differences"


@dataclass(frozen=True)
class Quantile(Regression):
    """Quantile regression at the level τ, with an intercept and no penalty."""

    loss: str = "quantile"
    intercept: bool = True
    level: float = 0.5

    def losses(self, points: Array, which: slice) -> Array:
        residuals = self.b[:, None] - self.scores(points)
        return np.maximum(self.level * residuals, (self.level - 1) * residuals).sum(axis=0)

    def fields(self) -> dict[str, Any]:
        return super().fields() | {"quantile": self.level}
