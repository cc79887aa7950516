"""What is drawn on an exported map: legs, numbered stops and symbols."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from routeswarm.formats.drawing.colours import route_colour, route_dashes
from routeswarm.formats.exports.lines import RouteReport
from routeswarm.formats.exports.maps.view import View
from routeswarm.formats.exports.painting import ALARM, CENTRE, INK, draw_label, font, set_inks
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Depot


def route_pen(vehicle: int, width: float) -> QPen:
    pen = QPen(QColor(route_colour(vehicle)), width)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes := route_dashes(vehicle):
        pen.setDashPattern(dashes)
    return pen


def mark_depot(painter: QPainter, at: QPointF) -> None:
    set_inks(painter, "white", 1.5, INK)
    painter.drawRect(QRectF(at.x() - 6.5, at.y() - 6.5, 13, 13))


def mark_estimated(painter: QPainter, at: QPointF, radius: float = 4.0, ink: str = INK) -> None:
    """Draw a hollow dot, as the window does for a stop whose position is estimated."""
    set_inks(painter, ink, radius / 2, "white")
    painter.drawEllipse(at, radius * 0.8, radius * 0.8)


def mark_unserved(painter: QPainter, at: QPointF) -> None:
    for ink, width in (("white", 4.0), (ALARM, 2.0)):
        painter.setPen(QPen(QColor(ink), width))
        for arm in (QPointF(3.5, 3.5), QPointF(3.5, -3.5)):
            painter.drawLine(at - arm, at + arm)


def mark_broken(painter: QPainter, at: QPointF) -> None:
    """Draw a warning triangle."""
    set_inks(painter, "white", 1, ALARM)
    painter.drawPolygon(QPolygonF([at + QPointF(0, -8), at + QPointF(8, 6), at + QPointF(-8, 6)]))
    draw_label(painter, QRectF(at.x() - 6, at.y() - 5, 12, 12), "!", font(10, bold=True), "white", CENTRE)


def paint_legs(painter: QPainter, view: View, vehicle: int, legs: list[Floats], width: float) -> None:
    shown = [view.along(leg) for leg in legs if len(leg)]
    painter.setPen(route_pen(vehicle, width))
    for leg in shown:
        painter.drawPolyline([QPointF(x, y) for x, y in leg.tolist()])
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(route_colour(vehicle)))
    for leg in shown:
        _paint_arrow(painter, leg, 2 * width + 1.5)


def _paint_arrow(painter: QPainter, leg: Floats, size: float) -> None:
    """Draw an arrowhead halfway along the leg, if it has room for one."""
    steps = np.diff(leg, axis=0)
    lengths = np.hypot(*steps.T)
    reached = np.cumsum(lengths)
    if reached[-1] < 7 * size:
        return
    step = int(np.searchsorted(reached, reached[-1] / 2))
    ahead = steps[step] / lengths[step]
    middle = leg[step + 1] - ahead * (reached[step] - reached[-1] / 2)
    across = np.array([-ahead[1], ahead[0]]) * 0.75
    corners = middle + size * np.array([ahead, across - ahead, -across - ahead])
    painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in corners.tolist()]))


def paint_numbers(painter: QPainter, view: View, route: RouteReport, frame: QRectF | None) -> list[QRectF]:
    """Draw a numbered badge for each address outside `frame`, moved aside if it would hide another.

    Return the room that the badges and the depots take.
    """
    numbers: dict[tuple[float, float], list[str]] = {}
    for line in route.lines:
        if line.number and line.place and line.place.position:
            numbers.setdefault(line.place.position, []).append(line.number)
    estimated = {line.place.position for line in route.lines if line.place and line.is_estimated}
    face, colour = font(10, bold=True), route_colour(route.colour)
    depots = view.points(line.place for line in route.lines if isinstance(line.place, Depot))
    taken = [QRectF(at.x() - 7, at.y() - 7, 14, 14) for at in depots]
    badges = []
    for position, own in numbers.items():
        at, text = view.at(position), _ranges(own)
        if not view.area.contains(at) or (frame and frame.contains(at)):
            continue
        box = _free_box(at, max(16.0, QFontMetricsF(face).horizontalAdvance(text) + 7), taken, view.area)
        set_inks(painter, INK, 0.6, colour)
        painter.drawEllipse(at, 2.2, 2.2)
        if box:
            painter.drawLine(QLineF(at, box.center()))
            taken.append(box)
            badges.append((box, text, position in estimated))
    for box, text, is_estimated in badges:
        set_inks(painter, "white", 1.5, "white")
        painter.drawRoundedRect(box, 8, 8)
        painter.setPen(
            QPen(QColor(colour), 1.5, Qt.PenStyle.DotLine if is_estimated else Qt.PenStyle.SolidLine)
        )
        painter.drawRoundedRect(box, 8, 8)
        draw_label(painter, box, text, face, INK, CENTRE)
    return taken


def _free_box(at: QPointF, width: float, taken: list[QRectF], area: QRectF) -> QRectF | None:
    for reach in (0, 18, 34, 50, 68):
        for turn in range(8 if reach else 1):
            box = QRectF(0, 0, width, 16)
            box.moveCenter(at + QLineF.fromPolar(reach, 45 * turn).p2())
            if area.contains(box) and not any(map(box.intersects, taken)):
                return box
    return None


def _ranges(numbers: list[str]) -> str:
    """Join the numbers, and give each unbroken run by its two ends."""
    runs: list[list[str]] = []
    for number in numbers:
        if runs and number.isdigit() and runs[-1][-1] == str(int(number) - 1):
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return ", ".join("–".join(run) for run in runs)
