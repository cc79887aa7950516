"""Reasons for the visits that a week leaves out."""

from dataclasses import replace

import pytest

from routeswarm.model.data.places import OnDays, Window
from routeswarm.model.data.plan import Plan
from routeswarm.model.evaluation.rhythm import open_days
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.reasons import Case, Explainer, explain_unserved
from routeswarm.model.reasons.brief import brief_reasons
from routeswarm.model.reasons.preflight import foreseeable
from routeswarm.model.week.spreading import folded, spread
from routeswarm.planner.editing import edits
from routeswarm.planner.jobs.job import open_job
from tests.model.mixes import as_week, every_place, mixed_problem, with_rarer_rules
from tests.model.week.test_week import FRI, MON, THU, TUE, WED, WEEK, on, planned, week_of


def reason(plan, stop=0):
    return Explainer(schedule(plan)).explain(stop).reason


def with_one_van(week, **van):
    listed = folded(week)
    return spread(replace(listed, vehicles=(replace(listed.vehicles[0], **van),)))


@pytest.mark.parametrize(
    ("week", "stop", "words"),
    [
        (
            week_of(WEEK[:2], days=on(THU, FRI)),
            0,
            "its days (Thu, Fri) leave it none in this plan. Change its",
        ),
        (with_one_van(week_of(days=on(THU, FRI)), days=on(MON)), 0, "no vehicle works on Thu or Fri."),
        (
            week_of(visits=3, min_gap=2, days=on(MON, TUE, WED)),
            2,
            "it needs 3 visits at least 2 days apart, but Mon, Tue and Wed leave room for only 2.",
        ),
        (week_of(skills=frozenset({"cold"})), 0, "needs the skill cold, which no vehicle has."),
        (
            week_of(days=on(MON, TUE), demand=(11.0,), by_day=(OnDays(on(TUE), (Window(0, 1),), (1.0,)),)),
            0,
            "on Mon, needs 11; the largest vehicle takes 10. On Tue, its window closes at 1;",
        ),
    ],
)
def test_what_no_plan_can_serve_is_told_before_solving_too(week, stop, words):
    assert reason(Plan(week), stop).startswith(f"Impossible even alone: {words}")
    assert [trouble for trouble in foreseeable(week) if words in trouble]


def test_full_days_are_named_with_the_days_that_other_visits_close():
    week = with_one_van(week_of(visits=2))
    plan = edits.lock_day(planned(week, {MON: (0,), THU: (2, 3)}), FRI, True)
    assert reason(plan, 1) == (
        "Did not fit: it is visited on Mon, and its visits must be on different days at least 3 days apart. "
        "On Thu, there is no room for its load of 5 (at most 0 is free) on vehicle 1. On Fri, the plan is "
        "locked. For Thu, add a vehicle or allow reloading. Or lower its least gap."
    )
    assert reason(edits.lock_day(plan, FRI, False), 1).startswith("Not planned yet: on Fri, ")
    assert "those on Wed leave none" in reason(planned(week, {WED: (0,)}), 1)


def test_a_day_with_too_much_that_cannot_move_is_told_before_solving():
    listed = folded(with_one_van(week_of()))
    week = spread(replace(listed, stops=tuple(replace(stop, days=on(TUE)) for stop in listed.stops)))
    assert foreseeable(week)[0].startswith("The total demand that must go on Tue is 20, but that day's")


@pytest.mark.parametrize("seed", range(8))
def test_a_visit_is_said_to_have_a_place_only_if_an_open_day_has_one(seed):
    week = as_week(with_rarer_rules(mixed_problem(seed, 5), seed), seed, 4, 0)
    plan = Plan(week)
    for stop in range(0, len(week.stops), 2):
        days = open_days(plan, stop)
        places = (timed.route for timed in every_place(plan, stop) if stop not in plan.vehicle_of)
        if route := next((own for own in places if week.vehicles[own.vehicle].day in days), None):
            plan = edits.with_routes(plan, {route.vehicle: route.visits})
    timed = schedule(plan)
    for left in explain_unserved(timed):
        days = {week.vehicles[place.route.vehicle].day for place in every_place(plan, left.stop)}
        assert (left.case is Case.NOT_YET) <= (not days.isdisjoint(open_days(plan, left.stop))), left.reason
    assert all(left.reason for left in brief_reasons(Explainer(timed), plan.unserved))


def test_a_stop_dated_after_the_shift_is_told_to_plan_several_days_and_that_serves_it(tmp_path):
    path = tmp_path / "dated.csv"
    rows = ["A,50.01,8,2026-03-02 09:00,2026-03-02 11:00", "B,50.02,8,2026-03-03 09:00,2026-03-03 11:00"]
    path.write_text("\n".join(["id,lat,lon,ready,due", *rows]), "utf-8")
    options = {"depot": "50,8", "vehicles": 1, "shift": "08:00-17:00"}
    assert reason(Plan(open_job(path, options).problem), 1).endswith("with the shift on each.")
    week = open_job(path, options | {"days": "2026-03-02..2026-03-03"}).problem
    assert not foreseeable(week)


def test_a_required_vehicle_is_named_by_its_driver():
    week = week_of(days=on(FRI), required_vehicle="Van 1")
    week = with_one_van(week, id="Van 1", driver="Ana", days=on(MON))
    assert "Ana (Van 1)" in reason(
        Plan(replace(week, vehicles=(*week.vehicles, replace(week.vehicles[0], id="2", day=FRI))))
    )
