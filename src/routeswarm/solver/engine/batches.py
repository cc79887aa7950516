"""Cuts a long list of waiting stops into batches, so that the clock can be read between them."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from routeswarm.solver.engine.solution import Tour
from routeswarm.solver.engine.task import Task

MOST_TRIALS = 10_000_000  # waiting stops times all stops, in one job: up to 0.3 s
NEARBY_STOPS = 50  # in a batch that is tried on the routes nearby
_NEIGHBOURS = 4  # of each stop, whose routes count as nearby


def is_long(task: Task, waiting: Sequence[int]) -> bool:
    """Return whether placing the stops in one job could take too long.

    Where load is the only rule, a route is full or takes the stop, so that any list is quick.
    """
    instance = task.instance
    searches = instance.detailed or instance.timed or instance.paired or instance.weekly
    return searches and len(waiting) * len(task.sites) > MOST_TRIALS


class Batches:
    """The halves of a pair and the visits of a series form a group, which is never split."""

    def __init__(self, task: Task) -> None:
        self._task, instance = task, task.instance
        self._groups = np.arange(instance.stops)  # by stop: the lowest number in its group
        if instance.paired:
            self._groups = np.minimum(self._groups, instance.terms.partner[: instance.stops])
        if instance.weekly:
            series = instance.week.series_of[: instance.stops]
            lowest = np.full(series.max() + 1, instance.stops)
            np.minimum.at(lowest, series, self._groups)
            self._groups = np.where(series > 0, lowest[series], self._groups)

    def of(self, waiting: Sequence[int], size: int) -> Iterator[list[int]]:
        """Yield batches of about `size` stops, the worthiest first. Close numbers make a batch an area."""
        worths, groups = self._task.worths, self._groups.tolist()
        ordered = sorted(waiting, key=lambda stop: (-worths[groups[stop]], groups[stop]))
        batch: list[int] = []
        for _, group in groupby(ordered, groups.__getitem__):
            batch += group
            if len(batch) >= size:
                yield batch
                batch = []
        if batch:
            yield batch

    def nearby(self, batch: list[int], route_of: dict[int, int], tours: dict[int, Tour]) -> list[Tour]:
        """Return the shortest tours of the batch's neighbours, and those with other stops of its groups.

        Long tours seldom have room, and are the slowest to try.
        """
        near = self._task.instance.near.stop[batch, : _NEIGHBOURS + 1].ravel().tolist()
        beside = {route_of[stop] for stop in near if stop in route_of}
        routes, visits = set(), 0
        for length, route in sorted((len(tours[route].visits), route) for route in beside):
            if visits < len(batch):
                routes.add(route)
                visits += length
        if self._task.instance.weekly:
            tied = np.flatnonzero(np.isin(self._groups, self._groups[batch])).tolist()
            routes |= {route_of[stop] for stop in tied if stop in route_of}
        return [tours[route] for route in sorted(routes)]

    def shuffled(self, batch: list[int], random: np.random.Generator) -> list[int]:
        """Return the stops at random, but pairs first: they are slow to try on routes that are full."""
        stops: list[int] = random.permutation(batch).tolist()
        alone = (self._task.instance.terms["partner"][stops] == stops).tolist()
        return [stops[index] for index in np.argsort(alone, kind="stable")]
