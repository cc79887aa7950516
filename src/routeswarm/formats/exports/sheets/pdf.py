"""All the sheets: an overview for the office, then pages for each driver, then what is left out."""

import math
from collections.abc import Callable, Iterator

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from routeswarm.formats.exports import translations, wording
from routeswarm.formats.exports.lettering import font_warnings
from routeswarm.formats.exports.lines import RouteReport, day_text, vehicle_title
from routeswarm.formats.exports.maps.marks import route_pen
from routeswarm.formats.exports.maps.painter import MapPainter
from routeswarm.formats.exports.options import Paper
from routeswarm.formats.exports.painting import ALARM, ALARM_SHADE, MUTED, RIGHT, start_qt
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.sheets.driver import driver_sheet, place_cell
from routeswarm.formats.exports.sheets.pages import Heading, Pages, Row, Text
from routeswarm.model import language
from routeswarm.model.data.fleet import vehicle_label
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted, number

UNITS_PER_INCH = 96
_SIZES = {
    "a4": QPageSize.PageSizeId.A4,
    "letter": QPageSize.PageSizeId.Letter,
    "legal": QPageSize.PageSizeId.Legal,
}
_LEAST_WIDTH = 680  # that the columns need; on smaller paper all is scaled down


def page_layout(paper: Paper) -> QPageLayout:
    margins, portrait = QMarginsF(13, 11, 13, 8), QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(_SIZES[paper]), portrait, margins, QPageLayout.Unit.Millimeter)


def render(report: Report) -> bytes:
    start_qt()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(page_layout(report.options.chosen_paper))
    writer.setResolution(UNITS_PER_INCH)
    writer.setTitle(report.title)
    writer.setCreator("RouteSwarm")
    print_sheets(report, writer)
    return bytes(buffer.data().data())


def print_sheets(report: Report, device: QPagedPaintDevice) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer did not take the job. Check that it is ready, or save a PDF.")
    with painter:
        scale = min(device.logicalDpiX() / UNITS_PER_INCH, device.width() / _LEAST_WIDTH)
        painter.scale(scale, scale)
        paint_sheets(report, painter, QSizeF(device.width(), device.height()) / scale, device.newPage)


def paint_sheets(report: Report, painter: QPainter, size: QSizeF, new_page: Callable[[], object]) -> None:
    """Paint all the pages. The office's overview is left out if only some vehicles are chosen."""
    maps = MapPainter(report) if report.problem.coordinates != "none" else None
    pages = Pages(
        painter, size, new_page, lambda: f"{wording.travel_note(report.problem)} {wording.made_now()}"
    )
    if report.whole:
        _overview(pages, report, maps)
    for route in report.by_driver:
        with language.using(translations.language_of(route.vehicle)):
            driver_sheet(pages, report, report.reworded(route), maps)
    for vehicle in report.idle:
        with language.using(translations.language_of(vehicle)):
            pages.begin(vehicle_title(vehicle))
            pages.paragraph(Text(f"{report.dated_title}. {wording.no_stops()}", size=12))
    if report.unserved:
        _unserved(pages, report)


def warnings(report: Report) -> tuple[str, ...]:
    return (*font_warnings(_texts(report)), *translations.warnings(report.vehicles))


def _texts(report: Report) -> Iterator[tuple[str, str]]:
    problem = report.problem
    yield "the title", report.title + problem.travel.description
    yield "the units", "".join(problem.units.load)
    for vehicle in report.vehicles:
        yield vehicle.label, vehicle_title(vehicle)
    for line in report.lines:
        if line.place:
            owner = f"{'stop' if line.stop else 'depot'} {line.place.id}"
            owner += f" ({line.place.name})" if line.place.name not in ("", line.place.id) else ""
            yield owner, "".join([wording.heading(line), *wording.details(problem, line)])


def _overview(pages: Pages, report: Report, maps: MapPainter | None) -> None:
    alarming = report.alarming
    pages.begin(report.dated_title)
    pages.paragraph(Text(f"All days: {report.totals}" if report.problem.period else report.totals, size=12))
    pages.paragraph(Text(report.verdict, alarming, ALARM if alarming else MUTED, 12))
    if savings := report.savings:
        pages.paragraph(Text(savings))
    if remarks := report.remarks:
        pages.take(0, gap=4)
        pages.subheading("Worth a look", 0)
        for remark in remarks:
            pages.paragraph(Text(remark))
    pages.take(0, gap=6)
    if maps:
        maps.paint_plan(pages.painter, pages.take(400 if remarks else 500, gap=2))
        marks = ["A square is a depot", *(["a red cross a stop not served"] if report.marks_unserved else [])]
        marks += ["a hollow dot an estimated position"] if report.marks_estimated else []
        marks += ["a red triangle a broken rule"] if report.schedule.broken else []
        pages.paragraph(Text(", ".join(marks) + ".", ink=MUTED, size=9))
        pages.take(0, gap=4)
    who = "Driver and vehicle" if any(vehicle.driver for vehicle in report.vehicles) else "Vehicle"
    headings = [Heading("", 34), Heading(who, 0), Heading("Stops", 48, RIGHT)]
    headings += [Heading("Start", 68, RIGHT), Heading("Finish", 68, RIGHT), Heading("Distance", 86, RIGHT)]
    headings += [Heading("Most on board", 170, RIGHT)]
    headings += [Heading("Cost", 76, RIGHT)] if report.problem.has_costs else []
    for day, routes in report.by_day.items():
        stops = counted(sum(route.stop_count for route in routes), "stop")
        pages.subheading(f"{day_text(report.dated(day))} · {stops}", 60)
        pages.table(headings, [_overview_row(report.problem, route) for route in routes])
    if not report.problem.period:
        pages.table(headings, [_overview_row(report.problem, route) for route in report.routes])
    for rule in report.schedule.broken:
        pages.paragraph(Text(wording.broken_rule(rule.message), ink=ALARM))


def _overview_row(problem: Problem, route: RouteReport) -> Row:
    timed, units = route.timed, problem.units
    driver, id = route.vehicle.driver, route.vehicle.id
    name = [
        Text(driver or id, bold=True),
        *([Text(vehicle_label(id))] if driver not in ("", id) else []),
        *([Text("Breaks a rule", True, ALARM)] if route.broken else []),
    ]
    times = [[Text(wording.time_text(problem, time))] for time in (timed.start, timed.end)]
    limits = problem.capacity(route.vehicle)
    loads = [
        Text(f"{units.load_number(load, kind)} of {units.load_text(limits[kind], kind)}")
        if math.isfinite(limits[kind])
        else Text(units.load_text(load, kind))
        for kind, load in enumerate(timed.peak_load)
    ]
    stops, distance = Text(str(route.stop_count)), Text(units.distance_text(timed.distance))
    cells = [[], name, [stops], *times, [distance], loads]
    cells += [[Text(number(timed.cost))]] if problem.has_costs else []
    return Row(cells, ALARM_SHADE if route.broken else None, route_pen(route.colour, 2.5))


def _unserved(pages: Pages, report: Report) -> None:
    problem = report.problem
    pages.begin("Not served", ALARM)
    pages.paragraph(Text(f"{report.title} · {report.verdict}", ink=MUTED, size=12))
    rows = []
    for line in report.unserved:
        texts = wording.windows(problem, line), wording.goods(problem, line), [line.reason]
        rows.append(Row([place_cell(problem, line), *(list(map(Text, cell)) for cell in texts)]))
    pages.table([Heading("Stop", 210), Heading("Window", 98), Heading("Goods", 134), Heading("Why", 0)], rows)
