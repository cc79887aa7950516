"""A table of vehicles."""

import math
from collections import Counter
from dataclasses import replace

from routeswarm.formats.limits import MAX_VEHICLES, check_count
from routeswarm.formats.options import KM_IN
from routeswarm.formats.tables.columns.days.views import days_to_read, views
from routeswarm.formats.tables.columns.table import Reading, RowDays, Table
from routeswarm.formats.tables.columns.values.loads import Loads, by_row, read_capacities
from routeswarm.formats.tables.columns.values.plain import read_column, read_plain
from routeswarm.formats.tables.columns.values.ties import add_ties
from routeswarm.formats.tables.columns.values.times import Times
from routeswarm.formats.tables.findings import quoted
from routeswarm.formats.tables.problem.by_day import day_groups, span_of, unique_within, with_shifts
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.formats.tables.problem.fleet.homes import read_homes
from routeswarm.formats.tables.problem.fleet.plain import plenty
from routeswarm.formats.tables.problem.fleet.sizes import settle_sizes
from routeswarm.formats.tables.problem.fleet.zones import report_spare_vehicles
from routeswarm.formats.tables.words.headers import unit_in
from routeswarm.formats.tables.words.vocabulary import means
from routeswarm.model.data.days import ANY_DAY
from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import Window
from routeswarm.model.units import MINUTES_PER_DAY, counted


def read_fleet(reading: Reading, table: Table, draft: Draft) -> list[Vehicle]:
    settle_sizes(reading, table, draft)
    times, count = Times(reading, table), len(table.rows)
    capacities = by_row(read_capacities(reading, table, draft.kinds, loaded=draft.is_loaded), count, math.inf)
    week = list(views(table, days_to_read(reading, table)))
    by_day = [_shifts(Times(reading, view.table, view.day)) for view in week] or [_shifts(times)]
    shifts = [
        max(own, key=lambda shift: (shift.due < math.inf, shift.due)) for own in zip(*by_day, strict=True)
    ]
    homes, breaks = read_homes(reading, table, draft), _breaks(reading, table, times, shifts)
    plain, returns = read_plain(reading, table, times), read_column(reading, table, "returns")
    add_ties(reading, table, plain)
    report_spare_vehicles(reading, table, plain)
    rate = table.column("cost_per_km")
    km_per_unit = KM_IN.get(unit_in(rate.header, rate.field), 1.0) if rate else 1.0
    models = []
    for index, (values, name) in enumerate(zip(plain, _names(table), strict=True)):
        depot, end_depot, home = homes[index]
        if ("fleet", table.rows[index].number) in reading.findings.closed:
            values["available"] = False
        values |= {"id": str(name), "cost_per_km": values.get("cost_per_km", 0.0) / km_per_unit}
        models.append(
            Vehicle(
                **values,
                capacity=capacities[index],
                depot=depot,
                end_depot=None if returns[index] is False else end_depot,
                home=home,
                shift_start=shifts[index].ready,
                shift_end=shifts[index].due,
                rest=breaks[index],
                days=table.week.get(table.rows[index].number, RowDays()).days,
            )
        )
    counts = _counts(reading, table, draft, capacities)
    check_count(sum(counts), MAX_VEHICLES, "vehicles", table.title, "Lower the counts.")
    numbered = _numbered(reading, models, counts)
    if not reading.is_week:
        return _of_one_day(reading, [vehicle for _, vehicle in numbered])
    return [
        copy
        for at, vehicle in numbered
        for copy in (
            with_shifts(reading, week, table.rows[at].number, vehicle, [day[at] for day in by_day])
            if week
            else [vehicle]
        )
    ]


def _shifts(times: Times) -> list[Window]:
    return list(map(span_of, times.windows("shift_start", "shift_end", "shift")))


def _of_one_day(reading: Reading, vehicles: list[Vehicle]) -> list[Vehicle]:
    """Return each vehicle once, as it is on the day that is planned. One that is off is not available."""
    day, found = reading.day, dict[str, Vehicle]()
    for vehicle in vehicles:
        works = not day or vehicle.days.allows(day)
        if vehicle.id not in found or (day and works):
            found[vehicle.id] = (
                replace(vehicle, days=ANY_DAY, available=vehicle.available and works)
                if vehicle.days
                else vehicle
            )
    return list(found.values())


def _counts(reading: Reading, table: Table, draft: Draft, capacities: Loads) -> list[int]:
    """Return how many vehicles each row stands for. A word such as "any" stands for plenty."""
    counts = [1 if value is None else value for value in read_column(reading, table, "count")]
    for index, text in enumerate(table.texts("count")):
        if means(text, "unlimited"):
            counts[index] = plenty(draft, capacities[index])
            said = f"{quoted(text)} was read as up to {counted(counts[index], 'vehicle')}."
            reading.tell(table, [table.rows[index].number], said)
    return counts


def _names(table: Table) -> list[str]:
    """Return the rows' names, which are their drivers' where only those tell the vehicles apart."""
    names, drivers = table.texts("id"), table.texts("driver")
    return drivers if not any(names) or len(set(names)) < len(set(drivers)) == len(names) else names


def _numbered(reading: Reading, models: list[Vehicle], counts: list[int]) -> list[tuple[int, Vehicle]]:
    """Repeat each row as often as its count, and number the copies: Van 1, Van 2, or 7-1, 7-2.

    Each comes with the index of its row. Rows of one name for different days are the same vehicles.
    """
    groups = day_groups([model.id for model in models], [model.days for model in models], reading.period)
    several = {
        model.id for model, count, group in zip(models, counts, groups, strict=True) if group and count > 1
    }
    rows, names, so_far = list[int](), list[str](), Counter[object]()
    for at, (model, count) in enumerate(zip(models, counts, strict=True)):
        joint = "-" if model.id[-1:].isdigit() else " "
        for number in range(1, count + 1):
            so_far[groups[at]] += 1
            name = model.id if count == 1 and model.id not in several else f"{model.id}{joint}{number}"
            names.append(name if model.id else str(so_far[groups[at]]))
            rows.append(at)
    names = unique_within(names, [groups[at] for at in rows])
    return [(at, replace(models[at], id=name)) for at, name in zip(rows, names, strict=True)]


def _breaks(reading: Reading, table: Table, times: Times, shifts: list[Window]) -> list[Break | None]:
    starts, spans = times.windows("break_earliest", "break_latest"), times.windows("break_start", "break_end")
    durations, found = read_column(reading, table, "break_duration"), list[Break | None]()
    fixed = []
    for row, shift, start, span, duration in zip(table.rows, shifts, starts, spans, durations, strict=True):
        try:
            rest = _break(start, span, duration)
        except ValueError as error:
            reading.refuse(table, row, table.column("break_duration"), str(error))
            rest = None
        if rest and duration is None:
            fixed.append(row.number)
        if rest and rest.latest < shift.ready and shift.due > MINUTES_PER_DAY:
            rest = Break(rest.earliest + MINUTES_PER_DAY, rest.latest + MINUTES_PER_DAY, rest.duration)
        found.append(rest)
    if fixed and (column := table.column("break_start")):
        text = f"the break begins at its {quoted(column.header)} and lasts until its end"
        reading.tell(table, fixed, f"{text}, as no duration is given.")
    return found


def _break(start: tuple[Window, ...], span: tuple[Window, ...], duration: float | None) -> Break | None:
    """Return a break that begins within `start`, or lies within `span`. Raise ValueError if incomplete."""
    if duration is None:
        if span and span[0].ready < span[0].due < math.inf:
            return Break(span[0].ready, span[0].ready, span[0].due - span[0].ready)
        if start or span:
            raise ValueError("The break has no duration. Give it in break_duration.")
    if not duration:
        return None
    if start and start[0].due < math.inf:
        return Break(*start[0], duration)
    if start or not span:
        raise ValueError("The break has no latest start. Give break_earliest and break_latest.")
    ready, due = span[0]
    return Break(ready, max(ready, due - duration) if due < math.inf else ready, duration)
