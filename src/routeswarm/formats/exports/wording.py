"""A line of the plan in words, for the exports that a driver reads."""

import math

from routeswarm.formats.exports.report import Line
from routeswarm.model.problem import Problem
from routeswarm.model.units import number


def heading(line: Line) -> str:
    if line.place is None:
        return "Break"
    label = line.place.label
    if line.kind == "reload":
        return f"Reload at {_depot(label)}"
    if line.kind == "depot":
        return f"{'Finish' if line.sequence else 'Start'} at {_depot(label)}"
    if label != line.place.id:
        return f"{label} ({line.place.id})"
    return f"Stop {label}" if label.isdigit() or not line.place.name else label


def _depot(label: str) -> str:
    return f"depot {label}" if label.isdigit() else label


def time_text(problem: Problem, time: float) -> str:
    return problem.units.time_text(time) if math.isfinite(time) else "–"


def windows(problem: Problem, line: Line) -> list[str]:
    text = problem.units.time_text
    return [
        f"from {text(ready)}" if due == math.inf else "–".join(dict.fromkeys([text(ready), text(due)]))
        for ready, due in line.windows
        if ready > 0 or math.isfinite(due)
    ]


def goods(problem: Problem, line: Line) -> list[str]:
    """What is loaded or unloaded here."""
    if line.stop:
        moves = [("Deliver", line.stop.demand), ("Collect", line.stop.pickup)]
    elif line.visit and line.visit.kind in ("start", "reload"):
        moves = [("Load", line.visit.load)]
    else:
        moves = []
    return [f"{verb} {amounts_text(problem, amounts)}" for verb, amounts in moves if any(amounts)]


def amounts_text(problem: Problem, amounts: tuple[float, ...]) -> str:
    """Without the kinds of which there is nothing, if their names tell the others apart."""
    units = problem.units
    shown = [kind for kind, amount in enumerate(amounts) if amount or not all(units.load)]
    return ", ".join(units.load_text(amounts[kind], kind) for kind in shown)


def details(problem: Problem, line: Line) -> list[str]:
    """Where it is and all else that the planner's file says of it."""
    place, stop = line.place, line.stop
    if place is None:
        return [problem.units.duration_text(line.visit.departure - line.visit.start)] if line.visit else []
    where = place.address
    if not where and place.position and problem.coordinates == "geographic":
        where = f"{place.position.y:.5f}, {place.position.x:.5f}"
    facts = []
    if stop:
        facts += [f"Needs: {', '.join(sorted(stop.skills))}"] if stop.skills else []
        facts += [f"Priority: {number(stop.priority)}"] if stop.priority else []
        facts += [f"Goods ready: {problem.units.time_text(stop.release)}"] if stop.release else []
        facts += [
            f"{name}: {cell}" for name, cell in zip(problem.extra_columns, stop.extra, strict=False) if cell
        ]
    return [text for text in (where, place.notes, " · ".join(facts)) if text]
