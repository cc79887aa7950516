"""Lists the places that the map could not locate or reach, for the planner to place by a click."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QTransform
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from routeswarm.gui.roads.source_dialog import note
from routeswarm.gui.roads.street_layer import StreetLayer
from routeswarm.gui.view_support import Inks
from routeswarm.model.places import Position
from routeswarm.model.problem import Problem
from routeswarm.travel.roads import Streets

_HOW = "Pick a stop, then click where it is. Drag to move the map and scroll to zoom."
_CLOSE_UP = 0.003  # degrees of latitude shown either side of a guess


class Doubt(NamedTuple):
    place: int  # index into Problem.places
    why: str
    guess: Position | None


class PlacingDialog(QDialog):
    """`chosen` has the new position of each place that was given one."""

    def __init__(
        self, parent: QWidget | None, problem: Problem, doubts: Sequence[Doubt], streets: Streets | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Place Stops")
        self.resize(1020, 620)
        self._problem, self._doubts, self._inks = problem, doubts, Inks.of(self.palette())
        self.chosen: dict[int, Position] = {}
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAlternatingRowColors(True)
        self.list.setAccessibleName("Stops to place")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.addItems([self._row_text(doubt) for doubt in doubts])
        self.use_guess = QPushButton("Use the Best &Guess", autoDefault=False)
        self.typed = QLineEdit(placeholderText="or type latitude, longitude")
        self.typed.setAccessibleName("Position")
        self.status = note()
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.finish = self._buttons.addButton("&Done", QDialogButtonBox.ButtonRole.AcceptRole)
        self._make_map(streets)
        self._lay_out()
        self.list.currentRowChanged.connect(self._show_current)
        self.use_guess.clicked.connect(lambda: self.place(self._current.guess))
        self.typed.returnPressed.connect(self._place_typed)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.list.setCurrentRow(0)

    def _make_map(self, streets: Streets | None) -> None:
        known = [place.position for place in self._problem.places if place.position]
        corners = [streets.box[:2], streets.box[2:]] if streets else known or [Position(0.0, 0.0)]
        self._extent = np.min(corners, axis=0), np.max(corners, axis=0)
        self.view = pg.GraphicsView(background=self._inks.ground)
        self.view.setCursor(Qt.CursorShape.CrossCursor)
        self.view.setStyleSheet(f"QGraphicsView {{ border: 1px solid {self._inks.line.name()}; }}")
        self.view_box = pg.ViewBox(enableMenu=False)
        self.view.setCentralItem(self.view_box)
        self.view_box.setAspectLocked(ratio=max(math.cos(math.radians(np.mean(corners, axis=0)[1])), 0.01))
        self.view_box.setLimits(minYRange=2e-4, maxYRange=180)
        self.layer = StreetLayer(self.view_box)
        self.layer.set_projection(QTransform())
        self.layer.set_dark(self._inks.dark)
        self.layer.set_streets(streets)
        self._placed = pg.ScatterPlotItem(size=10, pen=self._inks.ground, brush=self._inks.accent)
        self._ring = pg.ScatterPlotItem(size=22, pen=pg.mkPen(self._inks.danger, width=2.5), brush=None)
        others = pg.ScatterPlotItem(pos=known, size=6, pen=None, brush=self._inks.muted)
        for item in (others, self._placed, self._ring):
            self.view_box.addItem(item, ignoreBounds=True)
        self.view.scene().sigMouseClicked.connect(self._clicked)

    def _lay_out(self) -> None:
        side = QWidget()
        side.setFixedWidth(340)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.list, self.use_guess, self.typed):
            column.addWidget(widget)
        middle, foot = QHBoxLayout(), QHBoxLayout()
        middle.addWidget(side)
        middle.addWidget(self.view, 1)
        foot.addWidget(self.status, 1)
        foot.addWidget(self._buttons)
        layout = QVBoxLayout(self)
        layout.addWidget(note(_HOW))
        layout.addLayout(middle, 1)
        layout.addLayout(foot)

    def keyPressEvent(self, event: Any) -> None:
        """Enter in the position field places a stop; it must not also close the dialog."""
        if not (self.typed.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    @property
    def _current(self) -> Doubt:
        return self._doubts[max(self.list.currentRow(), 0)]

    def _row_text(self, doubt: Doubt) -> str:
        place = self._problem.places[doubt.place]
        name = f"{'Depot' if doubt.place < len(self._problem.depots) else 'Stop'} {place.label}"
        if position := self.chosen.get(doubt.place):
            return f"✓ {name}\nPlaced at {position.y:.5f}, {position.x:.5f}."
        return f"{name}\n{doubt.why[:1].upper()}{doubt.why[1:]}."

    def _show_current(self) -> None:
        doubt = self._current
        spot = self.chosen.get(doubt.place) or doubt.guess or self._problem.places[doubt.place].position
        low, high = self._extent
        if spot:
            # A stop that is off the map is shown together with the map.
            inside = ((low <= spot) & (spot <= high)).all()
            low, high = (np.array(spot),) * 2 if inside else (np.minimum(low, spot), np.maximum(high, spot))
        (west, south), (east, north) = (low - _CLOSE_UP).tolist(), (high + _CLOSE_UP).tolist()
        self.view_box.setRange(xRange=(west, east), yRange=(south, north), padding=0)
        self.use_guess.setEnabled(doubt.guess is not None)
        self._show_marks(spot)

    def _show_marks(self, ringed: Position | None) -> None:
        self._ring.setData(pos=[ringed] if ringed else [])
        self._placed.setData(pos=list(self.chosen.values()))
        depots = enumerate(self._problem.depots)
        homeless = any(depot.position is None and index not in self.chosen for index, depot in depots)
        self.finish.setEnabled(not homeless)
        rest = "A depot must be placed." if homeless else "The others are listed as unserved until you do."
        done = len(self.chosen) == len(self._doubts)
        self.status.setText(
            f"You have placed {len(self.chosen):,} of {len(self._doubts):,}. {'' if done else rest}"
        )

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not event.double():
            point = self.view_box.mapSceneToView(event.scenePos())
            self.place(Position(round(point.x(), 6), round(point.y(), 6)))

    def _place_typed(self) -> None:
        number = r"([-+]?\d+(?:[.,]\d+)?)"
        if found := re.fullmatch(rf"\s*{number}\s*[,; ]\s*{number}\s*", self.typed.text()):
            latitude, longitude = (float(text.replace(",", ".")) for text in found.groups())
            self.place(Position(longitude, latitude))
        else:
            self.status.setText("Write the latitude and then the longitude, like 60.1699, 24.9384.")

    def place(self, position: Position | None) -> None:
        """Places the current stop and moves on to the next that is still open."""
        if position is None or abs(position.x) > 180 or abs(position.y) > 90:
            self.status.setText("That is not on the globe: latitudes end at 90 and longitudes at 180.")
            return
        row = self.list.currentRow()
        self.chosen[self._current.place] = position
        self.list.item(row).setText(self._row_text(self._current))
        self.typed.clear()
        self._show_marks(position)
        waiting = [index for index, doubt in enumerate(self._doubts) if doubt.place not in self.chosen]
        if waiting:
            self.list.setCurrentRow(next((index for index in waiting if index > row), waiting[0]))
