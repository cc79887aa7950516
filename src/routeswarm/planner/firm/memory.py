"""Keeps what the firm remembers in step with the open day. Undo takes back what was learned."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

from routeswarm.formats.exports.options import ExportOptions
from routeswarm.formats.firm import customers
from routeswarm.formats.firm.customers import DETAILS, Customer, CustomerBook
from routeswarm.formats.firm.days import SentDay, bases_of, share_a_base
from routeswarm.formats.firm.setups import AIMS, Setup, moved_to, zoned_like
from routeswarm.formats.firm.store import FirmStore, Locked, Obstructed, Wait
from routeswarm.model.data.places import Place, Stop
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.zones import zone_key
from routeswarm.model.errors import InputError
from routeswarm.model.week.spreading import spread
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.editing.stops import Book
from routeswarm.planner.firm.areas import with_areas
from routeswarm.planner.firm.days import DayLessons, likely_date
from routeswarm.planner.firm.lessons import CustomerLessons, Lesson, SetupLessons
from routeswarm.solver.settings import Settings
from routeswarm.travel import roads

Record = TypeVar("Record")

FIRST_NAME = "My firm"  # of a new set-up
_FORGOTTEN = "are not being remembered"


@dataclass(kw_only=True)
class Intake:
    """A list of stops on its way to being opened. Its stops keep their order throughout."""

    read: Problem  # as in the file
    shown: Problem  # with all that was known filled in, before the planner changed anything
    problem: Problem
    book: CustomerBook | None = None  # None: the day has nothing to do with the firm
    setup: Setup | None = None
    is_new: bool = False  # the set-up is not stored yet
    asked: bool = False  # the planner gave something that no file holds
    to_solve: bool = False  # the planner has pressed Plan the day
    days: Sequence[SentDay] = ()  # the earlier ones of its depots
    offered: frozenset[str] = frozenset()  # the marks of their leftovers
    told: list[str] = field(default_factory=list)  # what came of those

    @classmethod
    def of(cls, problem: Problem, book: CustomerBook | None = None) -> Self:
        return cls(read=problem, shown=problem, problem=problem, book=book)


def with_aims(setup: Setup, settings: Settings) -> Setup:
    """Return the set-up with these aims. `cluster` is left out while off, as earlier releases lack it."""
    names = (name for name in AIMS if name != "cluster" or settings.cluster)
    return replace(setup, settings={name: getattr(settings, name) for name in names})


def all_available(setup: Setup) -> Setup:
    """Return the set-up with no vehicle taken out, since who is off is asked each day."""
    vehicles = tuple(replace(vehicle, available=True) for vehicle in setup.model.vehicles)
    return replace(setup, model=replace(setup.model, vehicles=vehicles))


def days_of(problem: Problem, days: Sequence[SentDay]) -> list[SentDay]:
    """Return the days that started from one of the problem's depots."""
    bases = bases_of(problem)
    return [day for day in days if share_a_base(bases, day.bases)]


class Memory(Book):
    """The document's `book`. Problems on a plane or a matrix, such as benchmarks, never touch it.

    `tell` is given a sentence whenever something cannot be read or stored, and "" once that has passed.
    Reading waits for a locked file inside `wait`. Writing never waits: what is left stays for `retry`.
    """

    def __init__(
        self,
        document: OpenPlan,
        stated: Callable[[], Settings],
        tell: Callable[[str], object],
        wait: Wait = lambda work: work(),
    ) -> None:
        self.store, self._at_once = FirmStore(wait), FirmStore(None)
        self._document, self._stated, self._tell = document, stated, tell
        self._intake: Intake | None = None
        self._book = CustomerBook()  # as it was when the day opened
        self._first: dict[int, tuple[Stop, Stop]] = {}  # by stop key: as read, and as first shown
        self._learned: dict[int, Lesson] = {}  # by stop key; depots have negative ones
        self._setup, self._customers = SetupLessons(), CustomerLessons()
        self._day: DayLessons | None = None  # None: its plans teach nothing
        self._unwritten: list[SetupLessons | CustomerLessons | DayLessons] = []  # also of closed days
        self._obstacle = ""  # why they are, as last told
        self._gave_up_waiting = False  # a lock outlasted one wait, and is not waited for again
        document.on("closing", self._close)
        document.on("opened", self._opened)
        document.on("modified", self.learn)
        document.on("went_out", self._went_out)
        document.book = self

    @property
    def setup(self) -> Setup | None:
        """The open day's set-up, with this window's changes."""
        return self._setup.wanted

    @property
    def obstacle(self) -> str:
        """Why some of what was learned is not stored yet, or "" if all is."""
        return self._obstacle

    @property
    def _keyed_stops(self) -> Iterable[tuple[int, Stop]]:
        """The stops with their keys. While one day of a week is open, they are those of the week."""
        whole = self._document.whole
        return zip(whole.stop_keys, whole.plan.problem.stops, strict=True)

    def setups(self) -> list[Setup]:
        return self._read(FirmStore.setups)

    def setup_of_today(self) -> Setup:
        """Return the open plan's depots, fleet, map and aim as a new set-up."""
        setup = with_aims(Setup.of(self._document.whole.plan.problem, FIRST_NAME), self._stated())
        return replace(setup, service=self.setup.service) if self.setup else setup

    def read_book(self) -> CustomerBook:
        return CustomerBook(self._read(FirmStore.customers))

    def days(self) -> list[SentDay]:
        return self._read(FirmStore.days)

    def _read(self, read: Callable[[FirmStore], list[Record]]) -> list[Record]:
        self.retry()
        try:
            records = read(self._at_once if self._gave_up_waiting else self.store)
        except InputError as error:
            self._gave_up_waiting = isinstance(error, Locked)
            passes = isinstance(error, Obstructed)
            self._tell(f"Set-ups and customers {'could not be read' if passes else _FORGOTTEN}. {error}")
            return []
        self._gave_up_waiting = False
        return records

    def begin(self, intake: Intake) -> None:
        """Start learning, once the document has opened the intake's problem."""
        self._intake = intake if intake.book else None
        self._book = intake.book or CustomerBook()
        first = zip(spread(intake.read).stops, spread(intake.shown).stops, strict=True)
        self._first = dict(zip(self._document.stop_keys, first, strict=True))
        self._learned, self._setup, self._customers = {}, SetupLessons(), CustomerLessons()
        self._day = DayLessons(intake.days, intake.offered) if intake.book else None
        depots = zip(intake.read.depots, intake.shown.depots, intake.problem.depots, strict=False)
        for key, (read, shown, now) in enumerate(depots, 1):
            if read.address and now.position != shown.position:
                stop = customers.as_customer_stop(replace(now, name=read.name))
                self._learned[-key] = self._lesson(Customer.of(stop, read.address), shown)
        if intake.setup and not intake.is_new:
            self._setup = SetupLessons(all_available(intake.setup), is_stored=True)
        elif intake.setup and not intake.asked:
            self._setup = SetupLessons(self._setup_now(intake, intake.setup))
        self.learn()

    def reread(self) -> None:
        """Read the store after it was edited by hand. Only further changes are learned."""
        if intake := self._intake:
            self._book, self._learned, self._customers = self.read_book(), {}, CustomerLessons()
            for key, stop in self._keyed_stops:
                self._first[key] = (self._first.get(key, (stop,))[0], stop)
            if self._setup.name and self._setup.name not in {setup.name for setup in self.setups()}:
                intake.setup, self._setup = None, SetupLessons()
            if self._day:
                self._forget_deleted_days(intake, self._day)

    def _forget_deleted_days(self, intake: Intake, lessons: DayLessons) -> None:
        problem, stored = self._document.problem, self.days()
        lessons.keep_to(days_of(problem, stored))
        ids = {day.id for day in stored}
        if not ids.issuperset(day.id for day in intake.days):
            intake.days = [day for day in intake.days if day.id in ids]
            problem = with_areas(problem, intake.days, problem.units.date or likely_date(intake.days))
            self._document.edit("Forget earlier days", replace(self._document.kept_plan, problem=problem))
            if not problem.earlier:
                self._document.set_settings(replace(self._document.settings, keep_drivers=False))

    def _went_out(self, plan: Plan, options: ExportOptions, _format: object) -> None:
        if self._day and plan.routes:
            declines = bool(plan.problem.earlier) and not self._document.settings.keep_drivers
            self._day.went_out(plan, options.plan_date, declines)
            self.learn()

    def places(self) -> Sequence[Place]:
        taught = {key: lesson.customer for key, lesson in self._customers.wanted.items()}
        return [customer.as_stop() for customer in (self._book.customers | taught).values()]

    def completed(self, stop: Stop) -> Stop:
        stop = self._book.completed(stop)
        return replace(stop, service=stop.service or self.setup.service) if self.setup else stop

    def told_of(self, stop: int) -> str:
        first = self._first.get(self._document.stop_keys[stop])
        filled = customers.differences(first[0], self._book.completed(first[0])) if first else []
        return f"From the customer book: {', '.join(map(DETAILS.__getitem__, filled))}" if filled else ""

    def learn(self) -> None:
        if not (intake := self._intake):
            return
        self._setup.wanted = setup = intake.setup and self._setup_now(intake, intake.setup)
        self._learn_customers(setup.service if setup else 0.0)
        if self._day:
            self._day.follow(self._document.kept_plan, self._document.whole.plan)
        every = (self._setup, self._customers, self._day)
        self._unwritten += [each for each in every if each and each not in self._unwritten]
        self.retry()

    def retry(self) -> None:
        """Store all that is not stored yet, oldest first. What meets an obstacle stays for the next try."""
        obstacle, remarks = "", []
        try:
            while self._unwritten:
                remarks.append(self._unwritten[0].write(self._at_once))
                del self._unwritten[0]
        except Obstructed as error:
            obstacle = str(error.without_flags() if isinstance(error, Locked) else error)
        except InputError as error:
            self._intake, self._unwritten = None, []
            remarks.append(f"Set-ups and customers {_FORGOTTEN}. {error}")
        if obstacle != self._obstacle:
            self._obstacle = obstacle
            self._tell(
                obstacle and f"Your changes to set-ups and customers are waiting to be stored. {obstacle}"
            )
        if any(remarks):
            self._tell(" ".join(filter(None, remarks)))

    def _close(self) -> None:
        self._intake = self._day = None

    def _opened(self) -> None:
        """Start on a project, which uses the book, but no set-up. A list of stops is followed by `begin`."""
        problem = self._document.problem
        book = self.read_book() if self._document.is_open and roads.on_globe(problem) else None
        intake = Intake.of(problem, book)
        is_project = bool(book and (self._document.path or self._document.plan.routes))
        intake.days = days_of(problem, self.days()) if is_project else ()
        self.begin(intake)
        if self._day and is_project and (intake.days or self._is_of_a_setup(problem)):
            self._day.resume(self._document.whole.plan)
        else:
            self._day = None  # it may be a sample, or another firm's project

    def _is_of_a_setup(self, problem: Problem) -> bool:
        return any(share_a_base(bases_of(problem), bases_of(setup.model)) for setup in self.setups())

    def _setup_now(self, intake: Intake, old: Setup) -> Setup:
        """Return the set-up as edited, less the depots and vehicles that today's file brought."""
        today = Setup.of(self._document.whole.plan.problem, old.name)
        model = today.model
        if intake.read.depots and not intake.is_new:
            vehicles = moved_to(model.vehicles, model.depots, old.model.depots)
            model = replace(model, depots=old.model.depots, vehicles=vehicles)
        if intake.read.vehicles and not intake.is_new:
            vehicles = moved_to(old.model.vehicles, old.model.depots, model.depots)
            drawn = {zone_key(outline.name) for outline in (*old.model.outlines, *model.outlines)}
            vehicles = zoned_like(vehicles, model.vehicles, drawn)
            model = replace(model, vehicles=vehicles, units=old.model.units)
        source = (
            today.source if today.source or isinstance(intake.problem.travel, roads.Roads) else old.source
        )
        setup = replace(old, model=model, source=source, service=self._usual_service(old.service))
        return all_available(with_aims(setup, self._stated()))

    def _usual_service(self, old: float) -> float:
        """Return the firm's service time: one that was set for most stops that gave none, or else `old`."""
        now = self._keyed_stops
        open_ones = [
            (first[1], stop) for key, stop in now if (first := self._first.get(key)) and not first[0].service
        ]
        changed = Counter(stop.service for shown, stop in open_ones if stop.service != shown.service)
        most = (service for service, count in changed.items() if count > max(2, len(open_ones) * 2 / 3))
        return next(most, old)

    def _learn_customers(self, usual: float) -> None:
        for key, stop in self._keyed_stops:
            added = Stop(id=stop.id, name=stop.name, address=stop.address, windows=stop.windows)
            read, shown = self._first.get(key) or (added, self.completed(added))
            if (
                stop.service == usual
                and stop.service != shown.service
                and not self._book.completed(read).service
            ):
                shown = replace(shown, service=usual)
            if customer := stop != shown and customers.learned(self._book, read, shown, stop):
                self._learned[key] = self._lesson(customer, shown)
            else:
                self._learned.pop(key, None)
        self._customers.wanted = {lesson.customer.key: lesson for lesson in self._learned.values()}

    def _lesson(self, customer: Customer, shown: Place) -> Lesson:
        if known := self._book.customers.get(customer.key):
            return Lesson(customer, known, is_new=False)
        untaught = Customer(name=customer.name, address=customer.address)
        if not customer.address:  # its position is then kept with whatever else is learned
            untaught = replace(untaught, position=shown.position, likely_error=shown.likely_error)
        return Lesson(customer, untaught, is_new=True)
