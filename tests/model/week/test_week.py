"""Spreading a list over days, the rules on days, and single days out of a week."""

from dataclasses import replace
from datetime import date

import pytest

from routeswarm.formats.project import Project, project_bytes, project_from
from routeswarm.model.data.days import Day, Days, period_of
from routeswarm.model.data.places import OnDays, Window
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.rhythm import rhythm_of
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.insertion.openings import cheapest_places
from routeswarm.model.week.one_day import one_day
from routeswarm.model.week.spreading import folded, spread
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.editing import edits
from tests.problems import four_stops, with_stop

WEEK = MON, TUE, WED, THU, FRI = period_of(5, 0)
FOUR_WEEKS = period_of(26, 0, Days(frozenset(range(5))))


def on(*days):
    return Days(frozenset(day.weekday for day in days))


def week_of(period=WEEK, **first_stop):
    return spread(with_stop(replace(four_stops(), period=period), 0, **first_stop))


def planned(week, routes):
    """Give the first vehicle of each day these stops."""
    return Plan(week, tuple(Route(week.vehicles_on(day)[0], stops) for day, stops in routes.items()))


def faults(week, routes):
    return [rule.message for rule in schedule(planned(week, routes)).broken]


def test_days_are_named_and_counted_by_the_calendar():
    assert [day.label for day in period_of(3, date(2026, 3, 2), on(MON, WED))] == ["Mon 2 Mar", "Wed 4 Mar"]
    assert (FOUR_WEEKS[5].number, FOUR_WEEKS[5].label, Day(2).label) == (8, "Mon, week 2", "Day 2")
    with pytest.raises(InputError, match="At most 35"):
        period_of(36)


def test_a_week_has_visits_and_vehicle_days_and_folds_back():
    week = week_of(visits=2)
    assert [stop.id for stop in week.stops] == ["A", "A", "B", "C", "D"]
    assert [vehicle.label for vehicle in week.vehicles[1:3]] == ["Vehicle 2 (Mon)", "Vehicle 1 (Tue)"]
    assert spread(week) is week
    assert folded(week) == with_stop(replace(four_stops(), period=WEEK), 0, visits=2)


@pytest.mark.parametrize(
    ("period", "stop", "count", "gap"),
    [
        (WEEK, {"visits": 2}, 2, 3),
        (WEEK, {"visits": 3}, 3, 2),
        (WEEK, {"visits": 4}, 4, 1),
        (WEEK, {"visits": 2, "days": on(MON, TUE)}, 2, 1),
        (WEEK, {"visits": 2, "min_gap": 2}, 2, 2),
        (WEEK, {"visits_per": 1, "days": on(MON, WED, THU)}, 3, 1),
        (FOUR_WEEKS, {"visits_per": 7}, 4, 7),
        (FOUR_WEEKS, {"visits_per": 14}, 2, 14),
        (FOUR_WEEKS, {"visits": 2, "visits_per": 7}, 8, 3),
    ],
)
def test_visits_are_counted_and_spread_evenly(period, stop, count, gap):
    rhythm = rhythm_of(week_of(period, **stop), 0)
    assert (rhythm.count, rhythm.gap, rhythm.most_possible) == (count, gap, count)


def test_broken_rules_name_the_days():
    week = week_of(visits=2, min_gap=2, days=on(MON, TUE, THU))
    assert faults(week, {MON: (0,), THU: (1,)}) == faults(week, {TUE: (1,)}) == []
    assert faults(week, {WED: (0,)}) == ["Vehicle 1 (Wed) serves stop A, whose days are Mon, Tue and Thu"]
    assert faults(week, {MON: (0, 1)}) == ["Stop A is visited twice on Mon"]
    assert faults(week, {MON: (1,), TUE: (0,)}) == [
        "Stop A is visited on Mon and Tue; its visits must be 2 days apart"
    ]
    week = week_of(patterns=(frozenset({1, 4}), frozenset({2, 5})))
    assert faults(week, {MON: (0,), FRI: (1,)}) == [
        "Stop A is visited on Mon and Fri, which is none of its patterns of days"
    ]
    week = week_of(FOUR_WEEKS, visits_per=7, min_gap=1)
    assert faults(week, {MON: (0,), FRI: (1,)}) == [
        "Stop A is visited on Mon and Fri; it gets 1 visit in 7 days"
    ]


def test_each_day_has_its_own_hours_and_loads():
    by_day = OnDays(on(TUE), windows=(Window(0, 50),)), OnDays(on(WED), (), demand=(11.0,))
    week = week_of(windows=(Window(0, 1),), by_day=by_day)
    rules = [[rule.rule for rule in schedule(planned(week, {day: (0,)})).broken] for day in WEEK[:3]]
    assert rules == [["window"], [], ["capacity"]]
    places = cheapest_places(schedule(Plan(week)), 0)
    assert [week.vehicles[place.vehicle].day for place in places] == [TUE]


def test_orders_for_fixed_days_become_stops_of_their_own():
    by_day = OnDays(on(MON), demand=(2.0,)), OnDays(on(THU), demand=(7.0,))
    week = week_of(days=on(MON, THU), visits_per=1, by_day=by_day)
    assert [(s.id, s.days, s.demand) for s in week.stops[:2]] == [("A", on(MON), (2,)), ("A", on(THU), (7,))]


def test_a_visit_is_offered_only_days_that_suit_the_others():
    week = week_of(visits=2)
    places = cheapest_places(schedule(planned(week, {MON: (0,)})), 1, 10)
    assert {week.vehicles[place.vehicle].day for place in places} == {THU, FRI}


def test_a_day_is_taken_out_and_put_back():
    week = edits.lock_day(planned(week_of(visits=2), {MON: (0, 2), THU: (3, 1)}), MON, True)
    day = one_day(week, THU)
    assert (day.problem.period, day.problem.vehicles[0].label, day.unserved) == ((), "Vehicle 1", ())
    assert schedule(day).distance == schedule(week).routes[1].distance


def test_a_project_stores_a_week_with_its_locked_days():
    week = week_of(period_of(5, date(2026, 3, 2)), visits=2, by_day=(OnDays(on(TUE), service=3.0),))
    plan = edits.lock_day(planned(week, {week.period[0]: (0, 2)}), week.period[1], True)
    opened = project_from(project_bytes(Project(plan)), "week").plan
    assert (opened, opened.locked_days) == (plan, {week.period[1]})


def test_a_planner_edits_a_customer_or_a_vehicle_once():
    document = OpenPlan()
    document.open(edits.lock_day(planned(week_of(visits=2), {MON: (0,), THU: (1, 2)}), TUE, True))
    document.change_stops({1: replace(document.problem.stops[1], service=4.0, visits=3, min_gap=1)})
    assert [stop.service for stop in document.problem.stops] == [4, 4, 4, 1, 1, 1]
    assert (document.plan.unserved, document.plan.day_of(3)) == ((2, 4, 5), THU)
    document.remove_stops([0])
    document.set_available(9, False)
    listed = folded(document.problem)
    document.replace_problem(
        replace(listed, vehicles=(*listed.vehicles, replace(listed.vehicles[0], id="3")))
    )
    assert [stop.id for stop in document.problem.stops] == ["A", "A", "B", "C", "D"]
    assert [v.label for v in document.problem.vehicles if not v.available] == ["Vehicle 2 (Fri)"]
    assert (document.plan.locked_days, document.plan.day_of(0)) == ({TUE}, THU)
    assert edits.move_to_day(document.plan, [2], WED).day_of(2) == WED
