"""Times an edited plan, working out again only the routes that the edit touched."""

from dataclasses import replace

from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, Visit, schedule
from routeswarm.planner.editing.state import State, index_map


def retimed(timed: Schedule, before: State, after: State) -> Schedule:
    """Return the schedule of `after`, reusing routes of `timed`, a schedule in the problem of `before`."""
    old, new = timed.plan.problem, after.plan.problem
    if old is new:
        return schedule(after.plan, timed)
    if replace(old, stops=new.stops, vehicles=new.vehicles) != new or any(
        each.under_way or each.partner or each.has_setups or each.zoning.strict
        for each in (old, new)  # rules by which one stop or vehicle bears on another
    ):
        return schedule(after.plan)
    moved = index_map(before.stop_keys, after.stop_keys)
    same = {RELOAD: RELOAD} | {was: now for was, now in moved.items() if old.stops[was] is new.stops[now]}
    fleet = enumerate(zip(old.vehicles, new.vehicles, strict=False))
    same_vehicles = {index for index, (was, now) in fleet if was is now}
    known = [
        _renumbered(each, same, len(new.depots))
        for each in timed.routes
        if each.route.vehicle in same_vehicles and all(visit in same for visit in each.route.visits)
    ]
    return schedule(after.plan, Schedule(Plan(new), tuple(known), ()))


def _renumbered(timed: RouteSchedule, moved: dict[int, int], depots: int) -> RouteSchedule:
    route = Route(timed.route.vehicle, tuple(moved[visit] for visit in timed.route.visits))
    if route == timed.route:
        return timed
    visits = (
        visit
        if visit.stop is None
        else Visit("stop", depots + moved[visit.stop], moved[visit.stop], *visit[3:])
        for visit in timed.visits
    )
    broken = (rule if rule.stop is None else rule._replace(stop=moved[rule.stop]) for rule in timed.broken)
    return replace(timed, route=route, visits=tuple(visits), broken=tuple(broken))
