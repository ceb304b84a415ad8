"""The outcome of a comparison, and its Markdown."""
import statistics
from dataclasses import dataclass

from problems import Array

RATIO_CAP = 20  # In the mean, so that one runaway win cannot carry it.

JOBS_HEADER = """\
| job | what | data | ours, ms | fastest peer | its time, ms | ratio |
| --- | --- | --- | ---: | --- | ---: | ---: |"""
RACE_HEADER = """\
| case | A | solve, ms | round trip, ms | fastest peer | its tolerance | its time, ms | ratio |
| --- | --- | ---: | ---: | --- | ---: | ---: | ---: |"""


@dataclass(frozen=True)
class Timing:
    name: str
    seconds: float
    objectives: Array
    tolerance: float = 0.0


@dataclass(frozen=True)
class Outcome:
    seconds: float  # Our time in the ratio.
    round_trip: float
    accurate: bool
    rival: Timing | None  # The fastest peer that counts.

    @property
    def ratio(self) -> float | None:
        return self.rival.seconds / self.seconds if self.rival and self.accurate else None

    @property
    def lost(self) -> bool:
        return not self.accurate or (self.ratio is not None and self.ratio < 1)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:,.{1 if seconds < 0.1 else 0}f}"


def row(name: str, cells: list[str], outcome: Outcome) -> str:
    if ratio := outcome.ratio:
        verdict = f"{ratio:.{2 if ratio < 1 else 1}f}"
    else:
        verdict = "" if outcome.accurate else "inaccurate"
    return f"| `{name}` | {' | '.join(cells)} | {verdict} |"


def job_row(name: str, title: str, shape: str, outcome: Outcome) -> str:
    peer = [outcome.rival.name, milliseconds(outcome.rival.seconds)] if outcome.rival else ["none counts", ""]
    return row(name, [title, shape, milliseconds(outcome.seconds), *peer], outcome)


def race_row(name: str, shape: str, outcome: Outcome) -> str:
    peer = ["none counts", "", ""]
    if rival := outcome.rival:
        peer = [rival.name, f"{rival.tolerance:.0e}" if rival.tolerance else "exact", milliseconds(rival.seconds)]
    return row(name, [shape, milliseconds(outcome.seconds), milliseconds(outcome.round_trip), *peer], outcome)


def summary(outcomes: dict[str, Outcome]) -> list[str]:
    lines = []
    if ratios := [min(outcome.ratio, RATIO_CAP) for outcome in outcomes.values() if outcome.ratio]:
        lines.append(f"Geometric mean of the ratios, each capped at {RATIO_CAP}: {statistics.geometric_mean(ratios):.1f}.")
    lines.append(f"Lost: {', '.join(f'`{name}`' for name, outcome in outcomes.items() if outcome.lost) or 'none'}.")
    if unrated := [f"`{name}`" for name, outcome in outcomes.items() if not outcome.ratio]:
        lines.append(f"Without a ratio, and not in the mean: {', '.join(unrated)}.")
    return lines
