"""A week in every export, and read back."""

import csv
import datetime
import json
import re
from dataclasses import replace

import openpyxl
import pypdf
import pytest

from routeswarm.api.results import Figures
from routeswarm.cli import summary
from routeswarm.formats.exports.options import ExportOptions
from routeswarm.formats.exports.phone.drafts import drafts
from routeswarm.formats.exports.report import Report
from routeswarm.formats.plans import read_plan
from routeswarm.formats.write import write_plan
from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import OnDays, Window
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.problem import CsvStyle
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.week.spreading import spread
from tests.day import day

MONDAY = datetime.date(2026, 3, 2)
TUE, WED = (Days(weekdays=frozenset({weekday})) for weekday in (1, 2))


def week(first=MONDAY):
    """Monday to Wednesday. A has two visits, B only Tuesday, C less on Wednesday, and D is too heavy."""
    plain = replace(day().stops[1], name="", pickup=(), extra=(), demand=(30.0,))
    less = OnDays(WED, demand=(7.0,), windows=(Window(600, 660),))
    stops = (
        replace(plain, id="A", visits=2),
        replace(plain, id="B", days=TUE, position=day().stops[2].position),
        replace(plain, id="C", by_day=(less,), position=day().stops[3].position),
        replace(plain, id="D", demand=(900.0,)),
    )
    van = Vehicle(id="Van", driver="Ana", capacity=(100.0,), shift_start=480.0, reload=True, language="es")
    fleet = (van, replace(van, id="Bike", driver="Ben", days=TUE, language=""))
    units = replace(day().units, load=("kg",), date=first if first == MONDAY else None)
    listed = replace(day(), name="Round", stops=stops, vehicles=fleet, units=units, extra_columns=())
    problem = spread(replace(listed, period=period_of(3, first), csv_style=CsvStyle()))
    return Plan(problem, (Route(0, (0,)), Route(2, (2,)), Route(3, (1, RELOAD, 3))))


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def checked(path, rows, problem):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    reading = read_plan(path, problem)
    return reading, [*reading.faults, *(rule.message for rule in schedule(reading.plan).broken)]


def test_json_and_the_summary_give_each_route_its_day():
    figures = Figures(schedule(plan := week()))
    routes = figures.to_dict()["routes"]
    assert [(r["vehicle"], r["day"], r["date"], r.get("reloads")) for r in routes] == [
        ("Van", 1, "2026-03-02", None),
        ("Bike", 2, "2026-03-03", None),
        ("Van", 3, "2026-03-04", [1]),
    ]
    assert "date" not in Figures(schedule(week(0))).to_dict()["routes"][0]
    assert next(summary.routes(figures, plan.problem)).startswith("Mon 2 Mar: Vehicle Van (")
    assert summary.totals(figures, plan.problem).endswith(
        "2 vehicles, 3 routes on 3 days, 4 of 5 visits served"
    )


def test_the_table_has_the_day_with_its_own_load_and_hours(export):
    stops = [row for row in rows_of(export(week(), ".csv")) if row["type"] in ("stop", "unserved")]
    assert [[row[key] for key in ("id", "day", "date", "demand", "due")] for row in stops] == [
        ["A", "1", "2026-03-02", "30", ""],
        ["B", "2", "2026-03-03", "30", ""],
        ["A", "3", "2026-03-04", "30", ""],
        ["C", "3", "2026-03-04", "7", "11:00"],
        ["D", "", "", "900", ""],
    ]
    assert rows_of(export(week(0), ".csv"))[0]["weekday"] == "Mon"
    assert rows_of(export(week(0), ".csv", plan_date="2026-03-05"))[0]["date"] == "2026-03-09"


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".routeswarm", ".json"])
@pytest.mark.parametrize("first", [MONDAY, 0])
def test_a_week_is_read_back(export, tmp_path, ending, first):
    plan, path = week(first), tmp_path / "plan.json"
    path.write_text(json.dumps(Figures(schedule(plan)).to_dict()), "utf-8")
    reading = read_plan(path if ending == ".json" else export(plan, ending), plan.problem)
    assert (set(reading.plan.routes), reading.faults, reading.warnings) == (set(plan.routes), (), ())
    assert schedule(reading.plan).valid


@pytest.mark.parametrize("tuesday", ["2", "2.0", "Tue", "tuesday", "2026-03-03", "03.03.2026", "3/3/26"])
def test_a_route_moved_in_a_spreadsheet_is_checked_on_its_new_day(export, tuesday):
    rows = rows_of(path := export(plan := week(), ".csv"))
    rows = [row | {"day": tuesday} if row["day"] == "1" else row for row in reversed(rows)]
    reading, faults = checked(path, rows, plan.problem)
    assert faults == ["Stop A is visited on Tue 3 Mar and Wed 4 Mar; its visits must be 2 days apart"]
    assert 'the date or weekday is not that of "day"' in reading.warnings[-1]


def test_a_wrong_day_an_absent_vehicle_and_a_lost_visit_are_faults(export):
    rows = rows_of(path := export(plan := week(), ".csv"))
    moved = [row | {"day": "1", "date": ""} if row["vehicle"] == "Bike" else row for row in rows]
    absent, wrong = checked(path, moved, plan.problem)[1]
    assert absent == "Vehicle Bike does not work on Mon 2 Mar"
    assert wrong.endswith("serves stop B, whose days are Tue 3 Mar")
    (lost,) = checked(path, [row for row in rows if row["day"] != "1"], plan.problem)[1]
    assert lost.startswith("A visit to stop A is missing")
    with pytest.raises(InputError, match=r'"9" is not one of the days that are planned. Give 1 \(Mon'):
        checked(path, [rows[0] | {"day": "9"}], plan.problem)
    with pytest.raises(InputError, match="The day is missing"):
        checked(path, [{"vehicle": "Van", "id": "A"}], plan.problem)


def test_the_workbook_has_an_overview_and_a_sheet_for_each_vehicle(export):
    book = openpyxl.load_workbook(export(week(), ".xlsx"))
    assert book.sheetnames[:6] == ["All stops", "Week", "Days of visit", "Summary", "Vehicle Van", "Bike"]
    rows = {row[0]: row[1:] for row in book["Week"].values}
    assert (rows["Day"][0], rows["Stops"]) == ("Mon 2 Mar", (1, 1, 2, 4))
    assert [bool(cell) for cell in rows["Ana · Van"]] == [True, False, True, True]
    visits = {row[0]: row[2:] for row in book["Days of visit"].values}
    assert (visits["C"], visits["D"]) == ((None, None, "10:00 Ana", None), (None, None, None, 1))
    dates = next(column for column in book["Customers"].columns if column[0].value == "Date")
    assert [cell.value[:5] for cell in dates[1:]] == ["Mon 2", "Tue 3", "Wed 4", "Wed 4"]


def test_sheets_come_by_driver_and_day(export):
    def dates(**options):
        pages = pypdf.PdfReader(export(week(), ".pdf", **options)).pages
        return re.findall(
            r"(?:Date|Fecha): (\w+,? \d)", " ".join(" ".join(p.extract_text() for p in pages).split())
        )

    assert dates() == ["lun, 2", "mié, 4", "Tue 3"]
    assert dates(only_day=3) == ["mié, 4"]
    with pytest.raises(InputError, match="there is no day 4"):
        dates(only_day=4)


def test_a_driver_gets_one_page_with_ticks_for_each_day(tmp_path):
    write_plan(timed := schedule(week(0)), tmp_path / "{vehicle}.html")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["Bike.html", "Van.html"]
    page = (tmp_path / "Van.html").read_text("utf-8")
    assert re.search("(?s)Round · lunes<.*Round · miércoles<.*C: 7 kg", page)
    assert len(set(re.findall(r'id="(t\w{12})"', page))) == 3
    assert [draft.driver for draft in drafts(Report(timed))] == ["Ana", "Ben"]
    assert [draft.subject for draft in drafts(Report(timed, ExportOptions(only_day=2)))] == [
        "Your route · Tuesday · Bike"
    ]


def test_maps_name_the_day_and_a_sol_file_is_refused(export):
    features = json.loads(export(week(), ".geojson").read_text("utf-8"))["features"]
    assert [each["properties"]["day"] for each in features[:3]] == [1, 2, 3]
    assert "Ana · Vehicle Van (Wed 4 Mar)" in export(week(), ".gpx").read_text("utf-8")
    assert export(week(), ".png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="holds one day"):
        export(week(), ".sol")


def test_a_route_over_several_nights_shows_each_break_s_hours_and_every_window(export):
    mornings = tuple(Window(540 + 1440 * night, 600 + 1440 * night) for night in range(3))
    stops = (replace(day().stops[0], windows=mornings), replace(day().stops[1], windows=mornings[2:]))
    van = Vehicle(id="Van").with_breaks([Break(1200, 1260, 600), Break(2640, 2700, 600)])
    problem = replace(day(), stops=stops, vehicles=(van,), depots=(replace(day().depots[0], hours=Window()),))
    rows = rows_of(export(Plan(replace(problem, csv_style=CsvStyle()), (Route(0, (0, 1)),)), ".csv"))
    (rest,) = (row for row in rows if row["type"] == "break")  # it sets off after the first night
    assert (rows[0]["start"][:10], rest["ready"]) == ("2026-03-04", "2026-03-04 20:00")
    assert rows[1]["ready3"] == "2026-03-05 09:00"
