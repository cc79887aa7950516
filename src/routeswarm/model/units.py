"""What a problem's numbers mean, and how they are put into words."""

import datetime
import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from routeswarm.model import language, region
from routeswarm.model.language import tr

MINUTES_PER_DAY = 24 * 60
FEET_PER_MILE = 5280
# The units of load that packaging/catalogues.py offers for translation.
LOAD_NOUNS = ("pallets", "boxes", "parcels", "packages", "cases", "crates", "pieces", "units", "passengers")


def number(value: float, decimals: int = 2) -> str:
    """Write a number without needless zeros: 85 rather than 85.00, and 1,234.5."""
    if not math.isfinite(value):
        return tr("unlimited")
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return language.current().figure(text.rstrip("0").rstrip(".") if decimals else text)


def counted(count: int, noun: str, plural: str = "") -> str:
    words = language.current()
    return f"{words.figure(f'{count:,}')} {words.plural(noun, plural or noun + 's', count)}"


def singular(unit: str) -> str:
    """Return the singular of a unit such as pallets or boxes. Units such as lbs or colis stay."""
    return re.sub(r"(?i)(?:(?<=x)es|(?<=ch|sh|ss)es|(?<=\w\w[^isu])s)$", "", unit)


def clock_text(time: float) -> str:
    days, minute = divmod(round(time), MINUTES_PER_DAY)
    hour, minute = divmod(minute, 60)
    if region.current().am_pm:
        text = f"{hour % 12 or 12}:{minute:02} {tr('am') if hour < 12 else tr('pm')}"
    else:
        text = f"{hour:02}:{minute:02}"
    return text + (f" +{days}" if days else "")


def shown_speed() -> "Shown":
    return Shown("mph", region.KM_PER_MILE) if region.current().miles else Shown("km/h")


def shown_length() -> "Shown":
    """Return the unit of a vehicle's height, width and length."""
    return Shown("ft", region.METRES_PER_FOOT) if region.current().miles else Shown("m")


def shown_weight() -> "Shown":
    """Return the unit of a vehicle's weight."""
    return Shown("lb", region.KG_PER_POUND / 1000) if region.current().pounds else Shown("t")


def size_text(metres: float) -> str:
    """Write a limit on a vehicle's size as a road sign does: 2.3 m, or 7 ft 6 in."""
    if not region.current().miles:
        return f"{number(metres)} m"
    feet, inches = divmod(int(metres / region.METRES_PER_FOOT * 12 + 0.25), 12)
    return tr("{feet} ft {inches} in", feet=feet, inches=inches) if inches else f"{feet} ft"


def weight_text(tonnes: float) -> str:
    shown = shown_weight()
    return f"{number(shown.of(tonnes), 2 if shown.size == 1 else 0)} {shown.unit}"


def speed_text(kmh: float) -> str:
    shown = shown_speed()
    return f"{number(shown.of(kmh), 2 if shown.size == 1 else 1)} {shown.unit}"


def metres_text(metres: float) -> str:
    if not region.current().miles:
        return f"{metres:.0f} m" if metres < 999.5 else f"{number(metres / 1000, 1)} km"
    miles = metres / 1000 / region.KM_PER_MILE
    return f"{number(miles * FEET_PER_MILE, 0)} ft" if miles < 0.95 else f"{number(miles, 1)} mi"


class Shown(NamedTuple):
    """A unit as people read and type it."""

    unit: str
    size: float = 1.0  # in the problem's own unit

    def of(self, value: float) -> float:
        return value / self.size

    def typed(self, value: float) -> float:
        """Return a value for an entry field, with no more decimals than are worth reading."""
        return value if self.size == 1 else round(self.of(value), 3 if self.of(value) < 10 else 1)


@dataclass(frozen=True, slots=True, kw_only=True)
class Units:
    load: tuple[str, ...] = ("",)  # one name per kind of load, such as ("kg", "m3"); "" if unnamed
    distance: str = ""  # "km", or "" for bare numbers
    minutes: bool = False  # times are minutes rather than bare numbers
    clock: bool = False  # the planner gave clock times, so times are shown as clock times
    date: datetime.date | None = None  # the day that minute 0 begins, if the file gave dates
    weekday: int | None = None  # of that day, from Monday as 0, if it is known without a date

    @property
    def of_day(self) -> bool:
        """Times are shown as clock times: so they were given, or they are minutes of a day on the map."""
        return self.clock or (self.minutes and self.distance == "km")

    @property
    def shown_distance(self) -> Shown:
        miles = self.distance == "km" and region.current().miles
        return Shown("mi", region.KM_PER_MILE) if miles else Shown(self.distance)

    def shown_load(self, kind: int) -> Shown:
        pounds = self.load[kind].lower() == "kg" and region.current().pounds
        return Shown("lb", region.KG_PER_POUND) if pounds else Shown(self.load[kind])

    def time_text(self, time: float) -> str:
        """Write a moment as 08:30, as 01:15 +1 on the next day, or as a plain number."""
        if not math.isfinite(time):
            return tr("unknown")
        return clock_text(time) if self.of_day else number(time, 1)

    def window_text(self, ready: float, due: float) -> str:
        if not math.isfinite(due):
            return tr("from {time}", time=self.time_text(ready))
        if self.of_day and ready <= 0 < due:
            return tr("before {time}", time=self.time_text(due))
        return f"{self.time_text(ready)}–{self.time_text(due)}"

    def duration_text(self, duration: float) -> str:
        if not math.isfinite(duration):
            return tr("unknown")
        if not (self.minutes or self.clock):
            return number(duration, 1)
        hours, minutes = divmod(round(duration), 60)
        if hours:
            return tr("{hours} h {minutes} min", hours=hours, minutes=str(minutes).zfill(2))
        return tr("{minutes} min", minutes=number(duration, 1 if duration < 10 else 0))

    def distance_text(self, distance: float) -> str:
        shown = self.shown_distance
        if not math.isfinite(distance):
            return tr("unknown")
        return f"{number(shown.of(distance))} {shown.unit}".strip()

    def load_number(self, amount: float, kind: int = 0) -> str:
        shown = self.shown_load(kind)
        return number(shown.of(amount), 3 if shown.size == 1 else 1)

    def load_text(self, amount: float, kind: int = 0) -> str:
        figure, unit = self.load_number(amount, kind), self.shown_load(kind).unit
        count = 1 if figure == "1" else amount
        return f"{figure} {language.current().plural(singular(unit), unit, count)}".strip()

    def loads_text(self, amounts: tuple[float, ...]) -> str:
        return ", ".join(self.load_text(amount, kind) for kind, amount in enumerate(amounts))
