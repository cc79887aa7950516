"""Where compiled kernels are kept. Free of numba, so the window can ask before importing it."""

import hashlib
import os
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from routeswarm import paths

_WARM_MARK = "complete"


@cache
def kernel_hash() -> str:
    """Changes with any kernel: numba's own check misses edits to a callee in another file."""
    digest = hashlib.sha256(f"{sys.version_info[:2]} {version('numba')} {version('numpy')}".encode())
    for source in sorted((Path(__file__).parent / "kernels").glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def folder() -> Path:
    return Path(os.environ.get("ROUTESWARM_KERNEL_CACHE") or paths.cache_dir() / "kernels") / kernel_hash()


def is_warm() -> bool:
    """False if the kernels still have to be compiled."""
    return (folder() / _WARM_MARK).exists()


def mark_warm() -> None:
    try:
        (folder() / _WARM_MARK).touch()
    except OSError:
        return  # a cache that cannot be written only costs time
