"""Which stop a key leads to on the map."""

import numpy as np

from routeswarm.gui.document import Document
from routeswarm.gui.map.canvas import MapCanvas
from routeswarm.gui.map.picture import Picture
from routeswarm.gui.map.sketch import nearest_point, next_towards

HELP = (
    "Arrow keys go from stop to stop, Page Up and Page Down along the routes; with Shift they add to the "
    "selection. Ctrl and an arrow pans, plus and minus zoom. Delete unassigns; Insert adds a stop."
)


class StopCursor:
    def __init__(self, document: Document, canvas: MapCanvas, picture: Picture) -> None:
        self._document, self._canvas, self._picture = document, canvas, picture
        self.last: int | None = None  # the stop that the keys go on from, while it is selected

    def towards(self, direction: tuple[int, int]) -> int | None:
        pixels, current = self._canvas.lens.pixels(self._picture.sketch.stops), self._current()
        if current is None or np.isnan(pixels[current, 0]):
            middle = self._canvas.area.center()
            return nearest_point(pixels, (middle.x(), middle.y()), np.inf)
        return next_towards(pixels, pixels[current], direction)

    def along_routes(self, step: int) -> int | None:
        plan, current = self._document.plan, self._current()
        order = [
            stop for stop in (*plan.vehicle_of, *plan.unserved) if stop not in self._document.view.hidden
        ]
        if current is None:
            vehicle = self._document.selection.vehicle
            own = (stop for stop, owner in plan.vehicle_of.items() if owner == vehicle)
            return next(own, order[0] if order else None)
        return order[(order.index(current) + step) % len(order)]

    def _current(self) -> int | None:
        chosen = self._document.selection.stops
        return self.last if self.last in chosen else min(chosen, default=None)
