"""The evaluator: it times each route from its vehicle's start state, and lists the rules that it breaks.

Views, exports and `check` all read this, and it audits every plan the solver returns. It shares no
code with the solver's kernels.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.faults import BrokenRule, Fault, Rule, Run, broken_rules
from routeswarm.model.evaluation.goods import has_ended, under_way_of
from routeswarm.model.evaluation.rhythm import broken_rhythms
from routeswarm.model.evaluation.start import start_of
from routeswarm.model.evaluation.visits import (
    Visit,
    calls_of,
    course_of,
    recorded_visits,
    timing_of,
    visits_ahead,
)

__all__ = ["BrokenRule", "RouteSchedule", "Rule", "Schedule", "Visit", "schedule", "schedule_route"]


@dataclass(frozen=True, slots=True)
class RouteSchedule:
    route: Route
    visits: tuple[Visit, ...]
    distance: float
    start: float
    end: float
    cost: float
    broken: tuple[BrokenRule, ...]
    overtime: float = 0.0  # of a vehicle that may work some

    @property
    def duration(self) -> float:
        return self.end - self.start

    @property
    def loading(self) -> float:
        """The time at which the vehicle starts to load for its first trip."""
        return next((visit.start for visit in self.visits[:3] if visit.kind == "load"), self.start)

    @property
    def lateness(self) -> float:
        """The lateness at all of the route's stops, added up."""
        return math.fsum(visit.late for visit in self.visits)

    @property
    def peak_load(self) -> tuple[float, ...]:
        return tuple(map(max, zip(*(visit.load for visit in self.visits), strict=True)))


@dataclass(frozen=True, slots=True)
class Schedule:
    plan: Plan
    routes: tuple[RouteSchedule, ...]  # in the order of Plan.routes
    broken: tuple[BrokenRule, ...]
    # What later steps have worked out from it, such as the reasons, so that each is done once.
    memo: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def valid(self) -> bool:
        """Whether every rule is kept. Stops may still be unserved."""
        return not self.broken

    @property
    def distance(self) -> float:
        return math.fsum(route.distance for route in self.routes)

    @property
    def duration(self) -> float:
        return math.fsum(route.duration for route in self.routes)

    @property
    def cost(self) -> float:
        return math.fsum(route.cost for route in self.routes)

    def route_of(self, vehicle: int | None) -> RouteSchedule | None:
        return next((timed for timed in self.routes if timed.route.vehicle == vehicle), None)


def schedule(plan: Plan, previous: Schedule | None = None) -> Schedule:
    """Time and check a plan. Routes unchanged since `previous` are not worked out again."""
    reusable = previous.routes if previous and previous.plan.problem is plan.problem else ()
    known = {timed.route: timed for timed in reusable}
    routes = tuple(known.get(route) or schedule_route(plan.problem, route) for route in plan.routes)
    broken = (rule for route in routes for rule in route.broken)
    return Schedule(plan, routes, (*broken, *_repeats(plan), *broken_rhythms(plan)))


def schedule_route(problem: Problem, route: Route) -> RouteSchedule:
    """Time and check one route. What has happened is a fact; only the rest can break rules."""
    problem = problem.on(problem.vehicles[route.vehicle].day)
    state = start_of(problem, route.vehicle)
    ahead = problem.under_way.ahead(*route) if problem.under_way else route.visits
    vehicle, ends = state.vehicle, not ahead and has_ended(problem, route.vehicle)
    visits, broken, overtime = (
        tuple(recorded_visits(problem, state, ends) if state.log.events else ()),
        [],
        0.0,
    )
    if problem.under_way and route.visits != (*state.log.visits, *ahead):
        fact = Fault.OF_VEHICLE(vehicle=vehicle.title, fault=Fault.PAST_CHANGED())
        broken.append(BrokenRule("past", route.vehicle, None, 1, fact, problem.units))
    if not ends:
        course = course_of(problem, state, ahead)
        calls = calls_of(problem, state, course)
        timing = timing_of(problem, state, course, calls)
        visits += tuple(visits_ahead(problem, state, course, calls, timing))
        overtime = timing.overtime(vehicle.max_duration) if vehicle.max_overtime else 0.0
        if ahead or not problem.under_way:  # a vehicle that only has to get home can do no better
            stops = [(visit, problem.stops[visit]) for visit in ahead if visit >= 0]
            broken += broken_rules(Run(problem, route, state, ahead, stops, course, calls, timing, visits))
    distance, start, end = math.fsum([visit.leg for visit in visits]), visits[0].start, visits[-1].departure
    cost = vehicle.fixed_cost
    cost += vehicle.cost_per_km * distance if vehicle.cost_per_km else 0.0
    cost += vehicle.cost_per_hour * (end - start) / 60 if vehicle.cost_per_hour else 0.0
    return RouteSchedule(route, visits, distance, start, end, cost, tuple(broken), overtime)


def visit_number(plan: Plan, vehicle: int, visit: Visit) -> str:
    """Return the number of the stop that the vehicle serves or tries here, and "" for any other visit."""
    stop = visit.event.stop if visit.event and visit.kind == "failed" else visit.stop
    return "" if stop is None else plan.number(stop, vehicle)


def _repeats(plan: Plan) -> Iterator[BrokenRule]:
    """Yield the faults that no single route shows: stops or vehicles used twice, and lost pasts."""
    problem, units = plan.problem, plan.problem.units
    calls = Counter(stop for route in plan.routes for stop in route.stops)
    for stop, count in calls.items():
        if count > 1:
            in_all = sum(calls[visit] for visit in problem.visits_of(stop))
            fact = Fault.STOP_REPEATED(stop=problem.stops[stop].label, count=in_all)
            yield BrokenRule("repeated", plan.vehicle_of[stop], stop, count - 1, fact, units)
    routes = Counter(route.vehicle for route in plan.routes)
    for vehicle, log in enumerate(under_way_of(problem).logs):
        if log.visits and vehicle not in routes:
            fact = Fault.PAST_LOST(vehicle=problem.vehicles[vehicle].title)
            yield BrokenRule("past", vehicle, None, 1, fact, units)
    for vehicle, count in routes.items():
        if count > 1:
            fact = Fault.VEHICLE_REPEATED(vehicle=problem.vehicles[vehicle].title, count=count)
            yield BrokenRule("repeated", vehicle, None, count - 1, fact, units)
