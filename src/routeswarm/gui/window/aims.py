"""Joins the choice of aim and the review's remedies to the window's dialogs and preferences."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from routeswarm.gui.document import Document
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.preferences import Preferences
from routeswarm.gui.window.commands import Commands
from routeswarm.model.review import Remark, Topic
from routeswarm.planner.document.aims import Aims
from routeswarm.solver.settings import Settings

_ENTRIES: dict[Topic, str] = {
    "long day": "max_duration",
    "night": "shift_start",
    "break": "break_earliest",
    "free vehicle": "cost_per_km",
    "unused depot": "depot",
    "goods go home": "end_depot",
    "empty detour": "depot",
    "open zone": "zones",
    "size": "height_m",
}


class AimControls(QObject):
    message = Signal(str)
    fleet_requested = Signal(int, str)  # a vehicle, and its entry in the fleet's dialog
    roads_requested = Signal()

    def __init__(
        self, document: Document, preferences: Preferences, commands: Commands, edits: EditActions
    ) -> None:
        super().__init__(document)
        self._document, self._preferences = document, preferences
        self._commands, self._edits = commands, edits
        self._aims = Aims(document, lambda: preferences.settings)

    @property
    def stated(self) -> Settings:
        return self._aims.stated

    def choose(self, settings: Settings) -> None:
        """Adopt the settings for this day and the next ones."""
        if settings != (before := self.stated):
            self._aims.adopt(settings)
            # A target suits one problem, and a margin that was left alone belongs to its set-up or project.
            margin = (
                self._preferences.settings.margin if settings.margin == before.margin else settings.margin
            )
            self._preferences.update(settings=replace(settings, target=None, margin=margin))

    def pick(self, settings: Settings) -> None:
        """Adopt a choice from the totals, for this day only: the next may be of another kind."""
        self._aims.pick(settings)
        if self._document.plan.routes:
            self.message.emit("Solve to plan the routes for this aim.")

    def mend(self, remark: Remark) -> None:
        document = self._document
        match remark.action:
            case "edit fleet" if self._commands.fleet.isEnabled():
                vehicle, entry = remark.vehicle or 0, _ENTRIES.get(remark.topic, "count")
                if entry == "shift_start" and document.problem.vehicles[vehicle].shift_start:
                    entry = "shift_end"
                self.fleet_requested.emit(vehicle, entry)
            case "set ferries" | "use roads":
                self.roads_requested.emit()
            case "edit file":
                self._commands.reopen.trigger()
            case "set service":
                self._edits.value_requested.emit(range(len(document.problem.stops)), "service")
            case "edit stops":
                document.select(() if remark.stop is None else [remark.stop], remark.vehicle)
                self._edits.show_table_requested.emit()
            case "split orders":
                if self._edits.split():
                    self._commands.solve.trigger()
            case _ if self._aims.mend(remark):
                self._commands.solve.trigger()
