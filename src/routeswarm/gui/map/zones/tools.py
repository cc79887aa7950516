"""The window's actions on zones. Each change is one step of undo."""

from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from routeswarm.formats.zones import with_zone_file
from routeswarm.gui.document import Document
from routeswarm.gui.map.plan_map import PlanMap
from routeswarm.gui.map.zones.dialogs import ZoneForm, ZoneList
from routeswarm.gui.map.zones.lasso import Lasso
from routeswarm.gui.map.zones.layer import ZoneLayer
from routeswarm.gui.widgets import forms, messages
from routeswarm.gui.widgets.keys import new_action
from routeswarm.gui.widgets.waiting import wait_for
from routeswarm.model.data.outlines import Ring, holds, points_of
from routeswarm.model.data.zones import zone_key
from routeswarm.model.errors import InputError
from routeswarm.planner.editing import zones
from routeswarm.planner.editing.zones import Zone

_FILES = "Areas (*.geojson *.json *.kml *.kmz);;All files (*)"


class ZoneTools(QObject):
    def __init__(self, document: Document, canvas: PlanMap) -> None:
        super().__init__(canvas)
        self._document, self._canvas = document, canvas
        self._layer, self._lasso = ZoneLayer(document, canvas), Lasso(canvas)
        self.show_list = new_action(self, "&Zones…", "", self._show_list)
        self.draw = QAction("&Draw a zone", self, checkable=True)
        self.draw.setShortcut(QKeySequence("Ctrl+Shift+E"))
        self.draw.toggled.connect(self._set_drawing)
        self._lasso.given_up.connect(self.stop_drawing)
        self._lasso.closed.connect(self._ask_about_new, Qt.ConnectionType.QueuedConnection)
        canvas.menu_opened.connect(self._offer)
        document.opened.connect(self.stop_drawing)

    def stop_drawing(self) -> None:
        self.draw.setChecked(False)

    def enable(self, *, has_map: bool) -> None:
        self.show_list.setEnabled(self._document.editable)
        self.draw.setEnabled(self._document.editable and has_map)
        if not self.draw.isEnabled():
            self.stop_drawing()

    def _set_drawing(self, drawing: bool) -> None:
        if drawing:
            self._canvas.adding_ended.emit()
            self._canvas.hide_details()
            self._canvas.setFocus()
        self._lasso.set_active(drawing)

    def _offer(self, menu: QMenu, point: QPointF) -> None:
        """Add the zone under the pointer, and the tool, to the map's menu."""
        here, window = points_of([self._canvas.position_at(point)]), self._canvas.window()
        menu.addSeparator()
        for name in [each.name for each in self._document.problem.outlines if holds(each.rings, here)[0]][:1]:
            text = f"Change the zone {name[:40].replace('&', '&&')}…"
            change = menu.addAction(text, partial(self._change, window, name))
            change.setEnabled(self._document.editable)
        menu.addAction(self.draw)

    def _ask_about_new(self, ring: Ring) -> None:
        document = self._document
        document.needed.emit()
        problem = document.problem
        taken = {zone_key(zone.name) for zone in zones.zones_in(problem)}
        name = next(name for number in count(1) if zone_key(name := f"Zone {number}") not in taken)
        stops = len(zones.with_drawn(problem, Zone(name), ring).zoning.stops_in([name]))

        def save(zone: Zone) -> None:
            document.replace_problem(zones.with_drawn(problem, zone, ring), "Draw zone")

        forms.accepted(ZoneForm(self._canvas.window(), problem, Zone(name, stops=stops), save, is_new=True))
        self.stop_drawing()

    def _change(self, parent: QWidget, name: str) -> None:
        problem = self._document.problem
        old = next(zone for zone in zones.zones_in(problem) if zone_key(zone.name) == zone_key(name))

        def save(zone: Zone) -> None:
            self._document.replace_problem(zones.with_changed(problem, old.name, zone), "Change zone")

        forms.accepted(ZoneForm(parent, problem, old, save, is_new=False))

    def _remove(self, name: str) -> None:
        self._document.replace_problem(zones.without(self._document.problem, name), "Remove zone")

    def _show_list(self) -> None:
        self._document.needed.emit()
        dialog = ZoneList(self._canvas.window(), self._document, self.draw.isEnabled())
        dialog.change_requested.connect(lambda name: self._change(dialog, name))
        dialog.removal_requested.connect(self._remove)
        dialog.file_requested.connect(lambda: self._load(dialog))
        self.draw.setChecked(forms.accepted(dialog))

    def _load(self, dialog: ZoneList) -> None:
        document, problem = self._document, self._document.problem
        near = document.source or document.path
        name, _ = QFileDialog.getOpenFileName(dialog, "Load zones", str(near.parent) if near else "", _FILES)
        if not name:
            return
        try:
            zoned, notes = wait_for(
                dialog, "Reading…", lambda: with_zone_file(problem, Path(name), adds=True)
            )
        except InputError as error:
            messages.warn(dialog, "Cannot load the zones", str(error))
            return
        document.replace_problem(zoned, "Load zones")
        dialog.note.setText("\n".join(notes))
