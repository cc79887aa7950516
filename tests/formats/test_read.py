"""Benchmark formats, the samples, and public planners' files."""

import math

import numpy as np
import pytest

from routeswarm.formats.analysis import analyse, open_source
from routeswarm.formats.options import options_from
from routeswarm.formats.read import read_problem, require_solvable
from routeswarm.formats.samples import SAMPLES, template
from routeswarm.formats.tables.cells import entry
from routeswarm.model.errors import InputError

SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0       0       0     100       0
    1      3      4      10      20      30       5
    2      1      1      15       0      90       5
"""
VRPLIB = """NAME : tiny
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 50
SERVICE_TIME : 5
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 1 1
DEMAND_SECTION
1 0
2 10
3 15
TIME_WINDOW_SECTION
1 0 100
2 20 30
3 0 90
DEPOT_SECTION
1
-1
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "instance").write_text(text)
        return read_problem(path, options_from(options))

    return read


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB])
def test_an_instance(read, text):
    problem = read(text)
    stop = problem.stops[0]
    assert (stop.id, stop.position, stop.demand, stop.windows, stop.service) == (
        "1",
        (3, 4),
        (10,),
        ((20, 30),),
        5,
    )
    assert (problem.depots[0].hours, [vehicle.capacity for vehicle in problem.vehicles]) == (
        (0, 100),
        [(50,), (50,)],
    )
    assert problem.warnings == ()


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB])
def test_options_apply_to_an_instance(read, text):
    problem = read(text, first=1, vehicles=3, capacity=20, depot="2,2")
    assert (len(problem.stops), problem.depots[0].position, problem.depots[0].hours) == (1, (2, 2), (0, 100))
    assert [vehicle.capacity for vehicle in problem.vehicles] == [(20,)] * 3


@pytest.mark.parametrize(("rounding", "length"), [("exact", math.sqrt(2)), ("dimacs", 1.4), ("integer", 1)])
def test_rounding(read, rounding, length):
    assert read(SOLOMON, rounding=rounding).legs(np.array(0), np.array(2))[0] == pytest.approx(length)


def test_an_asymmetric_matrix(read):
    text = VRPLIB.replace(
        "EUC_2D", "EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0"
    )
    assert read(text).legs(np.array([0, 2]), np.array([2, 0]))[1].tolist() == [2, 5]


def test_sections_of_fleet_rules(read):
    problem = read(
        VRPLIB + "RELEASE_TIME_SECTION\n1 0\n2 7\n3 0\nVEHICLES_FIXED_COST_SECTION\n1 9\n2 4\n"
        "VEHICLES_RELOAD_DEPOT_SECTION\n1 1\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 3\n"
    )
    assert [(vehicle.fixed_cost, vehicle.reload) for vehicle in problem.vehicles] == [(9, True), (4, False)]
    assert [problem.stops[0].skills <= vehicle.skills for vehicle in problem.vehicles] == [True, False]
    assert problem.stops[0].release == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VRPLIB + "PRIZE_SECTION\n1 0\n2 5\n3 5\n", "PRIZE_SECTION is not supported"),
        (VRPLIB.replace("EUC_2D", "XRAY1"), "XRAY1 is not supported"),
        (VRPLIB.replace("3 15\n", ""), "DEMAND_SECTION has 2 rows"),
        (VRPLIB.replace("DIMENSION : 3", "DIMENSION : 3000000"), "the limit is"),
        (SOLOMON.replace("15", "1x5"), 'row 12, column "DEMAND"'),
        (SOLOMON[:-10], "row 12: It has 6 values"),
    ],
)
def test_a_faulty_instance_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.path.name)
def test_samples_open_without_a_word(sample):
    found = analyse(open_source(sample.path), sample.options)
    assert (found.clean, len(found.warnings)) == (True, bool(sample.extract))  # that it has only addresses
    assert sample.description.startswith(str(len(found.problem.stops)))


def test_the_template_asks_only_for_a_fleet(tmp_path):
    (path := tmp_path / "stops.csv").write_bytes(template())
    assert [question.key for question in analyse(open_source(path)).questions] == ["fleet"]


def test_typed_values():
    assert (entry.parse_number("1,250"), entry.parse_time("2:30 pm"), entry.parse_duration("1h30")) == (
        1250,
        870,
        90,
    )
    assert entry.parse_windows("22:00-02:00") == ((1320, 1560),)
    with pytest.raises(InputError, match="closes before it opens"):
        entry.parse_windows("12:00-09:00")


@pytest.mark.parametrize(
    ("name", "stops", "depots", "demand"),
    [
        ("solomon_C101_custno.csv", 100, 1, [1810]),
        ("solomon_RC201_capacity_col.csv", 100, 1, [1724]),
        ("solomon_c101_headerless.txt", 100, 1, [1810]),
        ("hanoi_50_xy_lonlat.csv", 50, 1, [950]),
        ("bosnia_customers.xls", 1158, 0, [92718.88, 451.03]),
        ("nyc_orders.csv", 97, 0, [46641.44]),
        ("paris_900_two_windows.csv", 900, 0, [0]),
        ("no_coords_long_matrix.xlsx", 3, 2, [6]),
        ("surabaya_nodes.csv", 87, 1, [389887.5]),
    ],
)
def test_public_stop_lists(shared, name, stops, depots, demand):
    problem = read_problem(shared / "data" / "planner-files" / name)
    assert (len(problem.stops), len(problem.depots)) == (stops, depots)
    assert problem.total_demand == pytest.approx(demand, abs=0.005)


@pytest.mark.parametrize(
    ("name", "where", "counts"),
    [("nyc_orders.csv", [], (97, 3, 10)), ("bosnia_customers.xls", ["ROUTE_ID=2946091"], (107, 1, 8))],
)
def test_public_fleets_and_depots(shared, name, where, counts):
    path = shared / "data" / "planner-files" / name
    depots, fleet = (path.with_stem(f"{name.split('_')[0]}_{part}") for part in ("depots", "vehicles"))
    problem = read_problem(path, options_from({"depots": depots, "fleet": fleet, "where": where}))
    require_solvable(problem)
    assert (len(problem.stops), len(problem.depots), len(problem.vehicles)) == counts
