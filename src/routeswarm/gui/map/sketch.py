"""A plan as arrays of points and segments, and what lies under the pointer. No Qt."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeswarm.formats.drawing import date_line
from routeswarm.gui.map import projection
from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.outlines import points_of
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.planner.document.view import View
from routeswarm.travel.paths import route_path, route_places
from routeswarm.travel.roads import Roads

Flags = NDArray[np.bool_]

NOBODY = -1  # in place of a vehicle


class Strokes(NamedTuple):
    """Straight pieces of routes, in driving order. A leg along roads has many."""

    starts: Floats
    ends: Floats
    vehicles: Indices
    legs: Indices  # leg i leads to the route's visit i
    spokes: Flags  # the leg leaves or reaches a depot

    @classmethod
    def joined(cls, parts: "list[Strokes]") -> "Strokes":
        points, numbers = np.empty((0, 2)), np.empty(0, np.intp)
        nothing = cls(points, points, numbers, numbers, np.empty(0, np.bool_))
        return cls(*(np.concatenate(column) for column in zip(nothing, *parts, strict=True)))

    def only(self, chosen: Flags) -> "Strokes":
        return Strokes._make(column[chosen] for column in self)


class Sketch:
    """The points and lines to draw for one problem.

    On roads, only the routes that changed are worked out again.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.schematic = problem.coordinates == "none"
        positions = (place.position for place in problem.places)
        self.points = projection.schematic(problem) if self.schematic else points_of(positions)
        self._wrapped = problem.coordinates == "geographic" and date_line.straddles_date_line(self.points)
        if self._wrapped:
            self.points = date_line.eastward(self.points)
        self.depots, self.stops = np.split(self.points, [len(problem.depots)])
        self.estimated = np.array([stop.grade == "estimated" for stop in problem.stops], np.bool_)
        under_way = goods.under_way_of(problem)
        self.done, self.failed = np.zeros((2, len(problem.stops)), np.bool_)
        self.done[[stop for stop, event in under_way.served.items() if event.departure <= under_way.now]] = (
            True
        )
        self.failed[list(under_way.failed)] = True
        self._known: dict[Route, Strokes] = {}
        self.show(View(Schedule(Plan(problem), (), ())))

    def show(self, view: View) -> None:
        """Take up the routes in view. The stops of other days are treated as if they had no position."""
        plan, routes = view.schedule.plan, [timed.route for timed in view.routes]
        self.looks = np.array(view.looks, np.intp)
        self.stops = self.points[len(self.depots) :].copy()
        self.stops[list(view.hidden)] = np.nan
        if isinstance(self.problem.travel, Roads):
            self._known = {route: self._known.get(route) or self._on_roads(route) for route in routes}
            self.strokes = Strokes.joined(list(self._known.values()))
        else:
            self.strokes = self._straight(routes)
        self.owners = np.full(len(self.stops), NOBODY, np.intp)
        self.owners[list(plan.vehicle_of)] = list(plan.vehicle_of.values())

    def at_address_of(self, stop: int) -> list[int]:
        return [int(other) for other in np.flatnonzero((self.stops == self.stops[stop]).all(axis=1))]

    def forget_paths(self) -> None:
        self._known = {}

    def strokes_of(self, route: Route) -> Strokes:
        if isinstance(self.problem.travel, Roads):
            return self._known.get(route) or self._on_roads(route)
        return self._straight([route])

    def _on_roads(self, route: Route) -> Strokes:
        places = route_places(self.problem, route)
        paths = route_path(self.problem, places, route.vehicle)
        line = np.concatenate(paths)
        line = date_line.eastward(line) if self._wrapped else line
        legs = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
        real, legs = legs[1:] == legs[:-1], legs[1:]
        spokes = np.minimum(places[:-1], places[1:])[legs] < len(self.depots)
        return Strokes(line[:-1], line[1:], np.full(len(legs), route.vehicle), legs, spokes).only(real)

    def _straight(self, routes: Sequence[Route]) -> Strokes:
        """Return the routes' straight legs in one go: each call to NumPy may yield to the solver."""
        ways = [route_places(self.problem, route) for route in routes]
        sizes = np.array([len(way) for way in ways], np.intp)
        places = np.fromiter(chain.from_iterable(ways), np.intp)
        vehicles = np.repeat(np.array([route.vehicle for route in routes], np.intp), sizes)
        legs = np.arange(len(places)) - np.repeat(sizes.cumsum() - sizes, sizes)
        line, spokes = self.points[places], np.minimum(places[:-1], places[1:]) < len(self.depots)
        real = (legs[1:] > 0) & np.isfinite(line[1:, 0] + line[:-1, 0])
        return Strokes(line[:-1], line[1:], vehicles[:-1], legs[:-1], spokes).only(real)


def nearest_point(pixels: Floats, at: tuple[float, float], reach: float) -> int | None:
    return _least(np.hypot(*(pixels - at).T), reach)


def nearest_segment(starts: Floats, ends: Floats, at: tuple[float, float], reach: float) -> int | None:
    steps, offsets = ends - starts, at - starts
    shares = np.einsum("ij,ij->i", offsets, steps) / np.maximum(np.einsum("ij,ij->i", steps, steps), 1e-12)
    return _least(np.hypot(*(offsets - steps * shares.clip(0, 1)[:, None]).T), reach)


def next_towards(pixels: Floats, origin: Floats, direction: tuple[int, int]) -> int | None:
    """Return the nearest point in a direction. Straying from the direction counts double."""
    offsets = pixels - origin
    ahead, aside = offsets @ direction, np.abs(offsets @ direction[::-1])
    return _least(np.where(ahead > 0, ahead + 2 * aside, np.nan), np.inf)


def _least(distances: Floats, reach: float) -> int | None:
    near = np.flatnonzero(distances <= reach)
    return int(near[distances[near].argmin()]) if len(near) else None
