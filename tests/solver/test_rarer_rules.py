"""Pairs, lateness, ranks, set-up, speeds and homes, against the schedule check and brute force."""

import dataclasses
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeswarm.model.data.places import Window
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.evaluation.schedule import schedule_route
from routeswarm.solver.engine.annealer import Annealer
from routeswarm.solver.engine.solution import Tour
from routeswarm.solver.engine.task import Task
from routeswarm.solver.kernels.records import FIRST_ROUTE
from routeswarm.solver.run import fit_in, solve
from routeswarm.solver.settings import Settings
from tests.model.mixes import mixed_problem, with_long_days, with_rarer_rules, with_shared_doors
from tests.problems import four_stops, paired, plan_of, with_stop
from tests.solver.brute_force import best_rank, rank
from tests.solver.test_properties import AIMS, OBJECTIVES, SEEDS, assert_sound, on_a_plane


def against_brute_force(seed, objective, changed=None):
    problem = with_rarer_rules(on_a_plane(mixed_problem(seed, 5), seed), seed)
    problem = changed(problem, seed) if changed else problem
    outcome = solve(problem, Settings(iterations=12, objective=objective, threads=1))
    best = best_rank(outcome.plan.problem, objective)
    assert rank(outcome.schedule, objective) == pytest.approx(best, abs=0.01)


@pytest.mark.parametrize("objective", ["distance", "vehicles", "cost", "time"])
def test_mixes_match_brute_force(objective):
    for seed in range(8):
        against_brute_force(seed + 10 * len(objective) + ord(objective[0]), objective)


@pytest.mark.parametrize("objective", ["distance", "time"])
def test_mixes_with_shared_doors_match_brute_force(objective):
    for seed in range(6):
        against_brute_force(seed + len(objective) ** 2, objective, with_shared_doors)


@pytest.mark.parametrize("objective", ["distance", "time"])
def test_many_windows_and_breaks_match_brute_force(objective):
    for seed in range(5):
        against_brute_force(seed + len(objective), objective, with_long_days)


def test_a_limit_on_driving_alone_matches_brute_force():
    for seed in range(6):
        problem = on_a_plane(mixed_problem(seed, 5), seed)
        fleet = tuple(dataclasses.replace(vehicle, max_driving=12 + 3 * seed) for vehicle in problem.vehicles)
        outcome = solve(
            dataclasses.replace(problem, vehicles=fleet),
            Settings(iterations=12, objective="distance", threads=1),
        )
        best = best_rank(outcome.plan.problem, "distance")
        assert rank(outcome.schedule, "distance") == pytest.approx(best, abs=0.01)


def test_a_pair_gets_a_trip_of_its_own():
    problem = paired(with_stop(four_stops(reload=True), 1, windows=(Window(0, 10),)), 0, 1)
    problem = with_stop(with_stop(problem, 2, release=50), 3, release=50)
    problem = dataclasses.replace(problem, vehicles=problem.vehicles[:1])
    plan = fit_in(plan_of(problem, [2, 3]), stops=[1]).plan
    assert plan.routes[0].visits == (0, 1, RELOAD, 2, 3)


def sound_when_solved_and_fitted(seed, count, objective, aims, threads):
    objective = None if "use_all_vehicles" in aims and objective == "vehicles" else objective
    chosen = Settings(iterations=4, objective=objective, threads=threads, seed=seed, **aims)
    outcome = solve(with_rarer_rules(mixed_problem(seed, count), seed), chosen)
    assert_sound(outcome)
    plan = dataclasses.replace(outcome.plan, routes=outcome.plan.routes[1:])
    held = dataclasses.replace(plan, locked_stops=frozenset(list(plan.vehicle_of)[:1]))
    for again in (fit_in(plan, chosen, stops=plan.unserved[-2:]), solve(plan.problem, chosen, start=held)):
        assert_sound(again)


@settings(max_examples=20)
@given(SEEDS, st.integers(1, 14), OBJECTIVES, AIMS, st.integers(1, 3))
def test_mixes_are_sound_when_solved_fitted_and_solved_again(seed, count, objective, aims, threads):
    sound_when_solved_and_fitted(seed, count, objective, aims, threads)


def timed_alike(seed, changed=None):
    """Returns the routes that were sound."""
    rng, problem = random.Random(seed), with_rarer_rules(mixed_problem(seed), seed)
    problem = changed(problem, seed) if changed else problem
    free = {"capacity": (), "skills": frozenset({"cold", "lift"}), "available": True}
    vehicles = tuple(dataclasses.replace(vehicle, **free) for vehicle in problem.vehicles)
    task = Task(Plan(dataclasses.replace(problem, vehicles=vehicles, shortest_days=True)), "time")
    task.allow_lateness()
    annealer, sound = Annealer(task.instance), []
    for _ in range(30):
        visits = list(
            {half for stop in rng.sample(range(9), rng.randint(1, 2)) for half in problem.job(stop)}
        )
        visits.sort(key=lambda stop: rng.random() - 0.7 * problem.stops[stop].collects)
        route = Route(rng.randrange(3), tuple(visits))
        tour = Tour(FIRST_ROUTE + route.vehicle, tuple(task.site_of[stop] for stop in visits), 0)
        timed, [priced] = schedule_route(task.problem, route), annealer.price(task.instance, [tour])
        expected = math.inf if timed.broken else timed.duration + task.late_charge([tour])
        assert priced.cost == pytest.approx(expected, abs=1e-3), (seed, route)
        sound += [] if timed.broken else [timed]
    return sound


def test_the_search_and_the_schedule_check_time_routes_alike():
    sound = [timed for seed in range(60) for timed in timed_alike(seed)]
    assert len(sound) > 300
    assert sum(timed.lateness > 0 for timed in sound) > 10 < sum(timed.overtime > 0 for timed in sound)


def test_they_share_set_up_alike():
    sound = [timed for seed in range(40) for timed in timed_alike(seed, with_shared_doors)]
    setups = [v.setup for timed in sound for v in timed.visits if v.stop is not None and not v.leg]
    assert len(setups) > 30
    assert any(setups)


def test_they_time_many_windows_and_breaks_alike():
    sound = [timed for seed in range(60) for timed in timed_alike(seed, with_long_days)]
    assert sum([visit.kind for visit in timed.visits].count("break") > 1 for timed in sound) > 20
