"""Which zone a stop is in, who may serve it, and what is said about that."""

import random
from dataclasses import replace

import numpy as np
import pytest

from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.outlines import Outline, holds
from routeswarm.model.data.places import Position
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.zones import zone_key
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.reasons import explain_unserved
from routeswarm.model.reasons.preflight import foreseeable
from routeswarm.model.review import review
from routeswarm.model.week.spreading import spread
from tests.problems import four_stops, paired, plan_of, with_stop

A, B, C, D = range(4)


def box(left, bottom, right, top):
    return ((left, bottom), (right, bottom), (right, top), (left, top))


def zoned(stops, *fleet):
    """Return four stops in these zones, and a vehicle for each text of strict zones."""
    problem = four_stops()
    vans = (
        replace(problem.vehicles[0], id=str(n), zones=frozenset(z.split())) for n, z in enumerate(fleet, 1)
    )
    stops = (replace(stop, zone=zone) for stop, zone in zip(problem.stops, stops, strict=True))
    return replace(problem, stops=tuple(stops), vehicles=tuple(vans))


def with_van(problem, index, **changes):
    fleet = list(problem.vehicles)
    fleet[index] = replace(fleet[index], **changes)
    return replace(problem, vehicles=tuple(fleet))


def admitted(problem, stop):
    return [at for at, vehicle in enumerate(problem.vehicles) if not problem.zoning.keeps_out(stop, vehicle)]


def test_edges_and_corners_are_inside_and_holes_are_not():
    points = np.array(
        [(1, 1), (0, 5), (10, 10), (5, 10), (5, 5), (4, 5), (11, 5), (-1, 10), (np.nan, np.nan)]
    )
    assert holds([box(0, 0, 10, 10), box(4, 4, 6, 6)], points).tolist() == [1, 1, 1, 1, 0, 1, 0, 0, 0]


def test_a_ring_of_many_corners_holds_what_a_circle_does():
    rng, angles = random.Random(1), np.linspace(0, 2 * np.pi, 901)
    points = np.array([(rng.uniform(-1.2, 1.2), rng.uniform(-1.2, 1.2)) for _ in range(300)])
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    assert (holds([ring], points) == (np.hypot(*points.T) < 1)).all()


def test_names_are_compared_without_case_accents_or_the_word_zone():
    assert {zone_key(name) for name in ("Zone 07", "7", "7.0", "zona7")} == {"7"}
    assert [*map(zone_key, ("Süd-Ost", "Zonal", "10", "0"))] == ["sud ost", "zonal", "10", "0"]


def test_who_may_serve_a_stop():
    problem = zoned(["N", "s", "W", ""], "N", "S", "any", "none")
    assert admitted(with_van(problem, 3, zones=frozenset()), A) == [0, 2, 3]
    assert [admitted(problem, stop) for stop in (A, B, C, D)] == [[0, 2], [1, 2], [0, 1, 2, 3], [0, 1, 2, 3]]
    assert admitted(with_van(problem, 1, preferred_zones=frozenset("N")), A) == [0, 1, 2]
    assert admitted(with_van(problem, 0, available=False), A) == [0, 1, 2, 3]
    assert admitted(paired(problem, A, B), A) == [1, 2]


def test_in_a_week_a_zone_is_open_on_its_driver_s_day_off():
    problem = with_van(zoned(["N"] * 4, "N", "S"), 0, days=Days(weekdays=frozenset({0})))
    week = spread(replace(problem, period=period_of(2, 0)))
    assert [week.vehicles[at].label for at in admitted(week, A)] == ["Vehicle 1 (Mon)", "Vehicle 2 (Tue)"]


def test_a_known_cell_goes_before_the_outline_and_a_moved_stop_changes_zone():
    problem = replace(zoned(["", "S", "tariff 3", ""], "S"), outlines=(Outline("N", (box(-9, -9, 9, 9),)),))
    assert problem.zoning.names == ("N", "S", "N", "N")
    assert with_stop(problem, A, position=Position(20, 0)).zoning.names[A] == ""


def test_the_fault_and_the_reasons():
    problem = zoned(["N", "N", "N", "S"], "N", "S")
    [rule] = schedule(plan_of(problem, [D])).broken
    assert rule.message == "Vehicle 1 serves stop D in zone S, which is not one of its zones"
    crowded = explain_unserved(schedule(plan_of(problem, [A, B], [D])))[0].reason
    assert "it lies in zone N and so cannot go on vehicle 2" in crowded
    assert "make its zone preferred" in crowded
    assert "The total demand in zone N is 15" in foreseeable(problem)[0]


@pytest.mark.parametrize(
    ("needs", "said"),
    [
        ({"required_vehicle": "2"}, "requires vehicle 2, which does not have its zone, N."),
        (
            {"skills": frozenset({"cold"})},
            "belongs to vehicle 1, and needs the skill cold, which is missing.",
        ),
    ],
)
def test_a_zone_and_another_need_leave_no_vehicle(needs, said):
    problem = with_van(zoned(["N", "", "", ""], "N", "S"), 1, skills=frozenset({"cold"}))
    assert said in explain_unserved(schedule(Plan(with_stop(problem, A, **needs))))[A].reason


def test_the_review_counts_strays_and_names_likely_typos():
    problem = zoned(["North", "North", "Norht", "Area B"], "", "")
    problem = with_van(problem, 0, preferred_zones=frozenset({"North", "Area A"}))
    facts = {remark.topic: remark.fact for remark in review(schedule(plan_of(problem, [A, C], [B, D])))}
    assert facts["outside zone"].startswith("1 of 2 stops lies outside its driver's zones: B in North")
    assert facts["open zone"].endswith('anyone may serve 2 stops. Is "Norht" the same as "North"?')
    spelt = with_stop(problem, C, zone="North")
    assert review(schedule(plan_of(spelt, [A, C], [B, D])))[0].fact.endswith("anyone may serve 1 stop.")
