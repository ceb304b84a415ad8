"""Times twometric beside whichever peers are installed, and prints a Markdown table.

Needs NumPy and SciPy. Also uses scikit-learn, glmnet (through Rscript), celer and skglm where it finds them.
Every peer's time goes to standard error. docs/performance.md has the method.
"""
import argparse
import statistics
import sys
from contextlib import nullcontext

import numpy as np

import machine
from problems import CASES
from race import ACCURACY, Outcome, race
from service import Service, local_service

HEADER = """\
| case | A | solve, ms | round trip, ms | fastest peer | its tolerance | its time, ms | ratio |
| --- | --- | ---: | ---: | --- | ---: | ---: | ---: |"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 bench/peers", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}; all by default")
    parser.add_argument("--url", help="a running service; by default this checkout is built and started on loopback")
    parser.add_argument("--seed", type=int, default=0, help="draws other problems of the same kinds")
    parser.add_argument("--cap", type=float, default=10, metavar="SECONDS", help="when to stop one fit of a peer (default 10)")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.cases if name not in CASES]:
        parser.error(f"there is no case {unknown[0]}; expected any of {', '.join(CASES)}")
    if arguments.seed < 0 or not 0 < arguments.cap < 1e5:
        parser.error("--seed must be at least 0, and --cap between 0 and 100,000")
    if arguments.url and not Service(arguments.url).is_ready():
        parser.error(f"{arguments.url}/readyz does not answer 200")
    return arguments


def ratio_of(outcome: Outcome) -> float | None:
    return outcome.rival.seconds / outcome.ours.seconds if outcome.rival and outcome.accurate else None


def row(name: str, shape: str, outcome: Outcome) -> str:
    cells = [f"`{name}`", shape, f"{outcome.ours.seconds * 1e3:,.1f}", f"{outcome.round_trip * 1e3:,.0f}"]
    if rival := outcome.rival:
        cells += [rival.name, f"{rival.tolerance:.0e}" if rival.tolerance else "exact", f"{rival.seconds * 1e3:,.1f}"]
    else:
        cells += ["none finished", "", ""]
    ratio = ratio_of(outcome)
    cells.append(f"{ratio:.1f}" if ratio else "" if outcome.accurate else "inaccurate")
    return f"| {' | '.join(cells)} |"


def main() -> None:
    arguments = parse_arguments()
    rows, outcomes = [], {}
    with nullcontext(Service(arguments.url)) if arguments.url else local_service() as service:
        for name in dict.fromkeys(arguments.cases or CASES):
            print(name, file=sys.stderr)
            problem = CASES[name](np.random.default_rng(arguments.seed))
            outcomes[name] = race(service, problem, arguments.cap)
            rows.append(row(name, problem.describe(), outcomes[name]))
    print(HEADER, *rows, "", sep="\n")
    if ratios := {name: ratio for name, outcome in outcomes.items() if (ratio := ratio_of(outcome))}:
        lost = ", ".join(f"`{name}`" for name, ratio in ratios.items() if ratio < 1)
        print(f"- Geometric mean of the ratios: {statistics.geometric_mean(ratios.values()):.1f}. Cases lost: {lost or 'none'}.")
    print(f"- Hardware: {machine.hardware()}.\n- Peers: {machine.versions()}.")
    if not all(outcome.accurate for outcome in outcomes.values()):
        raise SystemExit(f"twometric was not within {ACCURACY:g} of the best objective on every case")


if __name__ == "__main__":
    main()
