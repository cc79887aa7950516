"""The columns of the routes table, which CSV, XLSX and GeoJSON share."""

import datetime
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, Literal, NamedTuple

from routeswarm.formats.exports.lines import Line
from routeswarm.formats.exports.report import Report
from routeswarm.formats.fields.field import Field
from routeswarm.formats.fields.table import STOP, VEHICLE
from routeswarm.model.data.days import WEEKDAYS
from routeswarm.model.data.estimates import GRADE_COLUMNS
from routeswarm.model.data.places import Place, Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.units import MINUTES_PER_DAY

Value = str | float | None
# "given" is a cell of the planner's own, text that may hold a number. "clock" and "dated" are minutes.
Kind = Literal["text", "given", "number", "clock", "dated"]

_LAST_DATED_MINUTE = 3650 * MINUTES_PER_DAY  # later than this is someone's way to write "never"


class Column(NamedTuple):
    name: str
    kind: Kind
    read: Callable[[Line], Value]
    decimals: int = 3

    def value(self, line: Line) -> Value:
        """Return the line's cell. It is None if empty, as for a limitless or unreachable figure."""
        value = self.read(line)
        if value is None or isinstance(value, str):
            return value or None
        # A clock time is rounded once, as it is written, so that every export has the same minute.
        return tidy(value, 9 if self.kind in ("clock", "dated") else self.decimals)


def tidy(value: float, decimals: int = 3) -> float | None:
    if not math.isfinite(value):
        return None
    rounded = round(float(value), decimals)
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def route_columns(report: Report) -> list[Column]:
    """Return the table's columns. That of a field is there only if the problem uses the field."""
    problem, time = report.problem, time_kind(report)
    columns = [
        Column("vehicle", "text", lambda line: line.vehicle.id if line.vehicle else None),
        *day_columns(report),
        Column("sequence", "number", lambda line: line.sequence),
        Column("type", "text", lambda line: line.kind),
        *_place_columns(problem),
        *grade_columns(problem),
        *_visit_columns(problem, time),
        *_order_columns(problem, time),
        *_stop_columns(problem, time),
        *_leeway_and_notes(problem),
        *vehicle_columns(report),
        Column("reason", "text", lambda line: line.reason),
        Column("broken_rules", "text", lambda line: "; ".join(line.broken)),
    ]
    return [*columns, *own_columns(problem, {"travel", *(column.name.casefold() for column in columns)})]


def day_columns(report: Report) -> Iterator[Column]:
    """Yield a week's column of the day's number, and that of its date or else its weekday if known."""
    if not report.problem.period:
        return
    yield Column("day", "number", lambda line: line.day and line.day.number)
    if (first := report.dated(report.problem.period[0])).date:
        yield Column("date", "text", lambda line: line.day and str(line.day.date))
    elif first.weekday is not None:
        yield Column("weekday", "text", lambda line: line.day and WEEKDAYS[line.day.weekday or 0])


def vehicle_columns(report: Report) -> list[Column]:
    """Return the columns of the vehicles' fields. One that stops have too is named like vehicle_days."""
    vehicles = [route.vehicle for route in report.routes]
    return [
        column._replace(name=f"vehicle_{column.name}") if column.name in STOP else column
        for column in _field_columns(VEHICLE, vehicles, lambda line: line.vehicle, time_kind(report))
    ]


def own_columns(problem: Problem, taken: set[str]) -> Iterator[Column]:
    """Yield the planner's own columns, renamed where a name is among the `taken`, which are in lower case."""
    for index, name in enumerate(problem.extra_columns):
        while name.strip().casefold() in taken:
            name += " (input)"
        taken.add(name.strip().casefold())
        yield Column(name, "given", _item(lambda line: line.place.extra if line.place else None, index))


def time_kind(report: Report, of_day: bool = False) -> Kind:
    """Return how times are written. Dates are spelled out only when the plan runs past its first midnight."""
    units = report.problem.units
    if not (units.clock or of_day):
        return "number"
    ends = [route.timed.end for route in report.routes if math.isfinite(route.timed.end)]
    return (
        "dated"
        if units.date and not report.problem.period and max(ends, default=0) >= MINUTES_PER_DAY - 0.5
        else "clock"
    )


def moment(problem: Problem, minutes: float) -> datetime.datetime | None:
    if problem.units.date is None or abs(minutes) > _LAST_DATED_MINUTE:
        return None
    midnight = datetime.datetime.combine(problem.units.date, datetime.time())
    try:
        return midnight + datetime.timedelta(minutes=round(minutes))
    except OverflowError:
        return None


def time_text(problem: Problem, kind: Kind, minutes: float) -> str:
    """Write a time. Hours count on past midnight (25:15), which spreadsheets read and sort correctly."""
    if kind == "dated" and (dated := moment(problem, minutes)):
        return dated.isoformat(" ", "minutes")
    hours, minute = divmod(max(0, round(minutes)), 60)
    return f"{hours:02}:{minute:02}"


def given_number(text: str, decimal: str) -> float | None:
    """Return the number in one of the planner's cells. Codes such as 007 and long ids are not numbers."""
    if not re.fullmatch(rf"-?(0|[1-9][0-9]{{0,10}})({re.escape(decimal)}[0-9]{{1,15}})?", text):
        return None
    return float(text.replace(",", "."))


def load_names(problem: Problem, stem: str) -> list[str]:
    kinds = problem.units.load
    if len(kinds) == 1:
        return [stem]
    return [
        f"{stem}_{kind if kind and kinds.count(kind) == 1 else index + 1}" for index, kind in enumerate(kinds)
    ]


def _place_columns(problem: Problem) -> Iterator[Column]:
    yield Column("id", "text", lambda line: line.place.id if line.place else None)
    yield Column("name", "text", lambda line: line.place.name if line.place else None)
    if any(place.address for place in problem.places):
        yield Column("address", "text", lambda line: line.place.address if line.place else None)
    axes = {"plane": (("x", 0), ("y", 1)), "geographic": (("lat", 1), ("lon", 0)), "none": ()}
    for name, axis in axes[problem.coordinates]:
        yield Column(name, "number", _item(lambda line: line.place.position if line.place else None, axis), 9)


def grading(place: Place | None) -> tuple[Value, Value]:
    """Return the place's cells under GRADE_COLUMNS. An address that gave no position is doubtful."""
    if place is None or place.position is None:
        return "doubtful" if place and place.address else None, None
    return place.grade, tidy(place.likely_error, 0) or None


def grade_columns(problem: Problem) -> Iterator[Column]:
    """Yield the columns of grade and likely error, on a day that looked addresses up or has estimates."""
    if problem.lookup.done or any(place.likely_error for place in problem.places):
        yield Column(GRADE_COLUMNS[0], "text", lambda line: grading(line.place)[0])
        yield Column(GRADE_COLUMNS[1], "number", lambda line: grading(line.place)[1])


def _visit_columns(problem: Problem, time: Kind) -> Iterator[Column]:
    yield Column("arrival", time, lambda line: line.visit and line.visit.arrival)
    yield Column("wait", "number", lambda line: line.visit and line.visit.wait, 3 if time == "number" else 1)
    yield Column("start", time, lambda line: line.visit and line.visit.start)
    yield Column("departure", time, lambda line: line.visit and line.visit.departure)
    for kind, name in enumerate(load_names(problem, "load")):
        yield Column(name, "number", _item(lambda line: line.visit and line.visit.load, kind), 6)
    yield Column("distance", "number", lambda line: line.visit and line.visit.distance)
    yield Column("leg", "number", lambda line: line.visit and line.visit.leg)


def _order_columns(problem: Problem, time: Kind) -> Iterator[Column]:
    stops = _on_all_days(problem)
    for field in ("demand", "pickup"):
        if any(any(getattr(stop, field)) for stop in stops):
            for kind, name in enumerate(load_names(problem, field)):
                yield Column(name, "number", _item(_amounts(problem, field), kind), 6)
    windows = max((len(stop.windows) for stop in stops), default=0)
    names = (f"{end}{at + 1 if at else ''}" for at in range(windows) for end in ("ready", "due"))
    for end, name in enumerate(names):
        yield Column(name, time, _item(lambda line: list(chain(*line.windows)), end))


def _stop_columns(problem: Problem, time: Kind) -> Iterator[Column]:
    """Yield the columns of the stops' fields. The zone is the one that counts, which may be an outline's."""
    named = zip(problem.stops, problem.zoning.names, strict=True)
    zones = {(stop.position, stop.zone): name for stop, name in named if name != stop.zone}

    def zoned(stop: Stop) -> Stop:
        return replace(stop, zone=zones[key]) if (key := (stop.position, stop.zone)) in zones else stop

    stops = [zoned(stop) for stop in _on_all_days(problem)]
    return _field_columns(STOP, stops, lambda line: (stop := _ordered(line)) and zoned(stop), time)


def _on_all_days(problem: Problem) -> list[Stop]:
    """Return the stops in every form that they take, as hours and loads may differ by day."""
    days = problem.period if problem.varies_by_day else ()
    return [stop for day in (None, *days) for stop in problem.on(day).stops]


def _field_columns(
    fields: Mapping[str, Field], records: Sequence[object], of_line: Callable[[Line], object], time: Kind
) -> Iterator[Column]:
    """Yield a column for each exported field to which one of the stops or vehicles gives a value."""

    def read(field: Field) -> Callable[[Line], Value]:
        return lambda line: _cell(field, getattr(record, field.name)) if (record := of_line(line)) else None

    kinds: dict[str, Kind] = {"moment": time, "rank": "given"}
    for name, field in fields.items():
        if field.exported and any(getattr(record, name) != field.default for record in records):
            yield Column(name, kinds.get(field.type, "number" if field.is_numeric else "text"), read(field))


def _cell(field: Field, value: Any) -> Value:
    if field.type == "moment" and value == field.default:
        return None
    return value if field.is_numeric else field.text(value, ";")


def _leeway_and_notes(problem: Problem) -> Iterator[Column]:
    if any(stop.max_late for stop in problem.stops):
        yield Column("late", "number", lambda line: (line.visit and line.visit.late) or None)
    if any(vehicle.max_overtime for vehicle in problem.vehicles):
        yield Column("overtime", "number", lambda line: line.overtime or None)
    if any(place.notes for place in problem.places):
        yield Column("notes", "text", lambda line: line.place.notes if line.place else None)


def _ordered(line: Line) -> Stop | None:
    """Return the line's stop, unless it stands for an omitted order, whose values are not known."""
    return None if line.omitted else line.stop


def _item(of_line: Callable[[Line], Sequence[Value] | None], index: int) -> Callable[[Line], Value]:
    """Return a reader of one of a line's several values, such as its loads. A missing one is None."""
    return lambda line: values[index] if (values := of_line(line)) and index < len(values) else None


def _amounts(problem: Problem, field: str) -> Callable[[Line], Sequence[float] | None]:
    return lambda line: problem.amounts(getattr(line.stop, field)) if _ordered(line) else None
