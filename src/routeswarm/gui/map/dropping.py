"""Where dragged stops would land on the map, and how the routes would then run."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from routeswarm.gui.document import UNSERVED, Document, Target
from routeswarm.gui.map.canvas import MapCanvas
from routeswarm.gui.map.details import Hit
from routeswarm.gui.map.lines import Lines, draw_dashed, draw_segments
from routeswarm.gui.map.picture import Picture
from routeswarm.gui.map.sketch import Strokes, nearest_segment
from routeswarm.gui.widgets.symbols import draw_plate
from routeswarm.gui.widgets.text import CENTRE
from routeswarm.planner.editing import edits
from routeswarm.travel.paths import route_places

_REACH = 28  # pixels from a route within which a drop still joins it


class Dropping:
    """Works out where dragged stops would go.

    On a leg they go into that leg; on a stop, to its better side; on a route's name, wherever they fit best;
    on a depot or the "New route" tray, to an idle vehicle.
    """

    def __init__(self, document: Document, canvas: MapCanvas, picture: Picture) -> None:
        self._document, self._canvas, self._picture = document, canvas, picture
        self.active = self._asked = False
        self.target: Target | None = None
        self._new_legs = Strokes.joined([])
        self._sides: dict[int, Target] = {}  # by stop, for the drag under way

    @property
    def _carried(self) -> frozenset[int]:
        """Every view drags the selection: its stops, or else its whole route."""
        stops, vehicle = self._document.selection
        return stops or frozenset(
            stop for stop, owner in self._document.plan.vehicle_of.items() if owner == vehicle
        )

    def trays(self) -> list[tuple[str, QRectF, Target]]:
        plan, offered = self._document.plan, []
        if not self._carried.isdisjoint(plan.vehicle_of):
            offered.append(("Unassign", UNSERVED))
        if idle := self._idle_vehicle():
            offered.append(("New route", idle))
        metrics = QFontMetricsF(self._canvas.font())
        width, height = metrics.horizontalAdvance("New route") + 36, metrics.height() + 20
        return [
            (text, QRectF(10, 10 + index * (height + 8), width, height), target)
            for index, (text, target) in enumerate(offered)
        ]

    def target_at(self, point: QPointF, hit: Hit | None) -> Target | None:
        self._asked = True
        for _, box, target in self.trays():
            if box.contains(point):
                return target
        if hit and hit.kind == "stop" and hit.number in self._carried:
            return None
        if hit and hit.kind == "stop" and hit.number in self._document.plan.vehicle_of:
            return self._beside(hit.number)
        if hit and hit.kind == "depot":
            return self._idle_vehicle(hit.number)
        for vehicle, box in self._picture.tags.items():
            if box.contains(point):
                return Target(vehicle)
        strokes, lens = self._picture.sketch.strokes, self._canvas.lens
        at = (point.x(), point.y())
        found = nearest_segment(lens.pixels(strokes.starts), lens.pixels(strokes.ends), at, _REACH)
        return None if found is None else Target(int(strokes.vehicles[found]), int(strokes.legs[found]))

    def show(self, target: Target | None) -> None:
        """Show the last `target_at`'s target. Without such a call, the drag has ended or left the map."""
        self.active, self._asked = self._asked, False
        if not self.active:
            self._sides = {}
        if target != self.target:
            self.target, self._new_legs = target, Strokes.joined(self._legs_made_by(target) if target else [])

    def paint(self, painter: QPainter, area: QRectF) -> None:
        inks, lines = self._canvas.inks, Lines.of(self._new_legs, self._canvas.lens, area)
        draw_segments(painter, lines.segments, QPen(inks.ground, 6, c=Qt.PenCapStyle.FlatCap))
        for vehicle in np.unique(lines.vehicles).tolist():
            colour = inks.route(self._document.view.looks[vehicle])
            draw_dashed(painter, lines.segments[lines.vehicles == vehicle], colour, 3.5, (2, 1))
        painter.setFont(self._canvas.font())
        for text, box, target in self.trays():
            draw_plate(painter, box, inks, lit=target == self.target)
            painter.setPen(inks.text)
            painter.drawText(box, CENTRE, text)

    def _idle_vehicle(self, depot: int | None = None) -> Target | None:
        plan = self._document.plan
        busy = {route.vehicle for route in plan.routes}
        days = {plan.day_of(stop) for stop in self._carried}  # a new route keeps a stop on its day if it can
        for index in sorted(
            self._document.view.vehicles, key=lambda at: plan.problem.vehicles[at].day not in days
        ):
            vehicle = plan.problem.vehicles[index]
            if index not in busy and vehicle.available and depot in (None, vehicle.depot):
                return Target(index)
        return None

    def _beside(self, stop: int) -> Target:
        document = self._document

        def harm(target: Target) -> tuple[int, float]:
            preview = document.preview_move(self._carried, target)
            # A planner who drags a stop onto its neighbour wants them swapped, not left as they are.
            unchanged = set(preview.schedule.plan.routes) == set(document.plan.routes)
            return (1 << 30) if unchanged else len(preview.broken), round(preview.distance_change, 9)

        if stop not in self._sides:
            vehicle = document.plan.vehicle_of[stop]
            position = edits.visits_of(document.plan, vehicle).index(stop)
            self._sides[stop] = min(Target(vehicle, position + 1), Target(vehicle, position), key=harm)
        return self._sides[stop]

    def _legs_made_by(self, target: Target) -> list[Strokes]:
        plan, made = self._document.plan, []
        before = {route.vehicle: route for route in plan.routes}
        for route in set(edits.move(plan, self._carried, target).routes) - set(plan.routes):
            was = before.get(route.vehicle)
            old = set(pairwise(route_places(plan.problem, was))) if was else set()
            new = np.array([leg not in old for leg in pairwise(route_places(plan.problem, route))])
            strokes = self._picture.sketch.strokes_of(route)
            made.append(strokes.only(new[strokes.legs]))
        return made
