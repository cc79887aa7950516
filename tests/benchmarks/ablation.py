"""What each part of the swarm is worth: the full hybrid against versions without it, at equal time."""

from harness import comparison, measure, options

from routeswarm.bench.methods import entrant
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


def main():
    parser = options(__doc__, "ablation", seconds=5.0)
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    args = parser.parse_args()
    common = {"seconds": args.seconds, "seed": args.seed, "threads": 1}
    entrants = [
        entrant("hybrid", Settings(**common, swarm=VARIANTS[name]), name)
        for name in dict.fromkeys(args.variants)
    ]
    measure(args, entrants, comparison)


if __name__ == "__main__":
    main()
