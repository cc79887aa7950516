"""What a problem's numbers mean, and how they are put into words."""

import datetime
import math
from dataclasses import dataclass

MINUTES_PER_DAY = 24 * 60


def number(value: float, decimals: int = 2) -> str:
    """85 rather than 85.00, and 1,234.5."""
    if not math.isfinite(value):
        return "unlimited"
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Units:
    load: tuple[str, ...] = ("",)  # one name per kind of load, such as ("kg", "m3"); "" if unnamed
    distance: str = ""  # "km", or "" for bare numbers
    minutes: bool = False  # times are minutes rather than bare numbers
    clock: bool = False  # the planner gave clock times, so times are shown as clock times
    date: datetime.date | None = None  # the day that minute 0 begins, if the file gave dates

    def time_text(self, time: float) -> str:
        """A moment: 08:30, 01:15 +1 on the next day, or a number."""
        if not (self.clock and math.isfinite(time)):
            return number(time, 1)
        days, minute = divmod(round(time), MINUTES_PER_DAY)
        return f"{minute // 60:02}:{minute % 60:02}" + (f" +{days}" if days else "")

    def duration_text(self, duration: float) -> str:
        if not ((self.minutes or self.clock) and math.isfinite(duration)):
            return number(duration, 1)
        hours, minutes = divmod(round(duration), 60)
        if hours:
            return f"{hours} h {minutes:02} min"
        return f"{number(duration, 1 if duration < 10 else 0)} min"

    def distance_text(self, distance: float) -> str:
        return f"{number(distance)} {self.distance}".strip()

    def load_text(self, amount: float, kind: int = 0) -> str:
        return f"{number(amount, 3)} {self.load[kind]}".strip()

    def loads_text(self, amounts: tuple[float, ...]) -> str:
        return ", ".join(self.load_text(amount, kind) for kind, amount in enumerate(amounts))
