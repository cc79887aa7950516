"""The map of the open document, with its actions and notices."""

import numpy as np
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.map.controls import MapButton, Notice, button_column, float_over, zoom_actions
from routeswarm.gui.map.plan_map import PlanMap
from routeswarm.gui.map.sketch import Sketch
from routeswarm.gui.map.zones.tools import ZoneTools
from routeswarm.gui.widgets.layouts import NO_MARGINS, vbox
from routeswarm.model.data.legs import Floats
from routeswarm.model.units import counted
from routeswarm.travel.roads import Roads


class MapView(QWidget):
    def __init__(self, document: Document, edit_actions: EditActions) -> None:
        super().__init__()
        self._document = document
        self.canvas = canvas = PlanMap(document, edit_actions)
        self._picture, self.notice = canvas.picture, Notice()
        self.zones = ZoneTools(document, canvas)
        self._zone_button = MapButton("zone", self.zones.draw)
        self._make_actions()
        vbox(canvas, on=self, margins=NO_MARGINS)
        float_over(canvas, button_column(self._buttons, self._zone_button), self.notice)
        self.setFocusProxy(canvas)
        self.setMinimumSize(240, 160)
        self.notice.button.clicked.connect(document.end_live)
        canvas.adding_ended.connect(lambda: self.add_action.setChecked(False))
        document.opened.connect(canvas.fit)
        document.plan_changed.connect(self._show_plan)
        document.selection_changed.connect(self._show_selection)
        document.mode_changed.connect(self._show_state)
        document.runs_changed.connect(self._show_state)
        self._show_problem()
        self._show_plan()
        canvas.fit()

    def _make_actions(self) -> None:
        self._buttons = zoom_actions(self.canvas)
        self.show_selection = QAction("Zoom to the &selection", self)
        self.names = QAction("Route &names", self, checkable=True, checked=True)
        self.add_action = QAction("Add stop on the ma&p", self, checkable=True)
        self.view_actions = [*self._buttons.values(), self.show_selection, self.names]
        self._buttons["pin"] = self.add_action
        shortcuts = ("Ctrl++; Ctrl+=", "Ctrl+-", "Ctrl+0", "Ctrl+G", "Ctrl+L", "Ctrl+Shift+A")
        for action, keys in zip((*self.view_actions, self.add_action), shortcuts, strict=True):
            action.setShortcuts(QKeySequence.listFromString(keys))
            native = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.iconText()} ({native})")
            self.addAction(action)
        self.show_selection.triggered.connect(self._frame_selection)
        self.names.toggled.connect(self._show_state)
        self.add_action.toggled.connect(lambda adding: self.zones.stop_drawing() if adding else None)
        self.add_action.toggled.connect(self._show_state)
        self.zones.draw.toggled.connect(self._show_state)
        self.add_action.triggered.connect(lambda: self.canvas.setFocus())

    def _show_problem(self) -> None:
        problem, before = self._document.problem, self._picture.sketch
        self._picture.sketch = sketch = Sketch(problem)
        roads, extent = problem.travel if isinstance(problem.travel, Roads) else None, sketch.points
        if roads:  # a stop outside the street map would shrink it to a speck
            extent = extent[[not roads.is_outside(place) for place in problem.places]]
        self.canvas.set_extent(extent, problem.coordinates == "geographic")
        self.canvas.streets.credited = roads is not None
        newly_on_roads = roads and not isinstance(before.problem.travel, Roads)
        if newly_on_roads or sketch.schematic or before.schematic or not np.isfinite(before.points).any():
            self.canvas.fit()

    def _show_plan(self) -> None:
        if self._picture.sketch.problem is not self._document.problem:
            self._show_problem()
        self._picture.sketch.show(self._document.view)
        self._show_state()

    def show_paths(self) -> None:
        self._picture.sketch.forget_paths()
        self._show_plan()

    def _selected_points(self) -> Floats:
        sketch, (stops, vehicle) = self._picture.sketch, self._document.selection
        points = (
            sketch.stops[list(stops)] if stops or vehicle is None else sketch.stops[sketch.owners == vehicle]
        )
        return np.asarray(points[np.isfinite(points[:, 0])])

    def _show_selection(self) -> None:
        if self._document.mode == "editing":
            self.canvas.reveal(self._selected_points())
        self._show_state()

    def _frame_selection(self) -> None:
        if len(points := self._selected_points()):
            self.canvas.frame(points)

    def _show_state(self) -> None:
        document, sketch = self._document, self._picture.sketch
        for action in self.view_actions:
            action.setEnabled(document.is_open)
        self.show_selection.setEnabled(
            bool(document.selection.stops) or document.selection.vehicle is not None
        )
        self.add_action.setEnabled(document.editable and not sketch.schematic)
        if not self.add_action.isEnabled():
            self.add_action.setChecked(False)
        if self.add_action.isChecked() != self.canvas.adding:
            self.canvas.set_adding(self.add_action.isChecked())
        self.zones.enable(has_map=not sketch.schematic)
        self._zone_button.setVisible(bool(document.problem.outlines) or self.zones.draw.isChecked())
        self.notice.say(*self._notice())
        self._picture.named = self.names.isChecked()
        self._picture.renew_live()

    def _notice(self) -> tuple[str, str]:
        sketch = self._picture.sketch
        unplaced = int(np.isnan(sketch.points[len(sketch.depots) :, 0]).sum())
        if self._document.mode == "replaying":
            return "Replay: this is how the plan stood during a run.", "Leave replay"
        if self.canvas.adding:
            return "Click where the new stop is. Esc cancels.", ""
        if self.zones.draw.isChecked():
            return "Drag around the stops, or click corners and then the first again. Esc cancels.", ""
        if unplaced:
            return f"{counted(unplaced, 'stop has', 'stops have')} no position and cannot be shown.", ""
        if sketch.schematic:
            return "A diagram, not a map: the stops have no coordinates and are laid out by distance.", ""
        return "", ""
