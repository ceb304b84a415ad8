"""Times twometric beside other solvers, and prints a Markdown table. Every peer's time goes to standard error.

By default it times whole jobs: our round trip beside the fastest peer at its defaults. With --race it
times single solves at equal accuracy. docs/performance.md has the method.

It needs Go, NumPy and SciPy, and skips any other peer that is missing. To install them and run:

    micromamba create -n peers -c conda-forge "scikit-learn>=1.8" "r-glmnet>=5" pandas pyarrow osqp clarabel highspy
    micromamba run -n peers python bench/peers

conda takes the same arguments. It also uses celer, skglm, and R's ncvreg and grpreg where it finds them. Source on PYTHONPATH counts.
"""
import argparse
import sys
from contextlib import nullcontext

import machine
import report
from cases import CASES
from draw import Draw
from peer import Peer
from race import race
from service import Service, local_service
from tuned import peers_for
from whole import time_job

from jobs import JOBS

# A table's row, its outcome, and all the peers that were entered, installed or not.
Result = tuple[str, report.Outcome, list[Peer]]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python bench/peers", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"any of {', '.join(JOBS)}; with --race, of {', '.join(CASES)}; all by default")
    parser.add_argument("--race", action="store_true", help="time single solves at equal accuracy")
    parser.add_argument("--url", help="a running service; by default this checkout is built and started on loopback")
    parser.add_argument("--seed", type=int, default=0, help="draws other problems of the same kinds")
    parser.add_argument("--size", type=float, default=1, help="multiplies the problems' dimensions; 0.1 makes a quick check")
    parser.add_argument("--cap", type=float, default=20, metavar="SECONDS", help="when to stop one fit of a peer (default 20)")
    arguments = parser.parse_args()
    known = list(CASES) if arguments.race else list(JOBS)
    if unknown := [name for name in arguments.names if name not in known]:
        parser.error(f"there is no {unknown[0]}; expected any of {', '.join(known)}")
    arguments.names = list(dict.fromkeys(arguments.names or known))
    if arguments.seed < 0 or not 0 < arguments.cap < 1e5 or not 0.05 <= arguments.size <= 10:
        parser.error("--seed must be at least 0, --cap between 0 and 100,000, and --size from 0.05 to 10")
    if arguments.url and not Service(arguments.url).is_ready():
        parser.error(f"{arguments.url}/readyz does not answer 200")
    return arguments


def installed(peers: list[Peer]) -> list[Peer]:
    return [peer for peer in peers if not peer.missing()]


def run_job(service: Service, name: str, draw: Draw, cap: float) -> Result:
    job = JOBS[name]
    problem = job.make(draw)
    outcome = time_job(service, problem, installed(job.peers), cap)
    return report.job_row(name, job.title, problem.describe(), outcome), outcome, job.peers


def run_case(service: Service, name: str, draw: Draw, cap: float) -> Result:
    problem = CASES[name](draw)
    peers = peers_for(problem)
    outcome = race(service, problem, installed(peers), cap)
    return report.race_row(name, problem.describe(), outcome), outcome, peers


def main() -> None:
    arguments = parse_arguments()
    header, run = (report.RACE_HEADER, run_case) if arguments.race else (report.JOBS_HEADER, run_job)
    rows, outcomes, peers = [], {}, []
    with nullcontext(Service(arguments.url)) if arguments.url else local_service() as service:
        for name in arguments.names:
            print(name, file=sys.stderr)
            row, outcomes[name], entered = run(service, name, Draw(arguments.seed, arguments.size), arguments.cap)
            rows.append(row)
            peers += entered
    notes = [*report.summary(outcomes), f"Peers: {machine.versions(peers)}.", *machine.skipped(peers), f"Hardware: {machine.hardware()}."]
    print(header, *rows, "", *(f"- {note}" for note in notes), sep="\n")
    if inaccurate := [name for name, outcome in outcomes.items() if not outcome.accurate]:
        raise SystemExit(f"twometric did not reach the best objective on {', '.join(inaccurate)}")


if __name__ == "__main__":
    main()
