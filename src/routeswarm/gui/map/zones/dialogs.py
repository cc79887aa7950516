"""The form for one zone, and the list of all."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal, SignalInstance
from PySide6.QtWidgets import (
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QRadioButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from routeswarm.gui.document import Document
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.item_views import TickList
from routeswarm.gui.widgets.layouts import STRETCH, hbox, vbox
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.zones import zone_key
from routeswarm.model.errors import InputError
from routeswarm.model.facts import listed
from routeswarm.model.units import counted
from routeswarm.planner.editing.zones import Zone, zones_in


def _drivers(problem: Problem) -> dict[str, str]:
    """Return what each vehicle is called, by its id."""
    return {vehicle.id: vehicle.daily_title for vehicle in problem.vehicles}


class ZoneForm(forms.Dialog):
    """`save` gets the zone as it was filled in, and may raise InputError."""

    def __init__(
        self, parent: QWidget, problem: Problem, zone: Zone, save: Callable[[Zone], object], *, is_new: bool
    ) -> None:
        super().__init__(parent, "New zone" if is_new else "Zone", 420)
        self._save, self._drivers = save, _drivers(problem)
        self._others = {zone_key(each.name): each for each in zones_in(problem)} if is_new else {}
        self.name, self.status = QLineEdit(zone.name), forms.Note(ink="danger")
        self.drivers = TickList("Give it to")
        self.strict = QRadioButton("&Strict: other drivers keep out")
        self.preferred = QRadioButton("&Preferred: others go there if that saves much")
        self.ok = self.add_ok()
        form = QFormLayout(self)
        form.addRow(forms.heading(f"{counted(zone.stops, 'stop')} in this zone"))
        form.addRow("&Name:", self.name)
        form.addRow("&Give it to:", self.drivers)
        form.addRow("Rule:", vbox(self.strict, self.preferred))
        form.addRow(self.status)
        form.addRow(self.buttons)
        self._show(zone)
        self.name.textEdited.connect(self._name_edited)
        self.name.selectAll()

    def _show(self, zone: Zone) -> None:
        self.drivers.show_rows((label, id in zone.vehicles) for id, label in self._drivers.items())
        (self.strict if zone.is_strict else self.preferred).setChecked(True)

    def _name_edited(self, name: str) -> None:
        if other := self._others.get(zone_key(name)):
            self._show(other)
        self.status.say(f"It becomes a further part of the zone {other.name}." if other else "", "muted")

    def accept(self) -> None:
        ids = frozenset(id for row, id in enumerate(self._drivers) if self.drivers.is_ticked(row))
        try:
            self._save(Zone(self.name.text(), ids, self.strict.isChecked()))
        except InputError as error:
            self.status.say(error.message, "danger")
        else:
            super().accept()


class ZoneList(forms.Dialog):
    """The list of zones. Each change is made at once, as a step of undo."""

    change_requested = Signal(str)  # the zone's name
    removal_requested = Signal(str)
    file_requested = Signal()

    def __init__(self, parent: QWidget, document: Document, can_draw: bool) -> None:
        super().__init__(parent, "Zones", 600, cancels=False)
        self._document = document
        self.rows = QTreeWidget()
        self.rows.setRootIsDecorated(False)
        self.rows.setAllColumnsShowFocus(True)
        self.rows.setAccessibleName("Zones")
        self.rows.setHeaderLabels(["Zone", "Given to", "Rule", "Stops"])
        header = self.rows.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        header.setMaximumSectionSize(360)
        header.setMinimumSectionSize(80)
        self.note = forms.Note()
        self.change = forms.button(
            "&Change…", "Its name, drivers and rule", lambda: self._ask(self.change_requested)
        )
        self.remove = forms.button("&Remove", act=lambda: self._ask(self.removal_requested))
        self.draw = forms.button("&Draw on the map", act=self.accept)
        self.load = forms.button("&Load a file…", "Polygons in GeoJSON, KML or KMZ", self.file_requested.emit)
        self.draw.setEnabled(can_draw)
        self.load.setEnabled(can_draw)
        side = vbox(self.change, self.remove, 12, self.draw, self.load, STRETCH)
        vbox(hbox(self.rows, side), self.note, self.buttons, on=self)
        self.rows.itemActivated.connect(self.change.click)
        document.problem_changed.connect(self._show_zones)
        self._show_zones()

    def _ask(self, signal: SignalInstance) -> None:
        if item := self.rows.currentItem():
            signal.emit(item.text(0))

    def _show_zones(self) -> None:
        problem, row = self._document.problem, self.rows.currentIndex().row()
        zones, drivers = zones_in(problem), _drivers(problem)
        self.rows.clear()
        for zone in zones:
            owners = listed([label for id, label in drivers.items() if id in zone.vehicles])
            rule = "Open to all" if not owners else "Strict" if zone.is_strict else "Preferred"
            item = QTreeWidgetItem(self.rows, [zone.name, owners or "nobody", rule, f"{zone.stops:,}"])
            item.setTextAlignment(3, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if current := self.rows.topLevelItem(min(max(row, 0), len(zones) - 1)):
            self.rows.setCurrentItem(current)
        for each in (self.change, self.remove):
            each.setEnabled(bool(zones))
        outside = len(problem.stops) - sum(zone.stops for zone in zones)
        said = f"{counted(outside, 'stop is', 'stops are')} in no zone, and open to all." if outside else ""
        self.note.setText(
            said if zones else "A zone keeps a part of town with its driver. Draw one, or load some."
        )
