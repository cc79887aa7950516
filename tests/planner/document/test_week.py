"""Working on a week without a window: choosing, locking and opening days, and adding orders."""

from dataclasses import replace

import pytest

from routeswarm.formats.project import read_project
from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.places import Position, Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.errors import InputError
from routeswarm.model.insertion.openings import cheapest_places
from routeswarm.model.under_way.changes import changes
from routeswarm.model.week.spreading import folded, spread
from routeswarm.planner.document import actions, files, week
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.editing import edits
from routeswarm.planner.editing.edits import Target
from tests.problems import four_stops, with_stop

WEEK = MON, TUE, WED, THU, FRI = period_of(5, 0)


def on(*days):
    return Days(frozenset(day.weekday for day in days))


@pytest.fixture
def document():
    """A is visited on Tuesday and Friday, B must be on Tuesday, C is on Monday and D on Thursday."""
    problem = with_stop(with_stop(replace(four_stops(), period=WEEK), 0, visits=2), 1, days=on(TUE))
    problem, routes = spread(problem), {MON: (3,), TUE: (0, 2), THU: (4,), FRI: (1,)}
    document = OpenPlan()
    document.open(
        Plan(problem, tuple(Route(problem.vehicles_on(day)[0], own) for day, own in routes.items()))
    )
    document.refusals = []
    document.on("refused", document.refusals.append)
    return document


def days_of(document):
    plan = document.plan
    return sorted(
        (stop.id, getattr(plan.day_of(at), "label", "")) for at, stop in enumerate(plan.problem.stops)
    )


def index_of(document, id):
    return max(index for index, stop in enumerate(document.problem.stops) if stop.id == id)


def open_tuesday(document, now=None, failed=""):
    document.choose_day(TUE)
    assert week.open_day(document)
    if now is not None:
        actions.set_now(document, now)
    if failed:
        document.select([index_of(document, failed)])
        actions.mark(document, "failed")


PLANNED = [("A", "Fri"), ("A", "Tue"), ("B", "Tue"), ("C", "Mon"), ("D", "Thu")]


def test_a_chosen_day_narrows_the_view_and_the_selection(document):
    assert [document.view.looks[route.vehicle] for route in document.plan.routes] == [0, 1, 3, 4]
    document.select([0, 3])
    document.choose_day(TUE)
    view = document.view
    assert (view.stops, view.vehicles, document.selection.stops) == ([0, 2], (2, 3), {0})
    assert [view.looks[vehicle] for vehicle in view.vehicles] == [0, 1]
    assert (view.figures[TUE], view.figures[None].stops) == ((2, 14, 12, 1, 0), 5)
    document.select([4])
    assert (document.day, document.selection.stops) == (None, {4})


def test_a_move_to_another_day_is_previewed_and_undone(document):
    assert document.preview_move([2], Target(None, day=WED)).broken[0].rule == "day"
    assert document.move_stops([3], Target(None, day=THU))
    assert (document.plan.day_of(3), document.undo_history.done[-1].text) == (THU, "Move 1 stop to Thu")
    document.undo()
    assert days_of(document) == PLANNED


def test_a_day_that_was_only_looked_at_changes_nothing(document):
    plan = document.plan
    open_tuesday(document)
    assert ([stop.id for stop in document.problem.stops], document.problem.period) == (["A", "B"], ())
    week.back_to_week(document)
    assert document.plan is plan
    assert document.day == TUE


def test_changes_in_a_day_hold_for_that_day_and_a_customers_name_for_all(document):
    open_tuesday(document)
    document.change_stops({0: replace(document.problem.stops[0], demand=(2.0,), name="Ash")})
    document.add_stop(Stop(id="E", position=Position(1, 1)), best_place=True)
    document.remove_stops([1])
    first, second = document.problem.vehicles
    document.replace_problem(replace(document.problem, vehicles=(replace(first, shift_end=50.0), second)))
    week.back_to_week(document)
    expected = [("A", "Fri"), ("A", "Tue"), ("C", "Mon"), ("D", "Thu"), ("E", "Tue")]
    assert (days_of(document), document.schedule.broken) == (expected, ())
    assert [(s.name, s.demand) for s in document.problem.stops if s.id == "A"] == [
        ("Ash", (5,)),
        ("Ash", (2,)),
    ]
    document.change_fleet(replace(folded(document.problem), leave_at_shift_start=True))
    assert [vehicle.day for vehicle in document.problem.vehicles if vehicle.shift_end == 50] == [TUE]
    assert (days_of(document), len(document.problem.vehicles)) == (expected, 10)


@pytest.mark.parametrize(("failed", "later"), [("B", {WED, THU, FRI}), ("A", {WED, THU})])
def test_what_failed_can_go_on_a_later_day_and_stays_failed_on_its_own(document, failed, later):
    open_tuesday(document, now=20, failed=failed)
    week.back_to_week(document)
    (stop,), problem = document.plan.unserved, document.problem
    assert (problem.stops[stop].id, document.plan.locked_days) == (failed, {MON, TUE})
    places = cheapest_places(document.schedule, stop, 20)
    assert {problem.vehicles[place.vehicle].day for place in places} == later
    assert document.edit("Place", edits.place(document.plan, places[0]))
    assert (document.schedule.valid, changes(document.schedule)) == (True, [])
    planned = days_of(document)
    open_tuesday(document)
    assert document.problem.under_way.failed == {index_of(document, failed)}
    actions.set_now(document, 30)
    week.back_to_week(document)
    assert days_of(document) == planned


def test_a_stop_left_by_a_breakdown_can_go_on_a_later_day(document):
    open_tuesday(document, now=0.5)
    document.set_available(0, False)
    week.back_to_week(document)
    stop = index_of(document, "B")
    assert (document.plan.day_of(stop), document.problem.stops[stop].days) == (None, on(TUE, WED, THU, FRI))


def test_the_week_cannot_change_what_has_happened(document):
    open_tuesday(document, now=20)
    week.back_to_week(document)
    assert not document.move_stops([2], Target(None, day=WED))
    assert not document.remove_stops([2])
    assert document.refusals[0] == "What has happened on Tue stays. Open that day to change it."
    assert not document.move_stops([4], Target(None, day=TUE))
    actions.unlock_all(document)
    assert document.plan.locked_days == {TUE}


def test_a_project_saved_in_the_middle_of_a_day_holds_the_week_and_opens_in_that_day(document, tmp_path):
    open_tuesday(document, now=3.5)
    document.set_available(0, False)
    document.move_stops([1], Target(1))
    files.save(document, tmp_path / "week.routeswarm")
    assert read_project(tmp_path / "week.routeswarm").plan.problem.period == WEEK
    again = OpenPlan()
    files.load(again, tmp_path / "week.routeswarm")
    assert (again.open_day, again.dirty) == (TUE, False)
    assert (again.problem, again.plan.routes) == (document.problem, document.plan.routes)
    week.back_to_week(again)
    assert days_of(again) == PLANNED


def test_undo_goes_back_through_a_day_and_out_of_it(document):
    plan = document.plan
    open_tuesday(document, now=20, failed="B")
    week.back_to_week(document)
    document.undo()
    assert (document.open_day, document.problem.under_way.failed) == (TUE, {1})
    while document.undo_history.done:
        document.undo()
    assert (document.plan, document.open_day, document.dirty) == (plan, None, False)


def test_orders_join_the_week_in_its_units_and_leave_its_routes(document):
    document.replace_problem(replace(document.problem, units=replace(document.problem.units, load=("kg",))))
    document.choose_day(MON)
    week.toggle_lock(document)
    known = replace(document.problem.stops[3], demand=(0.005,))
    new = Stop(id="D", position=Position(1, 1), demand=(0.002,), visits=2, extra=("7",))
    tonnes = replace(document.problem.units, load=("t",))
    other = replace(four_stops(), stops=(known, new), units=tonnes, extra_columns=("Gate",))
    week.add_orders(document, other)
    assert days_of(document) == [*PLANNED, ("D (2)", ""), ("D (2)", "")]
    assert (document.problem.stops[-1].demand, document.problem.stops[-1].extra) == ((2.0,), ("7",))
    assert document.plan.locked_days == {MON}
    with pytest.raises(InputError, match="already has all"):
        week.add_orders(document, other)
    with pytest.raises(InputError, match="pallets, which the week does not have"):
        week.add_orders(document, replace(other, units=replace(tonnes, load=("pallets",))))


def test_other_days_keep_the_routes_of_those_that_stay(document):
    week.change_period(document, "Tue-Sat")
    assert days_of(document) == [*PLANNED[:3], ("C", ""), PLANNED[4]]
    with pytest.raises(InputError, match="at least two days"):
        week.change_period(document, "Tue")


def test_a_day_that_is_dropped_takes_the_visits_made_on_it_along(document):
    open_tuesday(document, now=20)
    week.back_to_week(document)
    week.change_period(document, "Wed-Fri")
    assert (days_of(document), document.problem.begun) == ([("A", "Fri"), ("C", ""), ("D", "Thu")], {})


def test_a_renamed_order_does_not_take_the_id_of_another_new_one(document):
    stops = (Stop(id="D", position=Position(1, 1)), Stop(id="D (2)", position=Position(2, 2)))
    week.add_orders(document, replace(four_stops(), stops=stops))
    assert [stop.id for stop in document.problem.stops[-2:]] == ["D (3)", "D (2)"]


def test_ids_that_only_count_the_rows_do_not_make_an_order_new(document):
    stops = (Stop(id="1", position=Position(1, 1)), replace(document.problem.stops[3], id="2"))
    week.add_orders(document, replace(four_stops(), stops=stops))
    assert days_of(document) == [("1", ""), *PLANNED]


def test_a_day_under_way_keeps_what_its_drivers_were_told(document):
    open_tuesday(document, now=5)
    given = document.problem.given
    week.back_to_week(document)
    actions.forget_news(document)
    document.begin_solve(afresh=True)
    document.end_live()
    open_tuesday(document)
    assert given
    assert document.problem.given == given


def test_a_stops_number_holds_only_on_the_day_that_it_went_out_for(document):
    actions.note_told(document)
    document.move_stops([2], Target(3))
    assert document.plan.number(2) == "A2"
    document.move_stops([3], Target(6, 0))
    assert (document.plan.number(3), document.plan.number(3, vehicle=0)) == ("2", "1")


def test_a_week_that_is_given_dates_stays_under_way_and_the_next_week_starts_whole(document):
    open_tuesday(document, now=20)
    week.back_to_week(document)
    week.change_period(document, "2026-03-02..2026-03-06")
    assert [day.label for day in document.problem.begun] == ["Tue 3 Mar"]
    week.change_period(document, "2026-03-09..2026-03-13")
    assert (len(document.plan.vehicle_of), document.problem.begun, document.problem.given) == (5, {}, {})
    assert not document.plan.locked_days
