"""One driver's pages: the full form with a map and a loading list, or the compact one."""

import math

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.formats.exports import links, road_notes, wording
from routeswarm.formats.exports.lines import Line, RouteReport, Trip
from routeswarm.formats.exports.maps.painter import MapPainter
from routeswarm.formats.exports.painting import ALARM, ALARM_SHADE, MUTED, SHADE
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.sheets.pages import CODE_COLUMN, Heading, Pages, Row, Text
from routeswarm.model.data.problem import Problem
from routeswarm.model.language import tr

_MAP_HEIGHT = 320
_SIGNATURE_HEIGHT = 44
_COMPACT_HEIGHT = 26
_BLANK = "_" * 24


def driver_sheet(pages: Pages, report: Report, route: RouteReport, maps: MapPainter | None) -> None:
    problem, compact = report.problem, report.options.compact
    pages.begin(route.title, route_colour(route.colour))
    date = tr("Date: {date}", date=route.when or _BLANK)
    driver = tr("Driver: {name}", name=route.vehicle.driver or _BLANK)
    pages.paragraph(Text(f"{date}      {driver}", size=12))
    facts = [report.title, wording.hours(problem, route), report.route_totals(route)]
    pages.paragraph(Text(" · ".join(facts), ink=MUTED, size=10))
    for news in route.news:
        pages.paragraph(Text(news, bold=True))
    for remark in wording.route_remarks(problem, route):
        pages.paragraph(Text(remark))
    for warning in road_notes.of_route(route):
        pages.paragraph(Text(warning, bold=True))
    if route.broken:
        pages.paragraph(Text(tr("This route breaks a rule: see the red rows."), True, ALARM, 12))
    pages.take(0, gap=2)
    if compact:
        _compact(pages, report, route)
        return
    if maps:
        maps.paint_route(pages.painter, pages.take(_MAP_HEIGHT), route)
        if any(line.is_estimated for line in route.lines):
            pages.paragraph(Text(tr("A dotted number marks an estimated position."), ink=MUTED, size=9))
    headings = [Heading(tr("No."), 38), Heading(tr("Arrive"), 102), Heading(tr("Place"), 0)]
    headings += [Heading(tr("Window and goods"), 140), Heading(tr("Signature"), 118)]
    headings += [Heading(tr("Navigate"), CODE_COLUMN)] if report.navigable else []
    pages.table(headings, [_full_row(report, line) for line in route.lines])
    _loading_lists(pages, problem, route)


def place_cell(problem: Problem, line: Line) -> list[Text]:
    texts = [
        Text(wording.heading(line), bold=True),
        Text(wording.where(problem, line), size=10),
        Text(" · ".join(wording.facts(problem, line)), ink=MUTED, size=10),
        Text(line.place.notes if line.place else "", size=10, boxed=True),
        *_warnings(problem, line, 10),
    ]
    return [text for text in texts if text.words]


def _warnings(problem: Problem, line: Line, size: int) -> list[Text]:
    boxed = [Text(text, True, size=size, boxed=True) for text in wording.cautions(problem, line)]
    return boxed + [Text(wording.broken_rule(text), True, ALARM, size) for text in line.broken]


def _shade(line: Line) -> str | None:
    return ALARM_SHADE if line.broken else None if line.stop else SHADE


def _past_row(problem: Problem, line: Line, columns: int) -> Row:
    """Return one grey line for a visit that is over, so that the eye falls on what is left to do."""
    what = " · ".join([wording.heading(line), *([tr("Done")] if line.stop else wording.cargo(problem, line))])
    texts = (line.number, wording.times(problem, line)[0], what)
    return Row([*([Text(text, ink=MUTED, size=10)] for text in texts), *[[]] * (columns - len(texts))])


def _full_row(report: Report, line: Line) -> Row:
    problem, visit = report.problem, line.visit
    assert visit is not None
    if line.over:
        return _past_row(problem, line, 5 + report.navigable)
    first, *later = wording.times(problem, line)
    if 0 < visit.leg < math.inf:
        later.append(tr("drive {distance}", distance=problem.units.distance_text(visit.leg)))
    times = [Text(first, bold=True), *(Text(text, ink=MUTED, size=9) for text in later)]
    order = [Text(text) for text in (*wording.windows(problem, line), *wording.goods(problem, line))]
    if any(visit.load) and (line.stop or visit.kind == "end"):
        aboard = tr("On board {goods}", goods=wording.amounts_text(problem, visit.load))
        order.append(Text(aboard, ink=MUTED, size=9))
    cells = [[Text(line.number, bold=True)], times, place_cell(problem, line), order, []]
    link = links.navigation(problem, line.place, report.options.navigation, line.vehicle)
    return Row(
        [*cells, []] if report.navigable else cells,
        _shade(line),
        tick_box=4 if line.stop else None,
        code=link if line.sequence else None,
        least_height=_SIGNATURE_HEIGHT if line.stop else 0,
    )


def _loading_lists(pages: Pages, problem: Problem, route: RouteReport) -> None:
    headings = [Heading("", 26), Heading(tr("No."), 40), Heading(tr("For"), 0), Heading(tr("Goods"), 220)]
    for number, trip in enumerate(route.trips, 1):
        rows = [_loading_row(problem, line) for line in trip.loading_order]
        if rows:
            title = _loading_title(problem, trip, number if len(route.trips) > 1 else 0)
            pages.subheading(tr("{title}: the last stop goes in first", title=title), 22 * (len(rows) + 1))
            pages.table(headings, rows)


def _loading_title(problem: Problem, trip: Trip, number: int) -> str:
    """Name a trip's loading list. `number` is 0 if the route has one trip only."""
    if trip.start.source:
        return tr("Loading list for the goods from {vehicle}", vehicle=trip.start.source.title)
    if problem.under_way:
        return tr("Loading list for {time}", time=wording.times(problem, trip.start)[0])
    return tr("Loading list for trip {number}", number=number) if number else tr("Loading list")


def _loading_row(problem: Problem, line: Line) -> Row:
    texts = Text(line.number, True), Text(wording.heading(line)), Text(wording.loaded(problem, line))
    return Row([[], *([text] for text in texts)], tick_box=0)


def _compact(pages: Pages, report: Report, route: RouteReport) -> None:
    problem = report.problem
    noted = any(_notes(problem, line) for line in route.lines)
    headings = [Heading(tr("No."), 34), Heading(tr("Arrive"), 72), Heading(tr("Place"), 0)]
    headings += [Heading(tr("Window and goods"), 142), *([Heading(tr("Notes"), 150)] if noted else [])]
    headings += [Heading(tr("Signature"), 88)]
    rows = [
        _past_row(problem, line, len(headings)) if line.over else _compact_row(problem, line, noted)
        for line in route.lines
    ]
    parts = links.stretches(problem, route.lines, report.options.navigation)
    codes = [(f"{tr('Navigate')}: {part.numbers}", part.link) for part in parts]
    pages.table(headings, rows, padding=2, following=pages.codes_height(len(codes)))
    pages.codes(codes)


def _notes(problem: Problem, line: Line) -> list[Text]:
    notes = " ".join(line.place.notes.split()) if line.place else ""
    texts = [Text(notes, True, size=9), Text(" · ".join(wording.facts(problem, line)), ink=MUTED, size=9)]
    return [text for text in texts if text.words]


def _compact_row(problem: Problem, line: Line, noted: bool) -> Row:
    place = [Text(wording.heading(line), True, size=10)]
    where = wording.where(problem, line)
    place += [Text(" ".join(where.split()), size=9)] if where else []
    order = (", ".join(wording.windows(problem, line)), "; ".join(wording.goods(problem, line)))
    cells = [
        [Text(line.number, True, size=10)],
        [Text(wording.times(problem, line)[0], True, size=10)],
        place + _warnings(problem, line, 9),
        [Text(text, size=9) for text in order if text],
        *([_notes(problem, line)] if noted else []),
        [],
    ]
    if not line.stop:
        return Row(cells, _shade(line))
    return Row(cells, _shade(line), tick_box=len(cells) - 1, least_height=_COMPACT_HEIGHT)
