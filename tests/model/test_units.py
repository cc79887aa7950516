import math

import pytest

from routeswarm.formats.tables.cells.entry import parse_windows
from routeswarm.model import region
from routeswarm.model.units import Units, metres_text

MAP_DAY = Units(load=("kg", "m3"), distance="km", minutes=True)
US = region.Region(miles=True, pounds=True, am_pm=True)


def test_bare_minutes_are_clock_times_on_a_map_day_only():
    assert [MAP_DAY.window_text(*ends) for ends in ((0, 540), (540, 600), (540, math.inf))] == [
        "before 09:00",
        "09:00–10:00",
        "from 09:00",
    ]
    assert Units().window_text(0, 540) == "0–540"


def test_a_region_converts_only_what_has_a_known_unit():
    with region.using(US):
        assert (MAP_DAY.distance_text(16.09344), MAP_DAY.loads_text((100, 2))) == ("10 mi", "220.5 lb, 2 m3")
        assert [MAP_DAY.time_text(time) for time in (5, 720, 1515)] == ["12:05 am", "12:00 pm", "1:15 am +1"]
        assert (metres_text(30.48), metres_text(3218.7)) == ("100 ft", "2 mi")
        assert (Units().distance_text(10), Units().load_text(100), Units().time_text(720)) == (
            "10",
            "100",
            "720",
        )
    assert MAP_DAY.distance_text(10) == "10 km"


@pytest.mark.parametrize("where", [region.METRIC, US])
@pytest.mark.parametrize(
    "windows",
    [
        ((0, 540),),
        ((0, 540), (840, 900)),
        ((690, 750), (780, math.inf)),
        ((1380, 1515),),
        ((30, 720),),
        ((0, 540), (600, 660), (840, 900), (960, math.inf)),
    ],
)
def test_windows_can_be_typed_as_they_are_shown(where, windows):
    with region.using(where):
        assert (
            parse_windows(", ".join(MAP_DAY.window_text(*ends) for ends in windows), of_day=True) == windows
        )
