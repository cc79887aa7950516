"""Exporting a plan in the format that a file's ending names."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from routeswarm.formats import atomic, project
from routeswarm.formats.atomic import StrPath
from routeswarm.model.errors import InputError
from routeswarm.model.problem import Problem
from routeswarm.model.schedule import Schedule
from routeswarm.travel import roads


@dataclass(frozen=True, slots=True)
class Format:
    ending: str
    title: str
    needs: Literal["nothing", "positions", "globe"] = "nothing"
    traced: bool = False  # holds the routes' lines

    def why_not(self, problem: Problem) -> str | None:
        """A sentence, if the problem cannot be written in this format."""
        if self.needs == "globe" and problem.coordinates != "geographic":
            has = "plane x/y positions" if problem.coordinates == "plane" else "no positions"
            return f"{self.title} needs latitude and longitude, and this problem has {has}."
        if self.needs == "positions" and problem.coordinates == "none":
            return f"{self.title} needs positions, and this problem has only a travel matrix."
        return None

    def suits(self, problem: Problem) -> bool:
        return self.why_not(problem) is None


FORMATS = (
    Format(".csv", "Routes table"),
    Format(".xlsx", "Excel workbook"),
    Format(".pdf", "Driver sheets", traced=True),
    Format(".png", "Map picture", "positions", traced=True),
    Format(".geojson", "GeoJSON", "globe", traced=True),
    Format(".gpx", "GPX", "globe", traced=True),
    Format(".sol", "CVRPLIB solution"),
)
PROJECT = Format(project.ENDING, "RouteSwarm project", traced=True)


def format_of(path: StrPath) -> Format:
    formats = {format.ending: format for format in (*FORMATS, PROJECT)}
    if found := formats.get(Path(path).suffix.lower()):
        return found
    raise InputError(f"The name's ending picks the format. Use one of {', '.join(formats)}.", file=path)


def check_target(path: StrPath, problem: Problem | None = None, inputs: Collection[StrPath] = ()) -> Format:
    """Raise now what `write_plan` would raise later. Only a project may replace one of the `inputs`."""
    format = format_of(path)
    if problem and (reason := format.why_not(problem)):
        raise InputError(f"{reason} Choose another format, such as .csv or .pdf.", file=path)
    if format is not PROJECT and any(atomic.same_file(path, source) for source in inputs):
        raise InputError(
            "This is an input file, which the plan would overwrite. Choose another name.", file=path
        )
    atomic.check_writable(path)
    return format


def write_plan(
    schedule: Schedule,
    path: StrPath,
    *,
    inputs: Collection[StrPath] = (),
    settings: Mapping[str, Any] | None = None,
) -> tuple[str, ...]:
    """Write atomically, and return any warnings. `settings` go into a project file."""
    format = check_target(path, schedule.plan.problem, inputs)
    warnings = roads.trace(schedule.plan) if format.traced else ()
    if format is PROJECT:
        project.write_project(project.Project(schedule.plan, settings or {}), path)
    else:
        atomic.write_bytes(path, _render(schedule, format.ending))
    return warnings


def _render(schedule: Schedule, ending: str) -> bytes:
    """Imports on demand: Qt and XlsxWriter are slow to load."""
    match ending:
        case ".csv":
            from routeswarm.formats.exports.routes_csv import render
        case ".xlsx":
            from routeswarm.formats.exports.xlsx import render
        case ".pdf":
            from routeswarm.formats.exports.pdf import render
        case ".png":
            from routeswarm.formats.exports.png import render
        case ".geojson":
            from routeswarm.formats.exports.geojson import render
        case ".gpx":
            from routeswarm.formats.exports.gpx import render
        case _:
            from routeswarm.formats.exports.sol import render
    return render(schedule)
