"""The plan as GPX 1.1 for navigation apps. Planned times are words, since GPX times must be UTC."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from routeswarm.formats.drawing.date_line import cut_at_date_line
from routeswarm.formats.exports import wording
from routeswarm.formats.exports.lines import Line, RouteReport
from routeswarm.formats.exports.report import Report
from routeswarm.model.data.problem import Problem
from routeswarm.travel.paths import route_line
from routeswarm.travel.roads import Roads

_EASTMOST = 179.9999999  # GPX has no longitude 180
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(report: Report) -> bytes:
    problem = report.problem
    gpx = Element("gpx", version="1.1", creator="RouteSwarm", xmlns="http://www.topografix.com/GPX/1/1")
    unplaced = [
        f"{wording.heading(line)} is not served: {line.reason}"
        for line in report.unserved
        if line.place and not line.place.position
    ]
    idle = [f"{vehicle.label}: {wording.no_stops()}" for vehicle in report.idle]
    summary = "\n".join([report.verdict, problem.travel.description, *unplaced, *idle])
    _describe(SubElement(gpx, "metadata"), report.title, summary)
    for line in report.lines:
        if line.stop:
            _add_place(gpx, "wpt", problem, line)
    for route in report.by_driver:
        element = _add_route(gpx, "rte", report, route)
        for line in route.lines:
            _add_place(element, "rtept", problem, line)
    if isinstance(problem.travel, Roads):
        for route in report.by_driver:
            track = _add_route(gpx, "trk", report, route)
            for part in cut_at_date_line(route_line(problem, route.timed.route)):
                segment = SubElement(track, "trkseg")
                for lon, lat in part:
                    _add_point(segment, "trkpt", lon, lat)
    indent(gpx)
    return bytes(tostring(gpx, "utf-8", xml_declaration=True)) + b"\n"


def _describe(element: Element, name: str, description: str) -> None:
    SubElement(element, "name").text = _NOT_XML.sub(" ", name)
    SubElement(element, "desc").text = _NOT_XML.sub(" ", description)


def _add_point(parent: Element, tag: str, lon: float, lat: float) -> Element:
    return SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{min(lon, _EASTMOST):.7f}")


def _add_route(gpx: Element, tag: str, report: Report, route: RouteReport) -> Element:
    facts = [report.route_totals(route)]
    for line in route.lines:
        if line.visit and line.kind == "break":
            facts.append(f"Break at {wording.time_text(report.problem, line.visit.start)}")
    facts += [f"Broken rule: {message}" for message in route.broken]
    element = SubElement(gpx, tag)
    _describe(element, route.title + (" (breaks a rule)" if route.broken else ""), "\n".join(facts))
    return element


def _add_place(parent: Element, tag: str, problem: Problem, line: Line) -> None:
    if not (line.place and line.place.position):
        return
    if line.visit and line.vehicle:
        name = wording.heading(line)
        when = wording.time_text(problem, line.visit.start)
        facts = [f"{line.vehicle.label}, {line.number and f'number {line.number}, '}at {when}"]
    else:
        name, facts = f"Not served: {wording.heading(line)}", [line.reason]
    facts += [f"Window {window}" for window in wording.windows(problem, line)]
    facts += [*wording.goods(problem, line), *wording.details(problem, line)]
    facts += [f"Broken rule: {message}" for message in line.broken]
    point = _add_point(parent, tag, *line.place.position)
    _describe(point, name, "\n".join(facts))
    if line.place.likely_error:
        SubElement(point, "src").text = "estimated"  # GPX's field for how reliable a point is
    SubElement(point, "type").text = line.kind
