"""RouteSwarm and its peers side by side: same time, same rounding, one thread each."""

import dataclasses
import hashlib
import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from importlib import metadata
from pathlib import Path

import peer_solvers
from gap_plot import write_curves
from harness import comparison, in_own_process, measure, options

from routeswarm.bench.methods import entrant
from routeswarm.bench.runs import Attempt, Entrant
from routeswarm.model.data.plan import Route
from routeswarm.solver.settings import Settings

PEERS = {
    "pyvrp": ("PyVRP", "pyvrp", peer_solvers.solve_pyvrp),
    "ortools": ("OR-Tools", "ortools", peer_solvers.solve_ortools),
    "vroom": ("VROOM", "pyvroom", peer_solvers.solve_vroom),
    "commiv": ("commiv", "commiv", peer_solvers.solve_commiv),
}
SOLVERS = ["routeswarm", *PEERS]
START_UP_SECONDS = 15  # allowed on top of the bound, for imports and building the model


def referee(script, instance, timed):
    """The verdict of a checker that shares no code with any solver, on the problems that it reads."""
    problem = timed.plan.problem
    has_windows = all(stop.windows for stop in problem.stops)
    if instance.rounding == "integer" or not (has_windows and peer_solvers.is_plain(problem)):
        return None
    lines = [
        f"Route #{number}: {' '.join(str(stop + 1) for stop in route.stops)}\n"
        for number, route in enumerate(timed.plan.routes, 1)
    ]
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.sol"
        plan.write_text("".join(lines))
        command = [sys.executable, script, instance.path, plan, "--rounding", instance.rounding]
        verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    if verdict.returncode:
        return f"referee: {verdict.stderr.strip()[-200:]}"
    distance = float(verdict.stdout.split()[1])
    return f"referee: the distance is {distance}" if abs(distance - timed.distance) > 0.01 else None


# Run by the other checkout, with its own code.
OTHER = """
import json, sys
from routeswarm.planner.jobs.job import open_job
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
path, rounding, given = json.loads(sys.argv[1])
outcome = solve(open_job(path, {"rounding": rounding}).problem, Settings(threads=1, **given))
print(json.dumps([outcome.plan.routes, outcome.seconds]))
"""


def other_checkout(source, instance, settings):
    given = {name: getattr(settings, name) for name in ("seconds", "seed", "objective")}
    command = [sys.executable, "-c", OTHER, json.dumps([str(instance.path), instance.rounding, given])]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(source)})
    routes, seconds = json.loads(printed)
    return Attempt(tuple(Route(vehicle, tuple(visits)) for vehicle, visits in routes), seconds)


def peer(key, settings, args):
    name, package, solver = PEERS[key]
    try:
        version = metadata.version(package)
    except metadata.PackageNotFoundError:
        sys.exit(f"{package} is not installed. Install the dependency group `peers`.")
    if key == "vroom":
        solver, version = partial(solver, level=args.vroom_level), f"{version}, level {args.vroom_level}"
    bound = args.bound * args.seconds + START_UP_SECONDS
    model = hashlib.sha256(Path(peer_solvers.__file__).read_bytes()).hexdigest()[:8]
    version = f"{version}, model {model}, ended after {bound:g} s"
    return Entrant(name, settings, partial(in_own_process, solver, bound), version)


def main():
    parser = options(__doc__, "peers", seconds=5.0)
    add = parser.add_argument
    add("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    add("--referee", type=Path, metavar="SCRIPT", help="run as SCRIPT INSTANCE PLAN.sol --rounding R")
    add("--other", type=Path, metavar="SRC", help="also run the RouteSwarm in this src folder")
    add("--bound", type=float, default=3.0, help="end a peer after this many times the limit (3)")
    add("--vroom-level", type=int, choices=range(6), default=5, help="its exploration level (5)")
    add("--objective", choices=["distance", "vehicles"], help="the peers are given only distance")
    args = parser.parse_args()
    if args.objective == "vehicles" and args.solvers != ["routeswarm"]:
        parser.error("--objective vehicles needs --solvers routeswarm")
    if args.referee and not args.referee.is_file():
        parser.error(f"there is no file {args.referee}")
    settings = Settings(seconds=args.seconds, seed=args.seed, threads=1)
    entrants = [
        peer(key, settings, args) if key in PEERS else entrant("hybrid", settings, "RouteSwarm")
        for key in dict.fromkeys(args.solvers)
    ]
    if args.other:
        entrants.append(Entrant("Other", settings, partial(other_checkout, args.other), str(args.other)))
    if args.referee:
        entrants = [dataclasses.replace(one, referee=partial(referee, args.referee)) for one in entrants]
    write_curves(measure(args, entrants, comparison), args.output, args.folder.resolve().name)


if __name__ == "__main__":
    main()
