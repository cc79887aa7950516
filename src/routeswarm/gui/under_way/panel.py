"""A line above the routes once the day is under way: the time now, and how much is done."""

from PySide6.QtWidgets import QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.under_way.actions import DayActions
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.layouts import Grow, hbox


class DayPanel(QWidget):
    def __init__(self, document: Document, actions: DayActions) -> None:
        super().__init__()
        self._document = document
        self.heading = forms.heading("")
        self.now = forms.action_button("Later…", actions.now, "Set the time now")
        hbox(Grow(self.heading), self.now, on=self, margins=(12, 0, 8, 6))
        document.problem_changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        problem = self._document.problem
        self.setVisible(problem.under_way is not None)
        if under_way := problem.under_way:
            done = sum(event.departure <= under_way.now for event in under_way.served.values())
            failed = f", {len(under_way.failed):,} failed" if under_way.failed else ""
            self.heading.setText(f"Now {problem.units.time_text(under_way.now)}: {done:,} done{failed}")
