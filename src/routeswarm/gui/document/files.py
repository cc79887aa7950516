"""A document to and from a project file. On an InputError, document and file stay as they were."""

from pathlib import Path

from routeswarm.formats.project import Project, read_project, write_project
from routeswarm.gui.document.document import Document
from routeswarm.model.errors import InputError
from routeswarm.solver import stored


def project_of(document: Document) -> Project:
    return Project(document.kept_plan, stored.to_json(document.settings))


def save(document: Document, path: Path) -> None:
    document.needed.emit()
    write_project(project_of(document), path)
    document.mark_saved(path)


def load(document: Document, path: Path) -> None:
    load_copy(document, path, path)


def load_copy(document: Document, copy: Path, original: Path | None) -> None:
    """Read `copy`, but save to `original` from now on."""
    project = read_project(copy)
    try:
        document.open(project.plan, path=original, settings=stored.from_json(project.settings))
    except InputError as error:
        raise InputError(error.message, file=copy) from error
