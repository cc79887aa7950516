"""The columns of plain fields, each read as its type in the table of fields says."""

import contextlib
from functools import partial
from itertools import permutations
from typing import Any

from routeswarm.formats.fields.field import AMOUNTS, MEASURES, Field
from routeswarm.formats.tables.cells.contents import to_amount, to_priority, to_value
from routeswarm.formats.tables.cells.numbers import is_blank, is_number
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.values.amounts import number_parser
from routeswarm.formats.tables.columns.values.time_units import Guess, settle
from routeswarm.formats.tables.columns.values.times import Times, read_durations
from routeswarm.formats.tables.findings import Question, listed, quoted
from routeswarm.formats.tables.words.fields import COLUMNS
from routeswarm.formats.tables.words.vocabulary import squashed


def read_plain(reading: Reading, table: Table, times: Times) -> list[dict[str, Any]]:
    """Return, for each row, the plain fields that it gives a value for, by name."""
    rows: list[dict[str, Any]] = [{} for _ in table.rows]
    for name, field in COLUMNS[table.role].items():
        if not (field.is_plain and table.column(name)) or field.type == "days":  # see `Table.week`
            continue
        values = times.moments(name) if field.type == "moment" else read_column(reading, table, name)
        if field.is_limit:
            values = _without_zeros(reading, table, values)
        for row, value in zip(rows, values, strict=True):
            if value is not None:
                row[name] = value
    return rows


def read_column(reading: Reading, table: Table, name: str) -> list[Any]:
    """Return a value for each row: None for an empty cell, and for a bad one, which is noted."""
    if not (column := table.column(name)):
        return [None] * len(table.rows)
    field = COLUMNS[table.role][name]
    if field.type == "duration":
        return read_durations(reading, table, column)
    if field.type == "priority":
        return _priorities(reading, table, column)
    if field.type in AMOUNTS:
        return _amounts(reading, table, column, field)
    return reading.parsed(table, column, partial(to_value, field))


def _without_zeros(reading: Reading, table: Table, limits: list[Any]) -> list[Any]:
    zeros = [row.number for row, limit in zip(table.rows, limits, strict=True) if limit == 0]
    if zeros and table.role == "fleet":
        reading.tell(table, zeros, "a limit of 0 was read as no limit.")
    return [limit or None for limit in limits]


def _amounts(reading: Reading, table: Table, column: Column, field: Field) -> list[float | None]:
    number, unit = number_parser(reading, table, column), column.unit or field.unit
    if field.type == "distance":
        bare = [number(text) for text in table.cells(column) if text[:1].isdigit() and is_number(text)]
        guess = Guess((unit,))
        if reading.geographic and not column.unit and min(filter(None, bare), default=0) >= 5000:
            guess = Guess(("km", "m")) if column.is_own else Guess(("m", "km"), "solving")
        unit = settle(reading, table, column, field.name, guess, max(bare, default=0))
    size = MEASURES[field.type][unit] if field.unit else 1.0
    return reading.parsed(table, column, lambda text: to_amount(field, text, number, size))


def _priorities(reading: Reading, table: Table, column: Column) -> list[float | None]:
    """Read priorities. A word that is no known priority gets a warning, and counts as normal."""
    texts, values = table.cells(column), dict[str, float]()
    for text in set(texts):
        with contextlib.suppress(ValueError):
            values[text] = 0.0 if is_blank(text) else to_priority(text)
    ranked = column.unit.lower().split("_")[::-1]  # as in priority_gold_silver
    top = max([1.0, *values.values()])
    values |= {
        text: top + 1 + ranked.index(word)
        for text in set(texts)
        if (word := squashed(text)) and word in ranked
    }
    if odd := {row.number: text for row, text in zip(table.rows, texts, strict=True) if text not in values}:
        words = listed(map(quoted, dict.fromkeys(odd.values())))
        reading.warn(
            table, odd, f"the priority {words} is not a number, high, normal or low. It was read as normal."
        )
        _offer_rankings(reading, table, column, list(dict.fromkeys(odd.values())))
    if column.header != "priority" and any(map(is_number, values)):
        reading.findings.tell("A higher number was read as a higher priority.")
    return list(map(values.get, texts))


def _offer_rankings(reading: Reading, table: Table, column: Column, words: list[str]) -> None:
    """Offer the orders in which a few unknown priorities could go before all others."""
    is_settled = column.header in (header for _, header in reading.options.column)
    if is_settled or words[3:] or not all(map(squashed, words)):
        return
    choices = tuple(
        table.choice(
            f"First {', then '.join(order)}", **{"_".join(["priority", *map(squashed, order)]): column}
        )
        for order in permutations(words)
    )
    text = f"{listed(map(quoted, words))} under {quoted(column.header)} may be meant to go first."
    as_read = table.choice("No, that is normal", priority=column)
    reading.findings.ask(Question("stops.priority", text, (as_read, *choices), "nothing"))
