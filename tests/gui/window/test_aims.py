"""The aim beside the totals, and the review's remedies."""

from dataclasses import replace

from routeswarm.gui.fleet.editor import FleetEditor
from routeswarm.gui.preferences import Preferences
from routeswarm.model.data.notices import Notice, OmittedOrder
from routeswarm.model.review import Remark
from tests.gui.window.conftest import COMPILING_MS
from tests.model.splitting.test_splitting import day as day_of_orders
from tests.model.test_review import day
from tests.problems import four_stops, with_stop


def open_day(planner, problem):
    planner.document.open(problem, settings=planner.window.preferences.settings)
    return planner.window.views.routes.totals


def test_a_day_starts_on_working_time_until_it_has_costs_and_the_next_file_is_not_affected(planner):
    totals, document = open_day(planner, day()), planner.document
    assert (totals.aim.text(), document.dirty) == ("Aim: least working time", False)
    planner.window.aims.choose(replace(planner.window.aims.stated, seed=5))
    assert (document.settings.objective, Preferences.load().settings.objective) == ("time", None)
    document.replace_problem(day(cost_per_km=1))
    assert totals.aim.text() == "Aim: lowest cost"
    assert open_day(planner, four_stops()).aim.text() == "Aim: least distance"


def test_a_chosen_aim_stays_and_a_solve_is_one_undo_step(planner):
    totals, document = open_day(planner, day(cost_per_km=1)), planner.document
    totals.aim.objectives["time"].trigger()
    totals.aim.sharing.trigger()
    assert totals.aim.text() == "Aim: least working time, shared"
    planner.solve()
    assert (len(document.plan.routes), document.problem.shortest_days) == (2, True)
    document.undo()
    assert (document.plan.routes, bool(document.undo_history.done)) == ((), False)
    totals.aim.objectives["vehicles"].trigger()
    assert (totals.aim.text(), totals.aim.sharing.isEnabled()) == ("Aim: fewest vehicles", False)


def test_a_plan_without_some_of_the_file_s_orders_gets_no_tick(planner):
    order = OmittedOrder("R3", "R3", 3, Notice.OTHER(clause="it has no customer"))
    said = Notice.OMITTED(rows="Row 3", why="it has no customer")
    totals = open_day(planner, replace(day(), warnings=(said,), omitted=(order,)))
    assert (planner.solve().unserved, planner.document.plan.unserved) == (1, ())
    assert "it has no customer" in planner.told("omitted")[0]
    assert totals.verdict.text() == "⚠ 1 stop unserved"
    assert totals.figures["Stops served"].text() == f"{len(day().stops)} of {len(day().stops) + 1}"
    planner.document.remove_stops([0])
    assert planner.document.problem.omitted == (order,)
    planner.press("Ctrl+Z")
    rows = planner.window.views.routes.view.rows
    planner.qtbot.waitUntil(lambda: rows.schedule is planner.document.schedule)
    assert [rows.content(row)[:2] for row in rows.rows[:2]] == [
        ("1 stop unserved", "Not on any route"),
        ("R3", "it has no customer"),
    ]


def test_the_review_mends_a_long_day(planner):
    problem = with_stop(with_stop(day(), 1, service=400), 3, service=400)
    totals = open_day(planner, replace(problem, depots=(replace(problem.depots[0], service=30),)))
    planner.solve()
    assert "1 point to check" in totals.verdict.text()
    assert "while 1 vehicle stands idle" in planner.row("long day").text.text()
    with planner.qtbot.waitSignal(planner.window.solver.finished, timeout=COMPILING_MS):
        planner.click(planner.row("long day").buttons["Share the work"])
    assert not planner.row("long day")
    assert len(planner.document.plan.routes) == 2


def test_the_fleet_opens_on_the_vehicle_and_the_entry_that_a_point_is_about(planner, monkeypatch):
    def fill(editor: FleetEditor):
        editor.focusWidget().setText("2")
        editor.focusWidget().textEdited.emit("2")
        return True

    problem = day()
    paid, free = problem.vehicles
    open_day(planner, replace(problem, vehicles=(replace(paid, cost_per_km=1), free)))
    monkeypatch.setattr("routeswarm.gui.widgets.forms.accepted", fill)
    planner.window.aims.mend(Remark("free vehicle", "", "", "edit fleet", 1))
    assert [vehicle.cost_per_km for vehicle in planner.document.problem.vehicles] == [1, 2]


def test_the_review_splits_an_order_that_fits_only_in_loads(planner):
    open_day(planner, day_of_orders([6, 6, 6], [10, 10]))
    document = planner.document
    planner.solve()
    assert "would fit in several loads" in planner.row("unserved").text.text()
    with planner.qtbot.waitSignal(planner.window.solver.finished, timeout=COMPILING_MS):
        planner.click(planner.row("unserved").buttons["Split into loads"])
    assert (len(document.problem.stops), document.plan.unserved) == (4, ())
    document.undo()
    document.undo()
    assert len(document.problem.stops) == 3


def test_a_setups_margin_does_not_become_the_preference_for_other_files(planner):
    aims, usual = planner.window.aims, planner.window.preferences.settings
    planner.document.open(day(), settings=replace(usual, margin=15.0))
    aims.choose(replace(aims.stated, seed=5))
    assert (planner.document.settings.margin, Preferences.load().settings.margin) == (15, 0)
    aims.choose(replace(aims.stated, margin=20.0))
    assert Preferences.load().settings.margin == 20
