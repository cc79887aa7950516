"""Whether several threads reach, in part of the time, the gap that one thread reaches in all of it."""

from harness import comparison, measure, options

from routeswarm.bench.methods import entrant
from routeswarm.model.units import counted
from routeswarm.solver.settings import Settings


def main():
    parser = options(__doc__, "threads", seconds=10.0)
    parser.add_argument("--threads", type=int, default=2, help="to set against one (2)")
    parser.add_argument("--shares", type=float, nargs="+", default=[0.5, 0.6], help="of the time (0.5 0.6)")
    args = parser.parse_args()
    if args.jobs * args.threads > Settings().thread_count:
        parser.error("there are too few cores for that many threads and jobs")
    trials = [(1, args.seconds), *((args.threads, share * args.seconds) for share in args.shares)]
    entrants = [
        entrant(
            "hybrid",
            Settings(seconds=seconds, seed=args.seed, threads=threads),
            f"{counted(threads, 'thread')}, {seconds:g} s",
        )
        for threads, seconds in dict.fromkeys(trials)
    ]
    measure(args, entrants, comparison)


if __name__ == "__main__":
    main()
