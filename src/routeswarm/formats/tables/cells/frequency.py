"""How often a stop is visited, as people write it: "2", "2x per week", "fortnightly" or "every 3 days"."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from routeswarm.formats.tables.cells.numbers import is_number, to_number
from routeswarm.formats.tables.words.calendar import Token, folded, in_any_language, languages, tokens
from routeswarm.model.data.days import MOST_DAYS

_DAYS_IN = {"day": 1, "daily": 1, "workdays": 1, "week": 7, "weekly": 7, "fortnight": 14, "month": 28}
_NOT_OFTEN = "is not a number of visits, such as 2, 2x per week, fortnightly or daily"


class Frequency(NamedTuple):
    """The fields of a stop that say how often it is visited."""

    visits: int = 1
    visits_per: int = 0  # days; 0 for the whole period, and 1 for every one of the stop's days

    @property
    def text(self) -> str:
        """The frequency as `to_frequency` reads it back."""
        visits, days = self
        span = f"{days} days" if days % 7 else f"{days // 7} weeks"
        if visits == 1 and days:
            return {1: "daily", 7: "weekly", 14: "fortnightly"}.get(days, f"every {span}")
        return f"{visits}x {'per week' if days == 7 else f'every {span}'}" if days else str(visits)


def to_frequency(text: str, per: int = 0) -> Frequency:
    """Read a frequency. A cell that names no span of time is for `per` days, as its header may say."""
    if is_number(text):
        count = to_number(text)
        if per and 0 < count < 1:  # 0.5 a week is once a fortnight
            return Frequency(1, round(per / count))
        found = Frequency(int(count), per) if count.is_integer() and count >= 0 else None
    else:
        found = in_any_language(_frequency, text)
    if not found or found.visits > MOST_DAYS:
        raise ValueError(_NOT_OFTEN)
    found = found._replace(visits_per=found.visits_per or per)
    if 0 < found.visits_per < found.visits:
        raise ValueError("is more than one visit a day. Give each of a day's visits a row of its own")
    return found


def _frequency(found: Sequence[Token]) -> Frequency:
    """Read a frequency from tokens. A number just before a unit is a span, and any other one a count."""
    counts, spans = list[int](), list[int]()
    for before, token in pairwise([Token("", 0, "", 0), *found]):
        if token.kind in _DAYS_IN:
            is_counted = before.kind == "number" and token.kind in ("day", "week", "month")
            spans.append(_DAYS_IN[token.kind] * (counts.pop() if is_counted else 1))
        elif token.kind in ("number", "so_often"):
            counts.append(token.value)
        elif token.kind not in ("times", "every") and token.text != "/":
            raise ValueError
    if spans[1:] == [7] and not counts:  # "3 days a week"
        return Frequency(spans[0], 7)
    if counts[1:] or spans[1:] or not (counts or spans) or 0 in spans:
        raise ValueError
    return Frequency(counts[0] if counts else 1, sum(spans))


def names_a_count(text: str) -> bool:
    """Return whether a frequency says how many times, unlike "weekly" or "every 2 weeks"."""
    kinds = in_any_language(lambda found: {token.kind for token in found}, text) or set()
    return is_number(text) or "/" in text or not kinds.isdisjoint({"times", "so_often"})


def days_named(header: str) -> int:
    """Return the days in the span of time that a header such as "Visits per week" names; 0 for none."""
    kinds = (token.kind for language in languages() for token in tokens(folded(header), language))
    return next((_DAYS_IN[kind] for kind in kinds if _DAYS_IN.get(kind, 0) > 1), 0)


def to_day_count(text: str) -> int:
    """Read a number of days, such as 2, "3 days" or "1 week"."""
    if is_number(text) and (count := to_number(text)).is_integer() and 0 <= count < 10**6:
        return int(count)
    if (
        not is_number(text)
        and (found := in_any_language(_frequency, text))
        and found.visits == 1 <= found.visits_per
    ):
        return found.visits_per
    raise ValueError("is not a number of days, such as 2 or 1 week")
