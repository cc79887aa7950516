"""Keeps tests off the user's own folders and screen, and makes property tests repeatable."""

import gc
import itertools
import os
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from PySide6.QtCore import QLocale

from routeswarm import paths
from routeswarm.model import region

ROOT = Path(__file__).parents[1]

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # where the offscreen platform finds no fonts by itself, and then takes the first
    from PySide6.QtGui import QFont

    QFont.insertSubstitutions("Sans Serif", ["Segoe UI", "DejaVu Sans"])
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))
os.environ["ROUTESWARM_MAP_SERVER"] = "none"  # unless a test starts its own
# One kernel cache for all tests and their child processes: compiling is the slow part.
os.environ.setdefault("ROUTESWARM_KERNEL_CACHE", str(ROOT / ".kernel_cache"))

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

FULL_COLLECTION_EVERY = 100  # tests
_tests_run = itertools.count(1)


@pytest.fixture(autouse=True)
def garbage_collected_on_this_thread():
    """As in the program: see `gui.app.Application`."""
    gc.disable()
    yield
    gc.collect(1 if next(_tests_run) % FULL_COLLECTION_EVERY else 2)


@pytest.fixture(autouse=True)
def user_home(tmp_path_factory, monkeypatch):
    """Empty settings, logs and caches for every test."""
    monkeypatch.setenv("ROUTESWARM_HOME", str(tmp_path_factory.mktemp("home")))
    return paths.config_dir().parent


@pytest.fixture(autouse=True)
def metric_region():
    """Whatever the machine's region is, and whatever a window before has chosen."""
    QLocale.setDefault(QLocale.c())
    region.adopt(region.METRIC)


@pytest.fixture(autouse=True)
def no_thread_left_running():
    before = set(threading.enumerate())
    yield
    left = [thread for thread in set(threading.enumerate()) - before if not thread.daemon]
    for thread in left:
        thread.join(5)
    assert not [thread for thread in left if thread.is_alive()]


@pytest.fixture(scope="session")
def shared():
    """The folder of public benchmark data and tools that may lie beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public data folder ../shared is absent")
    return folder
