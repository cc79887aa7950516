"""Vehicles and depots as the texts of a form, and back."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from routeswarm.formats.fields.field import Field
from routeswarm.formats.fields.table import VEHICLE
from routeswarm.formats.tables.cells import entry
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.model.data.fleet import Break, Vehicle, VehicleClass
from routeswarm.model.data.places import Depot, Position, Window
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import Shown, Units, clock_text, shown_length, shown_weight
from routeswarm.planner.editing.texts import YES, Entries, Texts, above_zero, plain
from routeswarm.planner.fleet import usual

SAME_DEPOT, OPEN_ROUTE, AT_DEPOT = "same", "open", "depot"
PLAIN = [field for field in VEHICLE.values() if field.is_plain and field.section]
_AS_IT_IS = Shown("")
_BREAK = ("break_earliest", "break_latest", "break_duration")
_NEXT_DAY = "For the next day, add +1, as in 02:00 +1."


class Clock:
    """Times and durations in the way that one problem writes them."""

    def __init__(self, problem: Problem) -> None:
        units = problem.units
        self.minutes = units.minutes or units.clock
        timed = (
            any(stop.windows for stop in problem.stops)
            or any(depot.hours != Window() for depot in problem.depots)
            or any(v.shift_start or v.shift_end < math.inf or v.rest for v in problem.vehicles)
        )
        self.of_day = units.of_day or (units.minutes and not timed)
        self.used = False  # a time of day was typed

    def time_text(self, time: float) -> str:
        return clock_text(time) if self.of_day and math.isfinite(time) else plain(time)

    def duration_text(self, duration: float) -> str:
        if not (self.minutes and math.isfinite(duration)):
            return plain(duration)
        hours, minutes = divmod(duration, 60)
        return " ".join(
            [f"{hours:.0f} h"] * (hours > 0) + [f"{plain(round(minutes, 2))} min"] * (minutes > 0)
        )

    def time(self, text: str, empty: float) -> float:
        time = entry.parse_time(text, empty=empty, of_day=self.of_day)
        self.used |= (
            self.minutes and bool(text) and (self.of_day or not is_number(text)) and math.isfinite(time)
        )
        return time

    def span(self, entries: Entries, opens: str, closes: str, old: Window) -> Window:
        span = Window(
            entries.read(opens, partial(self.time, empty=0.0), old.ready),
            entries.read(closes, partial(self.time, empty=math.inf), old.due),
        )
        if span.due < span.ready:
            entries.refuse(f"The end lies before the start. {_NEXT_DAY * self.of_day}".strip(), closes, opens)
        return span


def _capacity(shown: Shown, text: str) -> float:
    return above_zero(entry.parse_number(text, empty=math.inf)) * shown.size


def shown_units(units: Units, kinds: list[str]) -> dict[str, Shown]:
    """Return the unit of each entry that the region may convert, by the entry's key."""
    distance = units.shown_distance
    loads = {key: units.shown_load(kind) for kind, key in enumerate(kinds)}
    by_type = {"distance": distance, "length": shown_length(), "weight": shown_weight()}
    measures = {field.name: by_type[field.type] for field in PLAIN if field.type in by_type}
    return loads | measures | {"cost_per_km": Shown(distance.unit, 1 / distance.size)}


def _text(field: Field, value: Any, clock: Clock, shown: Mapping[str, Shown]) -> str:
    """Return what the entry of a plain field shows."""
    if field.type == "switch":
        return YES if value else ""
    if value == field.default:
        return ""
    if field.type in ("duration", "moment"):
        return clock.duration_text(value) if field.type == "duration" else clock.time_text(value)
    return plain(shown.get(field.name, _AS_IT_IS).typed(value)) if field.is_numeric else field.text(value)


def _value(field: Field, clock: Clock, shown: Mapping[str, Shown], text: str) -> Any:
    """Read the entry of a plain field."""
    if field.type == "switch":
        return bool(text)
    if field.type == "moment":
        return clock.time(text, field.default)
    value = entry.parse_field(field, text, size=shown.get(field.name, _AS_IT_IS).size)
    if field.is_limit and value != field.default:
        above_zero(value)
        if clock.minutes and is_number(text) and value <= field.most_hours:
            raise InputError(f"Say which: {text} h or {text} min.")
    return value


def class_texts(kind: VehicleClass, clock: Clock, shown: Mapping[str, Shown]) -> Texts:
    """Return the entries of the profile and the sizes."""
    return {name: _text(VEHICLE[name], value, clock, shown) for name, value in kind._asdict().items()}


def vehicle_texts(
    vehicle: Vehicle, clock: Clock, depots: list[str], kinds: list[str], shown: Mapping[str, Shown]
) -> Texts:
    """`depots` and `kinds` hold the key of each depot and each kind of load."""
    end, rest = vehicle.end_depot, vehicle.rest
    start = vehicle.depot if vehicle.home is None else vehicle.home
    texts = {
        "depot": depots[vehicle.depot],
        "home": AT_DEPOT if vehicle.home is None else depots[vehicle.home],
        "end_depot": OPEN_ROUTE if end is None else SAME_DEPOT if end == start else depots[end],
        "shift_start": clock.time_text(vehicle.shift_start) if vehicle.shift_start else "",
        "shift_end": clock.time_text(vehicle.shift_end),
        usual.KEY: usual.usual_name(vehicle.vehicle_class),
    }
    texts |= {field.name: _text(field, getattr(vehicle, field.name), clock, shown) for field in PLAIN}
    texts |= {
        kind: plain(shown[kind].typed(amount)) for kind, amount in zip(kinds, vehicle.capacity, strict=False)
    }
    if rest:
        times = (
            clock.time_text(rest.earliest),
            clock.time_text(rest.latest),
            clock.duration_text(rest.duration),
        )
        texts |= zip(_BREAK, times, strict=True)
    return texts


def read_vehicle(
    entries: Entries,
    old: Vehicle,
    clock: Clock,
    depots: list[str],
    capacities: Mapping[str, float],
    shown: Mapping[str, Shown],
) -> Vehicle:
    """`capacities` holds the old limit under the key of each kind of load there is now."""
    texts, shift = entries.texts, Window(old.shift_start, old.shift_end)
    shift = clock.span(entries, "shift_start", "shift_end", shift)
    depot = depots.index(texts["depot"])
    start = depot if texts["home"] == AT_DEPOT else depots.index(texts["home"])
    ends = {OPEN_ROUTE: None, SAME_DEPOT: start} | {key: index for index, key in enumerate(depots)}
    capacity = tuple(
        entries.read(kind, partial(_capacity, shown.get(kind, _AS_IT_IS)), amount)
        for kind, amount in capacities.items()
    )
    padded = old.capacity + (math.inf,) * (len(capacity) - len(old.capacity))
    values = {
        field.name: entries.read(field.name, partial(_value, field, clock, shown), getattr(old, field.name))
        for field in PLAIN
    }
    vehicle = replace(
        old,
        capacity=old.capacity if capacity == padded else capacity,
        depot=depot,
        home=None if start == depot else start,
        end_depot=ends[texts["end_depot"]],
        shift_start=shift.ready,
        shift_end=shift.due,
        **values,
    )
    return vehicle.with_breaks(filter(None, [_read_break(entries, old.rest, clock), *old.later_rests]))


def _read_break(entries: Entries, old: Break | None, clock: Clock) -> Break | None:
    if not any(map(entries.changed, _BREAK)):
        return old
    empty = [key for key in _BREAK if not entries.texts.get(key, "").strip()]
    if len(empty) == len(_BREAK):
        return None
    old = old or Break(0.0, math.inf, 0.0)
    span = clock.span(entries, "break_earliest", "break_latest", Window(old.earliest, old.latest))
    duration = entries.read("break_duration", lambda t: above_zero(entry.parse_duration(t)), old.duration)
    for key in empty:
        entries.complaints[key] = "A break needs its length, its earliest start and its latest start."
    return Break(*span, duration)


def depot_texts(depot: Depot, clock: Clock) -> Texts:
    x, y = depot.position or (None, None)
    return {
        "id": depot.id,
        "name": depot.name,
        "address": depot.address,
        "x": plain(x),
        "y": plain(y),
        "likely_error": str(depot.likely_error),  # only the map sets it
        "ready": clock.time_text(depot.hours.ready) if depot.hours.ready else "",
        "due": clock.time_text(depot.hours.due),
        "service": clock.duration_text(depot.service) if depot.service else "",
        "is_home": YES * depot.is_home,
    }


def read_depot(entries: Entries, old: Depot, clock: Clock, geographic: bool, is_new: bool) -> Depot:
    axes: dict[str, Literal["x", "y", "lat", "lon"]] = {"x": "lon", "y": "lat"}
    position = old.position
    if is_new or any(map(entries.changed, axes)):
        axes = axes if geographic else {"x": "x", "y": "y"}
        x, y = (
            entries.read(key, partial(entry.parse_coordinate, axis=axis), value)
            for (key, axis), value in zip(axes.items(), position or (0.0, 0.0), strict=True)
        )
        position = Position(x, y)
        entries.complaints |= {
            key: "A depot needs a position." for key in axes if not entries.texts[key].strip()
        }
    return replace(
        old,
        id=entries.read("id", str, old.id),
        name=entries.read("name", str, old.name),
        address=entries.read("address", str, old.address),
        position=position,
        likely_error=entries.read("likely_error", float, old.likely_error),
        hours=clock.span(entries, "ready", "due", old.hours),
        service=entries.read("service", partial(entry.parse_duration, empty=0.0), old.service),
        is_home=bool(entries.texts["is_home"]),
    )
