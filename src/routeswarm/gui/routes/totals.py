"""The plan's aim and totals, and whether it keeps every rule."""

import math
from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.routes.aim import AimButton
from routeswarm.gui.routes.savings import Savings
from routeswarm.gui.routes.trade import TradeLine
from routeswarm.gui.widgets.forms import plain_label
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.layouts import vbox
from routeswarm.gui.widgets.text import styled, tooltip
from routeswarm.planner.document.attention import Item, verdict

CAPTIONS = ("Distance", "Vehicles", "Stops served", "Working time", "Cost")


class Totals(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.figures = {caption: plain_label() for caption in CAPTIONS}
        self._captions = {caption: plain_label(caption, "muted") for caption in CAPTIONS}
        self.verdict, self.aim = plain_label(), AimButton(document)
        self._items: Sequence[Item] = ()
        self._grid, self._columns = QGridLayout(), 0
        self._grid.setVerticalSpacing(0)
        for caption in CAPTIONS:
            figure, label = self.figures[caption], self._captions[caption]
            figure.setFont(styled(self.font(), 1.15, bold=True))
            figure.setWordWrap(False)
            label.setFont(styled(self.font(), 0.9))
            label.setWordWrap(False)
            label.setContentsMargins(0, 2, 0, 0)
        self.trade, self.savings = TradeLine(document), Savings(document)
        vbox(self.aim, self._grid, self.verdict, self.trade, self.savings, on=self, margins=(12, 8, 8, 8))
        self.setAccessibleName("Totals")
        self._arrange()
        self._refresher = WhileShown(self, self.refresh)
        document.plan_changed.connect(self._refresher.request)
        document.mode_changed.connect(self._refresher.request)

    def show_attention(self, items: Sequence[Item]) -> None:
        self._items = items
        self._refresher.request()

    def _arrange(self) -> None:
        """Put as many figures abreast as fit."""
        widths = [
            10 + max(each.fontMetrics().horizontalAdvance(each.text()) for each in pair)
            for pair in zip(self.figures.values(), self._captions.values(), strict=True)
        ]
        for columns in (4, 3, 2):
            needs = [max(widths[column::columns]) for column in range(columns)]
            if sum(needs) <= self.width() - 20:
                break
        for column, stretch in enumerate([*needs, 0, 0][:4]):
            self._grid.setColumnStretch(column, stretch)
        if columns != self._columns:
            self._columns = columns
            for place, caption in enumerate(CAPTIONS):
                row, column = divmod(place, columns)
                for line, label in enumerate((self._captions[caption], self.figures[caption])):
                    self._grid.removeWidget(label)
                    self._grid.addWidget(label, 2 * row + line, column)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def refresh(self) -> None:
        timed = self._document.schedule
        problem, units = timed.plan.problem, timed.plan.problem.units
        out = {route.vehicle for route in timed.plan.routes}  # one that has broken down had a day too
        available = sum(vehicle.available or index in out for index, vehicle in enumerate(problem.vehicles))
        texts = (
            units.distance_text(timed.distance) if timed.routes else "–",
            f"{len(timed.routes):,} of {available:,}",
            f"{len(timed.plan.vehicle_of):,} of {problem.order_count:,}",
            units.duration_text(timed.duration) if timed.routes else "–",
            f"{timed.cost:,.2f}" if timed.routes and math.isfinite(timed.cost) else "–",
        )
        for caption, text in zip(CAPTIONS, texts, strict=True):
            self.figures[caption].setText(text)
            self.figures[caption].setAccessibleName(f"{caption}: {text}")
            self.figures[caption].setToolTip(f"{caption}: {text}")
        self._captions["Vehicles"].setText("Routes" if problem.period else "Vehicles")
        for label in (self.figures["Cost"], self._captions["Cost"]):
            label.setVisible(problem.has_costs)
        self.figures["Distance"].setToolTip(tooltip(problem.travel.description))
        self._arrange()
        self._refresh_verdict()
        self.trade.refresh()
        self.savings.refresh()

    def _refresh_verdict(self) -> None:
        if (mode := self._document.mode) == "editing":
            at_fault, text = verdict(self._document.schedule, self._items)
            self.verdict.say(text, "danger" if at_fault else "muted")
        else:
            text = "Solving: the best plan so far" if mode == "solving" else "Replay of an earlier run"
            self.verdict.say(text, "muted")
