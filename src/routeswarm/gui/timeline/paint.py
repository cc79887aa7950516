"""How a route's day is drawn. Each kind of time differs in shape, not only in colour."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen

from routeswarm.gui.widgets.inks import Inks, blend, ink_on
from routeswarm.gui.widgets.symbols import draw_lock, draw_warning
from routeswarm.gui.widgets.text import CENTRE
from routeswarm.model import region
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, Visit
from routeswarm.model.review import time_to_spare
from routeswarm.model.units import Units

ROW_HEIGHT = 38
BAR_TOP, BAR_HEIGHT = 7, 16
WINDOW_LANES = 3
NARROWEST = 4  # pixels of a stop that takes no time
CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


class Scale(NamedTuple):
    """Times to pixels."""

    origin: float  # the time at `left`
    per_unit: float
    left: float
    right: float

    def x(self, time: float) -> float:
        """Return a time's pixel, kept near the view: far or infinite coordinates upset the painter."""
        return min(max(self.left + (time - self.origin) * self.per_unit, self.left - 5000), self.right + 5000)

    def time(self, x: float) -> float:
        return self.origin + (x - self.left) / self.per_unit

    def ticks(self, units: Units) -> Iterator[float]:
        least = (88 if region.current().am_pm else 72) / self.per_unit
        power = 10.0 ** math.floor(math.log10(least))
        steps = (*(CLOCK_STEPS if units.of_day else ()), power, 2 * power, 5 * power, 10 * power)
        step = next(step for step in steps if step >= least)
        first, last = max(math.ceil(self.origin / step), 0), math.floor(self.time(self.right) / step)
        return (tick * step for tick in range(first, last + 1))


def steady_span(start: float, end: float) -> tuple[float, float]:
    """Return the span rounded outward, so that the axis stands still through most edits."""
    step = 2.0 ** math.floor(math.log2((end - start) / 24))
    return math.floor(start / step) * step, math.ceil(end / step) * step


def timed_visits(timed: RouteSchedule) -> list[Visit]:
    """Return the visits that come before any leg that cannot be driven."""
    return [visit for visit in timed.visits if math.isfinite(visit.departure)]


def block_of(visit: Visit, scale: Scale, top: float) -> QRectF:
    left = scale.x(visit.start)
    return QRectF(left, top + BAR_TOP, max(scale.x(visit.departure) - left, NARROWEST), BAR_HEIGHT)


def draw_driving(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    painter.fillRect(QRectF(area.left(), area.center().y() - 1.5, area.width(), 3), colour)


def draw_waiting(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    area = area.adjusted(0, 3, 0, -3)
    painter.fillRect(area, blend(colour, inks.ground, 0.12))
    painter.fillRect(area, QBrush(colour, Qt.BrushStyle.BDiagPattern))


def draw_service(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    painter.fillRect(area.adjusted(-1, 0, 0, 0), inks.ground)
    painter.fillRect(area, colour)


def draw_break(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    """Draw an open box with a pause sign."""
    draw_depot(painter, area, inks.muted, inks)
    for offset in (-3, 1) if area.width() >= 10 else ():
        painter.fillRect(QRectF(area.center().x() + offset, area.center().y() - 3.5, 2, 7), inks.muted)


def draw_reload(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    """Draw an open box with a plus."""
    draw_depot(painter, area, colour, inks)
    if area.width() >= 10:
        x, y = round(area.center().x()), area.center().y()
        painter.fillRect(QRectF(x - 3, y - 1, 6, 2), colour)
        painter.fillRect(QRectF(x - 1, y - 3, 2, 6), colour)


def draw_off_shift(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    painter.fillRect(area, QBrush(blend(inks.text, inks.ground, 0.3), Qt.BrushStyle.Dense7Pattern))


def draw_lateness(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    """Draw a strip above the time by which a window or the shift is overrun."""
    width = max(area.width(), NARROWEST)
    painter.fillRect(QRectF(area.right() - width, area.top() - 4, width + 1, 3), inks.danger)


def draw_tight(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    """Draw a wedge that points down, at a stop that has less than the margin to spare."""
    x, y = area.center().x(), area.center().y() + 3
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(inks.danger)
    painter.drawPolygon([QPointF(x - 4.5, y - 6), QPointF(x + 4.5, y - 6), QPointF(x, y)])
    painter.restore()


def draw_depot(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    painter.fillRect(area, colour)
    painter.fillRect(area.adjusted(1, 1, -1, -1), inks.ground)


def draw_window(painter: QPainter, area: QRectF, colour: QColor, inks: Inks) -> None:
    painter.setPen(QPen(colour, 1))
    painter.drawLines(_bracket(area.left(), area.right(), area.center().y()))


def _bracket(left: float, right: float, y: float) -> list[QLineF]:
    return [
        QLineF(left, y, right, y),
        QLineF(left, y - 1.5, left, y + 1.5),
        QLineF(right, y - 1.5, right, y + 1.5),
    ]


LEGEND = {
    "Driving": draw_driving,
    "Waiting": draw_waiting,
    "Service": draw_service,
    "Window": draw_window,
    "Break": draw_break,
    "Depot": draw_depot,
    "Reload": draw_reload,
    "Off shift": draw_off_shift,
}


def draw_shift(painter: QPainter, problem: Problem, index: int, scale: Scale, top: float, inks: Inks) -> None:
    """Draw dots over the time when the vehicle cannot work, by its shift or its depots' hours."""
    vehicle, depots = problem.vehicles[index], problem.depots
    start = max(vehicle.shift_start, depots[vehicle.depot].hours.ready if vehicle.home is None else 0.0)
    end = min(
        vehicle.shift_end, math.inf if vehicle.end_depot is None else depots[vehicle.end_depot].hours.due
    )
    for left, right in ((scale.left, scale.x(start)), (scale.x(end), scale.right)):
        if right > left:
            draw_off_shift(painter, QRectF(left, top, right - left, ROW_HEIGHT), inks.muted, inks)


def draw_now(painter: QPainter, scale: Scale, now: float, top: float, bottom: float, inks: Inks) -> None:
    """Draw the time now as a line with a tag in the axis, and veil the past."""
    if (x := scale.x(now)) < scale.left:
        return
    veil = QColor(inks.ground)
    veil.setAlpha(105)
    painter.fillRect(QRectF(scale.left, top, x - scale.left, bottom - top), veil)
    painter.fillRect(QRectF(x - 1, top, 2, bottom - top), inks.accent)
    width = QFontMetricsF(painter.font()).horizontalAdvance("Now") + 12
    tag = QRectF(x - width / 2, 3, width, top - 3)
    painter.fillRect(tag, inks.accent)
    painter.setPen(ink_on(inks.accent))
    painter.drawText(tag, CENTRE, "Now")


def draw_route(
    painter: QPainter,
    plan: Plan,
    timed: RouteSchedule,
    scale: Scale,
    top: float,
    inks: Inks,
    emphasised: Collection[int],
    colour: QColor,
) -> None:
    visits, problem = timed_visits(timed), plan.problem.on(plan.problem.vehicles[timed.route.vehicle].day)
    if not visits:
        return

    def span(start: float, end: float) -> QRectF:
        return QRectF(scale.x(start), top + BAR_TOP, scale.x(end) - scale.x(start), BAR_HEIGHT)

    _draw_windows(painter, problem, visits, scale, top, inks, emphasised, colour)
    draw_driving(painter, span(visits[0].start, visits[-1].start), colour, inks)
    for visit in visits:
        if visit.wait * scale.per_unit >= 1:
            draw_waiting(painter, span(visit.arrival, visit.start), colour, inks)
    blocks = ((visit, block_of(visit, scale, top)) for visit in visits)
    shown = [
        (visit, block) for visit, block in blocks if block.right() > scale.left and block.left() < scale.right
    ]
    for visit, block in shown:
        looks = {"stop": draw_service, "break": draw_break, "reload": draw_reload, "fetch": draw_reload}
        looks.get(visit.kind, draw_depot)(
            painter, block, inks.danger if visit.kind == "failed" else colour, inks
        )
    for visit in (visit for visit in visits if visit.late):
        draw_lateness(painter, span(visit.start - visit.late, visit.start), colour, inks)
    for block in (block for visit, block in shown if time_to_spare(problem, visit) is not None):
        draw_tight(painter, block.translated(0, -BAR_HEIGHT / 2 - 3), colour, inks)
    if timed.overtime:
        draw_lateness(painter, span(timed.end - timed.overtime, timed.end), colour, inks)
    _draw_rides(painter, problem, visits, scale, top, inks, emphasised)
    _label_stops(painter, plan, timed, shown, inks, emphasised, colour)


def _label_stops(
    painter: QPainter,
    plan: Plan,
    timed: RouteSchedule,
    shown: list[tuple[Visit, QRectF]],
    inks: Inks,
    emphasised: Collection[int],
    colour: QColor,
) -> None:
    faulty, ink = {rule.stop for rule in timed.broken if rule.rule != "capacity"}, ink_on(colour)
    for visit, block in shown:
        if visit.stop is not None:
            _label(painter, block, plan.number(visit.stop), ink)
            marks = (visit.stop in emphasised, visit.stop in plan.locked_stops, visit.stop in faulty)
            if any(marks):
                _mark(painter, block, inks, *marks)


def _draw_rides(
    painter: QPainter,
    problem: Problem,
    visits: list[Visit],
    scale: Scale,
    top: float,
    inks: Inks,
    emphasised: Collection[int],
) -> None:
    """Draw a bridge from a chosen pair's pickup to its delivery."""
    middles = {v.stop: block_of(v, scale, top).center().x() for v in visits if v.stop in problem.partner}
    painter.setPen(QPen(inks.text, 1.5))
    for stop in (stop for stop in emphasised if stop in middles and problem.partner[stop] in middles):
        ends, y = (middles[stop], middles[problem.partner[stop]]), top + 2
        painter.drawLines([QLineF(ends[0], y, ends[1], y), *(QLineF(x, y, x, top + BAR_TOP) for x in ends)])


def _draw_windows(
    painter: QPainter,
    problem: Problem,
    visits: list[Visit],
    scale: Scale,
    top: float,
    inks: Inks,
    emphasised: Collection[int],
    colour: QColor,
) -> None:
    """Draw each window as a bracket beneath the bar, on a stem from its stop."""
    lines: dict[bool, list[QLineF]] = {False: [], True: []}
    stops = ((visit, visit.stop) for visit in visits if visit.stop is not None)
    for number, (visit, stop) in enumerate(stops):
        x, y = scale.x(visit.start), top + BAR_TOP + BAR_HEIGHT + 4 + 4 * (number % WINDOW_LANES)
        for ready, due in problem.stops[stop].windows:
            left, right = scale.x(ready), scale.x(due)
            if stop in emphasised and len(emphasised) <= 3:
                shade = QColor(inks.text.red(), inks.text.green(), inks.text.blue(), 26)
                painter.fillRect(QRectF(left, top + 1, right - left, ROW_HEIGHT - 2), shade)
            lines[stop in emphasised] += [
                *_bracket(left, right, y),
                QLineF(x, top + BAR_TOP + BAR_HEIGHT, x, y),
            ]
    for strong, ink in ((False, blend(colour, inks.ground, 0.6)), (True, inks.text)):
        painter.setPen(QPen(ink, 1))
        painter.drawLines(lines[strong])


def _label(painter: QPainter, block: QRectF, number: str, ink: QColor) -> None:
    """Write a stop's number, if it fits. An id in its place could be taken for one."""
    if block.width() >= 10 and QFontMetricsF(painter.font()).horizontalAdvance(number) <= block.width() - 3:
        painter.setPen(ink)
        painter.drawText(block, CENTRE | Qt.TextFlag.TextSingleLine, number)


def _mark(painter: QPainter, block: QRectF, inks: Inks, emphasised: bool, locked: bool, faulty: bool) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if emphasised:
        painter.setPen(QPen(inks.text, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(block.adjusted(-1, -1, 1, 1))
    if locked:
        painter.fillRect(QRectF(block.left() - 6, block.top() - 7, 11, 13), inks.ground)
        draw_lock(painter, QPointF(block.left() - 0.5, block.top() - 0.5), inks.text)
    if faulty:
        draw_warning(
            painter, QPointF(block.right() + (4 if locked else 0), block.top() - 1), inks, ringed=True
        )
    painter.restore()
