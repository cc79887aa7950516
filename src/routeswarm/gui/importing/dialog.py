"""Shows how a file is understood, and lets the planner settle whatever is open or wrong."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QBoxLayout, QLineEdit, QPushButton, QTabWidget, QWidget

from routeswarm.formats.analysis import Analysis
from routeswarm.formats.tables.words.fields import Role
from routeswarm.gui.importing.cards import Cards
from routeswarm.gui.importing.findings_list import FindingsList, Spot
from routeswarm.gui.importing.options_page import RowsPage, UnitsPage
from routeswarm.gui.importing.rows_view import RowsView
from routeswarm.gui.map import PreviewMap
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.forms import Note
from routeswarm.gui.widgets.layouts import Grow, hbox, splitter, vbox
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.planner.importing.session import Session

_TITLES: dict[Role, str] = {"stops": "Stops", "depots": "Depots", "fleet": "Fleet", "legs": "Travel"}


def _summary(analysis: Analysis) -> str:
    if not (problem := analysis.problem):
        return ""
    counts = {"stop": problem.stops, "depot": problem.depots, "vehicle": problem.vehicles}
    parts = [counted(len(items), noun) for noun, items in counts.items() if items]
    if any(problem.total_demand):
        parts.append(f"load {problem.units.loads_text(problem.total_demand)}")
    return " · ".join(parts)


def _loss(analysis: Analysis) -> str:
    """Say what opening the file with its bad cells would cost."""
    if not (analysis.bad_cells and analysis.problem):
        return ""
    orders = counted(len(analysis.problem.omitted), "order")
    return f"{orders} will be unserved. Double-click a marked cell to correct it."


class ImportDialog(forms.Dialog):
    """Works on the session, whose problem can be opened once this is accepted."""

    def __init__(self, parent: QWidget | None, session: Session) -> None:
        super().__init__(parent, "Import")
        self.session = session
        self.summary, self.status = Note(), Note()
        self.views: dict[Role, RowsView] = {}
        self.tables, self.details, self.map = QTabWidget(tabBarAutoHide=True), QTabWidget(), PreviewMap()
        self.cards, self.findings = (
            Cards(session, self._selected_row),
            FindingsList(session, self._selected_row),
        )
        self.rows_page, self.units_page = RowsPage(session), UnitsPage(session)
        self._parts = self.cards, self.findings, self.rows_page, self.units_page
        for part in self._parts:
            part.asked.connect(self._apply)
        self.findings.pointed.connect(self._go_to)
        self.findings.opened.connect(self._open_cell)
        self.cards.depot.pick.toggled.connect(self._set_picking)
        self.map.position_picked.connect(lambda position: self._apply(partial(session.place_depot, position)))
        self.map.stop_clicked.connect(
            lambda stop: self._go_to(Spot("stops", session.analysis.stop_rows[stop]))
        )
        self._lay_out()
        self._refresh()
        (self.go_on if self.go_on.isEnabled() else self.cards.first_chooser).setFocus()
        room = self.screen().availableSize()
        self.resize(min(1240, room.width() - 40), min(760, room.height() - 80))

    def _foot(self) -> QBoxLayout:
        def button(text: str, tip: str, change: Callable[[], object]) -> QPushButton:
            return forms.button(text, tip, partial(self._apply, change))

        self.undo = button("&Undo", "Take back the last choice", self.session.undo)
        self.undo.setShortcut(QKeySequence.StandardKey.Undo)
        self.start_over = button("&Start over", "Forget every choice", self.session.start_over)
        self.read_again = button("Read &again", "After correcting the file", self.session.read_again)
        if self.session.path is None:
            self.read_again.hide()
        self.go_on = self.add_ok("Open")
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        return hbox(self.undo, self.start_over, self.read_again, Grow(self.status), 8, self.buttons)

    def _lay_out(self) -> None:
        self.tables.setDocumentMode(True)
        self.details.addTab(self.findings, "")
        self.details.addTab(forms.scrolling(self.rows_page), "&Which rows")
        self.details.addTab(forms.scrolling(self.units_page), "Units and &formats")
        below = splitter({self.details: 560, self.map: 320})
        left = splitter({self.tables: 340, below: 250}, Qt.Orientation.Vertical)
        for panes in (below, left):
            panes.setHandleWidth(8)
        side = forms.scrolling(self.cards)
        side.setFixedWidth(340)
        title = forms.heading("", 1.25)
        name = Path(self.session.source.file).name
        title.setText(title.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 480))
        head, middle = hbox(title, 10, Grow(self.summary)), hbox(Grow(left), side, spacing=12)
        vbox(head, Grow(middle), self._foot(), on=self, spacing=10)

    def _apply(self, change: Callable[[], object]) -> None:
        try:
            change()
        except InputError as error:
            self.status.say(str(error.without_flags()), "danger")
        else:
            self._refresh()

    def _refresh(self) -> None:
        session, analysis = self.session, self.session.analysis
        self._show_tables(analysis)
        self._show_map(analysis)
        for part in self._parts:
            part.refresh()
        self.summary.setText(_summary(analysis))
        grave = (
            bool(analysis.error) + len(analysis.bad_cells) + sum(note.suspicious for note in analysis.notes)
        )
        self.details.setTabText(0, "To &check" + (f" ({grave:,})" if grave else ""))
        if analysis.error:
            self.details.setCurrentIndex(0)
        self.status.say(session.obstacle or _loss(analysis), "danger")
        self.undo.setEnabled(session.can_undo)
        self.go_on.setEnabled(not session.obstacle)
        whole = analysis.problem is None or (analysis.problem.vehicles and analysis.problem.depots)
        self.go_on.setText("A&dd" if session.wants_stops_only else "&Open" if whole else "&Next")

    def _show_tables(self, analysis: Analysis) -> None:
        for role in [role for role in self.views if role not in analysis.tables]:
            view = self.views.pop(role)
            self.tables.removeTab(self.tables.indexOf(view))
            view.deleteLater()
        for at, role in enumerate(role for role in _TITLES if role in analysis.tables):
            if role not in self.views:
                view = self.views[role] = RowsView(analysis.tables[role])
                view.header.chosen.connect(partial(self._choose_column, role))
                # Queued, as the table is rebuilt, which must not happen while its editor is closing.
                view.rows.corrected.connect(partial(self._correct, role), Qt.ConnectionType.QueuedConnection)
                view.row_selected.connect(self._follow_selection)
                self.tables.insertTab(at, view, "")
            self.views[role].show_table(analysis)
            self.tables.setTabText(at, _TITLES[role] + " ⚠" * any(c.role == role for c in analysis.bad_cells))
        self.tables.setVisible(bool(self.views))

    def _show_map(self, analysis: Analysis) -> None:
        problem = analysis.problem
        stops, depots = (problem.stops, problem.depots) if problem else ((), ())
        doubted = analysis.suspicious_rows | {cell.row for cell in analysis.bad_cells if cell.role == "stops"}
        self.map.highlight(None)
        self.map.show_places(
            [stop.position for stop in stops],
            [depot.position for depot in depots],
            geographic=problem is not None and problem.coordinates == "geographic",
            flagged=[index for index, row in enumerate(analysis.stop_rows) if row in doubted],
            labels=[f"{stop.label}\nRow {row}" for stop, row in zip(stops, analysis.stop_rows, strict=True)],
        )

    def _choose_column(self, role: Role, column: int, field: str) -> None:
        if self.session.analysis.tables[role].columns[column].field != field:
            self._apply(lambda: self.session.use(self.session.analysis.with_column(role, column, field)))

    def _correct(self, role: Role, row: int, column: int, text: str) -> None:
        self._apply(partial(self.session.correct, role, row, column, text))

    def _open_cell(self, spot: Spot) -> None:
        self._go_to(spot)
        self.views[spot.role].correct()

    def _set_picking(self, picking: bool) -> None:
        """Start or end picking the depot, during which a click is a position even if it lands on a stop."""
        self.map.set_picking(picking)
        self.map.pick_stops = not picking

    def _selected_row(self) -> int | None:
        return self.views["stops"].selected_row if "stops" in self.views else None

    def _follow_selection(self) -> None:
        row, rows = self._selected_row(), self.session.analysis.stop_rows
        self.map.highlight(rows.index(row) if row in rows else None)
        self.cards.depot.follow_selection()
        self.findings.follow_selection()

    def _go_to(self, spot: Spot) -> None:
        if view := self.views.get(spot.role):
            self.tables.setCurrentWidget(view)
            view.go_to(spot.row, spot.column)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Return in a text field or a cell only enters it, so that its effect can be seen."""
        entering = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (entering and isinstance(self.focusWidget(), QLineEdit | QAbstractItemView)):
            super().keyPressEvent(event)

    def accept(self) -> None:
        self.go_on.setFocus()  # enters what is still being typed
        QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)
        refused = (self.cards.depot.complaint, self.rows_page.complaint, self.units_page.complaint)
        if complaints := [note.text() for note in refused if not note.isHidden()]:
            self.status.setText(complaints[0])
        elif not self.session.obstacle:
            super().accept()
