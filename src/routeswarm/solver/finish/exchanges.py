"""Ties between two routes: who serves a door that both pass, who drives a trip, who takes which route."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, combinations, groupby

import numpy as np

from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.plan import RELOAD, Route, without_empty_trips
from routeswarm.model.evaluation.schedule import RouteSchedule, schedule_route
from routeswarm.model.insertion.openings import alike, timing_work
from routeswarm.solver.engine.solution import SAME_COST
from routeswarm.solver.finish.judge import LEGS_PER_VISIT, Judge, Visits, before

_BUDGET = 10_000  # bounds the time taken after the limit, in visits timed

Change = dict[int, Visits]  # the new visits of two routes, by their places in the list


def exchanged(judge: Judge, routes: Sequence[RouteSchedule]) -> list[RouteSchedule]:
    """Return the routes, in order, after exchanging work. The longer day of two never grows by that."""
    search = _Search(judge, routes)
    while not judge.must_end() and (search.hand_over() or search.swap_vehicles()):
        pass
    return search.routes


class _Search:
    def __init__(self, judge: Judge, routes: Sequence[RouteSchedule]) -> None:
        self._judge, self._problem, self.routes = judge, judge.problem, list(routes)
        self._vehicles = [self._problem.vehicles[timed.route.vehicle] for timed in routes]
        self._locked = judge.task.start.locked_stops
        self._budget: float = _BUDGET

    @property
    def _spent(self) -> bool:
        return self._budget <= 0 or self._judge.must_end()

    def hand_over(self) -> bool:
        """Pass trips and doors to other vehicles, where that makes for a shorter day."""
        changed = False
        longest_first = sorted(range(len(self.routes)), key=lambda index: -self.routes[index].duration)
        for giver in longest_first if len(self.routes) > 1 else ():
            while not self._spent and any(map(self._try, self._offers(giver))):
                changed = True
        return changed

    def swap_vehicles(self) -> bool:
        """Swap vehicles between routes. On a tie the larger takes more load, unless both had routes."""
        had_route = {route.vehicle for route in self._judge.task.start.routes}
        kinds = alike(self._problem, (timed.route.vehicle for timed in self.routes))
        kind_of = {vehicle: first for first, kind in kinds.items() for vehicle in kind}
        sizes = [self._problem.capacity(vehicle) for vehicle in self._vehicles]
        changed = False
        for pair in combinations(sorted(range(len(sizes)), key=sizes.__getitem__), 2):
            self._budget -= 1 / LEGS_PER_VISIT
            if self._spent or len(kinds) == 1:
                break
            small, large = (self.routes[index] for index in pair)
            drivers = {small.route.vehicle, large.route.vehicle}
            ends = {(v.home, v.depot, v.end_depot) for v in map(self._vehicles.__getitem__, pair)}
            if len(ends) == 1 and len({kind_of[vehicle] for vehicle in drivers}) == 2:
                tie = sizes[pair[0]] < sizes[pair[1]] and large.peak_load < small.peak_load
                change = {pair[0]: large.route.visits, pair[1]: small.route.visits}
                changed |= self._try(change, tie and not drivers <= had_route)
        return changed

    def _try(self, change: Change, tie: bool = False) -> bool:
        old = [self.routes[index] for index in change]
        if self._locked & (set(next(iter(change.values()))) ^ set(old[0].route.visits)):
            self._budget -= 1
            return False
        new = []
        for timed, visits in zip(old, change.values(), strict=True):
            new.append(schedule_route(self._problem, Route(timed.route.vehicle, visits)))
            self._budget -= timing_work(self._problem, new[-1].route)
            if new[-1].broken:
                return False
        was, now = ([max(timed.duration for timed in both)] for both in (old, new))
        if before(was, now) or not self._judge.improves(new, old, tie or before(now, was)):
            return False
        for index, timed in zip(change, new, strict=True):
            self.routes[index] = timed
        return True

    def _offers(self, giver: int) -> Iterator[Change]:
        """Yield changed routes, the taker's first as it is likelier to break a rule. None is left empty."""
        visits = self.routes[giver].route.visits
        for taker, taken, first, end in chain(self._trips(giver), self._doors(giver)):
            if kept := without_empty_trips((*visits[:first], *visits[end:])):
                yield {taker: taken, giver: kept}
            if self._spent:
                return

    def _trips(self, giver: int) -> Iterator[tuple[int, Visits, int, int]]:
        """Yield each taker, its visits with a further trip, and the span that the giver loses."""
        visits, depot = self.routes[giver].route.visits, self._vehicles[giver].depot
        takers = [i for i, v in enumerate(self._vehicles) if i != giver and v.reload and v.depot == depot]
        for taker in sorted(takers, key=lambda index: self.routes[index].duration):
            own = self.routes[taker].route.visits
            for first, end in _runs([visit == RELOAD for visit in visits]) if RELOAD in visits else ():
                if visits[first] != RELOAD:
                    yield taker, (*own, RELOAD, *visits[first:end]), first, end
                    yield taker, (*visits[first:end], RELOAD, *own), first, end

    def _doors(self, giver: int) -> Iterator[tuple[int, Visits, int, int]]:
        """Yield offers like `_trips` for the stops at one door, in gaps where they add what they save."""
        visits, paths = self.routes[giver].route.visits, [self._path(timed) for timed in self.routes]
        path = paths[giver]
        gaps = [
            (taker, at) for taker, own in enumerate(paths) if taker != giver for at in range(len(own) - 1)
        ]
        self._budget -= len(gaps) * (10 + 2 * len(visits)) / LEGS_PER_VISIT
        if self._budget <= 0:
            return
        others = paths[:giver] + paths[giver + 1 :]
        starts, ends = (np.concatenate([own[part] for own in others]) for part in (np.s_[:-1], np.s_[1:]))
        drivers = np.array([self.routes[taker].route.vehicle for taker, _ in gaps], np.intp)
        own, theirs = (partial(self._length, by) for by in (self.routes[giver].route.vehicle, drivers))
        direct, legs = theirs(starts, ends), own(path[:-1], path[1:])
        for first, end in _runs(np.cumsum(legs > 0)[:-1].tolist()):
            if RELOAD not in visits[first:end]:
                door = path[first + 1 : first + 2]
                with np.errstate(invalid="ignore"):
                    saved = legs[first] + legs[end] - own(path[[first]], path[[end + 1]])
                    added = theirs(starts, door) + theirs(door, ends) - direct
                    equal = np.flatnonzero(np.abs(added - saved) <= SAME_COST * (1 + legs.sum()))
                for taker, at in map(gaps.__getitem__, equal.tolist()):
                    had = self.routes[taker].route.visits
                    yield taker, (*had[:at], *visits[first:end], *had[at:]), first, end

    def _path(self, timed: RouteSchedule) -> Indices:
        """Return the places of a route from its depot on. An open route ends at -1."""
        path = self._judge.path(timed.route)
        return np.array(path + [-1] * (len(timed.route.visits) + 2 - len(path)), np.intp)

    def _length(self, vehicles: int | Indices, starts: Indices, ends: Indices) -> Floats:
        starts, ends = np.broadcast_arrays(starts, ends)
        distances, times = self._problem.legs_of(vehicles, starts, np.maximum(ends, 0))
        return np.where(ends < 0, 0.0, times if self._judge.task.objective == "time" else distances)


def _runs(values: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Find where each run of equal values begins and ends."""
    for _, run in groupby(range(len(values)), values.__getitem__):
        indices = list(run)
        yield indices[0], indices[-1] + 1
