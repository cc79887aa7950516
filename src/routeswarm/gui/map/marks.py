"""The symbols of the map. Each is painted once and then stamped wherever it is needed."""

import functools
import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from routeswarm.gui.map.canvas import Lens, within
from routeswarm.gui.map.sketch import Flags
from routeswarm.gui.widgets.inks import Inks, ink_on
from routeswarm.gui.widgets.painting import smooth_painter
from routeswarm.gui.widgets.symbols import draw_lock, draw_stop_shape, draw_warning
from routeswarm.gui.widgets.text import CENTRE, styled
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Position
from routeswarm.travel.straight import METRES_PER_DEGREE

Symbol = Callable[[QPainter, Inks, float, int], None]  # about the origin; with a radius and a vehicle

_SMALLEST = 1.5  # radius of a stop
_ORIGIN = QPointF()
_FEW = 40
_WIDEST_CIRCLE = 20_000  # pixels; Qt is slow to dash a longer line
_LONGEST_NAME = 110  # pixels


def radius_for(count: int, area: QRectF) -> float:
    """Return a stop's radius, to half a pixel. The more stops are in view, the smaller it is."""
    room = math.sqrt(area.width() * area.height() / max(count, 1))
    return round(2 * min(5.5, max(_SMALLEST, room / 9))) / 2


def stamp(
    painter: QPainter, symbol: Symbol, pixels: Floats, inks: Inks, radius: float = 5.0, vehicle: int = 0
) -> None:
    device = painter.device()
    density = device.devicePixelRatioF()
    pixels = pixels[within(pixels, QRectF(0, 0, device.width(), device.height()), 20)]
    if len(pixels):
        image = _image(symbol, inks, radius, vehicle, density)
        corners = np.round(pixels * density - image.width() / 2) / density
        for corner in map(QPointF, *corners.T.tolist()):
            painter.drawImage(corner, image)


def stamp_stops(painter: QPainter, pixels: Floats, inks: Inks, radius: float, vehicle: int | None) -> None:
    """Draw a route's stops or, with no vehicle, unplanned ones. The smallest are plain dots."""
    if radius > _SMALLEST:
        stamp(painter, waiting if vehicle is None else served, pixels, inks, radius, vehicle or 0)
    elif len(pixels):
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(inks.muted if vehicle is None else inks.route(vehicle), 2))
        painter.drawPointsNp(*np.ascontiguousarray(pixels.T))
        painter.restore()


@functools.lru_cache(maxsize=1024)
def _image(symbol: Symbol, inks: Inks, radius: float, vehicle: int, density: float) -> QImage:
    side = 2 * math.ceil((1.5 * radius + (1 if symbol in (served, waiting, hollow) else 8)) * density)
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(density)
    image.fill(Qt.GlobalColor.transparent)
    with smooth_painter(image) as painter:
        painter.translate(side / density / 2, side / density / 2)
        symbol(painter, inks, radius, vehicle)
    return image


def served(painter: QPainter, inks: Inks, radius: float, vehicle: int) -> None:
    draw_stop_shape(painter, _ORIGIN, radius, vehicle, inks)


def waiting(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    """Draw a stop as it looks before anything has been planned."""
    painter.setPen(QPen(inks.ground, radius / 5))
    painter.setBrush(inks.muted)
    painter.drawEllipse(_ORIGIN, radius * 0.9, radius * 0.9)


def hollow(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    """Draw the hole in a stop whose position is estimated."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(inks.ground)
    painter.drawEllipse(_ORIGIN, radius * 0.5, radius * 0.5)


def draw_likely_error(painter: QPainter, lens: Lens, position: Position, metres: float, inks: Inks) -> None:
    """Draw the circle in which an estimated place probably lies."""
    if 0 < (radius := abs(lens.down) * metres / METRES_PER_DEGREE) < _WIDEST_CIRCLE:
        tint = QColor(inks.accent)
        tint.setAlphaF(0.1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(inks.accent, 1, Qt.PenStyle.DashLine))
        painter.setBrush(tint)
        painter.drawEllipse(lens.point(position), radius, radius)


def unserved(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    for ink, width in ((inks.ground, radius * 0.45 + 2), (inks.danger, radius * 0.45)):
        painter.setPen(QPen(ink, width, c=Qt.PenCapStyle.RoundCap))
        for arm in (QPointF(radius, radius) * 0.8, QPointF(radius, -radius) * 0.8):
            painter.drawLine(-arm, arm)


def done(painter: QPainter, inks: Inks, radius: float, vehicle: int) -> None:
    """Draw a tick in the route's colour, in place of a stop that has been served."""
    painter.scale(radius / 5, radius / 5)
    painter.setPen(QPen(inks.muted, 0.8))
    painter.setBrush(inks.ground)
    painter.drawEllipse(_ORIGIN, 6, 6)
    painter.setPen(QPen(inks.route(vehicle), 1.9, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPolyline([QPointF(-3, 0.2), QPointF(-0.9, 2.5), QPointF(3, -2.3)])


def failed(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    """Draw a no-entry sign, in place of a stop that failed or was called off."""
    painter.scale(radius / 5, radius / 5)
    painter.setPen(QPen(inks.ground, 1.2))
    painter.setBrush(inks.danger)
    painter.drawEllipse(_ORIGIN, 7.5, 7.5)
    painter.fillRect(QRectF(-4.6, -1.4, 9.2, 2.8), inks.ground)


def depot(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    painter.scale(radius / 9, radius / 9)
    painter.setPen(QPen(inks.ground, 1.5))
    painter.setBrush(inks.text)
    painter.drawRoundedRect(QRectF(-10, -10, 20, 20), 4, 4)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(inks.ground)
    house = ((0, -6.5), (7, 0), (4.5, 0), (4.5, 5.5), (-4.5, 5.5), (-4.5, 0), (-7, 0))
    painter.drawPolygon([QPointF(*corner) for corner in house])
    painter.fillRect(QRectF(-1.5, 1, 3, 4.5), inks.text)


def ring(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    """Draw the ring around a selected stop."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for ink, width in ((inks.ground, 4.0), (inks.text, 2.0)):
        painter.setPen(QPen(ink, width * min(1.0, radius / 4)))
        painter.drawEllipse(_ORIGIN, 1.5 * radius + 1.5, 1.5 * radius + 1.5)


def halo(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    """Draw the ring around what the pointer is on."""
    painter.setPen(QPen(inks.accent, 2))
    painter.drawEllipse(_ORIGIN, 1.5 * radius + 4, 1.5 * radius + 4)


def sight(painter: QPainter, inks: Inks, *_: float) -> None:
    """Draw the cross hairs that show where Enter would put a stop."""
    painter.setPen(QPen(inks.muted, 1.5))
    for angle in range(0, 360, 90):
        painter.drawLine(QLineF.fromPolar(4, angle).p2(), QLineF.fromPolar(11, angle).p2())


def lock(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    _backing(painter, inks, radius)
    draw_lock(painter, _ORIGIN, inks.text)


def warning(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    _backing(painter, inks, radius)
    draw_warning(painter, _ORIGIN, inks)


def clock(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    """Draw the badge of a stop that is late within what is allowed."""
    _backing(painter, inks, radius)
    painter.setPen(QPen(inks.danger, 1.3))
    painter.setBrush(inks.ground)
    painter.drawEllipse(_ORIGIN, 5, 5)
    painter.drawLines([QLineF(0, 0, 0, -3), QLineF(0, 0, 2.4, 1)])


def tight(painter: QPainter, inks: Inks, radius: float, _: int) -> None:
    """Draw the timeline's wedge, as the badge of a stop that has less than the margin to spare."""
    painter.scale(radius / 5, radius / 5)
    painter.setPen(QPen(inks.ground, 1))
    painter.setBrush(inks.danger)
    painter.drawPolygon([QPointF(-4.5, -4), QPointF(4.5, -4), QPointF(0, 3)])


def stamp_badges(painter: QPainter, symbol: Symbol, pixels: Floats, inks: Inks, radius: float) -> Floats:
    """Draw badges, a lock above left of its stop, a wedge above it and others above right. Return where."""
    size = 5.0 if len(pixels) <= _FEW else min(5.0, radius + 1)
    offset = np.array([-1 if symbol is lock else 0 if symbol is tight else 1, -1]) * (radius + size)
    stamp(painter, symbol, pixels + offset, inks, size)
    return np.asarray(pixels + offset)


def _backing(painter: QPainter, inks: Inks, radius: float) -> None:
    painter.scale(radius / 5, radius / 5)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(inks.ground)
    painter.drawEllipse(_ORIGIN, 8, 8)


def number_stops(
    painter: QPainter,
    pixels: Floats,
    numbers: list[str],
    estimated: Flags,
    inks: Inks,
    vehicle: int,
    font: QFont,
) -> None:
    """Draw the numbers of a route's stops, leaving out one that would cover another.

    The number of an estimated stop is hollow, like its mark.
    """
    painter.setFont(styled(font, 0.78, bold=True))
    device, metrics, colour = painter.device(), QFontMetricsF(painter.font()), inks.route(vehicle)
    taken: list[QRectF] = []
    for index in np.flatnonzero(within(pixels, QRectF(0, 0, device.width(), device.height()))).tolist():
        text, side = numbers[index], metrics.height() + 3
        box = QRectF(0, 0, max(side, metrics.horizontalAdvance(text) + 6), side)
        box.moveCenter(QPointF(*pixels[index].tolist()))
        if not any(map(box.adjusted(3, 3, -3, -3).intersects, taken)):
            taken.append(box)
            fill, edge = (inks.ground, colour) if estimated[index] else (colour, inks.ground)
            painter.setPen(QPen(edge, 1.2))
            painter.setBrush(fill)
            painter.drawRoundedRect(box, side / 2, side / 2)
            painter.setPen(ink_on(fill))
            painter.drawText(box, CENTRE, text)


def tag_box(painter: QPainter, text: str, icons: int = 0) -> QRectF:
    """Return the size of a tag in the painter's font."""
    metrics = QFontMetricsF(painter.font())
    width = min(metrics.horizontalAdvance(text), _LONGEST_NAME) + 10
    return QRectF(0, 0, max(width, metrics.height() + 2) + 16 * icons, metrics.height() + 2)


def draw_tag(
    painter: QPainter, box: QRectF, text: str, colour: QColor, inks: Inks, icons: tuple[Symbol, ...] = ()
) -> None:
    painter.setPen(QPen(inks.ground, 1))
    painter.setBrush(colour)
    words = box.adjusted(0, 0, -16 * len(icons), 0)
    painter.drawRoundedRect(words, 5, 5)
    painter.setPen(ink_on(colour))
    shown = QFontMetricsF(painter.font()).elidedText(text, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME + 1)
    painter.drawText(words, CENTRE, shown)
    for index, icon in enumerate(icons):
        stamp(painter, icon, np.array([[words.right() + 8 + 16 * index, box.center().y()]]), inks)
