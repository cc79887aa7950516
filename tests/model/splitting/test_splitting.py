"""Orders are cut so that all is served, into as few loads as do that."""

import math
from dataclasses import replace

import pytest

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Stop, Window
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.reasons import explain_unserved
from routeswarm.model.review import review
from routeswarm.model.units import Units
from routeswarm.planner.solving import with_orders_split
from routeswarm.travel.straight import Plane
from tests.model.splitting.brute_force import fewest_loads, small_day


def day(orders, vans, field="demand"):
    def amounts(given):
        return tuple(map(float, given if isinstance(given, tuple) else [given]))

    return Problem(
        stops=tuple(
            Stop(id=f"S{n}", position=Position(30 + n % 5, n // 5), service=10, **{field: amounts(order)})
            for n, order in enumerate(orders)
        ),
        depots=(Depot(id="D", position=Position(0, 0)),),
        vehicles=tuple(Vehicle(id=f"V{n}", capacity=amounts(van)) for n, van in enumerate(vans)),
        travel=Plane(),
        units=Units(load=("kg", "m3")[: len(amounts(orders[0]))]),
    )


def all_served(plan):
    """Return the cut plan, having checked that it serves every order in full."""
    cut = with_orders_split(plan)
    assert (cut.unserved, schedule(cut).broken) == ((), ())
    for order in plan.problem.stops:
        loads = [(*s.demand, *s.pickup) for s in cut.problem.stops if order.id in (s.id, s.part_of)]
        assert [*map(sum, zip(*loads, strict=True))] == pytest.approx(
            [*order.demand, *order.pickup], abs=1e-9
        )
    return cut


@pytest.mark.parametrize("field", ["demand", "pickup"])
@pytest.mark.parametrize(
    ("orders", "vans", "loads"),
    [
        ([22, 22], [20, 8, 8, 8, 8], 5),
        ([6, 6, 6], [10, 10], 4),
        ([6] * 5, [10] * 3, 7),
        ([1], [1 / 3] * 3, 3),
        ([(10, 2), (2, 10)], [(6, 6), (6, 6)], 4),
        ([6] * 15, [10] * 9, 21),
    ],
)
def test_all_is_served_in_the_fewest_loads(orders, vans, loads, field):
    assert len(all_served(Plan(day(orders, vans, field))).problem.stops) == loads


@pytest.mark.parametrize("vans", [2, 6])
def test_orders_that_only_just_fit_stay_whole(vans):
    plan = Plan(day([4, 4, 3, 3, 3, 3] * (vans // 2), [10] * vans))
    assert with_orders_split(plan) is plan


def test_a_truck_that_comes_too_late_does_not_count():
    problem = day([18], [20, 10, 10])
    problem = replace(
        problem,
        stops=(replace(problem.stops[0], windows=(Window(60, 180),)),),
        vehicles=(replace(problem.vehicles[0], shift_start=300), *problem.vehicles[1:]),
    )
    assert "split" in explain_unserved(schedule(Plan(problem)))[0].reason.lower()
    assert [stop.demand for stop in all_served(Plan(problem)).problem.stops] == [(10,), (8,)]


def test_splitting_is_suggested_only_where_it_helps():
    for last, helps in ((6, True), (9, False)):
        timed = schedule(Plan(day([6, 6, last], [10, 10]), (Route(0, (0,)), Route(1, (1,)))))
        assert ("split into loads" in explain_unserved(timed)[0].reason) == helps
        assert any(remark.action == "split orders" for remark in review(timed)) == helps


def test_locks_are_honoured():
    routes = (Route(0, (0,)), Route(1, (1,)), Route(2, (2,)))
    cut = all_served(Plan(day([1, 6, 6, 6], [10] * 3), routes, frozenset({1}), frozenset({0})))
    assert (cut.routes[0], cut.locked_stops, cut.vehicle_of[1]) == (routes[0], {1}, 1)


def test_small_days_match_brute_force():
    cut_days = 0
    for seed in range(25):
        plan = Plan(small_day(seed))
        if (fewest := fewest_loads(plan.problem)) == 3:
            assert with_orders_split(plan) is plan
        elif fewest < math.inf:
            assert len(all_served(plan).problem.stops) == fewest
            cut_days += 1
    assert cut_days >= 3


@pytest.mark.parametrize(("add_up", "left_out"), [(False, {"S1", "S2"}), (True, {"S0"})])
def test_two_orders_outweigh_a_higher_one_only_where_priorities_add_up(add_up, left_out):
    problem = day([20, 11, 9], [10, 10])
    stops = tuple(replace(stop, priority=p) for stop, p in zip(problem.stops, (3, 2, 2), strict=True))
    cut = with_orders_split(Plan(replace(problem, stops=stops, priorities_add_up=add_up)))
    assert {stop.part_of or stop.id for stop in (cut.problem.stops[at] for at in cut.unserved)} == left_out
