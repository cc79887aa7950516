"""`routeswarm inspect`."""

import argparse
from collections.abc import Iterator

from routeswarm.api.results import Problem
from routeswarm.cli import console, inputs
from routeswarm.formats.present import present_plan
from routeswarm.model.units import counted
from routeswarm.planner.jobs.job import Job

_COORDINATES = {"plane": "x and y on a plane", "geographic": "latitude and longitude", "none": "none"}


def run(args: argparse.Namespace) -> int:
    job = inputs.open_input(args)
    found = Problem(job)
    console.warn(found.warnings)
    if args.json:
        console.show_json(found.to_dict())
    else:
        console.show(f"{label + ':':<15}{text}" for label, text in _facts(job, found) if text)
    return 0


def _facts(job: Job, read: Problem) -> Iterator[tuple[str, str]]:
    problem, units = job.problem, job.problem.units
    names = [depot.label for depot in problem.depots if not depot.is_home]
    depots, homes = ", ".join(names[:10]), len(problem.depots) - len(names)
    yield "Name", problem.name
    yield "Stops", f"{read.stops:,}"
    if period := problem.period:
        yield "Visits", f"{len(problem.stops):,}"
        yield "Days", f"{len(period)} ({period[0].label} to {period[-1].label})"
    yield "Depots", f"{len(names):,} ({depots})" if depots else "none; solving needs --depot or --depots"
    yield "Homes", f"{homes:,}" if homes else ""
    yield "Vehicles", f"{read.vehicles:,}" if read.vehicles else "none; solving needs --vehicles or --fleet"
    yield "Coordinates", _COORDINATES[problem.coordinates]
    yield "Total demand", units.loads_text(problem.total_demand)
    if windows := [window for stop in problem.stops for window in stop.windows]:
        timed = counted(sum(bool(stop.windows) for stop in problem.stops), "stop")
        first, last = min(window.ready for window in windows), max(window.due for window in windows)
        yield "Windows", f"{timed}, from {units.time_text(first)} to {units.time_text(last)}"
    if longest := max((stop.service for stop in problem.stops), default=0):
        yield "Service", f"up to {units.duration_text(longest)} a stop"
    yield "Date", units.date.isoformat() if units.date else ""
    yield "Extra columns", ", ".join(problem.extra_columns)
    yield "Present plan", found.figures if (found := present_plan(problem)) else ""
    yield "Travel", problem.travel.description
    if plan := job.plan.routes and job.plan:
        locks = counted(len(plan.locked_stops) + len(plan.locked_routes), "lock")
        unserved = len(plan.unserved) + len(problem.omitted)
        yield "Plan", f"{counted(len(plan.routes), 'route')}, {unserved:,} unserved, {locks}"
