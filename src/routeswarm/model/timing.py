"""When a route starts and when each visit happens, given windows, a break and a duration limit.

A route finishes as early as it can, and starts as late as that finish allows.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routeswarm.model.fleet import Break
from routeswarm.model.places import Window

TOLERANCE = 1e-6  # on times, distances and loads: sums of decimals that fit exactly do fit


class Call(NamedTuple):
    """One visit as the clock sees it. A route's first call is its start and its last its end."""

    drive: float  # from the call before
    windows: Sequence[Window]
    service: float


class Timing(NamedTuple):
    arrivals: list[float]
    starts: list[float]
    lateness: list[float]  # per call
    break_before: int | None  # the call on the way to which the break is taken
    break_start: float
    break_lateness: float
    waiting: float

    @property
    def duration(self) -> float:
        return self.starts[-1] - self.starts[0]

    @property
    def total_lateness(self) -> float:
        return sum(self.lateness) + self.break_lateness


class _Option(NamedTuple):
    """One way to settle the break."""

    break_before: int | None
    earliest_start: float
    latest_end: float = math.inf


def time_route(calls: Sequence[Call], rest: Break | None, max_duration: float, leave_late: bool) -> Timing:
    """The best timing that keeps every rule or, if there is none, one that breaks them least."""

    def rank(timing: Timing) -> tuple[float, bool, float, float]:
        too_long = timing.duration > max_duration + TOLERANCE
        return timing.total_lateness, too_long, round(timing.starts[-1], 6), -timing.starts[0]

    timings = []
    for option in _break_options(calls, rest, leave_late):
        timing = _run(calls, rest, option, option.earliest_start)
        if timing.starts[-1] > option.latest_end + TOLERANCE:
            continue
        if leave_late and math.isfinite(timing.starts[-1]):
            timing = _leave_late(calls, rest, option, timing, max_duration)
        timings.append(timing)
    return min(timings, key=rank)


def _break_options(calls: Sequence[Call], rest: Break | None, leave_late: bool) -> Iterator[_Option]:
    earliest = calls[0].windows[0].ready
    if rest is None or earliest > rest.latest:
        yield _Option(None, earliest)
        return
    yield _Option(None, earliest, rest.latest)
    if leave_late or earliest >= rest.rested:
        yield _Option(None, max(earliest, rest.rested))
    unbroken = _run(calls, None, _Option(None, earliest), earliest)
    for index in range(1, len(calls)):
        yield _Option(index, earliest)
        if unbroken.starts[index] > rest.latest + TOLERANCE:
            break


def _run(calls: Sequence[Call], rest: Break | None, option: _Option, start: float) -> Timing:
    """Drive the route from `start`, doing everything as early as possible."""
    arrivals, starts, lateness = [], [], []
    break_start = break_lateness = waiting = 0.0
    clock = start
    for index, (drive, windows, service) in enumerate(calls):
        arrival = clock + drive
        if rest and index == option.break_before:
            # Rest at the last visit if the window is open, else on arrival, else on the road.
            in_window = min(max(arrival, rest.earliest), rest.latest)
            break_start = clock if clock >= rest.earliest else max(in_window, clock)
            break_lateness = _excess(break_start, rest.latest)
            waiting += max(0.0, break_start - arrival)
            arrival = max(arrival, break_start) + rest.duration
        window = windows[0] if arrival <= windows[0].due + TOLERANCE else windows[-1]
        begin = max(arrival, window.ready)
        waiting += begin - arrival
        arrivals.append(arrival)
        starts.append(begin)
        lateness.append(_excess(begin, window.due))
        clock = begin + service
    return Timing(arrivals, starts, lateness, option.break_before, break_start, break_lateness, waiting)


def _excess(time: float, limit: float) -> float:
    return time - limit if time > limit + TOLERANCE else 0.0


def _leave_late(
    calls: Sequence[Call], rest: Break | None, option: _Option, early: Timing, max_duration: float
) -> Timing:
    first = timing = _without_needless_waiting(calls, rest, option, early)
    # Too long and still waiting: a later day, through second windows, may be shorter.
    while timing.duration > max_duration + TOLERANCE:
        later = _run(calls, rest, option, timing.starts[-1] - max_duration)
        if timing.waiting <= TOLERANCE or later.total_lateness or later.starts[-1] > option.latest_end:
            return first
        timing = _without_needless_waiting(calls, rest, option, later)
    return timing


def _without_needless_waiting(
    calls: Sequence[Call], rest: Break | None, option: _Option, timing: Timing
) -> Timing:
    """Start as late as possible without finishing later or making a late visit later."""
    if timing.waiting <= 0.0:
        return timing
    latest = timing.starts[-1]
    for index in range(len(calls) - 1, 0, -1):
        latest -= calls[index].drive
        if rest and index == option.break_before:
            latest = min(latest - rest.duration, rest.latest)
        _, windows, service = calls[index - 1]
        latest -= service
        window = windows[-1] if windows[-1].ready <= latest + TOLERANCE else windows[0]
        latest = max(min(latest, window.due), timing.starts[index - 1])
    return _run(calls, rest, option, latest)
