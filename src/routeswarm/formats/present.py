"""The plan that a stop list already holds, and what another plan saves against it.

It is read from the planner's own columns whenever it is needed, so it lasts through edits and projects.
"""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from routeswarm.formats.tables.cells.numbers import is_blank
from routeswarm.formats.tables.columns.present import PresentColumns, columns_in, place_in_order
from routeswarm.model.data.days import Day
from routeswarm.model.data.places import Stop
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import Schedule, schedule, schedule_route
from routeswarm.model.facts import listed
from routeswarm.model.units import counted

_MOST_KINDS_TRIED = 12  # of vehicle, for a route whose own is not in the fleet

_Tour = tuple[Day | None, str]  # a route's day in a week, and the name of its vehicle or driver


@dataclass(frozen=True, slots=True)
class Present:
    schedule: Schedule  # if the fleet is too small for it, of a problem with more vehicles
    shortage: tuple[str, ...] = ()  # then, a sentence that says so

    @property
    def figures(self) -> str:
        timed, units = self.schedule, self.schedule.plan.problem.units
        parts = [units.distance_text(timed.distance), units.duration_text(timed.duration)]
        if not units.distance:
            parts = [f"distance {parts[0]}", f"time {parts[1]}"]
        parts.append(counted(_vehicles_used(timed), "vehicle"))
        parts += [counted(len(timed.broken), "broken rule")] if timed.broken else []
        return ", ".join(parts)

    def is_shown_by(self, plan: Plan) -> bool:
        return sorted(plan.routes) == sorted(self.schedule.plan.routes)

    def savings(self, planned: Schedule) -> str:
        """Return a sentence on what the planned routes save and add against the present ones."""
        before, units = self.schedule, planned.plan.problem.units
        if self.is_shown_by(planned.plan):
            return "This is the present plan, as the stop list has it."
        if not math.isfinite(before.distance + before.duration + planned.distance + planned.duration):
            return (
                "There is no comparing it with the present plan: one of them has a leg that cannot be driven."
            )
        distance, time = before.distance - planned.distance, before.duration - planned.duration
        vehicles = _vehicles_used(before) - _vehicles_used(planned)
        share = f" ({abs(distance) / before.distance:.0%})" if before.distance else ""
        changes = [
            (
                round(distance, 2),
                (units.distance_text(abs(distance)) + " of distance" * (not units.distance)) + share,
            ),
            (round(time), f"{units.duration_text(abs(time))} of working time"),
            (vehicles, counted(abs(vehicles), "vehicle")),
        ]
        if planned.plan.problem.has_costs:
            changes.append((cost := round(before.cost - planned.cost, 2), f"{abs(cost):,.2f} in costs"))
        saved, added = ([words for change, words in changes if sign * change > 0] for sign in (1, -1))
        told = [f"{verb} {listed(items)}" for verb, items in (("saves", saved), ("adds", added)) if items]
        text = f"Against the present plan ({self.figures}) it {', and '.join(told) or 'saves nothing'}."
        served, now = set(before.plan.vehicle_of), set(planned.plan.vehicle_of)
        if served != now:
            text += f" The stops differ: it serves {len(now):,}, the present plan {len(served):,}."
        return text


def _vehicles_used(timed: Schedule) -> int:
    problem = timed.plan.problem
    ids = [problem.vehicles[route.vehicle].id for route in timed.plan.routes]
    return len(set(ids) if problem.period else ids)


def columns_of(problem: Problem) -> PresentColumns | None:
    """Return which of the problem's extra columns hold a present plan, if any do."""
    return columns_in(problem.extra_columns, lambda column: [_cell(stop, column) for stop in problem.stops])


def present_plan(problem: Problem) -> Present | None:
    """Return the list's own plan, unless the day is under way. A stop that names no vehicle is unserved.

    A week has one only if every stop that names a vehicle has fixed days.
    """
    can_be_timed = problem.vehicles and problem.depots and not problem.under_way
    if not (can_be_timed and (columns := columns_of(problem)) and problem.has_legs):
        return None
    tours: dict[_Tour, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, stop in enumerate(problem.stops):
        if not is_blank(name := _cell(stop, columns.vehicle)):
            tours[_fixed_day(problem, index), _key(name)][_key(_cell(stop, columns.trip))].append(index)
    if not tours or (problem.period and not all(day for day, _ in tours)):
        return None
    order = [place_in_order(_cell(stop, columns.order)) for stop in problem.stops]
    plan = _with_vehicles(problem, {tour: _visits(trips, order) for tour, trips in tours.items()})
    if plan.problem is problem:
        return Present(schedule(plan))
    if day := plan.problem.vehicles[-1].day:
        return Present(
            schedule(plan), (f"The present plan has more routes on {day.label} than there are vehicles",)
        )
    fleet = counted(len(problem.vehicles), "vehicle")
    return Present(
        schedule(plan), (f"The present plan has {len(plan.routes):,} routes, but the fleet has only {fleet}",)
    )


def _fixed_day(problem: Problem, stop: int) -> Day | None:
    """Return the day of a week's visit, if its customer is visited on every day that it allows."""
    days, visits = problem.days_of(stop), problem.visits_of(stop)
    return days[visits.index(stop)] if len(days) == len(visits) else None


def _cell(stop: Stop, column: int | None) -> str:
    return "" if column is None else "".join(stop.extra[column : column + 1])


def _key(name: str) -> str:
    """Return a plain form of a name, in which Van 01, van-1 and VAN1 are the same."""
    name = unicodedata.normalize("NFKC", name)
    plain = re.sub(r"(?<=\d)[\W_]+(?=\d)", "/", name.casefold().removesuffix(".0"))
    return re.sub(r"[^\w/]|_|(?<!\d)0+(?=\d)", "", plain) or name


def _visits(trips: dict[str, list[int]], order: Sequence[float]) -> tuple[int, ...]:
    """Join trips into a route, by their stops' order or, where each counts from 1, by their names."""
    visits: list[int] = []
    for name in sorted(trips, key=lambda name: (min(order[stop] for stop in trips[name]), len(name), name)):
        visits += [RELOAD, *sorted(trips[name], key=order.__getitem__)]
    return tuple(visits[1:])


def _with_vehicles(problem: Problem, tours: dict[_Tour, tuple[int, ...]]) -> Plan:
    """Give each route the vehicle or driver that it names, or else the free vehicle that suits it best."""
    fleet = list(problem.vehicles)
    known = {
        (vehicle.day, _key(vehicle.driver)): index for index, vehicle in enumerate(fleet) if vehicle.driver
    }
    known |= {(vehicle.day, _key(vehicle.id)): index for index, vehicle in enumerate(fleet)}
    named = {known[tour]: tour for tour in tours if tour in known}
    free = [index for index in range(len(fleet)) if index not in named]
    routes = [Route(vehicle, tours[tour]) for vehicle, tour in named.items()]
    for day, name in sorted(tours.keys() - named.values(), key=lambda tour: (len(tour[1]), tour)):
        idle = [index for index in free if fleet[index].day == day]
        best = _best_of(problem, idle or range(len(problem.vehicles)), tours[day, name])
        if idle:
            free.remove(best)
        else:
            fleet.append(replace(fleet[best], id=name, driver="", day=day))
            best = len(fleet) - 1
        routes.append(Route(best, tours[day, name]))
    grown = len(fleet) > len(problem.vehicles)
    return Plan(replace(problem, vehicles=tuple(fleet)) if grown else problem, tuple(sorted(routes)))


def _best_of(problem: Problem, vehicles: Sequence[int], visits: tuple[int, ...]) -> int:
    def standing(vehicle: int) -> tuple[int, float, float, int]:
        timed = schedule_route(problem, Route(vehicle, visits))
        return len(timed.broken), timed.cost, timed.distance, vehicle

    kinds = {problem.vehicles[vehicle].unnamed: vehicle for vehicle in reversed(vehicles)}
    return min(sorted(kinds.values())[:_MOST_KINDS_TRIED], key=standing)
