"""What choosing the days saves, against dealing the customers out by area and solving each day."""

import argparse
import math
import random
import resource
import sys
from dataclasses import replace

from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Stop, Window
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.week.one_day import one_day
from routeswarm.model.week.spreading import spread
from routeswarm.solver.run import solve, warm_up
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane

WEEK = period_of(5, 0)
MON, TUE, WED, THU, FRI = range(5)
WINDOWS = ((), (), (Window(480, 720),), (Window(720, 1020),))


def customers(visits, seed):
    """Twelve towns and the land between. Of ten customers, three get two visits and one gets three."""
    rng, stops = random.Random(seed), []
    towns = [(rng.uniform(-25, 25), rng.uniform(-25, 25)) for _ in range(12)]
    while visits > 0:
        (x, y), radius = (rng.choice(towns), 3) if rng.random() < 0.7 else ((0, 0), 15)
        count = min(visits, rng.choices([1, 2, 3], [6, 3, 1])[0])
        position = Position(rng.gauss(x, radius), rng.gauss(y, radius))
        order = {"demand": (float(rng.randint(1, 9)),), "windows": rng.choice(WINDOWS), "service": 8.0}
        stops.append(Stop(id=str(len(stops)), position=position, visits=count, **order))
        visits -= count
    van = {"capacity": (150.0,), "shift_start": 480.0, "shift_end": 1020.0}
    return Problem(
        stops=tuple(stops),
        depots=(Depot(id="depot", position=Position(0, 0)),),
        vehicles=tuple(Vehicle(id=str(id), **van) for id in range(2 + len(stops) // 70)),
        travel=Plane(),
        period=WEEK,
    )


def dealt_by_area(listed):
    """Five wedges of equal size get a day each. Two visits go on Mon and Thu, or Tue and Fri, by halves."""
    stops = sorted(listed.stops, key=lambda stop: math.atan2(*stop.position))

    def days(stop, share):
        wedge = (MON, THU, WED, TUE, FRI)[int(5 * share)]
        return ({wedge}, {MON, THU} if share < 0.5 else {TUE, FRI}, {MON, WED, FRI})[stop.visits - 1]

    dealt = (replace(s, days=Days(frozenset(days(s, at / len(stops))))) for at, s in enumerate(stops))
    return spread(replace(listed, stops=tuple(dealt)))


def report(title, outcomes):
    drivers = {}
    for plan in (outcome.plan for outcome in outcomes):
        for stop, vehicle in plan.vehicle_of.items():
            drivers.setdefault(plan.problem.stops[stop].id, []).append(plan.problem.vehicles[vehicle].id)
    kept = [len(set(own)) == 1 for own in drivers.values() if own[1:]]
    distance = sum(outcome.schedule.distance for outcome in outcomes)
    routes, unserved = (sum(len(getattr(o.plan, name)) for o in outcomes) for name in ("routes", "unserved"))
    print(f"| {title} | {distance:,.0f} | {routes} | {unserved} | {sum(kept) / len(kept):.0%} |", flush=True)
    return distance


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visits", type=int, default=2000)
    parser.add_argument("--seconds", type=float, default=30, help="for the whole week, either way")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    listed = customers(args.visits, args.seed)
    settings = Settings(seconds=args.seconds, threads=args.threads, seed=args.seed)
    warm_up()
    print("| Days | Distance | Routes | Unserved | One driver |\n|---|---|---|---|---|")
    chosen = report("Chosen by the search", [solve(spread(listed), settings)])
    dealt, daily = Plan(dealt_by_area(listed)), replace(settings, seconds=args.seconds / len(WEEK))
    by_area = report("Dealt by area", [solve(one_day(dealt, day, True).problem, daily) for day in WEEK])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"Choosing the days saves {1 - chosen / by_area:.1%}. Peak memory: {peak:.0f} MB.")


if __name__ == "__main__":
    main()
