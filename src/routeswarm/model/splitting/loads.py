"""Turns the shares of an order into stops, and cuts orders that no vehicle can take whole."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, repeat

from routeswarm.model.data.places import Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.faults import barred
from routeswarm.model.evaluation.timing import TOLERANCE

MOST_LOADS = 200  # of one order

Job = tuple[int, ...]  # a stop, or both halves of a pair


def oversized(problem: Problem) -> dict[Job, list[float]]:
    """Return each stop or pair too large for any vehicle that suits it, with the shares of its loads."""
    limits = (problem.capacity(vehicle) for vehicle in problem.vehicles if vehicle.available)
    smallest = tuple(map(min, zip(*limits, strict=True)))
    jobs = dict.fromkeys(
        problem.job(index)
        for index, stop in enumerate(problem.stops)
        if any(
            a > b for amounts in (stop.demand, stop.pickup) for a, b in zip(amounts, smallest, strict=False)
        )
    )
    return {job: shares for job in jobs if len(shares := _shares(problem, job)) > 1}


def _shares(problem: Problem, job: Job) -> list[float]:
    """Return an order's shares. The largest vehicles are filled first: once, but for reloads and pairs."""
    halves = [problem.stops[half] for half in job]
    given = (problem.amounts(amounts) for half in halves for amounts in (half.demand, half.pickup))
    needs = tuple(map(max, zip(*given, strict=True)))
    takers = [
        (min(limit / need for limit, need in zip(problem.capacity(v), needs, strict=True) if need), v.reload)
        for v in problem.vehicles
        if v.available and not any(barred(problem, half, v) for half in job)
    ]
    takers = sorted((taker for taker in takers if taker[0] > 0), reverse=True)
    if not takers or takers[0][0] >= 1 - TOLERANCE / max(needs):
        return []
    turns = (repeat(share, MOST_LOADS if reloads or job[1:] else 1) for share, reloads in takers)
    shares, left = list[float](), 1.0
    for share in chain(*turns, repeat(takers[0][0])):
        if left <= 1e-9 or len(shares) > MOST_LOADS:
            break
        shares.append(min(share, left))
        left -= share
    return shares


def _cut(amounts: tuple[float, ...], shares: list[float], part: int) -> tuple[float, ...]:
    """Return one load's amounts. The running totals are rounded, so that the loads add up to the order."""
    before, until = math.fsum(shares[:part]), math.fsum(shares[: part + 1])
    last = part == len(shares) - 1
    return tuple(
        round((amount if last else round(amount * until, 7)) - round(amount * before, 7), 12)
        for amount in amounts
    )


def _loads(stop: Stop, shares: list[float]) -> Iterator[Stop]:
    for part in range(len(shares)):
        mark = f" ({part + 1}/{len(shares)})"
        yield replace(
            stop,
            id=stop.id + mark,
            name=stop.name and stop.name + mark,
            pair=stop.pair and stop.pair + mark,
            part_of=stop.part_of or stop.id,
            demand=_cut(stop.demand, shares, part),
            pickup=_cut(stop.pickup, shares, part),
        )


def with_loads(problem: Problem, cuts: Mapping[Job, list[float]]) -> tuple[Problem, list[range]]:
    """Return the problem with these orders replaced by their loads, and the new indices of each old stop."""
    shares = {half: cut for job, cut in cuts.items() for half in job}
    stops, indices = list[Stop](), []
    for index, stop in enumerate(problem.stops):
        if len(shares.get(index, ())) > MOST_LOADS:
            raise InputError(f"{stop.label} would need over {MOST_LOADS} loads. Check its amount and unit.")
        first = len(stops)
        stops += _loads(stop, shares[index]) if index in shares else [stop]
        indices.append(range(first, len(stops)))
    return replace(problem, stops=tuple(stops)) if cuts else problem, indices
