"""Reads a file of named areas, and lays them over a problem's stops as its zones."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.problem.fleet.zones import may_hold_zones, with_zone_column
from routeswarm.formats.tables.sheets.areas import Area
from routeswarm.formats.tables.sheets.records import cell_text
from routeswarm.formats.tables.sheets.source import Source
from routeswarm.formats.tables.words.headers import WEAK, meanings
from routeswarm.formats.text import read_bytes
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.outlines import Outline, Ring, area_of, holds, points_of
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.zones import plain_name, zone_key
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted

_WEB_MERCATOR = re.compile(r"\b(3857|900913|102100)\b")
_EQUATOR_RADIUS = 6_378_137.0  # metres, as Web Mercator takes it
_FARTHEST = 1e12  # of a coordinate on a plane

Piece = tuple[str, list[Floats]]  # an outline whose rings are arrays


def with_zone_file(problem: Problem, path: Path, *, adds: bool = False) -> tuple[Problem, list[str]]:
    """Return the problem with the file's zones, and what to tell of them. Raises InputError.

    Its own outlines are dropped. If the file only `adds` to them, those with other names stay.
    """
    file, areas = str(path), Source(str(path), read_bytes(path)).areas()
    features = [feature for feature in areas.features if feature.polygons]
    if not features:
        advice = areas.unread or "Draw each zone as a polygon, and save them as GeoJSON, KML or KMZ."
        raise InputError(f"It has no areas. {advice}", file=file)
    names, notes = _names(features, problem.zoning.of_fleet), [areas.unread]
    if unnamed := names.count(""):
        names = _numbered(names)
        notes.append(f"{counted(unnamed, 'area has', 'areas have')} no name, and got a number instead.")
    pieces = [
        (name, _rings(polygon, name, file))
        for name, feature in zip(names, features, strict=True)
        for polygon in feature.polygons
    ]
    if problem.coordinates != "plane":
        pieces = _in_degrees(pieces, areas.system, file)
    points = points_of(stop.position for stop in problem.stops)
    if problem.coordinates == "geographic" and not _held(pieces, points) and _held(_swapped(pieces), points):
        pieces = _swapped(pieces)
        notes.append("Its latitudes come before its longitudes, so they were swapped.")
    pieces.sort(key=lambda piece: area_of(piece[1][0]))
    new = [Outline(name, tuple(map(_as_ring, rings))) for name, rings in pieces]
    taken = set(map(zone_key, names))
    kept = [each for each in problem.outlines if adds and zone_key(each.name) not in taken]
    problem = with_zone_column(replace(problem, outlines=(*kept, *new)))
    return problem, [f"{path.name}: {note}" for note in (*notes, *_coverage(problem, new, points)) if note]


def _names(features: Sequence[Area], wanted: Collection[str]) -> list[str]:
    """Return each area's name, from the property that names the `wanted` zones or else looks most like it."""
    headers = dict.fromkeys(header for feature in features for header in feature.properties)
    columns = {h: [plain_name(cell_text(each.properties.get(h))) for each in features] for h in headers}

    def merit(header: str) -> tuple[object, ...]:
        keys, fields = set(map(zone_key, columns[header])) - {""}, meanings(header, "stops")
        is_name = any(each.field == "name" and each.rank < WEAK for each in fields)
        is_zone, is_worded = may_hold_zones(header), any(letter.isalpha() for key in keys for letter in key)
        matches = (
            len(keys.intersection(wanted)) if is_name or is_zone or is_worded or keys <= {*wanted} else 0
        )
        looks = may_hold_zones(header, surely=True), is_name, is_zone or "nam" in header.lower()
        return bool(keys), matches, *looks, header != "notes", is_worded, len(keys)

    best = sorted(columns, key=merit, reverse=True)
    others = [header for header in best[1:] if any(merit(header)[2:4])]  # for areas that lack the best
    rows = zip(*(columns[header] for header in (*best[:1], *others)), [""] * len(features), strict=True)
    return [next(filter(zone_key, row), "") for row in rows]


def _numbered(names: list[str]) -> list[str]:
    """Return the names with an unused one, such as "Zone 2", in place of each that is empty."""
    taken = set(map(zone_key, names))
    free = (f"Zone {number}" for number in range(1, len(names) + 1) if str(number) not in taken)
    return [name or next(free) for name in names]


def _rings(polygon: Any, name: str, file: str) -> list[Floats]:
    try:
        rings = [np.array([(float(x), float(y)) for x, y, *_ in ring]) for ring in polygon]
    except (TypeError, ValueError, OverflowError):
        rings = []
    if not rings or not all(len(ring) >= 3 and (np.abs(ring) < _FARTHEST).all() for ring in rings):
        raise InputError(
            f"The area {quoted(name)} is damaged: it needs at least three corners, each of two numbers. "
            "Draw or export it again.",
            file=file,
        )
    return rings


def _as_ring(corners: Floats) -> Ring:
    return tuple(map(tuple, corners.tolist()))


def _in_degrees(pieces: list[Piece], system: str, file: str) -> list[Piece]:
    """Return the pieces in longitudes and latitudes. Of all projections, only that of web maps is undone."""
    if max(np.abs(ring).max() for _, rings in pieces for ring in rings) <= 360:
        return pieces
    if not _WEB_MERCATOR.search(system):
        raise InputError(
            "Its coordinates are not longitudes and latitudes. Export it again in WGS 84 (EPSG:4326).",
            file=file,
        )

    def unprojected(ring: Floats) -> Floats:
        x, y = np.clip(ring / _EQUATOR_RADIUS, -10, 10).T
        return np.degrees(np.column_stack([x, np.arctan(np.sinh(y))]))

    return [(name, list(map(unprojected, rings))) for name, rings in pieces]


def _swapped(pieces: list[Piece]) -> list[Piece]:
    return [(name, [ring[:, ::-1] for ring in rings]) for name, rings in pieces]


def _held(pieces: list[Piece], points: Floats) -> bool:
    return any(holds(rings, points).any() for _, rings in pieces)


def _coverage(problem: Problem, outlines: Sequence[Outline], points: Floats) -> Iterator[str]:
    """Yield a sentence on the stops that lie in no area, in several, or in another than their cell names."""
    around: list[dict[str, None]] = [{} for _ in problem.stops]
    for outline in outlines:
        for index in np.flatnonzero(holds(outline.rings, points)).tolist():
            around[index][zone_key(outline.name)] = None
    if not any(around):
        yield "No stop lies in any of its areas." if np.isfinite(points).any() else "No stop has a position."
        return
    labels: dict[str, list[str]] = {}
    for stop, keys, name in zip(problem.stops, around, problem.zoning.names, strict=True):
        if stop.position and not name:
            case = "Outside every zone, and so open to any vehicle"
        elif keys and not stop.pair and zone_key(name) not in keys and name == stop.zone:
            case = "In one area, but left in the zone that their own cell names"
        elif len(keys) > 1:
            case = "In several areas, and given to the smallest"
        else:
            continue
        labels.setdefault(case, []).append(quoted(stop.label))
    yield from (f"{case}: {listed(stops)}." for case, stops in labels.items())
