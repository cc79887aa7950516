"""Whatever is undone or changed back, a driver who may hold another route is told."""

from dataclasses import replace

import pytest

from routeswarm.formats.exports.options import ExportOptions
from routeswarm.formats.project import Project, project_bytes, project_from
from routeswarm.model.data.days import period_of
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.under_way.changes import changes
from routeswarm.planner.document import actions, week
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.travel.straight import Plane

DAY = Problem(
    stops=tuple(Stop(id=name, position=Position(10, at / 10)) for at, name in enumerate("abc")),
    depots=(Depot(id="Yard", position=Position(0, 0)),),
    vehicles=(Vehicle(id="1"), Vehicle(id="2")),
    travel=Plane(),
)
FIRST, SECOND = ((0, 1), (2,)), ((0,), (2, 1))
BACK = {0: ["GAINS"], 1: ["LOSES"]}


def route(document, routes):
    document.edit("Plan", Plan(document.problem, tuple(Route(*each) for each in enumerate(routes))))


def send(document):
    actions.note_gone_out(document, document.kept_plan, ExportOptions(), None)


def news(plan):
    return {each.vehicle: [part.kind.name for part in each.parts] for each in changes(schedule(plan))}


def planned(problem=DAY, routes=FIRST):
    document = OpenPlan()
    document.open(problem)
    route(document, routes)
    return document


@pytest.mark.parametrize("revert", [OpenPlan.undo, lambda document: route(document, FIRST)])
def test_going_back_on_a_change_that_was_sent_is_news_until_they_know(revert, tmp_path):
    send(document := planned())
    route(document, SECOND)
    send(document)
    revert(document)
    assert news(document.plan) == BACK
    assert news(project_from(project_bytes(Project(document.plan)), tmp_path).plan) == BACK
    send(document)
    assert news(document.plan) == BACK
    actions.note_told(document)
    assert news(document.plan) == {}


def test_going_back_on_a_change_that_was_not_sent_is_no_news():
    send(document := planned())
    route(document, SECOND)
    document.undo()
    assert news(document.plan) == {}


@pytest.mark.parametrize("told", [False, True])
def test_undo_and_redo_past_a_print_or_they_know_keep_what_drivers_hold(told):
    document = planned()
    if told:
        send(document)
    route(document, SECOND)
    (actions.note_told if told else send)(document)
    for _ in range(1 + told):
        document.undo()
    assert news(document.plan) == BACK
    for _ in range(1 + told):
        document.redo()
    assert document.problem.given
    assert news(document.plan) == {}


def test_a_removed_stop_comes_back_with_its_number_and_is_news_only_if_its_loss_was_sent():
    send(document := planned())
    for sent, expected in ((False, {}), (True, {0: ["GAINS"]})):
        document.remove_stops([1])
        if sent:
            send(document)
        document.undo()
        assert (news(document.plan), document.plan.number(1)) == (expected, "2")


def test_undo_into_an_open_day_keeps_what_went_out_for_the_other_days():
    document = planned(replace(DAY, vehicles=DAY.vehicles[:1], period=period_of(2)))
    document.choose_day(document.problem.period[0])
    week.open_day(document)
    week.back_to_week(document)
    send(document)
    given = document.problem.given
    document.undo()
    assert document.open_day
    assert document.whole.plan.problem.given == given
