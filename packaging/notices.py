"""Gathers the licence notice of everything that went into the frozen build, a text file for each."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

from trimming import Entry

_WITHOUT_TEXT = ("pyside6", "shiboken6")  # their wheels hold none; resources/licences does


def gather(contents: Iterable[Entry], folder: Path) -> list[Entry]:
    sources = {Path(source) for _, source, kind in contents if source and kind != "SYMLINK"}
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for title, text in (_python(), *_packages(sources), *_system_libraries(sources)):
        (folder / f"{title}.txt").write_text(f"{title}\n\n{text}", "utf-8")
    return [(f"routeswarm/resources/licences/{path.name}", str(path), "DATA") for path in folder.iterdir()]


def _python() -> tuple[str, str]:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    return f"Python {platform.python_version()}", _read(next(filter(Path.exists, places), places[0]))


def _packages(sources: set[Path]) -> Iterator[tuple[str, str]]:
    used = {
        package.name: package
        for package in distributions()
        if package.name != "routeswarm" and not sources.isdisjoint(_files(package))
    }
    used["pyinstaller"] = distribution("pyinstaller")  # its bootloader is the program's first part
    for package in used.values():
        yield f"{package.name} {package.version}", package_notice(package)


def _files(package: Distribution) -> list[Path]:
    return [Path(str(file.locate())) for file in package.files or ()]


def package_notice(package: Distribution) -> str:
    about = [path for path in _files(package) if any(part.endswith(".dist-info") for part in path.parts)]
    texts = [
        _read(path)
        for path in about
        if "licenses" in path.parts or re.match("(?i)licen[cs]e|copying|notice", path.name)
    ]
    if package.name.lower().startswith(_WITHOUT_TEXT):
        texts.append("Used under the GNU Lesser General Public License, version 3. See notices.txt.")
    if not texts:
        raise SystemExit(f"{package.name} is in the build, and has no licence text to ship.")
    parts = [
        f"{part['name']} {part.get('version', '')}: {licence['expression']}. {part.get('author', '')}"
        for path in about
        if path.name.endswith(".cyclonedx.json")
        for part in json.loads(path.read_bytes()).get("components", ())
        for licence in part.get("licenses", ())
        if "expression" in licence
    ]
    return "\n\n".join([*texts, *(["Compiled into it:\n" + "\n".join(parts)] if parts else [])])


def _system_libraries(sources: set[Path]) -> Iterator[tuple[str, str]]:
    """On Windows and macOS they come with Python, whose notice covers them."""
    if sys.platform != "linux":
        return
    homes = (sys.prefix, sys.base_prefix) if sys.base_prefix != "/usr" else (sys.prefix,)
    system = [path for path in sources if ".so" in path.name and not any(map(path.is_relative_to, homes))]
    for package in sorted({_debian_package(path) for path in system}):
        yield package, _read(Path("/usr/share/doc", package, "copyright"))


def _debian_package(library: Path) -> str:
    real = str(library.resolve())
    for name in (real, real.removeprefix("/usr")):  # dpkg may know it by its place before /lib moved
        if owner := subprocess.run(["dpkg-query", "--search", name], capture_output=True, text=True).stdout:
            return owner.partition(":")[0]
    raise SystemExit(f"{library} is in the build, and belongs to no package whose licence could be shipped.")


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")
