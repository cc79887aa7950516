"""`routeswarm check`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from routeswarm.api.results import Figures
from routeswarm.cli import console, inputs, summary
from routeswarm.formats.atomic import same_file
from routeswarm.formats.exports.sol import is_stated, stated_cost
from routeswarm.formats.plans import Reading, read_plan
from routeswarm.formats.present import columns_of, present_plan
from routeswarm.formats.project import is_project
from routeswarm.model.data.estimates import estimates_notice
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.solver.settings import Objective
from routeswarm.travel import roads
from routeswarm.travel.straight import Plane, Rounding

_CHANGED = "It may have been changed, or made with other input options."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "plan",
        nargs="?",
        metavar="PLAN",
        help="a routes CSV or workbook, solve's JSON, a .sol or a project (FILE's own plan)",
    )
    add = parser.add_argument_group("timing", "As for solve. They move times, not the verdict.").add_argument
    add("--objective", choices=get_args(Objective), help="under time, each route takes its shortest day")
    add("--margin", type=float, metavar="MIN", help="aim to start so long before a window closes (0)")


def run(args: argparse.Namespace) -> int:
    own = is_project(args.file) and (args.plan is None or same_file(args.file, args.plan))
    if own:  # its plan is checked as it stands
        args.split_orders = None
    job = inputs.open_input(args).with_settings(vars(args))
    job = replace(job, plan=replace(job.plan, problem=job.settings.applied_to(job.problem)))
    if not own and args.plan is None and not columns_of(job.problem):
        raise InputError(
            "Only a project, or a stop list with columns for vehicle and sequence, holds a plan of its own. "
            "Give the plan too: check FILE PLAN.",
            file=args.file,
        )
    job.require_solvable()
    if own:
        reading = Reading(job.plan)
    else:
        reading = read_plan(Path(args.plan), job.problem) if args.plan is not None else _present(job.problem)
    roads.annotate(reading.plan)
    figures = Figures(timed := schedule(reading.plan))
    totals = summary.totals(figures, job.problem)
    if reading.stated_cost is not None:
        totals += f" (the plan states {reading.stated_cost:.10g})"
    figures.broken = [*reading.faults, *figures.broken]
    stops = reading.plan.unserved  # the omitted orders come after these
    figures.unserved[: len(stops)] = [
        left for stop, left in zip(stops, figures.unserved, strict=False) if stop not in reading.lost
    ]
    console.warn([*map(str, (*job.problem.warnings, *estimates_notice(job.problem))), *reading.warnings])
    console.warn([*_doubts(reading, figures), *summary.remarks(timed)])
    if args.json:
        console.show_json(
            {"valid": not figures.broken, **figures.to_dict(), "stated_cost": reading.stated_cost}
        )
    else:
        console.show([*summary.faults(figures), f"{'Not valid' if figures.broken else 'Valid'}: {totals}"])
    return summary.status_of(figures)


def _present(problem: Problem) -> Reading:
    found = present_plan(problem)
    return Reading(found.schedule.plan, found.shortage) if found else Reading(Plan(problem))


def _doubts(reading: Reading, figures: Figures) -> list[str]:
    """Warn if the file states another distance or cost, which points to a change or a missing option."""
    stated, own = reading.stated_distance, figures.distance
    if stated is not None and abs(stated - own) > 0.001 * (len(figures.routes) + 1):
        return [f"The plan states a distance of {stated:.2f}, but here it is {own:.2f}. {_CHANGED}"]
    if reading.stated_cost is None or is_stated(figures.cost, reading.stated_cost):
        return []
    doubt = f"The plan states a cost of {reading.stated_cost:.10g}, but here it costs {figures.cost:.2f}."
    plan = reading.plan
    for rounding in get_args(Rounding) if isinstance(plan.problem.travel, Plane) else ():
        rounded = replace(plan, problem=replace(plan.problem, travel=Plane(rounding)))
        if is_stated(stated_cost(schedule(rounded)), reading.stated_cost):
            return [f"{doubt} It was made with --rounding {rounding}; give that to check it as it was meant."]
    return [f"{doubt} {_CHANGED}"]
