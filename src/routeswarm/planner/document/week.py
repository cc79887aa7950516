"""What a planner does with the days of a week. Each change is one step of undo."""

from dataclasses import replace

from routeswarm.formats.tables.cells.entry import parse_period
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.model.week.spreading import folded
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.editing import edits, orders, stops, week
from routeswarm.planner.editing.state import State


def step(document: OpenPlan, days: int) -> None:
    """Choose a later or an earlier day. The whole period comes before the first."""
    choices = [None, *document.problem.period]
    document.choose_day(choices[min(max(choices.index(document.day) + days, 0), len(choices) - 1)])


def toggle_lock(document: OpenPlan) -> None:
    if day := document.day:
        lock = day not in document.kept_plan.locked_days
        text = f"{'Lock' if lock else 'Unlock'} {day.label}"
        document.edit(text, edits.lock_day(document.kept_plan, day, lock))


def open_day(document: OpenPlan) -> bool:
    """Put the chosen day in the place of its week, as a plan of one day. Return whether that was done."""
    document.tell("needed")
    if not (day := document.day):
        document.tell("refused", "Choose a day in the strip first.")
        return False
    return document.change(f"Open {day.label}", lambda state: week.taken_out(state, day))


def back_to_week(document: OpenPlan) -> None:
    """Put the open day back. If it is under way, show the whole week, with what failed among the unserved."""
    document.tell("needed")
    day, under_way, whole = document.open_day, document.problem.under_way, document.whole
    if not day:
        return
    after = week.after_day(whole, day) if under_way else whole
    if document.change("Go back to the week", lambda _: after) and under_way:
        document.choose_day(None)
        words = f"The days up to {day.label} are locked."
        if (missed := week.missed(after.plan, day)) and day != after.plan.problem.period[-1]:
            which = "a" if after.plan.problem is whole.plan.problem else "any"
            words += f" {counted(len(missed), 'missed stop')} may now go on {which} later day."
        document.tell("edited", words)


def change_period(document: OpenPlan, text: str) -> None:
    """Plan other days. Raises InputError for unusable text.

    If some days stay, the visits made on those that are dropped go too. Otherwise it is a new week,
    with the same routes but no locks.
    """
    if len(period := parse_period(text)) < 2:
        raise InputError("Give at least two days. To work on one day alone, open it from the Week menu.")
    labels, problem = {day.label for day in period}, document.problem
    goes_on = any(day.label in labels for day in problem.period)
    gets_dates = not (goes_on or problem.period[0].date) and len(period) == len(problem.period)
    kept = {day: begun for day, begun in problem.begun.items() if day.label in labels or gets_dates}
    past = (begun for day, begun in problem.begun.items() if goes_on and day not in kept)
    done = {stop for begun in past for stop in begun.under_way.served}

    def change(state: State) -> State:
        if not (goes_on or gets_dates):
            state = state.with_plan(Plan(replace(problem, given={}), state.plan.routes))
        state = state.with_stops_in_place(replace(state.plan.problem, begun=kept)).without_stops(done)
        units = replace(problem.units, date=period[0].date)
        return state.with_problem(replace(folded(state.plan.problem), period=period, units=units))

    if period != problem.period:
        document.change("Change the days", change)


def add_orders(document: OpenPlan, other: Problem) -> None:
    """Add another list's orders as unserved stops. Raises InputError if none can be added."""
    problem = document.problem
    new = orders.joining(problem, other)
    if not (new.stops or new.omitted):
        raise InputError("The week already has all the orders in that file.")
    wider = replace(problem, extra_columns=new.extra_columns, omitted=problem.omitted + new.omitted)
    every = (*problem.stops, *map(document.book.completed, new.stops))
    if not (joined := stops.with_stops(wider, every, document.extended)):
        return
    added = counted(len(new.series) + len(new.omitted), "order")
    if not document.change(
        f"Add {added}", lambda state: state.with_stops_in_place(joined).with_problem(joined)
    ):
        return
    document.choose_day(None)
    known = len(other.stops) - len(new.series)
    passed = f", and passed over {known:,} that the week had" * (known > 0)
    document.tell("edited", f"Added {added}{passed}. Fit them in, or solve.")
