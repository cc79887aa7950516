"""Where positions fall on an exported map."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Place
from routeswarm.travel.straight import squeeze_at

_MARGIN = 30
_SMALLEST_SPAN_DEGREES = 0.004


class View(NamedTuple):
    area: QRectF  # that the map fills
    transform: QTransform
    straddles: bool  # longitudes carry on past 180

    def at(self, position: tuple[float, float]) -> QPointF:
        x, y = position
        return self.transform.map(QPointF(x % 360 if self.straddles else x, y))

    def points(self, places: Iterable[Place | None]) -> list[QPointF]:
        return [self.at(place.position) for place in places if place and place.position]

    def along(self, leg: Floats) -> Floats:
        transform = self.transform
        return leg * (transform.m11(), transform.m22()) + (transform.dx(), transform.dy())

    @property
    def sides(self) -> list[QTransform]:
        """The transforms for streets. A map across longitude 180 needs one for each side."""
        return [self.transform, *([QTransform(self.transform).translate(360, 0)] if self.straddles else [])]


def positions(places: Iterable[Place | None]) -> Floats:
    return np.array([place.position for place in places if place and place.position]).reshape(-1, 2)


def fitted(points: Floats, area: QRectF, geographic: bool) -> QTransform:
    """Return the transform that fits the points into the area, with north up and one scale both ways."""
    if not len(points):
        points = np.zeros((1, 2))
    low, high = points.min(axis=0), points.max(axis=0)
    x, y = ((low + high) / 2).tolist()
    squeeze = squeeze_at(y) if geographic else 1.0
    width, height = np.maximum((high - low) * (squeeze, 1), _SMALLEST_SPAN_DEGREES if geographic else 1e-6)
    scale = float(min((area.width() - 2 * _MARGIN) / width, (area.height() - 2 * _MARGIN) / height))
    centre = area.center()
    return QTransform(scale * squeeze, 0, 0, -scale, centre.x() - x * scale * squeeze, centre.y() + y * scale)
