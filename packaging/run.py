"""Sets up this checkout if need be, then runs RouteSwarm or its tests.

python3 packaging/run.py [ARGUMENTS]           the window, or a command such as: solve day.csv
python3 packaging/run.py --test [ARGUMENTS]    pytest
"""

import os
import sys


def main(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - the first thing that a user runs, with any Python
        sys.exit(f"RouteSwarm needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    from environment import ROOT, hand_over, prepare

    if arguments[:1] == ["--test"]:
        python = prepare("test")
        os.chdir(ROOT)
        hand_over(python, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments[1:])
    else:
        hand_over(prepare(), "-P", "-m", "routeswarm", *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
