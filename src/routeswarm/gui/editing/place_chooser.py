"""Choosing where stops go from a list, which is how they are moved without a mouse."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from routeswarm.gui.document import Document, Target
from routeswarm.gui.document.descriptions import route_summary, stop_title, stops_title
from routeswarm.gui.widgets.forms import plain_label
from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.layouts import vbox
from routeswarm.gui.widgets.painting import blank_pixmap, smooth_painter
from routeswarm.gui.widgets.symbols import draw_swatch
from routeswarm.gui.widgets.text import RIGHT
from routeswarm.model.data.plan import RELOAD, Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import ATTEMPT
from routeswarm.model.evaluation.rhythm import open_days, other_days
from routeswarm.model.insertion.openings import Placement, alike, cheapest_places
from routeswarm.model.units import counted
from routeswarm.planner.document.view import look_of_day
from routeswarm.planner.editing import edits
from routeswarm.planner.editing.preview import change_text, signed, time_change_text

BEST_PLACES = 8
ICON_SIZE = QSize(28, 24)
TEXT_COLUMNS = 2  # figures follow, set to the right


class Choice(NamedTuple):
    look: int  # of its swatch
    cells: list[str]
    result: Callable[[], Plan]


class PlaceChooser(QDialog):
    """Shows the effect of the highlighted choice, and makes the move when accepted."""

    def __init__(self, document: Document, title: str, parent: QWidget | None):
        super().__init__(parent)
        self._document = document
        self._offered: Sequence[Choice] = ()
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.heading, self.effect = plain_label(), plain_label()
        self.effect.setMinimumHeight(4 * self.fontMetrics().height())
        self.effect.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.choices = QTreeWidget()
        self.choices.setRootIsDecorated(False)
        self.choices.header().setStretchLastSection(False)
        self.choices.setIconSize(ICON_SIZE)
        self.choices.setAllColumnsShowFocus(True)
        self.choices.setAccessibleName("Places to choose from")
        self.choices.currentItemChanged.connect(self._show_effect)
        self.choices.itemDoubleClicked.connect(self.accept)
        self._buttons = QDialogButtonBox()
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        vbox(self.heading, self.choices, self.effect, self._buttons, on=self)
        self.accepted.connect(self._make_move)
        document.plan_changed.connect(self.reject)

    def offer(self, heading: str, columns: Sequence[str], choices: Sequence[Choice]) -> None:
        self._offered, inks, view = choices, Inks.of(self.palette()), self.choices
        self.heading.setText(heading)
        view.setHeaderLabels(columns)
        items = [view.headerItem()]
        for look, cells, _ in choices:
            items.append(QTreeWidgetItem(view, cells))
            items[-1].setIcon(0, _swatch(look, inks))
        for column in range(view.columnCount()):
            for item in items if column >= TEXT_COLUMNS else ():
                item.setTextAlignment(column, RIGHT)
            view.resizeColumnToContents(column)
            view.setColumnWidth(column, min(view.columnWidth(column) + 16, 340))
        standard = QDialogButtonBox.StandardButton
        self._buttons.addButton(standard.Cancel if choices else standard.Close)
        if choices:
            self._buttons.addButton("&Move", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        view.setVisible(bool(choices))
        view.setCurrentIndex(view.model().index(0, 0))
        view.setFocus()
        width = max(sum(map(view.sizeHintForColumn, range(view.columnCount()))) + 120, 520)
        view.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.resize(min(width, 900), 200 + ICON_SIZE.height() * min(len(choices), 12) if choices else 160)

    @property
    def choice(self) -> Choice | None:
        index = self.choices.currentIndex()
        return self._offered[index.row()] if index.isValid() else None

    def _show_effect(self) -> None:
        if self.choice:
            preview = self._document.preview(self.choice.result())
            self.effect.say(preview.text, "danger" if preview.broken else "text")

    def _make_move(self) -> None:
        self._document.plan_changed.disconnect(self.reject)
        if self.choice:
            count = len(self._document.selection.stops)
            self._document.edit(f"Move {counted(count, 'stop')}", self.choice.result())


def _swatch(look: int, inks: Inks) -> QIcon:
    pixmap = blank_pixmap(ICON_SIZE, 2)
    with smooth_painter(pixmap) as painter:
        draw_swatch(painter, QPointF(ICON_SIZE.width(), ICON_SIZE.height()) / 2, look, inks)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon


def _on_vehicle(document: Document, vehicle: int, cells: list[str], result: Callable[[], Plan]) -> Choice:
    return Choice(document.view.looks[vehicle], [document.problem.vehicles[vehicle].title, *cells], result)


def choose_day(document: Document, parent: QWidget | None) -> PlaceChooser:
    """Return a chooser of the day for the selected stops. It starts on the first that they may move to."""
    plan, problem, stops = document.plan, document.problem, document.selection.stops
    allowed = set(problem.period).intersection(*(open_days(plan, stop) for stop in stops))
    notes = {day: "Not one of its days" for day in problem.period if day not in allowed}
    notes |= {
        day: "Too near another visit" for day in notes if all(problem.stops[s].allows(day) for s in stops)
    }
    notes |= dict.fromkeys(plan.locked_days & allowed, "Locked")
    notes |= {day: "Has another visit" for stop in stops for day in other_days(plan, stop)}
    notes |= {day: "Where it is" for day in problem.period if {*map(plan.day_of, stops)} == {day}}
    days = [
        day for day in problem.period if any(problem.vehicles[v].available for v in problem.vehicles_on(day))
    ]
    choices = []
    for day in days:
        own, move = document.view.figures[day], partial(edits.move_to_day, plan, stops, day)
        cells = [day.label, notes.get(day, ""), f"{own.stops:,}", problem.units.duration_text(own.duration)]
        choices.append(Choice(look_of_day(problem.period, day), cells, move))
    what = stops_title(problem, stops)
    chooser = PlaceChooser(document, "Move to day", parent)
    chooser.offer(f"Which day should take {what}?", ["Day", "", "Stops", "Working time"], choices)
    first = next((row for row, day in enumerate(days) if day not in notes), 0)
    chooser.choices.setCurrentIndex(chooser.choices.model().index(first, 0))
    return chooser


def choose_route(document: Document, parent: QWidget | None) -> PlaceChooser:
    """Return a chooser of the vehicle for the selected stops. Of idle ones that are alike, it offers one."""
    plan, problem, stops = document.plan, document.problem, document.selection.stops
    rows = {
        timed.route.vehicle: [route_summary(problem, timed), problem.units.distance_text(timed.distance)]
        for timed in document.view.routes
    }
    idle = (
        index for index in document.view.vehicles if problem.vehicles[index].available and index not in rows
    )
    for first, kind in alike(problem, idle).items():
        rows[first] = ["Idle" + f", like {counted(len(kind) - 1, 'other')}" * (len(kind) > 1), ""]
    choices = [
        _on_vehicle(document, v, cells, partial(edits.move, plan, stops, Target(v)))
        for v, cells in rows.items()
    ]
    what = stops_title(problem, stops)
    chooser = PlaceChooser(document, "Move to route", parent)
    chooser.offer(f"Which vehicle should take {what}?", ["Vehicle", "Route now", "Distance"], choices)
    return chooser


def choose_best_place(document: Document, parent: QWidget | None) -> PlaceChooser:
    plan, problem, (stop,) = document.plan, document.problem, document.selection.stops
    by_cost = document.settings.objective_for(problem) == "cost"
    choices = [
        _on_vehicle(document, place.vehicle, _place_cells(problem, place), partial(edits.place, plan, place))
        for place in cheapest_places(document.schedule, stop, BEST_PLACES, by_cost=by_cost)
    ]
    name, vehicle = stop_title(problem, stop), plan.vehicle_of.get(stop)
    heading = f"The cheapest places for {name} that break no rule"
    if not choices:
        heading = f"There is no place for {name} that breaks no rule"
    if vehicle in plan.locked_routes:
        heading = f"{name} is on a locked route. Unlock the route to see other places"
    elif plan.locked_routes or stop in plan.locked_stops:
        heading += " and keep every lock" if choices else " and keeps every lock"
    chooser = PlaceChooser(document, "Best place for this stop", parent)
    columns = ["Vehicle", "Position", "Starts", *["Working time"] * problem.shortest_days, "Distance"]
    columns += ["Cost"] * problem.has_costs
    chooser.offer(heading + (":" if choices else "."), columns, choices)
    if not choices and vehicle is None:
        chooser.effect.setText(document.reason_for(stop).reason)
    return chooser


def _place_cells(problem: Problem, place: Placement) -> list[str]:
    visits, units = place.route.visits, problem.units
    if place.own_trip:
        position = "On a trip of its own"
    elif place.position == 0:
        position = "First stop" if len(visits) > 1 else "A route of its own"
    elif (before := visits[place.position - 1]) == RELOAD:
        position = "After a reload"
    elif before < 0:
        position = "After the failed call" if before == ATTEMPT else "After fetching goods"
    else:
        position = f"After {stop_title(problem, before)}"
    change = "where it is" if place.current else change_text(units, place.distance)
    cost = ["" if place.current else signed(place.cost)] * problem.has_costs
    worked = ["" if place.current else time_change_text(units, place.duration)] * problem.shortest_days
    return [position, units.time_text(place.start), *worked, change, *cost]
