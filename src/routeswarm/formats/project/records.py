"""The stored form of stops, depots and vehicles, made from the table of fields.

A field at its default is left out of the file, so the names and defaults of the dataclasses are part of
the format, and tests/promises pins them. Null is "no limit".
"""

import dataclasses
import datetime
import math
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Generic, Literal, NamedTuple, TypeVar

from msgspec import NODEFAULT, Meta, Struct, defstruct

from routeswarm.formats.fields.field import MEASURES, Field
from routeswarm.formats.fields.table import DEPOT, STOP, VEHICLE
from routeswarm.model.data.days import MOST_DAYS, Day, Days
from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import FIRST, LAST, Depot, OnDays, Position, Stop, Window

_T = TypeVar("_T", Stop, Depot, Vehicle)
_R = TypeVar("_R", bound=Struct)
_LARGEST = 1e18  # above any number that was read and converted; sums and products of these stay finite

Number = Annotated[float, Meta(ge=-_LARGEST, le=_LARGEST)]
Amount = Annotated[float, Meta(ge=0, le=_LARGEST)]
Positive = Annotated[float, Meta(ge=1 / _LARGEST, le=_LARGEST)]
Index = Annotated[int, Meta(ge=0, le=2**31)]
DayNumber = Annotated[int, Meta(ge=1, le=MOST_DAYS)]
Weekday = Annotated[int, Meta(ge=0, le=6)]
StoredDay = tuple[DayNumber, Weekday | None, datetime.date | None]


class Record(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """A part of a project file. An unknown field is refused: it may be a rule whose name was damaged."""


def record_of(source: object, type: type[_R], **converted: Any) -> _R:
    """Return a record whose fields are the `converted` values or else the source's attributes.

    A value that equals its default is not passed on, since msgspec omits only the default object itself.
    """
    names = type.__struct_fields__
    defaults = dict(zip(names[::-1], type.__struct_defaults__[::-1], strict=False))
    values = {name: converted[name] if name in converted else getattr(source, name) for name in names}
    return type(**{name: value for name, value in values.items() if value != defaults.get(name, NODEFAULT)})


class _Break(Record, frozen=True, kw_only=True):
    earliest: Number
    latest: Number | None
    duration: Amount
    closed: tuple[tuple[Number, Number], ...] = ()


class _Form(NamedTuple):
    """The type of a value in the file, with its limits, and the functions that convert to and from it."""

    type: Any
    store: Callable[[Any], Any] = lambda value: value
    restore: Callable[[Any], Any] = lambda value: value


def _limit(type: Any) -> _Form:
    return _Form(type | None, lambda v: None if v == math.inf else v, lambda v: math.inf if v is None else v)


def _several(form: _Form) -> _Form:
    many = tuple[form.type, ...]  # type: ignore[name-defined]
    return _Form(many, lambda v: tuple(map(form.store, v)), lambda v: tuple(map(form.restore, v)))


def _optional(form: _Form) -> _Form:
    return _Form(
        form.type | None,
        lambda v: None if v is None else form.store(v),
        lambda v: None if v is None else form.restore(v),
    )


def _set_of(type: Any) -> _Form:
    return _Form(tuple[type, ...], lambda v: tuple(sorted(v)), frozenset)


def _parts(model: Callable[..., Any], **forms: _Form) -> _Form:
    """Return the form of a small value that is stored as a list of its parts."""
    return _Form(
        tuple[*(form.type for form in forms.values())],  # type: ignore[misc]
        lambda v: tuple(form.store(getattr(v, name)) for name, form in forms.items()),
        lambda v: model(*(form.restore(part) for part, form in zip(v, forms.values(), strict=True))),
    )


_END = _limit(Number)
_DATE = _Form(datetime.date | None)
_DAYS = _parts(
    Days,
    weekdays=_set_of(Weekday),
    dates=_set_of(datetime.date),
    numbers=_set_of(Index),
    since=_DATE,
    until=_DATE,
)
_WINDOW = _parts(Window, ready=_Form(Number), due=_END)
_BREAK = _Form(
    _Break,
    lambda b: b and record_of(b, _Break, latest=_END.store(b.latest), closed=tuple(map(tuple, b.closed))),
    lambda b: b and Break(b.earliest, _END.restore(b.latest), b.duration, tuple(map(Window._make, b.closed))),
)
_BY_TYPE = {
    **dict.fromkeys(("label", "text", "vehicle"), _Form(str)),
    **dict.fromkeys(("number", "duration", *MEASURES), _Form(Amount)),
    **dict.fromkeys(("moment", "priority"), _Form(Number)),
    **dict.fromkeys(("words", "zones"), _set_of(str)),
    "switch": _Form(bool),
    "whole": _Form(Index),
    "factor": _Form(Annotated[float, Meta(ge=0.01, le=100)]),
    "load": _Form(tuple[Amount, ...]),
    "position": _Form(tuple[Number, Number] | None, restore=lambda pair: pair and Position(*pair)),
    "rank": _Form(
        Number | Literal["first", "last"] | None,
        lambda rank: {FIRST: "first", LAST: "last"}.get(rank, rank),
        lambda rank: {"first": FIRST, "last": LAST}.get(rank, rank),
    ),
}
_BY_NAME = {
    **dict.fromkeys(("matrix_row", "end_depot", "home"), _Form(Index | None)),
    "depot": _Form(Index),
    "likely_error": _limit(Amount),
    "extra": _Form(tuple[str, ...]),
    "hours": _WINDOW,
    "windows": _several(_WINDOW),
    "capacity": _several(_limit(Amount)),
    "rest": _BREAK._replace(type=_Break | None),
    "later_rests": _several(_BREAK),
}


_BY_NAME |= {
    "days": _DAYS,
    "day": _Form(StoredDay, lambda day: day and tuple(day), lambda day: day and Day(*day)),
    **dict.fromkeys(
        ("visits", "visits_per", "min_gap", "visit"), _Form(Annotated[int, Meta(ge=0, le=10_000)])
    ),
    "patterns": _several(_set_of(DayNumber)),
    "by_day": _several(
        _parts(
            OnDays,
            days=_DAYS,
            windows=_optional(_BY_NAME["windows"]),
            demand=_optional(_BY_TYPE["load"]),
            pickup=_optional(_BY_TYPE["load"]),
            service=_optional(_BY_TYPE["duration"]),
        )
    ),
}


def _form(field: Field) -> _Form:
    if field.choices:
        return _Form(Literal[(field.default, *field.choices)])
    form = _BY_NAME.get(field.name) or _BY_TYPE[field.type]
    if field.default == math.inf:
        return _limit(form.type)
    return form._replace(type=form.type | None) if field.default is None else form


class Records(Generic[_T]):
    """Converts one of the model's dataclasses to and from `type`, its record in the file."""

    def __init__(self, model: type[_T], fields: Mapping[str, Field]) -> None:
        self._model: type[_T] = model
        self._forms = {each.name: _form(fields[each.name]) for each in dataclasses.fields(model)}
        members = [
            (name, form.type) if name == "id" else (name, form.type, form.store(fields[name].default))
            for name, form in self._forms.items()
        ]
        self.type = defstruct(model.__name__, members, bases=(Record,), frozen=True, kw_only=True)

    def stored(self, value: _T) -> Struct:
        converted = {name: form.store(getattr(value, name)) for name, form in self._forms.items()}
        return record_of(value, self.type, **converted)

    def restored(self, record: Struct) -> _T:
        return self._model(
            **{name: form.restore(getattr(record, name)) for name, form in self._forms.items()}
        )


DEPOTS, STOPS, VEHICLES = Records(Depot, DEPOT), Records(Stop, STOP), Records(Vehicle, VEHICLE)
