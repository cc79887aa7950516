"""The program's entry: a command, or else the window."""

import multiprocessing
import os
import sys
from pathlib import Path

COMMANDS = ("solve", "inspect", "check", "bench")


def main() -> None:
    multiprocessing.freeze_support()
    sys.exit(run(sys.argv[1:]))


def run(arguments: list[str]) -> int:
    if len(arguments) > 1 or any(word in COMMANDS or word.startswith("-") for word in arguments):
        from routeswarm.cli.main import main as run_command

        return run_command(arguments)
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        print(
            "There is no screen to open the window on. For the commands, see: routeswarm --help",
            file=sys.stderr,
        )
        return 2
    from routeswarm.gui.app import main as run_window

    return run_window(Path(arguments[0]) if arguments else None)


if __name__ == "__main__":
    main()
