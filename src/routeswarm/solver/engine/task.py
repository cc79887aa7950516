"""One run's view of a problem: the kernels' instance, and the way between plans and solutions."""

import functools
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.plan import RELOAD, Plan, Route, without_empty_trips
from routeswarm.model.data.preferences import Preference
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, schedule_route
from routeswarm.solver.engine.instance import build_instance
from routeswarm.solver.engine.preferences import chart_of, with_price_table
from routeswarm.solver.engine.solution import Solution, Tour
from routeswarm.solver.engine.terms import in_detail, with_lateness
from routeswarm.solver.engine.travel_arrays import local_order, transposed
from routeswarm.solver.engine.week import drivers_of, in_rhythm, regulars_of, with_series
from routeswarm.solver.kernels.records import FIRST_ROUTE, Chart, Instance
from routeswarm.solver.settings import Objective

_LANDMARKS = 8
_LATE_WEIGHT = 100.0  # a hundredth of a minute's lateness costs as much as a further route
_LONG_DAY = 600.0
_MOST_REMEMBERED = 10_000  # tours, with their lateness


class Task:
    """A problem in the solver's numbering, with the costs of one objective.

    `frozen` vehicles keep their routes of `start`; the search never sees them or their stops.
    """

    def __init__(
        self,
        start: Plan,
        objective: Objective,
        frozen: Collection[int] = (),
        preferences: Sequence[Preference] = (),
    ) -> None:
        problem = start.problem
        self.problem: Problem = problem
        self.start = start
        self.objective = objective
        routes = [route for route in start.routes if problem.vehicles[route.vehicle].available]
        self.frozen = tuple(route for route in routes if route.vehicle in frozen)
        self._free, surplus = in_rhythm(start, self.frozen, [r for r in routes if r.vehicle not in frozen])
        self._held = {route.vehicle for route in self.frozen}.union(
            *map(problem.vehicles_on, start.locked_days)
        )
        self.locks = {
            s: route.vehicle for route in self._free for s in route.stops if s in start.locked_stops
        }

        self._order = local_order(problem)
        self._stop_at = [*self._order.tolist(), RELOAD]  # RELOAD is -1, so it maps to itself
        self.site_of: list[int] = [*np.argsort(self._order).tolist(), RELOAD]
        held = [stop for route in self.frozen for stop in route.stops]
        taken = surplus.union(*map(problem.job, held))
        self.sites = [site for site, stop in enumerate(self._stop_at[:-1]) if stop not in taken]
        self.regulars = regulars_of(problem)  # customers whose visits prefer one of the `drivers`
        self.drivers = drivers_of(problem) if self.regulars else []
        self.instance = self._built(preferences, held)
        self.set_preferences(preferences)
        self.worths: list[float] = self.instance.sites.worth.tolist()

        self.kind_of: list[int] = self.instance.vehicles.kind.tolist()
        self.fleet = self._routes_by_kind()
        self.bearings, self.span = _bearings(problem, self._order + len(problem.depots))
        self.surcharge = 0.0  # per vehicle, in solutions' costs but not in reported values
        self._unpriced: Floats | None = None  # per site: in reported values but not in solutions' costs
        self._set_costs()
        self._late_rate = 0.0  # per minute, like `surcharge`; 0 until lateness is allowed
        self._lateness = functools.lru_cache(_MOST_REMEMBERED)(self._time_tour)
        self._shown = self._free
        self.frozen_value = math.fsum(self.measure(schedule_route(problem, route)) for route in self.frozen)

        addresses = self._sites_by_address()
        self.shared_addresses = [sites for key, sites in addresses.items() if sites[1:] and key is not None]
        customers = set(map(problem.visits_of, self._order[self.sites].tolist()))
        self.stops_per_address = max(1, len(customers)) / max(1, len(addresses))

    def _built(self, preferences: Sequence[Preference], frozen_stops: list[int]) -> Instance:
        preferred = (*(each.vehicles for each in preferences if each.strength), *self.drivers)
        instance = build_instance(self.problem, self._order, self.locks, preferred)
        routes, held = [*self._free, *self.frozen], [*self.locks, *frozen_stops]
        return (
            with_series(instance, self.problem, self.site_of, routes, held)
            if self.problem.period
            else instance
        )

    def _routes_by_kind(self) -> dict[int, list[int]]:
        """Return the routes that the search may use, for each kind of vehicle."""
        fleet = defaultdict(list)
        for index in range(len(self.problem.vehicles)):
            if index not in self._held and self._can_leave(index):
                fleet[self.kind_of[FIRST_ROUTE + index]].append(FIRST_ROUTE + index)
        return fleet

    def day_of(self, route: int) -> int:
        """Return the number of the route's day, which is 0 unless several days are planned."""
        return int(self.instance.week.days[route]) if self.instance.weekly else 0

    def in_series(self, sites: Sequence[int]) -> bool:
        """Return whether any of the stops is a visit that cannot simply be handed to another day."""
        return self.instance.weekly and bool(self.instance.week.series_of[list(sites)].any())

    def _sites_by_address(self) -> dict[object, list[int]]:
        addresses: dict[object, list[int]] = defaultdict(list)
        for site in self.sites:
            stop = self.problem.stops[self._stop_at[site]]
            addresses[stop.position or stop.matrix_row].append(site)
        return addresses

    def _can_leave(self, index: int) -> bool:
        vehicle = self.problem.vehicles[index]
        hours = self.problem.depots[vehicle.depot].hours
        return vehicle.available and max(vehicle.shift_start, hours.ready) <= hours.due

    def _set_costs(self) -> None:
        vehicles, fleet = self.instance.vehicles[FIRST_ROUTE:], self.problem.vehicles
        if self.objective == "vehicles":
            self.surcharge = self.span * (len(self.sites) + 1)
            vehicles.fixed = self.surcharge
        elif self.objective == "time":
            self._charge_for_time()
        elif self.objective == "cost" and self.problem.has_costs:
            vehicles.fixed = [vehicle.fixed_cost for vehicle in fleet]
            vehicles.time_rate = [vehicle.cost_per_hour / 60 for vehicle in fleet]
            rates = np.array([vehicle.cost_per_km for vehicle in fleet])
            # Where distance is free it still breaks ties, so that no route wanders.
            scale = max(rates.max(), vehicles.time_rate.max(), vehicles.fixed.max() / self.span)
            vehicles.rate = np.where(rates > 0, rates, 1e-6 * scale)
            if vehicles.time_rate.any():
                self.instance = in_detail(self.instance)

    def _charge_for_time(self) -> None:
        """Price working time. If nobody can be kept waiting, driving time stands in, which is far quicker."""
        instance, vehicles = self.instance, self.instance.vehicles[FIRST_ROUTE:]
        sites, travel = instance.sites, instance.travel
        if (
            instance.detailed
            or self.problem.may_be_late
            or self.problem.varies_by_day
            or (sites.ready[: instance.stops] > vehicles.earliest_start.min()).any()
        ):
            vehicles.time_rate, vehicles.rate = 1.0, 1e-6 * (travel.pace or 1.0)
            self.instance = in_detail(instance)
            return
        if not travel.pace:
            travel = travel._replace(outgoing=travel.times, incoming=transposed(travel.times), pace=1.0)
            self.instance = instance._replace(travel=travel)
        vehicles.rate, vehicles.fixed = travel.pace, sites.service[vehicles.depot]
        self._unpriced = np.array(sites.service[: instance.stops])

    def set_preferences(self, preferences: Sequence[Preference]) -> None:
        """Replace the preferences. They must not tell vehicles apart that the first ones left alike."""
        self.preferences = preferences
        self.instance = with_price_table(self.instance, preferences, self.site_of)

    def chart(self) -> Chart:
        return chart_of(self.problem, self._order, self.bearings)

    def price_of(self, route: Route) -> float:
        """Return what the route pays for stops that prefer other vehicles."""
        instance, kind = self.instance, self.kind_of[FIRST_ROUTE + route.vehicle]
        if not instance.priced:
            return 0.0
        sites = [self.site_of[stop] for stop in route.stops]
        return instance.price_unit * math.fsum(instance.prices[sites, kind].tolist())

    def allow_lateness(self) -> None:
        """Let stops be late and vehicles work overtime, at a price that only a left-out stop outweighs."""
        vehicles = self.instance.vehicles[FIRST_ROUTE:]
        day = _LONG_DAY * vehicles.time_rate.max()
        self._late_rate = _LATE_WEIGHT * float(vehicles.fixed.max() + self.span * vehicles.rate.max() + day)
        self.instance = with_lateness(self.problem, self._order, self.instance, self._late_rate)

    def late_charge(self, tours: Iterable[Tour]) -> float:
        """The part of the tours' costs that is for lateness and overtime."""
        if not self._late_rate:
            return 0.0
        return self._late_rate * math.fsum(self._lateness(tour.route, tour.visits) for tour in tours)

    def timed(self, route: int, sites: tuple[int, ...]) -> RouteSchedule:
        visits = tuple(self._stop_at[site] for site in sites)
        return schedule_route(self.problem, Route(route - FIRST_ROUTE, visits))

    def _time_tour(self, route: int, sites: tuple[int, ...]) -> float:
        timed = self.timed(route, sites)
        return timed.lateness + timed.overtime

    def measure(self, timed: RouteSchedule) -> float:
        """A route's part in the objective, by the schedule check."""
        if self.objective == "time":
            return timed.duration
        return timed.cost if self.objective == "cost" and self.problem.has_costs else timed.distance

    def starting_tours(self) -> list[Tour]:
        """The routes to continue from, not yet priced.

        A stop that is on several keeps its first place, and a pair that has come apart keeps none.
        """
        usable = {route for routes in self.fleet.values() for route in routes}
        waiting, tours = set(self.sites), []
        for vehicle, visits in self._free:
            if FIRST_ROUTE + vehicle in usable:
                usable.remove(FIRST_ROUTE + vehicle)
                sites = []
                whole = (v for v in visits if v == RELOAD or set(self.problem.job(v)).issubset(visits))
                for site in (self.site_of[visit] for visit in whole):
                    if site in waiting or (site == RELOAD and self.problem.vehicles[vehicle].reload):
                        waiting.discard(site)
                        sites.append(site)
                tours.append(Tour(FIRST_ROUTE + vehicle, without_empty_trips(sites), math.nan))
        return [tour for tour in tours if tour.visits]

    def missing_from(self, tours: Iterable[Tour]) -> list[int]:
        served = {visit for tour in tours for visit in tour.visits}
        return [site for site in self.sites if site not in served]

    def spares(self, tours: Iterable[Tour], per_kind: int) -> list[int]:
        """Routes that are not in use, at most `per_kind` of each kind."""
        used = {tour.route for tour in tours}
        spares: list[int] = []
        for routes in self.fleet.values():
            spares += [route for route in routes[: len(used) + per_kind] if route not in used][:per_kind]
        return spares

    def value(self, solution: Solution) -> float:
        """What a planner is shown: the distance, the working time or the cost."""
        value = solution.cost - self.surcharge * len(solution.tours) - self.late_charge(solution.tours)
        if self.instance.priced:
            value -= math.fsum(tour.price for tour in solution.tours)
        if self._unpriced is not None:
            value += float(self._unpriced[self.sites].sum() - self._unpriced[list(solution.unserved)].sum())
        return value

    def plan(self, solution: Solution) -> Plan:
        """Make the solution's plan. Among like vehicles, a route stays on the one it was last shown on."""
        routes = [*self.frozen]
        by_kind: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        for tour in solution.tours:
            by_kind[self.kind_of[tour.route]].append(tuple([self._stop_at[site] for site in tour.visits]))
        shown = {visit: route.vehicle for route in self._shown for visit in route.stops}
        started = {route.vehicle for route in self._free}
        for kind, tours in by_kind.items():
            vehicles = [route - FIRST_ROUTE for route in self.fleet[kind]]
            in_start = [vehicle for vehicle in vehicles if vehicle in started]
            others = [vehicle for vehicle in vehicles[: len(tours)] if vehicle not in started]
            routes += _assign(tours, in_start + others[: max(0, len(tours) - len(in_start))], shown)
        self._shown = routes
        served = {stop for route in routes for stop in route.visits}
        held = frozenset(self.locks) | {stop for route in self.frozen for stop in route.stops}
        locked_routes = self.start.locked_routes & self._held
        return Plan(
            self.problem, tuple(sorted(routes)), self.start.locked_stops & held & served, locked_routes
        )


def _bearings(problem: Problem, places: Indices) -> tuple[Floats, float]:
    """Return each place's distances from a few of them, and a length that no leg exceeds.

    Those distances serve as coordinates, which a matrix problem may lack.
    """
    landmarks = places[np.linspace(0, len(places) - 1, min(_LANDMARKS, len(places))).astype(np.intp)]
    bearings = np.nan_to_num(problem.legs(landmarks[:, None], places[None, :])[0], posinf=0.0).T
    origins = np.r_[landmarks, np.arange(len(problem.depots))]
    lengths = np.array([legs(origins[:, None], places[None, :])[0] for legs in problem.class_legs])
    return bearings, 2 * float(lengths[np.isfinite(lengths)].max(initial=0.0)) or 1.0


def _assign(tours: list[tuple[int, ...]], vehicles: list[int], shown: dict[int, int]) -> list[Route]:
    """Give each tour a vehicle, largest overlaps with what the vehicles had first."""
    overlaps: dict[tuple[int, int], int] = defaultdict(int)
    for index, visits in enumerate(tours):
        for visit in visits:
            overlaps[index, shown.get(visit, -1)] += 1
    free, chosen = dict.fromkeys(vehicles), {}
    for index, vehicle in sorted(overlaps, key=overlaps.__getitem__, reverse=True):
        if index not in chosen and vehicle in free:
            chosen[index] = vehicle
            del free[vehicle]
    rest = iter(free)
    return [Route(chosen[i] if i in chosen else next(rest), visits) for i, visits in enumerate(tours)]
