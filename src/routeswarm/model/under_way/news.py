"""What a dispatcher hears during the day, each a function from one plan to the next."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import takewhile

from routeswarm.model.data.plan import RELOAD, Plan, Route, without_empty_trips
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import Event, Log, UnderWay
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.drive import next_window
from routeswarm.model.evaluation.goods import under_way_of
from routeswarm.model.evaluation.schedule import RouteSchedule, schedule, schedule_route
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.under_way.changes import as_told

LONG_WAIT = 10.0  # a vehicle that would wait longer for a stop may be sent elsewhere first


def at_time(plan: Plan, now: float, bare_goods: bool | None = None) -> Plan:
    """Record that the plan was followed until `now`. A vehicle that has set off keeps its goal.

    `bare_goods` is settled when the day begins. A list without any loads is taken for parcels: a visit
    that keeps its van costs a detour, but a driver who is sent without the parcel cannot deliver.
    """
    problem = plan.problem
    if problem.period:
        raise InputError(
            "A week is under way one day at a time. Choose the day in the window and set the time."
        )
    if not (0 <= now < math.inf):
        raise InputError("Now must be a time of the day, such as 10:30.")
    if not plan.routes and not problem.under_way:
        raise InputError("There is no plan to be under way. Solve first.")
    if problem.under_way and now < problem.under_way.now:
        then = problem.units.time_text(problem.under_way.now)
        raise InputError(f"The day is under way until {then} already. Give that time or a later one.")
    if not problem.under_way:
        bare_goods = goods.gives_no_loads(problem) if bare_goods is None else bare_goods
        morning = UnderWay(0.0, (Log(),) * len(problem.vehicles), bare_goods=bare_goods)
        plan = replace(plan, problem=replace(problem, under_way=morning))
    plan = gone_out(plan, sent=False)
    under_way = before = under_way_of(plan.problem)
    ahead = goods.aheads(plan)
    for timed in schedule(plan).routes:
        vehicle = timed.route.vehicle
        if problem.vehicles[vehicle].available or not before.log(vehicle).events:
            log = _followed(before, timed, now)
            for rest in problem.vehicles[vehicle].breaks if not log.events else ():
                if rest.latest < now < rest.rested:  # it rests before it leaves
                    log = log._replace(held_until=max(log.held_until, min(timed.start, rest.rested)))
            under_way = under_way.with_log(vehicle, log)
            ahead[vehicle] = ahead[vehicle][len(log.visits) - len(before.log(vehicle).visits) :]
    return _with(plan, replace(under_way, now=now), ahead)


def gone_out(plan: Plan, vehicles: Collection[int] | None = None, *, sent: bool = True) -> Plan:
    """Record that the routes of these vehicles, or of all, have gone out, which makes their numbers final.

    For a driver who held a route before, what has changed stays news until `as_told`. If the new route
    was `sent`, the driver may hold either, so going back to the old one is news too.
    """
    held, told = plan.problem.given, as_told(plan, vehicles).problem.given
    given = {
        vehicle: held.get(vehicle, own)._replace(numbered=own.numbered).with_sent([own.visits] * sent)
        for vehicle, own in told.items()
    }
    return plan if given == held else replace(plan, problem=replace(plan.problem, given=given))


def _followed(under_way: UnderWay, timed: RouteSchedule, now: float) -> Log:
    log, leaves = under_way.log(timed.route.vehicle), under_way.free(timed.route.vehicle)
    events, bound, on_the_way = list(log.events), log.bound, list[Event]()
    for event in (visit.event for visit in timed.visits[len(events) :] if visit.event):
        if event.kind == "break" and event.start > leaves + TOLERANCE:
            on_the_way.append(event)
            continue
        if (event.start if event.kind == "start" else leaves) >= now or math.isinf(event.departure):
            break
        if event.kind == "stop" and not event.setup and event.start > max(event.arrival, now) + LONG_WAIT:
            events += [rest for rest in on_the_way if rest.start < max(event.arrival, now)]
            bound = event._replace(loaded=())
            break
        events += on_the_way
        if event.kind == "end" or (event.kind in ("reload", "fetch") and event.start >= now):
            bound = event._replace(loaded=())
            break
        events.append(event)
        bound, on_the_way, leaves = bound if event.kind == "break" else None, [], event.departure
    return log._replace(events=tuple(events), bound=bound)


def _with(plan: Plan, under_way: UnderWay, ahead: dict[int, tuple[int, ...]]) -> Plan:
    return goods.with_aheads(replace(plan, problem=replace(plan.problem, under_way=under_way)), ahead)


def from_the_morning(plan: Plan) -> Plan:
    """Return the same routes as a morning plan, forgetting what has happened and what drivers hold."""
    routes = (
        Route(vehicle, without_empty_trips(visit for visit in visits if visit >= RELOAD))
        for vehicle, visits in plan.routes
        if plan.problem.vehicles[vehicle].available
    )
    problem = replace(plan.problem, under_way=None, given={})
    return Plan(problem, tuple(route for route in routes if route.visits))


def _cut(log: Log, count: int) -> tuple[Log, tuple[int, ...]]:
    """Return the log cut to its first `count` events, and the visits that are thus still to come."""
    undone = log._replace(events=log.events[count:]).visits
    return log._replace(events=log.events[:count], bound=None), undone


def _begun(under_way: UnderWay, vehicle: int) -> tuple[Log, tuple[int, ...]]:
    log = under_way.log(vehicle)
    return _cut(log, sum(event.start <= under_way.now for event in log.events))


def _by(now: float, events: Iterable[Event]) -> tuple[Event, ...]:
    """Return the events, brought forward to be over by `now`. A break that had not begun is still owed."""
    return tuple(
        event._replace(
            arrival=min(event.arrival, now), start=min(event.start, now), departure=min(event.departure, now)
        )
        for event in events
        if event.kind != "break" or event.start <= now
    )


def _logged(under_way: UnderWay, stop: int) -> tuple[int, int] | None:
    """Return the vehicle and the position in its log of the stop's visit, or of its failed attempt."""
    kind = "failed" if stop in under_way.failed else "stop"
    found = [
        (event.start, vehicle, at)
        for vehicle, log in enumerate(under_way.logs)
        for at, event in enumerate(log.events)
        if (event.kind, event.stop) == (kind, stop)
    ]
    return max(found)[1:] if found else None


def _settled(plan: Plan, vehicle: int, at: int, event: Event, failed: frozenset[int]) -> Plan:
    """Return the plan with one event of a log replaced, and over by now."""
    under_way = under_way_of(plan.problem)
    log = under_way.log(vehicle)
    log = log._replace(events=(*_by(under_way.now, (*log.events[:at], event)), *log.events[at + 1 :]))
    return _with(plan, replace(under_way.with_log(vehicle, log), failed=failed), goods.aheads(plan))


def done(plan: Plan, stop: int) -> Plan:
    """Mark a stop as served by now. Any stops that its vehicle skipped are still to come."""
    problem, under_way = plan.problem, under_way_of(plan.problem)
    if logged := _logged(under_way, stop):
        event = under_way.log(logged[0]).events[logged[1]]
        event = event._replace(kind="stop", loaded=goods.collected(problem, stop))
        return _settled(plan, *logged, event, under_way.failed - {stop})
    vehicle, label = plan.vehicle_of.get(stop, under_way.holder.get(stop)), problem.stops[stop].label
    if vehicle is None or not problem.vehicles[vehicle].available:
        raise InputError(f"{label} is on no route. Move it to the vehicle that served it, then mark it.")
    if (holder := under_way.holder.get(stop, vehicle)) != vehicle and problem.vehicles[holder].available:
        raise InputError(
            f"The goods for {label} are on {problem.vehicles[holder].title}. Move it there first."
        )
    if (pickup := problem.job(stop)[0]) != stop and pickup not in under_way.served:
        return done(done(plan, pickup), stop)
    ahead, (log, undone) = goods.aheads(plan), _begun(under_way, vehicle)
    under_way = replace(
        under_way.with_log(vehicle, log._replace(held_until=0.0)), failed=under_way.failed - {stop}
    )
    rest = [visit for visit in (*undone, *ahead.get(vehicle, ())) if visit != stop]
    problem = replace(problem, under_way=under_way)
    timed = schedule_route(problem, goods.joined(problem, vehicle, [stop, *rest]))
    until = [visit.stop for visit in timed.visits].index(stop) + 1
    events = _by(under_way.now, (visit.event for visit in timed.visits[:until] if visit.event))
    if not all(math.isfinite(event.leg) for event in events):
        raise InputError(f"{problem.vehicles[vehicle].title} has no way to {label}. Check its position.")
    log = under_way.log(vehicle)._replace(events=events)
    return _with(
        plan, under_way.with_log(vehicle, log), ahead | {vehicle: timed.route.visits[len(log.visits) :]}
    )


def failed(plan: Plan, stop: int) -> Plan:
    """Mark a stop as failed. Its goods stay where they are, and no further vehicle sets off for it."""
    problem, under_way = plan.problem, under_way_of(plan.problem)
    if any(other in under_way.served for other in goods.collected(problem, stop)):
        raise InputError(f"What {problem.stops[stop].label} handed over is delivered. Mark that stop first.")
    if logged := _logged(under_way, stop):
        event = under_way.log(logged[0]).events[logged[1]]._replace(kind="failed", loaded=())
        return _settled(plan, *logged, event, under_way.failed | {stop})
    return _with(plan, replace(under_way, failed=under_way.failed | {stop}), goods.aheads(plan))


def still_to_do(plan: Plan, stop: int) -> Plan:
    """Reopen a failed stop, or record that a stop's vehicle has not come as far as the plan says."""
    under_way, ahead = under_way_of(plan.problem), goods.aheads(plan)
    if stop in under_way.failed or not (logged := _logged(under_way, stop)):
        return _with(plan, replace(under_way, failed=under_way.failed - {stop}), ahead)
    vehicle, at = logged
    if _was_unloaded(under_way, vehicle):
        name = plan.problem.vehicles[vehicle].title
        raise InputError(f"Goods have been fetched from {name} since. Undo to before that.")
    log, undone = _cut(under_way.log(vehicle), at)
    plan = _with(
        plan, under_way.with_log(vehicle, log), ahead | {vehicle: (*undone, *ahead.get(vehicle, ()))}
    )
    return plan if plan.problem.vehicles[vehicle].available else broken_down(plan, vehicle)


def running_late(plan: Plan, vehicle: int, delay: float) -> Plan:
    """Put the vehicle where the plan had it `delay` ago, and all that follows so much later."""
    problem, under_way, ahead = plan.problem, under_way_of(plan.problem), goods.aheads(plan)
    log, then, known = under_way.log(vehicle), under_way.now - delay, _known(problem, vehicle)
    calls = (*log.events, *([log.bound] if log.bound else []))
    reached = known + sum(1 for _ in takewhile(lambda call: call.arrival - call.drive < then, calls[known:]))
    if reached < len(calls):
        log, undone = _cut(log, reached)
        ahead[vehicle] = (*undone, *ahead.get(vehicle, ()))
    last = log.events[-1] if len(log.events) > known else None
    if log.bound and log.bound.arrival > then:
        time = log.bound.arrival + delay
        log = log._replace(bound=log.bound._replace(arrival=time, start=time, departure=time))
    elif last and last.departure > then and last.kind != "break":
        log = log._replace(events=(*log.events[:-1], _delayed(problem, last, then, delay)))
    elif reached < len(calls):
        log = log._replace(held_until=calls[reached].arrival - calls[reached].drive + delay)
    else:
        planned = [schedule_route(problem, route).start for route in plan.routes if route.vehicle == vehicle]
        start = max(under_way.free(vehicle), problem.vehicles[vehicle].shift_start, *planned)
        log = log._replace(held_until=start + delay)
    return _with(plan, under_way.with_log(vehicle, log), ahead)


def _known(problem: Problem, vehicle: int) -> int:
    """Return how many events of the vehicle's log no delay can undo.

    These are its start, and all up to the last stop that was marked as failed, or as done before its time.
    """
    under_way = under_way_of(problem)
    events, count, left = under_way.log(vehicle).events, 0, -math.inf
    if _was_unloaded(under_way, vehicle):
        return len(events)
    for at, event in enumerate(events, 1):
        service = problem.stops[event.stop or 0].service if event.kind == "stop" else 0.0
        hurried = max(left + event.drive - event.arrival, event.start + service - event.departure)
        if event.kind in ("start", "failed") or (event.kind == "stop" and hurried > TOLERANCE):
            count = at
        left = left if event.kind == "break" else event.departure
    return count


def _was_unloaded(under_way: UnderWay, vehicle: int) -> bool:
    return any(event.source == vehicle for log in under_way.logs for event in log.events)


def _delayed(problem: Problem, event: Event, then: float, delay: float) -> Event:
    """Return the visit that was in hand `then`, delayed. Time that it would have waited makes some up."""
    if event.start <= then:
        return event._replace(departure=event.departure + delay)
    arrival = max(event.arrival, then) + delay
    start = max(event.start, arrival + event.setup)
    if event.stop is not None:
        windows = problem.start_windows(problem.stops[event.stop])
        start = max(start, next_window(windows, start).ready)
    return event._replace(arrival=arrival, start=start, departure=start + event.departure - event.start)


def broken_down(plan: Plan, vehicle: int, broken: bool = True) -> Plan:
    """Leave the vehicle and its goods at the last place that it reached, or let it go on from there."""
    problem, under_way = plan.problem, under_way_of(plan.problem)
    old, fleet = under_way.log(vehicle), list(problem.vehicles)
    if broken:
        log = _begun(under_way, vehicle)[0]
        log = log._replace(bound=old.bound if old.bound and old.bound.arrival <= under_way.now else None)
        under_way = under_way.with_log(vehicle, log if log.visits else log._replace(events=(), bound=None))
    fleet[vehicle] = replace(fleet[vehicle], available=not broken)
    changed = replace(plan, problem=replace(problem, vehicles=tuple(fleet)))
    return _with(
        replace(changed, locked_routes=plan.locked_routes - {vehicle}), under_way, goods.aheads(plan)
    )
