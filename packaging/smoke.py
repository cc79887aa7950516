"""Proves that a frozen build is the whole product, on a machine with no Python. Exits 1 if it is not."""

import argparse
import json
import shutil
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

from desktop import Failure, Machine, Window, expect, screen
from environment import X11_LIBRARIES
from product import PACKAGING, VERSION

FILES = PACKAGING / "smoke_files"  # a depot and three stops on a square, in every format that is read
COMPILING_SECONDS = 1200
QUICK = ("--iterations", "3", "--threads", "2")
FLEET = ("--vehicles", "2", "--capacity", "10")
SIGNATURES = {
    ".csv": b"vehicle",
    ".sol": b"Route #1",
    ".xlsx": b"PK",
    ".pdf": b"%PDF",
    ".png": b"PNG",
    ".geojson": b"FeatureCollection",
    ".gpx": b"<gpx",
    ".html": b"<!doctype html",
    ".routeswarm": b"routeswarm",
}


def shipped(machine: Machine, *parts: str) -> Path:
    """In a macOS app, the data lie beside the program's folder."""
    folder = machine.program.resolve().parent
    inside = folder.parent / "Resources" if folder.name == "MacOS" else folder / "_internal"
    return inside.joinpath("routeswarm", "resources", *parts)


def expect_no_compiling(window: Window) -> None:
    _, message = window.wait_for("Kernels ready")
    expect(": 0 compiled" in message, f"The shipped kernels were not used. {message}")


def window_solves_and_exports(machine: Machine) -> None:
    sample, routes = shipped(machine, "samples", "delivery-day.csv"), machine.new_folder("out") / "routes.csv"
    with machine.window() as window:
        window.wait_for("Window shown")
        window.press("alt+f", "m", "Return")  # File, Open a sample, the first
        window.wait_for(f"Opened {sample.stem}")
        window.press("F5")
        window.wait_for("First routes")
        window.wait_for("Solve finished")
        machine.screenshot("solved")
        window.press("ctrl+e")
        window.answer("Export the plan", routes)
        window.wait_for("Exported")
        expect_no_compiling(window)
        loaded = window.loaded_files()
    machine.run("check", sample, routes)
    lines = routes.read_text("utf-8").splitlines(keepends=True)
    routes.write_text("".join(lines[:2] + lines[3:]), "utf-8")
    machine.run("check", sample, routes, status=1)  # it would have noticed a lost stop
    if machine.system != "linux":
        return

    own = {path.name for path in loaded if path.is_relative_to(machine.program.resolve().parent)}
    borrowed = {*X11_LIBRARIES, "libEGL.so.1", "libxkbcommon.so.0"} - own
    expect(not borrowed, f"These came from the machine rather than the build: {sorted(borrowed)}")


def second_start_compiles_nothing(machine: Machine) -> None:
    with machine.window(shipped(machine, "samples", "solomon-100.txt")) as window:
        window.wait_for("Window shown")
        expect_no_compiling(window)
        if sys.platform == "linux":
            window.wait_for("Opened")
            window.quit()


def solved(machine: Machine, *arguments: str | Path, **options: int) -> dict:
    result = json.loads(machine.run("solve", *arguments, *QUICK, "--json", **options))
    expect(result["routes"] and not result["unserved"], f"{arguments[0]} was not fully planned: {result}")
    return result


def every_format_is_read(machine: Machine) -> None:
    tables = sorted(FILES.glob("stops*"))
    distances = {table.name: solved(machine, table, *FLEET)["distance"] for table in tables}
    expect(len(tables) > 1 and len(set(distances.values())) == 1, f"The same stops differ: {distances}")
    by_matrix = solved(
        machine, FILES / "stops.csv", "--matrix", FILES / "matrix.csv", "--unit", "matrix=km", *FLEET
    )
    expect(by_matrix["distance"] != distances["stops.csv"], "The matrix was not used.")
    expect(solved(machine, FILES / "instance.vrp")["distance"] == 40, "The VRPLIB square is not 40 round.")
    solved(machine, shipped(machine, "samples", "mixed-fleet.xlsx"))
    solved(machine, shipped(machine, "samples", "solomon-100.txt"))
    solved(machine, FILES / "instance.vrp", "--method", "paper")


def every_format_is_written(machine: Machine) -> None:
    sample, plan = shipped(machine, "samples", "delivery-day.csv"), machine.new_folder("out") / "plan"
    solved(machine, sample, *(word for ending in SIGNATURES for word in ("-o", plan.with_suffix(ending))))
    for ending, signature in SIGNATURES.items():
        start = plan.with_suffix(ending).read_bytes()[:200].lower()
        expect(signature.lower() in start, f"The {ending} file starts with {start!r}")
    for ending in (".csv", ".sol"):
        machine.run("check", sample, plan.with_suffix(ending))
    machine.run("check", plan.with_suffix(".routeswarm"))


def a_page_speaks_polish_and_calls_a_customer(machine: Machine) -> None:
    folder = machine.new_folder("pages")
    stops, page = folder / "stops.csv", folder / "page.html"
    stops.write_text("id,lat,lon,phone\nA,52.24,21.01,0113 496 0123 (9-5)\n", "utf-8")
    (fleet := folder / "fleet.csv").write_text("id,language\nVan,Polish\n", "utf-8")
    solved(machine, stops, "--depot", "52.2,21", "--fleet", fleet, "--plan-date", "2026-03-05", "-o", page)
    expect(
        all(words in page.read_text("utf-8") for words in ("czw.", "1 przystanek")), "It is not in Polish."
    )
    expect('"tel:01134960123"' in page.read_text("utf-8"), "The page has no link that calls the customer.")


def roads_are_followed(machine: Machine) -> None:
    """The street from the depot to the first stop swings far out, so the best tour avoids it."""
    out = machine.new_folder("out")
    map_and_outputs = ("--map", FILES / "detours.osm.pbf", "-o", out / "plan.geojson", "-o", out / "plan.pdf")
    distance = solved(machine, FILES / "stops.csv", *FLEET, *map_and_outputs)["distance"]
    expect(6.6 < distance < 6.8, f"There and back along three streets is 6.7 km, not {distance}.")


def a_tall_van_goes_round_a_low_bridge(machine: Machine) -> None:
    stops, fleet = FILES / "bridge-stops.csv", machine.new_folder("fleet") / "fleet.csv"
    for height, least, most in ((2.0, 2.1, 2.4), (3.0, 6.5, 6.9)):
        fleet.write_text(f"id,profile,height_m\nVan,van,{height}\n", "utf-8")
        distance = solved(machine, stops, "--fleet", fleet, "--map", FILES / "bridge.osm")["distance"]
        expect(least < distance < most, f"A van {height} m high drove {distance} km.")


class _Photon(BaseHTTPRequestHandler):
    """Finds every address at one house."""

    def do_GET(self) -> None:
        house = {"type": "house", "housenumber": "4", "street": "Mill Road", "city": "Ashby"}
        point = {"type": "Point", "coordinates": [10.01, 0.0]}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"features": [{"geometry": point, "properties": house}]}).encode())

    def log_message(self, *_: object) -> None:
        pass


def a_geocoder_is_asked(machine: Machine) -> None:
    stops = machine.new_folder("stops") / "stops.csv"
    stops.write_text('id,address\nA,"4 Mill Road, Ashby"\n', "utf-8")
    with HTTPServer(("127.0.0.1", 0), _Photon) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            service = f"photon=http://127.0.0.1:{server.server_port}"
            solved(machine, stops, "--depot", "0,10", "--vehicles", "1", "--geocoder", service)
        finally:
            server.shutdown()


def other_commands_work(machine: Machine) -> None:
    expect(VERSION in machine.run("--version"), f"The version is not {VERSION}.")
    stops = json.loads(machine.run("inspect", FILES / "stops.csv", "--json"))["stops"]
    expect(stops == 3, f"`inspect` counted {stops} stops.")
    machine.run("solve", "no such file.csv", status=2)
    folder = machine.new_folder("instances")
    shutil.copy(FILES / "instance.vrp", folder)
    report = machine.run("bench", folder, "--iterations", "3", "--runs", "2", "--jobs", "2")
    expect("40" in report, f"`bench` did not report the square's length:\n{report}")


def notices_are_shipped(machine: Machine) -> None:
    names = " ".join(path.name.lower() for path in shipped(machine, "licences").iterdir())
    wanted = ("notices", "lgpl-3.0", "python 3", "pyside6", "numpy", "llvmlite", "osrm", "osmium", "calamine")
    wanted += ("segno", "truststore", "filelock", "babel", "phonenumbers")
    expect(all(name in names for name in wanted), f"Some of {wanted} have no notice among: {names}")


def nothing_was_compiled(machine: Machine) -> None:
    stored = {*machine.scratch.rglob("*.kernel"), *machine.home.rglob("*.kernel")}
    kernels = [path.name for path in stored if "shipped_kernels" not in path.parts]
    expect(not kernels, f"The build lacks these kernels; `warm_up` must call them: {kernels}")


def the_build_can_compile_and_remembers_it(machine: Machine) -> None:
    """As it must when a shipped kernel is damaged. None is shipped for this optimisation level."""
    user = machine.another_user({"NUMBA_OPT": "2"})

    def stored_by_solving() -> dict[Path, int]:
        solved(user, FILES / "instance.vrp", seconds=COMPILING_SECONDS)
        return {path: path.stat().st_mtime_ns for path in user.home.rglob("*.kernel")}

    first = stored_by_solving()
    expect(first, "No kernel was stored in the user's cache.")
    expect(stored_by_solving() == first, "A second start, from another folder, compiled again.")


CHECKS = (
    *([window_solves_and_exports] if sys.platform == "linux" else []),  # keys are pressed through X11
    every_format_is_read,
    second_start_compiles_nothing,
    every_format_is_written,
    a_page_speaks_polish_and_calls_a_customer,
    roads_are_followed,
    a_tall_van_goes_round_a_low_bridge,
    a_geocoder_is_asked,
    other_commands_work,
    notices_are_shipped,
    nothing_was_compiled,
)


def passes(machine: Machine, checks: Sequence[Callable[[Machine], None]]) -> bool:
    failed = 0
    for check in checks:
        began, verdict = time.monotonic(), "ok"
        try:
            check(machine)
        except Exception as error:
            failed += 1
            verdict = f"FAILED\n{error if isinstance(error, Failure) else traceback.format_exc()}"
        print(f"{check.__name__.replace('_', ' ')} ({time.monotonic() - began:.0f} s): {verdict}", flush=True)
    print(f"smoke: {len(checks) - failed} passed, {failed} failed", flush=True)
    return not failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="such as dist/routeswarm/routeswarm")
    program = parser.parse_args().program.absolute()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, screen() as display:
        machine = Machine(program, Path(scratch), display)
        return int(not passes(machine, [*CHECKS, the_build_can_compile_and_remembers_it]))


if __name__ == "__main__":
    sys.exit(main())
