"""Lists that hold several days: read as a week, as one of its days, or asked about."""

import datetime
import math

import pytest

from routeswarm.model.errors import InputError
from routeswarm.model.week.spreading import spread

FLEET = {"depot": "50,8", "vehicles": 1}
WEEK = {**FLEET, "days": "Mon-Fri"}


def table(headers, *rows):
    """Stops A, B and so on, with these further columns."""
    lines = (f"{chr(65 + at)},50.0{at + 1},8.01,{row}\n" for at, row in enumerate(rows))
    return f"id,lat,lon,{headers}\n{''.join(lines)}"


def visits(problem):
    """For each id, its number of visits and the numbers of the days that they may be on."""
    found = {}
    for stop in spread(problem).stops:
        count, days = found.get(stop.id, (0, set()))
        found[stop.id] = count + 1, days | {day.number for day in problem.period if stop.days.allows(day)}
    return {id: (count, "".join(map(str, sorted(days)))) for id, (count, days) in found.items()}


def by_day(problem, stop, name):
    return {day.number: getattr(stop.on(day), name) for day in problem.period if stop.days.allows(day)}


def shifts(problem):
    return [(v.id, v.day.number, v.shift_start / 60, v.shift_end / 60) for v in spread(problem).vehicles]


FIXED_DAYS = [
    table("visits per week,allowed days", "2,Mon;Thu", "1,Tue"),
    table("Mon,Tue,Wed,Thu", "X,,,x", ",✓,,"),
    table("Mo,Di,Mi,Do", "1,0,0,1", "0,1,0,0"),
    table("Lunes,Martes,Jueves", "sí,no,sí", "no,sí,no"),
    table("月,火,木", "○,,○", ",○,"),
    table("M,T,W,T,F", "x,,,x,", ",x,,,"),
    table("L,M,X,J,V", "1,0,0,1,0", "0,1,0,0,0"),
    table("Delivery Mon,Delivery Tue,Delivery Thu", "x,,x", ",x,"),
    table("Delivery days,Frequency", "Mon+Thu,weekly", "Tue,fortnightly"),
    table("Liefertage", "Mo/Do", "Di"),
    table("Zork,Frequency", "Mon+Thu,twice a week", "Tue,weekly"),
    table("Dni dostaw", '"pn, czw"', "wt"),
    table("monday_m3,tuesday_m3,thursday_m3", "4,0,5", "0,6,"),
    table("2026-03-02,2026-03-03,2026-03-05", "4,0,5", "0,6,"),
]


@pytest.mark.parametrize("text", FIXED_DAYS)
def test_a_week_is_read_whole_or_by_the_day_and_never_as_one_day_unasked(files, text):
    assert visits(files.read(text, **WEEK)) == {"A": (2, "14"), "B": (1, "2")}
    (question,) = (each for each in files.look(text, **FLEET).questions if each.blocks == "solving")
    assert (question.key, "--days" in question.advice) == ("days", True)
    assert len(spread(files.answer(text, "days", "whole week", **FLEET)).stops) == 3
    (choice,) = (each for each in question.choices if each.label.startswith("Thu"))
    thursday = files.read(text, **FLEET, **choice.changes)
    assert ([stop.id for stop in thursday.stops], thursday.period, thursday.stops[0].visits) == (["A"], (), 1)
    assert (thursday.units.weekday, thursday.units.date) in [(3, None), (None, datetime.date(2026, 3, 5))]
    assert any("Row 3: left out" in str(warning) for warning in thursday.warnings)


def test_the_days_of_our_own_column_are_to_choose_from(read):
    text = table("days,visits,min_gap", "Mon;Thu,,", "any,2,2", "by Wed,,", ",daily,", "Sat,,", "Tue,0,")
    problem = read(text, **WEEK)
    expected = {"A": (1, "14"), "B": (2, "12345"), "C": (1, "123"), "D": (5, "12345"), "E": (1, "")}
    assert (visits(problem), problem.stops[1].min_gap) == (expected, 2)
    assert any("Row 7: left out, as there are 0 visits" in str(warning) for warning in problem.warnings)


def test_any_day_is_not_the_name_of_a_day(files):
    text = table("Day", "Mon", "any day", "Tue")
    assert not any(
        "any" in choice.label for each in files.look(text, **FLEET).questions for choice in each.choices
    )
    assert [stop.id for stop in files.answer(text, "days", "Monday", **FLEET).stops] == ["A", "B"]


def test_a_frequency_follows_the_length_of_the_period(files):
    text = table("Frequency", "2x per week", "fortnightly")
    assert [count for count, _ in visits(files.answer(text, "days", "2 weeks", **FLEET)).values()] == [4, 1]


def test_a_frequency_without_days_is_told_and_does_not_hold_up_one_day(read):
    problem = read(table("Frequentie", "2PWK", "1PWK", "now and then"), **FLEET)
    assert (len(problem.stops), "give --days Mon-Fri" in problem.warnings[0]) == (3, True)


def test_numbered_days_begin_on_monday(read):
    text = table("day", "1", "2")
    assert visits(read(text, **WEEK)) == {"A": (1, "1"), "B": (1, "2")}
    assert [stop.id for stop in read(text, **FLEET, days="Tue").stops] == ["B"]


def test_a_date_may_be_a_spreadsheets_number(read):
    assert visits(read(table("Date", "46083", "46085"), **WEEK)) == {"A": (1, "1"), "B": (1, "3")}


def test_a_sheet_that_is_named_after_a_day_is_for_that_day(files):
    book = {day: [["id", "lat", "lon"], [day[0], 50.1, 8]] for day in ("Monday", "Thursday")}
    found = files.look(book, **FLEET, days="Thu")
    assert (found.ready, [stop.id for stop in found.problem.stops]) == (True, ["T"])
    assert visits(files.read(book, **WEEK, sheet="Thursday")) == {"T": (1, "4")}


def test_pickups_by_day(read):
    problem = read(table("demand_mon,demand_tue,pickup_mon,pickup_tue", "3,0,1,2"), **WEEK)
    assert [by_day(problem, problem.stops[0], name) for name in ("demand", "pickup")] == [
        {1: (3,), 2: (0,)},
        {1: (1,), 2: (2,)},
    ]


def test_a_deadline_may_be_a_day(read):
    assert visits(read(table("Deliver by", "Wednesday", "Thursday"), **WEEK)) == {
        "A": (1, "123"),
        "B": (1, "1234"),
    }


def test_loads_by_day_take_the_place_of_their_total(read):
    problem = read(table("weekly_cbm,Mon,Tue,Weekend", "9,4,5,", "8,0,6,2"), **FLEET, days="Mon-Sat")
    loads = [by_day(problem, stop, "demand") for stop in problem.stops]
    assert (problem.units.load, loads) == (("m3",), [{1: (4,), 2: (5,)}, {2: (6,), 6: (2,)}])


@pytest.mark.parametrize(
    "text",
    [
        table("Opening hours", '"Mo,Tu 8:00-12:00; Th 14:00-16:00"'),
        table("Mon,Tue,Wed,Thu", "8:00-12:00,8:00-12:00,closed,14:00-16:00"),
        table(
            "Mon open,Mon close,Tue open,Tue close,Thu open,Thu close", "8:00,12:00,8:00,12:00,14:00,16:00"
        ),
    ],
)
def test_hours_that_differ_by_weekday(files, text):
    problem = files.read(text, **WEEK)
    assert by_day(problem, problem.stops[0], "windows") == {
        1: ((480, 720),),
        2: ((480, 720),),
        4: ((840, 960),),
    }
    assert files.answer(text, "days", "Thursday", **FLEET).stops[0].windows == ((840, 960),)


def test_a_stop_that_is_closed_on_all_its_days_is_unserved(read):
    problem = read(table("days,window", "Wed,Mo-Tu 8:00-12:00", "Mon,"), **WEEK)
    assert "closed on all its days" in problem.omitted[0].explanation


def test_a_date_on_each_row(files):
    text = "id,type,lat,lon,Date,kg\n" + "".join(
        f"D,depot,50,8,{date},\nA,,50.1,8,{date},{load}\n"
        for date, load in (("02/03/2026", 5), ("04/03/2026", 7))
    )
    week = files.answer(text, "group", "whole week", vehicles=1)
    assert (visits(week), len(week.depots), week.units.date) == (
        {"A": (2, "13")},
        1,
        datetime.date(2026, 3, 2),
    )
    assert files.read(text, vehicles=1, days="Mon-Fri").period[2].date == datetime.date(2026, 3, 4)
    day = files.read(text, vehicles=1, days="Wed")
    assert ([(stop.id, stop.demand) for stop in day.stops], day.units.date.day) == ([("A", (7,))], 4)


def test_times_with_dates_count_from_each_day(files):
    rows = (
        "2026-03-03 09:00,2026-03-03 12:00",
        "2026-03-02 09:00,2026-03-04 12:00",
        "2026-03-02 22:00,2026-03-03 02:00",
    )
    problem = files.read(table("ready,due", *rows), **WEEK)
    assert [by_day(problem, stop, "windows") for stop in problem.stops] == [
        {2: ((540, 720),)},
        {1: ((540, math.inf),), 2: (), 3: ((0, 720),)},
        {1: ((1320, 1560),)},
    ]
    assert "--days 2026-03-02..2026-03-04" in str(files.read(table("ready,due", *rows), **FLEET).warnings)


@pytest.mark.parametrize(
    "fleet",
    [
        "id,days,shift\nVan,Mon-Tue,8:00-17:00\nVan,Wed,8:00-12:00\nCar,Tue,9:00-15:00\n",
        "id,Day,shift\nVan,Mon,8:00-17:00\nVan,Tue,8:00-17:00\nVan,Wed,8:00-12:00\nCar,Tue,9:00-15:00\n",
        "id,shift\nVan,Mo-Tu 8:00-17:00; We 8:00-12:00\nCar,Tu 9:00-15:00\n",
        "id,Mon,Tue,Wed\nVan,8:00-17:00,8:00-17:00,8:00-12:00\nCar,off,9:00-15:00,\n",
        "id,shift_start,shift_end\n"
        + "".join(
            f"{id},2026-03-0{day} {start}:00,2026-03-0{day} {end}:00\n"
            for id, day, start, end in (
                ("Van", 2, 8, 17),
                ("Van", 3, 8, 17),
                ("Van", 4, 8, 12),
                ("Car", 3, 9, 15),
            )
        ),
    ],
)
def test_a_fleet_that_differs_by_day(read, fleet):
    stops, given = table("kg", "1"), {"depot": "50,8", "fleet": fleet}
    week = read(stops, **given, days="2026-03-02..2026-03-05")
    assert shifts(week) == [("Van", 1, 8, 17), ("Van", 2, 8, 17), ("Car", 2, 9, 15), ("Van", 3, 8, 12)]
    van, car = read(stops, **given, days="2026-03-04").vehicles
    assert (van.id, van.shift_end, van.available, bool(van.days), car.available) == (
        "Van",
        720,
        True,
        False,
        False,
    )


def test_a_number_of_vehicles_for_each_day(files):
    given = {"depot": "50,8", "fleet": "Day,count,capacity\nMon,2,9\nTue,1,9\n"}
    assert [shift[:2] for shift in shifts(files.read(table("kg", "1"), **given, days="Mon-Tue"))] == [
        ("1", 1),
        ("2", 1),
        ("1", 2),
    ]
    assert not files.look(table("kg", "1"), **given).ready


def test_a_depot_keeps_the_hours_that_all_days_share(read):
    given = {"depots": "id,lat,lon,hours\nD,50,8,Mo-Fr 7:00-18:00; Sa 8:00-13:00\n", "vehicles": 1}
    hours = [read(table("kg", "1"), **given, days=days).depots[0].hours for days in ("Mon-Fri", "Mon-Sat")]
    assert hours == [(420, 1080), (480, 780)]
    with pytest.raises(InputError, match="closed on Sun"):
        read(table("kg", "1"), **given, days="Mon-Sun")


@pytest.mark.parametrize(
    ("contents", "choice"),
    [
        (table("Day", "Thu", "Fri"), {"where": "Day=Thu"}),
        (table("Thu,Fri", "X,", ",X"), {"where": "Thu=X"}),
        (table("Thu,Fri", "3,0", "0,4"), {"column": "demand=Thu"}),
        (
            {day: [["id", "lat", "lon"], ["A", 50.1, 8]] for day in ("Wednesday", "Thursday")},
            {"sheet": "Thursday"},
        ),
    ],
)
def test_a_day_that_is_chosen_in_another_way_is_known_too(files, contents, choice):
    found = files.look(contents, **FLEET, **choice)
    assert (found.ready, [stop.id for stop in found.problem.stops], found.problem.units.weekday) == (
        True,
        ["A"],
        3,
    )


@pytest.mark.parametrize(
    "text", [table("days", "Mon-Fri", "Mon-Fri"), table("Days", "30", "14"), table("visits", "1", "1")]
)
def test_columns_that_tell_no_days_apart_stay_the_planners_own(look, text):
    found = look(text, **FLEET)
    assert (found.ready, len(found.problem.extra_columns), bool(found.problem.stops[0].days)) == (
        True,
        1,
        False,
    )


def test_a_bad_day_costs_its_own_order_and_a_bad_period_the_file(read):
    problem = read(table("days", "Mon", "Tue", "Blursday"), **WEEK)
    assert 'row 4, column "days": "Blursday" is not a day' in problem.omitted[0].explanation
    with pytest.raises(InputError, match='--days: "soon" names no days'):
        read(table("kg", "1"), days="soon")


def test_a_range_beside_lists_of_service_days_is_a_visit_on_each_day(read):
    problem = read(table("Service days", "M-W-F", "M-F", "by Wed", "Mon or Tue"), **WEEK)
    assert visits(problem) == {"A": (3, "135"), "B": (5, "12345"), "C": (1, "123"), "D": (1, "12")}
    only_ranges = read(table("Delivery days", "Mon-Fri", "Mon-Wed"), **WEEK)
    assert visits(only_ranges) == {"A": (1, "12345"), "B": (1, "123")}
    assert not any("on every day" in warning for warning in only_ranges.warnings)


def test_a_list_of_days_under_another_header_may_be_a_visit_on_each(files):
    text = table("Abfuhrtag,Turnus", "Mo/Do,wöchentlich", "Di,14-tägig")
    assert any("--column visit_days=Abfuhrtag" in each for each in files.read(text, **WEEK).warnings)
    assert visits(files.answer(text, "visit_days", "on each", **WEEK)) == {"A": (2, "14"), "B": (1, "2")}


def test_a_column_that_is_only_called_days_does_not_hold_up_one_day(files):
    assert files.look(table("days", "net 30", "overdue", "3"), **FLEET).ready
    assert not files.look(table("days", "whenever", "ask first", "Mon"), **FLEET).ready


@pytest.mark.parametrize(
    ("text", "key", "days"),
    [
        (table("days", "from Thursday", "not Monday"), "days", "Mon-Fri"),
        (table("days", "Fri;Sat", "Mon-Thu"), "days", "Mon-Sat"),
        (
            table("Earliest date,Due date", "2026-03-02,2026-03-04", "2026-03-03,2026-03-06"),
            "group",
            "2026-03-02..2026-03-06",
        ),
    ],
)
def test_the_period_that_is_offered_first_suits_the_list(files, text, key, days):
    (question,) = (each for each in files.look(text, **FLEET).questions if each.key == key)
    assert question.choices[0].changes == {"days": days}


def test_a_databases_placeholder_for_no_date_is_any_day(read):
    problem = read(table("Date", "2026-03-03", "9999-12-31", "0001-01-01"), **WEEK)
    assert visits(problem) == {"A": (1, "2"), "B": (1, "12345"), "C": (1, "12345")}


@pytest.mark.parametrize("header", ["Day off", "Jour de fermeture", "Día libre", "Not possible"])
def test_days_off_are_not_taken_for_the_days_of_service(files, header):
    text = table(header, "Mon", "Tue/Wed", "")
    problem = files.read(text, **WEEK)
    assert visits(problem) == {"A": (1, "2345"), "B": (1, "145"), "C": (1, "12345")}
    (question,) = (each for each in files.look(text, **FLEET).questions if each.key == "days")
    assert question.choices[0].changes == {"days": "Mon-Fri"}


def test_days_under_an_unknown_header_are_told_and_a_driver_has_a_day_off(read, tmp_path):
    (fleet := tmp_path / "fleet.csv").write_text("id,capacity,Day off\nA,9,Mon\nB,9,Tue\n", "utf-8")
    problem = read(table("Zork", "Mon", "Tue"), depot="50,8", days="Mon-Tue", fleet=str(fleet))
    assert [(van.id, van.day.label) for van in spread(problem).vehicles] == [("B", "Mon"), ("A", "Tue")]
    assert any('"Zork" was read as the days that are allowed' in each for each in problem.warnings)


@pytest.mark.parametrize(("header", "one", "two"), [("Week", "A", "B"), ("Collection week", "1", "2")])
def test_the_weeks_of_a_rota_are_told_of_and_one_can_be_chosen(read, header, one, two):
    text = table(f"Day,{header}", f"Mon,{one}", f"Mon,{two}", "Tue,", "Tue,Both")
    (said,) = (each for each in read(text, **WEEK).warnings if header in each)
    assert "planned together" in said
    assert said.count("--where") == 6
    chosen = read(text, **WEEK, where=[f"{header}={cell}" for cell in (one, "", "Both")])
    assert [stop.id for stop in chosen.stops] == ["A", "C", "D"]
    assert not any("planned together" in each for each in chosen.warnings)
