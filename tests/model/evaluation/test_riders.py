"""Nobody waits aboard, or sits through the break, if that can be helped at no cost."""

import math
import random
from dataclasses import replace

import pytest

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.places import ANY_TIME, Window
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.evaluation.timing import Call, time_route
from routeswarm.model.review import review
from routeswarm.model.units import Units
from tests.problems import four_stops, paired, plan_of, with_stop


def call(*windows, pickup=None, service=2):
    return Call(10, [Window(*each) for each in windows] or [ANY_TIME], service, pickup=pickup)


def timed(*calls, rest=None):
    start, end = Call(0, [ANY_TIME], 0), call(service=0)
    return time_route([start, call((10, 10)), *calls, end], [rest] if rest else [], math.inf, leave_late=True)


@pytest.mark.parametrize(
    ("windows", "start"),
    [([], 188), ([(0, 60)], 60), ([(0, 60), (150, 170)], 170), ([(0, 60), (190, 220)], 60)],
)
def test_the_wait_comes_before_the_pickup(windows, start):
    assert timed(call(*windows), call((200, 210), pickup=2)).starts == [0, 10, start, 200, 212]


def test_one_ride_is_not_lengthened_to_shorten_another():
    shared = [call(), call(pickup=2), call((200, 210), pickup=3)]
    assert timed(call(), *shared).starts[2:6] == [164, 176, 188, 200]
    assert timed(call((0, 22)), *shared).starts[2:6] == [22, 34, 46, 200]


def test_the_break_follows_the_drop_off():
    timing = timed(call((20, 25)), call(pickup=2), call((120, 125)), rest=Break(0, 100, 30))
    assert (timing.break_before, timing.starts[3] - timing.starts[2]) == (4, 12)


def test_short_rides_cost_nothing():
    shortened = 0
    for seed in range(300):
        rng, calls = random.Random(seed), [Call(0, [ANY_TIME], 0)]
        for at, pickup in enumerate(rng.choice([(None, None, 1, 2, None), (None, 1, None, None, 3)])):
            ready = rng.randint(30 * at, 30 * at + 60)
            calls.append(call(*[(ready, ready + rng.randint(0, 60))] * rng.randint(0, 1), pickup=pickup))
        calls.append(call(service=0))
        terms = rng.choice([[], [Break(60, 110, 20)]]), math.inf, rng.random() < 0.5
        kind, plain = time_route(calls, *terms), time_route([c._replace(pickup=None) for c in calls], *terms)
        figures = [(t.starts[0], t.starts[-1], t.total_lateness) for t in (kind, plain)]
        assert figures[0] == pytest.approx(figures[1])
        aboard = [
            sum(t.starts[i] - t.starts[c.pickup] for i, c in enumerate(calls) if c.pickup)
            for t in (kind, plain)
        ]
        assert aboard[0] <= aboard[1]
        shortened += aboard[0] < aboard[1]
    assert shortened > 50


def test_the_review_blames_the_window_that_is_waited_for():
    problem = with_stop(paired(four_stops(), 0, 1), 1, windows=(Window(200, 210),))
    problem = replace(with_stop(problem, 2, windows=(Window(0, 3),)), units=Units(minutes=True))
    [wait] = [each for each in review(schedule(plan_of(problem, [2, 0, 1]))) if each.topic == "wait"]
    assert ("at A" in wait.fact, "window of B" in wait.remedy, wait.stop) == (True, True, 1)
