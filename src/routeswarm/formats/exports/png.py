"""The map of a plan as a picture, with its totals and a legend."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QImageWriter, QPainter

from routeswarm.formats.exports.lettering import font_warnings
from routeswarm.formats.exports.maps.marks import (
    mark_broken,
    mark_depot,
    mark_estimated,
    mark_unserved,
    route_pen,
)
from routeswarm.formats.exports.maps.painter import MapPainter
from routeswarm.formats.exports.painting import (
    ALARM,
    INK,
    MUTED,
    RIGHT,
    draw_label,
    draw_text,
    font,
    start_qt,
)
from routeswarm.formats.exports.report import Report
from routeswarm.model.units import counted

_WIDTH, _HEIGHT, _DOTS = 1200, 850, 2
_MAP = QRectF(24, 96, 872, 712)
_LEGEND = QRectF(916, 96, 260, 712)
_ROW = 19


def render(report: Report) -> bytes:
    start_qt()
    image = QImage(_WIDTH * _DOTS, _HEIGHT * _DOTS, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_DOTS, _DOTS)
        _paint_words(painter, report)
        MapPainter(report).paint_plan(painter, _MAP)
        _paint_legend(painter, report)
    image.setText("Description", f"{report.verdict} {report.problem.travel.description}")
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if not QImageWriter(buffer, b"png").write(image):
        raise RuntimeError("Qt could not encode the picture")
    return bytes(buffer.data().data())


def warnings(report: Report) -> tuple[str, ...]:
    vehicles = [(route.vehicle.label, route.vehicle.id) for route in report.routes]
    rules = [("the broken rules", rule.message) for rule in report.schedule.broken]
    return font_warnings([("the title", report.title), *vehicles, *rules])


def _paint_words(painter: QPainter, report: Report) -> None:
    width, alarming = _WIDTH - 48, report.alarming
    verdict = report.verdict + "".join(f" {rule.message}." for rule in report.schedule.broken[:5])
    title = report.dated_title if report.problem.period else report.title
    draw_label(painter, QRectF(24, 14, width, 32), title, font(22, bold=True))
    draw_label(painter, QRectF(24, 46, width, 20), report.totals, font(13))
    draw_label(painter, QRectF(24, 66, width, 20), verdict, font(13, alarming), ALARM if alarming else MUTED)
    draw_text(painter, QRectF(24, 816, width, 30), report.problem.travel.description, font(12), MUTED)


def _paint_legend(painter: QPainter, report: Report) -> None:
    row = QRectF(_LEGEND.left() + 34, _LEGEND.top(), _LEGEND.width() - 34, _ROW)
    marks: list[tuple[Callable[[QPainter, QPointF], None], str]] = [(mark_depot, "Depot")]
    marks += [(mark_estimated, "Estimated position")] if report.marks_estimated else []
    marks += [(mark_unserved, "Not served")] if report.marks_unserved else []
    marks += [(mark_broken, "Breaks a rule")] if report.schedule.broken else []
    for mark, meaning in marks:
        mark(painter, QPointF(row.left() - 21, row.center().y()))
        draw_label(painter, row, meaning, font(12))
        row.translate(0, _ROW)
    row.translate(0, 8)
    room = int((_LEGEND.bottom() - row.top()) // _ROW)
    entries = [(route.colour, route.vehicle.id, [route]) for route in report.routes]
    if days := report.by_day:
        entries = [(at, report.dated(day).label, routes) for at, (day, routes) in enumerate(days.items())]
    shown = entries if len(entries) <= room else entries[: room - 1]
    for colour, name, routes in shown:
        painter.setPen(route_pen(colour, 2.5))
        painter.drawLine(QLineF(row.left() - 34, row.center().y(), row.left() - 8, row.center().y()))
        broken = any(route.broken for route in routes)
        name, ink = (f"! {name}", ALARM) if broken else (name, INK)
        draw_label(painter, row.adjusted(0, 0, -122, 0), name, font(12, broken), ink)
        stops = counted(sum(route.stop_count for route in routes), "stop")
        distance = report.problem.units.distance_text(sum(route.timed.distance for route in routes))
        draw_label(painter, row.adjusted(104, 0, -66, 0), stops, font(11), MUTED, RIGHT)
        draw_label(painter, row.adjusted(162, 0, 0, 0), distance, font(11), MUTED, RIGHT)
        row.translate(0, _ROW)
    if hidden := len(entries) - len(shown):
        words = counted(hidden, "more day" if days else "more route")
        draw_label(painter, row, f"and {words}", font(12), MUTED)
