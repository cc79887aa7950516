import pytest

ROWS = "A,52.1,5,9,4,5\nB,52.2,5,6,0,6\nC,52.3,5,7,2,5\n"
DAY = {"depot": "52,5", "vehicles": 1, "capacity": 50}


@pytest.mark.parametrize(
    "headers",
    ["weekly_order_cbm,monday_cbm,tuesday_cbm", "Demand,Mon,Tue", "Gewicht,Montag kg,Dienstag kg"],
)
def test_a_week_s_total_is_not_planned_as_one_day_unasked(files, headers):
    text = f"id,lat,lon,{headers}\n{ROWS}"
    assert not files.look(text, **DAY).ready
    monday = files.answer(text, "days", "Monday", **DAY)
    assert ([stop.id for stop in monday.stops], monday.total_demand) == (["A", "C"], (6,))
    assert any("Row 3: left out" in str(warning) for warning in monday.warnings)
    assert files.answer(text, "days", "All of", **DAY).total_demand == (22,)


@pytest.mark.parametrize("headers", ["kg,Mon,Tue", "kg,Mon open,Tue open"])
def test_other_numbers_by_day_leave_the_load_alone(read, headers):
    problem = read(f"id,lat,lon,{headers}\nA,52.1,5,9,1,0\nB,52.2,5,6,0,1\n", **DAY)
    assert problem.total_demand == (15,)
    assert read(
        f"id,lat,lon,{headers}\nA,52.1,5,9,1,0\nB,52.2,5,6,0,1\n", **DAY, days="Mon"
    ).total_demand == (9,)


def test_dates_can_head_the_loads(files):
    orders = "Shop,3/03/2025,4/03/2025,5/03/2025\nAlder,3,0,2\nBirch,7,6,8\n"
    shops = "Shop,lat,lon\nAlder,52.1,5\nBirch,52.2,5\n"
    problem = files.answer(orders, "days", "4 Mar", customers=shops, **DAY)
    assert ([stop.id for stop in problem.stops], problem.total_demand) == (["Birch"], (6,))


def test_weekday_beside_saturday_is_a_load_and_no_day(look):
    text = "id,lat,lon,Weekday,Saturday\nA,52.1,5,8,3\nB,52.2,5,6,2\nC,52.3,5,8,4\n"
    assert look(text, column=["demand=Saturday"], **DAY).ready


def test_a_periodic_instance_is_recognised_under_a_title(read):
    text = "p01,,,\n1,1,2,1\n400,90,,\n0,5,5,0,0,0,0\n1,12,30,4,21,1,1,1\n2,8,14,6,17,1,1,1\n"
    assert len(read(text).stops) == 2


def test_the_day_is_not_remembered_for_the_next_file(look):
    text = f"id,lat,lon,week_m3,monday_m3,tuesday_m3\n{ROWS}"
    found = look(text, column=["demand=monday_m3", "name=id"], **DAY)
    assert (found.mapping["column"], found.questions) == ([["name", "id"]], ())


def test_a_bad_cell_hides_no_day_and_a_day_without_orders_is_not_offered(files):
    text = "id,lat,lon,kg,Mon kg,Tue kg,Sun kg\nA,52.1,5,9,4,5,0\nB,52.2,5,6,?!,6,0\nC,52.3,5,7,2,5,0\n"
    (question,) = (each for each in files.look(text, **DAY).questions if each.key == "days")
    assert [choice.label for choice in question.choices[1:-1]] == ["Monday", "Tuesday"]
    assert [order.id for order in files.answer(text, "days", "Monday", **DAY).omitted] == ["B"]
