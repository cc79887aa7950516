import math

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from routeswarm.gui.document import Document, Target
from routeswarm.gui.roads.controller import RoadsController
from routeswarm.gui.roads.placing_dialog import Doubt, PlacingDialog
from routeswarm.gui.roads.source_dialog import SourceDialog, last_source
from routeswarm.gui.roads.waiting import ProgressDialog, wait_for
from routeswarm.travel import roads
from routeswarm.travel.paths import route_path
from routeswarm.travel.straight import GreatCircle
from tests.problems import plan_of
from tests.tiny_map import KM, at, day


@pytest.fixture
def document():
    return Document()


@pytest.fixture
def controller(qtbot, document):
    window = QWidget()
    qtbot.addWidget(window)
    controller = RoadsController(document, window)
    yield controller
    controller.shutdown()


@pytest.fixture
def answer(qapp):
    """Queues what the planner does in the next dialog of a kind."""
    steps = []

    def poll():
        dialog = QApplication.activeModalWidget()
        if steps and isinstance(dialog, steps[0][0]):
            try:
                steps.pop(0)[1](dialog)
            except Exception:
                dialog.reject()
                raise
        elif isinstance(dialog, SourceDialog | PlacingDialog):
            dialog.reject()

    timer = QTimer(interval=10)
    timer.timeout.connect(poll)
    timer.start()
    yield lambda kind, act: steps.append((kind, act))
    timer.stop()
    assert not steps


def choosing(extract):
    def act(dialog):
        dialog.extract.setText(str(extract))
        dialog.accept()

    return act


def click(qtbot, dialog, point):
    dialog.view_box.setRange(xRange=(at(-1, 0).x, at(4, 0).x), yRange=(at(0, -1).y, at(0, 3).y))
    dialog.view.grab()
    pixel = dialog.view.mapFromScene(dialog.view_box.mapViewToScene(QPointF(*at(*point))))
    qtbot.mouseClick(dialog.view.viewport(), Qt.MouseButton.LeftButton, pos=pixel)


def test_choosing_roads_editing_on_them_and_going_back(qtbot, document, controller, answer, town):
    document.open(plan_of(day((2, 0.2)), [0]))
    assert [action.isEnabled() for action in controller.actions] == [True, False, False]
    answer(SourceDialog, choosing(town))
    with qtbot.waitSignals([controller.paths_changed], timeout=20_000):
        controller.choose_action.trigger()
    assert document.schedule.distance == pytest.approx(11.2 * KM, rel=0.01)
    assert len(route_path(document.problem, [0, 1])[0]) > 4
    qtbot.waitUntil(lambda: controller.streets is not None, timeout=20_000)
    assert last_source().extract == town

    document.add_stop(at(0, 1))
    with qtbot.waitSignal(controller.paths_changed, timeout=20_000):
        document.move_stops([1], Target(0, 0))
    assert document.schedule.distance == pytest.approx(11.2 * KM, rel=0.01)
    assert not roads.untraced(document.plan)

    controller.straight_action.trigger()
    assert (document.problem.travel, controller.streets) == (GreatCircle(speed=30.0), None)
    document.undo()
    assert isinstance(document.problem.travel, roads.Roads)


def test_an_error_comes_back_to_the_dialog_and_changes_nothing(document, controller, answer, town):
    document.open(problem := day((2, 0.2)))
    town.write_bytes(b"<b>no map</b>")
    shown = []
    answer(SourceDialog, choosing(town))
    answer(SourceDialog, lambda dialog: (shown.append(dialog.problem.text()), dialog.reject()))
    controller.choose_action.trigger()
    assert "damaged" in shown[0]
    assert document.problem is problem


def test_doubtful_and_failed_addresses_are_placed(qtbot, document, controller, answer, town):
    def place(dialog):
        assert (dialog.list.count(), dialog.finish.isEnabled()) == (3, False)
        click(qtbot, dialog, (0, 0.2))  # the depot
        dialog.use_guess.click()
        assert not dialog.use_guess.isEnabled()
        dialog.finish.click()

    def type_position(dialog):
        dialog.typed.setFocus()
        qtbot.keyClicks(dialog.typed, "0,005; 10,01")
        dialog.typed.returnPressed.emit()
        dialog.finish.click()

    answer(SourceDialog, choosing(town))
    answer(PlacingDialog, place)
    document.open(controller.adopt(day("Quay Street 12", "Mil Road 9", "Nowhere 1", depot="The yard")))
    depot, *stops = (place.position for place in document.problem.places)
    assert depot == pytest.approx(at(0, 0.2), abs=2e-4)
    assert stops == [at(0.98, 1), at(0.02, 1.8), None]

    answer(PlacingDialog, type_position)
    controller.place_action.trigger()
    assert document.problem.stops[2].position == at(2, 1)
    assert math.isfinite(document.problem.legs(np.array(0), np.array(3))[0])
    assert not controller.place_action.isEnabled()


def test_a_file_with_positions_opens_without_questions(controller):
    assert controller.adopt(problem := day((1, 1))) is problem


def test_cancelling_stops_the_work(answer):
    def work(task):
        task.report("Waiting", 0.5)
        task.stop.wait(20)
        task.check()
        return "finished"

    answer(ProgressDialog, lambda dialog: dialog.reject())
    assert wait_for(None, work) is None


def test_the_street_layer_moves_with_the_view(qtbot, town):
    problem = roads.attach(day((1, 1)), roads.RoadSource(extract=town))
    dialog = PlacingDialog(None, problem, [Doubt(1, "why", None)], roads.streets_of(problem))
    qtbot.addWidget(dialog)
    dialog.show()

    def colour_at(*point):
        qtbot.waitUntil(lambda: not dialog.view.grab().isNull() and dialog.layer.complete)
        pixel = dialog.view.mapFromScene(dialog.view_box.mapViewToScene(QPointF(*at(*point))))
        return dialog.view.viewport().grab().toImage().pixelColor(pixel).name()

    dialog.view_box.setRange(xRange=(at(-1, 0).x, at(2, 0).x), yRange=(at(0, 0).y, at(0, 2).y))
    water, land = colour_at(0.5, 1), colour_at(0.5, 1.5)
    assert water != land
    dialog.view_box.translateBy(x=0.004, y=0.002)
    assert (colour_at(0.5, 1), colour_at(0.5, 1.5)) == (water, land)
    dialog.layer.set_projection(None)
    assert colour_at(0.5, 1) == land
