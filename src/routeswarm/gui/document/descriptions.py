"""Routes, stops and visits in words, the same in every view."""

import math
from collections.abc import Collection

from routeswarm.formats.firm.leftovers import carried_since
from routeswarm.model.data.fleet import title_of
from routeswarm.model.data.places import rank_text
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, Visit
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.review import tight_stops, time_to_spare
from routeswarm.model.units import counted, number
from routeswarm.planner.editing.stop_fields import windows_text

DOT = " · "  # between facts on one line, the weightiest first


def whole_period(problem: Problem) -> str:
    return "whole period" if problem.period and problem.period[-1].number > 7 else "whole week"


def route_summary(problem: Problem, timed: RouteSchedule) -> str:
    units, limits = problem.units, problem.capacity(problem.vehicles[timed.route.vehicle])
    loads = [
        f"{units.load_number(peak, kind)}/{units.load_text(limit, kind)}"
        if limit < math.inf
        else units.load_text(peak, kind)
        for kind, (peak, limit) in enumerate(zip(timed.peak_load, limits, strict=True))
        if peak
    ]
    hours = f"{units.time_text(timed.start)}–{units.time_text(timed.end)}"
    overtime = f"{units.duration_text(timed.overtime)} overtime" if timed.overtime else ""
    parts = [
        "broken down" if problem.under_way and not problem.vehicles[timed.route.vehicle].available else "",
        counted(len(timed.route.stops), "stop"),
        f"{tight:,} tight" if (tight := len([*tight_stops(problem, [timed])])) else "",
        hours,
        overtime,
        "load " + ", ".join(loads) if loads else "",
    ]
    return DOT.join(filter(None, parts))


def visit_title(problem: Problem, visit: Visit) -> str:
    if visit.place is None:
        return "Break"
    place = problem.places[visit.place]
    if visit.event and visit.event.source is not None:
        return f"Fetch goods from {problem.vehicles[visit.event.source].title}"
    if visit.kind == "failed":
        return f"Failed: {stop_title(problem, visit.place - len(problem.depots))}"
    if visit.kind == "stop":
        return stop_title(problem, visit.place - len(problem.depots))
    depot = place.name or depot_title(problem, visit.place)
    return {"start": "Start at ", "load": "Load at ", "reload": "Reload at ", "end": "End at "}[
        visit.kind
    ] + depot


def depot_title(problem: Problem, depot: int) -> str:
    """Return what a depot without a name is called."""
    if problem.depots[depot].is_home:
        return "home"
    return (
        "the depot"
        if sum(not each.is_home for each in problem.depots) == 1
        else f"depot {problem.depots[depot].id}"
    )


def stop_title(problem: Problem, stop: int) -> str:
    place = problem.stops[stop]
    return place.name or (f"Stop {place.id}" if place.id.isdigit() else place.id)


def stops_title(problem: Problem, stops: Collection[int]) -> str:
    """Return the title of a single stop, or the count of several."""
    return stop_title(problem, *stops) if len(stops) == 1 else counted(len(stops), "stop")


def pair_text(problem: Problem, index: int) -> str:
    if (other := problem.partner.get(index)) is None:
        return ""
    what, whither = ("pickup", "for") if problem.stops[index].collects else ("drop-off", "from")
    load = problem.units.loads_text(problem.carried(index)) if any(problem.carried(index)) else what
    return f"{load} {whither} {stop_title(problem, other)}"


def stop_needs(problem: Problem, index: int) -> list[str]:
    stop, units = problem.stops[index], problem.units
    needs = [
        "carried over" if carried_since(stop, problem.extra_columns) else "",
        f"window {windows_text(units, stop)}" if stop.windows else "",
        pair_text(problem, index),
        f"delivers {units.loads_text(stop.demand)}" if any(problem.from_depot(stop)) else "",
        f"collects {units.loads_text(stop.pickup)}" if any(problem.to_depot(stop)) else "",
        f"rank {rank_text(stop.rank)}" if stop.rank is not None else "",
        f"only {title_of(problem.vehicles, stop.required_vehicle)}" if stop.required_vehicle else "",
        f"zone {zone}" if (zone := problem.zoning.names[index]) else "",
        f"needs {', '.join(sorted(stop.skills))}" if stop.skills else "",
        f"priority {number(stop.priority)}" if stop.priority else "",
    ]
    return list(filter(None, needs))


def visit_details(problem: Problem, visit: Visit) -> list[str]:
    units, parts = problem.units, [] if visit.stop is None else stop_needs(problem, visit.stop)
    if visit.wait >= 0.05:
        after_window = visit.stop is not None and bool(problem.stops[visit.stop].windows)
        parts.insert(after_window, "waits " + units.duration_text(visit.wait))
    if visit.stop is not None and 0 < visit.late <= problem.stops[visit.stop].max_late + TOLERANCE:
        parts.insert(0, f"{units.duration_text(visit.late)} late")
    if (spare := time_to_spare(problem, visit)) is not None:
        parts.insert(0, f"tight: {units.duration_text(spare)} to spare")
    if problem.under_way and visit.past and visit.stop is not None:
        if visit.late > problem.stops[visit.stop].max_late + TOLERANCE:
            parts.insert(0, f"{units.duration_text(visit.late)} late")
        now = problem.under_way.now
        parts.insert(
            0, "done" if visit.departure <= now else "there now" if visit.arrival <= now else "on the way"
        )
    if visit.setup:
        parts.append("set-up " + units.duration_text(visit.setup))
    if visit.departure > visit.start:
        parts.append("takes " + units.duration_text(visit.departure - visit.start))
    if visit.kind != "break" and any(visit.load):
        parts.append(units.loads_text(visit.load) + " on board")
    if visit.leg:
        parts.append("drove " + units.distance_text(visit.leg))
    return parts


def visit_text(problem: Problem, timed: RouteSchedule, visit: Visit) -> str:
    title = f"{visit_title(problem, visit)}, {problem.units.time_text(visit.start)}"
    faults = [rule.message for rule in timed.broken if visit.stop is not None and rule.stop == visit.stop]
    return "\n".join(filter(None, [title, DOT.join(visit_details(problem, visit)), *faults]))
