"""Many windows and many breaks, against trying every leg for every break at every start."""

import math
import random
from itertools import combinations_with_replacement, pairwise

import pytest

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.places import ANY_TIME, Window
from routeswarm.model.evaluation.drive import Call, Option, drive
from routeswarm.model.evaluation.timing import time_route


def random_day(rng):
    def windows(count, low, high):
        edges = sorted(rng.sample(range(low, high), 2 * count))
        return list(map(Window, edges[::2], edges[1::2])) or [ANY_TIME]

    stops = [Call(rng.randint(1, 9), windows(rng.randint(0, 4), 0, 90), rng.randint(0, 9)) for _ in range(3)]
    calls = [Call(0, [Window(rng.randint(0, 20))], rng.randint(0, 2)), *stops, Call(4, [Window(0, 110)], 0)]
    spans = range(0, 25 * rng.randint(2, 3), 25)
    return calls, [Break.within(windows(rng.randint(1, 2), at, at + 25), rng.randint(1, 8)) for at in spans]


def every_timing(calls, rests):
    """Yield each timing that keeps the rules, for whole starts."""
    opens = calls[0].windows[0].ready
    for start in range(opens, 100):
        owed = [rest for rest in rests if opens <= rest.latest]
        while owed and owed[0].rested <= start:
            del owed[0]
        for count in range(len(owed) + 1):
            for legs in combinations_with_replacement(range(1, len(calls)), count):
                timing = drive(calls, Option(tuple(zip(legs, owed, strict=False)), start), start)
                if not timing.total_lateness and all(
                    timing.starts[-1] <= rest.latest for rest in owed[count:]
                ):
                    yield timing


def test_a_route_ends_as_early_and_starts_as_late_as_any_way_allows():
    several = 0
    for seed in range(25):
        calls, rests = random_day(random.Random(seed))
        timing = time_route(calls, rests, math.inf, leave_late=True)
        best = min(((each.starts[-1], -each.starts[0]) for each in every_timing(calls, rests)), default=None)
        assert best == (
            None if timing.total_lateness else pytest.approx((timing.starts[-1], -timing.starts[0]))
        ), seed
        several += bool(best and timing.pauses[1:])
        for call, start in zip(calls, timing.starts, strict=True) if best else ():
            assert any(ready <= start <= due for ready, due in call.windows)
        assert all(one.start + one.duration <= other.start for one, other in pairwise(timing.pauses))
    assert several > 3


def test_two_nights_fall_between_three_long_jobs():
    nights = [Break(960, 1020, 900), Break(2400, 2460, 900)]
    calls = [Call(0, [Window(480)], 0), *[Call(5, [ANY_TIME], 420)] * 3, Call(5, [Window(0, 3900)], 0)]
    timing = time_route(calls, nights, math.inf, leave_late=False)
    assert ([pause.before for pause in timing.pauses], timing.starts[1:4]) == ([2, 3], [485, 1860, 3300])


def test_a_break_waits_for_its_second_window():
    rest = Break.within([Window(10, 12), Window(40, 45)], 5)
    calls = [Call(0, [Window(0)], 0), Call(5, [Window(5, 5)], 30), Call(20, [ANY_TIME], 0)]
    timing = time_route(calls, [rest], math.inf, leave_late=True)
    assert (timing.break_before, 40 <= timing.break_start <= 45, timing.starts[-1]) == (2, True, 60)
