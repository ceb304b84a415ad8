"""What the race means by equal accuracy."""
from typing import NamedTuple

import numpy as np
from problems import Array, within

ACCURACY = 1e-8
FEASIBILITY = 1e-9
STRICT_FEASIBILITY = 1e-10  # For an answer that raises the bar. A violation of 1e-9 can buy more than ACCURACY.


class Score(NamedTuple):
    """Of each solution in an answer."""

    objectives: Array
    violations: Array

    def counted(self, feasibility: float = FEASIBILITY) -> Array:
        """Infinite where rows are violated, since that can buy an objective below the optimum."""
        return np.where(self.violations <= feasibility, self.objectives, np.inf)

    def is_accurate(self, best: Array) -> bool:
        return bool(np.isfinite(self.counted()).all()) and within(self.objectives, best, ACCURACY)

    def excess(self, best: Array) -> float:
        """The worst objective's relative distance above the best. Zero where nothing feasible is known."""
        known = np.isfinite(best)
        return float(((self.objectives[known] - best[known]) / np.abs(best[known])).max()) if known.any() else 0.0

    def shortfall(self, best: Array) -> float:
        """By what factor the worse of the two tests is missed."""
        factor = np.max([abs(self.excess(best)) / ACCURACY, self.violations.max() / FEASIBILITY])
        return np.inf if np.isnan(factor) else float(factor)

    def describe(self, best: Array) -> str:
        objective = f"objective {self.excess(best):+.0e}" if np.isfinite(best).any() else "no feasible objective to compare"
        return objective + (f", rows {self.violations.max():.0e}" if self.violations.any() else "")
