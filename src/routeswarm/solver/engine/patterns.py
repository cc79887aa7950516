"""The sets of days that a series of visits may take, as numbers in which bit n stands for day n."""

import random
from collections.abc import Iterable
from functools import lru_cache

from routeswarm.model.evaluation.rhythm import Rhythm

MOST_PATTERNS = 200  # of one series; long periods have more, and get a sample of them


def as_bits(days: Iterable[int]) -> int:
    return sum(1 << day for day in set(days))


@lru_cache(maxsize=4096)
def patterns_of(rhythm: Rhythm, pinned: int) -> tuple[int, ...]:
    """Return the patterns that hold the `pinned` days, and to which no further visit can be added.

    Some have too few days. They serve the most where the others have no room.
    """
    if rhythm.patterns:
        fitting = (pattern for pattern in rhythm.patterns if as_bits(pattern) & pinned == pinned)
        return tuple({bits: None for own in fitting for bits in patterns_of(rhythm.within(own), pinned)})
    if (everything := _filled(rhythm, pinned, rhythm.days)) == pinned | as_bits(rhythm.days):
        return (everything,)
    patterns, shuffler = [pinned], random.Random(0)
    for at, day in enumerate(rhythm.days):
        patterns += [bits | 1 << day for bits in patterns if _has_room(rhythm, bits, day)]
        if len(patterns) > 2 * MOST_PATTERNS:
            shuffler.shuffle(patterns)
            later = rhythm.days[at + 1 :]
            patterns.sort(key=lambda bits: -_filled(rhythm, bits, later).bit_count())
            del patterns[MOST_PATTERNS:]
    regular = [_filled(rhythm, pinned, rhythm.days[at:]) for at in range(len(rhythm.days))]
    full = dict.fromkeys(_filled(rhythm, bits, rhythm.days) for bits in (*regular, *patterns))
    return tuple(sorted(full, key=lambda bits: -bits.bit_count())[:MOST_PATTERNS])


def _has_room(rhythm: Rhythm, bits: int, day: int) -> bool:
    near = (1 << day + rhythm.gap) - (1 << max(0, day + 1 - rhythm.gap))
    cycle = (1 << rhythm.cycle) - 1 << day - (day - 1) % rhythm.cycle
    return not bits & near and (bits & cycle).bit_count() < rhythm.most and bits.bit_count() < rhythm.count


def _filled(rhythm: Rhythm, bits: int, days: Iterable[int]) -> int:
    """Return the pattern with a visit added on each of these days, in turn, that still has room for one."""
    for day in days:
        bits |= _has_room(rhythm, bits, day) << day
    return bits
