import math

import pytest

from routeswarm.formats.tables.cells.entry import parse_windows
from routeswarm.model.errors import InputError

FLEET = {"vehicles": 1, "depot": "52,5"}
WEEK = """id,lat,lon,opening_hours{0}
A,52.1,5,"Mo-Fr 08:00-18:00; Sa 09:00-13:00"{1}
B,52.2,5,Mo-Fr 07:00-12:00{1}
"""


def hours(stop):
    return [(ready / 60, due / 60) for ready, due in stop.windows]


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("ready,due,forbidden_intervals", "12:15,18:00,12:00-14:00", [(14, 18)]),
        ("window,Closed", "08:00-18:00,12:00-13:00", [(8, 12), (13, 18)]),
        ("window,No delivery window", "08:00-18:00,7-9am", [(9, 18)]),
        ("window,Lunch from,Lunch until", "08:00-18:00,12:00,13:30", [(8, 12), (13.5, 18)]),
        ("Mittagspause", "12:00-13:00", [(0, 12), (13, math.inf)]),
        ("window,Closed", "08:00-18:00,09:00-10:00 and 12:00-13:00", [(8, 9), (10, 12), (13, 18)]),
        ("window", "8:00-9:00; 10:00-12:00; 13:00-18:00", [(8, 9), (10, 12), (13, 18)]),
        ("Opens,Closed", "08:00,17:00", [(8, math.inf)]),
    ],
)
def test_closed_hours_are_taken_out_of_the_windows(read, headers, cells, expected):
    assert hours(read(f"id,lat,lon,{headers}\nA,52.1,5,{cells}\n").stops[0]) == expected


@pytest.mark.parametrize(("headers", "cells"), [("Zork", "12:00-14:00"), ("Zork,Blip", "12:00,14:00")])
def test_hours_inside_the_window_are_never_offered_as_a_second_one(files, headers, cells):
    text = f"id,lat,lon,window,{headers}\nA,52.1,5,08:00-18:00,{cells}\n"
    (question,) = files.look(text, **FLEET).questions
    assert "2=" not in question.advice
    assert hours(files.answer(text, question.key, "closed", **FLEET).stops[0]) == [(8, 12), (14, 18)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mo-Fr 08:00-18:00", [(8, 18)]),
        ("Mo-Sa 08:00-12:00,14:00-18:00; Su,PH off", [(8, 12), (14, 18)]),
        ("Mo-Fr 08:00-18:00; We 08:00-12:00", [(8, 12)]),
        ("Mo-Fr 08:00-12:00, We 14:00-16:00", [(8, 12), (14, 16)]),
        ("Mon, Wed & Fri: 9am-5pm", [(9, 17)]),
        ("9am-5pm Monday to Friday", [(9, 17)]),
        ("08:00-17:00; Su closed", [(8, 17)]),
        ("Di–Do 8:00–16:00 Uhr", [(8, 16)]),
        ("ma t/m vr 8:30-17:00", [(8.5, 17)]),
        ("lunes a viernes de 9:00 a 14:00", [(9, 14)]),
        ("Sa-We 10:00-11:00", [(10, 11)]),
        ("Пн-Пт 09:00-18:00", [(9, 18)]),
    ],
)
def test_opening_hours_on_a_wednesday(read, text, expected):
    assert hours(read(f'id,lat,lon,Opening hours\nA,52.1,5,"{text}"\n', days="wed").stops[0]) == expected


def test_hours_that_are_the_same_all_week_need_no_day(look):
    found = look("id,lat,lon,opening_hours\nA,52.1,5,Mo-Fr 08:00-18:00\nB,52.2,5,24/7\n", **FLEET)
    assert (list(map(hours, found.problem.stops)), found.clean) == ([[(8, 18)], []], True)
    assert parse_windows("Mo-Fr 08:00-18:00") == ((480, 1080),)
    with pytest.raises(InputError, match="day to day"):
        parse_windows("Mo-Fr 08:00-18:00; Sa 09:00-13:00")


def test_the_day_is_asked_for_or_taken_from_the_date(files):
    (question,) = files.look(WEEK.format("", ""), **FLEET).questions
    assert (question.blocks, question.choices[-1].flags) == ("solving", "--days Sat")
    for problem in (
        files.answer(WEEK.format("", ""), "days", "Saturday"),
        files.read(WEEK.format(",Delivery date", ",2025-03-15")),
        files.read(WEEK.format(",Day", ",Sat")),
    ):
        assert list(map(hours, problem.stops)) == [[(9, 13)]]
        assert "closed on Saturday" in problem.omitted[0].explanation
    assert not files.look(WEEK.format(",Delivery date", ",01/03/2025"), **FLEET).ready


def test_a_day_of_rest_closes_a_stop_and_idles_a_vehicle(read):
    fleet = "id,shift\nV1,Mo-Fr 08:00-17:00\nV2,Tu-Sa 09:00-15:00\n"
    problem = read(
        "id,lat,lon,Closed on\nA,52.1,5,Mon\nB,52.2,5,Tue\n", fleet=fleet, depot="52,5", days="mon"
    )
    assert ([stop.id for stop in problem.stops], [v.available for v in problem.vehicles]) == (
        ["B"],
        [True, False],
    )


@pytest.mark.parametrize("header", ["Drop off window", "Horário no cliente"])
def test_a_window_is_not_taken_for_closed_hours(read, header):
    assert hours(read(f"id,lat,lon,{header}\nA,52.1,5,08:00-12:00\n").stops[0]) in ([(8, 12)], [])
