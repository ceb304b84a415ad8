"""Times a whole job: the service's round trip beside each peer at its defaults."""
import sys
from collections.abc import Callable

import numpy as np
from peer import DEFAULTS, Peer
from problems import Array, Problem, within
from report import Outcome, Timing
from service import Service
from trial import GaveUp, patience, trial_of

CLOSE_ENOUGH = 1e-3  # How far above our objective a peer may end.
EXACT = 1e-8  # How far above a peer's we may, where there is only one minimum.
REPEATS = 3
REPEAT_SECONDS = 4  # A slow run varies little, so no repeat starts after this long.


def best_of(first: float, again: Callable[[], float]) -> float:
    times = [first]
    while len(times) < REPEATS and sum(times) < REPEAT_SECONDS:
        times.append(again())
    return min(times)


def time_job(service: Service, problem: Problem, peers: list[Peer], cap: float) -> Outcome:
    answer = service.solve(problem)
    ours = problem.objectives(answer.points)
    round_trip = best_of(answer.round_trip, lambda: service.solve(problem).round_trip)
    print(f"  twometric: {round_trip * 1e3:.1f} ms, {answer.status}; its first solve took {answer.seconds * 1e3:.1f} ms", file=sys.stderr)
    accurate = answer.status == "converged" and bool(np.isfinite(ours).all())
    fastest: Timing | None = None
    for peer in peers:
        try:
            with trial_of(peer, problem) as trial:
                run = trial(DEFAULTS, patience(cap, fastest))
                reference, theirs, excess = compare(problem, ours[run.which], run.objectives)
                accurate &= not beaten(reference, theirs, EXACT if problem.convex else CLOSE_ENOUGH)
                if not within(theirs, reference, CLOSE_ENOUGH):
                    raise GaveUp(f"does not count: {run.seconds * 1e3:.1f} ms, {excess}")
                seconds = best_of(run.seconds, lambda: trial(DEFAULTS, 3 * cap).seconds)
        except GaveUp as reason:
            print(f"  {peer.name}: {reason}", file=sys.stderr)
            continue
        print(f"  {peer.name}: {seconds * 1e3:.1f} ms, {excess}", file=sys.stderr)
        if not fastest or seconds < fastest.seconds:
            fastest = Timing(peer.name, seconds, run.objectives)
    return Outcome(round_trip, round_trip, accurate, fastest)


def compare(problem: Problem, ours: Array, theirs: Array) -> tuple[Array, Array, str]:
    """What to judge each side by, and an account of it. Local minima may differ, so a nonconvex path is judged by its sum."""
    excess = (theirs - ours) / abs(ours)
    if problem.convex:
        return ours, theirs, f"objective {excess.max():+.0e} from ours"
    counts = f"lower at {(excess > EXACT).sum()} points, equal at {(abs(excess) <= EXACT).sum()} and higher at {(excess < -EXACT).sum()}"
    return ours.sum(), theirs.sum(), f"summed objective {(theirs - ours).sum() / abs(ours.sum()):+.1e} from ours, which is {counts}"


def beaten(ours: Array, theirs: Array, margin: float) -> bool:
    return bool((theirs < ours - margin * abs(ours)).any())
