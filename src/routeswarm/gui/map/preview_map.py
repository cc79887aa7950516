"""A small map for dialogs: places without routes, and a click to pick one or a position."""

from collections.abc import Collection, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from routeswarm.formats.drawing import date_line
from routeswarm.gui.map import marks
from routeswarm.gui.map.canvas import MapCanvas, within
from routeswarm.gui.map.controls import Notice, button_column, float_over, zoom_actions
from routeswarm.gui.map.sketch import nearest_point
from routeswarm.gui.widgets.card import draw_card
from routeswarm.gui.widgets.text import CENTRE
from routeswarm.model.data.outlines import points_of
from routeswarm.model.data.places import Position

_REACH = 8  # pixels


class PreviewMap(MapCanvas):
    position_picked = Signal(object)  # Position
    stop_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.pick_stops = True  # False: a click on a stop is a position like any other
        self.empty_text = "No positions to show"
        self._stops = self._depots = points_of(())
        self._flagged: list[int] = []
        self._labels: Sequence[str] = ()
        self._picking = False
        self._ringed: int | None = None
        self._hovered: int | None = None
        float_over(self, button_column(zoom_actions(self)), Notice())
        self.setAccessibleName("Map of the stops")
        self.setMinimumSize(200, 150)
        self.add_sheet(self._paint)
        self.clicked.connect(self._click)

    def sizeHint(self) -> QSize:
        return QSize(340, 260)

    def show_places(
        self,
        stops: Sequence[Position | None],
        depots: Sequence[Position | None] = (),
        *,
        geographic: bool = False,
        flagged: Collection[int] = (),
        labels: Sequence[str] = (),
    ) -> None:
        """Show places, and fit the view afresh if the stops have moved or a depot is out of view."""
        points = points_of([*stops, *depots])
        if geographic and date_line.straddles_date_line(points):
            points = date_line.eastward(points)
        before, same_kind = self._stops, geographic == self.geographic
        self._stops, self._depots = np.split(points, [len(stops)])
        self._flagged, self._labels, self._hovered = list(flagged), labels, None
        self.set_extent(points, geographic)
        if not (same_kind and np.array_equal(before, self._stops, equal_nan=True)):
            self._ringed = None
            self.fit()
        elif not (within(self.lens.pixels(self._depots), self.area) | np.isnan(self._depots[:, 0])).all():
            self.fit()
        self.redraw()

    def set_picking(self, picking: bool) -> None:
        self._picking = picking
        self.rest_cursor(Qt.CursorShape.CrossCursor if picking else Qt.CursorShape.ArrowCursor)

    def highlight(self, stop: int | None) -> None:
        self._ringed = stop
        self.redraw()

    def _stop_at(self, point: QPointF) -> int | None:
        return nearest_point(self.lens.pixels(self._stops), (point.x(), point.y()), _REACH)

    def _click(self, point: QPointF) -> None:
        if self.pick_stops and (stop := self._stop_at(point)) is not None:
            self.stop_clicked.emit(stop)
        elif self._picking:
            self.position_picked.emit(self.position_at(point))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._hover(None if event.buttons() else self._stop_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def _hover(self, stop: int | None) -> None:
        if stop != self._hovered:
            self._hovered = stop
            self.redraw()

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        inks, stops = self.inks, self.lens.pixels(self._stops)
        radius = marks.radius_for(int(within(stops, area).sum()), area)
        marks.stamp_stops(painter, stops[within(stops, area, 10)], inks, radius, 0)
        marks.stamp(painter, marks.depot, self.lens.pixels(self._depots), inks, 9.0)
        marks.stamp_badges(painter, marks.warning, stops[self._flagged], inks, radius)
        if self._ringed is not None and self._ringed < len(stops):
            marks.stamp(painter, marks.ring, stops[[self._ringed]], inks, 5.5)
        painter.setPen(inks.line)
        painter.drawRect(area.adjusted(0, 0, -1, -1))
        if not (np.isfinite(self._stops).any() or np.isfinite(self._depots).any()):
            painter.setPen(inks.muted)
            painter.drawText(area, CENTRE, self.empty_text)
        if self._hovered is not None and self._hovered < len(self._labels) and self._labels[self._hovered]:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            at = QPointF(*stops[self._hovered].tolist())
            draw_card(painter, self._labels[self._hovered].splitlines(), at, area, self.font(), inks)
