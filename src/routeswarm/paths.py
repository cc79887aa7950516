"""Where the program finds its resources and keeps each user's files, and how it waits for one."""

import os
import time
from collections.abc import Callable
from pathlib import Path

from platformdirs import PlatformDirs

_PLATFORM = PlatformDirs("RouteSwarm", appauthor=False)
HELD_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)  # seconds


def resource(*parts: str) -> Path:
    """Return the path of a shipped file: inside the package once installed, or at the top of a checkout."""
    package = Path(__file__).parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parents[1] / "resources").joinpath(*parts)


def _user_folder(name: str, usual: Path) -> Path:
    home = os.environ.get("ROUTESWARM_HOME")
    return Path(home, name) if home else usual


def config_dir() -> Path:
    return _user_folder("config", _PLATFORM.user_config_path)


def data_dir() -> Path:
    return _user_folder("data", _PLATFORM.user_data_path)


def log_dir() -> Path:
    return _user_folder("log", _PLATFORM.user_log_path)


def cache_dir() -> Path:
    return _user_folder("cache", _PLATFORM.user_cache_path)


def once_free(act: Callable[[], object]) -> None:
    """Keep trying for two seconds: virus scanners and sync clients hold a changed file for a moment."""
    for pause in HELD_PAUSES:
        try:
            act()
            return
        except (PermissionError, BlockingIOError):
            time.sleep(pause)
    act()
