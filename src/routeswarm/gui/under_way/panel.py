"""Above the routes, once they have gone out: what has changed for whom, and the time now."""

from PySide6.QtWidgets import QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.under_way.actions import DayActions
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.layouts import STRETCH, Grow, hbox, vbox
from routeswarm.gui.widgets.text import tooltip
from routeswarm.model.data.problem import Problem
from routeswarm.model.under_way.changes import changes
from routeswarm.model.units import counted

CHANGES_TOLD = 4
LONGEST_TOLD = 130  # characters, so that the routes keep their room


def _heading(problem: Problem) -> str:
    if not (under_way := problem.under_way):
        return "Changed since the routes went out"
    done = sum(event.departure <= under_way.now for event in under_way.served.values())
    failed = f", {len(under_way.failed):,} failed" if under_way.failed else ""
    return f"Now {problem.units.time_text(under_way.now)}: {done:,} done{failed}"


class DayPanel(QWidget):
    def __init__(self, document: Document, actions: DayActions) -> None:
        super().__init__()
        self._document = document
        self.heading, self.news = forms.heading(""), forms.Note(ink="text")
        self.now = forms.action_button("Later…", actions.now, "Set the time now")
        self.send = forms.action_button("", actions.send, "Sheets and phone pages for these drivers alone")
        self.told = forms.action_button(
            "They know", actions.told, "Show further changes against the routes as they are now"
        )
        top, bottom = hbox(Grow(self.heading), self.now), hbox(self.send, self.told, STRETCH)
        vbox(top, self.news, bottom, on=self, spacing=4, margins=(12, 2, 8, 8))
        self._refresher = WhileShown(self, self._refresh)
        for signal in (document.plan_changed, document.mode_changed):
            signal.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        """Show the panel in a day under way, and before that only while some driver's route is outdated."""
        document = self._document
        if document.editable or not document.is_open:
            self.setVisible(bool(document.problem.under_way or changes(document.schedule)))
        self._refresher.request()

    def _refresh(self) -> None:
        problem = self._document.plan.problem
        if not self._document.editable:
            return
        self.heading.setText(_heading(problem))
        self.now.setVisible(problem.under_way is not None)
        lines = [
            f"{problem.vehicles[each.vehicle].label} {each.text}" for each in changes(self._document.schedule)
        ]
        shown = [
            line if len(line) <= LONGEST_TOLD else line[:LONGEST_TOLD] + "…" for line in lines[:CHANGES_TOLD]
        ]
        more = [f"And {counted(len(lines) - len(shown), 'more driver')}."] if len(lines) > len(shown) else []
        self.news.setText("\n".join([*shown, *more]) or "Every driver has the route on show.")
        self.news.setToolTip(tooltip("\n".join(lines)) if lines != shown else "")
        self.send.setText(f"Send to {counted(len(lines), 'driver')}…")
        for button in (self.send, self.told):
            button.setVisible(bool(lines))
