"""The names, emails or languages that are typed in one entry, one for each of several vehicles."""

import re
from collections.abc import Sequence

from routeswarm.model.errors import InputError

_SURE = re.compile(r"[;；|\t]|\r?\n")
_COMMA = re.compile(r"[,，、،]")
_LIKELY = re.compile(rf"(?:{_COMMA.pattern}\s*|\s)(?:and|und|et)\s|{_COMMA.pattern}|[/&]|\s\+\s")


def one_each(text: str, vehicles: int | None, *, are_names: bool = True) -> list[str]:
    """Split an entry for so many vehicles, or for as many as it lists if that is None.

    Commas, slashes and "and" separate values only where no semicolon does. A lone vehicle may have a crew
    of two. Raise InputError for names such as "Smith, John", which may be one driver or two.
    """
    text = text.strip(" ")
    if _SURE.search(text):
        values = [value.strip() for value in _SURE.split(text)]
        while values and not values[-1]:
            values.pop()
        return values
    values = [value.strip() for value in _LIKELY.split(text) if value.strip()]
    if vehicles == 1 and (len(values) <= 2 or not are_names):
        return [text]
    if are_names and len(values) == 2 and _COMMA.search(text):
        one, other = values
        raise InputError(f'For two drivers, type "{one}; {other}". For one, type "{one}, {other};".')
    return values


def as_entry(values: Sequence[str]) -> str:
    """Return the text that lists these values, with a last semicolon if one value would read as several."""
    text = "; ".join(values).rstrip("; ")
    return text + ";" if values[1:] and ";" not in text and _LIKELY.search(text) else text
