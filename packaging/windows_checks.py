"""Builds for Windows, then installs, uses and uninstalls the build, and runs the tests: all under Wine.

Without a stage's flag, the stages are --build, --smoke and --tests.
"""

import argparse
import json
import os
import re
import shutil
import sys
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import smoke
import wine
import wine_desktop
from desktop import PATIENCE_SECONDS, expect
from environment import ROOT, call, install_debian_packages, say
from installers import WINDOWS_ARCHIVE, WINDOWS_INSTALLER
from product import KERNELS, NAME, PACKAGING, PROGRAM, VERSION, WINDOWED_PROGRAM
from wine_desktop import INSTALLED, WineMachine

SHARED = ROOT.parent / "shared"
MONACO = SHARED / "data/maps/monaco.osm.pbf"
MONACO_STOPS = """id,type,lat,lon,address
Fontvieille,depot,43.7284,7.4163,
Casino,,43.7394,7.4277,
Larvotto,,43.7462,7.4338,
Jardin,,43.7325,7.4131,
Łukasz,,,,5 Place du Campanin
"""
LISTING = rf"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\{NAME}"
KEYS = (LISTING, rf"HKCU\Software\Classes\.{PROGRAM}", rf"HKCU\Software\Classes\{NAME}.Project")
START_MENU = wine.HOME / f"AppData/Roaming/Microsoft/Windows/Start Menu/Programs/{NAME}.lnk"
_DESKTOP_TOOLS = {"Xvfb": "xvfb", "openbox": "openbox", "xdotool": "xdotool", "import": "imagemagick"}


def it_installs_silently(machine: WineMachine) -> None:
    shutil.rmtree(INSTALLED, ignore_errors=True)
    machine.running(WINDOWS_INSTALLER).run("/S")
    expect(machine.program.exists() and START_MENU.exists(), "The program or its menu entry is missing.")
    listed = _registry(machine, "query", LISTING)
    expect(VERSION in listed, f"The list of installed apps lacks the version:\n{listed}")


def it_needs_nothing_that_a_new_windows_lacks(machine: WineMachine) -> None:
    """Wine has a Visual C++ runtime of its own, which would hide the lack of one."""
    inside = INSTALLED / "_internal"
    binaries = [path for path in inside.rglob("*") if path.suffix.lower() in (".dll", ".pyd", ".exe")]
    borrowed = [path.name for path in binaries if path.name.lower() in wine.STAND_INS or wine.made(path)]
    expect(not borrowed, f"These came from Wine's set-up: {borrowed}")
    for binary in binaries:
        for name in re.findall(r"(?i)DLL Name: ((?:msvcp|vcruntime|vcomp|concrt)\S+)", wine.tables(binary)):
            places = (inside, binary.parent, *inside.glob("*.libs"))
            found = any((place / name.lower()).exists() or (place / name).exists() for place in places)
            expect(found, f"{binary.relative_to(inside)} needs {name}, which is not shipped.")


def a_project_opens_by_its_ending_with_roads_and_no_console(machine: WineMachine) -> None:
    folder = machine.new_folder("Łódź ")
    stops, extract, project = folder / "stops.csv", folder / "Księstwo.OSM.PBF", folder / f"środa.{PROGRAM}"
    if MONACO.exists():
        stops.write_text(MONACO_STOPS, "utf-8")
        shutil.copyfile(MONACO, extract)
    else:
        say(f"{MONACO} is absent, so a made-up map stands in for Monaco.")
        shutil.copyfile(smoke.FILES / "stops.csv", stops)
        shutil.copyfile(smoke.FILES / "detours.osm.pbf", extract)
    lines = folder / "plan.geojson"
    plan = smoke.solved(machine, stops, *smoke.FLEET, "--map", extract, "-o", project, "-o", lines)
    if MONACO.exists():
        features = json.loads(lines.read_bytes())["features"]
        bends = max(len(feature["geometry"]["coordinates"]) for feature in features)
        expect(bends > 100, f"The route has {bends} points, too few to follow Monaco's streets.")
        expect(6 < plan["distance"] < 15, f"A round of Monaco is not {plan['distance']} km.")

    shutil.rmtree(machine.home / "Cache/roads")  # so that the window has to read the map itself
    for key in KEYS[1:]:  # Windows merges the user's file types into the machine's, and Wine does not
        _registry(machine, "copy", key, key.replace("HKCU", "HKLM"), "/s", "/f")
    with machine.window("/wait", project, program="start") as window:
        window.wait_for(f"Opened {project.name}")
        _wait_until(lambda: any(machine.home.rglob("streets-*.npz")), "The street map was not read.")
        smoke.expect_no_compiling(window)
        machine.screenshot("project")
        window.quit()
    for key in KEYS[1:]:
        _registry(machine, "delete", key.replace("HKCU", "HKLM"), "/f")
    expect(not machine.consoles(), f"Opening a project showed a console: {machine.consoles()}")
    windowed = machine.program.with_stem(WINDOWED_PROGRAM)
    shutil.rmtree(machine.home / "Cache/roads")  # so that the window has to start OSRM's programs itself
    with machine.window("/wait", windowed, stops, "--map", extract, program="start") as window:
        window.press("Return", within="Your working day")
        window.wait_for("Solve finished")
        window.quit(unsaved=True)
    expect("osrm-contract" in "".join(machine.trace), "OSRM's programs did not start.")
    expect(not machine.consoles(), f"Preparing roads showed a console: {machine.consoles()}")
    with machine.window("/wait", machine.program, "--version", program="start") as window:
        window.process.wait(PATIENCE_SECONDS)
        _wait_until(machine.consoles, "This check would not notice a console: it missed the commands' own.")


def the_portable_archive_works(machine: WineMachine) -> None:
    folder = machine.new_folder("USB ")
    with zipfile.ZipFile(WINDOWS_ARCHIVE) as archive:
        archive.extractall(folder)
    smoke.roads_are_followed(machine.running(folder / NAME / f"{PROGRAM}.exe"))


def an_upgrade_waits_for_the_window_and_replaces_everything(machine: WineMachine) -> None:
    (stale := INSTALLED / "_internal/stale.dll").touch()
    with machine.window() as window:
        window.wait_for("Window shown")
        machine.running(WINDOWS_INSTALLER).run("/S", status=2)
        expect(stale.exists(), "The installer removed files under a running window.")
        window.quit()
    machine.running(WINDOWS_INSTALLER).run("/S")
    expect(not stale.exists(), "A library of the earlier version was left.")
    machine.run("--version")


def it_uninstalls_and_leaves_the_planners_files(machine: WineMachine) -> None:
    own = {INSTALLED / "my plan.csv", INSTALLED / "licences/driver.pdf"}
    for file in own:
        file.touch()
    left = {*own, INSTALLED / "licences"}
    machine.running(INSTALLED / "uninstall.exe").run("/S")  # which goes on as a copy of itself
    _wait_until(lambda: not START_MENU.exists(), "The menu entry was left.")  # it goes after the files
    expect(set(INSTALLED.rglob("*")) == left, f"Not just the planner's files: {list(INSTALLED.rglob('*'))}")
    time.sleep(1)  # the keys go last
    for key in KEYS:
        _registry(machine, "query", key, status=1)
    expect(machine.log(), "The planner's own folder was removed.")


def the_readmes_command_opens_the_window(machine: WineMachine) -> None:
    python = machine.running(wine.PYTHON)
    python.variables = machine.variables | {"ROUTESWARM_KERNEL_CACHE": machine.spelled(_kernels_for_source())}
    with python.window(wine.CHECKOUT / "packaging/run.py", program=wine.PYTHON) as window:
        window.wait_for("Window shown")
        window.quit()


def _registry(machine: WineMachine, *words: str, status: int = 0) -> str:
    return machine.running(wine.SYSTEM / "reg.exe").run(*words, status=status)


def _wait_until(holds: Callable[[], object], otherwise: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        expect(time.monotonic() < deadline, otherwise)
        time.sleep(0.2)


def _kernels_for_source() -> Path:
    """The build's kernels spare the tests a compile. They get a copy, since they add to it."""
    built, own = wine.CHECKOUT / KERNELS.relative_to(ROOT), wine.CHECKOUT / ".kernel_cache"
    if built.is_dir():
        shutil.copytree(built, own, dirs_exist_ok=True)
    return own


def _smoke_passes(compiling: bool, only: str) -> bool:
    if not WINDOWS_INSTALLER.exists():
        sys.exit(f"There is no {WINDOWS_INSTALLER}. Add --build.")
    checks = [
        it_installs_silently,
        it_needs_nothing_that_a_new_windows_lacks,
        a_project_opens_by_its_ending_with_roads_and_no_console,
        the_portable_archive_works,
        *smoke.CHECKS,
        *([smoke.the_build_can_compile_and_remembers_it] if compiling else []),
        an_upgrade_waits_for_the_window_and_replaces_everything,
        it_uninstalls_and_leaves_the_planners_files,
        the_readmes_command_opens_the_window,
    ]
    with wine_desktop.session() as machine:
        passed = smoke.passes(
            machine, [checks[0], *(each for each in checks[1:] if re.search(only, each.__name__))]
        )
    say(f"Screenshots: {wine_desktop.SCREENSHOTS}")
    return passed


def _run_tests(arguments: list[str]) -> None:
    wine.set_up("test")
    _kernels_for_source()
    beside = wine.CHECKOUT.with_name(SHARED.name)
    beside.unlink(missing_ok=True)
    if SHARED.is_dir():
        beside.symlink_to(SHARED)
    os.environ["ROUTESWARM_REQUIRE_ROADS"] = "1"
    with wine_desktop.session() as machine:
        os.environ["DISPLAY"] = machine.variables["DISPLAY"]
        wine.python("packaging/run.py", "--test", *arguments)


def main() -> int:
    parser = argparse.ArgumentParser(prog=".ci/windows", description=__doc__)
    add = parser.add_argument
    add("--build", action="store_true", help="make the folder, the .zip and the installer")
    add("--quick", action="store_true", help="hardly compress them, and so leave their size unchecked")
    add("--smoke", action="store_true", help="install, use and uninstall what was last built")
    add("--compile", action="store_true", help="in the smoke test, also make the build compile its kernels")
    add("--only", default="", metavar="PATTERN", help="after installing, only the checks whose names match")
    add("--tests", nargs=argparse.REMAINDER, help="run the tests; all that follows goes to pytest")
    options, began = parser.parse_args(), time.monotonic()
    everything = not (options.build or options.smoke or options.tests is not None)

    def step(words: str) -> None:
        say(f"\n== {words} (at {time.monotonic() - began:.0f} s)")

    missing = [package for tool, package in _DESKTOP_TOOLS.items() if not shutil.which(tool)]
    if missing and not install_debian_packages("the smoke test", missing):
        sys.exit(f"Install these first: {' '.join(missing)}")
    passed = True
    if everything or options.build:
        step("Build")
        call(sys.executable, PACKAGING / "build.py", "--windows", *(["--quick"] if options.quick else []))
    if everything or options.smoke:
        step("Install, smoke-test and uninstall")
        passed = _smoke_passes(options.compile, options.only)
    if everything or options.tests is not None:
        step("Tests, by the README's command")
        _run_tests(options.tests or [])
    step("Passed" if passed else "The smoke test failed")
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
