"""Routes of one or two calls, timed by hand."""

import math
import random

import pytest

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.places import ANY_TIME, Window
from routeswarm.model.evaluation.timing import Call, time_route


def timed(*windows, rest=None, limit=math.inf, late=True, opens=0, shortest=False, margin=0, service=5):
    """Every leg takes 10 and every service 5. Each stop has a list of (ready, due)."""

    def calls(cut):
        stops = [Call(10, [Window(a, max(a, b - cut)) for a, b in w] or [ANY_TIME], service) for w in windows]
        return [Call(0, [Window(opens)], 0), *stops, Call(10, [ANY_TIME], 0)]

    return time_route(
        calls(0), [rest] if rest else [], limit, late, shortest, calls(margin) if margin else None
    )


def test_leaving_at_once_means_waiting():
    timing = timed([(30, 40)], late=False)
    assert (timing.arrivals, timing.starts, timing.waiting) == ([0, 10, 45], [0, 30, 45], 20)


def test_leaving_late_saves_the_wait_and_finishes_no_later():
    timing = timed([(30, 40)])
    assert (timing.starts, timing.waiting, timing.duration) == ([20, 30, 45], 0, 25)


def test_an_early_window_limits_how_late_one_can_leave():
    timing = timed([(0, 15)], [(60, 70)])
    assert (timing.starts, timing.waiting) == ([5, 15, 60, 75], 30)


@pytest.mark.parametrize(("opens", "start", "lateness"), [(0, 10, 0), (2, 12, 0), (3, 50, 0), (55, 65, 5)])
def test_the_second_window_is_used_once_the_first_has_closed(opens, start, lateness):
    timing = timed([(0, 12), (50, 60)], opens=opens, late=False)
    assert (timing.starts[1], timing.total_lateness) == (start, lateness)


def test_a_duration_limit_moves_the_day_to_the_second_windows():
    windows = [(0, 10), (100, 110)], [(60, 70), (115, 130)]
    assert timed(*windows).starts == [0, 10, 60, 75]
    assert timed(*windows, limit=40).starts == [90, 100, 115, 130]


@pytest.mark.parametrize(
    ("rest", "start", "end"),
    [
        (Break(12, 20, 7), 15, 32),  # after the service
        (Break(4, 6, 7), 6, 32),  # on the road
        (Break(11, 14, 7), 11, 33),  # the service would outlast its window: wait 1, and rest first
    ],
)
def test_the_break_starts_inside_its_window(rest, start, end):
    timing = timed([], rest=rest, late=False)
    assert (timing.break_start, timing.starts[-1], timing.total_lateness) == (start, end, 0)


def test_a_break_fills_a_wait():
    timing = timed([(40, 50)], rest=Break(20, 30, 15), late=False)
    assert (timing.break_start, timing.starts) == (20, [0, 40, 55])


def test_no_break_is_owed_by_a_route_that_ends_before_or_starts_after_it():
    assert timed([], rest=Break(20, 25, 7)).break_before is None
    assert timed([], rest=Break(20, 24, 7)).break_before is not None
    assert timed([], rest=Break(20, 25, 7), opens=26).break_before is None
    timing = timed([(100, 110)], rest=Break(20, 25, 7))
    assert (timing.break_before, timing.starts) == (None, [90, 100, 115])


def test_a_break_that_cannot_be_kept_is_reported():
    timing = timed([(10, 10)], rest=Break(11, 13, 7))
    assert (timing.break_start, timing.break_lateness) == (15, 2)


def test_the_shortest_day_takes_a_later_window():
    windows = [(0, 10), (100, 105)], [(110, 130)]
    assert timed(*windows).duration == 125
    assert timed(*windows, shortest=True).starts == pytest.approx([90, 100, 115, 130])


def test_no_start_gives_a_shorter_day_than_the_shortest():
    rng, later_days = random.Random(1), 0
    for _ in range(150):
        edges = [sorted(rng.sample(range(30 * stop, 160), 4)) for stop in range(3)]
        windows = [[(a, b), (c, d)] for a, b, c, d in edges]
        rest = rng.choice([None, Break(start := rng.randint(20, 90), start + rng.randint(0, 20), 8)])
        best = timed(*windows, rest=rest, shortest=True)
        starts = [s for s in range(160) if not (rest and rest.latest < s < rest.rested)]
        days = [timed(*windows, rest=rest, late=False, opens=start) for start in starts]
        if sound := [day.duration for day in days if not day.total_lateness]:
            assert (best.duration, best.total_lateness) == (pytest.approx(min(sound), abs=1e-3), 0)
            later_days += best.duration < timed(*windows, rest=rest).duration - 1
    assert later_days > 10


def test_the_break_falls_in_the_middle_of_the_day_where_that_is_free():
    timing = timed(*[[]] * 6, rest=Break(0, 360, 30), service=60)
    assert (timing.break_start, timing.starts[-1]) == (210, 460)
    waiting = timed([(0, 10)], [(110, 120)], *[[]] * 4, rest=Break(0, 360, 30), service=60)
    assert (waiting.break_before, waiting.starts[-1]) == (2, 460)


def test_a_late_start_dodges_the_break_only_in_a_short_day_or_where_it_must():
    rest = Break(20, 25, 7)
    assert timed([(100, 110)], rest=rest, service=340).break_before is None
    assert timed([(100, 110)], rest=rest, service=341).break_before == 1
    limited = timed([(100, 110)], rest=rest, service=341, limit=370)
    assert (limited.break_before, limited.duration) == (None, 361)


@pytest.mark.parametrize(
    ("options", "starts"),
    [
        ({"margin": 4}, [6, 16, 60, 75]),
        ({"margin": 15}, [0, 10, 60, 75]),  # as near as the shift allows
        ({"margin": 8, "limit": 70}, [5, 15, 60, 75]),  # or the limit
    ],
)
def test_a_margin_keeps_arrivals_off_the_last_minute(options, starts):
    timing = timed([(0, 20)], [(60, 70)], **options)
    assert (timing.starts, timing.total_lateness) == (starts, 0)
