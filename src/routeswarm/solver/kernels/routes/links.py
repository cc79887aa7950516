"""Routes as linked nodes, and the record of what a step has changed."""

from routeswarm.solver.kernels.jit import inline, kernel
from routeswarm.solver.kernels.records import (
    AWAY,
    NO_GAP,
    NO_RELOAD,
    RELOAD_BEFORE,
    UNSERVED,
    Instance,
    Layout,
    Records,
    Travel,
    Workspace,
)
from routeswarm.solver.kernels.rng import below
from routeswarm.solver.kernels.routes.legs import distance, drive_time, table_of


@inline
def start_of(instance: Instance, route: int) -> int:
    return instance.stops + 2 * route


@inline
def end_of(instance: Instance, route: int) -> int:
    return instance.stops + 2 * route + 1


@inline
def first_reload(instance: Instance) -> int:
    return instance.stops + 2 * len(instance.vehicles)


@inline
def link(travel: Travel, visits: Records, node: int, following: int) -> None:
    visit, next_visit = visits[node], visits[following]
    table = table_of(travel, visit.route)
    visit.next, next_visit.previous = following, node
    visit.leg = distance(travel, table, visit.site, next_visit.site)
    visit.drive = drive_time(travel, table, visit.site, next_visit.site, visit.leg)


@inline
def link_route(instance: Instance, visits: Records, route: int) -> None:
    """Make a route of the stops that follow its start by `next` alone."""
    node = start_of(instance, route)
    while visits[node].next < instance.stops:
        link(instance.travel, visits, node, visits[node].next)
        node = visits[node].next
        visits[node].route = route
    link(instance.travel, visits, node, end_of(instance, route))


@inline
def count_stop(instance: Instance, totals: Records, stop: int) -> None:
    """Add the stop's load and count to the totals of the route it has joined."""
    totals.stops, totals.opening = totals.stops + 1, 0.0
    totals.room -= instance.sites[stop].demand


@inline
def splice(travel: Travel, visits: Records, after: int, node: int) -> None:
    visits[node].route = visits[after].route
    link(travel, visits, node, visits[after].next)
    link(travel, visits, after, node)


@inline
def unsplice(travel: Travel, visits: Records, node: int) -> None:
    link(travel, visits, visits[node].previous, visits[node].next)
    visits[node].route = AWAY


@inline
def is_touched(work: Workspace, route: int) -> bool:
    found = False
    for index in range(work.tally[0].touched):
        found |= work.touched[index] == route
    return found


@inline
def touch(work: Workspace, route: int) -> None:
    if not is_touched(work, route):
        work.touched[work.tally[0].touched] = route
        work.tally[0].touched += 1


@inline
def note_moved(work: Workspace, node: int) -> None:
    work.moved[work.tally[0].moved] = node
    work.tally[0].moved += 1


@inline
def pick_up(work: Workspace, stop: int) -> None:
    """Add a stop that is linked to no route to those that wait to go back in."""
    work.now.visits[stop].route = AWAY
    work.removed[work.tally[0].removed] = stop
    work.tally[0].removed += 1
    note_moved(work, stop)


@inline
def retry(instance: Instance, work: Workspace, stop: int) -> None:
    """Give an unserved stop another chance in this step."""
    work.tally[0].loss -= instance.sites[stop].worth
    work.tally[0].strain -= work.weights[stop]
    pick_up(work, stop)


@inline
def leave_out(instance: Instance, work: Workspace, stop: int) -> None:
    work.now.visits[stop].route = UNSERVED
    work.tally[0].loss += instance.sites[stop].worth
    work.tally[0].strain += work.weights[stop]


@kernel
def spare_route(work: Workspace) -> int:
    """Return a random route without stops, or AWAY if every vehicle is in use."""
    count = work.tally[0].routes
    chosen, seen = AWAY, 0
    for index in range(count):
        route = work.routes[index]
        if work.now.routes[route].stops == 0:
            seen += 1
            if below(work.random, seen) == 0:
                chosen = route
    return chosen


@inline
def spare_reload(instance: Instance, work: Workspace, route: int) -> int:
    """Return a reload node for `route` that is in use neither now nor before this step."""
    tally, first = work.tally[0], first_reload(instance)
    while True:
        node = first + tally.next_reload
        if work.now.visits[node].route == AWAY and work.kept.visits[node].route == AWAY:
            work.now.visits[node].site = instance.vehicles[route].depot
            return int(node)
        tally.next_reload = (tally.next_reload + 1) % (len(work.now.visits) - first)


@inline
def splice_reload(instance: Instance, work: Workspace, reload: int, after: int, last: int) -> int:
    """Link in a reload after node `after` or node `last`, as `reload` says. Return it, or NO_GAP."""
    if reload == NO_RELOAD:
        return NO_GAP
    node = spare_reload(instance, work, work.now.visits[after].route)
    splice(instance.travel, work.now.visits, after if reload == RELOAD_BEFORE else last, node)
    return node


@inline
def take_form(instance: Instance, stop: int, day: int) -> None:
    """Give the stop the hours and loads that it has on the day; see `Week`."""
    week = instance.week
    if len(week.varies) and week.varies[stop]:
        form, terms = week.form_of[day], instance.terms[stop]
        instance.sites[stop], own = week.sites[form, stop], week.terms[form, stop]
        terms.carried, terms.on_time, terms.opens, terms.closes = (
            own.carried,
            own.on_time,
            own.opens,
            own.closes,
        )
        terms.closure, terms.closure_end = own.closure, own.closure_end
        for kind in range(instance.demands.shape[1]):
            instance.demands[stop, kind] = week.demands[form, stop, kind]
            instance.pickups[stop, kind] = week.pickups[form, stop, kind]


@kernel
def take_forms(instance: Instance, visits: Records, route: int) -> None:
    """Give all stops of the route the hours and loads of its day."""
    node = visits[start_of(instance, route)].next
    while node != end_of(instance, route):
        if node < instance.stops:
            take_form(instance, node, instance.week.days[route])
        node = visits[node].next


@kernel
def copy_route(instance: Instance, source: Layout, target: Layout, route: int) -> None:
    target.routes[route] = source.routes[route]
    node, end = start_of(instance, route), end_of(instance, route)
    while node != end:
        target.visits[node] = source.visits[node]
        if instance.detailed and not instance.intricate:
            target.spans[node] = source.spans[node]
        node = source.visits[node].next
    target.visits[end], target.spans[end] = source.visits[end], source.spans[end]
    node = start_of(instance, route)
    while instance.overlap_price and node != end:
        target.outline[node] = source.outline[node]
        node = source.visits[node].next
    if len(instance.week.varies):
        take_forms(instance, source.visits, route)
    for kind in range(source.loads.shape[1] if instance.detailed else 0):
        target.loads[route, kind] = source.loads[route, kind]
