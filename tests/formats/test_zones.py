"""Columns of zones, and files of their outlines."""

import json
import math
import zipfile

import pytest

from routeswarm.formats.options import options_from
from routeswarm.formats.project import Project, project_bytes, project_from
from routeswarm.formats.read import read_problem
from routeswarm.formats.zones import with_zone_file
from routeswarm.model.data.plan import Plan
from routeswarm.model.errors import InputError

STOPS = "id,type,lat,lon,{}\nD,depot,52,5,\nA,,52.1,5.1,North\nB,,52.5,5.5,south\nC,,53.5,5.5,\n"
BIG = [[5, 52], [6, 52], [6, 53], [5, 53], [5, 52]]
SMALL = [[5.4, 52.4], [5.6, 52.4], [5.6, 52.6], [5.4, 52.6], [5.4, 52.4]]
FAR = [[5, 53.2], [6, 53.2], [5.5, 54], [5, 53.2]]


def read(folder, header="Colour", fleet="id,count\nV,2\n", **options):
    (folder / "stops.csv").write_text(STOPS.format(header), encoding="utf-8")
    (folder / "fleet.csv").write_text(fleet, encoding="utf-8")
    return read_problem(folder / "stops.csv", options_from({"fleet": folder / "fleet.csv", **options}))


def feature(coordinates, kind="Polygon", **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def laid_over(problem, folder, *features, **keys):
    text = json.dumps({"type": "FeatureCollection", "features": features, **keys})
    (folder / "zones.geojson").write_text(text, encoding="utf-8")
    return with_zone_file(problem, folder / "zones.geojson")


@pytest.mark.parametrize(
    ("own", "theirs"),
    [
        ("zone", "zones"), ("Delivery Zone", "Territory"), ("Liefergebiet", "Gebiete"), ("District", "Zones"),
        ("Zona de reparto", "Zonas"), ("Secteur", "Secteurs"), ("Rayon", "Bezorggebied"),
        ("Strefa", "Strefy"), ("Зона доставки", "Зоны"), ("配送区域", "片区"),
    ],
)  # fmt: skip
def test_headers(tmp_path, own, theirs):
    problem = read(tmp_path, own, f"id,{theirs}\nV,North\nW,South; East\nX,\nY,none\nZ,all\n")
    assert (problem.zoning.names, problem.extra_columns) == (("North", "south", ""), ())
    assert [sorted(v.zones) for v in problem.vehicles] == [
        ["North"],
        ["East", "South"],
        [],
        ["none"],
        ["any"],
    ]


def test_the_column_stays_the_planner_s_own_while_the_fleet_names_no_zones(tmp_path):
    problem = read(tmp_path, "Zone")
    assert (problem.extra_columns, problem.stops[0].extra, problem.stops[0].zone) == (
        ("Zone",),
        ("North",),
        "",
    )
    assert json.loads(project_bytes(Project(Plan(problem))))["version"] == 1


def test_a_column_that_shares_no_name_with_the_fleet_is_pointed_out(tmp_path):
    problem = read(tmp_path, "Zone", "id,zones\nV,N\nW,S\n")
    assert any("names none of the fleet's zones" in str(warning) for warning in problem.warnings)


@pytest.mark.parametrize("theirs", [{}, {"fleet.group_zone": "Zone"}])
def test_a_tie_that_the_planner_chose_stays_a_skill(tmp_path, theirs):
    problem = read(tmp_path, "Zone", "id,Zone\nV,North\nW,South\n", column={"group_zone": "Zone"} | theirs)
    assert problem.stops[0].skills == problem.vehicles[0].skills == {"zone north"}
    assert not problem.zoning.known


def test_the_smallest_area_counts_and_a_project_keeps_the_outlines(tmp_path):
    areas = feature([BIG], fid=1, NAME="Town"), feature([SMALL], fid=2, NAME="Centre, old")
    problem, notes = laid_over(read(tmp_path), tmp_path, *areas, feature([5, 52], "Point"))
    assert problem.zoning.names == ("Town", "Centre old", "")
    assert notes == [
        'zones.geojson: In several areas, and given to the smallest: "B".',
        'zones.geojson: Outside every zone, and so open to any vehicle: "C".',
    ]
    assert project_from(project_bytes(Project(Plan(problem))), "day").plan.problem == problem


def test_pieces_holes_and_areas_without_a_name(tmp_path):
    areas = feature([[BIG, SMALL], [FAR]], "MultiPolygon", fill="#555"), feature(SMALL, "LineString")
    assert laid_over(read(tmp_path), tmp_path, areas[0])[0].zoning.names == ("Zone 1", "", "Zone 1")
    assert laid_over(read(tmp_path), tmp_path, *areas)[0].zoning.names == ("Zone 1", "Zone 2", "Zone 1")


def test_the_property_that_has_the_fleet_s_names_is_taken(tmp_path):
    problem = read(tmp_path, fleet="id,zones\nV,K7\n")
    assert laid_over(problem, tmp_path, feature([BIG], name="Town", code="K7"))[0].zoning.names[0] == "K7"


def test_swapped_and_projected_coordinates(tmp_path):
    problem = read(tmp_path)
    swapped, notes = laid_over(problem, tmp_path, feature([[corner[::-1] for corner in SMALL]], name="S"))
    assert (swapped.zoning.names, "swapped" in notes[0]) == (("", "S", ""), True)
    metres = [[6378137 * math.radians(x), 6378137 * math.asinh(math.tan(math.radians(y)))] for x, y in SMALL]
    web, grid = ({"properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}} for code in (3857, 28992))
    assert laid_over(problem, tmp_path, feature([metres], name="S"), crs=web)[0].zoning.names == ("", "S", "")
    with pytest.raises(InputError, match="WGS 84"):
        laid_over(problem, tmp_path, feature([metres], name="S"), crs=grid)


@pytest.mark.parametrize(
    "rings", [[], [[]], [BIG[:2]], [[1, 2, 3]], None, [[["x", 1]] * 4], [[[math.nan, 1]] * 4]]
)
def test_a_damaged_area_is_named(tmp_path, rings):
    with pytest.raises(InputError, match='The area "Town" is damaged'):
        laid_over(read(tmp_path), tmp_path, feature(rings, name="Town"))


def test_a_file_without_areas_is_refused(tmp_path):
    with pytest.raises(InputError, match="It has no areas"):
        with_zone_file(read(tmp_path), tmp_path / "stops.csv")


def test_kmz_with_a_hole_several_pieces_and_extended_data(tmp_path):
    def ring(side, corners):
        text = "\n".join(f"{x}, {y},0" for x, y in corners)
        tag = f"{side}BoundaryIs"
        return f"<{tag}><LinearRing><coordinates>{text}</coordinates></LinearRing></{tag}>"

    kml = f"""<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Layer</name>
        <Placemark><name>Süd</name><MultiGeometry><Point><coordinates>5,52</coordinates></Point>
        <Polygon>{ring("outer", BIG)}{ring("inner", SMALL)}</Polygon></MultiGeometry></Placemark>
        <Placemark><ExtendedData><SchemaData><SimpleData name="zone">Isle</SimpleData></SchemaData>
        </ExtendedData><Polygon>{ring("outer", FAR)}</Polygon></Placemark></Folder></Document></kml>"""
    with zipfile.ZipFile(tmp_path / "map.kmz", "w") as archive:
        archive.writestr("doc.kml", kml)
    assert with_zone_file(read(tmp_path), tmp_path / "map.kmz")[0].zoning.names == ("Süd", "", "Isle")
