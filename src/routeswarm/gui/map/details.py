"""What the map says about the thing under the pointer."""

from typing import Literal, NamedTuple

from routeswarm.gui.document import Document
from routeswarm.gui.document.descriptions import (
    pair_text,
    route_summary,
    stop_title,
    visit_details,
)
from routeswarm.model.data.estimates import estimate_text
from routeswarm.model.data.places import ANY_TIME
from routeswarm.model.evaluation.rhythm import other_days
from routeswarm.model.facts import capitalised
from routeswarm.model.units import counted
from routeswarm.planner.editing.stop_fields import windows_text

_MOST_LINES = 9
_LONGEST_LINE = 240  # characters


class Hit(NamedTuple):
    kind: Literal["stop", "depot", "route"]
    number: int  # index of the stop, depot or vehicle


def describe(document: Document, hit: Hit) -> list[str]:
    """Return a title and lines of detail for a stop, depot or route."""
    lines = {"stop": _stop, "depot": _depot, "route": _route}[hit.kind](document, hit.number)
    lines = [" ".join(line.split()) for line in lines if line]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [f"and {len(lines) - _MOST_LINES + 1} more"]
    return [line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "…" for line in lines]


def _sentence(parts: list[str]) -> str:
    return capitalised(" · ".join(filter(None, parts)))


def _stop(document: Document, index: int) -> list[str]:
    problem, plan = document.problem, document.plan
    stop, units = problem.on(plan.day_of(index)).stops[index], problem.units
    goods = [
        f"{units.loads_text(amounts)} {verb}"
        for verb, amounts in (("to deliver", stop.demand), ("to pick up", stop.pickup))
        if any(amounts)
    ]
    lines = [stop_title(problem, index), stop.address, estimate_text(stop)]
    if timed := document.schedule.route_of(plan.vehicle_of.get(index)):
        visit = next(visit for visit in timed.visits if visit.stop == index)
        lines += [
            f"{problem.vehicles[timed.route.vehicle].title}, No. {plan.number(index)}, "
            f"at {units.time_text(visit.start)}",
            _sentence(visit_details(problem, visit)),
            "Locked to its vehicle" if index in plan.locked_stops else "",
            *(f"⚠ {rule.message}" for rule in timed.broken if rule.stop == index),
        ]
    else:
        goods = [pair_text(problem, index)] if index in problem.partner else goods
        lines.append(_sentence([f"window {windows_text(units, stop)}" if stop.windows else "", *goods]))
        lines.append(_why_unserved(document, index))
    others = ", ".join(day.label for day in other_days(plan, index))
    return [*lines, others and f"Also visited on {others}", stop.notes]


def _why_unserved(document: Document, stop: int) -> str:
    if not document.editable:
        return document.reason_for(stop).reason
    if not (document.plan.routes or document.runs):
        return "Not planned yet"
    return f"Unserved: {document.reason_for(stop).reason}"


def _depot(document: Document, index: int) -> list[str]:
    problem = document.problem
    depot = problem.depots[index]
    based = {
        vehicle.id
        for vehicle in (problem.vehicles[at] for at in document.view.vehicles)
        if index in (vehicle.depot, vehicle.home)
    }
    used = len(based & {problem.vehicles[timed.route.vehicle].id for timed in document.view.routes})
    return [
        depot.name or ("Depot" if len(problem.depots) == 1 else f"Depot {depot.id}"),
        depot.address,
        estimate_text(depot),
        "" if depot.hours == ANY_TIME else f"Open {problem.units.window_text(*depot.hours)}",
        f"{used:,} of {counted(len(based), 'vehicle')} in use",
    ]


def _route(document: Document, vehicle: int) -> list[str]:
    problem, timed = document.problem, document.schedule.route_of(vehicle)
    if timed is None:
        return [problem.vehicles[vehicle].title]
    return [
        f"{problem.vehicles[vehicle].title} · {problem.units.distance_text(timed.distance)}",
        route_summary(problem, timed),
        "The route is locked" if vehicle in document.plan.locked_routes else "",
        *(f"⚠ {rule.message}" for rule in timed.broken),
    ]
