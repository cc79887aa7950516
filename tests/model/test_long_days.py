"""Placing stops and explaining them under many windows, many breaks and a limit on driving."""

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.plan import Plan
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.insertion.gaps import gaps_of, try_stops, with_stop
from routeswarm.model.review.hours import long_days
from tests.model.mixes import every_place, mixed_problem, with_long_days
from tests.problems import four_stops, plan_of
from tests.problems import with_stop as changed


def test_the_quick_test_rejects_no_place_that_keeps_the_rules():
    sound = 0
    for seed in range(40):
        problem = with_long_days(mixed_problem(seed), seed)
        for first in (timed for stop in range(2) for timed in every_place(Plan(problem), stop)):
            route, plan = (
                first.route,
                Plan(problem, (first.route,), locked_routes=frozenset({0, 1, 2} - {first.route.vehicle})),
            )
            gaps = gaps_of(problem, [route])
            for stop in plan.unserved:
                rows = try_stops(problem, gaps, [stop]).open
                passed = {with_stop(route, stop, gaps.position[row], gaps.own_trip[row]) for row in rows}
                places = {timed.route for timed in every_place(plan, stop)}
                assert places <= passed, seed
                sound += len(places)
    assert sound > 100


def test_driving_is_limited_without_service_and_waiting():
    (timed,) = schedule(plan_of(four_stops(), [0, 1])).routes
    driving = sum(visit.drive for visit in timed.visits)
    assert schedule(plan_of(four_stops(max_driving=driving), [0, 1])).valid
    (rule,) = schedule(plan_of(four_stops(max_driving=driving - 1), [0, 1])).broken
    assert (rule.rule, rule.excess) == ("driving", 1)


def test_a_night_s_break_ends_a_working_day():
    def remarks(**fleet):
        problem = changed(changed(four_stops(**fleet), 0, service=420), 1, service=420)
        return list(long_days(schedule(plan_of(problem, [0, 1]))))

    assert (len(remarks(rest=Break(420, 480, 30))), remarks(rest=Break(420, 480, 900))) == (1, [])
