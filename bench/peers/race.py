"""Times the service and its peers on one problem, at equal accuracy."""
import sys
from dataclasses import dataclass

import numpy as np

from problems import Array, Problem
from service import Service
from solvers import Peer, peers_for
from trial import GaveUp, trial_of

ACCURACY = 1e-8
REPEATS = 3


@dataclass(frozen=True)
class Timing:
    name: str
    seconds: float
    objectives: Array
    tolerance: float = 0.0


@dataclass(frozen=True)
class Outcome:
    ours: Timing
    round_trip: float
    accurate: bool
    rival: Timing | None  # The fastest peer that reached the accuracy.


def reaches(objectives: Array, best: Array) -> bool:
    return bool(np.all(objectives <= best + ACCURACY * np.abs(best)))


def time_peer(peer: Peer, problem: Problem, best: Array, cap: float) -> Timing:
    """Tightens the peer's tolerance until it is accurate, and lowers best wherever the peer does better."""
    with trial_of(peer, problem) as trial:
        for tolerance in peer.tolerances:
            objectives, seconds = trial(tolerance, cap)
            np.fmin(best, objectives, out=best)
            if reaches(objectives, best):
                repeats = [trial(tolerance, 3 * cap)[1] for _ in range(REPEATS - 1)]
                return Timing(peer.name, min(seconds, *repeats), objectives, tolerance)
    raise GaveUp("never accurate enough")


def fastest_peer(problem: Problem, best: Array, cap: float) -> Timing | None:
    fastest: Timing | None = None
    for peer in peers_for(problem):
        try:
            # A fit that takes far longer than the leader's cannot win at a tighter tolerance.
            timing = time_peer(peer, problem, best, min(cap, 2 * fastest.seconds + 0.3) if fastest else cap)
        except GaveUp as reason:
            print(f"  {peer.name}: {reason}", file=sys.stderr)
            continue
        print(f"  {peer.name}: {timing.seconds * 1e3:.1f} ms at tolerance {timing.tolerance:g}", file=sys.stderr)
        if not fastest or timing.seconds < fastest.seconds:
            fastest = timing
    return fastest


def race(service: Service, problem: Problem, cap: float) -> Outcome:
    answers = [service.solve(problem) for _ in range(REPEATS)]
    scores = np.array([problem.objectives(answer.points) for answer in answers])
    ours = Timing("twometric", min(answer.seconds for answer in answers), scores.max(axis=0))
    best = scores.min(axis=0)
    rival = fastest_peer(problem, best, cap)
    if rival and not reaches(rival.objectives, best):
        rival = fastest_peer(problem, best, cap)  # A later peer raised the bar.
    return Outcome(ours, min(answer.round_trip for answer in answers), reaches(ours.objectives, best), rival)
