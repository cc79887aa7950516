"""Reads a cell as its field's type, and judges whether a column's cells suit what its header suggests."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from unicodedata import normalize

from routeswarm.formats.fields.field import AMOUNTS, MEASURES, Field
from routeswarm.formats.tables.cells import clock, days, frequency, numbers, week
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.vocabulary import means, words_of
from routeswarm.model.data.fleet import PROFILES
from routeswarm.model.data.places import FIRST, LAST, SIDES
from routeswarm.model.data.zones import ANYWHERE, NOWHERE

_PRIORITIES = {"highest": 2.0, "high": 1.0, "medium": 0.0, "low": -1.0, "lowest": -2.0}
_SAMPLE = 40
_LARGEST_WHOLE = 2**31  # that a project can hold
_FEET_AND_INCHES = re.compile(r"""(\d{1,3}) ?(?:['′’]|ft) ?(?:(\d\d?) ?(?:["″”]|''|in)?)?""")
_EXAMPLES = {"distance": "150 or 150 km", "length": "3.8 m, 380 cm or 12 ft", "weight": "7.5 t or 7500 kg"}
_FINE_DEGREES = re.compile(r"[-−+]?(?:1[0-7]\d|\d?\d)[.,]\d{3,}")


def _to_names(text: str) -> frozenset[str]:
    if numbers.is_blank(text):
        return frozenset()
    parts = re.split(r"[;,|\n]", normalize("NFKC", text))
    return frozenset(filter(None, (" ".join(part.strip("[]'\". ").split()) for part in parts)))


def to_skills(text: str) -> frozenset[str]:
    return frozenset(map(str.lower, _to_names(text)))


def to_zones(text: str) -> frozenset[str]:
    if means(text, "none"):
        return frozenset({NOWHERE})
    return frozenset(ANYWHERE if name == "*" or means(name, "any_zone") else name for name in _to_names(text))


def to_switch(text: str) -> bool:
    if numbers.is_number(text) and (value := numbers.to_number(text)) in (0, 1):
        return bool(value)
    if means(text, "yes") or text in ("✓", "✔"):
        return True
    if means(text, "no"):
        return False
    raise ValueError("is neither yes nor no")


def to_priority(text: str) -> float:
    if numbers.is_number(text):
        return numbers.to_number(text)
    level = " ".join(word for word in words_of(text) if not (word.isdigit() or word.startswith("prio")))
    for word, priority in _PRIORITIES.items():
        if means(text, word) or means(level, word):  # as in "1 - High" and "High priority"
            return priority
    if means(text, "yes", "no"):
        return float(to_switch(text))
    raise ValueError("is not a number, or high, normal or low")


def to_rank(text: str) -> float | None:
    if numbers.is_blank(text) or means(text, "any_place"):
        return None
    if numbers.is_number(text):
        return numbers.to_number(text)
    if means(text, "first", "last"):
        return FIRST if means(text, "first") else LAST
    raise ValueError("is not first, last or a number")


def to_speed_factor(text: str) -> float:
    factor = numbers.to_number(text.rstrip("% ")) / (100 if text.endswith("%") else 1)
    if not 0.05 <= factor <= 5:
        raise ValueError("is not a factor from 0.05 to 5, such as 0.8 or 80% for a slower vehicle")
    return factor


def _to_choice(choices: Sequence[str], text: str) -> str:
    for choice in choices:
        if key_of(choice) == key_of(text) or (choice in (*PROFILES, *SIDES) and means(text, choice)):
            return choice
    raise ValueError(f"is not one of {', '.join(choices)}")


def to_value(field: Field, text: str) -> object:
    """Read a cell that means the same in any column. Return None if it says nothing."""
    if field.type not in ("label", "zones") and numbers.is_blank(text):
        return None
    return _to_choice(field.choices, text) if field.choices else _PARSERS.get(field.type, str)(text)


def to_amount(field: Field, text: str, number: Callable[[str], float], size: float = 1.0) -> float | None:
    """Read a number or a measure. A cell that names no unit is multiplied by `size`."""
    value = _to_amount(field, text, number, size)
    if value and value > field.largest:
        raise ValueError(
            f"is over {field.largest:g} {field.unit}. Give its unit, as in {_EXAMPLES[field.type]}"
        )
    return value


def _to_amount(field: Field, text: str, number: Callable[[str], float], size: float) -> float | None:
    if numbers.is_blank(text) or ((field.is_limit or field.name == "count") and numbers.is_unset(text)):
        return None
    if field.type == "length" and (match := _FEET_AND_INCHES.fullmatch(text)):
        return (int(match[1]) + int(match[2] or 0) / 12) * MEASURES["length"]["ft"]
    if field.unit and (unit := numbers.unit_of(text)):
        unit = "inches" if unit == "in" else unit
        if unit not in MEASURES[field.type]:
            raise ValueError(f"is not a {field.type}, such as {_EXAMPLES[field.type]}")
        return number(numbers.split_unit(text)[0]) * MEASURES[field.type][unit]
    value = number(text if field.unit else numbers.without_currency(text)) * size
    if field.type != "whole":
        return value
    if not value.is_integer():
        raise ValueError("is not a whole number")
    return int(min(value, _LARGEST_WHOLE) if field.stored else value)


def key_of(text: str) -> str:
    """Return the form in which ids are compared: "Depot 1" is "depot 1", and 7.0 is 7."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(normalize("NFKC", text).casefold().split()).rstrip("."))


def _check_amount(text: str) -> object:
    if not means(text, "unlimited"):
        numbers.to_number(numbers.split_unit(numbers.without_currency(text))[0])
    return text


def _check_pair(text: str) -> object:
    if numbers.is_number(text) and "." not in text:
        raise ValueError(text)
    return numbers.to_pair(text)


_PARSERS: dict[str, Callable[[str], object]] = {
    "words": to_skills,
    "zones": to_zones,
    "switch": to_switch,
    "priority": to_priority,
    "rank": to_rank,
    "factor": to_speed_factor,
    "days": lambda text: days.to_days(text).days,
    "frequency": frequency.to_frequency,
    "day count": frequency.to_day_count,
}
# For the types that are read with their whole column, these raise ValueError for a cell that cannot fit.
_CHECKS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("load", *AMOUNTS), _check_amount),
    "length": lambda text: _FEET_AND_INCHES.fullmatch(text) or _check_amount(text),
    "position": lambda text: numbers.is_number(text) or numbers.to_degrees(text),
    "moment": lambda text: numbers.is_number(text) or clock.is_open(text) or clock.to_moment(text),
    "duration": lambda text: numbers.is_number(text) or clock.is_open(text) or clock.to_duration(text),
    "windows": lambda text: clock.split_windows(week.usual_hours(text)),
}


def _parser(name: str) -> Callable[[str], object]:
    if not (field := fields.NAMED.get(name)):
        return str
    if name == "closed":  # which may name whole days
        return lambda text: week.to_week(text) or clock.split_windows(text)
    return _check_pair if name == "position" else _CHECKS.get(field.type, partial(to_value, field))


def sample_of(cells: Sequence[str]) -> list[str]:
    """Return some cells that are not empty, from all over a column."""
    filled = [cell for cell in cells if cell]
    return [cell for cell in filled[:: len(filled) // _SAMPLE + 1] if not numbers.is_blank(cell)]


def share_fitting(field: str, sample: Sequence[str]) -> float:
    """Return the share of the cells that could be this field's; 1 if there are none."""
    if field in ("depot", "end_depot"):
        is_timed = any(":" in text and clock.is_time(text) for text in sample)
        could_be_hours = all(numbers.is_number(text) and numbers.to_number(text) >= 5 for text in sample)
        return float(not sample or not (is_timed or could_be_hours))
    parse = _parser(field)
    failures = sum(not numbers.can_read(parse, text) for text in sample)
    return 1 - failures / max(len(sample), 1)


def looks_like_degrees(sample: Sequence[str]) -> bool:
    """Return whether most cells have the range and the many decimals of latitudes or longitudes."""
    return 2 * sum(bool(_FINE_DEGREES.fullmatch(text)) for text in sample) > len(sample)


def passes_poles(sample: Sequence[str]) -> bool:
    """Return whether most of the numbers lie beyond 90 either way, as no latitude does."""
    values = [numbers.to_number(text) for text in sample if numbers.is_number(text)]
    return 2 * sum(abs(value) > 90 for value in values) > len(values)


def longitude_first(sample: Sequence[str]) -> bool | None:
    """Return whether cells of two coordinates begin with the longitude, or None if neither passes 90."""
    pairs = [numbers.split_pair(text) for text in sample if numbers.can_read(numbers.split_pair, text)]
    first, second = (passes_poles([pair[half] for pair in pairs]) for half in (0, 1))
    return None if first == second else first


def holds_pairs(sample: Sequence[str]) -> bool:
    """Return whether each cell is a latitude and a longitude."""
    if not sample or share_fitting("position", sample) < 1:
        return False
    return looks_like_degrees([part for text in sample for part in numbers.split_pair(text)])


def is_dates(sample: Sequence[str]) -> bool:
    """Return whether the cells are dates without times."""
    moments = (numbers.can_read(clock.to_moment, text) and clock.to_moment(text) for text in sample)
    return bool(sample) and all(moment and moment.whole_day for moment in moments)


def are_days(sample: Sequence[str]) -> bool:
    """Return whether the cells are dates without times, or days such as "by Friday"."""
    return is_dates(sample) or days.names_weekdays(sample)


def are_clock_times(sample: list[str]) -> bool:
    timed = [text for text in sample if not clock.is_open(text)]
    return 2 * sum(map(is_clock_time, timed)) > len(timed)


def is_clock_time(text: str) -> bool:
    return not numbers.is_number(text) and clock.is_time(text) and not clock.to_moment(text).whole_day


def are_windows(sample: list[str]) -> bool:
    """Return whether cells hold windows, by a colon or a daytime hour. A bare 1-2 may be a size."""
    fitting = [week.usual_hours(text) for text in sample if share_fitting("window", [text])]
    ends = [
        clock.as_clock(end)
        for text in fitting
        for window in clock.split_windows(text)
        for end in window
        if end
    ]
    if 2 * len(fitting) <= len(sample) or not ends or not all(map(is_clock_time, ends)):
        return False
    return any(clock.to_moment(end).minutes > 9 * 60 for end in ends) or ":" in "".join(fitting)


def are_codes(cells: Sequence[str]) -> bool:
    """Return whether cells all differ and are the likes of 501 or A-17, which make ids rather than names."""
    return len(set(cells)) == len(cells) and all(" " not in text and text[-1:].isdigit() for text in cells)
