"""Zones that the planner draws: edits, undo and the next morning."""

from dataclasses import replace

import pytest

from routeswarm.formats.read import read_problem
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.errors import InputError
from routeswarm.planner.editing import zones
from routeswarm.planner.editing.zones import Zone
from routeswarm.solver.settings import Settings
from tests.model.test_zones import admitted, box, with_van, zoned
from tests.planner.test_two_mornings import MONDAY, TUESDAY, Dispatcher

WHOLE, AROUND_A = box(-9, -9, 9, 9), box(2, -1, 4, 1)
FARM = box(5, 52.25, 5.2, 52.4)


def test_a_new_zone_takes_its_stops_but_not_those_of_a_zone_that_it_encloses():
    problem = zones.with_drawn(zoned(["N"] * 4, "N", ""), Zone("Mill", frozenset("2")), AROUND_A)
    assert problem.zoning.names == ("Mill", "N", "N", "N")
    assert zones.with_drawn(problem, Zone("Rest"), WHOLE).zoning.names == ("Mill", "Rest", "Rest", "Rest")


def test_a_strict_zone_keeps_the_others_out_but_for_a_spare():
    def fleet(problem):
        return [" ".join(sorted(vehicle.zones)) for vehicle in problem.vehicles]

    plain, mill = zoned([""] * 4, "", "", ""), Zone("Mill", frozenset("1"))
    drawn = zones.with_drawn(plain, mill, AROUND_A)
    assert (fleet(drawn), admitted(drawn, 0)) == (["Mill", "none", "none"], [0])
    assert zones.without(drawn, "Mill") == plain
    with_spare = with_van(drawn, 2, zones=frozenset())
    handed = zones.with_changed(with_spare, "Mill", mill._replace(vehicles=frozenset("2")))
    assert (fleet(handed), admitted(handed, 0)) == (["none", "Mill", ""], [1, 2])


def test_renaming_handing_over_and_removing():
    problem = zones.with_drawn(zoned(["", "N", "", ""], "N", "none"), Zone("Mill", frozenset("2")), AROUND_A)
    changed = zones.with_changed(problem, "Mill", Zone("Quay", frozenset("1"), is_strict=False))
    assert zones.zones_in(changed) == [
        Zone("N", frozenset("1"), True, 1),
        Zone("Quay", frozenset("1"), False, 1),
    ]
    assert zones.without(changed, "Quay") == zoned(["", "N", "", ""], "N", "none")
    for name in ("n", " ; ", "all", "None"):
        with pytest.raises(InputError):
            zones.with_changed(problem, "Mill", Zone(name))


def test_the_list_s_own_column_becomes_a_rule_once_a_zone_is_handed_over(tmp_path):
    day = Dispatcher()
    day.open(tmp_path / "day.csv", "name,lat,lon,Gebiet\nBakery,52.1,5.1,West\nFarm,52.3,5.1,Nord\n")
    document = day.document
    assert [zone.name for zone in zones.zones_in(document.problem)] == ["Nord", "West"]
    document.replace_problem(zones.with_changed(document.problem, "Nord", Zone("Nord", frozenset({"Van 2"}))))
    assert (document.problem.zoning.names, document.problem.extra_columns) == (("West", "Nord"), ())
    document.undo()
    assert document.problem.extra_columns == ("Gebiet",)


def test_a_drawn_zone_holds_tomorrow_unless_it_was_undone(tmp_path):
    monday = Dispatcher()
    monday.open(tmp_path / "monday.csv", MONDAY)
    document = monday.document
    for zone, ring in ((Zone("Hills", frozenset({"Van 3"})), FARM), (Zone("Slip"), box(5, 52, 6, 52.15))):
        document.replace_problem(zones.with_drawn(document.problem, zone, ring))
    document.undo()
    tuesday = Dispatcher()
    tuesday.open(tmp_path / "tuesday.csv", TUESDAY)
    assert zones.zones_in(tuesday.document.problem) == [Zone("Hills", frozenset({"Van 3"}), True, 1)]


def test_a_drawn_zone_follows_its_driver_where_each_day_brings_its_own_fleet(tmp_path):
    (tmp_path / "day.csv").write_text("name,lat,lon,service\nDepot,52,5,\nFarm,52.3,5.1,5\n", "utf-8")

    def opened(*drivers):
        day, problem = Dispatcher(), read_problem(tmp_path / "day.csv")
        fleet = (Vehicle(id=f"Van {n}", driver=name, shift_end=900) for n, name in enumerate(drivers, 1))
        day.morning.open(day.morning.finish(replace(problem, vehicles=tuple(fleet))), Settings())
        return day.document

    first = opened("Ana", "Ben")
    first.replace_problem(zones.with_drawn(first.problem, Zone("Hills", frozenset({"Van 1"})), FARM))
    second = opened("Ben", "Ana", "Chi")
    assert [sorted(vehicle.zones) for vehicle in second.problem.vehicles] == [["none"], ["Hills"], ["none"]]
    second.replace_problem(zones.with_changed(second.problem, "Hills", Zone("Hills", frozenset({"Van 1"}))))
    assert [sorted(vehicle.zones) for vehicle in opened("Ana", "Ben").problem.vehicles] == [
        ["none"],
        ["Hills"],
    ]
