"""A sheet's rows under their headers, and the state that all tables of one problem share."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TypeVar

from routeswarm.formats.options import ReadOptions
from routeswarm.formats.tables.cells.contents import sample_of
from routeswarm.formats.tables.findings import BadCell, Choice, Findings, column_choice, listed, quoted
from routeswarm.formats.tables.sheets.sheet import Row, Sheet
from routeswarm.formats.tables.sheets.source import Source
from routeswarm.formats.tables.words.fields import Role
from routeswarm.formats.tables.words.vocabulary import squashed
from routeswarm.model.data.days import ANY_DAY, Day, Days, Period
from routeswarm.model.errors import InputError

_T = TypeVar("_T")


class Column(NamedTuple):
    index: int  # type: ignore[assignment]
    header: str
    field: str = ""  # empty if it is not used
    unit: str = ""
    signed: bool = False  # a negative load is a pickup
    each: bool = False  # the load of one item, to be multiplied by the quantity

    @property
    def is_own(self) -> bool:
        """Whether the header is the field's own name, for which the manual fixes the unit."""
        return self.header.lower() == self.field


class Origin(NamedTuple):
    """Where a cell stands in the planner's files."""

    sheet: Sheet
    row: int
    column: int


class RowDays(NamedTuple):
    """The fields of a stop that only a week has, as its row gives them. A vehicle has just the days."""

    days: Days = ANY_DAY
    visits: int = 1
    visits_per: int = 0
    min_gap: int = 0
    patterns: tuple[frozenset[int], ...] = ()


@dataclass
class Join:
    """How a table of orders was widened by its customers' columns."""

    customers: Sheet
    key: int  # the orders' column that names the customer
    borrowed: dict[int, int]  # each added column's place in the customers' sheet
    rows: dict[int, int]  # the customer's row, for each row that has one
    spare: set[int]  # the rows added for customers without an order
    listing: list[int]  # the rows of all the customers
    filled: dict[tuple[int, int], int] = field(default_factory=dict)  # an order's empty cell -> added column


@dataclass
class Table:
    role: Role
    sheet: Sheet
    headers: list[str]  # all different
    rows: list[Row]  # each as wide as the headers
    has_header: bool = True
    above: list[Row] = field(default_factory=list)  # titles and the like
    columns: list[Column] = field(default_factory=list)
    width: int = 0  # how many cells a row should have
    widths: dict[int, int] = field(default_factory=dict)  # of the rows that came shorter or longer
    skipped: list[int] = field(default_factory=list)  # rows that the planner left out
    order: dict[int, int] = field(default_factory=dict)  # each row's position before any were chosen
    join: Join | None = None
    listed: list[Row] | None = None  # the rows to show, where some were merged or set aside since
    explained: set[int] = field(default_factory=set)  # columns without a field whose use has been told
    present: tuple[int, ...] = ()  # columns without a field that hold the present plan
    asked: set[int] = field(default_factory=set)  # columns without a field that a question is about
    merged: dict[int, int] = field(default_factory=dict)  # the row of a line item -> its order's first row
    depot_rows: set[int] = field(default_factory=set)  # rows that said "Depot" in place of a value
    by_day: dict[Column, Days] = field(default_factory=dict)  # columns for some days, with their fields then
    totals: list[Column] = field(default_factory=list)  # loads that are set aside, as they add up the days'
    of_days: list[Column] = field(default_factory=list)  # columns whose cells give days or visits
    week: dict[int, RowDays] = field(default_factory=dict)  # by row, if the table says anything of days
    has_dates: bool = False  # some times have dates, and days were asked for

    @property
    def title(self) -> str:
        return self.sheet.title

    @property
    def shown_columns(self) -> list[Column]:
        """The columns with the meanings to show, which include those that hold days or are for one day."""
        known = {
            each.index: each._replace(field=each.field or "days") for each in (*self.by_day, *self.of_days)
        }
        return [column if column.field else known.get(column.index, column) for column in self.columns]

    def is_borrowed(self, index: int) -> bool:
        return self.join is not None and index in self.join.borrowed

    def origin(self, row: int, column: int) -> Origin:
        if (join := self.join) and row in join.rows:
            added = join.filled.get((row, column), column)
            if added in join.borrowed:
                return Origin(join.customers, join.rows[row], join.borrowed[added])
        return Origin(self.sheet, row, column)

    def keep(self, rows: list[Row]) -> None:
        """Plan only the given rows. The others are still shown, so that they can be corrected."""
        self.listed, self.rows = self.listed or self.rows, rows

    def column(self, name: str) -> Column | None:
        return next(iter(self.all(name)), None)

    def all(self, *names: str) -> list[Column]:
        return [column for column in self.columns if column.field in names]

    def indices(self, *names: str) -> list[int]:
        return [column.index for column in self.all(*names)]

    def cells(self, column: Column) -> list[str]:
        return [row.cells[column.index] for row in self.rows]

    def sample(self, column: Column) -> list[str]:
        """Return some filled cells from all over the column, by which to judge what it holds."""
        return sample_of(self.cells(column))

    def axes(self, prefix: str = "") -> list[tuple[Column, Column]]:
        """Return the pairs of columns, longitude and latitude and then x and y, with this prefix."""
        pairs = ((self.column(prefix + x), self.column(prefix + y)) for x, y in (("lon", "lat"), ("x", "y")))
        return [(x, y) for x, y in pairs if x and y]

    def choice(self, label: str, /, **columns: Column) -> Choice:
        """Return the answer that reads each column as the field that its keyword names."""
        return column_choice(label, self.role, *((name, column.header) for name, column in columns.items()))

    def texts(self, name: str) -> list[str]:
        column = self.column(name)
        return self.cells(column) if column else [""] * len(self.rows)

    def find(self, header: str) -> int | None:
        """Return the index of the column with this header, however it is spelt, or with this number."""
        if header in self.headers:
            return self.headers.index(header)
        for name in (squashed(header), f"column{header}"):
            for index, own in enumerate(self.headers):
                if name and name in (squashed(own), f"column{index + 1}"):
                    return index
        return None

    def require(self, header: str) -> int:
        """Return the index of a column that the planner has named, or raise InputError."""
        if (index := self.find(header)) is None:
            known = listed(map(quoted, self.headers))
            raise InputError(f"It has no column {quoted(header)}. Its columns are {known}.", file=self.title)
        return index

    def name_rows(self, numbers: Iterable[int]) -> str:
        """Return a label such as "Rows 4 and 9", with the file or sheet unless it is that of the stops."""
        numbers = list(dict.fromkeys(numbers))
        return f"Row{'s' * (len(numbers) > 1)} {listed(numbers)}{self.of}"

    def name_cell(self, row: int, column: int | None) -> str:
        """Return a label such as 'orders.csv, row 4, column "Due"', by where the cell stands in the files."""
        sheet, row, _ = self.origin(row, column or 0)
        place = Path(sheet.file).name + (f", sheet {quoted(sheet.name)}" if sheet.name else "")
        return f"{place}, row {row}" + ("" if column is None else f", column {quoted(self.headers[column])}")

    @property
    def of(self) -> str:
        return "" if self.role == "stops" else f" of {self.sheet.label}"


@dataclass
class Reading:
    """One pass over a source under one set of options."""

    source: Source
    options: ReadOptions
    is_shown: bool = True  # the planner will see the rows, even of a table that cannot be planned whole
    findings: Findings = field(default_factory=Findings)
    tables: dict[Role, Table] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # those in use, by the names of options.UNITS
    book: list[Sheet] = field(default_factory=list)  # the source's sheets
    stated: list[Row] = field(default_factory=list)  # of a sheet with lines such as "Capacity, 200"
    used: list[Sheet] = field(default_factory=list)  # those of `book` and `opened` that were read
    opened: list[Sheet] = field(default_factory=list)  # the sheets of other files
    spare_capacities: list[str] = field(default_factory=list)  # the units of those that limit no load
    geographic: bool = False
    clock: bool = False  # clock times were met
    minutes: bool = False  # times are real ones, rather than a benchmark's bare numbers
    date: datetime.date | None = None  # of minute 0
    month_first: bool | None = None  # None while no date has shown it
    date_is_sure: bool = True
    period: Period = ()  # the days to plan, if they are known; it may be just one

    @property
    def is_week(self) -> bool:
        return len(self.period) > 1

    @property
    def day(self) -> Day | None:
        """The day to plan, if it is known and is the only one."""
        return self.period[0] if len(self.period) == 1 else None

    @property
    def sheets(self) -> tuple[str, ...]:
        return tuple(sheet.name for sheet in self.book if sheet.name)

    def warn(self, table: Table, rows: Iterable[int], text: str) -> None:
        rows = tuple(rows)
        self.findings.warn(f"{table.name_rows(rows)}: {text}", rows if table.role == "stops" else ())

    def tell(self, table: Table, rows: Iterable[int], text: str) -> None:
        self.findings.tell(f"{table.name_rows(rows)}: {text}")

    def own_sheet(self, path: Path | None) -> Sheet | None:
        """Return the sheet of the stops' workbook that an option names in place of a file, if any."""
        return next((sheet for sheet in self.book if sheet.name and Path(sheet.name) == path), None)

    def sheets_of(self, path: Path) -> list[Sheet]:
        if sheet := self.own_sheet(path):
            return [sheet]
        sheets = self.source.companion(path).sheets(self.options.encoding, self.findings)
        self.opened += sheets
        return sheets

    def refuse(self, table: Table, row: Row, column: Column | None, message: str) -> None:
        if column and table.widths.get(row.number, 0) > table.width:
            return  # its cells are out of place, which has been said
        self.findings.bad_cells.append(BadCell(table.role, row.number, column and column.index, message))

    def parsed(
        self, table: Table, column: Column | None, parse: Callable[[str], _T | None]
    ) -> list[_T | None]:
        """Return each row's value, or None for an empty or a bad cell. Bad cells are reported."""
        values: list[_T | None] = [None] * len(table.rows)
        parse = lru_cache(maxsize=None, typed=True)(parse)
        for position, row in enumerate(table.rows):
            if column and (text := row.cells[column.index]):
                try:
                    values[position] = parse(text)
                except ValueError as error:
                    self.refuse(table, row, column, f"{quoted(text)} {error}.")
        return values
