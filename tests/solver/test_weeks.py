"""The search over several days, against the schedule check and against brute force."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.rhythm import Rhythm, open_days
from routeswarm.model.week.spreading import spread
from routeswarm.planner.editing import edits
from routeswarm.solver.engine import improve
from routeswarm.solver.engine.patterns import MOST_PATTERNS, as_bits, patterns_of
from routeswarm.solver.run import fit_in, solve
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane
from tests.model.mixes import as_week, every_place, mixed_problem, with_classes, with_rarer_rules
from tests.solver.brute_force import best_week_rank, rank
from tests.solver.test_properties import AIMS, OBJECTIVES, SEEDS, assert_sound, on_a_plane


def town(customers, vans, period=None, capacity=20.0, **stop):
    rng = random.Random(0)
    stops = (
        Stop(id=str(id), position=Position(rng.random(), rng.random()), demand=(1.0,), service=0.1, **stop)
        for id in range(customers)
    )
    return spread(
        Problem(
            stops=tuple(stops),
            depots=(Depot(id="depot", position=Position(0.5, 0.5)),),
            vehicles=tuple(Vehicle(id=str(id), capacity=(capacity,)) for id in range(vans)),
            travel=Plane(),
            period=period or period_of(5, 0),
        )
    )


@settings(max_examples=20)
@given(SEEDS, OBJECTIVES, st.booleans())
def test_small_weeks_match_brute_force(seed, objective, rarer):
    day = on_a_plane(mixed_problem(seed, 3), seed)
    day = with_rarer_rules(day, seed) if rarer else day
    weeks = (as_week(day, seed + turn, 3) for turn in itertools.count())
    outcome = solve(
        next(w for w in weeks if len(w.stops) <= 5), Settings(iterations=12, objective=objective, threads=1)
    )
    best = best_week_rank(outcome.plan.problem, objective)
    assert rank(outcome.schedule, objective) == pytest.approx(best, abs=0.01)


@settings(max_examples=30)
@given(SEEDS, st.integers(1, 10), st.sampled_from([2, 5, 12]), AIMS, st.integers(1, 3))
def test_weeks_under_all_rules_are_sound_and_leave_no_place_unused(seed, count, length, aims, threads):
    day = with_rarer_rules(mixed_problem(seed, count), seed)
    week = as_week(with_classes(day, seed) if seed % 3 == 0 else day, seed, length, 0)
    outcome = solve(week, Settings(iterations=4, threads=threads, seed=seed, **aims))
    assert_sound(outcome)
    plan = outcome.plan
    for stop in plan.unserved:
        days = {week.vehicles[timed.route.vehicle].day for timed in every_place(plan, stop)}
        assert days.isdisjoint(open_days(plan, stop))


@settings(max_examples=12)
@given(SEEDS)
def test_a_week_is_planned_again_round_locks_and_careless_edits(seed):
    rng, week = random.Random(seed), as_week(with_rarer_rules(mixed_problem(seed), seed), seed, 5, 0)
    plan = solve(week, Settings(iterations=1, threads=1)).plan
    plan = edits.move_to_day(plan, rng.sample(range(len(week.stops)), 3), rng.choice(week.period))
    plan = edits.lock_stops(edits.lock_day(plan, day := rng.choice(week.period), True), range(0, 30, 4), True)
    for after in (solve(week, Settings(iterations=3, threads=2), start=plan), fit_in(plan)):
        held = [[r for r in each.routes if r.vehicle in week.vehicles_on(day)] for each in (plan, after.plan)]
        assert (held[0], after.plan.locked_days) == (held[1], plan.locked_days)


def test_regions_that_are_searched_side_by_side_keep_the_gaps(monkeypatch):
    monkeypatch.setattr(improve, "REGION_STOPS", 30)
    outcome = solve(town(60, 4, capacity=8.0, visits=2), Settings(iterations=8, threads=2))
    assert (outcome.schedule.valid, outcome.plan.unserved) == (True, ())


def test_neighbours_are_served_on_the_same_days():
    places = [(10, 0), (10, 1), (-10, 0), (-10, 1)]
    week = town(4, 1, period_of(4), capacity=2.0, visits=2, min_gap=2)
    week = replace(week, stops=tuple(s.at(Position(*places[int(s.id)])) for s in week.stops))
    plan = solve(week, Settings(iterations=4, threads=1)).plan
    rounds = ["".join(sorted(week.stops[stop].id for stop in route.stops)) for route in plan.routes]
    assert rounds in (["01", "23"] * 2, ["23", "01"] * 2)


def test_the_visits_that_fit_are_served():
    week = town(1, 1, visits=3, min_gap=2, days=Days(frozenset({0, 1, 2, 3})))
    plan = solve(week, Settings(iterations=2, threads=1)).plan
    assert (len(plan.routes), len(plan.unserved)) == (2, 1)


def test_new_orders_leave_a_locked_day_alone_even_if_it_is_empty():
    week = town(6, 1, period_of(2, 0), capacity=4.0)
    start = edits.lock_day(Plan(week, (Route(1, (0,)),)), week.period[0], True)
    plan = solve(week, Settings(iterations=2, threads=1), start=start).plan
    assert ([route.vehicle for route in plan.routes], len(plan.unserved)) == ([1], 2)


def test_balancing_evens_out_the_days():
    week = town(60, 5, capacity=6.0)
    timed = solve(week, Settings(iterations=20, threads=1, balance=True)).schedule
    hours = Counter()
    for route in timed.routes:
        hours[week.vehicles[route.route.vehicle].day] += route.duration
    assert len(hours) == 5
    assert max(hours.values()) < 1.15 * min(hours.values())


def test_a_customer_s_visits_prefer_one_driver():
    week = town(60, 4, capacity=8.0, visits=2)
    plan = solve(week, Settings(iterations=20, threads=1)).plan
    drivers = [{week.vehicles[plan.vehicle_of[visit]].id for visit in series} for series in week.series]
    assert sum(len(own) == 1 for own in drivers) >= 54


def test_the_paper_s_method_refuses_a_week():
    with pytest.raises(InputError, match="cannot honour a plan of several days"):
        solve(town(3, 1), Settings(iterations=1, method="paper"))


@given(st.sets(st.integers(1, 9), min_size=1), st.integers(1, 4), st.integers(1, 4), st.sampled_from([1, 4]))
def test_patterns_cover_exactly_the_days_that_the_rule_admits(days, count, gap, cycle):
    rhythm = Rhythm(tuple(sorted(days)), count, gap, cycle, 1 + (cycle > 1), ())
    patterns = patterns_of(rhythm, 0)
    for some in (c for size in range(count + 1) for c in itertools.combinations(sorted(days), size)):
        assert any(as_bits(some) & bits == as_bits(some) for bits in patterns) == rhythm.admits(some)


def test_five_weeks_get_a_sample_of_full_patterns():
    rhythm = Rhythm(tuple(day for day in range(1, 34) if day % 7 not in (6, 0)), 10, 2, 7, 2, ())
    patterns = patterns_of(rhythm, as_bits([2]))
    assert len(patterns) == MOST_PATTERNS
    for days in ([day for day in range(36) if bits >> day & 1] for bits in patterns):
        assert (len(days), 2 in days, rhythm.admits(days)) == (10, True, True)
