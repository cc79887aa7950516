"""Takes a day out of a week, to be worked on like any single day, and puts it back with all that changed."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from routeswarm.formats.firm.setups import moved_to
from routeswarm.model.data.days import Day, Days
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.given import renumbered_given
from routeswarm.model.data.places import Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import Begun
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.rhythm import open_days, rhythm_of
from routeswarm.model.week.one_day import day_with, plain, waiting
from routeswarm.model.week.spreading import for_all_visits, with_fewer_visits
from routeswarm.planner.editing import edits
from routeswarm.planner.editing.state import Origin, State

_OF_THE_ORDER = {"windows", "demand", "pickup", "service"}  # changed in one day, they hold for it alone


def taken_out(week: State, day: Day) -> State:
    """Return the day with the unserved stops that it may take, and with its log if it has been under way."""
    plan, begun = week.plan, week.plan.problem.begun.get(day)
    fleet = plan.problem.vehicles_on(day)
    served = (stop for route in plan.routes if route.vehicle in fleet for stop in route.stops)
    failed = begun.under_way.failed if begun else ()
    tried = (
        (e.stop for log in begun.under_way.logs for e in log.events if e.stop is not None) if begun else ()
    )
    stops = sorted(edits.with_partners(plan.problem, [*served, *failed, *tried, *waiting(plan, day)]))
    alone = day_with(plan, day, stops)
    if day in plan.locked_days:  # that lock keeps the rest of the week from changing the day
        alone = replace(alone, locked_routes=frozenset())
    keys = tuple(week.stop_keys[stop] for stop in stops), tuple(week.vehicle_keys[at] for at in fleet)
    first = State(alone, *keys)
    if begun and (own := begun.renumbered(*week.index_maps(first), len(fleet))):
        alone = _resumed(alone, own)
    return State(alone, *keys, Origin(week, day, first))


def _resumed(plan: Plan, begun: Begun) -> Plan:
    """Return the day under way again. A route that was changed in the week meanwhile keeps that change."""
    fleet = (
        replace(vehicle, available=False) if index in begun.broken_down else vehicle
        for index, vehicle in enumerate(plan.problem.vehicles)
    )
    problem = replace(plan.problem, vehicles=tuple(fleet), under_way=begun.under_way)
    left = {(route.vehicle, route.stops): route for route in map(Route._make, begun.routes)}
    routes = tuple(left.get((route.vehicle, route.stops), route) for route in plan.routes)
    return goods.mended(Plan(problem, routes, plan.locked_stops, begun.locked_routes))


def put_back(state: State) -> State:
    """Return the week that a day was taken out of, with the day as it is now. Any other state is returned."""
    if not (origin := state.origin):
        return state
    week, day, own = origin.week, origin.day, state.plan.problem
    if state.plan is origin.first.plan:
        return week
    old, stops, fleet = week.plan.problem, _stops_of_week(state, origin), _fleet_of_week(state, origin)
    problem = replace(
        own,
        name=old.name,
        period=old.period,
        stops=tuple(stops.values()),
        vehicles=tuple(fleet.values()),
        units=replace(old.units, load=own.units.load, clock=own.units.clock),
        omitted=old.omitted,
        under_way=None,
        given={},
    )
    others = replace(old, begun={other: each for other, each in old.begun.items() if other != day})
    week = week.with_plan(replace(week.plan, problem=others)).moved_to(problem, tuple(stops), tuple(fleet))
    return week.with_plan(_with_routes_of(state, week, day))


def _stops_of_week(state: State, origin: Origin) -> dict[int, Stop]:
    """Return the week's stops by key, after those of the day were changed, added or removed."""
    week, plan = origin.week, origin.week.plan
    first = dict(zip(origin.first.stop_keys, origin.first.plan.problem.stops, strict=True))
    now = dict(zip(state.stop_keys, state.plan.problem.stops, strict=True))
    only = Days.of(origin.day, period=plan.problem.period)
    changed: dict[int, Stop] = {}
    apart: dict[int, Stop | None] = {}
    for index, key in enumerate(week.stop_keys):
        if key in first and key not in now:
            apart[index] = None
        elif key in first and now[key] != first[key]:
            stop, values = plan.problem.stops[index], _differences(first[key], now[key])
            if (stop.visit or stop.by_day) and values.keys() & _OF_THE_ORDER:
                apart[index] = replace(now[key], days=only)
                values = {name: value for name, value in values.items() if name not in _OF_THE_ORDER}
            changed[index] = replace(stop, **values)
    changed = for_all_visits(plan.problem, changed)
    every = tuple(changed.get(index, stop) for index, stop in enumerate(plan.problem.stops))
    stops = _set_apart(week.with_plan(replace(plan, problem=replace(plan.problem, stops=every))), apart)
    return stops | {key: replace(stop, days=only) for key, stop in now.items() if key not in first}


def _differences(old: Stop, new: Stop) -> dict[str, Any]:
    names = (field.name for field in fields(Stop))
    return {name: getattr(new, name) for name in names if getattr(new, name) != getattr(old, name)}


def _set_apart(week: State, apart: Mapping[int, Stop | None]) -> dict[int, Stop]:
    """Return the stops by key, with some visits made orders of their own at the end of the list, or removed.

    The customer's other visits keep the gap that they had.
    """
    problem, stops = week.plan.problem, list(with_fewer_visits(week.plan, apart))
    for index in {visit for stop in apart for visit in problem.visits_of(stop)}.difference(apart):
        stops[index] = replace(stops[index], min_gap=rhythm_of(problem, index).gap)
    kept = {key: stops[index] for index, key in enumerate(week.stop_keys) if index not in apart}
    return kept | {week.stop_keys[index]: stop for index, stop in apart.items() if stop}


def _fleet_of_week(state: State, origin: Origin) -> dict[int, Vehicle]:
    """Return the week's vehicles by key. What was changed or added in the day holds for that day alone."""
    old, own, day = origin.week.plan.problem, state.plan.problem, origin.day
    based = old.vehicles if own.depots == old.depots else moved_to(old.vehicles, old.depots, own.depots)
    fleet = dict(zip(origin.week.vehicle_keys, based, strict=True))
    fleet |= {key: replace(fleet[key], available=False) for key in origin.first.vehicle_keys}
    driven = {route.vehicle for route in state.plan.routes}
    for index, (key, vehicle) in enumerate(zip(state.vehicle_keys, own.vehicles, strict=True)):
        days, was = Days.of(day, period=old.period), fleet.get(key)
        if was and was == replace(vehicle, day=day, days=was.days, available=False):
            days = was.days
        elif was:
            rest = {k: v for k, v in fleet.items() if (v.id, v.days) == (was.id, was.days) and k != key}
            their_days = Days.of(*(each.day for each in rest.values() if each.day), period=old.period)
            fleet |= {other: replace(each, days=their_days) for other, each in rest.items()}
        fleet[key] = replace(vehicle, day=day, days=days, available=vehicle.available or index in driven)
    return dict(sorted(fleet.items(), key=lambda item: item[1].day or day))


def _with_routes_of(state: State, week: State, day: Day) -> Plan:
    """Return the week's plan with the day's routes, locks and log, and with what its drivers were given."""
    plan, own, maps = week.plan, state.carried_to(week), state.index_maps(week)
    fleet, problem = frozenset(plan.problem.vehicles_on(day)), plan.problem
    given = {vehicle: each for vehicle, each in problem.given.items() if vehicle not in fleet}
    problem = replace(problem, given=given | renumbered_given(state.plan.problem.given, *maps))
    if under_way := state.plan.problem.under_way:
        routes, vehicles = state.plan.routes, state.plan.problem.vehicles
        broken_down = frozenset(route.vehicle for route in routes if not vehicles[route.vehicle].available)
        begun = Begun(under_way, routes, broken_down, state.plan.locked_routes)
        if in_week := begun.renumbered(*maps, len(problem.vehicles)):
            problem = replace(problem, begun={**problem.begun, day: in_week})
    rest = edits.move(
        plan, [s for s, at in plan.vehicle_of.items() if at in fleet or s in own.vehicle_of], edits.UNSERVED
    )
    is_locked = under_way or day in plan.locked_days
    return Plan(
        problem,
        tuple(sorted([*rest.routes, *own.routes])),
        rest.locked_stops | own.locked_stops,
        (rest.locked_routes - fleet) | (fleet if is_locked else own.locked_routes),
    )


def missed(plan: Plan, day: Day) -> list[int]:
    """Return the unserved stops that failed on a day under way, or that it set out with and dropped."""
    problem = plan.problem
    given = (
        problem.given[vehicle].numbered for vehicle in problem.vehicles_on(day) if vehicle in problem.given
    )
    stops = problem.begun[day].under_way.failed.union(*given).intersection(plan.unserved)
    return sorted(edits.with_partners(problem, stops).intersection(plan.unserved))


def after_day(week: State, day: Day) -> State:
    """Return the week ready for the days after one that is under way.

    The days up to it are locked. A missed stop that has no later day of its own may go on any later day
    on which its customer is not visited already.
    """
    plan, problem = week.plan, week.plan.problem
    for past in (each for each in problem.period if each <= day):
        plan = edits.lock_day(plan, past, True)
    apart: dict[int, Stop | None] = {}
    for stop in missed(plan, day):
        visited = {
            plan.day_of(at) for at, each in enumerate(problem.stops) if each.id == problem.stops[stop].id
        }
        later = [each for each in problem.period if each > day and each not in visited]
        if later and max(open_days(plan, stop), default=day) <= day:
            apart[stop] = replace(
                plain(problem.stops[stop].on(day)), days=Days.of(day, *later, period=problem.period)
            )
    week = week.with_plan(plan)
    if not apart:
        return week
    stops = _set_apart(week, apart)
    return week.moved_to(replace(problem, stops=tuple(stops.values())), tuple(stops), week.vehicle_keys)


def with_past_kept(plan: Plan, before: Problem) -> Plan:
    """Return the plan with a week's days under way locked, and their drivers knowing what they knew `before`.

    Raises InputError if such a day has lost a stop that is done, or gained one: only its log knows what fits.
    """
    for day, begun in plan.problem.begun.items():
        had = dict(begun.routes)
        for route in (route for route in plan.routes if plan.problem.vehicles[route.vehicle].day == day):
            if not set(route.stops).issubset(had.get(route.vehicle, ())):
                raise InputError(f"{day.label} is under way. Open that day to give a vehicle more stops.")
        for vehicle, log in enumerate(begun.under_way.logs):
            if any(plan.vehicle_of.get(stop) != vehicle for stop in log.visits if stop >= 0):
                raise InputError(f"What has happened on {day.label} stays. Open that day to change it.")
        plan = edits.lock_day(plan, day, True)
    told = {at: own for at, own in before.given.items() if before.vehicles[at].day in before.begun}
    if told.items() <= plan.problem.given.items():
        return plan
    return replace(plan, problem=replace(plan.problem, given={**plan.problem.given, **told}))
