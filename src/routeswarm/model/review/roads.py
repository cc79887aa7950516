"""Remarks on what the routes meet on the road, and on sizes that no map is there to heed."""

from collections.abc import Iterator
from itertools import pairwise

from routeswarm.model.data.legs import SIZE_FIELDS, RoadNote, TravelByClass, TravelWithNotes
from routeswarm.model.data.places import Place
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, Visit
from routeswarm.model.review.remark import Advice, Remark, Seen, driver_of, more, place_of
from routeswarm.model.units import size_text, weight_text


def road_notes(problem: Problem, timed: RouteSchedule) -> dict[int, tuple[RoadNote, ...]]:
    """Return the notes of each leg that has any, by the index of the visit that the leg leads to."""
    travel = problem.travels[timed.route.vehicle]
    if not isinstance(travel, TravelWithNotes):
        return {}
    return {at: notes for at, start, end in _legs(problem, timed) if (notes := travel.on_leg(start, end))}


def _legs(problem: Problem, timed: RouteSchedule) -> list[tuple[int, Place, Place]]:
    """Return each leg's ends, after the index of the visit that it leads to."""
    calls = [(at, problem.places[v.place]) for at, v in enumerate(timed.visits) if v.place is not None]
    return [(at, origin, place) for (_, origin), (at, place) in pairwise(calls)]


def tight_limits(schedule: Schedule) -> Iterator[Remark]:
    """Remark on a limit that a route passes only because its vehicle is taken to be as small as a car."""
    problem = schedule.plan.problem
    passed: list[tuple[RouteSchedule, Visit, RoadNote]] = []
    for timed in schedule.routes:
        vehicle, travel = problem.vehicles[timed.route.vehicle], problem.travels[timed.route.vehicle]
        if isinstance(travel, TravelWithNotes):
            passed += [
                (timed, timed.visits[at], note)
                for at, origin, place in _legs(problem, timed)
                for note in travel.tight_on_leg(origin, place)
                if not (timed.visits[at].past or getattr(vehicle, SIZE_FIELDS.get(note.kind, ""), True))
            ]
    if not passed:
        return
    timed, visit, note = min(passed, key=lambda each: (each[2].kind != "height", each[2].kind, each[2].value))
    seen = Seen.TIGHT(
        driver=driver_of(problem, timed),
        kind=note.kind,
        size=(weight_text if note.kind == "weight" else size_text)(note.value),
        street=note.name or f"the way to {place_of(problem, visit)}",
        more=more(len({each for _, _, each in passed}), "limit", "in the plan"),
    )
    yield Remark("size", seen, Advice.GIVE_SIZE(), "edit fleet", timed.route.vehicle, visit.stop)


def ferries(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    crossings = [
        (timed, timed.visits[at], note)
        for timed in schedule.routes
        for at, notes in road_notes(problem, timed).items()
        for note in notes
        if note.kind == "crossing" and not timed.visits[at].past
    ]
    if not crossings:
        return
    timed, visit, note = crossings[0]
    names = list(dict.fromkeys(f'"{each.name}"' for _, _, each in crossings if each.name))
    routes = {each.route.vehicle for each, _, _ in crossings}
    seen = Seen.FERRY(
        driver=driver_of(problem, timed),
        ferry=f'the ferry "{note.name}"' if note.name else "a ferry",
        place=place_of(problem, visit),
        more=more(len(routes), "route", "too"),
        others=Seen.FERRIES(names=names) if len(names) > bool(note.name) else None,
        wait=Seen.FERRY_WAIT(wait=note.value) if note.value else Seen.NO_FERRY_WAIT(),
    )
    advice = Advice.CHECK_TIMETABLE if note.value else Advice.ALLOW_FERRY_WAIT
    yield Remark("ferry", seen, advice(), "set ferries", timed.route.vehicle, visit.stop)


def unheeded_sizes(schedule: Schedule) -> Iterator[Remark]:
    """Remark on sizes and profiles where travel is not along roads. A matrix may go by the profile."""
    problem = schedule.plan.problem
    if isinstance(problem.class_travels[0], TravelWithNotes):
        return
    in_matrix = isinstance(problem.travel, TravelByClass)
    kinds = {vehicle: problem.vehicles[vehicle].vehicle_class for vehicle, _ in schedule.plan.routes}
    sized = [vehicle for vehicle, kind in kinds.items() if kind.has_size]
    if given := sized or [vehicle for vehicle, kind in kinds.items() if kind.profile and not in_matrix]:
        labels = [problem.vehicles[vehicle].title for vehicle in sorted(given)]
        seen = Seen.UNHEEDED(what="size" if sized else "profile", vehicles=labels)
        if problem.coordinates == "geographic" and not in_matrix:
            yield Remark("size", seen, Advice.USE_ROADS(), "use roads", min(given))
        else:
            yield Remark("size", seen, Advice.CHECK_LIMITS(), "edit fleet", min(given))
