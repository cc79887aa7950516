"""The stops as a table: which are listed, in what order, and what a typed cell does."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt

from routeswarm.gui.document import UNSERVED, Document, Target
from routeswarm.gui.widgets.item_views import Index
from routeswarm.gui.widgets.text import LEFT, RIGHT, tooltip
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.language import bare_letters
from routeswarm.planner.editing.state import index_map
from routeswarm.planner.editing.stop_fields import Field, fields_of
from routeswarm.planner.editing.stops import entered
from routeswarm.travel.roads import on_globe

Role = Qt.ItemDataRole

# The plan's columns stand after the stop's id and name.
NAME = 1
VEHICLE, ORDER, STARTS, STATUS = PLAN_COLUMNS = range(2, 6)
COMPUTED = (ORDER, STARTS, STATUS)
PLAN_TITLES = {VEHICLE: "Vehicle", ORDER: "No.", STARTS: "Starts", STATUS: "Status"}
FAULTS = {
    "pair": "pair broken",
    "ride": "ride too long",
    "rank": "out of order",
    "vehicle": "wrong vehicle",
    "zone": "Wrong zone",
    "window": "Late",
    "skills": "Skill missing",
    "unreachable": "Unreachable",
    "repeated": "Repeated",
    "day": "wrong day",
    "gap": "visits clash",
}
ROUTE_FAULTS = {
    "capacity": "Route overloaded",
    "shift": "Route ends late",
    "break": "Break too late",
    "duration": "Route too long",
    "distance": "Route too far",
    "driving": "Too much driving",
    "stops": "Too many stops",
}


def _faults(schedule: Schedule) -> dict[int, str]:
    """Return each stop's own faults, or else its route's first, in a few words."""
    faults: dict[int, str] = {}
    for timed in schedule.routes:
        if rule := next(
            (rule for rule in timed.broken if rule.stop is None or rule.rule not in FAULTS), None
        ):
            faults |= dict.fromkeys(timed.route.stops, ROUTE_FAULTS.get(rule.rule, "Route breaks a rule"))
        late = (visit for visit in timed.visits if visit.late)
        faults |= {
            v.stop: f"{schedule.plan.problem.units.duration_text(v.late)} late"
            for v in late
            if v.stop is not None
        }
    own: dict[int, list[str]] = {}
    for rule in schedule.broken:
        if rule.stop is not None and rule.rule in FAULTS:
            own.setdefault(rule.stop, []).append(FAULTS[rule.rule])
    return faults | {stop: ", ".join(words).capitalize() for stop, words in own.items()}


def _folded(text: str) -> str:
    """Return the text without case or accents, for searching and sorting."""
    return bare_letters(text.casefold())


def _natural(text: str) -> str:
    """Return a key that sorts 2 before 10, and empty cells last."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), _folded(text)) or "\U0010ffff"


def vehicle_text(vehicle: Vehicle) -> str:
    return vehicle.daily_title if vehicle.driver else vehicle.id


class StopsModel(QAbstractTableModel):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.schedule, self.view = document.schedule, document.view
        self.listed: list[int] = []  # the stop in each row; in a whole week, a customer's first visit
        self.fields: list[Field] = []
        self.search = ""
        self._sorting = (-1, False)
        self._asked: tuple[object, ...] = ()
        self._haystacks: list[str] = []
        self._visits: dict[int, tuple[int, float]] = {}
        self._faults: dict[int, str] = {}

    def refresh(self) -> None:
        """Catch up with the document. The view keeps its state unless rows or columns changed."""
        before, self.schedule = self.schedule.plan.problem, self._document.schedule
        problem, titles = self.schedule.plan.problem, [field.title for field in self.fields]
        if problem is not before or not self.fields:
            self.fields, self._haystacks = fields_of(problem), []
        self._visits, self.view = {}, self._document.view
        self._faults = _faults(self.schedule)
        asked = (self.search, self._sorting, self.view.day)
        steady = not self._document.editable and problem is before and asked == self._asked
        listed = self.listed if steady else self._ordered(self._found())  # rows do not jump during a run
        self._asked = asked
        if listed != self.listed or titles != [field.title for field in self.fields]:
            self.beginResetModel()
            self.listed = listed
            self.endResetModel()
        elif listed:
            self.dataChanged.emit(self.index(0, 0), self.index(len(listed) - 1, self.columnCount() - 1))

    def sort_by(self, column: int, descending: bool) -> None:
        """Set the order of the rows. Column -1 is the order of the file."""
        self._sorting = (column, descending)

    def field(self, column: int) -> Field | None:
        if column in PLAN_COLUMNS:
            return None
        return self.fields[column if column < VEHICLE else column - len(PLAN_COLUMNS)]

    def title(self, column: int) -> str:
        return field.title if (field := self.field(column)) else PLAN_TITLES[column]

    def text(self, stop: int, column: int) -> str:
        plan = self.schedule.plan
        if field := self.field(column):
            return field.show(plan.problem.stops[stop])
        visits = self.visits_in(stop)
        if column == STATUS:  # a fault must not be hidden behind another visit's lock
            visits = sorted(visits, key=lambda visit: visit in plan.vehicle_of and visit not in self._faults)
        texts = [self._of_visit(visit, column) for visit in visits]
        return ", ".join(filter(None, texts if column == ORDER else dict.fromkeys(texts)))

    def visits_in(self, stop: int) -> Sequence[int]:
        """Return the visits that a stop's row stands for, day by day."""
        plan = self.schedule.plan
        if (self.view.day and not self.search) or not plan.problem.period:
            return (stop,)
        return sorted(plan.problem.visits_of(stop), key=lambda visit: plan.vehicle_of.get(visit, math.inf))

    def _of_visit(self, stop: int, column: int) -> str:
        plan = self.schedule.plan
        vehicle, day = plan.vehicle_of.get(stop), plan.day_of(stop)
        if (
            vehicle is None
            and column == STATUS
            and on_globe(plan.problem)
            and not plan.problem.stops[stop].position
        ):
            return "No position"
        if vehicle is None:
            return "Unserved" if column == STATUS and plan.routes else ""
        if column == VEHICLE:
            return vehicle_text(plan.problem.vehicles[vehicle])
        if column == STATUS:
            lock = "Route locked" if vehicle in plan.locked_routes else "Locked" * (stop in plan.locked_stops)
            lock = f"{day.label} locked" if day and day in plan.locked_days else lock
            return ", ".join(filter(None, [self._faults.get(stop), lock]))
        start = plan.problem.units.time_text(self._visit(stop)[1])
        return plan.number(stop) if column == ORDER else f"{day.label} {start}" if day else start

    def enter(self, index: Index, text: str) -> None:
        """Enter one cell. If it is refused, raise InputError and change nothing."""
        stop, document = self.listed[index.row()], self._document
        if text == self.text(stop, index.column()):
            return
        if field := self.field(index.column()):
            document.change_stops({stop: field.enter(document.problem.stops[stop], text.strip())})
        else:
            moves = {visit: self._vehicle_called(text.strip(), visit) for visit in self.visits_in(stop)}
            with document.undo_history.one_step("Move visits" if len(moves) > 1 else ""):
                for visit, target in moves.items():
                    if target.vehicle != document.plan.vehicle_of.get(visit):
                        document.move_stops([visit], target)

    def enter_many(self, cells: Iterable[tuple[int, int, str]]) -> None:
        """Enter texts by row and column, in one step. Raises InputError, and changes nothing then."""
        document, typed, moves = self._document, [], defaultdict(list)
        for row, column, text in cells:
            if text == self.text(stop := self.listed[row], column):
                continue
            if field := self.field(column):
                typed.append((stop, field, text))
            else:
                for visit in self.visits_in(stop):
                    moves[self._vehicle_called(text.strip(), visit)].append(visit)
        changed = entered(document.problem, typed)
        keys = document.stop_keys  # another number of visits shifts the stops of a week
        with document.undo_history.one_step("Change cells" if moves else ""):
            document.change_stops(changed)
            now = index_map(keys, document.stop_keys)
            for target, moving in moves.items():
                document.move_stops([now[stop] for stop in moving if stop in now], target)

    def _vehicle_called(self, text: str, stop: int) -> Target:
        """Return the vehicle with this id, or else this driver. In a week, the stop keeps its day."""
        if not text:
            return UNSERVED
        fleet = self._document.problem.vehicles
        named = [index for index, vehicle in enumerate(fleet) if _folded(vehicle.id) == _folded(text)]
        named = named or [
            index
            for index, vehicle in enumerate(fleet)
            if _folded(text) in map(_folded, (vehicle.driver, vehicle.daily_title))
        ]
        if not named:
            raise InputError(
                f'There is no vehicle "{text}". Type a driver or a vehicle, or nothing to unassign.'
            )
        day = self._document.plan.day_of(stop) or self.view.day
        if not (named := [index for index in named if fleet[index].day == day]):
            raise InputError(
                f'"{text}" does not work on {day.label}.' if day else "Move the stop to a day first."
            )
        index = next((index for index in named if fleet[index].id == text), named[0])
        if not fleet[index].available:
            raise InputError(f"{fleet[index].title} is taken out. Put it back first.")
        return Target(index)

    def _visit(self, stop: int) -> tuple[int, float]:
        """Return a stop's place in its route and its start. A route is worked out when first shown."""
        vehicle = self.schedule.plan.vehicle_of.get(stop)
        if vehicle is not None and stop not in self._visits:
            for timed in self.schedule.routes:
                if timed.route.vehicle == vehicle:
                    starts = ((visit.stop, visit.start) for visit in timed.visits if visit.stop is not None)
                    self._visits |= {each: (order, start) for order, (each, start) in enumerate(starts, 1)}
        return self._visits.get(stop, (0, math.inf))

    def _found(self) -> list[int]:
        stops, terms = self.schedule.plan.problem.stops, _folded(self.search).split()
        problem = self.schedule.plan.problem
        rows = [series[0] for series in problem.series] if problem.period else range(len(stops))
        if not terms:
            return self.view.stops if self.view.day and not self.search else list(rows)
        self._haystacks = self._haystacks or [
            _folded(" ".join([stop.id, stop.name, stop.address, stop.notes, *stop.skills, *stop.extra]))
            for stop in stops
        ]
        texts = (
            f"{self._haystacks[stop]} {_folded(self.text(stop, VEHICLE))} {self.text(stop, STATUS).lower()}"
            for stop in rows
        )
        return [stop for stop, text in zip(rows, texts, strict=True) if all(term in text for term in terms)]

    def _ordered(self, stops: list[int]) -> list[int]:
        column, descending = self._sorting
        if 0 <= column < self.columnCount():
            stops.sort(key=lambda stop: self._key(stop, column), reverse=descending)
        return stops

    def _key(self, stop: int, column: int) -> Any:
        plan, field = self.schedule.plan, self.field(column)
        if field and field.value:
            return field.value(plan.problem.stops[stop])
        stop = self.visits_in(stop)[0]
        if column in (VEHICLE, ORDER):
            return plan.vehicle_of.get(stop, math.inf), self._visit(stop)[0]
        if column == STARTS:
            return day.number if (day := plan.day_of(stop)) else math.inf, self._visit(stop)[1]
        return _natural(self.text(stop, column))

    def _explanation(self, stop: int) -> str:
        plan = self.schedule.plan
        if self.schedule is not self._document.schedule:
            return ""
        if stop not in plan.vehicle_of:
            return self._document.explanation(stop)
        rules = [rule for rule in self.schedule.broken if rule.vehicle == plan.vehicle_of[stop]]
        return "\n".join(rule.message for rule in rules if rule.stop == stop or rule.rule not in FAULTS)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.listed)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.fields) + len(PLAN_COLUMNS) if self.fields and not parent.isValid() else 0

    def flags(self, index: Index) -> Qt.ItemFlag:
        fixed = index.column() in (-1, *COMPUTED) or not self._document.editable
        return _FIXED if fixed else _EDITABLE

    def is_numeric(self, column: int) -> bool:
        field = self.field(column)
        return field.value is not None and field.name != "windows" if field else column in (ORDER, STARTS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= self.columnCount():
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if self.is_numeric(section) else LEFT
        return self.title(section) if role in (Role.DisplayRole, Role.AccessibleTextRole) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        stop, column = self.listed[index.row()], index.column()
        if role == Role.ToolTipRole:
            return tooltip(
                "\n".join(filter(None, map(self._explanation, self.visits_in(stop))))
                if column == STATUS
                else self.text(stop, column)
            )
        return self.text(stop, column)

    def has_fault(self, stop: int) -> bool:
        served = self.schedule.plan.vehicle_of
        return any(visit in self._faults or visit not in served for visit in self.visits_in(stop))


_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_ROLES = frozenset(map(int, (Role.DisplayRole, Role.EditRole, Role.AccessibleTextRole, Role.ToolTipRole)))
