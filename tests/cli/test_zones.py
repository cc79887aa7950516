"""Zones from the command's files to its plan, its check, the day under way and the next day."""

import csv
import json

import pytest

import routeswarm
from tests.formats.test_zones import feature

STOPS = """id,type,lat,lon,service
D,depot,52,5,
N1,,52.11,5.1,30
N2,,52.11,5.2,30
S1,,52.09,5.1,30
S2,,52.09,5.2,30
"""
QUICK = {"iterations": 3, "threads": 1}


def area(name, south, north):
    return feature([[[5, south], [6, south], [6, north], [5, north], [5, south]]], name=name)


@pytest.fixture
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stops.csv").write_text(STOPS, encoding="utf-8")
    areas = {"type": "FeatureCollection", "features": [area("North", 52.1, 53), area("South", 51, 52.1)]}
    (tmp_path / "zones.geojson").write_text(json.dumps(areas), encoding="utf-8")

    def read(fleet):
        (tmp_path / "fleet.csv").write_text(fleet, encoding="utf-8")
        return routeswarm.read("stops.csv", fleet="fleet.csv", zones="zones.geojson", shift="08:00-17:00")

    return read


def shares(result):
    return {route.vehicle: sorted(route.stops) for route in result.routes}


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_strict_zones_hold_at_any_cost(day, method):
    result = routeswarm.solve(day("id,zones\nAna,South\nBen,North\n"), method=method, **QUICK)
    assert shares(result) == {"Ana": ["S1", "S2"], "Ben": ["N1", "N2"]}


def test_a_spare_vehicle_takes_only_what_the_zone_s_own_cannot(day):
    result = routeswarm.solve(day("id,zones,max_stops\nAna,South,1\nBen,North,\nSpare,,\n"), **QUICK)
    assert [len(shares(result)[name]) for name in ("Ana", "Ben", "Spare")] == [1, 2, 1]
    assert any(warning.startswith("1 of 4 stops lies outside") for warning in result.warnings)


def test_a_preferred_zone_is_priced_and_never_leaves_a_stop_out(day):
    free = routeswarm.solve(day("id,preferred zones\nAna,\nBen,North;South\n"), **QUICK)
    assert list(shares(free)) == ["Ben"]
    tight = routeswarm.solve(day("id,preferred zones,max_stops\nAna,,\nBen,North;South,1\n"), **QUICK)
    assert not tight.unserved


def test_zones_hold_in_check_under_way_and_tomorrow(day, tmp_path, command):
    result = routeswarm.solve(day("id,zones\nAna,South\nBen,North\n"), **QUICK)
    routeswarm.write(result, "day.routeswarm")
    routeswarm.write(result, "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["id"]: row["zone"] for row in csv.DictReader(file)}["S2"] == "South"
    for later in (
        routeswarm.read("day.routeswarm", now="08:05"),
        routeswarm.read("stops.csv", like="day.routeswarm"),
    ):
        assert shares(routeswarm.solve(later, **QUICK)) == shares(result)
    (tmp_path / "mine.csv").write_text("vehicle,id\nAna,S1\nAna,S2\nAna,N2\nBen,N1\n", encoding="utf-8")
    assert "serves stop N2 in zone North" in str(command("check", "day.routeswarm", "mine.csv"))
