"""The plan, painted once per change and then only copied: hovering and dragging cost no more than that."""

import time

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPen

from routeswarm.formats.drawing.colours import COLOUR_COUNT
from routeswarm.gui.document import Document
from routeswarm.gui.map import marks
from routeswarm.gui.map.canvas import Lens, MapCanvas, within
from routeswarm.gui.map.lines import LOOKS, Lines, draw_routes, draw_segments
from routeswarm.gui.map.names import Names
from routeswarm.gui.map.sketch import NOBODY, Flags, Sketch
from routeswarm.gui.widgets.inks import Inks
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Position
from routeswarm.model.review import tight_stops
from routeswarm.planner.editing import edits

_QUICK_SECONDS = 0.014  # a picture that took longer is slid and stretched while the view moves
_QUICK_STROKES = 2000
_SETTLE_MS = 120
_SMOOTH_LIVE_PIXELS = 12_000  # of line; more than this is drawn thin while plans stream in
_MANY_ROUTES = 24
_FEW_PAIRS = 40
_FADED = 0.38


class Picture(QObject):
    def __init__(self, document: Document, canvas: MapCanvas) -> None:
        super().__init__(canvas)
        self._document, self._canvas = document, canvas
        self.sketch = Sketch(document.problem)
        self.named = True
        self.radius = 5.0  # of a stop
        self.tags: dict[int, QRectF] = {}  # each route's name, by vehicle
        self._image: QImage | None = None
        self._painted_for: tuple[object, ...] = ()
        self._lens, self._cost = canvas.lens, 0.0
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self.renew)
        canvas.view_changed.connect(self._view_changed)
        canvas.add_sheet(self._paint)

    def renew(self) -> None:
        self._image = None
        self._canvas.redraw()

    def renew_live(self) -> None:
        """Paint the picture anew. While plans stream in, a large one waits for the other views."""
        live = self._document.mode == "solving" or self._settle.isActive()
        if not live or len(self.sketch.strokes.legs) <= _QUICK_STROKES:
            self.renew()
        elif not self._settle.isActive():
            self._settle.start()

    def _view_changed(self) -> None:
        self.tags = {}
        if self._cost < _QUICK_SECONDS:
            self.renew()
        else:
            self._settle.start()

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        lens, density = self._canvas.lens, painter.device().devicePixelRatioF()
        if self._image is None or self._painted_for != (area.size(), density, self._canvas.inks):
            began = time.perf_counter()
            self._image = QImage((area.size() * density).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
            self._image.setDevicePixelRatio(density)
            self._image.fill(Qt.GlobalColor.transparent)
            with QPainter(self._image) as own:
                self._draw(own, lens, area, self._canvas.inks)
            self._painted_for, self._lens = (area.size(), density, self._canvas.inks), lens
            self._cost = time.perf_counter() - began
            self._settle.stop()
        if lens == self._lens:
            painter.drawImage(QPointF(), self._image)
        else:
            corners = (lens.point(self._lens.position(at)) for at in (area.topLeft(), area.bottomRight()))
            painter.drawImage(QRectF(*corners), self._image)

    def _draw(self, painter: QPainter, lens: Lens, area: QRectF, inks: Inks) -> None:
        sketch, vehicle = self.sketch, self._document.selection.vehicle
        stops, depots = lens.pixels(sketch.stops), lens.pixels(sketch.depots)
        seen = within(stops, area, 10)
        self.radius = radius = marks.radius_for(int(seen.sum()), area)
        width = 1.0 if radius < 3.5 else 1.5 if radius < 5 else 2.0
        front = sketch.strokes.only(sketch.strokes.vehicles == vehicle)
        opacity = _FADED if len(front.legs) else 1.0
        self._draw_likely_error(painter, lens, inks)
        self._draw_lines(painter, lens, area, width, opacity)
        self._draw_pairs(painter, stops, inks)
        painter.setOpacity(min(1.0, 2 * opacity))
        looks = np.where(seen, np.append(sketch.looks % LOOKS, NOBODY)[sketch.owners], NOBODY)
        for look in np.unique(looks[looks != NOBODY]).tolist():
            marks.stamp_stops(painter, stops[(looks == look) & ~sketch.done], inks, radius, look)
            marks.stamp(painter, marks.done, stops[(looks == look) & sketch.done], inks, radius, look)
        painter.setOpacity(1.0)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if vehicle is not None and len(front.legs):
            lines = Lines.of(front, lens, area)
            draw_segments(painter, lines.segments, QPen(inks.ground, width + 3))
            draw_routes(painter, lines, sketch.looks, inks, width + 1)
            own, size, look = sketch.owners == vehicle, max(radius, 3.5), int(sketch.looks[vehicle])
            marks.stamp(painter, marks.done, stops[own & sketch.done], inks, size, look % LOOKS)
            marks.stamp_stops(painter, stops[own & ~sketch.done], inks, size, look % LOOKS)
        marks.stamp(
            painter, marks.hollow, stops[sketch.estimated & ~sketch.done & (looks != NOBODY)], inks, radius
        )
        if vehicle is not None and self._document.mode != "solving":
            visits = edits.visits_of(self._document.plan, vehicle)
            order = [visit for visit in visits if visit >= 0 and not sketch.done[visit]]
            numbers = [self._document.plan.number(stop) for stop in order]
            marks.number_stops(
                painter,
                stops[order],
                numbers,
                sketch.estimated[order],
                inks,
                self._document.view.looks[vehicle],
                self._canvas.font(),
            )
        badges = self._draw_marks(painter, stops, seen, inks)
        homes = np.array([depot.is_home for depot in sketch.problem.depots], np.bool_)
        marks.stamp(painter, marks.depot, depots[homes], inks, 6.0)
        marks.stamp(painter, marks.depot, depots[~homes], inks, 9.0)
        ringed = max(radius, 2.5) if vehicle is None else 6.5  # wide enough for a number
        marks.stamp(painter, marks.ring, stops[list(self._document.selection.stops)], inks, ringed)
        names = Names(painter, self._canvas, stops, depots, badges)
        if self._document.mode != "solving":
            names.label_stops(sketch.problem)
        self.tags = names.tag_routes(self._document, sketch.owners, everyone=self.named)

    def _draw_lines(self, painter: QPainter, lens: Lens, area: QRectF, width: float, opacity: float) -> None:
        """Draw the routes. If there are many, their legs to and from a depot are faded."""
        strokes, inks = self.sketch.strokes, self._canvas.inks
        receding = strokes.spokes & (len(self._document.view.routes) > _MANY_ROUTES)
        spokes, rest = (Lines.of(strokes.only(part), lens, area) for part in (receding, ~receding))
        smooth = self._document.mode != "solving" or rest.lengths.sum() < _SMOOTH_LIVE_PIXELS
        # A pen no wider than the screen's own pixel takes Qt's fastest way.
        hairline = 1 / painter.device().devicePixelRatioF()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(opacity * _FADED)
        colours = self.sketch.looks[spokes.vehicles] % COLOUR_COUNT
        for colour in range(COLOUR_COUNT):
            draw_segments(painter, spokes.segments[colours == colour], QPen(inks.route(colour), hairline))
        painter.setOpacity(opacity)
        width = width if smooth and width > 1 else hairline
        draw_routes(painter, rest, self.sketch.looks, inks, width, arrows=self.radius >= 2)

    def _draw_likely_error(self, painter: QPainter, lens: Lens, inks: Inks) -> None:
        """Draw how far off the selected stop may be, if just one is selected."""
        sketch, chosen = self.sketch, list(self._document.selection.stops)
        if len(chosen) == 1 and sketch.estimated[chosen[0]]:
            metres = sketch.problem.stops[chosen[0]].likely_error
            marks.draw_likely_error(painter, lens, Position(*sketch.stops[chosen[0]]), metres, inks)

    def _draw_pairs(self, painter: QPainter, stops: Floats, inks: Inks) -> None:
        """Draw dots from pickup to delivery: for all pairs if they are few, and bold for chosen ones."""
        halves = np.array(list(self.sketch.problem.halves.values()), np.intp).reshape(-1, 2)
        chosen = np.isin(halves, list(self._document.selection.stops)).any(axis=1)
        painter.setOpacity(1.0)
        for pairs, ink, width in ((halves, inks.muted, 1.0), (halves[chosen], inks.text, 2.0)):
            if 0 < len(pairs) <= _FEW_PAIRS:
                draw_segments(painter, stops[pairs].reshape(-1, 4), QPen(ink, width, Qt.PenStyle.DotLine))

    def _draw_marks(self, painter: QPainter, stops: Floats, seen: Flags, inks: Inks) -> Floats:
        """Draw the failed and unplanned stops and the badges, and return where the badges are."""
        document, radius = self._document, self.radius
        left_out = stops[seen & (self.sketch.owners == NOBODY) & ~self.sketch.failed]
        marks.stamp(painter, marks.failed, stops[self.sketch.failed], inks, max(radius, 4.5))
        if document.plan.routes or document.runs:
            marks.stamp(
                painter, marks.unserved, left_out, inks, radius if len(left_out) > 200 else max(radius, 4.5)
            )
        else:
            marks.stamp_stops(painter, left_out, inks, radius, None)
            marks.stamp(painter, marks.hollow, stops[self.sketch.estimated], inks, radius)
        faulty = {rule.stop for rule in document.schedule.broken if rule.stop is not None}
        visits = (visit for timed in document.schedule.routes if timed.lateness for visit in timed.visits)
        late = {visit.stop for visit in visits if visit.late and visit.stop is not None} - faulty
        tight = {visit.stop or 0 for _, visit in tight_stops(document.plan.problem, document.view.routes)}
        badges = [
            marks.stamp_badges(painter, symbol, stops[[stop for stop in marked if seen[stop]]], inks, radius)
            for symbol, marked in (
                (marks.lock, document.plan.locked_stops),
                (marks.warning, faulty),
                (marks.clock, late),
                (marks.tight, tight - faulty - late),
            )
        ]
        return np.concatenate(badges)
