"""Runs and fitness histories as CSV, and their charts as PNG."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QStandardPaths
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton

from routeswarm.formats import atomic
from routeswarm.formats.history import HISTORY_COLUMNS, write_table
from routeswarm.formats.samples import SAMPLES
from routeswarm.formats.write import Format
from routeswarm.gui.document import Document, Run
from routeswarm.gui.runs.best_known import KnownValues, gap_of, note_of
from routeswarm.gui.runs.fitness_plot import FitnessPlot
from routeswarm.gui.runs.parameters import parameters
from routeswarm.gui.widgets import messages
from routeswarm.gui.widgets.files import ask_where
from routeswarm.model.errors import InputError

_TABLE, _PICTURE = Format(".csv", "Table"), Format(".png", "Picture")
_FIGURES = ("vehicles", "distance", "duration", "cost", "unserved", "valid", "ending")


class ExportButton(QPushButton):
    """A button that exports the runs or their chart. `charted` gives the runs on the chart."""

    def __init__(
        self, document: Document, plot: FitnessPlot, known: KnownValues, charted: Callable[[], Sequence[Run]]
    ) -> None:
        super().__init__("Export")
        self._document, self._plot, self._known, self._charted = document, plot, known, charted
        menu = QMenu(self)

        def offer(text: str, name: str, format: Format, write: Callable[[Path], None]) -> QAction:
            return menu.addAction(text, lambda: self._save(name, format, write))

        self.runs = offer("All &runs (CSV)…", "runs", _TABLE, self._write_runs)
        self.history = offer("Fitness &history (CSV)…", "fitness", _TABLE, self._write_histories)
        self.chart = offer("&Chart (PNG)…", "fitness", _PICTURE, self._write_chart)
        self.setMenu(menu)

    @property
    def _inputs(self) -> list[Path]:
        return [source] if (source := self._document.source) else []

    def update_state(self) -> None:
        self.setEnabled(bool(self._document.runs) and self._document.mode != "solving")
        for action in (self.history, self.chart):
            action.setEnabled(bool(self._charted()))

    def _save(self, name: str, format: Format, write: Callable[[Path], None]) -> None:
        stem = _suggestion(self._document.path or self._document.source, name)
        if path := ask_where(self, "Export", stem, [format]):
            try:
                write(path)
            except InputError as error:
                messages.warn(self, "Cannot write the file", str(error))
            else:
                self._document.edited.emit(f"Exported {path}")

    def _write_runs(self, path: Path) -> None:
        rows = []
        for run in self._document.runs:
            best = self._known.of(run.state.plan.problem, run.settings)
            gap = gap_of(best, run.history, run.vehicles)
            rows.append(
                {"run": run.number, "title": run.title}
                | {name: getattr(run, name) for name in _FIGURES}
                | {"took": run.seconds, "best_known": best and best.value, "gap_percent": gap and 100 * gap}
                | parameters(run)
                | {"gap_note": note_of(best, run.history, run.vehicles).words}
            )
        write_table(path, list(rows[0]), [list(row.values()) for row in rows], self._inputs)

    def _write_histories(self, path: Path) -> None:
        rows = ((run.number, *sample) for run in self._charted() for sample in run.history)
        write_table(path, ("run", *HISTORY_COLUMNS), rows, self._inputs)

    def _write_chart(self, path: Path) -> None:
        buffer = QBuffer()
        self._plot.picture().save(buffer, "PNG")
        atomic.write_bytes(path, bytes(buffer.data().data()))


def _suggestion(beside: Path | None, name: str) -> Path:
    documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    own = beside and all(beside != sample.path.absolute() for sample in SAMPLES)
    return (beside.parent if beside and own else documents) / (f"{beside.stem} {name}" if beside else name)
