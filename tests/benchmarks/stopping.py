"""The plan that a long run holds at some moments, against runs that were given only that long."""

import dataclasses

from harness import measure, options

from routeswarm.bench.methods import entrant
from routeswarm.bench.scores import deviation, mean
from routeswarm.bench.tabulation import Table
from routeswarm.solver.settings import Settings

LONG = "full"  # as in ablation.py, so that the two can share an output folder and their runs


def gap_at(item, run, seconds):
    """What Stop would have kept."""
    held = [value for time, value in run.trace if time <= seconds]
    return deviation(held[-1], item.instance.known.value) if held else float("inf")


def main():
    parser = options(__doc__, "stopping", seconds=40.0)
    parser.add_argument("--moments", type=float, nargs="+", default=[1, 2, 5, 10], help="(1 2 5 10)")
    args = parser.parse_args()
    long = Settings(seconds=args.seconds, seed=args.seed, threads=1)
    short = {f"{moment:g} s": dataclasses.replace(long, seconds=moment) for moment in args.moments}

    def tabulate(scores):
        rows = []
        for name, settings in short.items():
            stopped, limited = (
                mean(gap_at(item, run, until) for item in scores if item.entrant == who for run in item.good)
                for who, until in ((LONG, settings.seconds), (name, float("inf")))
            )
            ratio = stopped / limited if limited else None
            rows.append({"moment": name, "stopped gap %": stopped, "limited gap %": limited, "ratio": ratio})
        return Table("Stopping early", rows, f"The long runs have {args.seconds:g} s.")

    measure(
        args,
        [entrant("hybrid", settings, name) for name, settings in ({LONG: long} | short).items()],
        tabulate,
    )


if __name__ == "__main__":
    main()
