"""What a margin gains when times scatter, and what it costs.

GENERATOR is a script with `write_day(folder, stops, seed)`, and MEASURES one with `on_time(routes_csv)`.
In the narrow days, every tenth stop that has a window keeps only its last 10 minutes.
"""

import argparse
import runpy
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from routeswarm.formats.write import write_plan
from routeswarm.model.data.places import Window
from routeswarm.model.review import tight_stops
from routeswarm.planner.jobs.job import open_job
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings


def narrowed(problem):
    stops = list(problem.stops)
    for index in [index for index, stop in enumerate(stops) if stop.windows][::10]:
        due = stops[index].windows[0].due
        stops[index] = replace(stops[index], windows=(Window(due - 10, due),))
    return replace(problem, stops=tuple(stops))


def figures(problem, settings, on_time, folder):
    """Return the share on time, the cost, the stops with under 15 minutes to spare, and those unserved."""
    timed = solve(problem, settings).schedule
    write_plan(timed, path := Path(folder, "routes.csv"))
    tight = len([*tight_stops(replace(problem, margin=15), timed.routes)])
    return on_time(path), timed.cost, tight, len(timed.plan.unserved)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("generator")
    parser.add_argument("measures")
    parser.add_argument("--iterations", type=int, default=30)
    parser.add_argument("--days", type=int, default=6)
    args = parser.parse_args()
    write_day, on_time = runpy.run_path(args.generator)["write_day"], runpy.run_path(args.measures)["on_time"]
    with tempfile.TemporaryDirectory() as folder:
        files = [write_day(folder, 100, seed) for seed in range(1, args.days + 1)]
        days = [open_job(stops, {"fleet": fleet}).problem for stops, fleet in files]
        for name, problems in ("usual", days), ("narrow", [*map(narrowed, days)]):
            for margin in 0, 15:
                settings = Settings(margin=margin, iterations=args.iterations, threads=1)
                rows = np.array([figures(problem, settings, on_time, folder) for problem in problems])
                share, cost, tight, unserved = rows.mean(axis=0)
                print(
                    f"{name}, margin {margin}: on time {share:.1%} (worst day {rows[:, 0].min():.1%}), "
                    f"cost {cost:,.1f}, tight {tight:.1f}, unserved {unserved:.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
