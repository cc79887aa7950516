"""What a run reports while it goes and when it ends. Free of numba."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from routeswarm.model.data.plan import Plan
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.units import counted

Ending = Literal["time", "iterations", "target", "settled", "stopped"]


class Sample(NamedTuple):
    """A point of the fitness history. Values are distance, or cost under that objective."""

    seconds: float
    iteration: int
    best: float  # of the global best
    mean: float  # over the particles
    unserved: int  # in the global best, omitted orders included


@dataclass(frozen=True, slots=True)
class Progress:
    sample: Sample
    fraction: float  # of the time or iteration limit, 0 to 1
    plan: Plan | None  # the global best, if it has changed since the last report; not yet audited


@dataclass(frozen=True, slots=True)
class Outcome:
    schedule: Schedule  # of the best plan, audited
    history: tuple[Sample, ...]
    seconds: float  # compilation aside
    iterations: int
    steps: int  # ruin-and-recreate steps, or plans decoded
    ending: Ending
    untried: int = 0  # unserved stops that the run ended too soon to try on every route

    @property
    def plan(self) -> Plan:
        return self.schedule.plan


def untried_text(untried: int) -> str:
    """Return the sentences for stops that a run ended too soon for, or "" if there are none."""
    stops = counted(untried, "stop")
    return f"The run ended too soon to try {stops} on every route. Give it more time." if untried else ""
