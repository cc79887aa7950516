"""A row per vehicle through the day, with the selected route's load beside it."""

from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolButton, QToolTip, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.document.descriptions import route_summary, stop_title, visit_text
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.editing.drags import StopDrag
from routeswarm.gui.timeline.canvas import NAMES_WIDTH, Lane, TimelineCanvas
from routeswarm.gui.timeline.load_profile import LoadProfile
from routeswarm.gui.timeline.paint import LEGEND, draw_tight
from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.keys import is_delete
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, hbox, splitter, vbox
from routeswarm.gui.widgets.text import draw_text, styled, tooltip

Key = Qt.Key
Modifier = Qt.KeyboardModifier

ZOOM_STEP = 1.5
_ZOOMS = {Key.Key_Plus: ZOOM_STEP, Key.Key_Equal: ZOOM_STEP, Key.Key_Minus: 1 / ZOOM_STEP, Key.Key_0: 0}


class TimelineView(QWidget):
    def __init__(self, document: Document, actions: EditActions) -> None:
        super().__init__()
        self.chart = TimelineChart(document, actions)
        self.load_profile = LoadProfile(document)
        footer = hbox(Grow(_Legend(document)), spacing=2, margins=(8, 1, 4, 1))
        for text, name, factor in (
            ("−", "Zoom out (-)", 1 / ZOOM_STEP),
            ("+", "Zoom in (+, or Ctrl and the wheel)", ZOOM_STEP),
            ("Whole day", "Show the whole day (0)", 0.0),
        ):
            button = QToolButton(autoRaise=True)
            button.setText(text)
            button.setToolTip(name)
            button.setAccessibleName(name)
            button.clicked.connect(lambda _, factor=factor: self.chart.set_zoom(self.chart.zoom * factor))
            footer.addWidget(button)
        left = QWidget()
        vbox(self.chart, footer, on=left, spacing=0, margins=NO_MARGINS)
        sides = splitter({left: 7800, self.load_profile: 2200})
        sides.setCollapsible(1, True)
        vbox(sides, on=self, margins=NO_MARGINS)
        self.setFocusProxy(self.chart)


class _Legend(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        document.plan_changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(480, 22)

    def paintEvent(self, event: QPaintEvent) -> None:
        inks, x, middle = Inks.of(self.palette()), 0.0, self.height() // 2
        with QPainter(self) as painter:
            painter.setFont(styled(self.font(), 0.85))
            tight = {"Tight": draw_tight} if self._document.problem.margin else {}
            for name, draw in (tight | LEGEND).items():
                if x + 24 + painter.fontMetrics().horizontalAdvance(name) > self.width():
                    break
                draw(painter, QRectF(x, middle - 7, 18, 14), inks.muted, inks)
                x += 34 + draw_text(painter, QRectF(x + 23, 0, 200, self.height()), name, inks.muted)


class TimelineChart(TimelineCanvas):
    """The canvas, answering the mouse and the keyboard."""

    def __init__(self, document: Document, actions: EditActions) -> None:
        super().__init__(document)
        self._actions = actions
        self._current: int | None = None  # the stop that the arrow keys go on from
        self.drag = StopDrag(document, self)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAccessibleName("Timeline")
        self._follower = WhileShown(self, self._follow_selection)
        document.selection_changed.connect(self._follower.request)
        document.plan_changed.connect(self._follower.request)
        document.opened.connect(self._start_afresh)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, chosen = event.position().toPoint(), self._document.selection.stops
        stop, lane = self.stop_at(point), self.lane_at(point)
        if stop is None:
            self._document.select(vehicle=lane.vehicle if lane else None)
            if (
                lane
                and lane.timed
                and point.x() < NAMES_WIDTH
                and event.button() == Qt.MouseButton.LeftButton
            ):
                self.drag.press(lane.timed.route.stops, event)
            return
        if event.modifiers() & Modifier.ShiftModifier and lane and self._current in self.stops_in(lane):
            stops = self.stops_in(lane)
            first, last = sorted([stops.index(self._current), stops.index(stop)])
            self._choose(stop, chosen | {*stops[first : last + 1]})
        elif event.modifiers():
            self._choose(stop, chosen ^ {stop})
        else:
            self._choose(stop, chosen if stop in chosen else {stop})
            if event.button() == Qt.MouseButton.LeftButton:
                self.drag.press(self._document.selection.stops, event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.drag.armed:
            self.drag.move(event)
        else:
            self._hover(self.stop_at(event.position().toPoint()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = event.button() == Qt.MouseButton.LeftButton and self.drag.armed and not self.drag.release()
        if clicked and self._current is not None:
            self._document.select([self._current])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.stop_at(event.position().toPoint()) is not None and not event.modifiers():
            self._actions.card.trigger()
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Modifier.ControlModifier:
            self.set_zoom(self.zoom * ZOOM_STEP ** (event.angleDelta().y() / 120), event.position().x())
        elif event.modifiers() & Modifier.ShiftModifier:
            bar = self.horizontalScrollBar()
            bar.setValue(bar.value() - event.angleDelta().y() - event.angleDelta().x())
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in _ZOOMS:
            self.set_zoom(self.zoom * _ZOOMS[Key(key)])
        elif key in (Key.Key_Up, Key.Key_Down) and self.lanes:
            self._step_lane(1 if key == Key.Key_Down else -1)
        elif key in (Key.Key_Left, Key.Key_Right) and event.modifiers() & Modifier.AltModifier:
            (self._actions.later if key == Key.Key_Right else self._actions.earlier).trigger()
        elif key in (Key.Key_Left, Key.Key_Right) and self.lanes:
            self._step_stop(
                1 if key == Key.Key_Right else -1, bool(event.modifiers() & Modifier.ShiftModifier)
            )
        elif is_delete(event):
            self._actions.unassign.trigger()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._actions.context_menu(self).popup(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self.words_at(event.pos())), self.viewport())
            return True
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        return super().viewportEvent(event)

    def words_at(self, point: QPoint) -> str:
        lane = self.lane_at(point)
        if lane and lane.timed and (visit := self.visit_at(point)):
            return visit_text(self._document.problem, lane.timed, visit)
        return self._words(lane, self.stop_at(point)) if lane else ""

    def _words(self, lane: Lane, stop: int | None) -> str:
        problem, timed = self._document.problem, lane.timed
        if lane.vehicle is None:
            return "" if stop is None else self._document.explanation(stop)
        name = problem.vehicles[lane.vehicle].title
        if timed and stop is not None:
            return visit_text(problem, timed, next(v for v in timed.visits if v.stop == stop))
        if timed:
            return "\n".join([name, route_summary(problem, timed), *(r.message for r in timed.broken[:5])])
        return f"{name}, no stops"

    def _hover(self, stop: int | None) -> None:
        if stop != self.hovered:
            self.hovered = stop
            self.viewport().update()

    def _choose(self, current: int, stops: frozenset[int] | set[int]) -> None:
        self._current = current
        self._document.select(stops)

    def _current_lane(self) -> int | None:
        vehicle = self._document.selection.vehicle
        if self._current is not None:
            return self.lane_of(self.schedule.plan.vehicle_of.get(self._current))
        return None if vehicle is None else self.lane_of(vehicle)

    def _step_lane(self, step: int) -> None:
        now = self._current_lane()
        ahead = self.lanes if now is None else self.lanes[now::step][1:]
        lane = next((lane for lane in ahead if lane.vehicle is not None or self.stops_in(lane)), None)
        if lane:
            self._document.select(self.stops_in(lane)[:1] if lane.vehicle is None else (), lane.vehicle)

    def _step_stop(self, step: int, extend: bool) -> None:
        stops = self.stops_in(self.lanes[self._current_lane() or 0])[::step]
        ahead = stops[stops.index(self._current) + 1 :] if self._current in stops else stops
        if ahead:
            self._choose(ahead[0], {ahead[0], *(self._document.selection.stops if extend else ())})

    def _start_afresh(self) -> None:
        self.set_zoom(1.0)
        self.verticalScrollBar().setValue(0)

    def _follow_selection(self) -> None:
        if self.schedule is not self._document.schedule:
            self._refresh()
        stops = self._document.selection.stops
        if self._current not in stops:
            self._current = min(stops, default=None)
        number, words = self._current_lane(), "Arrow keys go through the vehicles and their stops."
        if self.lanes and number is not None and self._document.editable:
            self.reveal(self.lanes[number].vehicle, self._current)
            lane = self.lanes[number]
            if lane.vehicle is None and self._current is not None:  # its reason would hold up an edit
                words = f"{stop_title(self._document.problem, self._current)}, unserved"
            else:
                words = self._words(lane, self._current)
        self.setAccessibleDescription(words)
        self.viewport().update()
