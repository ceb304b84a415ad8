"""Times the service and its peers on one solve, at equal accuracy."""
import sys
from typing import NamedTuple

import numpy as np
from accuracy import ACCURACY, STRICT_FEASIBILITY, Score
from constrained import violations
from peer import Peer
from problems import Array, Problem, within
from report import Miss, Outcome, Timing
from service import Service
from trial import GaveUp, patience, trial_of
from whole import best_of

REPEATS = 3


class Attempt(NamedTuple):
    timing: Timing
    score: Score


def is_behind(seconds: float, leader: Timing | None) -> bool:
    """Whether a fit is slower than the leader's by more than noise and a first call's overhead explain."""
    return leader is not None and seconds > 1.25 * leader.seconds + 0.1


def time_peer(peer: Peer, problem: Problem, best: Array, cap: float, leader: Timing | None, attempts: list[Attempt]) -> Timing:
    """Tightens the peer's tolerance until it is accurate. Records every attempt, and lowers best wherever one does better.

    A peer that is behind the leader is neither tightened nor repeated.
    """
    cap = patience(cap, leader)
    with trial_of(peer, problem) as trial:
        for tolerance in peer.tolerances:
            run = trial(tolerance, cap)
            score = Score(run.objectives, run.violations)
            attempts.append(Attempt(Timing(peer.name, run.seconds, run.objectives, tolerance), score))
            np.fmin(best, score.counted(STRICT_FEASIBILITY), out=best)
            if score.is_accurate(best):
                break
            if is_behind(run.seconds, leader):
                raise GaveUp(f"already slower: {run.seconds * 1e3:.1f} ms at tolerance {tolerance:g}, {score.describe(best)}")
        else:
            raise GaveUp("never accurate enough")
        seconds = run.seconds if is_behind(run.seconds, leader) else best_of(run.seconds, lambda: trial(tolerance, 3 * cap).seconds)
        return Timing(peer.name, seconds, run.objectives, tolerance)


def nearest_miss(attempts: list[Attempt], best: Array) -> Miss:
    timing, score = min(attempts, key=lambda attempt: (attempt.score.shortfall(best), attempt.timing.seconds))
    return Miss(timing, score.describe(best))


def fastest_peer(problem: Problem, peers: list[Peer], best: Array, cap: float) -> tuple[Timing | None, tuple[Miss, ...]]:
    """The fastest accurate peer or, failing that, the nearest that each came."""
    fastest: Timing | None = None
    attempts: dict[str, list[Attempt]] = {peer.name: [] for peer in peers}
    for peer in peers:
        try:
            timing = time_peer(peer, problem, best, cap, fastest, attempts[peer.name])
        except GaveUp as reason:
            print(f"  {peer.name}: {reason}", file=sys.stderr)
            continue
        print(f"  {peer.name}: {timing.seconds * 1e3:.1f} ms at tolerance {timing.tolerance:g}", file=sys.stderr)
        if not fastest or timing.seconds < fastest.seconds:
            fastest = timing
    return fastest, () if fastest else tuple(nearest_miss(tried, best) for tried in attempts.values() if tried)


def race(service: Service, problem: Problem, peers: list[Peer], cap: float) -> Outcome:
    answers = [service.solve(problem) for _ in range(REPEATS)]
    scores = [Score(problem.objectives(answer.points), violations(problem, answer.points)) for answer in answers]
    best = np.min([score.counted() for score in scores], axis=0)
    rival, misses = fastest_peer(problem, peers, best, cap)
    if rival and not within(rival.objectives, best, ACCURACY):
        rival, misses = fastest_peer(problem, peers, best, cap)  # A later peer raised the bar.
    inaccurate = [score for score in scores if not score.is_accurate(best)]
    if inaccurate:
        print(f"  twometric: {inaccurate[0].describe(best)}", file=sys.stderr)
    return Outcome(min(answer.seconds for answer in answers), min(answer.round_trip for answer in answers),
                   not inaccurate, rival, misses)
