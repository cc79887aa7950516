"""Solving a problem from start to audited finish."""

import dataclasses
import threading
from collections.abc import Callable, Collection, Sequence

from routeswarm.model.data.plan import Plan
from routeswarm.model.data.preferences import Preference
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule, schedule
from routeswarm.solver.effort import effort
from routeswarm.solver.engine.improve import complete, start_pricing
from routeswarm.solver.engine.limits import Limits
from routeswarm.solver.engine.preferences import preferences_of
from routeswarm.solver.engine.solution import Solution, from_tours
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.finish import audited, handed_over, join_visits, settle_ties
from routeswarm.solver.fitting import fit
from routeswarm.solver.hybrid.margin import Margins
from routeswarm.solver.hybrid.stages import run_hybrid
from routeswarm.solver.loop import History, Swarm, run_swarm
from routeswarm.solver.paper.rules import refuse_unsupported
from routeswarm.solver.paper.swarm import PaperSwarm
from routeswarm.solver.progress import Ending, Outcome, Progress
from routeswarm.solver.settings import Settings
from routeswarm.solver.under_way import Replanner
from routeswarm.solver.warmup import is_warm, wait_until_warm, warm_up

__all__ = ["fit_in", "solve", "warm_up"]

_DEFAULTS = Settings()


def solve(
    problem: Problem,
    settings: Settings = _DEFAULTS,
    *,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    make_swarm: Callable[[Workers], Swarm] | None = None,
    preferences: Sequence[Preference] = (),
    steady: bool = True,
) -> Outcome:
    """Blocks until a limit is reached or `stop` is set; progress is reported on the calling thread.

    The hybrid method continues from `start` and honours its locks. If the search has yet to be compiled,
    it reports a first plan before that, and the clock starts afterwards. `make_swarm` puts another search
    over the same decoder in the place of the paper's, for benchmarks. `preferences` add to the problem's own.
    Routes that drivers hold change only where that is worth it, unless they need not be `steady`.
    """
    _require_fleet(problem)
    problem = settings.applied_to(problem)
    start = Plan(problem) if start is None else dataclasses.replace(start, problem=problem)
    if on_progress and settings.method == "hybrid" and not (problem.under_way or is_warm()):
        first = _first_plan(start, settings, preferences)
        on_progress(Progress(first.history[-1]._replace(seconds=0.0), 0.0, first.plan))
        if not wait_until_warm(stop):
            return first
    warm_up()
    if problem.under_way or (problem.given and settings.method == "hybrid"):
        return Replanner(settings, stop, _fit, steady, settings.seconds).solve(start, _search, on_progress)
    return _search(start, settings, on_progress, stop, preferences, make_swarm)


def _search(
    start: Plan,
    settings: Settings,
    on_progress: Callable[[Progress], None] | None,
    stop: threading.Event | None,
    preferences: Sequence[Preference],
    make_swarm: Callable[[Workers], Swarm] | None = None,
) -> Outcome:
    problem = start.problem
    breaks = any(vehicle.rest for vehicle in problem.vehicles)
    limits = Limits(settings, len(problem.stops), stop, effort(problem, settings), breaks)
    task = _task(start, settings, start.locked_routes, preferences)
    history = History(task, limits, on_progress)
    ending: Ending = "settled"
    with Workers(task, limits, settings.thread_count, settings.seed) as workers:
        workers.find_neighbours()
        if not (task.sites and task.fleet):
            best = from_tours((), task.sites)
        elif settings.method == "paper" or make_swarm:
            refuse_unsupported(start, settings)
            swarm = make_swarm(workers) if make_swarm else PaperSwarm(workers, settings.swarm)
            ending, best = run_swarm(swarm, settings, task, limits, history), swarm.best
        else:
            start_pricing(workers, settings.cluster)
            ending, best = run_hybrid(workers, settings, history)
        if best.unserved and task.fleet:
            best = complete(workers, best.tours, best.unserved)
        best = join_visits(workers, best, between_routes=not settings.shares_work)
        must_end = limits.last_call()
        result = handed_over(task, settle_ties(task, audited(task, best), must_end), must_end)
        untried = len(set(best.unserved) - workers.tried) if task.fleet else 0
        return dataclasses.replace(_outcome(workers, best, result, history, ending), untried=untried)


def _task(start: Plan, settings: Settings, frozen: Collection[int], further: Sequence[Preference]) -> Task:
    preferences = [*preferences_of(start.problem, settings), *further]
    return Task(start, settings.objective_for(start.problem), frozen, preferences)


def _first_plan(start: Plan, settings: Settings, preferences: Sequence[Preference]) -> Outcome:
    """By insertion alone, which compiles in a fraction of the time that the search does."""
    task = _task(start, settings, start.locked_routes, preferences)
    limits = Limits(Settings(iterations=1), len(task.sites))
    with Workers(task, limits, settings.thread_count, settings.seed) as workers:
        margins = Margins(workers) if start.problem.margin else None
        if start.problem.may_be_late:
            (margins or task).allow_lateness()
        workers.find_neighbours()
        best = from_tours((), task.sites)
        if task.sites and task.fleet:
            start_pricing(workers, settings.cluster)
            best = complete(workers, task.starting_tours())
            best = margins.regained(best) if margins else best
        return _outcome(workers, best, audited(task, best), History(task, limits, None), "stopped")


def fit_in(
    plan: Plan,
    settings: Settings = _DEFAULTS,
    *,
    stops: Collection[int] | None = None,
    stop: threading.Event | None = None,
) -> Outcome:
    """Place the unserved stops, moving others only for one that fits no other way.

    Given `stops`, only those are placed and nothing else moves. Routes of unavailable vehicles are
    dissolved first. Locked routes, and routes that already break a rule, stay as they are.
    """
    _require_fleet(plan.problem)
    warm_up()
    if plan.problem.under_way or plan.problem.given:
        return Replanner(settings, stop, _fit).fit_in(plan, stops)
    return _fit(plan, settings, stops, stop)


def _fit(
    plan: Plan, settings: Settings, stops: Collection[int] | None, stop: threading.Event | None
) -> Outcome:
    problem = plan.problem
    limits = Limits(Settings(seconds=max(5.0, settings.seconds or 0.0)), len(problem.stops), stop)
    broken = {rule.vehicle for rule in schedule(plan).broken}
    task = _task(plan, settings, plan.locked_routes | broken, ())
    if problem.may_be_late:
        task.allow_lateness()
    with Workers(task, limits, 1, settings.seed) as workers:
        workers.find_neighbours()
        start_pricing(workers, settings.cluster)
        tours = task.starting_tours()
        new = task.missing_from(tours)
        if stops is not None:
            wanted = {task.site_of[index] for index in stops}
            new = [site for site in new if site in wanted]
        best = fit(workers, tours, new, may_shuffle=stops is None)
        best = best._replace(unserved=tuple(task.missing_from(best.tours)))
        ending = limits.interruption or "settled"
        outcome = _outcome(workers, best, audited(task, best), History(task, limits, None), ending)
        return dataclasses.replace(outcome, untried=len(set(new).intersection(best.unserved) - workers.tried))


def _require_fleet(problem: Problem) -> None:
    if not problem.depots:
        raise InputError("There is no depot. Say where the vehicles start.")
    if not problem.vehicles:
        raise InputError("There are no vehicles. Say how many there are and what each can carry.")


def _outcome(workers: Workers, best: Solution, result: Schedule, history: History, ending: Ending) -> Outcome:
    last, mean = history.samples[-1] if history.samples else None, workers.task.value(best)
    if last and last.unserved == history.unserved(best):  # else the mean is of plans that serve less
        mean = last.mean - workers.task.frozen_value
    history.record(best, mean, final=True)
    return Outcome(
        result,
        tuple(history.samples),
        workers.limits.elapsed,
        workers.limits.iteration,
        workers.steps,
        ending,
    )
