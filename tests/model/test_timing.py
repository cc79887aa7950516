"""Routes of one or two calls, timed by hand."""

import math

import pytest

from routeswarm.model.fleet import Break
from routeswarm.model.places import ANY_TIME, Window
from routeswarm.model.timing import Call, time_route


def timed(*windows, rest=None, limit=math.inf, late=True, opens=0):
    """Every leg takes 10 and every service 5. Each stop has a list of (ready, due)."""
    stops = [Call(10, [Window(*window) for window in pair] or [ANY_TIME], 5) for pair in windows]
    return time_route([Call(0, [Window(opens)], 0), *stops, Call(10, [ANY_TIME], 0)], rest, limit, late)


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
