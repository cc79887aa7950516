"""A night's depot hours, shifts and windows fall on the same night."""

import pytest

DAY = 1440


@pytest.mark.parametrize(
    ("hours", "shift", "window", "expected"),
    [
        ("21:00-07:00", "00:30-06:00", "02:00-03:00", (1260, DAY + 30, DAY + 120)),
        ("21:00-07:00", "from 00:30", "from 02:00", (1260, DAY + 30, DAY + 120)),
        ("01:00-08:00", "22:00-06:00", "02:00-03:00", (DAY + 60, 1320, DAY + 120)),
        ("", "00:30-06:00", "23:00-03:00", (0, DAY + 30, 1380)),
        ("", "22:00-06:00", "02:00-03:00", (0, 1320, DAY + 120)),
        ("00:00-08:00", "00:30-06:00", "02:00-03:00", (0, 30, 120)),
        ("06:00-20:00", "07:00-11:00", "08:00-09:00", (360, 420, 480)),
    ],
)
def test_the_small_hours_follow_the_evening(read, hours, shift, window, expected):
    stops = f"id,type,lat,lon,window\nD,depot,52,5,{hours}\nA,,52,5.07,{window}\n"
    problem = read(stops, fleet=f"id,capacity,shift\nVan,5,{shift}\n")
    (depot,), (van,), ((ready, due),) = problem.depots, problem.vehicles, problem.stops[0].windows
    assert (depot.hours.ready, van.shift_start, ready) == expected
    assert max(expected) < min(depot.hours.due, van.shift_end, due)


def test_a_break_moves_with_its_shift(read):
    fleet = "id,shift,break_earliest,break_latest,break_duration\nVan,00:30-06:00,03:00,04:00,15\n"
    problem = read("id,type,lat,lon,window\nD,depot,52,5,21:00-07:00\nA,,52,5.07,\n", fleet=fleet)
    assert problem.vehicles[0].rest[:3] == (DAY + 180, DAY + 240, 15)
