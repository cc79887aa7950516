"""A firm's first two mornings, from lists that have only addresses."""

import shutil

import pytest

from routeswarm.formats.firm.store import FirmStore
from routeswarm.formats.samples import SAMPLES
from routeswarm.model.data.fleet import Break
from tests.gui.typing_in import enter, type_over
from tests.map_server import map_server  # noqa: F401 (a fixture)
from tests.tiny_map import at, require_roads, write_map

MONDAY = """order,name,address,kg
1,Bakery,12 Quay Street,40
2,Deli,9 Mil Road,30
3,Farm,Behind the hill,20
4,Kiosk,7 East Road,10
"""
TUESDAY = """order,name,address,kg,notes
11,Deli,9 Mil Road,25,
12,Farm,Behind the hill,20,
13,Bakery,12 Quay St.,35,Today at the back
14,Chemist,93 East Road,5,
"""


def test_the_second_morning_asks_only_who_is_off_and_about_a_new_address(planner, map_server, tmp_path):  # noqa: F811
    map_server.content = write_map(tmp_path / "served.osm.pbf").read_bytes()
    for name, text in (("monday.csv", MONDAY), ("tuesday.csv", TUESDAY)):
        (tmp_path / name).write_text(text, "utf-8")

    def get_the_map(dialog):
        assert not map_server.asked
        type_over(dialog.download.place, "Tinyshire")
        dialog.go_on.click()
        assert dialog.go_on.text() == "&Download 0.1 MB"
        assert [method for method, path, _ in map_server.asked if path.endswith(".pbf")] == ["HEAD"] * 2
        dialog.go_on.click()

    def settle_doubts(dialog):
        assert dialog.list.count() == 2
        dialog.picker.use_guess.click()
        dialog.picker.pin(at(2.5, 2.01))
        dialog.finish.click()

    def describe_the_day(form):
        assert form.status.text() == ""
        type_over(form.picker.box, "1 mill rd")
        enter(
            form.form,
            count="2",
            id="Van",
            driver="Ana; Ben",
            shift_start="8:00",
            shift_end="17:00",
            service="5",
        )
        form.ok.click()

    def give_a_break(editor):
        enter(editor.pages[0].form, break_duration="30", break_earliest="11:30", break_latest="13:00")
        editor.accept()

    def tell_of_the_bakery(card):
        for name, text in (("service", "15"), ("windows", "9-11"), ("notes", "Ring twice")):
            type_over(card.editor(name), text)
        card.ok.click()

    planner.press("Ctrl+O", tmp_path / "monday.csv", get_the_map, settle_doubts, describe_the_day)
    assert planner.document.dirty
    planner.press("Ctrl+Shift+F", give_a_break)
    planner.document.select([0])
    planner.press("F4", tell_of_the_bakery)
    assert planner.solve().unserved == 0
    planner.answers.append("Don't save")
    planner.window.close()

    def ana_is_off(roster):
        assert [roster.list.item(row).text() for row in range(2)] == ["Ana (Van-1)", "Ben (Van-2)"]
        roster.list.itemClicked.emit(roster.list.item(0))
        roster.ok.click()

    def retype_the_new_address(dialog):
        assert (dialog.list.count(), dialog.picker.box.text()) == (1, "93 East Road")
        type_over(dialog.picker.box, "7 East Road")
        dialog.finish.click()

    planner.launch()
    asked = len(map_server.asked)
    planner.press("Ctrl+O", tmp_path / "tuesday.csv", ana_is_off, retype_the_new_address)
    said = planner.told("filled in")
    planner.solve()
    planner.press("Ctrl+E", tmp_path / "routes.csv")
    plan = planner.document.plan
    (route,), (deli, farm, bakery, chemist) = plan.routes, plan.problem.stops
    van = plan.problem.vehicles[route.vehicle]
    assert (van.driver, van.shift_start, van.rest, plan.unserved) == ("Ben", 480, Break(690, 780, 30), ())
    assert (deli.address, deli.service, farm.position) == ("9 Mill Road", 5, at(2.5, 2.01))
    assert (bakery.service, bakery.windows, bakery.notes) == (15, ((540, 660),), "Today at the back")
    assert chemist.position == at(2.04, 1.02)
    assert "1 vehicle, the map, 5 min at 3 stops" in said[0]
    assert said[1:] == ("Deli: address, position", "Farm: position", "Bakery: service time, hours")
    assert "9 Mill Road" in (tmp_path / "routes.csv").read_text("utf-8")
    assert len(map_server.asked) == asked
    assert all(vehicle.available for vehicle in FirmStore().setups()[0].model.vehicles)


def test_a_depot_off_the_roads_and_a_map_that_has_gone_are_asked_about(planner, tmp_path):
    town = write_map(tmp_path / "town.osm.pbf")
    (tmp_path / "day.csv").write_text("name,lat,lon\nDeli,0.005,10.0\nMill,0.01,10.005\n")

    def choose_the_map(dialog):
        dialog.from_extract.click()
        dialog.extract.setText(str(town))
        dialog.go_on.click()

    def ask_for_the_map(form):
        enter(form.form, count="1")
        next(button for button in form.buttons.buttons() if "map" in button.text()).click()

    def start_at_sea(form):
        form.picker.pin(at(6.5, 3.5))
        form.ok.click()

    def move_the_depot(dialog):
        assert "from the nearest road" in dialog.picker.remark.text()
        type_over(dialog.picker.box, "1 Mill Road")
        dialog.finish.click()

    planner.press(
        "Ctrl+O", tmp_path / "day.csv", ask_for_the_map, choose_the_map, start_at_sea, move_the_depot
    )
    town = town.rename(tmp_path / "moved.osm.pbf")
    planner.press("Ctrl+O", tmp_path / "day.csv", "Don't save", choose_the_map)
    problem = planner.document.problem
    assert (problem.depots[0].position, len(problem.vehicles)) == (at(0.02, 0.5), 1)
    assert FirmStore().setups()[0].source.extract == town


def test_a_list_s_own_depot_is_placed_only_once(planner, tmp_path):
    rows = "Yard,depot,Behind the mill,,,8:00-17:00,,1\nDeli,,,0.01,10.0,,5,\nMill,,,0.02,10.01,,5,\n"
    (tmp_path / "day.csv").write_text(f"name,type,address,lat,lon,window,service,vehicles\n{rows}")

    def place(dialog):
        type_over(dialog.picker.box, "0.005, 10")
        dialog.finish.click()

    planner.press("Ctrl+O", tmp_path / "day.csv", lambda dialog: dialog.without.click(), place)
    planner.press("Ctrl+O", tmp_path / "day.csv", "Don't save")
    assert (planner.document.problem.depots[0].position, planner.document.dirty) == (at(0, 1), False)


def test_a_damaged_store_is_named_and_the_day_opens_without_it(planner, day, tmp_path):
    FirmStore().file.write_bytes(b"no database" * 99)
    planner.press("Ctrl+O", tmp_path / "day.csv", "Don't save", lambda form: form.ok.click())
    planner.press("Ctrl+Shift+B", lambda dialog: dialog.reject())
    assert "not being remembered" in planner.told("memory")[0]
    assert len(day.problem.stops) == 4


@pytest.fixture
def day(planner, tmp_path):
    """The file lacks only service times, and the planner gives none."""
    rows = "".join(f"Shop {n},,52.1{n},5.1,,\n" for n in range(4))
    (tmp_path / "day.csv").write_text(
        f"name,type,lat,lon,window,vehicles\nYard,depot,52.1,5.0,8:00-17:00,2\n{rows}"
    )
    planner.press("Ctrl+O", tmp_path / "day.csv", lambda form: form.ok.click())
    return planner.document


def set_service(planner, stops, text):
    def fill(form):
        type_over(form.value, text)
        form.ok.click()

    planner.answers.append(fill)
    planner.window.edits.value_requested.emit(stops, "service")


def test_undo_unlearns_and_a_time_for_all_stops_is_the_firm_s(planner, day):
    def remembered():
        return FirmStore().setups()[0].service, [(c.name, c.service) for c in FirmStore().customers()]

    set_service(planner, [1], "20")
    assert remembered() == (0, [("Shop 1", 20)])
    day.undo()
    planner.qtbot.waitUntil(lambda: remembered() == (0, []))
    set_service(planner, range(4), "6")
    assert remembered() == (6, [])


def test_what_is_remembered_can_be_edited_exported_deleted_and_imported(planner, day, tmp_path):
    set_service(planner, [1], "20")

    def rename(form):
        enter(form.form, name="North", service="4")
        form.ok.click()

    def work(dialog):
        for page, file in ((dialog.setups, "north.routeswarm"), (dialog.customers, "book.csv")):
            dialog.tabs.setCurrentWidget(page)
            planner.click(page.buttons["Export…"], tmp_path / file)
            planner.click(page.buttons["Delete…"], "Delete")
            assert page.list.topLevelItemCount() == 0
            planner.click(page.buttons["Import…"], tmp_path / file, *[rename] * (page is dialog.setups))
        dialog.reject()

    planner.press("Ctrl+Shift+B", work)
    set_service(planner, [2], "9")
    assert [(setup.name, setup.service) for setup in FirmStore().setups()] == [("North", 4)]
    assert [customer.service for customer in FirmStore().customers()] == [20, 9]


def test_benchmarks_and_samples_never_touch_the_memory(planner, tmp_path):
    require_roads()

    def accept_the_guess(dialog):
        dialog.picker.use_guess.click()
        dialog.finish.click()

    planner.answers.append(accept_the_guess)
    planner.open_sample(3)
    assert planner.solve().unserved == 0
    planner.answers.append("Don't save")
    planner.window.opening.open(shutil.copyfile(SAMPLES[2].path, tmp_path / "instance.txt"))
    set_service(planner, [1], "20")
    assert not FirmStore().file.exists()
