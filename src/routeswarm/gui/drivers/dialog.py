"""Choosing vehicles and the form of their sheets, then mailing, printing or saving them."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QListWidget, QListWidgetItem, QMenu, QWidget

from routeswarm.formats.exports.lines import date_text, vehicle_title
from routeswarm.formats.exports.links import APPS
from routeswarm.formats.exports.options import ExportOptions, export_options
from routeswarm.formats.exports.phone.drafts import addresses
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.sheets import pdf
from routeswarm.formats.write import Format, format_of
from routeswarm.gui.drivers import printing, sending
from routeswarm.gui.drivers.preview import Preview
from routeswarm.gui.preferences import Preferences
from routeswarm.gui.widgets import forms, messages
from routeswarm.gui.widgets.forms import Field, Form, Note, Section
from routeswarm.gui.widgets.layouts import STRETCH, Grow, hbox, vbox
from routeswarm.gui.widgets.text import tooltip
from routeswarm.gui.widgets.waiting import wait_for
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.units import counted
from routeswarm.planner.editing.texts import YES

# Asks where, and writes: one file, or if told so one for each vehicle. Returns what to tell, if anything.
Save = Callable[[Format, ExportOptions, bool], list[str]]
Send = Callable[[ExportOptions], sending.Outcome | None]  # None if it failed, which it has then said

_SIZE = QSize(1060, 820)
_DAYS_AHEAD = 7
_RANGES = {
    "15": "15 min",
    "30": "30 min",
    "60": "1 hour",
    "120": "2 hours",
    "180": "3 hours",
    "240": "4 hours",
}
_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class DriversDialog(QDialog):
    """`chosen` holds the vehicles that are ticked at first; none means all that have a route.

    Each choice is remembered at once, and Enter presses the button that was last used.
    """

    printed = Signal(object)  # the ExportOptions

    def __init__(
        self,
        parent: QWidget,
        schedule: Schedule,
        options: ExportOptions,
        preferences: Preferences,
        save: Save,
        send: Send,
        chosen: Collection[int] = (),
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Print and send")
        self._schedule, self._preferences, self._save, self._send = schedule, preferences, save, send
        problem = schedule.plan.problem
        self._folder = Path()  # of the pages that were last sent
        self._has_addresses = any(map(addresses, problem.vehicles))
        date = options.offered_date(problem)
        self._texts = {
            "plan_date": date.isoformat() if date else "",
            "only_day": str(options.only_day or ""),
            "compact": YES * options.compact,
            "paper": options.chosen_paper,
            "navigation": options.navigation,
            "arrival_range": f"{options.arrival_range:g}",
            "each": YES * preferences.file_per_vehicle,
            "attach": YES * preferences.attach_pages,
        }
        self.everyone = QCheckBox("&All drivers, with the office's overview")
        self.vehicles = QListWidget()
        self.vehicles.setAccessibleName("Drivers")
        self.vehicles.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list_drivers({problem.vehicles[index].id for index in chosen})
        self.form = Form([Section("", self._fields(date))], texts=self._texts)
        self.preview, self.status = Preview(schedule), Note()
        self._lay_out()
        self.everyone.setChecked(not chosen)
        self.everyone.clicked.connect(self._tick_all)
        self.vehicles.itemChanged.connect(self._ticked)
        self.form.edited.connect(self._enter)
        self.finished.connect(lambda: self.preview.show_sheets(None))
        self.resize(_SIZE.boundedTo(self.screen().availableSize() * 0.92))
        self._refresh()

    @property
    def options(self) -> ExportOptions:
        texts = self._texts
        typed: dict[str, object] = {
            "compact": bool(texts["compact"]),
            "arrival_range": float(texts["arrival_range"]),
        }
        typed |= {"only_day": int(texts["only_day"]) if texts["only_day"] else None}
        options = export_options(texts | typed | {"plan_date": texts["plan_date"] or None})
        return options if self.everyone.isChecked() else replace(options, only_vehicle=self._ticked_ids())

    def _list_drivers(self, chosen: Collection[str]) -> None:
        """List the vehicles that have a route on the chosen days, and those whose ids are to be ticked."""
        plan, day = self._schedule.plan, self._texts["only_day"]
        counts = {route.vehicle: len(route.stops) for route in plan.routes}
        shown: dict[str, list[int]] = defaultdict(list)
        for index, vehicle in enumerate(plan.problem.vehicles):
            is_on_day = not (day and vehicle.day) or str(vehicle.day.number) == day
            if is_on_day and (index in counts or vehicle.id in chosen):
                shown[vehicle.id].append(index)
        self.vehicles.clear()
        for id, indices in shown.items():
            vehicle = replace(plan.problem.vehicles[indices[0]], day=None)
            parts = [vehicle_title(vehicle), counted(sum(counts.get(index, 0) for index in indices), "stop")]
            parts += ["no address"] if self._has_addresses and not addresses(vehicle) else []
            item = QListWidgetItem(" · ".join(parts))
            item.setToolTip(tooltip(", ".join(addresses(vehicle))))
            item.setData(Qt.ItemDataRole.UserRole, id)
            item.setCheckState(_TICKED if id in chosen or not chosen else _CLEAR)
            self.vehicles.addItem(item)

    def _day_fields(self, date: datetime.date | None) -> Iterator[Field]:
        """Yield the choice of a date. A week has a choice of day, and of a date to begin if it has none."""
        problem, today = self._schedule.plan.problem, datetime.date.today()
        period = problem.period
        first = period[0].weekday if period else None  # an undated week may have begun already
        steps = range(_DAYS_AHEAD) if first is None else range(-6, 2 * _DAYS_AHEAD)
        ahead = (today + datetime.timedelta(step) for step in steps)
        days = sorted({*filter(None, (date, problem.units.date)), *ahead})
        if period:
            choices = {"": "All days"} | {str(day.number): day.label for day in period}
            yield Field("only_day", "Day", choices=choices)
            days = [day for day in days if first in (None, day.weekday())]
        near = {0: "Today, ", 1: "Tomorrow, "}
        dates = {day.isoformat(): near.get((day - today).days, "") + date_text(day) for day in days}
        if not (period and period[0].date):
            blank = {} if problem.units.date else {"": "Leave blank"}
            yield Field("plan_date", "First day" if period else "Date", choices=dates | blank)

    def _fields(self, date: datetime.date | None) -> list[Field]:
        problem = self._schedule.plan.problem
        forms_ = {"": "Full, with map and loading list", YES: "Compact, 25 stops a page"}
        fields = [
            *self._day_fields(date),
            Field("compact", "Sheets", choices=forms_),
            Field("paper", "Paper", choices={"a4": "A4", "letter": "Letter", "legal": "Legal"}),
        ]
        if problem.coordinates == "geographic" or any(place.address for place in problem.places):
            why = "What the QR codes open. On the phone pages, drivers can choose another."
            fields.append(
                Field("navigation", "Navigation", help=why, choices={str(app): APPS[app] for app in APPS})
            )
        if problem.units.minutes or problem.units.clock:
            why = "How wide a range the customers' list in the workbook promises."
            fields.append(Field("arrival_range", "Arrival range", help=why, choices=_RANGES))
        if self._has_addresses:
            ways = {YES: "Drafts with the page attached", "": "Bare drafts, for webmail"}
            why = "A browser's mail cannot be handed a file. The pages' folder opens beside bare drafts."
            fields.append(Field("attach", "Send", help=why, choices=ways))
        return [*fields, Field("each", "Phone pages and GPX: a file per vehicle", tick=True)]

    def _lay_out(self) -> None:
        self.print_button = forms.button("&Print…", act=self._print)
        self.send_button = forms.button(
            "&Send", "Opens a draft for each driver in your mail program", self._mail
        )
        self.folder_button = forms.button("Sh&ow the pages", act=lambda: sending.show_folder(self._folder))
        self.pdf_button = forms.button("Save as P&DF…", act=partial(self._save_as, ".pdf"))
        self.phone_button = forms.button(
            "Save p&hone pages…", "To send by mail or messenger", partial(self._save_as, ".html")
        )
        self.more_button, more = forms.button("&More"), QMenu(self)
        for words, ending in (
            ("Save &GPX…", ".gpx"),
            ("Save the &workbook, with the customers' list…", ".xlsx"),
        ):
            action = more.addAction(words)
            action.triggered.connect(partial(self._save_as, ending))
            action.setEnabled(format_of(f"plan{ending}").suits(self._schedule.plan.problem))
        self.more_button.setMenu(more)
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("n") * 42)
        vbox(self.everyone, Grow(self.vehicles), self.form, on=side, margins=(0, 0, 8, 0))
        ways = {"mail": self.send_button, "print": self.print_button, ".pdf": self.pdf_button}
        ways[".html"] = self.phone_button
        usual = self.send_button if self._has_addresses else self.print_button
        ways.get(self._preferences.handing_out, usual).setDefault(True)
        self._outputs = *ways.values(), self.more_button
        buttons = hbox(*self._outputs, STRETCH, self.folder_button, forms.button("Close", act=self.reject))
        vbox(Grow(hbox(side, Grow(self.preview))), self.status, buttons, on=self)
        self.folder_button.hide()

    def _items(self) -> list[QListWidgetItem]:
        return [self.vehicles.item(row) for row in range(self.vehicles.count())]

    def _ticked_ids(self) -> tuple[str, ...]:
        return tuple(
            item.data(Qt.ItemDataRole.UserRole) for item in self._items() if item.checkState() == _TICKED
        )

    def _tick_all(self, on: bool) -> None:
        self.vehicles.itemChanged.disconnect(self._ticked)
        for item in self._items():
            item.setCheckState(_TICKED if on else _CLEAR)
        self.vehicles.itemChanged.connect(self._ticked)
        self._refresh()

    def _ticked(self) -> None:
        self.everyone.setChecked(False)
        self._refresh()

    def _enter(self, key: str) -> None:
        if key == "only_day":
            self._list_drivers(() if self.everyone.isChecked() else self._ticked_ids())
        options = self.options
        self._preferences.update(
            compact_sheets=options.compact,
            paper=options.paper,
            navigation=options.navigation,
            arrival_range=options.arrival_range,
            file_per_vehicle=bool(self._texts["each"]),
            attach_pages=bool(self._texts["attach"]),
        )
        if key not in ("arrival_range", "each", "attach"):
            self._refresh()

    def _refresh(self) -> None:
        some = bool(self._ticked_ids())
        for button in self._outputs:
            button.setEnabled(some)
        self.preview.show_sheets(self.options if some else None)

    def _save_as(self, ending: str, *_: object) -> None:
        each = bool(self._texts["each"]) and ending in (".html", ".gpx")
        self._tell(ending, self._save(format_of(f"plan{ending}"), self.options, each))

    def _mail(self) -> None:
        if not (outcome := self._send(self.options)):
            return
        self._tell("mail" if outcome.vehicles else "", outcome.lines)
        self._folder = outcome.folder
        self.folder_button.show()
        if outcome.is_complete:
            self.accept()

    def _print(self) -> None:
        schedule, options = self._schedule, self.options
        report = wait_for(self, "Preparing the sheets…", lambda: Report(schedule, options))
        if not (printer := printing.ask_printer(self, report)):
            return
        try:
            wait_for(self, "Printing…", lambda: pdf.print_sheets(report, printer))
        except InputError as error:
            messages.warn(self, "Cannot print", error.message)
        else:
            self.printed.emit(options)
            self._tell("print", ["The sheets have gone to the printer.", *pdf.warnings(report)])

    def _tell(self, way: str, lines: list[str]) -> None:
        """Show what was done, and any warnings after it. `way` is remembered if it reaches drivers."""
        if lines and way in ("mail", "print", ".pdf", ".html"):
            self._preferences.update(handing_out=way)
        self.status.say("\n".join(lines[:5]), "danger" if len(lines) > 1 else "text")
