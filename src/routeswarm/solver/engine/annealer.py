"""Runs the annealing kernel on one solution, or one region of it, in memory of its own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.legs import Floats
from routeswarm.solver.engine.solution import Solution, Tour, from_tours
from routeswarm.solver.engine.terms import with_partners
from routeswarm.solver.kernels import jit
from routeswarm.solver.kernels import records as r
from routeswarm.solver.kernels.recombination.relink import MOST_ARCS
from routeswarm.solver.kernels.records import Instance, Layout, Packed, Tuning, Workspace
from routeswarm.solver.kernels.routes.packing import pack, unpack
from routeswarm.solver.kernels.search.anneal import anneal
from routeswarm.solver.kernels.search.assembly import assemble
from routeswarm.solver.kernels.search.step import place_waiting

_MOST_LOGGED_ROUTES = 2000  # per job
_SHORT_LIST = 256  # room for the cuts of a step, and the gaps that neighbours add


@dataclass(frozen=True, slots=True)
class Job:
    tours: Sequence[Tour]  # any that breaks a rule is dissolved
    waiting: Sequence[int] = ()  # stops to place first, in this order
    spares: Sequence[int] = ()  # routes that may be opened
    tuning: Tuning = field(default_factory=Tuning)
    seed: int = 1
    focus: Sequence[int] | None = None  # where ruins start; by default anywhere
    movable: Sequence[int] | None = None  # by default every stop
    weights: Floats | None = None  # changed in place by an insistent search; by default the worths
    recent_gaps: r.Nodes | None = None  # changed in place, for this job's stops only
    pins: r.Nodes | None = None  # the days that visits keep; by default only locked and frozen ones do
    guide: r.Records | None = None  # LINKS: the steps go to children with it, around the `focus` in turn


class Result(NamedTuple):
    last: Solution  # the best instead, if the job had a focus or ended on a broken rule
    best: Solution
    steps: int
    seen: tuple[r.RouteLog, ...]


class Annealer:
    """One thread's workspace for the kernels. It must not be shared between threads."""

    def __init__(self, instance: Instance) -> None:
        stops, routes = instance.stops, len(instance.vehicles)
        reloads = 2 * stops + 8 if instance.vehicles.reload.any() else 0
        nodes = stops + 2 * routes + reloads
        breaks = int(((fleet := instance.vehicles).many_breaks * (fleet.break_end - fleet.first_break)).max())
        gaps = nodes + 2 * routes + 2 * _SHORT_LIST

        days = int(instance.week.days.max(initial=0)) + 1

        def numbers(count: int) -> r.Nodes:
            return np.zeros(count, np.uint32)

        self.work = Workspace(
            now=_empty_layout(instance, nodes),
            kept=_empty_layout(instance, nodes),
            best=_empty_layout(instance, nodes),
            tally=r.records(1, r.TALLY),
            random=np.ones(1, np.uint64),
            routes=numbers(routes),
            seeds=numbers(stops),
            unserved=numbers(stops + 1),
            removed=numbers(stops),
            moved=numbers(stops + 2 * reloads),
            touched=numbers(routes),
            cuts=numbers(stops + _SHORT_LIST),
            dirty=numbers(routes),
            is_dirty=np.zeros(routes, np.bool_),
            movable=np.ones(stops, np.bool_),
            pins=numbers(stops),
            siblings=numbers(stops + 1),
            quotes=r.records(days, r.QUOTE),
            day_gaps=np.zeros((days, gaps), np.uint32),
            weights=np.zeros(stops),
            keys=np.zeros(stops),
            gaps=numbers(gaps),
            offers=r.records(3 * gaps, r.OFFER),
            calls=r.records(stops + reloads + 3, r.CALL),
            fine_calls=r.records(stops + reloads + 3, r.FINE_CALL),
            ways=r.records((stops + reloads + 3 if breaks else 0, breaks + 1), r.WAY),
            stamps=np.zeros(stops, np.int64),
            recent_gaps=r.recent_gaps(stops),
            matching=r.matching(stops, MOST_ARCS * stops),
            joints=np.full(stops, r.UNMATCHED, r.JOINT).view(np.recarray),
            seen=r.route_log(_MOST_LOGGED_ROUTES, 16 * _MOST_LOGGED_ROUTES),
            marks=np.random.default_rng(0).integers(1 << 62, size=stops + routes),
            addresses=jit.addresses,
        )
        self._tally = self.work.tally.view(r.TALLY, np.ndarray)
        self._excess = np.asarray(self.work.now.routes.excess)
        self._worths = np.array(instance.sites.worth[:stops])
        self._packed = Packed(
            np.zeros(stops + reloads, np.int64),
            np.zeros(routes, np.int64),
            np.zeros(routes),
            np.zeros(routes),
        )

    def price(self, instance: Instance, tours: Sequence[Tour]) -> list[Tour]:
        """The tours with their costs, infinite for one that breaks a rule. They share no stop."""
        self._lay_out(_own(instance), tours, ())
        priced = zip(tours, self._packed.costs.tolist(), self._packed.prices.tolist(), strict=False)
        return [tour._replace(cost=cost, price=price) for tour, cost, price in priced]

    def run(self, instance: Instance, job: Job, halt: NDArray[np.bool_]) -> Result:
        instance, work, tally = _own(instance), self.work, self._tally
        visits = self._lay_out(instance, job.tours, job.spares)
        given = with_partners(instance, job.waiting)
        stops = np.concatenate([visits[visits >= 0], np.array(given, np.int64)])
        broken = np.flatnonzero(self._packed.costs[: len(job.tours)] == math.inf).tolist()
        waiting = [*(stop for index in broken for stop in job.tours[index].stops), *given]
        work.removed[: len(waiting)] = work.moved[: len(waiting)] = waiting
        tally["removed"] = tally["moved"] = len(waiting)
        tally["unserved"] = 0
        seeds = np.sort(stops if job.focus is None else job.focus)
        work.seeds[: len(seeds)], tally["seeds"] = seeds, len(seeds)
        work.movable[:] = job.movable is None
        if job.movable is not None:
            work.movable[np.array(job.movable, np.intp)] = True
        work.weights[:] = self._worths if job.weights is None else job.weights
        if instance.weekly:
            work.pins[:] = instance.week.pins if job.pins is None else job.pins
        work.seen.filled[0] = 0
        work.random[0] = job.seed | 1
        tuning = job.tuning if len(seeds) else job.tuning._replace(steps=0)
        if job.recent_gaps is None:
            work.recent_gaps[:] = 0
        else:
            work = work._replace(recent_gaps=job.recent_gaps)

        place_waiting(instance, work, tuning)
        steps = 0
        if tuning.steps:
            jit.link(instance, work, searching=True)
            if job.guide is None:
                steps = anneal(instance, work, tuning, halt)
            else:
                steps = assemble(
                    instance, work, tuning, job.guide.view(np.recarray), np.array(job.focus, np.int64), halt
                )

        if job.weights is not None:
            job.weights[:] = work.weights
        last = best = self._read(instance, True, stops)
        if job.focus is None and steps and not self._excess[work.routes[: tally["routes"][0]]].any():
            last = self._read(instance, False, stops)
        return Result(last, best, steps, (self._route_log(),) if tuning.note_below else ())

    def _route_log(self) -> r.RouteLog:
        seen = self.work.seen
        tours = seen.tours[: seen.filled[0] + 1].copy()
        return r.RouteLog(tours, seen.visits[: tours["first"][-1]].copy(), seen.filled.copy())

    def _lay_out(self, instance: Instance, tours: Sequence[Tour], spares: Sequence[int]) -> r.Ints:
        packed, count = self._packed, len(tours) + len(spares)
        self.work.routes[:count] = [*(tour.route for tour in tours), *spares]
        self._tally["routes"] = count
        packed.lengths[:count] = [len(tour.visits) for tour in tours] + [0] * len(spares)
        visits = np.fromiter(chain.from_iterable(tour.visits for tour in tours), np.int64)
        packed.visits[: len(visits)] = visits
        jit.link(instance, self.work)
        unpack(instance, self.work, packed)
        return visits

    def _read(self, instance: Instance, best: bool, stops: r.Ints) -> Solution:
        packed, count = self._packed, int(self._tally["routes"][0])
        pack(instance, self.work, best, packed)
        ends = np.cumsum(packed.lengths[:count]).tolist()
        served = packed.visits[: ends[-1] if ends else 0]
        visits, tours, first = served.tolist(), [], 0
        routes, costs, prices = (
            row[:count].tolist() for row in (self.work.routes, packed.costs, packed.prices)
        )
        for route, last, cost, price in zip(routes, ends, costs, prices, strict=True):
            if last > first:
                tours.append(Tour(route, tuple(visits[first:last]), cost, price))
            first = last
        if np.count_nonzero(served >= 0) == len(stops):
            return from_tours(tours)
        unserved = np.setdiff1d(stops, served)
        return from_tours(tours, unserved.tolist(), float(self._worths[unserved].sum()))


def _own(instance: Instance) -> Instance:
    """Return the instance with copies of the rows that change as stops take the forms of their days."""
    if not len(instance.week.varies):
        return instance
    names = "sites", "terms", "demands", "pickups"
    return instance._replace(**{name: getattr(instance, name).copy() for name in names})


def _empty_layout(instance: Instance, nodes: int) -> Layout:
    stops, vehicles = instance.stops, instance.vehicles
    visits, routes = r.records(nodes, r.VISIT), r.records(len(vehicles), r.ROUTE)
    visits.site[:stops] = np.arange(stops)
    visits.site[stops : stops + 2 * len(vehicles)] = np.column_stack(
        [vehicles.depot, vehicles.end_site]
    ).ravel()
    visits.latest_start = math.inf  # and so it stays where no window binds
    routes.room[: r.FIRST_ROUTE] = -math.inf
    loads = np.zeros(instance.capacities.shape)
    return Layout(visits, routes, r.records(nodes, r.SPAN), loads, r.records(nodes, r.CORNER))
