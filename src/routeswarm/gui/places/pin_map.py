"""A map with one pin, which a click puts and a drag moves."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPainterPath, QPen

from routeswarm.gui.map import marks
from routeswarm.gui.map.canvas import MapCanvas
from routeswarm.gui.map.controls import Notice, button_column, float_over, zoom_actions
from routeswarm.model.data.outlines import points_of
from routeswarm.model.data.places import Position
from routeswarm.planner.places.finder import Finder
from routeswarm.travel.straight import METRES_PER_DEGREE

_HEAD, _RADIUS = QPointF(0, -20), 9.0  # from the pin's point, in pixels
_WIDEST_VIEW = 400  # metres around the pin; any farther, and the streets lose their names


class PinMap(MapCanvas):
    pinned = Signal(object)  # Position

    def __init__(self, finder: Finder) -> None:
        super().__init__()
        self._pin: Position | None = None
        self._sure, self._likely_error = True, 0.0
        self._held: QPointF | None = None  # from the pointer to the pin's point
        self._picked_up: Position | None = None  # where the pin was when it was taken hold of
        self._depots = len(finder.problem.depots)
        self._places = points_of(place.position for place in finder.problem.places)
        self._whole = np.reshape(finder.streets.box, (2, 2)) if finder.streets else self._places
        self.setAccessibleName("Map. A click puts the pin, and a drag moves it.")
        self.setMinimumSize(300, 200)
        self.set_extent(self._whole, finder.geographic)
        self.streets.set_streets(finder.streets)
        self.rest_cursor(Qt.CursorShape.CrossCursor)
        self.add_sheet(self._paint)
        self.clicked.connect(self._put)
        float_over(self, button_column(zoom_actions(self)), Notice())
        self.fit()

    def sizeHint(self) -> QSize:
        return QSize(460, 320)

    def show_pin(
        self, position: Position | None, likely_error: float = 0.0, *, sure: bool = True, follow: bool = True
    ) -> None:
        """Show the pin, hollow for a guess, in the circle of its likely error.

        If it is off the street map, both are kept in view.
        """
        self._pin, self._sure, self._likely_error = position, sure, likely_error
        if follow:
            known = self._whole[np.isfinite(self._whole[:, 0])]
            on_map = position and ((known <= position).any(axis=0) & (known >= position).any(axis=0)).all()
            reach = min(likely_error, _WIDEST_VIEW) / METRES_PER_DEGREE
            around = points_of([position]) + np.array([[0, -reach], [0, reach]])
            self.frame(around if on_map else np.concatenate([known, around]))
        self.redraw()

    def _put(self, point: QPointF) -> None:
        position = self.position_at(point)
        if not self.geographic or abs(position.y) <= 90:
            self.pinned.emit(position)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        offset = self.lens.point(self._pin) - event.position() if self._pin else None
        if offset is not None and QRectF(-12, -6, 24, 38).contains(offset):
            self._held, self._picked_up = offset, self._pin
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            super().mouseMoveEvent(event)
        else:
            self.show_pin(self.position_at(event.position() + self._held), follow=False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self._held = self._held, None
        if held is None:
            super().mouseReleaseEvent(event)
        elif self._pin and self._pin != self._picked_up:
            self.pinned.emit(self._pin)

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        inks, pixels = self.inks, self.lens.pixels
        marks.stamp(painter, marks.waiting, pixels(self._places[self._depots :]), inks, 3.5)
        marks.stamp(painter, marks.depot, pixels(self._places[: self._depots]), inks, 9.0)
        painter.setPen(inks.line)
        painter.drawRect(area.adjusted(0, 0, -1, -1))
        if self._pin:
            marks.draw_likely_error(painter, self.lens, self._pin, self._likely_error, inks)
            tip, shape = self.lens.point(self._pin), QPainterPath()
            shape.moveTo(tip)
            shape.arcTo(
                QRectF(-_RADIUS, -_RADIUS, 2 * _RADIUS, 2 * _RADIUS).translated(tip + _HEAD), -27, 234
            )
            shape.closeSubpath()
            fill, edge = (inks.accent, inks.ground) if self._sure else (inks.ground, inks.accent)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(edge, 2, j=Qt.PenJoinStyle.RoundJoin))
            painter.setBrush(fill)
            painter.drawPath(shape)
            painter.setBrush(edge)
            painter.drawEllipse(tip + _HEAD, 2.5, 2.5)
