"""Finished runs, one JSON line each, so that a benchmark can carry on where it stopped."""

import contextlib
import dataclasses
import hashlib
import os
import platform
from pathlib import Path

import msgspec

from routeswarm.bench.instances import Instance
from routeswarm.bench.runs import Entrant, Run
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted


def machine() -> str:
    return f"{platform.system()} {platform.machine()}, {counted(os.cpu_count() or 1, 'core')}"


def run_key(instance: Instance, entrant: Entrant, seed: int, jobs: int) -> str:
    """Return a digest of all that a run's result and timing depend on."""
    conditions = (
        (instance.name, instance.digest, instance.rounding, instance.objective),
        (entrant.name, entrant.version, entrant.referee is not None),
        dataclasses.replace(entrant.settings, seed=seed),
        (jobs, machine()),
    )
    return hashlib.sha256(msgspec.json.encode(conditions)).hexdigest()[:24]


class _Line(msgspec.Struct):
    key: str
    run: Run


class Journal:
    """A file of runs that only grows. Runs under other settings stay in it, and are not asked for."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.runs: dict[str, Run] = {}
        self._append(b"")
        data = path.read_bytes()
        for text in data.splitlines():
            with contextlib.suppress(msgspec.DecodeError, UnicodeError):  # cut short by a kill
                line = msgspec.json.decode(text, type=_Line)
                self.runs[line.key] = line.run
        if data and not data.endswith(b"\n"):
            self._append(b"\n")

    def add(self, key: str, run: Run) -> None:
        self._append(msgspec.json.encode(_Line(key, run)) + b"\n")
        self.runs[key] = run

    def _append(self, data: bytes) -> None:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a+b") as file:
                file.write(data)
        except OSError as error:
            message = f"It cannot be written ({error.strerror}). Choose another folder with --output."
            raise InputError(message, file=self._path) from None
