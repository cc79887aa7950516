"""Every gap of a plan that a stop could go into, and the one quick test that rules most of them out.

The test never rejects a place that keeps the rules. It may accept one that does not (it is lenient
about breaks, set-up, ranks, pairs and the time between two windows), so `schedule_route` has the last word.

Times are kept less the driving and service that come before them, which turns "earliest start" and
"latest start" into running maxima and minima, and a new stop into one shift of all that follows.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from functools import cache
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from routeswarm.model.data.fleet import Break, Vehicle, VehicleClass
from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.places import Place, Stop, Window
from routeswarm.model.data.plan import RELOAD, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.faults import barred
from routeswarm.model.evaluation.start import carry, start_of
from routeswarm.model.evaluation.timing import TOLERANCE, Call
from routeswarm.model.evaluation.visits import calls_of, course_of

Obstacle = Literal["skills", "capacity", "stops", "road", "distance", "driving", "window", "late", "duration"]

_SLACK = 4 * TOLERANCE  # the schedule grants its tolerance at each of several steps
_NO_BREAK = Break(0.0, -math.inf, 0.0)
_INDEX_COLUMNS = 6
# The fields of stops and vehicles that the quick test judges exactly on a lone route, or that make no rule.
_SEEN = {
    *(field.name for field in fields(Place)), "demand", "pickup", "windows", "release", "priority", "skills",
    "required_vehicle", "rank", "part_of", "side", "driver", "capacity", "depot", "end_depot", "shift_start",
    "shift_end", "max_duration", "max_distance", "max_stops", "fixed_cost", "cost_per_km", "cost_per_hour",
    "reload", "available", "speed_factor", "usual_vehicle", "zone", "zones", "preferred_zones",
    "days", "visits", "visits_per", "min_gap", "patterns", "visit", "day", "max_driving",
    *VehicleClass._fields,
}  # fmt: skip


class Gaps(NamedTuple):
    """The gaps of some routes as a table, with a column per field and a row per gap."""

    vehicle: Indices
    position: Indices  # in the route's visits
    own_trip: Indices  # 1 if the stop would get a trip of its own
    before: Indices  # place
    after: Indices  # place
    goes_on: Indices  # 0 at the end of an open route
    distance: Floats  # of the route without the leg that the stop replaces; infinite if it lacks another
    drive: Floats  # of that leg
    busy: Floats  # driving and service of the whole route
    busy_before: Floats
    busy_before_trip: Floats
    ready_before: Floats  # this and the next four are shifted times, as the module's docstring explains
    due_before: Floats
    due_in_trip: Floats
    ready_after: Floats
    due_after: Floats
    opens: Floats  # the route's earliest start
    closes: Floats  # its latest end
    max_distance: Floats
    driving_left: Floats  # with the leg that the stop replaces still counted
    max_duration: Floats
    stops_left: Floats
    break_latest: Floats
    break_rested: Floats
    break_duration: Floats
    room_before: Floats  # [gap, kind of load]: for a delivery
    room_after: Floats  # for a pickup
    room: Floats  # in this gap, for a pair's load

    def rows(self, which: Indices | slice) -> "Gaps":
        return Gaps._make(column[which] for column in self)


class Needs(NamedTuple):
    """What some stops ask of a gap, as a table with a row per stop."""

    place: Indices
    service: Floats
    release: Floats
    pair_release: Floats  # the later of its pair's two, which may put off the start of the route; else 0
    windows: Floats  # [stop, the first window or the span of all others, ready or due]
    demand: Floats  # [stop, kind of load]
    pickup: Floats
    carried: Floats  # by its pair
    job: Indices  # [stop, first or last]: the places of its pair, or its own twice


class Trial(NamedTuple):
    """What putting a stop into each gap would do."""

    excess: dict[Obstacle, Floats]  # at least this far over each limit; 0 if it may be kept
    distance: Floats  # of the route
    duration: Floats  # of the route, at least

    @property
    def open(self) -> Indices:
        """The rows that the quick test does not rule out."""
        return np.flatnonzero(sum(self.excess.values()) == 0)


def sees_all_of(item: Stop | Vehicle) -> bool:
    """Return whether the quick test is exact for a lone route, as far as this stop or vehicle goes."""
    if isinstance(item, Stop) and item.windows[2:]:
        return False
    return all(getattr(item, name) == default for name, default in _unseen(isinstance(item, Stop)))


@cache
def _unseen(of_stops: bool) -> list[tuple[str, object]]:
    return [(f.name, f.default) for f in fields(Stop if of_stops else Vehicle) if f.name not in _SEEN]


def needs_of(problem: Problem, indices: Sequence[int]) -> Needs:
    problem = problem.at_its_easiest
    stops, jobs = [problem.stops[index] for index in indices], [*map(problem.job, indices)]
    windows = [_with_grace(problem.start_windows(stop), stop.max_late) for stop in stops]
    return Needs(
        np.array(indices, np.intp) + len(problem.depots),
        np.array([stop.service for stop in stops]),
        np.array([stop.release for stop in stops]),
        np.array([max(problem.stops[half].release for half in job) if job[1:] else 0.0 for job in jobs]),
        np.array([(*own[0], own[:2][-1].ready, own[-1].due) for own in windows]).reshape(-1, 2, 2),
        np.array([problem.from_depot(stop) for stop in stops]),
        np.array([problem.to_depot(stop) for stop in stops]),
        np.array([problem.carried(index) for index in indices]),
        np.array([(job[0], job[-1]) for job in jobs], np.intp).reshape(-1, 2) + len(problem.depots),
    )


def _with_grace(windows: tuple[Window, ...], grace: float) -> tuple[Window, ...]:
    return (*windows[:-1], Window(windows[-1].ready, windows[-1].due + grace)) if grace else windows


def gaps_of(problem: Problem, routes: Iterable[Route], own_trips: bool = True) -> Gaps:
    """Return the gaps of the routes in order. An empty route has one. `own_trips` adds further trips."""
    rows = [row for route in routes for row in _route_rows(problem, route, own_trips)]
    kinds, plain = len(problem.units.load), len(Gaps._fields) - 3
    table = np.array(rows, np.float64).reshape(len(rows), plain + 3 * kinds)
    columns = table.T.copy()
    rooms = (table[:, plain + at * kinds : plain + (at + 1) * kinds].copy() for at in range(3))
    return Gaps._make([*columns[:_INDEX_COLUMNS].astype(np.intp), *columns[_INDEX_COLUMNS:plain], *rooms])


def with_stop(route: Route, stop: int, position: int, own_trip: bool) -> Route:
    visits = route.visits
    added = (stop,) if not own_trip else (RELOAD, stop) if position else (stop, RELOAD)
    return Route(route.vehicle, (*visits[:position], *added, *visits[position:]))


def _route_rows(problem: Problem, route: Route, own_trips: bool) -> Iterator[tuple[float, ...]]:
    problem, visits = problem.on(problem.vehicles[route.vehicle].day), route.visits
    yield from _rows(problem, route, None if visits else 0)
    if own_trips and visits and problem.vehicles[route.vehicle].reload:
        for position in (0, *(i for i, visit in enumerate(visits) if visit == RELOAD), len(visits)):
            widened = Route(route.vehicle, (*visits[:position], RELOAD, *visits[position:]))
            for row in _rows(problem, widened, position + 1 if position else 0):
                if math.isfinite(row[_INDEX_COLUMNS]):  # the distance
                    yield (route.vehicle, position, 1, *row[3:])


class _Outline(NamedTuple):
    """A route from its depot on, as the evaluator sees it but without set-up times."""

    places: list[int]
    calls: list[Call]  # a leg that cannot be driven takes no time here
    loads: list[tuple[float, ...]]
    others: list[float]  # for each gap, the distance of all other legs


def _outline(problem: Problem, route: Route, empty_trip: int | None) -> _Outline:
    start = start_of(problem, route.vehicle)
    course, depot = course_of(problem, start, route.visits), int(start.vehicle.home is not None)
    legs, drives = course.legs, course.drives
    if empty_trip is not None:
        legs[depot + empty_trip + 1] = drives[depot + empty_trip + 1] = 0.0
    missing = [at for at, leg in enumerate(legs) if leg + drives[at] == math.inf]
    for at in missing:
        legs[at] = drives[at] = 0.0
    distance = legs[depot] + sum(legs[depot + 1 :])
    others = [math.inf if missing and missing != [at] else distance - leg for at, leg in enumerate(legs)]
    calls = calls_of(problem, start, course._replace(setups=[0.0] * len(legs)))
    loads = carry(problem, start.cargo, course.events)[0]
    return _Outline(course.places[depot:], calls[depot:], loads[depot:], others[depot + 1 :])


def _rows(problem: Problem, route: Route, empty_trip: int | None) -> Iterator[tuple[float, ...]]:
    """Yield a row for every gap or, if the route has an empty trip, for that one alone."""
    vehicle = problem.vehicles[route.vehicle]
    places, calls, loads, others = _outline(problem, route, empty_trip)
    from_home, *drives = (call.drive for call in calls)
    busy = [0.0, *accumulate(call.service + drive for call, drive in zip(calls, drives, strict=False))]
    ready = [call.windows[0].ready - spent for call, spent in zip(calls, busy, strict=True)]
    due = [call.windows[-1].due + call.grace - spent for call, spent in zip(calls, busy, strict=True)]
    ready_before, due_before = list(accumulate(ready, max)), list(accumulate(due, min))
    ready_after, due_after = list(accumulate(ready[::-1], max))[::-1], list(accumulate(due[::-1], min))[::-1]
    rest = vehicle.rest if vehicle.rest and vehicle.home is None else _NO_BREAK  # it may fall on the way in
    stops_left = math.inf if vehicle.max_stops is None else vehicle.max_stops - len(route.stops)
    closes = calls[-1].windows[0].due + calls[-1].grace
    longest = vehicle.max_duration + vehicle.max_overtime - from_home
    limits = (
        ready[0],
        closes,
        vehicle.max_distance,
        vehicle.max_driving - from_home - sum(drives),
        longest,
        stops_left,
        rest.latest,
        rest.rested,
        rest.duration,
    )
    starts = [0, *(index + 1 for index, visit in enumerate(route.visits) if visit == RELOAD)]
    for first, end in zip(starts, [*starts[1:], len(drives)], strict=True):
        if empty_trip not in (None, first):
            continue
        due_in_trip, rooms = (
            accumulate(due[first:end], min),
            _rooms(problem.capacity(vehicle), loads[first:end]),
        )
        for gap, trip_due, room in zip(range(first, end), due_in_trip, rooms, strict=True):
            goes_on = gap < len(drives) - 1 or vehicle.end_depot is not None
            yield (
                route.vehicle, gap, 0, places[gap], places[gap + 1], goes_on,
                others[gap], drives[gap], busy[-1], busy[gap] + calls[gap].service, busy[first],
                ready_before[gap], due_before[gap], trip_due, ready_after[gap + 1], due_after[gap + 1],
                *limits, *room,
            )  # fmt: skip


def _rooms(capacity: tuple[float, ...], loads: list[tuple[float, ...]]) -> Iterator[tuple[float, ...]]:
    """Yield, for each gap of a trip and kind of load, the least room up to the gap, after it and in it."""
    free = [[limit - load[kind] for load in loads] for kind, limit in enumerate(capacity)]
    before = [list(accumulate(room, min)) for room in free]
    after = [list(accumulate(room[::-1], min))[::-1] for room in free]
    return zip(*before, *after, *free, strict=True)


def _quickest(
    problem: Problem, vehicles: Indices, origins: Indices, partners: Indices, ends: Indices
) -> Sequence[Floats]:
    """Return the least distances and times. Half of a pair may be reached or left by way of the other."""
    direct = problem.legs_of(vehicles, origins, ends)
    if not problem.partner:
        return direct
    there, onward = problem.legs_of(vehicles, origins, partners), problem.legs_of(vehicles, partners, ends)
    return [np.minimum(leg, first + second) for leg, first, second in zip(direct, there, onward, strict=True)]


def try_stops(problem: Problem, gaps: Gaps, stops: Sequence[int], needs: Needs | None = None) -> Trial:
    """Try one stop in many gaps of one vehicle, or many stops in one gap."""
    vehicle = problem.vehicles[int(gaps.vehicle[0])]
    unskilled = np.array([barred(problem, stop, vehicle) for stop in stops], np.float64)
    return try_gaps(problem, gaps, needs or needs_of(problem, stops), unskilled)


def try_gaps(problem: Problem, gaps: Gaps, needs: Needs, unskilled: Floats) -> Trial:
    """Try stops in gaps; the rows broadcast. `unskilled` is how badly the vehicle suits the stop in each."""
    there, going = _quickest(problem, gaps.vehicle, gaps.before, needs.job[:, 0], needs.place)
    onward = _quickest(problem, gaps.vehicle, needs.place, needs.job[:, 1], gaps.after)
    on, leaving = (np.where(gaps.goes_on, leg, 0.0) for leg in onward)
    cut_off = ~np.isfinite(gaps.distance + there + on)
    there, going, on, leaving = (np.where(cut_off, 0.0, leg) for leg in (there, going, on, leaving))
    distance = np.where(np.isfinite(gaps.distance), gaps.distance, 0.0) + there + on
    timed = _times(problem, gaps, needs, needs.windows[:, 0], going, leaving)
    if (needs.windows[:, 0] != needs.windows[:, 1]).any():
        second = _times(problem, gaps, needs, needs.windows[:, 1], going, leaving)
        better = (second[:2].max(axis=0) <= _SLACK) & ((timed[1] > _SLACK) | (second[2] < timed[2]))
        timed = np.where(better | (timed[0] > _SLACK), second, timed)
    window, late, duration = timed
    overload = np.maximum(needs.demand - gaps.room_before, needs.pickup - gaps.room_after)
    overload = np.maximum(overload, needs.carried - gaps.room).max(axis=1)
    excess: dict[Obstacle, Floats] = {
        "skills": unskilled,
        "capacity": overload,
        "stops": 1 - gaps.stops_left,
        "road": cut_off * 1.0,
        "distance": distance - gaps.max_distance,
        "driving": going + leaving - gaps.drive - gaps.driving_left,
        "window": window,
        "late": late,
        "duration": duration - gaps.max_duration,
    }
    return Trial({name: np.where(by > _SLACK, by, 0.0) for name, by in excess.items()}, distance, duration)


def _times(
    problem: Problem, gaps: Gaps, needs: Needs, window: Floats, going: Floats, leaving: Floats
) -> Floats:
    """Return three rows: how late the stop itself is, how late anything else is, and the least duration."""
    shift = going + needs.service + leaving - gaps.drive
    ready, due = (edge - gaps.busy_before - going for edge in window.T)
    released = needs.release - gaps.busy_before_trip
    earliest = np.maximum(np.maximum(gaps.ready_before, released), ready)
    late = np.maximum(earliest + shift - gaps.due_after, released - gaps.due_in_trip)
    busy = gaps.busy + shift
    end = busy + np.maximum(earliest, gaps.ready_after - shift)
    opens = np.where(gaps.busy_before_trip == 0, np.maximum(gaps.opens, needs.release), gaps.opens)
    opens = np.maximum(opens, needs.pair_release)
    start = np.minimum(np.minimum(gaps.due_before, due), gaps.due_after - shift)
    if problem.leave_at_shift_start:
        start = opens
    owes_break = (opens <= gaps.break_latest) & (end > gaps.break_latest + _SLACK)
    busy = busy + gaps.break_duration * (owes_break & (start < gaps.break_rested - _SLACK))
    late = np.maximum(late, gaps.opens + busy - gaps.closes)
    return np.array([earliest - due, late, np.maximum(busy, end - start)])
