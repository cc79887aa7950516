"""Puts a problem together from its tables and the planner's options."""

from collections import Counter
from dataclasses import replace

from routeswarm.formats.limits import MAX_STOPS, check_count
from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.cells.numbers import marks_in
from routeswarm.formats.tables.columns.customers import (
    join_customers,
    order_as_customers,
    settle_join,
    settle_strays,
)
from routeswarm.formats.tables.columns.days.choosing import ask_about_rota
from routeswarm.formats.tables.columns.days.headed import find_day_columns, settle_totals
from routeswarm.formats.tables.columns.days.of_rows import settle_days
from routeswarm.formats.tables.columns.days.one_day import settle_day
from routeswarm.formats.tables.columns.days.period import agreed_day, given_period
from routeswarm.formats.tables.columns.days.question import offer_whole_week
from routeswarm.formats.tables.columns.depot_rows import mark_worded_depots
from routeswarm.formats.tables.columns.guesses import find_names, find_positions
from routeswarm.formats.tables.columns.layout import find_table
from routeswarm.formats.tables.columns.meanings import match_columns
from routeswarm.formats.tables.columns.remarks import drop_help_text, drop_subheadings
from routeswarm.formats.tables.columns.rows import (
    ask_about_groups,
    check_widths,
    choose_rows,
    drop_unwanted,
    trim_rows,
)
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.unused import report_unused
from routeswarm.formats.tables.columns.values.positions import Neighbourhood, settle_coordinates
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.problem.bad_rows import omit_bad_rows
from routeswarm.formats.tables.problem.book import (
    Book,
    check_stops,
    companions_of,
    open_book,
    report_unread,
    sheets_for,
)
from routeswarm.formats.tables.problem.depots import (
    apply_depot_option,
    depots_in_columns,
    read_depots,
    separate_depots,
)
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.formats.tables.problem.first_rows import keep_first_rows, keep_first_stops
from routeswarm.formats.tables.problem.fleet.plain import complete_fleet, fleet_in_stops
from routeswarm.formats.tables.problem.fleet.table import read_fleet
from routeswarm.formats.tables.problem.fleet.zones import find_zone_column
from routeswarm.formats.tables.problem.matrix.grid import Grid, is_square, listed_grids, square_grid
from routeswarm.formats.tables.problem.matrix.profiles import Matrices, by_profile
from routeswarm.formats.tables.problem.matrix.travel import apply_matrix
from routeswarm.formats.tables.problem.pairs import add_pickups
from routeswarm.formats.tables.problem.places import read_places
from routeswarm.formats.tables.problem.review import review
from routeswarm.formats.tables.problem.sheet_roles import by_contents, is_list_of_legs
from routeswarm.formats.tables.sheets.sheet import Sheet
from routeswarm.formats.tables.words.fields import Role
from routeswarm.model.data.days import Day
from routeswarm.model.data.problem import CsvStyle, Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import Units
from routeswarm.travel.matrix import Matrix
from routeswarm.travel.straight import DEFAULT_DETOUR, DEFAULT_SPEED_KMH, GreatCircle, Plane

Result = tuple[Problem, tuple[int, ...]]  # with each stop's row

_MISPLACED = {"depots": "a table of depots", "fleet": "a table of vehicles", "matrix": "a travel matrix"}


def from_tables(reading: Reading) -> Result:
    options, book = reading.options, open_book(reading)
    if not options.column and (kind := by_contents(book.stops)) in _MISPLACED:
        raise _no_stop_list(f"This is {_MISPLACED[kind]}.", kind, book.stops.title)
    matrices = _matrices(reading, book)
    table = _open_table(reading, book.stops, "stops", has_matrix=bool(matrices), customers=book.customers)
    _open_companions(reading, book, has_matrix=bool(matrices))
    find_zone_column(reading, table)
    keep_first_rows(reading, table)
    check_stops(len(table.rows) - 1, table.title)
    check_widths(reading, table)
    ask_about_groups(reading, table)
    ask_about_rota(reading, table)
    settle_coordinates(reading, table)
    settle_day(reading)
    if table.join:
        settle_strays(reading, table, table.join, has_matrix=bool(matrices))
        _require_rows(reading, table)
    stops, kinds, extra_columns = read_places(reading, table, has_matrix=bool(matrices))
    around = Neighbourhood([stop.position for stop in stops], geographic=reading.geographic)
    around.check(reading, table, [stop.position for stop in stops])
    globe = GreatCircle(options.speed or DEFAULT_SPEED_KMH, options.detour or DEFAULT_DETOUR)
    travel = globe if reading.geographic else Plane(options.rounding)
    size = len(table.join.listing if table.join else table.order)
    draft = Draft(stops, [row.number for row in table.rows], kinds, travel, size)
    draft.distance_unit = "km" if reading.geographic else ""
    separate_depots(reading, table, draft)
    depots_in_columns(reading, table, draft)
    add_pickups(reading, table, draft, around)
    _equip(reading, draft, around, matrices)
    has_positions = any(place.position for place in draft.places)
    problem = Problem(
        name=reading.source.name,
        stops=(),
        travel=draft.travel,
        coordinates="none" if not has_positions else "geographic" if reading.geographic else "plane",
        extra_columns=extra_columns,
        csv_style=_csv_style(table),
        omitted=tuple(reading.findings.omitted),
    )
    return _finished(reading, draft, problem)


def _no_stop_list(fact: str, option: str, file: str) -> InputError:
    advice, in_window = f"give this one with {flag(option, '...')}.", f"choose this one as its {option}."
    return InputError(f"{fact} Open the list of stops, and", file=file, advice=advice, in_window=in_window)


def from_instance(reading: Reading, problem: Problem) -> Result:
    """Complete a problem that is no table with the depots, fleet and travel that the options give."""
    options = reading.options
    for name in ("sheet", "customers", "where", "column", "skip"):
        if getattr(options, name):
            raise InputError(
                f"{flag(name)} is for tables, and this file is not one.", file=reading.source.file
            )
    draft = Draft(
        [replace(stop, max_late=options.max_late) if options.max_late else stop for stop in problem.stops],
        list(range(1, len(problem.stops) + 1)),
        problem.units.load,
        problem.travel,
        len(problem.places),
        depots=list(problem.depots),
        vehicles=list(problem.vehicles),
    )
    draft.distance_unit, reading.geographic = problem.units.distance, problem.coordinates == "geographic"
    units = problem.units
    reading.minutes, reading.clock, reading.date = units.minutes, units.clock, units.date
    reading.period = given_period(reading, {units.date} if units.date else set())
    matrices = _matrices(reading, None)
    if matrices:
        draft.number_matrix_rows()
    elif isinstance(problem.travel, Matrix) and (options.depot or options.depots):
        raise InputError(
            "Its travel matrix fixes its depot, so no other can be given.", file=reading.source.file
        )
    if options.depot or options.depots:
        draft.vehicles = [
            replace(vehicle, depot=0, end_depot=vehicle.end_depot and 0) for vehicle in draft.vehicles
        ]
    _open_companions(reading, None, has_matrix=bool(matrices))
    settle_day(reading)
    _equip(reading, draft, Neighbourhood([], geographic=False), matrices)
    return _finished(reading, draft, problem)


def _open_table(
    reading: Reading, sheet: Sheet, role: Role, *, has_matrix: bool = False, customers: Sheet | None = None
) -> Table:
    table = find_table(sheet, role, reading.options.skip or () if role == "stops" else ())
    reading.used += [sheet, customers] if customers else [sheet]
    if table.rows and role != "legs":
        drop_help_text(reading, table)
    if customers and table.rows:
        join_customers(reading, table, customers)
    table.columns = [Column(index, header) for index, header in enumerate(table.headers)]
    if table.rows:
        reading.tables.setdefault(role, table)
        _read_columns(reading, table, has_matrix=has_matrix)
        _select_rows(reading, table)
    _require_rows(reading, table)
    if role == "fleet" and not any(column.field for column in table.columns):
        known = f"Its columns are {listed(map(quoted, table.headers))}."
        raise InputError(
            f"No column describes vehicles. {known}",
            advice=f"Give {flag('column', 'fleet.capacity=HEADER')}.",
            file=sheet.title,
        )
    return table


def _read_columns(reading: Reading, table: Table, *, has_matrix: bool) -> None:
    find_day_columns(reading, table)
    match_columns(reading, table)
    settle_totals(reading, table)
    if table.role == "stops":
        mark_worded_depots(table)
    if table.role in ("stops", "depots"):
        find_positions(reading, table, has_matrix=has_matrix)
    if table.join:
        settle_join(reading, table, table.join)
    elif table.has_header and table.role != "legs":
        find_names(reading, table)


def _select_rows(reading: Reading, table: Table) -> None:
    trim_rows(reading, table)
    if table.join:
        order_as_customers(table, table.join)
    choose_rows(reading, table)
    if table.role == "fleet":
        drop_subheadings(reading, table)
    if table.role != "stops":  # those are checked once it is known which of them are read
        check_widths(reading, table)
    drop_unwanted(reading, table)
    if table.role != "legs":
        settle_days(reading, table)


def _require_rows(reading: Reading, table: Table) -> None:
    if table.listed and not table.rows:
        raise InputError(f"No stop is left. {reading.findings.notes[-1].text}", file=table.title)
    if not table.rows:
        what = {"fleet": "vehicles"}.get(table.role, table.role)
        raise InputError(f"It lists no {what}: there are no rows under its header.", file=table.title)


def _open_companions(reading: Reading, book: Book | None, *, has_matrix: bool) -> None:
    roles: tuple[Role, ...] = ("depots", "fleet")
    for role in roles:
        path, own = getattr(reading.options, role), book and getattr(book, role)
        if path:
            sheets = sheets_for(reading.sheets_of(path), role)
            fitting = companions_of(book.stops, sheets) if book else []
            _open_table(reading, (fitting or sheets)[0], role, has_matrix=has_matrix)
        elif own and len(own.rows) > 1:
            _open_table(reading, own, role, has_matrix=has_matrix)


def _matrices(reading: Reading, book: Book | None) -> Matrices:
    files = [("", reading.options.matrix), *reading.options.profile_matrices]
    found = {profile: sheets_for(reading.sheets_of(path), "matrix") for profile, path in files if path}
    named = [sheet for sheets in found.values() for sheet in sheets]
    own = [sheet for sheet in book.matrices if sheet not in named] if book else []
    return {"": own} | found if own else found


def _equip(reading: Reading, draft: Draft, around: Neighbourhood, matrices: Matrices) -> None:
    tables = reading.tables
    if "depots" in tables:
        read_depots(reading, tables["depots"], draft, around, has_matrix=bool(matrices))
    apply_depot_option(reading, draft, around)
    count, capacity = None, tuple[float, ...]()
    if "fleet" in tables:
        draft.vehicles = read_fleet(reading, tables["fleet"], draft)
    elif "stops" in tables:
        count, capacity = fleet_in_stops(reading, tables["stops"], draft)
    if not draft.stops:
        raise _no_stop_list("Every row is a depot.", "depots", reading.source.file)
    keep_first_stops(reading, draft)
    check_count(len(draft.stops), MAX_STOPS, "stops", reading.source.file)
    if "stops" in tables:
        omit_bad_rows(reading, tables["stops"], draft)
    complete_fleet(reading, draft, count, capacity)
    if matrices:
        matrices = by_profile(matrices, draft.vehicles)
        reading.used += [sheet for sheets in matrices.values() for sheet in sheets]
        grids = {
            profile: [grid for sheet in sheets for grid in _grids(reading, sheet, draft)]
            for profile, sheets in matrices.items()
        }
        apply_matrix(reading, draft, grids)


def _grids(reading: Reading, sheet: Sheet, draft: Draft) -> list[Grid]:
    is_explained = any(name.startswith("legs.") for name, _ in reading.options.column)
    is_narrow = len(sheet.rows) > 5 and len(sheet.rows[-1].cells) in (3, 4)
    if is_square(sheet) or not (is_explained or is_narrow or is_list_of_legs(sheet)):
        return [square_grid(reading, sheet, [key_of(place.id) for place in draft.places])]
    table = _open_table(reading, sheet, "legs")
    if not table.has_header and not is_explained and len(table.headers) == 3:
        table.columns = [
            column._replace(field=name)
            for column, name in zip(table.columns, ("from", "to", "value"), strict=True)
        ]
    if not (table.column("from") and table.column("to") and table.all("distance", "time", "value")):
        ways = " ".join(flag("column", f"legs.{name}=HEADER") for name in ("from", "to", "time"))
        known = f"Its columns are {listed(map(quoted, table.headers))}."
        raise InputError(
            f"It is neither square nor a list with From, To and a distance or time. {known}",
            advice=f"Give {ways}.",
            file=sheet.title,
        )
    return listed_grids(reading, table)


def _finished(reading: Reading, draft: Draft, problem: Problem) -> Result:
    review(reading, draft)
    offer_whole_week(reading)
    for table in reading.tables.values():
        report_unused(reading, table)
    report_unread(reading)
    first = reading.period[0] if reading.period else Day(1)
    date = (reading.date if reading.date_is_sure else None) or first.date
    if not (date or reading.period) and (stops := reading.tables.get("stops")):
        date = (agreed_day(reading, stops) or first).date
    units = Units(
        load=draft.kinds,
        distance=draft.distance_unit,
        minutes=reading.minutes,
        clock=reading.clock,
        date=date,
        weekday=first.weekday if reading.day and not date else None,
    )
    problem = replace(
        problem,
        stops=tuple(draft.stops),
        depots=tuple(draft.depots),
        vehicles=tuple(draft.vehicles),
        travel=draft.travel,
        units=units,
        period=reading.period if reading.is_week else problem.period,
    )
    return problem, tuple(draft.rows)


def _csv_style(table: Table) -> CsvStyle:
    """Return the style of the planner's own file, so that exports open in the same program."""
    numeric = table.all("lat", "lon", "x", "y", "demand", "pickup", "service")
    marks = Counter(mark for column in numeric for mark in marks_in(table.cells(column)[:200]).decimal)
    if table.sheet.separator != "," and marks[","]:
        return CsvStyle(";", ",")
    return CsvStyle(";", "." if marks["."] else ",") if table.sheet.separator == ";" else CsvStyle()
