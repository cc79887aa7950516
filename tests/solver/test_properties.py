"""The solver against the schedule check and against brute force, on random problems."""

import dataclasses
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Stop, Window
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule, schedule_route
from routeswarm.solver.engine.annealer import Annealer
from routeswarm.solver.engine.solution import Tour
from routeswarm.solver.engine.task import Task
from routeswarm.solver.kernels.records import FIRST_ROUTE
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane
from tests.model.mixes import every_place, mixed_problem
from tests.solver.brute_force import best_rank, rank

SEEDS = st.integers(0, 10**6)
OBJECTIVES = st.sampled_from(["distance", "vehicles", "cost", "time"])
PAPER_OBJECTIVES = st.sampled_from(["distance", "vehicles", "cost"])
AIMS = st.sampled_from([{}, {"balance": True}, {"use_all_vehicles": True}, {"margin": 6}])
POSITIONS = st.builds(Position, st.integers(-20, 20), st.integers(-20, 20))


@st.composite
def plain_problems(draw, most_stops):
    """One depot, like vehicles, one load and one window: the paper's problem."""
    stops = [
        Stop(
            id=str(index + 1),
            position=draw(POSITIONS),
            demand=(draw(st.integers(3, 12)),),
            windows=(Window(ready := draw(st.integers(0, 90)), ready + draw(st.integers(0, 60))),),
            service=draw(st.integers(0, 10)),
        )
        for index in range(draw(st.integers(1, most_stops)))
    ]
    capacity = draw(st.integers(10, 25))
    return Problem(
        stops=tuple(stops),
        depots=(Depot(id="0", position=Position(0, 0), hours=Window(0, 150)),),
        vehicles=tuple(Vehicle(id=str(i), capacity=(capacity,)) for i in range(draw(st.integers(1, 4)))),
        travel=Plane(),
    )


def on_a_plane(problem, seed):
    rng = random.Random(seed)

    def placed(places):
        positions = [Position(rng.randint(0, 10), rng.randint(0, 10)) for _ in places]
        return tuple(dataclasses.replace(p, position=at) for p, at in zip(places, positions, strict=True))

    return dataclasses.replace(
        problem,
        stops=placed(problem.stops),
        depots=placed(problem.depots),
        travel=Plane(),
        coordinates="plane",
    )


def slowed(problem, scale):
    """Every time of day and every service multiplied, so that days grow long enough to owe their break."""

    def times(item, *names):
        return {name: scale * getattr(item, name) for name in names}

    def scaled(span):
        return span and type(span)(*(scale * time for time in span[:3]))

    replace = dataclasses.replace
    return replace(
        problem,
        stops=tuple(
            replace(s, windows=tuple(map(scaled, s.windows)), **times(s, "service", "release"))
            for s in problem.stops
        ),
        depots=tuple(replace(d, hours=scaled(d.hours)) for d in problem.depots),
        vehicles=tuple(
            replace(v, rest=scaled(v.rest), **times(v, "shift_start", "shift_end", "max_duration"))
            for v in problem.vehicles
        ),
    )


def assert_sound(outcome):
    plan = outcome.plan
    assert schedule(plan).valid
    visits = [stop for route in plan.routes for stop in route.stops]
    assert sorted([*visits, *plan.unserved]) == list(range(len(plan.problem.stops)))


@settings(max_examples=30)
@given(plain_problems(7), OBJECTIVES)
def test_plain_problems_match_brute_force(problem, objective):
    outcome = solve(problem, Settings(iterations=12, objective=objective, threads=1))
    assert_sound(outcome)
    assert rank(outcome.schedule, objective) == pytest.approx(
        best_rank(outcome.plan.problem, objective), abs=1e-3
    )


@settings(max_examples=40)
@given(SEEDS, OBJECTIVES, st.sampled_from([1, 15]))
def test_mixes_of_all_rules_match_brute_force(seed, objective, scale):
    problem = slowed(on_a_plane(mixed_problem(seed, 5), seed), scale)
    outcome = solve(problem, Settings(iterations=12, objective=objective, threads=1))
    assert rank(outcome.schedule, objective) == pytest.approx(
        best_rank(outcome.plan.problem, objective), abs=0.01
    )


@settings(max_examples=60)
@given(SEEDS, st.integers(1, 14), OBJECTIVES, AIMS, st.integers(1, 3))
def test_mixes_of_all_rules_are_sound_and_leave_no_place_unused(seed, count, objective, aims, threads):
    objective = None if "use_all_vehicles" in aims and objective == "vehicles" else objective
    chosen = Settings(iterations=4, objective=objective, threads=threads, seed=seed, **aims)
    outcome = solve(mixed_problem(seed, count), chosen)
    assert_sound(outcome)
    assert not [stop for stop in outcome.plan.unserved if any(every_place(outcome.plan, stop))]


@settings(max_examples=25)
@given(plain_problems(25), st.sampled_from(["hybrid", "paper"]), PAPER_OBJECTIVES)
def test_both_methods_are_sound_and_leave_no_place_unused(problem, method, objective):
    outcome = solve(problem, Settings(iterations=3, method=method, objective=objective, threads=2))
    assert_sound(outcome)
    assert not [stop for stop in outcome.plan.unserved if any(every_place(outcome.plan, stop))]


@settings(max_examples=12)
@given(SEEDS, st.sampled_from([{"margin": 8}, {"use_all_vehicles": True}]))
def test_a_margin_and_sharing_cost_no_stop(seed, aims):
    problem = on_a_plane(mixed_problem(seed, 5), seed)
    outcome = solve(problem, Settings(iterations=12, objective="distance", threads=1, **aims))
    assert rank(outcome.schedule, "distance")[:-3] == best_rank(problem, "distance")[:-3]


def test_the_search_and_the_schedule_check_time_routes_alike():
    compared = 0
    for seed in range(40):
        rng, problem = random.Random(seed), slowed(mixed_problem(seed), 1 + 14 * (seed % 2))
        free = {"capacity": (), "skills": frozenset({"cold", "lift"}), "available": True}
        vehicles = tuple(dataclasses.replace(vehicle, **free) for vehicle in problem.vehicles)
        problem = dataclasses.replace(problem, vehicles=vehicles, shortest_days=True)
        task = Task(Plan(problem), "time")
        annealer = Annealer(task.instance)
        for _ in range(30):
            route = Route(rng.randrange(3), tuple(rng.sample(range(9), rng.randint(1, 3))))
            tour = Tour(FIRST_ROUTE + route.vehicle, tuple(task.site_of[stop] for stop in route.visits), 0)
            timed, [priced] = schedule_route(problem, route), annealer.price(task.instance, [tour])
            assert priced.cost == pytest.approx(math.inf if timed.broken else timed.duration, abs=1e-3)
            compared += not timed.broken
    assert compared > 300
