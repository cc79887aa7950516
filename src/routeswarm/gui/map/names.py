"""The names of stops and routes, each put where it covers nothing else."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from routeswarm.gui.document import Document
from routeswarm.gui.document.descriptions import stop_title
from routeswarm.gui.map import marks
from routeswarm.gui.map.canvas import MapCanvas, within
from routeswarm.gui.map.sketch import NOBODY
from routeswarm.gui.widgets.text import styled
from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.problem import Problem

_MOST_TAGS = 32
_MOST_LABELS = 40
_GAP = 11  # pixels from a stop's centre


class Names:
    """Places the names on one picture of the map. Stops, depots and badges are given in pixels."""

    def __init__(
        self, painter: QPainter, canvas: MapCanvas, stops: Floats, depots: Floats, badges: Floats
    ) -> None:
        self._painter, self._font, self._inks, self._area = painter, canvas.font(), canvas.inks, canvas.area
        self._seen = np.flatnonzero(within(stops, self._area, -4))
        self._stops, self._depots = stops[self._seen], np.nan_to_num(depots)
        self._symbols = np.ascontiguousarray(np.concatenate([self._stops, badges]).T, np.float32)
        self._taken = [QRectF(x - 11, y - 11, 22, 22) for x, y in depots[within(depots, self._area)].tolist()]

    def label_stops(self, problem: Problem) -> None:
        if len(self._seen) > _MOST_LABELS:
            return
        painter = self._painter
        painter.setFont(styled(self._font, 0.85))
        painter.setOpacity(0.85)
        for stop, at in zip(self._seen.tolist(), self._stops, strict=True):
            # On a real day, a bare id could be taken for the number that the driver knows the stop by.
            name = (
                stop_title(problem, stop)
                if problem.coordinates == "geographic"
                else problem.stops[stop].label
            )
            text = " ".join(name.split())
            size = marks.tag_box(painter, text).adjusted(0, 1, -4, -1)
            if box := self._claim(size, at[None], np.array([(0, 1), (0, -1), (1, 0), (-1, 0)])):
                marks.draw_tag(painter, box, text, self._inks.ground, self._inks)
        painter.setOpacity(1.0)

    def tag_routes(self, document: Document, owners: Indices, *, everyone: bool) -> dict[int, QRectF]:
        """Name each route beside its farthest stop in view. Among many, name only the marked ones."""
        painter, plan, owners, tags = self._painter, document.plan, owners[self._seen], {}
        painter.setFont(styled(self._font, 0.85, bold=True))
        broken = {rule.vehicle for rule in document.schedule.broken}
        in_view: list[int] = np.unique(owners[owners != NOBODY]).tolist()
        locked = [at for at in plan.locked_routes if plan.problem.vehicles[at].day not in plan.locked_days]
        marked = [document.selection.vehicle, *sorted(broken), *sorted(locked)]
        wanted = dict.fromkeys([*marked, *(in_view if everyone and len(in_view) <= _MOST_TAGS else ())])
        for vehicle in [each for each in wanted if each is not None and each in in_view][:_MOST_TAGS]:
            icons = (marks.lock,) * (vehicle in plan.locked_routes) + (marks.warning,) * (vehicle in broken)
            day, own = plan.problem.vehicles[vehicle].day, self._stops[owners == vehicle]
            name = " ".join(
                (plan.problem.vehicles[vehicle].driver or plan.problem.vehicles[vehicle].id).split()
            )
            name = f"{day.label}: {name}" if day and not document.day else name
            offsets = own - self._depots[plan.problem.vehicles[vehicle].depot] + 1e-6
            farthest = np.argsort(-np.hypot(*offsets.T))[:4]
            x, y = offsets[farthest[0]] / np.abs(offsets[farthest[0]]).max()
            size, sides = marks.tag_box(painter, name, len(icons)), np.array([(x, y), (-y, x), (y, -x)])
            if box := self._claim(size, own[farthest], sides, may_cover=True):
                tags[vehicle] = box
                marks.draw_tag(
                    painter, box, name, self._inks.route(document.view.looks[vehicle]), self._inks, icons
                )
        return tags

    def _claim(self, size: QRectF, anchors: Floats, sides: Floats, may_cover: bool = False) -> QRectF | None:
        """Take the first free place in view beside an anchor. One that covers a symbol comes last."""
        half = np.array([size.width(), size.height()]) / 2
        centres = (anchors[:, None] + sides * (half + _GAP)).reshape(-1, 2)
        gaps = np.abs(centres.astype(np.float32)[:, :, None] - self._symbols)
        covering = ((gaps[:, 0] < half[0] + 4) & (gaps[:, 1] < half[1] + 4)).any(axis=1)
        centres = centres[np.argsort(covering, kind="stable")] if may_cover else centres[~covering]
        for corner in (centres - half).tolist():
            box = QRectF(QPointF(*corner), size.size())
            if self._area.contains(box) and not any(map(box.intersects, self._taken)):
                self._taken.append(box)
                return box
        return None
