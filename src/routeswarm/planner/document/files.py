"""Opening, saving and exporting the open plan. On an InputError, plan and file stay as they were."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from routeswarm.formats.atomic import same_file
from routeswarm.formats.exports.options import USUAL, ExportOptions
from routeswarm.formats.project import ENDING, MAX_BYTES, Project, read_project, write_project
from routeswarm.formats.write import PROJECT, format_of
from routeswarm.model.errors import InputError
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.document.week import open_day
from routeswarm.planner.jobs.job import Job
from routeswarm.solver import stored

Write = Callable[[], Sequence[str] | None]  # writes files, and may return warnings
Runner = Callable[[Write], Sequence[str] | None]  # calls it, on whichever thread


def project_of(document: OpenPlan) -> Project:
    return Project(document.whole.plan, stored.to_json(document.settings), document.open_day)


def load(document: OpenPlan, path: Path, project: Project | None = None) -> None:
    """Open a project file. It is not read again if its `project` is given."""
    digest = _digest(path)
    load_copy(document, path, path, project)
    document.digest = digest


def load_copy(document: OpenPlan, copy: Path, original: Path | None, project: Project | None = None) -> None:
    """Read `copy`, but save to `original` from now on."""
    project = project or read_project(copy)
    try:
        document.open(project.plan, path=original, settings=stored.from_json(project.settings))
    except InputError as error:
        raise InputError(error.message, file=copy) from error
    if project.open_day:
        document.choose_day(project.open_day)
        open_day(document)
        document.mark_saved(original)


def export(
    document: OpenPlan, path: Path, options: ExportOptions = USUAL, run: Runner = lambda write: write()
) -> Sequence[str]:
    """Write the kept plan in the format that the ending names, and return any warnings."""
    document.tell("needed")
    document.end_live()
    job = Job(document.kept_plan, document.settings, (document.source,) if document.source else ())
    if document.open_day and format_of(path) is PROJECT:  # a project holds the whole week
        warnings = run(partial(write_project, project_of(document), path)) or ()
    else:
        warnings = run(partial(job.write, document.schedule, path, options)) or ()
    if _is_own(document, path):
        document.digest = _digest(path)
    if (format := format_of(path)) is not PROJECT:
        document.tell("went_out", job.plan, options, format)
    return warnings


def save(document: OpenPlan, path: Path, run: Runner = lambda write: write()) -> None:
    if path.suffix.lower() == ENDING:
        export(document, path, run=run)
    else:  # a project that was renamed stays one
        document.tell("needed")
        run(partial(write_project, project_of(document), path))
    document.digest = _digest(path)
    document.mark_saved(path)


def changed_on_disk(document: OpenPlan, path: Path) -> bool:
    """Return whether `path` is the open project's file, and holds what this window never read or wrote."""
    return _is_own(document, path) and _digest(path) not in ("", document.digest)


def _is_own(document: OpenPlan, path: Path) -> bool:
    return document.path is not None and same_file(document.path, path)


def _digest(path: Path) -> str:
    """Return a digest of the file, or "" if there is none. Its date would mislead on synchronised drives."""
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
