"""Two windows, or a window and another program, on one home folder."""

import contextlib
import sqlite3
from dataclasses import replace

import pytest

from routeswarm.formats.firm.store import FirmStore
from routeswarm.formats.project import read_project
from routeswarm.gui.preferences import Preferences
from routeswarm.gui.roads.source_dialog import last_source, remember
from routeswarm.solver.settings import Settings
from routeswarm.travel.roads import RoadSource
from tests.gui.typing_in import enter, type_over


@pytest.fixture
def day(planner, tmp_path):
    rows = "Yard,depot,52.1,5.0,8:00-17:00,2,\nDeli,,52.1,5.1,,,5\nFarm,,52.2,5.1,,,5\n"
    (tmp_path / "day.csv").write_text(f"name,type,lat,lon,window,vehicles,service\n{rows}")
    planner.press("Ctrl+O", tmp_path / "day.csv")
    return planner.document


def note(document, text, stop=0):
    document.change_stops({stop: replace(document.problem.stops[stop], notes=text)})


def test_save_asks_before_it_overwrites_another_window_s_work(planner, day, tmp_path):
    def notes(name):
        return [stop.notes for stop in read_project(tmp_path / f"{name}.routeswarm").plan.problem.stops]

    first = planner.window
    planner.press("Ctrl+S", tmp_path / "day.routeswarm")
    planner.launch().opening.open(tmp_path / "day.routeswarm")
    note(day, "first")
    assert first.saving.save()
    note(planner.document, "second", 1)
    planner.press("Ctrl+S", "Cancel")
    assert (notes("day"), planner.document.dirty) == (["first", ""], True)
    planner.press("Ctrl+S", "Overwrite")
    planner.press("Ctrl+S")
    planner.answers += ["Save a copy…", tmp_path / "mine.routeswarm"]
    assert first.saving.save()
    assert (notes("day"), notes("mine")) == (["", "second"], ["first", ""])


def test_a_lock_is_named_and_outlasted_and_closing_meanwhile_asks(planner, day):
    note(day, "Ring")
    with contextlib.closing(sqlite3.connect(FirmStore().file, isolation_level=None)) as database:
        database.execute("BEGIN EXCLUSIVE")
        note(day, "Knock")
        planner.answers += ["Don't save", "Try again", "Cancel"]
        assert (planner.window.close(), "locked" in planner.told("memory")[0]) == (False, True)
    planner.qtbot.waitUntil(lambda: not planner.row("memory"))
    assert FirmStore().customers()[0].notes == "Knock"


def test_the_dialog_keeps_what_was_stored_while_its_forms_were_open(planner, day):
    note(day, "Ring")
    today = planner.window.firm.memory.setup_of_today()
    FirmStore().revise_setup(today.name, lambda _: today)

    def edit_setup(form):
        (stored,) = FirmStore().setups()
        vehicles = tuple(replace(each, driver="Ana") for each in stored.model.vehicles)
        changed = replace(stored, model=replace(stored.model, vehicles=vehicles))
        FirmStore().revise_setup(stored.name, lambda _: changed)
        enter(form.form, name="North")
        form.ok.click()

    def edit_customer(card):
        FirmStore().change_customers([replace(FirmStore().customers()[0], notes="Knock")])
        type_over(card.editor("service"), "15")
        card.ok.click()

    def work(dialog):
        for page, edit in ((dialog.setups, edit_setup), (dialog.customers, edit_customer)):
            dialog.tabs.setCurrentWidget(page)
            planner.click(page.buttons["Edit…"], edit)
        dialog.reject()

    planner.press("Ctrl+Shift+B", work)
    (setup,), (deli,) = FirmStore().setups(), FirmStore().customers()
    assert (setup.name, setup.model.vehicles[0].driver, deli.service, deli.notes) == (
        "North",
        "Ana",
        15,
        "Knock",
    )


def test_preferences_and_the_last_map_keep_the_other_window_s_choices(tmp_path):
    one, other = Preferences.load(), Preferences.load()
    one.update(settings=Settings(seconds=9), region={"miles": True}, paper="a4")
    one.add_recent(tmp_path / "new.csv")
    other.update(settings=Settings(margin=5), region={"am_pm": True}, paper=None)
    other.forget_recent(tmp_path / "gone.csv")
    now = Preferences.load()
    assert (now.settings, now.region) == (Settings(seconds=9, margin=5), {"miles": True, "am_pm": True})
    assert (now.paper, now.recent) == ("a4", (str(tmp_path / "new.csv"),))
    one.update(settings=Settings(objective="vehicles"))
    other.update(settings=Settings(use_all_vehicles=True))  # these two exclude each other
    assert Preferences.load().settings == other.settings

    remember(town := RoadSource(extract=tmp_path / "town.osm.pbf"), None)
    remember(replace(town, speed_factor=0.8), town)
    remember(replace(town, profile="foot"), town)
    assert last_source() == replace(town, speed_factor=0.8, profile="foot")
