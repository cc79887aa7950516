"""The customer book: what the planner has said about customers, to be filled in on later days."""

import contextlib
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from routeswarm.formats.analysis import open_source
from routeswarm.formats.atomic import StrPath
from routeswarm.formats.exports.route_columns import grading
from routeswarm.formats.exports.routes_csv import guarded
from routeswarm.formats.history import csv_text
from routeswarm.formats.options import ReadOptions
from routeswarm.formats.read import read_list, read_problem
from routeswarm.formats.tables.findings import Findings
from routeswarm.model.data.estimates import GRADE_COLUMNS
from routeswarm.model.data.notices import Notice
from routeswarm.model.data.places import Depot, Position, Stop, Window
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import MINUTES_PER_DAY, counted
from routeswarm.travel import roads
from routeswarm.travel.addresses.written.words import key_of

Key = tuple[str, str]

AS_WRITTEN = "Written in your lists as"
_COLUMNS = ("name", "address", "lat", "lon", "service_minutes", "ready", "due", "ready2", "due2", "notes")
DETAILS = {
    "address": "address",
    "position": "position",
    "service": "service time",
    "windows": "hours",
    "notes": "notes",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Customer:
    """A customer is known by name and address, since an order's id changes from day to day."""

    name: str = ""
    address: str = ""  # as the lists write it
    corrected: str = ""  # what it should be, if that differs
    position: Position | None = None
    likely_error: float = 0.0  # of an estimate that the planner accepted
    service: float = 0.0
    windows: tuple[Window, ...] = ()
    notes: str = ""

    @property
    def key(self) -> Key:
        return key_of(self.name), key_of(self.address)

    def as_stop(self) -> Stop:
        """Return the customer as a stop, whose one extra cell is AS_WRITTEN."""
        return Stop(
            id="",
            name=self.name,
            address=self.corrected or self.address,
            position=self.position,
            likely_error=self.likely_error,
            service=self.service,
            windows=self.windows,
            notes=self.notes,
            extra=(self.address if self.corrected else "",),
        )

    @staticmethod
    def of(stop: Stop, written: str = "") -> "Customer":
        return Customer(
            name=stop.name,
            address=written or stop.address,
            corrected=stop.address if written and written != stop.address else "",
            position=stop.position,
            likely_error=stop.likely_error,
            service=stop.service,
            windows=stop.windows,
            notes=stop.notes,
        )


class CustomerBook:
    def __init__(self, customers: Iterable[Customer] = ()) -> None:
        self.customers = {customer.key: customer for customer in customers}
        every = self.customers.values()
        self._by_key = {
            (key_of(c.name), key_of(c.corrected)): c for c in every if c.corrected
        } | self.customers
        best_last = sorted(self._by_key.items(), key=lambda item: -item[1].likely_error)
        self._placed = {address: c for (_, address), c in best_last if address and c.position}

    def find(self, stop: Stop) -> Customer | None:
        return self._by_key.get((key_of(stop.name), key_of(stop.address))) if self.customers else None

    def completed(self, stop: Stop) -> Stop:
        """Fill in what the stop lacks. A position also serves other customers at its address."""
        if not self.customers:
            return stop
        if own := self.find(stop):
            stop = replace(
                stop,
                service=stop.service or own.service,
                windows=stop.windows or own.windows,
                notes=stop.notes or own.notes,
            )
        placed = self._placed.get(key_of(stop.address))
        if (
            own
            and (own.position or own.corrected)
            and not (placed and placed.likely_error < own.likely_error)
        ):
            placed = own
        if placed and (not stop.position or (placed.position and placed.likely_error < stop.likely_error)):
            stop = replace(stop, address=placed.corrected or stop.address)
            return stop.at(placed.position, placed.likely_error)
        return stop

    def placed(self, depot: Depot) -> Depot:
        """Fill in a list's own depot, whose address may have been corrected like a customer's."""
        known = self.completed(as_customer_stop(depot))
        return replace(depot, address=known.address).at(known.position, known.likely_error)

    def completed_problem(self, problem: Problem) -> Problem:
        stops, depots = tuple(map(self.completed, problem.stops)), tuple(map(self.placed, problem.depots))
        return replace(problem, stops=stops, depots=depots, coordinates="geographic")


def as_customer_stop(depot: Depot) -> Stop:
    """Return a stop with the depot's name and whereabouts, under which the book knows the depot."""
    return Stop(id="", name=depot.name, address=depot.address).at(depot.position, depot.likely_error)


def differences(old: Stop, new: Stop) -> list[str]:
    """Return the DETAILS in which two stops differ. A position that became exact differs, moved or not."""
    regraded = {"position"} if old.likely_error != new.likely_error else set()
    return [name for name in DETAILS if name in regraded or getattr(old, name) != getattr(new, name)]


def learned(book: CustomerBook, read: Stop, shown: Stop, now: Stop) -> Customer | None:
    """Return the customer's entry after the planner's changes, or None if they teach nothing.

    `read` is the stop as in the file, and `shown` as it was once all that was known had been filled in.
    A window that the file gave is the order's, not the customer's hours. Another address for a stop that
    had been found is another place, not a correction.
    """
    changed = [name for name in differences(shown, now) if not (name == "windows" and read.windows)]
    old = book.find(read)
    if "address" in changed and (not read.address or (shown.position and shown.address == read.address)):
        read, old = now, book.find(now)
    if not changed or not (key_of(read.name) or key_of(read.address)):
        return None
    entry = replace(
        old or Customer(name=read.name, address=read.address),
        **{name: getattr(now, name) for name in changed if name != "address"},
    )
    if "address" in changed:
        entry = replace(entry, corrected="" if now.address == entry.address else now.address)
    if "address" in changed or "position" in changed or not entry.address:
        entry = replace(entry, position=now.position, likely_error=now.likely_error)
    return entry


def customers_csv(customers: Iterable[Customer]) -> bytes:
    def clock(time: float) -> str:
        days, minute = divmod(round(time), MINUTES_PER_DAY)
        return f"{minute // 60:02}:{minute % 60:02}" + f" +{days}" * bool(days)

    def row(stop: Stop) -> list[str]:
        times = [clock(time) if time < math.inf else "" for window in stop.windows for time in window]
        many = "; ".join(map("-".join, zip(times[::2], times[1::2], strict=True)))
        place = [f"{degrees:.7f}" for degrees in stop.position[::-1]] if stop.position else ["", ""]
        service = f"{stop.service:g}" if stop.service else ""
        return [
            stop.name,
            stop.address,
            *place,
            service,
            *[*(() if times[4:] else times), "", "", "", ""][:4],
            stop.notes,
            *stop.extra,
            *(str(cell or "") for cell in grading(stop) if graded),
            *([many if times[4:] else ""] if has_many else []),
        ]

    stops = [customer.as_stop() for customer in customers]
    graded = any(stop.likely_error for stop in stops)
    has_many = any(stop.windows[2:] for stop in stops)  # those go into one cell
    rows = [
        [*_COLUMNS, AS_WRITTEN, *(GRADE_COLUMNS if graded else ()), *["window"] * has_many],
        *map(row, stops),
    ]
    return csv_text(rows).encode("utf-8-sig", errors="replace")


def read_customers(path: StrPath) -> tuple[list[Customer], tuple[str, ...]]:
    """Return the customers of any list with names or addresses, and the reader's doubts about it."""

    def plain(text: str) -> str:
        return text[1:] if guarded(text[1:]) == text else text

    problem = read_list(path)
    at = next(
        (at for at, title in enumerate(problem.extra_columns) if key_of(title) == key_of(AS_WRITTEN)), None
    )
    customers = [
        Customer.of(
            replace(stop, name=plain(stop.name), address=plain(stop.address), notes=plain(stop.notes)),
            "" if at is None else plain("".join(stop.extra[at : at + 1])),
        )
        for stop in problem.stops
    ]
    if not roads.on_globe(problem) or not all(any(customer.key) for customer in customers):
        raise InputError(
            "Each customer needs a name or an address, and any position must be a latitude and longitude.",
            file=path,
        )
    return customers, tuple(map(str, problem.warnings))


def read_with_book(path: StrPath, options: ReadOptions) -> Problem:
    """Read a problem. An exported book that is given as its customers fills it in as in the window."""
    problem = None
    with contextlib.suppress(InputError):  # orders that only name their customers are joined to it
        if options.customers and _is_exported_book(Path(options.customers)):
            problem = read_problem(path, replace(options, customers=None))
    if not (options.customers and problem and roads.on_globe(problem)):
        return read_problem(path, options)
    customers, doubts = read_customers(options.customers)
    filled = CustomerBook(customers).completed_problem(problem)
    if all(place.position for place in filled.places):
        filled = filled.without_notices(Notice.NO_POSITION)
    count = sum(old != new for old, new in zip(problem.stops, filled.stops, strict=True))
    said = f"From {Path(options.customers).name}: details of {counted(count, 'stop')}."
    return replace(filled, warnings=(*filled.warnings, *doubts, said))


def _is_exported_book(path: Path) -> bool:
    """Return whether the file has an exported book's own column. The path may also name a sheet."""
    if not path.is_file():
        return False
    sheet = open_source(path).sheets(None, Findings())[0]
    return any(key_of(cell) == key_of(AS_WRITTEN) for row in sheet.rows[:20] for cell in row.cells)
