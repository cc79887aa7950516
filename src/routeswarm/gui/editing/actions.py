"""Every edit as an action, for the Edit menu, the context menus and the keyboard."""

import sys
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.editing import place_chooser
from routeswarm.gui.widgets.keys import fill_menu, new_action
from routeswarm.gui.widgets.waiting import wait_for
from routeswarm.model.errors import InputError
from routeswarm.planner.document import actions
from routeswarm.planner.editing import edits


class EditActions(QObject):
    """Acts on the document's selection. The shortcuts work anywhere in `parent`'s window."""

    show_table_requested = Signal()
    find_requested = Signal()
    card_requested = Signal(int)
    new_stop_requested = Signal(object)  # its Position, or None
    value_requested = Signal(object, str)  # stops, and the name of the field to offer

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._widget = document, parent
        self.under_way_actions: Callable[[], list[QAction]] = list  # added to context menus
        add, standard = partial(new_action, self), QKeySequence.StandardKey
        self.undo = add("&Undo", standard.Undo, document.undo)
        self.redo = add("&Redo", "Ctrl+Y", document.redo)
        self.redo.setShortcuts([self.redo.shortcut(), QKeySequence("Ctrl+Shift+Z")])
        self.move_to_route = add(
            "&Move to route…", "Ctrl+Shift+M", partial(self._choose, place_chooser.choose_route)
        )
        self.move_to_day = add("Move to da&y…", "Ctrl+M", partial(self._choose, place_chooser.choose_day))
        self.best_place = add(
            "&Best place for this stop…", "Ctrl+B", partial(self._choose, place_chooser.choose_best_place)
        )
        self.earlier = add("Visit &earlier", "Alt+Up", partial(actions.shift, document, -1))
        self.later = add("Visit &later", "Alt+Down", partial(actions.shift, document, 1))
        self.unassign = add("U&nassign", "Ctrl+U", partial(actions.unassign, document))
        self.reload = add("", "Ctrl+J", partial(actions.toggle_reload, document))
        self.pair = add("", "", partial(actions.toggle_pair, document))
        self.split_orders = add("Split oversi&zed orders", "", self.split)
        self.lock_stops = add("", "Ctrl+K", partial(actions.toggle_stop_locks, document))
        self.lock_route = add("", "Ctrl+Shift+K", partial(actions.toggle_route_lock, document))
        self.unlock_all = add("Unlock everythin&g", "", partial(actions.unlock_all, document))
        self.take_out = add("", "Ctrl+D", partial(actions.toggle_vehicle, document))
        self.clear_routes = add(
            "&Clear unlocked routes", "Ctrl+Shift+U", partial(actions.clear_routes, document)
        )
        self.add_stop = add("&Add an order…", "Ctrl+Shift+N", lambda: self.new_stop_requested.emit(None))
        self.card = add(
            "Stop deta&ils…", "F4", lambda: self.card_requested.emit(min(document.selection.stops))
        )
        self.set_value = add("", "Ctrl+Shift+V", self._set_value)
        remove = "Ctrl+Backspace" if sys.platform == "darwin" else "Ctrl+Delete"
        self.remove_stops = add("", remove, lambda: document.remove_stops(document.selection.stops))
        self.find = add("&Find stop", standard.Find, self._find)
        if parent:
            parent.addActions(self.findChildren(QAction))
        for signal in (document.plan_changed, document.selection_changed, document.mode_changed):
            signal.connect(self._update)
        document.undo_changed.connect(self._update_history)
        self._update()

    def fill_menu(self, menu: QMenu) -> None:
        fill_menu(
            menu,
            [self.undo, self.redo],
            [self.card, self.set_value, self.pair, self.split_orders],
            self._stop_actions(),
            [self.lock_stops, self.lock_route, self.unlock_all],
            [self.take_out, self.clear_routes],
            [self.add_stop, self.remove_stops, self.find],
        )

    def context_menu(self, parent: QWidget) -> QMenu:
        """Return a menu of what applies to the selection. It deletes itself once closed."""
        menu = QMenu(parent)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        chosen, vehicle = self._document.selection
        fill_menu(
            menu,
            self.under_way_actions(),
            [self.card if self._is_one_customer else self.set_value] if chosen else [],
            [self.pair] if self.pair.isEnabled() else [],
            [*self._stop_actions(), self.lock_stops] if chosen else [],
            [] if vehicle is None else [self.lock_route, self.take_out],
            [self.remove_stops] if chosen else [] if vehicle is not None else [self.undo, self.redo],
        )
        return menu

    @property
    def _is_one_customer(self) -> bool:
        """Whether one stop is selected, or several visits of a week to the same one."""
        chosen = self._document.selection.stops
        return bool(chosen) and chosen.issubset(self._document.problem.visits_of(min(chosen)))

    def _stop_actions(self) -> list[QAction]:
        moves = [self.move_to_day, self.move_to_route]
        return [*moves, self.best_place, self.earlier, self.later, self.unassign, self.reload]

    def _update(self) -> None:
        document, plan = self._document, self._document.plan
        chosen, vehicle = document.selection
        served, fleet = chosen & plan.vehicle_of.keys(), document.problem.vehicles
        reloads = edits.reloads_before(plan, *chosen) if len(chosen) == 1 else None
        can_move = bool(chosen) and any(each.available for each in fleet)
        in_pairs = any(document.problem.stops[stop].pair for stop in chosen)
        for action, applies in (
            (self.move_to_route, can_move),
            (self.move_to_day, can_move and document.problem.period),
            (self.best_place, can_move and len(chosen) == 1),
            (self.earlier, served),
            (self.later, served),
            (self.unassign, served),
            (self.reload, reloads is not None and vehicle is not None and (reloads or fleet[vehicle].reload)),
            (
                self.pair,
                in_pairs or (len(chosen) == 2 and not any(document.problem.stops[s].visit for s in chosen)),
            ),
            (self.split_orders, fleet and document.problem.stops),
            (self.lock_stops, served),
            (self.lock_route, vehicle is not None and edits.visits_of(plan, vehicle)),
            (self.unlock_all, plan.locked_stops or plan.locked_routes),
            (self.take_out, vehicle is not None),
            (self.clear_routes, plan.routes),
            (self.add_stop, document.problem.coordinates != "none"),
            (self.remove_stops, chosen),
            (self.card, self._is_one_customer),
            (self.set_value, document.problem.stops),
        ):
            action.setEnabled(document.editable and bool(applies))
        self.move_to_day.setVisible(bool(document.problem.period))
        self.find.setEnabled(document.is_open)
        self._reword(in_pairs, bool(reloads))
        self._update_history()

    def _reword(self, in_pairs: bool, reloads: bool) -> None:
        """Name each action by what it would do to the selection."""
        document, plan, (chosen, vehicle) = self._document, self._document.plan, self._document.selection
        served, fleet = chosen & plan.vehicle_of.keys(), document.problem.vehicles
        self.pair.setText("Un&pair" if in_pairs else "&Pair as pickup and delivery")
        noun = "stops" if len(chosen) > 1 else "stop"
        locked = served and served <= plan.locked_stops
        self.lock_stops.setText(f"Unloc&k {noun}" if locked else f"Loc&k {noun} to vehicle")
        self.lock_route.setText("Unlock r&oute" if vehicle in plan.locked_routes else "Lock r&oute")
        self.reload.setText("Remove reloa&d before stop" if reloads else "Reloa&d before stop")
        out = vehicle is not None and not fleet[vehicle].available
        gone = "&Vehicle has broken down" if document.problem.under_way else "Take &vehicle out"
        day = fleet[vehicle].day if vehicle is not None else None
        self.take_out.setText(("Put &vehicle back" if out else gone) + (f" for {day.label}" if day else ""))
        self.set_value.setText(f"Se&t a value for {'these' if len(chosen) > 1 else 'all'} stops…")
        is_whole = all(chosen.issuperset(document.problem.visits_of(stop)) for stop in chosen)
        self.remove_stops.setText(
            f"Remove &{noun}" if is_whole else f"Remove only the &selected {noun.replace('stop', 'visit')}"
        )

    def _update_history(self) -> None:
        history = self._document.undo_history
        for action, verb, steps in ((self.undo, "&Undo", history.done), (self.redo, "&Redo", history.undone)):
            step = steps[-1].text if steps else ""
            action.setText(f"{verb} {(step[:1].lower() + step[1:]).replace('&', '&&')}".strip())
            action.setEnabled(self._document.editable and bool(steps))

    def _choose(self, make: Callable[[Document, QWidget | None], QDialog]) -> None:
        try:
            _ = self._document.problem.legs
        except InputError as error:  # there is no travel yet
            self._document.refused.emit(error.message)
        else:
            make(self._document, self._widget).open()

    def split(self) -> bool:
        return self._document.split_orders(partial(wait_for, self._widget, "Finding the best way to split…"))

    def _set_value(self) -> None:
        chosen = self._document.selection.stops
        self.value_requested.emit(chosen if len(chosen) > 1 else range(len(self._document.problem.stops)), "")

    def _find(self) -> None:
        self.show_table_requested.emit()
        self.find_requested.emit()
