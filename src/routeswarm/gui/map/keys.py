"""The map as a keyboard works it."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

from routeswarm.gui.document import Selection
from routeswarm.gui.map.canvas import ARROWS
from routeswarm.gui.map.details import Hit
from routeswarm.gui.map.sketch import nearest_point, next_towards

if TYPE_CHECKING:
    from routeswarm.gui.map.plan_map import PlanMap

Key, Modifier = Qt.Key, Qt.KeyboardModifier

HELP = (
    "Arrow keys go from stop to stop, Page Up and Page Down along the routes; with Shift they add to the "
    "selection. Ctrl and an arrow pans, plus and minus zoom. Delete unassigns; Insert adds a stop."
)


def handle(view: "PlanMap", event: QKeyEvent) -> bool:
    document, key = view.document, Key(event.key())
    if key in ARROWS and not event.modifiers() & Modifier.ControlModifier and not view.adding:
        _go(view, _neighbour(view, ARROWS[key]), event)
    elif key in (Key.Key_PageUp, Key.Key_PageDown):
        _go(view, _along_routes(view, 1 if key == Key.Key_PageDown else -1), event)
    elif event.matches(QKeySequence.StandardKey.SelectAll):
        document.select(range(len(document.problem.stops)))
    elif key == Key.Key_Delete:
        view.edit_actions.unassign.trigger()
    elif key == Key.Key_Insert or (view.adding and key in (Key.Key_Return, Key.Key_Enter)):
        if not view.picture.sketch.schematic:
            view.add_stop_at(view.area.center())
    elif key == Key.Key_Escape and view.adding:
        view.adding_ended.emit()
    elif key == Key.Key_Escape and document.mode == "replaying":
        document.end_live()
    elif key == Key.Key_Escape and document.selection != Selection():
        document.select()
        view.hide_details()
    else:
        return False
    return True


def _current(view: "PlanMap") -> int | None:
    chosen = view.document.selection.stops
    return view.last_keyed if view.last_keyed in chosen else min(chosen, default=None)


def _neighbour(view: "PlanMap", direction: tuple[int, int]) -> int | None:
    pixels, current = view.lens.pixels(view.picture.sketch.stops), _current(view)
    if current is None or np.isnan(pixels[current, 0]):
        return nearest_point(pixels, (view.area.center().x(), view.area.center().y()), np.inf)
    return next_towards(pixels, pixels[current], direction)


def _along_routes(view: "PlanMap", step: int) -> int | None:
    plan, current = view.document.plan, _current(view)
    order = [*plan.vehicle_of, *plan.unserved]
    if current is None:
        own = (stop for stop, owner in plan.vehicle_of.items() if owner == view.document.selection.vehicle)
        return next(own, order[0] if order else None)
    return order[(order.index(current) + step) % len(order)]


def _go(view: "PlanMap", stop: int | None, event: QKeyEvent) -> None:
    if stop is None:
        return
    kept = view.document.selection.stops if event.modifiers() & Modifier.ShiftModifier else ()
    view.last_keyed = stop
    view.document.select({*kept, stop})
    position = view.picture.sketch.stops[[stop]]
    if placed := bool(np.isfinite(position).all()):
        view.reveal(position)
    view.show_details(Hit("stop", stop), view.point_of(stop) if placed else QPointF())
    view.setAccessibleDescription(". ".join(view.details))
