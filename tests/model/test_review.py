import math
import random
from dataclasses import replace

import pytest

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.notices import Notice
from routeswarm.model.data.places import ANY_TIME, Depot, Position, Window
from routeswarm.model.data.plan import Route
from routeswarm.model.evaluation.schedule import schedule, schedule_route
from routeswarm.model.review import review
from routeswarm.model.under_way import news
from routeswarm.model.units import Units
from tests.model.mixes import mixed_problem, with_rarer_rules
from tests.problems import four_stops, plan_of, with_stop

A, B, C, D = range(4)


def day(**vehicle):
    problem = four_stops(**{"capacity": (), "shift_start": 480.0, **vehicle})
    depots = (replace(problem.depots[0], hours=ANY_TIME),)
    return replace(problem, depots=depots, units=Units(minutes=True, clock=True))


def remarks(problem, *routes):
    return {r.topic: r for r in review(schedule(plan_of(problem, *routes or [(A, B, C, D)])))}


def test_a_sensible_day_and_a_day_without_units_draw_none():
    assert not remarks(day())
    assert not remarks(replace(with_stop(day(), A, service=2000), units=Units()))
    assert not review(schedule(plan_of(day(shift_start=0))))


def test_a_long_day_is_offered_the_idle_vehicles():
    problem = with_stop(day(), D, service=780)
    assert remarks(problem)["long day"].text.startswith(
        "Vehicle 1 works 13 h 26 min, while 1 vehicle stands idle. Share the work"
    )
    assert remarks(problem, (A, B), (C, D))["long day"].action == "edit fleet"


@pytest.mark.parametrize(
    ("vehicle", "window", "words"),
    [
        ({"shift_start": 0}, ANY_TIME, "serves A at 00:03, as no shift start time is set"),
        ({"shift_start": 0, "shift_end": 1020}, Window(0, 1439), "no shift start"),
        ({"shift_start": 0}, Window(120, 180), None),  # the customer asks for it
        ({"shift_start": 0, "shift_end": 360}, ANY_TIME, None),  # a night shift
        ({"shift_start": 1330}, ANY_TIME, None),
    ],
)
def test_night_work_that_nobody_asked_for(vehicle, window, words):
    found = remarks(with_stop(day(**vehicle), A, windows=(window,)), (A,))
    assert words in found["night"].fact if words else not found


def test_a_day_that_runs_into_the_night():
    assert "no shift end" in remarks(with_stop(day(shift_start=900), A, service=500))["night"].fact


@pytest.mark.parametrize(
    ("topic", "vehicle", "margin", "stop"),
    [
        ("late", {}, 0, lambda end: {"windows": (Window(480, end + 5),), "max_late": 30}),
        ("margin", {}, 10, lambda end: {"windows": (Window(480, end + 13),)}),
        ("overtime", {"shift_end": 500, "max_overtime": 30}, 0, lambda end: {"service": 490 - end}),
    ],
)
def test_a_vehicle_is_suggested_only_where_it_could_help(topic, vehicle, margin, stop):
    """B is 5 minutes from the depot, and 8 by way of A."""
    problem = replace(day(**vehicle), margin=margin)
    assert "add a vehicle" in remarks(with_stop(problem, B, **stop(482)), (A, B))[topic].remedy
    assert "add a vehicle" not in remarks(with_stop(problem, B, **stop(479)), (A, B))[topic].remedy
    under_way = news.at_time(plan_of(with_stop(problem, B, **stop(482)), (A, B)), 481)
    (remedy,) = (remark.remedy for remark in review(schedule(under_way)) if remark.topic == topic)
    assert "add a vehicle" not in remedy


def test_an_earlier_start_is_suggested_for_a_stop_that_is_a_close_call_even_alone():
    problem = with_stop(replace(day(), margin=10), B, windows=(Window(480, 492),))
    assert remarks(problem, (A, B))["margin"].remedy == "Widen its window or start earlier."


def test_only_a_notice_marks_orders_as_not_planned():
    remark = "Row 9: not planned, as agreed."
    stray = Notice.OMITTED(rows="Row 3", why="it has no customer")
    fact = remarks(replace(day(), warnings=(remark, stray)))["not planned"].fact
    assert fact == "Row 3: not planned, as it has no customer."


def test_no_service_times():
    problem = replace(day(), stops=tuple(replace(stop, service=0) for stop in day().stops))
    assert "4 stops take only 23 min" in remarks(problem)["service"].fact


def test_a_long_wait_and_what_mends_it():
    problem = with_stop(with_stop(day(), A, windows=(Window(480, 490),)), B, windows=(Window(615, 700),))
    wait = remarks(problem)["wait"]
    assert (wait.fact, wait.action, wait.stop) == ("Vehicle 1 waits 2 h 00 min at B.", "aim for time", B)
    assert remarks(replace(problem, shortest_days=True))["wait"].action == "edit stops"
    assert remarks(replace(problem, leave_at_shift_start=True), (B,))["wait"].action == "leave late"


def test_a_long_day_without_its_break():
    problem = with_stop(day(rest=Break(720, 780, 30), max_duration=420), A, windows=(Window(900, 910),))
    assert "6 h 46 min without a break" in remarks(with_stop(problem, A, service=400), (A,))["break"].fact


def test_a_missed_margin():
    problem = replace(with_stop(day(), A, windows=(Window(0, 488),)), margin=10)
    assert remarks(problem)["margin"].fact.startswith("A is reached with 5 min to spare")
    assert not remarks(replace(problem, margin=5))


def test_a_free_vehicle_and_an_unused_depot():
    problem = day()
    problem = replace(
        problem,
        vehicles=(replace(problem.vehicles[0], cost_per_km=1), problem.vehicles[1]),
        depots=(*problem.depots, Depot(id="North", position=Position(0, 9))),
    )
    found = remarks(problem)
    assert found["free vehicle"].fact.startswith("Vehicle 2 is planned as free")
    assert "the depot North" in found["unused depot"].fact


@pytest.mark.parametrize("seed", range(3))
def test_a_suggested_vehicle_could_take_the_stop_in_any_plan(seed):
    """Shuffled plans, so most break rules, with pairs torn apart and stops visited twice."""
    rng, suggested = random.Random(seed), 0
    for _ in range(150):
        problem = with_rarer_rules(mixed_problem(rng.random()), rng.random())
        problem = replace(problem, margin=rng.choice([0, 8]), units=Units(load=("kg", "m3"), minutes=True))
        plan = plan_of(problem, *(rng.sample(range(9), rng.randint(1, 3)) for _ in problem.vehicles))
        for remark in review(schedule(plan)):
            if remark.topic in ("late", "margin") and "add a vehicle" in remark.remedy:
                suggested += 1
                alone = [schedule_route(problem, Route(v, problem.job(remark.stop))) for v in range(3)]
                assert any(not timed.broken for timed in alone)
    assert suggested


@pytest.mark.parametrize(
    ("window", "leaves_early", "spare"),
    [((540, 550), False, 10), ((540, 540), False, 0), ((540, 550), True, None), ((540, 555), False, None)],
)
def test_a_window_narrower_than_the_margin_is_tight_unless_the_vehicle_waits(window, leaves_early, spare):
    problem = replace(day(), margin=15, leave_at_shift_start=leaves_early)
    remark = remarks(with_stop(problem, A, windows=(Window(*window),)), (A,)).get("margin")
    assert (remark and remark.seen.values["spare"]) == spare
    assert not remark or "shorter than the margin" in remark.remedy


def with_drivers(problem, **second):
    one, other = problem.vehicles
    return replace(problem, vehicles=(replace(one, driver="Ann"), replace(other, driver="Cy", **second)))


def test_an_idle_driver_is_named_and_offered_a_share():
    problem = with_drivers(replace(day(), shortest_days=True))
    assert remarks(problem)["idle"].action == "share the work"
    assert remarks(problem)["idle"].fact == (
        "Cy has no stops: the others can do the work, and a further route is planned only if it saves time."
    )
    assert not remarks(problem, (A, B), (C, D))
    assert not remarks(with_drivers(day(), available=False))
    assert not review(schedule(news.at_time(plan_of(problem, (A, B, C, D)), 481)))


def test_sharing_is_not_offered_where_it_could_not_help():
    (remark,) = remarks(with_drivers(day(), shift_end=481.0)).values()
    assert (remark.action, remark.vehicle) == ("edit fleet", 1)
    assert remark.fact.startswith(
        "Cy has no stops, and could take none even alone. For example: Cy (Vehicle 2) "
    )
    locked = replace(plan_of(with_drivers(day()), (A, B, C, D)), locked_routes=frozenset({0}))
    assert not review(schedule(locked))
    assert not remarks(with_drivers(day()), (A,))


def test_an_idle_driver_is_called_unsuited_only_if_no_stop_suits():
    rng, verdicts = random.Random(1), set()
    for _ in range(120):
        problem = with_rarer_rules(mixed_problem(rng.random(), 3), rng.random())
        *others, last = problem.vehicles
        problem = replace(problem, vehicles=(*others, replace(last, driver="Cy", available=True)))
        stops = range(len(problem.stops))
        timed = schedule(plan_of(problem, stops))
        if others and math.isfinite(timed.duration):
            alone = (schedule_route(problem, Route(len(others), problem.job(stop))) for stop in stops)
            verdicts.add(unsuited := all(each.broken for each in alone))
            assert any(each.topic == "unsuited" and each.text for each in review(timed)) == unsuited
    assert verdicts == {True, False}
