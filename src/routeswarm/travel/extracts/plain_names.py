"""Hands a file to osmium or OSRM under a name that they cannot misread.

On Windows they read a path in the ANSI code page. Everywhere, they know an ending only in small letters, and
OSRM cuts the first `.osm` out of a path. So they get a bare name, from within the file's folder. For its
profile and its routing files OSRM works out the whole path again, so on Windows those need a plain folder.
"""

import contextlib
import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from routeswarm import paths
from routeswarm.travel.extracts.map_cache import clear_abandoned, ending_of, workspace

_STAND_IN = "routeswarm-osrm-"


@contextlib.contextmanager
def plain_name(path: Path, scratch: Path | None = None) -> Iterator[str]:
    """Give a plain name for the file. Only for the child: the working folder changes within the block.

    With `scratch`, that is the working folder, so output files can be given bare names too.
    """
    path, ending = path.absolute(), ending_of(path)
    with contextlib.ExitStack() as held:
        if scratch is None and path.name.isascii() and path.name.endswith(ending):
            held.enter_context(contextlib.chdir(path.parent))
            yield f"./{path.name}"  # or osmium takes "-" and "http:" for something else
        else:
            scratch = scratch or held.enter_context(workspace(paths.cache_dir() / "roads"))
            link = scratch.absolute() / f"extract{ending}"
            _link(path, link)
            held.callback(_unlink, link)
            held.enter_context(contextlib.chdir(scratch))
            yield link.name


@contextlib.contextmanager
def plain_routing_files(base: Path) -> Iterator[str]:
    """Do what `plain_name` does, for all the files whose names start with that of `base`."""
    folder = _short_form(base.parent.absolute())
    with contextlib.ExitStack() as held:
        if _is_misread(folder) and (plain := held.enter_context(plain_folder(folder))) != folder:
            for file in folder.glob(f"{base.name}*"):
                _link(file, plain / file.name)
            folder = plain
        held.enter_context(contextlib.chdir(folder))
        yield f"./{base.name}"


@contextlib.contextmanager
def plain_folder(wanted: Path) -> Iterator[Path]:
    """Give `wanted`, or a temporary stand-in with a plain name, which may lie outside the user's folders."""
    with contextlib.ExitStack() as held:
        places = (
            map(os.environ.get, ("TEMP", "PROGRAMDATA", "PUBLIC")) if _is_misread(wanted.resolve()) else ()
        )
        for place in (Path(place).resolve() for place in places if place):
            with contextlib.suppress(OSError):
                if not _is_misread(place):
                    clear_abandoned(place, _STAND_IN)
                    own = tempfile.TemporaryDirectory(prefix=_STAND_IN, dir=place, ignore_cleanup_errors=True)
                    wanted = Path(held.enter_context(own))
                    break
        yield wanted


def _is_misread(path: Path) -> bool:
    return sys.platform == "win32" and not str(path).isascii()


def _short_form(folder: Path) -> Path:
    """Return Windows' second name for a path, in plain letters. A drive may be set to keep none."""
    if sys.platform == "win32" and _is_misread(folder):
        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(folder), short, len(short)):
            return Path(short.value)
    return folder


def _link(original: Path, link: Path) -> None:
    """Link or else copy a file. Windows grants few users symbolic links, and hard ones only in a drive."""
    for make in (link.symlink_to, link.hardlink_to):
        with contextlib.suppress(OSError):
            make(original)
            if link.exists():  # Wine reports symbolic links that it has not made
                return
    shutil.copyfile(original, link)


def _unlink(link: Path) -> None:
    with contextlib.suppress(OSError):  # still open on Windows; it goes with its folder
        link.unlink()
