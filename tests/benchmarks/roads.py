"""Times preparing an extract, a 1,000-stop table and panning the street map.

    python tests/benchmarks/roads.py ../shared/data/maps/baltimore.osm.pbf

Exits with 1 if a target is missed. Panning is measured on the screen that Qt finds.
"""

import argparse
import math
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QTransform

from routeswarm.gui.roads.street_layer import StreetLayer
from routeswarm.model.places import Depot, Position, Stop
from routeswarm.model.problem import Problem
from routeswarm.travel import roads
from routeswarm.travel.roads import cache, streets
from routeswarm.travel.roads.prepare import prepare
from routeswarm.travel.roads.task import Task
from routeswarm.travel.straight import GreatCircle

FRAMES = 120


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def stops_on(street_map, count):
    """At random points of ordinary streets, with the depot at the most central of them."""
    points = np.unique(street_map.layers[streets.Kind.STREET].points, axis=0)
    chosen = np.random.default_rng(1).permutation(points)[: count + 1]
    depot, *rest = chosen[np.linalg.norm(chosen - chosen.mean(axis=0), axis=1).argsort()].tolist()
    return Problem(
        stops=tuple(Stop(id=str(index), position=Position(*xy)) for index, xy in enumerate(rest, 1)),
        depots=(Depot(id="0", position=Position(*depot)),),
        travel=GreatCircle(),
        coordinates="geographic",
    )


def frames_per_second(street_map, zoom):
    """Dragging 12 pixels a frame round a circle, into tiles that have not been painted yet."""
    app, view, view_box = pg.mkQApp(), pg.GraphicsView(background="w"), pg.ViewBox()
    view.setCentralItem(view_box)
    view.resize(1366, 768)
    box = street_map.box
    view_box.setAspectLocked(ratio=math.cos(math.radians(box.south)))
    layer = StreetLayer(view_box)
    layer.set_projection(QTransform())
    layer.set_streets(street_map)
    view.show()
    view_box.setRange(xRange=(box.west, box.east), yRange=(box.south, box.north))
    view_box.scaleBy((1 / zoom, 1 / zoom))
    while view.grab() and not layer.complete:
        app.processEvents()
    across, down = view_box.viewPixelSize()

    def frame(angle):
        view_box.translateBy(x=12 * across * math.cos(angle), y=12 * down * math.sin(angle))
        view.viewport().repaint()
        app.processEvents()

    times = [seconds(lambda angle=angle: frame(angle)) for angle in np.linspace(0, math.pi, FRAMES)]
    view.close()
    return FRAMES / sum(times), max(times)


def measure(path):
    extract = cache.find_extract(path, Task())
    taken = seconds(lambda: prepare(extract, "car", Task()))
    yield f"prepare {path.name}: {taken:.1f} s (target: under 15)", taken < 15
    street_map = streets.load(extract, Task())
    problem = stops_on(street_map, 1000)
    taken = seconds(lambda: roads.attach(problem, roads.RoadSource(extract=path)))
    yield f"table of {len(problem.stops):,} stops: {taken:.1f} s (target: under 5)", taken < 5
    for zoom in (1, 3, 10):
        rate, slowest = frames_per_second(street_map, zoom)
        yield (
            f"pan at zoom {zoom}: {rate:.0f} frames/s, slowest {slowest * 1000:.0f} ms (target: 30)",
            rate >= 30,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("extract", type=Path)
    path, missed = parser.parse_args().extract.absolute(), False
    with tempfile.TemporaryDirectory() as home:
        os.environ["ROUTESWARM_HOME"] = home
        for line, met in measure(path):
            print(line + ("" if met else "  MISSED"))
            missed |= not met
    raise SystemExit(int(missed))


if __name__ == "__main__":
    main()
