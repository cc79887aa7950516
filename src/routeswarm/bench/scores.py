"""From runs to figures. A failed run is counted as such, and never enters a distance or a deviation."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from routeswarm.bench.instances import Instance
from routeswarm.bench.runs import Run

ALL = "All"


def deviation(value: float | None, best_known: float | None) -> float | None:
    """Return by how many per cent a value lies above the best known (Eq. 17)."""
    return None if value is None or not best_known else (value - best_known) / best_known * 100


def mean(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that are not None."""
    present = [value for value in values if value is not None]
    return fmean(present) if present else None


def class_figure(group: str, values: Iterable[float | None]) -> float | None:
    """Return a class's mean or the total of all, as in the paper's Table 3; None if a value is missing."""
    given = list(values)
    present = [value for value in given if value is not None]
    if len(present) < len(given):
        return None
    return math.fsum(present) if group == ALL else fmean(present)


@dataclass(frozen=True)
class Score:
    """One entrant's runs on one instance."""

    instance: Instance
    entrant: str
    runs: Sequence[Run]

    @property
    def good(self) -> list[Run]:
        return [run for run in self.runs if not run.fault]

    @property
    def failed(self) -> int:
        return len(self.runs) - len(self.good)

    @property
    def best(self) -> Run:
        """The best run, which is a failed one only if all runs failed."""
        fewest = self.instance.objective == "vehicles"
        return min(self.good or self.runs, key=lambda run: (fewest and (run.vehicles or 0), run.value or 0))

    @property
    def mean_value(self) -> float | None:
        return mean(run.value for run in self.runs)

    @property
    def mean_vehicles(self) -> float | None:
        return mean(run.vehicles for run in self.runs)

    @property
    def mean_seconds(self) -> float | None:
        return mean(run.seconds for run in self.runs)

    @property
    def mean_deviation(self) -> float | None:
        return mean(map(self.deviation_of, self.runs))

    def deviation_of(self, run: Run) -> float | None:
        """Return the run's deviation from the best known, or None if their numbers of vehicles differ."""
        known = self.instance.known
        return deviation(run.value, known.value) if known.vehicles in (None, run.vehicles) else None


def score(instances: Sequence[Instance], runs: Iterable[Run]) -> list[Score]:
    by_name = {instance.name: instance for instance in instances}
    gathered: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in runs:
        gathered[run.instance, run.entrant].append(run)
    return [Score(by_name[name], entrant, own) for (name, entrant), own in gathered.items()]


def grouped(
    scores: Sequence[Score], group_of: Callable[[Instance], str] = lambda instance: instance.group
) -> dict[str, dict[str, list[Score]]]:
    """Return the scores by class, with ALL last, and then by entrant."""
    groups: dict[str, dict[str, list[Score]]] = defaultdict(lambda: defaultdict(list))
    for item in scores:
        if (group := group_of(item.instance)) != ALL:
            groups[group][item.entrant].append(item)
    for item in scores:
        groups[ALL][item.entrant].append(item)
    return {group: dict(members) for group, members in groups.items()}
