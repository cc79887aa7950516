"""The workbook's sheets in order. Summary, routes and Unserved keep the columns that programs read."""

import io
import math
from collections.abc import Sequence
from itertools import groupby

from xlsxwriter import Workbook

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.formats.exports.lines import Line
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.route_columns import (
    Column,
    Kind,
    Value,
    day_columns,
    load_names,
    route_columns,
    tidy,
    time_kind,
    vehicle_columns,
)
from routeswarm.formats.exports.workbook import ALL_STOPS, NUMBER
from routeswarm.formats.exports.workbook.book import Book, Row, Sheet
from routeswarm.formats.exports.workbook.plain import customer_columns, stop_columns
from routeswarm.formats.exports.workbook.week import add_week
from routeswarm.model.data.fleet import vehicle_label


def render(report: Report) -> bytes:
    content, units = io.BytesIO(), report.problem.units
    columns, days = route_columns(report), list(day_columns(report))
    with Workbook(content, {"in_memory": True}) as workbook:
        book = Book(workbook, report)
        _add_lines(book, ALL_STOPS, stop_columns(report), report.stop_lines, plain=True)
        if report.problem.period:
            add_week(book, report)
        _add_summary(book, report)
        of_routes = [column for column in columns if column.name != "reason"]
        if any(line.number not in ("", str(line.sequence)) for line in report.lines):
            of_routes.insert(2 + len(days), Column(NUMBER, "given", lambda line: line.number))
        _add_vehicles(book, report, of_routes)
        of_visits = {"vehicle", "sequence", "arrival", "wait", "start", "departure", "distance", "leg"}
        of_visits |= {"broken_rules", *load_names(report.problem, "load")}
        of_visits |= {column.name for column in (*days, *vehicle_columns(report))}
        columns.sort(key=lambda column: column.name not in ("type", "id", "name", "reason"))
        _add_lines(book, "Unserved", [c for c in columns if c.name not in of_visits], report.unserved)
        if remarks := report.remarks:  # not under the Summary's table, which programs read to its end
            sheet = book.add_sheet("Worth a look")
            rows: list[Row] = [("row", [text]) for text in remarks]
            book.put_table(sheet, 0, [("Worth a look", "text")], rows, caps=[100])
        if units.minutes or units.clock:
            waiting = (line for line in report.stop_lines if not line.over)
            served = [line for line in waiting if line.visit and math.isfinite(line.visit.start)]
            _add_lines(book, "Customers", customer_columns(report, served), served, plain=True)
    return content.getvalue()


def _add_vehicles(book: Book, report: Report, columns: list[Column]) -> None:
    """Add a sheet for each vehicle. In a week it has all of the vehicle's days."""
    for id, own in groupby(report.by_driver, lambda route: route.vehicle.id):
        routes = list(own)
        sheet = _add_lines(book, vehicle_label(id), columns, [line for each in routes for line in each.lines])
        if not report.problem.period:
            sheet.set_tab_color(route_colour(routes[0].colour))


def _add_lines(
    book: Book, name: str, columns: list[Column], lines: Sequence[Line], *, plain: bool = False
) -> Sheet:
    sheet = book.add_sheet(name)
    rows: list[Row] = [(_look(line), [column.value(line) for column in columns]) for line in lines]
    book.put_list(sheet, [(column.name, column.kind) for column in columns], rows, plain)
    return sheet


def _look(line: Line) -> str:
    return "broken" if line.broken else "unserved" if line.reason else "row" if line.stop else "aside"


def _add_summary(book: Book, report: Report) -> None:
    sheet, schedule, problem = book.add_sheet("Summary"), report.schedule, report.problem
    units = problem.units
    book.put(sheet, 0, 0, report.title, "title")
    book.put(sheet, 1, 0, report.verdict, "alarm" if report.alarming else "plain")
    book.put(sheet, 2, 0, problem.travel.description, "plain")
    book.put(sheet, 3, 0, report.savings or None, "plain")
    working_time = "Working time (min)" if units.minutes or units.clock else "Working time"
    totals: list[tuple[str, Value]] = [
        ("Vehicles", len({route.vehicle.id for route in report.routes})),
        ("Stops served", len(schedule.plan.vehicle_of)),
        ("Stops unserved", len(report.unserved)),
        (f"Distance ({units.distance})" if units.distance else "Distance", tidy(schedule.distance)),
        (working_time, tidy(schedule.duration, 1)),
    ]
    totals += [("Cost", tidy(schedule.cost, 2))] if problem.has_costs else []
    totals += [("Days", report.when)] if problem.period else []
    totals += [("Date", report.date.isoformat())] if report.date else []
    if (shown := units.shown_distance).unit != units.distance:
        totals.append((f"Distance ({shown.unit})", tidy(shown.of(schedule.distance))))
    for row, (label, value) in enumerate(totals, 4):
        book.put(sheet, row, 0, label, "label")
        book.put(sheet, row, 1, value, "left")
    book.put_table(sheet, len(totals) + 5, *_route_table(report))
    sheet.set_column(0, 0, max([20, *(min(len(route.vehicle.id) + 2, 40) for route in report.routes)]))
    sheet.set_column(1, 1, 12)


def _route_table(report: Report) -> tuple[list[tuple[str, Kind]], list[Row]]:
    problem, time, days = report.problem, time_kind(report), list(day_columns(report))
    loads = [*load_names(problem, "peak_load"), *load_names(problem, "capacity")]
    figures = ["duration", "distance", "trips", *loads, *(["cost"] if problem.has_costs else [])]
    header: list[tuple[str, Kind]] = [("vehicle", "text")]
    header += [*((column.name, column.kind) for column in days), ("stops", "number")]
    header += [("start", time), ("end", time), *((name, "number") for name in figures)]
    header += [("depot", "text"), ("end_depot", "text"), ("broken_rules", "text")]
    rows: list[Row] = []
    for route in report.routes:
        timed, vehicle = route.timed, route.vehicle
        trips = 1 + sum(line.kind == "reload" for line in route.lines)
        numbers = [route.stop_count, timed.start, timed.end, round(timed.duration, 1), timed.distance, trips]
        numbers += [*timed.peak_load, *problem.capacity(vehicle)]
        numbers += [round(timed.cost, 2)] if problem.has_costs else []
        end = "none" if vehicle.end_depot is None else problem.depots[vehicle.end_depot].label
        words = [problem.depots[vehicle.depot].label, end, "; ".join(route.broken) or None]
        who = [vehicle.id, *(column.value(route.lines[0]) for column in days)]
        rows.append(("broken" if route.broken else "row", [*who, *map(tidy, numbers), *words]))
    return header, rows
