"""The server's index of extracts.

The index, index-v1.json, is a GeoJSON collection. Each feature has an `id`, a `name`, `urls.pbf` and an
outline, and some have ISO codes. It gives no sizes.
"""

import re
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from routeswarm import paths
from routeswarm.model.data import outlines
from routeswarm.model.data.legs import Floats
from routeswarm.model.errors import InputError
from routeswarm.travel.downloads.server import MapServer
from routeswarm.travel.extracts.progress import Task

_MOST_INDEX_BYTES = 100_000_000


class _Properties(msgspec.Struct):
    id: str
    name: str
    urls: dict[str, str] = {}
    countries: list[str] = msgspec.field(name="iso3166-1:alpha2", default_factory=list)
    states: list[str] = msgspec.field(name="iso3166-2", default_factory=list)


class _Polygon(msgspec.Struct, tag="Polygon"):
    coordinates: list[list[tuple[float, float]]]


class _MultiPolygon(msgspec.Struct, tag="MultiPolygon"):
    coordinates: list[list[list[tuple[float, float]]]]


class _Feature(msgspec.Struct):
    properties: _Properties
    geometry: _Polygon | _MultiPolygon | None = None


class _Index(msgspec.Struct):
    features: list[_Feature]


class Region(NamedTuple):
    id: str
    name: str
    url: str
    rings: list[Floats]  # outlines and holes alike
    codes: tuple[str, ...] = ()  # of its countries or states, such as GB or MD

    @property
    def area(self) -> float:
        return sum(map(outlines.area_of, self.rings))

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        return outlines.holds(self.rings, points)

    @property
    def file(self) -> Path:
        """The path at which the map is kept once downloaded."""
        return paths.data_dir() / "maps" / f"{re.sub(r'[^a-z0-9+]+', '-', self.id.lower())[:120]}.osm.pbf"


def read_regions(server: MapServer, task: Task) -> list[Region]:
    """Return the regions that can be downloaded, the smallest first."""
    task.report(f"Asking {server.host} for its list of maps", 0.0)
    try:
        index = msgspec.json.decode(
            server.read(f"{server.address}/index-v1.json", _MOST_INDEX_BYTES, task), type=_Index
        )
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(
            f"The list of maps from {server.host} cannot be read ({error}). "
            "Download the map yourself and choose its file."
        ) from error
    regions = []
    for feature in index.features:
        about, shape = feature.properties, feature.geometry
        if shape and "pbf" in about.urls:
            polygons = [shape.coordinates] if isinstance(shape, _Polygon) else shape.coordinates
            rings = [np.array(ring) for polygon in polygons for ring in polygon if ring]
            codes = (code.rpartition("-")[2] for code in (*about.countries, *about.states))
            regions.append(Region(about.id, _name(about.name), about.urls["pbf"], rings, tuple(codes)))
    return sorted(regions, key=lambda region: region.area)


def _name(name: str) -> str:
    """Return a region's name for people. Some are given as ids, such as us/new-york, and some hold markup."""
    name = " ".join(re.sub(r"<[^>]*>", " ", name).split())
    return name.rpartition("/")[2].replace("-", " ").title() if name.islower() else name
