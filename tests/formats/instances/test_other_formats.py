"""Cordeau, TSPLIB's own distances, backhauls, VROOM, and the formats that are refused by name."""

import json
import math

import numpy as np
import openpyxl
import pytest

from routeswarm.formats.read import read_problem
from routeswarm.model.errors import InputError
from routeswarm.model.week.spreading import spread

VAN = {"id": 1, "start": [5.0, 52.0], "end": [5.0, 52.0], "capacity": [40]}
JOB = {"id": 7, "location": [5.1, 52.1], "delivery": [10], "service": 300}


@pytest.fixture
def read(tmp_path):
    def written(contents):
        path = tmp_path / "instance.txt"
        path.write_text(contents if isinstance(contents, str) else json.dumps(contents), "utf-8")
        return read_problem(path)

    return written


PERIODIC = "1 2 2 3\n0 60\n0 60\n90 50\n0 1 1 0 0 0 0\n1 3 5 0 9 1 2 1 4\n2 3 6 0 7 2 2 3 6\n"


def test_cordeaus_patterns_begin_with_the_first_day(read):
    week = spread(read(PERIODIC))
    assert [stop.id for stop in week.stops] == ["1", "2", "2"]
    assert [stop.patterns for stop in week.stops[:2]] == [({3}, {1}), ({2, 3}, {1, 2})]
    fleet = [(each.day.number, each.capacity, each.max_duration) for each in week.vehicles[::2]]
    assert fleet == [(1, (60,), math.inf), (2, (60,), math.inf), (3, (50,), 90)]
    timed = read("5 1 1 2\n0 60\n0 60\n0 1 1 0 0 0 0 0 99\n1 3 5 0 9 1 2 1 2 10 20\n")
    assert (timed.stops[0].patterns, timed.stops[0].windows) == (({2}, {1}), ((10, 20),))


@pytest.mark.parametrize(
    ("end", "message"), [("3 7", "7 does not have 2 days"), ("3", "needs 9"), ("3 9", "1 to 7")]
)
def test_a_wrong_pattern_is_named_with_its_row(read, end, message):
    with pytest.raises(InputError, match=f"row 7.*{message}"):
        read(PERIODIC.removesuffix("3 6\n") + end)


def test_a_periodic_instance_is_read_from_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["p01"], *([None, *map(int, line.split())] for line in PERIODIC.splitlines())):
        book.active.append(row)
    book.save(tmp_path / "p01.xlsx")
    assert [stop.visits for stop in read_problem(tmp_path / "p01.xlsx").stops] == [1, 2]


def test_cordeaus_depots_come_last_and_have_their_own_limits(read):
    rows = "1 3 5 2 9 1 2 1 2 10 50\n2 4 4 0 22 1 2 1 2 0 80\n3 0 0 0 0 0 0 0 200\n4 9 9 0 0 0 0 0 300\n"
    problem = read(f"6 2 2 2\n0 60\n150 70\n{rows}")
    assert [(s.demand, s.service, s.windows) for s in problem.stops] == [
        ((9,), 2, ((10, 50),)),
        ((22,), 0, ((0, 80),)),
    ]
    assert [(depot.id, depot.hours) for depot in problem.depots] == [("3", (0, 200)), ("4", (0, 300))]
    fleet = [(each.depot, each.capacity, each.max_duration) for each in problem.vehicles]
    assert fleet == [(0, (60,), math.inf)] * 2 + [(1, (70,), 150)] * 2
    with pytest.raises(InputError, match="cut short"):
        read(f"6 2 3 2\n0 60\n150 70\n{rows}")


@pytest.mark.parametrize(
    ("kind", "other", "distance"),
    [
        ("CEIL_2D", "3 4.1", 6),
        ("CEIL_2D", "3 4", 5),
        ("ATT", "30 40", 16),  # the root of 250, rounded up
        ("GEO", "0.30 0", 56),  # half a degree of 111.3 km, rounded up
        ("GEO", "0 -1.30", 167),
    ],
)
def test_tsplibs_distances(read, kind, other, distance):
    problem = read(
        f"TYPE: TSP (remark)\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 {other}\n"
    )
    assert problem.legs(np.array([0, 1]), np.array([1, 1]))[0].tolist() == [distance, 0]


@pytest.mark.parametrize(
    "sections", ["3 0\nBACKHAUL_SECTION\n1 0\n2 0\n3 25\n", "3 25\nBACKHAUL_SECTION\n3 -1\n"]
)
def test_backhauls_are_pickups_with_a_word_on_their_order(read, sections):
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n"
    problem = read(f"TYPE: VRPB\nDIMENSION: 3\nCAPACITY: 30\n{nodes}DEMAND_SECTION\n1 0\n2 20\n{sections}")
    assert [(sum(stop.demand), sum(stop.pickup)) for stop in problem.stops] == [(20, 0), (0, 25)]
    assert "deliveries first is not kept" in str(problem.warnings[0])


def test_vroom_in_our_units_with_the_rest_named(read):
    day = 1_700_006_400  # a midnight
    van = VAN | {"time_window": [day + 28800, day + 61200], "max_distance": 90_000, "max_travel_time": 99}
    van |= {
        "breaks": [{"id": 1, "time_windows": [[day + 43200, day + 46800]], "service": 1800, "max_load": [1]}]
    }
    job = JOB | {"time_windows": [[day + 32400, day + 36000]], "skills": [3], "setup": 60, "pickup": [2]}
    problem = read({"vehicles": [van, {"id": 2, "start": [5.2, 52.0]}], "jobs": [job]})
    (stop,), (first, second) = problem.stops, problem.vehicles
    assert (stop.position, stop.demand, stop.pickup, stop.skills) == ((5.1, 52.1), (10,), (2,), {"3"})
    assert (stop.windows, stop.setup, stop.service, str(problem.units.date)) == (
        ((540, 600),),
        0,
        6,  # the window bounds the start of set-up
        "2023-11-15",
    )
    assert (first.shift_start, first.shift_end, first.max_distance, first.rest[:3]) == (
        480,
        1020,
        90,
        (720, 780, 30),
    )
    assert (second.depot, second.end_depot, problem.units.distance) == (1, None, "km")
    assert (first.max_driving, str(problem.warnings[0]).endswith(': "vehicles.breaks.max_load".')) == (
        1.65,
        True,
    )


def test_vroom_with_a_matrix(read):
    matrices = {"car": {"durations": [[0, 600], [900, 0]], "distances": [[0, 5000], [7000, 0]]}}
    vehicles, jobs = [{"id": 1, "start_index": 1, "end_index": 1}], [{"id": 1, "location_index": 0}]
    problem = read({"vehicles": vehicles, "jobs": jobs, "matrices": matrices})
    assert [legs.tolist() for legs in problem.legs(np.array([0, 1]), np.array([1, 0]))] == [[7, 5], [15, 10]]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("2 2 480 3 30\n0 0 0 0 0 0 1440\n1 1 5 3 1 0 1440\n2 4 2 3 -1 9 24\n", "dial-a-ride"),
        ("8 2 2 2\n0 60\n0 60\n0 1 1 0 0 0 0\n1 3 5 0 9 1 2 1 2\n2 3 6 0 9 1 2 1 2\n", "periodic"),
        ("Route #1: 1 2\nCost 12\n", "solution"),
        ({"vehicles": [VAN], "shipments": [{"amount": [1]}]}, "VROOM.*shipments"),
        ({"vehicles": [VAN], "jobs": [JOB | {"service": -1}]}, r"jobs\[0\].service"),
        ({"vehicles": [VAN], "jobs": [{"id": 1}]}, "needs a location"),
        ({"vehicles": [VAN], "jobs": [JOB], "matrix": [[0]]}, "location_index"),
        ('{"vehicles": [], "jobs": [', "cut short"),
    ],
)
def test_what_cannot_be_planned_is_refused_by_name(read, contents, message):
    with pytest.raises(InputError, match=message):
        read(contents)


@pytest.mark.parametrize(
    ("size", "fleet", "said"), [(2, 2, "DIMENSION is 2"), (4, 2, "cut short"), (3, 5, "VEHICLES is 5")]
)
def test_a_count_that_disagrees_with_the_rows_is_a_warning(read, size, fleet, said):
    head = f"DIMENSION: {size}\nVEHICLES: {fleet}\nCAPACITY_SECTION\n1 9\n2 9\n"
    text = f"{head}NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\nDEMAND_SECTION\n1 0\n2 5\n"
    problem = read(text + "3 6\n")
    (warning,) = problem.warnings
    assert (problem.total_demand, len(problem.vehicles), said in warning) == ((11,), 2, True)
    with pytest.raises(InputError, match="_SECTION"):  # the sections disagree with each other
        read(text)


@pytest.mark.parametrize("separator", ",;\t")
def test_an_instance_saved_in_cells_is_still_that_instance(read, separator):
    rows = "2 1 2 1  \n0 60    \n1 3 5 0 9 1\n2 4 4 0 22 1\n3 0 0 0 0 0\n".replace(" ", separator)
    assert read(rows).total_demand == (31,)
    assert len(read(PERIODIC.replace(" ", separator)).period) == 3
