"""What the frozen build's generic kernels cost: CPU seconds for the same search, compiled for each target."""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

BUILD = Path(__file__).parents[2] / "build"
# A cache each, because generic kernels are used wherever they are found.
TARGETS = {
    "this CPU": {"ROUTESWARM_KERNEL_CACHE": str(BUILD / "native-kernels")},
    "generic": {"ROUTESWARM_KERNEL_CACHE": str(BUILD / "kernels"), "NUMBA_CPU_NAME": "generic"},
}


def search(files, iterations):
    from routeswarm.formats.read import read_problem
    from routeswarm.solver.run import solve, warm_up
    from routeswarm.solver.settings import Settings

    warm_up()
    for file in files:
        problem = read_problem(file)
        began = time.process_time()
        outcome = solve(problem, Settings(iterations=iterations, threads=1))
        yield time.process_time() - began, outcome.schedule.distance


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--iterations", type=int, default=30, help="(30)")
    parser.add_argument("--repeats", type=int, default=5, help="the fastest counts (5)")
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.child:
        print(json.dumps(list(search(args.files, args.iterations))))
        return
    runs = {target: [] for target in TARGETS}
    for _ in range(args.repeats):
        for target, variables in TARGETS.items():
            command = [sys.executable, *sys.argv, "--child"]
            runs[target].append(json.loads(subprocess.check_output(command, env=os.environ | variables)))
    print("| file | this CPU | generic | cost | same distance |\n|---|---|---|---|---|")
    for index, file in enumerate(args.files):
        (own, distance), (generic, other) = (min(run[index] for run in runs[target]) for target in TARGETS)
        cost, same = generic / own - 1, distance == other
        print(f"| {Path(file).stem} | {own:.2f} s | {generic:.2f} s | {cost:+.1%} | {same} |")


if __name__ == "__main__":
    main()
