"""Exporting a plan in the format that a file's ending names."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from routeswarm.formats import atomic, project
from routeswarm.formats.atomic import StrPath
from routeswarm.formats.exports import sol
from routeswarm.formats.exports.options import USUAL, ExportOptions
from routeswarm.formats.exports.report import Report
from routeswarm.model import region
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.evaluation.schedule import schedule as checked
from routeswarm.model.under_way.changes import as_told, changes
from routeswarm.travel import roads

EACH_VEHICLE = "{vehicle}"


@dataclass(frozen=True, slots=True)
class Format:
    ending: str
    title: str
    needs: Literal["nothing", "positions", "globe", "one day"] = "nothing"
    traced: bool = False  # holds the routes' lines
    for_people: bool = False  # is worded in the region's units
    for_drivers: bool = False  # can be limited to some vehicles

    def why_not(self, problem: Problem) -> str | None:
        """Return why the problem cannot be written in this format, or None if it can."""
        if self.needs == "globe" and problem.coordinates != "geographic":
            has = "plane x/y positions" if problem.coordinates == "plane" else "no positions"
            return f"{self.title} needs latitude and longitude, and this problem has {has}."
        if self.needs == "positions" and problem.coordinates == "none":
            return f"{self.title} needs positions, and this problem has only a travel matrix."
        if self.needs == "one day" and problem.period:
            return f"A {self.title} holds one day, and this plan has several."
        return None

    def suits(self, problem: Problem) -> bool:
        return self.why_not(problem) is None


FORMATS = (
    Format(".csv", "Routes table"),
    Format(".xlsx", "Excel workbook", for_people=True),
    Format(".pdf", "Driver sheets", traced=True, for_people=True, for_drivers=True),
    Format(".html", "Drivers' pages for phones", for_people=True, for_drivers=True),
    Format(".png", "Map picture", "positions", traced=True, for_people=True),
    Format(".geojson", "GeoJSON", "globe", traced=True),
    Format(".gpx", "GPX", "globe", traced=True, for_people=True, for_drivers=True),
    Format(".sol", "CVRPLIB solution", "one day"),
)
PROJECT = Format(project.ENDING, "RouteSwarm project", traced=True)


def format_of(path: StrPath) -> Format:
    formats = {format.ending: format for format in (*FORMATS, PROJECT)}
    if found := formats.get(Path(path).suffix.lower()):
        return found
    raise InputError(f"The name's ending picks the format. Use one of {', '.join(formats)}.", file=path)


def check_target(
    path: StrPath,
    problem: Problem | None = None,
    inputs: Collection[StrPath] = (),
    options: ExportOptions = USUAL,
) -> Format:
    """Raise now what `write_plan` would raise later. Only a project may replace one of the `inputs`."""
    format = format_of(path)
    if problem and (reason := format.why_not(problem)):
        raise InputError(f"{reason} Choose another format, such as .csv or .pdf.", file=path)
    if problem:
        options.vehicles_of(problem)
        if options.only_changed and not problem.under_way:
            raise InputError("--only-changed is for a day under way. Give --now too.")
    if format is not PROJECT and any(atomic.same_file(path, source) for source in inputs):
        raise InputError(
            "This is an input file, which the plan would overwrite. Choose another name.", file=path
        )
    atomic.check_writable(path)
    return format


def targets(plan: Plan, path: StrPath, options: ExportOptions) -> dict[Path, ExportOptions]:
    """Return the files that a name stands for: one, or with EACH_VEHICLE in it one for each vehicle."""
    path, vehicles = Path(path), plan.problem.vehicles
    if not format_of(path).for_drivers:
        return {path: replace(options, only_vehicle=(), only_day=None)}
    if EACH_VEHICLE not in path.name:
        return {path: options}
    chosen, busy = options.vehicles_of(plan.problem), sorted(route.vehicle for route in plan.routes)
    if not options.only_vehicle:
        chosen = [index for index in busy if index in (chosen or busy)]
    ids = list(dict.fromkeys(vehicle.id for vehicle in vehicles))  # a week has each once a day
    names = dict(zip(ids, _file_names(ids), strict=True))
    return {
        path.with_name(path.name.replace(EACH_VEHICLE, names[id])): replace(options, only_vehicle=(id,))
        for id in (vehicles[index].id for index in chosen)
    }


def safe_name(text: str) -> str:
    """Return the text in a form that any system takes as part of a file's name."""
    name = (
        re.sub(r'[\\/:*?"<>|\x00-\x1f\ud800-\udfff]', "-", text)
        .encode()[:100]
        .decode(errors="ignore")
        .strip(". ")
    )
    device = r"(?i)^(con|prn|aux|nul|(com|lpt)\d)(?= *\.|$)"  # to Windows, whatever follows a dot
    return re.sub(device, r"\1-", name) or "-"


def _file_names(ids: Sequence[str]) -> list[str]:
    """Return a file name for each id. They differ even where capitals do not count."""
    names: dict[str, str] = {}
    for id in ids:
        name = safe_name(id)
        while name.casefold() in names:
            name += "_"
        names[name.casefold()] = name
    return list(names.values())


def write_plan(
    schedule: Schedule,
    path: StrPath,
    *,
    inputs: Collection[StrPath] = (),
    settings: Mapping[str, Any] | None = None,
    options: ExportOptions = USUAL,
) -> tuple[str, ...]:
    """Write each file atomically, and return any warnings. `settings` go into a project file."""
    plan, format = schedule.plan, format_of(path)
    if options.only_changed and format.for_drivers:
        check_target(path, plan.problem, inputs, options)
        ids = [plan.problem.vehicles[change.vehicle].id for change in changes(schedule)]
        if not (ids := [id for id in ids if id in (options.only_vehicle or ids)]):
            return (f"No driver's route has changed, so nothing was written for {Path(path).name}.",)
        options = replace(options, only_vehicle=tuple(ids))
    files = targets(plan, path, options)
    for file in files:
        check_target(file, plan.problem, inputs, options)
    warnings = list(roads.trace(plan) if format.traced else roads.annotate(plan) if format.for_people else ())
    if format is PROJECT:
        if options.only_changed and plan.problem.under_way:  # their pages go out with it
            plan = as_told(plan, options.vehicles_of(plan.problem) or None)
        project.write_project(project.Project(plan, settings or {}), path)
        return tuple(warnings)
    before, wanted = region.current(), options.region if format.for_people else region.METRIC
    with region.using(wanted):
        worded = schedule if wanted == before else checked(plan)  # a schedule holds sentences, with units
        for file, own in files.items():
            content, doubts = _render(worded, format.ending, own)
            atomic.write_bytes(file, content)
            warnings += doubts
    if not files:
        warnings.append(f"No vehicle has a route, so nothing was written for {Path(path).name}.")
    return tuple(dict.fromkeys(warnings))


def _render(schedule: Schedule, ending: str, options: ExportOptions) -> tuple[bytes, tuple[str, ...]]:
    """Return the content and its warnings. Qt and XlsxWriter are slow to load, so imports wait."""
    if ending == ".sol":
        return sol.render(schedule), ()
    report = Report(schedule, options)
    match ending:
        case ".pdf":
            from routeswarm.formats.exports.sheets import pdf

            return pdf.render(report), pdf.warnings(report)
        case ".png":
            from routeswarm.formats.exports import png

            return png.render(report), png.warnings(report)
        case ".csv":
            from routeswarm.formats.exports.routes_csv import render
        case ".xlsx":
            from routeswarm.formats.exports.workbook.xlsx import render
        case ".html":
            from routeswarm.formats.exports import translations
            from routeswarm.formats.exports.phone import page

            return page.render(report), translations.warnings(report.vehicles)
        case ".geojson":
            from routeswarm.formats.exports.geojson import render
        case _:
            from routeswarm.formats.exports.gpx import render
    return render(report), ()
