"""The overview of a week: each day's totals, who works when, and each customer's days."""

import math
from collections import defaultdict
from collections.abc import Sequence

from routeswarm.formats.exports import wording
from routeswarm.formats.exports.lines import RouteReport
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.route_columns import Kind, Value, tidy
from routeswarm.formats.exports.workbook.book import Book, Row
from routeswarm.model.data.days import Day
from routeswarm.model.units import counted

_Table = tuple[list[tuple[str, Kind]], list[Row]]


def add_week(book: Book, report: Report) -> None:
    for name, (header, rows) in (("Week", _days(report)), ("Days of visit", _customers(report))):
        book.put_list(book.add_sheet(name), header, rows)


def _days(report: Report) -> _Table:
    """Return a column for each day, with its totals and then a row for each driver."""
    problem, days = report.problem, report.by_day
    groups = [*days.values(), report.routes]
    shown, in_hours = problem.units.shown_distance, problem.units.minutes or problem.units.clock

    def totals(title: str, figure: str, size: float = 1.0) -> Row:
        sums = (math.fsum(getattr(route.timed, figure) for route in group) for group in groups)
        return "aside", [title, *(tidy(each / size, 2) for each in sums)]

    rows: list[Row] = [
        ("aside", ["Routes", *map(len, groups)]),
        ("aside", ["Stops", *(sum(route.stop_count for route in group) for group in groups)]),
        totals(f"Distance ({shown.unit})" if shown.unit else "Distance", "distance", shown.size),
        totals("Working time (h)", "duration", 60) if in_hours else totals("Working time", "duration"),
        *([totals("Cost", "cost")] if problem.has_costs else []),
    ]
    drivers: dict[str, dict[Day | None, RouteReport]] = defaultdict(dict)
    for route in report.by_driver:
        vehicle = route.vehicle
        drivers[" · ".join(dict.fromkeys(filter(None, (vehicle.driver, vehicle.id))))][vehicle.day] = route
    for name, own in drivers.items():
        cells = [_shift(report, own[day]) if day in own else None for day in days]
        look = "broken" if any(route.broken for route in own.values()) else "row"
        rows.append((look, [name, *cells, counted(sum(route.stop_count for route in own.values()), "stop")]))
    return _header(["Day"], report, "All days"), rows


def _shift(report: Report, route: RouteReport) -> str:
    return f"{counted(route.stop_count, 'stop')}, {wording.hours(report.problem, route)}"


def _customers(report: Report) -> _Table:
    """Return a row for each customer, with the time and the driver under each day of a visit."""
    visits: dict[tuple[str, str], dict[Day | None, list[str]]] = defaultdict(lambda: defaultdict(list))
    for stop in report.problem.stops:  # so that they come in the order of the list
        visits[stop.id, stop.name].clear()
    for line in report.stop_lines:
        assert line.stop is not None
        own = visits[line.stop.id, line.stop.name]
        if line.visit and (vehicle := line.vehicle):
            time = wording.time_text(report.problem, line.visit.start)
            own[vehicle.day].append(f"{time} {vehicle.driver or vehicle.id}")
        else:
            own[None].append(line.reason)
    rows: list[Row] = []
    for (id, name), own in visits.items():
        cells: list[Value] = [", ".join(own[day]) or None for day in report.problem.period]
        rows.append(("unserved" if own[None] else "row", [id, name or None, *cells, len(own[None]) or None]))
    return _header(["Stop", "Name"], report, "Visits not served"), rows


def _header(first: Sequence[str], report: Report, last: str) -> list[tuple[str, Kind]]:
    days = (report.dated(day).label for day in report.problem.period)
    return [(title, "text") for title in (*first, *days, last)]
