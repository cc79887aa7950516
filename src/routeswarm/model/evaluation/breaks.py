"""The ways in which a route can settle its breaks.

One break is tried on every leg. Several would make too many ways, so the legs are chosen by keeping, at each
call, the earliest time for each number of breaks taken.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.places import Window
from routeswarm.model.evaluation.drive import TOLERANCE, Call, Option, drive, excess, next_window

_SOONER = 1e-7  # of two ways that differ by less, the one that rests later is kept


class _Way(NamedTuple):
    overrun: float
    departure: float
    legs: tuple[int, ...]  # for each break taken, the call that it precedes

    def beats(self, other: "_Way") -> bool:
        if self.overrun != other.overrun:
            return self.overrun < other.overrun
        return self.departure < other.departure - _SOONER


def is_simple(rests: Sequence[Break]) -> bool:
    """Return whether there is at most one break, with one window."""
    return len(rests) < 2 and not any(rest.closed for rest in rests)


def break_options(calls: Sequence[Call], rests: Sequence[Break], leave_late: bool) -> Iterator[Option]:
    earliest = calls[0].windows[0].ready
    if not (owed := [rest for rest in rests if earliest <= rest.latest]):
        yield Option((), earliest)
    elif is_simple(rests):
        yield from _on_every_leg(calls, owed[0], leave_late)
    else:
        for excused in range(len(owed) + 1):
            start = max([earliest, *(rest.rested for rest in owed[:excused])])
            if leave_late or start == earliest:
                yield _best_legs(calls, owed[excused:], start, leave_late)


def _on_every_leg(calls: Sequence[Call], rest: Break, leave_late: bool) -> Iterator[Option]:
    earliest = calls[0].windows[0].ready
    yield Option((), earliest, rest.latest)
    if leave_late or earliest >= rest.rested:
        yield Option((), max(earliest, rest.rested), starts_rested=True)
    unbroken = drive(calls, Option((), earliest), earliest)
    for index in range(1, len(calls)):
        yield Option(((index, rest),), earliest)
        if unbroken.starts[index] > rest.latest + TOLERANCE:
            break


def _best_legs(calls: Sequence[Call], rests: Sequence[Break], start: float, leave_late: bool) -> Option:
    """Return the option that ends soonest and, of those that are on time, can start latest."""
    way = _soonest(_ways(calls, rests, start), rests)
    if way.overrun:
        way = _soonest(_ways(calls, rests, start, graced=True), rests)
    elif leave_late and math.isfinite(way.departure):
        taken = rests[: len(way.legs)]
        backwards = _ways(_mirrored(calls), list(map(_mirrored_break, reversed(taken))), -way.departure)[-1]
        way = _ways(calls, taken, max(start, -backwards.departure))[-1]
    latest_end = rests[len(way.legs)].latest if rests[len(way.legs) :] else math.inf
    return Option(tuple(zip(way.legs, rests, strict=False)), start, latest_end)


def _soonest(ways: list[_Way], rests: Sequence[Break]) -> _Way:
    """Return the best of the ways that take all breaks, or end before the next is due."""
    ended = [way for way, rest in zip(ways, rests, strict=False) if not excess(way.departure, rest.latest)]
    best, *others = (*ended, ways[-1])
    for way in others:
        best = way if way.beats(best) else best
    return best


def _ways(calls: Sequence[Call], rests: Sequence[Break], start: float, graced: bool = False) -> list[_Way]:
    """Return the best way through all the calls for each number of breaks, from none to all."""

    def served(call: Call, arrival: float, overrun: float, legs: tuple[int, ...]) -> _Way:
        ready, due = next_window(call.windows, arrival)
        begin = max(arrival, ready)
        return _Way(overrun + excess(begin, due + call.grace if graced else due), begin + call.service, legs)

    ways = [served(calls[0], start, 0.0, ())]
    for index, call in enumerate(calls[1:], 1):
        reached: dict[int, _Way] = {}
        for overrun, free, legs in ways:
            arrival = free + call.drive
            for rest in (None, *rests[len(legs) :]):
                if rest:
                    ready, due = next_window(rest.windows, free)
                    overrun, free, legs = overrun + excess(free, due), max(free, ready), (*legs, index)
                    arrival, free = max(arrival, free) + rest.duration, free + rest.duration
                way = served(call, arrival, overrun, legs)
                if len(legs) not in reached or way.beats(reached[len(legs)]):
                    reached[len(legs)] = way
        ways = list(reached.values())
    return ways


def _reflected(windows: Sequence[Window], length: float) -> list[Window]:
    return [Window(-due - length, -ready - length) for ready, due in reversed(windows)]


def _mirrored(calls: Sequence[Call]) -> list[Call]:
    """Return the calls with time running backwards, so that their earliest end is the latest start."""
    onward = [*(call.drive for call in calls[1:]), 0.0]
    mirrored = (
        Call(way, _reflected(call.windows, call.service), call.service)
        for call, way in zip(calls, onward, strict=True)
    )
    return list(mirrored)[::-1]


def _mirrored_break(rest: Break) -> Break:
    return Break.within(_reflected(rest.windows, rest.duration), rest.duration)
