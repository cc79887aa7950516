"""Reads a problem from any file but a project, for callers that cannot ask the planner."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

from routeswarm.formats.analysis import SUPPLIED_LATER, Analysis, analyse, open_source
from routeswarm.formats.options import NO_OPTIONS, ReadOptions, flag
from routeswarm.formats.tables.findings import Findings, Question, listed, quoted
from routeswarm.formats.tables.sheets.source import Source
from routeswarm.formats.tables.words.fields import WHEREABOUTS
from routeswarm.model.data.notices import Notice
from routeswarm.model.data.places import Place
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.facts import Fact
from routeswarm.travel.straight import GreatCircle, Plane

_SHOWN_CELLS = 10


def read_problem(path: str | PathLike[str], options: ReadOptions = NO_OPTIONS) -> Problem:
    """Read a problem that may lack depots and vehicles, or leave a question open: see `require_solvable`."""
    problem, analysis = _analysed(open_source(path), options)
    asked = [_asked(question) for question in analysis.questions if question.key != "fleet"]
    notes = [_advised(note.said, note.advice) for note in analysis.notes]
    return replace(problem, warnings=(*asked, *notes))


def _asked(question: Question) -> str | Fact:
    if question.blocks == "nothing":
        return _advised(question.text, question.advice)
    if question.key == "depot":
        return Notice.NO_DEPOT(advice=question.advice)
    return Notice.OPEN_QUESTION(question=question.text, advice=question.advice)


def _advised(said: str | Fact, advice: str) -> str | Fact:
    if isinstance(said, Fact):
        return said.kind(**{**said.values, "advice": advice})
    return f"{said} {advice}".strip()


def read_list(path: str | PathLike[str]) -> Problem:
    """Read a list that is not to be planned. Only the warnings that it may have been misread are kept."""
    source, of_the_file = open_source(path), Findings()
    problem, analysis = _analysed(source, NO_OPTIONS)
    if analysis.bad_cells:  # it has no plan in which a row could be listed as unserved
        raise _bad_cells(analysis)
    if analysis.tables:
        source.sheets(None, of_the_file)  # such as its encoding
    notes = (note.text for note in analysis.notes if note.suspicious or note in of_the_file.notes)
    asked = (question.text for question in analysis.questions if question.key not in SUPPLIED_LATER)
    return replace(problem, warnings=(*notes, *asked))


def _analysed(source: Source, options: ReadOptions) -> tuple[Problem, Analysis]:
    analysis = analyse(source, options, is_shown=False)
    if analysis.error:
        raise analysis.error
    for question in analysis.questions:
        if question.blocks == "reading":
            raise InputError(question.text, file=source.file, advice=question.advice)
    if analysis.must_be_mended or not analysis.problem:
        raise _bad_cells(analysis)
    return analysis.problem, analysis


def _bad_cells(analysis: Analysis) -> InputError:
    """Return one error that names the first bad cell, and then some of the others."""
    first, *others = analysis.cells_to_correct
    table = analysis.tables[first.role]
    lines = [first.message]
    alike = sum((cell.role, cell.column) == (first.role, first.column) for cell in others)
    is_optional = first.column is not None and table.columns[first.column].field not in WHEREABOUTS
    if first.column is not None and is_optional and alike >= max(2, len(table.rows) / 2):
        name = "ignore" if first.role == "stops" else f"{first.role}.ignore"
        ignore = flag("column", f"{name}={table.headers[first.column]}")
        lines[0] += f" If the column means something else, give {ignore}."
    lines += [f"  {analysis.name_cell(cell)}: {cell.message}" for cell in others[:_SHOWN_CELLS]]
    if others[_SHOWN_CELLS:]:
        lines.append(f"  And {len(others) - _SHOWN_CELLS:,} more.")
    header = None if first.column is None else table.headers[first.column]
    sheet, row, _ = table.origin(first.row, first.column or 0)
    return InputError("\n".join(lines), file=sheet.title, row=row, column=header)


def _to_look_up(places: Sequence[Place]) -> str:
    """Name the places without a position, unless none of them has an address."""
    unplaced = [place for place in places if place.position is None]
    return listed(quoted(place.label) for place in unplaced) if any(p.address for p in unplaced) else ""


def require_solvable(
    problem: Problem, file: PathLike[str] | None = None, *, is_project: bool = False
) -> None:
    """Raise InputError, naming the flags that supply it, if the problem lacks what solving needs.

    Stops without a position are just left unserved if they were looked up, or seen by a project's planner.
    """
    lacks = [(str(question), "") for question in problem.notices(Notice.OPEN_QUESTION)]
    if not problem.depots:
        asked = [(str(question), "") for question in problem.notices(Notice.NO_DEPOT) if not is_project]
        lacks += asked or [("There is no depot.", f"Give {flag('depot', '...')} or {flag('depots', '...')}.")]
    if not problem.vehicles:
        ways = f"{flag('vehicles', '...')} {flag('capacity', '...')} or {flag('fleet', '...')}"
        lacks.append(("There is no fleet.", f"Give {ways}."))
    is_known = is_project or bool(problem.lookup.doubts)
    needed = problem.depots if is_known and any(stop.position for stop in problem.stops) else problem.places
    if isinstance(problem.travel, GreatCircle | Plane) and (names := _to_look_up(needed)):
        advice = "Give --map FILE.osm.pbf to look the addresses up, or add lat and lon."
        advice = "Correct the address, or add lat and lon." if problem.lookup.doubts else advice
        lacks.append((f"There is no position for {names}.", advice))
    if lacks and is_project:
        raise InputError(f"{lacks[0][0]} For a project, add it in the window.", file=file)
    if lacks:
        raise InputError(" ".join(part for lack in lacks for part in lack if part), file=file)
