"""How the routes differ from those that the drivers were given."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from routeswarm.model.data.given import GONE, Given, Told, numbering
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import ATTEMPT, FETCH, RELOAD
from routeswarm.model.evaluation.goods import under_way_of
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, Visit, schedule
from routeswarm.model.facts import Fact, Wording

NOTICEABLE = 5.0  # a smaller shift in time is no news to a driver
_SOON = 60  # minutes within which a departure is counted down


class News(Wording):
    """What a driver is told. Each follows the vehicle's name."""

    LEAVE_NOW = "must leave now"
    LEAVE_SOON = "must leave in {minutes:count minute}, at {at:time}"
    LEAVE_AT = "must leave at {at:time}"
    GAINS = "gains {stops:list}"
    LOSES = "loses {stops:list}"
    LOSES_REMOVED = "loses {count:count removed stop}"
    RELOADS = "fetches goods from the depot"
    FETCHES = "fetches goods from {vehicle}"
    CALLS_AGAIN = "calls there {count} times, as it cannot take all at once"
    SAVES_RELOAD = "saves a trip to the depot"
    SAVES_FETCH = "saves a trip to {vehicle}"
    REORDERED = "has its stops in another order"
    LATER = "is up to {shift:duration} later"
    EARLIER = "is up to {shift:duration} earlier"


class Change(NamedTuple):
    vehicle: int
    parts: tuple[Fact, ...]
    text: str  # the parts as one sentence, which follows the vehicle's name
    leaves: float = math.inf  # when the vehicle must set off, if it is standing at its depot or home


def _told(timed: RouteSchedule) -> Told:
    entries = ((_entry(visit), min(visit.start, 1e18)) for visit in timed.visits)
    return tuple((entry, start) for entry, start in entries if entry is not None and entry != ATTEMPT)


def _entry(visit: Visit) -> int | None:
    """Return the visit as it stands in Route.visits, or None if it does not."""
    return visit.event.visit if visit.event else RELOAD if visit.kind == "reload" else visit.stop


def as_told(plan: Plan, vehicles: Collection[int] | None = None) -> Plan:
    """Record that the drivers of these vehicles, or of all, have been given their present routes."""
    routes = {timed.route.vehicle: _told(timed) for timed in schedule(plan).routes}
    numbered = numbering(plan.problem.given, plan.routes, plan.problem.vehicles)
    given = dict(plan.problem.given)
    for vehicle in range(len(plan.problem.vehicles)) if vehicles is None else vehicles:
        given[vehicle] = Given(routes.get(vehicle, ()), numbered.get(vehicle, ()))
    return plan if given == plan.problem.given else replace(plan, problem=replace(plan.problem, given=given))


def compared(problem: Problem, vehicle: int, timed: RouteSchedule | None) -> tuple[dict[int, float], ...]:
    """Return the starts of the stops that are still to come, in order: as the driver has them, and now."""
    was, *_, now = _all_compared(problem, vehicle, timed)
    return was, now


def _all_compared(problem: Problem, vehicle: int, timed: RouteSchedule | None) -> list[dict[int, float]]:
    """Return those starts for every route that the driver may hold, and last for the present one."""
    under_way = under_way_of(problem)
    events = under_way.log(vehicle).events
    over = {e.stop for e in events if e.kind in ("stop", "failed") and e.start <= under_way.now}
    past = {stop for stop in over if stop in under_way.served or stop in under_way.failed}
    routes = *problem.given.get(vehicle, Given()).versions, _told(timed) if timed else ()
    return [{visit: start for visit, start in each if visit >= 0 and visit not in past} for each in routes]


def changes(timed: Schedule) -> list[Change]:
    """Return a change for each driver who needs the route again, those who must leave soonest first."""
    if "changes" not in timed.memo:
        problem, routes = timed.plan.problem, {route.route.vehicle: route for route in timed.routes}
        drivers = range(len(problem.vehicles)) if problem.under_way else sorted(problem.given)
        drivers = [at for at in drivers if problem.vehicles[at].day not in problem.begun]  # told in that day
        found = filter(None, (_change(timed.plan, vehicle, routes.get(vehicle)) for vehicle in drivers))
        timed.memo["changes"] = sorted(found, key=lambda change: change.leaves)
    return list(timed.memo["changes"])


def _change(plan: Plan, vehicle: int, timed: RouteSchedule | None) -> Change | None:
    if not (parts := tuple(_differences(plan, vehicle, timed))):
        return None
    leaves = _departure(plan.problem, timed) if timed else math.inf
    if timed and not plan.problem.under_way and _begins_as_told(plan.problem, timed):
        leaves = math.inf
    if math.isfinite(leaves):
        parts = (_must_leave(plan.problem, leaves), *parts)
    return Change(vehicle, parts, "; ".join(part.words(plan.problem.units) for part in parts) + ".", leaves)


def _begins_as_told(problem: Problem, timed: RouteSchedule) -> bool:
    *held, now = _all_compared(problem, timed.route.vehicle, timed)
    first = next(iter(now), None)
    return first is not None and all(
        first == next(iter(was), None) and abs(now[first] - was[first]) < 1 for was in held
    )


def _departure(problem: Problem, timed: RouteSchedule) -> float:
    """Return when a vehicle that has yet to leave, or has come back, sets off; infinity for any other."""
    under_way = under_way_of(problem)
    bound, ahead = under_way.log(timed.route.vehicle).bound, [v for v in timed.visits if not v.past]
    if timed.visits[0].departure >= under_way.now:
        return timed.visits[0].departure
    if bound and bound.kind in ("end", "reload") and bound.arrival <= under_way.now and len(ahead) > 1:
        return ahead[0].departure if ahead[0].kind == "reload" else under_way.free(timed.route.vehicle)
    return math.inf


def _must_leave(problem: Problem, at: float) -> Fact:
    if not problem.under_way:
        return News.LEAVE_AT(at=at)
    minutes, units = round(at) - round(problem.under_way.now), problem.units
    if minutes <= 0:
        return News.LEAVE_NOW()
    if minutes <= _SOON and (units.minutes or units.clock):
        return News.LEAVE_SOON(minutes=minutes, at=at)
    return News.LEAVE_AT(at=at)


def numbered_names(plan: Plan, vehicle: int, stops: Sequence[int]) -> tuple[str, ...]:
    """Return each stop's name with the number that this vehicle's driver knows it by: "Mill (#B6)"."""
    both = ((plan.problem.stops[stop].label, plan.number(stop, vehicle)) for stop in stops)
    return tuple(f"{name} (#{number})" if number else name for name, number in both)


def _differences(plan: Plan, vehicle: int, timed: RouteSchedule | None) -> Iterator[Fact]:
    """Yield what is news to the driver, whichever of the routes that went out they hold."""
    problem = plan.problem
    versions, (*held, now) = (
        problem.given.get(vehicle, Given()).versions,
        _all_compared(problem, vehicle, timed),
    )
    if gained := [stop for stop in now if any(stop not in was for was in held)]:
        yield News.GAINS(stops=numbered_names(plan, vehicle, gained))
    if lost := list(dict.fromkeys(stop for was in held for stop in was if stop not in now)):
        yield News.LOSES(stops=numbered_names(plan, vehicle, lost))
    if removed := max(sum(visit == GONE for visit, _ in told) for told in versions):
        yield News.LOSES_REMOVED(count=removed)
    yield from max(([*_trip_changes(problem, told, timed)] for told in reversed(versions)), key=len)
    yield from max(([*_time_changes(was, now)] for was in reversed(held)), key=len)


def _trip_changes(problem: Problem, told: Told, timed: RouteSchedule | None) -> Iterator[Fact]:
    route, ahead = (_told(timed), under_way_of(problem).ahead(*timed.route)) if timed else ((), ())
    before, after = ([visit for visit, _ in each if visit < 0] for each in (told, route))
    for trip in sorted({*before, *after} - {GONE}, reverse=True):
        more = after.count(trip) - before.count(trip)
        if more and trip == RELOAD:
            yield News.RELOADS() if more > 0 else News.SAVES_RELOAD()
        elif more:
            source = problem.vehicles[FETCH - trip].title
            yield (News.FETCHES if more > 0 else News.SAVES_FETCH)(vehicle=source)
            if more > 0 and ahead.count(trip) > 1:
                yield News.CALLS_AGAIN(count=ahead.count(trip))


def _time_changes(was: dict[int, float], now: dict[int, float]) -> Iterator[Fact]:
    kept = [stop for stop in now if stop in was]
    shift = max((now[stop] - was[stop] for stop in kept), key=abs, default=0.0)
    if kept != [stop for stop in was if stop in now]:
        yield News.REORDERED()
    elif abs(shift) >= NOTICEABLE:
        yield (News.LATER if shift > 0 else News.EARLIER)(shift=round(abs(shift)))
