"""The tables of a benchmark, and the files they go to."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from routeswarm.bench.journal import machine
from routeswarm.bench.runs import Entrant
from routeswarm.bench.scores import Score, class_figure, grouped, mean
from routeswarm.bench.tabulation import Row, Table
from routeswarm.formats.atomic import write_text
from routeswarm.formats.reference import SAME, fleet_of, why_below
from routeswarm.model.units import counted


def conditions(scores: Sequence[Score], entrants: Sequence[Entrant], jobs: int) -> str:
    """Return what a reader needs to repeat the benchmark, as a Markdown list."""
    instances = {item.instance.name: item.instance for item in scores}.values()
    roundings = ", ".join(sorted({instance.rounding for instance in instances}))
    objectives = ", ".join(sorted({instance.objective for instance in instances}))
    lines = [
        f"{counted(len(instances), 'instance')}, {counted(len(scores[0].runs), 'run')} each from seed "
        f"{entrants[0].settings.seed}; rounding: {roundings}; objective: {objectives}",
        f"{machine()}; {counted(jobs, 'run')} at a time",
    ]
    if options := scores[0].instance.options:
        lines.append("input options: " + ", ".join(f"{name} {value}" for name, value in options.items()))
    for entrant in entrants:
        settings = entrant.settings
        limits = [f"{settings.seconds:g} s"] if settings.seconds else []
        limits += [counted(settings.iterations, "iteration")] if settings.iterations else []
        facts = [" or ".join(limits) or "automatic time limit", counted(settings.thread_count, "thread")]
        own = [run for item in scores if item.entrant == entrant.name for run in item.good]
        if helped := sum(bool(run.measures.get("inserted")) for run in own):
            facts.append(f"ran out of vehicles in {counted(helped, 'run')}, which insertion then completed")
        lines.append(f"{entrant.name} ({entrant.version}): {', '.join(facts)}")
    return "".join(f"- {line}\n" for line in lines)


def _quantity(scores: Sequence[Score]) -> str:
    return next(
        (item.instance.quantity for item in scores if item.instance.quantity != "distance"), "distance"
    )


def instance_table(scores: Sequence[Score]) -> Table:
    quantity = _quantity(scores)
    rows: list[Row] = [
        {
            "instance": item.instance.name,
            "class": item.instance.group,
            "method": item.entrant,
            "rounding": item.instance.rounding,
            "runs": len(item.runs),
            "failed": item.failed,
            "best known": item.instance.known.value,
            "fewest known vehicles": item.instance.known.vehicles,
            f"best {quantity}": item.best.value,
            f"mean {quantity}": item.mean_value,
            "vehicles of best": item.best.vehicles,
            "mean vehicles": item.mean_vehicles,
            "mean seconds": item.mean_seconds,
            "best deviation %": item.deviation_of(item.best),
            "mean deviation %": item.mean_deviation,
        }
        for item in scores
    ]
    note = "Deviation is Eq. 17: how far a value lies above the best known."
    return Table("By instance", rows, " ".join([note, *filter(None, map(_why_negative, scores))]))


def _why_negative(item: Score) -> str:
    instance, deviation = item.instance, item.deviation_of(item.best)
    if not (instance.known.value and deviation and deviation <= -100 * SAME):
        return ""
    problem, value = instance.read(), instance.known.value
    why = why_below(item.best.vehicles or 0, fleet_of(instance.path, problem, value, instance.figures))
    return f"{instance.name} by {item.entrant} is negative: {why.words}."


def class_table(scores: Sequence[Score]) -> Table:
    quantity = _quantity(scores)
    rows: list[Row] = [
        {
            "class": group,
            "method": entrant,
            "instances": len(own),
            "failed runs": sum(item.failed for item in own),
            "best known": class_figure(group, (item.instance.known.value for item in own)),
            "fewest known vehicles": class_figure(group, (item.instance.known.vehicles for item in own)),
            f"best {quantity}": class_figure(group, (item.best.value for item in own)),
            f"mean {quantity}": class_figure(group, (item.mean_value for item in own)),
            "vehicles of best": class_figure(group, (item.best.vehicles for item in own)),
            "mean vehicles": class_figure(group, (item.mean_vehicles for item in own)),
            "mean seconds": mean(item.mean_seconds for item in own),
            "compared": sum(item.mean_deviation is not None for item in own),
            "best deviation %": mean(item.deviation_of(item.best) for item in own),
            "mean deviation %": mean(item.mean_deviation for item in own),
        }
        for group, entrants in grouped(scores).items()
        for entrant, own in entrants.items()
    ]
    note = (
        f"A class shows means over its instances; All shows the total {quantity} and vehicles. These are "
        "blank if every run of an instance failed. Deviations are means over the instances compared."
    )
    return Table("By class", rows, note)


def run_table(scores: Sequence[Score]) -> Table:
    rows: list[Row] = [
        {
            "instance": run.instance,
            "method": run.entrant,
            "seed": run.seed,
            "distance": run.distance,
            "cost": run.value if item.instance.objective == "cost" else None,
            "vehicles": run.vehicles,
            "seconds": run.seconds,
            "deviation %": item.deviation_of(run),
            "fault": run.fault or None,
            **({"minutes": run.value} if item.instance.objective == "time" else {}),
        }
        for item in scores
        for run in item.runs
    ]
    return Table("Runs", rows)


def failure_table(scores: Sequence[Score]) -> Table:
    return Table("Failed runs", [row for row in run_table(scores).rows if row["fault"]])


def markdown(preface: str, tables: Sequence[Table]) -> str:
    return "\n".join([preface, *(table.markdown() for table in tables if table.rows)])


def write_report(
    output: Path, preface: str, scores: Sequence[Score], more: Mapping[str, Table] | None = None
) -> str:
    """Write report.md and a CSV file for each table, and return the report. `more` is by file name."""
    tables = {**(more or {}), "instances": instance_table(scores), "classes": class_table(scores)}
    for name, table in {**tables, "runs": run_table(scores)}.items():
        write_text(output / f"{name}.csv", table.csv())
    text = markdown(f"# Benchmark\n\n{preface}", [*tables.values(), failure_table(scores)])
    write_text(output / "report.md", text)
    return text
