"""A surface that pans and zooms with true proportions, over the streets if there are any."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication

from routeswarm.gui.map.sketch import Flags
from routeswarm.gui.map.street_layer import StreetLayer
from routeswarm.gui.widgets.inks import Inks
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Position
from routeswarm.travel.straight import squeeze_at

Key = Qt.Key

ZOOM_STEP = 1.5
ARROWS = {Key.Key_Left: (-1, 0), Key.Key_Right: (1, 0), Key.Key_Up: (0, -1), Key.Key_Down: (0, 1)}
_ZOOM_KEYS = {Key.Key_Plus: ZOOM_STEP, Key.Key_Equal: ZOOM_STEP, Key.Key_Minus: 1 / ZOOM_STEP}
_MARGINS = np.array([58, 38])  # pixels, clear of the buttons and the notice
_PAN_STEP = 80
_LEAST_DEGREES = 0.004  # shown around a lone place
_DEGREE_SCALES = (1.0, 2e6)  # pixels per degree: from the whole globe to a doorstep


class Lens(NamedTuple):
    """The transform from positions to pixels, with north up."""

    across: float  # pixels per unit of x
    down: float  # per unit of y; negative
    left: float  # where x = 0 falls
    top: float

    def pixels(self, points: Floats) -> Floats:
        return np.asarray(points * self[:2] + self[2:])

    def point(self, position: Floats | Position) -> QPointF:
        return QPointF(*self.pixels(np.asarray(position)).tolist())

    def position(self, point: QPointF) -> Position:
        return Position((point.x() - self.left) / self.across, (point.y() - self.top) / self.down)


class MapCanvas(QAbstractScrollArea):
    """Drag or arrow keys pan; wheel, pinch, + and - zoom; 0 shows everything."""

    view_changed = Signal()
    clicked = Signal(QPointF)  # the left button went down and up without a drag

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setMouseTracking(True)
        self.streets = StreetLayer(self.viewport())
        self.geographic = False
        self.resting_cursor = Qt.CursorShape.ArrowCursor
        self._sheets: list[Callable[[QPainter, QRectF], None]] = []
        self._extent: Floats = np.array([[0.0, 0.0], [1.0, 1.0]])
        self._framed: Floats | None = self._extent  # what stays fitted to the view, until the planner moves
        self._centre, self._scale, self._squeeze = Position(0.0, 0.0), 1.0, 1.0
        self._grip: QPointF | None = None  # where the button went down, then where the pan has got to
        self.panning = False

    @property
    def inks(self) -> Inks:
        return Inks.of(self.palette())

    @property
    def area(self) -> QRectF:
        return QRectF(self.viewport().rect())

    @property
    def lens(self) -> Lens:
        across, down, middle = self._scale * self._squeeze, -self._scale, self.area.center()
        return Lens(across, down, middle.x() - self._centre.x * across, middle.y() - self._centre.y * down)

    def add_sheet(self, paint: Callable[[QPainter, QRectF], None], *, lowest: bool = False) -> None:
        """Add a layer that `paint` draws in pixels, above the streets and, unless `lowest`, all others."""
        self._sheets.insert(0 if lowest else len(self._sheets), paint)

    def redraw(self) -> None:
        self.viewport().update()

    def set_extent(self, points: Floats, geographic: bool) -> None:
        """Set the points that `fit` shows, without moving the view."""
        self._extent, self.geographic = _corners(points), geographic

    def fit(self) -> None:
        self.frame(self._extent)

    def frame(self, points: Floats) -> None:
        self._framed = _corners(points)
        x, y = self._framed.mean(axis=0).tolist()
        self._squeeze = squeeze_at(y) if self.geographic else 1.0
        self._look(Position(x, y), self._scale_for(self._framed))

    def reveal(self, points: Floats) -> None:
        """Pan, and zoom out if need be, to show the points, unless one of them is in view already."""
        if len(points) and not within(self.lens.pixels(points), self.area).any():
            corners, self._framed = _corners(points), None
            scale = min(self._scale, self._scale_for(corners)) if len(points) > 1 else self._scale
            self._look(Position(*corners.mean(axis=0).tolist()), scale)

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        whole = self._scale_for(self._extent)
        least, most = _DEGREE_SCALES if self.geographic else (whole / 20, whole * 1e5)
        factor = min(max(self._scale * factor, least), most) / self._scale
        middle = self.area.center()
        at = middle if at is None else at
        self._framed = None
        self._look(self.lens.position(at + (middle - at) / factor), self._scale * factor)

    def pan(self, by: QPointF) -> None:
        self._framed = None
        self._look(self.lens.position(self.area.center() - by), self._scale)

    def position_at(self, point: QPointF) -> Position:
        """Return the position under a point, with as many decimals as a pixel is worth."""
        x, y = self.lens.position(point)
        decimals = max(0, math.ceil(math.log10(self._scale)))
        return Position(round((x + 180) % 360 - 180 if self.geographic else x, decimals), round(y, decimals))

    def rest_cursor(self, shape: Qt.CursorShape) -> None:
        self.resting_cursor = shape
        self.viewport().setCursor(shape)

    def _scale_for(self, corners: Floats) -> float:
        least = _LEAST_DEGREES if self.geographic else float(np.ptp(self._extent, axis=0).max()) / 20 or 1.0
        spans = np.maximum(np.ptp(corners, axis=0) * (self._squeeze, 1.0), least)
        size = np.array([self.area.width(), self.area.height()])
        return float((np.maximum(size - 2 * _MARGINS, np.maximum(size / 2, 1)) / spans).min())

    def _look(self, centre: Position, scale: float) -> None:
        self._centre, self._scale = centre, scale
        self.redraw()
        self.view_changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, (across, down, left, top) = self.area, self.lens
        to_device = QTransform(across, 0, 0, down, left, top)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, self.inks.ground)
            if self.geographic:
                self.streets.paint(painter, to_device, area, self.inks.dark)
            for paint in self._sheets:
                painter.save()
                paint(painter, area)
                painter.restore()
            if self.geographic:
                self.streets.paint_marks(painter, to_device, area)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._framed is not None:
            self.frame(self._framed)
        else:
            self._look(self._centre, self._scale)

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom(1 + event.value(), event.position())
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._grip, self.panning = event.position(), False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Ignore a double click, since its first click has acted already."""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None:
            return
        moved = event.position() - self._grip
        if self.panning or moved.manhattanLength() >= QApplication.startDragDistance():
            self._grip, self.panning = event.position(), True
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(moved)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click = self._grip is not None and not self.panning
        self._grip, self.panning = None, False
        self.viewport().setCursor(self.resting_cursor)
        if was_click and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key())
        if key in ARROWS:
            self.pan(QPointF(*ARROWS[key]) * -_PAN_STEP)
        elif key in _ZOOM_KEYS:
            self.zoom(_ZOOM_KEYS[key])
        elif key == Key.Key_0:
            self.fit()
        else:
            event.ignore()


def within(pixels: Floats, area: QRectF, margin: float = 0.0) -> Flags:
    x, y = pixels.T
    across = (x >= area.left() - margin) & (x <= area.right() + margin)
    return np.asarray(across & (y >= area.top() - margin) & (y <= area.bottom() + margin))


def _corners(points: Floats) -> Floats:
    known = points[np.isfinite(points).all(axis=1)]
    return np.array([known.min(axis=0), known.max(axis=0)]) if len(known) else np.zeros((2, 2))
