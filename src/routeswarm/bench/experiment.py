"""Tables 2-5 of Xu et al. (2015): measured figures beside those that reference.csv quotes from it."""

import math
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

from routeswarm.bench.claims import seconds_to_published
from routeswarm.bench.instances import Instance
from routeswarm.bench.scores import Score, class_figure, deviation, grouped, mean
from routeswarm.bench.tabulation import Cell, Row, Table

UNREACHABLE = "†"

# For each method, what its published counterpart is called and how its columns begin.
_PUBLISHED = {
    "paper": ("published GA-PSO", "paper"),
    "ga": ("published GA", "paper_ga"),
    "pso": ("published PSO", "paper_pso"),
    "aco": ("published ACO", "paper_aco"),
}


class _Result(NamedTuple):
    instance: Instance
    best: float | None
    mean: float | None
    best_vehicles: float | None
    mean_vehicles: float | None = None
    seconds: float | None = None
    failed: int | None = None
    to_published: Sequence[float] = ()


_Results = dict[str, list[_Result]]  # by source: a method, or its published counterpart


def is_unreachable(instance: Instance) -> bool:
    """Return whether the paper's best known value is below the optimum with truncated distances.

    Truncating only makes plans cheaper, so that optimum is a lower bound.
    """
    claimed, optimum = (instance.figures.get(column) for column in ("paper_best_known", "optimum_dimacs"))
    return claimed is not None and optimum is not None and claimed < optimum


def paper_tables(scores: Sequence[Score]) -> dict[str, Table]:
    """Return the paper's tables, by the name of their CSV file."""
    classes = {group: _results(entrants) for group, entrants in grouped(scores).items()}
    *_, everything = classes.values()

    def by_class(cells: Callable[[str, list[_Result]], Row]) -> list[Row]:
        rows = (
            ({"class": group, "source": source}, cells(group, own))
            for group, results in classes.items()
            for source, own in results.items()
        )
        return [{**name, **row} for name, row in rows if any(cell is not None for cell in row.values())]

    return {
        "table2": _instance_table(everything),
        "table3": Table(
            "Table 3: distance and vehicles by class",
            by_class(_distances),
            "Means per class and totals for All. Published ones are worked out from the paper's Table 2.",
        ),
        "table4": Table(
            "Table 4: run time by class",
            by_class(_times),
            "Runs end at the limit they were given, so the time to the paper's mean distance says more. "
            "It is a median over all runs, and blank if fewer than half got there.",
        ),
        "table5": Table(
            "Table 5: Eq. 17 deviation of the mean distance",
            by_class(_deviations),
            'The paper measures from its own "best known" values, the unreachable ones included.',
        ),
    }


def _results(entrants: dict[str, list[Score]]) -> _Results:
    results: _Results = {}
    for entrant, own in entrants.items():
        results[entrant] = [_measured(item) for item in own]
        if entrant in _PUBLISHED:
            source, prefix = _PUBLISHED[entrant]
            results[source] = [_published(item.instance, prefix) for item in own]
    if "paper" not in entrants:  # the paper's headline is worth seeing beside any method
        source, prefix = _PUBLISHED["paper"]
        results[source] = [_published(item.instance, prefix) for item in next(iter(entrants.values()))]
    return results


def _measured(item: Score) -> _Result:
    best = item.best
    return _Result(
        item.instance, best.value, item.mean_value, best.vehicles, item.mean_vehicles, item.mean_seconds,
        item.failed, seconds_to_published(item),
    )  # fmt: skip


def _published(instance: Instance, prefix: str) -> _Result:
    figure = instance.figures.get
    vehicles = figure(f"{prefix}_best_vehicles")
    return _Result(instance, figure(f"{prefix}_best"), figure(f"{prefix}_mean"), vehicles and round(vehicles))


def _instance_table(results: _Results) -> Table:
    rows: list[Row] = []
    for same_instance in zip(*results.values(), strict=True):
        instance = same_instance[0].instance
        row: dict[str, Cell] = {
            "instance": instance.name,
            "optimum (cut to one decimal)": instance.figures.get("optimum_dimacs"),
            "best known": instance.known.value,
            "paper's best known": instance.figures.get("paper_best_known"),
            "unreachable": UNREACHABLE if is_unreachable(instance) else "",
        }
        for source, result in zip(results, same_instance, strict=True):
            row |= {f"{source} best": result.best, f"{source} vehicles": result.best_vehicles}
            row[f"{source} mean"] = result.mean
        rows.append(row)
    note = (
        f'{UNREACHABLE} {sum(bool(row["unreachable"]) for row in rows)} of these {len(rows)} "best known" '
        "values of the paper lie below the proven optimum, so no feasible plan reaches them."
    )
    return Table("Table 2: distance by instance", rows, note)


def _distances(group: str, own: list[_Result]) -> Row:
    return {
        "best distance": class_figure(group, (result.best for result in own)),
        "mean distance": class_figure(group, (result.mean for result in own)),
        "vehicles of best": class_figure(group, (result.best_vehicles for result in own)),
        "mean vehicles": class_figure(group, (result.mean_vehicles for result in own)),
        "failed runs": None if own[0].failed is None else sum(result.failed or 0 for result in own),
    }


def _times(_: str, own: list[_Result]) -> Row:
    times = [seconds for result in own for seconds in result.to_published]
    middle = median(times) if times else math.inf
    return {
        "mean seconds": mean(result.seconds for result in own),
        "runs that reach the published GA-PSO mean %": mean(100.0 * (time < math.inf) for time in times),
        "seconds to it": middle if middle < math.inf else None,
    }


def _deviations(_: str, own: list[_Result]) -> Row:
    return {
        "from the paper's best known %": mean(
            deviation(result.mean, result.instance.figures.get("paper_best_known")) for result in own
        ),
        "from the best known %": mean(deviation(result.mean, result.instance.known.value) for result in own),
    }
