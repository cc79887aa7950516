"""The status bar, and the words for what the solver is doing."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QSizePolicy, QStatusBar

from routeswarm.gui.document import Document, Run
from routeswarm.gui.solving import Solver
from routeswarm.gui.window.parts import OneLine
from routeswarm.model.units import counted
from routeswarm.solver.progress import untried_text

MESSAGE_MS = 12_000
_ENDINGS = {
    "time": "Finished in {}",
    "iterations": "Finished in {}",
    "settled": "Finished in {}",
    "target": "Reached the target in {}",
    "stopped": "Stopped after {}",
}


def activity(solver: Solver, document: Document) -> tuple[str, float | None]:
    """Return words for the toolbar, and the share done of whatever is under way."""
    settings = document.settings
    method = "the paper's method" if settings.method == "paper" else ""
    if solver.compiled is not None:
        then = "solving starts next" if solver.waiting else "first start only"
        then = "better routes come next" if solver.progress else then
        return f"Preparing the solver: {then}", solver.compiled
    if solver.progress:
        by = method and f" by {method}"
        return f"Solving{by}: {solver.progress.sample.seconds:.0f} s", solver.progress.fraction
    if solver.busy:
        return "Solving…", 0.0
    most = settings.seconds and settings.iterations and f"at most {counted(settings.iterations, 'iteration')}"
    return ", ".join(words for words in (method, most) if words).capitalize(), None


def ending_text(run: Run, document: Document) -> str:
    distance = document.problem.units.distance_text(run.distance)
    left = f", {counted(run.unserved, 'stop')} unserved" if run.unserved else ""
    ending = _ENDINGS[run.ending].format(f"{run.seconds:.1f} s")
    used = counted(run.vehicles, "route" if document.problem.period else "vehicle")
    return f"{ending}: {used}, distance {distance}{left}. {untried_text(run.untried)}".rstrip()


class Status(QStatusBar):
    """The status bar, with passing messages on the left and the source of distances on the right."""

    def __init__(self, document: Document) -> None:
        super().__init__(sizeGripEnabled=False)
        self._document = document
        self.message, self.travel = OneLine(), OneLine(muted=True)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setContentsMargins(8, 0, 6, 0)
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self.travel)
        self._timer = QTimer(self, singleShot=True, interval=MESSAGE_MS)
        self._timer.timeout.connect(self.message.clear)
        document.problem_changed.connect(self._show_travel)
        document.opened.connect(self.message.clear)
        document.mode_changed.connect(self.message.clear)
        document.undo_changed.connect(self.message.clear)
        document.refused.connect(self.say)
        document.edited.connect(self.say)

    def say(self, words: str) -> None:
        self.message.setText(words)
        self._timer.start()

    def _show_travel(self) -> None:
        self.travel.setText(self._document.problem.travel.description if self._document.is_open else "")
