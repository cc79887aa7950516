import math
from dataclasses import replace

import pytest

from routeswarm.gui.fleet.editor import FleetEditor, edit_fleet
from routeswarm.gui.fleet.quick_form import FleetForm
from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import Depot, Position, Window
from routeswarm.model.units import Units
from routeswarm.planner.fleet.draft import FleetDraft
from routeswarm.travel.straight import GreatCircle
from tests.gui.typing_in import answering, enter, marked, type_over
from tests.model.mixes import mixed_problem
from tests.problems import four_stops, with_stop

pytestmark = pytest.mark.usefixtures("qtbot")


def city(**vehicle):
    problem = four_stops(**vehicle)
    return replace(
        problem,
        depots=(Depot(id="0", position=Position(0, 0)),),
        coordinates="geographic",
        travel=GreatCircle(speed=4000),
        units=Units(load=("kg",), distance="km", minutes=True),
    )


def ask_fleet(parent, problem):
    form = FleetForm(parent, problem)
    return form.problem if form.exec() else None


def page(editor, tab):
    editor.tabs.setCurrentIndex(tab)
    return editor.pages[tab]


def capacity(form, label="Capacity"):
    return next(form.editors[key] for key, field in form.fields.items() if field.label.startswith(label))


def ids(editor):
    return [vehicle.id for vehicle in editor.problem.vehicles]


def test_every_rule_of_a_vehicle_can_be_set():
    def fill(editor):
        depots = page(editor, 1)
        depots.add.click()
        enter(depots.form, name="North", ready="6:00", due="8 pm", service="10")
        type_over(depots.picker.box, "1.5, 2 W")
        depots.picker.box.settle()
        loads = page(editor, 2)
        loads.add.click()
        enter(loads.form, name="m3")
        form = page(editor, 0).form
        type_over(capacity(form, "Capacity (kg)"), "1,200")
        type_over(capacity(form, "Capacity (m3)"), "8,5")
        enter(form, id="Van", count="3", depot="North", end_depot="Depot 0", skills="cold; lift", reload=True)
        enter(form, shift_start="7h30", shift_end="17:00", max_duration="8 h 30 min", max_distance="250")
        enter(form, max_stops="20", fixed_cost="80", cost_per_km="0.4", cost_per_hour="25", available=False)
        enter(form, break_duration="45", break_earliest="11:30", break_latest="13:00")
        editor.accept()

    problem = answering(lambda: edit_fleet(None, city()), fill)
    van = Vehicle(
        id="", capacity=(1200, 8.5), depot=1, end_depot=0, shift_start=450, shift_end=1020, max_duration=510,
        max_distance=250, max_stops=20, fixed_cost=80, cost_per_km=0.4, cost_per_hour=25, reload=True,
        skills=frozenset({"cold", "lift"}), rest=Break(690, 780, 45), available=False,
    )  # fmt: skip
    assert problem.vehicles == tuple(replace(van, id=f"Van-{n}") for n in (1, 2, 3))
    north = Depot(id="D2", name="North", position=Position(-2, 1.5), hours=Window(360, 1200), service=10)
    assert problem.depots[1] == north
    assert (problem.units.load, problem.units.clock) == (("kg", "m3"), True)


@pytest.mark.parametrize("seed", range(10))
def test_an_untouched_fleet_comes_back_as_it_was(seed):
    problem = replace(mixed_problem(seed), units=Units(load=("kg", "m3"), clock=bool(seed % 2)))
    assert FleetDraft(problem).read() is problem


def test_changing_one_entry_rounds_no_other():
    editor = FleetEditor(None, replace(city(shift_start=480.25, cost_per_km=1 / 3), units=Units(clock=True)))
    enter(editor.pages[0].form, end_depot="At its last stop")
    first = editor.problem.vehicles[0]
    assert (first.shift_start, first.cost_per_km, first.end_depot) == (480.25, 1 / 3, None)


@pytest.mark.parametrize(
    ("entries", "key", "words"),
    [
        ({"count": "0"}, "count", "whole number"),
        ({"count": "99999999"}, "count", "whole number"),
        ({"fixed_cost": "-5"}, "fixed_cost", "negative"),
        ({"shift_start": "480"}, "shift_start", "08:30"),
        ({"shift_start": "22:00", "shift_end": "06:00"}, "shift_end", "+1"),
        ({"max_duration": "8"}, "max_duration", "8 h or 8 min"),
        ({"max_distance": "far"}, "max_distance", "not a number"),
        ({"break_duration": "30", "break_earliest": "12:00"}, "break_latest", "A break needs"),
    ],
)
def test_a_bad_entry_is_refused_where_it_stands(entries, key, words):
    editor = FleetEditor(None, city())
    enter(editor.pages[0].form, **entries)
    page(editor, 1)
    editor.accept()
    assert (editor.result(), editor.problem, marked(editor.pages[0].form)) == (0, None, {key})
    assert words in editor.status.text()
    assert editor.pages[0].form.editors[key].text() == entries.get(key, "")


def test_a_bare_hour_is_a_time_of_day_as_in_the_stops_tab():
    editor = FleetEditor(None, city())
    enter(editor.pages[0].form, shift_start="9", shift_end="17.30")
    first = editor.problem.vehicles[0]
    assert (first.shift_start, first.shift_end) == (540, 1050)


def test_vehicles_keep_their_ids_and_new_ones_get_their_own():
    editor = FleetEditor(None, four_stops())
    vehicles = editor.pages[0]
    vehicles.copy.click()
    assert ids(editor) == ["1", "2", "3"]
    assert editor.problem.vehicles[2].capacity == (10,)
    enter(vehicles.form, id="2")
    assert marked(vehicles.form) == {"id"}
    enter(vehicles.form, id="Truck", count="2")
    vehicles.select(0)
    enter(vehicles.form, count="3")
    assert ids(editor) == ["1", "2", "3", "Truck-1", "Truck-2"]
    vehicles.list.selectAll()
    assert vehicles.form.editors["count"].placeholderText() == "several"
    enter(vehicles.form, max_stops="4")
    assert [vehicle.max_stops for vehicle in editor.problem.vehicles] == [4] * 5
    vehicles.select(0)
    vehicles.remove.click()
    assert ids(editor) == ["Truck-1", "Truck-2"]


def test_only_an_unused_depot_can_be_removed():
    problem = four_stops(depot=1, end_depot=1)
    editor = FleetEditor(
        None, replace(problem, depots=(*problem.depots, Depot(id="N", position=Position(1, 1))))
    )
    depots = page(editor, 1)
    depots.select(1)
    depots.remove.click()
    assert "Give them another one first" in editor.status.text()
    depots.select(0)
    depots.remove.click()
    assert [depot.id for depot in editor.problem.depots] == ["N"]
    assert {(vehicle.depot, vehicle.end_depot) for vehicle in editor.problem.vehicles} == {(0, 0)}


def test_a_matrix_takes_no_new_depot():
    editor = FleetEditor(None, mixed_problem(0))
    page(editor, 1).add.click()
    assert "matrix" in editor.status.text()
    assert len(editor.problem.depots) == 2


def test_only_an_unused_kind_of_load_can_be_removed():
    problem = four_stops(capacity=(3.0, 10.0))
    stops = tuple(replace(stop, demand=(0.0, 5.0)) for stop in problem.stops)
    editor = FleetEditor(None, replace(problem, stops=stops, units=Units(load=("m3", "kg"))))
    loads = page(editor, 2)
    loads.select(1)
    loads.remove.click()
    assert "4 stops" in editor.status.text()
    loads.select(0)
    loads.remove.click()
    assert editor.problem == replace(four_stops(), units=Units(load=("kg",)))


def test_the_small_form_needs_no_entry():
    given = with_stop(replace(city(), vehicles=()), 0, skills=frozenset({"cold"}))
    problem = answering(lambda: ask_fleet(None, given), FleetForm.accept)
    assert problem.vehicles == tuple(Vehicle(id=id, skills=frozenset({"cold"})) for id in "1234")
    assert answering(lambda: ask_fleet(None, given), FleetForm.reject) is None


def test_the_small_form_warns_of_a_shortage_and_refuses_nonsense():
    dialog = FleetForm(None, replace(city(), vehicles=()))
    enter(dialog.form, count="2", shift_start="08:00")
    type_over(capacity(dialog.form), "7")
    assert "20 kg, but the whole fleet takes only 14 kg" in dialog.status.text()
    assert dialog.problem.vehicles == tuple(Vehicle(id=id, capacity=(7,), shift_start=480) for id in "12")
    enter(dialog.form, count="two")
    dialog.accept()
    assert (dialog.result(), marked(dialog.form)) == (0, {"count"})


def test_the_small_form_serves_every_depot_and_leads_to_the_editor():
    given = replace(city(), vehicles=(), depots=tuple(Depot(id=id, position=Position(0, 0)) for id in "NS"))

    def start(dialog):
        enter(dialog.form, count="1")
        dialog.more.click()

    def go_on(editor):
        enter(editor.pages[0].form, max_distance="9")
        editor.accept()

    problem = answering(lambda: ask_fleet(None, given), start, go_on)
    assert [(v.id, v.depot, v.end_depot, v.max_distance) for v in problem.vehicles] == [
        ("1", 0, 0, 9),
        ("2", 1, 1, math.inf),
    ]


def test_the_drivers_of_like_vehicles_are_typed_in_one_entry():
    editor = FleetEditor(None, city())
    form = page(editor, 0).form
    enter(form, count="2", driver="Ana; Ben; Chi")
    assert marked(form) == {"driver"}
    enter(form, count="4", driver="Ana; ; Chi")
    assert [vehicle.driver for vehicle in editor.problem.vehicles] == ["Ana", "", "Chi", ""]
    assert FleetDraft(editor.problem).read() is editor.problem


def test_the_first_morning_counts_drivers_between_commas_and_asks_if_in_doubt():
    dialog = FleetForm(None, replace(city(), vehicles=()))
    enter(dialog.form, driver="Ann, Bob, Cy")
    assert [vehicle.driver for vehicle in dialog.problem.vehicles] == ["Ann", "Bob", "Cy"]
    assert dialog.status.text().endswith("3 drivers: Ann; Bob; Cy.")
    for count, names in ("", "Smith, John"), ("3", "Ann, Bob"), ("1", "Ann, Bob, Cy"), ("1", "Ann; Bob"):
        enter(dialog.form, count=count, driver=names)
        assert (dialog.problem, marked(dialog.form)) == (None, {"driver"})
    enter(dialog.form, count="1", driver="Smith, John")
    assert [vehicle.driver for vehicle in dialog.problem.vehicles] == ["Smith, John"]
