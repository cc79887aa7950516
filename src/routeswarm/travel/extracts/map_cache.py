"""What is kept of each extract. A damaged entry counts as absent."""

import contextlib
import errno
import hashlib
import json
import shutil
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from routeswarm import paths
from routeswarm.model.errors import InputError
from routeswarm.travel.extracts import child, extra
from routeswarm.travel.extracts.progress import Task

DAMAGE = (OSError, EOFError, LookupError, RuntimeError, TypeError, ValueError, zipfile.BadZipFile, zlib.error)
ENDINGS = (".pbf", ".osm", ".osm.bz2", ".osm.gz")
_ABANDONED_SECONDS = 24 * 3600
_digests: dict[tuple[Path, int, int, int], str] = {}


class Extract(NamedTuple):
    path: Path
    digest: str
    folder: Path  # holds all that is made from it

    def require_file(self) -> None:
        if not self.path.is_file():
            raise InputError("The map extract is not there. Choose it again.", file=self.path)

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """Require osmium, and blame the extract if the child process fails within the block."""
        extra.require_osmium()
        try:
            yield
        except child.ChildFailed as error:
            raise self.unreadable(error) from error

    def unreadable(self, detail: object) -> InputError:
        return InputError(
            f"The map is damaged, incomplete or not an OpenStreetMap extract ({detail}). Download it again.",
            file=self.path,
        )


def ending_of(path: Path) -> str:
    """Return an extract's file ending in small letters, or nothing if the name is not an extract's."""
    return next((ending for ending in ENDINGS if path.name.lower().endswith(ending)), "")


def short_hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def find_extract(path: Path, task: Task, known_digest: str = "") -> Extract:
    """Identify an extract by its content. With `known_digest`, its cache stays usable after it has gone."""
    digest = known_digest if known_digest and not path.is_file() else _digest(path, task)
    return Extract(path, digest, paths.cache_dir() / "roads" / digest[:20])


def _digest(path: Path, task: Task) -> str:
    try:
        status = path.stat()
        if not (path.is_file() and ending_of(path)):
            raise InputError("This is not a map extract. Choose a file that ends in .osm.pbf.", file=path)
        key = (path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        if key not in _digests:
            content = hashlib.sha256()
            with path.open("rb") as file:
                while chunk := file.read(1 << 23):
                    content.update(chunk)
                    task.report("Checking the map", min(1.0, file.tell() / max(status.st_size, 1)))
            _digests[key] = content.hexdigest()
    except FileNotFoundError:
        raise InputError("There is no such map extract. Check its name and folder.", file=path) from None
    except OSError as error:
        raise InputError(f"The map extract cannot be read: {error.strerror}.", file=path) from error
    return _digests[key]


def clear_abandoned(folder: Path, prefix: str) -> None:
    """Delete the scratch folders that a killed process left."""
    for left in folder.glob(f"{prefix}*"):
        with contextlib.suppress(OSError):
            if time.time() - left.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(left)


@contextlib.contextmanager
def workspace(folder: Path) -> Iterator[Path]:
    """Give a scratch folder inside `folder`, from which finished work is renamed into place."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        clear_abandoned(folder, "unfinished-")
        with tempfile.TemporaryDirectory(
            prefix="unfinished-", dir=folder, ignore_cleanup_errors=True
        ) as name:
            yield Path(name)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise InputError(child.DISK_IS_FULL, file=folder) from error
        raise InputError(
            f"The map cache cannot be written: {error.strerror}. Make room there, or make it writable.",
            file=folder,
        ) from error


def save_arrays(target: Path, arrays: Mapping[str, Any]) -> None:
    """Save arrays with checksums. Failure is no error, since they can be made again."""
    with contextlib.suppress(InputError), workspace(target.parent) as scratch:
        np.savez(scratch / "arrays.npz", **arrays)
        paths.once_free(lambda: (scratch / "arrays.npz").replace(target))


def load_arrays(path: Path, *names: str) -> dict[str, Any]:
    """Load the named arrays, or all of them. Raises one of DAMAGE."""
    with path.open("rb") as file, np.load(file) as arrays:
        return {name: arrays[name] for name in names or arrays.files}


def json_array(value: object) -> Any:
    return np.frombuffer(json.dumps(value).encode(), np.uint8)
