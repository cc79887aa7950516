"""What planning again disturbs and costs, with a price on changes and without.

The generator is a script with `write_day(folder, stops, seed)`, which returns a stops file and a fleet file.
"""

import argparse
import runpy
import statistics
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from routeswarm.model.data.plan import Plan
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.under_way import news
from routeswarm.model.under_way.changes import changes, compared
from routeswarm.planner.jobs.job import open_job
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings

NOW = 9 * 60 + 30
NEW_ORDERS = 2
MOVED = 15  # minutes


def situations(morning, whole):
    """The morning's plan after each kind of news. `whole` has the new orders too."""
    busiest = max(morning.routes, key=lambda route: len(route.visits)).vehicle

    def with_orders(plan):
        return replace(plan, problem=replace(plan.problem, stops=whole.stops))

    sent, under_way = news.gone_out(morning), news.at_time(morning, NOW)
    return {
        "Printed, no news": sent,
        "Printed, two new orders": with_orders(sent),
        "09:30, no news": under_way,
        "09:30, two new orders": with_orders(under_way),
        "09:30, a van 45 min late": news.running_late(under_way, busiest, 45),
        "09:30, a breakdown": news.broken_down(under_way, busiest),
    }


def figures(before, after):
    """Drivers to tell, stops with another driver, times moved, stops left out, and cost."""
    problem = after.plan.problem
    promised = {
        stop: (v, start) for v, own in problem.given.items() for stop, start in own.visits if stop >= 0
    }
    ahead = {
        stop: (timed.route.vehicle, start)
        for timed in after.routes
        for stop, start in compared(problem, timed.route.vehicle, timed)[1].items()
        if stop in promised
    }
    return (
        len(changes(after)),
        sum(vehicle != promised[stop][0] for stop, (vehicle, _) in ahead.items()),
        sum(abs(start - promised[stop][1]) > MOVED for stop, (_, start) in ahead.items()),
        len(after.plan.unserved),
        100 * (after.cost / before.cost - 1),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("generator", type=Path)
    parser.add_argument("--stops", type=int, default=100)
    parser.add_argument("--days", type=int, default=5)
    parser.add_argument("--iterations", type=int, default=3)
    args = parser.parse_args()
    write_day, rows = runpy.run_path(str(args.generator))["write_day"], defaultdict(list)
    settings = Settings(iterations=args.iterations, threads=1)
    for seed in range(1, args.days + 1):
        with tempfile.TemporaryDirectory() as folder:
            stops, fleet = write_day(folder, args.stops + NEW_ORDERS, seed)
            whole = open_job(stops, {"fleet": fleet}).problem
        problem = replace(whole, stops=whole.stops[:-NEW_ORDERS])
        morning = solve(problem, settings, start=Plan(problem)).schedule
        for name, plan in situations(morning.plan, whole).items():
            for steady in (True, False):
                after = solve(plan.problem, replace(settings, seed=2), start=plan, steady=steady).plan
                assert schedule(after).valid
                rows[name, steady].append(figures(morning, schedule(after)))
    print("| News | Drivers told | Stops with another driver | Times moved | Left out | Cost, % |")
    for name in dict.fromkeys(name for name, _ in rows):
        priced, free = (map(statistics.fmean, zip(*rows[name, each], strict=True)) for each in (True, False))
        print(f"| {name} |", *(f"{a:.1f} ({b:.1f}) |" for a, b in zip(priced, free, strict=True)))


if __name__ == "__main__":
    main()
