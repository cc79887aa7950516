"""A mail for each driver, in the driver's language, with the page to attach."""

import re
from collections import defaultdict
from collections.abc import Collection
from email.message import EmailMessage
from email.policy import SMTP
from typing import NamedTuple
from urllib.parse import quote

from routeswarm.formats.exports import translations, wording
from routeswarm.formats.exports.report import Report
from routeswarm.model import language
from routeswarm.model.data.fleet import Vehicle, vehicle_label
from routeswarm.model.language import tr

_ADDRESS = re.compile(r"(?<![\w.'+-])\w[a-z0-9_.'+-]*@[a-z0-9-]+(?:\.[a-z0-9-]+)+(?![\w-])", re.IGNORECASE)


class Draft(NamedTuple):
    vehicles: tuple[int, ...]  # several in a week
    driver: str
    addresses: tuple[str, ...]
    subject: str
    body: str
    file_name: str
    page: bytes

    def as_eml(self) -> bytes:
        """Return the mail as a file. X-Unsent asks a mail program to open it for editing."""
        mail = EmailMessage(SMTP)
        subject = self.subject.replace("=?", "= ?")  # or it would be decoded, even into a line break
        mail["X-Unsent"], mail["To"], mail["Subject"] = "1", ", ".join(self.addresses), subject
        mail.set_content(self.body, cte="quoted-printable")
        mail.add_attachment(self.page, "text", "html", filename=self.file_name, params={"charset": "utf-8"})
        return mail.as_bytes()

    def as_link(self) -> str:
        """Return a mailto: link (RFC 6068), which cannot carry the page."""
        to, body = ",".join(quote(each, "@") for each in self.addresses), self.body.replace("\n", "\r\n")
        return f"mailto:{to}?subject={quote(self.subject, '')}&body={quote(body, '')}"


def addresses(vehicle: Vehicle) -> tuple[str, ...]:
    """Return the addresses in the vehicle's `email`, which may be written as Ana <ana@example.com>."""
    return tuple(dict.fromkeys(each for each in _ADDRESS.findall(vehicle.email) if each.isascii()))


def drafts(report: Report) -> list[Draft]:
    """Return a draft for each driver of the report. In a week, it holds all of the driver's days."""
    fleet, shares = report.problem.vehicles, defaultdict(list)
    for index in report.indices:
        shares[fleet[index].id, fleet[index].driver, addresses(fleet[index])].append(index)
    found: list[Draft] = []
    for indices in shares.values():
        own = Report(report.schedule, report.options, indices)
        with language.using(translations.language_of(fleet[indices[0]])):
            found.append(_draft(own, [draft.file_name.casefold() for draft in found]))
    return found


def _draft(report: Report, taken: Collection[str]) -> Draft:
    from routeswarm.formats.exports.phone import page  # slow to load, and the window needs `addresses` early

    vehicle = report.vehicles[0]
    driver = _one_line(vehicle.driver or vehicle_label(vehicle.id))
    news = [said for route in report.routes for said in report.reworded(route).news]
    subject = tr("Your route") if report.routes else tr("No route for you")
    lines = [tr("Hello {name},", name=_one_line(vehicle.driver)) if vehicle.driver else tr("Hello,"), ""]
    lines += [*news, tr("Your route is attached. Open the file to see your stops.")] if report.routes else []
    lines += [] if report.routes else [wording.no_stops()]
    first = report.routes[0].date if report.routes else report.date
    # Mail programs split a list of attachments at commas and quotes.
    stem = " ".join(re.findall(r"[\w-]+", f"{driver} {first or report.title}"))[:80]
    while f"{stem}.html".casefold() in taken:
        stem += "_"
    return Draft(
        tuple(report.indices),
        driver,
        addresses(vehicle),
        _one_line(" · ".join(filter(None, (subject, report.when, vehicle_label(vehicle.id))))),
        "\n".join([*lines, "", wording.made_now(), ""]).encode(errors="replace").decode(),
        f"{stem}.html",
        page.render(report),
    )


def _one_line(text: str) -> str:
    return " ".join(text.replace("\0", "").encode(errors="replace").decode().split())
