"""The plan, painted once per change and then only copied: hovering and dragging cost no more than that."""

import time
from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPen

from routeswarm.gui.document import Document
from routeswarm.gui.map import marks
from routeswarm.gui.map.canvas import Lens, MapCanvas, within
from routeswarm.gui.map.lines import LOOKS, Lines, draw_routes, draw_segments
from routeswarm.gui.map.sketch import NOBODY, Sketch
from routeswarm.gui.view_support import Inks, styled
from routeswarm.model.legs import Floats

_QUICK_SECONDS = 0.014  # a picture that took longer is slid and stretched while the view moves
_SETTLE_MS = 120
_SMOOTH_LIVE_PIXELS = 12_000  # of line; more than this loses its antialiasing while plans stream in
_MOST_TAGS = 60
_MOST_LABELS = 40
_FADED = 0.28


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
        document, sketch = self._document, self.sketch
        stops, vehicle = lens.pixels(sketch.stops), document.selection.vehicle
        seen = within(stops, area, 10)
        self.radius = radius = marks.radius_for(int(seen.sum()), area)
        lines = Lines.of(sketch.strokes, lens, area)
        smooth = document.mode != "solving" or lines.lengths.sum() < _SMOOTH_LIVE_PIXELS
        width = 1.0 if radius < 3.5 or not smooth else 1.5 if radius < 5 else 2.0
        in_front = sketch.owners == (vehicle if vehicle is not None else NOBODY - 1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, bool(smooth))
        painter.setOpacity(_FADED if in_front.any() else 1.0)
        # A pen no wider than the screen's own pixel takes Qt's fastest way.
        draw_routes(painter, lines, inks, width if smooth else 1 / painter.device().devicePixelRatioF())
        painter.setOpacity(2 * _FADED if in_front.any() else 1.0)
        looks = np.where(seen & (sketch.owners != NOBODY) & ~in_front, sketch.owners % LOOKS, NOBODY)
        for look in np.unique(looks[looks != NOBODY]).tolist():
            marks.stamp(painter, marks.served, stops[looks == look], inks, radius, look)
        painter.setOpacity(1.0)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if vehicle is not None and in_front.any():
            own = Lines.of(sketch.strokes.only(sketch.strokes.vehicles == vehicle), lens, area)
            draw_segments(painter, own.segments, QPen(inks.ground, width + 3))
            draw_routes(painter, own, inks, width + 1)
            marks.stamp(painter, marks.served, stops[in_front], inks, max(radius, 3.5), vehicle % LOOKS)
        self._draw_marks(painter, stops, lens.pixels(sketch.depots), inks)
        painter.setFont(styled(self._canvas.font(), 0.85))
        taken = [QRectF(x - 11, y - 11, 22, 22) for x, y in lens.pixels(sketch.depots).tolist()]
        if seen.sum() <= _MOST_LABELS and document.mode != "solving":
            self._draw_labels(painter, stops, np.flatnonzero(seen).tolist(), taken, inks)
        painter.setFont(styled(self._canvas.font(), 0.85, bold=True))
        self._draw_tags(painter, stops, taken, area, inks)

    def _draw_marks(self, painter: QPainter, stops: Floats, depots: Floats, inks: Inks) -> None:
        document, radius = self._document, self.radius
        left_out = stops[self.sketch.owners == NOBODY]
        if document.plan.routes or document.runs:
            size = radius if len(left_out) > 200 else max(radius, 4.5)
            marks.stamp(painter, marks.unserved, left_out, inks, size)
        else:
            marks.stamp(painter, marks.waiting, left_out, inks, radius)
        marks.stamp(painter, marks.depot, depots, inks, 9.0)
        aside = radius + 5
        marks.stamp(painter, marks.lock, stops[list(document.plan.locked_stops)] - aside, inks)
        faulty = list({rule.stop for rule in document.schedule.broken if rule.stop is not None})
        marks.stamp(painter, marks.warning, stops[faulty] + (aside, -aside), inks)
        marks.stamp(painter, marks.ring, stops[list(document.selection.stops)], inks, max(radius, 2.5))

    def _draw_labels(
        self, painter: QPainter, stops: Floats, seen: Iterable[int], taken: list[QRectF], inks: Inks
    ) -> None:
        """Each stop's name, where there is room for it."""
        spots = {stop: QPointF(*stops[stop].tolist()) for stop in seen}
        taken += [QRectF(at.x() - 6, at.y() - 6, 12, 12) for at in spots.values()]
        for stop, at in spots.items():
            text = " ".join(self.sketch.problem.stops[stop].label.split())
            box = marks.tag_box(painter, text).adjusted(0, 1, -4, -1)
            box.moveCenter(at + QPointF(0, 9 + box.height() / 2))
            if not any(map(box.intersects, taken)):
                taken.append(box)
                painter.setOpacity(0.85)
                marks.draw_tag(painter, box, text, inks.ground, inks)
        painter.setOpacity(1.0)

    def _draw_tags(
        self, painter: QPainter, stops: Floats, taken: list[QRectF], area: QRectF, inks: Inks
    ) -> None:
        """A route's name stands beside its farthest stop in view. Marked routes always have theirs."""
        document, owners, self.tags = self._document, self.sketch.owners, {}
        plan, seen = document.plan, within(stops, area, -12)
        broken = {rule.vehicle for rule in document.schedule.broken}
        marked = broken | plan.locked_routes | {document.selection.vehicle}
        in_view = np.unique(owners[seen & (owners != NOBODY)]).tolist()
        everyone = self.named and len(in_view) <= _MOST_TAGS
        for vehicle in sorted(in_view, key=lambda vehicle: vehicle not in marked):
            if not everyone and vehicle not in marked:
                break
            icons = (marks.lock,) * (vehicle in plan.locked_routes) + (marks.warning,) * (vehicle in broken)
            name = " ".join(plan.problem.vehicles[vehicle].id.split())
            home = self._canvas.lens.pixels(self.sketch.depots[plan.problem.vehicles[vehicle].depot])
            own = stops[seen & (owners == vehicle)]
            box = _free_place(marks.tag_box(painter, name, len(icons)), own, home, stops, taken, area)
            taken.append(box)
            self.tags[vehicle] = box
            marks.draw_tag(painter, box, name, inks.route(vehicle), inks, icons)


def _free_place(
    box: QRectF, own: Floats, home: Floats, stops: Floats, taken: list[QRectF], area: QRectF
) -> QRectF:
    """Outward from one of a route's own stops, covering no other tag and, if possible, no stop."""
    offsets = np.nan_to_num(own - home) + 1e-6
    reach = np.hypot(*offsets.T)
    outward = offsets / np.abs(offsets).max(axis=1, keepdims=True)
    order = np.argsort(-reach)[:4]
    step = outward[order] * (box.width() / 2 + 9, box.height() / 2 + 9)
    centres = np.concatenate([own[order] + step, own[order] + step * (1, -1), own[order] - step]).tolist()
    boxes = [box.translated(QPointF(*centre) - box.center()) for centre in centres]
    free = [each for each in boxes if area.contains(each) and not any(map(each.intersects, taken))]
    return next((each for each in free[:6] if not within(stops, each, 3).any()), (free or boxes)[0])
