"""Reads an extract's streets and water with osmium. Runs in the child process."""

from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np

from routeswarm.model.data.legs import Floats
from routeswarm.travel.extracts.features import WATER, is_water
from routeswarm.travel.extracts.plain_names import plain_name


class Kind(IntEnum):
    """What a line shows, in the order of drawing."""

    SEA = 0
    LAKE = 1
    COAST = 2
    RIVER = 3
    PATH = 4
    LANE = 5
    STREET = 6
    MAIN_ROAD = 7
    TRUNK_ROAD = 8


_HIGHWAYS = {
    name: kind
    for kind, names in {
        Kind.TRUNK_ROAD: "motorway trunk",
        Kind.MAIN_ROAD: "primary secondary",
        Kind.STREET: "tertiary residential unclassified living_street road",
        Kind.LANE: "service track pedestrian busway",
        Kind.PATH: "footway path cycleway steps bridleway",
    }.items()
    for name in names.split()
}


def lines(path: Path) -> Iterator[tuple[Kind, str, list[Floats]]]:
    """Yield each street with its name, each shore and each body of water. A lake's parts are its rings."""
    with plain_name(path) as name:
        yield from _lines(name)


def _lines(file: str) -> Iterator[tuple[Kind, str, list[Floats]]]:
    import osmium

    objects = (
        osmium.FileProcessor(file)
        .with_areas(osmium.filter.TagFilter(*WATER))
        .with_filter(osmium.filter.EntityFilter(osmium.osm.WAY | osmium.osm.AREA))
        .with_filter(osmium.filter.KeyFilter("highway", "natural", "waterway", "landuse"))
    )
    factory = osmium.geom.WKBFactory()
    for item in objects:
        tags = item.tags
        if item.is_area():
            if is_water(tags):
                rings = (ring for outer in item.outer_rings() for ring in (outer, *item.inner_rings(outer)))
                yield Kind.LAKE, "", [part for ring in rings for part in _runs(ring)]
        elif (kind := _line_kind(tags)) is not None:
            name = tags.get("name", "") if kind >= Kind.LANE else ""
            try:
                packed = bytes.fromhex(factory.create_linestring(item))
                yield kind, name, [np.frombuffer(packed, np.float64, offset=9).reshape(-1, 2)]
            except (osmium.InvalidLocationError, RuntimeError):
                yield kind, name, _runs(item.nodes)


def _line_kind(tags: Any) -> Kind | None:
    if highway := tags.get("highway"):
        return _HIGHWAYS.get(highway.removesuffix("_link"))
    if tags.get("natural") == "coastline":
        return Kind.COAST
    if tags.get("waterway") in ("river", "canal", "stream") and "tunnel" not in tags:
        return Kind.RIVER
    return None


def _runs(nodes: Any) -> list[Floats]:
    """Return the stretches of a way between the nodes that the extract lacks."""
    runs: list[list[tuple[float, float]]] = [[]]
    for node in nodes:
        if node.location.valid():
            runs[-1].append((node.lon, node.lat))
        elif runs[-1]:
            runs.append([])
    return [np.array(run) for run in runs if len(run) > 1]
