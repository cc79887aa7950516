"""Finds the phone numbers in a place's columns and notes. The phonenumbers library knows which can exist."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import phonenumbers
from phonenumbers import Leniency, PhoneNumberFormat, PhoneNumberMatch, PhoneNumberMatcher

from routeswarm.formats.exports.options import system_country
from routeswarm.model.data.places import Place, Position
from routeswarm.model.data.problem import Problem
from routeswarm.travel.downloads.towns import country_at

_PHONE_WORD = re.compile(
    r"phone|\btel(?:[eé][fp]\w*|f|e)?(?![a-z])|\bmob(?:il\w*)?\b|m[oó]vil|\bcel(?:l|l?ula\w+|l ?no)?\b"
    r"|\bhandy|\bgsm|\bfone?\b|portable|whatsapp|conta[ct]t?o?\b|kontakt|rufnummer|\bcall\b|anruf"
    r"|llamar|appeler|\bbel(?:len)?\b|\bligar\b|chiamare|dzwo|телефон|电话|電話|전화",
    re.IGNORECASE,
)
# Digits that would run into a number, as numbers in some countries have no fixed length.
_OTHER_DIGITS = re.compile(
    r"(?<![\d.-])(?:\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-](?:19|20)\d\d)(?![.-]?\d)"  # a date
    r"|(?<![\d.-])\d\d?[.:]\d\d ?[-–] ?\d\d?[.:]\d\d(?![.-]?\d)|\b\d\d?:\d\d\b"  # times of day
    r"|(?<=\d) *\(\d\d?(?: ?[-–] ?\d\d?)?\)(?![ -]*\d)|(?<=\d{5}) \d\d?[-–]\d\d?(?![ -]*\d)"  # (9-5)
    r"|(?<= )\d\d?(?:[-–]\d\d?)? ?(?:min\w*|h|hrs?|hours?|horas?|heures?|std|uhr|uur|[ap]m)\b"
    r"|[+-]\d{1,3}\.\d{4,7}(?![.\d])"  # a latitude or longitude
    r"|(?<=\d{6})\.0\b",  # from a spreadsheet that took the number for an amount
    re.IGNORECASE,
)
_COUNT = re.compile(r"(?<=\d) \d\d?(?:[-–]\d\d?)?(?! ?[\d.-])")  # the 2 of "410 555 0123 2 dogs"
# Trying them all is slow, so those come first that have many users or numbers of many lengths.
_FIRST_TRIED = ("US", "GB", "DE", "FR", "ES", "IT", "NL", "PL", "BR", "MX", "IN", "AT")
_ALL_COUNTRIES = (*_FIRST_TRIED, *sorted(phonenumbers.SUPPORTED_REGIONS.difference(_FIRST_TRIED)))
_NEAR = 30  # characters between "call" and the number
_FEWEST_ABROAD = 7  # digits; fewer make a number only in a few small countries


def phones(problem: Problem, place: Place) -> dict[str, str]:
    """Return a tel: link for each number, with the number as written.

    A number counts if its column's title or a word before it speaks of a phone, or if it has a country code.
    """
    position = place.position if problem.coordinates == "geographic" else None
    found: dict[str, str] = {}
    for title, text in (*zip(problem.extra_columns, place.extra, strict=False), ("", place.notes)):
        titled = bool(_PHONE_WORD.search(title.replace("_", " ")))
        if _digits(text) >= 6 and (titled or "+" in text or _PHONE_WORD.search(text)):
            found |= _in_text(text, titled, _countries(position))
    return found


def _countries(position: Position | None) -> tuple[str, ...]:
    """Return the countries whose numbers are likely: the one that the place lies in, and the system's."""
    rough = position and Position(round(position.x, 1), round(position.y, 1))
    both = (country_at(rough) if rough else "", system_country())
    return tuple(each for each in dict.fromkeys(both) if each in phonenumbers.SUPPORTED_REGIONS)


@lru_cache(4096)
def _in_text(text: str, titled: bool, countries: tuple[str, ...]) -> dict[str, str]:
    text = _OTHER_DIGITS.sub(_blank, text)
    if titled and (digits := text.strip(" |")).isdecimal() and (link := _with_lost_zero(digits, countries)):
        return {link: digits}
    taken: list[PhoneNumberMatch] = []
    for match in _candidates(text, titled, countries):
        if not any(match.start < other.end and other.start < match.end for other in taken):
            taken.append(match)
    return {_link(match): match.raw_string for match in sorted(taken, key=lambda match: match.start)}


def _blank(match: re.Match[str]) -> str:
    return "|" * len(match[0])


def _with_lost_zero(digits: str, countries: Sequence[str]) -> str:
    """Return the link for bare digits, from which a spreadsheet may have dropped a leading 0 or +."""
    for country in countries if digits[0] != "0" and len(digits) <= 15 else ():
        if phonenumbers.is_valid_number_for_region(number := phonenumbers.parse(digits, country), country):
            national = phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL)
            return f"tel:{phonenumbers.normalize_digits_only(national)}"
    return ""


def _candidates(text: str, titled: bool, countries: Sequence[str]) -> Iterator[PhoneNumberMatch]:
    """Yield the numbers that the text may hold, the likeliest first. They may overlap."""
    rest = text
    for country in (*countries, None):
        for version in (text, _COUNT.sub(_blank, text)):
            for match in PhoneNumberMatcher(version, country):
                before = text[max(0, match.start - _NEAR) : match.start]
                if titled or "+" in match.raw_string or _PHONE_WORD.search(before):
                    rest = rest[: match.start] + "|" * len(match.raw_string) + rest[match.end :]
                    yield match
    yield from PhoneNumberMatcher(rest, None, Leniency.POSSIBLE)  # with a country code, its length is enough
    # Any digits are a number somewhere, so those of another country count only straight after the word.
    for match in _abroad(rest) if _digits(rest) >= _FEWEST_ABROAD else ():
        announced = titled or _PHONE_WORD.search(" ".join(text[: match.start].split()[-2:]))
        is_whole = not re.search(r"\d[ .\-)]{0,2}$", rest[: match.start])
        if announced and is_whole and len(str(match.number.national_number)) >= _FEWEST_ABROAD:
            yield match


def _abroad(text: str) -> list[PhoneNumberMatch]:
    """Return the numbers that the text holds by any country's rules, the longest first."""
    found: list[PhoneNumberMatch] = []
    for country in _ALL_COUNTRIES:
        matches = list(PhoneNumberMatcher(text, country))
        if sum(_digits(match.raw_string) for match in matches) == _digits(text):
            return matches
        found += matches
    return sorted(found, key=lambda match: (match.start - match.end, match.start))


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def _link(match: PhoneNumberMatch) -> str:
    """Return a link that dials the number without its extension. Only a written country code is dialled."""
    if "+" in match.raw_string:
        return f"tel:{phonenumbers.format_number(match.number, PhoneNumberFormat.E164)}"
    digits = phonenumbers.normalize_digits_only(match.raw_string)
    return f"tel:{digits.removesuffix(match.number.extension or '')}"
