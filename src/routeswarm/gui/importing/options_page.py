"""Choosers for which rows are read, and for their units and formats."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from routeswarm.formats.limits import MAX_STOPS
from routeswarm.formats.options import UNITS
from routeswarm.formats.tables.cells.entry import parse_number
from routeswarm.formats.tables.findings import unit_choices
from routeswarm.formats.tables.words.fields import NAMED
from routeswarm.formats.text import CODE_PAGES
from routeswarm.gui.widgets.forms import Field, Form, Note, Section
from routeswarm.gui.widgets.layouts import Grow, vbox
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted, shown_speed
from routeswarm.planner.editing.texts import Texts, above_zero, plain, whole_number
from routeswarm.planner.importing.session import Session
from routeswarm.travel.straight import DEFAULT_DETOUR, DEFAULT_SPEED_KMH, GreatCircle, Plane

ROUNDINGS = {"exact": "None (exact)", "dimacs": "Cut to one decimal (DIMACS)", "integer": "To whole numbers"}

_MOST_CHOICES = 500
_AUTOMATIC = {"": "Automatic"}
_UNIT_LABELS = {
    "times": "Windows, shifts",
    **{name: field.title for name, field in NAMED.items()},
    "matrix": "Matrix",
    "matrix_time": "Matrix times",
    "matrix_distance": "Matrix distances",
}
_FORMATS = (
    Field(
        "coordinates", "Positions", choices=_AUTOMATIC | {"geographic": "On the globe", "plane": "On a plane"}
    ),
    Field("decimal", "Decimal mark", choices=_AUTOMATIC | {"point": "Point: 1.5", "comma": "Comma: 1,5"}),
    Field("dates", "Dates", choices=_AUTOMATIC | {"dmy": "Day first", "mdy": "Month first"}),
)
_ENCODING = Field("encoding", "Letters", choices=_AUTOMATIC | CODE_PAGES)
_TYPED: dict[str, Callable[[str], float]] = {
    "first": partial(whole_number, low=1, high=MAX_STOPS),
    "speed": lambda text: above_zero(parse_number(text)) * shown_speed().size,
    "detour": lambda text: above_zero(parse_number(text)),
}


class OptionsPage(QWidget):
    """The options for reading. The form is rebuilt only when other fields apply, which keeps the focus."""

    asked = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.form, self.complaint = Form(), Note(ink="danger")
        self._sections: list[list[Section]] = []
        self._lines = vbox(Grow(self.form), self.complaint, on=self)

    def describe(self) -> tuple[list[list[Section]], Texts]:
        """Return the form's columns and its entries."""
        raise NotImplementedError

    def choose(self, key: str, value: str) -> None:
        self.session.change(**{key: value or None})

    def refresh(self) -> None:
        sections, texts = self.describe()
        if sections != self._sections:
            old, self.form, self._sections = self.form, Form(*sections), sections
            focused = [key for key, editor in old.editors.items() if editor.hasFocus()]
            self._lines.replaceWidget(old, self.form)
            old.hide()
            old.deleteLater()
            self.form.edited.connect(self._chosen)
            for key, editor in self.form.editors.items():
                if isinstance(editor, QLineEdit):
                    editor.editingFinished.connect(partial(self._typed, key, editor))
                if key in focused:
                    editor.setFocus()
        self.form.fill(texts)
        self._complain({})

    def _complain(self, complaints: Texts) -> None:
        self.complaint.setText(self.form.mark(complaints))
        self.complaint.setVisible(bool(complaints))

    def _chosen(self, key: str, value: str) -> None:
        if key not in _TYPED:
            self.asked.emit(partial(self.choose, key, value))

    def _typed(self, key: str, editor: QLineEdit) -> None:
        if editor.isModified():
            try:
                value = _TYPED[key](editor.text()) if editor.text().strip() else None
            except InputError as error:
                self._complain({key: error.message})
            else:
                editor.setModified(False)
                self.asked.emit(partial(self.session.change, **{key: value}))


class RowsPage(OptionsPage):
    _header = ""  # chosen, while no value is yet

    def describe(self) -> tuple[list[list[Section]], Texts]:
        analysis, options = self.session.analysis, self.session.options
        table, fields = analysis.tables.get("stops"), []
        header = options.where[0][0] if options.where else self._header
        texts: dict[str, Any] = {"sheet": analysis.sheet, "header": header, "first": plain(options.first)}
        texts["value"] = options.where[0][1] if len(options.where) == 1 else None if options.where else ""
        if len(analysis.sheets) > 1:
            fields.append(Field("sheet", "Sheet of stops", choices={name: name for name in analysis.sheets}))
        if table:
            headers = {name: name for name in table.headers[:_MOST_CHOICES]}
            counts = list(self.session.values_of(header).items())[:_MOST_CHOICES] if header else []
            values = {value: f"{value} ({counted(count, 'row')})" for value, count in counts}
            fields.append(Field("header", "Only rows whose column", choices={"": "All rows", **headers}))
            fields.append(
                Field("value", "Has the value", choices={"": "Any", **values}, enabled=bool(header))
            )
        fields.append(
            Field("first", "Only the first stops", "all", "Such as 25 or 50 of a Solomon instance.")
        )
        return [[Section("", fields)]], texts

    def choose(self, key: str, value: str) -> None:
        session = self.session
        if key == "sheet":
            self._header = ""
            session.choose_sheet(value)
        elif key == "header":
            self._header = value
            session.change(where=())
        else:
            self._header = session.options.where[0][0] if session.options.where else self._header
            session.change(where=((self._header, value),) if value else ())


class UnitsPage(OptionsPage):
    def describe(self) -> tuple[list[list[Section]], Texts]:
        analysis, options = self.session.analysis, self.session.options
        real = analysis.problem is None or analysis.problem.units.minutes or bool(options.unit)
        in_use = dict(analysis.units) | dict(options.unit) if real else {}
        units = [
            Field(what, _UNIT_LABELS.get(what, what), choices=_unit_labels(what))
            for what in UNITS
            if what in in_use
        ]
        travel = analysis.problem and analysis.problem.travel
        if isinstance(travel, GreatCircle):
            speed = shown_speed()
            units.append(Field("speed", f"Speed ({speed.unit})", plain(speed.typed(DEFAULT_SPEED_KMH))))
            units.append(Field("detour", "Detour factor", plain(DEFAULT_DETOUR)))
        elif isinstance(travel, Plane):
            units.append(Field("rounding", "Rounding", choices=ROUNDINGS))
        formats = [*_FORMATS, *([] if analysis.sheets else [_ENCODING])] if analysis.tables else []
        texts = {field.key: getattr(options, field.key) or "" for field in formats} | in_use
        texts |= {
            "speed": plain(options.speed and shown_speed().typed(options.speed)),
            "detour": plain(options.detour),
        }
        texts["rounding"] = travel.rounding if isinstance(travel, Plane) else ""
        return [[Section("", units)], [Section("", formats)]], texts

    def choose(self, key: str, value: str) -> None:
        if key in UNITS:
            self.session.use(self.session.analysis.with_unit(key, value))
        else:
            super().choose(key, value)


def _unit_labels(what: str) -> dict[str, str]:
    return {
        unit: choice.label for unit, choice in zip(UNITS[what], unit_choices(what, *UNITS[what]), strict=True)
    }
