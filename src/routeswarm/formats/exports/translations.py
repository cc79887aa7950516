"""Drivers' languages: the words are in resources/translations, and dates and numbers come from Babel."""

import datetime
import io
import math
import re
from collections.abc import Iterable
from functools import cache

from routeswarm import paths
from routeswarm.formats.tables.words.vocabulary import squashed
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.facts import listed
from routeswarm.model.language import ENGLISH, Language


class Translation(Language):
    def __init__(self, code: str) -> None:
        from babel import Locale, numbers, support  # slow to load, and English needs none of it
        from babel.messages import mofile, pofile

        self.code, self._locale, compiled = code, Locale.parse(code), io.BytesIO()
        with paths.resource("translations", f"{code}.po").open("rb") as file:
            mofile.write_mo(compiled, pofile.read_po(file))
        self._catalogue = support.Translations(io.BytesIO(compiled.getvalue()))
        group = numbers.get_group_symbol(self._locale).replace("\u202f", "\xa0")  # many fonts lack the first
        self._marks = str.maketrans({",": group, ".": numbers.get_decimal_symbol(self._locale)})

    def text(self, message: str) -> str:
        return self._catalogue.gettext(message) if message else ""

    def plural(self, one: str, many: str, count: float) -> str:
        is_whole = math.isfinite(count) and count == int(count)
        return self._catalogue.ngettext(one, many, int(count) if is_whole else 2)

    def figure(self, english: str) -> str:
        return english.translate(self._marks)

    def date(self, date: datetime.date, year: bool = True) -> str:
        from babel.dates import format_date

        return format_date(date, self._locale.datetime_skeletons["yMMMEd" if year else "MMMEd"], self._locale)

    def weekday(self, weekday: int, short: bool = False) -> str:
        return str(self._locale.days["format"]["abbreviated" if short else "wide"][weekday])


@cache
def codes() -> tuple[str, ...]:
    """Return the codes of English and of each language that has a catalogue."""
    return ("en", *sorted(file.stem for file in paths.resource("translations").glob("*.po")))


@cache
def _names() -> dict[str, str]:
    """Return the code for each language's name in each of the languages, and for its other short forms."""
    from babel import Locale

    names = {squashed(Locale.parse(own).languages[code]): code for own in codes() for code in codes()}
    others = {
        "en": "eng",
        "es": "spa esp castellano castilian",
        "de": "deu ger",
        "fr": "fra fre",
        "pt": "por brazilian",
        "pl": "pol",
        "it": "ita",
        "nl": "nld dut flemish vlaams hollands",
    }
    return names | {name: code for code, short in others.items() for name in short.split()}


@cache
def _language(code: str) -> Language:
    return ENGLISH if code == "en" else Translation(code)


@cache
def named(text: str) -> Language | None:
    """Return the first of our languages that a text names: "pl", "pt-BR", "Polski" or "Czech, German"."""
    for part in re.split(r"[,;/&+]", text):
        words = [squashed(word) for word in re.findall(r"[^\W\d_]+", part)]
        if words and words[0] in codes():
            return _language(words[0])
        if code := next(filter(None, (_names().get(word) for word in words)), None):
            return _language(code)
    return None


def language_of(vehicle: Vehicle) -> Language:
    return named(vehicle.language) or ENGLISH


def warnings(vehicles: Iterable[Vehicle]) -> tuple[str, ...]:
    """Return a warning if some drivers' languages are not known."""
    unknown = [each for each in vehicles if re.search(r"\w", each.language) and not named(each.language)]
    if not unknown:
        return ()
    languages = listed(list(dict.fromkeys(f'"{each.language}"' for each in unknown)), last="or")
    drivers = listed(list(dict.fromkeys(each.driver or each.id for each in unknown)))
    return (
        f"There is no translation into {languages}, so English is used for {drivers}. "
        f"The fleet's language can be {listed(codes(), len(codes()), 'or')}.",
    )
