"""The plan as GeoJSON (RFC 7946): a line per route, a point per depot and stop."""

import json
from typing import Any

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.formats.drawing.date_line import cut_at_date_line
from routeswarm.formats.exports.lines import Line, RouteReport
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.route_columns import (
    Column,
    day_columns,
    grading,
    route_columns,
    tidy,
    time_kind,
    time_text,
)
from routeswarm.model.data.estimates import GRADE_COLUMNS
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Place
from routeswarm.travel.paths import route_line

Json = dict[str, Any]


def render(report: Report) -> bytes:
    problem = report.problem
    columns = [column for column in route_columns(report) if column.name not in ("lat", "lon")]
    features = [_route(report, route) for route in report.routes]
    features += map(_depot, problem.depots)
    features += [_visit(report, columns, line) for line in report.lines if line.kind != "depot"]
    collection = {
        "type": "FeatureCollection",
        "name": report.title,
        "description": f"{report.verdict} {problem.travel.description}",
        "valid": report.schedule.valid,
        "features": features,
    }
    return (json.dumps(collection, ensure_ascii=False, allow_nan=False) + "\n").encode(errors="replace")


def _feature(geometry: Json | None, properties: Json) -> Json:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _point(place: Place | None) -> Json | None:
    return {"type": "Point", "coordinates": list(place.position)} if place and place.position else None


def _depot(depot: Place) -> Json:
    grade = dict(zip(GRADE_COLUMNS, grading(depot), strict=True)) if depot.likely_error else {}
    return _feature(_point(depot), {"type": "depot", "id": depot.id, "name": depot.name or None, **grade})


def _route(report: Report, route: RouteReport) -> Json:
    problem, timed, kind = report.problem, route.timed, time_kind(report)
    start, end = (
        tidy(time) if kind == "number" or tidy(time) is None else time_text(problem, kind, time)
        for time in (timed.start, timed.end)
    )
    properties = {
        "type": "route",
        "vehicle": route.vehicle.id,
        **{column.name: column.value(route.lines[0]) for column in day_columns(report)},
        "stops": route.stop_count,
        "distance": tidy(timed.distance),
        "duration": tidy(timed.duration),
        "cost": tidy(timed.cost) if problem.has_costs else None,
        "start": start,
        "end": end,
        "broken_rules": "; ".join(route.broken) or None,
        "travel": problem.travel.description,
        "stroke": route_colour(route.colour),
    }
    return _feature(_line(route_line(problem, timed.route)), properties)


def _line(points: Floats) -> Json | None:
    if not len(points):
        return None
    if len(points) == 1:  # every stop is at the depot, but a line needs two points
        points = points.repeat(2, axis=0)
    parts = cut_at_date_line(points)
    if len(parts) > 1:
        return {"type": "MultiLineString", "coordinates": parts}
    return {"type": "LineString", "coordinates": parts[0]}


def _visit(report: Report, columns: list[Column], line: Line) -> Json:
    properties = {}
    for column in columns:
        value = column.value(line)
        if column.kind in ("clock", "dated") and isinstance(value, int | float):
            value = time_text(report.problem, column.kind, value)
        properties[column.name] = value
    return _feature(_point(line.place), properties)
