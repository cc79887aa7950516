"""Drafts, and how each system is handed them. Stand-ins take the place of the mail programs."""

import email
import email.policy
import os
import plistlib
import subprocess
import sys
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest

from routeswarm.formats.exports.phone import mail
from routeswarm.formats.exports.phone.drafts import addresses, drafts
from routeswarm.formats.exports.report import Report
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.evaluation.schedule import schedule
from tests.day import day, day_plan


@pytest.fixture
def made(tmp_path):
    van, spare, bike = day().vehicles
    van = replace(van, driver="Łucja O'Neill,\nJr", email="Łucja <lucja@example.com>", language="pl")
    found = drafts(Report(schedule(day_plan(replace(day(), vehicles=(van, spare, bike))))))
    mail.save_pages(found, tmp_path)
    return found


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("a@example.com; mailto:b.c+d@mail.example.org.", ("a@example.com", "b.c+d@mail.example.org")),
        ("o'neill@example.com", ("o'neill@example.com",)),
        ("ana at example.com", ()),
        ("ana@example", ()),
        ("józef@example.com", ()),
        ("ana@exämple.com", ()),
        ("--attach@example.com", ()),
    ],
)
def test_only_whole_addresses_count(text, found):
    assert addresses(Vehicle(id="1", email=text)) == found


def test_a_draft_is_in_the_driver_s_language_and_holds_that_route_alone(made):
    van, bike = made
    assert (van.subject, van.file_name) == (
        "Twoja trasa · wt., 3 mar 2026 · Van 1/2",
        "Łucja O Neill Jr 2026-03-03.html",
    )
    assert van.body.startswith("Dzień dobry, Łucja O'Neill, Jr,\n")
    assert (b"Calle Mayor" in van.page, b"Pharmacy" in van.page, bike.addresses) == (True, False, ())
    link = urlsplit(van.as_link())
    assert (link.path, parse_qs(link.query)["subject"]) == ("lucja@example.com", [van.subject])


def test_windows_opens_an_unsent_mail_with_the_page(made, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "startfile", (opened := []).append, raising=False)
    assert mail.open_drafts(made, tmp_path, "win32") == made[:1]
    (file,) = opened
    message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert (message["X-Unsent"], message["To"], message["Subject"]) == (
        "1",
        "lucja@example.com",
        made[0].subject,
    )
    (page,) = message.iter_attachments()
    assert (page.get_filename(), page.get_payload(decode=True)) == (made[0].file_name, made[0].page)


def test_macos_scripts_mail_unless_another_program_is_chosen(made, tmp_path, monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    monkeypatch.setattr(mail, "_MAC_HANDLERS", tmp_path / "handlers.plist")
    assert mail.open_drafts(made, tmp_path, "darwin") == made[:1]
    ((program, _, script, *arguments),) = commands
    assert (program, "send" in script) == ("osascript", False)
    assert arguments == [
        str(tmp_path / made[0].file_name),
        made[0].subject,
        made[0].body,
        "lucja@example.com",
    ]
    outlook = {"LSHandlerURLScheme": "mailto", "LSHandlerRoleAll": "com.microsoft.outlook"}
    (tmp_path / "handlers.plist").write_bytes(plistlib.dumps({"LSHandlers": [outlook]}))
    assert mail.open_drafts(made, tmp_path, "darwin") == []


@pytest.mark.skipif(sys.platform == "win32", reason="The stand-in is a shell script")
def test_linux_asks_xdg_email(made, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert mail.open_drafts(made, tmp_path, "linux") == []
    (stand_in := tmp_path / "xdg-email").write_text('#!/bin/sh\nprintf "%s|" "$@" > "$0.log"', "utf-8")
    stand_in.chmod(0o755)
    assert mail.open_drafts(made, tmp_path, "linux") == made[:1]
    told = (tmp_path / "xdg-email.log").read_text("utf-8")
    assert told.endswith(f"|--attach|{tmp_path / made[0].file_name}|lucja@example.com|")
    mail.open_drafts([made[0]._replace(subject="A\\n", body="Smith\\carter")], tmp_path, "linux")
    assert "|A\N{SET MINUS}n|--body|Smith\N{SET MINUS}carter|" in (tmp_path / "xdg-email.log").read_text(
        "utf-8"
    )
    assert mail.open_drafts(made, tmp_path / "Smith, Sons", "linux") == []
    stand_in.write_text("#!/bin/sh\nexit 3", "utf-8")
    assert mail.open_drafts(made, tmp_path, "linux") == []


def test_a_subject_that_looks_encoded_stays_one_line_of_text(made):
    eml = made[0]._replace(subject="=?utf-8?q?Van=0ATwo:_x?=").as_eml()
    assert email.message_from_bytes(eml)["Subject"] == "= ?utf-8?q?Van=0ATwo:_x?="
