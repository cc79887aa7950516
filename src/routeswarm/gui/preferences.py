"""What the window remembers between starts, as versioned JSON."""

import contextlib
import dataclasses
import json
import logging
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Self, get_type_hints

import msgspec

from routeswarm import paths
from routeswarm.formats import atomic
from routeswarm.formats.exports.options import App, Paper
from routeswarm.formats.merging import merged
from routeswarm.gui.widgets.theme import Theme
from routeswarm.model.errors import InputError
from routeswarm.solver.settings import Settings, SwarmParameters

VERSION = 1
MOST_RECENT = 8

_log = logging.getLogger(__name__)


def _file() -> Path:
    return paths.config_dir() / "preferences.json"


def _stored() -> dict[str, Any]:
    try:
        stored = json.loads(_file().read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) else {}


def for_next_file(settings: Settings) -> Settings:
    """Return the settings without the paper's method and its tuning, which hold for one file only."""
    if settings.method == "hybrid":
        return settings
    return dataclasses.replace(settings, method="hybrid", iterations=None, swarm=SwarmParameters())


@dataclass
class Preferences:
    theme: Theme = "system"
    recent: tuple[str, ...] = ()  # newest first
    folder: str = ""  # where a file was last opened or written
    export_ending: str = ".csv"
    region: dict[str, bool] = field(default_factory=dict)  # where it differs from the system's
    compact_sheets: bool = False
    paper: Paper | None = None
    navigation: App = "google"
    arrival_range: Annotated[float, msgspec.Meta(ge=5, le=720)] = 60.0
    file_per_vehicle: bool = True  # for phone pages and GPX
    attach_pages: bool = True  # False: drafts open through mailto: links, as webmail needs
    handing_out: str = ""  # how drivers last got their routes: "mail", "print", or a file's ending
    geometry: str = ""  # Qt's own form, in hexadecimal
    panes: tuple[str, ...] = ()  # of each splitter, likewise
    settings: Settings = field(default_factory=Settings)  # for files that bring none

    @classmethod
    def load(cls) -> Self:
        """Read the preferences. A value that cannot be used takes its default; the others still count."""
        stored, usable = _stored(), {}
        for name, kind in get_type_hints(cls, include_extras=True).items():
            with contextlib.suppress(KeyError, msgspec.ValidationError, InputError, OverflowError):
                usable[name] = msgspec.convert(stored[name], kind)
        return cls(**usable)

    def update(self, **changes: Any) -> None:
        """Write only what differs, so that what another window or a newer version stored is kept."""
        before = dataclasses.asdict(self)
        vars(self).update(changes)
        self.settings = for_next_file(self.settings)
        after = dataclasses.asdict(self)
        own = {name: after[name] for name in changes}
        stored = merged({name: before[name] for name in changes}, own, {"version": VERSION} | own | _stored())
        if "settings" in changes:
            try:
                msgspec.convert(stored["settings"], Settings)
            except (msgspec.ValidationError, InputError, OverflowError):  # two windows' choices may clash
                stored["settings"] = after["settings"]
        try:
            _file().parent.mkdir(parents=True, exist_ok=True)
            atomic.write_text(_file(), json.dumps(stored, indent=1))
        except (OSError, InputError) as error:
            _log.warning("Preferences were not saved: %s", error)

    def add_recent(self, path: Path) -> None:
        self._reread_recent()
        recent = dict.fromkeys((str(path), *self.recent))
        self.update(recent=tuple(recent)[:MOST_RECENT], folder=str(path.parent))

    def forget_recent(self, path: Path) -> None:
        self._reread_recent()
        self.update(recent=tuple(name for name in self.recent if name != str(path)))

    def _reread_recent(self) -> None:
        if "recent" in _stored():
            stored = self.load()
            self.recent, self.folder = stored.recent, stored.folder
