"""Finds a packing: by trying everything on a small day, and with the solver's help on a larger one."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.splitting.exhaustive import Exhaustive, rank
from routeswarm.model.splitting.greedy import with_order
from routeswarm.model.splitting.loads import Job
from routeswarm.model.splitting.packing import Packing
from routeswarm.model.splitting.plans import as_planned, jobs_of, plan_of, renumbered
from routeswarm.model.splitting.tours import Tours

SMALL_DAY = 12  # orders, up to which every cut is tried

# Budgets of work, in visits timed.
_GREEDY, _EXHAUSTIVE, _PER_ORDER = 400_000, 60_000, 60_000


def best_packing(plan: Plan, solve: Callable[[Plan], Plan]) -> Packing | None:
    """Return the best packing that is found, if it is better than the plan as it stands."""
    problem, tours = plan.problem, Tours(plan.problem, _GREEDY)
    held = {half: half for stop in plan.locked_stops for half in problem.job(stop)}
    start = as_planned(tours, schedule(replace(plan, routes=renumbered(plan.routes, held))), keep_fleet=True)
    free = (stop for stop in range(len(problem.stops)) if plan.vehicle_of.get(stop) not in plan.locked_routes)
    worths = _worths(problem, [job for job in jobs_of(problem, free) if job not in start.carriers])
    present = as_planned(tours, schedule(plan))
    if not rank(present, worths)[0]:
        return None
    best, settled = present, False
    if len(worths) <= SMALL_DAY:
        search = Exhaustive(start, worths, _filled(start, worths))
        for may_leave_out in (False, True):
            tours.budget = _EXHAUSTIVE
            settled = settled or search.search(may_leave_out)
        best = search.best
    found = [present, best] if settled else [present, best, _with_solver(plan, start, worths, solve)]
    best = min(found, key=lambda packing: rank(packing, worths))
    return None if best is present else best


def _worths(problem: Problem, jobs: list[Job]) -> dict[Job, int]:
    """Return each order's worth, the highest first.

    One order outweighs all those of lower priority, unless priorities add up. Then their sum counts first,
    and the number of orders second.
    """
    priorities = {job: max(problem.stops[half].priority for half in job) for job in jobs}
    worth_of, worth = {}, 1
    for priority, count in sorted(Counter(priorities.values()).items()):
        summed = 1 + (len(jobs) + 1) * max(round(priority), 0)
        worth_of[priority], worth = summed if problem.priorities_add_up else worth, worth * (count + 1)
    return {job: worth_of[priorities[job]] for job in sorted(jobs, key=lambda job: -priorities[job])}


def _filled(packing: Packing, jobs: Iterable[Job]) -> Packing:
    """Add each order that can be added. No one order may use up the budget."""
    tours, left = packing.tours, float(_GREEDY)
    for job in jobs:
        if job not in packing.carriers and left > 0:
            tours.budget = allowed = min(left, _PER_ORDER)
            packing = with_order(packing, job) or packing
            left -= allowed - tours.budget
    return packing


def _with_solver(
    plan: Plan, start: Packing, worths: Mapping[Job, int], solve: Callable[[Plan], Plan]
) -> Packing:
    """Cut the orders that no vehicle can serve whole, solve, and cut what is left out into the room left."""
    tours = start.tours
    tours.budget = float("inf")
    first = _filled(start, [job for job in worths if not start.fits_whole(job)])
    problem, origin = plan_of(first, plan, {})
    solved = solve(problem)
    partly = {half for stop in solved.unserved for half in plan.problem.job(origin[stop])}
    served = {new: old for new, old in origin.items() if old not in partly}
    routes = renumbered((r for r in solved.routes if r.vehicle in start.fleet), served)
    tours.budget = float("inf")
    sound = (route for route in routes if tours.timed(route.vehicle, tours.of(route.visits)))
    packing = Packing.of(tours, start.fleet, sound, start.locked)
    return _filled(packing, worths)
