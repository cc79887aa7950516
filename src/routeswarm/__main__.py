"""The program's entry: a command, or else the window."""

import gc
import multiprocessing
import os
import sys
from pathlib import Path

COMMANDS = ("solve", "inspect", "check", "bench")
_SCREENS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def main() -> None:
    multiprocessing.freeze_support()
    status = run(sys.argv[1:])
    if set(sys.argv[1:]) & set(COMMANDS):
        gc.freeze()  # collecting numba's objects at exit would take longer than Ctrl-C does
    sys.exit(status)


def run(arguments: list[str]) -> int:
    if any(word in (*COMMANDS, "-h", "--help", "--version") for word in arguments):
        from routeswarm.cli.main import main as run_command

        return run_command(arguments)
    path, opened = Path(arguments[0]) if arguments else None, None
    if len(arguments) > 1 or any(word.startswith("-") for word in arguments):
        from routeswarm.cli.main import read_for_window

        if isinstance(found := read_for_window(arguments), int):
            return found
        path, opened = found
    if sys.platform == "linux" and not any(map(os.environ.get, _SCREENS)):
        print("There is no screen for the window. For the commands, see: routeswarm --help", file=sys.stderr)
        return 2
    from routeswarm.gui.app import main as run_window

    return run_window(path, opened)


if __name__ == "__main__":
    main()
