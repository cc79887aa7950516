"""Decides what the frozen build leaves out, and which system libraries it takes along."""

import re
import subprocess
import sys
from collections.abc import Iterable
from importlib.metadata import distribution
from pathlib import Path, PurePath

from environment import X11_LIBRARIES
from product import ROOT

Entry = tuple[str, str, str]  # PyInstaller's: the place in the bundle, the source, the kind

# fmt: off
UNUSED_MODULES = [
    # Optional imports of our libraries, which a developer's environment may happen to satisfy.
    "IPython", "PIL", "cffi", "colorcet", "cupy", "h5py", "hypothesis", "jinja2", "matplotlib", "mypy",
    "openpyxl", "pandas", "psutil", "pygments", "pytest", "requests", "rich", "scipy", "setuptools", "yaml",
    "_curses", "curses", "readline", "tkinter",
    "numba.cuda", "numba.pycc", "numba.testing", "numba.tests", "numpy.f2py",
    "numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool",
    "pyqtgraph.examples", "pyqtgraph.jupyter", "pyqtgraph.opengl",
    "PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtTest", "PySide6.QtUiTools",
]
# fmt: on
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|wayland(-generic)?|offscreen|windows|cocoa)\."
    r"|(platformthemes|printsupport|wayland-decoration-client|styles)/"
    r"|wayland-shell-integration/libxdg-shell"
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|(imageformats|iconengines)/(lib)?q(svg|ico)"
)
_UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?translations/"
    r"|PySide6/.*(opengl32sw|Qt6?(Network|Pdf|Qml|Quick|VirtualKeyboard))"
    r"|\.dist-info/(?!METADATA$)"
    r"|^pyqtgraph/icons/peegee/"
    r"|(?i:^(ucrtbase|api-ms-win-.*)\.dll$)"  # part of Windows since 10
)

# What every Linux desktop has and must supply itself, because its drivers, fonts and settings go with it.
HOST_LIBRARIES = {
    r"ld-linux.*|lib(c|m|dl|rt|pthread|util|resolv)\.so.*": "libc6",
    r"libstdc\+\+\.so\.6": "libstdc++6",
    r"libgcc_s\.so\.1": "libgcc-s1",
    r"libz\.so\.1": "zlib1g",
    r"libg(lib|thread)-2\.0\.so\.0": "libglib2.0-0",
    r"libdbus-1\.so\.3": "libdbus-1-3",
    r"libfontconfig\.so\.1": "libfontconfig1",
    r"libfreetype\.so\.6": "libfreetype6",
    r"libX11\.so\.6": "libx11-6",
    r"libX11-xcb\.so\.1": "libx11-xcb1",
    r"libxcb\.so\.1": "libxcb1",
}
# Qt skips the plugins that need these, on a desktop without them.
_OPTIONAL_LIBRARIES = r"lib(cups|wayland-|gtk-3|gdk|pango|cairo|atk-|harfbuzz|gio-|gobject-).*"
_VISUAL_CPP = ("msvcp140.dll", "vcruntime140.dll", "vcruntime140_1.dll")


def trim(binaries: Iterable[Entry], datas: Iterable[Entry]) -> tuple[list[Entry], list[Entry]]:
    kept_binaries, kept_datas = ([entry for entry in toc if is_used(entry[0])] for toc in (binaries, datas))
    if sys.platform == "linux":
        kept_binaries = _with_needed_libraries(kept_binaries)
    elif sys.platform == "win32":
        kept_binaries = _with_visual_cpp(kept_binaries)
    places = {PurePath(place) for place, _, _ in (*kept_binaries, *kept_datas)}

    def dangles(entry: Entry) -> bool:
        _, target, kind = entry
        return kind == "SYMLINK" and (
            not is_used(target) or (sys.platform == "linux" and PurePath(target) not in places)
        )

    return [e for e in kept_binaries if not dangles(e)], [e for e in kept_datas if not dangles(e)]


def is_used(place: str) -> bool:
    place = place.replace("\\", "/")
    if plugin := re.match(r"PySide6/(?:Qt/)?plugins/(.*)", place):
        return bool(_QT_PLUGINS.match(plugin[1]))
    if locale := re.match(r"babel/locale-data/(.*)\.dat", place):
        return locale[1] in ("root", "en") or (ROOT / "resources/translations" / f"{locale[1]}.po").exists()
    return not _UNUSED_FILES.search(place)


def _with_visual_cpp(binaries: list[Entry]) -> list[Entry]:
    """A new Windows lacks this runtime. Qt's copy goes where every library finds it, whatever builds it."""
    folder = Path(str(distribution("shiboken6").locate_file("shiboken6")))
    runtime = {name: (name, str(folder / name), "BINARY") for name in _VISUAL_CPP}
    return [*(entry for entry in binaries if entry[0].lower() not in runtime), *runtime.values()]


def _with_needed_libraries(binaries: list[Entry]) -> list[Entry]:
    """What the program loads by name, and whatever that links to, short of the host's libraries."""
    libraries = {PurePath(entry[0]).name: entry for entry in binaries if entry[2] == "BINARY"}
    loaded = re.compile(r"libpython|llvmlite/|osrm/|PySide6/Qt/plugins/")
    kept = [entry for entry in binaries if entry[2] != "BINARY" or loaded.match(entry[0])]
    for _, source, kind in kept:  # grows as it is walked
        for name in _needed(source) if kind != "SYMLINK" else ():
            if not re.fullmatch("|".join([*HOST_LIBRARIES, _OPTIONAL_LIBRARIES]), name):
                entry = libraries.get(name) or (name, _find(name, source), "BINARY")
                if entry not in kept:
                    kept.append(entry)
    if lacking := X11_LIBRARIES.keys() - {place for place, _, _ in kept}:
        raise SystemExit(f"The build would lack these X11 libraries: {', '.join(sorted(lacking))}")
    return kept


def _needed(binary: str) -> list[str]:
    return re.findall(r"NEEDED +(\S+)", subprocess.check_output(["objdump", "-p", binary], text=True))


def _find(name: str, needed_by: str) -> str:
    """For those that PyInstaller leaves to the host, such as libEGL, without which Qt does not load."""
    found = re.search(
        rf"\s{re.escape(name)} => (/.*) \(", subprocess.check_output(["ldd", needed_by], text=True)
    )
    if not found:
        raise SystemExit(f"{needed_by} needs {name}, which is not installed.")
    return str(Path(found[1]).resolve())


def strip(folder: Path) -> None:
    """Only where it pays: stripping can break the libraries that a wheel's maker has patched."""
    patterns = ("libpython*", "**/lib-dynload/*.so", "llvmlite/binding/*.so", "osrm/bin/*")
    files = [path for pattern in patterns for path in (folder / "_internal").glob(pattern)]
    subprocess.run(["strip", "--strip-unneeded", *files], check=True)
