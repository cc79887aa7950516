"""Prices for a stop's vehicle and for overlap, against brute force and plain geometry."""

import random
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import Depot, Position, Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.preferences import Preference
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import following, kept_share
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.solver.engine.annealer import Job
from routeswarm.solver.engine.improve import base_tuning, complete, repriced, start_pricing
from routeswarm.solver.engine.limits import Limits
from routeswarm.solver.engine.solution import Tour, from_tours
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.finish import handed_over
from routeswarm.solver.hybrid.route_exchange import links_of
from routeswarm.solver.hybrid.steering import Steering
from routeswarm.solver.kernels.records import FIRST_ROUTE
from routeswarm.solver.run import fit_in, solve
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane
from tests.model.mixes import mixed_problem, with_rarer_rules
from tests.solver.brute_force import best_rank, rank
from tests.solver.test_properties import on_a_plane

QUICK = Settings(iterations=25, threads=1)
OBJECTIVES = ("distance", "cost", "time", "vehicles")


def scattered(seed, count=40, vehicles=5, **vehicle):
    rng = random.Random(seed)
    stops = tuple(
        Stop(id=str(n), position=Position(rng.uniform(-9, 9), rng.uniform(-9, 9)), demand=(1.0,))
        for n in range(count)
    )
    fleet = tuple(
        Vehicle(id=f"v{n}", capacity=(count // vehicles + 2.0,), **vehicle) for n in range(vehicles)
    )
    return Problem(
        stops=stops, depots=(Depot(id="D", position=Position(0, 0)),), vehicles=fleet, travel=Plane()
    )


def in_pairs(problem):
    stops = (
        replace(stop, pair=str(n // 2), collects=not n % 2, demand=(n % 2,), pickup=(1 - n % 2,))
        for n, stop in enumerate(problem.stops)
    )
    return replace(
        problem, stops=tuple(stops), vehicles=tuple(replace(v, max_stops=10) for v in problem.vehicles)
    )


def random_preferences(problem, seed, strengths=(0.3, 1, 4)):
    rng, fleet = random.Random(seed), range(len(problem.vehicles))
    return [
        Preference(stop, frozenset(rng.sample(fleet, rng.randint(1, 2))), rng.choice(strengths))
        for stop in rng.choices(range(len(problem.stops)), k=len(problem.stops))
    ]


def unmet(preferences, vehicle, stops):
    return sum(each.strength for each in preferences if each.stop in stops and vehicle not in each.vehicles)


def enclosed(points, members):
    """Count the points in the members' convex hull: those in a triangle of members, and the members."""
    inside = np.isin(np.arange(len(points)), members)
    for corners in combinations(points[members], 3):
        sides = [
            (b[0] - a[0]) * (points[:, 1] - a[1]) - (b[1] - a[1]) * (points[:, 0] - a[0])
            for a, b in zip(corners, (*corners[1:], corners[0]), strict=True)
        ]
        inside |= np.all(np.array(sides) > 0, axis=0) | np.all(np.array(sides) < 0, axis=0)
    return int(inside.sum())


DAYS = {
    "plain": scattered,
    "breaks": lambda seed: scattered(seed, rest=Break(10, 20, 3)),
    "reloads": lambda seed: scattered(seed, reload=True, max_stops=12),
    "pairs": lambda seed: in_pairs(scattered(seed)),
}


@pytest.mark.parametrize("kind", DAYS)
@pytest.mark.parametrize("penalty", [np.inf, 2.0])
def test_the_prices_kept_through_a_search_are_those_of_its_routes(kind, penalty):
    problem = DAYS[kind](1)
    preferences = random_preferences(problem, 1)
    task = Task(Plan(problem), "distance", preferences=preferences)
    with Workers(task, Limits(QUICK, 40), 1, 1) as workers:
        workers.find_neighbours()
        start_pricing(workers, cluster=True)
        first, mate = complete(workers, []), complete(workers, [])
        tuning = base_tuning(task)._replace(steps=400, temperature=3.0, child_margin=20.0)
        if kind == "plain":
            tuning = tuning._replace(penalty=penalty, hardening=1.02, relink_steps=2.0)
        job = Job(first.tours, (), task.spares(first.tours, 2), tuning)
        crossing = replace(job, focus=task.sites, guide=links_of(task, mate.tours))
        results = workers.run([job] if kind == "reloads" else [job, crossing])
        instance, chart = task.instance, task.instance.chart
        points = np.c_[chart.x, chart.y][chart.ranks]
        assert results[0].best.cost < first.cost
        for solution in (first, *(each for result in results for each in result[:2])):
            plan = task.plan(solution)
            assert solution.cost == pytest.approx(repriced(workers, solution).cost)
            assert task.value(solution) == pytest.approx(schedule(plan).distance)
            for tour in solution.tours:
                vehicle = tour.route - FIRST_ROUTE
                stops = [stop for stop in range(40) if task.site_of[stop] in tour.visits]
                price = instance.price_unit * unmet(preferences, vehicle, stops)
                assert tour.price == pytest.approx(
                    price + instance.overlap_price * enclosed(points, tour.stops)
                )


@pytest.mark.parametrize("seed", range(24))
def test_a_tiny_day_gets_the_best_plan_at_its_prices(seed, monkeypatch):
    problem, objective = on_a_plane(mixed_problem(seed, 5), seed), OBJECTIVES[seed % 4]
    if seed % 3 == 0:
        problem = replace(problem, vehicles=tuple(replace(problem.vehicles[0], id=id) for id in "abc"))
    settings, preferences = replace(QUICK, objective=objective), random_preferences(problem, seed)
    units = []
    real = Task.value
    monkeypatch.setattr(
        Task, "value", lambda task, plan: units.append(task.instance.price_unit) or real(task, plan)
    )
    found = solve(problem, settings, preferences=preferences).schedule

    def price(route):
        return units[-1] * unmet(preferences, route.vehicle, route.stops)

    best = best_rank(settings.applied_to(problem), objective, price)
    assert rank(found, objective, price) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", range(16))
def test_under_every_rule_a_price_leaves_no_stop_out_and_is_not_reported(seed):
    problem = with_rarer_rules(on_a_plane(mixed_problem(seed, 7), seed), seed)
    settings = replace(QUICK, objective=OBJECTIVES[seed % 4], balance=seed % 5 == 0)
    free = solve(problem, settings)
    priced = solve(
        problem, replace(settings, cluster=True), preferences=random_preferences(problem, seed, [10])
    )
    assert rank(priced.schedule, "distance")[:-3] == rank(free.schedule, "distance")[:-3]
    if settings.objective == "distance":
        assert priced.history[-1].best == pytest.approx(priced.schedule.distance)


@pytest.mark.parametrize("seed", range(10))
def test_the_hand_over_is_the_best_of_all_that_cost_nothing(seed):
    problem = scattered(seed, 12, 5)
    sizes = random.Random(seed).choices([(3.0,), (4.0,)], k=4)
    fleet = (replace(v, capacity=size) for v, size in zip(problem.vehicles, [(4.0,), *sizes], strict=True))
    problem, loads = replace(problem, vehicles=tuple(fleet)), [(0, 1, 2, 3), (4, 5, 6), (7, 8, 9), (10, 11)]
    preferences = random_preferences(problem, seed, [0])

    def met(plan):
        return sum(plan.vehicle_of[each.stop] in each.vehicles for each in preferences)

    plans = [Plan(problem, tuple(map(Route, order, loads))) for order in permutations(range(5), 4)]
    found = handed_over(Task(Plan(problem), "distance", preferences=preferences), schedule(plans[0]))
    assert not found.broken
    assert sorted(route.visits for route in found.plan.routes) == loads
    assert met(found.plan) == max(met(plan) for plan in plans if not schedule(plan).broken)


def test_the_hand_over_leaves_a_locked_stop_and_refuses_a_dearer_vehicle():
    problem = scattered(0, 4, 4)
    dear = replace(problem.vehicles[3], fixed_cost=5.0)
    problem = replace(problem, vehicles=(*problem.vehicles[:3], dear))
    plan = Plan(problem, (Route(0, (0, 1)), Route(1, (2, 3))), locked_stops=frozenset({0}))
    preferences = [Preference(0, frozenset({2}), 0), Preference(2, frozenset({3}), 0)]
    assert handed_over(Task(plan, "cost", preferences=preferences), schedule(plan)).plan == plan


def test_an_earlier_day_changes_only_the_drivers_unless_they_are_to_be_kept():
    monday = solve(scattered(1), QUICK).plan
    tuesday = replace(monday.problem, stops=(*monday.problem.stops[:30], *scattered(2).stops[30:]))
    alone = solve(tuesday, QUICK).plan
    free, kept = (
        solve(following(tuesday, monday), replace(QUICK, keep_drivers=k)).plan for k in (False, True)
    )
    assert {route.visits for route in free.routes} == {route.visits for route in alone.routes}
    assert kept_share(replace(alone, problem=free.problem)) <= kept_share(free) < kept_share(kept)
    assert kept_share(kept) >= 0.85


def test_a_last_plan_that_keeps_too_few_drivers_gives_way_to_a_trial_that_kept_them():
    problem = scattered(3, count=20, vehicles=2)
    usual = [Preference(stop, frozenset({stop % 2}), 1.0, adjusts=True) for stop in range(20)]
    task = Task(Plan(problem), "distance", (), usual)

    def with_strays(count):
        owners = [stop % 2 if stop >= count else 1 - stop % 2 for stop in range(20)]
        sites = [[task.site_of[stop] for stop in range(20) if owners[stop] == own] for own in (0, 1)]
        tours = [Tour(FIRST_ROUTE + own, tuple(sites[own]), 0.0) for own in (0, 1)]
        return repriced(workers, from_tours(tours))

    with Workers(task, Limits(QUICK, 20), 1, 1) as workers:
        workers.find_neighbours()
        start_pricing(workers, False)
        steering, trial, close, far = Steering(workers), with_strays(0), with_strays(2), with_strays(4)
        assert steering.chosen(far) is far
        steering.adjusted(trial)
        assert steering.chosen(close) is close
        assert [tour.visits for tour in steering.chosen(far).tours] == [tour.visits for tour in trial.tours]


def test_a_new_stop_is_fitted_in_with_its_usual_driver():
    stops = tuple(Stop(id=str(y), position=Position(10, y)) for y in (-2, 2, 1))
    problem = replace(scattered(0, 3, 2), stops=(*stops[:2], replace(stops[2], usual_vehicle="V0")))
    assert fit_in(Plan(problem, (Route(0, (0,)), Route(1, (1,))))).plan.vehicle_of[2] == 0


@pytest.mark.parametrize(
    ("setting", "usual", "words"),
    [
        ({"cluster": True}, "", "overlap"),
        ({"keep_drivers": True}, "", "keeping drivers"),
        ({}, "v0", "usual"),
    ],
)
def test_the_papers_method_refuses_prices_by_name(setting, usual, words):
    problem = scattered(0, 4, 2)
    problem = replace(problem, stops=tuple(replace(stop, usual_vehicle=usual) for stop in problem.stops))
    with pytest.raises(InputError, match=words):
        solve(problem, replace(QUICK, method="paper", **setting))


@pytest.mark.parametrize("count", [1, 2, 30])
def test_overlap_is_priced_for_stops_at_one_place_in_one_line_or_without_positions(count):
    problem = scattered(0, count, 3)
    for spots in ([Position(1, 1)] * count, [Position(n % 7, 0) for n in range(count)]):
        stops = tuple(stop.at(spot) for stop, spot in zip(problem.stops, spots, strict=True))
        assert not solve(replace(problem, stops=stops), replace(QUICK, cluster=True)).plan.unserved
    by_matrix = mixed_problem(count, count)
    assert not solve(by_matrix, replace(QUICK, cluster=True)).schedule.broken
