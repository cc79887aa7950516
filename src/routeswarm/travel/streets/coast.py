"""Turns coastlines into sea. OpenStreetMap has only the lines, with land on their left."""

from collections.abc import Iterator, Sequence

import numpy as np

from routeswarm.model.data.legs import Floats
from routeswarm.travel.extracts.features import Box

_LOOSE_END = 0.1  # a coast may stop this far from the edge, as a share of the box, and is carried on to it
_CORNERS = np.array([(0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0)])  # clockwise


def sea(coastlines: Sequence[Floats], box: Box) -> list[Floats]:
    """Return the sea as rings to fill by the even-odd rule, or none if the coast is too broken."""
    origin, size = np.array(box[:2]), np.array(box[2:]) - box[:2]
    if not (size > 0).all():
        return []
    islands, crossings = [], []
    for chain in _joined(coastlines):
        line = (chain - origin) / size
        inside = ((line >= 0) & (line <= 1)).all(axis=1)
        if (line[0] == line[-1]).all():
            if inside.all():
                islands.append(line)
                continue
            line = np.roll(line[:-1], -int(inside.argmin()), axis=0)
            line = np.concatenate([line, line[:1]])
        crossings += [piece for piece in _clipped(line) if not _is_scrap(piece)]
    if any(_from_edge(piece[end]) > _LOOSE_END for piece in crossings for end in (0, -1)):
        return []
    rings = _closed_along_edge(crossings) if crossings else [_CORNERS] if any(map(_is_land, islands)) else []
    return [ring * size + origin for ring in (*rings, *islands)] if rings is not None else []


def _joined(lines: Sequence[Floats]) -> Iterator[Floats]:
    starting = {tuple(line[0]): line for line in lines}
    ends = {tuple(line[-1]) for line in lines}
    for start in sorted(starting, key=ends.__contains__):  # open chains first, from their true start
        parts, point = [], start
        while point in starting:
            parts.append(starting.pop(point))
            point = tuple(parts[-1][-1])
        if parts:
            yield np.concatenate(parts)


def _clipped(line: Floats) -> Iterator[Floats]:
    """Find the stretches of a line that lie inside the unit square (Liang and Barsky)."""
    start, step = line[:-1], np.diff(line, axis=0)
    safe = np.where(step == 0, 1e-300, step)
    low, high = -start / safe, (1 - start) / safe
    enter = np.maximum(np.minimum(low, high).max(axis=1), 0.0)
    leave = np.minimum(np.maximum(low, high).min(axis=1), 1.0)
    seen = np.flatnonzero(enter < leave)
    for run in np.split(seen, np.flatnonzero((np.diff(seen) > 1) | (leave[seen[:-1]] < 1)) + 1):
        if run.size:
            first = start[run[0]] + step[run[0]] * enter[run[0]]
            yield np.concatenate([[first], start[run] + step[run] * leave[run, None]])


def _from_edge(point: Floats) -> float:
    return float(min(point.min(), 1 - point.max()))


def _is_scrap(piece: Floats) -> bool:
    """Return whether this is a short piece that joins nothing, such as part of a pier."""
    return bool(np.ptp(piece, axis=0).max() < 0.02 and max(map(_from_edge, piece[[0, -1]])) > 1e-9)


def _is_land(ring: Floats) -> bool:
    x, y = ring.T
    return bool((x[:-1] * y[1:] - x[1:] * y[:-1]).sum() > 0)


def _on_edge(point: Floats) -> tuple[float, Floats]:
    """Return how far clockwise round the edge its nearest point lies, from 0 to 4, and that point."""
    x, y = np.clip(point, 0, 1)
    _, around, nearest = min(
        (x, y, (0, y)), (1 - y, 1 + x, (x, 1)), (1 - x, 3 - y, (1, y)), (y, 4 - x, (x, 0))
    )
    return float(around), np.array(nearest, np.float64)


def _closed_along_edge(pieces: Sequence[Floats]) -> list[Floats] | None:
    """Join the pieces of coast into rings along the edge of the box.

    With the sea on its right, a coast that leaves the box goes on clockwise to the next that enters.
    """
    starts = [_on_edge(piece[0]) for piece in pieces]
    ends = [_on_edge(piece[-1]) for piece in pieces]
    entries = np.array([around for around, _ in starts])
    following = [int(((entries - around) % 4).argmin()) for around, _ in ends]
    if len(set(following)) < len(pieces):
        return None
    rings, left = [], set(range(len(pieces)))
    while left:
        index, parts = min(left), []
        while index in left:
            left.remove(index)
            around, end = ends[index]
            reach = around + (entries[following[index]] - around) % 4
            corners = _CORNERS[np.arange(int(around) + 1, int(reach) + 1) % 4]
            parts += [starts[index][1][None], pieces[index], end[None], corners]
            index = following[index]
        rings.append(np.concatenate(parts))
    return rings
