"""Runs a RouteSwarm program as a planner's machine would: no Python, an empty home, a real screen."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from product import WINDOWED_PROGRAM

PATIENCE_SECONDS = 120
OFFLINE = {"ROUTESWARM_MAP_SERVER": "none"}  # so that no stray key can start a download


class Failure(Exception):
    """The program did not do what it should."""


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)


@contextlib.contextmanager
def screen() -> Iterator[dict[str, str]]:
    """The variables that lead to a new virtual screen. Other systems use the one they have."""
    if sys.platform != "linux":
        yield {}
        return
    expect(all(map(shutil.which, ("Xvfb", "openbox", "xdotool"))), "Install xvfb, openbox and xdotool.")
    with contextlib.ExitStack() as running:

        def start(*command: str, env: dict[str, str] | None = None) -> str:
            """Each prints a line once it is ready."""
            process = subprocess.Popen(
                command, env=env, text=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            running.enter_context(process)
            running.callback(process.terminate)
            line = process.stdout.readline().strip() if process.stdout else ""
            expect(line, f"{command[0]} did not start.")
            return line

        number = start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24")
        variables = {"DISPLAY": f":{number}"}
        start("openbox", "--sm-disable", "--startup", "echo ready", env=os.environ | variables)
        yield variables


class Machine:
    """One user, who has never run the program. Every start is from a new folder."""

    system = sys.platform  # the one that the program was built for

    def __init__(self, program: Path, scratch: Path, variables: dict[str, str]) -> None:
        self.program = program
        self.scratch = scratch
        self.home = self.new_folder("my hóme ")
        temporary = str(self.new_folder("temp"))
        self.variables = (
            variables
            | OFFLINE
            | {
                "HOME": str(self.home),
                "PATH": str(self.new_folder("nothing")),
                "TMPDIR": temporary,
                "LANG": "C.UTF-8",
            }
        )
        if sys.platform == "win32":  # it finds a user's folders by other means than HOME
            self.variables |= {"ROUTESWARM_HOME": str(self.home), "TEMP": temporary}
            self.variables["SYSTEMROOT"] = os.environ["SYSTEMROOT"]

    def new_folder(self, prefix: str) -> Path:
        return Path(tempfile.mkdtemp(prefix=prefix, dir=self.scratch))

    def spelled(self, word: str | Path) -> str:
        """As the program's system writes it."""
        return str(word)

    def typed(self, word: str | Path) -> str:
        """As `spelled`, for the keyboard."""
        return self.spelled(word)

    def command(self, *words: str | Path) -> list[str]:
        return list(map(self.spelled, words))

    def another_user(self, variables: dict[str, str]) -> "Machine":
        return Machine(self.program, self.new_folder("other user"), variables)

    def screenshot(self, name: str) -> None:
        """Only a machine that keeps them takes one."""

    def run(self, *arguments: str | Path, status: int = 0, seconds: float = PATIENCE_SECONDS) -> str:
        done = subprocess.run(
            self.command(self.program, *arguments),
            input="",
            cwd=self.new_folder("start"),
            env=self.variables,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=seconds,
        )
        words = " ".join(map(str, arguments))
        expect(
            done.returncode == status, f"`{words}` ended with {done.returncode}:\n{done.stdout}{done.stderr}"
        )
        return done.stdout

    def log(self) -> str:
        return "".join(path.read_text("utf-8", "replace") for path in self.home.rglob("routeswarm.log"))

    def started(self, command: list[str], folder: Path) -> subprocess.Popen[bytes]:
        return subprocess.Popen(command, cwd=folder, env=self.variables)

    @contextlib.contextmanager
    def window(self, *arguments: str | Path, program: str | Path = "") -> Iterator["Window"]:
        known, launched = len(self.log()), datetime.now()
        usual = self.program.with_stem(WINDOWED_PROGRAM) if self.system == "win32" else self.program
        command, start = self.command(program or usual, *arguments), self.new_folder("start")
        with self.started(command, start) as process:
            try:
                yield Window(self, process, known, launched)
            except Failure as failure:
                self.screenshot("failure")
                raise Failure(f"{failure}\nThe log:\n{self.log()[known:]}") from None
            finally:
                process.kill()
        for unsaved in list(self.home.rglob("recovery")):  # or the next start would offer to restore it
            shutil.rmtree(unsaved, ignore_errors=True)


class Window:
    """Driven by its keyboard shortcuts (on X11 only), and watched through its log."""

    def __init__(
        self, machine: Machine, process: subprocess.Popen[bytes], known: int, launched: datetime
    ) -> None:
        self.process = process
        self._machine, self._known, self._launched = machine, known, launched

    def wait_for(self, start: str) -> tuple[float, str]:
        """The first message that starts so, and how many seconds after the launch it came."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            ended = self.process.poll() is not None
            log = self._machine.log()[self._known :]
            expect(not re.search(r"^\S+ \S+ (ERROR|CRITICAL) ", log, re.MULTILINE), "An error was logged.")
            if line := re.search(rf"^(\S+ \S+) INFO \S+: ({re.escape(start)}.*)\n", log, re.MULTILINE):
                return (datetime.fromisoformat(line[1]) - self._launched).total_seconds(), line[2]
            expect(not ended, f'The program ended with status {self.process.returncode} before "{start}".')
            expect(time.monotonic() < deadline, f'"{start}" was never logged.')
            time.sleep(0.02)

    def wait_for_focus(self, title: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (focused := self._xdotool("getwindowfocus", "getwindowname")).endswith(title):
            expect(time.monotonic() < deadline, f'The keyboard is in "{focused}", not in "{title}".')
            time.sleep(0.02)

    def press(self, *keys: str, within: str = "RouteSwarm") -> None:
        self.wait_for_focus(within)
        self._xdotool("key", "--delay", "200", *keys)

    def answer(self, dialog: str, text: str | Path) -> None:
        self.press("ctrl+a", within=dialog)
        self._xdotool("type", "--delay", "40", "--", self._machine.typed(text))
        self._xdotool("key", "Return")

    def quit(self, *, unsaved: bool = False) -> None:
        self.press("ctrl+q")
        if unsaved:
            self.press("alt+d", within="Unsaved work")
        self.wait_for("Closed")
        expect(self.process.wait(PATIENCE_SECONDS) == 0, "Quitting ended with an error.")

    def loaded_files(self) -> set[Path]:
        maps = Path(f"/proc/{self.process.pid}/maps").read_text("utf-8", "replace")
        return set(map(Path, re.findall(r" (/.*)$", maps, re.MULTILINE)))

    def _xdotool(self, *words: str) -> str:
        variables = self._machine.variables | {"PATH": os.environ["PATH"]}
        return subprocess.run(
            ["xdotool", *words], env=variables, capture_output=True, text=True
        ).stdout.strip()
