"""The stop card, a new order, a value for many, and what a changed address does."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from routeswarm.formats.project import Project, read_project, write_project
from routeswarm.gui.document import Document
from routeswarm.gui.places.picker import PlacePicker
from routeswarm.gui.stops.card import StopCard
from routeswarm.gui.stops.dialogs import ValueForm
from routeswarm.model.data.places import Position
from routeswarm.planner.editing.stop_fields import fields_of
from routeswarm.planner.places import lookup
from routeswarm.planner.places.finder import Finder
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
from routeswarm.travel import roads
from tests.gui.desk import LEFT, PLAIN, Desk, steps_of
from tests.gui.typing_in import answering, choose, type_over
from tests.problems import four_stops, plan_of, with_stop
from tests.tiny_map import at, day

A, B, C, D = range(4)


def readdress(document, stop, address):
    document.change_stops({stop: replace(document.problem.stops[stop], address=address)})
    return document.problem.stops[stop].position


def test_the_card_opens_from_any_view_and_edits_the_planner_s_own_columns(qtbot):
    desk = Desk.shown(qtbot, plan_of(replace(four_stops(), extra_columns=("Door",)), [A, B], [C, D]))

    def edit(card):
        assert "No. 1," in card.facts.text()
        type_over(card.editor("demand"), "lots")
        card.ok.click()
        assert "Demand" in card.status.text()
        type_over(card.editor("demand"), "2")
        type_over(card.editor("extra"), "rear")
        card.ok.click()

    answering(lambda: QTest.mouseDClick(desk.windowHandle(), LEFT, PLAIN, desk.on_timeline(C)), edit)
    assert (desk.document.problem.stops[C].demand, desk.document.problem.stops[C].extra) == ((2,), ("rear",))
    desk.activateWindow()
    desk.list.setFocus()
    answering(desk.edits.card.trigger, lambda card: isinstance(card, StopCard) or pytest.fail("no card"))


def test_a_value_is_set_for_all_stops_in_one_step(qtbot):
    desk = Desk.shown(qtbot, plan_of(four_stops()))

    def fill(form: ValueForm):
        choose(form.column, "Service")
        type_over(form.value, "6")
        form.ok.click()

    answering(desk.table.set_button.click, fill)
    assert [stop.service for stop in desk.document.problem.stops] == [6] * 4
    assert steps_of(desk.document) == 1


def test_addresses_are_looked_up_when_typed_and_a_new_order_goes_to_its_best_place(qtbot, town):
    problem = lookup.attach(day("1 Mill Road", "12 Quay Street"), roads.RoadSource(extract=town))
    desk = Desk.shown(qtbot, plan_of(problem, [0, 1]))
    document = desk.document

    def order(card):
        card.ok.click()
        assert card.status.text() == "Say where the stop is."
        type_over(card.picker.box, "9 mi")
        card.picker.box.suggest()
        assert card.picker.box.offered[0].text == "9 Mill Road"
        card.picker.box.choose(0)
        card.ok.click()

    answering(desk.edits.add_stop.trigger, order)
    # Quay Street is reached by the one-way lane, and Mill Road lies on the way back.
    assert (desk.named, document.problem.stops[2].position) == ({"1": "AB3"}, at(0.02, 1.8))
    assert readdress(document, 2, "East Road 7") == at(2.04, 1.02)
    assert readdress(document, 2, "8 Mill Road") is None
    assert document.plan.unserved == (2,)
    assert "best guess is near 9 Mill Road" in document.explanation(2)


def test_without_a_map_a_changed_address_leaves_the_stop_unserved(qapp, tmp_path):
    document = Document()
    document.open(plan_of(with_stop(day((0, 1), (1, 1)), 0, address="1 Mill Road"), [0, 1]))
    assert readdress(document, 0, "1 MILL RD.") == at(0, 1)
    assert readdress(document, 0, "2 Other Road") is None
    assert (document.plan.unserved, document.schedule.valid) == ((0,), True)
    assert "has no position" in document.explanation(0)
    assert solve(document.problem, Settings(iterations=2, threads=1)).plan.unserved == (0,)
    write_project(Project(document.plan), tmp_path / "day.routeswarm")
    assert read_project(tmp_path / "day.routeswarm").plan == document.plan


def test_the_search_box_takes_coordinates_and_names_and_its_pin_can_be_dragged(qtbot):
    picker = PlacePicker(Finder(with_stop(day((0, 1), (3, 3)), 0, name="Café Nord")))
    qtbot.addWidget(picker)
    picker.show()

    def entered(text):
        type_over(picker.box, text)
        QTest.keyClick(picker.box, Qt.Key.Key_Return)
        return picker.position

    assert entered("0.01 N, 10.01 E") == Position(10.01, 0.01)
    assert entered("91, 10") is None
    assert entered("cafe nord") == at(0, 1)
    assert (entered("5 Unknown Way"), picker.guess) == (None, at(0, 1))
    head = picker.map.lens.point(picker.guess).toPoint() - QPoint(0, 20)
    QTest.mousePress(picker.map.viewport(), LEFT, PLAIN, head)
    QTest.mouseMove(picker.map.viewport(), head + QPoint(50, 0))
    QTest.mouseRelease(picker.map.viewport(), LEFT, PLAIN, head + QPoint(50, 0))
    assert picker.map.lens.point(picker.position).x() == pytest.approx(head.x() + 50, abs=1.5)
    assert picker.address == "5 Unknown Way"


def test_an_estimate_is_corrected_by_other_coordinates_but_not_by_its_own():
    problem = day((1, 1))
    stop = problem.stops[0].at(Position(10.12345678, 0.12345678), 80.0)
    lat = next(field for field in fields_of(problem) if field.name == "lat")
    assert (lat.enter(stop, lat.show(stop)).grade, lat.enter(stop, "0.1235").grade) == ("estimated", "exact")
