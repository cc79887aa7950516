"""What a header may mean, judged by its words alone."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from routeswarm.formats.fields.field import MEASURES
from routeswarm.formats.options import KM_IN, MINUTES_IN
from routeswarm.formats.tables.words.fields import (
    ADDRESS,
    DURATIONS,
    FIELDS,
    LOAD_UNITS,
    LOADS,
    MOMENTS,
    NAMED,
    WINDOWS,
    Role,
)
from routeswarm.formats.tables.words.vocabulary import (
    EAST_ASIAN,
    fillers,
    look_up,
    means,
    unit_named,
    words_of,
)

Words = tuple[str, ...]

_SECTIONS = {
    "stops": ("stops", "places"),
    "depots": ("depots", "places"),
    "fleet": ("fleet",),
    "legs": ("legs",),
}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_CLOCK_HINT = re.compile(r"\bhh?:mm(:ss)?\b", re.IGNORECASE)
_SHIP_TO = re.compile(r"(?<=\b(?:ship|bill|sold))[-_ ]?to(?=[-_ ]?\w)|\b1 ?& ?2\b", re.IGNORECASE)
_ONLY_IF_SAID = ("customer", "status", "closed", "skill", "group")  # as a header, these are everyday words
_ORDINALS = {"first": "1", "second": "2", "2nd": "2"}
_MAX_WORDS = 8
WEAK = 10  # added to the rank of a phrase that has other meanings too
LOOSE = 2 * WEAK
_LOOSELY_NAMED = ("name", "address", "lat", "lon", "demand", "ready", "due", "window", "service")


class Meaning(NamedTuple):
    field: str
    rank: int = 0  # lower is surer: the product's own name has 0
    unit: str = ""  # of time or distance, or the kind of load


class _Trimmed(NamedTuple):
    words: Words
    units: Words = ()
    number: str = ""  # as in "Load #2"


@lru_cache(maxsize=8192)
def meanings(header: str, role: Role) -> tuple[Meaning, ...]:
    """Return what a header may mean, the surest meaning first."""
    if (own := own_meaning(header, role)) and own.field not in _ONLY_IF_SAID:
        return (own,)
    if header.strip() == "#":
        return (Meaning("id", WEAK),)
    header = re.sub(r"[€$£] ?/", "cost per ", _CLOCK_HINT.sub("", header))
    header = _SHIP_TO.sub(" ", header)
    found: dict[str, Meaning] = {}
    for words in dict.fromkeys((words_of(header), words_of(_BRACKETS.sub(" ", header)))):
        if len(words) <= _MAX_WORDS:
            for meaning in sorted(_meanings_of(words, role), key=lambda meaning: meaning.rank):
                found.setdefault(meaning.field, meaning)
    if not found and (load := _named_load(header, role)):
        return (load,)
    return tuple(sorted(found.values(), key=lambda meaning: meaning.rank))


def fields_meant(headers: Iterable[str], role: Role) -> set[str]:
    """Return every field that one of the headers may mean."""
    return {meaning.field for header in headers for meaning in meanings(header, role)}


def loose_meanings(header: str, role: Role) -> tuple[Meaning, ...]:
    """Return what a header means without an unknown word ("Outlet latitude"), or by its last few words."""
    words = words_of(header)
    if not 1 < len(words) <= _MAX_WORDS or any(means(w, "other_sense") for w in words if not unit_named(w)):
        return ()
    rests = [
        words[:at] + words[at + 1 :] for at, word in enumerate(words) if word.isalpha() and len(words) <= 4
    ]
    rests += [words[at:] for at in range(2, len(words) - 1)]
    named = (*_LOOSELY_NAMED, "id") if "id" in words and role != "fleet" else _LOOSELY_NAMED
    return tuple(
        {
            meaning.field: meaning._replace(rank=LOOSE)
            for rest in rests
            for meaning in _meanings_of(rest, role)
            if meaning.rank < WEAK and meaning.field in named
        }.values()
    )


def mentions(header: str, *names: str) -> bool:
    """Return whether one or two neighbouring words of a header are among the [words] of any of these."""
    words = words_of(header)
    unspaced = [word[:20] for word in words if re.match(EAST_ASIAN, word)]
    parts = [word[at : at + size] for word in unspaced for size in (2, 3) for at in range(len(word) - 1)]
    return any(means(word, *names) for word in (*words, *map(" ".join, pairwise(words)), *parts))


def are_akin(header: str, other: str) -> bool:
    """Return whether two headers share a word, or the start of one, that says more than "id" or "name"."""
    own, theirs = (
        [
            word.removesuffix("s")
            for word in words_of(text)
            if len(word) > 2 and not means(word, "identifier", "generic")
        ]
        for text in (header, other)
    )
    return any(
        a.startswith(b) or b.startswith(a) for a in own for b in theirs if a == b or min(len(a), len(b)) > 3
    )


def billed_meanings(header: str, role: Role) -> tuple[Meaning, ...]:
    """Return the part of an address that a header such as "Billing city" names, if it is such a header."""
    words = words_of(_SHIP_TO.sub(" ", header))
    rest = [word for word in words if not means(word, "billing")]
    found = meanings(" ".join(rest), role) if len(rest) < len(words) else ()
    return tuple(meaning for meaning in found if meaning.field in {*ADDRESS, "name"})


def own_meaning(name: str, role: Role) -> Meaning | None:
    """Return the meaning of one of the product's own column names, such as due2 or demand_kg."""
    name = name.strip().lower()
    if name in FIELDS[role]:
        return Meaning(name)
    field, _, kind = name.partition("_")
    unit = unit_named("".join(words_of(kind))) or ""
    return (
        Meaning(field, 0, unit) if field in LOADS and field in FIELDS[role] and unit in LOAD_UNITS else None
    )


def _named_load(header: str, role: Role) -> Meaning | None:
    """Read a header such as demand_frozen as a load of the planner's own kind."""
    field, *kind = words_of(header) or ("",)
    if field in LOADS and field in FIELDS[role] and len(kind) == 1:
        other_sense = look_up(kind, "places", "words") and field == "pickup"
        return None if other_sense else Meaning(field, WEAK, kind[0])
    return None


def unit_in(header: str, field: str) -> str:
    """Return the unit that a header gives for a field that the planner chose."""
    words = words_of(header)
    if field in LOADS:  # "Weight per box" counts no boxes
        words = tuple(word for before, word in pairwise(("", *words)) if not means(before, "per"))
    units = filter(None, map(unit_named, words))
    return _unit_for(field, tuple(unit for unit in units if unit != "ft" or field not in LOADS)) or ""


def _meanings_of(words: Words, role: Role) -> Iterator[Meaning]:
    for trimmed in _trimmings(words):
        for dropped, core in _without_fillers(trimmed.words, role):
            for field, weak in look_up(core, *_SECTIONS[role]) if core else ():
                if not (weak and dropped and len("".join(core)) < 3):
                    yield from _meaning(field, 1 + dropped + WEAK * weak, trimmed, role)
            if trimmed.units and (field := _measured_by(core, trimmed.units, role)):
                yield from _meaning(field, 2 + dropped, trimmed, role)
            elif len(core) == 1 and core[0] not in words and _is_east_asian_unit(core[0]):
                yield from _meanings_of((*core, *trimmed.units), role)


def _is_east_asian_unit(word: str) -> bool:
    """Return whether a word is a unit such as the 重量 that is left of 货物重量 without its filler."""
    return bool(re.match(EAST_ASIAN, word) and unit_named(word))


def _measured_by(core: Words, units: Words, role: Role) -> str:
    """Return the field of a header that is little more than a unit: "Weight (kg)", "Max km"."""
    is_limit = role == "fleet" and core in (("max",), ("maximum",), ("maximo",), ("limit",))
    if units[0] in LOAD_UNITS and (is_limit or all(means(word, "of_load") for word in core)):
        return "" if len(units[0]) == 1 and len(units) == 1 else "capacity" if role == "fleet" else "demand"
    if units[0] in KM_IN and (is_limit or not core):
        return "max_distance" if is_limit else "distance"
    return "time" if units[0] in MINUTES_IN and not core else ""


def _meaning(field: str, rank: int, trimmed: _Trimmed, role: Role) -> Iterator[Meaning]:
    unit = _unit_for(field, trimmed.units)
    if unit is None:
        return
    if field in LOADS:
        unit = unit or (trimmed.number and f"load {trimmed.number}")
    elif trimmed.number not in ("", "1"):
        field += trimmed.number
    if field in FIELDS[role]:
        yield Meaning(field, rank, unit)


def _unit_for(field: str, units: Words) -> str | None:
    """Return the field's unit among those of its header, or None if they cannot be this field's."""
    if not units or field == "fixed_cost":
        return ""
    if field in LOADS:
        fitting = sorted(
            (unit for unit in units if unit in LOAD_UNITS), key=lambda u: u in ("weight", "volume")
        )
    elif field in MOMENTS | WINDOWS | DURATIONS:
        fitting = ["minutes" if unit == "m" else unit for unit in units if unit in MINUTES_IN or unit == "m"]
    elif field in NAMED and NAMED[field].unit:
        fitting = [unit for unit in units if unit in MEASURES[NAMED[field].type]]
    elif field in ("distance", "cost_per_km", "x", "y"):
        fitting = [unit for unit in units if unit in KM_IN]
    else:
        return None
    return fitting[0] if len(fitting) == len(units) else None


def _trimmings(words: Words) -> Iterator[_Trimmed]:
    """Yield the words without their number and some of their units, the most units removed first."""
    numbers = [word for word in words if word.isdigit()]
    if not numbers and words[:1] and words[0] in _ORDINALS:
        numbers, words = [_ORDINALS[words[0]]], words[1:]
    if len(numbers) > 1:
        return
    words = tuple(word for word in words if not word.isdigit())
    places = [index for index, word in enumerate(words) if unit_named(word)]
    for count in range(min(len(places), 2), -1, -1):
        for taken in combinations(places, count):
            rest = tuple(word for index, word in enumerate(words) if index not in taken)
            yield _Trimmed(rest, tuple(unit_named(words[index]) or "" for index in taken), "".join(numbers))


def _without_fillers(words: Words, role: Role) -> Iterator[tuple[int, Words]]:
    known = fillers(role)
    places = [index for index, word in enumerate(words) if word in known]
    for count in range(len(places) + 1):
        for taken in combinations(places, count):
            yield count, tuple(word for index, word in enumerate(words) if index not in taken)
    if len(words) == 1:  # run together, as in "Kundennummer"
        (word,) = words
        for cut in range(2, len(word)) if re.match(EAST_ASIAN, word) else range(4, len(word) - 1):
            if word[:cut] in known:
                yield 1, (word[cut:],)


def recognised(cells: list[str], role: Role) -> int:
    """Return a score for how much a row looks like this kind of table's header."""
    ranks = {}
    for cell in cells[:100]:
        if cell and not cell[0].isdigit() and (found := meanings(cell, role)):
            ranks[found[0].field, found[0].unit] = found[0].rank
    return sum(1 if rank >= WEAK else 2 for rank in ranks.values())
