"""A stop's values as cells: how each is shown, and what typing into it does."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

from routeswarm.formats.fields.field import Field as Declared
from routeswarm.formats.fields.table import STOP
from routeswarm.formats.tables.cells import entry
from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.cells.frequency import Frequency
from routeswarm.model.data.places import ANY_TIME, Position, Stop, as_half
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import Shown, Units, number

EXTRA = "extra"

_TWO_NUMBERS = re.compile(r"; ?|, | +(?=[-−+\d])(?<![°'′] )")


class Field(NamedTuple):
    name: str  # as in the table of fields; or lat, lon, x or y. Each of the planner's own columns is EXTRA.
    title: str
    show: Callable[[Stop], str]
    enter: Callable[[Stop, str], Stop]  # raises InputError, saying what is expected
    value: Callable[[Stop], float] | None = None  # to sort by; None for text
    example: str = ""


def fields_of(problem: Problem, *, every: bool = False) -> list[Field]:
    """Return the columns, id and name first. A rarer rule is there only if a stop has it, or for `every`."""
    kinds = range(len(problem.units.load))
    plain = {name: _plain(problem, field) for name, field in STOP.items() if field.stored and field.title}
    plain["pair"] = plain["pair"]._replace(show=_pair_text, enter=_paired)
    plain["zone"] = _zone(problem, plain["zone"]) if problem.outlines else plain["zone"]
    of_week = [plain.pop(name) for name in ("days", "visits", "min_gap")]
    address, notes = plain.pop("address"), plain.pop("notes")
    coordinates = [_coordinate(problem.coordinates == "geographic", which) for which in (0, 1)]
    usual = [
        plain.pop("id")._replace(enter=partial(_with_id, problem)),
        plain.pop("name"),
        *(_load(problem, "demand", kind) for kind in kinds),
        *(_of_week(problem, *of_week) if problem.period else ()),
        _windows(problem.units),
        plain.pop("service"),
        *([address] if problem.coordinates != "plane" or any(map(address.show, problem.stops)) else []),
        *(coordinates if problem.coordinates != "none" else []),
        *(_load(problem, "pickup", kind) for kind in kinds),
        *map(plain.pop, ("release", "priority", "skills")),
    ]
    rarer = [field for field in plain.values() if every or any(map(field.show, problem.stops))]
    own = [_extra(title, column) for column, title in enumerate(problem.extra_columns)]
    return [*usual, *rarer, notes, *own]


def windows_text(units: Units, stop: Stop) -> str:
    return ", ".join(units.window_text(*window) for window in stop.windows)


def _plain(problem: Problem, field: Declared) -> Field:
    """Return the column of a field that is shown and read as its type says."""
    units, name = problem.units, field.name
    shown = units.shown_distance if field.type == "distance" else Shown(field.unit)
    unit = "min" if field.type == "duration" and (units.minutes or units.clock) else shown.unit

    def show(stop: Stop) -> str:
        if (value := getattr(stop, name)) == field.default:
            return ""
        if field.type == "moment":
            return units.time_text(value)
        if field.type == "duration":
            return number(value)
        return number(shown.typed(value), 6) if field.is_numeric else field.text(value)

    def enter(stop: Stop, text: str) -> Stop:
        value: Any = entry.parse_field(field, text, of_day=units.of_day, size=shown.size)
        if field.type == "vehicle" and value:
            value = _vehicle_called(problem, value)
        return replace(stop, **{name: value or field.default if field.is_limit else value})

    order = (lambda stop: getattr(stop, name) or 0.0) if field.is_numeric or field.type == "rank" else None
    example = problem.vehicles[0].id if field.type == "vehicle" and problem.vehicles else field.hint
    title = f"{field.title} ({unit})" if unit else field.title
    return Field(name, title, show, enter, order, example or ", ".join(field.choices))


def _zone(problem: Problem, plain: Field) -> Field:
    """Return a column that shows the zone which counts. Entering that same zone leaves it to the outline."""
    zones = {stop.id: name for stop, name in zip(problem.stops, problem.zoning.names, strict=True)}
    return plain._replace(
        show=lambda stop: zones.get(stop.id, stop.zone),
        enter=lambda stop, text: stop if text == zones.get(stop.id) else plain.enter(stop, text),
    )


def _of_week(problem: Problem, days: Field, visits: Field, gap: Field) -> list[Field]:
    """Return the columns that only a week has. The first two each set more than one field."""

    def with_days(stop: Stop, text: str) -> Stop:
        if text == stop.days.text:
            return stop
        said = entry.parse_days(text, problem.period)
        stop = replace(stop, visits=1, visits_per=1) if said.is_daily else stop
        return replace(stop, days=said.days, patterns=said.patterns)

    def with_visits(stop: Stop, text: str) -> Stop:
        count, per = entry.parse_visits(text)
        is_same = (count, per) == (stop.visits, stop.visits_per)
        return stop if is_same else replace(stop, visits=count, visits_per=per, patterns=())

    def how_often(stop: Stop) -> str:
        return (
            "each of its days"
            if stop.visits_per == 1 and stop.days
            else Frequency(stop.visits, stop.visits_per).text
        )

    return [days._replace(enter=with_days), visits._replace(show=how_often, enter=with_visits), gap]


def _with_id(problem: Problem, stop: Stop, text: str) -> Stop:
    if not text:
        raise InputError("Every stop needs an id.")
    if any(other.id == text and other is not stop for other in problem.stops):
        raise InputError(f'Another stop has the id "{text}". Choose one of its own.')
    return replace(stop, id=text)


def _extra(title: str, column: int) -> Field:
    def enter(stop: Stop, text: str) -> Stop:
        padded = stop.extra + ("",) * (column - len(stop.extra))
        return replace(stop, extra=(*padded[:column], text, *padded[column + 1 :]))

    return Field(EXTRA, title, lambda stop: "".join(stop.extra[column : column + 1]), enter)


def _load(problem: Problem, name: Literal["demand", "pickup"], kind: int) -> Field:
    unit, size = problem.units.shown_load(kind)

    def amount(stop: Stop) -> float:
        return problem.amounts(getattr(stop, name))[kind]

    def enter(stop: Stop, text: str) -> Stop:
        amounts = list(problem.amounts(getattr(stop, name)))
        amounts[kind] = entry.parse_load(text, unit) * size
        return replace(stop, **{name: tuple(amounts)})  # type: ignore[arg-type]

    def show(stop: Stop) -> str:
        shown = amount(stop) if size == 1 else round(amount(stop) / size, 2)
        return number(shown, 6) if shown else ""

    suffix = f" ({unit})" if unit else f" {kind + 1}" if len(problem.units.load) > 1 else ""
    return Field(name, name.title() + suffix, show, enter, amount)


def _windows(units: Units) -> Field:
    def enter(stop: Stop, text: str) -> Stop:
        windows = entry.parse_windows(text, of_day=units.of_day)
        return replace(stop, windows=() if ANY_TIME in windows else windows)

    def opens(stop: Stop) -> float:
        return stop.windows[0].ready if stop.windows else math.inf

    example = "08:00-12:00" if units.of_day else "100-250"
    return Field("windows", "Window", lambda stop: windows_text(units, stop), enter, opens, example)


def _vehicle_called(problem: Problem, text: str) -> str:
    """Return the id of the vehicle that has this id or label, or else this driver."""
    names = [(v.id, name) for v in problem.vehicles for name in (v.id, v.label)]
    for id, name in (*names, *((v.id, v.driver) for v in problem.vehicles)):
        if key_of(name) == key_of(text):
            return id
    raise InputError(f'No vehicle or driver is called "{text}".')


def _pair_text(stop: Stop) -> str:
    return stop.pair and f"{stop.pair} {'pickup' if stop.collects else 'delivery'}"


def _paired(stop: Stop, text: str) -> Stop:
    name, _, half = text.rpartition(" ")
    if text and not (name.strip() and half.lower() in ("pickup", "delivery")):
        raise InputError("Give the pair's name and which half this is, such as J1 pickup or J1 delivery.")
    return as_half(stop, name.strip(), half.lower() == "pickup")


def _coordinate(geographic: bool, which: int) -> Field:
    """Return the column of one coordinate, latitude being the first. Its cells also take both at once."""
    axes: tuple[Literal["x", "y", "lat", "lon"], ...] = ("lat", "lon") if geographic else ("x", "y")
    order = -1 if geographic else 1

    def value(stop: Stop) -> float:
        return stop.position[::order][which] if stop.position else math.inf

    def enter(stop: Stop, text: str) -> Stop:
        if len(both := _TWO_NUMBERS.split(text)) == 2:
            pair = [entry.parse_coordinate(part, axis) for part, axis in zip(both, axes, strict=True)]
        elif stop.position and text:
            pair = list(stop.position[::order])
            pair[which] = entry.parse_coordinate(text, axes[which])
        else:
            example = "48.8566, 2.3522" if geographic else "35, 70"
            raise InputError(f"A stop needs both its coordinates. Type them as {example}.")
        is_same = stop.position and math.dist(pair[::order], stop.position) < 1e-6
        # Pasting an estimate's own coordinates back corrects nothing.
        return stop if is_same and stop.likely_error else stop.at(Position(*pair[::order]))

    def show(stop: Stop) -> str:
        return number(value(stop), 6).replace(",", "") if stop.position else ""

    title = ("Latitude", "Longitude")[which] if geographic else "XY"[which]
    return Field(axes[which], title, show, enter, value)
