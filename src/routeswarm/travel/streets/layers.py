"""An extract's streets and water, as arrays that are quick to draw."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from routeswarm.model.data.legs import Floats, Indices
from routeswarm.travel.extracts import child, map_cache
from routeswarm.travel.extracts.features import Box, header_box, stated_bounds
from routeswarm.travel.extracts.map_cache import Extract
from routeswarm.travel.extracts.progress import OnProgress, Task
from routeswarm.travel.streets import coast, osm
from routeswarm.travel.streets.osm import Kind
from routeswarm.travel.streets.signs import Signs, signs_along

__all__ = ["Box", "Kind", "Lines", "Streets", "bounds", "load"]


class Lines(NamedTuple):
    points: Floats  # (lon, lat) rows, line after line
    starts: Indices  # line i is points[starts[i] : starts[i + 1]]
    boxes: Floats  # a (west, south, east, north) row per line

    @classmethod
    def of(cls, lines: Sequence[Floats]) -> "Lines":
        points, starts = np.concatenate(lines), np.cumsum([0, *map(len, lines)])
        corners = (extreme.reduceat(points, starts[:-1]) for extreme in (np.minimum, np.maximum))
        return cls(points, starts, np.hstack(list(corners)))

    def within(self, box: Box) -> tuple[Floats, Indices]:
        """Return the points and starts of the lines that may touch `box`."""
        west, south, east, north = self.boxes.T
        seen = np.flatnonzero(
            (west <= box.east) & (east >= box.west) & (south <= box.north) & (north >= box.south)
        )
        counts = self.starts[seen + 1] - self.starts[seen]
        starts = np.concatenate([[0], np.cumsum(counts)])
        return self.points[np.arange(starts[-1]) + np.repeat(self.starts[seen] - starts[:-1], counts)], starts


@dataclass(frozen=True, eq=False)
class Streets:
    box: Box
    layers: Mapping[Kind, Lines]
    signs: Signs


def load(extract: Extract, task: Task) -> Streets:
    file = extract.folder / "streets-2.npz"
    with contextlib.suppress(*map_cache.DAMAGE):
        arrays = map_cache.load_arrays(file)
        kinds = [Kind(kind) for kind in arrays["kinds"]]
        layers = {kind: Lines(*(arrays[f"{kind.name}.{field}"] for field in Lines._fields)) for kind in kinds}
        signs = Signs._make(arrays[f"signs.{field}"] for field in Signs._fields)
        names = json.loads(arrays["signs.names"].tobytes())
        return Streets(Box(*arrays["box"].tolist()), layers, signs._replace(names=names))
    with extract.reading():
        extract.require_file()
        streets = child.call(task, _read, extract)
    arrays = {
        f"{kind.name}.{field}": array
        for kind, lines in streets.layers.items()
        for field, array in lines._asdict().items()
    }
    arrays |= {f"signs.{field}": array for field, array in streets.signs._asdict().items()}
    arrays["signs.names"] = map_cache.json_array(streets.signs.names)
    map_cache.save_arrays(file, {"box": streets.box, "kinds": list(streets.layers), **arrays})
    return streets


def bounds(extract: Extract, task: Task) -> Box:
    """Return the box that the extract says it covers or, if it does not say, that its streets cover."""
    return stated_bounds(extract, task) or load(extract, task).box


def _read(report: OnProgress, extract: Extract) -> Streets:
    report("Reading the streets", 0.0)
    found: dict[Kind, list[Floats]] = defaultdict(list)
    named: list[tuple[int, str, Floats]] = []
    for kind, name, parts in osm.lines(extract.path):
        found[kind] += parts
        named += [(kind, name, part) for part in parts if name]
    layers = {kind: Lines.of(lines) for kind, lines in found.items() if lines}
    if not layers:
        raise ValueError("it has no streets")
    boxes = np.concatenate([lines.boxes for lines in layers.values()])
    box = header_box(report, extract.path) or Box(
        *boxes[:, :2].min(0).tolist(), *boxes[:, 2:].max(0).tolist()
    )
    if rings := coast.sea(found[Kind.COAST], box):
        layers[Kind.SEA] = Lines.of(rings)
    return Streets(box, dict(sorted(layers.items())), signs_along(named))
