"""The questions of an import, and where its depot, fleet and travel come from."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QComboBox, QFileDialog, QLineEdit, QWidget

from routeswarm.formats.analysis import SUPPLIED_LATER
from routeswarm.formats.tables.findings import Choice, Question, listed
from routeswarm.gui.fleet.editor import fleet_summary
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.files import TABLES
from routeswarm.gui.widgets.forms import Note
from routeswarm.gui.widgets.inks import Inks, blend
from routeswarm.gui.widgets.layouts import NO_MARGINS, STRETCH, Grow, hbox, vbox
from routeswarm.gui.widgets.painting import smooth_painter
from routeswarm.model.errors import InputError
from routeswarm.planner.importing.session import Session
from routeswarm.travel.matrix import Matrix

_TABLES = f"Tables ({TABLES});;All files (*)"
_BROWSE = "Choose a file…"
_PICK = "Pick on the &map"


class Card(QWidget):
    """`asked` carries a change to the session, for the dialog to make."""

    asked = Signal(object)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.state, self.text = Note(), Note(ink="text")
        self.needed = False
        self.state.setWordWrap(False)
        self.lines = vbox(hbox(Grow(forms.heading(title)), self.state), self.text, on=self, spacing=6)

    def say(self, text: str, state: str = "", needed: bool = False) -> None:
        self.text.setText(text)
        self.text.setVisible(bool(text))
        self.state.say("Needed" if needed else state, "danger" if needed else "muted")
        self.needed = needed
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        inks = Inks.of(self.palette())
        with smooth_painter(self) as painter:
            painter.setPen(inks.danger if self.needed else blend(inks.text, inks.ground, 0.25))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)


class QuestionCard(Card):
    def __init__(self, session: Session, question: Question) -> None:
        super().__init__("Is this right?" if question.blocks == "nothing" else "Question")
        self.question = question
        labels = {str(at): choice.label for at, choice in enumerate(question.choices)}
        self.choices = forms.chooser(labels, question.text)
        self.choices.setPlaceholderText("Choose…")
        self.choices.activated.connect(
            lambda at: self.asked.emit(partial(session.answer, question, question.choices[at]))
        )
        self.lines.addWidget(self.choices if labels else Note("Choose each column's meaning above it."))

    def show_answer(self, choice: Choice | None) -> None:
        question, proposed = self.question, self.question.blocks == "nothing"
        self.choices.setCurrentIndex(question.choices.index(choice) if choice else 0 if proposed else -1)
        overruled = proposed and choice is not None and choice != question.choices[0]
        text = f"At first: {question.text}" if overruled else question.text
        self.say(text, "Answered" if choice else "", needed=not (choice or proposed))


class SourceCard(Card):
    """A part of the problem that another sheet or file can supply; `option` is its name in ReadOptions."""

    def __init__(self, session: Session, title: str, option: str) -> None:
        super().__init__(title)
        self._session, self._option = session, option
        self._choices: list[Choice | None] = []
        self.sources: QComboBox = forms.chooser({}, f"Source of the {title.lower()}")
        self.sources.activated.connect(self._choose)
        self.lines.addWidget(self.sources)

    def offer(self, own: str, *more: Choice) -> None:
        session, option = self._session, self._option
        analysis, current = session.analysis, getattr(session.options, option)
        last = session.last.files.get(option)
        paths = {Path(name): f"Sheet {name}" for name in analysis.sheets if name != analysis.sheet}
        if last and Path(last).is_file():
            paths[Path(last)] = f"As last time: {Path(last).name}"
        if current and current not in paths:
            paths[current] = current.name
        cleared = {option: None} | ({"depot": None} if option == "depots" else {})
        files = [Choice(label, cleared | {option: path}) for path, label in paths.items()]
        choices = [Choice(own, cleared), *(Choice(c.label, cleared | dict(c.changes)) for c in more), *files]
        self._choices = [*choices, None]
        self.sources.clear()
        self.sources.addItems([*(choice.label for choice in choices), _BROWSE])
        taken = (at for at, choice in enumerate(choices) if choice.apply(session.options) == session.options)
        self.sources.setCurrentIndex(next(taken, 0))

    def _choose(self, at: int) -> None:
        choice, session = self._choices[at], self._session
        if choice is None:
            folder = str(session.path.parent) if session.path else ""
            name, _ = QFileDialog.getOpenFileName(
                self, f"Choose the file of the {self._option}", folder, _TABLES
            )
            first = self._choices[0]
            choice = Choice("", {**first.changes, self._option: Path(name)} if name and first else {})
        self.asked.emit(partial(session.change, **choice.changes))


def _depot_name(label: str) -> str:
    return f"depot {label}" if label.isdigit() else label


class DepotCard(SourceCard):
    def __init__(self, session: Session, selected_row: Callable[[], int | None]) -> None:
        super().__init__(session, "Depot", "depots")
        self._selected_row = selected_row
        self._likely: tuple[Choice, ...] = ()
        self.use_row = forms.button("Selected &row", "Make the selected row the depot")
        self.use_row.clicked.connect(
            lambda: self.asked.emit(partial(session.change, depot=f"row:{selected_row()}", depots=None))
        )
        self.pick = forms.button(_PICK)
        self.pick.setCheckable(True)
        self.pick.toggled.connect(lambda on: self.pick.setText("Now click the &map" if on else _PICK))
        self.position, self.complaint = QLineEdit(), Note(ink="danger")
        self.position.setAccessibleName("The depot's position")
        self.position.editingFinished.connect(self._typed)
        self.lines.addLayout(hbox(self.use_row, self.pick))
        self.lines.addWidget(self.position)
        self.lines.addWidget(self.complaint)

    def follow_selection(self) -> None:
        self.use_row.setEnabled(self._selected_row() is not None)

    def refresh(self) -> None:
        session = self._session
        problem, given = session.analysis.problem, session.options.depot or ""
        question = next((asked for asked in session.analysis.questions if asked.key == "depot"), None)
        typed = "" if given.startswith("row:") else given
        self._likely = question.choices if question else self._likely
        needed = question is not None and not session.depot_can_wait
        own = "Choose a row, sheet or file…" if needed else "Ask me next" if question else "As in the file"
        self.offer(own, *self._depot_choices(given, typed))
        names = listed(_depot_name(depot.label[:40]) for depot in problem.depots) if problem else ""
        lack = question and (question.text if needed else "No row is marked as the depot.")
        self.say(lack or (f"Vehicles start at {typed or names}." if names else ""), "", needed)
        self._refresh_position(typed, needed)

    def _depot_choices(self, given: str, typed: str) -> list[Choice]:
        offers = {choice.changes["depot"]: choice.label for choice in self._likely}
        if last := self._session.last.depot:
            offers[last] = f"As last time: {last}"
        if given:
            offers.setdefault(given, f"At {typed}" if typed else f"Row {given.removeprefix('row:')}")
        return [Choice(label, {"depot": depot}) for depot, label in offers.items()]

    def _refresh_position(self, typed: str, needed: bool) -> None:
        session, problem = self._session, self._session.analysis.problem
        placed = problem is not None and problem.coordinates != "none"
        self.pick.setEnabled(placed)
        self.pick.setChecked(placed and (needed or (bool(typed) and self.pick.isChecked())))
        self.position.setEnabled(placed or not (problem and isinstance(problem.travel, Matrix)))
        self.position.setHidden(session.depot_can_wait)
        self.position.setText(typed)
        self.position.setPlaceholderText(f"Or type {'latitude, longitude' if session.geographic else 'x, y'}")
        self.complaint.hide()
        self.follow_selection()

    def _typed(self) -> None:
        if self.position.isModified() and self.position.text().strip():
            try:
                self._session.type_depot(self.position.text())
            except InputError as error:
                self.complaint.setText(error.message)
                self.complaint.show()
                return
        if self.position.isModified():
            self.asked.emit(lambda: None)


class Cards(QWidget):
    asked = Signal(object)

    def __init__(self, session: Session, selected_row: Callable[[], int | None]) -> None:
        super().__init__()
        self._session = session
        self.questions: dict[str, QuestionCard] = {}
        self.depot = DepotCard(session, selected_row)
        self.fleet = SourceCard(session, "Fleet", "fleet")
        self.travel = SourceCard(session, "Travel", "matrix")
        self.customers = SourceCard(session, "Customers", "customers")
        cards = self.customers, self.depot, self.fleet, self.travel
        self._column = vbox(*cards, STRETCH, on=self, spacing=8, margins=NO_MARGINS)
        for card in cards:
            card.asked.connect(self.asked)

    @property
    def first_chooser(self) -> QComboBox:
        needed = (card.choices for card in self.questions.values() if card.needed and card.choices.count())
        return next(needed, self.depot.sources)

    def refresh(self) -> None:
        session, problem = self._session, self._session.analysis.problem
        self._refresh_questions()
        self._refresh_customers()
        self.depot.refresh()
        no_fleet = problem is not None and not problem.vehicles
        self.fleet.offer("Ask me next" if no_fleet else "As in the file")
        self.fleet.say(
            "There are no vehicles in the file." if no_fleet else fleet_summary(problem) if problem else ""
        )
        has_own = problem and isinstance(problem.travel, Matrix) and not session.options.matrix
        self.travel.offer("As in the file" if has_own else "No matrix")
        self.travel.say(problem.travel.description if problem else "")
        for card in (self.depot, self.fleet, self.travel) if session.wants_stops_only else ():
            card.hide()

    def _refresh_customers(self) -> None:
        """Show the customers' card, if the orders do not say where they go."""
        analysis, given = self._session.analysis, self._session.options.customers
        join = analysis.tables["stops"].join if "stops" in analysis.tables else None
        is_lacking = any(asked.key == "stops.positions" and not asked.choices for asked in analysis.questions)
        self.customers.setVisible(bool(join or given or is_lacking))
        self.customers.offer("As in the file" if join and not given else "No table of customers")
        self.customers.say(
            f"Each order takes its place and hours from {join.customers.label}."
            if join
            else "If the orders name their customers, choose the table that has their addresses."
        )

    def _refresh_questions(self) -> None:
        """Show the questions. An answered one keeps its card and its place, so that it can be changed."""
        session = self._session
        asked = {question.key: question for question in session.analysis.questions}
        answers = {key: answer for key, answer in session.answers.items() if key not in asked}
        wanted = {key: answer.question for key, answer in answers.items()} | asked
        for key, card in list(self.questions.items()):
            if wanted.get(key) != card.question:
                self._column.removeWidget(self.questions.pop(key))
                card.hide()
                card.deleteLater()
        for key, question in wanted.items():
            if key not in SUPPLIED_LATER:
                if key not in self.questions:
                    card = self.questions[key] = QuestionCard(session, question)
                    card.asked.connect(self.asked)
                    self._column.insertWidget(len(self.questions) - 1, card)
                self.questions[key].show_answer(answers[key].choice if key in answers else None)
