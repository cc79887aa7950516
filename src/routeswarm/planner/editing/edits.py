"""Changes to routes and locks, each a function from one plan to the next.

Locks bind the solver, not the planner: a locked stop that is moved by hand stays locked, to its new
vehicle. No edit is refused for breaking a rule; the schedule marks what it breaks. In a day under way, what
has happened stays whatever the edit, and trips to fetch goods come and go as they are needed.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from routeswarm.model.data.days import Day
from routeswarm.model.data.plan import RELOAD, Plan, Route, without_empty_trips
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.schedule import Schedule, schedule
from routeswarm.model.insertion.openings import Placement
from routeswarm.model.insertion.placing import insert_cheaply
from routeswarm.model.under_way import news


class Target(NamedTuple):
    """Where stops are to go."""

    vehicle: int | None  # None: off every route
    position: int | None = None  # before this index of the route's visits as they are now; None: best fit
    day: Day | None = None  # in place of a vehicle: whichever suits best on that day


UNSERVED = Target(None)


def same(one: Plan, other: Plan) -> bool:
    locks = (one.locked_stops, one.locked_routes) == (other.locked_stops, other.locked_routes)
    return one.problem is other.problem and locks and set(one.routes) == set(other.routes)


def visits_of(plan: Plan, vehicle: int) -> tuple[int, ...]:
    return next((route.visits for route in plan.routes if route.vehicle == vehicle), ())


def with_routes(plan: Plan, changed: Mapping[int, Sequence[int]]) -> Plan:
    """Give some vehicles other visits. Empty trips and routes go, and so do locks left holding nothing."""
    if not changed:
        return plan
    if under_way := plan.problem.under_way:
        ahead = {vehicle: under_way.ahead(vehicle, tuple(visits)) for vehicle, visits in changed.items()}
        return goods.with_aheads(plan, goods.aheads(plan) | ahead)
    routes = [route for route in plan.routes if route.vehicle not in changed]
    routes += [
        Route(vehicle, tidy) for vehicle, visits in changed.items() if (tidy := without_empty_trips(visits))
    ]
    edited = replace(plan, routes=tuple(sorted(routes)))
    return replace(
        edited,
        locked_stops=frozenset(stop for stop in plan.locked_stops if stop in edited.vehicle_of),
        locked_routes=plan.locked_routes & edited.lockable,
    )


def in_driving_order(plan: Plan, stops: Collection[int]) -> list[int]:
    """Sort stops as they are driven, route by route, with the unserved last."""
    chosen = set(stops)
    served = dict.fromkeys(visit for route in plan.routes for visit in route.visits if visit in chosen)
    waiting = (half for stop in sorted(chosen - served.keys()) for half in plan.problem.job(stop))
    return list(served | dict.fromkeys(half for half in waiting if half in chosen))


def with_partners(problem: Problem, stops: Collection[int]) -> set[int]:
    return {half for stop in stops for half in problem.job(stop)}


def move(plan: Plan, stops: Collection[int], target: Target) -> Plan:
    """Move stops. Several keep their order and go in side by side, or each where it fits best.

    The other half of a pair comes along to another vehicle, and goes where it fits best.
    """
    if target.day:
        return move_to_day(plan, stops, target.day)
    partners = with_partners(plan.problem, stops).difference(stops)
    following = [stop for stop in sorted(partners) if plan.vehicle_of.get(stop) != target.vehicle]
    if following and target.vehicle is not None and target.position is not None:
        return move(_moved(plan, set(stops), target), following, Target(target.vehicle))
    return _moved(plan, {*stops, *following}, target)


def _moved(plan: Plan, moving: set[int], target: Target) -> Plan:
    changed: dict[int, Sequence[int]] = {
        route.vehicle: [visit for visit in route.visits if visit not in moving]
        for route in plan.routes
        if not moving.isdisjoint(route.visits)
    }
    if target.vehicle is not None:
        visits, ordered = visits_of(plan, target.vehicle), in_driving_order(plan, moving)
        staying = [visit for visit in visits if visit not in moving]
        whole = None if visits else next((route for route in plan.routes if set(route.stops) == moving), None)
        if whole:  # a route handed to an idle vehicle stays as it is
            changed[target.vehicle] = whole.visits
        elif target.position is None:
            route = Route(target.vehicle, without_empty_trips(staying))
            changed[target.vehicle] = insert_cheaply(plan.problem, route, ordered).visits
        else:
            cut = sum(visit not in moving for visit in visits[: max(target.position, 0)])
            changed[target.vehicle] = [*staying[:cut], *ordered, *staying[cut:]]
    return with_routes(plan, changed)


def move_to_day(plan: Plan, stops: Collection[int], day: Day) -> Plan:
    """Move stops to the day, each to the vehicle on which it breaks the fewest rules and adds the least."""
    problem, timed = plan.problem, schedule(plan)
    fleet = [vehicle for vehicle in problem.vehicles_on(day) if problem.vehicles[vehicle].available]

    def badness(trial: Schedule) -> tuple[float, ...]:
        return len(trial.broken), trial.duration * problem.shortest_days, trial.cost, trial.distance

    for stop in in_driving_order(plan, stops) if fleet else ():
        if timed.plan.day_of(stop) != day:
            trials = (schedule(move(timed.plan, [stop], Target(vehicle)), timed) for vehicle in fleet)
            timed = min(trials, key=badness)
    return timed.plan


def place(plan: Plan, placement: Placement) -> Plan:
    """Move a stop to one of its `cheapest_places`, which may be on a further trip of its own."""
    job = set(plan.problem.job(placement.route.visits[placement.position]))
    left = {
        r.vehicle: [v for v in r.visits if v not in job] for r in plan.routes if not job.isdisjoint(r.visits)
    }
    return with_routes(plan, {**left, placement.vehicle: placement.route.visits})


def shift(plan: Plan, stops: Collection[int], step: int) -> Plan:
    """Move stops one visit earlier (-1) or later (+1) in their own routes."""
    moving, changed = set(stops), {}
    for route in plan.routes:
        if moving.isdisjoint(route.visits):
            continue
        visits = list(route.visits[::-step])
        for index in range(1, len(visits)):
            if visits[index] in moving and visits[index - 1] not in moving:
                visits[index - 1], visits[index] = visits[index], visits[index - 1]
        changed[route.vehicle] = visits[::-step]
    return with_routes(plan, changed)


def reloads_before(plan: Plan, stop: int) -> bool | None:
    """Return whether the stop opens a further trip, or None if it is unserved or first."""
    visits = visits_of(plan, plan.vehicle_of[stop]) if stop in plan.vehicle_of else ()
    return visits[visits.index(stop) - 1] == RELOAD if stop in visits[1:] else None


def set_reload_before(plan: Plan, stop: int, wanted: bool) -> Plan:
    if reloads_before(plan, stop) in (None, wanted):
        return plan
    vehicle = plan.vehicle_of[stop]
    visits = list(visits_of(plan, vehicle))
    if wanted:
        visits.insert(visits.index(stop), RELOAD)
    else:
        del visits[visits.index(stop) - 1]
    return with_routes(plan, {vehicle: visits})


def lock_stops(plan: Plan, stops: Collection[int], locked: bool) -> Plan:
    served = {stop for stop in stops if stop in plan.vehicle_of}
    return replace(plan, locked_stops=plan.locked_stops | served if locked else plan.locked_stops - served)


def lock_route(plan: Plan, vehicle: int, locked: bool) -> Plan:
    if locked and visits_of(plan, vehicle):
        return replace(plan, locked_routes=plan.locked_routes | {vehicle})
    return replace(plan, locked_routes=plan.locked_routes - {vehicle})


def lock_day(plan: Plan, day: Day, locked: bool) -> Plan:
    """Lock or unlock all vehicles of the day, so that a locked day gets no further route either."""
    fleet = frozenset(plan.problem.vehicles_on(day))
    return replace(plan, locked_routes=plan.locked_routes | fleet if locked else plan.locked_routes - fleet)


def unlock_all(plan: Plan) -> Plan:
    return Plan(plan.problem, plan.routes)


def clear_unlocked(plan: Plan) -> Plan:
    """Unassign every stop that no lock holds, so that the next solve starts afresh."""
    free = [route for route in plan.routes if route.vehicle not in plan.locked_routes]
    held = with_partners(plan.problem, plan.locked_stops)
    return move(plan, {stop for route in free for stop in route.stops} - held, UNSERVED)


def set_available(plan: Plan, vehicle: int, available: bool) -> Plan:
    """Put a vehicle back, or take it out, which leaves its stops unserved, locked or not."""
    vehicles = list(plan.problem.vehicles)
    if vehicles[vehicle].available == available:
        return plan
    if plan.problem.under_way:
        return news.broken_down(plan, vehicle, not available)
    vehicles[vehicle] = replace(vehicles[vehicle], available=available)
    plan = replace(plan, problem=replace(plan.problem, vehicles=tuple(vehicles)))
    return plan if available else with_routes(plan, {vehicle: ()})
