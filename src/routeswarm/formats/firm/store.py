"""The set-ups, customer book and earlier days, in one SQLite file. A change is made whole or not at all."""

import contextlib
import errno
import sqlite3
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from routeswarm import paths
from routeswarm.formats.firm.customers import Customer, Key
from routeswarm.formats.firm.days import SentDay
from routeswarm.formats.firm.setups import Setup, unused_name
from routeswarm.formats.project import project_bytes, project_from
from routeswarm.model.data.places import Position, Window
from routeswarm.model.errors import InputError

Result = TypeVar("Result")
Wait = Callable[[Callable[[], Any]], Any]  # calls something slow, on whichever thread
Revision = Callable[[Customer | None], Customer | None]

VERSION = 1  # SQLite's user_version
PATIENCE_SECONDS = 5.0
MOST_DAYS, MOST_CALLS = 150, 60_000  # beyond either, the oldest days are dropped

_MOMENT_SECONDS = 0.05  # a window may stand still for so long
_TABLES = (
    "CREATE TABLE setups (name TEXT PRIMARY KEY, used INTEGER NOT NULL, project BLOB NOT NULL)",
    """CREATE TABLE customers (
        name_key TEXT, address_key TEXT, name TEXT NOT NULL, address TEXT NOT NULL, corrected TEXT NOT NULL,
        lon REAL, lat REAL, service REAL NOT NULL, hours TEXT NOT NULL, notes TEXT NOT NULL,
        PRIMARY KEY (name_key, address_key))""",
)
# These are made when first written. A release that does not know them passes over them. That is why
# estimated positions stand apart: it would take them for exact.
_LATER_TABLES = {
    "estimates": """name_key TEXT, address_key TEXT, near_lon REAL, near_lat REAL, likely_error REAL,
        PRIMARY KEY (name_key, address_key)""",
    "days": "id TEXT PRIMARY KEY, date TEXT NOT NULL, calls INTEGER NOT NULL, day BLOB, leftovers BLOB",
}
_DROP_OLD_DAYS = """DELETE FROM days WHERE id IN (
    SELECT id FROM (SELECT id, count() OVER newer AS days, sum(calls) OVER newer - calls AS calls
        FROM days WINDOW newer AS (ORDER BY date DESC, rowid DESC))
    WHERE days > ? OR calls > ?)"""
_CUSTOMERS = """SELECT name, address, corrected, service, hours, notes,
    coalesce(lon, near_lon), coalesce(lat, near_lat), CASE WHEN lon IS NULL THEN likely_error END
    FROM customers LEFT JOIN estimates USING (name_key, address_key)"""
_ONE = "WHERE name_key = ? AND address_key = ?"
_Hours = list[tuple[float, float | None]]

_LOCKED = "It is locked by another window or program."
_FULL = "It cannot be written: the disk is full. Free some space."
_READ_ONLY = "It or its folder is read-only. Allow changes to both."
_SQLITE_OBSTACLES = {
    sqlite3.SQLITE_BUSY: _LOCKED,
    sqlite3.SQLITE_LOCKED: _LOCKED,
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_PERM: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: "It cannot be opened. See that neither it nor its folder is read-only.",
    sqlite3.SQLITE_IOERR: "Its disk does not answer. See that the disk is connected and not full.",
}
_SYSTEM_OBSTACLES = dict.fromkeys((errno.ENOSPC, errno.EDQUOT), _FULL) | dict.fromkeys(
    (errno.EACCES, errno.EPERM, errno.EROFS), _READ_ONLY
)


class Obstructed(InputError):
    """The file is sound, but cannot be used now. A later try may work."""


class Locked(Obstructed):
    pass


class FirmStore:
    """Every method raises InputError if the file is obstructed, damaged or from a newer version.

    A locked file is waited for inside `wait`. Without that, Locked is raised at once.
    """

    def __init__(self, wait: Wait | None = lambda work: work()) -> None:
        self.file: Path = paths.data_dir() / "firm.sqlite"
        self._wait = wait

    def setups(self) -> list[Setup]:
        """Return the set-ups, the one used last first."""
        return self._transact(lambda database: self._setups(database, "ORDER BY used DESC"))

    def revise_setup(self, name: str, revise: Callable[[Setup | None], Setup | None]) -> Setup | None:
        """Replace a set-up by what `revise` makes of it, as the one used last, and return that.

        No other window can write in between. If its name is another set-up's, a number is added.
        """

        def work(database: sqlite3.Connection) -> Setup | None:
            setup = revise(next(iter(self._setups(database, "WHERE name = ?", name)), None))
            database.execute("DELETE FROM setups WHERE name = ?", (name,))
            if setup:
                taken = {other for (other,) in database.execute("SELECT name FROM setups")}
                setup = setup.named(unused_name(setup.name, taken))
                database.execute(
                    "INSERT INTO setups VALUES (?, (SELECT coalesce(max(used), 0) + 1 FROM setups), ?)",
                    (setup.name, project_bytes(setup.as_project())),
                )
            return setup

        return self._transact(work, writing=True)

    def add_setup(self, setup: Setup) -> Setup:
        """Store a new set-up, and return it under the name that it got."""
        return self.revise_setup("", lambda _: setup) or setup

    def delete_setup(self, name: str) -> None:
        self.revise_setup(name, lambda _: None)

    def customers(self) -> list[Customer]:
        return self._transact(lambda database: _customers(database, "ORDER BY name_key, address_key"))

    def change_customers(self, kept: Iterable[Customer] = (), deleted: Iterable[Key] = ()) -> None:
        """Delete some customers, and store others whole."""
        self._transact(lambda database: _change_customers(database, kept, deleted), writing=True)

    def revise_customers(self, revisions: Mapping[Key, Revision]) -> None:
        """Replace each customer by what its revision makes of it. No other window can write in between."""

        def work(database: sqlite3.Connection) -> None:
            revised = [
                revise(next(iter(_customers(database, _ONE, *key)), None))
                for key, revise in revisions.items()
            ]
            _change_customers(database, filter(None, revised), revisions)

        self._transact(work, writing=True)

    def days(self) -> list[SentDay]:
        """Return the plans that went out, the oldest first."""
        return sorted(self._transact(_days), key=lambda day: day.moment)

    def keep_days(self, days: Sequence[SentDay]) -> None:
        """Store the days in place of those that they replace, which another window may have written."""

        def work(database: sqlite3.Connection) -> None:
            for day in days:
                rivals = _days(database, "WHERE date = ?", str(day.date))
                _delete_days(database, [rival.id for rival in rivals if day.replaces(rival)])
            rows = [(day.id, str(day.date), len(day.calls), *day.stored()) for day in days]
            database.executemany("REPLACE INTO days VALUES (?,?,?,?,?)", rows)
            database.execute(_DROP_OLD_DAYS, (MOST_DAYS, MOST_CALLS))

        self._transact(work, writing=True)

    def delete_days(self, ids: Iterable[str]) -> None:
        self._transact(partial(_delete_days, ids=list(ids)), writing=True)

    def _setups(self, database: sqlite3.Connection, clause: str, *values: str) -> list[Setup]:
        rows = database.execute(f"SELECT project FROM setups {clause}", values).fetchall()
        return [Setup.from_project(project_from(project, self.file)) for (project,) in rows]

    def _transact(self, work: Callable[[sqlite3.Connection], Result], writing: bool = False) -> Result:
        try:
            return self._attempt(work, writing, _MOMENT_SECONDS)
        except Locked:
            if not self._wait:
                raise
        result: Result = self._wait(partial(self._attempt, work, writing, PATIENCE_SECONDS))
        return result

    def _attempt(self, work: Callable[[sqlite3.Connection], Result], writing: bool, seconds: float) -> Result:
        """Do the work in one transaction, whose lock is taken before it starts. Reading makes no file."""
        try:
            if writing:
                self.file.parent.mkdir(parents=True, exist_ok=True)
            name = self.file if writing or self.file.exists() else ":memory:"
            with contextlib.closing(sqlite3.connect(name, timeout=seconds, isolation_level=None)) as database:
                database.execute("PRAGMA secure_delete = ON")  # a deleted customer is really gone
                database.execute("BEGIN EXCLUSIVE" if writing else "BEGIN")
                self._prepare(database, writing)
                result = work(database)
                database.execute("COMMIT")
                return result
        except (sqlite3.Error, OSError, ValueError, TypeError, msgspec.DecodeError) as error:
            raise self._explained(error) from error

    def _prepare(self, database: sqlite3.Connection, writing: bool) -> None:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version > VERSION:
            raise InputError("A newer RouteSwarm wrote it. Update to use it.", file=self.file)
        for statement in () if version else (*_TABLES, f"PRAGMA user_version = {VERSION}"):
            database.execute(statement)
        for name, columns in _LATER_TABLES.items():
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchone():
                database.execute(f"CREATE {'' if writing else 'TEMPORARY'} TABLE {name} ({columns})")

    def _explained(self, error: Exception) -> InputError:
        if isinstance(error, OSError):
            other = f"It cannot be reached ({error.strerror})."
            return Obstructed(_SYSTEM_OBSTACLES.get(error.errno or 0, other), file=self.file)
        if obstacle := _SQLITE_OBSTACLES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF):
            return (Locked if obstacle is _LOCKED else Obstructed)(obstacle, file=self.file)
        return InputError(
            f"It is damaged ({error}). Put a backup in its place, or move it away.", file=self.file
        )


def _days(database: sqlite3.Connection, clause: str = "", *values: str) -> list[SentDay]:
    rows = database.execute(f"SELECT day, leftovers FROM days {clause} ORDER BY rowid", values)
    return [SentDay.restored(*row) for row in rows]


def _delete_days(database: sqlite3.Connection, ids: Iterable[str]) -> None:
    database.executemany("DELETE FROM days WHERE id = ?", [(id,) for id in ids])


def _customers(database: sqlite3.Connection, clause: str, *values: str) -> list[Customer]:
    rows = database.execute(f"{_CUSTOMERS} {clause}", values)
    return [
        Customer(
            name=name,
            address=address,
            corrected=corrected,
            position=None if lon is None else Position(float(lon), float(lat)),
            likely_error=float(likely_error or 0),
            service=float(service),
            windows=tuple(
                Window(ready) if due is None else Window(ready, due)
                for ready, due in msgspec.json.decode(hours, type=_Hours)
            ),
            notes=notes,
        )
        for name, address, corrected, service, hours, notes, lon, lat, likely_error in rows
    ]


def _change_customers(database: sqlite3.Connection, kept: Iterable[Customer], deleted: Iterable[Key]) -> None:
    for key in deleted:
        database.execute(f"DELETE FROM customers {_ONE}", key)
        database.execute(f"DELETE FROM estimates {_ONE}", key)
    for each in kept:
        hours = msgspec.json.encode(each.windows).decode()  # no limit becomes null
        texts, place = (each.name, each.address, each.corrected), each.position or (None, None)
        database.execute(f"DELETE FROM estimates {_ONE}", each.key)
        if each.position and each.likely_error:
            database.execute(
                "INSERT INTO estimates VALUES (?,?,?,?,?)", (*each.key, *place, each.likely_error)
            )
            place = (None, None)
        database.execute(
            "REPLACE INTO customers VALUES (?,?,?,?,?,?,?,?,?,?)",
            (*each.key, *texts, *place, each.service, hours, each.notes),
        )
