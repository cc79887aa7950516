"""Route lines and their arrows, drawn a batch per look.

Qt strokes loose segments several times faster than it strokes a path of the same width.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from routeswarm.formats.drawing.colours import COLOUR_COUNT, route_dashes
from routeswarm.gui.map.canvas import Lens
from routeswarm.gui.map.sketch import Flags, Strokes
from routeswarm.gui.widgets.inks import Inks
from routeswarm.model.data.legs import Floats, Indices

LOOKS = 4 * COLOUR_COUNT  # vehicles this far apart share colour, dashes and shape
_GRAIN = 2.0  # pixels: bends in a road that are closer together are not drawn
_MOST_ARROWS = 600


class Lines(NamedTuple):
    """Strokes in pixels, cut to the view."""

    segments: Floats  # x, y, x, y
    vehicles: Indices
    first: Flags  # the segment begins a leg
    lengths: Floats

    @classmethod
    def of(cls, strokes: Strokes, lens: Lens, area: QRectF) -> "Lines":
        starts, ends = lens.pixels(strokes.starts), lens.pixels(strokes.ends)
        first = (np.diff(strokes.legs, prepend=-1) != 0) | (np.diff(strokes.vehicles, prepend=-1) != 0)
        cells = np.floor(starts / _GRAIN)
        kept = np.flatnonzero(first | (cells != np.roll(cells, 1, axis=0)).any(axis=1))
        starts, ends = starts[kept], ends[np.roll(kept, -1) - 1]
        segments, lengths = _clipped(starts, ends, area.adjusted(-8, -8, 8, 8))
        seen = lengths > 0
        legs = np.cumsum(first)[kept[seen]]
        return cls(
            segments[seen], strokes.vehicles[kept[seen]], np.diff(legs, prepend=-1) != 0, lengths[seen]
        )


def _clipped(starts: Floats, ends: Floats, area: QRectF) -> tuple[Floats, Floats]:
    """Return the segments cut to the area (Liang and Barsky) and their lengths, 0 or less for a miss."""
    steps = ends - starts
    safe = np.where(steps == 0, 1e-12, steps)
    low, high = ((area.left(), area.top()) - starts) / safe, ((area.right(), area.bottom()) - starts) / safe
    enter = np.maximum(np.maximum(*np.minimum(low, high).T), 0)
    leave = np.minimum(np.minimum(*np.maximum(low, high).T), 1)
    segments = np.hstack([starts + steps * enter[:, None], starts + steps * leave[:, None]])
    return segments, np.hypot(*steps.T) * (leave - enter)


def draw_segments(painter: QPainter, segments: Floats, pen: QPen) -> None:
    if len(segments):
        painter.setPen(pen)
        lines = PrimitiveArray(QLineF, 4)  # Qt reads the numbers where they lie, with no object per line
        lines.resize(len(segments))
        lines.ndarray()[:] = segments
        painter.drawLines(*lines.drawargs())


def draw_dashed(
    painter: QPainter, segments: Floats, colour: QColor, width: float, dashes: tuple[float, ...]
) -> None:
    pen = QPen(colour, width, c=Qt.PenCapStyle.FlatCap if dashes else Qt.PenCapStyle.SquareCap)
    if dashes:
        pen.setDashPattern([dash * max(1.0, 1.5 / width) for dash in dashes])
        # Dashes start afresh on each segment, so along a winding road whole segments make the gaps.
        lengths = np.hypot(*(segments[:, 2:] - segments[:, :2]).T)
        marks = np.array(list(accumulate(pen.dashPattern()))) * width
        in_gap = marks.searchsorted((lengths.cumsum() - lengths / 2) % marks[-1]) % 2 == 1
        segments = segments[~(in_gap & (lengths < marks[-1]))]
    draw_segments(painter, segments, pen)


def draw_routes(
    painter: QPainter, lines: Lines, of_fleet: Indices, inks: Inks, width: float, *, arrows: bool = True
) -> None:
    """Draw the lines, each in the look that `of_fleet` gives its vehicle."""
    looks = of_fleet[lines.vehicles] % LOOKS
    barbs, owners = _arrows(lines, 1.4 * width + 2.2, _MOST_ARROWS if arrows else 0)
    for look in np.unique(looks).tolist():
        draw_dashed(painter, lines.segments[looks == look], inks.route(look), width, route_dashes(look))
        draw_segments(painter, barbs[of_fleet[owners] % LOOKS == look], QPen(inks.route(look), width))


def _arrows(lines: Lines, size: float, most: int) -> tuple[Floats, Indices]:
    """Return the barbs of an arrow halfway along each leg that has room, and their vehicles."""
    reached = np.cumsum(lines.lengths)
    begins = (reached - lines.lengths)[lines.first]
    spans = np.diff(begins, append=reached[-1:])
    roomy = np.flatnonzero(spans > 7 * size)
    roomy = roomy[np.argsort(-spans[roomy])[:most]]
    halfway = begins[roomy] + spans[roomy] / 2
    on = np.searchsorted(reached, halfway)
    starts, ends = lines.segments[on, :2], lines.segments[on, 2:]
    ahead = (ends - starts) / lines.lengths[on, None]
    tips = ends - ahead * (reached[on] - halfway - size / 2)[:, None]
    aside = ahead[:, ::-1] * (0.7, -0.7)
    barbs = [np.hstack([tips, tips - size * (ahead + side * aside)]) for side in (1, -1)]
    return np.concatenate(barbs), np.tile(lines.vehicles[on], 2)
