"""A problem as the commands and the Python API hold it: with its files, plan so far and settings."""

import dataclasses
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from routeswarm.formats.atomic import StrPath
from routeswarm.formats.exports.options import USUAL, ExportOptions
from routeswarm.formats.firm.customers import read_with_book
from routeswarm.formats.firm.setups import Setup
from routeswarm.formats.options import FLAGS, ReadOptions, flag, matrix_files, options_from
from routeswarm.formats.project import is_project, read_project
from routeswarm.formats.read import require_solvable
from routeswarm.formats.tables.cells.entry import parse_time
from routeswarm.formats.write import check_target, write_plan
from routeswarm.formats.zones import with_zone_file
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.reasons import explain_unserved
from routeswarm.model.splitting import cut_too_large
from routeswarm.model.under_way.news import at_time
from routeswarm.model.week.spreading import spread
from routeswarm.planner.jobs import like
from routeswarm.planner.places import lookup, online
from routeswarm.planner.solving import SOLVE, with_orders_split
from routeswarm.solver import stored
from routeswarm.solver.progress import Outcome, Progress
from routeswarm.solver.settings import Settings, SwarmParameters
from routeswarm.travel import roads
from routeswarm.travel.extracts.progress import UNWATCHED, Task
from routeswarm.travel.geocoders.services import geocoder_named
from routeswarm.travel.straight import GreatCircle, Plane

_RULE_OPTIONS = ("due_is_finish", "leave_at_shift_start")
_ROAD_OPTIONS = {
    "map": "extract",
    "osrm_server": "server",
    "profile": "profile",
    "speed_factor": "speed_factor",
    "avoid": "avoid",
    "ferry_wait": "ferry_wait",
}
_FILE_OPTIONS = ("customers", "fleet", "depots", "map", "like", "addresses", "zones")
_RUN_OPTIONS = tuple(field.name for field in dataclasses.fields(Settings) if field.name != "swarm")
_SWARM_OPTIONS = tuple(field.name for field in dataclasses.fields(SwarmParameters))
_FLAG_OPTIONS = tuple(option.field for option in FLAGS)

READ_OPTIONS = (
    *_FLAG_OPTIONS,
    "like",
    "addresses",
    "geocoder",
    "zones",
    "service",
    "shift",
    "split_orders",
    "now",
    *_RULE_OPTIONS,
    *_ROAD_OPTIONS,
)
SOLVE_OPTIONS = (*_RUN_OPTIONS, *_SWARM_OPTIONS)

Values = Mapping[str, Any]  # by option name; None means "not given"


@dataclass(frozen=True, slots=True)
class Job:
    plan: Plan
    settings: Settings
    files: tuple[Path, ...]  # all that were read, the problem's own first

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    def with_settings(self, values: Values) -> "Job":
        """Return the job with the given settings. A limit that is given replaces both stored ones."""
        given, settings = _given(values, _RUN_OPTIONS), stored.to_json(self.settings)
        if "seconds" in given or "iterations" in given:
            settings |= {"seconds": None, "iterations": None}
        settings["swarm"] |= _given(values, _SWARM_OPTIONS)
        return replace(self, settings=stored.from_json(settings | given))

    def require_solvable(self) -> None:
        require_solvable(self.problem, self.files[0], is_project=is_project(self.files[0]))

    def solve(self, on_progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> Outcome:
        self.require_solvable()
        outcome = SOLVE.run(self.plan, self.settings, on_progress, stop)
        if on_progress and outcome.history and outcome.ending != "stopped":
            on_progress(Progress(outcome.history[-1], 1.0, None))
        explain_unserved(outcome.schedule, stop)  # while `stop` can cut it short; the schedule keeps them
        roads.annotate(outcome.schedule.plan)  # an export repeats the warning if this fails
        return outcome

    def check_target(self, path: StrPath, options: ExportOptions = USUAL) -> None:
        check_target(path, self.problem, self.files, options)

    def write(self, schedule: Schedule, path: StrPath, options: ExportOptions = USUAL) -> tuple[str, ...]:
        settings = stored.to_json(self.settings)
        return write_plan(schedule, path, inputs=self.files, settings=settings, options=options)


def open_job(path: StrPath, values: Values, task: Task = UNWATCHED) -> Job:
    """Read a file with its options. `task` follows the road times, which can take long."""
    options = options_from(values)
    plan, settings, setup = _open(Path(path), options, values)
    values = {**values, **like.road_values(setup, values)} if setup else values
    rules: dict[str, Any] = {name: bool(value) for name, value in _given(values, _RULE_OPTIONS).items()}
    problem = like.with_given_times(replace(plan.problem, **rules), values)
    problem = _located(problem, values, task)
    if values.get("zones"):
        problem = _zoned(problem, Path(values["zones"]))
    named = (path, *map(values.get, _FILE_OPTIONS), *matrix_files(values.get("matrix")).values())
    files = tuple(Path(file).absolute() for file in named if file and Path(file).exists())  # or it is a sheet
    plan = replace(plan, problem=problem if plan.routes else spread(problem))
    if values.get("split_orders"):  # with --now, the routes have been driven and must stay
        plan = with_orders_split(plan) if values.get("now") is None else cut_too_large(plan)
    return Job(plan if values.get("now") is None else _under_way(plan, values["now"], path), settings, files)


def _zoned(problem: Problem, path: Path) -> Problem:
    problem, notes = with_zone_file(problem, path)
    if not problem.zoning.of_fleet:
        notes.append("No vehicle has a zone, so the zones set no rule. Give the fleet a column zones.")
    return replace(problem, warnings=tuple(dict.fromkeys((*problem.warnings, *notes))))


def _under_way(plan: Plan, now: object, path: StrPath) -> Plan:
    """Apply --now. A number is in the problem's own time, and text is read as in the window."""
    if not (plan.routes or plan.problem.under_way):
        raise InputError(
            "--now is for a project that holds a plan. Solve first, with -o day.routeswarm.", file=path
        )
    try:
        if isinstance(now, int | float):
            return at_time(plan, float(now))
        return at_time(plan, parse_time(str(now), of_day=plan.problem.units.of_day))
    except InputError as error:
        raise InputError(f"--now: {error.message}", file=path) from error


def _given(values: Values, names: tuple[str, ...]) -> dict[str, Any]:
    given = {name: values[name] for name in names if values.get(name) is not None}
    return {name: value.item() if isinstance(value, np.generic) else value for name, value in given.items()}


def _open(path: Path, options: ReadOptions, values: Values) -> tuple[Plan, Settings, Setup | None]:
    if values.get("like"):
        if is_project(path):
            raise InputError(
                "--like is for a stop list. A project holds its own fleet and travel.", file=path
            )
        problem, setup = like.read_like(path, options, values)
        return Plan(problem), replace(stored.from_json(setup.settings), target=None), setup
    if not is_project(path):
        return Plan(read_with_book(path, options)), Settings(), None
    project = read_project(path)
    try:
        problem = _adjusted(project.plan.problem, options, values)
        return replace(project.plan, problem=problem), stored.from_json(project.settings), None
    except InputError as error:
        raise InputError(error.message, file=path) from error


def _adjusted(problem: Problem, options: ReadOptions, values: Values) -> Problem:
    """Apply the reading options that a project takes: lateness, and those for straight lines."""
    travel = problem.travel
    for name in _given(values, _FLAG_OPTIONS):
        if name == "max_late":
            stops = (replace(s, max_late=s.max_late or options.max_late or 0.0) for s in problem.stops)
            problem = replace(problem, stops=tuple(stops))
        elif name == "rounding" and isinstance(travel, Plane):
            travel = Plane(options.rounding)
        elif name in ("speed", "detour") and isinstance(travel, GreatCircle):
            travel = replace(travel, **{name: getattr(options, name)})
        elif name != "rounding" or options.rounding != "exact":
            raise InputError(
                f"{flag(name)} does not apply to this project, which holds its own stops, fleet and travel. "
                "Change it in the window, or give the stop list instead."
            )
    return replace(problem, travel=travel)


def _located(problem: Problem, values: Values, task: Task) -> Problem:
    """Look the addresses up, and put the problem on the roads that the options name."""
    source, file = _road_source(problem, values), values.get("addresses")
    geocoder = geocoder_named(str(values["geocoder"])) if values.get("geocoder") else None
    if file:
        problem = lookup.with_address_file(problem, Path(file), task.part(0.0, 0.05))
    if source:
        roads.require_suitable(problem)
    elif not (file or geocoder or values.get("like")):
        return problem
    matches = lookup.find_addresses(problem, source or lookup.source_of(problem), task.part(0.05, 0.15))
    problem, rest = lookup.with_matches(problem, matches), task.part(0.6 if geocoder else 0.15, 1.0)
    if geocoder:
        problem = online.locate(problem, matches, geocoder, task.part(0.15, 0.6))
    return roads.attach(problem, source, rest) if source else roads.extend(problem, rest)


def _road_source(problem: Problem, values: Values) -> roads.RoadSource | None:
    given = {_ROAD_OPTIONS[name]: value for name, value in _given(values, tuple(_ROAD_OPTIONS)).items()}
    if not given:
        return None
    if isinstance(problem.travel, roads.Roads):
        moved: dict[str, Any] = {"server": None} if "extract" in given else {}
        source = replace(problem.travel.source, **(moved | given))
    elif given.keys() & {"extract", "server"}:
        source = roads.RoadSource(**given)
    else:
        raise InputError(
            "--profile, --speed-factor, --avoid and --ferry-wait are for roads. "
            "Give --map FILE or --osrm-server URL too."
        )
    return source
