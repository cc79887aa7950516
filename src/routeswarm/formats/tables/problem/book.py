"""Chooses the sheets of one problem: its stops, with their customers, depots, fleet and travel."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from routeswarm.formats.limits import MAX_STOPS, check_count
from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.contents import holds_pairs
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.formats.tables.columns.days.period import given_period, only, sheet_days
from routeswarm.formats.tables.columns.keys import shared_keys
from routeswarm.formats.tables.columns.layout import find_table
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.findings import Choice, Question, listed, quoted
from routeswarm.formats.tables.problem.sheet_roles import (
    by_contents,
    fields_of,
    is_statement,
    role_named,
    role_of,
    stated_fleet,
)
from routeswarm.formats.tables.sheets.sheet import Sheet
from routeswarm.formats.tables.words.fields import WHEREABOUTS
from routeswarm.formats.tables.words.vocabulary import look_up, squashed, words_of
from routeswarm.model.errors import InputError

_MOST_GAPS = 8
_ByRole = defaultdict[str, list[Sheet]]


class Book(NamedTuple):
    stops: Sheet
    depots: Sheet | None = None
    fleet: Sheet | None = None
    matrices: tuple[Sheet, ...] = ()
    customers: Sheet | None = None


def _unstacked(book: Book) -> Book:
    """Take a fleet or a matrix out of the stops' sheet, where empty rows set it apart."""
    sheet = book.stops
    gaps = [at for at, (above, row) in enumerate(pairwise(sheet.rows), 1) if row.number > above.number + 1]
    if not 0 < len(gaps) <= _MOST_GAPS:
        return book
    blocks = [replace(sheet, rows=sheet.rows[start:end]) for start, end in pairwise([0, *gaps, None])]
    roles = [
        by_contents(block) if len(block.rows) > 1 and not stated_fleet(block.rows[:5]) else ""
        for block in blocks
    ]
    if "stops" not in roles:
        return book
    kept = []
    for block, role in zip(blocks, roles, strict=True):
        if role == "fleet" and not book.fleet:
            book = book._replace(fleet=block)
        elif role == "matrix" and len(book.matrices) < 2:
            book = book._replace(matrices=(*book.matrices, block))
        else:
            kept += block.rows
    return book._replace(stops=replace(sheet, rows=kept))


def all_sheets(reading: Reading) -> list[Sheet]:
    return reading.source.sheets(reading.options.encoding, reading.findings, partial(_refuse_early, reading))


def open_book(reading: Reading) -> Book:
    sheets = reading.book = all_sheets(reading)
    options, chosen = reading.options, _chosen(reading, sheets)
    sheets = _within_limits(sheets, [chosen] if chosen else [sheet for sheet in sheets if not sheet.hidden])
    customers = (
        sheets_for(reading.sheets_of(options.customers), "customers")[0] if options.customers else None
    )
    if len(sheets) == 1:
        return _unstacked(Book(sheets[0], customers=customers))
    given = [chosen, customers, *map(reading.own_sheet, (options.depots, options.fleet, options.matrix))]
    free = [sheet for sheet in sheets if sheet not in given]
    having = _by_role(free)
    joins = {} if customers else _joins([*filter(None, [chosen]), *having["stops"]], chosen)
    candidates = _of_the_day(reading, _stop_candidates(having, joins, chosen))
    if len(candidates) > 1:
        _ask_which_stops(reading, candidates)
    stops = (candidates or free or sheets)[0]
    rivals = [sheet for sheet in having["stops"] if sheet not in (stops, joins.get(stops))]
    book = _with_companions(reading, stops, rivals, having)
    customers = customers or joins.get(stops)
    return _unstacked(book._replace(customers=None if customers is stops else customers))


def _by_role(sheets: list[Sheet]) -> _ByRole:
    having: _ByRole = defaultdict(list)
    for sheet in sheets:
        role = "hidden" if sheet.hidden else role_of(sheet)
        having["statement" if role in ("", "fleet") and is_statement(sheet) else role].append(sheet)
    return having


def _stop_candidates(having: _ByRole, joins: dict[Sheet, Sheet], chosen: Sheet | None) -> list[Sheet]:
    """Return the sheets that could be planned. Customers without loads give way to their orders."""
    ordering = {own: theirs for own, theirs in joins.items() if not _has_loads(theirs)}
    if chosen:
        return [own for own, theirs in ordering.items() if theirs is chosen] or [chosen]
    likely = _likely_stops(having["stops"]) or sorted(having[""], key=lambda sheet: -len(sheet.rows))
    return [sheet for sheet in dict.fromkeys([*ordering, *likely]) if sheet not in ordering.values()]


def _of_the_day(reading: Reading, candidates: list[Sheet]) -> list[Sheet]:
    """Return the sheet that is named after the one day that is asked for, or else all the candidates."""
    days = sheet_days(reading) if reading.options.days else {}
    period = given_period(reading, {day.date for day in days.values() if day.date}) if days else ()
    own = [sheet for sheet in candidates if sheet.name in days and only(days[sheet.name]).allows(period[0])]
    return own if own and not period[1:] else candidates


def _ask_which_stops(reading: Reading, candidates: list[Sheet]) -> None:
    choices = tuple(Choice(sheet.name, {"sheet": sheet.name}) for sheet in candidates)
    names = listed(quoted(sheet.name) for sheet in candidates)
    text = f"Several sheets could hold the stops: {names}. Which is to be planned?"
    reading.findings.ask(Question("sheet", text, choices, "solving"))
    reading.used += candidates


def _with_companions(reading: Reading, stops: Sheet, rivals: list[Sheet], having: _ByRole) -> Book:
    """Return the stops' sheet with the sheets of depots, vehicles and travel that go with it."""
    options = reading.options
    fleets = [sheet for sheet in having["fleet"] if "capacity" in fields_of(sheet, "fleet")]
    depots = None if options.depots else _one_for(reading, "depots", stops, rivals, having["depots"])
    fleet = None if options.fleet else _one_for(reading, "fleet", stops, rivals, fleets or having["fleet"])
    matrices = [sheet for sheet in having["matrix"] if sheet is not stops]
    reading.stated = [row for sheet in having["statement"] for row in sheet.rows]
    reading.used += [] if fleet or options.fleet else having["statement"]
    return Book(stops, depots, fleet, tuple(companions_of(stops, matrices) or matrices))


def check_stops(count: int, file: str) -> None:
    check_count(
        count, MAX_STOPS, "stops", file, advice=f"Split it, or choose rows with {flag('where', '...')}."
    )


def _refuse_early(reading: Reading, rows: int) -> None:
    """Refuse a sheet of far too many stops before spending seconds on reading it."""
    options = reading.options
    if rows > 2 * MAX_STOPS and not (reading.is_shown or options.where or options.skip or options.first):
        check_stops(rows, reading.source.file)


def _within_limits(sheets: list[Sheet], wanted: list[Sheet]) -> list[Sheet]:
    """Return the sheets that are not too large, and refuse one that is if it may be wanted."""
    fitting = [sheet for sheet in sheets if not sheet.excess]
    for sheet in wanted if fitting else sheets:
        if sheet.excess:
            others = f"To read another sheet, give {flag('sheet', '...')}." if fitting and wanted[1:] else ""
            raise InputError(sheet.excess, file=sheet.title, advice=others)
    return fitting


def _is_placed(sheet: Sheet) -> bool:
    last = sheet.rows[-1].cells[:100]
    return bool(fields_of(sheet, "stops") & WHEREABOUTS) or any(holds_pairs([text]) for text in last)


def _has_loads(sheet: Sheet) -> bool:
    return bool(fields_of(sheet, "stops") & {"demand", "pickup"})


def _joins(sheets: list[Sheet], chosen: Sheet | None) -> dict[Sheet, Sheet]:
    """Return, for each sheet of orders without places, the sheet of customers that has them."""
    placed = list(filter(_is_placed, sheets))
    orders = [s for s in sheets if s not in placed and (s is chosen or role_named(s.name) != "results")]
    tables = {sheet: find_table(sheet, "stops") for sheet in sheets if placed and orders}
    joins = {}
    for own in orders:
        keys = {
            theirs: found[0].fit for theirs in placed if (found := shared_keys(tables[own], tables[theirs]))
        }
        if keys:
            joins[own] = max(companions_of(own, list(keys)) or keys, key=keys.__getitem__)
    return joins


def _tags(sheet: Sheet) -> set[str]:
    """Return the words of a sheet's name besides its role and number, such as Tue in 2.Tue_Orders."""
    return {word for word in words_of(re.sub(r"^\d+\.", "", sheet.name)) if not look_up([word], "sheets")}


def companions_of(stops: Sheet, sheets: list[Sheet]) -> list[Sheet]:
    """Return the sheets whose names share the most words with that of the stops' sheet, if any."""
    common = {sheet: len(_tags(sheet) & _tags(stops)) for sheet in sheets}
    return [sheet for sheet, count in common.items() if count == max(common.values()) > 0]


def _one_for(
    reading: Reading, option: str, stops: Sheet, rivals: list[Sheet], sheets: list[Sheet]
) -> Sheet | None:
    """Return the sheet of depots or vehicles for the stops, and ask if the names leave a doubt."""
    sheets = [sheet for sheet in sheets if sheet is not stops and len(sheet.rows) > 1]
    others = {tag for rival in rivals for tag in _tags(rival)} - _tags(stops)
    neutral = [sheet for sheet in sheets if not _tags(sheet) & others]
    fitting = companions_of(stops, neutral) or neutral
    if sheets and len(fitting) != 1 and "sheet" not in reading.findings.questions:
        choices = tuple(Choice(sheet.name, {option: Path(sheet.name)}) for sheet in fitting or sheets)
        what = "vehicles" if option == "fleet" else option
        names = " or ".join(quoted(choice.label) for choice in choices)
        text = f"Which sheet has the {what} for {quoted(stops.name)}: {names}?"
        reading.findings.ask(Question(f"sheet.{option}", text, choices, "solving"))
    return next(iter(fitting or sheets), None)


def ask_about_unread_loads(reading: Reading, stops: Table) -> None:
    """Ask whether the missing loads are on an unread sheet that names the same stops."""
    if reading.options.sheet or "stops.load" in reading.findings.questions:
        return
    used = {sheet.name for sheet in reading.used if sheet.file == reading.source.file}
    for sheet in reading.book:
        if sheet.name in used or sheet.hidden or sheet.excess or role_named(sheet.name) == "results":
            continue
        other = find_table(sheet, "stops")
        if not (keys := shared_keys(other, stops)) or not keys[0].fit.same_header:
            continue
        if any(is_number(text) for at, text in enumerate(other.rows[0].cells) if at != keys[0].own):
            own = stops.sheet.name
            choices = [Choice("No, plan without loads", {"sheet": own})]
            text = f"No stop has a load, so the capacity limits nothing. Are the loads on {sheet.label}?"
            if stops.join:
                text += f" If so, copy them to {stops.sheet.label}."
            else:
                choices.append(Choice("Yes", {"sheet": sheet.name, "customers": Path(own)}))
            reading.findings.ask(Question("sheet.loads", text, tuple(choices), "solving"))
            return


def report_unread(reading: Reading) -> None:
    used = {(sheet.file, sheet.name) for sheet in reading.used}
    unread = [
        quoted(sheet.name) + ("" if sheet.file == reading.source.file else f" of {Path(sheet.file).name}")
        for sheet in (*reading.book, *reading.opened)
        if (sheet.file, sheet.name) not in used
    ]
    if unread:
        reading.findings.tell(f"Sheets that were not read: {listed(dict.fromkeys(unread))}.")


def _likely_stops(sheets: list[Sheet]) -> list[Sheet]:
    """Return the sheets that may hold stops, without those that a placed, well-named sheet outdoes."""
    placed = list(filter(_is_placed, sheets))
    rest = [sheet for sheet in sheets if sheet not in placed]
    is_clear = any(role_named(sheet.name) == "stops" for sheet in placed)
    return placed + [sheet for sheet in rest if not is_clear or role_named(sheet.name) == "stops"]


def _chosen(reading: Reading, sheets: list[Sheet]) -> Sheet | None:
    if (name := reading.options.sheet) is None:
        return None
    for same in (str, str.casefold, squashed):
        for sheet in sheets:
            if sheet.name and same(sheet.name) == same(name):
                return sheet
    fact, file = f"It has no sheet {quoted(name)} with anything in it.", reading.source.file
    if reading.sheets:
        raise InputError(f"{fact} Its sheets are {listed(map(quoted, reading.sheets))}.", file=file)
    raise InputError(fact, file=file, advice=f"Leave out {flag('sheet')}.")


def sheets_for(sheets: list[Sheet], role: str) -> list[Sheet]:
    """Return the sheets of a file that hold the customers, depots, vehicles or travel asked for."""
    sheets = _within_limits(sheets, [])
    if role == "customers":
        return [sheet for sheet in sheets if _is_placed(sheet) and role_of(sheet) == "stops"] or sheets[:1]
    return [sheet for sheet in sheets if len(sheets) > 1 and role_of(sheet) == role] or sheets[:1]
