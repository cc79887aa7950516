"""The one open problem and its plan, which every view shows and every edit goes through."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from routeswarm.gui.document import edits, stops
from routeswarm.gui.document.edits import Target
from routeswarm.gui.document.preview import Preview, compare, report
from routeswarm.gui.document.runs import Recording, Run
from routeswarm.gui.document.state import State
from routeswarm.gui.document.store import REFUSALS, Store
from routeswarm.model.errors import InputError
from routeswarm.model.places import Position, Stop
from routeswarm.model.plan import Plan
from routeswarm.model.problem import Problem
from routeswarm.model.schedule import schedule
from routeswarm.model.units import counted
from routeswarm.solver.progress import Outcome, Progress, Sample


class Document(Store):
    """Edits return whether they changed anything. While solving or replaying they are refused."""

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

    def _set_history(self, history: Sequence[Sample]) -> None:
        self.history = history
        self.history_changed.emit()
