from pathlib import Path

import pytest

from tests.commands import FOUR, QUICK
from tests.day import VERSION_1


@pytest.mark.parametrize(
    ("plan", "status", "told"),
    [
        ("Route #1: 1 2\nRoute #2: 3 4", 0, "Valid: distance 24.00"),
        ("Route #1: 1 2\nRoute #2: 3\nUnserved: 4", 3, "Unserved 4: "),
        ("Route #1: 1 2\nRoute #2: 3", 1, "Stop 4 is missing"),
        ("Route #1: 1 2 3 4", 1, "carries 20 and takes 10"),
        ("Route #1: 1 2\nRoute #2: 4 3", 1, "late at stop 3"),
        ("Route #1: 1 2\nRoute #2: 3 4 1", 1, "Stop 1 is visited 2 times"),
        ("Route #1: 1 2\nRoute #2: 3\nRoute #3: 4", 1, "only 2 vehicles"),
        ("Route #1: 1 2 0 3 4", 1, "may not reload"),
    ],
)
def test_verdicts(command, plan, status, told):
    Path("four.txt").write_text(FOUR.replace("3 -3 0 5 0 100", "3 -3 0 5 0 9"))
    Path("a.sol").write_text(plan)
    ran = command("check", "four.txt", "a.sol")
    assert (ran.status, told in ran.out) == (status, True)
    assert command("check", "four.txt", "a.sol", "--json").json["valid"] is (status != 1)


def test_a_stated_cost_is_doubted_and_its_rounding_found(command):
    Path("four.txt").write_text(FOUR.replace("2 10", "2 20"))
    Path("a.sol").write_text("Route #1: 1 2 3 4\nCost 23.2")
    assert "--rounding dimacs" in command("check", "four.txt", "a.sol").err
    assert command("check", "four.txt", "a.sol", "--rounding", "dimacs").err == ""
    Path("a.sol").write_text("Route #1: 1 2 3 4\nCost 20")
    assert "states a cost of 20, but here it costs 23.21" in command("check", "four.txt", "a.sol").err


def test_only_a_project_needs_no_plan(command):
    assert command("check", VERSION_1 / "matrix.routeswarm").out.startswith("Valid: distance 10.50")
    assert command("check", "four.txt").status == 2


@pytest.mark.parametrize(
    ("pattern", "rounding"),
    [
        ("solomon/R?01.txt", "dimacs"),
        ("fleet-rules/?DVRPTW*.vrp", "exact"),
        ("fleet-rules/MTVRPTWR*.vrp", "dimacs"),
        ("fleet-rules/HFVRP*.vrp", "exact"),
        ("large/Leuven1.vrp", "integer"),
    ],
)
def test_best_known_plans_are_accepted_at_their_stated_cost(command, shared, pattern, rounding):
    paths = list((shared / "data").glob(pattern))
    assert paths
    for path in paths:
        ran = command("check", path, path.with_suffix(".sol"), "--rounding", rounding, "--json")
        assert (ran.status, ran.err) == (0, ""), path.name
        assert ran.json["stated_cost"] > 0


@pytest.mark.parametrize(
    ("aims", "start"),
    [((), 530), (("--objective", "time"), 820), (("--objective", "time", "--margin", "15"), 815)],
)
def test_the_aims_of_solve_give_its_times(command, aims, start):
    Path("day.csv").write_text(
        "id,x,y,ready,due,ready2,due2\ndepot,0,0,,,,\nA,10,0,08:00,09:00,13:00,14:00\nB,20,0,10:00,10:30,14:00,15:00\n"
    )
    Path("plan.csv").write_text("vehicle,id\n1,A\n1,B\n")
    ran = command("check", "day.csv", "plan.csv", "--vehicles", "1", "--json", *aims)
    assert ran.json["routes"][0]["start"] == start


def test_what_is_said_of_a_week_counts_customers_and_names_days(command, tmp_path):
    stops = "A,1,1,1,,2,\nBig,2,1,50,Mon;Tue,2,\nOwn,3,1,1,Wed,1,Small\n"
    (tmp_path / "week.csv").write_text(f"id,x,y,demand,days,visits,required_vehicle\n{stops}", "utf-8")
    (tmp_path / "fleet.csv").write_text("id,capacity,days\nVan,9,Mon-Wed\nSmall,5,Mon;Tue\n", "utf-8")
    (tmp_path / "plan.csv").write_text("vehicle,day,id\nVan,1,A\nVan,2,A\nVan,3,A\n", "utf-8")
    week = ("--depot", "0,0", "--fleet", "fleet.csv", "--days", "Mon-Wed")
    assert "Stop A is visited 3 times" in command("check", "week.csv", "plan.csv", *week).out
    solved = command("solve", "week.csv", *week, "-o", "week.routeswarm", *QUICK)
    assert "Big is too large for any vehicle. " in solved.err
    assert "Unserved Big (2 visits): " in solved.out
    assert "other days" not in solved.out
    assert "requires Small, which does not work on Wed" in solved.out.replace("vehicle Small", "Small")
    assert (
        "not in this list" not in command("inspect", "week.csv", "--like", "week.routeswarm", *week[4:]).err
    )
