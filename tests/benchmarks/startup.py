"""Seconds from launching a program to its window and its first routes, on a first and on later starts."""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "packaging"))
from desktop import Machine, screen
from environment import ROOT

WINDOW_TARGET = 1.5
ROUTES_TARGETS = {"first": 10.0, "later": 2.0}


def launch(machine, file):
    """Solve is pressed as soon as the file is open."""
    with machine.window(file) as window:
        shown, _ = window.wait_for("Window shown")
        window.wait_for("Opened")
        window.press("F5")
        routes, _ = window.wait_for("First routes")
        window.wait_for("Kernels ready")  # or the next start would compile the rest
    return shown, routes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="dist/routeswarm/routeswarm, or .venv/bin/routeswarm")
    parser.add_argument("--file", type=Path, default=ROOT / "resources/samples/solomon-100.txt")
    parser.add_argument("--starts", type=int, default=5, help="after the first; their median counts (5)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, screen() as display:
        machine = Machine(args.program.absolute(), Path(scratch), display)
        first, *later = (launch(machine, args.file.absolute()) for _ in range(1 + args.starts))
    times = {"first": first, "later": tuple(map(statistics.median, zip(*later, strict=True)))}
    print("| start | window | target | first routes | target |\n|---|---|---|---|---|")
    for start, (shown, routes) in times.items():
        print(f"| {start} | {shown:.2f} s | {WINDOW_TARGET} s | {routes:.2f} s | {ROUTES_TARGETS[start]} s |")
    return any(
        shown > WINDOW_TARGET or routes > ROUTES_TARGETS[start] for start, (shown, routes) in times.items()
    )


if __name__ == "__main__":
    sys.exit(main())
