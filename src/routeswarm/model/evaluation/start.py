"""The state from which a route is timed. In a morning plan nothing has happened yet."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from operator import add, sub
from typing import NamedTuple

from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import Event, Log
from routeswarm.model.evaluation.goods import goods_for, under_way_of

Load = tuple[float, ...]

_AT_ONCE = 0.01  # minutes within which an overdue break must start
_HANDOVER = 10.0  # minutes


class Cargo(NamedTuple):
    """What a vehicle has aboard."""

    goods: Mapping[int, Load]  # by the stop that they are for; they stay aboard at a depot
    returns: tuple[Load, ...]  # collected, to be unloaded at the depot


_EMPTY = Cargo({}, ())


class Start(NamedTuple):
    """A vehicle's place, time, load, work so far and break owed."""

    number: int  # index into Problem.vehicles
    vehicle: Vehicle  # its `shift_start` is when it can go on, and its `breaks` those that it still owes
    log: Log  # the work so far, which ends at the place that it goes on from
    loads: list[Load]  # on leaving each event of the log
    cargo: Cargo


def start_of(problem: Problem, index: int) -> Start:
    """Return the state that the vehicle is in now. A break that is overdue comes next."""
    under_way, vehicle = under_way_of(problem), problem.vehicles[index]
    log = under_way.log(index)
    if problem.under_way:
        free = under_way.free(index)
        if log.events and vehicle.rest:
            vehicle = vehicle.with_breaks(_owed(vehicle, log, free))
        vehicle = replace(vehicle, shift_start=max(vehicle.shift_start, free))
    if not log.events:
        return Start(index, vehicle, log, [], _EMPTY)
    loads, (goods, returns) = carry(problem, _EMPTY, log.events)
    kept = {stop: load for stop, load in goods.items() if under_way.holder.get(stop) == index}
    return Start(index, vehicle, log, loads, Cargo(kept, returns))


def _owed(vehicle: Vehicle, log: Log, free: float) -> Iterator[Break]:
    """Yield the breaks that a vehicle has yet to take. Those that are overdue can be taken at once."""
    began, taken = log.events[0].start, sum(event.kind == "break" for event in log.events)
    for rest in [rest for rest in vehicle.breaks if began <= rest.latest and began < rest.rested][taken:]:
        yield rest._replace(latest=max(rest.latest, free + _AT_ONCE))
        free += rest.duration


def carry(problem: Problem, cargo: Cargo, events: Iterable[Event]) -> tuple[list[Load], Cargo]:
    """Return the load on leaving each event, and the cargo after the last."""
    goods, returns, nothing = dict(cargo.goods), list(cargo.returns), problem.amounts(())

    def total() -> Load:
        return tuple(map(_tidy, map(math.fsum, zip(nothing, *returns, *goods.values(), strict=True))))

    load, loads = total() if goods or returns else nothing, []
    for event in events:
        if event.kind == "stop" and event.stop is not None:
            out, pickup = goods.pop(event.stop, nothing), problem.stops[event.stop].pickup
            change = map(sub, load, out)
            if event.loaded or any(pickup):
                change = map(add, change, taken := problem.amounts(pickup))
                if event.loaded:
                    goods[event.loaded[0]] = taken
                else:
                    returns.append(taken)
            load = tuple(map(_tidy, change))
        elif event.loaded or event.kind == "reload":
            returns = [] if event.kind == "reload" else returns
            goods |= {stop: goods_for(problem, stop) for stop in event.loaded}
            load = total()
        loads.append(load)
    return loads, Cargo(goods, tuple(returns))


def _tidy(amount: float) -> float:
    """Remove the rounding error of a sum, and the sign of a zero. Whole numbers are spared the slow part."""
    return (round(amount, 9) if amount % 1 else amount) + 0.0


def ride_deadline(problem: Problem, stop: int) -> float:
    """Return the latest start of a delivery whose pickup has happened; infinity for any other stop."""
    pickup = under_way_of(problem).served.get(problem.job(stop)[0])
    return pickup.departure + problem.max_ride(stop) if pickup else math.inf


def handover(problem: Problem, source: int) -> float:
    """Return the time needed to take goods from a broken-down vehicle: as long as loading it took.

    Where loading is not part of the plan, it is `_HANDOVER`, as long as times are in minutes.
    """
    usual = _HANDOVER if problem.units.minutes or problem.units.clock else 0.0
    return problem.depots[problem.vehicles[source].depot].service or usual
