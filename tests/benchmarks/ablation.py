"""What each part of the swarm is worth: the full hybrid against versions without it, at equal time."""

import math
from dataclasses import replace
from functools import partial
from unittest import mock

from harness import comparison, measure, options

from routeswarm.bench.methods import attempt, entrant
from routeswarm.solver.settings import Settings, SwarmParameters

FULL = SwarmParameters()
MIDDLE_INERTIA = (FULL.inertia_start + FULL.inertia_end) / 2
VARIANTS = {
    "full": FULL,
    "no-pull": SwarmParameters(cognitive=0, social=0),
    "no-crossover": SwarmParameters(crossover=0),
    "fixed-inertia": SwarmParameters(inertia_start=MIDDLE_INERTIA, inertia_end=MIDDLE_INERTIA),
    "one-particle": SwarmParameters(particles=1),
}
# The parts that no setting turns off, each with a constant of `solver.hybrid` and the value that does.
SWITCHES = {
    "no-partitioning": ("swarm.PARTITIONINGS", 0),
    "no-relinking": ("epochs.RELINK_STEPS", 0.0),
    "no-soft-epochs": ("epochs.SOFT_RATE", 0.0),
    "no-slow-cooling": ("pacing.MOST_STOPS", math.inf),
    "no-shedding": ("fleet_minimisation.NOTABLE_FIXED_SHARE", math.inf),
    "always-wide": ("epochs.WIDE_RATE", 1.0),
}
NAMES = [*VARIANTS, *SWITCHES]


def switched(constant, value, instance, settings):
    with mock.patch(f"routeswarm.solver.hybrid.{constant}", value):
        return attempt(instance, settings)


def main():
    parser = options(__doc__, "ablation", seconds=5.0)
    parser.add_argument("--variants", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--objective", choices=["distance", "vehicles"])
    args = parser.parse_args()
    common = {"seconds": args.seconds, "seed": args.seed, "threads": 1}
    entrants = [
        entrant("hybrid", Settings(**common, swarm=VARIANTS.get(name, FULL)), name)
        for name in dict.fromkeys(args.variants)
    ]
    entrants = [
        replace(e, solver=partial(switched, *SWITCHES[e.name])) if e.name in SWITCHES else e for e in entrants
    ]
    measure(args, entrants, comparison)


if __name__ == "__main__":
    main()
