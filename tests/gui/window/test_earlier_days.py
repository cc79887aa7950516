"""Drivers' areas and carried orders, as the planner meets them in the window."""

import re
from dataclasses import replace

from routeswarm.formats.firm.store import FirmStore
from routeswarm.gui.document.descriptions import stop_needs
from routeswarm.planner.firm import trade

HEAD = "id,type,lat,lon,kg,service,window,vehicles,capacity\nYard,depot,52,5,,,8:00-17:00,2,30\n"


def write(path, load, more=""):
    rows = "".join(f"S{n},,52.0{n},{4.9 + n % 2 / 5},{load},5,,,\n" for n in range(6))
    path.write_text(HEAD + rows + more, "utf-8")
    return path


def test_the_second_morning_shows_the_trade_and_offers_what_was_left_out(planner, tmp_path, monkeypatch):
    totals, document = planner.window.views.routes.totals, planner.document
    planner.press("Ctrl+O", write(tmp_path / "monday.csv", 9, "Mill,,52.1,5,20,5,,,\n"))
    assert planner.solve().unserved == 1
    monday = document.plan.vehicle_of
    planner.press("Ctrl+E", tmp_path / "routes.csv")
    assert (totals.trade.isVisible(), totals.aim.keeping.isVisible()) == (False, False)

    def carry_over(roster):
        assert (roster.list.isVisible(), roster.orders.count()) == (False, 1)
        assert roster.orders_status.text() == "1 order joins today's list, to go first."
        roster.ok.click()

    planner.press("Ctrl+O", write(tmp_path / "tuesday.csv", 10), "Don't save", carry_over)
    assert totals.aim.keeping.isChecked()
    assert planner.solve().unserved == 2
    planner.qtbot.waitUntil(lambda: "comparing" not in totals.trade.text(), timeout=60_000)
    assert re.fullmatch(r"100% with their usual driver, (no extra time|[\d.]+% longer)", totals.trade.text())
    tuesday = dict(document.plan.vehicle_of)
    assert document.problem.stops[6].id == "Mill"
    assert stop_needs(document.problem, 6)[0] == "carried over"
    assert tuesday.pop(6) in (0, 1)
    assert tuesday.items() <= monday.items()
    stops = []
    monkeypatch.setattr(trade, "measure", lambda _run, _before, stop: stops.append(stop) or stop.wait(60))
    planner.solve()
    planner.qtbot.waitUntil(lambda: bool(stops))
    assert "comparing" in totals.trade.text()
    document.change_stops({0: replace(document.problem.stops[0], service=6)})
    planner.qtbot.waitUntil(stops[0].is_set)
    assert totals.trade.text() == "100% with their usual driver"
    totals.aim.keeping.trigger()
    assert not document.settings.keep_drivers

    def forget(dialog):
        dialog.tabs.setCurrentWidget(dialog.days)
        planner.click(dialog.days.buttons["Forget all…"], "Delete")
        dialog.reject()

    planner.press("Ctrl+Shift+B", forget)
    planner.qtbot.waitUntil(totals.trade.isHidden)
    assert (FirmStore().days(), totals.aim.keeping.isVisible()) == ([], False)
