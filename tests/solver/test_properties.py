"""The solver against the schedule check and against brute force, on random problems."""

import dataclasses
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeswarm.model.fleet import Vehicle
from routeswarm.model.places import Depot, Position, Stop, Window
from routeswarm.model.problem import Problem
from routeswarm.model.schedule import schedule
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane
from tests.model.mixes import every_place, mixed_problem
from tests.solver.brute_force import best_rank, rank

SEEDS = st.integers(0, 10**6)
OBJECTIVES = st.sampled_from(["distance", "vehicles", "cost"])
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
    assert rank(outcome.schedule, objective) == pytest.approx(best_rank(problem, objective))


@settings(max_examples=40)
@given(SEEDS, OBJECTIVES)
def test_mixes_of_all_rules_match_brute_force(seed, objective):
    problem = on_a_plane(mixed_problem(seed, 5), seed)
    outcome = solve(problem, Settings(iterations=12, objective=objective, threads=1))
    assert rank(outcome.schedule, objective) == pytest.approx(best_rank(problem, objective), abs=1e-3)


@settings(max_examples=60)
@given(SEEDS, st.integers(1, 14), OBJECTIVES, st.booleans(), st.integers(1, 3))
def test_mixes_of_all_rules_are_sound_and_leave_no_place_unused(seed, count, objective, balance, threads):
    chosen = Settings(iterations=4, objective=objective, balance=balance, threads=threads, seed=seed)
    outcome = solve(mixed_problem(seed, count), chosen)
    assert_sound(outcome)
    assert not [stop for stop in outcome.plan.unserved if any(every_place(outcome.plan, stop))]


@settings(max_examples=25)
@given(plain_problems(25), st.sampled_from(["hybrid", "paper"]), OBJECTIVES)
def test_both_methods_are_sound_and_leave_no_place_unused(problem, method, objective):
    outcome = solve(problem, Settings(iterations=3, method=method, objective=objective, threads=2))
    assert_sound(outcome)
    assert not [stop for stop in outcome.plan.unserved if any(every_place(outcome.plan, stop))]
