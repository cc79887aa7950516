"""Lists the places that could not be located or reached, to be retyped, accepted or pinned."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from routeswarm.gui.places.picker import PlacePicker
from routeswarm.gui.roads.online_dialog import OnlineDialog
from routeswarm.gui.widgets import forms, messages
from routeswarm.gui.widgets.layouts import Grow, hbox, vbox
from routeswarm.model.data.estimates import estimate_text, off_by
from routeswarm.model.data.places import Depot
from routeswarm.model.data.problem import Problem
from routeswarm.model.units import counted, metres_text
from routeswarm.planner.places import online
from routeswarm.planner.places.finder import Finder, sentence
from routeswarm.planner.places.mapping import BULK_METRES, Doubt
from routeswarm.planner.places.placing import Placing, Question

_WORTH_KEEPING = 4  # answers
_ABOUT_DOUBTS = (
    "A guess that you accept is planned as an estimate, and its driver is sent to the address. "
    "A pin that you put yourself is exact. Both are remembered."
)
_ABOUT_ESTIMATES = (
    "These are planned as they are, and their drivers are sent to the address. The least sure come first. "
    "A pin that you move or confirm is exact from then on."
)


class PlacingDialog(forms.Dialog):
    def __init__(self, parent: QWidget | None, finder: Finder, doubts: Sequence[Doubt]) -> None:
        self._is_review = not any(doubt.why for doubt in doubts)
        super().__init__(parent, "Estimated positions" if self._is_review else "Check addresses")
        self._answered_unlisted = 0  # questions that were settled before the list was last made
        self.resize(1060, 660)
        self.list, self.picker, self.status = QListWidget(), PlacePicker(finder), forms.Note()
        self.list.setSpacing(3)
        self.list.setAccessibleName("Stops to place")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedWidth(400)
        self.use_close, self.finish = forms.button("", act=self._accept_close), self.add_ok("&Done")
        self.use_close.setToolTip(f"Those that are likely to be within {metres_text(BULK_METRES)}")
        self.online = forms.button(
            "Look up &online…", "Shows what would be sent, and asks first", self._ask_online
        )
        self.skip = forms.button("&Next", act=self._go_on)
        self.title = forms.heading("", 1.25)
        about = forms.Note(_ABOUT_ESTIMATES if self._is_review else _ABOUT_DOUBTS)
        self.bottom = hbox(
            self.use_close, self.online, Grow(self.status), self.skip, self.buttons, spacing=10
        )
        vbox(self.title, about, Grow(hbox(self.list, Grow(self.picker))), self.bottom, on=self, spacing=10)
        self.list.currentRowChanged.connect(self._show_current)
        self.picker.changed.connect(self._take)
        self.ask_about(finder.problem, doubts)
        self.picker.setFocus()

    def ask_about(self, problem: Problem, doubts: Sequence[Doubt]) -> None:
        """List these doubts about the problem, in place of any earlier ones."""
        self.placing = Placing(problem, doubts, self.picker.box.finder.look_up)
        self.list.clear()
        self.list.addItems([""] * len(self.placing.questions))
        count = len(self.placing.questions)
        if self._is_review:
            self.title.setText(f"{counted(count, 'position is', 'positions are')} estimated")
        else:
            self.title.setText(f"{counted(count, 'place needs', 'places need')} a look")
        self._show_progress()
        self.list.setCurrentRow(0)

    @property
    def problem(self) -> Problem:
        return self.placing.problem

    def accept(self) -> None:
        self.picker.box.settle()
        if self.placing.lacks_depot:
            self.status.set_ink("danger")
        else:
            super().accept()

    def reject(self) -> None:
        """Ask before a stray Escape throws away several answers."""
        answered, discard = (
            self._answered_unlisted + len(self.placing.questions) - len(self.placing.open),
            messages.Role.DestructiveRole,
        )
        text = f"Discard what you have said about {counted(answered, 'place')}? Done keeps it."
        if (
            answered < _WORTH_KEEPING
            or messages.ask(self, self.windowTitle(), text, {discard: "&Discard"}) == discard
        ):
            super().reject()

    @property
    def _current(self) -> Question | None:
        row = self.list.currentRow()
        return self.placing.questions[row] if row >= 0 else None

    def _row_text(self, question: Question) -> str:
        place, doubt = self.placing.place_of(question), question.doubt
        name = f"Depot {place.label}" if isinstance(place, Depot) else place.name or f"Stop {place.id}"
        others = f" and {len(question.places) - 1:,} more" if question.places[1:] else ""
        title = " ".join(" · ".join(filter(None, (name + others, place.address))).split())
        if question.is_settled:
            return f"✓ {title}\n{estimate_text(place) or 'Exact position'}"
        if doubt.guessed and not doubt.is_close:
            return f"{title}\nIs it {doubt.guessed}?"
        if doubt.guess and doubt.likely_error:
            return f"{title}\n{'A close' if doubt.is_close else 'The'} guess {off_by(doubt.likely_error)}"
        if not doubt.why:
            return f"{title}\n{estimate_text(place)}"
        return f"{title}\n{sentence(doubt.why) if place.position or not place.address else 'No guess'}"

    def _show_current(self) -> None:
        if not (question := self._current):
            return
        place, doubt = self.placing.place_of(question), question.doubt
        if question.is_settled or not doubt.why:
            self.picker.show_place(place.address, place.position, "", place.likely_error)
        elif doubt.guess:
            self.picker.show_place(place.address, doubt.guess, sentence(doubt.why), doubt.likely_error)
        else:
            self.picker.show_place(place.address, place.position, sentence(doubt.why))
            self.picker.use_guess.hide()

    def _take(self) -> None:
        """Take the picker's place and, if it settles an open question, go on to the next one."""
        if not (question := self._current):
            return
        picker, was_open = self.picker, not question.is_settled
        if picker.position:
            self.placing.answer(question, picker.address, picker.position, picker.likely_error)
        else:
            why = f'"{picker.address}" has no sure position'
            guess = picker.guess if picker.likely_error else None
            doubt = Doubt(question.doubt.place, why, guess, "", picker.likely_error)
            self.placing.reopen(question, picker.address, doubt)
        self._show_progress()
        if picker.position and was_open:
            self._go_on()

    def _go_on(self) -> None:
        """Show the next open question, starting again from the top after the last."""
        waiting = [row for row, question in enumerate(self.placing.questions) if not question.is_settled]
        if waiting:
            self.list.setCurrentRow(
                next((row for row in waiting if row > self.list.currentRow()), waiting[0])
            )
        (self.picker if waiting else self.finish).setFocus()

    def _accept_close(self) -> None:
        self.placing.accept_close_guesses()
        if not self.placing.open:
            self.accept()
            return
        self._show_progress()
        if (question := self._current) and question.is_settled:
            self._go_on()
        self._show_current()
        self.picker.setFocus()
        self.picker.box.selectAll()

    def _ask_online(self) -> None:
        """Take what a service has found, and list only the doubts that remain."""
        problem, doubts = self.problem, self.placing.open_doubts
        dialog, asked = OnlineDialog(self, problem), len(self.placing.open)
        forms.accepted(dialog)
        for search in dialog.searches:
            problem, doubts = online.answer_doubts(problem, doubts, search)
        if dialog.searches:
            listed = len(self.placing.questions)
            self.ask_about(problem, doubts)
            self._answered_unlisted += listed - len(self.placing.questions)
            found = f"{asked - len(self.placing.open):,} of {asked:,} found online."
            if doubts:
                self.status.setText(f"{found} {self.status.text()}")
            else:
                self.accept()

    def _show_progress(self) -> None:
        questions, waiting, close = self.placing.questions, self.placing.open, len(self.placing.close_guesses)
        for row, question in enumerate(questions):
            self.list.item(row).setText(self._row_text(question))
        self.use_close.setText(f"&Accept the {f'{close:,} close guesses' if close > 1 else 'close guess'}")
        self.use_close.setVisible(bool(close))
        self.online.setVisible(online.can_ask(self.problem))
        self.skip.setVisible(len(questions) > 1)
        self.skip.setEnabled(bool(waiting))
        verb = "checked" if self._is_review else "placed"
        done = f"{len(questions) - len(waiting):,} of {len(questions):,} {verb}."
        if self.placing.lacks_depot:
            done += " A depot must be placed."
        elif any(question.doubt.why for question in waiting):
            done += " The others stay unserved until they are placed."
        self.status.say(done, "muted")
