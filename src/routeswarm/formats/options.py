"""Everything a planner can say about how to read a file, and the flag that says it."""

# ruff: noqa: RUF009 (_option and _choice return dataclass fields)

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, NamedTuple

from routeswarm.formats.fields.field import KM_IN as KM_IN
from routeswarm.formats.fields.table import STOP, VEHICLE
from routeswarm.formats.limits import MAX_VEHICLES
from routeswarm.model.data.fleet import PROFILES
from routeswarm.model.errors import InputError
from routeswarm.travel.straight import Rounding

Pairs = tuple[tuple[str, str], ...]

_PROFILE = re.compile(r"(\w{1,20})=(.+)")
MINUTES_IN = {"minutes": 1.0, "seconds": 1 / 60, "hours": 60.0, "days": 1440.0}
_UNITS_OF = {"duration": tuple(MINUTES_IN), "distance": tuple(KM_IN)}

# What `--unit` can be given for, and the units that each takes.
UNITS: Mapping[str, tuple[str, ...]] = {
    "times": (*MINUTES_IN, "hhmm"),  # windows, opening hours, shifts and breaks
    **{f.name: _UNITS_OF[f.type] for f in (*STOP.values(), *VEHICLE.values()) if f.type in _UNITS_OF},
    "matrix": (*MINUTES_IN, *KM_IN),  # a matrix with one value per leg
    "matrix_time": tuple(MINUTES_IN),
    "matrix_distance": tuple(KM_IN),
}


class Flag(NamedTuple):
    """A command-line option. `parse` turns its text into the field's value, or raises ValueError."""

    field: str
    name: str
    metavar: str
    help: str
    parse: Callable[[str], Any]
    choices: tuple[str, ...] | None
    repeats: bool  # the field is a tuple with an item per use of the flag


def _option(
    metavar: str,
    help: str,
    parse: Callable[[str], Any] = str,
    *,
    choices: tuple[str, ...] | None = None,
    default: object = None,
) -> Any:
    details = {"metavar": metavar, "help": help, "parse": parse, "choices": choices, "repeats": default == ()}
    return field(default=default, metadata=details)


def _choice(help: str, *choices: str, default: str | None = None) -> Any:
    return _option("|".join(choices), help, choices=choices, default=default)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ValueError(f'"{text}" needs an equals sign between the name and the value')
    return name.strip(), value.strip()


def _amounts(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.replace(";", ",").split(","))
    except ValueError:
        raise ValueError(f'"{text}" is not a number, or numbers separated by commas') from None


def _rows(text: str) -> tuple[int, ...]:
    try:
        return tuple(int(part) for part in text.split(",") if part.strip())
    except ValueError:
        raise ValueError(f'"{text}" is not a row number, or row numbers separated by commas') from None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. Each field is the flag of that name; an unset one leaves it to the file."""

    fleet: Path | None = _option("FILE", "a table of vehicles: a file, or a sheet's name", Path)
    depots: Path | None = _option("FILE", "a table of depots: a file, or a sheet's name", Path)
    customers: Path | None = _option(
        "FILE", "a table of the orders' customers: a file, or a sheet's name", Path
    )
    depot: str | None = _option(
        "LAT,LON",
        "the depot's position (X,Y on a plane), its address, the id or name of its row, or row:NUMBER",
    )
    vehicles: int | None = _option("N", "how many vehicles there are", int)
    capacity: tuple[float, ...] | None = _option(
        "Q", "what each vehicle carries; one number per kind of load, such as 1200,8.5", _amounts
    )
    sheet: str | None = _option("NAME", "the workbook's sheet of stops")
    where: Pairs = _option("COLUMN=VALUE", "read only the rows with this value", _pair, default=())
    skip: tuple[int, ...] | None = _option("ROWS", "rows of the stop list to leave out, such as 7,12", _rows)
    column: Pairs = _option(
        "FIELD=HEADER",
        "what a column means, such as demand=Boxes, fleet.capacity=Payload or ignore=Weight",
        _pair,
        default=(),
    )
    speed: float | None = _option("KMH", "the speed along straight lines (40 unless given)", float)
    detour: float | None = _option("FACTOR", "how much longer roads are than straight lines (1.3)", float)
    matrix: Path | None = _option(
        "FILE",
        "travel times or distances: a square table or a From/To list; repeat as lorry=FILE for a profile",
        Path,
    )
    profile_matrices: tuple[tuple[str, Path], ...] = ()  # from --matrix PROFILE=FILE
    rounding: Rounding = _choice("of distances on a plane", "exact", "dimacs", "integer", default="exact")
    first: int | None = _option("N", "read only the first N stops, such as 25 or 50 of Solomon's", int)
    unit: Pairs = _option(
        "WHAT=UNIT",
        f"the unit of bare numbers, such as service=seconds; for {', '.join(UNITS)}",
        _pair,
        default=(),
    )
    max_late: float | None = _option(
        "MIN", "how late a stop that gives no max_late may be served, rather than be left out", float
    )
    coordinates: Literal["plane", "geographic"] | None = _choice(
        "whether x and y lie on a plane or are longitude and latitude", "plane", "geographic"
    )
    decimal: Literal["point", "comma"] | None = _choice(
        "the decimal mark, where 1,250 or 1.250 could mean two things", "point", "comma"
    )
    dates: Literal["dmy", "mdy"] | None = _choice(
        "whether 03/04 has the day or the month first", "dmy", "mdy"
    )
    days: str | None = _option(
        "DAYS",
        "the days to plan together, such as Mon-Fri or 2026-03-02..2026-03-13, or one day, such as Thu",
    )
    encoding: str | None = _option("NAME", "of text files that are not Unicode, such as cp1252")

    def __post_init__(self) -> None:
        self._check_numbers()
        self._check_words()

    def _check_numbers(self) -> None:
        for name in ("vehicles", "speed", "detour", "first"):
            value = getattr(self, name)
            if value is not None and not 0 < value < math.inf:
                raise InputError(f"{flag(name)} must be a number above 0, not {value}.")
        if self.max_late is not None and not 0 <= self.max_late < math.inf:
            raise InputError(f"{flag('max_late')} must be a number of minutes, not {self.max_late}.")
        if self.vehicles and self.vehicles > MAX_VEHICLES:
            raise InputError(f"{flag('vehicles')} can be at most {MAX_VEHICLES:,}.")
        if self.capacity is not None and not all(amount > 0 for amount in self.capacity):
            raise InputError(f"{flag('capacity')} must be above 0.")

    def _check_words(self) -> None:
        for option in FLAGS:
            if option.choices and getattr(self, option.field) not in (None, *option.choices):
                raise InputError(f"{option.name} must be one of {', '.join(option.choices)}.")
        for what, unit in self.unit:
            if what not in UNITS:
                raise InputError(f'{flag("unit")} knows {", ".join(UNITS)}, but not "{what}".')
            if unit not in UNITS[what]:
                raise InputError(f"{flag('unit', what)} takes one of {', '.join(UNITS[what])}.")

    def unit_of(self, what: str) -> str | None:
        return dict(self.unit).get(what)


FLAGS = tuple(
    Flag(item.name, f"--{item.name.replace('_', '-')}", **item.metadata)
    for item in fields(ReadOptions)
    if item.metadata
)
NO_OPTIONS = ReadOptions()


def flag(name: str, value: str | None = None) -> str:
    """Return a flag as it would be typed, for messages. The value "..." gives its placeholder."""
    (option,) = (option for option in FLAGS if option.field == name)
    if value is None:
        return option.name
    if value == "...":
        return f"{option.name} {option.metavar}"
    plain = all(letter.isalnum() or letter in "=_-.,:/" for letter in value)
    return f"{option.name} {value}" if plain else f'{option.name} "{value}"'


def options_from(values: Mapping[str, Any]) -> ReadOptions:
    """Read options from flags' text or from plain Python values. Keys that are no option are left out.

    A repeating option takes a list of "NAME=VALUE" texts or of pairs, or a mapping.
    """
    matrices = matrix_files(values.get("matrix"))
    values = {**values, "matrix": matrices.pop("", None)}
    given: dict[str, Any] = {"profile_matrices": tuple(matrices.items())}
    for option in FLAGS:
        value = values.get(option.field)
        try:
            if value is not None:
                given[option.field] = _repeated(value) if option.repeats else _single(option, value)
        except ValueError as error:
            reason = f'"{value}" is not a usable number' if option.parse in (int, float) else error
            raise InputError(f"{option.name} {option.metavar}: {reason}.") from None
    return ReadOptions(**given)


def matrix_files(value: Any) -> dict[str, Path]:
    """Return the files of --matrix by profile, with "" for the usual one.

    The value is FILE or PROFILE=FILE, a list of those, or a mapping from profile to file.
    """
    if isinstance(value, Mapping):
        pairs = [(str(profile), Path(file)) for profile, file in value.items()]
    else:
        texts = map(str, value if isinstance(value, list | tuple) else [] if value is None else [value])
        pairs = [
            (named[1], Path(named[2]))
            if (named := _PROFILE.fullmatch(text)) and not Path(text).exists()
            else ("", Path(text))
            for text in texts
        ]
    if unknown := [profile for profile, _ in pairs if profile.lower() not in ("", *PROFILES)]:
        raise InputError(
            f'{flag("matrix")} knows the profiles {", ".join(PROFILES)}, but not "{unknown[0]}".'
        )
    return {profile.lower(): file for profile, file in pairs}


def _single(option: Flag, value: object) -> Any:
    return option.parse(",".join(map(str, value)) if isinstance(value, tuple | list) else str(value))


def _repeated(value: Any) -> Pairs:
    items = value.items() if isinstance(value, Mapping) else [value] if isinstance(value, str) else value
    return tuple(_pair(item) if isinstance(item, str) else (str(item[0]), str(item[1])) for item in items)
