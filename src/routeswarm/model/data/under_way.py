"""What has happened so far. A route begins with the visits of its vehicle's log, whose times are fixed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

# In Route.visits, beside stops.
RELOAD = -1  # back to the vehicle's depot for a further trip
ATTEMPT = -2  # a call at a stop that failed
FETCH = -3  # less a vehicle's index: to that broken-down vehicle, for goods

# A day from home starts there, and "load" is its first visit to the depot.
VisitKind = Literal["start", "load", "stop", "reload", "break", "end", "failed", "fetch"]
LISTED = ("stop", "reload", "failed", "fetch")  # the kinds that stand in Route.visits


class Event(NamedTuple):
    """A visit that has begun, or to which the vehicle is on its way."""

    kind: VisitKind
    stop: int | None = None  # the one served or tried, or at which goods are fetched
    source: int | None = None  # the vehicle that goods are fetched from
    loaded: tuple[int, ...] = ()  # the stops whose goods come aboard here
    arrival: float = 0.0
    start: float = 0.0
    departure: float = 0.0
    leg: float = 0.0
    drive: float = 0.0
    setup: float = 0.0

    @property
    def visit(self) -> int | None:
        """The number that stands for this in `Route.visits`, or None for a start, a break or an end."""
        if self.source is not None:
            return FETCH - self.source
        return {"stop": self.stop, "reload": RELOAD, "failed": ATTEMPT}.get(self.kind)


class Log(NamedTuple):
    events: tuple[Event, ...] = ()  # none until the vehicle starts
    bound: Event | None = None  # a place that it has set off for; what it does there is open
    held_until: float = 0.0  # it is running late, and goes on no sooner

    @property
    def visits(self) -> tuple[int, ...]:
        return tuple(visit for event in self.events if (visit := event.visit) is not None)


@dataclass(frozen=True)
class UnderWay:
    now: float
    logs: tuple[Log, ...]  # by vehicle
    failed: frozenset[int] = frozenset()  # stops that are not to be tried again
    bare_goods: bool = False  # a stop that gives no load gets goods all the same

    def log(self, vehicle: int) -> Log:
        return self.logs[vehicle] if vehicle < len(self.logs) else Log()

    def with_log(self, vehicle: int, log: Log) -> "UnderWay":
        return replace(self, logs=(*self.logs[:vehicle], log, *self.logs[vehicle + 1 :]))

    def free(self, vehicle: int) -> float:
        """Return the earliest time at which the vehicle can go on."""
        log = self.log(vehicle)
        busy = (event.departure for event in log.events[-1:])
        return max(self.now, log.held_until, log.bound.arrival if log.bound else 0.0, *busy)

    @cached_property
    def served(self) -> dict[int, Event]:
        """The stops that are done, or that their vehicle is at or on its way to."""
        events = (event for log in self.logs for event in log.events)
        return {event.stop: event for event in events if event.kind == "stop" and event.stop is not None}

    @cached_property
    def holder(self) -> dict[int, int]:
        """For each stop whose goods are aboard a vehicle, that vehicle."""
        events = [(event, vehicle) for vehicle, log in enumerate(self.logs) for event in log.events]
        events.sort(key=lambda each: (each[0].kind == "fetch", each[0].start))
        return {stop: by for event, by in events for stop in event.loaded if stop not in self.served}

    def ahead(self, vehicle: int, visits: tuple[int, ...]) -> tuple[int, ...]:
        """Return the visits of a route beyond its log, even if an edit has disturbed its beginning."""
        past = self.log(vehicle).visits
        if visits[: len(past)] == past:
            return visits[len(past) :]
        cut = max((at + 1 for at, visit in enumerate(visits) if visit >= 0 and visit in past), default=0)
        return tuple(
            visit
            for at, visit in enumerate(visits)
            if (visit not in past if visit >= 0 else at >= cut and visit != ATTEMPT)
        )

    def renumbered(
        self, stops: Mapping[int, int], vehicles: Mapping[int, int], fleet: int
    ) -> "UnderWay | None":
        """Return this with new indices, or None if a stop or vehicle with a part in the past is gone."""

        def event(old: Event) -> Event:
            return old._replace(
                stop=None if old.stop is None else stops[old.stop],
                source=None if old.source is None else vehicles[old.source],
                loaded=tuple(stops[stop] for stop in old.loaded if stop in stops),
            )

        logs = [Log()] * fleet
        try:
            for index, log in enumerate(self.logs):
                if log.events or index in vehicles:
                    bound = log.bound and event(log.bound)
                    logs[vehicles[index]] = Log(tuple(map(event, log.events)), bound, log.held_until)
        except KeyError:
            return None
        failed = frozenset(stops[stop] for stop in self.failed if stop in stops)
        return replace(self, logs=tuple(logs), failed=failed)


class Begun(NamedTuple):
    """What a week keeps of a day that is under way, so that the day can be taken up again."""

    under_way: UnderWay
    routes: tuple[tuple[int, tuple[int, ...]], ...]  # vehicles and visits, with failed calls and fetches
    broken_down: frozenset[int]
    locked_routes: frozenset[int]

    def renumbered(self, stops: Mapping[int, int], vehicles: Mapping[int, int], fleet: int) -> "Begun | None":
        """Return this with new indices, or None if a stop or vehicle with a part in the past is gone."""
        under_way, moved = self.under_way.renumbered(stops, vehicles, fleet), visit_numbers(stops, vehicles)
        routes = tuple(
            (vehicles[vehicle], tuple(moved[visit] for visit in visits if visit in moved))
            for vehicle, visits in self.routes
            if vehicle in vehicles
        )
        broken_down, locked = (
            frozenset(vehicles[vehicle] for vehicle in own if vehicle in vehicles)
            for own in (self.broken_down, self.locked_routes)
        )
        return Begun(under_way, routes, broken_down, locked) if under_way else None


def visit_numbers(stops: Mapping[int, int], vehicles: Mapping[int, int]) -> dict[int, int]:
    """Map old entries of Route.visits to new ones, given new indices of stops and vehicles."""
    fetches = {FETCH - old: FETCH - new for old, new in vehicles.items()}
    return {RELOAD: RELOAD, ATTEMPT: ATTEMPT, **fetches, **stops}
