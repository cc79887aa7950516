"""The one list of what needs attention, and the remedies that it leads to."""

from dataclasses import replace
from typing import get_args

from routeswarm.gui.document import UNSERVED, Target
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.review import Action
from routeswarm.planner.document import actions, attention
from tests.gui.window.conftest import COMPILING_MS
from tests.problems import four_stops, with_stop

ROUTES = (Route(0, (0, 1)), Route(1, (2, 3)))


def test_a_stop_that_is_left_out_is_shown_and_fitted_in(planner):
    document = planner.document
    document.open(Plan(four_stops(), ROUTES), settings=planner.window.preferences.settings)
    assert planner.window.views.tabs.tabText(0) == "Attention"
    document.move_stops([0], UNSERVED)
    document.select()
    planner.press("Ctrl+3")
    planner.click(planner.row("unserved").buttons["Show why"])
    assert document.selection.stops == {0}
    with planner.qtbot.waitSignal(planner.window.solver.finished, timeout=COMPILING_MS):
        planner.click(planner.row("unserved").buttons["Fit in"])
    assert (document.plan.unserved, planner.window.attention.items) == ((), [])


def test_fitting_in_is_not_offered_for_a_stop_that_no_vehicle_can_serve(planner):
    planner.document.open(Plan(with_stop(four_stops(), 0, demand=(999.0,)), (Route(0, (1,)), ROUTES[1])))
    planner.qtbot.waitUntil(lambda: "impossible even alone" in " ".join(planner.told("unserved")))
    assert "Fit in" not in planner.row("unserved").buttons
    assert not planner.row("foreseen")


def test_every_action_of_the_review_has_a_button():
    assert set(attention._MENDS) == set(get_args(Action))


def test_faults_go_before_notes_and_a_tick_counts_the_notes(planner):
    notes = tuple(f"Row {row} is <b>short</b>." for row in range(5))
    planner.document.open(Plan(replace(four_stops(), warnings=notes), ROUTES))
    verdict, row = planner.window.views.routes.totals.verdict, planner.row("read")
    assert verdict.text() == "✓ All served, rules kept; 1 point to check"
    planner.click(row.more)
    planner.document.move_stops([0], Target(1))
    assert [each.item.topic for each in planner.window.views.attention.rows] == ["broken", "read"]
    assert (planner.row("read"), tuple(row.text.text().splitlines())) == (row, notes)
    planner.click(planner.row("broken").buttons["Show"])
    assert planner.document.selection.vehicle == 1


def test_a_driver_who_must_leave_comes_before_a_fault_and_is_brought_into_sight(planner):
    problem, document = replace(four_stops(), warnings=("A note.",)), planner.document
    ana = replace(problem.vehicles[1], driver="Ana")
    document.open(Plan(replace(problem, vehicles=(problem.vehicles[0], ana)), ROUTES[:1]))
    actions.set_now(document, 1.0)
    planner.press("F9")
    document.move_stops([2], Target(1))
    news, *others = planner.window.views.attention.rows
    assert news.text.text().startswith("Ana (Vehicle 2) must leave now; gains C")
    assert [row.item.topic for row in others] == ["unserved", "read"]
    assert (news.isVisible(), planner.window.commands.lower_panel.isChecked()) == (True, True)


def test_each_further_driver_who_must_leave_is_brought_into_sight(planner):
    problem, document, views = four_stops(), planner.document, planner.window.views
    fleet = (*problem.vehicles, replace(problem.vehicles[1], id="3"))
    document.open(Plan(replace(problem, vehicles=fleet), ROUTES[:1]))
    actions.set_now(document, 1.0)
    for stop, vehicle in ((2, 1), (3, 2)):
        views.reveal(views.timeline)
        document.move_stops([stop], Target(vehicle))
        assert planner.row("news").isVisible()
