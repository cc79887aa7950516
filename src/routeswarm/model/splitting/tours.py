"""Routes on which the amounts are still open. An order may be visited several times, once for each load."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from routeswarm.model.data.plan import RELOAD, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.faults import barred
from routeswarm.model.evaluation.schedule import schedule_route
from routeswarm.model.insertion.gaps import gaps_of, try_stops
from routeswarm.model.insertion.openings import alike, timing_work
from routeswarm.model.splitting.loads import Job

Visits = tuple[int, ...]

_SHORT = 6  # visits; a longer route is worth the quick test, and is kept in one order only
_ORDERS_KEPT = 6


class Goods(NamedTuple):
    """Something that is aboard for one load of an order."""

    job: Job
    call: int  # how often the route has served this order before
    whole: tuple[float, ...]  # its amounts, if the load were the whole order
    stop: int | None  # whose delivery or collection it is; None for what a pair carries
    collected: bool = False


class Tour(NamedTuple):
    """Sequences of the same visits that all put the same demands on the vehicle's capacity."""

    peaks: frozenset[frozenset[Goods]] = frozenset()  # what is aboard together whenever the load is highest
    stops: Visits = ()  # sorted
    orders: tuple[Visits, ...] = ((),)


class Tours:
    """Lengthens and times tours, remembers the results, and counts the work against a budget."""

    def __init__(self, problem: Problem, budget: float) -> None:
        self.problem, self.budget = problem, budget  # in visits timed, or work as long
        roomy = tuple(replace(vehicle, capacity=()) for vehicle in problem.vehicles)
        self._roomy = replace(problem, vehicles=roomy, margin=0.0, shortest_days=False)
        kinds = alike(problem, range(len(problem.vehicles)))
        self.kind_of = {vehicle: kind for kind, vehicles in kinds.items() for vehicle in vehicles}
        self._longer: dict[tuple[int, Tour, Job], list[Tour]] = {}
        self._timed: dict[Route, tuple[float, float] | None] = {}

    def of(self, visits: Visits) -> Tour:
        self.budget -= len(visits) / 4
        return Tour(frozenset(self._peaks(visits)), tuple(sorted(v for v in visits if v >= 0)), (visits,))

    def _peaks(self, visits: Visits) -> Iterator[frozenset[Goods]]:
        problem, calls, carried = self.problem, Counter[int](), set[Goods]()
        for _, trip in groupby(visits, lambda visit: visit == RELOAD):
            steps, aboard = [], set(carried)
            for stop in (visit for visit in trip if visit != RELOAD):
                own, job, call = problem.stops[stop], problem.job(stop), calls[stop]
                calls[stop] += 1
                out = Goods(job, call, problem.from_depot(own), stop)
                back = Goods(job, call, problem.to_depot(own), stop, collected=True)
                between = Goods(job, call, problem.carried(stop), None)
                aboard.update([out] if any(out.whole) else [])
                steps.append(([out], [back, between]) if own.collects else ([out, between], [back]))
                (carried.add if own.collects else carried.discard)(between)
            yield from _highest(aboard, steps)

    def longer(self, vehicle: int, tour: Tour, job: Job) -> list[Tour]:
        """Return the tours with one more load of the order, not yet timed."""
        if (key := (self.kind_of[vehicle], tour, job)) not in self._longer:
            found: dict[tuple[object, ...], list[Tour]] = {}
            if not any(barred(self.problem, half, self.problem.vehicles[vehicle]) for half in job):
                for visits in dict.fromkeys(self._insertions(vehicle, tour, job)):
                    longer = self.of(visits)
                    found.setdefault(longer[:2], []).append(longer)
            self._longer[key] = [
                same[0]._replace(orders=tuple(each.orders[0] for each in same)) for same in found.values()
            ]
        return self._longer[key]

    def _insertions(self, vehicle: int, tour: Tour, job: Job) -> Iterator[Visits]:
        for visits in tour.orders:
            for at, own_trip in self._gaps(vehicle, visits, job[0]):
                if own_trip:
                    yield (*visits[:at], RELOAD, *job, *visits[at:]) if at else (*job, RELOAD, *visits)
                else:
                    yield from _inserted(visits, job, at)

    def _gaps(self, vehicle: int, visits: Visits, stop: int) -> list[tuple[int, bool]]:
        """Return the positions worth timing, each with whether the stop would get a trip of its own."""
        if len(visits) > _SHORT:
            self.budget -= 40 + 2 * len(visits)
            gaps = gaps_of(self._roomy, [Route(vehicle, visits)])
            rows = try_stops(self._roomy, gaps, [stop]).open
            return list(zip(gaps.position[rows].tolist(), map(bool, gaps.own_trip[rows]), strict=True))
        found = [(at, False) for at in range(len(visits) + 1)]
        if visits and self.problem.vehicles[vehicle].reload:
            ends = (0, *(at for at, visit in enumerate(visits) if visit == RELOAD), len(visits))
            found += [(at, True) for at in ends]
        return found

    def timed(self, vehicle: int, tour: Tour) -> Tour | None:
        """Return the tour in its best orders that keep every rule but the capacity, if there are any."""
        routes = (Route(self.kind_of[vehicle], visits) for visits in tour.orders)
        sound = sorted((length, route.visits) for route in routes if (length := self._length(route)))
        kept = sound[: _ORDERS_KEPT if len(tour.stops) < _SHORT else 1]
        return tour._replace(orders=tuple(visits for _, visits in kept)) if kept else None

    def _length(self, route: Route) -> tuple[float, float] | None:
        if route not in self._timed and self.budget > 0:
            self.budget -= timing_work(self.problem, route)
            timed = schedule_route(self._roomy, route)
            length = round(timed.lateness + timed.overtime, 6), round(timed.distance, 6)
            self._timed[route] = None if timed.broken else length
        return self._timed.get(route)


def _highest(aboard: set[Goods], steps: list[tuple[list[Goods], list[Goods]]]) -> Iterator[frozenset[Goods]]:
    """Yield what is aboard at each peak of a trip. Each step gives what comes off and what comes on."""
    rising = True
    for off, on in steps:
        if not aboard.isdisjoint(off):
            if rising:
                yield frozenset(aboard)
            aboard, rising = aboard.difference(off), False
        if taken := [goods for goods in on if any(goods.whole)]:
            aboard, rising = aboard.union(taken), True
    if rising and aboard and steps:
        yield frozenset(aboard)


def _inserted(visits: Visits, job: Job, at: int) -> Iterator[Visits]:
    """Yield the visits with a load of the order from that position on, unless another is aboard."""
    before, after = visits[:at], visits[at:]
    if len(job) == 1:
        trip = (*_until(before[::-1], RELOAD), *_until(after, RELOAD))
        if job[0] not in trip:
            yield (*before, *job, *after)
    elif before.count(job[0]) == before.count(job[1]):
        for later in range(len(_until(after, job[0])) + 1):
            yield (*before, job[0], *after[:later], job[1], *after[later:])


def _until(visits: Visits, end: int) -> Visits:
    return visits[: visits.index(end)] if end in visits else visits
