"""The project file, field by field; docs/project-files.md gives the meanings.

Stops, depots and vehicles are in `records`. The rest is kept apart from the model, so that the model can
change while old files still open. A field at its default may be left out of the file, so the defaults here
are part of the format. A field with the same name and type as in the model is copied without further code.
"""

import datetime
from typing import Annotated, Any, Literal

from msgspec import Meta, field

from routeswarm.formats.limits import MAX_MATRIX_PLACES
from routeswarm.formats.project.records import (
    DEPOTS,
    STOPS,
    VEHICLES,
    Index,
    Number,
    Positive,
    Record,
    StoredDay,
)
from routeswarm.formats.project.records import Amount as Amount

FORMAT = "routeswarm-project"
VERSION = 3  # the newest; see `versions` for the one that a project is written in

Depot: Any = DEPOTS.type
Stop: Any = STOPS.type
Vehicle: Any = VEHICLES.type


class Units(Record, frozen=True, kw_only=True):
    load: Annotated[tuple[str, ...], Meta(min_length=1)]
    distance: str = ""
    minutes: bool = False
    clock: bool = False
    date: datetime.date | None = None
    weekday: Annotated[int, Meta(ge=0, le=6)] | None = None


class CsvStyle(Record, frozen=True, kw_only=True):
    separator: Annotated[str, Meta(min_length=1, max_length=1)]
    decimal: Literal[".", ","]


class Plane(Record, frozen=True, kw_only=True, tag_field="kind", tag="plane"):
    rounding: Literal["exact", "dimacs", "integer"]


class GreatCircle(Record, frozen=True, kw_only=True, tag_field="kind", tag="great_circle"):
    speed: Positive
    detour: Positive
    unplaced: bool = False  # routes are planned though a stop has no position, which version 1 forbids


class Matrix(Record, frozen=True, kw_only=True, tag_field="kind", tag="matrix"):
    description: str
    size: Annotated[int, Meta(ge=0, le=MAX_MATRIX_PLACES)]
    distance: bytes
    time: bytes | None = None  # None: the same as the distances
    profiles: tuple[tuple[str, bytes, bytes | None], ...] = ()  # those with their own distances and times


class Roads(Record, frozen=True, kw_only=True, tag_field="kind", tag="roads"):
    roads: dict[str, Any]


Travel = Plane | GreatCircle | Matrix | Roads


class Fetch(Record, frozen=True, kw_only=True):
    fetch: Index


Visit = Index | Literal["reload", "failed"] | Fetch
Told = tuple[tuple[Visit, Number], ...]


class Event(Record, frozen=True, kw_only=True):
    kind: Literal["start", "load", "stop", "reload", "break", "end", "failed", "fetch"]
    stop: Index | None = None
    source: Index | None = None
    loaded: tuple[Index, ...] = ()
    arrival: Number
    start: Number
    departure: Number
    leg: Amount = 0.0
    drive: Amount = 0.0
    setup: Amount = 0.0


class Log(Record, frozen=True, kw_only=True):
    events: tuple[Event, ...] = ()
    bound: Event | None = None
    held_until: Number = 0.0
    told: Told = ()


class UnderWay(Record, frozen=True, kw_only=True):
    now: Amount
    logs: tuple[Log, ...]
    failed: tuple[Index, ...] = ()
    bare_goods: bool = False


class Given(Record, frozen=True, kw_only=True):
    vehicle: Index
    visits: Told
    numbered: tuple[Index | None, ...]  # None: a stop that was removed
    sent: tuple[Told, ...] = ()


class OmittedOrder(Record, frozen=True, kw_only=True):
    id: str
    label: str
    row: Index | None = None
    reason: str
    values: dict[str, str] = field(default_factory=dict)


EarlierVisit = tuple[str, tuple[Number, Number] | None, str, str, Amount]  # the fields of the model's


Ring = Annotated[tuple[tuple[Number, Number], ...], Meta(min_length=3)]
Outline = tuple[str, Annotated[tuple[Ring, ...], Meta(min_length=1)]]  # a zone's name, its border and holes


class Lookup(Record, frozen=True, kw_only=True):
    file: str | None = None
    doubts: dict[str, str] = field(default_factory=dict)


class Route(Record, frozen=True, kw_only=True):
    vehicle: Index
    visits: tuple[Visit, ...]


class Begun(Record, frozen=True, kw_only=True):
    day: Index  # its number
    so_far: UnderWay
    routes: tuple[Route, ...]
    broken_down: tuple[Index, ...] = ()
    locked_routes: tuple[Index, ...] = ()


class Problem(Record, frozen=True, kw_only=True):
    name: str
    coordinates: Literal["plane", "geographic", "none"]
    units: Units
    csv_style: CsvStyle
    due_is_finish: bool = False
    leave_at_shift_start: bool = False
    priorities_add_up: bool = False
    shortest_days: bool = False
    margin: Amount = 0.0
    under_way: UnderWay | None = field(default=None, name="day")
    earlier: tuple[EarlierVisit, ...] = ()
    outlines: tuple[Outline, ...] = ()
    given: tuple[Given, ...] = ()
    period: tuple[StoredDay, ...] = ()
    begun: tuple[Begun, ...] = ()
    extra_columns: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    omitted: tuple[OmittedOrder, ...] | None = None  # None: those that the warnings tell of
    lookup: Lookup | None = None
    depots: tuple[Depot, ...]
    vehicles: tuple[Vehicle, ...]
    stops: tuple[Stop, ...]
    travel: Travel


class Plan(Record, frozen=True, kw_only=True):
    routes: tuple[Route, ...]
    locked_stops: tuple[Index, ...] = ()
    locked_routes: tuple[Index, ...] = ()


class File(Record, frozen=True, kw_only=True):
    format: str
    version: int
    settings: dict[str, Any]
    open_day: Index | None = None  # its number
    plan: Plan
    problem: Problem
