"""The map of a plan, as mouse and keyboard work it: hovering, selecting, dragging and adding stops."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QMenu

from routeswarm.gui.document import Document, Selection, Target
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.editing.drags import StopDrag
from routeswarm.gui.map import keys, marks
from routeswarm.gui.map.canvas import ARROWS, ZOOM_STEP, MapCanvas, within
from routeswarm.gui.map.details import Hit, describe
from routeswarm.gui.map.dropping import Dropping
from routeswarm.gui.map.picture import Picture
from routeswarm.gui.map.sketch import nearest_point, nearest_segment
from routeswarm.gui.widgets.card import draw_card
from routeswarm.gui.widgets.keys import is_delete
from routeswarm.model.errors import InputError

Key, Modifier = Qt.Key, Qt.KeyboardModifier

_EXTENDING = Modifier.ControlModifier | Modifier.ShiftModifier
_LINE_REACH = 5  # pixels
_DEPOT_REACH = 12


class PlanMap(MapCanvas):
    adding_ended = Signal()
    menu_opened = Signal(QMenu, QPointF)  # for a spot that has a position, and no stop

    def __init__(self, document: Document, actions: EditActions) -> None:
        super().__init__()
        self.document, self.edit_actions = document, actions
        self.picture = Picture(document, self)
        self.dropping = Dropping(document, self, self.picture)
        self.drag = StopDrag(document, self)
        self.adding = False  # the next click adds a stop
        self.details: list[str] = []  # on show beside the pointer
        self._keyed = keys.StopCursor(document, self, self.picture)
        self._hover: Hit | None = None
        self._pointer: QPointF | None = None
        self._pressed: int | None = None  # the stop on which the button went down
        self._band: QRectF | None = None
        self.add_sheet(self._paint_over)
        self.clicked.connect(self._click)
        self.view_changed.connect(self.hide_details)
        document.plan_changed.connect(self._plan_changed)
        self.setAccessibleName("Map")
        self.setAccessibleDescription(keys.HELP)

    def set_adding(self, adding: bool) -> None:
        self.adding = adding
        self.rest_cursor(Qt.CursorShape.CrossCursor if adding else Qt.CursorShape.ArrowCursor)
        self.redraw()

    def point_of(self, stop: int) -> QPointF:
        return self.lens.point(self.picture.sketch.stops[stop])

    def hit_at(self, point: QPointF) -> Hit | None:
        sketch, lens, at = self.picture.sketch, self.lens, (point.x(), point.y())
        stops, reach = lens.pixels(sketch.stops), self.picture.radius
        depot = nearest_point(lens.pixels(sketch.depots), at, _DEPOT_REACH)
        tagged = [vehicle for vehicle, box in self.picture.tags.items() if box.contains(point)]
        stop = nearest_point(stops, at, reach if depot is not None or tagged else reach + 5)
        if stop is not None and not (depot is not None and self.dropping.active):
            # Of several stops at one address, a selected one is meant.
            chosen, here = self.document.selection.stops, sketch.at_address_of(stop)
            return Hit("stop", next((other for other in here if other in chosen), stop))
        if depot is not None:
            return Hit("depot", depot)
        if tagged:
            return Hit("route", tagged[-1])
        strokes = sketch.strokes
        piece = nearest_segment(lens.pixels(strokes.starts), lens.pixels(strokes.ends), at, _LINE_REACH)
        return None if piece is None else Hit("route", int(strokes.vehicles[piece]))

    def target_at(self, point: QPoint) -> Target | None:
        return self.dropping.target_at(QPointF(point), self.hit_at(QPointF(point)))

    def show_target(self, target: Target | None) -> None:
        self.dropping.show(target)
        self.redraw()

    def show_details(self, hit: Hit | None, at: QPointF | None) -> None:
        if hit != self._hover:
            self.details = describe(self.document, hit) if hit else []
        if hit or self._hover:
            self.redraw()
        self._hover, self._pointer = hit, at

    def hide_details(self) -> None:
        self.show_details(None, None)

    def add_stop_at(self, point: QPointF) -> None:
        self.adding_ended.emit()
        self.edit_actions.new_stop_requested.emit(self.position_at(point))

    def _move_stop_to(self, stop: int, point: QPointF) -> None:
        moved = self.document.problem.stops[stop].at(self.position_at(point))
        try:
            self.document.change_stops({stop: moved})
        except InputError as error:
            self.document.refused.emit(str(error))

    def _plan_changed(self) -> None:
        hit, at = self._hover, self._pointer
        self.hide_details()
        if hit and hit.kind != "route" and self.document.mode != "editing":
            self.show_details(hit, at)

    def _paint_over(self, painter: QPainter, area: QRectF) -> None:
        inks, sketch = self.inks, self.picture.sketch
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.adding:
            marks.stamp(painter, marks.sight, np.array([[area.center().x(), area.center().y()]]), inks)
        elif self.dropping.active:
            self.dropping.paint(painter, area)
        elif self._band is not None:
            painter.setPen(QPen(inks.accent, 1))
            painter.setBrush(QColor(inks.accent.red(), inks.accent.green(), inks.accent.blue(), 40))
            painter.drawRect(self._band.normalized())
        elif self._hover and self._pointer is not None:
            if self._hover.kind == "stop":
                at = self.lens.pixels(sketch.stops[[self._hover.number]])
                marks.stamp(painter, marks.halo, at, inks, self.picture.radius)
            draw_card(painter, self.details, self._pointer, area, self.font(), inks)

    def _click(self, point: QPointF) -> None:
        hit = self.hit_at(point)
        if self.adding:
            self.add_stop_at(point)
        else:
            self.document.select(vehicle=hit.number if hit and hit.kind == "route" else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        hit, chosen = self.hit_at(event.position()), self.document.selection.stops
        stop = hit.number if hit and hit.kind == "stop" else None
        self.hide_details()
        if self.drag.active:
            self.drag.cancel()
        elif event.button() != Qt.MouseButton.LeftButton or self.adding:
            super().mousePressEvent(event)
        elif event.modifiers() & _EXTENDING and stop is not None:
            self.document.select(chosen ^ {stop})
        elif event.modifiers() & _EXTENDING:
            self._band = QRectF(event.position(), event.position())
        elif stop is not None:
            self._pressed = stop if stop in chosen else None
            self.document.select(chosen if stop in chosen else [stop])
            self.drag.press(self.document.selection.stops, event)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.drag.armed:
            self.drag.move(event)
        elif self._band is not None:
            self._band.setBottomRight(event.position())
            self.redraw()
        elif event.buttons():
            super().mouseMoveEvent(event)
        elif not self.adding:
            hit = self.hit_at(event.position())
            self.show_details(hit, event.position())
            on_stop = hit and hit.kind == "stop" and self.document.editable
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if on_stop else self.resting_cursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        band, self._band = self._band, None
        if band is not None:
            inside = within(self.lens.pixels(self.picture.sketch.stops), band.normalized())
            self.document.select(self.document.selection.stops.union(np.flatnonzero(inside).tolist()))
        elif self.drag.armed and not self.drag.release() and self._pressed is not None:
            self.document.select([self._next_at_same_address(self._pressed)])
        self.redraw()
        super().mouseReleaseEvent(event)

    def _next_at_same_address(self, stop: int) -> int:
        """Return the next of the stops that hide one another, so that clicks go through them."""
        here = self.picture.sketch.at_address_of(stop)
        return here[(here.index(stop) + 1) % len(here)] if len(self.document.selection.stops) == 1 else stop

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self.hit_at(event.position())
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & _EXTENDING:
            return
        if hit is None:
            self.zoom(ZOOM_STEP**2, event.position())
        elif hit.kind == "route":
            self.document.select(np.flatnonzero(self.picture.sketch.owners == hit.number).tolist())
        elif hit.kind == "stop":
            self.hide_details()
            self.edit_actions.card.trigger()

    def leaveEvent(self, event: QEvent) -> None:
        self.hide_details()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        document, key = self.document, Key(event.key())
        if key in ARROWS and not event.modifiers() & Modifier.ControlModifier and not self.adding:
            self._go_to(self._keyed.towards(ARROWS[key]), event)
        elif key in (Key.Key_PageUp, Key.Key_PageDown):
            self._go_to(self._keyed.along_routes(1 if key == Key.Key_PageDown else -1), event)
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            document.select(document.view.stops)
        elif is_delete(event):
            self.edit_actions.unassign.trigger()
        elif key == Key.Key_Insert or (self.adding and key in (Key.Key_Return, Key.Key_Enter)):
            if not self.picture.sketch.schematic:
                self.add_stop_at(self.area.center())
        elif key in (Key.Key_Return, Key.Key_Enter):
            self.edit_actions.card.trigger()
        elif not (key == Key.Key_Escape and self._escape()):
            super().keyPressEvent(event)

    def _escape(self) -> bool:
        """Leave adding stops, or a replay, or the selection. Return whether there was any to leave."""
        if self.adding:
            self.adding_ended.emit()
        elif self.document.mode == "replaying":
            self.document.end_live()
        elif self.document.selection != Selection():
            self.document.select()
            self.hide_details()
        else:
            return False
        return True

    def _go_to(self, stop: int | None, event: QKeyEvent) -> None:
        if stop is None:
            return
        kept = self.document.selection.stops if event.modifiers() & Modifier.ShiftModifier else ()
        self._keyed.last = stop
        self.document.select({*kept, stop})
        position = self.picture.sketch.stops[[stop]]
        if placed := bool(np.isfinite(position).all()):
            self.reveal(position)
        self.show_details(Hit("stop", stop), self.point_of(stop) if placed else QPointF())
        self.setAccessibleDescription(". ".join(self.details))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        point, chosen = (
            QPointF(event.pos()) if by_mouse else self.area.center(),
            self.document.selection.stops,
        )
        hit = self.hit_at(point) if by_mouse else None
        if hit and hit.kind == "route":
            self.document.select(vehicle=hit.number)
        elif hit and hit.kind == "stop" and hit.number not in chosen:
            self.document.select([hit.number])
        self.hide_details()
        menu = self.edit_actions.context_menu(self)
        if not (hit and hit.kind == "stop") and not self.picture.sketch.schematic:
            self._offer_positions(menu, point)
            self.menu_opened.emit(menu, point)
        menu.popup(self.viewport().mapToGlobal(point.toPoint()))

    def _offer_positions(self, menu: QMenu, point: QPointF) -> None:
        chosen = self.document.selection.stops
        offers: dict[str, Callable[[], None]] = {"&Add an order here…": lambda: self.add_stop_at(point)}
        if len(chosen) == 1:
            offers["Move the selected stop's &pin here"] = lambda: self._move_stop_to(min(chosen), point)
        first = menu.insertSeparator(menu.actions()[0])
        for text, act in offers.items():
            action = menu.addAction(text, act)
            action.setEnabled(self.document.editable)
            menu.insertAction(first, action)
