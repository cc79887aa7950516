"""A plan's figures as lines of text and as an exit status."""

from collections import Counter
from collections.abc import Iterator

from routeswarm.api.results import Figures
from routeswarm.model.data.fleet import vehicle_label
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.review import Action, review
from routeswarm.model.units import counted

ALL_SERVED = 0
BROKEN_RULES = 1
BAD_INPUT = 2
SOME_UNSERVED = 3
INTERNAL_ERROR = 70
INTERRUPTED = 130

_OPTIONS: dict[Action, str] = {
    "share the work": "--use-all-vehicles",
    "split orders": "--split-orders",
    "set ferries": "--ferry-wait MIN or --avoid ferries",
    "use roads": "--map FILE",
    "aim for time": "--objective time",
    "leave late": "--no-leave-at-shift-start",
}


def status_of(figures: Figures) -> int:
    if figures.broken:
        return BROKEN_RULES
    return SOME_UNSERVED if figures.unserved else ALL_SERVED


def totals(figures: Figures, problem: Problem) -> str:
    served = problem.order_count - len(figures.unserved)
    shown = problem.units.shown_distance
    distance = f"{shown.of(figures.distance):.2f} {shown.unit}".strip()
    cost = f", cost {figures.cost:.2f}" if problem.has_costs else ""
    fleet, noun = counted(figures.vehicles, "vehicle"), "visit" if problem.period else "stop"
    if problem.period:
        days = counted(len({route.day for route in figures.routes}), "day")
        fleet += f", {counted(len(figures.routes), 'route')} on {days}"
    return f"distance {distance}{cost}, {fleet}, {served:,} of {counted(problem.order_count, noun)} served"


def routes(figures: Figures, problem: Problem) -> Iterator[str]:
    units, days = problem.units, {day.number: f"{day.label}: " for day in problem.period}
    for route in figures.routes:
        facts = [
            units.distance_text(route.distance),
            f"{units.time_text(route.start)} to {units.time_text(route.end)}",
        ]
        facts += [counted(route.trips, "trip")] if route.trips > 1 else []
        facts += [f"{units.duration_text(route.overtime)} overtime"] if route.overtime else []
        facts += [f"{late.id} {units.duration_text(late.by)} late" for late in route.late]
        gap = ", " if any(" " in id for id in route.stops) else " "
        name = days.get(route.day or 0, "") + vehicle_label(route.vehicle)
        yield f"{name} ({', '.join(facts)}): {gap.join(route.stops)}"


def changes(figures: Figures) -> Iterator[str]:
    return (f"Changed: {vehicle_label(change.vehicle)} {change.text}" for change in figures.changes)


def remarks(schedule: Schedule, but: str = "") -> list[str]:
    """Return the review less one topic, with the option of `solve` that mends a point where there is one."""
    return [
        remark.text + (f" Try {option}." if (option := _OPTIONS.get(remark.action)) else "")
        for remark in review(schedule)
        if remark.topic != but
    ]


def faults(figures: Figures) -> Iterator[str]:
    yield from (f"Broken rule: {message}" for message in figures.broken)
    lines = [(left.id or "order", left.reason) for left in figures.unserved]
    if any(route.day for route in figures.routes):  # a customer's visits that fail alike share a line
        lines = [
            (id + f" ({count} visits)" * (count > 1), why) for (id, why), count in Counter(lines).items()
        ]
    yield from (f"Unserved {id}: {reason}" for id, reason in lines)
