"""A cell for the whole period and one for each day, to choose a day and to drop stops on."""

import math

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QSizePolicy, QToolTip

from routeswarm.formats.drawing.colours import route_dashes
from routeswarm.gui.document import Document, Target
from routeswarm.gui.document.descriptions import DOT, whole_period
from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.painting import smooth_painter
from routeswarm.gui.widgets.symbols import draw_lock, draw_swatch, draw_warning
from routeswarm.gui.widgets.text import CENTRE, RIGHT, draw_facts, draw_text, styled, tooltip
from routeswarm.model.data.days import WEEKDAYS, Day
from routeswarm.model.units import counted
from routeswarm.planner.document import week
from routeswarm.planner.document.view import look_of_day

Key = Qt.Key

_SMALL = 0.85
_CAPTIONS = ("Stops", "Hours", "Vehicles")


class DayStrip(QAbstractScrollArea):
    """Shows each day as a card while there is room, and otherwise as a column of a table."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._target: Target | None = None
        self._chosen: Day | None = None
        self.is_table = False
        self._names: dict[Day, str] = {}  # as long as the columns of the table allow
        self._first_width = self._width = 1.0
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Days")
        document.plan_changed.connect(self._refresh)

    @property
    def _days(self) -> list[Day | None]:
        return [None, *self._document.problem.period]

    def area_of(self, day: Day | None) -> QRectF:
        """Return a day's cell. That of the whole period stays at the left while the days scroll."""
        height = self.viewport().height()
        if day is None:
            return QRectF(0, 0, self._first_width, height)
        left = self._first_width + self._width * (self._days.index(day) - 1)
        return QRectF(left - self.horizontalScrollBar().value(), 0, self._width, height)

    def day_at(self, point: QPoint) -> Day | None:
        return next((day for day in self._days if self.area_of(day).contains(QPointF(point))), None)

    def words_of(self, day: Day | None) -> str:
        view, units = self._document.view, self._document.problem.units
        own = view.figures[day]
        facts = [
            counted(own.stops, "stop"),
            units.duration_text(own.duration),
            counted(own.vehicles, "vehicle"),
        ]
        facts += [units.distance_text(own.distance), self._state_of(day)]
        facts += [counted(own.broken_rules, "broken rule")] * bool(own.broken_rules)
        return f"{self._title(day)}: {', '.join(filter(None, facts))}"

    def target_at(self, point: QPoint) -> Target | None:
        day, problem = self.day_at(point), self._document.problem
        is_worked = day and any(problem.vehicles[vehicle].available for vehicle in problem.vehicles_on(day))
        return Target(None, day=day) if is_worked else None

    def show_target(self, target: Target | None) -> None:
        self._target = target
        self.viewport().update()

    def _refresh(self) -> None:
        if not (period := self._document.problem.period):
            return
        em, day = self.fontMetrics().height(), self._document.day
        self.is_table = self.width() < 11.5 * em * (len(period) + 1)
        if self.is_table:
            self._first_width = 6.6 * em
            self._width = max((self.width() - self._first_width) / len(period), 1.7 * em)
        else:
            self._first_width = self._width = min(self.width() / (len(period) + 1), 16.0 * em)
        width_of = QFontMetricsF(styled(self.font(), 0.8, bold=True)).horizontalAdvance
        *longer, shortest = zip(*map(_shorter_names, period), strict=True)
        fitting = (names for names in longer if max(map(width_of, names)) < self._width - 3)
        self._names = dict(zip(period, next(fitting, shortest), strict=True))
        bar = self.horizontalScrollBar()
        bar.setRange(0, max(0, round(self._first_width + self._width * len(period)) - self.width()))
        bar.setPageStep(self.width())
        bar.setSingleStep(em)
        if self.sizeHint().height() != self.height():
            self.updateGeometry()
        if day and day != self._chosen:
            cell = self.area_of(day)
            beyond = min(0.0, cell.left() - self._first_width) + max(0.0, cell.right() - self.width())
            bar.setValue(bar.value() + round(beyond))
        self._chosen = day
        self.setAccessibleDescription(f"{self.words_of(day)}. Left and Right choose another day.")
        self.viewport().update()

    def sizeHint(self) -> QSize:
        em, bar = self.fontMetrics().height(), self.horizontalScrollBar()
        height = round(3.6 * em + 6 if self.is_table else 2 * em + 12)
        return QSize(20 * em, height + bar.sizeHint().height() * bool(bar.maximum()))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._document.choose_day(self.day_at(event.position().toPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        far = len(self._days)
        steps = {Key.Key_Left: -1, Key.Key_Right: 1, Key.Key_Home: -far, Key.Key_End: far}
        if event.key() in steps:
            week.step(self._document, steps[Key(event.key())])
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self.words_of(self.day_at(event.pos()))), self)
            return True
        return super().viewportEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        inks = Inks.of(self.palette())
        with smooth_painter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), inks.band)
            for day in reversed(self._days):
                cell, is_chosen = self.area_of(day), day == self._document.day
                painter.fillRect(cell, inks.selected if is_chosen else inks.ground)
                painter.fillRect(QRectF(round(cell.right()) - 1, 0, 1, cell.height()), inks.line)
                (self._draw_column if self.is_table else self._draw_card)(painter, day, cell, inks)
                if (is_target := self._target and self._target.day == day) or is_chosen:
                    painter.setPen(QPen(inks.accent, 3 if is_target else 2 if self.hasFocus() else 1))
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawRoundedRect(cell.adjusted(1.5, 1.5, -2.5, -2.5), 3, 3)
            painter.fillRect(QRectF(0, self.viewport().height() - 1, self.width(), 1), inks.line)

    def _title(self, day: Day | None) -> str:
        return day.label if day else whole_period(self._document.problem).capitalize()

    def _state_of(self, day: Day | None) -> str:
        plan = self._document.plan
        if day is None:
            left = len(plan.unserved) + len(plan.problem.omitted)
            return f"{left:,} {'unserved' if plan.routes else 'to plan'}" if left else ""
        if begun := plan.problem.begun.get(day):
            return f"{len(failed):,} failed" if (failed := begun.under_way.failed) else "under way"
        return "locked" if day in plan.locked_days else ""

    def _hours(self, day: Day | None, decimals: int) -> str:
        duration, units = self._document.view.figures[day].duration, self._document.problem.units
        if not math.isfinite(duration):
            return "–"
        return f"{duration / 60:,.{decimals}f}" if units.minutes or units.clock else f"{duration:,.0f}"

    def _draw_card(self, painter: QPainter, day: Day | None, cell: QRectF, inks: Inks) -> None:
        plan, own, inner = self._document.plan, self._document.view.figures[day], cell.adjusted(10, 4, -8, -5)
        top = inner.adjusted(0, 0, 0, -inner.height() / 2)
        if day:
            draw_swatch(painter, QPointF(top.left() + 12, top.center().y()), self._look(day), inks)
            top.setLeft(top.left() + 31)
        if day in plan.locked_days:
            draw_lock(painter, QPointF(top.right() - 6, top.center().y()), inks.text)
            top.setRight(top.right() - 16)
        if own.broken_rules:
            draw_warning(painter, QPointF(top.right() - 6, top.center().y()), inks)
            top.setRight(top.right() - 16)
        painter.setFont(styled(self.font(), bold=True))
        top.setLeft(top.left() + draw_text(painter, top, self._title(day), inks.text) + 6)
        painter.setFont(styled(self.font(), _SMALL))
        if day is None or day in plan.problem.begun:
            ink = inks.danger if day is None and plan.routes else inks.muted
            draw_text(painter, top, self._state_of(day), ink, RIGHT)
        unit = " h" if plan.problem.units.minutes or plan.problem.units.clock else ""
        facts = [counted(own.stops, "stop"), self._hours(day, 1) + unit, counted(own.vehicles, "vehicle")]
        text = DOT.join(facts) if own.stops else "No routes"
        draw_facts(painter, inner.adjusted(0, inner.height() / 2, 6, 0), text, inks.muted)

    def _draw_column(self, painter: QPainter, day: Day | None, cell: QRectF, inks: Inks) -> None:
        own, line = self._document.view.figures[day], (cell.height() - 8) / 4
        rows = [
            QRectF(cell.left(), 2 + line * row + 3 * (row > 0), cell.width() - 1, line) for row in range(4)
        ]
        painter.setFont(styled(self.font(), 0.8, bold=True))
        if day is None:
            draw_text(painter, rows[0].adjusted(8, 0, 0, 0), self._title(day), inks.text)
            painter.setFont(styled(self.font(), 0.8))
            for row, caption in zip(rows[1:], _CAPTIONS, strict=True):
                draw_text(painter, row.adjusted(8, 0, 0, 0), caption, inks.muted)
            return
        draw_text(painter, rows[0], self._names[day], inks.text, CENTRE)
        if (
            day.weekday == self._document.problem.period[0].weekday
            and day.number > 1
            and day.weekday is not None
        ):
            painter.fillRect(QRectF(round(cell.left()), 0, 1, cell.height()), inks.muted)  # a new week
        self._draw_line(painter, rows[0], self._look(day), inks.route(self._look(day)))
        painter.setFont(styled(self.font(), 0.8))
        is_locked = day in self._document.plan.locked_days
        figures = (str(own.stops), self._hours(day, 0), str(own.vehicles)) if own.stops else ("–", "", "")
        for row, text in zip(rows[1:], figures, strict=True):
            area = row.adjusted(0, 0, -10 * (is_locked and row is rows[3]), 0)
            draw_text(painter, area, text, inks.danger if own.broken_rules else inks.text, CENTRE)
        if is_locked:
            draw_lock(painter, rows[3].center() + QPointF(7, 0), inks.text)

    def _draw_line(self, painter: QPainter, above: QRectF, look: int, colour: QColor) -> None:
        pen = QPen(colour, 3, c=Qt.PenCapStyle.FlatCap)
        if dashes := route_dashes(look):
            pen.setDashPattern([length / 2 for length in dashes])
        painter.setPen(pen)
        painter.drawLine(above.bottomLeft() + QPointF(3, 1.5), above.bottomRight() + QPointF(-3, 1.5))

    def _look(self, day: Day) -> int:
        return look_of_day(self._document.problem.period, day)


def _shorter_names(day: Day) -> list[str]:
    """Return the day's name in ever shorter forms."""
    if day.weekday is None:
        return [day.label, str(day.number)]
    name = WEEKDAYS[day.weekday]
    if day.date:
        return [day.label, f"{name} {day.date.day}", f"{name[0]} {day.date.day}", f"{name[0]}{day.date.day}"]
    return [day.label, f"{name} {day.week}", name[:2]]
