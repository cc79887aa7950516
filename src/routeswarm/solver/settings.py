"""What can be set about a run. Free of numba, so the window can import it at launch."""

import math
import os
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError

Method = Literal["hybrid", "paper"]
Objective = Literal["distance", "vehicles", "cost", "time"]

MAX_THREADS = 256
MAX_PARTICLES = 1000


def _require(name: str, value: float | None, low: float, high: float = math.inf) -> None:
    if value is not None and not (low <= value <= high and math.isfinite(value)):
        allowed = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise InputError(f"{name} is {value}; it must be {allowed}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class SwarmParameters:
    """Step 1 of Xu et al. (2015); the paper's symbol follows each field."""

    particles: int | None = None  # P; None suits it to the method
    cognitive: float = 2.0  # k1: the pull toward a particle's own best
    social: float = 2.0  # k2: the pull toward the swarm's best
    inertia_start: float = 0.9  # omega_0
    inertia_end: float = 0.4  # omega_e
    crossover: float = 0.2  # p_c: a child's share of one parent; 0 turns crossover off
    max_velocity: float = 0.5  # v_max

    def __post_init__(self) -> None:
        _require("The number of particles", self.particles, 1, MAX_PARTICLES)
        _require("The cognitive coefficient", self.cognitive, 0)
        _require("The social coefficient", self.social, 0)
        _require("The first inertia", self.inertia_start, 0, 2)
        _require("The last inertia", self.inertia_end, 0, 2)
        _require("The crossover weight", self.crossover, 0, 1)
        _require("The velocity limit", self.max_velocity, 1e-6)


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """A run ends at `seconds` or `iterations`, whichever comes first.

    With neither, it takes at most `default_seconds` and ends early once the search has settled.
    """

    method: Method = "hybrid"
    objective: Objective | None = None  # None: cost if the fleet has costs, otherwise distance
    balance: bool = False  # even out working time across the vehicles used
    use_all_vehicles: bool = False  # every available vehicle gets work, evenly
    margin: float = 0.0  # service aims to start this long before its window closes
    keep_drivers: bool = False  # prefer for each place the driver who served it on earlier days
    cluster: bool = False  # prefer routes that do not overlap
    seconds: float | None = None
    iterations: int | None = None
    target: float | None = None  # stop once every stop is served at this cost or less
    seed: int = 1
    threads: int | None = None  # None: every core
    swarm: SwarmParameters = field(default_factory=SwarmParameters)

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputError(f'There is no method "{self.method}". Use hybrid or paper.')
        if self.objective not in (None, *get_args(Objective)):
            raise InputError(
                f'There is no objective "{self.objective}". Use distance, time, vehicles or cost.'
            )
        if self.use_all_vehicles and self.objective == "vehicles":
            raise InputError("A plan cannot use both all vehicles and the fewest. Choose one of the two.")
        _require("The margin", self.margin, 0)
        _require("The time limit", self.seconds, 0.001)
        _require("The number of iterations", self.iterations, 1)
        _require("The target cost", self.target, 0)
        _require("The seed", self.seed, 0)
        _require("The number of threads", self.threads, 1, MAX_THREADS)

    def objective_for(self, problem: Problem) -> Objective:
        return self.objective or ("cost" if problem.has_costs else "distance")

    def suited_to(self, problem: Problem) -> "Settings":
        """The window's default: a day on the map without costs is planned for working time."""
        on_map = problem.coordinates == "geographic" or problem.units.of_day
        usual = self.objective is None and self.method == "hybrid" and on_map and not problem.has_costs
        return replace(self, objective="time") if usual else self

    def applied_to(self, problem: Problem) -> Problem:
        """The problem with its routes timed for these aims; the same object if they are so already."""
        shortest = self.objective == "time"
        if (problem.shortest_days, problem.margin) == (shortest, self.margin):
            return problem
        return replace(problem, shortest_days=shortest, margin=self.margin)

    @property
    def shares_work(self) -> bool:
        return self.balance or self.use_all_vehicles

    @property
    def thread_count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.threads or min(cores or 1, MAX_THREADS)


def default_seconds(stops: int, effort: int = 1) -> float:
    """1 s up to 20 stops, 5 s at 100 and 30 s at 1,000, times the rules' `effort`; 120 s at the most."""
    return float(min(120, effort * round(max(1.0, min(stops / 20, 5 * (stops / 100) ** 0.78)))))
