"""The places in a plan where one stop, or one pair, keeps every rule."""

import dataclasses
from collections.abc import Collection, Iterable, Sequence
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.plan import Plan, Route, without_empty_trips
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.faults import barred
from routeswarm.model.evaluation.rhythm import open_days
from routeswarm.model.evaluation.schedule import BrokenRule, RouteSchedule, Schedule, schedule_route
from routeswarm.model.evaluation.schedule import schedule as timed_plan
from routeswarm.model.insertion import under_way as under_way
from routeswarm.model.insertion.gaps import Trial, gaps_of, needs_of, try_gaps, with_stop

MAX_TIMED_VISITS = 50_000  # by one call of cheapest_places; only breaks and second windows need many

Measure = Literal["distance", "cost", "duration"]

_measures = attrgetter("distance", "cost", "duration")


class Placement(NamedTuple):
    route: Route  # the receiving route, with the stop in it
    position: int  # of the stop in route.visits
    own_trip: bool  # on a further trip of its own
    start: float  # of its service
    distance: float  # change in the whole plan's distance
    cost: float  # change in its cost
    duration: float  # change in its working time
    current: bool = False  # the stop is there already

    @property
    def vehicle(self) -> int:
        return self.route.vehicle


class Search(NamedTuple):
    found: list[Placement]
    complete: bool  # False if the budget ran out first
    near_misses: tuple[BrokenRule, ...] = ()  # of the places tried that break only one kind of rule


def alike(problem: Problem, vehicles: Iterable[int]) -> dict[int, list[int]]:
    """Group vehicles that differ only in a name that no stop asks for, under the first of each group."""
    kinds: dict[object, list[int]] = {}
    for index in vehicles:
        vehicle = problem.vehicles[index]
        name = vehicle.id if vehicle.id in problem.required_vehicles else None
        kinds.setdefault((name, problem.rules_of(index)), []).append(index)
    return {kind[0]: kind for kind in kinds.values()}


def timing_work(problem: Problem, route: Route) -> float:
    """Estimate the work of timing the route, in visits. A break is tried on leg after leg."""
    size = len(route.visits)
    return 4 + size * (2 + size / 3 if problem.vehicles[route.vehicle].rest else 1)


class Openings:
    """The gaps of some sound routes and idle vehicles, ready to be tried for one stop after another."""

    def __init__(self, problem: Problem, routes: Sequence[RouteSchedule], idle: Iterable[int]) -> None:
        self.problem = problem
        self.work = 0.0  # of the routes timed so far
        self.idle = alike(problem, idle)
        self._routes = {timed.route.vehicle: timed.route for timed in routes}
        self._routes |= {vehicle: Route(vehicle, ()) for vehicle in self.idle}
        self.gaps = gaps_of(problem, self._routes.values())
        self._vehicles = [problem.vehicles[index] for index in self._routes]
        row_of = {vehicle: row for row, vehicle in enumerate(self._routes)}
        self._row = np.array([row_of[vehicle] for vehicle in self.gaps.vehicle.tolist()], np.intp)
        so_far = [*map(_measures, routes), *[(0.0, 0.0, 0.0)] * len(self.idle)]
        self._distance, self._cost, self._duration = np.array(so_far).reshape(-1, 3)[self._row].T
        rates = [(v.fixed_cost, v.cost_per_km, v.cost_per_hour / 60) for v in self._vehicles]
        self._rates = np.array(rates).reshape(-1, 3)[self._row].T
        self._unsuited: dict[object, Floats] = {}

    def trial(self, stop: int) -> Trial:
        """Run the quick test on every gap. For a pair, a pickup's gap also shows what blocks the delivery."""
        first, *others = map(self._trial, self.problem.job(stop))
        for other in others:
            for obstacle, by in other.excess.items():
                least = np.full(len(self._vehicles), np.inf)
                np.minimum.at(least, self._row, by)
                first.excess[obstacle] = np.maximum(first.excess[obstacle], least[self._row])
        return first

    def _trial(self, index: int) -> Trial:
        stop = self.problem.stops[index]
        key = (
            stop.skills,
            stop.required_vehicle,
            self.problem.zoning.strict_zone(index),
            stop.days,
            stop.patterns,
        )
        if key not in self._unsuited:
            faults = [barred(self.problem, index, vehicle) for vehicle in self._vehicles]
            self._unsuited[key] = np.array(faults, np.float64)[self._row]
        return try_gaps(self.problem, self.gaps, needs_of(self.problem, [index]), self._unsuited[key])

    def timed(self, stop: int, gap: int, later: int | None = None) -> RouteSchedule:
        """Time the route with the stop in the gap. A delivery goes in the `later` gap or after its pickup."""
        gaps, (first, *others) = self.gaps, self.problem.job(stop)
        route = self._routes[int(gaps.vehicle[gap])]
        route = with_stop(route, first, int(gaps.position[gap]), bool(gaps.own_trip[gap]))
        for other in others:
            after = route.visits.index(first) if later in (None, gap) else int(gaps.position[later or 0])
            route = with_stop(route, other, after + 1, False)
        self.work += timing_work(self.problem, route)
        return schedule_route(self.problem, route)

    def search(
        self, stop: int, trial: Trial, among: Indices, limit: int, budget: int, by: Measure = "distance"
    ) -> Search:
        """Time the gaps `among`, the most promising first, until the `limit` cheapest are known."""
        laters, distance, duration = among, trial.distance[among], trial.duration[among]
        if stop in self.problem.partner:
            among, laters, distance, duration = self._with_deliveries(stop, trial, among)
        added = bound = distance - self._distance[among]
        if by == "duration":
            bound = duration - self._duration[among]
        elif by == "cost":
            fixed, per_distance, per_minute = self._rates[:, among]
            bound = fixed + per_distance * distance + per_minute * duration - self._cost[among]
        price = attrgetter(by, "distance")
        found: list[Placement] = []
        spent, misses = 0, list[BrokenRule]()
        for at in np.lexsort((added, bound)).tolist():
            if len(found) == limit and bound[at] >= price(found[-1])[0] - 1e-9:
                break
            if spent >= budget:
                return Search(found, False, tuple(misses))
            timed = self.timed(stop, int(among[at]), int(laters[at]))
            spent += len(timed.visits) + 8
            if not timed.broken:
                found = sorted([*found, self._placement(stop, int(among[at]), timed)], key=price)[:limit]
            elif len({rule.rule for rule in timed.broken}) == 1:
                misses.append(timed.broken[0])
        return Search(found, True, tuple(misses))

    def _with_deliveries(
        self, stop: int, pickup: Trial, among: Indices
    ) -> tuple[Indices, Indices, Floats, Floats]:
        """Return each pickup gap with each delivery gap, and the least distance and duration with both."""
        gaps, delivery = self.gaps, self._trial(self.problem.job(stop)[1])
        firsts, laters = among[:, None], delivery.open[None, :]
        apart = (gaps.vehicle[firsts] == gaps.vehicle[laters]) & (
            gaps.position[firsts] < gaps.position[laters]
        )
        rows, columns = np.nonzero(apart & (gaps.own_trip[firsts] + gaps.own_trip[laters] == 0))
        firsts, laters = np.r_[among, among[rows]], np.r_[among, delivery.open[columns]]
        there, onward = pickup.distance[firsts], delivery.distance[laters]
        distance = np.where(
            firsts == laters, np.maximum(there, onward), there + onward - self._distance[firsts]
        )
        return firsts, laters, distance, np.maximum(pickup.duration[firsts], delivery.duration[laters])

    def _placement(self, stop: int, gap: int, timed: RouteSchedule) -> Placement:
        return Placement(
            timed.route,
            timed.route.visits.index(stop),
            bool(self.gaps.own_trip[gap]),
            next(visit.start for visit in timed.visits if visit.stop == stop),
            timed.distance - float(self._distance[gap]),
            timed.cost - float(self._cost[gap]),
            timed.duration - float(self._duration[gap]),
        )


def cheapest_places(
    schedule: Schedule, stop: int, limit: int = 5, *, by_cost: bool | None = None
) -> list[Placement]:
    """Return where the stop could go without breaking a rule or a lock, including where it is.

    The cheapest comes first: by working time where that is the aim, else by cost if the fleet has costs,
    else by distance. Of idle vehicles that are alike, one is offered. A pair moves as one.
    """
    plan, problem = schedule.plan, schedule.plan.problem
    home = next((timed for timed in schedule.routes if stop in timed.route.visits), None)
    if limit < 1 or not problem.depots or (home and home.route.vehicle in plan.locked_routes):
        return []
    by_cost = problem.has_costs if by_cost is None else by_cost
    by: Measure = "duration" if problem.shortest_days else "cost" if by_cost else "distance"
    if problem.under_way:
        return _places_under_way(schedule, stop, by)[:limit]
    if len({plan.vehicle_of.get(half) for half in problem.job(stop)}) > 1:  # a pair that has come apart
        whole = (_without(route, problem.job(stop)) for route in plan.routes)
        rest_of_plan = dataclasses.replace(plan, routes=tuple(route for route in whole if route.visits))
        return cheapest_places(timed_plan(rest_of_plan, schedule), stop, limit, by_cost=by_cost)
    return _places(schedule, stop, home, limit, by)


def _allowed(plan: Plan, stop: int, vehicles: Iterable[int]) -> list[int]:
    """Return those of the vehicles that the locks and the customer's other visits leave open to the stop."""
    if plan.problem.period:
        days = open_days(plan, stop)
        vehicles = (vehicle for vehicle in vehicles if plan.problem.vehicles[vehicle].day in days)
    owner, locked = plan.vehicle_of.get(stop), not plan.locked_stops.isdisjoint(plan.problem.job(stop))
    return [v for v in vehicles if v not in plan.locked_routes and (owner in (None, v) or not locked)]


def _places(
    schedule: Schedule, stop: int, home: RouteSchedule | None, limit: int, by: Measure
) -> list[Placement]:
    """Return the cheapest places in a morning plan. `home` is the route that the stop is on now."""
    problem, saved = schedule.plan.problem, np.zeros(3)
    routes = {timed.route.vehicle: timed for timed in schedule.routes}
    allowed = _allowed(schedule.plan, stop, (i for i, v in enumerate(problem.vehicles) if v.available))
    if home:
        vehicle, saved = home.route.vehicle, np.array(_measures(home))
        del routes[vehicle]
        # The stop's own vehicle comes first, so that it stands for idle ones like it.
        allowed.sort(key=lambda index: index != vehicle)
        if (rest := _without(home.route, problem.job(stop))).visits:
            left = routes[vehicle] = schedule_route(problem, rest)
            saved -= _measures(left)
            if left.broken and not home.broken:  # the route needs the stop as a short cut
                return [_staying(home, stop)]
    sound = [routes[index] for index in allowed if index in routes and not routes[index].broken]
    openings = Openings(problem, sound, (index for index in allowed if index not in routes))
    trial = openings.trial(stop)
    saved_distance, saved_cost, saved_duration = saved.tolist()
    return [
        place._replace(
            distance=place.distance - saved_distance,
            cost=place.cost - saved_cost,
            duration=place.duration - saved_duration,
            current=home is not None and place.route == home.route,
        )
        for place in openings.search(stop, trial, trial.open, limit, MAX_TIMED_VISITS, by).found
    ]


def placed(plan: Plan, placement: Placement) -> Plan:
    """Return the plan with the stop moved to that place."""
    job = plan.problem.job(placement.route.visits[placement.position])
    routes = {route.vehicle: _without(route, job) for route in plan.routes}
    routes[placement.vehicle] = placement.route
    return dataclasses.replace(plan, routes=tuple(sorted(r for r in routes.values() if r.visits)))


def _places_under_way(schedule: Schedule, stop: int, by: Measure) -> list[Placement]:
    """Return the places in a day under way. The quick test knows nothing of fetching, so each is timed."""
    plan, problem = schedule.plan, schedule.plan.problem
    if not under_way.is_open(problem, stop):
        return []
    owner, timed = plan.vehicle_of.get(stop), {each.route.vehicle: each for each in schedule.routes}
    without = timed_plan(under_way.without(plan, stop), schedule)
    left = {each.route.vehicle: each for each in without.routes}
    allowed = _allowed(plan, stop, under_way.takers(plan, stop))
    routes = [left[index].route if index in left else Route(index, ()) for index in allowed]
    found, saved = [], np.array(_measures(schedule)) - _measures(without)
    for trial in (trial for trial in under_way.trials(problem, routes, stop) if not trial.broken):
        was = left.get(trial.route.vehicle)
        distance, cost, duration = (
            np.array(_measures(trial)) - (_measures(was) if was else 0) - saved
        ).tolist()
        current = owner is not None and trial.route == timed[owner].route
        found.append(
            _staying(trial, stop)._replace(distance=distance, cost=cost, duration=duration, current=current)
        )
    return sorted(found, key=attrgetter(by, "distance"))


def _staying(home: RouteSchedule, stop: int) -> Placement:
    start = next(visit.start for visit in home.visits if visit.stop == stop)
    return Placement(home.route, home.route.visits.index(stop), False, start, 0.0, 0.0, 0.0, current=True)


def _without(route: Route, stops: Collection[int]) -> Route:
    if set(stops).isdisjoint(route.visits):
        return route
    return Route(route.vehicle, without_empty_trips(visit for visit in route.visits if visit not in stops))
