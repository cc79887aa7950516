"""The route list's rows and their words.

The tree is flattened into a table, whose view asks only about the rows on screen.
"""

import time
from typing import Any, Literal, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    Qt,
    QTimer,
    Signal,
)

from routeswarm.gui.document import UNSERVED, Document, Target
from routeswarm.gui.document.descriptions import (
    DOT,
    route_summary,
    stop_needs,
    stop_title,
    visit_details,
    visit_title,
)
from routeswarm.gui.document.live import SLICE_SECONDS
from routeswarm.gui.widgets.item_views import Index
from routeswarm.gui.widgets.text import tooltip
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import LISTED
from routeswarm.model.evaluation.goods import under_way_of
from routeswarm.model.evaluation.schedule import BrokenRule, RouteSchedule, visit_number
from routeswarm.model.facts import capitalised, listed
from routeswarm.model.reasons import Unserved
from routeswarm.model.units import counted

Group = int | Literal["unserved", "idle"]  # a vehicle's route, or one of the two other headings
Kind = Literal["heading", "rule", "visit", "unserved", "omitted", "idle"]

REASON_DELAY_MS = 120  # long enough for the edit to be on the screen first
FEW = 4  # so few routes or unserved stops are listed without being asked for
_ROWS_IN_SIGHT = 10  # routes start closed if more visits than this would stand above the last driver
_IN_FULL = ("capacity", "unreachable")  # these get a row of their own even when they are broken at a stop


class Row(NamedTuple):
    kind: Kind
    group: Group
    item: int = 0  # which broken rule, visit, omitted order or idle vehicle
    stop: int | None = None

    @property
    def vehicle(self) -> int | None:
        return self.item if self.kind == "idle" else self.group if isinstance(self.group, int) else None

    @property
    def identity(self) -> object:
        """What stays the same when an edit moves the row."""
        return self if self.stop is None else self.stop


class Content(NamedTuple):
    title: str
    detail: str = ""
    figure: str = ""  # at the right: a distance or a time
    badge: str = ""
    locked: bool = False
    faults: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        heading = ", ".join(filter(None, [self.title, self.figure, "locked" if self.locked else ""]))
        return "\n".join(filter(None, [heading, self.detail, *self.faults]))


def _briefly(problem: Problem, rule: BrokenRule) -> str:
    if rule.rule == "window":
        return f"late by {problem.units.duration_text(rule.excess)}"
    words = {
        "skills": "skill missing",
        "zone": "wrong zone",
        "goods": "goods not aboard",
        "pair": "pair broken",
        "ride": "ride too long",
        "rank": "out of order",
        "vehicle": "wrong vehicle",
        "day": "wrong day",
        "gap": "visits clash",
    }
    return words.get(rule.rule, rule.rule)


class RouteRows(QAbstractTableModel):
    explained = Signal()  # rows that were shown without their reasons have them now

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.schedule, self.view = document.schedule, document.view
        self.rows: list[Row] = []
        self.opened: dict[Group, bool] = {}  # where the planner has chosen
        self._routes: dict[int, RouteSchedule] = {}
        self._idle: list[int] = []
        self._unexplained: dict[int, None] = {}
        self._explaining = QTimer(self, singleShot=True)
        self._explaining.timeout.connect(self._explain_some)

    @property
    def unserved_count(self) -> int:
        return len(self.view.unserved) + len(self.schedule.plan.problem.omitted)

    def is_open(self, group: Group) -> bool:
        plan = self.schedule.plan
        if group == "unserved":
            return self.opened.get(group, not plan.routes or self.unserved_count <= FEW)
        routes = self.view.routes
        all_in_sight = (
            len(routes) <= FEW and sum(len(timed.visits) for timed in routes[:-1]) <= _ROWS_IN_SIGHT
        )
        return self.opened.get(group, group != "idle" and all_in_sight)

    def rebuild(self) -> None:
        self.beginResetModel()
        self._unexplained.clear()
        self.schedule, self.view = self._document.schedule, self._document.view
        plan = self.schedule.plan
        self._routes = {timed.route.vehicle: timed for timed in self.view.routes}
        self._idle = [vehicle for vehicle in self.view.vehicles if vehicle not in self._routes]
        routes = [row for vehicle in sorted(self._routes) for row in self._route_rows(vehicle)]
        unserved = [Row("heading", "unserved")] if plan.problem.stops else []
        if self.is_open("unserved"):
            unserved += [Row("omitted", "unserved", item) for item in range(len(plan.problem.omitted))]
            unserved += [Row("unserved", "unserved", 0, stop) for stop in self.view.unserved]
        idle = [Row("heading", "idle")] if self._idle else []
        if self.is_open("idle"):
            idle += [Row("idle", "idle", vehicle) for vehicle in self._idle]
        self.rows = unserved + routes + idle if self.unserved_count else routes + unserved + idle
        self.endResetModel()

    def _route_rows(self, vehicle: int) -> list[Row]:
        timed, rows = self._routes[vehicle], [Row("heading", vehicle)]
        if self.is_open(vehicle):
            rules = [n for n, rule in enumerate(timed.broken) if rule.stop is None or rule.rule in _IN_FULL]
            rows += [Row("rule", vehicle, number) for number in rules]
            rows += [Row("visit", vehicle, number, visit.stop) for number, visit in enumerate(timed.visits)]
        return rows

    def stops_under(self, heading: Row) -> tuple[int, ...]:
        timed = None if heading.vehicle is None else self._routes.get(heading.vehicle)
        return timed.route.stops if timed else ()

    def is_last_visit(self, row: Row) -> bool:
        return row.vehicle is not None and row.item == len(self._routes[row.vehicle].visits) - 1

    def target(self, row: Row, lower_half: bool) -> Target | None:
        """Return where a drop on this row leads."""
        vehicles = self.schedule.plan.problem.vehicles
        if row.group == "unserved":
            return UNSERVED
        if row.vehicle is None:
            return next((Target(idle) for idle in self._idle if vehicles[idle].available), None)
        if row.kind != "visit":
            return Target(row.vehicle) if vehicles[row.vehicle].available else None
        passed = self._routes[row.vehicle].visits[: row.item + lower_half]
        return Target(row.vehicle, sum(visit.kind in LISTED for visit in passed))

    def marker(self, target: Target) -> tuple[int, bool] | None:
        """Return the row that shows a target, and whether as a line beneath it rather than a frame."""
        if target.vehicle is None:
            wanted = [Row("heading", "unserved")]
        elif target.position is None or target.vehicle not in self._routes:
            wanted = [Row("heading", target.vehicle), Row("idle", "idle", target.vehicle)]
            wanted.append(Row("heading", "idle"))
        else:
            visits = self._routes[target.vehicle].visits
            from_home = any(visit.kind == "load" for visit in visits)
            item = [number for number, visit in enumerate(visits) if visit.kind != "break"][
                target.position + from_home
            ]
            wanted = [Row("visit", target.vehicle, item, visits[item].stop)]
        return next(((self.rows.index(row), row.kind == "visit") for row in wanted if row in self.rows), None)

    def content(self, row: Row) -> Content:
        plan = self.schedule.plan
        problem = plan.problem
        if row.kind == "unserved" and row.stop is not None:
            return self._unserved_stop(row.stop)
        if row.kind == "omitted":
            order = problem.omitted[row.item]
            where = f"row {order.row}" if order.row else ""
            why = order.reason.values.get("fault", order.reason)  # the cell's long name would hide its fault
            return Content(order.label, str(why), where, faults=(order.explanation,))
        if row.vehicle is None:
            return self._unserved_heading() if row.group == "unserved" else self._idle_heading()
        name = problem.vehicles[row.vehicle].title
        if row.kind == "idle":
            return Content(name, "No stops" if problem.vehicles[row.vehicle].available else "Taken out")
        timed = self._routes[row.vehicle]
        if row.kind == "rule":
            return Content("", faults=(timed.broken[row.item].message,))
        if row.kind == "visit":
            return self._visit(timed, row.item)
        return Content(
            name,
            route_summary(problem, timed),
            problem.units.distance_text(timed.distance),
            locked=row.vehicle in plan.locked_routes,
            faults=tuple(rule.message for rule in timed.broken),
        )

    def _visit(self, timed: RouteSchedule, item: int) -> Content:
        plan, visit = self.schedule.plan, timed.visits[item]
        problem, stop = plan.problem.on(plan.problem.vehicles[timed.route.vehicle].day), visit.stop
        done = stop is not None and visit.past and visit.departure <= under_way_of(problem).now
        rules = [r for r in timed.broken if stop is not None and r.stop == stop and r.rule != "capacity"]
        return Content(
            "✓ " * done + visit_title(problem, visit),
            DOT.join([*(_briefly(problem, rule) for rule in rules), *visit_details(problem, visit)]),
            problem.units.time_text(visit.start),
            visit_number(plan, timed.route.vehicle, visit),
            stop in plan.locked_stops,
            tuple(rule.message for rule in rules),
        )

    def _unserved_stop(self, stop: int) -> Content:
        problem = self.schedule.plan.problem
        title = stop_title(problem, stop)
        if len(visits := problem.visits_of(stop)) > 1:
            title += f", visit {visits.index(stop) + 1} of {len(visits)}"
        days = [problem.stops[stop].days.text.replace(";", ", ")] if problem.period else []
        needs = DOT.join(filter(None, [*days, *stop_needs(problem, stop)]))
        if (why := self.reason_soon(stop)) is None:
            return Content(title, needs)
        reason = capitalised(why.detail)
        if why.impossible:
            return Content(title, reason, "impossible", faults=("No vehicle could serve it even alone.",))
        return (
            Content(title, reason, why.case.value.lower()) if self.schedule.routes else Content(title, needs)
        )

    def reason_soon(self, stop: int) -> Unserved | None:
        """Return the stop's reason if it is known. If not, `explained` is emitted once it has been found."""
        if self.schedule is not self._document.schedule or not self._document.editable:
            return None
        if stop not in self._document.known_reasons:
            self._unexplained[stop] = None
            self._explaining.start(REASON_DELAY_MS)
        return self._document.known_reasons.get(stop)

    def _explain_some(self) -> None:
        until = time.perf_counter() + SLICE_SECONDS
        current = self.schedule is self._document.schedule and self._document.editable
        while current and self._unexplained and time.perf_counter() < until:
            self._document.reason_for(self._unexplained.popitem()[0])
        if current and self._unexplained:
            self._explaining.start(1)
        elif current:
            self.explained.emit()

    def _unserved_heading(self) -> Content:
        plan = self.schedule.plan
        if not self.unserved_count:
            day = f" for {self.view.day.label}" if self.view.day else ""
            return Content(f"No unserved stops{day}", "Drop a stop here to unassign it")
        if plan.unserved and not plan.routes:
            omitted = counted(len(plan.problem.omitted), "order") + " cannot be planned"
            detail = omitted if plan.problem.omitted else "Solve to put them on routes"
            return Content(f"{counted(len(self.view.unserved), 'stop')} to plan", detail)
        stops = counted(self.unserved_count, "stop")
        return Content(f"{stops} unserved", "Not on any route", faults=("Each stop says why.",))

    def _idle_heading(self) -> Content:
        out = sum(not self.schedule.plan.problem.vehicles[vehicle].available for vehicle in self._idle)
        detail = f"{out:,} taken out" if out else "Drop a stop here to start a route"
        is_week = self.schedule.plan.problem.period and not self.view.day
        drivers = [self.schedule.plan.problem.vehicles[vehicle].driver for vehicle in self._idle]
        if all(drivers) and not is_week:
            return Content(f"Without stops: {listed(drivers)}", detail)
        return Content(counted(len(self._idle), "idle vehicle-day" if is_week else "idle vehicle"), detail)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 1

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        roles = Qt.ItemDataRole
        if (
            role not in (roles.DisplayRole, roles.AccessibleTextRole, roles.ToolTipRole)
            or not index.isValid()
        ):
            return None
        row = self.rows[index.row()]
        if row.kind == "unserved" and row.stop is not None and self.schedule is self._document.schedule:
            self._document.reason_for(row.stop)
        content = self.content(row)
        if role == roles.AccessibleTextRole and row.kind == "heading":
            return content.text + ("\nexpanded" if self.is_open(row.group) else "\ncollapsed")
        return tooltip(content.text) if role == roles.ToolTipRole else content.text
