"""The firm's set-ups, to edit, import, export and delete."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from routeswarm.formats.firm.setups import Setup, unused_name
from routeswarm.formats.firm.store import FirmStore
from routeswarm.formats.project import ENDING, read_project, write_project
from routeswarm.formats.tables.cells import entry
from routeswarm.gui.firm.pages import Page
from routeswarm.gui.fleet.editor import edit_fleet
from routeswarm.gui.roads.source_dialog import WITHOUT_ROADS, SourceDialog
from routeswarm.gui.routes.aim import OBJECTIVES
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.forms import Field, Form, Section
from routeswarm.gui.widgets.layouts import vbox
from routeswarm.gui.widgets.waiting import wait_for_task
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.planner.editing.texts import Entries
from routeswarm.planner.firm.lessons import SetupLessons
from routeswarm.planner.firm.memory import FIRST_NAME, all_available, with_aims
from routeswarm.planner.fleet.entries import Clock
from routeswarm.planner.places.lookup import with_address_file
from routeswarm.solver import stored

_ABOUT = (
    "A list of stops takes from the first set-up whatever it lacks. Changes here count from the next list. "
    "Changes that you make to a day's fleet, map or aim are kept in its set-up."
)
_OBJECTIVES = {"": "Suited to the day", **dict[str, str](OBJECTIVES.items())}
_KINDS = f"RouteSwarm projects (*{ENDING})"


class SetupForm(forms.Dialog):
    def __init__(self, parent: QWidget, setup: Setup, taken: set[str]) -> None:
        super().__init__(parent, "Set-up", 460)
        self.setup, self._taken = setup, taken
        self._shown = {
            "name": setup.name,
            "service": Clock(setup.model).duration_text(setup.service),
            "objective": setup.settings.get("objective") or "",
        }
        self._texts = dict(self._shown)
        fields = [
            Field("name", "Name"),
            Field("service", "Time at each stop", "none", "For stops that give none."),
            Field("objective", "Aim", choices=_OBJECTIVES),
        ]
        self.form = Form([Section("", fields)], texts=self._texts)
        self.status, self.ok = forms.Note(ink="danger"), self.add_ok()
        self.add_aside("&Vehicles and depots…", self._edit_fleet)
        self.add_aside("&Map…", self._choose_map)
        vbox(self.form, self.status, self.buttons, on=self)

    def _edit_fleet(self) -> None:
        if edited := edit_fleet(self, self.setup.as_project().plan.problem):
            self.setup = replace(self.setup, model=Setup.of(edited, self.setup.name).model)

    def _choose_map(self) -> None:
        dialog = SourceDialog(self, self.setup.model, self.setup.source, "For the days of this set-up.")
        if forms.accepted(dialog) or dialog.result() == WITHOUT_ROADS:
            try:
                checked = wait_for_task(
                    self, partial(with_address_file, self.setup.model, dialog.address_file)
                )
            except InputError as error:
                self.status.setText(str(error))
            else:
                self.status.clear()
                self.setup = replace(self.setup, source=dialog.source, model=checked or self.setup.model)

    def accept(self) -> None:
        entries, old, name = Entries(self._texts, self._shown), self.setup, self._texts["name"].strip()
        service = entries.read("service", partial(entry.parse_duration, empty=0.0), old.service)
        settings = {**old.settings, "objective": self._texts["objective"] or None}
        if settings["objective"] == "vehicles":
            settings["use_all_vehicles"] = False
        if not name or name in self._taken:
            entries.complaints["name"] = "Give it a name of its own."
        self.status.setText(self.form.mark(entries.complaints))
        if not entries.complaints:
            self.setup = replace(old.named(name), service=service, settings=settings)
            super().accept()


class SetupsPage(Page):
    def __init__(self, store: FirmStore, folder: Path, today: Callable[[], Setup] | None) -> None:
        super().__init__(store, folder, ("Name", "Depot", "Vehicles", "Map", "At each stop", "Aim"), _ABOUT)
        self._listed: list[Setup] = []
        chosen = {
            "&Edit…": self._edit,
            "&Use first": self._prefer,
            "E&xport…": self._export,
            "&Delete…": self._delete,
        }
        new = {"&New from today's plan…": lambda: self._add(today())} if today else {}
        self.offer(chosen, {**new, "&Import…": self._import})

    def reload(self) -> None:
        self._listed = self.store.setups()
        self.show_rows(list(map(_summary, self._listed)))

    @property
    def _chosen(self) -> Setup:
        return self._listed[self.rows[0]]

    def _ask(self, setup: Setup, lessons: SetupLessons) -> str:
        """Show the form until its set-up is stored or given up, so that nothing typed is lost."""
        complaint = ""
        while True:
            form = SetupForm(self, setup, {each.name for each in self._listed} - {lessons.name})
            form.status.setText(complaint)
            if not forms.accepted(form):
                return ""
            setup = lessons.wanted = all_available(form.setup)
            try:
                gone = lessons.write(self.store)
            except InputError as error:
                complaint = str(error)
            else:
                self.list.clear()  # it now comes first
                return gone

    def _edit(self) -> str:
        return self._ask(self._chosen, SetupLessons(self._chosen, is_stored=True))

    def _prefer(self) -> None:
        self.store.revise_setup(self._chosen.name, lambda stored: stored)
        self.list.clear()

    def _add(self, setup: Setup) -> None:
        name = unused_name(setup.name or FIRST_NAME, {each.name for each in self._listed})
        self._ask(setup.named(name), SetupLessons())

    def _delete(self) -> None:
        if self.confirm_deleting(f'the set-up "{self._chosen.name}"'):
            self.store.delete_setup(self._chosen.name)

    def _import(self) -> None:
        if path := self.file_to_read(_KINDS):
            setup = Setup.from_project(read_project(path))
            if not (setup.model.coordinates == "geographic" and setup.model.depots and setup.model.vehicles):
                raise InputError("A set-up needs vehicles, and a depot on the map.", file=path)
            settings = stored.from_json(setup.settings)
            self._add(with_aims(setup, settings))

    def _export(self) -> str:
        if not (path := self.file_to_write(re.sub(r"[^\w -]", "-", self._chosen.name) + ENDING, _KINDS)):
            return ""
        write_project(self._chosen.as_project(), path)
        return f"Exported to {path}. The commands take it as --like."


def _summary(setup: Setup) -> list[str]:
    model, file = setup.model, setup.model.lookup.file
    drivers = ", ".join(filter(None, (vehicle.driver for vehicle in model.vehicles)))
    return [
        setup.name,
        "; ".join(depot.address or depot.label for depot in model.depots),
        counted(len(model.vehicles), "vehicle") + f": {drivers}" * bool(drivers),
        (setup.source.name if setup.source else "Straight lines") + (f", {file.name}" if file else ""),
        model.units.duration_text(setup.service) if setup.service else "",
        _OBJECTIVES.get(setup.settings.get("objective") or "", ""),
    ]
