"""What the API returns and the commands print as JSON. Attributes and keys are public: never change one."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

from routeswarm.formats.exports.route_columns import tidy
from routeswarm.formats.exports.sol import stated_cost
from routeswarm.formats.present import present_plan
from routeswarm.model.data.days import Day
from routeswarm.model.data.estimates import estimates_notice
from routeswarm.model.data.plan import RELOAD
from routeswarm.model.data.usual import kept_share
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.reasons import explain_unserved
from routeswarm.model.reasons.preflight import foreseeable
from routeswarm.model.review import review
from routeswarm.model.under_way.changes import changes
from routeswarm.planner.jobs.job import Job
from routeswarm.solver.progress import Outcome


def json_of(value: Any) -> Any:
    """Return plain JSON values. A figure that is not finite becomes None; an unused default has no key."""
    if dataclasses.is_dataclass(value):
        shown = (item for item in dataclasses.fields(value) if not item.name.startswith("_"))
        names = [
            item.name for item in shown if item.default is not None or getattr(value, item.name) is not None
        ]
        return {name: json_of(getattr(value, name)) for name in names}
    if isinstance(value, list):
        return [json_of(item) for item in value]
    return tidy(value, 6) if isinstance(value, float) else value


@dataclass(init=False)
class Problem:
    """How a file was understood. `read` makes it; changing an attribute does not change the problem."""

    name: str
    stops: int
    depots: int
    vehicles: int
    coordinates: str  # "plane", "geographic" or "none"
    total_demand: list[float]  # per kind of load
    load_units: list[str]
    extra_columns: list[str]
    travel: str  # where distances come from
    warnings: list[str]
    _job: Job = field(repr=False, compare=False)

    def __init__(self, job: Job) -> None:
        problem, self._job = job.problem, job
        self.name, self.coordinates = problem.name, problem.coordinates
        self.stops, self.vehicles = (
            len({each.id for each in every}) if problem.period else len(every)
            for every in (problem.stops, problem.vehicles)
        )
        self.depots = sum(not depot.is_home for depot in problem.depots)
        self.travel = problem.travel.description
        self.total_demand, self.load_units = list(problem.total_demand), list(problem.units.load)
        self.extra_columns = list(problem.extra_columns)
        self.warnings = [*map(str, (*problem.warnings, *estimates_notice(problem))), *foreseeable(problem)]

    def to_dict(self) -> dict[str, Any]:
        """Return what `routeswarm inspect --json` prints."""
        return dict(json_of(self))


@dataclass(frozen=True, kw_only=True)
class Late:
    id: str
    by: float  # after its window


@dataclass(frozen=True, kw_only=True)
class Route:
    vehicle: str
    stops: list[str]  # ids, in the order of visiting
    distance: float
    start: float  # minutes after midnight, or the instance's own time
    end: float
    trips: int  # more than 1 if it reloads
    late: list[Late]
    overtime: float
    day: int | None = None  # in a plan of several days, from 1
    date: str | None = None  # of that day, if it is known: 2026-03-02
    reloads: list[int] | None = None  # in such a plan, how many stops come before each reload


@dataclass(frozen=True, kw_only=True)
class Unserved:
    id: str
    reason: str
    impossible: bool  # even alone, as against "did not fit"


@dataclass(frozen=True, kw_only=True)
class Change:
    vehicle: str
    text: str  # follows the vehicle's name


def _in_week(day: Day | None, visits: tuple[int, ...]) -> dict[str, Any]:
    """Return the attributes that a route has only in a plan of several days."""
    if not day:
        return {}
    reloads = [sum(each >= 0 for each in visits[:at]) for at, visit in enumerate(visits) if visit == RELOAD]
    return {"day": day.number, "date": day.date and day.date.isoformat(), "reloads": reloads or None}


@dataclass(init=False)
class Figures:
    """What can be said of any plan."""

    distance: float
    vehicles: int  # that have a route
    duration: float
    cost: float  # the distance, if the fleet has no costs
    distance_unit: str
    travel: str
    routes: list[Route]
    unserved: list[Unserved]
    broken: list[str]
    warnings: list[str]  # the review: what a dispatcher would query, and what to do
    changes: list[Change]  # in a day under way: for each driver who needs the route again

    def __init__(self, schedule: Schedule) -> None:
        problem = schedule.plan.problem
        self.distance, self.duration, self.cost = schedule.distance, schedule.duration, stated_cost(schedule)
        working = {problem.vehicles[timed.route.vehicle].id for timed in schedule.routes}
        self.vehicles = len(working if problem.period else schedule.routes)
        self.distance_unit, self.travel = problem.units.distance, problem.travel.description
        self.routes = [
            Route(
                vehicle=problem.vehicles[timed.route.vehicle].id,
                stops=[problem.stops[stop].id for stop in timed.route.stops],
                distance=timed.distance,
                start=timed.start,
                end=timed.end,
                trips=timed.route.visits.count(RELOAD) + 1,
                late=[
                    Late(id=problem.stops[v.stop].id, by=v.late)
                    for v in timed.visits
                    if v.late and v.stop is not None
                ],
                overtime=timed.overtime,
                **_in_week(problem.vehicles[timed.route.vehicle].day, timed.route.visits),
            )
            for timed in sorted(schedule.routes, key=lambda timed: timed.route.vehicle)
        ]
        self.unserved = [
            Unserved(id=problem.stops[left.stop].id, reason=left.reason, impossible=left.impossible)
            for left in explain_unserved(schedule)
        ]
        self.unserved += [
            Unserved(id=each.id, reason=each.explanation, impossible=True) for each in problem.omitted
        ]
        self.broken = [rule.message for rule in schedule.broken]
        self.warnings = [remark.text for remark in review(schedule)]
        self.changes = [
            Change(vehicle=problem.vehicles[each.vehicle].id, text=each.text) for each in changes(schedule)
        ]

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with `--json`."""
        return dict(json_of(self))


@dataclass(init=False)
class Result(Figures):
    """A checked plan. `solve` makes it; changing an attribute does not change what `write` writes."""

    seconds: float  # of searching
    iterations: int
    ending: str  # "time", "iterations", "target", "settled" or "stopped"
    present: Figures | None  # the plan that the stop list already holds
    _job: Job = field(repr=False, compare=False)
    _schedule: Schedule = field(repr=False, compare=False)
    kept: float | None = None  # where usual drivers are preferred: the share of stops that have theirs

    def __init__(self, job: Job, outcome: Outcome) -> None:
        super().__init__(outcome.schedule)
        self.seconds, self.iterations, self.ending = outcome.seconds, outcome.iterations, outcome.ending
        self._job, self._schedule = job, outcome.schedule
        self.present = Figures(found.schedule) if (found := present_plan(job.problem)) else None
        prefers = job.settings.keep_drivers or any(stop.usual_vehicle for stop in job.problem.stops)
        self.kept = kept_share(outcome.plan) if prefers else None
