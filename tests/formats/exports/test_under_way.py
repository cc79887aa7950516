"""What goes out again after Van 1 has broken down at A, with the goods for B and C."""

from dataclasses import replace

import openpyxl
import pytest

from routeswarm.formats.exports import links
from routeswarm.formats.exports.report import Report
from routeswarm.formats.firm.setups import Setup
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.under_way import FETCH
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.under_way import news
from routeswarm.model.units import Units
from tests.formats.exports.test_sheets import pages_of
from tests.model.under_way.test_news import NEW, B, C, D, day, solved

pytestmark = pytest.mark.usefixtures("qapp")


def stranded(load=(2,)):
    """Van 2 has served D by now, and is to fetch the rest."""
    morning = news.from_the_morning(day(0, fixed_cost=30))
    stops = tuple(replace(stop, demand=load, address=f"{stop.id} Street") for stop in morning.problem.stops)
    problem = replace(morning.problem, stops=stops, units=Units(load=("pallets",), minutes=True))
    plan = news.broken_down(news.at_time(Plan(problem, morning.routes), 15), 0)
    return goods.with_aheads(news.at_time(news.failed(plan, NEW), 45), {1: (B, C)})


@pytest.mark.parametrize("load", [(2,), ()])
def test_both_drivers_read_what_is_fetched_where(export, load):
    first, second = pages_of(export(stranded(load), ".pdf", only_vehicle=["Van 1", "Van 2"]))
    assert "Van 2 comes at 95 for the goods of B (#2), C (#3)." in first
    for told in ("Stop D · Done", "Goods for B (#A2), C (#A3)", "Loading list for the goods from Van 1"):
        assert told in second
    assert second.count("Loading list") == 1
    assert "cost" not in first + second


def test_a_phone_leads_only_to_what_is_left(export):
    plan = stranded()
    page = export(plan, ".html", only_vehicle="Van 2").read_text("utf-8")
    assert (page.count('class="tick"'), page.count('checked="" class="tick"')) == (3, 1)
    parts = links.stretches(plan.problem, Report(schedule(plan)).routes[1].lines, "google")
    assert [part.numbers for part in parts] == ["A2–A3"]  # taken over from the first van


def test_customers_who_have_been_served_are_told_no_time(export):
    sheet = openpyxl.load_workbook(export(stranded(), ".xlsx"))["Customers"]
    assert [cell.value for cell in sheet["A"]] == ["Stop", "B", "C"]


def test_the_solver_fetches_parcels_that_have_no_load():
    plan = solved(goods.with_aheads(stranded(()), {}))
    assert plan.routes[1].visits[:2] == (D, FETCH)
    assert schedule(plan).valid
    assert not goods.left_out(plan)


def test_tomorrow_has_the_van_back_and_on_time():
    plan = news.running_late(stranded(), 1, 30)
    tomorrow = Setup.of(plan.problem, "Ours").model
    assert (tomorrow.vehicles, tomorrow.under_way) == (day(0, fixed_cost=30).problem.vehicles, None)


@pytest.mark.parametrize(
    ("unit", "one"),
    [("pallets", "pallet"), ("Boxes", "Box"), ("cases", "case"), ("colis", "colis"), ("lbs", "lbs")],
)
def test_one_of_a_load_is_singular(unit, one):
    assert [Units(load=(unit,)).load_text(amount) for amount in (1, 1.5)] == [f"1 {one}", f"1.5 {unit}"]
