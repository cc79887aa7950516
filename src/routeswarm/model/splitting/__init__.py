"""Cuts orders into loads: so that as much as possible is served, and then into as few loads as possible.

The cut depends on the plan alone, not on the clock or the settings, so `check` finds the same loads.
"""

import math
from collections.abc import Callable

from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.splitting.greedy import with_order
from routeswarm.model.splitting.loads import oversized
from routeswarm.model.splitting.packing import Packing
from routeswarm.model.splitting.plans import as_planned, cut_too_large, free_vehicles, jobs_of, plan_of
from routeswarm.model.splitting.search import best_packing
from routeswarm.model.splitting.tours import Tours

__all__ = ["cut_too_large", "helped_by_splitting", "oversized", "split_orders"]

_ADVICE = 4_000  # the work that one plan's advice may take, in visits timed


def split_orders(plan: Plan, solve: Callable[[Plan], Plan]) -> Plan:
    """Return the plan with orders cut into loads, on routes that show the cut to work. Locks are honoured.

    `solve` must give the same plan every time. Where no cut serves more, this is `cut_too_large`.
    """
    plain = cut_too_large(plan)  # refuses absurd amounts before any search
    packing = best_packing(plan, solve) if _can_gain(plan.problem) else None
    if not (packing and packing.cuts):
        return plain
    left = {job: cut for job, cut in oversized(plan.problem).items() if job not in packing.carriers}
    return plan_of(packing, plan, left)[0]


def helped_by_splitting(timed: Schedule) -> frozenset[int]:
    """Return unserved stops that fit in several loads but not in one. A long list is tried only in part."""
    if "splitting" not in timed.memo:
        plan, helped = timed.plan, set[int]()
        if plan.unserved and _can_gain(plan.problem):
            tours = Tours(plan.problem, 0)
            now, idle = as_planned(tours, timed), Packing.of(tours, free_vehicles(plan), (), frozenset())
            tours.budget = _ADVICE
            for job in jobs_of(plan.problem, plan.unserved):
                if tours.budget > 0 and job[0] not in plan.vehicle_of and job[-1] not in plan.vehicle_of:
                    longer = with_order(now if idle.fits_whole(job) else idle, job)
                    helped.update(job if longer and longer.cuts else ())
        timed.memo["splitting"] = frozenset(helped)
    found: frozenset[int] = timed.memo["splitting"]
    return found


def _can_gain(problem: Problem) -> bool:
    limited = any(min(v.capacity, default=math.inf) < math.inf for v in problem.vehicles if v.available)
    return limited and bool(problem.depots) and not (problem.under_way or problem.period) and problem.has_legs
