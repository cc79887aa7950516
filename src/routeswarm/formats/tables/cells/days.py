"""Days as people write them, such as "Mo/Do" or "by Friday". What cannot be read raises ValueError."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.numbers import can_read, is_unset
from routeswarm.formats.tables.words.calendar import Language, Token, in_any_language, may_name_days
from routeswarm.model.data.days import ANY_DAY, MOST_DAYS, Day, Days, Period, period_of
from routeswarm.model.errors import InputError

WHOLE_WEEK = period_of(7, 0)
YEARS = range(1900, 3000)  # any other date is a slip or a placeholder

# Each token is given a letter, so that the grammar of a cell is a regular expression.
_LETTERS = {
    **dict.fromkeys(("weekday", "date", "number"), "D"), **dict.fromkeys(("and", "or"), "&"),
    "workdays": "G", "weekend": "G", "holidays": "G", "any": "Y", "daily": "Y", "day": " ", "every": " ",
    "weekly": " ", "to": "T", "up_to": "U", "from": "F", "onwards": "O", "before": "B", "after": "A",
    "except": "X",
}  # fmt: skip
_TERM = re.compile(r"(?P<range>F?D(?:T|OT?)DU?)|(?P<until>[TB]D|DU)|(?P<since>[FA]D|DO)|[DGYX&]|(?P<odd>.)")
_CHAIN = re.compile(r"D(?:TD){2,}")  # "M-W-F" is a list, and no range
_GROUPS = {"workdays": range(5), "weekend": range(5, 7), "holidays": range(0)}
_MASK = re.compile(r"[01]{5,7}|(?=.*x)[x_.-]{5,7}", re.IGNORECASE)  # a mark for each day from Monday
_DATE_TO_DATE = re.compile(r"(?<=^\d{4}-\d\d-\d\d)[:/](?=\d{4}-\d\d-\d\d$)")
_SERIAL = re.compile(r"[45]\d{4}(?:[.,]\d+)?")  # a spreadsheet's date that has lost its format
_LONGEST_RANGE = 400  # days


class Said(NamedTuple):
    """What a cell says of days."""

    days: Days = ANY_DAY
    is_daily: bool = False  # it asks for a visit on every one of them
    is_list: bool = False  # it names them one by one, without an "or", so every one may be meant
    is_run: bool = False  # the same with ranges of weekdays, such as "Mon-Fri"
    patterns: tuple[frozenset[int], ...] = ()  # the numbers of the days in each side of "Mon+Thu or Tue+Fri"


class _Context(NamedTuple):
    period: Period
    month_first: bool

    def date(self, token: Token) -> datetime.date:
        date = clock.to_moment(token.text, self.month_first).date
        if not (date and date.year in YEARS):
            raise ValueError
        return date

    @property
    def week(self) -> Period:
        """The seven days from the first of the period, or from Monday if there is no period."""
        first = self.period[0] if self.period[1:] else WHOLE_WEEK[0]
        return period_of(7, first.date or first.weekday or 0)


def to_days(
    text: str, period: Period = (), month_first: bool = False, language: Language | None = None
) -> Said:
    """Read a cell of days. "By Friday" is the first Friday of the period."""
    if is_unset(text) or text.startswith(("9999-", "0001-")):  # a database's "never" and "always"
        return Said()
    if _MASK.fullmatch(text) and (marked := frozenset(at for at, mark in enumerate(text) if mark in "1xX")):
        return Said(Days(weekdays=marked), is_list=True)
    if _SERIAL.fullmatch(text):
        text = str(clock.SPREADSHEET_EPOCH + datetime.timedelta(int(text[:5])))
    for date in (day.date for day in period if day.date):  # "3 Mar" is that day of the period
        text = re.sub(
            rf"(?i)\b0?{date.day} {clock.MONTHS[date.month - 1]}[a-z]*\b(?![ -]\d{{4}})", str(date), text
        )
    if said := in_any_language(partial(_said, _Context(period, month_first)), text, language):
        return said
    raise ValueError("is not a day or days, such as Mon;Thu, Mon-Fri, by Friday, 2026-03-02 or any")


def day_named(text: str, month_first: bool = False, language: Language | None = None) -> Day | None:
    """Return the one weekday or date that a text names, if it does."""
    try:
        days = to_days(text, (), month_first, language).days
    except ValueError:
        return None
    named = [
        *(Day(1, each) for each in days.weekdays),
        *(Day(1, each.weekday(), each) for each in days.dates),
    ]
    return named[0] if len(named) == 1 and may_name_days(text) else None


def names_weekdays(sample: Sequence[str]) -> bool:
    """Return whether cells are days by their names, as in "Mo/Do", and are not all the same."""
    named = {text for text in sample if may_name_days(text) and not any(map(str.isdigit, text))}
    return (
        len(named) > 1
        and 2 * len(named) > len(set(sample))
        and all(can_read(to_days, text) for text in sample)
    )


def weekdays_of(tokens: Sequence[Token]) -> frozenset[int]:
    """Return the weekdays in tokens such as those of "Mo-We,Fr". Holidays are none of them."""
    if all(token.kind == "holidays" for token in tokens):
        return frozenset()
    days = _said(_Context((), False), tokens).days
    return frozenset(day.number - 1 for day in WHOLE_WEEK if days.allows(day))


def _terms(tokens: Sequence[Token]) -> Iterator[tuple[str, list[Token]]]:
    """Yield each range, bound or single word, by the name of its group in the grammar or by its letter."""
    kept = [token for token in tokens if _LETTERS.get(token.kind) != " "]
    following = [
        after and after.kind for token, after in pairwise([*kept, None]) if token and token.kind == "weekday"
    ]
    if set(following) == {"date"}:  # as in "Tue 2026-03-03"
        kept = [token for token in kept if token.kind != "weekday"]
    letters = "".join(_LETTERS.get(token.kind, "?") for token in kept)
    letters = _CHAIN.sub(lambda chain: chain[0].replace("T", "&"), letters)
    for term in _TERM.finditer(letters):
        if term["odd"]:
            raise ValueError
        yield term.lastgroup or term[0], kept[term.start() : term.end()]


def _said(context: _Context, tokens: Sequence[Token]) -> Said:
    terms, kinds = list(_terms(tokens)), {token.kind for token in tokens}
    names = [name for name, _ in terms]
    is_daily = "daily" in kinds or ("every" in kinds and "day" in kinds and "number" not in kinds)
    if not (is_daily or set(names) - {"&", "X"}) or {"number", "weekday"} <= kinds - {"day"} == kinds:
        raise ValueError
    cut = names.index("X") if "X" in names else len(names)
    days = _union(context, terms[:cut])
    if terms[cut:]:
        days = _without(days, _union(context, terms[cut + 1 :]), context.period)
    is_list = set(names) <= {"D", "&"} and "or" not in kinds
    is_run = set(names) <= {"D", "&", "G", "range"} and kinds.isdisjoint({"or", "date", "from"})
    is_daily |= "every" in kinds and "or" not in kinds
    return Said(days, is_daily, is_list, is_run, _patterns(context, terms))


def _union(context: _Context, terms: list[tuple[str, list[Token]]]) -> Days:
    """Return the days of all the terms. Bounds, and a range that holds the only dates, cut the others."""
    sets: dict[str, set[Any]] = {"weekday": set(), "date": set(), "number": set()}
    bounds, dated = [], sum(token.kind == "date" for _, tokens in terms for token in tokens)
    for name, tokens in terms:
        ends = [token for token in tokens if token.kind in sets]
        if name == "range" and dated == 2 and {end.kind for end in ends} == {"date"}:
            _from_to(context, *ends)
            bounds += [_bound(context, "since", ends[:1]), _bound(context, "until", ends[1:])]
        elif name in ("since", "until"):
            bounds.append(_bound(context, name, tokens))
        elif ends:
            sets[ends[0].kind].update(_from_to(context, ends[0], ends[-1]))
        elif name == "G":
            sets["weekday"].update(_GROUPS[tokens[0].kind])
    days = Days(frozenset(sets["weekday"]), frozenset(sets["date"]), frozenset(sets["number"]))
    for bound in bounds:
        if (both := common_days(days, bound, context.period)) is None:
            raise ValueError
        days = both
    return days


def _from_to(context: _Context, first: Token, last: Token) -> list[int] | list[datetime.date]:
    """Return the weekdays, dates or numbers from one to the other."""
    if first.kind == last.kind == "weekday":
        return [(first.value + step) % 7 for step in range((last.value - first.value) % 7 + 1)]
    if first.kind == last.kind == "number" and 0 < first.value <= last.value <= MOST_DAYS:
        return list(range(first.value, last.value + 1))
    if first.kind == last.kind == "date" and (length := (context.date(last) - context.date(first)).days) >= 0:
        return [
            context.date(first) + datetime.timedelta(step) for step in range(min(length, _LONGEST_RANGE) + 1)
        ]
    raise ValueError


def _bound(context: _Context, name: str, tokens: list[Token]) -> Days:
    """Return the days until or since a day. "Before" and "after" leave out the day itself."""
    (token,) = (each for each in tokens if _LETTERS[each.kind] == "D")
    step = {"before": -1, "after": 1}.get(tokens[0].kind, 0)
    if token.kind == "date":
        date = context.date(token) + datetime.timedelta(step)
        return Days(until=date) if name == "until" else Days(since=date)
    week, period = context.week, context.period
    named = (day.number for day in week if day.weekday == token.value)
    number = step + (token.value if token.kind == "number" else next(named))
    numbers = range(1, number + 1) if name == "until" else range(number, MOST_DAYS + 1)
    if token.kind == "weekday" and not (period and period[-1].number > 7):
        days = Days(weekdays=frozenset(day.weekday or 0 for day in week if day.number in numbers))
    else:
        days = Days(numbers=frozenset(numbers[:MOST_DAYS]))
    if not days:
        raise ValueError
    return days


def _is_weekly(days: Days) -> bool:
    return not (days.dates or days.numbers)


def common_days(one: Days, other: Days, period: Period) -> Days | None:
    """Return the days that both allow, or None if there are none. Only those of the period are sure."""
    if not (one and other):
        return one or other
    since = max(filter(None, (one.since, other.since)), default=None)
    until = min(filter(None, (one.until, other.until)), default=None)
    named = [days for days in (one, other) if days.weekdays or not _is_weekly(days)]
    if len(named) < 2:
        return replace(named[0] if named else one, since=since, until=until)
    if all(map(_is_weekly, named)):
        return (
            Days(weekdays, since=since, until=until) if (weekdays := one.weekdays & other.weekdays) else None
        )
    both = [day for day in period or WHOLE_WEEK if one.allows(day) and other.allows(day)]
    return Days.of(*both, period=period) if both else None


def _without(days: Days, unwanted: Days, period: Period) -> Days:
    is_weekly = unwanted == Days(unwanted.weekdays) or not period
    among = WHOLE_WEEK if is_weekly else period
    left = [day for day in among if not unwanted.allows(day)]
    if not (left and (both := common_days(days, Days.of(*left, period=among), period))):
        raise ValueError
    return both


def _patterns(context: _Context, terms: list[tuple[str, list[Token]]]) -> tuple[frozenset[int], ...]:
    sides: list[set[int]] = [set()]
    for name, (token, *_) in terms:
        if token.kind == "or":
            sides.append(set())
        elif name == "D" and token.kind == "weekday":
            sides[-1].add(token.value)
    if len(sides) < 2 or min(map(len, sides)) < 2:
        return ()
    found = (frozenset(day.number for day in context.period if day.weekday in side) for side in sides)
    return tuple(filter(None, found))


def to_period(text: str, month_first: bool | None = None) -> Period:
    """Read the days to plan: "Mon-Fri", "Mon,Wed", "Thu", "Mon-Fri, 2 weeks", dates, or "1-3".

    Unless the order of day and month is known, it is the first that gives a period.
    """
    refusal = "names no days to plan, such as Mon-Fri, Thu or 2026-03-02..2026-03-13"
    text = _DATE_TO_DATE.sub("..", text)
    for order in (False, True) if month_first is None else (month_first,):
        try:
            if not text.isdigit() and (
                period := in_any_language(partial(_period, _Context((), order)), text)
            ):
                return period
        except InputError:
            refusal = f"is more than the {MOST_DAYS} days that can be planned together"
    raise ValueError(refusal)


def _period(context: _Context, tokens: Sequence[Token]) -> Period:
    weeks = 0
    if [token.kind for token in tokens[-2:]] == ["number", "week"]:
        *tokens, (_, weeks, _, _), _ = tokens
    days = _said(context, tokens).days if tokens or not weeks else ANY_DAY
    if dates := sorted({*days.dates, *filter(None, (days.since, days.until))}):
        if not (days.dates or (days.since and (days.until or weeks))):
            raise ValueError
        if weeks:  # a lone date is then the first day
            days = replace(days, dates=frozenset())
        first = next(filter(days.allows, period_of(7, dates[0])), Day(1)).date or dates[0]
        return period_of(7 * weeks or (dates[-1] - first).days + 1, first, days)
    if days.numbers:
        if tokens[-1].kind == "day":  # "3 days" does not say which
            raise ValueError
        return period_of(max(days.numbers), None, days)
    named = (token.value for token in tokens if token.kind == "weekday" and token.value in days.weekdays)
    return period_of(7 * (weeks or 1), next(named, min(days.weekdays, default=0)), days)


def period_text(period: Period) -> str:
    """Return the text that `to_period` reads as this period, if it can be read."""
    first, last = period[0], period[-1]
    weekdays = list(dict.fromkeys(WHOLE_WEEK[day.weekday].label for day in period if day.weekday is not None))
    if not weekdays:
        return f"{first.number}-{last.number}" if period[1:] else f"day {first.number}"
    is_run = len(weekdays) > 2 and period[len(weekdays) - 1].number == len(weekdays)
    names = f"{weekdays[0]}-{weekdays[-1]}" if is_run else ",".join(weekdays)
    if not first.date:
        return names + (f", {last.week} weeks" if last.week > 1 else "")
    dates = f"{first.date}..{last.date}" if period[1:] else str(first.date)
    return dates if len(period) == last.number - first.number + 1 else f"{dates} {names}"
