"""What to aim for, the open problem's rules, and how to search."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from typing import Any, TypeVar, cast

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QWidget

from routeswarm.formats.tables.cells.entry import parse_number
from routeswarm.gui.importing.options_page import ROUNDINGS
from routeswarm.gui.routes.aim import OBJECTIVES, SHARE_THE_WORK
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.forms import Field, Form, Note, Section
from routeswarm.gui.widgets.layouts import Grow, vbox
from routeswarm.model.data.problem import Problem
from routeswarm.model.units import shown_speed
from routeswarm.planner.editing.texts import YES, Entries, Texts, above_zero, plain, whole_number
from routeswarm.solver.settings import MAX_PARTICLES, MAX_THREADS, Settings, SwarmParameters
from routeswarm.travel.straight import GreatCircle, Plane, Rounding

_Part = TypeVar("_Part", Settings, SwarmParameters)

_DEPARTURES = {"": "As late as avoids needless waiting", YES: "At the start of the shift"}
_WINDOW_ENDS = {"": "The latest start of service", YES: "The latest finish of service"}
_METHODS = {"hybrid": "Hybrid (recommended)", "paper": "Paper's GA-PSO"}
_ABOUT_METHODS = {
    "hybrid": "The swarm, with an improvement step in every particle. The defaults suit any size.",
    "paper": "The GA-PSO of Xu et al. (2015) alone, for study. Its routes are longer, and it "
    "refuses some rules. It holds for this file only: the next one opens with the hybrid.",
}
_BEYOND_PAPER = {
    "use_all_vehicles": "share the work",
    "balance": "balance working time",
    "margin": "keep a margin",
    "cluster": "keep routes apart",
}
_SWARM = (
    Field("particles", "Particles", "automatic", "P: how many plans are improved side by side."),
    Field("cognitive", "Pull to own best", help="k1, the cognitive coefficient."),
    Field("social", "Pull to swarm's best", help="k2, the social coefficient."),
    Field("inertia_start", "Inertia at the start", help="ω at the first iteration, from 0 to 2."),
    Field("inertia_end", "Inertia at the end", help="ω at the last iteration, from 0 to 2."),
    Field("crossover", "Crossover weight", help="pc: a child's share of one parent. 0 turns crossover off."),
    Field("max_velocity", "Velocity limit", help="vmax: how far a particle may move in one iteration."),
)


def _optional(parse: Callable[[str], float]) -> Callable[[str], float | None]:
    return lambda text: parse(text) if text else None


_PARSERS: dict[str, Callable[[str], Any]] = {
    "method": str,
    "objective": lambda text: text or None,
    "balance": bool,
    "cluster": bool,
    "use_all_vehicles": bool,
    "margin": lambda text: parse_number(text) if text else 0.0,
    "iterations": _optional(partial(whole_number, low=1, high=10**9)),
    "target": _optional(parse_number),
    "seed": partial(whole_number, low=0, high=2**32 - 1),
    "threads": _optional(partial(whole_number, low=1, high=MAX_THREADS)),
    "particles": _optional(partial(whole_number, low=1, high=MAX_PARTICLES)),
}


def edit_settings(
    parent: QWidget | None, settings: Settings, problem: Problem | None
) -> tuple[Settings, Problem | None] | None:
    """Show the dialog, and return its answers. A problem whose rules were left alone is the same object."""
    dialog = SettingsDialog(parent, settings, problem)
    return (dialog.settings, dialog.problem) if forms.accepted(dialog) else None


def _texts(settings: Settings, problem: Problem | None) -> Texts:
    texts = {
        "method": settings.method,
        "objective": settings.objective or "",
        "balance": YES * settings.balance,
        "cluster": YES * settings.cluster,
        "use_all_vehicles": YES * settings.use_all_vehicles,
        "margin": plain(settings.margin or None),
    }
    texts |= {key: plain(getattr(settings, key)) for key in ("iterations", "target", "seed", "threads")}
    texts |= {field.key: plain(getattr(settings.swarm, field.key)) for field in _SWARM}
    if problem:
        texts |= {key: YES * getattr(problem, key) for key in ("leave_at_shift_start", "due_is_finish")}
        if isinstance(travel := problem.travel, Plane):
            texts["rounding"] = travel.rounding
        elif isinstance(travel, GreatCircle):
            texts |= {"speed": plain(shown_speed().typed(travel.speed)), "detour": plain(travel.detour)}
    return texts


def _planning_form(problem: Problem | None, texts: Texts) -> Form:
    automatic = "lowest cost, or least working time"
    if problem:
        automatic = OBJECTIVES[Settings().suited_to(problem).objective_for(problem)].lower()
    goal = [
        Field(
            "objective",
            "Aim for",
            choices={"": f"Automatic: {automatic}", **dict[str, str](OBJECTIVES.items())},
        ),
        Field("use_all_vehicles", SHARE_THE_WORK, tick=True),
        Field("balance", "Balance working time across the vehicles used", tick=True),
        Field("cluster", "Keep routes from overlapping, for a little more driving", tick=True),
        Field(
            "margin",
            "Margin (min)",
            "none",
            "Aim to start so long before a window closes, if that costs no stop.",
        ),
    ]
    rules = [
        Field("leave_at_shift_start", "Vehicles leave", choices=_DEPARTURES),
        Field("due_is_finish", "A window's end is", choices=_WINDOW_ENDS),
    ]
    if problem and isinstance(problem.travel, Plane):
        rules.append(Field("rounding", "Rounding of distances", choices=ROUNDINGS))
    elif problem and isinstance(problem.travel, GreatCircle):
        rules.append(Field("speed", f"Average speed ({shown_speed().unit})"))
        rules.append(Field("detour", "Detour factor", help="How much longer roads are than straight lines."))
    return Form(
        [Section("Objective", goal), Section("Rules of this problem", rules if problem else [])], texts=texts
    )


def _search_form(texts: Texts) -> Form:
    run = [
        Field("method", "Method", choices=_METHODS),
        Field("seed", "Seed", help="The same seed, iterations and threads give the same plan."),
        Field("threads", "Threads", f"all {Settings().thread_count} cores"),
    ]
    ends = [
        Field("iterations", "Iterations", "no limit"),
        Field(
            "target", "Target", "none", "Stop once every stop is served at this distance or cost, or less."
        ),
    ]
    return Form(
        [Section("Run", run), Section("End before the time limit", ends)],
        [Section("Swarm", _SWARM)],
        texts=texts,
    )


def _read_part(entries: Entries, part: _Part) -> _Part:
    """Read settings field by field, so that their own checks land on the entry at fault."""

    def changed(key: str, text: str) -> _Part:
        return replace(part, **{key: _PARSERS.get(key, parse_number)(text)})

    for field in fields(part):
        part = entries.read(field.name, partial(changed, field.name), part)
    return part


def _read_problem(entries: Entries, problem: Problem) -> Problem:
    travel = problem.travel
    if isinstance(travel, Plane):
        travel = Plane(cast(Rounding, entries.texts["rounding"]))
    elif isinstance(travel, GreatCircle):
        size = shown_speed().size
        speed = entries.read("speed", lambda text: above_zero(parse_number(text)) * size, travel.speed)
        detour = entries.read("detour", lambda text: above_zero(parse_number(text)), travel.detour)
        travel = GreatCircle(speed, detour)
    changed = replace(
        problem,
        travel=travel,
        leave_at_shift_start=bool(entries.texts["leave_at_shift_start"]),
        due_is_finish=bool(entries.texts["due_is_finish"]),
    )
    return problem if changed == problem else changed


class SettingsDialog(QDialog):
    """`settings` and `problem` follow the entries."""

    def __init__(self, parent: QWidget | None, settings: Settings, problem: Problem | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self.settings, self.problem = self._given = settings, problem
        self._shown = _texts(settings, problem)
        self._texts = dict(self._shown)
        self.forms = _planning_form(problem, self._texts), _search_form(self._texts)
        self._about = Note(), Note()
        self.tabs, self.complaint = QTabWidget(), Note(ink="danger")
        for title, form, about in zip(("&Planning", "&Search"), self.forms, self._about, strict=True):
            page = QWidget()
            vbox(Grow(form), about, on=page, margins=(16, 14, 16, 14))
            self.tabs.addTab(page, title)
            form.edited.connect(self._read)
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.RestoreDefaults)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(kinds.RestoreDefaults).clicked.connect(self._restore_defaults)
        vbox(Grow(self.tabs), self.complaint, self.buttons, on=self)
        self._read()

    def _restore_defaults(self) -> None:
        problem = self._given[1]
        if problem:
            travel = problem.travel
            travel = type(travel)() if isinstance(travel, Plane | GreatCircle) else travel
            problem = replace(problem, travel=travel, leave_at_shift_start=False, due_is_finish=False)
        self._texts |= _texts(Settings(), problem)
        for form in self.forms:
            form.fill(self._texts)
        self._read()

    def _read(self) -> Texts:
        (settings, problem), entries = self._given, Entries(self._texts, self._shown)
        if not self._texts["use_all_vehicles"]:  # first, or it would bar the fewest vehicles
            settings = replace(settings, use_all_vehicles=False)
        self.settings = replace(_read_part(entries, settings), swarm=_read_part(entries, settings.swarm))
        self.problem = problem and _read_problem(entries, problem)
        for key, what in _BEYOND_PAPER.items() if self.settings.method == "paper" else ():
            if getattr(self.settings, key):
                entries.refuse(f"The paper's method cannot {what}.", "method", key)
        about = ["Serving every stop always comes first."]
        if self.problem:
            if self.settings.objective == "cost" and not self.problem.has_costs:
                about.append("This fleet has no costs yet: give them in the fleet editor.")
            about.append(self.problem.travel.description)
        self._about[0].setText(" ".join(about))
        self._about[1].setText(_ABOUT_METHODS[self.settings.method])
        self.complaint.setText(max(form.mark(entries.complaints) for form in self.forms))
        return entries.complaints

    def accept(self) -> None:
        for key in self._read():
            tab = int(key in self.forms[1].editors)
            self.tabs.setCurrentIndex(tab)
            self.forms[tab].go_to(key)
            return
        super().accept()
