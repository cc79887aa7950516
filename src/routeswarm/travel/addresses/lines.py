"""The geometry of streets. A point is a complex number: longitude + latitude * 1j, or else in metres."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.legs import Floats
from routeswarm.travel.straight import METRES_PER_DEGREE, squeeze_at

Points = NDArray[np.complex128]
Where = TypeVar("Where", complex, Points)
_Graph = dict[complex, dict[complex, float]]

_WIDEST_STREET = 80.0
_GAP_PRICE = 3.0  # a line crosses a gap only where the street offers no way that is this many times as long


class Plane:
    """Turns degrees into metres and back, near one point."""

    def __init__(self, origin: complex) -> None:
        self._origin = origin
        self._east = METRES_PER_DEGREE * squeeze_at(origin.imag)

    def metres(self, degrees: Where) -> Where:
        offset = degrees - self._origin
        return offset * METRES_PER_DEGREE + offset.real * (self._east - METRES_PER_DEGREE)

    def degrees(self, metres: complex) -> complex:
        return self._origin + complex(metres.real / self._east, metres.imag / METRES_PER_DEGREE)


def apart(one: complex, other: complex) -> float:
    """Return the metres between two points that are given in degrees."""
    return abs(Plane(one).metres(other))


def groups(points: Points, lines: Sequence[Points], metres: float) -> list[list[int]]:
    """Group what comes within about so many metres of each other. Lines are counted on after the points."""
    plane, cells = Plane(complex(points[0])), defaultdict(list)
    marks = list(enumerate(plane.metres(points).tolist()))
    for index, line in enumerate(map(plane.metres, lines), len(points)):
        along = np.concatenate([[0], np.abs(np.diff(line)).cumsum()])
        steps = np.linspace(0, along[-1], int(along[-1] / metres) + 2)
        marks += ((index, mark) for mark in np.interp(steps, along, line).tolist())
    for index, mark in marks:
        cells[mark.real // metres, mark.imag // metres].append(index)
    found = []
    while cells:
        waiting, members = [next(iter(cells))], set()
        while waiting:
            x, y = waiting.pop()
            if (x, y) in cells:
                members.update(cells.pop((x, y)))
                waiting += product((x - 1, x, x + 1), (y - 1, y, y + 1))
        found.append(sorted(members))
    return found


def edges_of(lines: Sequence[Points]) -> Points:
    """Return a row with the two ends of each straight piece."""
    return np.concatenate([line[:-1] for line in lines] + [line[1:] for line in lines]).reshape(2, -1).T


def nearest_on(edges: Points, points: Points) -> tuple[NDArray[np.intp], Points]:
    """Return the edge that is nearest to each point, and the nearest point of that edge."""
    starts, steps = edges[:, 0], edges[:, 1] - edges[:, 0]
    shares = ((points[:, None] - starts) * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-9)
    feet = starts + shares.clip(0, 1) * steps
    nearest = np.abs(feet - points[:, None]).argmin(axis=1)
    return nearest, feet[np.arange(len(points)), nearest]


def encloses(edges: Points, point: complex) -> bool:
    """Return whether a point is inside an outline, whose edges may come in any order."""
    start, end = (edges[(edges[:, 0].imag > point.imag) != (edges[:, 1].imag > point.imag)] - point).T
    return bool((start.real - start.imag * (end - start).real / (end - start).imag > 0).sum() % 2)


class Beside(NamedTuple):
    """Where some points lie with respect to a line."""

    along: Floats  # metres from its start; beyond its ends, as if it went straight on
    left: Floats  # metres to its left
    heading: Points  # of the line there, with length 1


class Line:
    """One line from end to end of a street, across its gaps and without its branches. All is in metres."""

    def __init__(self, pieces: Sequence[Points]) -> None:
        self.edges = edges_of(pieces)  # of the street itself
        self.points = _main_path(_joined(pieces))
        self._along = np.r_[0, np.abs(np.diff(self.points)).cumsum()]
        self.length = float(self._along[-1])

    def at(self, along: float) -> complex:
        return complex(np.interp(along, self._along, self.points))

    def heading(self, along: Floats) -> Points:
        """Return the line's direction at each distance, taken over a stretch so that kinks do not count."""
        ahead, behind = (np.interp(along + step, self._along, self.points) for step in (40, -40))
        return np.asarray(np.exp(1j * np.angle(ahead - behind)))

    def beside(self, points: Points) -> Beside:
        edge, feet = nearest_on(edges_of([self.points]), points)
        along = self._along[edge] + np.abs(feet - self.points[edge])
        heading = self.heading(along)
        offset = (points - feet) / heading
        at_end = (along < 0.01) | (along > self.length - 0.01)
        left = np.where(at_end, offset.imag, np.copysign(np.abs(offset), offset.imag))
        return Beside(along + offset.real * at_end, left, heading)


def _joined(pieces: Sequence[Points]) -> _Graph:
    """Link the pieces' points, and bridge the shortest gaps until all hang together."""
    graph: _Graph = defaultdict(dict)
    for piece in pieces:
        for one, other in pairwise(piece.tolist()):
            graph[one][other] = graph[other][one] = abs(one - other)
    points = np.array(list(graph))
    gaps, nearest = np.full(len(points), np.inf), points.copy()
    outside, start = np.ones(len(points), bool), complex(points[0])
    while True:
        reached = np.array(list(_paths(graph, start)))
        new = outside & np.isin(points, reached)
        outside &= ~new
        if not outside.any():
            return graph
        for point in points[new]:
            closer = np.abs(points - point) < gaps
            gaps[closer], nearest[closer] = np.abs(points[closer] - point), point
        index = np.where(outside, gaps, np.inf).argmin()
        start, other = complex(points[index]), complex(nearest[index])
        graph[start][other] = graph[other][start] = _GAP_PRICE * float(gaps[index])


def _paths(graph: _Graph, start: complex) -> dict[complex, complex]:
    """Return the point before each on its shortest path from the start, the nearest points first."""
    previous: dict[complex, complex] = {}
    waiting, count = [(0.0, 0, start, start)], 0
    while waiting:
        distance, _, point, before = heapq.heappop(waiting)
        if point not in previous:
            previous[point] = before
            for other, length in graph[point].items():
                count += 1
                heapq.heappush(waiting, (distance + length, count, other, point))
    return previous


def _path(graph: _Graph, start: complex, end: complex | None = None) -> Points:
    """Return the shortest path to an end, or else to the point that takes longest to reach."""
    previous = _paths(graph, start)
    path = [next(reversed(previous)) if end is None else end]
    while path[-1] != start:
        path.append(previous[path[-1]])
    return np.array(path)


def _main_path(graph: _Graph) -> Points:
    """Return a path from end to end that follows a bend, but does not return along a second carriageway."""
    points = np.array(list(graph))
    start = complex(points[np.abs(points - points.mean()).argmax()])
    direct = _path(graph, start, complex(points[np.abs(points - start).argmax()]))
    longest = _path(graph, complex(_path(graph, start)[0]))
    aside = np.abs(nearest_on(edges_of([direct]), longest)[1] - longest)
    return direct if aside.max() < _WIDEST_STREET else longest
