"""What each part of the swarm is worth: the full hybrid against versions without it, at equal time."""

from dataclasses import replace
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
    "no-partitioning": FULL,
    "fixed-inertia": SwarmParameters(inertia_start=MIDDLE_INERTIA, inertia_end=MIDDLE_INERTIA),
    "one-particle": SwarmParameters(particles=1),
}


def without_partitioning(instance, settings):
    with mock.patch("routeswarm.solver.hybrid.swarm.PARTITIONINGS", 0):
        return attempt(instance, settings)


def main():
    parser = options(__doc__, "ablation", seconds=5.0)
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    args = parser.parse_args()
    common = {"seconds": args.seconds, "seed": args.seed, "threads": 1}
    entrants = [
        entrant("hybrid", Settings(**common, swarm=VARIANTS[name]), name)
        for name in dict.fromkeys(args.variants)
    ]
    entrants = [
        replace(e, solver=without_partitioning) if e.name == "no-partitioning" else e for e in entrants
    ]
    measure(args, entrants, comparison)


if __name__ == "__main__":
    main()
