"""GeoJSON, GPX, PDF and PNG."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QFontDatabase, QImage

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.formats.drawing.date_line import cut_at_date_line
from routeswarm.formats.drawing.fonts import missing_scripts
from routeswarm.formats.exports.painting import ALARM
from routeswarm.formats.project import read_project
from routeswarm.formats.write import FORMATS, write_plan
from routeswarm.model.data.places import Position
from routeswarm.model.data.plan import Plan
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.travel.straight import GreatCircle
from tests.day import VERSION_1, broken_day_plan, day, day_plan
from tests.problems import four_stops, plan_of, scattered, with_stop

pytestmark = pytest.mark.usefixtures("qapp")

GPX = {"": "http://www.topografix.com/GPX/1/1"}
BRIDGE = [10.005, 0.01]


def stored_plan(name):
    return read_project(VERSION_1 / f"{name}.routeswarm").plan


def features(path, kind):
    return [item for item in json.loads(path.read_bytes())["features"] if item["properties"]["type"] == kind]


def test_geojson_has_longitude_first_and_every_stop(export):
    path = export(day_plan(), ".geojson")
    van, bike = features(path, "route")
    assert bike["geometry"] == {"type": "LineString", "coordinates": [[-3.67, 40.38], [-3.66, 40.4]]}
    assert van["geometry"]["coordinates"][3] == [-3.71, 40.45]  # back to reload
    assert "straight-line estimates" in van["properties"]["travel"]
    assert [stop["properties"]["id"] for stop in features(path, "stop")] == ["007", "B", "C", "-D"]
    assert features(path, "stop")[0]["properties"]["Phone"] == "+34 600 000 000"
    assert "850 kg" in features(path, "unserved")[0]["properties"]["reason"]


def test_gpx_has_a_route_per_vehicle_and_keeps_text_as_text(export):
    gpx = ElementTree.parse(export(day_plan(with_stop(day(), 1, notes="bell\x07")), ".gpx"))
    van, bike = gpx.findall("rte", GPX)
    assert van.findall("rtept/name", GPX)[4].text == "<b>Bakery</b> & Co (C)"
    assert bike.findall("rtept", GPX)[-1].attrib == {"lat": "40.4000000", "lon": "-3.6600000"}
    assert gpx.findall("wpt/name", GPX)[-1].text == "Not served: Piano shop (E)"
    assert "straight-line estimates" in gpx.findtext("metadata/desc", namespaces=GPX)
    assert gpx.find("trk", GPX) is None


def test_geojson_and_gpx_mark_a_broken_rule(export):
    path = export(broken_day_plan(), ".geojson")
    assert json.loads(path.read_bytes())["valid"] is False
    assert "lacks cold" in features(path, "stop")[-1]["properties"]["broken_rules"]
    gpx = ElementTree.parse(export(broken_day_plan(), ".gpx"))
    assert gpx.findtext("rte/name", namespaces=GPX) == "Van 1/2 (breaks a rule)"


def test_lines_follow_the_roads(export):
    plan = stored_plan("roads")
    (route,) = features(export(plan, ".geojson"), "route")
    assert BRIDGE in route["geometry"]["coordinates"]
    assert "straight" not in route["properties"]["travel"]
    track = ElementTree.parse(export(plan, ".gpx")).findall("trk/trkseg/trkpt", GPX)
    assert BRIDGE in [[float(point.get("lon")), float(point.get("lat"))] for point in track]
    assert "OpenStreetMap contributors" in pages_of(export(plan, ".pdf"))[1]


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def test_pdf_has_an_overview_a_sheet_per_driver_and_the_unserved(export):
    overview, van, bike, unserved = pages = pages_of(export(day_plan(), ".pdf"))
    assert "2 vehicles, 4 stops, distance 28.73 km" in overview
    told = [
        "Café Müller",
        "09:00–10:00",
        "+34 600 000 000",
        "Collect 5 kg On board",
        "Break",
        "Reload at North",
    ]
    assert [words for words in [*told, "<b>Bakery</b>", "Finish at South"] if words not in van] == []
    assert "ends at its last stop" in bike
    assert "Close-up" not in van
    assert "Piano shop" in unserved
    assert all("straight-line estimates" in page for page in pages)


def test_pdf_marks_a_broken_rule(export):
    overview, van, *_ = pages_of(export(broken_day_plan(), ".pdf"))
    assert "This plan breaks 1 rule" in overview
    assert "Broken rule: Van 1/2 lacks cold" in van


def test_a_long_route_runs_on_over_pages(export):
    sheets = pages_of(export(plan_of(scattered(25), range(25)), ".pdf"))
    assert "Vehicle 1 (continued)" in sheets[-1]
    assert [stop for stop in range(1, 26) if f"Stop {stop} " not in "".join(sheets)] == []


def map_pixels(path, colour):
    """(x, y) of each, leaving out the headline and the legend."""
    image = QImage(str(path)).convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), image.width())
    return np.argwhere(pixels[200:1600, 50:1780] == QColor(colour).rgb())[:, ::-1]


def test_png_draws_each_route_in_its_colour_with_north_up_and_true_proportions(export):
    path = export(plan_of(four_stops(), [0, 1], [2, 3]), ".png")
    east, west = map_pixels(path, route_colour(0)), map_pixels(path, route_colour(1))
    assert east[:, 0].min() > west[:, 0].max()
    assert east[:, 1].mean() < west[:, 1].mean()
    width, height = np.ptp(np.concatenate([east, west]), axis=0)
    assert width / height == pytest.approx(6 / 8, abs=0.02)
    assert len(map_pixels(path, ALARM)) == 0


def test_png_marks_an_unserved_stop(export):
    assert len(map_pixels(export(plan_of(four_stops(), [0, 1], [2]), ".png"), ALARM)) > 20


@pytest.mark.parametrize("ending", [format.ending for format in FORMATS])
def test_a_plan_without_routes_exports(export, ending):
    assert export(Plan(replace(day(), stops=day().stops[:1])), ending).stat().st_size > 10


def test_a_leg_that_cannot_be_driven_exports_as_broken(export):
    plan = plan_of(stored_plan("matrix").problem, [1, 0])
    assert "has no way to drive" in export(plan, ".csv").read_text()
    assert export(plan, ".sol").read_text().endswith("Cost inf\n")
    assert "has no way to drive" in pages_of(export(plan, ".pdf"))[1]
    assert export(plan, ".xlsx").exists()


@pytest.mark.parametrize(
    ("ending", "words"),
    [(".gpx", "latitude and longitude"), (".png", "needs positions"), (".doc", "Use one of")],
)
def test_a_format_that_does_not_suit_is_refused(export, tmp_path, ending, words):
    with pytest.raises(InputError, match=words):
        export(stored_plan("matrix"), ending)
    assert list(tmp_path.iterdir()) == []


def fiji():
    """The depot and the last stop lie west of longitude 180, the others east of it."""
    spots = [Position(-179.98, -16.78), Position(-179.96, -16.82), Position(179.95, -16.84)]
    problem = scattered(3)
    return plan_of(
        replace(
            problem,
            stops=tuple(replace(stop, position=at) for stop, at in zip(problem.stops, spots, strict=True)),
            depots=(replace(problem.depots[0], position=Position(179.98, -16.8)),),
            coordinates="geographic",
            travel=GreatCircle(),
        ),
        range(3),
    )


def test_a_route_across_longitude_180_gets_a_local_map(export):
    overview, sheet, *_ = pages_of(export(fiji(), ".pdf"))
    assert " 1 km " in overview  # the scale bar
    assert " 2 km " in sheet
    width, height = np.ptp(map_pixels(export(fiji(), ".png"), route_colour(0)), axis=0)
    assert width / height == pytest.approx(0.09 * np.cos(np.radians(16.8)) / 0.06, abs=0.05)


def test_geojson_cuts_a_line_at_longitude_180(export):
    (route,) = features(export(fiji(), ".geojson"), "route")
    out, beyond, back = route["geometry"]["coordinates"]
    assert route["geometry"]["type"] == "MultiLineString"
    assert (out[-1], beyond[0]) == (pytest.approx([180, -16.79]), pytest.approx([-180, -16.79]))
    assert (beyond[-1][0], back[0][0], back[-1]) == (-180, 180, [179.98, -16.8])


def test_gpx_cuts_a_track_at_longitude_180_and_keeps_to_the_schema(export, monkeypatch):
    monkeypatch.setattr("routeswarm.formats.exports.gpx.Roads", GreatCircle)  # only roads get a track
    gpx = ElementTree.parse(export(fiji(), ".gpx"))
    parts = [[float(point.get("lon")) for point in part] for part in gpx.findall("trk/trkseg", GPX)]
    assert [(part[0], part[-1]) for part in parts] == [
        (179.98, 179.9999999),
        (-180, -180),
        (179.9999999, 179.98),
    ]


@pytest.mark.parametrize("lons", [(180, -180), (180, -179), (179, -180), (179, 180, -180, -179, 179)])
def test_points_on_longitude_180_leave_no_part_of_one_point_nor_a_long_step(lons):
    for part in cut_at_date_line(np.array([(lon, lat) for lat, lon in enumerate(lons)], float)):
        assert len(part) > 1
        assert np.abs(np.diff(np.array(part)[:, 0])).max() <= 1


def test_a_script_that_needs_shaping_is_found_missing():
    installed = QFontDatabase.families(QFontDatabase.WritingSystem.Devanagari)
    if installed:
        pytest.skip("a font has Devanagari")
    assert missing_scripts("दुकान") == {"Devanagari"}


def test_letters_without_a_font_are_warned_of(tmp_path, monkeypatch):
    assert missing_scripts("Café \U0010fffd\u200d") == {"some symbols"}  # a private letter that no font has
    monkeypatch.setattr("routeswarm.formats.drawing.fonts._has_glyph", lambda letter: letter < "\u0e00")
    problem = with_stop(with_stop(day(), 1, name="서울"), 2, notes="ร้าน")
    (warning,) = write_plan(schedule(day_plan(problem)), tmp_path / "plan.pdf")
    assert "has Korean, Thai, so boxes are printed in the text of stop B (서울), stop C" in warning
    assert write_plan(schedule(day_plan(problem)), tmp_path / "plan.png") == ()  # it names no stops
    (warning,) = write_plan(schedule(day_plan(replace(day(), name="東京"))), tmp_path / "plan.png")
    assert "Chinese characters, so boxes are printed in the text of the title." in warning


def test_a_huddle_of_stops_gets_a_close_up(export):
    far = scattered(9)
    huddle = tuple(
        replace(stop, position=Position(index % 3, index // 3)) for index, stop in enumerate(far.stops)
    )
    assert "Close-up" in pages_of(export(plan_of(replace(far, stops=huddle), range(9)), ".pdf"))[1]


def test_a_far_unserved_stop_is_told_of_rather_than_shrinking_the_map(export):
    plan = day_plan(with_stop(day(), 4, position=Position(0, 0)))
    overview = pages_of(export(plan, ".pdf"))[0]
    assert "1 unserved stop lies beyond this map" in overview
    assert " 2 km " in overview  # the scale bar


def test_an_estimated_position_is_marked_and_explained(export):
    def drawn(plan):
        text = " ".join(page.extract_text() for page in pypdf.PdfReader(export(plan, ".pdf")).pages)
        picture = QImage(str(export(plan, ".png"))).copy(QRect(48, 192, 1744, 1424))  # the map alone
        return " ".join(text.split()), picture

    exact, estimated = drawn(day_plan()), drawn(day_plan(with_stop(day(), 0, likely_error=80.0)))
    for words in ("a hollow dot an estimated position", "A dotted number marks"):
        assert (words in exact[0], words in estimated[0]) == (False, True)
    assert exact[1] != estimated[1]
