"""What stands between one stop and vehicles that have nothing else to do."""

from routeswarm.model.data.fleet import Vehicle, title_of
from routeswarm.model.data.legs import off_road
from routeswarm.model.data.places import Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.zones import zone_key
from routeswarm.model.evaluation.schedule import RouteSchedule
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.evaluation.visits import working_hours
from routeswarm.model.facts import Cause, Fact
from routeswarm.model.insertion.gaps import Obstacle
from routeswarm.model.reasons.lone_remedy import FAMILIAR_RULES
from routeswarm.model.reasons.reach import closed_to_all
from routeswarm.model.reasons.wording import Fix, Why, vehicles_text, windows_text
from routeswarm.model.units import number


def own_fault(problem: Problem, stop: Stop) -> Cause | None:
    """Return what is wrong with the stop itself, whatever the fleet."""
    if why := problem.why_unplaced(stop):
        return Cause(Why.NO_POSITION(detail=f", as {why}"), Fix.GIVE_POSITION())
    if stop.position is None and (doubt := problem.lookup.doubts.get(stop.address)):
        return Cause(Why.NO_POSITION(detail=f": {doubt}"), Fix.PLACE_IT())
    if cause := closed_to_all(problem, stop):
        return cause
    if stop.pair and not any(problem.stops[half] is stop for half in problem.halves.get(stop.pair, ())):
        return Cause(
            Why.ODD_PAIR(pair=stop.pair), Fix.COMPLETE_PAIR(half="delivery" if stop.collects else "pickup")
        )
    if stop.position is None and stop.matrix_row is None:
        return Cause(Why.NO_POSITION(detail=None), Fix.GIVE_POSITION())
    window = problem.start_windows(stop)[0]
    if window.ready <= window.due + stop.max_late + TOLERANCE:
        return None
    ready, due = min(stop.windows)
    if due < ready:
        return Cause(Why.REVERSED_WINDOW(due=due, ready=ready), Fix.CORRECT_WINDOW())
    return Cause(
        Why.SHORT_WINDOW(service=stop.service, windows=windows_text(problem, stop)), Fix.FIT_SERVICE()
    )


def lone_fact(
    problem: Problem,
    index: int,
    obstacle: Obstacle | None,
    vehicles: list[Vehicle],
    closest: RouteSchedule,
    whole: bool,
) -> Fact:
    """Return why these vehicles cannot serve the stop. `whole` says that they stand for the whole fleet.

    `closest` is the lone route that comes closest to keeping the rules.
    """
    stop, vehicle = problem.stops[index], problem.vehicles[closest.route.vehicle]
    if obstacle == "skills":
        halves = [problem.stops[half] for half in problem.job(index)]
        return _required_fact(problem, halves, vehicles) or _unsuited_fact(problem, index, vehicles, whole)
    if obstacle == "capacity":
        return _capacity_fact(problem, stop, vehicles, whole)
    if obstacle == "stops":
        return Why.NO_STOPS()
    faults = [rule for rule in closest.broken if rule.rule not in FAMILIAR_RULES]
    if any((stop.pair, stop.setup, stop.max_late, vehicle.max_overtime, vehicle.home is not None)):
        faults += closest.broken  # the sentences below are for a plain trip there and back
    if faults:
        return (Why.BREAKS_AS_PAIR if stop.pair else Why.BREAKS_ALONE)(fault=faults[0].fact)
    return _route_fact(problem, stop, closest, obstacle)


def _required_fact(problem: Problem, halves: list[Stop], vehicles: list[Vehicle]) -> Fact | None:
    """Return None if no vehicle is required, or if it is among these and so lacks a skill or a zone."""
    names = sorted({half.required_vehicle for half in halves} - {""})
    labels = [title_of(problem.vehicles, name) for name in names]
    if len(names) > 1:
        return Why.TWO_REQUIRED(vehicles=labels)
    if not names or any(vehicle.id == names[0] for vehicle in vehicles):
        return None
    known = any(vehicle.id == names[0] for vehicle in problem.vehicles)
    return (Why.REQUIRED if known else Why.REQUIRED_UNKNOWN)(vehicle=labels[0])


def _unsuited_fact(problem: Problem, index: int, vehicles: list[Vehicle], whole: bool) -> Fact:
    """Return how the stop's zone keeps these vehicles out, and which skills the rest of them lack."""
    zoning, halves = problem.zoning, [problem.stops[half] for half in problem.job(index)]
    admitted = [vehicle for vehicle in vehicles if not zoning.keeps_out(index, vehicle)]
    if len(admitted) == len(vehicles):
        return _skills_fact(halves, vehicles, whole)
    zone = zoning.names[index]
    if required := [v for v in vehicles if any(half.required_vehicle == v.id for half in halves)]:
        if required[0] in admitted:
            return _skills_fact(halves, vehicles, whole)
        return Why.REQUIRED_KEPT_OUT(vehicle=title_of(problem.vehicles, required[0].id), zone=zone)
    fact = Why.OTHERS_ZONE(zone=zone, owners=vehicles_text(problem, sorted(zoning.owners[zone_key(zone)])))
    return Why.ZONE_AND_SKILLS(zone=fact, skills=_skills_fact(halves, admitted, False)) if admitted else fact


def _skills_fact(halves: list[Stop], vehicles: list[Vehicle], whole: bool) -> Fact:
    needed = frozenset().union(*(half.skills for half in halves))
    for vehicle in vehicles:
        if any(half.required_vehicle == vehicle.id for half in halves):
            label = title_of(vehicles, vehicle.id)
            return Why.REQUIRED_LACKS(vehicle=label, skills=sorted(needed - vehicle.skills))
    unknown = needed.difference(*(vehicle.skills for vehicle in vehicles))
    skills = sorted(unknown or needed)
    noun, verb = ("skill", "is") if len(skills) == 1 else ("skills", "are")
    kind = Why.SKILLS_APART if not unknown else Why.SKILLS_UNKNOWN if whole else Why.SKILLS_MISSING
    return kind(skills=skills, noun=noun, verb=verb)


def _capacity_fact(problem: Problem, stop: Stop, vehicles: list[Vehicle], whole: bool) -> Fact:
    demand, pickup = problem.amounts(stop.demand), problem.amounts(stop.pickup)
    capacities = [problem.capacity(vehicle) for vehicle in vehicles]
    for kind, largest in enumerate(map(max, zip(*capacities, strict=True))):
        if (amount := max(demand[kind], pickup[kind])) > largest + TOLERANCE:
            shown, excess = problem.units.shown_load(kind), amount - largest
            decimals = 1 if shown.size != 1 and excess >= 0.1 else 3 if excess >= 0.001 else 6
            needs, takes = (
                f"{number(shown.of(v), decimals)} {shown.unit}".strip() for v in (amount, largest)
            )
            why = Why.LARGE_DEMAND if amount == demand[kind] else Why.LARGE_PICKUP
            return why(needs=needs, takes=takes, largest="largest vehicle" if whole else "largest")
    sizes = [f"({problem.units.loads_text(capacity)})" for capacity in dict.fromkeys(capacities)]
    return Why.LARGE_TOGETHER(needs=tuple(map(max, demand, pickup)), sizes=sizes)


def _route_fact(problem: Problem, stop: Stop, timed: RouteSchedule, obstacle: Obstacle | None) -> Fact:
    vehicle, broken = problem.vehicles[timed.route.vehicle], {rule.rule: rule for rule in timed.broken}
    rest = Why.WITH_BREAK() if any(visit.kind == "break" for visit in timed.visits) else None
    if "unreachable" in broken:
        return _road_fact(problem, timed.route.vehicle, stop, outward=broken["unreachable"].stop is not None)
    if obstacle == "distance":
        return Why.TOO_FAR(distance=timed.distance, limit=vehicle.max_distance)
    if obstacle == "driving":
        return Why.LONG_DRIVE(driving=sum(visit.drive for visit in timed.visits), limit=vehicle.max_driving)
    if obstacle == "window" or (obstacle is None and "window" in broken):
        return _window_fact(problem, stop, timed, rest)
    if obstacle != "duration":
        if "shift" in broken:
            return _shift_fact(problem, stop, timed, rest)
        if "break" in broken:
            return (Why.NO_BREAKS if vehicle.later_rests else Why.NO_BREAK)(
                service=stop.service, rest=vehicle.rest
            )
        if "window" in broken:
            return _window_fact(problem, stop, timed, rest)
    return Why.TOO_LONG(worked=timed.duration, rest=rest, limit=vehicle.max_duration)


def _road_fact(problem: Problem, index: int, stop: Stop, outward: bool) -> Fact:
    vehicle, travel = problem.vehicles[index], problem.travels[index]
    depot = problem.depots[vehicle.depot if outward else vehicle.end_depot or 0]
    if cause := off_road(travel, depot):
        return Why.DEPOT_OFF_ROAD(depot=depot.label, cause=cause)
    if cause := off_road(travel, stop):
        return cause.fact
    return (Why.NO_WAY_THERE if outward else Why.NO_WAY_BACK)(depot=depot.label)


def _window_fact(problem: Problem, stop: Stop, timed: RouteSchedule, rest: Fact | None) -> Fact:
    vehicle, visit = problem.vehicles[timed.route.vehicle], next(v for v in timed.visits if v.kind == "stop")
    opens, due = working_hours(problem, vehicle).ready, problem.start_windows(stop)[-1].due
    leaves, arrival = max(opens, stop.release) + problem.depots[vehicle.depot].service, visit.start
    held = Why.RELEASED(at=stop.release) if stop.release > opens else Why.LEAVING(at=leaves)
    if leaves + visit.drive > due + TOLERANCE:  # it is late even without the break
        arrival, rest = leaves + visit.drive, None
    deadline, late = (
        (Why.START_BY if problem.due_is_finish else Why.WINDOW_CLOSES)(at=due),
        max(arrival - due, 0.1),
    )
    return Why.TOO_LATE(
        deadline=deadline, rest=rest, arrival=arrival, late=late, held=held, drive=visit.drive
    )


def _shift_fact(problem: Problem, stop: Stop, timed: RouteSchedule, rest: Fact | None) -> Fact:
    vehicle = problem.vehicles[timed.route.vehicle]
    depot, end = problem.depots[vehicle.depot], vehicle.end_depot
    if timed.start > depot.hours.due + TOLERANCE:
        held = (Why.RELEASED if stop.release > depot.hours.due else Why.SHIFT_STARTS)(at=timed.start)
        return Why.LOADS_LATE(held=held, closing=Why.DEPOT_CLOSES(depot=depot))
    limit = Why.SHIFT_ENDS(at=vehicle.shift_end)
    if end is not None and problem.depots[end].hours.due < vehicle.shift_end:
        limit = Why.DEPOT_CLOSES(depot=problem.depots[end])
    released = Why.ASIDE(facts=[Why.RELEASED(at=stop.release)]) if stop.release >= timed.start > 0 else None
    start = next(visit.start for visit in timed.visits if visit.kind == "stop")
    ends = "finishes" if end is None else "is back"
    return Why.ENDS_LATE(start=start, held=released, ends=ends, end=timed.end, rest=rest, limit=limit)
