"""The language in which things are worded. It is English, except within `using`.

Messages are written in English and marked with `tr`; `units.counted` gives plurals. packaging/catalogues.py
gathers them into gettext catalogues in resources/translations, which formats/exports/translations.py reads.
"""

import contextlib
import datetime
import unicodedata
from collections.abc import Iterator
from contextvars import ContextVar

WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Language:
    """English. Any other language overrides each method."""

    code = "en"

    def text(self, message: str) -> str:
        return message

    def plural(self, one: str, many: str, count: float) -> str:
        return one if count == 1 else many

    def figure(self, english: str) -> str:
        """Return a number such as 1,234.5 with this language's marks."""
        return english

    def date(self, date: datetime.date, year: bool = True) -> str:
        text = f"{self.weekday(date.weekday(), short=True)} {date.day} {MONTHS[date.month - 1]}"
        return f"{text} {date.year}" if year else text

    def weekday(self, weekday: int, short: bool = False) -> str:
        return WEEKDAY_NAMES[weekday][: 3 if short else None]


ENGLISH = Language()

_current = ContextVar("language", default=ENGLISH)


def current() -> Language:
    return _current.get()


@contextlib.contextmanager
def using(language: Language) -> Iterator[None]:
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)


def tr(message: str, /, **values: object) -> str:
    """Translate a message, and fill in its {placeholders}."""
    return current().text(message).format(**values)


def bare_letters(text: str) -> str:
    """Return the text without the accents that Unicode can take off. Letters such as ø and ł stay."""
    if text.isascii():
        return text
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
