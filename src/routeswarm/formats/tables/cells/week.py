"""Hours that name days of the week, such as "Mo-Fr 08:00-18:00; Sa 09:00-13:00"."""

import re
from functools import lru_cache

from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.days import weekdays_of
from routeswarm.formats.tables.words.calendar import (
    DAY_KINDS,
    Language,
    Token,
    folded,
    languages,
    may_name_days,
    tokens,
)
from routeswarm.formats.tables.words.vocabulary import means

Week = tuple[str | None, ...]  # each day's hours from Monday; empty for all day, None for a day not named

_LETTERS = {
    **dict.fromkeys(DAY_KINDS, "D"),
    **dict.fromkeys(("to", "onwards", "and"), "-"),
}
_RUN = re.compile("D(?:-?D)*")
_LONGEST = 400


def runs_of_days(text: str, language: Language) -> list[list[Token]]:
    """Return the tokens of each list of days in the text, such as "Mo-We,Fr"."""
    found = list(tokens(text, language))
    letters = "".join(" " if token.text == ";" else _LETTERS.get(token.kind, " ") for token in found)
    return [found[run.start() : run.end()] for run in _RUN.finditer(letters)]


def _days_in(text: str) -> list[tuple[int, int, frozenset[int]]]:
    """Return where each list of days starts and ends, and its days, in the language that finds most."""

    def found(runs: list[list[Token]]) -> tuple[int, int]:
        names = [token.text for run in runs for token in run]
        return len(names), 0 if text.isascii() else len("".join(names))  # "Thu 2" is Monday in Vietnamese

    runs = max((runs_of_days(text, each) for each in languages() if not each.by_letter), key=found)
    try:
        return [(run[0].start, run[-1].end, weekdays_of(run)) for run in runs]
    except ValueError:
        return []


def is_shut(text: str) -> bool:
    return text.lower() == "off" or means(text, "closed")


@lru_cache(maxsize=4096)
def to_week(text: str) -> Week | None:
    """Return each day's hours, or None if the text is not hours by weekday. A later rule overrules."""
    if len(text) > _LONGEST or not may_name_days(text) or not (runs := _days_in(text := folded(text))):
        return None
    edges = [0, *(edge for start, end, _ in runs for edge in (start, end)), len(text)]
    gaps = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    first, *between = (gap.strip(" ;,:|().") for gap in gaps)
    days = [each for _, _, each in runs]
    if first and not between[-1]:  # the hours stand before their days
        between = [first, *between[:-1]]
    elif first:
        days, between, gaps = [frozenset(range(7)), *days], [first, *between], ["", *gaps]
    week: list[str | None] = [None] * 7
    for named, hours, before in zip(days, between, gaps, strict=False):
        if not (is_shut(hours) or clock.is_windows(hours)):
            return None
        for day in named:
            is_added = before.rstrip().endswith(",") and week[day] and hours
            week[day] = None if is_shut(hours) else f"{week[day]}; {hours}" if is_added else hours
    return tuple(week)


def usual_hours(text: str) -> str:
    """Return the hours of the first day that has any, or the text itself if it names no days."""
    week = None if clock.is_windows(text) else to_week(text)
    return text if week is None else next(filter(None, week), text)
