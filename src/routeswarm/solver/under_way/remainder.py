"""The rest of a day as an ordinary problem, and the way from its plans back to the whole day.

A vehicle that has started gets a depot of its own where it will be free. Goods aboard tie their stop to it.
Goods that it must fetch make a pair, whose pickup stands at the depot or at a broken-down vehicle.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.legs import Legs
from routeswarm.model.data.places import FIRST, Depot, Stop, Window
from routeswarm.model.data.plan import Plan, Route, without_empty_trips
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import FETCH, RELOAD
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.faults import barred
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.evaluation.setup import paid_so_far
from routeswarm.model.evaluation.start import handover, ride_deadline, start_of
from routeswarm.travel.matrix import Matrix

# Who is to get goods that wait at a depot: the vehicles that have not left (None), or those that are out and
# would come back to this depot. An ordinary problem cannot leave that open, so the caller tries each.
Supply = int | None

_A_MOMENT = 1e-9  # of driving, so that loading is charged even to a vehicle that is there already
_WAITING = "\0waiting"  # skills that no file can name


def _out_from(depot: int) -> str:
    return f"\0out from {depot}"


def supply_of(plan: Plan, vehicle: int) -> Supply:
    problem = plan.problem
    return problem.vehicles[vehicle].depot if goods.under_way_of(problem).log(vehicle).events else None


@dataclass(frozen=True, kw_only=True)
class _Rest(Problem):
    """A problem whose places have no positions, so it is told which rows of its matrix are one door."""

    door_of_row: tuple[int, ...] = ()

    @cached_property
    def doors(self) -> tuple[int, ...]:
        return tuple(self.door_of_row[place.matrix_row or 0] for place in self.places)


class Remainder:
    """`supply` is for the stops that are on no route; the others keep that of their vehicle.

    With `give_up`, goods aboard whose stops are on no route only take up room.
    """

    def __init__(self, whole: Plan, supply: Supply, give_up: bool = False) -> None:
        self.whole, self._problem = whole, whole.problem
        problem = whole.problem
        self._under_way = under_way = goods.under_way_of(problem)
        self._rows: dict[Hashable, tuple[int, int]] = {}  # by door: its row, and a place that is there
        self._fetch_rows: set[int] = set()
        self._unready_rows: set[int] = set()  # where a vehicle stands that owes a stop there more set-up
        self._depots = [replace(d, **self._at(index)) for index, d in enumerate(problem.depots)]
        self._stops: list[Stop] = []
        self._visit_of: list[int] = []  # by stop of the remainder, as in the whole day's routes
        self.index_of: dict[int, int] = {}
        self._fetch_of: dict[int, int] = {}
        self._closed = {*under_way.served, *goods.called_off(problem)}
        for stop in whole.unserved if give_up else ():
            if stop in under_way.holder and problem.vehicles[under_way.holder[stop]].available:
                self._closed.update(problem.job(stop))
        for stop in range(len(problem.stops)):
            if stop not in self._closed:
                owner = whole.vehicle_of.get(stop)
                self._add(stop, supply if owner is None else supply_of(whole, owner))
        vehicles = tuple(  # each profile here names the table of one of the whole day's classes
            replace(self._vehicle(index), profile=str(own))
            for index, own in enumerate(problem.class_of.tolist())
        )
        first, *others = map(self._matrix, problem.class_legs)
        self.problem: Problem = replace(
            _Rest(**{field.name: getattr(problem, field.name) for field in fields(Problem)}),
            door_of_row=self._doors(),
            under_way=None,
            coordinates="none",
            outlines=(),
            stops=tuple(self._stops),
            depots=tuple(self._depots),
            vehicles=vehicles,
            travel=replace(first, profiles={str(own): table for own, table in enumerate(others, 1)}),
        )
        self.plan = self._start()

    def _at(self, place: int, door: Hashable = None) -> dict[str, Any]:
        own = self._problem.places[place]
        door = door or (own.side if isinstance(own, Stop) else None, own.position, own.matrix_row)
        return {"position": None, "matrix_row": self._rows.setdefault(door, (len(self._rows), place))[0]}

    def _doors(self) -> tuple[int, ...]:
        """Return each row's door. A row at which set-up is due in any case is a door of its own."""
        problem, apart = self._problem, self._fetch_rows | self._unready_rows
        doors = problem.doors if problem.has_setups else range(len(problem.places))
        return tuple(len(doors) + row if row in apart else doors[place] for row, place in self._rows.values())

    def _spot(self, vehicle: int) -> dict[str, Any]:
        """Return where a vehicle goes on from. If a stop there needs more set-up, allow for all of it."""
        problem, place = self._problem, goods.whereabouts(self._problem, vehicle)
        if problem.has_setups:
            paid = paid_so_far(problem, self._under_way.log(vehicle))
            owed = np.array(
                [problem.place_of(s) for s in self.index_of if problem.stops[s].setup > paid], np.intp
            )
            here = sum(problem.legs_of(vehicle, np.array([place]), owed)) == 0
            if np.any(here) or any(problem.doors[other] == problem.doors[place] for other in owed):
                spot = self._at(place, ("unready", place))
                self._unready_rows.add(spot["matrix_row"])
                return spot
        return self._at(place)

    def _matrix(self, legs: Legs) -> Matrix:
        places = np.array([place for _, place in self._rows.values()], np.intp)
        distance, time = (np.array(table) for table in legs(places[:, None], places[None, :]))
        fetches = sorted(self._fetch_rows)
        time[:, fetches] = np.maximum(time[:, fetches], _A_MOMENT)
        unready = sorted(self._unready_rows)
        time[unready] = np.maximum(time[unready], _A_MOMENT)
        return Matrix(distance, time)

    def _add(self, index: int, supply: Supply) -> None:
        problem = self._problem
        old, holder, source = (
            problem.stops[index],
            self._under_way.holder.get(index),
            goods.source_of(problem, index),
        )
        stop = replace(old, zone=problem.zoning.names[index], **self._at(problem.place_of(index)))
        if holder is not None:
            stop = replace(stop, release=0.0, demand=goods.goods_for(problem, index))
            stop = stop if old.collects else self._aboard(index, stop)
        elif old.pair and not old.collects and old.release > self._under_way.now:
            stop = replace(stop, skills=stop.skills | {_WAITING})
        if source is None:
            if holder is not None:
                fits = not barred(problem, index, problem.vehicles[holder])
                stop = replace(stop, required_vehicle=problem.vehicles[holder].id if fits else _WAITING)
        elif source == RELOAD and (supply is None or old.collects):
            stop = replace(stop, skills=stop.skills | {_WAITING})
        elif old.collects:  # no stop can be in two pairs
            stop = replace(stop, required_vehicle=_WAITING)
        else:
            stop = replace(stop, pair=f"\0{index}", release=0.0, max_ride=math.inf)
            self._fetch_of[index] = len(self._stops)
            self._stops.append(self._fetch(old, stop, source, supply or 0))
            self._visit_of.append(source)
        self.index_of[index] = len(self._stops)
        self._stops.append(stop)
        self._visit_of.append(index)

    def _aboard(self, index: int, stop: Stop) -> Stop:
        """Return a stop whose goods are aboard, with its windows closed by what is left of its ride."""
        deadline = ride_deadline(self._problem, index) + stop.service * self._problem.due_is_finish
        if deadline < math.inf:
            windows = [Window(ready, min(due, deadline)) for ready, due in stop.windows or (Window(),)]
            windows = [window for window in windows if window.ready <= window.due] or windows[:1]
            stop = replace(
                stop, windows=tuple(windows), max_late=min(stop.max_late, deadline - windows[-1].due)
            )
        return replace(stop, pair="", max_ride=math.inf)

    def _fetch(self, old: Stop, stop: Stop, source: int, depot: int) -> Stop:
        """Return the pickup that fetches a stop's goods. Loading is set-up, so it is paid once a call."""
        problem = self._problem
        if source == RELOAD:
            (ready, due), loading = problem.depots[depot].hours, problem.depots[depot].service
            windows: tuple[Window, ...] = (Window(max(ready, old.release) + loading, due + loading),)
            place, skills = depot, frozenset({_out_from(depot)})
        else:
            place, loading = goods.whereabouts(problem, FETCH - source), handover(problem, FETCH - source)
            windows, skills = (), frozenset()
        at = self._at(place, (source, place))
        self._fetch_rows.add(at["matrix_row"])
        return Stop(
            id=stop.pair,
            pair=stop.pair,
            collects=True,
            pickup=stop.demand,
            setup=loading,
            windows=windows,
            skills=skills,
            priority=stop.priority,
            rank=FIRST if stop.rank == FIRST else None,
            **at,
        )

    def _vehicle(self, index: int) -> Vehicle:
        problem, under_way = self._problem, self._under_way
        start = start_of(problem, index)
        vehicle, log = start.vehicle, start.log
        if not log.events:
            return replace(vehicle, skills=vehicle.skills | {_WAITING}, max_stops=self._most_stops(index))
        free, spot = under_way.free(index), self._spot(index)
        self._depots.append(Depot(id=f"\0{index}", hours=Window(free, free), **spot))
        driven = [*log.events, *filter(None, [log.bound])]
        # What was collected, or could not be delivered, takes room for the rest of the day.
        to_deliver = [
            goods.goods_for(problem, stop)
            for stop, holder in under_way.holder.items()
            if holder == index and stop not in self._closed
        ]
        room = zip(problem.capacity(vehicle), start.loads[-1], *to_deliver, strict=True)
        return replace(
            vehicle,
            depot=len(self._depots) - 1,
            home=None,
            reload=False,
            fixed_cost=0.0,
            skills=vehicle.skills | {_out_from(vehicle.depot)},
            capacity=tuple(max(0.0, limit - load) + math.fsum(out) for limit, load, *out in room),
            shift_start=free,
            shift_end=min(vehicle.shift_end, log.events[0].start + vehicle.max_duration),
            max_duration=math.inf,
            max_distance=max(0.0, vehicle.max_distance - sum(event.leg for event in driven)),
            max_driving=max(0.0, vehicle.max_driving - sum(event.drive for event in driven)),
            max_stops=self._most_stops(index),
        )

    def _most_stops(self, vehicle: int) -> int | None:
        """Return the stops left to a vehicle, plus its likely fetches, which count as stops only here."""
        if (most := self._problem.vehicles[vehicle].max_stops) is None:
            return None
        left = max(0, most - sum(visit >= 0 for visit in self._under_way.log(vehicle).visits))
        ahead = [visit for visit in goods.aheads(self.whole).get(vehicle, ()) if visit >= 0]
        waiting = sum(stop not in self.whole.vehicle_of for stop in self._fetch_of)
        return left + sum(stop in self._fetch_of for stop in ahead) + max(0, min(waiting, left - len(ahead)))

    def _start(self) -> Plan:
        """Return the present routes. A sound one that this problem would reject is locked as it is."""
        whole, routes = self.whole, []
        for vehicle, ahead in goods.aheads(whole).items():
            loadings, started = (
                dict(goods.loadings(self._problem, vehicle, ahead)),
                self._under_way.log(vehicle).events,
            )
            visits: list[int] = []
            for at, visit in enumerate(ahead):
                visits += [
                    self._fetch_of[s] for s, to in loadings.items() if to == at and s in self._fetch_of
                ]
                if visit in self.index_of:
                    visits.append(self.index_of[visit])
                elif visit == RELOAD and not started:
                    visits.append(RELOAD)
            if tidy := without_empty_trips(visits):
                routes.append(Route(vehicle, tidy))
        locked = frozenset(self.index_of[stop] for stop in whole.locked_stops if stop in self.index_of)
        plan = Plan(self.problem, tuple(routes), locked)
        rejected, broken = ({rule.vehicle for rule in schedule(each).broken} for each in (plan, whole))
        return replace(plan, locked_routes=whole.locked_routes | (rejected - broken))

    def joined(self, plan: Plan) -> Plan:
        """Return the whole day, with these routes after what has happened. It is not yet audited."""
        ahead = {
            vehicle: tuple(RELOAD if visit == RELOAD else self._visit_of[visit] for visit in visits)
            for vehicle, visits in plan.routes
        }
        kept = {v: visits for v, visits in goods.aheads(self.whole).items() if v in self.plan.locked_routes}
        return goods.with_aheads(self.whole, {**ahead, **kept})
