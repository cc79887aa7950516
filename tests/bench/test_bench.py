import csv
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from routeswarm.bench import runner
from routeswarm.bench.experiment import is_unreachable
from routeswarm.bench.instances import class_of, find_instances
from routeswarm.bench.runs import Attempt, Entrant, Run, run_once
from routeswarm.bench.scores import score
from routeswarm.formats.reference import read_reference
from routeswarm.model.data.plan import Route
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
from tests.commands import FOUR, QUICK
from tests.day import VERSION_1


def table(name):
    with Path("bench-results", f"{name}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_seeds_deviation_and_tables(command):
    Path("reference.csv").write_text("Instance;Best known\nFOUR;20,00\n")
    ran = command("bench", ".", "--runs", "2", "--seed", "5", *QUICK)
    (row,) = table("instances")
    assert ran.status == 0
    assert (row["best distance"], row["mean vehicles"], row["mean deviation %"]) == ("24.0", "2.0", "20.0")
    assert [run["seed"] for run in table("runs")] == ["5", "6"]
    assert ran.out.strip() == Path("bench-results/report.md").read_text().strip()


def test_working_time_is_measured_as_solve_measures_it(command):
    Path("reference.csv").write_text("instance,best_known\nfour,20\n")
    assert command("bench", ".", "--runs", "1", "--objective", "time", *QUICK).status == 0
    (row,), (run,) = table("instances"), table("runs")
    (instance,) = find_instances(Path("four.txt"))
    timed = solve(instance.read(), Settings(objective="time", iterations=2, threads=1)).schedule
    assert float(row["best minutes"]) == float(run["minutes"]) == pytest.approx(timed.duration)
    assert (timed.duration > timed.distance, row["best known"]) == (True, "")


def test_it_resumes_even_from_a_torn_journal_but_not_under_other_settings(command, monkeypatch):
    seeds = []
    monkeypatch.setattr(runner, "run_once", lambda *order: seeds.append(order[2]) or run_once(*order))
    command("bench", ".", "--runs", "2", *QUICK)
    journal = Path("bench-results/journal.jsonl")
    journal.write_bytes(journal.read_bytes()[:-20])
    command("bench", ".", "--runs", "3", *QUICK)
    command("bench", ".", "--runs", "3", *QUICK)
    assert seeds == [1, 2, 2, 3]
    command("bench", ".", "--runs", "1", *QUICK, "--first", "3")
    Path("four.txt").write_text(FOUR.replace("2 10", "2 20"))
    command("bench", ".", "--runs", "1", *QUICK)
    assert seeds[4:] == [1, 1]


def test_the_experiment_runs_every_method_beside_the_published_figures(command):
    Path("reference.csv").write_text(
        "instance,optimum_dimacs,paper_best_known,paper_best,paper_mean\nfour,24,20,25,30\n"
    )
    assert command("bench", ".", "--experiment", "--runs", "1", *QUICK).status == 0
    (row,) = table("table2")
    assert [row[f"{method} best"] for method in ("paper", "ga", "pso", "aco")] == ["24.0"] * 4
    assert [claim["verdict"] for claim in table("claims")[::11]] == ["too few runs to tell", "holds"]
    assert (row["unreachable"], row["published GA-PSO best"]) == ("†", "25.0")
    published = next(row for row in table("table5") if row["source"] == "published GA-PSO")
    assert published["from the paper's best known %"] == "50.0"


def test_a_project_is_an_instance_and_unserved_stops_fail_a_run(command):
    shutil.copy(VERSION_1 / "day.routeswarm", ".")
    assert command("bench", ".", "--runs", "1", *QUICK).status == 3
    assert [(run["instance"], run["fault"]) for run in table("runs")] == [
        ("four", ""),
        ("day", "1 stop unserved"),
    ]
    assert table("classes")[-1]["best cost"] == ""


def test_orders_that_could_not_become_stops_fail_a_run(command):
    project = VERSION_1.with_name("version-2") / "orders-left-out.routeswarm"
    assert command("bench", str(project), "--runs", "1", *QUICK).status == 3
    assert [run["fault"] for run in table("runs")] == ["2 stops unserved"]


def test_input_options_set_the_published_values_aside(command):
    Path("reference.csv").write_text("instance,best_known\nfour,24\n")
    command("bench", "four.txt", "--runs", "1", "--first", "2", *QUICK)
    (row,) = table("instances")
    assert (row["best distance"], row["best known"]) == ("12.0", "")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["nowhere"], "cannot be opened"),
        ([".", "--only", "R9*"], "No instance matches"),
        ([".", "--runs", "0"], "--runs"),
    ],
)
def test_bad_input(command, words, message):
    ran = command("bench", *words)
    assert (ran.status, message in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("plan", "rounding", "value"),
    [
        ("1 2 3 4\nCost 23.2", "dimacs", 23.2),
        ("1 2 3 4\nCost 22", "exact", None),
        ("1 2\nCost 12", "exact", None),
    ],
)
def test_a_sol_file_counts_only_if_it_is_whole_and_costs_what_it_states(tmp_path, plan, rounding, value):
    (tmp_path / "four.txt").write_text(FOUR.replace("2 10", "2 20"))
    (tmp_path / "four.sol").write_text(f"Route #1: {plan}")
    (instance,) = find_instances(tmp_path)
    assert (instance.rounding, instance.known.value) == (rounding, pytest.approx(value))


def test_a_solver_is_not_taken_on_trust(command):
    (instance,) = find_instances(Path())
    cheat = Entrant("cheat", Settings(), lambda *_: Attempt((Route(0, (0, 1, 2, 3)),), 1.0), "1")
    failed = run_once(instance, cheat, 1)
    assert (failed.value, "over capacity" in failed.fault) == (None, True)
    (scored,) = score([instance], [failed, Run(instance="four", entrant="cheat", seed=2, value=30.0)])
    assert (scored.failed, scored.mean_value, scored.best.seed) == (1, 30, 2)


def test_classes():
    names = ["RC104", "r211", "C1_10_4", "ORTEC-VRPTW-n202", "17"]
    assert list(map(class_of, names)) == ["RC1", "R2", "C1 1000", "ORTEC", "other"]


def test_17_of_the_papers_best_known_values_are_unreachable(shared):
    reference = read_reference(shared / "data" / "solomon")
    assert len(reference) == 56
    assert sum(is_unreachable(SimpleNamespace(figures=figures)) for figures in reference.values()) == 17


def test_a_negative_deviation_says_why(command):
    heading = "instance,best_known,fewest_vehicles,distance_at_fewest_vehicles\n"
    for row, words in ("four,30,,", "negative: beats the best known."), ("four,30,1,30", "it uses 1, not 2."):
        Path("reference.csv").write_text(heading + row)
        assert words in " ".join(command("bench", ".", "--runs", "1", *QUICK).out.split())
