"""From a list of stops to a day that can be solved, asking only for what is not known.

The order is: who is off and which orders to carry over, the map, doubtful addresses,
and last the depot, vehicles and working times.
"""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from routeswarm.formats.firm import customers
from routeswarm.formats.firm.customers import DETAILS, CustomerBook
from routeswarm.formats.firm.setups import AIMS, Setup, lacks_hours, unused_name, with_defaults
from routeswarm.formats.present import present_plan
from routeswarm.formats.tables.problem.fleet.required import with_names_settled
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.filling import fill_in, lacks_service
from routeswarm.planner.firm import days
from routeswarm.planner.firm.areas import with_areas
from routeswarm.planner.firm.memory import FIRST_NAME, Intake, Memory, days_of
from routeswarm.planner.firm.offers import Offer, Offers
from routeswarm.planner.places import lookup
from routeswarm.planner.places.finder import Finder
from routeswarm.planner.places.mapping import Doubt, RoadQuestions, Survey, attach, settle_doubts, survey
from routeswarm.solver import stored
from routeswarm.solver.settings import Settings
from routeswarm.travel import roads
from routeswarm.travel.roads import Roads, RoadSource

Answer = TypeVar("Answer")

_MOST_NAMED = 200
_FIRST_MARGIN = 15.0  # minutes, for a new set-up
_SPARE_VEHICLES = 20  # so many without names stand for "as many as needed"


class Cancelled(Exception):
    """The planner gave up opening the list."""


class Description(NamedTuple):
    """The planner's answer on the depot, vehicles and working times."""

    problem: Problem | None  # None: the planner wants a map first
    service: float = 0.0
    entries: Mapping[str, str] = {}  # what was typed, to be offered again


class Today(NamedTuple):
    """The planner's answer on who works and what is carried over."""

    setup: Setup | None  # less those who are off; None for a new one
    carried: Sequence[Offer] = ()


class Questions(RoadQuestions, Protocol):
    def who_is_off(
        self,
        setups: Sequence[Setup],
        offers: Callable[[Setup | None], Sequence[Offer]],
        is_week: bool = False,
    ) -> Today:
        """Ask about the chosen set-up's drivers and offers. With no set-ups, only ask about offers.

        May raise Cancelled.
        """

    def describe(self, finder: Finder, entries: Mapping[str, str], may_go_back: bool) -> Description:
        """Ask for what the finder's problem lacks. May raise Cancelled."""


def _worth_asking(setups: Sequence[Setup]) -> bool:
    fleet = setups[0].model.vehicles
    named = any(vehicle.driver or not vehicle.id.isdigit() for vehicle in fleet)
    return len(setups) > 1 or (len(fleet) > 1 and (named or len(fleet) < _SPARE_VEHICLES))


class Morning:
    """`finish` or `finish_sample` makes a list of stops ready, and `open` then opens it."""

    def __init__(self, document: OpenPlan, memory: Memory, ask: Questions) -> None:
        self._document, self._memory, self._ask = document, memory, ask
        self._ready: Intake | None = None
        self.to_solve = False  # whether the planner asked for a plan of the list that was opened last

    @property
    def knows_a_depot(self) -> bool:
        return self._memory.store.file.exists() and bool(self._memory.setups())

    def finish(self, problem: Problem, entries: Mapping[str, str] | None = None) -> Problem | None:
        """Return the problem with its map, depot, vehicles and times, or None if the planner cancels.

        `entries` fill in the form, which then offers a way back to the file.
        """
        intake, self._ready = Intake.of(problem), None
        with contextlib.suppress(Cancelled):
            if roads.on_globe(problem):
                self._recall(intake)
                own = lookup.source_of(problem)
                found = self._survey(intake, own or (intake.setup.source if intake.setup else None))
                self._go_on_roads(intake, self._equip(intake, self._place(intake, found), entries))
                date = problem.units.date or days.likely_date(intake.days)
                intake.days = days_of(intake.problem, intake.days)
                intake.problem = with_areas(intake.problem, intake.days, date)
            self._ready = intake
        return self._ready.problem if self._ready else None

    def finish_sample(self, problem: Problem, extract: Path | None) -> Problem | None:
        """Put a sample on its own map. It neither uses nor changes what is remembered."""
        intake, self._ready = Intake.of(problem), None
        with contextlib.suppress(Cancelled):
            if extract:
                self._go_on_roads(
                    intake, self._place(intake, self._survey(intake, RoadSource(extract=extract)))
                )
            self._ready = replace(intake, asked=False)
        return self._ready.problem if self._ready else None

    def open(self, problem: Problem, settings: Settings) -> Sequence[str]:
        """Open the problem with any plan that its list states. Return lines on what was filled in."""
        intake, self._ready = self._ready, None
        if not (intake and intake.problem.stops is problem.stops):
            intake = Intake.of(problem)
        settings = _settings_for(intake, problem, settings)
        present = present_plan(problem)
        stated = present.schedule.plan if present and not present.shortage else None
        self._document.open(stated if stated and stated.routes else problem, settings=settings)
        self._memory.begin(intake)
        self.to_solve = intake.to_solve
        is_changed = intake.shown.stops != problem.stops or intake.told
        if is_changed or (intake.asked and intake.read.depots != problem.depots):
            self._document.mark_unsaved()  # no file holds what the planner placed
        return _what_was_filled_in(intake, settings.margin)

    def _recall(self, intake: Intake) -> None:
        problem, book = intake.read, self._memory.read_book()
        suitable = [setup for setup in self._memory.setups() if setup.suits(problem)]
        intake.book, intake.setup, intake.days = book, next(iter(suitable), None), self._memory.days()

        def offers_for(setup: Setup | None) -> Offers:
            filled = fill_in(problem, setup, book) if intake.days else problem
            return Offers(filled, days_of(filled, intake.days), days.today())

        offers, carried = offers_for(intake.setup), Today(None).carried
        if suitable and not problem.vehicles and _worth_asking(suitable):
            intake.setup, carried = self._ask.who_is_off(
                suitable, lambda setup: offers_for(setup).choices, bool(problem.period)
            )
            offers, intake.to_solve = offers_for(intake.setup), True
        elif offers.choices:
            carried, intake.to_solve = self._ask.who_is_off((), lambda _: offers.choices).carried, True
        intake.offered, intake.told = offers.marks, offers.told(carried)
        intake.read = offers.added_to(problem, carried)
        intake.problem = fill_in(intake.read, intake.setup, book)

    def _survey(
        self, intake: Intake, source: RoadSource | None, complaint: str = "", ask: bool = False
    ) -> Survey:
        problem = intake.problem
        known = [customer.as_stop() for customer in intake.book.customers.values()] if intake.book else []
        unplaced = sum(place.position is None and bool(place.address) for place in problem.places)
        if not (complaint or ask) and (lookup.can_look_up(problem, source) or not unplaced):
            try:
                return _or_cancel(self._ask.wait(partial(survey, problem, source, known)))
            except InputError as error:
                complaint = str(error)
        reason = "The map gives road times, and finds addresses."
        if unplaced:
            reason = f"It finds {counted(unplaced, 'address', 'addresses')}, and gives road times."
        found = _or_cancel(self._ask.choose_map(problem, known, reason, complaint, source))
        intake.problem = replace(
            problem, lookup=replace(problem.lookup, file=found.finder.problem.lookup.file)
        )
        return found

    def _place(self, intake: Intake, found: Survey) -> Survey:
        intake.shown = found.finder.problem
        intake.problem = _or_cancel(settle_doubts(self._ask, found))
        intake.asked |= intake.problem.places != intake.shown.places
        return found

    def _equip(self, intake: Intake, found: Survey, entries: Mapping[str, str] | None) -> Survey:
        problem, setup = intake.problem, intake.setup
        service, texts = 0.0, entries or {}
        lacks_times = lacks_service(problem) or lacks_hours(problem)
        while not (problem.depots and problem.vehicles) or (not setup and lacks_times):
            may_go_back = entries is not None and not problem.vehicles
            answer = self._ask.describe(replace(found.finder, problem=problem), texts, may_go_back)
            if answer.problem:
                problem, service = answer.problem, answer.service
                intake.asked = intake.to_solve = True
                break
            texts = answer.entries
            with contextlib.suppress(Cancelled):
                found = self._survey(intake, found.source, ask=True)
                problem = replace(problem, lookup=intake.problem.lookup)
        if not setup:
            name = unused_name(FIRST_NAME, {each.name for each in self._memory.setups()})
            intake.setup, intake.is_new = replace(Setup.of(problem, name), service=service), True
            intake.asked |= bool(found.source or problem.lookup.file)
        intake.problem, intake.shown = with_names_settled(problem), with_defaults(intake.shown, service)
        return found

    def _go_on_roads(self, intake: Intake, found: Survey) -> None:
        while source := found.source:
            try:
                intake.problem = _or_cancel(attach(self._ask, intake.problem, source))
                return
            except roads.DepotOffRoad as error:
                doubt = Doubt(error.depot, error.clause, None)
                finder = replace(found.finder, problem=intake.problem)
                moved = _or_cancel(settle_doubts(self._ask, Survey(source, finder, [doubt])))
                if moved.depots == intake.problem.depots:
                    found = self._survey(intake, source, str(error))
                intake.problem = moved
            except InputError as error:
                found = self._survey(intake, source, str(error))


def _or_cancel(answer: Answer | None) -> Answer:
    if answer is None:
        raise Cancelled
    return answer


def _settings_for(intake: Intake, problem: Problem, settings: Settings) -> Settings:
    """Return the settings with the set-up's aims, a first margin, and usual drivers where they are known."""
    if intake.setup:
        aims = {name: value for name, value in intake.setup.settings.items() if name in AIMS}
        settings = stored.from_json(stored.to_json(settings) | aims)
    if intake.is_new and settings.method == "hybrid" and problem.units.minutes:
        settings = replace(settings, margin=settings.margin or _FIRST_MARGIN)
    declined = any(day.declines_areas for day in intake.days[-1:])
    keeps = bool(problem.earlier) and not declined and settings.method == "hybrid"
    return replace(settings, keep_drivers=keeps)


def _taken_from(setup: Setup, problem: Problem, read: Problem, book: CustomerBook) -> list[str]:
    """Name what the set-up gave to the list that was `read`."""
    working = sum(vehicle.available for vehicle in problem.vehicles)
    usual = sum(not book.completed(stop).service for stop in read.stops) if setup.service else 0
    parts = {
        "the depot" if len(problem.depots) == 1 else "the depots": not read.depots,
        counted(working, "vehicle"): not read.vehicles,
        "working hours": read.vehicles and read.vehicles != problem.vehicles,
        "the map": isinstance(problem.travel, Roads),
        "the address file": lookup.address_file(problem),
        f"{problem.units.duration_text(setup.service)} at {counted(usual, 'stop')}": usual,
    }
    return [part for part, applies in parts.items() if applies]


def _what_was_filled_in(intake: Intake, margin: float) -> Sequence[str]:
    """Return one line on all that came from the set-up and the book, then one for each customer."""
    problem, read, book, said = intake.problem, intake.read, intake.book or CustomerBook(), list(intake.told)
    if (setup := intake.setup) and intake.is_new:
        said += [
            f'The depot, vehicles and map are kept for tomorrow, as the set-up "{setup.name}".'
        ] * intake.asked
        if intake.asked and margin and any(stop.windows for stop in problem.stops):
            early = problem.units.duration_text(margin)
            said.append(f"Its plans aim to arrive {early} before a window closes: the margin in Settings.")
    elif setup and (taken := _taken_from(setup, problem, read, book)):
        said.append(f'From the set-up "{setup.name}": {", ".join(taken)}.')
    each = [
        f"{stop.label}: {', '.join(DETAILS[name] for name in names)}"
        for stop in read.stops
        if (names := customers.differences(stop, book.completed(stop)))
    ]
    if each:
        said.append(f"From the customer book: details of {counted(len(each), 'stop')}.")
    return [" ".join(said), *each[:_MOST_NAMED]] if said else []
