"""Shows how many stops have their usual driver, and what that costs."""

from routeswarm.gui.document import Document, Run
from routeswarm.gui.widgets.forms import Note
from routeswarm.gui.widgets.text import tooltip
from routeswarm.gui.worker import Worker
from routeswarm.planner.firm import trade

_METHOD = (
    "The share is of the stops that have a usual driver at work today. After Solve, the day is solved "
    "once more without usual drivers, and the two plans are compared by your aim. You need not wait for it."
)


class TradeLine(Note):
    """The plan to compare with is solved in the background, and gives way to any run or change."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._yardstick: trade.Yardstick | None = None
        self._worker: Worker | None = None
        self._run: Run | None = None  # the one that the worker measures
        self.setToolTip(tooltip(_METHOD))
        self.hide()
        document.closing.connect(self.give_up)
        document.mode_changed.connect(self._give_way)

    def refresh(self) -> None:
        document = self._document
        if document.mode == "editing":
            if self._run and trade.is_outdated(self._run, document.problem, document.settings):
                self.give_up()
            text = trade.trade_text(document.schedule, document.settings, self._yardstick)
            self.setText(text + ", comparing…" * bool(text and self._worker))
            self.setVisible(bool(text))
        else:
            self.setText("")  # it keeps its place, so that the routes do not jump

    def measure(self, run: Run) -> None:
        before, self._yardstick = self._yardstick, None
        if trade.is_worth_measuring(run):
            self._run = run
            self._worker = Worker(lambda own: trade.measure(run, before, own.stop), self._measured)
        self.refresh()

    def give_up(self) -> None:
        if self._worker:
            self._worker.stop.set()
        self._worker = self._run = None

    def _give_way(self) -> None:
        if self._document.mode == "solving":
            self.give_up()

    def _measured(self) -> None:
        if (worker := self._worker) and self.sender() is worker:
            self._worker = self._run = None
            self._yardstick = worker.result()
            self.refresh()
