"""The map of a plan, or of one route with its stops numbered, on any painter."""

import math
from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from routeswarm.formats.drawing import street_painter
from routeswarm.formats.drawing.colours import route_colour
from routeswarm.formats.drawing.date_line import eastward, straddles_date_line
from routeswarm.formats.exports.lines import Line, RouteReport
from routeswarm.formats.exports.maps.marks import (
    mark_broken,
    mark_depot,
    mark_estimated,
    mark_unserved,
    paint_legs,
    paint_numbers,
)
from routeswarm.formats.exports.maps.view import View, fitted, positions
from routeswarm.formats.exports.painting import ALARM, INK, RULE, draw_label, font, set_inks
from routeswarm.formats.exports.report import Report
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Depot, Place, Stop
from routeswarm.model.language import tr
from routeswarm.model.units import counted
from routeswarm.travel import roads
from routeswarm.travel.paths import route_path, route_places

_PAPER = "#fbfbfa"
_NARROW = 360  # only beside a close-up, which has the credit; here it would hide the scale
_STRAY = 1.5  # times the extent of the routes
_CROWD, _HUDDLE = 8, 20  # so many addresses, so near to one of them, get a close-up
_MOST_NUMBERED = 500  # beyond it no close-up would help
_STREET_DOTS = 2  # per unit: streets are a picture, which keeps a PDF small however dense they are


class MapPainter:
    def __init__(self, report: Report) -> None:
        self._report, self._problem = report, report.problem
        self._streets = roads.streets_of(self._problem)
        driven = [line.place for route in report.routes for line in route.lines]
        self._straddles = self._problem.coordinates == "geographic" and any(
            straddles_date_line(positions(places)) for places in (driven, self._problem.places)
        )

    def paint_plan(self, painter: QPainter, area: QRectF) -> None:
        routes, places = self._report.routes, self._without_strays()
        paths = [self._legs(route) for route in routes]
        view = self._view(area, places, [leg for legs in paths for leg in legs])
        self._begin(painter, view)
        room = math.sqrt(area.width() * area.height() / max(1, len(places)))  # around each stop
        radius = min(4.0, max(1.0, room / 12))
        for route, legs in zip(routes, paths, strict=True):
            paint_legs(painter, view, route.colour, legs, max(0.6, radius / 2))
        self._name_streets(painter, view, [], [])
        for route in routes:
            set_inks(painter, "white", radius / 4, route_colour(route.colour))
            for at in view.points(line.stop for line in route.lines):
                painter.drawEllipse(at, radius, radius)
            for at in view.points(line.stop for line in route.lines if line.is_estimated):
                mark_estimated(painter, at, radius, route_colour(route.colour))
        unserved = view.points(line.place for line in self._report.unserved)
        for at in filter(area.contains, unserved):
            mark_unserved(painter, at)
        if beyond := sum(not area.contains(at) for at in unserved):
            words = f"{counted(beyond, 'unserved stop lies', 'unserved stops lie')} beyond this map"
            draw_label(painter, QRectF(area.left() + 6, area.top() + 3, 400, 16), words, font(11), ALARM)
        self._finish(painter, view, self._problem.depots, self._report.lines)

    def paint_route(self, painter: QPainter, area: QRectF, route: RouteReport) -> None:
        """Paint one route, with a close-up beside it if some stops are too close together to number."""
        places, legs = [line.place for line in route.lines if line.place], self._legs(route)
        view = self._view(area, places, legs)
        if not (crowd := _crowd(view, [place for place in places if isinstance(place, Stop)])):
            self._paint_part(painter, view, route, legs, None)
            return
        whole = area.adjusted(0, 0, -0.6 * area.width() - 4, 0)
        near = area.adjusted(0.4 * area.width() + 4, 0, 0, 0)
        view, close_up = self._view(whole, places, legs), self._view(near, crowd, [])
        frame = view.transform.mapRect(close_up.transform.inverted()[0].mapRect(near)).adjusted(-2, -2, 2, 2)
        self._paint_part(painter, view, route, legs, frame)
        self._paint_part(painter, close_up, route, legs, None)
        corner = QRectF(near.left() + 6, near.top() + 3, 100, 16)
        draw_label(painter, corner, tr("Close-up"), font(10, bold=True))

    def _paint_part(
        self, painter: QPainter, view: View, route: RouteReport, legs: list[Floats], frame: QRectF | None
    ) -> None:
        """Paint a route in one view. The stops inside `frame` are left for the close-up to number."""
        self._begin(painter, view)
        paint_legs(painter, view, route.colour, legs, 2.2)
        badges = paint_numbers(painter, view, route, frame)
        self._name_streets(painter, view, [] if frame else legs, badges)
        if frame:
            set_inks(painter, INK, 1)
            painter.drawRect(frame)
        depots = [line.place for line in route.lines if isinstance(line.place, Depot)]
        self._finish(painter, view, depots, route.lines)

    def _without_strays(self) -> list[Place]:
        """Return the places to frame, without far unserved stops that would shrink the routes to a speck."""
        places = [place for place in self._report.places if place.position]
        lines = [line for route in self._report.routes for line in route.lines]
        driven = self._unbroken(positions(line.place for line in lines))
        if not len(driven):
            return places
        reach = _STRAY * np.ptp(driven, axis=0).max()
        low, high = driven.min(axis=0) - reach, driven.max(axis=0) + reach
        points = self._unbroken(positions(places))
        return list(compress(places, ((low <= points) & (points <= high)).all(axis=1)))

    def _legs(self, route: RouteReport) -> list[Floats]:
        driven = route.timed.route
        legs = route_path(self._problem, route_places(self._problem, driven), driven.vehicle)
        return [self._unbroken(leg) for leg in legs]

    def _unbroken(self, points: Floats) -> Floats:
        return eastward(points) if self._straddles else points

    def _view(self, area: QRectF, places: Sequence[Place], legs: list[Floats]) -> View:
        points = np.concatenate([self._unbroken(positions(places)), *legs])
        return View(area, fitted(points, area, self._problem.coordinates == "geographic"), self._straddles)

    def _begin(self, painter: QPainter, view: View) -> None:
        area = view.area
        painter.save()
        painter.setClipRect(area.adjusted(-1, -1, 1, 1))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(area, QColor(_PAPER))
        if self._streets:
            size = (area.size() * _STREET_DOTS).toSize()
            picture = QImage(size, QImage.Format.Format_RGB32)
            picture.fill(QColor(_PAPER))
            with QPainter(picture) as beneath:
                beneath.setWindow(area.toRect())
                for transform in view.sides:
                    street_painter.paint_streets(beneath, self._streets, transform, area)
            painter.drawImage(area, picture)

    def _name_streets(self, painter: QPainter, view: View, legs: list[Floats], marks: list[QRectF]) -> None:
        if self._streets:
            driven = [view.along(leg) for leg in legs]
            for transform in view.sides:
                street_painter.paint_names(
                    painter, self._streets, transform, view.area, driven=driven, marks=marks
                )

    def _finish(self, painter: QPainter, view: View, depots: Iterable[Place], lines: Iterable[Line]) -> None:
        area = view.area
        for at in view.points(depots):
            mark_depot(painter, at)
        for at in view.points(line.place for line in lines if line.broken):
            mark_broken(painter, at + QPointF(10, -11))
        if self._problem.coordinates == "geographic":
            street_painter.paint_scale_bar(painter, view.transform, area)
        if isinstance(self._problem.travel, roads.Roads) and area.width() > _NARROW:
            street_painter.paint_credit(painter, area)
        set_inks(painter, RULE, 1)
        painter.drawRect(area)
        painter.restore()


def _crowd(view: View, stops: Sequence[Place]) -> list[Place]:
    """Return the largest huddle of addresses, if it has too many to number."""
    spots = list({stop.position: stop for stop in stops if stop.position}.values())
    if not _CROWD <= len(spots) <= _MOST_NUMBERED:
        return []
    points = np.array([(at.x(), at.y()) for at in view.points(spots)])
    close = np.abs(points[:, None] - points).max(axis=2) < _HUDDLE
    huddle = np.flatnonzero(close[close.sum(axis=1).argmax()])
    return [spots[index] for index in huddle] if len(huddle) >= _CROWD else []
