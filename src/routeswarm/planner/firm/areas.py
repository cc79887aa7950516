"""How much each earlier day counts towards who is usual at a place. `model/data/usual.py` then decides."""

import datetime
import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from routeswarm.formats.firm.days import Call, Driver, SentDay
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import EarlierVisit, Position
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import usual_vehicles

# With these two, last Tuesday outweighs all Tuesdays before it, and all of the other days since.
_HALF_LIFE_DAYS = 7
_SAME_WEEKDAY = 8.0
_USUAL_OVER_STAND_IN = 2.0
_LONGEST_ABSENCE = datetime.timedelta(weeks=6)  # after it, the area belongs to those who stood in
_MOST_VISITS = 5000  # or five for each of today's stops, if that is more


def with_areas(problem: Problem, days: Sequence[SentDay], date: datetime.date) -> Problem:
    """Return the problem with the days' calls as its earlier visits, weighted for a plan on this date.

    A stand-in's call counts for the driver who was off too, and more, so the area returns with that driver.
    """
    latest = {(day.date, call.name, call.position): call for day in days for call in day.calls}
    weight_on = _weights({day.date for day in days}, date, 1.0 if problem.period else _SAME_WEEKDAY)
    regulars = {_person(driver) for driver in _recent_drivers(days)}
    totals: dict[tuple[str, Position | None, Driver], float] = defaultdict(float)
    for (then, name, position), call in latest.items():
        totals[name, position, call.driver] += weight_on[then]
        if call.stands_in_for and _person(call.stands_in_for) in regulars:
            totals[name, position, call.stands_in_for] += _USUAL_OVER_STAND_IN * weight_on[then]
    heaviest = heapq.nlargest(max(_MOST_VISITS, 5 * len(problem.stops)), totals, totals.__getitem__)
    return replace(problem, earlier=tuple(EarlierVisit(*key[:2], *key[2], totals[key]) for key in heaviest))


def _weights(
    dates: set[datetime.date], today: datetime.date, same_weekday: float
) -> dict[datetime.date, float]:
    """Return a weight for each date. Ages count from the nearest, so that a long pause fades nothing."""
    ages = {date: abs((today - date).days) for date in dates}
    least = min(ages.values(), default=0)
    return {
        date: 0.5 ** min((age - least) / _HALF_LIFE_DAYS, 20) * (1 if age % 7 else same_weekday)
        for date, age in ages.items()
    }


def _person(driver: Driver) -> str:
    return (driver.name or driver.vehicle).casefold()


def _recent_drivers(days: Sequence[SentDay]) -> set[Driver]:
    since = max((day.date for day in days), default=datetime.date.max) - _LONGEST_ABSENCE
    return {call.driver for day in days if day.date >= since for call in day.calls}


def calls_of(plan: Plan, days: Sequence[SentDay], date: datetime.date) -> tuple[Call, ...]:
    """Return who serves each stop of the plan, and in whose place if its usual driver is off."""
    problem = plan.problem
    drivers = [Driver(vehicle.id, vehicle.driver) for vehicle in problem.vehicles]
    present = [vehicle for vehicle in problem.vehicles if vehicle.available]
    names = {name.casefold() for vehicle in present for name in (vehicle.id, vehicle.driver)}
    absent = sorted(driver for driver in _recent_drivers(days) if _person(driver) not in names)
    stood_in: dict[int, Driver] = {}
    if absent:
        everyone = (*(Vehicle(id=driver.vehicle, driver=driver.name) for driver in absent), *present)
        usual = usual_vehicles(with_areas(replace(problem, vehicles=everyone), days, date), guess=True)
        firsts = {stop: min(each.vehicles) for stop, each in usual.items()}
        stood_in = {stop: absent[first] for stop, first in firsts.items() if first < len(absent)}
    return tuple(
        Call(problem.stops[stop].label, problem.stops[stop].position, drivers[vehicle], stood_in.get(stop))
        for stop, vehicle in plan.vehicle_of.items()
    )
