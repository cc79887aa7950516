"""Areas on the map, and the points that lie in them."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Position

Ring = tuple[tuple[float, float], ...]  # the last corner is joined to the first

_ON_THE_EDGE = 1e-9  # in degrees, a tenth of a millimetre
_EDGES_AT_ONCE = 200


class Outline(NamedTuple):
    """One piece of a zone. A zone in several pieces has several outlines of one name."""

    name: str
    rings: tuple[Ring, ...]  # its border, then its holes


def area_of(ring: Ring | Floats) -> float:
    x, y = (np.asarray(ring, np.float64) - ring[0]).T
    return abs(float(x @ np.roll(y, -1) - np.roll(x, -1) @ y)) / 2


def holds(rings: Iterable[Ring | Floats], points: Floats) -> NDArray[np.bool_]:
    """Return whether each point lies on an edge, or a ray eastward from it crosses an odd number of edges."""
    crossings, touches = np.zeros(len(points), np.intp), np.zeros(len(points), np.bool_)
    for ring in rings:
        starts = np.asarray(ring, np.float64)
        ends = np.roll(starts, -1, axis=0)
        near = np.flatnonzero(_in_box(points, starts))
        for first in range(0, len(starts) if len(near) else 0, _EDGES_AT_ONCE):
            start, end = starts[first : first + _EDGES_AT_ONCE], ends[first : first + _EDGES_AT_ONCE]
            rows = near[_in_box(points[near, 1:], np.concatenate([start, end])[:, 1:])]
            x, y = points[rows, :1] - start[:, 0], points[rows, 1:] - start[:, 1]
            across, up = (end - start).T
            spans = (start[:, 1] > points[rows, 1:]) != (end[:, 1] > points[rows, 1:])
            crossings[rows] += (spans & ((x * up < y * across) == (up > 0))).sum(axis=1)
            along = np.clip((x * across + y * up) / np.maximum(across**2 + up**2, 1e-300), 0, 1)
            touches[rows] |= (np.hypot(x - along * across, y - along * up) <= _ON_THE_EDGE).any(axis=1)
    return np.asarray(touches | (crossings % 2 == 1))


def _in_box(points: Floats, corners: Floats) -> NDArray[np.bool_]:
    low, high = corners.min(axis=0) - _ON_THE_EDGE, corners.max(axis=0) + _ON_THE_EDGE
    return np.asarray(((points >= low) & (points <= high)).all(axis=1))


def points_of(positions: Iterable[Position | None]) -> Floats:
    """Return positions as an array, with NaN for a missing one."""
    return np.array([position or (np.nan, np.nan) for position in positions], np.float64).reshape(-1, 2)


@lru_cache(maxsize=4)  # most edits of a problem move no stop
def names_at(outlines: tuple[Outline, ...], positions: tuple[Position | None, ...]) -> Sequence[str]:
    """Return the name of the first outline that holds each position, or "" if none does."""
    points, names = points_of(positions), np.full(len(positions), "", object)
    for outline in reversed(outlines):
        names[holds(outline.rings, points)] = outline.name
    return tuple(names)
