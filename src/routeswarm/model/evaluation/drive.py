"""Drives a route's calls from a given start, with its breaks on given legs, as early as each can be made."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.places import Window

TOLERANCE = 1e-6  # on times, distances and loads: sums of decimals that fit exactly do fit


class Call(NamedTuple):
    """One visit as the clock sees it. A route's first call is its start and its last its end."""

    drive: float  # from the call before
    windows: Sequence[Window]
    service: float
    grace: float = 0.0  # the lateness that breaks no rule
    ride: tuple[int, float] | None = None  # an earlier call, and the longest time from leaving it to this
    pickup: int | None = None  # the call at which this delivery's load came aboard


class Pause(NamedTuple):
    """A break as it is taken."""

    before: int  # the call on the way to which it falls
    start: float
    duration: float


class Timing(NamedTuple):
    arrivals: list[float]
    starts: list[float]
    lateness: list[float]  # per call
    pauses: tuple[Pause, ...]
    break_lateness: float
    waiting: float
    long_rides: tuple[tuple[int, float], ...] = ()  # calls, and by how much their ride is too long

    @property
    def break_before(self) -> int | None:
        """The call on the way to which the first break is taken."""
        return self.pauses[0].before if self.pauses else None

    @property
    def break_start(self) -> float:
        return self.pauses[0].start if self.pauses else 0.0

    @property
    def duration(self) -> float:
        return self.starts[-1] - self.starts[0]

    @property
    def total_lateness(self) -> float:
        return sum(self.lateness) + self.break_lateness + sum(by for _, by in self.long_rides)

    def overrun(self, calls: Sequence[Call]) -> float:
        """Return the lateness that no grace excuses."""
        if not (total := self.total_lateness):
            return 0.0
        beyond = sum(excess(late, call.grace) for late, call in zip(self.lateness, calls, strict=True))
        return total if math.isinf(total) else beyond + (total - sum(self.lateness))

    def overtime(self, max_duration: float) -> float:
        return max(self.lateness[-1], excess(self.duration, max_duration))


class Option(NamedTuple):
    """One way to deal with the breaks: take them on certain legs, or finish or start so that none is owed."""

    breaks: tuple[tuple[int, Break], ...]  # each with the call on the way to which it is taken
    earliest_start: float
    latest_end: float = math.inf
    starts_rested: bool = False  # it puts off the start until the only break is no longer owed

    def on_way_to(self, call: int) -> list[Break]:
        return [rest for before, rest in self.breaks if before == call]


def excess(time: float, limit: float) -> float:
    return time - limit if time > limit + TOLERANCE else 0.0


def next_window(windows: Sequence[Window], time: float) -> Window:
    """Return the first window that is still open at the time, or else the last."""
    for window in windows:
        if time <= window.due + TOLERANCE:
            return window
    return windows[-1]


def last_start(windows: Sequence[Window], time: float) -> float:
    """Return the time or, if no window is open then, the end of the one before."""
    for window in reversed(windows):
        if window.ready <= time + TOLERANCE:
            break
    return min(time, window.due)


def drive(calls: Sequence[Call], option: Option, start: float) -> Timing:
    arrivals, starts, lateness, pauses = [], [], [], []
    break_lateness = waiting = 0.0
    clock, legs = start, dict(option.breaks)
    for index, (way, windows, service, _, _, _) in enumerate(calls):
        arrival = clock + way
        rests = option.on_way_to(index) if index in legs else None
        while rests:
            rest = rests.pop(0)
            # Rest at the last visit if the window is open. Else do so on arrival, or else on the road.
            ready, due = next_window(rest.windows, clock)
            begin = clock if clock >= ready else ready if rests else max(min(max(arrival, ready), due), clock)
            pauses.append(Pause(index, begin, rest.duration))
            break_lateness += excess(begin, due)
            waiting += max(0.0, begin - arrival)
            clock, arrival = begin + rest.duration, max(arrival, begin) + rest.duration
        window = windows[0] if arrival <= windows[0].due + TOLERANCE else next_window(windows, arrival)
        begin = max(arrival, window.ready)
        waiting += begin - arrival
        arrivals.append(arrival)
        starts.append(begin)
        lateness.append(excess(begin, window.due))
        clock = begin + service
    return Timing(arrivals, starts, lateness, tuple(pauses), break_lateness, waiting)
