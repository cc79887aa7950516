"""From a plan to a packing, and back to a plan whose stops are loads."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from routeswarm.model.data.given import renumbered_given
from routeswarm.model.data.plan import RELOAD, Plan, Route, without_empty_trips
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.splitting.loads import Job, oversized, with_loads
from routeswarm.model.splitting.packing import WHOLE, Load, Packing
from routeswarm.model.splitting.tours import Tours


def cut_too_large(plan: Plan) -> Plan:
    """Replace each order that fits no vehicle by loads, which are unserved. Other stops keep their routes."""
    if not (cuts := oversized(plan.problem)):
        return plan
    if plan.problem.under_way:
        raise InputError("Orders cannot be split once the day is under way. Add the parts as new orders.")
    return _with_cuts(plan, cuts)[0]


def _with_cuts(plan: Plan, cuts: Mapping[Job, list[float]]) -> tuple[Plan, list[range]]:
    """Return the plan with these orders replaced by unserved loads, and the new indices of each old stop."""
    problem, indices = with_loads(plan.problem, cuts)
    if problem.given:  # an order's first load keeps its number
        firsts, fleet = {old: new[0] for old, new in enumerate(indices)}, {v: v for v in problem.given}
        problem = replace(problem, given=renumbered_given(problem.given, firsts, fleet))
    moved = {old: new[0] for old, new in enumerate(indices) if len(new) == 1}
    locked = frozenset(moved[stop] for stop in plan.locked_stops if stop in moved)
    return replace(plan, problem=problem, routes=renumbered(plan.routes, moved), locked_stops=locked), indices


def renumbered(routes: Iterable[Route], moved: Mapping[int, int]) -> tuple[Route, ...]:
    """Return the routes with their stops under new numbers, and without those that get none."""
    moved = {RELOAD: RELOAD, **moved}
    kept = (Route(r.vehicle, without_empty_trips(moved[v] for v in r.visits if v in moved)) for r in routes)
    return tuple(route for route in kept if route.visits)


def jobs_of(problem: Problem, stops: Iterable[int]) -> list[Job]:
    return list(dict.fromkeys(map(problem.job, stops)))


def free_vehicles(plan: Plan) -> list[int]:
    return [at for at, v in enumerate(plan.problem.vehicles) if v.available and at not in plan.locked_routes]


def as_planned(tours: Tours, timed: Schedule, keep_fleet: bool = False) -> Packing:
    """Return the sound, unlocked routes as a packing. With `keep_fleet`, a broken route's vehicle is idle."""
    plan, broken = timed.plan, {rule.vehicle for rule in timed.broken}
    sound = [vehicle for vehicle in free_vehicles(plan) if vehicle not in broken]
    routes = (route for route in plan.routes if route.vehicle in sound)
    return Packing.of(tours, free_vehicles(plan) if keep_fleet else sound, routes, plan.locked_stops)


def plan_of(packing: Packing, plan: Plan, unserved: Mapping[Job, list[float]]) -> tuple[Plan, dict[int, int]]:
    """Return the packing as a plan, and the old index of each of its stops. Empty loads are left out."""
    shares, cuts = packing.shares(), dict[Job, list[float]]()
    parts: dict[Load, int | None] = dict.fromkeys(shares)
    for load in sorted(shares, key=lambda load: -shares[load]):
        if shares[load] > 1 - WHOLE:
            parts[load] = len(cuts.setdefault(load.job, []))
            cuts[load.job].append(shares[load])
    cut, indices = _with_cuts(plan, {**unserved, **{job: own for job, own in cuts.items() if own[1:]}})
    routes = [route for route in cut.routes if route.vehicle in plan.locked_routes]
    for vehicle, tour in packing.fleet.items():
        visits, calls = [], Counter[int]()
        for stop in tour.orders[0]:
            part = parts.get(Load(plan.problem.job(stop), vehicle, calls[stop]), 0)
            calls[stop] += 1
            if part is not None:
                visits.append(RELOAD if stop == RELOAD else indices[stop][part])
        routes.append(Route(vehicle, without_empty_trips(visits)))
    cut = replace(cut, routes=tuple(sorted(route for route in routes if route.visits)))
    origin = {new: old for old, news in enumerate(indices) for new in news}
    return replace(cut, locked_stops=cut.locked_stops.intersection(cut.vehicle_of)), origin
