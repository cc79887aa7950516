"""Once drivers hold their routes, a change must be worth its disturbance."""

import random
from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import pytest

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Stop, Window
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.under_way import news
from routeswarm.model.under_way.changes import changes
from routeswarm.model.units import Units
from routeswarm.solver import under_way
from routeswarm.solver.progress import Outcome
from routeswarm.solver.run import fit_in, solve
from routeswarm.solver.settings import Settings
from routeswarm.solver.under_way.worth import out_of_order
from routeswarm.travel.straight import Plane
from tests.solver.test_under_way import roomy

QUICK = Settings(iterations=2, threads=1)
RING = [(0, 10), (-20, 30), (0, 50), (19.9, 29.9)]  # either way round, after the first, is nearly as long
held = pytest.mark.parametrize("hold", [news.gone_out, lambda plan: news.at_time(plan, 1)])


def plan_of(spots, *routes, vehicles=1, capacity=9, demand=0):
    problem = Problem(
        stops=tuple(
            Stop(id=str(n), position=Position(*spot), service=5, demand=(demand,))
            for n, spot in enumerate(spots)
        ),
        depots=(Depot(id="D", position=Position(0, 0)),),
        vehicles=tuple(Vehicle(id=f"Van {n}", capacity=(capacity,)) for n in range(vehicles)),
        travel=Plane(),
        units=Units(minutes=True),
    )
    return Plan(problem, tuple(Route(*each) for each in enumerate(routes)))


def solved(plan, settings=QUICK, **options):
    timed = solve(plan.problem, settings, start=plan, **options).schedule
    assert timed.valid
    return timed.plan


@held
def test_a_route_is_not_turned_round_for_next_to_nothing(hold):
    worse = max(
        (hold(plan_of(RING, order)) for order in [(0, 1, 2, 3), (0, 3, 2, 1)]),
        key=lambda plan: schedule(plan).distance,
    )
    assert solved(worse).routes == worse.routes
    assert schedule(solved(worse, steady=False)).distance < schedule(worse).distance


@held
def test_a_real_gain_is_taken_and_the_other_drivers_are_left_alone(hold):
    zigzag = [(10 + 50 * (n % 2) + n, 0) for n in range(8)]
    ring = [(x, -y) for x, y in RING]
    plan = hold(plan_of([*zigzag, *ring], tuple(range(8)), (8, 11, 10, 9), vehicles=2, capacity=8, demand=1))
    after = schedule(solved(plan))
    assert after.routes[0].distance == 134
    assert [change.vehicle for change in changes(after)] == [0]


@held
def test_serving_more_wins_whatever_it_disturbs(hold):
    plan = hold(plan_of([*RING, (20, 31)], (0, 1, 2, 3)))
    stops = [*plan.problem.stops[:4], replace(plan.problem.stops[4], windows=(Window(0, 50),), pickup=(1,))]
    stops[1] = replace(stops[1], windows=(Window(0, 130),))
    assert not solved(replace(plan, problem=replace(plan.problem, stops=tuple(stops)))).unserved


@pytest.mark.parametrize("seed", range(2, 6))
def test_a_plan_that_was_solved_stays_as_it_went_out(seed):
    plan = news.gone_out(solve(roomy(seed), replace(QUICK, iterations=10)).plan)
    assert not changes(schedule(solved(plan, replace(QUICK, seed=seed + 7))))


@pytest.mark.parametrize("run", [solved, lambda plan: fit_in(plan, QUICK).plan])
def test_a_rescuer_calls_once_and_the_handover_takes_time(run):
    spots = [(0, 10), (0, 20), (10, 10), (-10, 10), (0, 30), (5, 0)]
    plan = news.at_time(plan_of(spots, (0, 1, 2, 3, 4), (5,), vehicles=2, demand=1), 12)
    after = schedule(run(news.broken_down(plan, 0)))
    assert not after.plan.unserved
    assert [v.departure - v.start for v in after.routes[1].visits if v.kind == "fetch"] == [pytest.approx(10)]


def test_the_fewest_stops_are_out_of_order():
    rng = random.Random(1)
    for _ in range(30):
        now = rng.sample(range(8), 7)  # 7 is new
        kept = [stop for stop in now if stop < 7]
        most = max(n for n in range(8) for run in combinations(kept, n) if list(run) == sorted(run))
        rest = [stop for stop in kept if stop not in out_of_order(range(7), now)]
        assert (rest, len(rest)) == (sorted(rest), most)


def test_the_fitting_and_the_search_share_a_time_limit(monkeypatch):
    clock, given = SimpleNamespace(now=0.0), []
    monkeypatch.setattr(under_way, "time", SimpleNamespace(perf_counter=lambda: clock.now))

    def unchanged(plan):
        return Outcome(schedule(plan), (), 0, 0, 0, "time")

    def endless_fitting(plan, _settings, stops, stop):
        while not stop.is_set():
            clock.now += 0.75
        return unchanged(plan)

    def search(plan, settings, *_):
        given.append(settings.seconds)
        return unchanged(plan)

    replanner = under_way.Replanner(Settings(seconds=10), None, endless_fitting, seconds=10)
    replanner.solve(news.gone_out(plan_of(RING, (0, 1, 2))), search, None)
    assert (clock.now, given) == (1.5, [pytest.approx(7 - 0.012)])  # 3 ms a stop are kept for steadying
