"""The words in the table of fields, resources/vocabulary.toml and resources/languages, and their look-up."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from routeswarm.formats.fields.table import DEPOT, STOP, VEHICLE
from routeswarm.model.language import bare_letters
from routeswarm.paths import resource

EAST_ASIAN = "[\u2e80-\ud7ff]"  # scripts that put no space between words

_JOINT = re.compile(
    rf"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{{2}})|(?<=[A-Za-z])(?={EAST_ASIAN})|(?<={EAST_ASIAN})(?=[A-Za-z])"
)
_STROKED = str.maketrans("°łŁđĐı", "olLdDi")  # Unicode does not take these apart
_WORD = re.compile(r"(?:m3|м3|ft3|wgs84)(?!\d)|[^\W\d_]+|\d+")
_CUBIC = re.compile(r"(?<![a-z])(m|ft)\^3")
_CUBIC_METRES = re.compile(
    r"(?<![^\W_])(?:(?:cubic|cu|куб)[._ ]+(?:m|meters?|metres?|м)|м[._ ]+куб)(?![^\W_])"
)


class Entry(NamedTuple):
    name: str
    weak: bool  # the phrase has other meanings too


Slot = list[tuple[str, ...]]  # the words that may stand at one place in a phrase


def without_accents(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", bare_letters(text.translate(_STROKED)))


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Split text into lower-case words without accents: "Début_Window2" gives debut, window, 2."""
    text = text[:200].replace("#", " no ") if text.endswith("#") else text[:200]
    text = _CUBIC.sub(r"\g<1>3", _JOINT.sub(" ", without_accents(text)).casefold())
    return tuple(_WORD.findall(_CUBIC_METRES.sub("m3", text)))


def squashed(text: str) -> str:
    return "".join(words_of(text))


@cache
def _files() -> list[dict[str, dict[str, str]]]:
    """Return the sections of each file of words. The first file gains the words in the table of fields."""
    paths = [resource("vocabulary.toml"), *sorted(resource("languages").glob("*.toml"))]
    files = [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]
    first = files[0]
    for section, fields in (("places", STOP), ("stops", STOP), ("fleet", VEHICLE)):
        listed, first[section] = first[section], {}
        for name, field in fields.items():  # of two equal meanings, the earlier in the table comes first
            is_here = section == "fleet" or (name in DEPOT) == (section == "places")
            first[section][name] = f"{field.words if is_here else ''}, {listed.pop(name, '')}"
        first[section] |= listed
    return files


def _section(section: str) -> Iterator[tuple[Entry, list[Slot]]]:
    """Yield each phrase of the section, in every language."""
    for file, sections in enumerate(_files()):
        for name, text in sections.get(section, {}).items():
            yield from ((Entry(name, weak), slots) for slots, weak in _phrases(text, file))


def _phrases(text: str, file: int) -> Iterator[tuple[list[Slot], bool]]:
    for phrase in filter(None, map(str.strip, re.split(r"[,\n]", text))):
        yield [_choices(slot, file) for slot in phrase.lstrip("~").split()], phrase.startswith("~")


def _wordings(slots: Iterable[Slot]) -> Iterator[tuple[str, ...]]:
    return (sum(choice, ()) for choice in product(*slots))


@cache
def _choices(slot: str, file: int) -> Slot:
    choices: Slot = [()] if slot.endswith("?") else []
    for word in slot.rstrip("?").split("/"):
        if word[0] == "@":
            for slots, _ in _phrases(_files()[file]["parts"][word[1:]], file):
                choices += _wordings(slots)
        else:
            choices.append(words_of(word))
    return choices


def _keys(words: Sequence[str]) -> tuple[str, str]:
    return "".join(words), " ".join(sorted(words))


@cache
def _index(section: str) -> tuple[list[tuple[Entry, list[Slot]]], dict[str, set[int]]]:
    """Return the section's phrases, and for each word the phrases that may hold it."""
    phrases, holders = list(_section(section)), defaultdict(set)
    for at, (_, slots) in enumerate(phrases):
        for word in {word for slot in slots for words in slot for word in words}:
            holders[word].add(at)
    return phrases, dict(holders)


@lru_cache(maxsize=16384)
def _entries(section: str, key: str) -> tuple[Entry, ...]:
    """Return the section's entries for a key.

    The phrases have half a million wordings, so only those made of parts of the key are spelled out.
    """
    phrases, holders = _index(section)
    lengths = range(1, len(key) + 1)
    starting = {at for length in lengths for at in holders.get(key[:length], ())}
    ending = {at for length in lengths for at in holders.get(key[-length:], ())} if starting else set()
    found = []
    for entry, slots in (phrases[at] for at in sorted(starting & ending)):
        parts = ([words for words in slot if all(map(key.__contains__, words))] for slot in slots)
        if any(key in _keys(words) for words in _wordings(parts)):
            found.append(entry)
    return tuple(found)


def look_up(words: Sequence[str], *sections: str) -> list[Entry]:
    """Return what these words, run together or in any order, stand for, sure meanings first."""
    found = [entry for section in sections for key in _keys(words) for entry in _entries(section, key)]
    return sorted(dict.fromkeys(found), key=lambda entry: entry.weak)


def means(text: str, *names: str) -> bool:
    """Return whether a cell or header is among the [words] of one of these names.

    Nothing with a digit in it is.
    """
    return not _meanings(text).isdisjoint(names)


@lru_cache(maxsize=4096)
def _meanings(text: str) -> frozenset[str]:
    words = () if any(map(str.isdigit, text[:200])) else words_of(text)
    return frozenset(entry.name for entry in look_up(words, "words"))


def unit_named(word: str) -> str | None:
    return next((entry.name for entry in _entries("units", word)), None)


@cache
def fillers(role: str) -> frozenset[str]:
    phrases = (slots for entry, slots in _section("fillers") if entry.name in ("all", role))
    return frozenset(words[0] for slots in phrases for words in _wordings(slots))


@cache
def calendars() -> dict[str, dict[str, str]]:
    """Return the words under [calendar], by language and then by kind."""
    sections: list[Any] = [file.get("calendar", {}) for file in _files()]
    return {language: words for section in sections for language, words in section.items()}
