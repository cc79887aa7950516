"""Every way into a document: a file, a sample, pasted rows, a drop, recovered work."""

import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from routeswarm.formats.project import ENDING, Project, is_project
from routeswarm.formats.samples import sample_at
from routeswarm.gui.document import Document
from routeswarm.gui.document.recovery import Autosave, Orphan
from routeswarm.gui.firm.controller import Firm
from routeswarm.gui.preferences import Preferences
from routeswarm.gui.widgets import messages
from routeswarm.gui.widgets.files import TABLES
from routeswarm.gui.window.attention import Attention
from routeswarm.gui.window.saving import Saving, usual_folder
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.planner.document import files, week
from routeswarm.planner.document.attention import Urgency

_OTHERS = "*.geojson *.json *.jsonl *.kml *.kmz *.gpx *.vrp *.tsp"
FILTERS = (
    f"Stops and projects ({TABLES} {_OTHERS} *{ENDING});;Spreadsheets and text ({TABLES});;"
    f"RouteSwarm projects (*{ENDING});;All files (*)"
)
_LISTS = f"Stops ({TABLES} {_OTHERS});;All files (*)"

_log = logging.getLogger(__name__)


def offered(data: QMimeData | None) -> list[Path] | str:
    """Return the files of a drop or of the clipboard, or else its rows, or else nothing."""
    if data is None:
        return ""
    if local := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
        return local
    return data.text() if "\n" in data.text().strip() else ""


class Opening(QObject):
    """The open document stays as it is until another has been read."""

    recent_changed = Signal()
    solve_requested = Signal()

    def __init__(
        self,
        window: QWidget,
        document: Document,
        preferences: Preferences,
        attention: Attention,
        saving: Saving,
        firm: Firm,
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self._attention, self._saving, self._firm = attention, saving, firm
        self.autosave = Autosave(document)
        self.autosave.failed.connect(self._autosave_failed)
        firm.troubled.connect(self._tell_of_memory)

    def choose(self, *, review: bool = False) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self._window, "Open", str(usual_folder(self._preferences)), FILTERS
        )
        if name:
            self.open(Path(name), review=review)

    def open(self, path: Path, *, review: bool = False, opened: Project | None = None) -> None:
        """Open a file. It is not read again if the command line has `opened` it."""
        path = path.absolute()
        if self._replace_document(path.name, partial(self._read, path, review, opened)):
            if not sample_at(path):
                self._preferences.add_recent(path)
        elif str(path) in self._preferences.recent and _is_gone(path):
            self._preferences.forget_recent(path)
        self.recent_changed.emit()

    def show_rows(self) -> None:
        """Read the open list again with the import dialog, or ask for it if a project has taken its place."""
        if source := self._document.source:
            self.open(source, review=True)
        else:
            self.choose(review=True)

    def add_orders(self) -> None:
        """Add the orders of another file to the open week."""
        from routeswarm.gui.importing import import_orders

        document, folder = self._document, str(usual_folder(self._preferences))
        document.needed.emit()
        name, _ = QFileDialog.getOpenFileName(self._window, "Add orders", folder, _LISTS)
        try:
            if name and (orders := import_orders(self._window, Path(name), document.problem.period)):
                week.add_orders(document, orders)
        except InputError as error:
            messages.warn(self._window, "Cannot add the orders", str(error))

    def paste(self) -> None:
        if content := offered(QApplication.clipboard().mimeData()):
            self.take(content)
        else:
            self._document.refused.emit(
                "There are no rows to paste. Copy them in your spreadsheet first, with their headings."
            )

    def take(self, content: list[Path] | str) -> None:
        if isinstance(content, str):
            self._replace_document("the pasted rows", partial(self._read_rows, content))
        elif len(content) == 1:
            self.open(content[0])
        else:
            messages.warn(
                self._window,
                "Open",
                "Open one file at a time: the one with the stops. "
                "Files of vehicles or depots are chosen under File, Open with options.",
            )

    def show_firm(self) -> None:
        self._firm.show_dialog(usual_folder(self._preferences))

    def offer_recovery(self) -> None:
        """Post a notice for the newest recovery copy. The next follows once that is dealt with."""
        self._attention.post("recovery", Urgency.FAULT, ())
        for orphan in self.autosave.orphans()[:1]:
            words = f"RouteSwarm ended with unsaved work on {orphan.name} ({orphan.saved:%d %b, %H:%M})."
            buttons = {"Recover": partial(self._recover, orphan), "Discard…": partial(self._discard, orphan)}
            self._attention.post("recovery", Urgency.FAULT, [words], buttons)

    def _replace_document(self, name: str, read: Callable[[], bool]) -> bool:
        if not self._saving.may_leave():
            return False
        try:
            opened = read()
        except InputError as error:
            _log.warning("Could not open %s: %s", name, error)
            messages.warn(self._window, "Cannot open the file", str(error))
            return False
        if opened:
            _log.info("Opened %s: %d stops", name, len(self._document.problem.stops))
        return opened

    def _read(self, path: Path, review: bool, opened: Project | None) -> bool:
        if is_project(path):
            files.load(self._document, path, opened)
            self._saving.set_source(None)
            return True
        morning = self._firm.morning
        if opened:
            return self._adopt(morning.finish(opened.plan.problem), path)
        from routeswarm.gui.importing import import_file

        if sample := sample_at(path):
            problem = import_file(self._window, path, review=review)
            return self._adopt(problem and morning.finish_sample(problem, sample.extract), path)
        return self._adopt(import_file(self._window, path, review=review, finisher=morning), path)

    def _read_rows(self, text: str) -> bool:
        from routeswarm.gui.importing import import_pasted

        if opened := self._adopt(import_pasted(self._window, text, self._firm.morning), None):
            self._document.mark_unsaved()  # no file holds them
        return opened

    def _adopt(self, problem: Problem | None, source: Path | None) -> bool:
        if problem:
            lines = self._firm.morning.open(problem, self._preferences.settings)
            self._attention.post("filled in", Urgency.NOTE, lines, {"Set-ups and customers…": self.show_firm})
            self._saving.set_source(source)
            if self._firm.morning.to_solve:
                self.solve_requested.emit()
        return problem is not None

    def _recover(self, orphan: Orphan) -> None:
        def read() -> bool:
            self.autosave.recover(orphan)
            self._saving.set_source(None)
            return True

        self._replace_document(orphan.name, read)
        self.offer_recovery()

    def _discard(self, orphan: Orphan) -> None:
        question = f"Discard the unsaved work on {orphan.name}? It cannot be brought back."
        discard = messages.Role.DestructiveRole
        if messages.ask(self._window, "Unsaved work", question, {discard: "&Discard"}) == discard:
            self.autosave.discard(orphan)
            self.offer_recovery()

    def _tell_of_memory(self, words: str) -> None:
        self._attention.post("memory", Urgency.FAULT, [words] if words else [])

    def _autosave_failed(self, words: str) -> None:
        self._attention.post("autosave", Urgency.FAULT, [words])


def _is_gone(path: Path) -> bool:
    """Return whether a file was deleted or renamed, rather than being on a drive that is absent."""
    try:
        return path.parent.is_dir() and not path.exists()
    except OSError:
        return False
