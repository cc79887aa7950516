"""What the selected vehicle carries through its day, against its capacity, in every unit of load."""

import itertools
import math

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.timeline.canvas import AXIS_HEIGHT
from routeswarm.gui.timeline.paint import timed_visits
from routeswarm.gui.widgets.inks import Inks, blend
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.text import CENTRE, LEFT, RIGHT, draw_text, styled
from routeswarm.model.evaluation.schedule import RouteSchedule
from routeswarm.model.evaluation.timing import TOLERANCE

LINE = 18  # the height of a caption


class LoadProfile(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._timed: RouteSchedule | None = None
        self.setAccessibleName("Load profile")
        self.setMinimumWidth(100)
        self._refresher = WhileShown(self, self._refresh)
        document.plan_changed.connect(self._refresher.request)
        document.selection_changed.connect(self._refresher.request)

    def sizeHint(self) -> QSize:
        return QSize(220, 160)

    def _refresh(self) -> None:
        self._timed = timed = self._document.schedule.route_of(self._document.selection.vehicle)
        kinds = range(len(self._document.problem.units.load))
        self.setAccessibleDescription(
            ". ".join(self._caption(timed, kind) for kind in kinds) if timed else ""
        )
        self.update()

    def _limit(self, timed: RouteSchedule, kind: int) -> float:
        problem = self._document.problem
        return problem.capacity(problem.vehicles[timed.route.vehicle])[kind]

    def _caption(self, timed: RouteSchedule, kind: int) -> str:
        units, limit, peak = self._document.problem.units, self._limit(timed, kind), timed.peak_load[kind]
        words = "Overloaded:" if peak > limit + TOLERANCE else "Peak"
        of = f" of {units.load_text(limit, kind)}" if math.isfinite(limit) else ""
        return f"{words} {units.load_text(peak, kind)}{of}"

    def paintEvent(self, event: QPaintEvent) -> None:
        inks, whole, timed = Inks.of(self.palette()), QRectF(self.rect()), self._timed
        problem, title = self._document.problem, QRectF(0, 0, whole.width(), AXIS_HEIGHT)
        with QPainter(self) as painter:
            painter.fillRect(whole, inks.ground)
            painter.fillRect(title, inks.band)
            painter.fillRect(QRectF(0, AXIS_HEIGHT - 1, whole.width(), 1), inks.line)
            painter.setFont(styled(self.font(), 0.9))
            name = f"Load of {problem.vehicles[timed.route.vehicle].title}" if timed else "Load"
            draw_text(painter, title.adjusted(10, 0, -10, 0), name, inks.text)
            body = whole.adjusted(10, AXIS_HEIGHT + 2, -10, -LINE - 2)
            if not (timed and timed_visits(timed) and problem.units.load):
                painter.setPen(inks.muted)
                painter.drawText(body, CENTRE | Qt.TextFlag.TextWordWrap, "Select a route to see its load.")
                return
            height, visits = body.height() / len(problem.units.load), timed_visits(timed)
            for kind in range(len(problem.units.load)):
                area = QRectF(body.left(), body.top() + kind * height, body.width(), height)
                self._draw_kind(painter, area, timed, kind, inks)
            axis = QRectF(body.left(), body.bottom(), body.width(), LINE)
            for time, side in ((visits[0].start, LEFT), (visits[-1].departure, RIGHT)):
                draw_text(painter, axis, problem.units.time_text(time), inks.muted, side)

    def _draw_kind(
        self, painter: QPainter, area: QRectF, timed: RouteSchedule, kind: int, inks: Inks
    ) -> None:
        visits, limit = timed_visits(timed), self._limit(timed, kind)
        colour = inks.route(self._document.view.looks[timed.route.vehicle])
        over = inks.danger if timed.peak_load[kind] > limit + TOLERANCE else inks.muted
        draw_text(
            painter, QRectF(area.left(), area.top(), area.width(), LINE), self._caption(timed, kind), over
        )
        plot = area.adjusted(0, LINE + 2, 0, -2)
        if plot.height() < 4:
            return
        start, length = visits[0].start, (visits[-1].departure - visits[0].start) or 1.0
        highest = max(timed.peak_load[kind], limit if math.isfinite(limit) else 0.0) or 1.0

        def point(time: float, load: float) -> QPointF:
            x = plot.left() + plot.width() * (time - start) / length
            return QPointF(x, plot.bottom() - plot.height() * load / highest)

        steps = [point(start, visits[0].load[kind])]
        for before, visit in itertools.pairwise(visits):
            steps += [point(visit.start, before.load[kind]), point(visit.departure, visit.load[kind])]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(blend(colour, inks.ground, 0.25))
        painter.drawPolygon([plot.bottomLeft(), *steps, plot.bottomRight()])
        painter.setPen(QPen(colour, 1.5))
        painter.drawPolyline(steps)
        painter.fillRect(QRectF(plot.left(), plot.bottom(), plot.width(), 1), inks.line)
        if math.isfinite(limit):
            painter.setPen(QPen(over, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(point(start, limit), point(start + length, limit)))
        painter.setPen(QPen(inks.ground, 1))
        painter.setBrush(inks.text)
        for visit in visits:
            if visit.stop in self._document.selection.stops:
                painter.drawEllipse(point(visit.departure, visit.load[kind]), 3.5, 3.5)
