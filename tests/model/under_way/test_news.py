"""A day on a line, where a unit of distance takes a minute: A at 10, B at 20, C at 30, each served in 5."""

from dataclasses import replace

import pytest

from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import Depot, Position, Stop, Window
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import ATTEMPT, FETCH
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.insertion.openings import cheapest_places
from routeswarm.model.insertion.under_way import timed_ahead
from routeswarm.model.reasons import explain_unserved
from routeswarm.model.under_way import news
from routeswarm.model.under_way.changes import as_told, changes
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane

A, B, C, D, NEW = range(5)


def day(now, **rules):
    """Van 1 serves A, B and C; Van 2 serves D at -40. A new order at 5 is on no route."""
    spots = {"A": 10, "B": 20, "C": 30, "D": -40, "New": 5}
    problem = Problem(
        stops=tuple(Stop(id=id, position=Position(x, 0), demand=(2,), service=5) for id, x in spots.items()),
        depots=(Depot(id="0", position=Position(0, 0)),),
        vehicles=(Vehicle(id="Van 1", capacity=(8,), **rules), Vehicle(id="Van 2", capacity=(8,))),
        travel=Plane(),
    )
    return news.at_time(Plan(problem, (Route(0, (A, B, C)), Route(1, (D,)))), now)


def starts(plan, route=0):
    return [(visit.kind, visit.start) for visit in schedule(plan).routes[route].visits[1:]]


def rules_broken(plan, *routes):
    return [rule.message for rule in schedule(replace(plan, routes=routes)).broken]


def solved(plan):
    return solve(plan.problem, Settings(iterations=1, threads=1), start=plan).plan


def test_a_vehicle_keeps_the_stop_that_it_has_set_off_for():
    assert set(day(15).problem.under_way.served) == {A, D}
    assert set(day(16).problem.under_way.served) == {A, B, D}
    assert starts(day(16)) == [("stop", 10), ("stop", 25), ("stop", 40), ("end", 75)]
    assert not changes(schedule(day(16)))


def test_the_check_follows_the_goods_and_keeps_the_past():
    plan, second = day(12), Route(1, (D,))
    assert rules_broken(plan, Route(0, (A, B)), Route(1, (D, RELOAD, C))) == [
        "Van 2 has not got the goods for C: they are on Van 1"
    ]
    assert rules_broken(plan, Route(0, (A, NEW, B, C)), second) == [
        "Van 1 has not got the goods for New: they are at the depot"
    ]
    assert rules_broken(plan, Route(0, (A, B, RELOAD, NEW, C)), second) == []
    assert "already made" in rules_broken(plan, Route(0, (B, A, C)), second)[0]
    assert rules_broken(plan, Route(0, (A, B, C))) == ["Van 2 has no route, though it has made visits"]


def test_a_new_order_is_fetched_from_the_depot():
    plan = solved(day(12))
    assert not plan.unserved
    assert schedule(plan).distance == 150
    assert changes(schedule(plan))[0].text == "gains New (#4); fetches goods from the depot."
    assert not changes(schedule(as_told(plan)))
    assert cheapest_places(schedule(day(12)), NEW)[0].distance == 10


def test_a_stranded_load_is_fetched_from_where_the_van_stands():
    plan = news.broken_down(day(18), 0)
    assert "on Van 1, which has broken down" in explain_unserved(schedule(plan))[0].reason
    plan = solved(news.failed(plan, NEW))
    assert plan.routes == ((0, (A,)), (1, (D, FETCH - 0, *plan.routes[1].visits[2:])))
    fetch = schedule(plan).routes[1].visits[2]
    assert (fetch.start, fetch.load, plan.unserved) == (95, (4,), (NEW,))
    assert schedule(plan).routes[0].distance == 10
    assert news.at_time(plan, 96).problem.under_way.holder.keys() <= {B, C}
    assert set(news.at_time(plan, 96).problem.under_way.holder.values()) == {1}


def test_a_van_that_waits_for_a_window_can_fetch_meanwhile():
    plan = news.from_the_morning(day(0))
    stops = list(plan.problem.stops)
    stops[A] = replace(stops[A], windows=(Window(0, 10),))
    stops[B] = replace(stops[B], windows=(Window(100, 100),))
    stops[C] = replace(stops[C], windows=(Window(100, 200),))
    stops[NEW] = replace(stops[NEW], windows=(Window(0, 70),))
    plan = news.at_time(replace(plan, problem=replace(plan.problem, stops=tuple(stops))), 30)
    assert schedule(plan).routes[0].visits[2].arrival == 25
    assert starts(solved(plan))[:4] == [("stop", 10), ("reload", 50), ("stop", 55), ("stop", 100)]
    assert schedule(solved(plan)).routes[0].distance == 100


def test_a_delay_moves_only_what_is_to_come():
    assert starts(news.running_late(day(12), 0, 2))[:2] == [("stop", 10), ("stop", 27)]
    late = news.running_late(day(24), 0, 8)
    assert starts(late) == [("stop", 10), ("stop", 33), ("stop", 48), ("end", 83)]
    assert changes(schedule(late))[0].text == "is up to 8 later."


def done_by_now(plan):
    under_way = plan.problem.under_way
    return {stop for stop, event in under_way.served.items() if event.departure <= under_way.now}


@pytest.mark.parametrize(
    ("delay", "done"), [(1, {A, B, C}), (3, {A, B}), (20, {A}), (35, set()), (90, set())]
)
def test_a_late_vehicle_has_not_done_what_it_cannot_have_reached(delay, done):
    assert done_by_now(day(47)) - {D} == {A, B, C}
    late = news.running_late(day(47), 0, delay)
    assert done_by_now(late) - {D} == done
    assert (late.routes[0].visits, starts(late)[-1]) == ((A, B, C), ("end", 75 + delay))
    assert {late.problem.under_way.holder.get(stop, 0) for stop in (A, B, C)} == {0}


@pytest.mark.parametrize("mark", [news.done, news.failed])
def test_a_delay_does_not_undo_a_mark(mark):
    marked = news.at_time(mark(day(17), B), 40)
    late = news.running_late(marked, 0, 60)
    assert late.problem.under_way.log(0).events == marked.problem.under_way.log(0).events[:3]
    assert starts(late)[2] == ("stop", starts(marked)[2][1] + 60)


def test_time_worked_and_a_break_taken_count():
    rested = day(32, rest=Break(15, 15, 10), max_duration=90)
    assert [kind for kind, _ in starts(solved(rested))].count("break") == 1
    assert solved(rested).vehicle_of[NEW] == 1
    assert "works 95" in schedule(news.running_late(rested, 0, 10)).broken[0].message


def test_a_failed_stop_is_unserved_and_its_goods_stay_aboard():
    plan = news.failed(day(12), A)
    assert plan.routes[0].visits == (ATTEMPT, B, C)
    assert schedule(plan).routes[0].visits[-1].load == (2,)
    assert explain_unserved(schedule(plan))[0].reason.startswith("Failed: its goods are on Van 1.")
    assert A in solved(plan).unserved
    assert solved(news.still_to_do(plan, A)).vehicle_of[A] == 0


def test_a_driver_may_be_ahead_of_the_plan_or_behind_it():
    ahead = news.done(day(22), C)
    assert ahead.routes[0].visits == (A, C, B)
    assert starts(ahead) == [("stop", 10), ("stop", 22), ("stop", 32), ("end", 57)]
    assert starts(news.still_to_do(day(42), B))[:3] == [("stop", 10), ("stop", 52), ("stop", 67)]


def test_a_van_that_is_home_leaves_again_no_sooner_than_now():
    plan = day(200)
    again = goods.with_aheads(plan, {0: (NEW,)})
    assert starts(again)[3:] == [("reload", 200), ("stop", 205), ("end", 215)]
    assert schedule(again).routes[0].distance == 70
    with pytest.raises(InputError, match="later one"):
        news.at_time(plan, 100)


@pytest.mark.parametrize(("room", "calls"), [(8, 1), (2, 2)])
def test_a_rescuer_is_told_why_it_calls_more_than_once(room, calls):
    morning = news.from_the_morning(day(0))
    one, two = morning.problem.vehicles
    problem = replace(morning.problem, vehicles=(one, replace(two, capacity=(room,))))
    plan = news.broken_down(news.at_time(Plan(problem, morning.routes), 15), 0)
    timed = timed_ahead(plan.problem, 1, [FETCH, B, FETCH, C])
    plan = replace(plan, routes=(plan.routes[0], timed.route))
    (told,) = (change.text for change in changes(schedule(plan)) if change.vehicle == 1)
    assert timed.route.visits.count(FETCH) == calls
    assert ("calls there 2 times, as it cannot take all at once" in told) == (calls == 2)
