"""Paints streets and water, a scale bar and the map's credit, for the window, PDF and PNG alike.

`to_device` takes (lon, lat) to the painter's coordinates, which are pixels, and `area` is the map in those.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from routeswarm.formats.drawing.fonts import missing_scripts
from routeswarm.model import region
from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.units import FEET_PER_MILE, metres_text
from routeswarm.travel.roads import CREDIT
from routeswarm.travel.straight import METRES_PER_DEGREE
from routeswarm.travel.streets.layers import Box, Kind, Streets

_MARGIN = 8  # pixels


class _Style(NamedTuple):
    light: str
    dark: str
    width: float  # in metres; 0 is filled
    widest: float  # in pixels
    shown_below: float  # metres per pixel
    named_below: float = 0


_STYLES = {
    Kind.SEA: _Style("#d3e5f2", "#1a2d3f", 0, 0, math.inf),
    Kind.LAKE: _Style("#d3e5f2", "#1a2d3f", 0, 0, math.inf),
    Kind.COAST: _Style("#b7d2e6", "#27435c", 1, 1, math.inf),
    Kind.RIVER: _Style("#c3dbed", "#223b52", 4, 4, 40),
    Kind.PATH: _Style("#e6e4df", "#2e3136", 1, 1.5, 3),
    Kind.LANE: _Style("#e0e0df", "#33363b", 3, 4, 8, 1),
    Kind.STREET: _Style("#d6d7d9", "#3c4046", 6, 8, 40, 2.5),
    Kind.MAIN_ROAD: _Style("#c5c7cb", "#4b5058", 11, 11, 300, 6),
    Kind.TRUNK_ROAD: _Style("#d9c9a5", "#625a47", 16, 13, math.inf, 6),
}

_BESIDE_METRES = 12
_MOST_SIGNS = 400  # tried in one picture


def metres_per_pixel(to_device: QTransform) -> float:
    return METRES_PER_DEGREE / abs(to_device.m22())


def paint_streets(
    painter: QPainter, streets: Streets, to_device: QTransform, area: QRectF, *, dark: bool = False
) -> None:
    to_globe, invertible = to_device.inverted()
    if not invertible:
        return
    reach = area.adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN)
    seen = to_globe.mapRect(reach)
    box = Box(seen.left(), seen.top(), seen.right(), seen.bottom())
    scale = metres_per_pixel(to_device)
    painter.save()
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for kind, lines in streets.layers.items():
        style = _STYLES[kind]
        if scale >= style.shown_below:
            continue
        polygons = _on_device(*lines.within(box), to_device, reach)
        colour = QColor(style.dark if dark else style.light)
        if style.width:
            pen = QPen(colour, min(max(style.width / scale, 1.0), style.widest))
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            painter.setPen(pen)
            for polygon in polygons:
                painter.drawPolyline(polygon)
        else:
            water = QPainterPath()
            for polygon in polygons:
                water.addPolygon(polygon)
            painter.fillPath(water, colour)
    painter.restore()


def paint_names(
    painter: QPainter,
    streets: Streets,
    to_device: QTransform,
    area: QRectF,
    *,
    dark: bool = False,
    driven: Sequence[Floats] = (),
    marks: Sequence[QRectF] = (),
) -> None:
    """Write each street's name once, where it fits without touching another or one of the `marks`.

    Streets along the `driven` lines, which are in the painter's coordinates, come first and at any scale.
    """
    signs, scale = streets.signs, metres_per_pixel(to_device)
    kinds = [kind for kind, style in _STYLES.items() if scale < style.named_below]
    if not (kinds or driven):
        return
    spots = _moved(signs.points, to_device)
    inside = ((spots > (area.left(), area.top())) & (spots < (area.right(), area.bottom()))).all(axis=1)
    seen = np.flatnonzero(inside)
    wanted = seen[np.isin(signs.kinds[seen], kinds)]
    if driven:
        on_route = _near(spots[seen], driven, max(1.5, _BESIDE_METRES / scale), area)
        wanted = np.concatenate([seen[on_route], wanted])
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    ink = QColor("#9aa0a8" if dark else "#5f656e")
    family, written = painter.font().family(), set()
    taken = [(box, QPolygonF(box)) for box in marks]
    for sign in wanted[:_MOST_SIGNS].tolist():
        if (name := signs.names[signs.streets[sign]]) in written or missing_scripts(name):
            continue
        letters = _lettering(name, family)
        placed = QTransform().translate(*spots[sign].tolist()).rotate(float(signs.angles[sign]))
        outline = placed.map(QPolygonF(letters.boundingRect().adjusted(-8, -3, 8, 3)))
        box = outline.boundingRect()
        if area.contains(box) and not any(
            box.intersects(near) and outline.intersects(it) for near, it in taken
        ):
            written.add(name)
            taken.append((box, outline))
            if driven:  # the name may cross the route
                painter.strokePath(placed.map(letters), QPen(QColor(255, 255, 255, 220), 2))
            painter.fillPath(placed.map(letters), ink)
    painter.restore()


def _near(spots: Floats, lines: Sequence[Floats], reach: float, room: QRectF) -> NDArray[np.bool_]:
    """Return which spots share a cell, `reach` wide, with a point of the lines."""
    cells = [np.empty(0, np.complex128)]
    for line in (line for line in lines if len(line) > 1):
        line = line.clip((room.left(), room.top()), (room.right(), room.bottom()))
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
        steps = np.arange(0, along[-1], reach / 2)
        x, y = (np.interp(steps, along, axis) // reach for axis in line.T)
        cells.append(x + 1j * y)
    return np.isin((spots // reach) @ (1, 1j), np.concatenate(cells))


@lru_cache(maxsize=2000)
def _lettering(name: str, family: str) -> QPainterPath:
    """Return a name's outline, raised clear of a route. Outlines turn without filling Qt's glyph cache."""
    font, path = QFont(family), QPainterPath()
    font.setPixelSize(11)
    path.addText(0, -6, font, " ".join(name.split())[:40])
    return path.translated(-path.boundingRect().center().x(), 0)


def _moved(points: Floats, to_device: QTransform) -> Floats:
    return points * (to_device.m11(), to_device.m22()) + (to_device.dx(), to_device.dy())


def _on_device(points: Floats, starts: Indices, to_device: QTransform, area: QRectF) -> list[QPolygonF]:
    """Return the lines in pixels, without the points and lines that are too close together to see."""
    if not len(points):
        return []
    moved = _moved(points, to_device)
    cells = np.floor(moved)
    moves = np.concatenate([[False], (cells[1:] != cells[:-1]).any(axis=1)])
    moves[starts[:-1]] = False
    visible = np.logical_or.reduceat(moves, starts[:-1])
    # Nor does a point matter whose neighbours lie beyond the same side or corner of the area.
    zones = ((moved > (area.right(), area.bottom())) * 2 + (moved < (area.left(), area.top()))) @ (1, 3)
    moves[1:-1] &= (zones[1:-1] == 0) | (zones[1:-1] != zones[:-2]) | (zones[1:-1] != zones[2:])
    moves[starts[:-1]] = moves[starts[1:] - 1] = True
    kept = moves & np.repeat(visible, np.diff(starts))
    corners = list(map(QPointF, *moved[kept].T.tolist()))
    ends = np.cumsum(np.add.reduceat(kept.astype(np.intp), starts[:-1])[visible]).tolist()
    return [QPolygonF(corners[start:end]) for start, end in pairwise([0, *ends])]


def scale_bar_metres(longest: float) -> float:
    """Return the longest of 1, 2, 5, 10, 20 ... metres, feet or miles that fits, in metres."""
    unit, mile = 1.0, 1000 * region.KM_PER_MILE
    if region.current().miles:
        unit = mile if longest >= mile else mile / FEET_PER_MILE
        longest = longest if longest >= mile else min(longest, mile / 2)
    power = unit * 10.0 ** math.floor(math.log10(longest / unit))
    return power * max(step for step in (1, 2, 5) if step == 1 or step * power <= longest)


def paint_scale_bar(painter: QPainter, to_device: QTransform, area: QRectF, *, dark: bool = False) -> None:
    if not to_device.isInvertible():
        return
    scale = metres_per_pixel(to_device)
    if not 1 <= 120 * scale <= 2e7:
        return
    metres = scale_bar_metres(120 * scale)
    length, text = metres / scale, metres_text(metres)
    painter.save()
    plate = _plate(painter, area.bottomLeft(), text, length + 6, dark, left=True)
    x, y = plate.left() + 5, plate.center().y() + 3
    painter.drawPolyline(
        [QPointF(x, y - 6), QPointF(x, y), QPointF(x + length, y), QPointF(x + length, y - 6)]
    )
    painter.restore()


def paint_credit(painter: QPainter, area: QRectF, *, dark: bool = False) -> None:
    painter.save()
    _plate(painter, area.bottomRight(), CREDIT, 0, dark, left=False)
    painter.restore()


def _plate(painter: QPainter, corner: QPointF, text: str, indent: float, dark: bool, left: bool) -> QRectF:
    """Draw text on a backing in a corner, and leave the painter's origin at that corner."""
    painter.translate(corner)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    font = QFont(painter.font().family())
    font.setPixelSize(11)
    painter.setFont(font)
    width = QFontMetricsF(font, painter.device()).horizontalAdvance(text) + indent + 11
    plate = QRectF(4 if left else -4 - width, -22, width, 18)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(30, 32, 36, 210) if dark else QColor(255, 255, 255, 210))
    painter.drawRoundedRect(plate, 3, 3)
    painter.setPen(QPen(QColor("#c9ccd1" if dark else "#44484f"), 1.2))
    painter.drawText(plate.adjusted(indent + 5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
    return plate
