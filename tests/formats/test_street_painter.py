import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter, QTransform

from routeswarm.formats.street_painter import paint_scale_bar, paint_streets, scale_bar_metres
from routeswarm.travel import roads
from tests.tiny_map import STEP, at, day, write_map

AREA = QRectF(0, 0, 600, 600)


@pytest.fixture
def streets(tmp_path, qapp):
    source = roads.RoadSource(extract=write_map(tmp_path / "town.osm.pbf"))
    return roads.streets_of(roads.attach(day((1, 1)), source))


def view(centre, pixels_per_step):
    (x, y), scale = at(*centre), pixels_per_step / STEP
    return QTransform(scale, 0, 0, -scale, 300.5 - x * scale, 300.5 + y * scale)


def painted(paint):
    image = QImage(600, 600, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        paint(painter)
    return image


def seen(streets, to_device, *points):
    image = painted(lambda painter: paint_streets(painter, streets, to_device, AREA))
    colours = (image.pixelColor(to_device.map(QPointF(*at(*point))).toPoint()) for point in points)
    return [
        "land" if c.name() == "#ffffff" else "water" if c.blue() > c.red() + 15 else "road" for c in colours
    ]


def test_streets_and_water_are_drawn_with_detail_by_zoom(streets):
    points = {(0.5, 1): "water", (4.5, 1): "water", (5.5, 0.7): "land", (3, 1): "land", (0.5, 2): "road"}
    assert seen(streets, view((3, 1), 80), *points) == list(points.values())
    footbridge, track, lacking = (1.2, 0), (0, 2.3), (0.25, 2.75)
    assert seen(streets, view(footbridge, 80), footbridge) == ["land"]
    assert seen(streets, view(footbridge, 900), footbridge) == ["road"]
    assert seen(streets, view(track, 300), track, lacking) == ["road", "land"]
    assert seen(streets, view((4.5, 1), 20_000), (4.5, 1)) == ["water"]  # no shore in sight


def test_the_scale_bar_is_as_long_as_it_says(qapp):
    assert [scale_bar_metres(room) for room in (1, 19, 20, 499, 1000)] == [1, 10, 20, 200, 1000]
    image = painted(lambda painter: paint_scale_bar(painter, view((0, 0), 111.2), AREA))  # 5 m a pixel
    bar = next(x for x in range(10, 600) if image.pixelColor(x, 590).lightness() > 230) - 10
    assert bar == pytest.approx(100, abs=2)
