"""Every way out of a document: projects, exports, and the question about unsaved work."""

import datetime
import logging
import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from routeswarm.formats import atomic
from routeswarm.formats.exports.options import ExportOptions
from routeswarm.formats.exports.phone.drafts import addresses
from routeswarm.formats.samples import sample_at, template
from routeswarm.formats.write import EACH_VEHICLE, FORMATS, PROJECT, Format, safe_name, targets
from routeswarm.gui.document import Document
from routeswarm.gui.drivers import sending
from routeswarm.gui.preferences import Preferences
from routeswarm.gui.solving import Solver
from routeswarm.gui.widgets import forms, messages
from routeswarm.gui.widgets.files import ask_where
from routeswarm.gui.widgets.messages import Role
from routeswarm.gui.widgets.waiting import wait_for
from routeswarm.gui.window.attention import Attention
from routeswarm.model.errors import InputError
from routeswarm.model.under_way.changes import changes
from routeswarm.model.units import counted
from routeswarm.planner.document import files
from routeswarm.planner.document.attention import Urgency
from routeswarm.travel import roads

_PAGES_FOLDER = "Pages for drivers"
_TEMPLATE_FORMAT = Format(".csv", "Table of stops")

_log = logging.getLogger(__name__)


def usual_folder(preferences: Preferences) -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(next(filter(os.path.isdir, (preferences.folder, documents)), Path.home()))


class Saving(QObject):
    name_changed = Signal()
    saved = Signal(str)

    def __init__(
        self,
        window: QWidget,
        document: Document,
        preferences: Preferences,
        attention: Attention,
        solver: Solver,
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self._attention, self._solver = attention, solver
        self._dates: dict[object, datetime.date | None] = {}  # chosen for the open plan, by `_planned_day`

    @property
    def name(self) -> str:
        file = self._document.path or self._document.source
        return file.stem if file else self._document.problem.name or "Untitled"

    def set_source(self, source: Path | None) -> None:
        """Note the file that the stops were read from, which no export may replace."""
        self._document.source, self._dates = source, {}
        self.name_changed.emit()

    def may_leave(self) -> bool:
        """Ask about unsaved work, and return whether to go ahead. A solve goes on meanwhile."""
        document = self._document
        document.needed.emit()
        if not (document.dirty or document.mode == "solving"):
            return True
        question = f"Save the work on {self.name} as a project first? Otherwise it is lost."
        if document.path:
            question = f"Save the changes to {document.path.name} first? Otherwise they are lost."
        answers = {Role.AcceptRole: "&Save", Role.DestructiveRole: "&Don't save"}
        answer = messages.ask(self._window, "Unsaved work", question, answers)
        return self.save() if answer == Role.AcceptRole else answer == Role.DestructiveRole

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        return self._ask_and_save("")

    def _ask_and_save(self, suffix: str) -> bool:
        path = ask_where(self._parent, "Save the project", self._suggestion(suffix), [PROJECT])
        return path is not None and self._save_to(path)

    def export(self, format: Format | None = None) -> None:
        """Export the plan. With no format, the dialog offers all that suit, the last one used first."""
        if not self._may_export():
            return
        suitable = [format] if format else [each for each in FORMATS if each.suits(self._document.problem)]
        suitable.sort(key=lambda each: each.ending != self._preferences.export_ending)
        if path := ask_where(self._parent, "Export the plan", self._suggestion(" routes"), suitable, FORMATS):
            self._export_to(path, self._options)

    def print_and_send(self, chosen: Collection[int] = ()) -> None:
        """Show the drivers' dialog with the `chosen` vehicles ticked, or else all."""
        from routeswarm.gui.drivers.dialog import DriversDialog

        if not self._may_export():
            return
        timed = self._document.schedule
        warnings = wait_for(self._window, "Looking up the streets…", lambda: roads.trace(timed.plan))
        outlets, options = (self._save_for_drivers, self._mail), self._options_for_drivers
        dialog = DriversDialog(self._window, timed, options, self._preferences, *outlets, chosen)
        dialog.status.setText("\n".join(warnings))
        dialog.printed.connect(self._went_out)
        forms.accepted(dialog)
        self._dates[self._planned_day] = dialog.options.plan_date

    @property
    def can_send(self) -> bool:
        """Whether the drivers last got their routes by mail, and all who have a route have an address."""
        fleet, routes = self._document.problem.vehicles, self._document.view.routes
        drivers = [fleet[timed.route.vehicle] for timed in routes] or fleet
        return self._preferences.handing_out == "mail" and bool(drivers) and all(map(addresses, drivers))

    def send(self) -> None:
        """Open the drafts without a question if that can be done. Once all have a route, only changes go."""
        document, problem = self._document, self._document.problem
        changed = [
            each.vehicle for each in changes(document.schedule) if each.vehicle in document.view.vehicles
        ]
        if not (
            problem.under_way or all(timed.route.vehicle in problem.given for timed in document.view.routes)
        ):
            changed = []
        if not self.can_send:
            self.print_and_send(changed)
        elif self._may_export():
            ids = tuple(dict.fromkeys(problem.vehicles[vehicle].id for vehicle in changed))
            date = self._options.offered_date(problem)
            self._mail(replace(self._options_for_drivers, plan_date=date, only_vehicle=ids))

    def _mail(self, options: ExportOptions) -> sending.Outcome | None:
        folder, attach = usual_folder(self._preferences) / _PAGES_FOLDER, self._preferences.attach_pages
        try:
            outcome = sending.open_drafts(self._parent, self._document.schedule, options, folder, attach)
        except InputError as error:
            messages.warn(self._parent, "Cannot save the pages", str(error))
            return None
        if ids := tuple(self._document.problem.vehicles[index].id for index in outcome.vehicles):
            self._went_out(options if outcome.is_complete else replace(options, only_vehicle=ids))
        buttons = {"Show the pages": lambda: sending.show_folder(folder)}
        urgency = Urgency.DONE if outcome.is_complete else Urgency.CHECK
        self._attention.post("written", urgency, outcome.lines, buttons)
        return outcome

    def _went_out(self, options: ExportOptions) -> None:
        self._document.tell("went_out", self._document.kept_plan, options, None)

    @property
    def _planned_day(self) -> object:
        """What the problem says of its day. A date that was chosen for another day no longer holds."""
        problem = self._document.problem
        return problem.units.date, problem.units.weekday, problem.period, self._document.open_day

    @property
    def _options(self) -> ExportOptions:
        """The options that were last chosen under Print and send."""
        preferences = self._preferences
        return ExportOptions(
            compact=preferences.compact_sheets,
            paper=preferences.paper,
            navigation=preferences.navigation,
            arrival_range=preferences.arrival_range,
            plan_date=self._dates.get(self._planned_day),
        )

    @property
    def _options_for_drivers(self) -> ExportOptions:
        """The same options, for the day that is chosen in a week."""
        return replace(self._options, only_day=self._document.day.number if self._document.day else None)

    def _may_export(self) -> bool:
        self._document.needed.emit()
        self._document.end_live()
        return not (broken := len(self._document.schedule.broken)) or self._confirm_broken(broken)

    def _save_for_drivers(self, format: Format, options: ExportOptions, each: bool) -> list[str]:
        if each:
            path = self._ask_folder(self._suggestion(f" {EACH_VEHICLE}{format.ending}"), options)
        else:
            alone = format.for_drivers and len(options.only_vehicle) == 1
            stem = self._suggestion(f" {safe_name(options.only_vehicle[0])}" if alone else " routes")
            path = ask_where(self._parent, "Save", stem, [format])
        return self._export_to(path, options) if path else []

    def _ask_folder(self, pattern: Path, options: ExportOptions) -> Path | None:
        title = "Choose a folder for the drivers' files"
        if not (folder := QFileDialog.getExistingDirectory(self._parent, title, str(pattern.parent))):
            return None
        path = Path(folder, pattern.name)
        if there := list(filter(os.path.lexists, targets(self._document.plan, path, options))):
            more = f" and {len(there) - 1:,} more" if len(there) > 1 else ""
            question = f"The folder already has {there[0].name}{more}. Replace what is there?"
            if messages.ask(self._parent, title, question, {Role.AcceptRole: "&Replace"}) != Role.AcceptRole:
                return None
        return path

    def _export_to(self, path: Path, options: ExportOptions) -> list[str]:
        """Export, and return what was done and any warnings, or nothing if it failed."""
        if (warnings := self._write(path, partial(files.export, self._document, path, options))) is None:
            return []
        _log.info("Exported %s", path)
        written = list(targets(self._document.plan, path, options))
        self._preferences.update(folder=str(path.parent), export_ending=path.suffix.lower())
        what = written[0].name if len(written) == 1 else counted(len(written), "file")
        words = f"Exported {what} to {path.parent}"
        self._tell_written(words, written[0], warnings)
        return [words, *warnings]

    @property
    def _parent(self) -> QWidget:
        return QApplication.activeModalWidget() or self._window

    def save_template(self) -> None:
        path = ask_where(
            self._parent, "Save a template", usual_folder(self._preferences) / "stops", [_TEMPLATE_FORMAT]
        )
        if not path:
            return
        if self._write(path, lambda run: run(partial(atomic.write_bytes, path, template()))) is not None:
            self._preferences.update(folder=str(path.parent))
            self._tell_written(
                f"Saved {path.name}. Put your stops in place of its rows, then open it here.", path
            )

    def _save_to(self, path: Path) -> bool:
        self._document.needed.emit()
        self._solver.settle()
        if (
            files.changed_on_disk(self._document, path)
            and (answer := self._ask_to_overwrite(path)) != Role.AcceptRole
        ):
            return answer == Role.ActionRole and self._ask_and_save(" copy")
        if self._write(path, partial(files.save, self._document, path)) is None:
            return False
        self._preferences.add_recent(path)
        _log.info("Saved %s", path)
        self.saved.emit(f"Saved {path}")
        return True

    def _ask_to_overwrite(self, path: Path) -> Role:
        question = (
            f"{path.name} has been changed by another window or program since you opened or saved it. "
            "If you overwrite it, those changes are lost."
        )
        answers = {Role.ActionRole: "Save a &copy…", Role.AcceptRole: "&Overwrite"}
        return messages.ask(self._parent, "Save the project", question, answers)

    def _write(
        self, path: Path, write: Callable[[files.Runner], Sequence[str] | None]
    ) -> Sequence[str] | None:
        """Write off the window's thread. Return the warnings, or show the error and return None."""
        try:
            return write(partial(wait_for, self._parent, f"Writing {path.name}…")) or ()
        except InputError as error:
            _log.warning("Could not write %s", error)
            messages.warn(self._parent, "Cannot write the file", str(error))
            return None

    def _confirm_broken(self, count: int) -> bool:
        question = f"This plan has {counted(count, 'broken rule')}. The export will say so."
        return messages.ask(self._window, "Export", question, {Role.AcceptRole: "&Export"}) == Role.AcceptRole

    def _suggestion(self, suffix: str) -> Path:
        file = self._document.path or self._document.source
        folder = file.parent if file and not sample_at(file) else usual_folder(self._preferences)
        return folder / f"{safe_name(self.name)}{suffix}"

    def _tell_written(self, words: str, path: Path, warnings: Sequence[str] = ()) -> None:
        buttons = {
            "Open it": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path)),
            "Show the folder": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path.parent)),
        }
        self._attention.post(
            "written", Urgency.CHECK if warnings else Urgency.DONE, [words, *warnings], buttons
        )
