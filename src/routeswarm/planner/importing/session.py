"""One import: the source, the planner's answers so far, and what reading makes of them."""

from collections import Counter
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from routeswarm.formats.analysis import Analysis, Source, analyse, open_source, with_mapping
from routeswarm.formats.fields.table import STOP, VEHICLE
from routeswarm.formats.options import NO_OPTIONS, UNITS, ReadOptions
from routeswarm.formats.tables.findings import Choice, Question, listed
from routeswarm.formats.tables.sheets.sheet import Correction
from routeswarm.formats.tables.words.fields import Role
from routeswarm.formats.text import tidy
from routeswarm.model.data.places import Position
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.planner.importing import memory
from routeswarm.planner.places.finder import position_text, typed_position
from routeswarm.travel.roads import on_globe

REMEMBERED = "Columns and units were read as you chose for an earlier file with these headers."
_UNITS_OF = {
    "matrix": ("matrix", "matrix_time", "matrix_distance"),
    "fleet": tuple(what for what in UNITS if what in VEHICLE and what not in STOP),
}


class Answer(NamedTuple):
    question: Question
    choice: Choice


Runner = Callable[[Callable[[], Analysis]], Analysis]  # does the reading, on whichever thread


class Step(NamedTuple):
    source: Source  # with the cells corrected so far
    analysis: Analysis
    answers: dict[str, Answer]  # by the question's key; reading no longer asks these
    remembered: bool = False  # a stored mapping is in force


def _withdrawn(options: ReadOptions, choice: Choice) -> ReadOptions:
    changes: dict[str, Any] = {
        name: tuple(pair for pair in getattr(options, name) if pair not in value)
        if isinstance(value, tuple)
        else getattr(NO_OPTIONS, name)
        for name, value in choice.changes.items()
    }
    return replace(options, **changes)


def _without_row_numbers(options: ReadOptions) -> ReadOptions:
    return replace(
        options, skip=None, depot=None if (options.depot or "").startswith("row:") else options.depot
    )


class Session:
    def __init__(
        self,
        source: Source,
        options: ReadOptions = NO_OPTIONS,
        path: Path | None = None,
        run: Runner = lambda read: read(),
    ) -> None:
        self.path, self.run, self._given = path, run, options
        self.last, self._recalled = memory.Layout(), memory.Layout()
        self.has_finisher = False
        self.wants_stops_only = False  # they are to join a plan that has its depots and fleet
        self._unfiltered: tuple[Source, Analysis] | None = None
        self._steps = [self._first_step(source, options)]

    @property
    def source(self) -> Source:
        return self._steps[-1].source

    @property
    def analysis(self) -> Analysis:
        return self._steps[-1].analysis

    @property
    def options(self) -> ReadOptions:
        return self.analysis.options

    @property
    def answers(self) -> dict[str, Answer]:
        return self._steps[-1].answers

    @property
    def remembered(self) -> bool:
        return self._steps[-1].remembered

    @property
    def can_undo(self) -> bool:
        return len(self._steps) > 1

    @property
    def depot_can_wait(self) -> bool:
        """Whether the depot can be asked for after the map, where its address can be typed."""
        problem = self.analysis.problem
        return problem is not None and (self.wants_stops_only or (self.has_finisher and on_globe(problem)))

    def needs_dialog(self, knows_a_depot: Callable[[], bool] = bool) -> bool:
        """Return whether any question must be put before the small form.

        That form asks for the fleet, and for the depot unless a row may be it and none is known.
        """

        def can_wait(question: Question) -> bool:
            if question.key == "depot" and self.depot_can_wait:
                return not question.choices or knows_a_depot()
            return question.key == "fleet"

        asked = tuple(question for question in self.analysis.questions if not can_wait(question))
        return not replace(self.analysis, questions=asked).clean

    @property
    def obstacle(self) -> str:
        """Why the problem cannot be opened yet; empty if it can."""
        analysis = self.analysis
        if analysis.error:
            return "It cannot be read this way."
        if not replace(analysis, bad_cells=()).ready:
            return "Answer the questions marked as needed."
        if analysis.must_be_mended:
            return "Double-click a marked cell to correct it, or change its column's meaning."
        return (
            ""
            if self.depot_can_wait or (analysis.problem and analysis.problem.depots)
            else "Say where the depot is."
        )

    def use(
        self, options: ReadOptions, answers: dict[str, Answer] | None = None, source: Source | None = None
    ) -> None:
        source = source or self.source
        analysis = self._analyse(source, options)
        if analysis.error and (options.depot or "").startswith("row:"):
            without = self._analyse(source, replace(options, depot=None))
            analysis = analysis if without.error else without  # its row is no longer among those read
        standing = {
            key: answer
            for key, answer in (self.answers if answers is None else answers).items()
            if _holds(options, answer.choice)
        }
        self._steps.append(Step(source, analysis, standing, self.remembered))

    def change(self, **changes: Any) -> None:
        if (options := replace(self.options, **changes)) != self.options:
            self.use(options)

    def answer(self, question: Question, choice: Choice) -> None:
        """Answer a question, in place of an earlier answer to the same question."""
        if "sheet" in choice.changes:
            self.choose_sheet(choice.changes["sheet"], {question.key: Answer(question, choice)})
            return
        earlier = self.answers.get(question.key)
        options = _withdrawn(self.options, earlier.choice) if earlier else self.options
        self.use(choice.apply(options), self.answers | {question.key: Answer(question, choice)})

    def choose_sheet(self, name: str, answers: dict[str, Answer] | None = None) -> None:
        """Read another sheet, forgetting what was said of the old one's rows and columns."""
        old = _without_row_numbers(self.options)
        step = self._first_step(self.source, replace(old, sheet=name, column=(), where=(), unit=()))
        self._steps.append(step._replace(answers=answers or {}))

    def correct(self, role: Role, row: int, column: int, text: str) -> None:
        (sheet, row, column), source = self.analysis.tables[role].origin(row, column), self.source
        correction = Correction(sheet.file, sheet.name, row, column, tidy(text).strip())
        self.use(self.options, source=source.with_corrections((*source.corrections, correction)))

    def leave_out(self, rows: set[int]) -> None:
        self.change(skip=tuple(sorted(rows.union(self.options.skip or ()))))

    def undo(self) -> None:
        if self.can_undo:
            self._steps.pop()

    def start_over(self) -> None:
        """Read the source as if its headers had never been seen."""
        source = self.source.with_corrections(())
        self._steps.append(Step(source, self._analyse(source, self._given), {}))

    def read_again(self) -> None:
        """Read a file that was corrected elsewhere. Rows may have moved, so their numbers are dropped."""
        if self.path:
            self.use(_without_row_numbers(self.options), source=open_source(self.path))
            del self._steps[:-1]

    def values_of(self, header: str) -> Counter[str]:
        """Count the values in a column of the stop list, whichever rows are chosen now."""
        whole, options = self.analysis, replace(self.options, where=())
        if self.options.where:
            known = self._unfiltered
            if not known or known[0] is not self.source or known[1].options != options:
                known = self._unfiltered = self.source, self._analyse(self.source, options)
            whole = known[1]
        table = whole.tables.get("stops")
        if not table or (index := table.find(header)) is None:
            return Counter()
        return Counter(row.cells[index] for row in table.rows if row.cells[index])

    @property
    def geographic(self) -> bool:
        problem = self.analysis.problem
        return problem is not None and problem.coordinates != "plane"

    def place_depot(self, position: Position) -> None:
        self.change(depot=position_text(position, self.geographic), depots=None)

    def type_depot(self, text: str) -> None:
        """Place the depot at typed coordinates. Raises InputError, and changes nothing, if they are none."""
        if not (position := typed_position(text, self.geographic)):
            example = "latitude and longitude, such as 48.8566, 2.3522" if self.geographic else "x, y"
            raise InputError(f"Give two numbers: {example}.")
        self.place_depot(position)

    def result(self, reviewed: bool) -> Problem | None:
        """Return the problem, with warnings on what was decided on the way."""
        problem, skipped = self.analysis.problem, self.options.skip
        said = [f"Rows left out on import: {listed(skipped)}."] if skipped else []
        if corrected := dict.fromkeys(each.row for each in self.source.corrections):
            said.append(f"Rows corrected on import, but not in the file: {listed(corrected)}.")
        said += [REMEMBERED] if self.remembered and not reviewed else []
        return problem and replace(problem, warnings=(*problem.warnings, *said))

    def remember(self) -> None:
        """Store the answers for files with these headers. Proposed readings count as agreed."""
        options = self.options
        for question in self.analysis.questions:
            if (
                question.blocks == "nothing"
                and question.choices
                and question.key not in ("group", "encoding")
            ):
                options = question.choices[0].apply(options)
        # The next file may come with another matrix or fleet, whose units are its own.
        theirs = {what for name, whats in _UNITS_OF.items() if getattr(options, name) for what in whats}
        options = replace(options, unit=tuple(pair for pair in options.unit if pair[0] not in theirs))
        last = self.last
        last.mapping = replace(self.analysis, options=options).mapping
        if options.depot and not options.depot.startswith("row:"):
            last.depot = options.depot
        files = {name: getattr(options, name) for name in ("customers", "depots", "fleet")}
        last.files |= {name: str(path) for name, path in files.items() if path and path.is_absolute()}
        memory.remember(self.analysis.signature, last, self._recalled)
        self._recalled = deepcopy(last)

    def _analyse(self, source: Source, options: ReadOptions) -> Analysis:
        return self.run(partial(analyse, source, options))

    def _first_step(self, source: Source, options: ReadOptions) -> Step:
        plain = self._analyse(source, options)
        self.last = memory.recall(plain.signature)
        self._recalled = deepcopy(self.last)
        mapped = with_mapping(options, self.last.mapping)
        if mapped != options and not (analysis := self._analyse(source, mapped)).error:
            return Step(source, analysis, {}, remembered=True)
        return Step(source, plain, {})


def _holds(options: ReadOptions, choice: Choice) -> bool:
    return all(
        set(value) <= set(getattr(options, name))
        if isinstance(value, tuple)
        else getattr(options, name) == value
        for name, value in choice.changes.items()
    )
