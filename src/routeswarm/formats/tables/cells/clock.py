"""Clock times, dates, durations and windows as people write them. What cannot be read raises ValueError."""

import datetime
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from routeswarm.formats.options import MINUTES_IN
from routeswarm.formats.tables.cells.numbers import can_read, is_number, is_unset, to_number
from routeswarm.formats.tables.words.vocabulary import means, squashed, unit_named
from routeswarm.model import language
from routeswarm.model.units import MINUTES_PER_DAY

_HALF = r"(?:([ap])\.? ?m?\.?)"
_CLOCK = re.compile(
    rf"(\d{{1,3}})(?: "
    rf"?[:hu.] ?(\d{{1,2}})(?:[:m](\d{{1,2}}(?:[.,]\d+)?))?)? ?(?:{_HALF}|h|hs|hrs?|u|uhr|uur|min)?"
    r"(?: ?\(?\+([1-9])d?\)?)?"
)
_DATE = re.compile(r"(\d{4}|\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d{1,2})(?:(?:t|,? )(.+))?")
_ZONE = re.compile(r"(?<=\d) ?(z|utc|[-+]\d\d(?::?\d\d)?)$")
_DAYS = re.compile(r"(\d{1,2})(?:d| days?,?) (\d.*)")
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d_]+\.?|'|) ?")
_RANGE = re.compile(
    r"[-–—~〜→至到]+|から|부터|\.\.+| (?:to|until|till|a|à|às|as|até|hasta|bis|tot|alle"
    r"|do|до|по|đến|sampai|s[/.]d\.?) |/|,|;| "
)
_OPENER = re.compile(r"^(?:from|between|de|das|desde|von|van|dalle|od|[сc]|от|từ|dari|jam|pukul) ")
_CLOSER = re.compile(r" ?(?:まで|까지|arası|wib|wita)$")
_BETWEEN_WINDOWS = re.compile(r"[;|&+\n](?! ?\d\b(?![-:.h]))| (?:and|or|y|e|et|und|en) |[\])], ?[\[(]|[,/]| ")
_BEFORE = re.compile(
    r"(?:before|by|until|antes de(?: las)?|hasta|até|avant|bis|vor|voor|tot|entro(?: le)?"
    r"|do|до|trước|sebelum|<=?|[-–~〜]) ?(.+)|(.+?) ?(?:まで|까지|[之以]?前|이전)"
)
_AFTER = re.compile(
    r"(?:after|from|desde|después de(?: las)?|após|après|ab|nach|na|vanaf|dopo(?: "
    r"le)?|dalle|od|po|с|после|từ|sau|setelah|>=?) ?(.+)|(.+?) ?(?:[-–~〜]|から|以降|부터|이후|[之以]?[后後])"
)
MONTHS = tuple(name.lower() for name in language.MONTHS)
_MONTH = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
_SPELT_DATES = (
    re.compile(rf"^(?P<day>\d\d?)[- ]{_MONTH}[- ](?P<year>\d{{4}})"),
    re.compile(rf"^{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})"),
)
_EAST_ASIAN = re.compile(r"(?<=\d) ?[時时点點시](?![間间간])(?: ?(\d\d?) ?[分분]?| ?([半반]))?")
_HALF_FIRST = re.compile(r"(?:(上午|早上|午前|오전)|下午|晚上|午後|오후) ?(\d\d?):(\d\d)")
_ALL_HOURS = re.compile(r"24 ?(?:[/x] ?7|h|hrs?|hours)", re.IGNORECASE)
_BARE_HOUR = re.compile(r"([01]?\d|2[0-4])(?:\.([0-5]\d))?")
_HALF_DAY = MINUTES_PER_DAY // 2
_LONGEST = 120
_NO_DATE_BEFORE = 1971  # spreadsheets and databases put times without a date on their first day
SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)  # from which spreadsheets count days
NOT_A_TIME = "is not a time, such as 08:30, 2:30 PM or 510"


class Moment(NamedTuple):
    minutes: float  # after midnight
    date: datetime.date | None = None
    whole_day: bool = False  # a date without a time
    zone: str = ""


def _with_half(time: re.Match[str]) -> str:
    """Rewrite an East Asian time with am or pm. Its half of the day comes first, even before 14:00."""
    return f"{time[2]}:{time[3]}" + ("" if int(time[2]) > 11 else "am" if time[1] else "pm")


def _plain(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).lower().split())
    text = _EAST_ASIAN.sub(lambda time: f":{30 if time[2] else int(time[1] or 0):02}", text)
    text = _HALF_FIRST.sub(_with_half, text)
    for form in _SPELT_DATES:
        text = form.sub(lambda date: f"{date['year']}-{MONTHS.index(date['month']) + 1}-{date['day']}", text)
    return text


@lru_cache(maxsize=4096)
def to_moment(text: str, month_first: bool = False) -> Moment:
    """Read a clock time or a date. A bare number is refused."""
    text = _plain(text)
    if days := _DAYS.fullmatch(text):
        return Moment(int(days[1]) * MINUTES_PER_DAY + _clock(days[2]))
    if not (dated := _DATE.fullmatch(text)) or (
        dated[2] == "." and len(dated[1] + dated[4]) < 5 and not dated[5]
    ):
        return Moment(_clock(re.sub(r"(?<=:\d\d)(z|\+\d\d:\d\d)$", "", text)))
    date = _date(dated, month_first)
    if not dated[5]:
        return Moment(0.0, date, whole_day=True)
    zone = _ZONE.search(dated[5])
    minutes = _clock(_ZONE.sub("", dated[5]))
    if date.year < _NO_DATE_BEFORE:
        return Moment(minutes + (MINUTES_PER_DAY if date == datetime.date(1900, 1, 2) else 0))
    return Moment(minutes, date, zone=zone[1] if zone else "")


def _clock(text: str) -> float:
    match = _CLOCK.fullmatch({"noon": "12:00", "midnight": "24:00"}.get(text, text))
    if not match or text.isdigit() or (text.endswith("min") and not match[2]):
        raise ValueError(NOT_A_TIME)
    hours, minutes, seconds = int(match[1]), int(match[2] or 0), to_number(match[3] or "0")
    if (
        minutes > 59
        or seconds >= 60
        or hours > (12 if match[4] else 48)
        or re.search(r"^\d+\.\d(?!\d)", text)
    ):
        raise ValueError(NOT_A_TIME)
    if match[4]:
        hours = hours % 12 + (12 if match[4] == "p" else 0)
    return int(match[5] or 0) * MINUTES_PER_DAY + hours * 60 + minutes + seconds / 60


def _date(match: re.Match[str], month_first: bool) -> datetime.date:
    first, second, third = map(int, match.group(1, 3, 4))
    try:
        if len(match[1]) == 4:
            return datetime.date(first, second, third)
        month, day = (first, second) if (month_first and first <= 12) or second > 12 else (second, first)
        return datetime.date(third if third > 99 else 2000 + third, month, day)
    except ValueError:
        raise ValueError("has a date that does not exist") from None


def date_parts(text: str) -> tuple[int, int] | None:
    """Return the day and month as written, for a date that does not begin with its year."""
    match = _DATE.fullmatch(_plain(text))
    return (int(match[1]), int(match[3])) if match and len(match[1]) < 4 else None


@lru_cache(maxsize=4096)
def to_duration(text: str, leading: str = "hours") -> float:
    """Return the minutes in a written duration, such as 0:15, 00:15:30, 1h30, 90 s or PT15M.

    `leading` is the unit of the first part of 5:30.
    """
    text = _plain(text)
    if match := re.fullmatch(r"(\d{1,4}):([0-5]?\d)(?::([0-5]?\d(?:[.,]\d+)?))?(?: ?h)?", text):
        minutes = int(match[1]) * 60 + int(match[2]) + to_number(match[3] or "0") / 60
        return minutes / 60 if leading == "minutes" and not match[3] else minutes
    if (dated := _DATE.fullmatch(text)) and dated[5] and not (moment := to_moment(text)).date:
        return moment.minutes
    text = text.removeprefix("pt")
    parts = _AMOUNT.findall(text)
    units = ["minutes" if word in ("", "m", "'") else unit_named(squashed(word)) for _, word in parts]
    if (
        not parts
        or _AMOUNT.sub("", text)
        or len(set(units)) < len(units)
        or not set(units) <= set(MINUTES_IN)
    ):
        raise ValueError("is not a duration, such as 15, 0:15 or 1h30")
    return sum(
        to_number(amount) * MINUTES_IN[unit or ""] for (amount, _), unit in zip(parts, units, strict=True)
    )


def is_open(text: str) -> bool:
    """Return whether a cell sets no limit in time."""
    if text == "[]" or text.startswith("9999-"):  # an empty list, and a database's "never"
        return True
    return is_unset(text) or means(text, "any_time") or bool(_ALL_HOURS.fullmatch(text))


def as_clock(text: str) -> str:
    """Rewrite a bare 9 or 9.30 as a clock time, and leave other text as it is."""
    hour = _BARE_HOUR.fullmatch(text)
    return f"{hour[1]}:{hour[2] or '00'}" if hour else text


def is_time(text: str) -> bool:
    return is_number(text) or can_read(to_moment, text)


@lru_cache(maxsize=4096)
def split_windows(text: str) -> tuple[tuple[str, str], ...]:
    """Return the start and end of each window in a cell, as text. An open end is empty."""
    if is_open(text):
        return ()
    text = _plain(text.replace("\n", ";"))
    if windows := _windows(text):
        return windows
    raise ValueError("is not a time window or several, such as 08:00-12:00")


def is_windows(text: str) -> bool:
    return can_read(split_windows, text)


@lru_cache(maxsize=4096)
def _windows(text: str) -> tuple[tuple[str, str], ...]:
    if window := _window(text):
        return (window,)
    if is_time(text):
        return ()  # the parts of a date are no windows
    readings = [
        (first, *others)
        for gap in _BETWEEN_WINDOWS.finditer(text)
        if (first := _window(text[: gap.start()])) and (others := _windows(text[gap.end() :]))
    ]
    return min(readings, key=len, default=())  # or the AM of "by 9:00 AM" would be a window of its own


def _window(text: str) -> tuple[str, str] | None:
    is_list, text = text.lstrip()[:1] in ("(", "["), text.strip("()[] ")
    if means(text, "morning", "afternoon"):
        return ("", "12:00") if means(text, "morning") else ("12:00", "")
    if is_time(text) and not (is_list and "," in text):
        return None
    if (before := _BEFORE.fullmatch(text)) and is_time(before[1] or before[2]):
        return "", before[1] or before[2]
    if (after := _AFTER.fullmatch(text)) and is_time(after[1] or after[2]):
        return after[1] or after[2], ""
    return _range(text)


def _range(text: str) -> tuple[str, str] | None:
    """Return the two ends of a window such as "from 8 to 12", or None if the text is not one."""
    body = _CLOSER.sub("", _OPENER.sub("", text))
    for gap in _RANGE.finditer(body):
        start, end = body[: gap.start()].strip("' "), body[gap.end() :].strip("' ")
        if not (start.startswith("-") or end.startswith("-")) and is_time(start) and is_time(end):
            return (start, end) if is_number(start) and is_number(end) else clock_span(start, end)
    return None


def clock_span(start: str, end: str) -> tuple[str, str]:
    """Complete each of two clock times from the other, as in 9-11am, 2-4 pm, 9am-5:30 or 9-5."""
    is_bare, start, end = is_number(end), as_clock(start), as_clock(end)
    if is_number(start) or is_number(end) or to_moment(start).date or to_moment(end).date:
        return start, end
    opens, closes = to_moment(start).minutes, to_moment(end).minutes
    start_says, end_says = (bool(re.search(rf"\d ?{_HALF}", text)) for text in (start, end))
    if end_says and not start_says and 60 <= opens < _HALF_DAY + 60:
        opens = (closes - ((closes - opens) % _HALF_DAY or _HALF_DAY)) % MINUTES_PER_DAY
        return _clock_text(opens), end
    may_be_afternoon = not end_says and (start_says or is_bare) and closes < _HALF_DAY
    if may_be_afternoon and closes < opens < closes + _HALF_DAY:
        return start, _clock_text(closes + _HALF_DAY)
    return start, end


def _clock_text(minutes: float) -> str:
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60}:{whole % 60:02}:{seconds:02}"


def runs_past_midnight(start: float, end: float) -> bool:
    """Return whether two clock times in the wrong order are a night's span rather than a slip."""
    is_night = end + MINUTES_PER_DAY - start <= 12 * 60 or (start >= 17 * 60 and end < 9 * 60)
    return end < start < MINUTES_PER_DAY and (is_night or end == 0)
