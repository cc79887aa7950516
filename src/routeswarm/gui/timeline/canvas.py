"""The timeline's rows: where things are, and drawing those in view."""

import math
from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from routeswarm.gui.document import UNSERVED, Document, Target
from routeswarm.gui.document.descriptions import stop_title
from routeswarm.gui.timeline.paint import (
    BAR_HEIGHT,
    BAR_TOP,
    ROW_HEIGHT,
    Scale,
    block_of,
    draw_now,
    draw_route,
    draw_shift,
    steady_span,
    timed_visits,
)
from routeswarm.gui.widgets.inks import Inks, blend
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.row_pictures import RowPictures
from routeswarm.gui.widgets.symbols import draw_lock, draw_swatch, draw_warning
from routeswarm.gui.widgets.text import CENTRE, draw_text, styled
from routeswarm.model.data.under_way import LISTED
from routeswarm.model.evaluation.schedule import RouteSchedule, Visit
from routeswarm.model.facts import listed
from routeswarm.model.units import counted

AXIS_HEIGHT = 22
NAMES_WIDTH = 148
PADDING = 12
CHIP_WIDTH = 96  # of an unserved stop
MAX_ZOOM = 200.0


class Lane(NamedTuple):
    vehicle: int | None  # None: the unserved stops
    timed: RouteSchedule | None = None


class TimelineCanvas(QAbstractScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.schedule, self._view = document.schedule, document.view
        self.lanes: list[Lane] = []
        self.zoom = 1.0
        self.hovered: int | None = None
        self._span = (0.0, 1.0)
        self._first_chip = 0
        self._target: Target | None = None
        self._pictures = RowPictures(self)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._refresher = WhileShown(self, self._refresh)
        document.plan_changed.connect(self._refresher.request)

    @property
    def scale(self) -> Scale:
        start, end = self._span
        per_unit = self._plot_width * self.zoom / (end - start)
        origin = start + (self.horizontalScrollBar().value() - PADDING) / per_unit
        return Scale(origin, per_unit, NAMES_WIDTH, self.viewport().width())

    @property
    def _plot_width(self) -> int:
        return max(self.viewport().width() - NAMES_WIDTH - 2 * PADDING, 50)

    def set_zoom(self, zoom: float, about_x: float | None = None) -> None:
        """Zoom so that the time under `about_x` stays where it is."""
        x = (NAMES_WIDTH + self.viewport().width()) / 2 if about_x is None else about_x
        time = self.scale.time(x)
        self.zoom = min(max(zoom, 1.0), MAX_ZOOM)
        self._fit_scroll_bars()
        self._scroll_time_to(time, x)

    def top_of(self, lane: int) -> int:
        return AXIS_HEIGHT + lane * ROW_HEIGHT - self.verticalScrollBar().value()

    def lane_of(self, vehicle: int | None) -> int:
        return next((number for number, lane in enumerate(self.lanes) if lane.vehicle == vehicle), 0)

    def lane_at(self, point: QPoint) -> Lane | None:
        number = (point.y() - self.top_of(0)) // ROW_HEIGHT
        return self.lanes[number] if point.y() >= AXIS_HEIGHT and number < len(self.lanes) else None

    def stops_in(self, lane: Lane) -> tuple[int, ...]:
        if lane.vehicle is None:
            return self._view.unserved
        return lane.timed.route.stops if lane.timed else ()

    def visit_at(self, point: QPoint) -> Visit | None:
        """Return the nearest visit within a few pixels, preferring stops."""
        lane, scale = self.lane_at(point), self.scale
        if not (lane and lane.timed and point.x() >= NAMES_WIDTH):
            return None
        near = []
        for visit in timed_visits(lane.timed):
            block = block_of(visit, scale, 0)
            if (gap := max(block.left() - point.x(), point.x() - block.right(), 0)) <= 4:
                near.append(((gap, visit.stop is None, abs(block.center().x() - point.x())), visit))
        return min(near, key=lambda entry: entry[0])[1] if near else None

    def stop_at(self, point: QPoint) -> int | None:
        lane = self.lane_at(point)
        if lane and lane.vehicle is None:
            return next(
                (stop for stop, chip in self._chips(0) if chip.left() <= point.x() <= chip.right()), None
            )
        return visit.stop if (visit := self.visit_at(point)) else None

    def area_of(self, stop: int) -> QRectF:
        """Return the rectangle of a stop, which is empty if the stop is not drawn."""
        number = self.lane_of(self.schedule.plan.vehicle_of.get(stop))
        if timed := self.lanes[number].timed:
            blocks = (
                block_of(v, self.scale, self.top_of(number)) for v in timed_visits(timed) if v.stop == stop
            )
            return next(blocks, QRectF())
        return dict(self._chips(self.top_of(number))).get(stop, QRectF())

    def reveal(self, vehicle: int | None, stop: int | None) -> None:
        if not self.lanes:
            return
        number, bar = self.lane_of(vehicle), self.verticalScrollBar()
        lowest = AXIS_HEIGHT + (number + 1) * ROW_HEIGHT - self.viewport().height()
        bar.setValue(min(max(bar.value(), lowest), number * ROW_HEIGHT))
        if stop is None:
            return
        timed, area = self.lanes[number].timed, self.area_of(stop)
        if timed is None and area.isEmpty():
            self._first_chip = self._view.unserved.index(stop)
        elif timed and not area.isEmpty() and not NAMES_WIDTH < area.center().x() < self.viewport().width():
            start = next(visit.start for visit in timed.visits if visit.stop == stop)
            self._scroll_time_to(start, (NAMES_WIDTH + self.viewport().width()) / 2)

    def target_at(self, point: QPoint) -> Target | None:
        lane = self.lane_at(point)
        if lane is None or lane.vehicle is None:
            return UNSERVED if lane else None
        if lane.timed is None or point.x() < NAMES_WIDTH:
            available = self.schedule.plan.problem.vehicles[lane.vehicle].available
            return Target(lane.vehicle) if available else None
        scale, calls = self.scale, (v for v in timed_visits(lane.timed) if v.kind in LISTED)
        return Target(lane.vehicle, sum(block_of(v, scale, 0).center().x() < point.x() for v in calls))

    def show_target(self, target: Target | None) -> None:
        if target != self._target:
            self._target = target
            self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bars()

    def paintEvent(self, event: QPaintEvent) -> None:
        inks, scale, whole = Inks.of(self.palette()), self.scale, QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(whole, inks.ground)
            if not self.lanes:
                draw_text(painter, whole, "Solve to see each vehicle's day.", inks.muted, CENTRE)
                return
            first = self.verticalScrollBar().value() // ROW_HEIGHT
            for number in range(first, min(first + int(whole.height()) // ROW_HEIGHT + 2, len(self.lanes))):
                lane, area = self.lanes[number], QRectF(0, self.top_of(number), whole.width(), ROW_HEIGHT)
                draw = partial(self._draw_lane, lane=lane, scale=scale, inks=inks)
                self._pictures.draw(painter, area, (self._looks(lane), scale), draw)
            if self._target:
                self._draw_target(painter, self._target, inks)
            self._draw_axis(painter, scale, inks)
            if under_way := self.schedule.plan.problem.under_way:
                draw_now(painter, scale, under_way.now, AXIS_HEIGHT, whole.height(), inks)

    def _refresh(self) -> None:
        self.schedule, self._view = self._document.schedule, self._document.view
        plan, routes = self.schedule.plan, self.schedule.routes
        used = {timed.route.vehicle: timed for timed in self._view.routes}
        idle = [Lane(vehicle) for vehicle in self._view.vehicles if vehicle not in used]
        self.lanes = [*(Lane(v, used[v]) for v in sorted(used)), *idle] if routes else []
        if routes:  # as in the route list, unserved stops come first
            self.lanes.insert(0 if self._unserved_count else len(used), Lane(None))
        ends = [timed.end if math.isfinite(timed.end) else timed.start for timed in routes]
        ends += [v.departure for timed in routes if math.isinf(timed.end) for v in timed_visits(timed)]
        now = [plan.problem.under_way.now] if plan.problem.under_way else []
        start = min([*(timed.start for timed in routes), *now], default=0.0)
        self._span = steady_span(start, max([start + 1e-3, *ends, *now]))
        self._first_chip, self.hovered = 0, None
        self._fit_scroll_bars()

    @property
    def _unserved_count(self) -> int:
        return len(self._view.unserved) + len(self.schedule.plan.problem.omitted)

    def _fit_scroll_bars(self) -> None:
        down, across, height = self.verticalScrollBar(), self.horizontalScrollBar(), self.viewport().height()
        down.setRange(0, max(AXIS_HEIGHT + len(self.lanes) * ROW_HEIGHT - height, 0))
        across.setRange(0, round(self._plot_width * (self.zoom - 1)))
        for bar, page in ((down, height - AXIS_HEIGHT), (across, self._plot_width)):
            bar.setPageStep(page)
            bar.setSingleStep(ROW_HEIGHT // 3)
        self.viewport().update()

    def _scroll_time_to(self, time: float, x: float) -> None:
        scale, bar = self.scale, self.horizontalScrollBar()
        bar.setValue(bar.value() + round((time - scale.time(x)) * scale.per_unit))

    def _chips(self, top: float) -> list[tuple[int, QRectF]]:
        room = max((self._plot_width - 80) // CHIP_WIDTH, 1)
        stops = self._view.unserved[self._first_chip : self._first_chip + room]
        first = QRectF(NAMES_WIDTH + PADDING, top + BAR_TOP + 1, CHIP_WIDTH - 6, BAR_HEIGHT + 6)
        return [(stop, first.translated(number * CHIP_WIDTH, 0)) for number, stop in enumerate(stops)]

    def _looks(self, lane: Lane) -> Hashable:
        plan, (chosen, vehicle) = self.schedule.plan, self._document.selection
        problem = plan.problem
        if lane.vehicle is None:
            stops = [stop for stop, _ in self._chips(0)]
            own: Hashable = self._unserved_count, len(problem.omitted)
        else:
            stops = list(self.stops_in(lane))
            own = (
                problem.vehicles[lane.vehicle],
                self._view.looks[lane.vehicle],
                lane.vehicle == vehicle,
                lane.vehicle in plan.locked_routes,
            )
        marks = [(problem.stops[s], s in chosen, s == self.hovered, s in plan.locked_stops) for s in stops]
        return lane, own, problem.depots, problem.units, *marks

    def _draw_lane(self, painter: QPainter, lane: Lane, scale: Scale, inks: Inks) -> None:
        plan, (stops, vehicle), top = self.schedule.plan, self._document.selection, 0
        row, chosen = QRectF(0, top, scale.right, ROW_HEIGHT), vehicle is not None and lane.vehicle == vehicle
        if chosen:
            painter.fillRect(row, blend(inks.selected, inks.ground, 0.5))
        painter.setFont(styled(self.font(), 0.85))
        painter.setPen(inks.line)
        if lane.timed:
            draw_shift(painter, plan.problem, lane.timed.route.vehicle, scale, top, inks)
            for tick in scale.ticks(plan.problem.units):
                painter.drawLine(QLineF(scale.x(tick), top, scale.x(tick), row.bottom()))
            emphasised = {stop for stop in self.stops_in(lane) if stop in stops or stop == self.hovered}
            colour = inks.route(self._view.looks[lane.timed.route.vehicle])
            draw_route(painter, plan, lane.timed, scale, top, inks, emphasised, colour)
        elif lane.vehicle is None:
            self._draw_unserved(painter, row, inks)
        else:
            note = "Idle" if plan.problem.vehicles[lane.vehicle].available else "Taken out"
            draw_text(painter, row.adjusted(NAMES_WIDTH + PADDING, 0, 0, 0), note, inks.muted)
        names = QRectF(0, top, NAMES_WIDTH, ROW_HEIGHT)
        painter.fillRect(names, inks.selected if chosen else inks.band)
        self._draw_name(painter, lane, names, inks)
        painter.fillRect(QRectF(0, row.bottom() - 1, row.width(), 1), inks.line)

    def _draw_name(self, painter: QPainter, lane: Lane, area: QRectF, inks: Inks) -> None:
        plan, y, text = self.schedule.plan, area.center().y(), area.adjusted(34, 0, -6, 0)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        if lane.timed:
            draw_swatch(painter, QPointF(17, y), self._view.looks[lane.timed.route.vehicle], inks)
        if (lane.timed and lane.timed.broken) or (lane.vehicle is None and self._unserved_count):
            draw_warning(painter, QPointF(text.right() - 6, y), inks)
            text.setRight(text.right() - 15)
        if lane.vehicle in plan.locked_routes:
            draw_lock(painter, QPointF(text.right() - 6, y), inks.text)
            text.setRight(text.right() - 14)
        name = "Unserved" if lane.vehicle is None else plan.problem.vehicles[lane.vehicle].title
        if lane.vehicle is not None and (day := (own := plan.problem.vehicles[lane.vehicle]).day):
            name = own.daily_title
            painter.setFont(styled(self.font(), 0.85))
            draw_text(painter, text.adjusted(0, text.height() / 2, 0, -2), day.label, inks.muted)
            painter.setFont(self.font())
            text.adjust(0, 3, 0, 1 - text.height() / 2)
        draw_text(painter, text, name, inks.text if lane.timed else inks.muted)
        painter.restore()

    def _draw_unserved(self, painter: QPainter, row: QRectF, inks: Inks) -> None:
        plan, chips = self.schedule.plan, self._chips(row.top())
        for stop, chip in chips:
            chosen = stop in self._document.selection.stops
            painter.setPen(QPen(inks.text, 2) if chosen else QPen(inks.danger, 1, Qt.PenStyle.DashLine))
            painter.setBrush(inks.selected if chosen else inks.ground)
            painter.drawRect(chip)
            title = stop_title(plan.problem, stop)
            draw_text(painter, chip.adjusted(4, 0, -4, 0), title, inks.text, CENTRE)
        rest = row.adjusted(NAMES_WIDTH + PADDING + len(chips) * CHIP_WIDTH, 0, 0, 0)
        if not chips and (omitted := [order.label for order in plan.problem.omitted]):
            words = f"{counted(len(omitted), 'order')} cannot be planned: {listed(omitted)}"
            draw_text(painter, rest, words, inks.danger)
        elif not chips:
            draw_text(painter, rest, "Drop a stop here to unassign it", inks.muted)
        elif more := self._unserved_count - len(chips):
            draw_text(painter, rest, f"and {more:,} more", inks.muted)

    def _draw_target(self, painter: QPainter, target: Target, inks: Inks) -> None:
        number = self.lane_of(target.vehicle)
        top, timed = self.top_of(number), self.lanes[number].timed
        painter.setPen(QPen(inks.accent, 3))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if timed is None or target.position is None:
            painter.drawRect(QRectF(1.5, top + 1.5, self.viewport().width() - 3, ROW_HEIGHT - 4))
            return
        calls = [visit for visit in timed_visits(timed) if visit.kind != "break"]
        del calls[: any(visit.kind == "load" for visit in calls)]  # nothing goes between home and the depot
        before, *after = (block_of(v, self.scale, top) for v in calls[target.position : target.position + 2])
        x = (before.right() + after[0].left()) / 2 if after else before.right() + 6
        painter.setPen(QPen(inks.text, 3))
        painter.drawLine(QLineF(max(x, NAMES_WIDTH), top + 2, max(x, NAMES_WIDTH), top + ROW_HEIGHT - 3))

    def _draw_axis(self, painter: QPainter, scale: Scale, inks: Inks) -> None:
        units = self.schedule.plan.problem.units
        painter.fillRect(QRectF(0, 0, scale.right, AXIS_HEIGHT), inks.band)
        edge = inks.accent if self.hasFocus() else inks.line
        painter.fillRect(QRectF(0, AXIS_HEIGHT - 1, scale.right, 1), edge)
        painter.setFont(styled(self.font(), 0.85))
        for tick in scale.ticks(units):
            if scale.x(tick) < scale.right - 16:
                area = QRectF(scale.x(tick) - 36, 0, 72, AXIS_HEIGHT)
                draw_text(painter, area, units.time_text(tick), inks.muted, CENTRE)
