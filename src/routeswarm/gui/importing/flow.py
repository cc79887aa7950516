"""Opens a clean file at once; otherwise shows the import dialog, then the fleet form, as needed."""

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import Protocol

from PySide6.QtWidgets import QApplication, QWidget

from routeswarm.formats.analysis import open_source, pasted_source
from routeswarm.formats.options import NO_OPTIONS, ReadOptions
from routeswarm.formats.samples import sample_at
from routeswarm.formats.tables.cells.days import period_text
from routeswarm.gui.fleet.quick_form import DEPOT, FROM_FILE, Back, FleetForm
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.waiting import wait_for
from routeswarm.model.data.days import Period
from routeswarm.model.data.problem import Problem
from routeswarm.planner.importing.session import Runner, Session
from routeswarm.travel.roads import on_globe


class Finisher(Protocol):
    """Completes a problem on the globe: its map, depot, vehicles and times."""

    @property
    def knows_a_depot(self) -> bool: ...

    def finish(self, problem: Problem, entries: Mapping[str, str] | None = None) -> Problem | None:
        """Return the completed problem, or None if cancelled. May raise Back."""


def import_file(
    parent: QWidget | None, path: Path, *, review: bool = False, finisher: Finisher | None = None
) -> Problem | None:
    """Return a file's problem, or None if cancelled. Raise InputError if nothing can be shown."""
    options = sample.options if (sample := sample_at(path)) else NO_OPTIONS
    session = Session(open_source(path), options, path=path, run=_off_thread(parent))
    return _import(parent, session, review, finisher)


def import_pasted(parent: QWidget | None, text: str, finisher: Finisher | None = None) -> Problem | None:
    return _import(parent, Session(pasted_source(text), run=_off_thread(parent)), False, finisher)


def import_orders(parent: QWidget | None, path: Path, period: Period) -> Problem | None:
    """Return a list whose stops are to join a week, or None if cancelled. Raise InputError as above."""
    session = Session(open_source(path), ReadOptions(days=period_text(period)), path, _off_thread(parent))
    session.wants_stops_only = True
    return _import(parent, session, False, None)


def _off_thread(parent: QWidget | None) -> Runner:
    return lambda read: wait_for(QApplication.activeModalWidget() or parent, "Reading…", read)


def _import(
    parent: QWidget | None, session: Session, review: bool, finisher: Finisher | None
) -> Problem | None:
    analysis, session.has_finisher = session.analysis, finisher is not None
    if analysis.error and not analysis.tables and len(analysis.sheets) < 2:
        raise analysis.error.without_flags()
    review = review or session.needs_dialog(
        lambda: bool(finisher.knows_a_depot if finisher else session.wants_stops_only)
    )
    while True:
        if review:
            from routeswarm.gui.importing.dialog import ImportDialog  # with its map, slow to import

            if not forms.accepted(ImportDialog(parent, session)):
                return None
            session.remember()
        problem = session.result(review)
        if problem and finisher and on_globe(problem):
            with contextlib.suppress(Back):
                return finisher.finish(problem, session.last.fleet | {DEPOT: session.last.depot})
            review = True
            continue
        if problem is None or problem.vehicles or session.wants_stops_only:
            return problem
        form = FleetForm(parent, problem, session.last.fleet)
        form.offer_file("&Back" if review else "From a &file…")
        if forms.accepted(form):
            session.last.fleet = form.entries
            session.remember()
            return form.problem
        if form.result() != FROM_FILE:
            return None
        review = True
