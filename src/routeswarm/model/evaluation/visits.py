"""Turns what is left of a route into calls for the clock, and their times into a driver's day."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import ANY_TIME, Window
from routeswarm.model.data.plan import Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import Event, VisitKind
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.drive import Pause
from routeswarm.model.evaluation.goods import under_way_of
from routeswarm.model.evaluation.setup import setups_along
from routeswarm.model.evaluation.start import Load, Start, carry, handover
from routeswarm.model.evaluation.timing import TOLERANCE, Call, Timing, time_route


class Visit(NamedTuple):
    """One line of a driver's day. An open route has no "end"."""

    kind: VisitKind
    place: int | None  # index into Problem.places; None for a break
    stop: int | None  # index into Problem.stops
    arrival: float
    wait: float
    start: float
    departure: float
    load: tuple[float, ...]  # on board when leaving (at the end: when arriving)
    leg: float  # distance from the place before
    distance: float  # since the route's start
    drive: float  # driving time of that leg; a break may interrupt it
    setup: float = 0.0  # between arrival and service
    late: float = 0.0  # a stop's start after its last window, allowed or not
    event: Event | None = None  # in a day under way: whose goods come aboard, and from where
    past: bool = False  # it has begun, or the vehicle has set off for it


class Course(NamedTuple):
    """The events from a vehicle's start state to its end, each with its place and the leg that leads there.

    The first leg has no length, and nor has the last of an open route.
    """

    events: list[Event]
    places: list[int]
    legs: list[float]
    drives: list[float]  # at the vehicle's speed
    setups: list[float]


def route_places(problem: Problem, route: Route) -> list[int]:
    """Return the places that the vehicle has driven to and will drive to. An open route has no end."""
    under_way, vehicle = under_way_of(problem), route.vehicle
    log, ahead = under_way.log(vehicle), under_way.ahead(*route)
    left = (
        goods.events_ahead(problem, vehicle, ahead) if ahead or not goods.has_ended(problem, vehicle) else []
    )
    if problem.vehicles[vehicle].end_depot is None:
        left = left[:-1]
    events = (*log.events, *([log.bound] if log.bound else []), *left)
    return [place for event in events if (place := goods.place_of(problem, vehicle, event)) is not None]


def course_of(problem: Problem, start: Start, ahead: Sequence[int]) -> Course:
    """Return the course of a vehicle that makes these visits from its start state."""
    events = goods.events_ahead(problem, start.number, ahead)
    places = [
        len(problem.depots) + (event.stop or 0) if event.kind == "stop" else _place(problem, start, event)
        for event in events
    ]
    if start.log.events:
        events.insert(0, goods.last_call(start.log))
        places.insert(0, goods.whereabouts(problem, start.number))
    if start.vehicle.end_depot is None:
        places[-1] = places[-2]
    path = np.array([places[0], *places], np.intp)
    legs, drives = (column.tolist() for column in problem.legs_of(start.number, path[:-1], path[1:]))
    setups = [0.0] * len(events)
    if problem.has_setups:
        moves = [bool(leg or drive) for leg, drive in zip(legs, drives, strict=True)]
        setups = setups_along(problem, start.log, events, places, moves)
    return Course(events, places, legs, drives, setups)


def _place(problem: Problem, start: Start, event: Event) -> int:
    if event.source is not None:
        return goods.whereabouts(problem, event.source)
    return goods.place_of(problem, start.number, event) or 0


def calls_of(problem: Problem, start: Start, course: Course, aimed: bool = False) -> list[Call]:
    """Return a call for each event of the course. Set-up counts as part of the way to a stop.

    All that has happened is one long first call, so working time counts from the start of the day.
    """
    windows_of = problem.aimed_windows if aimed else problem.start_windows
    calls: list[Call] = []
    call_of: dict[int, int] = {}  # of each half of a pair
    if past := start.log.events:
        worked = under_way_of(problem).free(start.number) - past[0].start
        calls.append(Call(0.0, (Window(past[0].start),), worked))
    for at in range(len(calls), len(course.events) - 1):
        event, way = course.events[at], course.drives[at] + course.setups[at]
        if event.source is not None:
            calls.append(Call(way, (ANY_TIME,), handover(problem, event.source)))
        elif (index := event.stop) is None:
            calls.append(_depot_call(problem, start, course, at))
        else:
            stop, ride, pickup = problem.stops[index], None, None
            if stop.pair:
                pickup, limit = call_of.get(problem.job(index)[0]), problem.max_ride(index)
                ride = None if pickup is None or stop.collects or limit == math.inf else (pickup, limit)
                call_of[index] = at
                pickup = None if stop.collects else 0 if pickup is None and past else pickup
            calls.append(Call(way, windows_of(stop), stop.service, stop.max_late, ride, pickup))
    if not past and start.vehicle.home is not None:
        leaves = calls[1].windows[0].ready - calls[1].drive
        calls[0] = Call(0.0, (Window(leaves if math.isfinite(leaves) else start.vehicle.shift_start),), 0.0)
    return [*calls, _end_call(problem, start.vehicle, course.drives[-1])]


def _depot_call(problem: Problem, start: Start, course: Course, at: int) -> Call:
    """Return a call to load. It waits for the shift, the depot's opening and the trip's goods."""
    vehicle, event, holder = start.vehicle, course.events[at], under_way_of(problem).holder
    depot, opens, stops = problem.depots[vehicle.depot], vehicle.shift_start, event.loaded
    if not start.log.events:
        opens += 0.0 if vehicle.home is None else course.drives[1]
        trip = takewhile(lambda later: later.kind != "reload", course.events[at + 1 :])
        stops = tuple([own.stop or 0 for own in trip if own.kind == "stop" and own.stop not in holder])
    ready = max(opens, depot.hours.ready, *[problem.stops[stop].release for stop in stops])
    return Call(course.drives[at], (Window(ready, depot.hours.due),), depot.service)


def _end_call(problem: Problem, vehicle: Vehicle, drive: float) -> Call:
    """Return a route's last call. Overtime is its grace, for as long as the depot stays open."""
    closing = math.inf if vehicle.end_depot is None else problem.depots[vehicle.end_depot].hours.due
    grace = min(vehicle.max_overtime, closing - vehicle.shift_end) if vehicle.shift_end < closing else 0.0
    return Call(drive, (Window(0.0, min(vehicle.shift_end, closing)),), 0.0, grace)


def working_hours(problem: Problem, vehicle: Vehicle) -> Window:
    """Return the vehicle's shift, cut to the opening hours of its depots."""
    opens = max(vehicle.shift_start, problem.depots[vehicle.depot].hours.ready)
    return Window(opens, _end_call(problem, vehicle, 0.0).windows[0].due)


def timing_of(problem: Problem, start: Start, course: Course, calls: list[Call]) -> Timing:
    """Return the best timing of the calls under the vehicle's rules and the problem's aims."""
    vehicle = start.vehicle
    return time_route(
        calls,
        vehicle.breaks,
        vehicle.max_duration,
        leave_late=not (start.log.events or problem.leave_at_shift_start),
        shortest=problem.shortest_days or vehicle.cost_per_hour > 0,
        aimed=calls_of(problem, start, course, aimed=True) if problem.margin else None,
        max_overtime=vehicle.max_overtime,
    )


def recorded_visits(problem: Problem, start: Start, ends: bool) -> Iterator[Visit]:
    """Yield the visits of the vehicle's log. If its day `ends` so, add the end that it has set off for."""
    log, driven = start.log, 0.0
    events, loads = [*log.events], start.loads
    if ends and log.bound and log.bound.kind == "end":
        events, loads = [*events, log.bound], loads + carry(problem, start.cargo, [log.bound])[0]
    for at, (event, load) in enumerate(zip(events, loads, strict=True)):
        stop = event.stop if event.kind == "stop" else None
        due = math.inf if stop is None else problem.start_windows(problem.stops[stop])[-1].due
        late = event.start - due if event.start > due + TOLERANCE else 0.0
        driven += event.leg
        times = event.arrival, _wait(event.arrival + event.setup, event.start), event.start, event.departure
        way = event.leg, driven, event.drive, event.setup
        place = goods.place_of(problem, start.number, event)
        yield Visit(event.kind, place, stop, *times, load, *way, late, event, at < len(log.events))


def visits_ahead(
    problem: Problem, start: Start, course: Course, calls: list[Call], timing: Timing
) -> Iterator[Visit]:
    """Yield the visits that follow the log, with the breaks where the timing puts them."""
    vehicle, bound, first = start.vehicle, start.log.bound, int(bool(start.log.events))
    loads = start.loads[-1:] + carry(problem, start.cargo, course.events[first:])[0]
    driven = sum((event.leg for event in start.log.events), 0.0)
    departure = timing.starts[0] + calls[0].service if first else 0.0
    for at, (event, place, leg, drive, setup) in islice(enumerate(zip(*course, strict=True)), first, None):
        pauses, reached = (
            [pause for pause in timing.pauses if pause.before == at],
            departure + calls[at].drive,
        )
        for pause in pauses:
            rest = _break(pause, reached, loads[at - 1], driven)
            departure, reached = rest.departure, max(reached, pause.start) + pause.duration
            yield _with_event(rest, Event("break")) if problem.under_way else rest
        if event.kind == "end" and vehicle.end_depot is None:
            return
        ready, begins = timing.arrivals[at], timing.starts[at]
        arrival = max(ready - setup, departure) if setup else ready
        stop, late = (event.stop, timing.lateness[at]) if event.kind == "stop" else (None, 0.0)
        if bound and at == first:  # the way to the place that it had set off for is part of this leg
            leg, drive = leg + bound.leg, drive + bound.drive
            if stop is not None and stop == bound.stop and not pauses:
                arrival, ready = bound.arrival, bound.arrival + setup
        driven, departure = driven + leg, begins + calls[at].service
        wait, load = _wait(ready, begins), loads[at]
        visit = Visit(
            event.kind, place, stop, arrival, wait, begins, departure, load, leg, driven, drive, setup, late
        )
        yield _with_event(visit, event) if problem.under_way else visit


def _wait(ready: float, start: float) -> float:
    return start - ready if start > ready + 1e-9 else 0.0


def _break(pause: Pause, reached: float, load: Load, driven: float) -> Visit:
    """Return the break's line. `reached` is when the vehicle would get to its next place without it."""
    _, start, duration = pause
    arrival = min(start, reached)
    return Visit(
        "break", None, None, arrival, start - arrival, start, start + duration, load, 0.0, driven, 0.0
    )


def _with_event(visit: Visit, event: Event) -> Visit:
    """Attach the event that the log will hold once the visit has begun."""
    times = visit.arrival, visit.start, visit.departure, visit.leg, visit.drive, visit.setup
    return visit._replace(event=Event(event.kind, event.stop, event.source, event.loaded, *times))
