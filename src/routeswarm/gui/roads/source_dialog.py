"""Asks where the map and road times should come from."""

import contextlib
import dataclasses
import json
import os
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QLabel,
    QLineEdit,
    QRadioButton,
    QSpinBox,
    QWidget,
)

from routeswarm import paths
from routeswarm.formats import atomic
from routeswarm.formats.merging import merged
from routeswarm.gui.roads.download import Download
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.layouts import STRETCH, hbox, vbox
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.travel.extracts import extra
from routeswarm.travel.roads import AVOIDABLE, PROFILES, RoadSource
from routeswarm.travel.roads.source import LONGEST_FERRY_WAIT, SPEED_FACTORS

WITHOUT_ROADS = 2  # a result of the dialog, beside accepted and rejected

_ABOUT_EXTRACTS = (
    "An extract is the OpenStreetMap data of one region, in a file that ends in .osm.pbf. "
    "It is prepared once, and nothing leaves this computer."
)
_ABOUT_ADDRESSES = (
    "An official list of address points, such as those of OpenAddresses, or any table with street, number "
    "and position. It goes before the map, which often lacks house numbers."
)
_ABOUT_SERVERS = (
    "The stops' positions are sent to this server. Its own data decides how one travels and where one "
    "may stop: it knows nothing of your vehicles' sizes, kerb sides on main roads or waiting for ferries. "
    "An extract is then optional, and gives the street map and addresses."
)


def last_source() -> RoadSource | None:
    """Return the source that the planner chose last, to fill in the dialog."""
    with contextlib.suppress(OSError, ValueError, TypeError, AttributeError, InputError):
        stored: dict[str, Any] = json.loads((paths.config_dir() / "roads.json").read_bytes())
        return RoadSource(**stored)
    return None


def remember(source: RoadSource, before: RoadSource | None) -> None:
    """Store what differs from the `last_source` of before the dialog, and keep another window's choices."""
    if before and (now := last_source()):
        with contextlib.suppress(InputError):  # one window may have dropped the map, and the other the server
            source = RoadSource(**merged(*map(dataclasses.asdict, (before, source, now))))
    with contextlib.suppress(OSError, InputError):
        paths.config_dir().mkdir(parents=True, exist_ok=True)
        atomic.write_text(paths.config_dir() / "roads.json", json.dumps(source.to_json()))


class SourceDialog(forms.Dialog):
    """`source` is set once it is accepted. With a `reason`, the planner may also go on without a map.

    It starts with the two usual ways, a download or a file. All else is behind More options.
    """

    def __init__(
        self, parent: QWidget | None, problem: Problem, source: RoadSource | None, reason: str = ""
    ) -> None:
        super().__init__(parent, "Get the map", 600)
        self.source: RoadSource | None = None
        self._may_do_without = bool(reason)
        self.from_download = QRadioButton("Down&load the map of my region")
        self.from_extract = QRadioButton("A map &extract on this computer")
        self.from_server = QRadioButton("My own OSRM &server")
        self.from_download.setChecked(True)
        self.extract = QLineEdit(placeholderText="city.osm.pbf")
        self.server = QLineEdit(placeholderText="http://localhost:5000")
        self.addresses = QLineEdit(str(problem.lookup.file or ""), clearButtonEnabled=True)
        self.addresses.setPlaceholderText("optional: a list of house numbers with their positions")
        self.addresses.setToolTip(_ABOUT_ADDRESSES)
        self.profile = QComboBox()
        self.profile.addItems([profile.capitalize() for profile in PROFILES])
        self.speed_factor = QDoubleSpinBox(singleStep=0.05, suffix=" × the map's speeds")
        self.speed_factor.setRange(*SPEED_FACTORS)
        self.speed_factor.setValue(1.0)
        self.speed_factor.setToolTip("0.8 makes every leg a fifth slower, as in traffic or with a heavy van.")
        self.profile.setToolTip("For vehicles that have no profile of their own in the fleet.")
        self.avoid = {kind: QCheckBox(kind.capitalize()) for kind in AVOIDABLE}
        self.ferry_wait = QSpinBox(
            maximum=int(LONGEST_FERRY_WAIT), singleStep=5, suffix=" min for each crossing"
        )
        self.ferry_wait.setToolTip("Time for queueing and boarding, on top of the crossing itself.")
        self.avoid["ferries"].toggled.connect(self.ferry_wait.setDisabled)
        self.without = forms.button("", act=lambda: self.done(WITHOUT_ROADS))
        self._about, self.problem = forms.Note(), forms.Note(ink="danger")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.use_file = forms.button("I have a &map file…", act=self._use_file)
        self.more = forms.button(
            "More optio&ns", "A server, an address file, speeds and ferries", self._show_all
        )
        self._lay_out(problem, reason)
        if source:
            self._fill(source)
        for way in (self.from_download, self.from_extract, self.from_server):
            way.toggled.connect(lambda: self._show_all())
        self.download.changed.connect(self._switch)
        self.addresses.textChanged.connect(self._offer_no_map)
        self._offer_no_map()
        self._show_all(bool(source or self.address_file))
        (self.extract if source else self.download.place).setFocus()

    def _lay_out(self, problem: Problem, reason: str) -> None:
        self._file_row = hbox(self.extract, forms.button("&Browse…", act=self._browse))
        file_label = QLabel("&Map extract:")
        file_label.setBuddy(self.extract)
        self._form = form = QFormLayout()
        form.addRow("Roads from:", self.from_download)
        form.addRow("", self.from_extract)
        form.addRow("", self.from_server)
        self.download = Download(problem, form)
        form.addRow(file_label, self._file_row)
        form.addRow("Server &address:", self.server)
        addresses_label = QLabel("Address f&ile:")
        addresses_label.setBuddy(self.addresses)
        form.addRow(
            addresses_label, hbox(self.addresses, forms.button("Br&owse…", act=self._browse_addresses))
        )
        form.addRow("Tra&vel by:", self.profile)
        form.addRow("Speed fa&ctor:", self.speed_factor)
        form.addRow("Avoid:", hbox(*self.avoid.values(), STRETCH))
        form.addRow("&Wait for a ferry:", self.ferry_wait)
        self.go_on = self.add_ok()
        self.buttons.addButton(self.without, QDialogButtonBox.ButtonRole.ResetRole)
        above = [forms.heading("First, the map", 1.25), forms.Note(reason, "text")] if reason else []
        below = self._about, hbox(self.use_file, self.more, STRETCH), self.problem, STRETCH, self.buttons
        vbox(*above, form, *below, on=self, spacing=12, margins=(20, 18, 20, 14))

    def _fill(self, source: RoadSource) -> None:
        self.extract.setText(str(source.extract or ""))
        self.server.setText(source.server or "")
        (self.from_server if source.server else self.from_extract).setChecked(True)
        self.profile.setCurrentIndex(PROFILES.index(source.profile))
        self.speed_factor.setValue(source.speed_factor)
        self.ferry_wait.setValue(round(source.ferry_wait))
        for kind in source.avoid:
            self.avoid[kind].setChecked(True)

    def _show_all(self, shown: bool = True) -> None:
        for row in range(self._form.rowCount()):
            self._form.setRowVisible(row, shown)
        for button in (self.use_file, self.more):
            button.setVisible(not shown)
        self._switch()

    def _switch(self) -> None:
        downloads, to_server = self.from_download.isChecked(), self.from_server.isChecked()
        self.download.show_rows(downloads)
        self._form.setRowVisible(self._file_row, not downloads)
        self._form.setRowVisible(self.server, to_server)
        about = _ABOUT_SERVERS if to_server else _ABOUT_EXTRACTS
        self._about.setText(self.download.about if downloads else about)
        self.go_on.setText(self.download.button_text if downloads else "Use roads")
        lack = "" if to_server else extra.missing() or ""
        self.go_on.setEnabled(not (downloads and lack))
        self.complain(lack)

    def _use_file(self) -> None:
        if self._browse():
            self.from_extract.setChecked(True)
            self.accept()

    def _browse(self) -> bool:
        kinds = "OpenStreetMap extracts (*.pbf *.osm *.osm.bz2 *.osm.gz)"
        name, _ = QFileDialog.getOpenFileName(self, "Choose a map extract", self.extract.text(), kinds)
        if name:
            self.extract.setText(name)
        return bool(name)

    def _browse_addresses(self) -> None:
        kinds = "Address points (*.csv *.tsv *.txt *.xlsx *.geojson *.json *.gz *.zip)"
        name, _ = QFileDialog.getOpenFileName(self, "Choose an address file", self.addresses.text(), kinds)
        if name:
            self.addresses.setText(name)

    def _offer_no_map(self) -> None:
        self.without.setText("Go on wit&hout a map" if self.address_file else "Place them by &hand")
        self.without.setVisible(self._may_do_without or self.address_file is not None)

    @property
    def address_file(self) -> Path | None:
        name = self.addresses.text().strip().strip('"')
        return Path(os.path.expanduser(name)) if name else None  # noqa: PTH111 (Path's raises for "~name")

    def complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))
        if layout := self.layout():
            layout.activate()  # so that the height of hidden rows is given up
        self.resize(self.width(), self.heightForWidth(max(self.width(), self.minimumWidth())))

    def _downloaded(self) -> bool:
        """Find the map at the first click and fetch it at the second. Return whether it is here."""
        if not (offer := self.download.chosen):
            self.download.look(self)
        elif file := self.download.fetch(self, offer):
            self.extract.setText(str(file))
            self.from_extract.setChecked(True)
        return self.from_extract.isChecked()

    def accept(self) -> None:
        try:
            if self.from_download.isChecked() and not self._downloaded():
                return
            name, uses_server = self.extract.text().strip().strip('"'), self.from_server.isChecked()
            if not (self.server.text().strip() if uses_server else name):
                raise InputError("Give the server's address." if uses_server else "Choose a map extract.")
            self.source = RoadSource(
                extract=Path(name).expanduser() if name else None,
                server=self.server.text() if uses_server else None,
                profile=PROFILES[self.profile.currentIndex()],
                speed_factor=self.speed_factor.value(),
                avoid=frozenset(kind for kind, box in self.avoid.items() if box.isChecked()),
                ferry_wait=float(self.ferry_wait.value()),
            )
        except (InputError, RuntimeError) as error:  # RuntimeError: "~name" names no user
            self.complain(str(error))
        else:
            super().accept()
