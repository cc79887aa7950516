"""The claims of Xu et al. (2015), each judged from the runs of the experiment."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from statistics import fmean, median, stdev
from typing import NamedTuple

from routeswarm.bench.methods import entrant
from routeswarm.bench.runs import Entrant, Run
from routeswarm.bench.scores import ALL, Score, class_figure, grouped
from routeswarm.bench.tabulation import Row, Table
from routeswarm.solver.settings import Settings

HOLDS, REVERSED, UNSHOWN = "holds", "does not hold: the reverse is true", "does not hold: no clear difference"
FAILS = "does not hold"
FEWEST_PAIRS = 10
PUBLISHED_SECONDS = 0.182  # the longest of the GA-PSO's times in Table 4

_NAMES = {"paper": "GA-PSO", "pso": "PSO", "ga": "GA", "aco": "ACO"}  # in the paper's ranking
_PRINTED = 0.005  # published distances are rounded to two decimals

Pairs = list[tuple[Run, Run]]


class Lead(NamedTuple):
    """The lead of one entrant over another, in paired runs."""

    mean: float
    error: float  # the standard error
    wins: int
    losses: int
    pairs: int

    @property
    def verdict(self) -> str:
        if self.pairs < FEWEST_PAIRS:
            return "too few runs to tell"
        return UNSHOWN if abs(self.mean) <= 2 * self.error else HOLDS if self.mean > 0 else REVERSED

    def text(self, unit: str) -> str:
        return (
            f"by {self.mean:z.3f} ± {self.error:.3f}{unit}; "
            f"ahead in {self.wins} and behind in {self.losses} of {self.pairs} pairs"
        )


def variants(settings: Settings) -> list[Entrant]:
    """Return the GA-PSO without each of its two additions."""
    swarm = settings.swarm
    middle = (swarm.inertia_start + swarm.inertia_end) / 2
    swarms = {
        "no-crossover": dataclasses.replace(swarm, crossover=0),
        "fixed-inertia": dataclasses.replace(swarm, inertia_start=middle, inertia_end=middle),
    }
    return [entrant("paper", dataclasses.replace(settings, swarm=s), name) for name, s in swarms.items()]


def paired(own: Sequence[Score], other: Sequence[Score]) -> Pairs:
    """Pair the runs with the same instance and seed, neither of which failed."""
    rivals = {(run.instance, run.seed): run for item in other for run in item.good}
    runs = (run for item in own for run in item.good)
    return [(run, rivals[key]) for run in runs if (key := (run.instance, run.seed)) in rivals]


def lead(pairs: Pairs, gain: Callable[[Run, Run], float]) -> Lead:
    gains = [round(gain(*pair), 9) for pair in pairs]
    error = stdev(gains) / math.sqrt(len(gains)) if len(gains) > 1 else math.inf
    wins, losses = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
    return Lead(fmean(gains or [0.0]), error, wins, losses, len(gains))


def shorter(run: Run, rival: Run) -> float:
    """Return how much shorter a run is, in per cent of the rival's distance."""
    return 100 * (1 - (run.value or 0.0) / rival.value) if rival.value else 0.0


def sooner(run: Run, rival: Run) -> float:
    """Return how many seconds sooner a run reaches the longer of the two final distances."""
    goal = max(run.value or 0.0, rival.value or 0.0)
    own, other = (min(_seconds_to(one, goal), one.seconds or 0.0) for one in (run, rival))
    return other - own


def seconds_to_published(item: Score) -> list[float]:
    """Return when each run reached the mean distance of the published GA-PSO; infinite if never."""
    goal = item.instance.figures.get("paper_mean")
    return [] if goal is None else [_seconds_to(run, goal) for run in item.runs]


def _seconds_to(run: Run, goal: float) -> float:
    return next((seconds for seconds, value in run.trace if value <= goal + _PRINTED), math.inf)


def claims_table(scores: Sequence[Score]) -> Table:
    """Tabulate the claims, except those that need a missing method or published figure."""
    by = grouped(scores)[ALL]
    comparisons = [
        ("The crossover shortens the routes", "paper", "no-crossover", shorter),
        ("The falling inertia shortens the routes", "paper", "fixed-inertia", shorter),
    ]
    for one, other in ("paper", "pso"), ("paper", "ga"), ("paper", "aco"), ("pso", "ga"), ("ga", "aco"):
        comparisons.append((f"Ranking: {_NAMES[one]} is shorter than {_NAMES[other]}", one, other, shorter))
    for other in "pso", "ga", "aco":
        comparisons.append((f"Run time: GA-PSO is sooner than {_NAMES[other]}", "paper", other, sooner))
    rows: list[Row] = []
    for claim, one, other, gain in comparisons:
        if one in by and other in by:
            found = lead(paired(by[one], by[other]), gain)
            rows.append(_row(claim, found.verdict, found.text("%" if gain is shorter else " s")))
    note = (
        "Runs are paired by instance and seed. A lead counts if it exceeds twice its standard error (±). "
        "The first two claims are tested against the GA-PSO without crossover, and with its inertia fixed "
        "halfway. Sooner means at the longer of a pair's two final distances."
    )
    return Table("The paper's claims", [*rows, *_published_claims(by.get("paper", []))], note)


def _published_claims(own: Sequence[Score]) -> list[Row]:
    published = class_figure(ALL, (item.instance.figures.get("paper_mean") for item in own))
    if not published:
        return []
    times = [seconds for item in own for seconds in seconds_to_published(item)]
    quick, reached = sum(time <= PUBLISHED_SECONDS for time in times), sum(time < math.inf for time in times)
    total, failed = class_figure(ALL, (item.mean_value for item in own)), sum(item.failed for item in own)
    return [
        _row(
            f"Run time: GA-PSO reaches its published mean within {PUBLISHED_SECONDS} s",
            HOLDS if median(times) <= PUBLISHED_SECONDS else FAILS,
            f"{quick} of {len(times)} runs do, and {reached} by their end; more than half must",
        ),
        _row(
            f"Distance: GA-PSO's means total at most {published:,.2f}",
            HOLDS if total and not failed and total <= published + _PRINTED * len(own) else FAILS,
            f"{total:,.2f}" if total and not failed else f"{failed} of {len(times)} runs failed",
        ),
    ]


def _row(claim: str, verdict: str, evidence: str) -> Row:
    return {"claim": claim, "verdict": verdict, "measured": evidence}
