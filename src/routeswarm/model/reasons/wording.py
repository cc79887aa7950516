"""The kinds of reason and remedy for a stop that is left out, each with its words."""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from routeswarm.model.data.fleet import vehicle_label
from routeswarm.model.data.places import Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.facts import Cause, Fact, Wording, capitalised, listed
from routeswarm.model.units import Units, counted


class Case(Enum):
    IMPOSSIBLE = "Impossible even alone"
    NOT_YET = "Not planned yet"
    NO_FIT = "Did not fit"
    FAILED = "Failed"
    SOLVING = "Not on a route at this point of the run."


class Unserved(NamedTuple):
    stop: int
    case: Case
    cause: Cause | None = None
    units: Units = Units()

    @property
    def impossible(self) -> bool:
        """Whether no vehicle could serve the stop even alone."""
        return self.case is Case.IMPOSSIBLE

    @property
    def detail(self) -> str:
        """The fact and the remedy in words, without the case."""
        if not self.cause:
            return ""
        fact, remedy = self.cause.fact.words(self.units), self.cause.remedy
        return f"{fact}. {capitalised(remedy.words(self.units))}." if remedy else fact

    @property
    def reason(self) -> str:
        """Whole sentences that give the case, the numbers and a remedy."""
        return f"{self.case.value}: {self.detail}" if self.cause else self.case.value


class Why(Wording):
    # The stop or the problem is incomplete.
    NO_POSITION = "has no position{detail}"
    ODD_PAIR = 'its pair "{pair}" is not made of one pickup and one delivery'
    REVERSED_WINDOW = "its window closes at {due:time}, before it opens at {ready:time}"
    SHORT_WINDOW = "its service takes {service:duration} and must end within its window, {windows}"
    OTHER_HALF = "its {half}, {label}, cannot be served: {fact}"
    HALF_PLANNED = "its {half}, {label}, is on a route without it"
    IF_SPLIT = "{fact}. It would fit if it were split into loads"
    NO_DEPOT = "there is no depot"
    NO_FLEET = "there are no vehicles"
    NO_TRAVEL = "{message}"
    ALL_TAKEN_OUT = "every vehicle is taken out of the plan"

    # No vehicle can serve it alone.
    ALL_OF = "{facts:join . Also, }"
    NONE_SUITS = "no vehicle meets all its needs. {facts:join . }"
    FOR_VEHICLES = "For {vehicles}: {fact}"
    NONE_REACHES = "no vehicle can reach it ({facts:join ; })"
    KEPT_OUT = "for {vehicles} it {fact}"
    DEPOT_SHUT = "is out of reach, as depot {depot} {fact}"
    TWO_REQUIRED = "its pickup and delivery require different vehicles, {vehicles:list}"
    REQUIRED = "requires {vehicle}"
    REQUIRED_UNKNOWN = "requires {vehicle}, which is not in the fleet"
    REQUIRED_LACKS = "requires {vehicle}, which lacks {skills:list 6}"
    REQUIRED_KEPT_OUT = "requires {vehicle}, which does not have its zone, {zone}"
    OTHERS_ZONE = "lies in zone {zone}, which belongs to {owners}"
    ZONE_AND_SKILLS = "{zone}, and {skills}"
    SKILLS_UNKNOWN = "needs the {noun} {skills:list 6}, which no vehicle has"
    SKILLS_MISSING = "needs the {noun} {skills:list 6}, which {verb} missing"
    SKILLS_APART = "needs the {noun} {skills:list 6}, which no one vehicle has together"
    LARGE_DEMAND = "needs {needs}; the {largest} takes {takes}"
    LARGE_PICKUP = "has a pickup of {needs}; the {largest} takes {takes}"
    LARGE_TOGETHER = "needs {needs:loads} at once; the vehicles take {sizes:either 3}"
    NO_STOPS = "the limit on stops is 0"
    BREAKS_ALONE = "with nothing else to do, {fault}"
    BREAKS_AS_PAIR = "with only its pair to serve, {fault}"
    DEPOT_OFF_ROAD = "depot {depot} {cause.fact}; {cause.remedy}"
    NO_WAY_THERE = "there is no direct way from depot {depot} to it"
    NO_WAY_BACK = "there is no direct way from it to depot {depot}"
    TOO_FAR = "its own route is {distance:distance} long; the limit is {limit:distance}"
    LONG_DRIVE = "its own route has {driving:duration} of driving; the limit is {limit:duration}"
    TOO_LONG = "its own route takes {worked:duration}{rest}; the limit is {limit:duration}"
    WITH_BREAK = " with the driver's break"
    NO_BREAK = (
        "its service of {service:duration} leaves no time for the driver's break, "
        "which must start between {rest.earliest:time} and {rest.latest:time}"
    )
    NO_BREAKS = "its service of {service:duration} leaves no time for one of the driver's breaks"
    TOO_LATE = (
        "{deadline}; the earliest arrival{rest} is {arrival:time}, {late:duration} too late "
        "({held}; the drive takes {drive:duration})"
    )
    START_BY = "service must start by {at:time}"
    WINDOW_CLOSES = "its window closes at {at:time}"
    LEAVING = "leaving at {at:time}"
    RELEASED = "its goods are released at {at:time}"
    SHIFT_STARTS = "the shift starts at {at:time}"
    SHIFT_ENDS = "the shift ends at {at:time}"
    DEPOT_CLOSES = "depot {depot.label} closes at {depot.hours.due:time}"
    LOADS_LATE = "{held}, after {closing}"
    ENDS_LATE = "serving it at {start:time}{held}, the vehicle {ends} at {end:time}{rest}; {limit}"
    ASIDE = " ({facts:join , })"
    SHORT_CUT = "alone, {fact}. It can be served on one route with {others:list}, which shortens the way"
    SPARE = "{fact}. {vehicle} could serve it but is taken out of the plan"

    # There is a place for it.
    FREE = "{vehicle} is free to serve it"
    FITS = "it fits on {vehicle}{trip} at {start:time}, adding {added:distance} to the distance"
    FURTHER_TRIP = " on a further trip"
    LOCKED = "there is a place on {vehicle}, but its route is locked"

    # Other stops are in its way.
    CROWDED = "{facts:join ; }{priority}"
    OUTRANKED = ". The plan serves {count:count stop} of higher priority first"
    ON = "{fact} on {vehicles}"
    ALREADY_BROKEN = "a rule is already broken on {vehicles}"
    KEPT_IDLE = "a lock keeps {vehicles} idle"
    BOUND = "it requires {vehicle} and so cannot go"
    IN_ZONE = "it lies in zone {zone} and so cannot go"
    ZONE_OR_SKILL = "its zone, {zone}, or {skill}"
    UNSKILLED = "a skill it needs ({skills:join , }) is missing"
    NO_ROOM_FOR_PAIR = "there is no room to carry its {load:loads}"
    NO_ROOM_FOR = (
        "there is no room for its {noun} of {needs:load {kind}} (at most {free:load {kind}} is free)"
    )
    NO_ROOM = "there is no room for its load of {demand:loads}"
    NO_ROOM_FOR_BOTH = "there is no room for its load of {demand:loads} and pickup of {pickup:loads}"
    NO_ROOM_ANYWHERE = "no route has room for its load"
    STOPS_LIMIT = "the limit on stops (at most {limit}) is reached"
    NO_WAY = "no way leads to it and onward"
    DRIVING_LIMIT = "it would pass the limit on driving (at most {limit:duration})"
    DISTANCE_LIMIT = "it would pass the distance limit (at most {limit:distance})"
    DURATION_LIMIT = "it would pass the working time limit (at most {limit:duration})"
    OTHER_RULE = "it would break a rule ({fault})"
    NO_TIME = "there is no time for it{needs}"
    NO_TIME_BY_RULES = "{rules:either 9} leave no time for it{needs}"
    NO_TIME_SO_FAR = "the most promising places, though not all were tried, leave no time{needs}"
    WINDOW = "window {windows}"
    SERVICE = "service {service:duration}"
    RELEASE = "released at {at:time}"
    DAY_END = "day ends by {at:time}"
    NOT_ALL_TRIED = "no place has been found for it; with so many stops left out, not all were tried"

    # Several days are planned.
    NO_DAY = "its days ({days:join ; }) leave it none in this plan"
    REQUIRED_OFF = "requires {vehicle}, which does not work on {days:either 6}"
    NOBODY_WORKS = "no vehicle works on {days:either 6}"
    TOO_FEW_DAYS = "it needs {count} visits{gap}, but {days:list 6} {verb} room for only {most}"
    APART = " at least {gap} days apart"
    NO_DAY_LEFT = "its visits must be on different days{gap}, and those on {days:list 6} leave none"
    OTHER_VISITS = "it is visited on {days:list 6}, and its visits must be on different days{gap}"
    ON_DAYS = "on {days:list 6}, {fact}"
    EVERY_DAY = "on every day, {fact}"
    NOR_ON = "nor does it fit on {days:either 6}"
    DAY_LOCKED = "the plan is locked"

    # The day is under way.
    GOODS_ABOARD = "its goods are on {vehicle}"
    GOODS_STRANDED = "its goods are on {vehicle}, which has broken down"
    GOODS_AT_DEPOT = "its goods are at the depot"
    PARTNER_FAILED = "the other stop of its pair has failed"
    CALLED_OFF = "it is called off"
    NEEDS_VEHICLE = "it needs a vehicle"
    NO_TAKER = "{goods}. No vehicle that is working may serve it."
    PLACE_ON = "there is a place on {vehicle}"
    BEST_TRIED = "at the best place tried, {fault}"
    AND_THEN = "{first}. {second:capital}"


class Fix(Wording):
    EITHER = "{fixes:either}"
    ONE_OF = "{fixes:join  or }"
    ALL_OF = "{fixes:join ; also }"
    FOR_VEHICLE = "for {vehicle}, {fix}"

    PLACE_IT = "place it on the map or give its coordinates"
    GIVE_POSITION = "give its coordinates, or choose a map to look up its address"
    COMPLETE_PAIR = "give it one {half}, or clear its pair"
    CORRECT_WINDOW = "correct the window"
    FIT_SERVICE = "widen the window or shorten the service"
    ADD_DEPOT = "add one, then solve"
    ADD_FLEET = "add a fleet, then solve"

    SOLVE = "solve to plan it"
    SOLVE_AGAIN = "solve again"
    FIT_IN = "fit it in, or solve again"
    UNLOCK = "unlock it and solve again"
    SHARE_VEHICLE = "put them on one vehicle"
    PUT_BACK = "put {vehicle} back"
    MAKE_ROOM = "take other stops off {vehicle}"
    ADD_VEHICLE = "add a vehicle"
    ADD_ALIKE = "add a vehicle like {vehicle}"
    PRIORITY = "give it the highest priority"
    UNLOCK_AND_PRIORITY = "lift the locks and give it the highest priority"
    EASE_RULE = "ease that rule"  # for any rule that has no remedy of its own

    # For one vehicle with nothing else to do.
    GIVE_SKILLS = "give the vehicle the skills it needs"
    GIVE_ZONE = "give the vehicle that zone"
    CLEAR_PAIR_RANKS = "clear the ranks of its pair"
    SPLIT = "split the order or add a larger vehicle"
    RAISE_STOPS = "raise the vehicle's limit on stops"
    RAISE_DRIVING = "raise the vehicle's limit on driving"
    RAISE_DISTANCE = "raise the vehicle's distance limit"
    RAISE_DURATION = "raise the vehicle's limit on working time"
    CHECK_TRAVEL = "check the positions, or their entries in the travel table"
    WIDEN_WINDOW = "widen the window"
    WIDEN_BREAK = "widen the break's window"
    LENGTHEN_SHIFT = "lengthen the shift"
    PLAN_DAYS = "plan several days together, with the shift on each"
    CLOSE_LATER = "keep the depot open longer"
    START_EARLIER = "start the shift earlier"
    OPEN_EARLIER = "open the depot earlier"
    RELEASE_EARLIER = "release the goods earlier"

    # For a place among the other stops.
    ANY_VEHICLE = "clear its required vehicle"
    OPEN_ZONE = "make its zone preferred rather than strict"
    NO_RANK = "clear its rank"
    LONGER_RIDE = "allow a longer ride"
    RELOADING = "allow reloading"
    MORE_STOPS = "allow more stops"
    MORE_DRIVING = "allow more driving"
    LONGER_ROUTES = "allow longer routes"
    LONGER_DAYS = "allow longer days"
    LONGER_SHIFTS = "lengthen the shifts"
    WIDER_WINDOW = "widen its window"
    LATENESS = "allow {amount:duration} of lateness"
    OVERTIME = "allow {amount:duration} of overtime"
    BARE_LATENESS = "allow lateness of {amount:duration}"  # where times have no unit
    BARE_OVERTIME = "allow overtime of {amount:duration}"

    # Where several days are planned.
    FOR_DAY = "for {day}, {fix}"
    OTHER_PERIOD = "change its days, or plan days that include them"
    WORK_THEN = "change its days, or let a vehicle work then"
    FEWER_VISITS = "ask for fewer visits, or allow more days"
    SMALLER_GAP = "ask for fewer visits, lower its least gap, or allow more days"
    MOVE_OTHERS = "move its other visits, or lower its least gap"
    OR_CLOSER = "or lower its least gap"
    REQUIRED_THEN = "change its days, or its required vehicle"
    OR_OTHER_DAYS = "or allow it other days"
    UNLOCK_DAY = "unlock that day and solve again"

    # In a day under way.
    REOPEN = "mark it as still to do to plan it again"
    UNLOCK_ROUTE = "unlock its route"
    MOVE_THERE = "solve, or move it there"
    RUN_LATE = "allow lateness or overtime, or move it there by hand and tell the customer"
    EASE_OR_ADD = "ease that, or add a vehicle"


def vehicles_text(problem: Problem, vehicles: Sequence[int]) -> str:
    if len(vehicles) > 3:
        return counted(len(vehicles), "vehicle")
    if all(problem.vehicles[index].driver for index in vehicles):
        return listed(list(dict.fromkeys(problem.vehicles[index].daily_title for index in sorted(vehicles))))
    ids = list(dict.fromkeys(problem.vehicles[index].id for index in sorted(vehicles)))
    if ids[1:]:
        return f"vehicles {listed(ids)}"
    day = problem.vehicles[vehicles[0]].day if len(vehicles) == 1 else None
    return vehicle_label(listed(ids), "vehicle") + (f" ({day.label})" if day else "")


def windows_text(problem: Problem, stop: Stop) -> str:
    time = problem.units.time_text
    return " or ".join(f"{time(a)}–{time(b)}" if b < math.inf else f"from {time(a)}" for a, b in stop.windows)


def with_splitting(cause: Cause) -> Cause:
    """Return the cause with a word on splitting, unless its remedy has one."""

    def offers_it(value: object) -> bool:
        if isinstance(value, Fact):
            return value.kind is Fix.SPLIT or any(map(offers_it, value.values.values()))
        return isinstance(value, list) and any(map(offers_it, value))

    return (
        cause
        if offers_it(cause.remedy) or not cause.remedy
        else cause._replace(fact=Why.IF_SPLIT(fact=cause.fact))
    )
