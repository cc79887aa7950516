"""The areas of a GeoJSON, KML or KMZ file, each with its properties."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from routeswarm.formats.json_text import parse_json
from routeswarm.formats.limits import MAX_ROWS
from routeswarm.formats.tables.sheets import kml
from routeswarm.formats.tables.sheets.json_records import is_feature, properties_of
from routeswarm.formats.tables.sheets.points import documents_of
from routeswarm.formats.tables.sheets.records import Record

Polygon = list[Any]  # its border and then its holes, each a list of corners, not yet checked


class Area(NamedTuple):
    properties: Record
    polygons: list[Polygon]  # none for a point or an open line


class Areas(NamedTuple):
    features: list[Area]
    system: str = ""  # of coordinates, if the file names one
    unread: str = ""  # a sentence on the documents that it only links to


def json_areas(text: str, file: str) -> Areas:
    root = parse_json(text, file, MAX_ROWS, "features")
    system = str(root.get("crs") or "") if isinstance(root, dict) else ""
    return Areas(list(_features(root)), system)


def _features(value: Any) -> Iterator[Area]:
    if isinstance(value, list):
        yield from (area for each in value if isinstance(each, dict) for area in _features(each))
    elif is_feature(value):
        yield Area(properties_of(value), _polygons(value.get("geometry")))
    elif isinstance(value, dict) and isinstance(value.get("features"), list):
        yield from _features(value["features"])
    elif polygons := _polygons(value):
        yield Area({}, polygons)


def _polygons(geometry: Any) -> list[Polygon]:
    match geometry:
        case {"type": "Polygon", "coordinates": rings}:
            return [rings]
        case {"type": "MultiPolygon", "coordinates": polygons}:
            return polygons if isinstance(polygons, list) else [polygons]
        case {"type": "LineString", "coordinates": list(corners)}:
            return _if_closed(corners)
        case {"type": "GeometryCollection", "geometries": list(parts)}:
            return [polygon for part in parts for polygon in _polygons(part)]
    return []


def _if_closed(corners: list[Any]) -> list[Polygon]:
    return [[corners]] if corners[3:] and corners[0] == corners[-1] else []


def kml_areas(text: str, file: str, packed: Mapping[str, bytes]) -> Areas:
    documents, unread = documents_of(text, file, packed, lambda _: None)
    titles, features = kml.titles_of(documents), []
    for mark in (mark for root in documents for mark in root.iterfind(".//{*}Placemark")):
        polygons = [
            [*_rings(each, "outerBoundaryIs"), *_rings(each, "innerBoundaryIs")]
            for each in mark.iterfind(".//{*}Polygon")
        ]
        lines = [*_rings(mark, "LineString"), *([] if polygons else _rings(mark, "LinearRing"))]
        polygons += [polygon for corners in lines for polygon in _if_closed(corners)]
        features.append(Area(kml.record_of(mark, titles), polygons))
    return Areas(features, unread=unread)


def _rings(parent: Element, tag: str) -> Iterator[list[Any]]:
    for each in parent.iterfind(f".//{{*}}{tag}//{{*}}coordinates"):
        yield [corner.split(",") for corner in re.sub(r"\s*,\s*", ",", each.text or "").split()]
