"""Remarks on stops that are served from outside their zone, and on zones that bind nobody."""

from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches

from routeswarm.model.data.zones import Zoning, zone_key
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.review.remark import Advice, Remark, Seen

_MOST_COMPARED = 50  # names of zones
_ALIKE = 0.75  # of a name's letters


def strays(schedule: Schedule) -> Iterator[Remark]:
    plan, problem = schedule.plan, schedule.plan.problem
    served = [(stop, owners) for stop, owners in problem.zoning.owned() if stop in plan.vehicle_of]
    if outside := [stop for stop, owners in served if plan.vehicle_of[stop] not in owners]:
        stop, vehicle = outside[0], plan.vehicle_of[outside[0]]
        seen = (Seen.OUTSIDE_ZONES if outside[1:] else Seen.OUTSIDE_ZONE)(
            count=len(outside),
            total=len(served),
            stop=problem.stops[stop].label,
            zone=problem.zoning.names[stop],
            driver=problem.vehicles[vehicle].title,
        )
        faulty = {rule.stop for rule in schedule.broken if rule.rule == "zone"}
        advice = Advice.SOLVE_FOR_ZONES if faulty else Advice.KEEP_TO_ZONE
        yield Remark("outside zone", seen, advice(), "edit stops", vehicle, stop)


def open_zones(schedule: Schedule) -> Iterator[Remark]:
    """Name the zones that no vehicle at work has, on a day whose fleet names zones."""
    problem = schedule.plan.problem
    zoning = problem.zoning
    if not zoning.of_fleet:
        return
    if not (zoning.outlines or any(zoning.names)):
        seen = Seen.NO_STOP_IN_ZONE(zones=sorted(zoning.of_fleet.values()))
        yield Remark("open zone", seen, Advice.GIVE_STOPS_ZONES(), "edit fleet")
    names = {zone_key(name): name for name in reversed(zoning.names) if zone_key(name) not in zoning.owners}
    counts = Counter(key for key in map(zone_key, zoning.names) if key and key in names)
    if counts:
        meant = ((names[key], _meant(zoning, key)) for key in list(counts)[:_MOST_COMPARED])
        typo = next((Seen.ZONE_TYPO(zone=zone, other=other) for zone, other in meant if other), None)
        zones, noun = [names[key] for key in counts], "zones" if len(counts) > 1 else "zone"
        seen = Seen.OPEN_ZONE(noun=noun, zones=zones, count=counts.total(), typo=typo)
        yield Remark("open zone", seen, (Advice.CORRECT_ZONE if typo else Advice.GIVE_ZONE)(), "edit fleet")


def _meant(zoning: Zoning, key: str) -> str:
    """Return a zone of the fleet whose name is nearly this one. Names with other numbers are not."""
    digits = [*filter(str.isdigit, key)]
    rivals = [other for other in zoning.of_fleet if [*filter(str.isdigit, other)] == digits]
    close = get_close_matches(key, rivals, 1, _ALIKE) if len(key) > 3 else []
    if not close or close[0] == key or key.split()[:-1] == close[0].split()[:-1] != []:  # Area A, Area B
        return ""
    return zoning.of_fleet[close[0]]
