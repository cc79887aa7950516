"""The fitness history of the run under way, or of the last one: global best and swarm mean."""

from PySide6.QtCore import QEvent, QPointF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLabel, QWidget

from routeswarm.gui.document import Document, Run
from routeswarm.gui.runs.best_known import KnownValues, gap_of, note_of
from routeswarm.gui.runs.export import ExportButton
from routeswarm.gui.runs.fitness_plot import KNOWN_DASHES, Curve, FitnessPlot, Scale, value_text
from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, hbox
from routeswarm.gui.widgets.painting import blank_pixmap
from routeswarm.gui.widgets.text import tooltip
from routeswarm.model.data.problem import Problem
from routeswarm.model.units import Shown, counted
from routeswarm.solver.settings import Settings

SWATCH = QSize(24, 12)
_REDRAW_MS = 100


def quantity(settings: Settings, problem: Problem) -> Shown:
    """Return what a run's samples measure, as the title of an axis."""
    if settings.objective_for(problem) == "cost" and problem.has_costs:
        return Shown("Cost")
    if settings.objective == "time":
        return (
            Shown("Hours worked", 60) if problem.units.minutes or problem.units.clock else Shown("Duration")
        )
    unit, size = problem.units.shown_distance
    return Shown(f"Distance ({unit})" if unit else "Distance", size)


def swatch(colour: QColor, dashes: tuple[float, ...], view: QWidget, width: float = 2.0) -> QPixmap:
    """Return a piece of a curve, for its legend."""
    pixmap = blank_pixmap(SWATCH, view.devicePixelRatioF(), Inks.of(view.palette()).ground)
    pen = QPen(colour, width)
    if dashes:
        pen.setDashPattern(dashes)
    with QPainter(pixmap) as painter:
        painter.setPen(pen)
        painter.drawLine(QPointF(0, 6), QPointF(SWATCH.width(), 6))
    return pixmap


class FitnessView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.plot = FitnessPlot("Solve, and the search's progress is drawn here.")
        self.plot.setAccessibleName("Fitness history")
        self.best, self.mean, self.unserved, self.known, self.effort = (
            QLabel(textFormat=Qt.TextFormat.PlainText) for _ in range(5)
        )
        self._swatches = {label: QLabel() for label in (self.best, self.mean, self.unserved, self.known)}
        self._known = KnownValues(document)
        self.export = ExportButton(document, self.plot, self._known, self._charted)
        self.measure, self.against = QComboBox(), QComboBox()
        self.measure.addItems(["Distance", "Fitness, 1/z"])
        self.measure.setAccessibleName("Measure")
        self.measure.setToolTip("The paper rates a plan by 1/z, where z is its distance: higher is fitter")
        self.against.addItems(["By time", "By iteration"])
        self.against.setAccessibleName("Horizontal axis")
        self.close_up = QCheckBox("Close-up")
        self.close_up.setChecked(True)
        self.close_up.setToolTip("Let the first plans run off the chart, so that later gains can be seen")
        self._lay_out()
        self._refresh = WhileShown(self, self._show)
        self._pace = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._pace.timeout.connect(self._refresh.request)
        document.history_changed.connect(self._history_changed)
        for signal in (
            document.runs_changed,
            document.mode_changed,
            self.measure.currentIndexChanged,
            self.against.currentIndexChanged,
            self.close_up.toggled,
        ):
            signal.connect(lambda: self._refresh.request())

    def _lay_out(self) -> None:
        side = QGridLayout()
        side.setContentsMargins(10, 8, 10, 6)
        side.setSpacing(5)
        for row, (label, line) in enumerate(self._swatches.items()):
            side.addWidget(line, row, 0)
            side.addWidget(label, row, 1)
        side.addWidget(self.effort, 4, 1)
        side.setRowStretch(5, 1)
        side.addLayout(hbox(self.measure, self.against, spacing=5), 6, 0, 1, 2)
        side.addLayout(hbox(Grow(self.close_up), self.export), 7, 0, 1, 2)
        side.setColumnStretch(1, 1)
        side.setColumnMinimumWidth(1, self.fontMetrics().horizontalAdvance("Swarm mean: 1,000,000.00"))
        hbox(Grow(self.plot), side, on=self, spacing=0, margins=NO_MARGINS)

    def _history_changed(self) -> None:
        if self._document.mode != "solving" or len(self._document.history) <= 1:
            self._refresh.request()
        elif not self._pace.isActive():
            self._pace.start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh.request()

    def _charted(self) -> list[Run]:
        """Return the run on the chart, once it has finished."""
        return [run for run in self._document.runs if run.history is self._document.history]

    def _show(self) -> None:
        document, inks = self._document, Inks.of(self.palette())
        history, run = document.history, next(iter(self._charted()), None)
        settings, plan = (run.settings, run.state.plan) if run else (document.settings, document.plan)
        name, unit = quantity(settings, plan.problem)
        known = self._known.of(plan.problem, settings) if history else None
        self.measure.setItemText(0, name.partition(" ")[0])
        scale = Scale(
            self.measure.currentIndex() == 1,
            self.against.currentIndex() == 1,
            self.close_up.isChecked(),
            unit,
        )
        best = Curve("Global best", history, lambda inks: inks.route(0))
        mean = Curve("Swarm mean", history, lambda inks: inks.route(1), "mean")
        unserved = Curve("Unserved", history, lambda inks: inks.danger, "unserved", (1.0, 1.5))
        title = "Fitness, 1/z" if scale.inverse else name
        self.plot.show_curves([mean, best, unserved], title, scale, known.value if known else None)
        for curve, label, width in (best, self.best, 3), (mean, self.mean, 1):
            value = f": {value_text(getattr(history[-1], curve.field), scale)}" if history else ""
            self._explain(label, curve.name + value, swatch(curve.colour(inks), (), self, width))
        left = f"Unserved: {history[-1].unserved:,}" if any(sample.unserved for sample in history) else ""
        self._explain(self.unserved, left, swatch(inks.danger, unserved.dashes, self))
        words = f"Best known: {value_text(known.value, scale)}" if known else ""
        self._explain(self.known, words, swatch(inks.text, KNOWN_DASHES, self, 1))
        self.known.setToolTip(tooltip(known.source) if known else "")
        gap = gap_of(known, history, len(plan.routes))
        effort = counted(history[-1].iteration, "iteration") if history else ""
        note = note_of(known, history, len(plan.routes)).words
        self.effort.setWordWrap(bool(note))
        self.effort.setText(
            effort if gap is None else f"Gap {gap:z.2%} after {effort}" + f": {note}" * bool(note)
        )
        self.export.update_state()

    def _explain(self, label: QLabel, words: str, line: QPixmap) -> None:
        """Set an entry of the legend. Without words it is hidden."""
        label.setText(words)
        self._swatches[label].setPixmap(line)
        for widget in (label, self._swatches[label]):
            widget.setVisible(bool(words))
