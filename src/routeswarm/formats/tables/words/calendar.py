"""Splits text about days into tokens, by the words under [calendar] in the vocabulary's files."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

from routeswarm.formats.tables.words.vocabulary import EAST_ASIAN, calendars, without_accents, words_of

_T = TypeVar("_T")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{{4}}|\d\d)|\d\d?[- ]{_MONTH}[- ]\d{{4}}"
    rf"|{_MONTH} \d\d?,? \d{{4}})(?!\d)(?:[ t]\d\d?:\d\d[\d:.]*z?)?"
)
_OTHER = re.compile(r"(\d+)|[^\W\d_]+|\S")
_SPACED = re.compile(rf"(?!{EAST_ASIAN})[^\W\d_]")  # a letter of a script that parts its words
_DIGIT = re.compile(r"\d")
_LONGEST_PHRASE = 24
DAY_KINDS = ("weekday", "workdays", "weekend", "daily", "holidays")


class Token(NamedTuple):
    kind: str  # a key of [calendar]; "weekday", "date" or "number"; or "unknown"
    value: int  # the weekday, from Monday as 0, or the number
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Language(NamedTuple):
    name: str
    by_letter: bool = False  # it also reads the likes of "MWF", without spaces between the days


_Phrases = dict[str, list[tuple[str, int]]]  # the kinds and values that each phrase may have


def folded(text: str) -> str:
    """Return the text in lower case, without accents, and with single spaces."""
    return " ".join(without_accents(unicodedata.normalize("NFKC", text).replace("\n", ";")).lower().split())


@cache
def languages() -> tuple[Language, ...]:
    """Return the languages in the order in which they are tried."""
    lettered = (Language(name, True) for name, words in calendars().items() if "letters" in words)
    return (*map(Language, calendars()), *lettered)


@cache
def _phrases(language: Language) -> _Phrases:
    """Return a language's phrases, beside the English ones that name no weekday."""
    phrases: _Phrases = {}
    english = {kind: text for kind, text in calendars()["en"].items() if kind not in ("names", "letters")}
    for kind, text in (*calendars()[language.name].items(), *english.items()):
        is_listed = kind in ("names", "letters", "numbers", "so_often")
        if kind == "letters" and not language.by_letter:
            continue
        for at, entry in enumerate(re.split(r",\s", text)):
            meaning = ("weekday", at) if kind in ("names", "letters") else (kind, at + 1)
            for phrase in map(folded, entry.split("/") if is_listed else [entry]):
                phrases.setdefault(phrase, []).append(meaning)
    return phrases


def tokens(text: str, language: Language) -> Iterator[Token]:
    """Yield the tokens of a folded text. A letter that names two weekdays stands for the next of them."""
    at, last = 0, -1
    while found := _OTHER.search(text, at):
        token = _token_at(text, found, language, last)
        at, last = token.end, token.value if token.kind == "weekday" else last
        if token.kind != "filler":
            yield token


def _token_at(text: str, other: re.Match[str], language: Language, last: int) -> Token:
    at, phrases = other.start(), _phrases(language)
    if date := _DATE.match(text, at):
        return Token("date", 0, date[0], at)
    for end in range(min(len(text), at + _LONGEST_PHRASE), at, -1):
        meanings = phrases.get(text[at:end], [])
        may_touch = language.by_letter and any(kind == "weekday" for kind, _ in meanings)
        if meanings and not (_is_inside(text, end, _DIGIT) or (not may_touch and _touches(text, at, end))):
            days = [each for each in meanings if each[0] == "weekday"]
            kind, value = next((day for day in days if day[1] > last), days[0]) if days else meanings[0]
            return Token("number" if kind == "numbers" else kind, value, text[at:end], at)
    return Token("number", int(other[1][:6]), other[0], at) if other[1] else Token("unknown", 0, other[0], at)


def _is_inside(text: str, at: int, character: re.Pattern[str]) -> bool:
    return bool(at and character.match(text, at - 1) and character.match(text, at))


def _touches(text: str, start: int, end: int) -> bool:
    """Return whether a part of the text begins or ends in the middle of a word."""
    return _is_inside(text, start, _SPACED) or _is_inside(text, end, _SPACED)


@lru_cache(maxsize=4096)
def known_tokens(text: str, language: Language) -> tuple[Token, ...] | None:
    """Return a cell's tokens, or None if it has a word that the language lacks."""
    found = []
    for token in tokens(folded(text[:400]), language):
        if token.kind == "unknown":
            return None
        found.append(token)
    return tuple(found)


def in_any_language(
    parse: Callable[[tuple[Token, ...]], _T], text: str, first: Language | None = None
) -> _T | None:
    """Return what `parse` makes of the text in the first language in which it raises no ValueError."""
    for language in (first, *languages()) if first else languages():
        if (found := known_tokens(text, language)) is not None:
            try:
                return parse(found)
            except ValueError:
                continue
    return None


@cache
def _first_words() -> frozenset[str]:
    """Return the first word of each name for a day or a group of days, in every language."""
    phrases = (item for each in languages() if not each.by_letter for item in _phrases(each).items())
    days = (phrase for phrase, meanings in phrases if meanings[0][0] in (*DAY_KINDS, "day"))
    return frozenset(word for phrase in days for word in words_of(phrase)[:1])


@lru_cache(maxsize=4096)
def may_name_days(text: str) -> bool:
    """Return False for most text that names no day, at little cost."""
    return bool(
        not _first_words().isdisjoint(words_of(text))
        or re.search(EAST_ASIAN, text)
        or _DATE.search(text.lower())
    )


def language_of(texts: Iterable[str]) -> Language:
    """Return the language that knows most of some texts. "Ma" is Monday in Dutch, but Tuesday beside "Lu"."""
    some = list(dict.fromkeys(texts))[:100]
    return max(languages(), key=lambda each: sum(known_tokens(text, each) is not None for text in some))
