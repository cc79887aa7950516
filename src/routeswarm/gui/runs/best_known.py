"""The best known value of the open instance, from a reference.csv or .sol file beside it."""

import dataclasses
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, get_args

from routeswarm.formats.exports.sol import stated_cost
from routeswarm.formats.plans import read_plan
from routeswarm.formats.read import read_problem
from routeswarm.formats.reference import (
    REFERENCE,
    SAME,
    Below,
    best_known,
    fleet_of,
    read_reference,
    why_below,
)
from routeswarm.gui.document import Document
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.units import counted
from routeswarm.solver.progress import Sample
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane, Rounding

_log = logging.getLogger(__name__)


class Known(NamedTuple):
    value: float
    source: str  # the file, and what else sets it apart
    vehicles: int | None = None  # where the objective is the fewest
    fleet: int | None = None  # the vehicles that its plan uses
    rounding: str = ""  # the one that it was reached under, where that is not the problem's

    def gap(self, value: float, vehicles: int, unserved: int) -> float | None:
        """Return the share by which a value is above the best known (Eq. 17), or None if not comparable."""
        return None if unserved or self.vehicles not in (None, vehicles) else value / self.value - 1

    def why_below(self, gap: float | None, vehicles: int) -> Below:
        """Say why a gap is negative. Any other needs no words."""
        if gap is None or gap > -SAME:
            return Below()
        if self.rounding:
            return Below("other rounding", f"the best known is for {self.rounding} rounding")
        return why_below(vehicles, self.fleet)


class KnownValues:
    """Looks each value up once, when it is first asked for."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._found: list[tuple[Problem, str, Known | None]] = []
        document.opened.connect(self._found.clear)

    def of(self, problem: Problem, settings: Settings) -> Known | None:
        source, objective = self._document.source, settings.objective_for(problem)
        if source is None:
            return None
        for asked, asked_objective, known in self._found:
            if asked is problem and asked_objective == objective:
                return known
        self._found.append((problem, objective, known := look_up(source, problem, objective)))
        return known


def look_up(source: Path, problem: Problem, objective: str) -> Known | None:
    """Return the best known value, or None if more than the problem's rounding differs from the file."""
    try:
        figures = read_reference(source.parent).get(source.stem.casefold(), {})
    except InputError as error:
        _log.warning("Not used for best known values: %s", error)
        figures = {}
    plan_file, travel = source.with_suffix(".sol"), problem.travel
    if not (figures or plan_file.is_file()) or not _is_unchanged(source, problem):
        return None
    rounding = travel.rounding if isinstance(travel, Plane) else "exact"
    listed = best_known(source, problem, rounding, objective, figures)
    if listed.value:
        alone = best_known(source, problem, rounding, objective, {})
        name = plan_file.name if listed == alone else REFERENCE
        fleet = f", with {counted(listed.vehicles, 'vehicle')}" if listed.vehicles else ""
        return Known(
            listed.value, name + fleet, listed.vehicles, fleet_of(source, problem, listed.value, figures)
        )
    if objective != Settings().objective_for(problem):
        return None
    if value := _measured_anew(plan_file, problem):
        return Known(value, f"{plan_file.name}, measured with these distances", rounding="another")
    for other in get_args(Rounding) if isinstance(travel, Plane) else ():
        rounded = dataclasses.replace(problem, travel=Plane(other))
        if value := best_known(source, rounded, other, objective, figures).value:
            return Known(value, f"under {other} rounding", rounding=other)
    return None


def _is_unchanged(source: Path, problem: Problem) -> bool:
    try:
        original = read_problem(source)
    except InputError:
        return False
    alike = isinstance(original.travel, Plane) and isinstance(problem.travel, Plane)
    if not alike and original.travel.description != problem.travel.description:
        return False
    return dataclasses.replace(original, travel=problem.travel) == problem


def _measured_anew(plan_file: Path, problem: Problem) -> float | None:
    """Return the value of a plan found under another rounding, if it is valid under this one."""
    try:
        reading = read_plan(plan_file, problem)
    except InputError:
        return None
    if reading.faults or reading.plan.unserved:
        return None
    timed = schedule(reading.plan)
    return stated_cost(timed) if timed.valid else None


def gap_of(known: Known | None, history: Sequence[Sample], vehicles: int) -> float | None:
    return known.gap(history[-1].best, vehicles, history[-1].unserved) if known and history else None


def note_of(known: Known | None, history: Sequence[Sample], vehicles: int) -> Below:
    return known.why_below(gap_of(known, history, vehicles), vehicles) if known else Below()
