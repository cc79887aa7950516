"""The days of a week's visits. A set of days is a number in which bit n stands for day n."""

from routeswarm.solver.kernels.jit import apart, inline, kernel
from routeswarm.solver.kernels.records import FIRST_ROUTE, NO_DAY, UNSERVED, Instance, Workspace
from routeswarm.solver.kernels.routes.links import end_of, pick_up, retry, start_of, touch, unsplice


@inline
def only(day: int) -> int:
    return 1 << int(day)


@inline
def day_of(instance: Instance, route: int) -> int:
    """Return the route's day, which is 0 for what is on no route."""
    return int(instance.week.days[route])


@kernel
def taken_days(instance: Instance, work: Workspace, stop: int) -> int:
    """Return the days that the other visits of the stop's series are on, or are pinned to."""
    week, days = instance.week, 0
    series = week.series[week.series_of[stop]]
    for visit in week.visits[series.first_visit : series.last_visit]:
        if visit != stop:
            days |= only(work.pins[visit] or day_of(instance, work.now.visits[visit].route))
    return days & ~(only(0) | only(NO_DAY))


@kernel
def open_days(instance: Instance, work: Workspace, stop: int) -> int:
    """Return the days on which the visit may be made, while the others of its series stay."""
    if work.pins[stop]:
        return only(work.pins[stop]) & ~only(NO_DAY)
    week, taken, days = instance.week, taken_days(instance, work, stop), 0
    series = week.series[week.series_of[stop]]
    for pattern in week.patterns[series.first_pattern : series.last_pattern]:
        days |= pattern if pattern & taken == taken else 0
    return days & ~taken


@apart
def remove_misfits(instance: Instance, work: Workspace) -> int:
    """Take out the visits that new links have carried to a day that is not open to them. Count them."""
    tally, visits, before = work.tally[0], work.now.visits, work.tally[0].removed
    for route in work.touched[: tally.touched]:
        node = visits[start_of(instance, route)].next
        while node != end_of(instance, route):
            visits[node].route, node = route, visits[node].next
    for route in work.touched[: tally.touched]:
        day, node = day_of(instance, route), visits[start_of(instance, route)].next
        while node != end_of(instance, route):
            in_series = node < instance.stops and instance.week.series_of[node]
            has_moved = in_series and day_of(instance, work.kept.visits[node].route) != day
            if has_moved and not open_days(instance, work, node) & only(day):
                unsplice(instance.travel, visits, node)
                pick_up(work, node)
            node = visits[node].next
    return int(tally.removed - before)


@apart
def remove_siblings(instance: Instance, work: Workspace) -> None:
    """Also take out the other visits of the removed stops' series, where those have a choice of days."""
    tally, visits, week = work.tally[0], work.now.visits, instance.week
    for stop in work.removed[: tally.removed]:
        series = week.series[week.series_of[stop]]
        if work.pins[stop] or series.last_pattern - series.first_pattern < 2:
            continue
        for visit in week.visits[series.first_visit : series.last_visit]:
            route = visits[visit].route
            if route == UNSERVED:
                retry(instance, work, visit)
            elif route >= FIRST_ROUTE and work.movable[visit] and not work.pins[visit]:
                touch(work, route)
                work.cuts[tally.cuts], tally.cuts = visits[visit].previous, tally.cuts + 1
                unsplice(instance.travel, visits, visit)
                pick_up(work, visit)
