"""The plan's aim and totals, whether it keeps every rule, and its review."""

import math

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.routes.aim import AimButton
from routeswarm.gui.routes.review import Review
from routeswarm.gui.routes.savings import Savings
from routeswarm.gui.routes.trade import TradeLine
from routeswarm.gui.widgets.forms import plain_label
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, hbox, vbox
from routeswarm.gui.widgets.text import styled, tooltip
from routeswarm.model.review import review
from routeswarm.model.units import counted

CAPTIONS = ("Distance", "Vehicles", "Stops served", "Working time", "Cost")


class Totals(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.figures = {caption: plain_label() for caption in CAPTIONS}
        self._captions = {caption: plain_label(caption, "muted") for caption in CAPTIONS}
        self.verdict, self.aim, self.review = plain_label(), AimButton(document), Review()
        self._grid, self._columns = QGridLayout(), 0
        self._grid.setVerticalSpacing(0)
        for caption in CAPTIONS:
            figure, label = self.figures[caption], self._captions[caption]
            figure.setFont(styled(self.font(), 1.15, bold=True))
            figure.setWordWrap(False)
            label.setFont(styled(self.font(), 0.9))
            label.setWordWrap(False)
            label.setContentsMargins(0, 6, 0, 0)
        self.verdict.setMinimumHeight(self.fontMetrics().height() + 14)  # as with a button beside it
        self.verdict_row = hbox(Grow(self.verdict), margins=(0, 2, 0, 0))
        self.trade, self.savings = TradeLine(document), Savings(document)
        above = vbox(self.aim, self._grid, self.verdict_row, self.trade, self.savings, margins=(12, 8, 8, 4))
        vbox(above, self.review, on=self, spacing=0, margins=NO_MARGINS)
        self.setAccessibleName("Totals")
        self._arrange()
        self._refresher = WhileShown(self, self.refresh)
        document.problem_changed.connect(self._arrange)
        document.plan_changed.connect(self._refresher.request)
        document.mode_changed.connect(self._refresher.request)

    def _arrange(self) -> None:
        """Put three figures abreast if the longest that this problem can have fit, or else two."""
        problem, width_of = self._document.problem, self.figures["Distance"].fontMetrics().horizontalAdvance
        counts = (f"{len(each):,} of {len(each):,}" for each in (problem.vehicles, problem.stops))
        widths = [max(width_of(text), width_of("Vehicles")) + 10 for text in ("000 h 00 min", *counts)]
        columns = 3 if sum(widths) <= self.width() - 20 else 2
        for column, stretch in enumerate(widths if columns == 3 else (1, 1, 0)):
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
        self._refresh_verdict()
        self.trade.refresh()
        self.savings.refresh()

    def _refresh_verdict(self) -> None:
        timed, mode = self._document.schedule, self._document.mode
        faults = [counted(len(timed.broken), "broken rule")] if timed.broken else []
        if timed.routes and (unserved := len(timed.plan.unserved) + len(timed.plan.problem.omitted)):
            faults.append(counted(unserved, "stop") + " unserved")
        remarks = review(timed) if mode == "editing" else ()
        self.review.show_remarks(remarks)
        if faults:
            text = "⚠ " + ", ".join(faults)
        elif remarks:
            text = f"✓ All served, rules kept; {counted(len(remarks), 'point')} to check"
        else:
            text = "✓ All stops served, all rules kept" if timed.routes else "No routes yet"
        if mode != "editing":
            text = "Solving: the best plan so far" if mode == "solving" else "Replay of an earlier run"
        self.verdict.say(text, "danger" if faults and mode == "editing" else "muted")
        self.verdict.setToolTip(tooltip("\n".join(rule.message for rule in timed.broken[:10])))
