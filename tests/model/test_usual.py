"""Who is usual for a stop, by its own column and by earlier days."""

from dataclasses import replace

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, EarlierVisit, Position, Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import following, kept_share, usual_vehicles
from routeswarm.model.reasons.preflight import foreseeable
from routeswarm.travel.straight import Plane


def day(xs, drivers=("Ann", "Bob"), usual=""):
    return Problem(
        stops=tuple(Stop(id=str(n), position=Position(x, 1), usual_vehicle=usual) for n, x in enumerate(xs)),
        depots=(Depot(id="D", position=Position(0, 0)),),
        vehicles=tuple(Vehicle(id=f"Van {n}", driver=name) for n, name in enumerate(drivers, 1)),
        travel=Plane(),
    )


MONDAY = Plan(day([-5, -4, 4, 5]), (Route(0, (0, 1)), Route(1, (2, 3))))  # Ann west, Bob east


def usual(problem, earlier=MONDAY, guess=True):
    found = usual_vehicles(following(problem, earlier), guess)
    return {stop: (sorted(each.vehicles), each.source) for stop, each in found.items()}


def test_a_place_is_known_by_its_position_and_a_new_one_by_its_area():
    assert usual(day([5, -3])) == {0: ([1], "known"), 1: ([0], "area")}
    assert usual(day([5, -3]), guess=False) == {0: ([1], "known")}


def test_an_area_follows_its_driver_into_another_van_and_else_stays_with_the_van():
    assert usual(day([-5, 5], ("BOB", "Ann"))) == {0: ([1], "known"), 1: ([0], "known")}
    assert usual(day([-5, 5], ("", ""))) == {0: ([0], "known"), 1: ([1], "known")}


def test_the_area_of_a_driver_who_is_off_goes_to_a_stand_in_or_to_nobody():
    assert usual(day([-5], ("Zoe", "Bob"))) == {0: ([0], "area")}
    assert usual(day([-5, -3], ("Bob",))) == {}


def test_the_column_goes_before_earlier_days_and_names_a_vehicle_a_driver_or_a_row():
    for name, vehicles in {"van 2": [1], "bob": [1], "Van": [0, 1]}.items():
        assert usual(day([-5], usual=name)) == {0: (vehicles, "given")}
        assert not foreseeable(day([-5], usual=name))


def test_an_unknown_name_is_told_and_passed_over():
    problem = day([-5, 5], usual="Cy")
    assert not usual_vehicles(problem)
    assert "no vehicle or driver called Cy, so the usual driver of 2 stops" in foreseeable(problem)[0]


def test_the_heaviest_visits_win():
    visits = [("Ann", 0.4), ("Bob", 0.7), ("Ann", 0.4)]
    earlier = tuple(EarlierVisit("x", Position(5, 1), "", name, weight) for name, weight in visits)
    assert usual_vehicles(replace(day([5]), earlier=earlier))[0].vehicles == {0}


def test_a_place_is_remembered_over_a_day_without_an_order_and_its_last_visit_counts():
    tuesday = Plan(following(day([-5]), MONDAY), (Route(1, (0,)),))
    assert usual(day([-5, -4]), tuesday) == {0: ([1], "known"), 1: ([0], "known")}


def test_the_share_counts_served_stops_that_have_a_usual_driver():
    problem = following(day([-5, -4, 5, 4, 9]), MONDAY)
    assert kept_share(Plan(problem, (Route(0, (0, 1, 2, 4)),))) == 2 / 3
    assert kept_share(MONDAY) is None


def test_the_share_leaves_out_a_stand_in_s_places_even_if_another_has_been_there():
    problem = following(day([-5, 5], ("Zoe", "Bob")), MONDAY)
    problem = replace(
        problem, earlier=(*problem.earlier, EarlierVisit("0", Position(-5, 1), "Van 2", "Bob", 0.5))
    )
    assert kept_share(Plan(problem, (Route(0, (0,)), Route(1, (1,))))) == 1
