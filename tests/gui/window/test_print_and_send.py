import datetime
from dataclasses import replace

import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageSize, QPdfWriter

from routeswarm.gui.drivers import printing
from routeswarm.gui.preferences import Preferences
from tests.day import day, day_plan
from tests.formats.exports.test_week import week


@pytest.fixture
def work(planner, monkeypatch):
    """Presses Ctrl+P, and hands the dialog to a function."""

    def run(act, plan=None):
        shown = []
        monkeypatch.setattr("routeswarm.gui.widgets.forms.accepted", lambda dialog: shown.append(act(dialog)))
        planner.document.open(plan or day_plan())
        planner.press("Ctrl+P")
        assert shown

    return run


def test_the_preview_follows_the_choices_and_is_what_gets_printed(planner, work, tmp_path, monkeypatch):
    def printer(_parent, _report):
        device = QPdfWriter(str(tmp_path / "printed.pdf"))  # at 1,200 dots an inch, as a printer might be
        device.setPageSize(QPageSize(QPageSize.PageSizeId.A5))
        return device

    def act(dialog):
        planner.qtbot.waitUntil(lambda: len(dialog.preview.pages) == 4)
        dialog.vehicles.item(0).setCheckState(Qt.CheckState.Unchecked)
        dialog.form.edited.emit("paper", "letter")
        planner.qtbot.waitUntil(lambda: len(dialog.preview.pages) == 1)
        assert dialog.preview.pages[0].height() / dialog.preview.pages[0].width() == pytest.approx(
            11 / 8.5, 0.01
        )
        dialog.print_button.click()
        assert "gone to the printer" in dialog.status.text()
        dialog.vehicles.item(1).setCheckState(Qt.CheckState.Unchecked)
        assert not dialog.print_button.isEnabled()

    monkeypatch.setattr(printing, "ask_printer", printer)
    work(act)
    (page,) = pypdf.PdfReader(tmp_path / "printed.pdf").pages
    assert "Pharmacy" in page.extract_text()
    assert Preferences.load().paper == "letter"


def test_phone_pages_go_into_a_folder_and_replace_nothing_unasked(planner, work, tmp_path):
    (old := tmp_path / "Tuesday Bike.html").write_text("yesterday", "utf-8")

    def act(dialog):
        planner.click(dialog.phone_button, tmp_path, "Cancel")
        assert [file.read_text("utf-8") for file in tmp_path.iterdir()] == ["yesterday"]
        planner.click(dialog.phone_button, tmp_path, "Replace")
        assert "Exported 2 files" in dialog.status.text()

    work(act)
    assert "Pharmacy" in old.read_text("utf-8")
    assert (tmp_path / "Tuesday Van 1-2.html").exists()


def with_addresses(*emails):
    van, spare, bike = day().vehicles
    van, bike = replace(van, driver="Ana", email=emails[0]), replace(bike, driver="Ben", email=emails[1])
    return day_plan(replace(day(), vehicles=(van, spare, bike)))


def test_send_opens_the_drafts_and_names_who_has_no_address(planner, work, mailer, tmp_path):
    def act(dialog):
        assert dialog.vehicles.item(1).text() == "Ben · Bike · 1 stop · no address"
        assert dialog.send_button.isDefault()
        dialog.send_button.click()
        assert dialog.status.text().startswith("1 draft is in your mail program")
        assert "There is no email address for Ben." in dialog.status.text()

    work(act, with_addresses("ana@example.com", ""))
    assert [draft.addresses for draft in mailer] == [("ana@example.com",)]
    assert "Pharmacy" in (tmp_path / "Pages for drivers" / "Ben 2026-03-03.html").read_text("utf-8")
    assert list(planner.document.problem.given) == [0]  # Ben has not got his route


def test_a_later_morning_sends_in_one_step_with_the_same_choices(planner, work, mailer, monkeypatch):
    def act(dialog):
        dialog.form.edited.emit("attach", "")
        dialog.send_button.click()
        assert "Attach the page yourself for Ana and Ben." in dialog.status.text()

    work(act, plan := with_addresses("ana@example.com", "ben@example.com"))
    monkeypatch.setattr("routeswarm.gui.widgets.forms.accepted", lambda _: pytest.fail("It asked"))
    planner.document.open(plan)
    planner.window.saving.send()
    assert mailer == ["mailto", "mailto", "file"] * 2
    assert (Preferences.load().handing_out, Preferences.load().attach_pages) == ("mail", False)


def test_a_chosen_weekday_dates_the_sheets(work):
    def act(dialog):
        assert dialog.options.plan_date.weekday() == 3
        assert 0 <= (dialog.options.plan_date - datetime.date.today()).days < 7

    work(lambda _: None)  # the date of that plan must not linger
    work(act, day_plan(replace(day(), units=replace(day().units, date=None, weekday=3))))


def test_one_day_of_a_week_can_be_chosen(planner, work):
    def act(dialog):
        assert [item.text() for item in dialog._items()] == [
            "Ana · Vehicle Van · 3 stops",
            "Ben · Bike · 1 stop",
        ]
        dialog.form.edited.emit("only_day", "3")
        assert [item.text() for item in dialog._items()] == ["Ana · Vehicle Van · 2 stops"]
        assert dialog.options.only_day == 3

    work(act, week())
