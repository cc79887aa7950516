"""A fact is a kind and its values. It is put into words only when it is shown, and never read back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from routeswarm.model import language
from routeswarm.model.language import tr
from routeswarm.model.units import Units, counted, number


class Wording(Enum):
    """A table of kinds of fact, each with its words. Call a member with values to state a fact.

    A field may say how its value is shown: `{at:time}`, `{wait:duration}`, `{leg:distance}`,
    `{amount:load 0}`, `{amounts:loads}`, `{number:count stop}`, `{names:list}`, `{names:either}`,
    `{facts:join , }` or `{fact:capital}`. A value may be another fact, and None is shown as nothing.
    """

    def __call__(self, **values: Any) -> "Fact":
        return Fact(self, values)


@dataclass(frozen=True, slots=True)
class Fact:
    kind: Wording
    values: Mapping[str, Any] = field(hash=False)

    def words(self, units: Units | None = None) -> str:
        units, template = units or Units(), language.current().text(self.kind.value)
        return template.format(**{name: _Shown(value, units) for name, value in self.values.items()})

    def __str__(self) -> str:
        return self.words().strip()


class Cause(NamedTuple):
    fact: Fact  # follows the stop's name: "needs 85 kg; the largest vehicle takes 70 kg"
    remedy: Fact | None  # "split the order or add a larger vehicle"; None if the fact ends the sentence


def listed(names: Sequence[str], most: int = 3, last: str = "and") -> str:
    """Return "A, B and C", or "A, B, C and 4 more"."""
    if len(names) > most + 1:
        names = [*names[:most], tr("{count} more", count=number(len(names) - most))]
    last = {"and": tr("and"), "or": tr("or")}.get(last, last)
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _text(value: Any, units: Units) -> str:
    return value.words(units) if isinstance(value, Fact) else "" if value is None else str(value)


# Each style gets the value, the units and the rest of the format specification.
_STYLES: dict[str, Callable[[Any, Units, str], str]] = {
    "": lambda value, units, _: _text(value, units),
    "time": lambda value, units, _: units.time_text(value),
    "duration": lambda value, units, _: units.duration_text(value),
    "distance": lambda value, units, _: units.distance_text(value),
    "loads": lambda value, units, _: units.loads_text(value),
    "load": lambda value, units, kind: units.load_text(value, int(kind)),
    "count": lambda value, _, noun: counted(value, noun),
    "list": lambda value, _, most: listed(value, int(most or 3)),
    "either": lambda value, units, most: listed(
        [_text(v, units) for v in value], int(most or len(value)), "or"
    ),
    "join": lambda value, units, between: between.join([_text(v, units) for v in value]),
    "capital": lambda value, units, _: capitalised(_text(value, units)),
}


@dataclass(slots=True)
class _Shown:
    """A value that `str.format` can show in any of the styles, as it can the value's attributes."""

    _value: Any
    _units: Units

    def __getattr__(self, name: str) -> "_Shown":
        return _Shown(getattr(self._value, name), self._units)

    def __format__(self, spec: str) -> str:
        style, _, rest = spec.partition(" ")
        return (
            _STYLES[style](self._value, self._units, rest) if style in _STYLES else format(self._value, spec)
        )
