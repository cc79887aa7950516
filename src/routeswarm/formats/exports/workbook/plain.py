"""The sheets that people read: all stops, and the customers' list for a mail merge.

No column may be titled "id": `check` takes a sheet that has one for a part of the plan.
"""

import math
from collections.abc import Callable, Iterator

from routeswarm.formats.exports import wording
from routeswarm.formats.exports.lines import Line, day_text
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.route_columns import Column, Value, grade_columns, own_columns, time_kind
from routeswarm.model.data.places import Window
from routeswarm.model.data.problem import Problem
from routeswarm.model.units import clock_text

_EARLY_SHARE = 0.25  # of the range lies before the planned time: vehicles are late more often than early


def stop_columns(report: Report) -> list[Column]:
    problem, units, lines = report.problem, report.problem.units, report.stop_lines
    time = time_kind(report, units.of_day)
    distance = units.shown_distance
    drive = _with_unit("Drive", distance.unit)
    columns = [
        *([Column("Day", "text", lambda line: line.day and line.day.label)] if problem.period else []),
        *_vehicle_columns(),
        Column("No.", "given", lambda line: line.number),
        *_customer_columns(),
        *(column._replace(name="Grade") for column in grade_columns(problem) if column.kind == "text"),
        Column("Arrive", time, lambda line: line.visit and line.visit.arrival, 1),
        Column("Wait (min)" if units.minutes else "Wait", "number", _wait, 0 if units.minutes else 1),
        Column("Leave", time, lambda line: line.visit and line.visit.departure, 1),
        Column("Window", "text", lambda line: ", ".join(wording.windows(problem, line))),
        *_goods_columns(problem),
        Column("Pair", "text", lambda line: wording.pair(problem, line)),
        Column(drive, "number", lambda line: line.visit and distance.of(line.visit.leg), 1),
        Column("Notes", "text", lambda line: line.place.notes if line.place else None),
        Column("Needs attention", "text", _attention(problem)),
    ]
    return _used(problem, columns, lines)


def customer_columns(report: Report, served: list[Line]) -> list[Column]:
    """Return the customers' columns. Times are text, as a mail merge shows Excel's times as fractions."""
    problem, width = report.problem, report.options.arrival_range

    def ends(line: Line) -> list[str]:
        return [clock_text(end) for end in arrival_range(problem, line, width)]

    columns = [
        *_customer_columns(),
        Column("Date", "text", lambda line: day_text(line.day) if line.day else None),
        Column("Arrival from", "text", lambda line: ends(line)[0]),
        Column("Arrival until", "text", lambda line: ends(line)[1]),
        Column("Arrival range", "text", lambda line: "–".join(dict.fromkeys(ends(line)))),
        *_vehicle_columns(),
        Column("Needs attention", "text", _attention(problem)),
    ]
    return _used(problem, columns, served)


def arrival_range(problem: Problem, line: Line, width: float) -> Window:
    """Return a range of round times about the start of service, inside the customer's window."""
    assert line.visit is not None
    assert line.stop is not None
    start, step = line.visit.start, 15 if width >= 30 else 5 if width >= 10 else 1
    kept = (w for w in problem.start_windows(line.stop) if w.ready - 1e-6 <= start <= w.due + 1e-6)
    ready, due = next(kept, Window(start - line.visit.late) if line.visit.late else Window())
    first = max(ready, min(math.floor((start - _EARLY_SHARE * width) / step) * step, due - width))
    return Window(first, min(first + width, due))


def _used(problem: Problem, columns: list[Column], lines: list[Line]) -> list[Column]:
    """Return the columns that are not empty, followed by the planner's own."""
    used = [column for column in columns if not lines or any(map(column.value, lines))]
    return [*used, *own_columns(problem, {"id", *(column.name.casefold() for column in columns)})]


def _vehicle_columns() -> Iterator[Column]:
    yield Column("Vehicle", "text", lambda line: line.vehicle.id if line.vehicle else "Not served")
    yield Column("Driver", "text", lambda line: line.vehicle.driver if line.vehicle else None)


def _customer_columns() -> Iterator[Column]:
    yield Column("Stop", "text", lambda line: line.place.id if line.place else None)
    yield Column("Name", "text", lambda line: line.place.name if line.place else None)
    yield Column("Address", "text", lambda line: line.place.address if line.place else None)


def _goods_columns(problem: Problem) -> Iterator[Column]:
    for verb, field in (("Deliver", "demand"), ("Collect", "pickup")):
        for kind in range(kinds := len(problem.units.load)):
            shown = problem.units.shown_load(kind)
            title = _with_unit(verb, shown.unit or (str(kind + 1) if kinds > 1 else ""))
            yield Column(title, "number", _amount(problem, field, kind), 3 if shown.size == 1 else 1)


def _amount(problem: Problem, field: str, kind: int) -> Callable[[Line], Value]:
    shown = problem.units.shown_load(kind)
    return lambda line: shown.of(problem.amounts(getattr(line.stop, field))[kind]) or None


def _wait(line: Line) -> Value:
    return line.visit.wait if line.visit and line.visit.wait >= 0.5 else None


def _attention(problem: Problem) -> Callable[[Line], str]:
    return lambda line: (
        line.reason or "; ".join(filter(None, [wording.lateness(problem, line), *line.broken]))
    )


def _with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title
