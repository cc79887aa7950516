"""Hands each driver's page to the mail program as a draft, and says what became of it."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from routeswarm.formats.exports import translations
from routeswarm.formats.exports.options import ExportOptions
from routeswarm.formats.exports.phone import mail
from routeswarm.formats.exports.phone.drafts import Draft, drafts
from routeswarm.formats.exports.report import Report
from routeswarm.gui.widgets.waiting import wait_for
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.facts import listed
from routeswarm.model.units import counted
from routeswarm.travel import roads

_MOST_NAMED = 6


class Outcome(NamedTuple):
    lines: list[str]  # what was done; there are more only if the planner must see to something
    vehicles: list[int]  # whose drafts are open
    folder: Path  # that holds the pages

    @property
    def is_complete(self) -> bool:
        return bool(self.vehicles) and len(self.lines) == 1


def show_folder(folder: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(folder))


def open_drafts(
    parent: QWidget, schedule: Schedule, options: ExportOptions, folder: Path, attach: bool
) -> Outcome:
    """Save the pages in `folder` and open the drafts. Raises InputError if a page cannot be saved.

    A draft that cannot have its page attached, or all if `attach` is off, opens through a mailto: link.
    """

    def prepare() -> tuple[list[Draft], list[Draft], list[str]]:
        warnings, report = roads.annotate(schedule.plan), Report(schedule, options)
        mail.save_pages(made := drafts(report), folder)
        handed = mail.open_drafts(made, folder) if attach else []
        return made, handed, [*warnings, *translations.warnings(report.vehicles)]

    made, handed, warnings = wait_for(parent, "Opening the drafts…", prepare)
    left = [draft for draft in made if draft.addresses and draft not in handed]
    linked = [draft for draft in left if QDesktopServices.openUrl(QUrl.fromEncoded(draft.as_link().encode()))]
    opened = [*handed, *linked]
    first = (
        f"{counted(len(opened), 'draft is', 'drafts are')} in your mail program, for you to check and send."
    )
    troubles = {
        "Attach the page yourself for {}.": linked,
        "No mail program took the draft for {}.": [each for each in left if each not in linked],
        "There is no email address for {}. Add it to the fleet, or pass the page on yourself.": [
            each for each in made if not each.addresses
        ],
    }
    said = [
        words.format(listed([each.driver for each in some], _MOST_NAMED))
        for words, some in troubles.items()
        if some
    ]
    said += [f"The pages are in {folder}."] if said else []
    vehicles = [index for draft in opened for index in draft.vehicles]
    if linked:
        show_folder(folder)
    headline = " ".join([first if opened else "No draft was opened.", *said[:1]])  # a notice shows one line
    return Outcome([headline, *said[1:], *warnings], vehicles, folder)
