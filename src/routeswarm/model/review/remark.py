"""One point of a review, and the words of every kind."""

from typing import Literal, NamedTuple

from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, Visit
from routeswarm.model.facts import Fact, Wording, capitalised
from routeswarm.model.units import Units

Topic = Literal[
    "not planned", "too large", "late", "overtime", "long day", "night", "break", "service", "wait", "margin",
    "free vehicle", "unused depot", "goods go home", "empty detour", "ferry", "size",
    "outside zone", "open zone", "idle", "unsuited",
]  # fmt: skip
Action = Literal[
    "share the work", "aim for time", "leave late", "edit fleet", "edit stops", "set service", "split orders",
    "edit file", "set ferries", "use roads",
]  # fmt: skip


class Seen(Wording):
    NOT_PLANNED = "{notices:join  }"
    TOO_LARGE = "{stop} is too large for any vehicle{more}."
    FITS_IN_LOADS = "{stop} is left out, but would fit in several loads{more}."
    LATE = "{place} is served {late:duration} late, as allowed{more}."
    WILL_BE_LATE = "{driver} will be {late:duration} late at {place}."
    OVERTIME = "{driver} works {overtime:duration} of overtime{more}."
    MARGIN = (
        "{place} is reached with {spare:duration} to spare, less than the margin of {margin:duration}{more}."
    )
    LONG_DAY = "{driver} works {worked:duration}{more}."
    UNSHARED_DAY = "{driver} works {worked:duration}{more}, while {idle} idle."
    NIGHT = "{driver} serves {place} at {at:time}{more}, as no shift {edge} time is set."
    NO_SERVICE = "No stop has a service time, so {stops} only {worked:duration} on {vehicle}."
    NO_BREAK = "{driver} works {stretch:duration} without a break{more}."
    WAIT = "{driver} waits {wait:duration} at {place}{more}."
    FREE = "{vehicles:list} {verb} planned as free: only the other vehicles have costs."
    IDLE = (
        "{drivers:list} {verb} no stops: the others can do the work, "
        "and a further route is planned only if it saves {what}."
    )
    UNSUITED = "{drivers:list} {verb} no stops, and could take none even alone. For example: {fault}."
    UNUSED_DEPOT = "No vehicle uses the {noun} {depots:list}, so nothing is loaded there."
    FERRY = "{driver} takes {ferry} on the way to {place}{more}.{others} {wait}"
    FERRIES = " The plan's ferries are {names:list 5}."
    FERRY_WAIT = "Each crossing allows {wait:duration} of waiting."
    NO_FERRY_WAIT = "No time is allowed for waiting."
    UNHEEDED = "Without a map, the {what} of {vehicles:list} changes nothing."
    TIGHT = "{driver} has no {kind} given, and passes a {kind} limit of {size} on {street}{more}."
    GOODS_GO_HOME = "{driver} takes collected goods ({load:loads}) home, not to the depot{more}."
    EMPTY_DETOUR = (
        "{driver} drives from home to the depot with nothing to load, which adds {detour:distance}{more}."
    )
    OUTSIDE_ZONE = "1 of {total:count stop} lies outside its driver's zones: {stop} in {zone}, on {driver}."
    OUTSIDE_ZONES = (
        "{count:,} of {total:count stop} lie outside their driver's zones, such as {stop} in {zone}, "
        "on {driver}."
    )
    OPEN_ZONE = "Nobody at work has the {noun} {zones:list 5}, so anyone may serve {count:count stop}.{typo}"
    ZONE_TYPO = ' Is "{zone}" the same as "{other}"?'
    NO_STOP_IN_ZONE = "The fleet has zones ({zones:list}), but no stop is in any."
    MORE = " ({count:count more {noun}} {what})"


class Advice(Wording):
    CORRECT_FILE = "correct the file and open it again"
    SPLIT = "split it into loads"
    TELL_CUSTOMER = "tell the customer"
    ASK_DRIVER = "ask the driver"
    OR_ADD_VEHICLE = "{advice}, or add a vehicle"
    WIDEN = "widen its window"
    WIDEN_NARROW = "widen its window, which is shorter than the margin, or warn the customer"
    WIDEN_OR_START = "widen its window or start earlier"
    WIDEN_START_OR_ADD = "widen its window, start earlier or add a vehicle"
    SHARE = "share the work among all vehicles, or limit the working time"
    SHARE_WITH_ALL = "share the work to give everyone a route"
    CHECK_VEHICLE = "check the vehicle's hours, capacity, skills and zones"
    LIMIT_DAY = "limit the working time, and add a vehicle if stops are then left out"
    GIVE_SHIFT = "give the vehicles a shift"
    GIVE_SERVICE = "give the minutes spent at a stop"
    MOVE_BREAK = "set its break for about {at:time}, or limit the working time"
    OPEN_SOONER = "widen the stop's window"
    OPEN_OTHER_SOONER = "widen the window of {place}"
    RELEASE_SOONER = "release the goods earlier"
    LEAVE_LATE = "let vehicles leave later than the shift starts, or {advice}"
    AIM_FOR_TIME = "aim for the least working time, or {advice}"
    CHECK_TIMETABLE = "check the timetable, or avoid ferries"
    ALLOW_FERRY_WAIT = "check the timetable and allow a wait, or avoid ferries"
    USE_ROADS = "use real roads, so that each vehicle keeps to those it may take"
    CHECK_LIMITS = "check the routes for low bridges and other limits"
    GIVE_SIZE = "give the vehicle's size, as a high-roof van would not get through"
    KEEP_TO_ZONE = "if a stop must stay with its zone's driver, move it there or make the zone strict"
    SOLVE_FOR_ZONES = "solve again to keep to the zones"
    GIVE_ZONE = "if that is not meant, give each zone to a vehicle"
    CORRECT_ZONE = "if so, correct the name"
    GIVE_STOPS_ZONES = "give the stops a column of zones, or load or draw the zones' outlines"
    FILL_COSTS = "fill in the blank costs"
    END_AT_DEPOT = "if they must be back today, let it end at the depot"
    BASE_AT_HOME = "if it needs nothing from there, give it a depot at the driver's address"
    BASE_VEHICLE = "if the goods are there, base a vehicle there"


class Remark(NamedTuple):
    topic: Topic
    seen: Fact
    advice: Fact
    action: Action  # the advice's first step, for the window to offer and the commands to name
    vehicle: int | None = None  # the worst case
    stop: int | None = None
    units: Units = Units()  # `review` fills in the problem's

    @property
    def fact(self) -> str:
        return self.seen.words(self.units)

    @property
    def remedy(self) -> str:
        return f"{capitalised(self.advice.words(self.units))}."

    @property
    def text(self) -> str:
        return f"{self.fact} {self.remedy}"


def driver_of(problem: Problem, timed: RouteSchedule) -> str:
    return problem.vehicles[timed.route.vehicle].title


def place_of(problem: Problem, visit: Visit) -> str:
    return "" if visit.place is None else problem.places[visit.place].label


def more(count: int, noun: str, what: str) -> Fact | None:
    """Return an aside on the further cases, if any. `count` includes the case that has been told."""
    return Seen.MORE(count=count - 1, noun=noun, what=what) if count > 1 else None
