"""What keeping drivers in their areas and keeping routes apart gain, and what they cost.

Each firm has two days, and each day a random two thirds of its customers, with new amounts. The firms are the
instances given, and those of a generator: a script with `write_run_of_days(folder, stops, seed, days)`.
"""

import argparse
import random
import runpy
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from routeswarm.formats.exports.sol import stated_cost
from routeswarm.model.data.usual import following, kept_share
from routeswarm.planner.jobs.job import open_job
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings


def sampled_days(path, seed):
    problem, rng = open_job(path, {}).problem, random.Random(seed)
    most = problem.vehicles[0].capacity[0]
    for _ in range(2):
        stops = rng.sample(problem.stops, 2 * len(problem.stops) // 3)
        stops = [replace(s, demand=(min(most, round(s.demand[0] * rng.uniform(0.6, 1.4))),)) for s in stops]
        yield replace(problem, stops=tuple(stops))


def generated_days(generator, stops, seed):
    with tempfile.TemporaryDirectory() as folder:
        paths, fleet = runpy.run_path(generator)["write_run_of_days"](folder, stops, seed, 2)
        return [open_job(path, {"fleet": fleet}).problem for path in paths]


def overlap(plan):
    """Return the share of stops that lie inside the convex hull of another route's stops."""
    routes = [np.array([plan.problem.stops[stop].position for stop in route.stops]) for route in plan.routes]

    def is_inside(point, others):
        east, north = (others - point).T
        bearings = np.sort(np.arctan2(north, east))
        return len(others) > 2 and np.diff(np.r_[bearings, bearings[0] + 2 * np.pi]).max() < np.pi

    return np.mean([any(is_inside(at, r) for r in routes if r is not own) for own in routes for at in own])


def figures(first, second, settings):
    """Return the share kept for free, then with its price and cost; then the same for overlap."""
    second = following(second, solve(first, settings).plan)
    free, kept, tidy = (
        solve(second, replace(settings, **aim)).schedule
        for aim in ({}, {"keep_drivers": True}, {"cluster": True})
    )
    if any(len(each.plan.unserved) != len(free.plan.unserved) for each in (kept, tidy)):
        raise RuntimeError("The plans do not serve as many stops, so their costs cannot be compared.")
    more = [stated_cost(each) / stated_cost(free) - 1 for each in (kept, tidy)]
    return (
        kept_share(free.plan),
        kept_share(kept.plan),
        more[0],
        overlap(free.plan),
        overlap(tidy.plan),
        more[1],
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, nargs="*")
    parser.add_argument("--generator")
    parser.add_argument("--stops", type=int, nargs="+", default=[100, 200], help="of the generated days")
    parser.add_argument("--iterations", type=int, default=80, help="of each run, on one thread")
    parser.add_argument("--seed", type=int, default=11, help="of the days")
    args = parser.parse_args()
    firms = {path.stem: sampled_days(path, args.seed) for path in args.instances}
    for stops in args.stops if args.generator else ():
        firms[f"generated, {stops} stops"] = generated_days(args.generator, stops, args.seed)
    print("firm | kept for free | kept | cost | overlap | with --cluster | cost")
    for name, days in firms.items():
        row = figures(*days, Settings(iterations=args.iterations, threads=1))
        print("{} | {:.0%} | {:.0%} | {:+.1%} | {:.0%} | {:.0%} | {:+.1%}".format(name, *row), flush=True)


if __name__ == "__main__":
    main()
