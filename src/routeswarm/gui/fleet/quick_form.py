"""The few questions that complete a day: its depot, vehicles and working times, as far as it lacks them."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QGridLayout, QWidget

from routeswarm.formats.firm.setups import lacks_hours, with_defaults
from routeswarm.formats.limits import MAX_VEHICLES
from routeswarm.formats.tables.cells.entry import parse_duration
from routeswarm.gui.fleet.editor import edit_fleet, fleet_summary, place_texts
from routeswarm.gui.fleet.pages import ANY_TIME, DRIVERS, EMAILS, NO_LIMIT, capacity_label, usual_entry
from routeswarm.gui.places.picker import PlacePicker
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.forms import Field, Form, Note, Section
from routeswarm.model.data.problem import Problem
from routeswarm.model.reasons.preflight import foreseeable
from routeswarm.model.units import counted
from routeswarm.planner.editing.texts import Entries, Texts
from routeswarm.planner.filling import lacks_service
from routeswarm.planner.fleet.draft import FleetDraft
from routeswarm.planner.fleet.names import one_each
from routeswarm.planner.places.finder import Finder
from routeswarm.travel.roads import on_globe

FROM_FILE, GET_MAP = 2, 3  # results of the form, beside accepted and rejected
DEPOT = "depot"  # among the entries

_MOST_STOPS_FORESEEN = 2_000  # at every key stroke
_MOST_NAMED = 6


class Back(Exception):
    """The planner would rather take the vehicles from a file."""


class FleetForm(forms.Dialog):
    """Vehicles that are all alike, at each depot. `problem` is None while an entry is refused or missing."""

    def __init__(
        self,
        parent: QWidget | None,
        problem: Problem,
        entries: Texts | None = None,
        finder: Finder | None = None,
    ) -> None:
        super().__init__(parent, "Your working day")
        self.problem: Problem | None = None
        self.service = 0.0
        self._given, self._finder, self._draft = problem, finder, FleetDraft(problem)
        self._texts: Texts = {}
        if not problem.vehicles:
            for depot in self._draft.depots[1:]:
                self._draft.add("vehicles", None).texts["depot"] = depot.key
            skills = sorted({skill for stop in problem.stops for skill in stop.skills})
            self._texts = {"count": "", "skills": "; ".join(skills)}
        sections = [
            Section("Drivers and vehicles", self._vehicle_fields()),
            Section("Times", self._time_fields()),
        ]
        self.form = Form(sections, texts=self._texts)
        keys = {name: key for key, name in self._names().items()}
        self._texts |= {keys[name]: text for name, text in (entries or {}).items() if name in keys}
        self.form.fill(self._texts)
        self.form.edited.connect(self._read)
        self.picker = PlacePicker(finder) if finder and not problem.depots else None
        self.status = Note()
        self.status.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self._lay_out()
        if self.picker:
            self._draft.depots[0].texts["name"] = "Depot"
            self.picker.changed.connect(self._read)
            self.picker.box.setText((entries or {}).get(DEPOT, ""))
            self.picker.box.setModified(bool(self.picker.box.text()))
            self.picker.box.settle()
        self._read()

    @property
    def entries(self) -> Texts:
        """What was typed, by name, to fill in another such form."""
        texts = {name: self._texts.get(key, "") for key, name in self._names().items()}
        return texts | {DEPOT: self.picker.box.text()} if self.picker else texts

    def _names(self) -> dict[str, str]:
        """Return the name under which each entry is remembered. It changes where the meaning does."""
        draft = self._draft
        names = {kind.key: f"capacity:{draft.unit_of(kind)[:20]}" for kind in draft.loads}
        names["count"] = "count_per_depot" if len(draft.depots) > 1 else "count"
        return {key: names.get(key, key) for key in self.form.fields if key != "skills"}

    def offer_file(self, text: str) -> None:
        tip = "To the rows and columns, where a file of vehicles can be chosen"
        self.add_aside(text, lambda: self.done(FROM_FILE), tip)

    def _lay_out(self) -> None:
        span = "week" if self._given.period else "day"
        self.ok = self.add_ok(f"&Plan the {span}" if self._finder else "OK")
        tip = "Vehicles of several kinds, costs, breaks and limits"
        self.more = self.add_aside("&More rules…", self._open_editor, tip)
        grid = QGridLayout(self)
        grid.setContentsMargins(20, 18, 20, 14)
        grid.setHorizontalSpacing(20 * bool(self.picker))
        stops = counted(len(self._given.stops), "stop")
        grid.addWidget(forms.heading("Your working day", 1.25), 0, 0, 1, 2)
        grid.addWidget(Note(f"The file has {stops}, but says nothing of these.", "text"), 1, 0, 1, 2)
        grid.addWidget(self.form, 2, 1, 2, 1)
        grid.addWidget(self.status, 4, 1)
        grid.addWidget(self.buttons, 5, 0, 1, 2)
        grid.setRowStretch(3, 1)
        self.form.setMinimumWidth(380)
        first: QWidget = next(iter(self.form.editors.values()))
        if self.picker:
            grid.addWidget(forms.heading("Where do the vehicles start?"), 2, 0)
            grid.addWidget(self.picker, 3, 0, 2, 1)
            grid.setColumnStretch(0, 1)
            self.picker.setMinimumSize(440, 360)
            self.setTabOrder(self.picker.box, first)
            for one, following in pairwise(self.form.editors.values()):
                self.setTabOrder(one, following)
            if self._finder and self._finder.book is None:
                self.add_aside("&Get the map…", lambda: self.done(GET_MAP))
        (self.picker or first).setFocus()

    def _vehicle_fields(self) -> list[Field]:
        draft = self._draft
        if self._given.vehicles:
            return []
        count = "Vehicles at each depot" if len(draft.depots) > 1 else "Number of vehicles"
        loads = [kind for kind in draft.loads if draft.stops_with(kind)]
        names = [DRIVERS, *[EMAILS] * bool(self._finder), Field("id", "Vehicles are called", "such as Van")]
        return [
            *names * (len(draft.depots) == 1),
            Field("count", count, "one for each driver, or as needed"),
            *(Field(kind.key, capacity_label(draft.unit_of(kind)), NO_LIMIT) for kind in loads),
            *[usual_entry(own_size=False)] * on_globe(self._given),
            *[Field("skills", "Skills", "none")] * bool(self._texts["skills"]),
            *[Field("reload", "May reload for a further trip", tick=True)] * bool(loads),
        ]

    def _time_fields(self) -> list[Field]:
        given, fields = self._given, []
        if self._draft.clock.minutes and (not given.vehicles or lacks_hours(given)):
            fields += [
                Field("shift_start", "Shift starts", ANY_TIME),
                Field("shift_end", "Shift ends", ANY_TIME),
            ]
        if self._draft.clock.minutes and lacks_service(given):
            fields.append(Field("service", "Time at each stop", "such as 5 min"))
        return fields

    def _read(self) -> None:
        draft, entries = self._draft, Entries(self._texts, {})
        self.service = entries.read("service", partial(parse_duration, empty=0.0), 0.0)
        drivers: list[str] = entries.read("driver", partial(one_each, vehicles=None), [])
        count = self._texts.get("count", "").strip() or str(len(drivers) or "")
        if self._texts.get("count", "").strip():  # the draft judges the names by that number
            entries.complaints.pop("driver", None)
        for record in draft.vehicles:
            draft.enter(record, self._texts | ({} if self._given.vehicles else {"count": count or "1"}))
        if self.picker:
            draft.depots[0].texts |= place_texts(self.picker)
        problem, self.problem = draft.read(), None
        complaints = {key: text for record in draft.vehicles for key, text in record.complaints.items()}
        if (complaint := self.form.mark(complaints | entries.complaints)) or problem is None:
            self.status.say(complaint, "danger")
        else:
            self._take(problem, is_counted=bool(count or self._given.vehicles))

    def _take(self, problem: Problem, is_counted: bool) -> None:
        """Keep what the entries come to, and sum it up or say what no plan can overcome."""
        summary = fleet_summary(problem)
        if named := [each.driver for each in problem.vehicles if each.driver and not self._given.vehicles]:
            summary += f" {counted(len(named), 'driver')}: {'; '.join(named[:_MOST_NAMED])}"
            summary += "…" if named[_MOST_NAMED:] else "."
        if not is_counted:
            problem = _with_plenty(problem)
            summary = f"Up to {counted(len(problem.vehicles), 'vehicle')}; the plan uses only those it needs."
        self.problem = problem = with_defaults(problem, self.service)
        placed = replace(
            problem, stops=tuple(stop for stop in problem.stops if stop.position or not self._finder)
        )
        trouble = foreseeable(placed) if len(problem.stops) <= _MOST_STOPS_FORESEEN else ()
        self.status.say(trouble[0] if trouble else summary, "danger" if trouble else "muted")

    def _open_editor(self) -> None:
        if self._is_complete() and (edited := edit_fleet(self, self.problem or self._given, self._finder)):
            self.problem = edited
            super().accept()

    def _is_complete(self) -> bool:
        """Return whether the form can be accepted, and otherwise show what is still wanted."""
        if self.picker:
            self.picker.box.settle()
            if not self.picker.position:
                self.status.say("Say where the vehicles start: type the address, or click the map.", "danger")
                self.picker.setFocus()
                return False
        for key, editor in self.form.editors.items():
            if editor.accessibleDescription():
                self.form.go_to(key)
        return self.problem is not None

    def accept(self) -> None:
        if self._is_complete():
            super().accept()


def _with_plenty(problem: Problem) -> Problem:
    """Copy each depot's vehicle: one per stop for a few stops, and ample for the load otherwise."""
    stops, capacity = len(problem.stops), problem.capacity(problem.vehicles[0])
    pickups = map(sum, zip(*(problem.amounts(stop.pickup) for stop in problem.stops), strict=True))
    loads = (
        total / room
        for totals in (problem.total_demand, pickups)
        for total, room in zip(totals, capacity, strict=False)
    )
    each = max(25, stops // 4, math.ceil(2 * min(max(loads), stops)))
    each = max(1, min(each, stops, MAX_VEHICLES // len(problem.vehicles)))
    copies = (vehicle for vehicle in problem.vehicles for _ in range(each))
    name = "" if (first := problem.vehicles[0].id).isdigit() else f"{first}-"
    return replace(problem, vehicles=tuple(replace(v, id=f"{name}{n}") for n, v in enumerate(copies, 1)))
