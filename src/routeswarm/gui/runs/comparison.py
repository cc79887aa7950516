"""The finished runs as rows, with the best of each column in bold."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QWidget

from routeswarm.formats.drawing.colours import COLOUR_COUNT, route_dashes
from routeswarm.gui.document import Run
from routeswarm.gui.runs.best_known import KnownValues, gap_of, note_of
from routeswarm.gui.runs.fitness import swatch
from routeswarm.gui.runs.parameters import differences
from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.item_views import Index
from routeswarm.gui.widgets.text import CENTRE, LEFT, RIGHT, styled, tooltip
from routeswarm.model.units import Units, number

Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_ENDINGS = {
    "time": "Ran to its time limit",
    "iterations": "Ran all its iterations",
    "target": "Reached its target",
    "settled": "Ended once the search had settled",
    "stopped": "Was stopped",
}


class Figure(NamedTuple):
    title: str
    of: Callable[[Run], float]
    text: Callable[[Units, float], str] = lambda _, value: number(value)


FIGURES = (
    Figure("Vehicles", lambda run: run.vehicles),
    Figure("Distance", lambda run: run.distance, Units.distance_text),
    Figure("Time", lambda run: run.duration, Units.duration_text),
    Figure("Cost", lambda run: run.cost),
    Figure("Unserved", lambda run: run.unserved),
)
TITLES = ("Run", *(figure.title for figure in FIGURES), "Gap", "Took", "Method", "Seed", "Differences")
_ALIGNMENTS = {"Run": LEFT, "Method": CENTRE, "Seed": CENTRE, "Differences": LEFT}


def colour_of(run: Run, inks: Inks) -> QColor:
    return inks.route(run.number - 1)


def dashes_of(run: Run) -> tuple[float, ...]:
    return route_dashes((run.number - 1) * COLOUR_COUNT)


class RunsModel(QAbstractTableModel):
    ticks_changed = Signal()

    def __init__(self, view: QWidget, known: KnownValues) -> None:
        super().__init__(view)
        self._view, self._known = view, known
        self._differences: dict[Run, str] = {}
        self.runs: tuple[Run, ...] = ()
        self._unticked: set[Run] = set()

    @property
    def compared(self) -> list[Run]:
        return [run for run in self.runs if run not in self._unticked]

    def show(self, runs: tuple[Run, ...]) -> None:
        self.beginResetModel()
        self.runs, self._unticked = runs, self._unticked & set(runs)
        self._differences = {run: differences(run, runs) for run in runs}
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.runs)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Role.TextAlignmentRole:
            return _ALIGNMENTS.get(TITLES[section], RIGHT)
        if orientation != Qt.Orientation.Horizontal or role != Role.DisplayRole:
            return None
        is_week = any(run.state.plan.problem.period for run in self.runs)
        return "Routes" if is_week and TITLES[section] == "Vehicles" else TITLES[section]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (
            Qt.ItemFlag.NoItemFlags if index.column() else Qt.ItemFlag.ItemIsUserCheckable
        )

    def toggle(self, row: int) -> None:
        self._unticked ^= {self.runs[row]}
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.runs) - 1, len(TITLES) - 1))
        self.ticks_changed.emit()

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            self.toggle(index.row())
        return role == Role.CheckStateRole

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        run, column, inks = self.runs[index.row()], index.column(), Inks.of(self._view.palette())
        figure = FIGURES[column - 1] if 0 < column <= len(FIGURES) else None
        match role:
            case Role.DisplayRole if figure:
                return figure.text(run.state.plan.problem.units, figure.of(run))
            case Role.DisplayRole:
                return self.text(run, TITLES[column])
            case Role.SizeHintRole:
                metrics, margin = self._view.fontMetrics(), 20 if column else 70  # with the tick and the line
                return QSize(
                    metrics.horizontalAdvance(str(self.data(index))) * 9 // 8 + margin, metrics.height() + 8
                )
            case Role.TextAlignmentRole:
                return _ALIGNMENTS.get(TITLES[column], RIGHT)
            case Role.CheckStateRole if not column:
                return Qt.CheckState.Unchecked if run in self._unticked else Qt.CheckState.Checked
            case Role.DecorationRole if not column:
                icon = QIcon(line := swatch(colour_of(run, inks), dashes_of(run), self._view))
                icon.addPixmap(line, QIcon.Mode.Selected)
                return icon
            case Role.ForegroundRole if not (column or run.valid):
                return inks.danger
            case Role.FontRole if figure and self._leads(run, figure):
                return styled(self._view.font(), bold=True)
            case Role.ToolTipRole:
                return self._tip(run, TITLES[column], figure)
        return None

    def _tip(self, run: Run, title: str, figure: Figure | None) -> str | None:
        if title == "Gap":
            known = self._known.of(run.state.plan.problem, run.settings)
            if not known:
                return None
            why = note_of(known, run.history, run.vehicles).words
            words = f"Compared with the best known value, {number(known.value)} ({known.source})"
            return tooltip(f"{words}: {why}" if why else words)
        if title == "Differences":
            return tooltip(self._differences[run])
        return tooltip(self._behind(run, figure) if figure else f"{_ENDINGS[run.ending]}.")

    def text(self, run: Run, title: str) -> str:
        """Return a run's text in a column that holds no figure."""
        if title == "Gap":
            known = self._known.of(run.state.plan.problem, run.settings)
            gap, note = gap_of(known, run.history, run.vehicles), note_of(known, run.history, run.vehicles)
            return "" if gap is None else f"{gap:z.2%}" + f" ({note.brief})" * bool(note.brief)
        return {
            "Run": f"{run.number}. {run.title}{', ⚠ breaks rules' * (not run.valid)}",
            "Took": f"{run.seconds:.1f} s",
            "Method": run.settings.method,
            "Seed": str(run.settings.seed),
            "Differences": self._differences[run],
        }[title]

    def _rivals(self) -> list[Run]:
        """Return the runs that may lead: one that serves fewer stops or breaks a rule cannot."""
        compared = self.compared
        standing = min(((not run.valid, run.unserved) for run in compared), default=None)
        return [run for run in compared if (not run.valid, run.unserved) == standing]

    def _leads(self, run: Run, figure: Figure) -> bool:
        rivals, values = self._rivals(), {round(figure.of(other), 6) for other in self.compared}
        return run in rivals and len(values) > 1 and figure.of(run) <= min(map(figure.of, rivals)) + 1e-6

    def _behind(self, run: Run, figure: Figure) -> str:
        best = min(self._rivals(), key=figure.of, default=run)
        if (gap := figure.of(run) - figure.of(best)) <= 1e-6:
            return ""
        share = f" ({gap / figure.of(best):.2%})" if figure.of(best) else ""
        return f"{figure.text(run.state.plan.problem.units, gap)} more than run {best.number}{share}"
