"""Joins the firm's memory to the window: the morning's dialogs, and the menu's action."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from routeswarm.formats.firm.setups import Setup
from routeswarm.gui.document import Document
from routeswarm.gui.firm.roster import Roster
from routeswarm.gui.fleet.quick_form import FROM_FILE, GET_MAP, Back, FleetForm
from routeswarm.gui.roads.flow import RoadDialogs
from routeswarm.gui.widgets import forms, messages
from routeswarm.gui.widgets.waiting import wait_for
from routeswarm.planner.firm.memory import Memory
from routeswarm.planner.firm.morning import Cancelled, Description, Morning, Today
from routeswarm.planner.firm.offers import Offer
from routeswarm.planner.places.finder import Finder
from routeswarm.solver.settings import Settings
from routeswarm.travel import roads

RETRY_MS = 500


class MorningDialogs(RoadDialogs):
    """The dialogs that answer the morning's `Questions`."""

    def who_is_off(
        self,
        setups: Sequence[Setup],
        offers: Callable[[Setup | None], Sequence[Offer]],
        is_week: bool = False,
    ) -> Today:
        if not forms.accepted(roster := Roster(self.window, setups, offers, is_week)):
            raise Cancelled
        return Today(roster.setup, roster.carried)

    def describe(self, finder: Finder, entries: Mapping[str, str], may_go_back: bool) -> Description:
        form = FleetForm(self.window, finder.problem, dict(entries), finder)
        if may_go_back:
            form.offer_file("From a &file…")
        if forms.accepted(form) and form.problem:
            return Description(form.problem, form.service)
        if form.result() != GET_MAP:
            raise Back if form.result() == FROM_FILE else Cancelled
        return Description(None, entries=form.entries)


class Firm(QObject):
    troubled = Signal(str)  # what cannot be read or stored, or "" once that has passed

    def __init__(self, window: QWidget, document: Document, stated: Callable[[], Settings]) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.memory = Memory(document, stated, self._tell, self._wait)
        self._retrying = QTimer(self, interval=RETRY_MS)
        self._retrying.timeout.connect(self.memory.retry)
        self.morning = Morning(document, self.memory, MorningDialogs(window))

    def show_dialog(self, folder: Path) -> None:
        from routeswarm.gui.firm.dialog import FirmDialog  # not needed at launch

        document = self._document
        document.needed.emit()
        today = self.memory.setup_of_today if document.is_open and roads.on_globe(document.problem) else None
        forms.accepted(FirmDialog(self._window, self.memory.store, folder, document.problem, today))
        self.memory.reread()

    def may_close(self) -> bool:
        """Return whether all that was learned is stored, or the planner gives it up."""
        answers = {messages.Role.AcceptRole: "&Try again", messages.Role.DestructiveRole: "Close &anyway"}
        self.memory.retry()
        while obstacle := self.memory.obstacle:
            question = f"Your changes to set-ups and customers are not stored yet. {obstacle}"
            answer = messages.ask(self._window, "Set-ups and customers", question, answers)
            if answer != messages.Role.AcceptRole:
                return answer == messages.Role.DestructiveRole
            self.memory.retry()
        return True

    def _tell(self, words: str) -> None:
        if self.memory.obstacle:
            self._retrying.start()
        else:
            self._retrying.stop()
        self.troubled.emit(words)

    def _wait(self, work: Callable[[], Any]) -> Any:
        words = "Waiting for the set-ups and customers, which another window or program has locked…"
        return wait_for(QApplication.activeModalWidget() or self._window, words, work)
