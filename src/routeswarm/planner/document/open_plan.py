"""The one open problem and its plan, which every view shows and every edit goes through."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from routeswarm.model.data.places import Position, Stop
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.insertion.openings import cheapest_places
from routeswarm.model.insertion.under_way import is_open
from routeswarm.model.units import counted
from routeswarm.model.week.spreading import folded, for_all_visits
from routeswarm.planner.document.runs import Recording, Run
from routeswarm.planner.document.store import REFUSALS, Store
from routeswarm.planner.editing import edits, stops
from routeswarm.planner.editing.edits import Target
from routeswarm.planner.editing.preview import Preview, compare, report
from routeswarm.planner.editing.state import State
from routeswarm.planner.editing.week import put_back, with_past_kept
from routeswarm.planner.solving import with_orders_split
from routeswarm.solver.progress import Outcome, Progress, Sample

_QUIET_SECONDS_PER_STOP = 4e-5  # at the end of a run, without live plans


def _spread(state: State) -> State:
    """Return the state with as many visits as the customers of a week now ask for."""
    return state.with_problem(state.plan.problem) if state.plan.problem.period else state


class OpenPlan(Store):
    """Edits return whether they changed anything. While solving or replaying they are refused."""

    book = stops.Book()

    @property
    def stop_keys(self) -> tuple[int, ...]:
        """A number for each stop that no edit changes."""
        return self._state.stop_keys

    def preview_move(self, stops: Collection[int], target: Target) -> Preview:
        try:
            return self.preview(with_past_kept(edits.move(self.plan, stops, target), self.problem))
        except InputError as error:  # there is no travel yet, or a stop is done
            return Preview(self.schedule, 0.0, (), (error.message,))

    def preview(self, plan: Plan) -> Preview:
        return compare(self.schedule, schedule(plan, self.schedule))

    def move_stops(self, stops: Collection[int], target: Target) -> bool:
        if self.problem.under_way and not any(is_open(self.problem, stop) for stop in stops):
            self.tell("refused", "What has happened stays. Mark the stop as still to do, then move it.")
            return False
        text = f"{'Unassign' if target == edits.UNSERVED else 'Move'} {counted(len(stops), 'stop')}"
        text += f" to {target.day.label}" if target.day else ""
        return self.attempt(text, lambda plan: edits.move(plan, stops, target))

    def attempt(self, text: str, change: Callable[[Plan], Plan]) -> bool:
        """Edit the kept plan with `change`. An InputError from it is told as a refusal."""
        try:
            return self.edit(text, change(self.kept_plan))
        except InputError as error:
            self.tell("refused", error.message)
            return False

    def edit(self, text: str, plan: Plan) -> bool:
        """Adopt, as one undo step, what a function of `edits` made of `kept_plan`."""
        try:
            plan = with_past_kept(plan, self.problem)
        except InputError as error:
            self.tell("refused", error.message)
            return False
        changes = self._may_edit() and not edits.same(plan, self.kept_plan)
        return changes and self._adopt(text, self._state.with_plan(plan))

    def note(self, plan: Plan) -> None:
        """Adopt a record of what has gone out to the drivers. That cannot be undone, so it is no step."""
        self.drivers_have_heard = True
        if plan is not self.kept_plan and self._may_edit():
            self.undo_history.undone.clear()
            self._apply(self._state.with_plan(with_past_kept(plan, self.problem)))

    def change(self, text: str, change: Callable[[State], State]) -> bool:
        """Adopt what `change` makes of the state. An InputError from it is told as a refusal."""
        if not self._may_edit():
            return False
        try:
            after = change(self._state)
            put_back(after)  # raises if an open day would lose a stop that another day has called at
        except InputError as error:
            self.tell("refused", error.message)
            return False
        return self._adopt(text, after)

    def set_available(self, vehicle: int, available: bool) -> bool:
        """Put a vehicle back, or take it out and ask for its stops to be planned again."""
        after = edits.set_available(self.kept_plan, vehicle, available)
        freed = tuple(stop for stop in self.kept_plan.vehicle_of if stop not in after.vehicle_of)
        out = "Report a breakdown" if self.problem.under_way else "Take vehicle out"
        changed = self.edit("Put vehicle back" if available else out, after)
        if changed and freed and not available:
            self._awaiting_replan = self._state
            self.tell("replan_requested", freed)
        return changed

    def add_stop(self, stop: Stop | Position, *, best_place: bool = False) -> bool:
        """Add a stop at the end of the list and select it. Raises InputError if travel cannot reach it.

        It is unserved, unless it is to go to its `best_place` and the routes have one that breaks no rule.
        """
        new = stop if isinstance(stop, Stop) else stops.new_stop(self.problem, stop)
        index = len(self.problem.stops)
        if not (after := self._with_stops((*self.problem.stops, new))):
            return False
        text, after = "Add stop", _spread(after)
        problem, best_place = after.plan.problem, best_place and bool(after.plan.routes)
        by_cost = self.settings.objective_for(problem) == "cost"
        for visit in range(index, len(problem.stops)) if best_place else ():
            for place in cheapest_places(schedule(after.plan), visit, 1, by_cost=by_cost):
                text = f"Add stop to {problem.vehicles[place.vehicle].title}"
                after = after.with_plan(edits.place(after.plan, place))
        self._adopt(text, after)
        self.select([index])
        if best_place and index not in self.plan.vehicle_of:
            self.tell("edited", self.explanation(index))
        return True

    def change_stops(self, changed: Mapping[int, Stop], *, pinned: bool = False) -> bool:
        """Replace stops by index. Raises InputError if travel cannot reach one.

        A stop leaves its route only if it loses its position.
        A new address is looked up, unless the stops are `pinned`: the planner has just seen their positions.
        """
        problem, every = self.problem, list(self.problem.stops)
        text, changed = f"Change {counted(len(changed), 'stop')}", for_all_visits(problem, changed)
        for index, stop in changed.items():
            every[index] = stop if pinned else stops.readdressed(problem, every[index], stop, self.book)
        if not (after := self._with_stops(stops.in_step(problem, every))):
            return False
        now = after.plan.problem.stops
        lost = [index for index in changed if problem.stops[index].position and not now[index].position]
        if problem.under_way and not problem.under_way.served.keys().isdisjoint(lost):
            raise InputError("A stop that has been visited must keep its position.")
        self._adopt(text, _spread(after.with_plan(edits.move(after.plan, lost, edits.UNSERVED))))
        if lost:
            self.tell("edited", self.explanation(lost[0]))
        return True

    def enter_cells(self, cells: Iterable[stops.Cell]) -> bool:
        """Enter all the cells, or raise InputError and enter none."""
        return self.change_stops(stops.entered(self.problem, cells))

    def remove_stops(self, stops: Collection[int]) -> bool:
        stops = edits.with_partners(self.problem, stops)
        text = f"Remove {counted(len(stops), 'stop')}"
        return bool(stops) and self.change(text, lambda state: state.without_stops(stops))

    def split_orders(self, wait: Callable[[Callable[[], Plan]], Plan] = lambda work: work()) -> bool:
        """Cut orders into loads where that serves more. `wait` may do the search on another thread."""
        before = self._state
        if not self._may_edit():
            return False
        try:
            plan = wait(lambda: with_orders_split(before.plan))
        except InputError as error:
            self.tell("refused", error.message)
            return False
        if plan is before.plan:
            self.tell("refused", "No way was found to serve more by splitting orders.")
            return False
        return self.change("Split orders", lambda _: before.with_problem(plan.problem).with_plan(plan))

    def replace_problem(self, problem: Problem, text: str = "Change fleet") -> bool:
        """Change the problem, keeping the routes of the vehicles that remain. Other stops become unserved."""
        if not self._may_edit() or problem == self.problem:
            return False
        if self.open_day and len(problem.units.load) < len(self.problem.units.load):
            self.tell(
                "refused", "The other days have that kind of load too. Go back to the week to remove it."
            )
            return False
        covering = (
            self.extended(problem) if self.open_day and problem.travel is not self.problem.travel else problem
        )
        return covering is not None and self.change(text, lambda state: state.with_problem(covering))

    def change_fleet(self, problem: Problem) -> bool:
        """Adopt the fleet editor's result, which is folded. Raises InputError if travel cannot cover it."""
        if problem == (before := folded(self.problem)):
            return False
        now, then = ({vehicle.vehicle_class for vehicle in each.vehicles} for each in (problem, before))
        covering = problem if problem.depots == before.depots and now <= then else self.extended(problem)
        return covering is not None and self.replace_problem(covering)

    def extended(self, problem: Problem) -> Problem | None:
        """Return the problem with travel that covers it, and also the week that an open day belongs to."""
        if not (origin := self._state.origin):
            return self.extend_travel(problem)
        week = origin.week.plan.problem
        both = replace(problem, stops=problem.stops + week.stops, vehicles=problem.vehicles + week.vehicles)
        covering = self.extend_travel(both)
        stops = covering.stops[: len(problem.stops)] if covering else ()
        return covering and replace(covering, stops=stops, vehicles=problem.vehicles)

    def begin_solve(self, afresh: bool = False) -> Plan:
        """Return the plan to continue from. `finish_solve` or `end_live` must follow.

        The routes are first timed as the run will time them, in an undo step that its result joins.
        Solving `afresh` before anyone has left also forgets the routes and numbers that drivers were given,
        except on the locked days of a week.
        """
        self.end_live()
        self.tell("needed")
        problem = self.settings.applied_to(self.problem)
        if afresh and problem.given and not problem.under_way:
            locked = self.kept_plan.locked_days
            given = {at: own for at, own in problem.given.items() if problem.vehicles[at].day in locked}
            problem = replace(problem, given=given)
        if problem is not self.problem:
            joins = self._awaiting_replan is self._state
            self._push("Solve", self._state.with_stops_in_place(problem), joins=joins)
            self._awaiting_replan = self._state
        self._recording = Recording(self._state, self.settings)
        self._set_history(self._recording.history)
        self._set_mode("solving")
        return self.kept_plan

    def show_progress(self, progress: Progress) -> None:
        recording, plan = self._recording, progress.plan
        if recording and (plan is None or plan.problem is recording.start.plan.problem):
            recording.add(progress)
            self.tell("history_changed")
            done, quiet = progress.fraction, _QUIET_SECONDS_PER_STOP * len(self.problem.stops)
            if done > 0.5 and progress.sample.seconds * (1 / done - 1) < quiet and self.plan.routes:
                self.expect_result()
            elif plan:
                self._show_live(recording.start.with_plan(plan).carried_to(self._state))

    def expect_result(self) -> None:
        """Drop the live plans in hand. Drawing one while the solver checks its result would stall both."""
        self._drop_live()

    def finish_solve(self, outcome: Outcome, title: str = "Solve") -> Run | None:
        """Adopt the result as one undo step and keep the run. None if the run was given up meanwhile."""
        recording = self._recording
        if recording is None or outcome.plan.problem is not recording.start.plan.problem:
            return None
        run = recording.finish(outcome, self.runs[-1].number + 1 if self.runs else 1, title)
        self.runs += (run,)
        self._drop_live()
        self._recording = None
        result = self._state.with_plan(run.state.carried_to(self._state))
        if edits.same(result.plan, self.kept_plan):
            self._show(schedule(self.kept_plan, outcome.schedule))
        else:
            self._push(title, result, joins=self._awaiting_replan is self._state, known=outcome.schedule)
        self._awaiting_replan = None
        self._set_history(run.history)
        self._set_mode("editing")
        self.tell("runs_changed")
        return run

    def replay(self, run: Run, snapshot: int) -> None:
        """Show `run.snapshots[snapshot]` until `end_live`."""
        if self.mode == "solving":
            self.tell("refused", REFUSALS[self.mode])
            return
        self._set_mode("replaying")
        then = replace(run.state.plan, routes=run.snapshots[snapshot].routes)
        self._show_live(run.state.with_plan(then).carried_to(self._state), paced=False)

    def end_live(self) -> None:
        """Leave a replay or give up a solve, and show the kept plan again."""
        self._drop_live()
        self._recording = None
        if self.mode != "editing":
            self._show(schedule(self.kept_plan, self.schedule))
            self._set_mode("editing")

    def restore_run(self, run: Run) -> bool:
        """Bring back the run's routes and locks. Stops that were added since are unserved."""
        if self.mode == "replaying":
            self.end_live()
        if self.editable:
            self._set_history(run.history)
        return self.edit(f"Restore run {run.number}", run.state.carried_to(self._state))

    def remove_run(self, run: Run) -> None:
        self.runs = tuple(kept for kept in self.runs if kept is not run)
        self.tell("runs_changed")

    def _with_stops(self, every: tuple[Stop, ...]) -> State | None:
        if not self._may_edit() or every == self.problem.stops:
            return None
        problem = stops.with_stops(self.problem, every, self.extended)
        return self._state.with_stops_in_place(problem) if problem else None

    def _adopt(self, text: str, after: State) -> bool:
        before, day = self.schedule, self.open_day
        self._push(text, after)
        self.tell("edited", report(text, before, self.schedule) if day == self.open_day else "")
        return True

    def _set_history(self, history: Sequence[Sample]) -> None:
        self.history = history
        self.tell("history_changed")
