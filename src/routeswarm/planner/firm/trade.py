"""What it costs to keep drivers in their areas, measured against a plan that is solved without them."""

import threading
from dataclasses import replace
from typing import NamedTuple

from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import kept_share
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.units import counted
from routeswarm.planner.document.runs import Run
from routeswarm.planner.solving import SOLVE, SOLVE_AFRESH
from routeswarm.solver.settings import Settings


class Yardstick(NamedTuple):
    """A plan in which nobody has a usual driver."""

    basis: tuple[object, ...]  # all that it depends on
    schedule: Schedule


def _basis(problem: Problem, settings: Settings) -> tuple[object, ...]:
    rules = problem.due_is_finish, problem.leave_at_shift_start, problem.under_way, problem.outlines
    aims = replace(settings, keep_drivers=False, seconds=None, iterations=None)
    return problem.stops, problem.depots, problem.vehicles, problem.travel, rules, aims


def is_outdated(run: Run, problem: Problem, settings: Settings) -> bool:
    """Return whether the day or its aims have changed since the run."""
    return _basis(run.state.plan.problem, run.settings) != _basis(problem, settings)


def is_worth_measuring(run: Run) -> bool:
    """Return whether the run was a whole solve that paid to keep usual drivers, and for nothing else.

    Once the routes have gone out, a solve also pays to spare the drivers changes.
    """
    plan = run.state.plan
    pays = run.settings.keep_drivers or any(stop.usual_vehicle for stop in plan.problem.stops)
    is_whole = run.title in (SOLVE.title, SOLVE_AFRESH.title) and not (
        plan.problem.under_way or plan.problem.given
    )
    return pays and is_whole and kept_share(plan) is not None


def measure(run: Run, before: Yardstick | None, stop: threading.Event) -> Yardstick:
    """Solve the run's day with its limits and locks, but without usual drivers.

    Where the run went on from an earlier plan, this goes on from the earlier yardstick, so both get as long.
    """
    plan, settings = run.state.plan, replace(run.settings, keep_drivers=False)
    if run.ending == "stopped":
        settings = replace(settings, seconds=max(run.seconds, 0.1))
    basis = _basis(plan.problem, settings)
    if before and before.basis == basis and run.title == SOLVE.title:
        return Yardstick(basis, SOLVE.run(before.schedule.plan, settings, stop=stop).schedule)
    stops = tuple(replace(each, usual_vehicle="") for each in plan.problem.stops)
    plain: Plan = replace(plan, problem=replace(plan.problem, stops=stops, earlier=()))
    return Yardstick(basis, SOLVE_AFRESH.run(plain, settings, stop=stop).schedule)


def trade_text(timed: Schedule, settings: Settings, yardstick: Yardstick | None) -> str:
    """Return words such as "91% with their usual driver, 2.1% longer", or none if no stop has one."""
    if (share := kept_share(timed.plan)) is None:
        return ""
    percent = round(100 * share) if share == 1 else min(99, round(100 * share))
    words = f"{percent}% with their usual driver"
    if yardstick and yardstick.basis == _basis(timed.plan.problem, settings):
        return f"{words}, {_price(timed, yardstick.schedule, settings)}"
    return words


def _price(timed: Schedule, plain: Schedule, settings: Settings) -> str:
    """Compare the two by the aim. Lengths say nothing where they serve different numbers of stops."""
    problem = timed.plan.problem
    if more := len(timed.plan.vehicle_of) - len(plain.plan.vehicle_of):
        return f"{counted(abs(more), 'stop')} {'more' if more > 0 else 'fewer'} served"
    objective = settings.objective_for(problem)
    if objective == "vehicles" and (more := len(timed.routes) - len(plain.routes)) > 0:
        return f"{counted(more, 'vehicle')} more"
    if objective == "cost" and problem.has_costs:
        ours, theirs, worse, what = timed.cost, plain.cost, "dearer", "cost"
    elif objective == "time":
        ours, theirs, worse, what = timed.duration, plain.duration, "longer", "time"
    else:
        ours, theirs, worse, what = timed.distance, plain.distance, "farther", "distance"
    extra = ours / theirs - 1 if theirs else 0.0
    return f"{extra:.1%} {worse}" if extra >= 0.0005 else f"no extra {what}"
