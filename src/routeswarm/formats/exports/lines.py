"""The lines and routes that a report is made of, and the names that they go by."""

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple

from routeswarm.model import language
from routeswarm.model.data.days import Day
from routeswarm.model.data.fleet import Vehicle, vehicle_label
from routeswarm.model.data.legs import RoadNote
from routeswarm.model.data.places import Depot, Place, Stop, Window
from routeswarm.model.evaluation.schedule import (
    RouteSchedule,
    Visit,
)
from routeswarm.model.language import tr

LineKind = Literal["depot", "stop", "reload", "break", "unserved", "failed", "fetch"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """A visit, a break, or a stop that is left out."""

    kind: LineKind
    place: Place | None  # None for a break
    vehicle: Vehicle | None = None
    day: Day | None = None  # if anything is known of it
    sequence: int | None = None  # counts every line of a route, from 0 at the depot
    number: str = ""  # that people know the stop by; only a stop and a failed call have one
    visit: Visit | None = None
    reason: str = ""  # why it is unserved
    omitted: bool = False  # an order that is no stop, of which only the id and name are known
    source: Vehicle | None = None  # the broken-down vehicle that goods are fetched from
    loaded: tuple[str, ...] = ()  # the stops whose goods are taken on here, in a day under way
    broken: tuple[str, ...] = ()  # a rule of the whole route stands on the route's first line
    over: bool = False  # in a day under way, the vehicle has been and gone
    overtime: float = 0.0  # of the route, on its last line
    outdated: tuple[int, ...] = ()  # extra columns that hold the present plan, which would mislead a driver
    road_notes: tuple[RoadNote, ...] = ()  # of the leg that leads here

    @property
    def stop(self) -> Stop | None:
        """The stop that this line serves or leaves out. A failed call and a fetch of goods have none."""
        return self.place if isinstance(self.place, Stop) and self.kind in ("stop", "unserved") else None

    @property
    def is_estimated(self) -> bool:
        """Whether the line is a visit to a stop whose position is estimated."""
        return bool(self.number and self.place and self.place.likely_error)

    @property
    def short_name(self) -> str:
        """The line's number, as "No. 3", or the name of a place that has none."""
        if self.number:
            return tr("No. {number}", number=self.number)
        return self.place.label if self.place else ""

    @property
    def loads(self) -> bool:
        """Whether goods are loaded here, so that a trip begins."""
        kind = self.visit and self.visit.kind
        return kind in ("load", "reload", "fetch") or (
            kind == "start" and not (self.vehicle and self.vehicle.home is not None)
        )

    @property
    def windows(self) -> tuple[Window, ...]:
        if self.stop:
            return self.stop.windows
        if isinstance(self.place, Depot):
            return (self.place.hours,) if self.place.hours != Window() else ()
        if self.place or not (self.vehicle and self.vehicle.rest and self.visit):
            return ()
        start, spans = self.visit.start, (Window(rest.earliest, rest.latest) for rest in self.vehicle.breaks)
        return (min(spans, key=lambda span: max(span.ready - start, start - span.due, 0)),)  # of this break


class Trip(NamedTuple):
    start: Line  # where it is loaded
    stops: list[Line]

    @property
    def loading_order(self) -> list[Line]:
        """The stops whose goods are yet to be loaded here. What is needed first goes in last."""
        if self.start.visit and (event := self.start.visit.event):
            wanted = () if self.start.over else event.loaded
            return [line for line in reversed(self.stops) if line.visit and line.visit.stop in wanted]
        return [
            line
            for line in reversed(self.stops)
            if line.stop and any(line.stop.demand) and (line.stop.collects or not line.stop.pair)
        ]


def vehicle_title(vehicle: Vehicle) -> str:
    """Return the driver's name, if it is known, and then the vehicle's."""
    if vehicle.driver == vehicle.id:
        return vehicle.label.replace(vehicle_label(vehicle.id), vehicle.driver)
    return f"{vehicle.driver} · {vehicle.label}" if vehicle.driver else vehicle.label


def date_text(date: datetime.date) -> str:
    return language.current().date(date)


def day_text(day: Day) -> str:
    """Return the day's date in words, or else its weekday or number."""
    if day.date:
        return date_text(day.date)
    return day.label if day.weekday is None or day.number > 7 else language.current().weekday(day.weekday)


@dataclass(frozen=True, slots=True)
class RouteReport:
    timed: RouteSchedule
    vehicle: Vehicle
    lines: tuple[Line, ...]
    news: tuple[str, ...] = ()  # what has changed since its driver was given it
    day: Day | None = None  # if anything is known of it
    colour: int = 0  # the index of its vehicle, or in a week that of its day

    @property
    def index(self) -> int:
        return self.timed.route.vehicle

    @property
    def date(self) -> datetime.date | None:
        return self.day.date if self.day else None

    @property
    def when(self) -> str:
        return day_text(self.day) if self.day else ""

    @property
    def stop_count(self) -> int:
        return len(self.timed.route.stops)

    @property
    def broken(self) -> list[str]:
        return [message for line in self.lines for message in line.broken]

    @property
    def title(self) -> str:
        return vehicle_title(self.vehicle)

    @property
    def trips(self) -> list[Trip]:
        starts = [at for at, line in enumerate(self.lines) if line.loads]
        ends = [*starts[1:], None]
        if any(visit.event for visit in self.timed.visits):  # goods may stay aboard through a later loading
            ends = [None] * len(starts)
        return [
            Trip(self.lines[first], [line for line in self.lines[first:end] if line.stop])
            for first, end in zip(starts, ends, strict=False)
        ]
