"""Stops at one address are served in one visit."""

from collections.abc import Iterator
from itertools import permutations

from routeswarm.model.data.plan import without_empty_trips
from routeswarm.solver.engine.solution import SAME_COST, Solution, Tour, from_tours
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.workers import Workers

_MOST_TRIES = 600  # bounds the time that joining visits takes after the limit


def join_visits(workers: Workers, solution: Solution, between_routes: bool = True) -> Solution:
    """Join the visits to one address wherever that keeps the rules and costs nothing.

    Without `between_routes`, every stop stays on its route.
    """
    tours = {tour.route: tour for tour in solution.tours}
    route_of = {visit: tour.route for tour in solution.tours for visit in tour.visits}
    tries = 0
    for sites in _by_day(workers.task, route_of):
        joined = True
        while joined:
            joined = False
            visits = _visits(sites, tours, route_of)
            for guests, hosts, side in _moves(visits, route_of, between_routes):
                if (tries := tries + 1) > _MOST_TRIES:
                    break
                if joined := _try_joining(workers, tours, route_of, guests, hosts, side):
                    break
    return from_tours((tour for tour in tours.values() if tour.visits), solution.unserved, solution.loss)


def _by_day(task: Task, route_of: dict[int, int]) -> Iterator[list[int]]:
    """Yield the served stops of each shared address, day by day."""
    for sites in task.shared_addresses:
        by_day: dict[int, list[int]] = {}
        for site in (site for site in sites if site in route_of):
            by_day.setdefault(task.day_of(route_of[site]), []).append(site)
        yield from by_day.values()


def _moves(
    visits: list[list[int]], route_of: dict[int, int], between_routes: bool
) -> Iterator[tuple[list[int], list[int], int]]:
    """Yield each visit with each other one that it could join, and the side on which."""
    for guests, hosts in permutations(visits, 2):
        if between_routes or route_of[guests[0]] == route_of[hosts[0]]:
            yield from ((guests, hosts, side) for side in (0, 1))


def _visits(sites: list[int], tours: dict[int, Tour], route_of: dict[int, int]) -> list[list[int]]:
    """Return the stops of one address, grouped by the visit that serves them."""
    visits: list[list[int]] = []
    last = (-1, -1)
    for route, position, site in sorted((route_of[s], tours[route_of[s]].visits.index(s), s) for s in sites):
        if last != (route, position - 1):
            visits.append([])
        visits[-1].append(site)
        last = route, position
    return visits


def _try_joining(
    workers: Workers,
    tours: dict[int, Tour],
    route_of: dict[int, int],
    guests: list[int],
    hosts: list[int],
    side: int,
) -> bool:
    """Move `guests` to just before (side 0) or after (side 1) `hosts`."""
    source, target = route_of[guests[0]], route_of[hosts[0]]
    changed = {route: [v for v in tours[route].visits if v not in guests] for route in (source, target)}
    position = changed[target].index(hosts[0]) + side * len(hosts)
    changed[target][position:position] = guests
    trial = [Tour(route, without_empty_trips(visits), 0.0) for route, visits in changed.items()]
    priced = workers.annealer.price(workers.task.instance, trial)
    if sum(tour.cost for tour in priced) > sum(tours[route].cost for route in changed) * (1 + SAME_COST):
        return False
    tours.update({tour.route: tour for tour in priced})
    route_of.update(dict.fromkeys(guests, target))
    return True
