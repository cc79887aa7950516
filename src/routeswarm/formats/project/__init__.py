"""Project files: a problem with its plan, locks and settings, as versioned JSON."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from routeswarm.formats import atomic
from routeswarm.formats.atomic import StrPath
from routeswarm.formats.project import schema
from routeswarm.formats.project.given import with_given_restored, with_given_stored
from routeswarm.formats.project.restoring import restored_plan, restored_problem
from routeswarm.formats.project.storing import stored_plan, stored_problem
from routeswarm.formats.project.versions import lowest_version
from routeswarm.model.data.days import Day
from routeswarm.model.data.plan import Plan
from routeswarm.model.errors import InputError

ENDING = ".routeswarm"
MAX_BYTES = 2**31  # above the largest road tables


@dataclass(frozen=True, slots=True)
class Project:
    plan: Plan  # with its problem; without routes if nothing is planned yet
    settings: Mapping[str, Any] = field(default_factory=dict)  # see `solver.stored`
    open_day: Day | None = None  # of a week: the day that was being worked on


def is_project(path: StrPath) -> bool:
    """Return whether a file is a project, judged by its ending or, for a renamed copy, by its first line."""
    if Path(path).suffix.lower() == ENDING:
        return True
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return f'"{schema.FORMAT}"'.encode() in file.read(64)
    except OSError:
        return False


def write_project(project: Project, path: StrPath) -> None:
    atomic.write_bytes(path, project_bytes(project))


def project_bytes(project: Project) -> bytes:
    problem = stored_problem(project.plan, bool(project.settings.get("keep_drivers")))
    stored = schema.File(
        format=schema.FORMAT,
        version=schema.VERSION,
        settings=dict(project.settings),
        open_day=project.open_day.number if project.open_day else None,
        plan=stored_plan(project.plan),
        problem=with_given_stored(problem, project.plan),
    )
    plain = msgspec.to_builtins(stored, enc_hook=np.generic.item)
    units = plain["problem"].get("units", {})
    weekday = units.pop("weekday", None)  # it only names the day, so it is no reason for a newer version
    plain["version"] = lowest_version(plain)
    if weekday is not None and plain["version"] >= 3:
        units["weekday"] = weekday
    # A file name that is not Unicode can reach a problem's name; the standard encoder copes with that.
    return (json.dumps(plain, ensure_ascii=False, allow_nan=False) + "\n").encode(errors="replace")


def read_project(path: StrPath) -> Project:
    """Read a project without changing its file. Raises InputError if it is damaged or too new."""
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"It is larger than any project can be ({MAX_BYTES // 2**30} GB).", file=path)
        return project_from(Path(path).read_bytes(), path)
    except FileNotFoundError as error:
        raise InputError("There is no such file.", file=path) from error
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.", file=path) from error


def project_from(content: bytes, path: StrPath) -> Project:
    """Read a project from the bytes that `project_bytes` gave. `path` is for messages."""
    plain = _parsed(content, path)
    try:
        stored = msgspec.convert(plain, schema.File)
        plan = restored_plan(stored.plan, restored_problem(stored.problem))
        day = next((day for day in plan.problem.period if day.number == stored.open_day), None)
        return Project(with_given_restored(plan, stored.problem), stored.settings, day)
    except InputError as error:
        raise InputError(f"The project is damaged. {error.message}", file=path) from error
    except (msgspec.ValidationError, ValueError) as error:
        detail = re.sub(r"Expected `float` [<>]= -?1e\+18", "a number is too large", str(error))
        raise _damaged(path, detail) from error


def _parsed(content: bytes, path: StrPath) -> dict[str, Any]:
    try:
        plain = json.loads(content)
    except UnicodeError as error:
        raise _damaged(path, "it is cut short, or was saved again in another encoding than UTF-8") from error
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, character {error.colno}"
        raise _damaged(path, f"it is cut short, or not JSON, at {where}") from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, "it is cut short, or not JSON") from error
    if not isinstance(plain, dict) or plain.get("format") != schema.FORMAT:
        raise InputError("This is not a RouteSwarm project, or its start is damaged.", file=path)
    version = plain.get("version")
    if type(version) is not int or version < 1:
        raise _damaged(path, "its version number is missing")
    if version > schema.VERSION:
        raise InputError(
            f"The project was saved by a newer version of RouteSwarm (file version {version}; this program "
            f"reads up to version {schema.VERSION}). Update RouteSwarm to open it.",
            file=path,
        )
    return plain


def _damaged(path: StrPath, detail: str) -> InputError:
    return InputError(
        f"The project is damaged ({detail}). Open an earlier copy, or the stop list.", file=path
    )
