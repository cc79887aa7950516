"""VROOM's rules: followed where we can, and otherwise named for the files that they affect."""

import json

import pytest

from routeswarm.formats.project import Project, project_bytes, project_from
from routeswarm.formats.read import read_problem
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings

VAN = {"id": 1, "start_index": 0, "end_index": 0}
TIMES = [[0, 600, 3600], [3600, 0, 600], [600, 3600, 0]]
METRES = [[0, 10_000, 9000], [9000, 0, 10_000], [10_000, 9000, 0]]


@pytest.fixture
def read(tmp_path):
    def written(jobs, vehicles=(VAN,), **tables):
        jobs = [{"id": at, "location_index": at} | job for at, job in enumerate(jobs, 1)]
        file = {"vehicles": vehicles, "jobs": jobs, "matrices": {"car": {"durations": TIMES} | tables}}
        (tmp_path / "day.json").write_text(json.dumps(file))
        return read_problem(tmp_path / "day.json")

    return written


def timed(problem, *stops, vehicle=0):
    return schedule(Plan(problem, (Route(vehicle, stops),)))


def said(problem):
    return " ".join(map(str, problem.warnings))


@pytest.mark.parametrize("neighbours", [[], [{"location_index": 1}]])
@pytest.mark.parametrize(
    ("window", "valid", "leaves"), [([0, 600], True, 25), ([0, 599], False, 25), ([1200, 1200], True, 35)]
)
def test_a_window_bounds_the_start_of_set_up(read, neighbours, window, valid, leaves):
    problem = read([{"setup": 600, "service": 300, "time_windows": [window]}, *neighbours])
    day = timed(problem, 0)
    assert (day.valid, day.routes[0].visits[-2].departure) == (valid, leaves)
    assert ("moved later by the setup" in said(problem)) == bool(neighbours)


def test_the_quicker_way_is_the_cheaper_though_it_is_longer(read):
    problem = read([{}, {}], distances=METRES)
    quick, short = timed(problem, 0, 1), timed(problem, 1, 0)
    assert (quick.distance, quick.cost, short.distance, short.cost) == (30, 1800, 27, 10_800)
    assert not problem.warnings


def test_only_driving_is_paid_for_or_a_warning_says_so(read):
    jobs = [{"service": 900}, {"time_windows": [[9000, 9900]]}]
    fleet = [VAN | {"costs": {"fixed": 7, "per_hour": 60}}, VAN | {"id": 2, "speed_factor": 2}]
    problem = read(jobs, fleet)
    assert [timed(problem, 0, 1, vehicle=at).cost for at in (0, 1)] == pytest.approx([37, 900])
    assert not problem.warnings
    assert "travel time" in said(read(jobs, fleet, distances=METRES))


def test_time_at_tasks_has_its_own_rate(read):
    problem = read([{"service": 1800}, {}], [VAN | {"costs": {"per_hour": 60, "per_task_hour": 20}}])
    assert (timed(problem, 0, 1).cost, problem.warnings) == (pytest.approx(40), ())


@pytest.mark.parametrize(
    ("priorities", "adds_up"), [([60, 50, 50], True), ([60, 20, 20], False), ([9, 9, 0], False)]
)
def test_the_largest_sum_of_priorities_is_served(read, priorities, adds_up):
    loads = zip(priorities, (2, 1, 1), strict=True)
    jobs = [{"priority": each, "delivery": [load], "location_index": 1} for each, load in loads]
    problem = project_from(
        project_bytes(Project(Plan(read(jobs, [VAN | {"capacity": [2]}])))), ""
    ).plan.problem
    plan = solve(problem, Settings(iterations=3, threads=1)).plan
    assert (problem.priorities_add_up, sum(priorities[stop] for stop in plan.vehicle_of)) == (
        adds_up,
        max(priorities[0], sum(priorities[1:])),
    )


def test_times_by_type_of_vehicle(read):
    jobs, bike = [{"service": 60, "service_per_type": {"bike": 300}}], VAN | {"id": 2, "type": "bike"}
    assert (read(jobs).stops[0].service, read(jobs, [bike]).stops[0].service) == (1, 5)
    assert not read(jobs, [bike]).warnings
    assert "longest" in said(read(jobs, [VAN, bike]))


@pytest.mark.parametrize("fault", [{"service": "long"}, {"location_index": 3}, {"location_index": None}])
def test_a_bad_job_costs_only_itself(read, fault):
    problem = read([fault, {"colour": "red"}])
    assert ([stop.id for stop in problem.stops], [order.id for order in problem.omitted]) == (["2"], ["1"])
    assert "jobs[0]" in said(problem)
    assert "jobs.colour" in said(problem)


def with_profiles(folder, vehicles, matrices):
    fleet = [VAN | {"id": at, "profile": name} for at, name in enumerate(vehicles)]
    tables = {name: {"durations": [[0, time], [time, 0]]} for name, time in matrices.items()}
    file = {"vehicles": fleet, "jobs": [{"id": 1, "location_index": 1}], "matrices": tables}
    (folder / "day.json").write_text(json.dumps(file))
    return read_problem(folder / "day.json")


def test_each_vehicle_drives_by_the_matrix_of_its_profile(tmp_path):
    times = {"night": 180, "truck": 120, "car": 60, "bike": 240, "hgv": 300}
    problem = with_profiles(tmp_path, times, times | {"unused": 6000})
    assert [timed(problem, 0, vehicle=at).duration for at in range(5)] == [6, 4, 2, 8, 10]
    assert [vehicle.profile for vehicle in problem.vehicles] == ["car", "lorry", "", "bicycle", "van"]
    assert 'The profile "night" keeps its matrix, and is called car here.' in said(problem)


def test_a_profile_without_a_matrix_is_refused(tmp_path):
    with pytest.raises(InputError, match='no durations for the profile "truck"'):
        with_profiles(tmp_path, ["car", "truck"], {"car": 60})


def test_a_week_has_any_number_of_windows_and_breaks(read):
    day = 86_400
    mornings = [[at * day + 32_400, at * day + 36_000] for at in range(3)]
    nights = [{"service": 54_000, "time_windows": [[at * day + 57_600, at * day + 61_200]]} for at in (1, 0)]
    problem = read(
        [{"location_index": 1, "service": 18_000, "time_windows": mornings}] * 3, [VAN | {"breaks": nights}]
    )
    (route,) = solve(problem, Settings(iterations=2, threads=1)).schedule.routes
    lines = [(visit.kind, visit.start // 1440) for visit in route.visits[1:-1]]
    assert lines == [("stop", 0), ("break", 0), ("stop", 1), ("break", 1), ("stop", 2)]
