"""What an open plan holds, the events that tell of it, and its undo history."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Literal

from routeswarm.model.data.days import Day
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import Schedule, schedule
from routeswarm.model.reasons import Case, Explainer, Unserved
from routeswarm.model.week.spreading import spread
from routeswarm.planner.document.runs import Recording, Run
from routeswarm.planner.document.selection import Selection
from routeswarm.planner.document.undo import Step, UndoHistory
from routeswarm.planner.document.view import View
from routeswarm.planner.editing.retiming import retimed
from routeswarm.planner.editing.state import State, index_map
from routeswarm.planner.editing.week import put_back
from routeswarm.planner.places import lookup
from routeswarm.solver.progress import Sample
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane

Mode = Literal["editing", "solving", "replaying"]
Event = Literal[
    "closing",  # another plan is about to take the place of this one
    "opened",  # another file, or none; problem_changed and plan_changed come first
    "problem_changed",  # plan_changed follows
    "plan_changed",  # or another day of it is on show
    "selection_changed",
    "mode_changed",
    "settings_changed",
    "runs_changed",
    "history_changed",
    "file_changed",  # path or dirty
    "undo_changed",  # what undo and redo would do
    "modified",  # something that a project file holds; live plans are not
    "needed",  # about to be solved or saved: time to enter what is half typed
    "refused",
    "edited",  # what an edit did to distance and rules, in one line
    "replan_requested",  # the stops of a vehicle that was taken out, a tuple
    "went_out",  # it was printed, sent or exported: the Plan, its ExportOptions, and the Format or None
]

NOTHING = Plan(Problem(stops=(), travel=Plane()))
REFUSALS = {
    "solving": "The plan cannot be changed while it is being solved. Stop first.",
    "replaying": "This is a replay. Leave it to change the plan.",
}


class Store:
    def __init__(self) -> None:
        self._listeners: defaultdict[Event, list[Callable[..., object]]] = defaultdict(list)
        self.undo_history = UndoHistory()
        self.is_open = False
        self.path: Path | None = None  # of the project file; None until there is one
        self.digest = ""  # of that file, as this window last read or wrote it
        self.source: Path | None = None  # the file that the stops were read from, if it is no project
        self.mode: Mode = "editing"
        self.selection = Selection()
        self.settings = Settings()
        self.runs: tuple[Run, ...] = ()
        self.history: Sequence[Sample] = ()  # of the run under way, or the last finished or restored
        # Brings travel tables up to date after stops were added or moved. None: the planner cancelled.
        self.extend_travel: Callable[[Problem], Problem | None] = lookup.extend
        self._state = State.of(NOTHING)
        self.schedule = schedule(self._state.plan)  # of the plan on show
        self.day: Day | None = None  # of a week: the one on show, or None for all
        self._view = View(self.schedule)
        self._whole = self._state, self._state  # a state, and what `whole` made of it
        self._other_runs: dict[Day | None, tuple[Run, ...]] = {}  # of the week and the days that are not open
        self._explainer = Explainer(self.schedule)
        self._reasons: dict[int, Unserved] = {}  # of the explainer's schedule
        self._recording: Recording | None = None
        self._awaiting_replan: State | None = None
        self.drivers_have_heard = False  # since it was opened, routes have gone out or drivers were told
        self._saved: State | None = self._state  # None: no undo leads back to what is saved

    def on(self, event: Event, listener: Callable[..., object]) -> None:
        self._listeners[event].append(listener)

    def tell(self, event: Event, *values: object) -> None:
        for listener in self._listeners[event]:
            listener(*values)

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
    def view(self) -> View:
        if self._view.schedule is not self.schedule or self._view.day != self.day:
            self._view = View(self.schedule, self.day)
        return self._view

    @property
    def open_day(self) -> Day | None:
        """The day of a week that is open on its own. The plan and the problem are then those of that day."""
        return self._state.origin.day if self._state.origin else None

    @property
    def whole(self) -> State:
        """All the work: the kept plan, or the week with the open day put back into it."""
        if self._whole[0] is not self._state:
            self._whole = self._state, put_back(self._state)
        return self._whole[1]

    @property
    def editable(self) -> bool:
        return self.is_open and self.mode == "editing"

    @property
    def dirty(self) -> bool:
        return self._saved is not self._state

    @property
    def known_reasons(self) -> dict[int, Unserved]:
        """Why stops of the plan on show are unserved, for those that have been asked about."""
        if self._explainer.schedule is not self.schedule:
            self._explainer, self._reasons = Explainer(self.schedule), {}
        return self._reasons

    def reason_for(self, stop: int) -> Unserved:
        """Return why a stop is unserved. A plan that is still changing is not searched for a reason."""
        if self.mode != "editing":
            return Unserved(stop, Case.SOLVING)
        if stop not in self.known_reasons:
            self._reasons[stop] = self._explainer.explain(stop)
        return self._reasons[stop]

    def explanation(self, stop: int) -> str:
        return f"{self.problem.stops[stop].label}. {self.reason_for(stop).reason}"

    def open(
        self, source: Problem | Plan, *, path: Path | None = None, settings: Settings | None = None
    ) -> None:
        """Start afresh. Whatever a run under way still reports is ignored."""
        if not self.is_open and self.settings.method == "paper" and isinstance(source, Problem):
            settings = None  # a method that was chosen with nothing open is meant for this file
        plan = source if isinstance(source, Plan) else Plan(source)
        if not plan.routes and (week := spread(plan.problem)) is not plan.problem:
            plan = Plan(week)
        self._start(plan, path, settings or self.settings)

    def close(self) -> None:
        self._start(NOTHING, None, self.settings)

    def _start(self, plan: Plan, path: Path | None, settings: Settings) -> None:
        timed = schedule(plan)
        self.tell("closing")
        self._drop_live()
        self.drivers_have_heard = False
        self._state, self.schedule, self._recording = State.of(plan), timed, None
        self.is_open, self.path, self.mode, self.selection = plan is not NOTHING, path, "editing", Selection()
        self.settings, self.runs, self.history, self.source = settings, (), (), None
        self.undo_history, self._saved, self.day, self._other_runs = UndoHistory(), self._state, None, {}
        for event in (
            "undo_changed", "problem_changed", "plan_changed", "selection_changed", "mode_changed",
            "settings_changed", "runs_changed", "history_changed", "file_changed", "modified", "opened",
        ):  # fmt: skip
            self.tell(event)

    def mark_saved(self, path: Path | None) -> None:
        self.path = path
        self._saved = self._state
        self.tell("file_changed")

    def mark_unsaved(self) -> None:
        """Note that no file holds the work as it is, whatever is undone."""
        self._saved = None
        self.tell("file_changed")

    def set_settings(self, settings: Settings) -> None:
        """Change the settings. That is unsaved work only where there is a project file to hold them."""
        if settings != self.settings:
            self.settings = settings
            if self.path:
                self.mark_unsaved()
            self.tell("settings_changed")
            self.tell("modified")

    def reword(self) -> None:
        """Word every figure again, after the region has changed."""
        self.schedule = schedule(self.plan)
        for event in ("problem_changed", "plan_changed", "runs_changed", "history_changed"):
            self.tell(event)

    def select(self, stops: Iterable[int] = (), vehicle: int | None = None) -> None:
        """Select stops, and with them the route they share; or a route alone; or nothing.

        If some of that is not on the chosen day, the whole week is shown.
        """
        if (selection := Selection.of(self.plan, stops, vehicle)) != self.selection:
            if selection != self._in_view(selection):
                self.choose_day(None)
            self.selection = selection
            self.tell("selection_changed")

    def choose_day(self, day: Day | None) -> None:
        """Show one day of a week, or all. What is then out of sight is no longer selected."""
        if day != self.day:
            self.day = day
            self._show(self.schedule)

    def _in_view(self, selection: Selection) -> Selection:
        stops, vehicle = selection
        shown = vehicle if vehicle in self.view.vehicles else None
        return Selection.of(self.plan, stops - self.view.hidden, shown) if self.day else selection

    def undo(self) -> None:
        if self._may_edit() and self.undo_history.done:
            step = self.undo_history.done.pop()
            self.undo_history.undone.append(step._replace(after=self._state))
            self._apply(step.before.knowing(self.whole) if self.drivers_have_heard else step.before)
            self.tell("edited", f"Undone: {step.text}.")

    def redo(self) -> None:
        if self._may_edit() and self.undo_history.undone:
            self.undo_history.done.append(step := self.undo_history.undone.pop())
            self._apply(step.after)
            self.tell("edited", f"Redone: {step.text}.")

    def _may_edit(self) -> bool:
        if self.mode != "editing":
            self.tell("refused", REFUSALS[self.mode])
        return self.editable

    def _push(self, text: str, after: State, *, joins: bool = False, known: Schedule | None = None) -> None:
        # Timed before it is pushed: a plan that cannot be timed raises here and changes nothing.
        timed = retimed(known or self.schedule, self._state, after)
        self._awaiting_replan = None
        self.undo_history.add(Step(text, self._state, after), joins and self.dirty)
        self._apply(after, timed)

    def _apply(self, state: State, timed: Schedule | None = None) -> None:
        before, self._state, (chosen, vehicle) = self._state, state, self.selection
        self._drop_live()
        if state.plan.problem is not before.plan.problem:
            moved = index_map(before.stop_keys, state.stop_keys)
            chosen = frozenset(moved[stop] for stop in chosen if stop in moved)
            vehicle = (
                None if vehicle is None else index_map(before.vehicle_keys, state.vehicle_keys).get(vehicle)
            )
        left = before.origin.day if before.origin else None
        if left != self.open_day:
            self._other_runs[left], self.runs, self.day = (
                self.runs,
                self._other_runs.get(self.open_day, ()),
                left,
            )
            self.history = self.runs[-1].history if self.runs else ()
        self._show(timed or retimed(self.schedule, before, state), Selection(chosen, vehicle))
        if left != self.open_day:
            self.tell("runs_changed")
            self.tell("history_changed")
        self.tell("modified")
        self.tell("undo_changed")
        if self._saved is before or self._saved is state:
            self.tell("file_changed")

    def _show_live(self, plan: Plan, *, paced: bool = True) -> None:
        """Show a plan of a run or a replay. A window may delay it, and skip it if it is `paced`."""
        self._show(schedule(plan, self.schedule))

    def _drop_live(self) -> None:
        """Forget the live plans that are not shown yet. Only a window has any."""

    def _show(self, timed: Schedule, selection: Selection | None = None) -> None:
        """Put a plan on show. Listeners are told only once the plan and the selection agree."""
        problem, selected = self.plan.problem, self.selection
        self.schedule, self.day = timed, self.day if self.day in timed.plan.problem.period else None
        self.selection = self._in_view(Selection.of(timed.plan, *(selection or selected)))
        if timed.plan.problem is not problem:
            self.tell("problem_changed")
        self.tell("plan_changed")
        if self.selection != selected:
            self.tell("selection_changed")

    def _set_mode(self, mode: Mode) -> None:
        if mode != self.mode:
            self.mode = mode
            self.tell("mode_changed")
