"""The one open problem and its plan, which every view shows and every edit goes through."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from routeswarm.gui.document import edits, stops
from routeswarm.gui.document.changes import Change
from routeswarm.gui.document.edits import Target
from routeswarm.gui.document.live import LiveFeed
from routeswarm.gui.document.preview import Preview, compare, report
from routeswarm.gui.document.reasons import Reasons
from routeswarm.gui.document.runs import Recording, Run
from routeswarm.gui.document.selection import Selection
from routeswarm.gui.document.state import State, index_map
from routeswarm.model.errors import InputError
from routeswarm.model.places import Position, Stop
from routeswarm.model.plan import Plan
from routeswarm.model.problem import Problem
from routeswarm.model.reasons import Unserved
from routeswarm.model.schedule import Schedule, schedule
from routeswarm.model.units import counted
from routeswarm.solver.progress import Outcome, Progress, Sample
from routeswarm.solver.settings import Settings
from routeswarm.travel import roads
from routeswarm.travel.straight import Plane

Mode = Literal["editing", "solving", "replaying"]

NOTHING = Plan(Problem(stops=(), travel=Plane()))
UNDO_LIMIT = 500
REFUSALS = {
    "solving": "The plan cannot be changed while it is being solved. Stop first.",
    "replaying": "This is a replay. Leave it to change the plan.",
}


class Document(QObject):
    """Edits return whether they changed anything. While solving or replaying they are refused."""

    opened = Signal()  # another file, or none; problem_changed and plan_changed come first
    problem_changed = Signal()  # plan_changed follows
    plan_changed = Signal()
    selection_changed = Signal()
    mode_changed = Signal()
    settings_changed = Signal()
    runs_changed = Signal()
    history_changed = Signal()
    file_changed = Signal()  # path or dirty
    undo_changed = Signal()  # what undo and redo would do
    modified = Signal()  # something that a project file holds; live plans are not
    needed = Signal()  # about to be solved or saved: time to enter what is half typed
    refused = Signal(str)
    edited = Signal(str)  # what an edit did to distance and rules, in one line
    replan_requested = Signal(object)  # the stops of a vehicle that was taken out, a tuple

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self, undoLimit=UNDO_LIMIT)
        self.undo_stack.cleanChanged.connect(self.file_changed)
        self.undo_stack.indexChanged.connect(self.undo_changed)
        self.is_open = False
        self.path: Path | None = None  # of the project file; None until there is one
        self.mode: Mode = "editing"
        self.selection = Selection()
        self.settings = Settings()
        self.runs: tuple[Run, ...] = ()
        self.history: Sequence[Sample] = ()  # of the run under way, or the last finished or restored
        # Brings travel tables up to date after stops were added or moved. None: the planner cancelled.
        self.extend_travel: Callable[[Problem], Problem | None] = roads.extend
        self._state = State.of(NOTHING)
        self.schedule = schedule(self._state.plan)  # of the plan on show
        self._reasons = Reasons(self.schedule)
        self._next: Schedule | None = None  # of the state being pushed
        self._recording: Recording | None = None
        self._awaiting_replan: State | None = None
        self._feed = LiveFeed(self)
        self._feed.ready.connect(self._show)

    @property
    def plan(self) -> Plan:
        """The plan on show: while solving or replaying, the live one."""
        return self.schedule.plan

    @property
    def kept_plan(self) -> Plan:
        """The plan that is saved and that undo knows, never a live one."""
        return self._state.plan

    @property
    def problem(self) -> Problem:
        return self._state.plan.problem

    @property
    def editable(self) -> bool:
        return self.is_open and self.mode == "editing"

    @property
    def dirty(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def reasons(self) -> Reasons:
        if self._reasons.schedule is not self.schedule:
            self._reasons = Reasons(self.schedule)
        return self._reasons

    def reason_for(self, stop: int) -> Unserved:
        """Why an unserved stop is unserved. A plan that is still changing is not searched for a reason."""
        if self.mode != "editing":
            return Unserved(stop, False, "Not on a route at this point of the run.")
        return self.reasons.of(stop)

    def explanation(self, stop: int) -> str:
        return f"{self.problem.stops[stop].label}. {self.reason_for(stop).reason}"

    def open(
        self, source: Problem | Plan, *, path: Path | None = None, settings: Settings | None = None
    ) -> None:
        """Start afresh. Whatever a run under way still reports is ignored."""
        self._start(source if isinstance(source, Plan) else Plan(source), path, settings or self.settings)

    def close(self) -> None:
        self._start(NOTHING, None, self.settings)

    def _start(self, plan: Plan, path: Path | None, settings: Settings) -> None:
        timed = schedule(plan)
        self._feed.clear()
        self._state, self.schedule, self._recording = State.of(plan), timed, None
        self.is_open, self.path, self.mode, self.selection = plan is not NOTHING, path, "editing", Selection()
        self.settings, self.runs, self.history = settings, (), ()
        self.undo_stack.clear()
        for signal in (
            self.problem_changed, self.plan_changed, self.selection_changed, self.mode_changed,
            self.settings_changed, self.runs_changed, self.history_changed, self.file_changed,
            self.modified, self.opened,
        ):  # fmt: skip
            signal.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.undo_stack.setClean()
        self.file_changed.emit()

    def set_settings(self, settings: Settings) -> None:
        """Settings alone are unsaved work only where there is a project file to hold them."""
        if settings != self.settings:
            self.settings = settings
            if self.path:
                self.undo_stack.resetClean()
            self.settings_changed.emit()
            self.modified.emit()

    def select(self, stops: Iterable[int] = (), vehicle: int | None = None) -> None:
        """Select stops, and with them the route they share; or a route alone; or nothing."""
        if (selection := Selection.of(self.plan, stops, vehicle)) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def undo(self) -> None:
        if self._may_edit() and self.undo_stack.canUndo():
            self.undo_stack.undo()
            self.edited.emit(f"Undone: {self.undo_stack.redoText()}.")

    def redo(self) -> None:
        if self._may_edit() and self.undo_stack.canRedo():
            self.undo_stack.redo()
            self.edited.emit(f"Redone: {self.undo_stack.undoText()}.")

    def preview_move(self, stops: Collection[int], target: Target) -> Preview:
        try:
            return self.preview(edits.move(self.plan, stops, target))
        except InputError as error:  # there is no travel yet
            return Preview(self.schedule, 0.0, (), (error.message,))

    def preview(self, plan: Plan) -> Preview:
        return compare(self.schedule, schedule(plan, self.schedule))

    def move_stops(self, stops: Collection[int], target: Target) -> bool:
        verb = "Unassign" if target.vehicle is None else "Move"
        try:
            return self.edit(
                f"{verb} {counted(len(stops), 'stop')}", edits.move(self.kept_plan, stops, target)
            )
        except InputError as error:
            self.refused.emit(error.message)
            return False

    def edit(self, text: str, plan: Plan) -> bool:
        """Adopt, as one undo step, what a function of `edits` made of `kept_plan`."""
        changes = self._may_edit() and not edits.same(plan, self.kept_plan)
        return changes and self._adopt(text, self._state.with_plan(plan))

    def set_available(self, vehicle: int, available: bool) -> bool:
        """Put a vehicle back, or take it out and ask for its stops to be planned again."""
        freed = tuple(stop for stop, owner in self.kept_plan.vehicle_of.items() if owner == vehicle)
        text = "Put vehicle back" if available else "Take vehicle out"
        changed = self.edit(text, edits.set_available(self.kept_plan, vehicle, available))
        if changed and freed and not available:
            self._awaiting_replan = self._state
            self.replan_requested.emit(freed)
        return changed

    def add_stop(self, stop: Stop | Position) -> bool:
        """The new stop is unserved, last, and selected. Raises InputError if travel cannot reach it."""
        new = stop if isinstance(stop, Stop) else stops.new_stop(self.problem, stop)
        added = self._change_stops("Add stop", (*self.problem.stops, new))
        if added:
            self.select([len(self.problem.stops) - 1])
        return added

    def change_stops(self, changed: Mapping[int, Stop]) -> bool:
        """Stops stay in their routes. Raises InputError if travel cannot reach one."""
        every = tuple(changed.get(index, stop) for index, stop in enumerate(self.problem.stops))
        return self._change_stops(f"Change {counted(len(changed), 'stop')}", every)

    def remove_stops(self, stops: Collection[int]) -> bool:
        text = f"Remove {counted(len(stops), 'stop')}"
        return bool(stops) and self._may_edit() and self._adopt(text, self._state.without_stops(stops))

    def replace_problem(self, problem: Problem, text: str = "Change fleet") -> bool:
        """Keeps the routes of the vehicles that remain; the stops of others become unserved."""
        if not self._may_edit() or problem == self.problem:
            return False
        return self._adopt(text, self._state.with_problem(problem))

    def begin_solve(self) -> Plan:
        """Returns the plan to continue from. `finish_solve` or `end_live` must follow."""
        self.end_live()
        self.needed.emit()
        self._recording = Recording(self._state, self.settings)
        self._set_history(self._recording.history)
        self._set_mode("solving")
        return self.kept_plan

    def show_progress(self, progress: Progress) -> None:
        recording, plan = self._recording, progress.plan
        if recording and (plan is None or plan.problem is recording.start.plan.problem):
            recording.add(progress)
            self.history_changed.emit()
            if plan:
                self._feed.offer(recording.start.with_plan(plan).carried_to(self._state))

    def finish_solve(self, outcome: Outcome, title: str = "Solve") -> Run | None:
        """Adopt the result as one undo step and keep the run. None if the run was given up meanwhile."""
        recording = self._recording
        if recording is None or outcome.plan.problem is not recording.start.plan.problem:
            return None
        run = recording.finish(outcome, self.runs[-1].number + 1 if self.runs else 1, title)
        self.runs += (run,)
        self._feed.clear()
        self._recording = None
        result = self._state.with_plan(run.state.carried_to(self._state))
        if edits.same(result.plan, self.kept_plan):
            self._show(schedule(self.kept_plan, outcome.schedule))
        else:
            self._push(title, result, joins=self._awaiting_replan is self._state, known=outcome.schedule)
        self._awaiting_replan = None
        self._set_history(run.history)
        self._set_mode("editing")
        self.runs_changed.emit()
        return run

    def replay(self, run: Run, snapshot: int) -> None:
        """Show `run.snapshots[snapshot]` until `end_live`."""
        if self.mode == "solving":
            self.refused.emit(REFUSALS[self.mode])
            return
        self._set_mode("replaying")
        then = replace(run.state.plan, routes=run.snapshots[snapshot].routes)
        self._feed.offer(run.state.with_plan(then).carried_to(self._state), paced=False)

    def end_live(self) -> None:
        """Leave a replay or give up a solve, and show the kept plan again."""
        self._feed.clear()
        self._recording = None
        if self.mode != "editing":
            self._show(schedule(self.kept_plan, self.schedule))
            self._set_mode("editing")

    def restore_run(self, run: Run) -> bool:
        """The run's routes and locks in today's problem: stops added since are unserved."""
        if self.mode == "replaying":
            self.end_live()
        if self.editable:
            self._set_history(run.history)
        return self.edit(f"Restore run {run.number}", run.state.carried_to(self._state))

    def remove_run(self, run: Run) -> None:
        self.runs = tuple(kept for kept in self.runs if kept is not run)
        self.runs_changed.emit()

    def _may_edit(self) -> bool:
        if self.mode != "editing":
            self.refused.emit(REFUSALS[self.mode])
        return self.editable

    def _change_stops(self, text: str, every: tuple[Stop, ...]) -> bool:
        if not self._may_edit() or every == self.problem.stops:
            return False
        problem = stops.with_stops(self.problem, every, self.extend_travel)
        return problem is not None and self._adopt(text, self._state.with_stops_in_place(problem))

    def _adopt(self, text: str, after: State) -> bool:
        before = self.schedule
        self._push(text, after)
        self.edited.emit(report(text, before, self.schedule))
        return True

    def _push(self, text: str, after: State, *, joins: bool = False, known: Schedule | None = None) -> None:
        # Timed before it is pushed: a plan that cannot be timed raises here and changes nothing.
        self._next = schedule(after.plan, known or stops.still_true(self.schedule, after.plan.problem))
        self._awaiting_replan = None
        self.undo_stack.push(Change(text, self._apply, self._state, after, joins))

    def _apply(self, state: State) -> None:
        before, self._state, (chosen, vehicle) = self._state, state, self.selection
        self._feed.clear()
        timed, self._next = self._next, None
        if state.plan.problem is not before.plan.problem:
            moved = index_map(before.stop_keys, state.stop_keys)
            chosen = frozenset(moved[stop] for stop in chosen if stop in moved)
            vehicle = (
                None if vehicle is None else index_map(before.vehicle_keys, state.vehicle_keys).get(vehicle)
            )
        timed = timed or schedule(state.plan, stops.still_true(self.schedule, state.plan.problem))
        self._show(timed, Selection(chosen, vehicle))
        self.modified.emit()

    def _show(self, timed: Schedule, selection: Selection | None = None) -> None:
        """Views hear of it only once plan and selection agree."""
        problem, selected = self.plan.problem, self.selection
        self.schedule, self.selection = timed, Selection.of(timed.plan, *(selection or selected))
        if timed.plan.problem is not problem:
            self.problem_changed.emit()
        self.plan_changed.emit()
        if self.selection != selected:
            self.selection_changed.emit()

    def _set_mode(self, mode: Mode) -> None:
        if mode != self.mode:
            self.mode = mode
            self.mode_changed.emit()

    def _set_history(self, history: Sequence[Sample]) -> None:
        self.history = history
        self.history_changed.emit()
