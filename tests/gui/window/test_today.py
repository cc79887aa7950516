import re

import pytest
from PySide6.QtWidgets import QCheckBox

from routeswarm.formats.options import options_from
from routeswarm.formats.project import read_project
from routeswarm.formats.read import read_problem
from routeswarm.gui.document import Target
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.under_way.changes import changes
from routeswarm.planner.document import files
from routeswarm.solver.settings import Settings

DAY = "id,type,x,y,demand\n0,depot,0,0,\nA,,10,0,2\nB,,20,0,2\nC,,30,0,2\nD,,-40,0,3\nE,,-50,0,3\n"


def typed(*texts):
    def answer(dialog):
        for text in texts:
            dialog.entry.setText(text)
            dialog.accept()

    return answer


def test_a_morning_with_a_breakdown_is_replanned_sent_saved_and_undone(planner, tmp_path):
    (path := tmp_path / "day.csv").write_text(DAY, "utf-8")
    problem = read_problem(path, options_from({"vehicles": 2, "capacity": 6}))
    window, document = planner.window, planner.document
    document.open(Plan(problem, (Route(0, (0, 1, 2)), Route(1, (3, 4)))))
    document.set_settings(Settings(iterations=1, threads=1))
    morning = document.plan
    planner.press("F7", typed("soon", "12"))
    assert document.problem.under_way.now == 12
    assert not document.move_stops([0], Target(1))
    assert not document.remove_stops([0])
    assert document.move_stops([2], Target(1))
    assert [rule.rule for rule in document.schedule.broken] == ["goods"]
    document.undo()
    assert document.remove_stops([4])
    document.select(vehicle=0)
    with planner.qtbot.waitSignal(window.solver.finished, timeout=120_000):
        planner.press("Ctrl+D")
    assert document.schedule.valid
    assert document.plan.vehicle_of == {0: 0, 1: 1, 2: 1, 3: 1}
    first = window.views.attention.rows[0]
    assert (first.item.topic, first.isVisible(), len(first.item.lines)) == ("news", True, 2)
    sent = []
    planner.answers.append(lambda dialog: (sent.append(dialog.options.only_vehicle), dialog.reject()))
    planner.click(first.buttons["Send the changes…"])
    assert sent == [("1", "2")]
    planner.click(first.buttons["They know"])
    assert not window.today.send.isEnabled()
    planner.press("Ctrl+Shift+S", saved := tmp_path / "day.routeswarm")
    assert schedule(read_project(saved).plan).routes == document.schedule.routes
    for _ in range(4):
        document.undo()
    assert (document.plan.routes, document.problem.under_way) == (morning.routes, None)
    assert [each.vehicle for each in changes(document.schedule)] == [0, 1]  # they know of other routes


def test_pages_that_went_out_keep_their_numbers_and_show_later_changes(planner, tmp_path):
    (path := tmp_path / "day.csv").write_text(DAY, "utf-8")
    problem, document = read_problem(path, options_from({"vehicles": 2})), planner.document
    document.open(Plan(problem, (Route(0, (0, 1, 2)), Route(1, (3, 4)))))
    files.export(document, tmp_path / "routes.csv")
    assert not document.problem.given
    files.export(document, tmp_path / "pages.html")
    assert not planner.row("news")
    document.move_stops([1], Target(1))
    assert ([document.plan.number(stop) for stop in (0, 1, 2)], bool(planner.row("news"))) == (
        ["1", "A2", "3"],
        True,
    )
    files.export(document, tmp_path / "pages.html")
    assert re.findall(r'class="number">(\w+)<', (tmp_path / "pages.html").read_text("utf-8"))[:2] == [
        "1",
        "3",
    ]
    planner.window.today.forget.trigger()
    assert (document.plan.number(2), bool(planner.row("news"))) == ("2", False)


@pytest.mark.parametrize(("clicks", "broken"), [(0, ["goods"]), (1, [])])
def test_stops_without_loads_are_parcels_unless_the_planner_says_visits(planner, tmp_path, clicks, broken):
    (path := tmp_path / "day.csv").write_text(re.sub(r",\w*$", "", DAY, flags=re.MULTILINE), "utf-8")
    problem, document = read_problem(path, options_from({"vehicles": 2})), planner.document
    document.open(Plan(problem, (Route(0, (0, 1, 2)), Route(1, (3, 4)))))

    def answer(dialog):
        for _ in range(clicks):
            dialog.findChild(QCheckBox).click()
        typed("12")(dialog)

    planner.press("F7", answer)
    assert document.move_stops([2], Target(1))
    assert [rule.rule for rule in document.schedule.broken] == broken
    planner.press("Ctrl+Shift+S", saved := tmp_path / "day.routeswarm")
    assert read_project(saved).plan.problem.under_way == document.problem.under_way
