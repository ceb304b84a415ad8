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
class Miss:
    """The nearest that a peer came to being accurate."""

    timing: Timing
    accuracy: str


@dataclass(frozen=True)
class Outcome:
    seconds: float  # Our time in the ratio.
    round_trip: float
    accurate: bool
    rival: Timing | None  # The fastest peer that counts.
    misses: tuple[Miss, ...] = ()  # Only if none does.

    @property
    def ratio(self) -> float | None:
        return self.rival.seconds / self.seconds if self.rival and self.accurate else None

    @property
    def lost(self) -> bool:
        return not self.accurate or (self.ratio is not None and self.ratio < 1)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:,.{1 if seconds < 0.1 else 0}f}"


def ratio_cell(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 1 else 1}f}"


def row(name: str, cells: list[str], outcome: Outcome) -> str:
    if ratio := outcome.ratio:
        verdict = ratio_cell(ratio)
    else:
        verdict = "" if outcome.accurate else "inaccurate"
    return f"| `{name}` | {' | '.join(cells)} | {verdict} |"


def job_row(name: str, title: str, shape: str, outcome: Outcome) -> str:
    peer = [outcome.rival.name, milliseconds(outcome.rival.seconds)] if outcome.rival else ["none counts", ""]
    return row(name, [title, shape, milliseconds(outcome.seconds), *peer], outcome)


def peer_cells(timing: Timing) -> list[str]:
    return [timing.name, f"{timing.tolerance:.0e}" if timing.tolerance else "exact", milliseconds(timing.seconds)]


def miss_row(miss: Miss, outcome: Outcome) -> str:
    """Its ratio is in brackets, since the accuracies differ."""
    name, tolerance, time = peer_cells(miss.timing)
    ratio = f"({ratio_cell(miss.timing.seconds / outcome.seconds)})" if outcome.accurate else ""
    return f"| | | | | {name}, at best: {miss.accuracy} | {tolerance} | {time} | {ratio} |"


def race_row(name: str, shape: str, outcome: Outcome) -> str:
    peer = peer_cells(outcome.rival) if outcome.rival else ["none counts", "", ""]
    first = row(name, [shape, milliseconds(outcome.seconds), milliseconds(outcome.round_trip), *peer], outcome)
    return "\n".join([first, *(miss_row(miss, outcome) for miss in outcome.misses)])


def summary(outcomes: dict[str, Outcome]) -> list[str]:
    lines = []
    if ratios := [min(outcome.ratio, RATIO_CAP) for outcome in outcomes.values() if outcome.ratio]:
        lines.append(f"Geometric mean of the ratios, each capped at {RATIO_CAP}: {statistics.geometric_mean(ratios):.1f}.")
    lines.append(f"Lost: {', '.join(f'`{name}`' for name, outcome in outcomes.items() if outcome.lost) or 'none'}.")
    if unrated := [f"`{name}`" for name, outcome in outcomes.items() if not outcome.ratio]:
        lines.append(f"Without a ratio, and not in the mean: {', '.join(unrated)}.")
    return lines
