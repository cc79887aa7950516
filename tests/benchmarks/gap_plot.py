"""Draws the mean gap against time, one panel for each output folder of peers.py."""

import argparse
import json
from collections import defaultdict
from pathlib import Path

import numpy as np

from routeswarm.bench.scores import deviation, mean
from routeswarm.formats.atomic import write_text

POINTS = 80
SOLVERS = ("RouteSwarm", "PyVRP", "OR-Tools", "VROOM", "commiv", "Other")
COLOURS = dict(zip(SOLVERS, ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#777777"), strict=True))


def curve(runs):
    """(seconds, mean gap) from when every run has a full plan. `runs` holds (run, best known value)."""
    first = max(max(run.trace[0][0] for run, _ in runs), 1e-3)
    last = max(first, *(run.seconds for run, _ in runs))
    times = np.geomspace(first, last, POINTS)
    gaps = []
    for run, known in runs:
        seconds, values = np.array(run.trace).T
        gaps.append(deviation(values[np.searchsorted(seconds, times + 1e-9) - 1], known))
    return np.column_stack([times, np.mean(gaps, axis=0)]).tolist()


def write_curves(scores, output, title):
    """A solver that reports no progress is one point: its mean time and gap."""
    runs, failed = defaultdict(list), defaultdict(int)
    for item in scores:
        if known := item.instance.known.value:
            runs[item.entrant] += [(run, known) for run in item.good]
            failed[item.entrant] += item.failed
    curves = {}
    for name, own in runs.items():
        if own and all(run.trace for run, _ in own):
            curves[name] = curve(own)
        elif own:
            gap = mean(deviation(run.value, known) for run, known in own)
            curves[name] = [[mean(run.seconds for run, _ in own), gap]]
    write_text(output / "curves.json", json.dumps({"title": title, "curves": curves, "failed": failed}))


def draw(axes, stored, title):
    from matplotlib import ticker

    for name, points in stored["curves"].items():
        failed = stored["failed"][name]
        label = f"{name} (without {failed} failed)" if failed else name
        marker = "osD^vx"[SOLVERS.index(name)]
        line = "-" if len(points) > 1 else ""
        axes.plot(*np.array(points).T, marker + line, markevery=[-1], color=COLOURS[name], label=label)
    axes.set(title=title or stored["title"], xscale="log", xlabel="seconds, one thread")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    axes.set_ylim(bottom=min(0, *(gap for points in stored["curves"].values() for _, gap in points), 0))
    axes.set_ylabel("mean gap to the best known, %")
    axes.yaxis.set_major_locator(ticker.SymmetricalLogLocator(base=10, linthresh=0.1, subs=(1, 3)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(ticker.NullFormatter())
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)


def main():
    from matplotlib.figure import Figure

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--titles", nargs="+", default=[], help="one for each folder")
    parser.add_argument("-o", "--output", type=Path, default=Path("gap-against-time.png"))
    args = parser.parse_args()
    columns = min(2, len(args.folders))
    rows = -(-len(args.folders) // columns)
    figure = Figure((5.5 * columns, 3.8 * rows), layout="constrained")
    titles = iter(args.titles)
    for index, folder in enumerate(args.folders, 1):
        stored = json.loads((folder / "curves.json").read_text())
        draw(figure.add_subplot(rows, columns, index), stored, next(titles, ""))
    figure.savefig(args.output, dpi=110)


if __name__ == "__main__":
    main()
