"""The outlines of zones, painted faintly beneath the plan in their vehicles' colours."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QPolygonF

from routeswarm.gui.document import Document
from routeswarm.gui.map.canvas import within
from routeswarm.gui.map.plan_map import PlanMap
from routeswarm.gui.widgets.inks import blend
from routeswarm.gui.widgets.text import CENTRE, styled
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.outlines import Outline, holds
from routeswarm.model.data.zones import zone_key

_FILL, _EDGE = 0.09, 0.55  # opacities
_LONGEST_NAME = 160  # pixels
_MOST_NAMED = 60
_LABEL_GRID = 13  # places tried for a name, each way


class ZoneLayer:
    """A strict zone has a solid edge, and any other a dashed one. The picture is kept until it changes."""

    def __init__(self, document: Document, canvas: PlanMap) -> None:
        self._document, self._canvas = document, canvas
        self._image = QImage()
        self._painted_for: tuple[object, ...] = ()
        canvas.add_sheet(self._paint, lowest=True)
        document.problem_changed.connect(self._forget)

    def _forget(self) -> None:
        self._painted_for = ()

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        problem, density = self._document.problem, painter.device().devicePixelRatioF()
        if not problem.outlines or problem.coordinates == "none":
            return
        if self._painted_for != (state := (area.size(), density, self._canvas.inks, self._canvas.lens)):
            self._painted_for = state
            self._image = QImage((area.size() * density).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
            self._image.setDevicePixelRatio(density)
            self._image.fill(Qt.GlobalColor.transparent)
            with QPainter(self._image) as own:
                self._draw(own, area)
        painter.drawImage(QPointF(), self._image)

    def _draw(self, painter: QPainter, area: QRectF) -> None:
        problem, lens = self._document.problem, self._canvas.lens
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(styled(self._canvas.font(), 0.85, bold=True))
        shown = []
        for outline in reversed(problem.outlines):
            rings = [lens.pixels(np.array(ring)) for ring in outline.rings]
            box = QRectF(QPointF(*rings[0].min(axis=0)), QPointF(*rings[0].max(axis=0))) & area
            if not box.isEmpty():
                self._draw_area(painter, outline, rings)
                shown.append((outline, rings, box))
        for at, (outline, rings, box) in enumerate(shown if len(shown) <= _MOST_NAMED else ()):
            above = [other for _, other, its_box in shown[at + 1 :] if its_box.intersects(box)]
            self._draw_name(painter, outline, rings, above, box)

    def _colour(self, outline: Outline) -> QColor:
        owners = self._document.problem.zoning.owners.get(zone_key(outline.name))
        return self._canvas.inks.route(min(owners)) if owners else self._canvas.inks.muted

    def _draw_area(self, painter: QPainter, outline: Outline, rings: list[Floats]) -> None:
        path, colour = QPainterPath(), self._colour(outline)
        for ring in rings:
            apart = np.diff(ring.round(), axis=0, prepend=np.nan).any(axis=1)  # by a pixel or more
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring[apart].tolist()]))
            path.closeSubpath()
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)  # it covers other zones
        painter.fillPath(path, _faint(colour, _FILL))
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
        is_strict = zone_key(outline.name) in self._document.problem.zoning.strict
        style = Qt.PenStyle.SolidLine if is_strict else Qt.PenStyle.DashLine
        painter.strokePath(path, QPen(_faint(colour, _EDGE), 1, style))

    def _draw_name(
        self, painter: QPainter, outline: Outline, rings: list[Floats], above: list[list[Floats]], box: QRectF
    ) -> None:
        """Write the name within what can be seen of the zone, as far from all stops as it can be."""
        metrics = QFontMetricsF(painter.font())
        name = metrics.elidedText(outline.name, Qt.TextElideMode.ElideRight, _LONGEST_NAME)
        half = np.array([metrics.horizontalAdvance(name) / 2 + 3, metrics.height() / 2])
        shares = sorted(np.linspace(-0.5, 0.5, _LABEL_GRID + 2)[1:-1], key=abs)
        grid = np.array([(x, y) for y in shares for x in shares])
        spots = grid * (box.width(), box.height()) + (box.center().x(), box.center().y())
        corners = (spots[:, None] + half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])).reshape(-1, 2)
        free = holds(rings, corners)
        for other in above:
            free &= ~holds(other, corners)
        stops = self._canvas.lens.pixels(self._canvas.picture.sketch.points)
        stops, spots = stops[within(stops, box)], spots[free.reshape(-1, 4).all(axis=1)]
        room = (np.abs(spots[:, None] - stops) - half).max(axis=2).min(axis=1, initial=np.inf)
        for spot in spots[np.argsort(-room, kind="stable")[:1]]:
            painter.setPen(blend(self._colour(outline), self._canvas.inks.muted, 0.6))
            painter.drawText(QRectF(QPointF(*(spot - half)), QPointF(*(spot + half))), CENTRE, name)


def _faint(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))
