"""Times the service and its peers on one solve, at equal accuracy."""
import sys

import numpy as np

from peer import Peer
from problems import Array, Problem, within
from report import Outcome, Timing
from service import Service
from trial import GaveUp, patience, trial_of

ACCURACY = 1e-8
REPEATS = 3


def time_peer(peer: Peer, problem: Problem, best: Array, cap: float) -> Timing:
    """Tightens the peer's tolerance until it is accurate, and lowers best wherever the peer does better."""
    with trial_of(peer, problem) as trial:
        for tolerance in peer.tolerances:
            objectives, seconds, _ = trial(tolerance, cap)
            np.fmin(best, objectives, out=best)
            if within(objectives, best, ACCURACY):
                repeats = [trial(tolerance, 3 * cap).seconds for _ in range(REPEATS - 1)]
                return Timing(peer.name, min(seconds, *repeats), objectives, tolerance)
    raise GaveUp("never accurate enough")


def fastest_peer(problem: Problem, peers: list[Peer], best: Array, cap: float) -> Timing | None:
    fastest: Timing | None = None
    for peer in peers:
        try:
            timing = time_peer(peer, problem, best, patience(cap, fastest))
        except GaveUp as reason:
            print(f"  {peer.name}: {reason}", file=sys.stderr)
            continue
        print(f"  {peer.name}: {timing.seconds * 1e3:.1f} ms at tolerance {timing.tolerance:g}", file=sys.stderr)
        if not fastest or timing.seconds < fastest.seconds:
            fastest = timing
    return fastest


def race(service: Service, problem: Problem, peers: list[Peer], cap: float) -> Outcome:
    answers = [service.solve(problem) for _ in range(REPEATS)]
    scores = np.array([problem.objectives(answer.points) for answer in answers])
    best = scores.min(axis=0)
    rival = fastest_peer(problem, peers, best, cap)
    if rival and not within(rival.objectives, best, ACCURACY):
        rival = fastest_peer(problem, peers, best, cap)  # A later peer raised the bar.
    return Outcome(min(answer.seconds for answer in answers), min(answer.round_trip for answer in answers),
                   within(scores.max(axis=0), best, ACCURACY), rival)
