"""Crossover among all the routes that the swarm has seen: the best way to cover part of a plan with them."""

from collections.abc import Sequence

import numpy as np

from routeswarm.solver.engine.improve import SPARES
from routeswarm.solver.engine.solution import Solution, Tour, from_tours
from routeswarm.solver.engine.task import Task
from routeswarm.solver.hybrid.partitioning import cheaper_partition
from routeswarm.solver.hybrid.route_exchange import reseat, tours_around
from routeswarm.solver.kernels import records as r
from routeswarm.solver.kernels.recombination.partition import Columns
from routeswarm.solver.kernels.recombination.pooling import Pool, absorb, tours_within

_MOST_TOURS = 1 << 18
_MOST_VISITS = 1 << 22
_FEWEST_PARTITIONED = 3  # tours
MOST_COLUMNS = 15_000  # the newest tours are taken


class RoutePool:
    """Any number of threads may call `repartition` while none calls `add`."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._kinds = np.array(task.kind_of)
        self._pool = Pool(r.route_log(_MOST_TOURS, _MOST_VISITS), np.full(2 * _MOST_TOURS, -1))
        self._tours = self._pool.seen.tours.view(r.LOGGED_ROUTE, np.ndarray)

    def add(self, news: r.RouteLog) -> None:
        """Add routes to the pool. A full pool is emptied first, as later routes are better ones."""
        seen = self._pool.seen
        count = seen.filled[0]
        visits = self._tours["first"][count] + len(news.visits)
        if count + len(news.tours) >= _MOST_TOURS or visits > _MOST_VISITS:
            seen.filled[0], self._pool.slots[:] = 0, -1
        absorb(self._pool, news)

    def repartition(self, host: Solution, centre: int, stops: float) -> Solution | None:
        """Return the host with cheaper tours from the pool for about `stops` stops near `centre`, or None."""
        task = self._task
        around, others = tours_around(task, host, centre, stops, _FEWEST_PARTITIONED)
        spares = [] if task.surcharge else task.spares(host.tours, SPARES)
        if task.in_series([stop for tour in around for stop in tour.stops]):  # those keep their days
            day = task.day_of(around[0].route)
            around, others = (
                [t for t in host.tours if (task.day_of(t.route) == day) == on] for on in (True, False)
            )
            around, far = tours_around(task, from_tours(around), centre, stops, _FEWEST_PARTITIONED)
            others, spares = others + far, [route for route in spares if task.day_of(route) == day]
        cheaper = self._cheaper_tours(around, spares)
        tours = cheaper and reseat(task, others, cheaper)
        return from_tours(tours, host.unserved, host.loss) if tours else None

    def _cheaper_tours(self, tours: Sequence[Tour], spares: Sequence[int]) -> list[Tour]:
        """Find cheaper tours for the same stops, on the same kinds of vehicle or those of `spares`."""
        task, seen = self._task, self._pool.seen
        stops = np.array([stop for tour in tours for stop in tour.stops])
        row_of = np.full(task.instance.stops, -1)
        row_of[stops] = np.arange(len(stops))
        found, starts = np.empty(MOST_COLUMNS, np.int64), np.zeros(MOST_COLUMNS + 1, np.int64)
        rows = np.empty(16 * MOST_COLUMNS, np.uint16)
        found = found[: tours_within(seen, row_of, found, starts, rows)]
        if len(found) <= len(tours):
            return []
        costs = self._tours["cost"][found] - task.surcharge
        columns = Columns(starts, rows, costs, np.empty(len(found)), self._kinds[self._tours["route"][found]])
        sizes = np.array([len(tour.stops) for tour in tours])
        shares = np.repeat((np.array([tour.cost for tour in tours]) - task.surcharge) / sizes, sizes)
        vehicles = self._kinds[[*(tour.route for tour in tours), *spares]]
        chosen = cheaper_partition(columns, shares, np.bincount(vehicles, minlength=self._kinds.max() + 1))
        return [
            Tour(route, tuple(seen.visits[first : first + length].tolist()), cost, price)
            for route, first, length, cost, price in self._tours[found[chosen]][
                ["route", "first", "length", "cost", "price"]
            ].tolist()
        ]
