"""When a route starts and when each visit happens, given windows, breaks and limits on its parts.

A route finishes as early as it can, and starts as late as that finish allows; or, where time is what
counts, it takes its shortest day. These aims only choose among the timings that keep the rules.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from routeswarm.model.data.fleet import LONG_DAY, Break
from routeswarm.model.data.places import Window
from routeswarm.model.evaluation.breaks import break_options, is_simple
from routeswarm.model.evaluation.drive import (
    TOLERANCE,
    Call,
    Option,
    Timing,
    drive,
    excess,
    last_start,
    next_window,
)
from routeswarm.model.evaluation.riders import Ride, time_aboard, with_later_pickups

__all__ = ["TOLERANCE", "Call", "Timing", "time_route"]

_SHORTER = 1e-4  # a day must save this much to count as shorter
_HALVINGS, _AS_GOOD = 40, 1e-7
_NEAR_A_STOP = 30.0  # a break is not taken on the road so soon after leaving, or before arriving


class _Terms(NamedTuple):
    rests: Sequence[Break]
    max_duration: float
    leave_late: bool
    shortest: bool
    max_overtime: float

    def kept_by(self, timing: Timing) -> bool:
        return not timing.total_lateness and timing.duration <= self.max_duration + TOLERANCE


def time_route(
    calls: Sequence[Call],
    rests: Sequence[Break],
    max_duration: float,
    leave_late: bool,
    shortest: bool = False,
    aimed: Sequence[Call] | None = None,
    max_overtime: float = 0.0,
) -> Timing:
    """Return the best timing that keeps every rule or, if there is none, one that breaks them least.

    `aimed` are the same calls with windows that close sooner, to be kept as nearly as the rules allow.
    """
    terms = _Terms(rests, max_duration, leave_late, shortest, max_overtime)
    if aimed and terms.kept_by(timing := _best(aimed, terms)[0]):
        return timing
    timing, option = _best(calls, terms)
    if aimed and terms.kept_by(timing):
        nearest = _best(_within_reach(calls, aimed, terms, option, timing), terms)[0]
        return nearest if terms.kept_by(nearest) else timing
    return timing


def _best(calls: Sequence[Call], terms: _Terms) -> tuple[Timing, Option]:
    rest = terms.rests[0] if terms.rests and is_simple(terms.rests) else None
    rides = [(call.pickup, index) for index, call in enumerate(calls) if call.pickup is not None]

    def rank(choice: tuple[Timing, Option]) -> tuple[float, ...]:
        timing, option = choice
        overtime = min(timing.overtime(terms.max_duration), terms.max_overtime)
        off_centre = abs(timing.break_start - _midday(timing, rest)) if rest and option.breaks else 0.0
        stretch = off_centre + (timing.duration - rest.duration) / 2 if rest and off_centre else 0.0
        return (
            timing.overrun(calls),
            timing.duration > terms.max_duration + terms.max_overtime + TOLERANCE,
            round(sum(timing.lateness[:-1]) + overtime, 6),
            option.starts_rested and timing.duration > LONG_DAY + TOLERANCE,
            round(timing.duration, 6) if terms.shortest else 0.0,
            round(timing.starts[-1], 6),
            -round(timing.starts[0], 6),
            stretch > LONG_DAY + TOLERANCE,
            round(time_aboard(rides, timing.starts), 4),
            off_centre,
        )

    choices = []
    for timing, option in _earliest_runs(calls, terms):
        if math.isfinite(timing.starts[-1]):
            if terms.leave_late:
                timing = _leave_late(calls, terms, option, timing)
            if rides and timing.waiting and not (timing.long_rides or timing.break_lateness):
                timing = _with_short_rides(calls, option, timing, rides)
            if rest and not timing.break_lateness:
                timing = _with_central_break(calls, rest, timing)
        choices.append((timing, option))
    return min(choices, key=rank) if terms.rests else choices[0]


def _earliest_runs(calls: Sequence[Call], terms: _Terms) -> list[tuple[Timing, Option]]:
    """Return the earliest timing for each way to settle the break that may turn out the best."""
    options = break_options(calls, terms.rests, terms.leave_late)
    runs = [(_run(calls, option, option.earliest_start), option) for option in options]
    runs = [(timing, option) for timing, option in runs if timing.starts[-1] <= option.latest_end + TOLERANCE]
    if len(runs) > 1 and not any(call.ride for call in calls):  # else a later start may mend a rule
        overruns = [timing.overrun(calls) for timing, _ in runs]
        least = min(overruns) + _SHORTER
        runs = [run for run, overrun in zip(runs, overruns, strict=True) if not overrun > least]
    return runs


def _with_short_rides(calls: Sequence[Call], option: Option, timing: Timing, rides: list[Ride]) -> Timing:
    """Wait before a pickup rather than with its load aboard. The start and the end stay."""
    ways = [0.0, *(before.service + call.drive for before, call in pairwise(calls))]
    windows = [call.windows for call in calls]
    for index in dict(option.breaks):
        rests = option.on_way_to(index)
        ways[index] += sum(rest.duration for rest in rests)
        over = math.inf if is_simple(rests) else timing.starts[index]  # else a delay could miss a window
        last = _last_leaving(rests, over) - calls[index - 1].service
        windows[index - 1] = [Window(ready, min(due, last)) for ready, due in windows[index - 1]]
    if (starts := with_later_pickups(rides, timing.starts, ways, windows)) == timing.starts:
        return timing
    return drive(list(map(_not_before, calls, starts)), option, starts[0])


def _within_reach(
    calls: Sequence[Call], aimed: Sequence[Call], terms: _Terms, option: Option, timing: Timing
) -> list[Call]:
    """Return the aimed calls in the windows that `timing` uses, each open until it can be reached."""
    used = [
        aim._replace(windows=[aim.windows[call.windows.index(next_window(call.windows, start))]])
        for call, aim, start in zip(calls, aimed, timing.starts, strict=True)
    ]
    earliest = max(option.earliest_start, timing.starts[-1] - terms.max_duration)
    soonest = _run(used, option, min(earliest, timing.starts[0])).starts
    return [
        call._replace(windows=[Window(call.windows[0].ready, max(call.windows[0].due, start))])
        for call, start in zip(used, soonest, strict=True)
    ]


def _midday(timing: Timing, rest: Break) -> float:
    """Return the start of a break that would cut the day in halves."""
    return (timing.starts[0] + timing.starts[-1] - rest.duration) / 2


def _with_central_break(calls: Sequence[Call], rest: Break, timing: Timing) -> Timing:
    """Move the break along its leg toward the middle of the day, as far as that delays nothing."""
    if (index := timing.break_before) is None:
        return timing
    leaving = timing.starts[index - 1] + calls[index - 1].service
    arriving = leaving + calls[index].drive
    first, last = max(leaving, rest.earliest), min(rest.latest, timing.starts[index] - rest.duration)
    start = max(first, min(_midday(timing, rest), last))
    ends = [end for end in (leaving, arriving) if first <= end <= last + TOLERANCE]
    if start < arriving and (near := [end for end in ends if abs(end - start) <= _NEAR_A_STOP]):
        start = min(near, key=lambda end: abs(end - start))
    arrivals = timing.arrivals.copy()
    arrivals[index] = min(max(arriving, start) + rest.duration, timing.starts[index])
    return timing._replace(arrivals=arrivals, pauses=(timing.pauses[0]._replace(start=start),))


def _run(calls: Sequence[Call], option: Option, start: float) -> Timing:
    """Do everything as early as possible from `start`, but put off a pickup whose ride would be too long."""
    plain = timing = drive(calls, option, start)
    rides = [(index, *call.ride) for index, call in enumerate(calls) if call.ride]
    if not rides or not math.isfinite(plain.starts[-1]):
        return plain

    def too_long(starts: list[float]) -> dict[int, float]:
        taken = (
            (end, excess(starts[end] - starts[pickup] - calls[pickup].service, limit))
            for end, pickup, limit in rides
        )
        return {end: by for end, by in taken if by}

    held, overrun = list(calls), plain.overrun(calls)
    while long := too_long(timing.starts):
        hopeless = False
        for end, pickup, limit in (ride for ride in rides if ride[0] in long):
            moving = sum(calls[at].service + calls[at + 1].drive for at in range(pickup, end))
            moving += sum(rest.duration for before, rest in option.breaks if pickup < before <= end)
            hopeless |= moving - calls[pickup].service > limit + TOLERANCE
            held[pickup] = _not_before(calls[pickup], timing.starts[pickup] + long[end])
        timing = drive(held, option, start)
        if hopeless or timing.overrun(calls) > overrun + TOLERANCE:
            return plain._replace(long_rides=tuple(too_long(plain.starts).items()))
    return timing


def _not_before(call: Call, time: float) -> Call:
    windows = [window for window in call.windows if time <= window.due + TOLERANCE] or call.windows[-1:]
    return call._replace(windows=[Window(max(ready, time), due) for ready, due in windows])


def _leave_late(calls: Sequence[Call], terms: _Terms, option: Option, early: Timing) -> Timing:
    """Put off the start to save waiting. If the day is still too long, try later ones in later windows."""
    best = timing = _without_needless_waiting(calls, option, early)
    wanted = terms.max_duration
    for _ in range(
        sum(len(call.windows) for call in calls) + 1
    ):  # each round moves a visit to a later window
        if timing.duration <= wanted + TOLERANCE:
            best, wanted = timing, timing.duration - _SHORTER
            if not terms.shortest:
                break
        if timing.waiting <= TOLERANCE:
            break
        later = _run(calls, option, timing.starts[-1] - wanted)
        if later.total_lateness or later.starts[-1] > option.latest_end:
            break
        timing = _without_needless_waiting(calls, option, later)
    return best


def _last_leaving(rests: Sequence[Break], arrival: float) -> float:
    """Return the latest start of the first of these breaks, if all are to be over by `arrival`."""
    for rest in reversed(rests):
        arrival = last_start(rest.windows, arrival - rest.duration)
    return arrival


def _without_needless_waiting(calls: Sequence[Call], option: Option, timing: Timing) -> Timing:
    """Start as late as possible without finishing later or making a late visit later."""
    if timing.waiting <= 0.0:
        return timing
    latest, legs = timing.starts[-1], dict(option.breaks)
    for index in range(len(calls) - 1, 0, -1):
        arrival, latest = latest, latest - calls[index].drive
        if index in legs:
            rests = option.on_way_to(index)
            latest = min(latest - sum(rest.duration for rest in rests), _last_leaving(rests, arrival))
        _, windows, service, _, _, _ = calls[index - 1]
        latest = max(last_start(windows, latest - service), timing.starts[index - 1])
    later = _run(calls, option, latest)
    if not any(call.ride for call in calls):
        return later
    # A later start can push a delivery into its second window, and so its pickup too: then search by halving.
    early, low, high = timing, timing.starts[0], latest
    for _ in range(_HALVINGS):
        if (
            later.starts[-1] <= early.starts[-1] + _AS_GOOD
            and later.total_lateness <= early.total_lateness + _AS_GOOD
        ):
            timing, low = later, latest
        else:
            high = latest
        if high - low <= _AS_GOOD:
            break
        later = _run(calls, option, latest := (low + high) / 2)
    return timing
