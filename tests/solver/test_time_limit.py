"""The first plan and the last touches heed the clock and Stop. The clock here moves only when told to."""

import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.plan import Plan
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.reasons import Case, alone, brief, explain_unserved
from routeswarm.model.reasons.explainer import Explainer
from routeswarm.solver.engine import batches, improve, limits
from routeswarm.solver.engine.annealer import Annealer
from routeswarm.solver.engine.limits import Limits
from routeswarm.solver.engine.task import Task
from routeswarm.solver.finish import settle_ties
from routeswarm.solver.progress import untried_text
from routeswarm.solver.run import fit_in, solve, warm_up
from routeswarm.solver.settings import Settings
from tests.problems import four_stops, paired, plan_of, scattered, with_stop
from tests.solver.test_weeks import town

STOPS = 120
ONCE = Settings(iterations=1, threads=1)


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(limits, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    return clock


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    """Make more than ten waiting stops a long list."""
    warm_up()
    for module in (batches, improve):
        monkeypatch.setattr(module, "MOST_TRIALS", 10 * STOPS)
    monkeypatch.setattr(improve, "NEARBY_STOPS", 10)


@pytest.fixture
def second_per_job(clock, monkeypatch):
    run = Annealer.run

    def slowly(*arguments):
        clock.now += 1
        return run(*arguments)

    monkeypatch.setattr(Annealer, "run", slowly)


def day(vehicles=STOPS):
    """A day with pairs and breaks, every stop of which can be served."""
    problem = scattered(STOPS)
    van = replace(problem.vehicles[0], rest=Break(300, 500, 30))
    problem = replace(problem, vehicles=tuple(replace(van, id=str(number)) for number in range(vehicles)))
    for pickup in range(0, 40, 2):
        problem = paired(
            with_stop(with_stop(problem, pickup, windows=()), pickup + 1, windows=()), pickup, pickup + 1
        )
        for half in (pickup, pickup + 1):
            problem = with_stop(problem, half, pair=f"J{pickup}")
    return problem


@pytest.mark.parametrize("cluster", [False, True])
def test_a_first_plan_in_batches_serves_everything_and_repeats(cluster):
    one, other = (solve(day(), replace(ONCE, cluster=cluster)) for _ in range(2))
    assert schedule(one.plan).valid
    assert (one.plan.unserved, one.untried) == ((), 0)
    assert one.plan.routes == other.plan.routes


def test_stops_that_were_tried_everywhere_are_not_blamed_on_the_clock():
    problem = with_stop(day(vehicles=2), STOPS - 1, priority=9)
    outcome = solve(problem, ONCE)
    assert outcome.plan.unserved
    assert outcome.untried == 0
    assert STOPS - 1 in outcome.plan.vehicle_of


def test_the_first_plan_ends_with_the_time_and_says_what_it_left(second_per_job):
    outcome = solve(day(), Settings(seconds=4, threads=1))
    assert outcome.ending == "time"
    assert outcome.seconds <= 5  # the batch under way is finished
    assert schedule(outcome.plan).valid
    assert 0 < outcome.untried == len(outcome.plan.unserved) < STOPS
    assert {reason.case for reason in explain_unserved(outcome.schedule)} == {Case.NOT_YET}
    assert f"{outcome.untried} stops" in untried_text(outcome.untried)


@pytest.mark.parametrize("fitting", [False, True])
def test_stop_ends_the_first_plan(fitting):
    (stop := threading.Event()).set()
    outcome = fit_in(Plan(day()), stop=stop) if fitting else solve(day(), ONCE, stop=stop)
    assert outcome.ending == "stopped"
    assert schedule(outcome.plan).valid
    assert STOPS / 2 < outcome.untried == len(outcome.plan.unserved) < STOPS


def test_a_route_that_breaks_a_rule_is_planned_anew_in_batches():
    problem = day()
    outcome = solve(problem, ONCE, start=plan_of(problem, range(40, 80)))
    assert schedule(outcome.plan).valid
    assert not outcome.plan.unserved


def test_the_last_touches_get_a_moment_after_the_limit_and_no_more(clock):
    run = Limits(Settings(seconds=5), 10)
    early = run.last_call()
    clock.now = 4.9
    assert not early()
    clock.now = 5.0
    late = run.last_call()
    assert early()
    assert not late()
    clock.now = 6.0
    assert late()


def test_ties_stay_unsettled_when_there_is_no_time():
    plan = plan_of(four_stops(), [1, 0], [3, 2])  # the far stop first
    task, timed = Task(plan, "distance"), schedule(plan)
    assert settle_ties(task, timed).plan.routes != plan.routes
    assert settle_ties(task, timed, lambda: True).plan.routes == plan.routes


def test_a_week_in_batches_keeps_each_customers_rhythm():
    outcome = solve(town(60, 4, visits=2), ONCE)
    assert schedule(outcome.plan).valid
    assert len(outcome.plan.vehicle_of) == 120


def test_far_down_a_long_list_no_vehicle_is_promised_unchecked(monkeypatch):
    monkeypatch.setattr(alone, "_MOST_SURVEYED", 2)
    reasons = brief.brief_reasons(Explainer(schedule(Plan(day()))), [50, 51, 52, 53])
    assert ["is free to serve it" in reason.detail for reason in reasons] == [True, True, False, False]
    assert "not all were tried" in reasons[-1].detail
