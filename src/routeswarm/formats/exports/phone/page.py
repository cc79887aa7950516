"""Drivers' pages: one HTML file that loads nothing and needs its script only to remember ticks."""

import base64
import datetime
import hashlib
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from xml.etree.ElementTree import Element, SubElement, tostring

from routeswarm import paths
from routeswarm.formats.exports import links, road_notes, translations, wording
from routeswarm.formats.exports.lines import Line, RouteReport, vehicle_title
from routeswarm.formats.exports.phone import calls
from routeswarm.formats.exports.report import Report
from routeswarm.model import language
from routeswarm.model.facts import listed
from routeswarm.model.language import tr
from routeswarm.model.units import counted


def render(report: Report) -> bytes:
    """Return the page. It is built as a tree, so that no text of the planner's can become markup.

    Each route is in its driver's language. So is the rest of a page that is for one language's drivers alone.
    """
    spoken = {translations.language_of(vehicle) for vehicle in report.vehicles}
    is_for_office = report.whole and (len(report.routes) != 1 or report.unserved)
    with language.using(spoken.pop() if len(spoken) == 1 and not is_for_office else language.ENGLISH):
        page = _page(report)
    return ("<!DOCTYPE html>\n" + tostring(page, "unicode", method="html") + "\n").encode(errors="replace")


def _page(report: Report) -> Element:
    style, script = (paths.resource("phone", name).read_text("utf-8") for name in ("page.css", "page.js"))
    alone = report.routes[0] if len(report.routes) == 1 and not report.idle else None
    page = Element("html", lang=language.current().code)
    head = SubElement(page, "head")
    SubElement(head, "meta", charset="utf-8")
    policy = f"default-src 'none'; style-src {_allowed(style)}; script-src {_allowed(script)}"
    SubElement(head, "meta", {"http-equiv": "Content-Security-Policy", "content": policy})
    SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    SubElement(head, "meta", name="referrer", content="no-referrer")
    SubElement(head, "meta", name="format-detection", content="telephone=no")
    _add(head, "title", f"{alone.title} · {report.dated_title}" if alone else report.dated_title)
    _add(head, "style", style)
    body = SubElement(page, "body")
    if report.navigable:
        for app, name in _apps().items():
            chosen = {"checked": ""} if app == report.options.navigation else {}
            _add(body, "input", "", "app", type="radio", name="app", id=app, title=name, **chosen)
    if not alone:
        _add_contents(body, report)
    for route in report.by_driver:
        with language.using(translations.language_of(route.vehicle)):
            _add_route(body, report, report.reworded(route))
    for vehicle in report.idle:
        with language.using(translations.language_of(vehicle)):
            section = SubElement(body, "section", lang=language.current().code)
            _add(section, "h2", vehicle_title(vehicle))
            _add(section, "p", wording.no_stops())
    _add_unserved(body, report)
    footer, question = SubElement(body, "footer"), {"data-question": tr("Clear all ticks?")}
    _add(footer, "button", tr("Clear the ticks"), type="button", hidden="", **question)
    _add(footer, "p", f"{wording.travel_note(report.problem)}\n{wording.made_now()}")
    _add(body, "script", script)
    return page


def _apps() -> dict[str, str]:
    return {str(app): name for app, name in links.APPS.items()} | {"geo": tr("Other app")}


def _allowed(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _add(parent: Element, tag: str, text: str = "", look: str = "", /, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes | ({"class": look} if look else {}))
    element.text, element.tail = text, "\n"
    return element


def _in_brief(report: Report, route: RouteReport) -> str:
    distance = report.problem.units.distance_text(route.timed.distance)
    return f"{counted(route.stop_count, 'stop')} · {wording.hours(report.problem, route)} · {distance}"


def _add_contents(body: Element, report: Report) -> None:
    contents = SubElement(body, "nav")
    _add(contents, "h1", report.dated_title)
    if language.current() is language.ENGLISH:  # the verdict is the office's
        _add(contents, "p", report.verdict, "alarm" if report.alarming else "muted")
    routes = SubElement(contents, "ul")
    for route in report.by_driver:
        link = SubElement(SubElement(routes, "li"), "a", href=f"#route-{route.index}")
        _add(link, "h3", route.title)
        _add(link, "p", _in_brief(report, route), "muted")


def _add_route(body: Element, report: Report, route: RouteReport) -> None:
    section = SubElement(body, "section", id=f"route-{route.index}", lang=language.current().code)
    _add(section, "h2", route.title)
    _add(section, "p", " · ".join(filter(None, (report.title, route.when))))
    _add(section, "p", _in_brief(report, route), "muted")
    _add_notices(section, report, route)
    _add(section, "p", "", "progress", **{"data-words": tr("{done} of {all} done", done="%1", all="%2")})
    _add(section, "p", tr("Ticks may be lost when this page is closed."), "muted forgets")
    if report.navigable:
        apps = _add(section, "div", "", "actions apps")
        for app, name in _apps().items():
            _add(apps, "label", name, **{"for": app})
    _add_visits(section, report, route)


def _add_visits(section: Element, report: Report, route: RouteReport) -> None:
    """Add a card for each visit. Those that are over are folded away, so that the next one comes first."""
    over = len(list(takewhile(lambda line: line.over, route.lines)))
    fold = _add(section, "details", "", "over", **({} if over else {"hidden": ""}))
    _add(fold, "summary", tr("Already done"))
    behind, ahead, ticks = SubElement(fold, "ol"), SubElement(section, "ol"), _tick_ids(report, route)
    stretches = links.stretches(report.problem, route.lines, "google")
    through = {part.lines[0].sequence: part for part in stretches}
    loads = {trip.start.sequence: trip.loading_order for trip in route.trips}
    for at, line in enumerate(route.lines):
        card = _add(behind if at < over else ahead, "li", "", "" if line.stop else "aside")
        if line.stop:
            label = {"aria-label": f"{tr('Done')}: {wording.heading(line)}", "autocomplete": "off"}
            label |= {"checked": ""} if line.over else {}
            _add(card, "input", "", "tick", type="checkbox", id=next(ticks), **label)
        _add_times(card, report, line)
        _add_actions(_add_place(card, report, line), report, line, through.get(line.sequence))
        if loaded := loads.get(line.sequence):
            _add_loading_list(card, report, loaded)


def _add_loading_list(card: Element, report: Report, lines: list[Line]) -> None:
    loading = SubElement(card, "details")
    _add(loading, "summary", tr("Loading list, last stop first"))
    items = SubElement(loading, "ul")
    for line in lines:
        parts = (f"{line.short_name}, {wording.heading(line)}", wording.loaded(report.problem, line))
        _add(items, "li", ": ".join(filter(None, parts)))


def _add_notices(section: Element, report: Report, route: RouteReport) -> None:
    for news in route.news:
        _add(section, "p", news, "note")
    for remark in wording.route_remarks(report.problem, route):
        _add(section, "p", remark, "muted")
    for warning in road_notes.of_route(route):
        _add(section, "p", warning, "road")
    if route.broken:
        _add(section, "p", tr("This route breaks a rule: see the red rows."), "alarm")


def _tick_ids(report: Report, route: RouteReport) -> Iterator[str]:
    """Yield an id for each stop's tick box. It stays the same in a newer page of the same day."""
    day: object = route.date or datetime.date.today()
    if route.vehicle.day and not route.date:
        day = day, route.vehicle.day.number
    seen: Counter[str] = Counter()
    for stop in (line.stop for line in route.lines if line.stop):
        key = repr((report.title, day, route.vehicle.id, stop.id, stop.name, stop.address))
        seen[key] += 1
        yield "t" + hashlib.sha256(f"{key}{seen[key]}".encode()).hexdigest()[:12]


def _add_times(card: Element, report: Report, line: Line) -> None:
    when = _add(card, "p", "", "when")
    if line.number:
        _add(when, "span", line.number, "number").tail = " "
    first, *later = wording.times(report.problem, line)
    _add(when, "b", first).tail = " "
    _add(when, "span", " · ".join(later), "muted").tail = ""


def _add_place(card: Element, report: Report, line: Line) -> Element:
    """Add a place's name and details, and return the part that folds away once the stop is ticked."""
    problem = report.problem
    _add(card, "h3", wording.heading(line), dir="auto")
    for message in line.broken:
        _add(card, "p", wording.broken_rule(message), "alarm")
    more = _add(card, "div", "", "more")
    for warning in wording.cautions(problem, line):
        _add(more, "p", warning, "road")
    if where := wording.where(problem, line):
        _add(more, "p", where, dir="auto")
    if windows := wording.windows(problem, line) if line.stop else []:
        _add(more, "p", tr("Window: {hours}", hours=listed(windows, len(windows), "or")))
    if goods := wording.goods(problem, line):
        _add(SubElement(more, "p"), "b", " · ".join(goods)).tail = ""
    if line.place and line.place.notes:
        _add(more, "p", line.place.notes, "note", dir="auto")
    if facts := wording.facts(problem, line):
        _add(more, "p", " · ".join(facts), "muted")
    return more


def _add_actions(card: Element, report: Report, line: Line, through: links.Stretch | None) -> None:
    if line.place is None or not line.sequence or (line.over and not line.stop):
        return
    actions = _add(card, "div", "", "actions")
    away = {"target": "_blank", "rel": "noopener"}  # so that the list stays open
    for app in links.APPS:
        if link := links.navigation(report.problem, line.place, app, line.vehicle):
            _add(actions, "a", tr("Navigate"), f"go {app}", href=link, **({} if app == "geo" else away))
    for link, written in (phones := calls.phones(report.problem, line.place)).items():
        _add(actions, "a", tr("Call") + (f" {written}" if len(phones) > 1 else ""), href=link)
    if through and len(through.lines) > 1:
        words = tr("Route {numbers}", numbers=through.numbers)
        _add(actions, "a", words, "through google", href=through.link, **away)
    if not len(actions):
        card.remove(actions)


def _add_unserved(body: Element, report: Report) -> None:
    if not report.unserved:
        return
    section = SubElement(body, "section")
    _add(section, "h2", "Not served", "alarm")
    stops = SubElement(section, "ul")
    for line in report.unserved:
        _add(_add_place(_add(stops, "li", "", "aside"), report, line), "p", line.reason, "muted")
