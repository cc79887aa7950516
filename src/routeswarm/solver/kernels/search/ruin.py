"""The ruin half of a step: string removal (Christiaens and Vanden Berghe 2020) and tail swaps."""

from routeswarm.solver.kernels.jit import inline
from routeswarm.solver.kernels.records import (
    AWAY,
    FIRST_ROUTE,
    SLACK,
    UNSERVED,
    Instance,
    Records,
    Tuning,
    Workspace,
)
from routeswarm.solver.kernels.rng import below, uniform
from routeswarm.solver.kernels.routes.days import day_of, remove_misfits, remove_siblings
from routeswarm.solver.kernels.routes.legs import distance, drive_time, table_of
from routeswarm.solver.kernels.routes.links import (
    end_of,
    first_reload,
    is_touched,
    link,
    note_moved,
    pick_up,
    retry,
    spare_route,
    start_of,
    touch,
    unsplice,
)
from routeswarm.solver.kernels.routes.pricing import refresh
from routeswarm.solver.kernels.search.pairs import remove_partners

MOST_UNSERVED_PER_STEP = 4
SWEEP_WIDTH = 32  # seeds; steps that follow one another stay close, and so in the processor's cache


@inline
def _remove_string(instance: Instance, work: Workspace, tuning: Tuning, stop: int) -> None:
    """Take out a run of visits around `stop`, sometimes leaving its middle in place."""
    visits, random = work.now.visits, work.random
    route = visits[stop].route
    size, start, end = work.now.routes[route].stops, start_of(instance, route), end_of(instance, route)
    length = 1 + below(random, min(float(size), tuning.longest_string))
    spared = 0
    if 1 < length < size and uniform(random) < tuning.split_rate:
        spared = 1
        while length + spared < size and uniform(random) < tuning.split_growth:
            spared += 1
    first, last, span = stop, stop, 1
    backward = below(random, length + spared)
    while span < length + spared:
        if visits[first].previous != start and (span <= backward or visits[last].next == end):
            first = visits[first].previous
        else:
            last = visits[last].next
        span += 1

    touch(work, route)
    work.cuts[work.tally[0].cuts] = visits[first].previous
    work.tally[0].cuts += 1
    spared_from = 1 + below(random, length - 1)
    standing, node = visits[first].previous, first
    for position in range(span):
        following = visits[node].next
        if spared_from <= position < spared_from + spared or node >= instance.stops or not work.movable[node]:
            if visits[standing].next != node:
                link(instance.travel, visits, standing, node)
            standing = node
        else:
            pick_up(work, node)
        node = following
    link(instance.travel, visits, standing, node)


@inline
def _on_broken_route(instance: Instance, work: Workspace, otherwise: int) -> int:
    """Return a random stop of a route that is late or overloaded, or `otherwise` if none is."""
    tally, visits = work.tally[0], work.now.visits
    first, stop = below(work.random, tally.routes), otherwise
    for index in range(tally.routes):
        route = work.routes[(first + index) % tally.routes]
        if work.now.routes[route].excess:
            stop = visits[start_of(instance, route)].next
            for _ in range(below(work.random, work.now.routes[route].stops)):
                stop = visits[stop].next
            break
    return stop


@inline
def _remove_strings(instance: Instance, work: Workspace, tuning: Tuning, sweep: int, one_day: bool) -> None:
    """Cut a string from each of a few routes that pass close to a random seed, from number `sweep` on."""
    tally, random = work.tally[0], work.random
    seed = work.seeds[(sweep + below(random, min(tally.seeds, SWEEP_WIDTH))) % tally.seeds]
    strings = 1 + below(random, 4 * tuning.mean_removed / (1 + tuning.longest_string) - 1)
    if tally.excess > 1e-9 and tally.penalty > tuning.mend_above and uniform(random) < 0.5:
        seed = _on_broken_route(instance, work, seed)
    retried = 0
    if tally.unserved and (tuning.insistent or uniform(random) < 0.2):
        unserved = work.unserved[below(random, tally.unserved)]
        retry(instance, work, unserved)
        retried += 1
        if uniform(random) < 0.5:
            seed = unserved
    for rank in range(instance.near.shape[1]):
        stop = instance.near[seed, rank].stop
        route = work.now.visits[stop].route
        if route == UNSERVED and retried < MOST_UNSERVED_PER_STEP:
            retry(instance, work, stop)
            retried += 1
        elif route >= FIRST_ROUTE and work.movable[stop] and not is_touched(work, route):
            if one_day and tally.cuts and day_of(instance, route) != day_of(instance, work.touched[0]):
                continue
            _remove_string(instance, work, tuning, stop)
            if tally.cuts == strings:
                break


@inline
def _can_follow(instance: Instance, work: Workspace, tuning: Tuning, node: int, cut: int) -> bool:
    """Whether what comes after `cut` is still on time if it comes after `node` instead."""
    visit, tail = work.now.visits[node], work.now.visits[work.now.visits[cut].next]
    table = table_of(instance.travel, visit.route)
    length = distance(instance.travel, table, visit.site, tail.site)
    arrival = visit.departure + drive_time(instance.travel, table, visit.site, tail.site, length)
    return bool(
        not instance.timed
        or arrival <= tail.latest_start + SLACK + 3 * tuning.temperature / tuning.penalty / tuning.per_minute
    )


@inline
def _measure_tail(instance: Instance, visits: Records, cut: int) -> None:
    """Give the links after `cut` the legs of its route's class of vehicle."""
    route, node = visits[cut].route, visits[cut].next
    while node != end_of(instance, route):
        visits[node].route = route
        link(instance.travel, visits, node, visits[node].next)
        node = visits[node].next


@inline
def _swap_tails(instance: Instance, work: Workspace, cut: int, other_cut: int) -> None:
    """Exchange all that follows two nodes of different routes."""
    travel, visits = instance.travel, work.now.visits
    route, other_route = visits[cut].route, visits[other_cut].route
    touch(work, route)
    touch(work, other_route)
    end, other_end = end_of(instance, route), end_of(instance, other_route)
    tail = visits[cut].next, visits[end].previous, end
    other_tail = visits[other_cut].next, visits[other_end].previous, other_end
    for head, new_end, (first, last, old_end) in ((cut, end, other_tail), (other_cut, other_end, tail)):
        if first == old_end:
            link(travel, visits, head, new_end)
        else:
            link(travel, visits, head, first)
            link(travel, visits, last, new_end)
    if table_of(travel, route) != table_of(travel, other_route):
        _measure_tail(instance, visits, cut)
        _measure_tail(instance, visits, other_cut)


@inline
def _reconnect(instance: Instance, work: Workspace, tuning: Tuning) -> None:
    """Sometimes swap the tails or vehicles of two routes, which reinserting a few stops cannot do."""
    tally, visits, random = work.tally[0], work.now.visits, work.random
    cut = other_cut = int(work.cuts[0])
    draw = uniform(random)
    if draw < tuning.switch_rate:
        other_route = work.routes[below(random, tally.routes)]
        if tally.cuts > 1 and uniform(random) < 0.5:
            other_route = visits[work.cuts[1]].route
        cut, other_cut = start_of(instance, visits[cut].route), start_of(instance, other_route)
    elif draw < tuning.switch_rate + tuning.spare_rate:
        spare = spare_route(work)
        if spare != AWAY:
            other_cut = start_of(instance, spare)
    elif draw < tuning.switch_rate + tuning.spare_rate + tuning.tail_rate and tally.cuts > 1:
        other_cut = work.cuts[1 + below(random, tally.cuts - 1)]
        if not (
            _can_follow(instance, work, tuning, cut, other_cut)
            and _can_follow(instance, work, tuning, other_cut, cut)
        ):
            return
    route, other_route = visits[cut].route, visits[other_cut].route
    crosses = instance.weekly and day_of(instance, route) != day_of(instance, other_route)
    if route != other_route and (not crosses or uniform(random) < tuning.crossing_rate):
        _swap_tails(instance, work, cut, other_cut)
        if instance.weekly:
            remove_misfits(instance, work)


@inline
def _drop_reloads(instance: Instance, work: Workspace, route: int) -> None:
    """Drop reloads that start or end an empty trip, and at random one whose two trips fit as one."""
    visits, vehicle = work.now.visits, instance.vehicles[route]
    node, load = visits[start_of(instance, route)].next, 0.0
    while node != end_of(instance, route):
        visit = visits[node]
        if node < first_reload(instance):
            load += instance.sites[node].demand
        else:
            joined, ahead = load, visit.next
            while ahead < instance.stops:
                joined += instance.sites[ahead].demand
                ahead = visits[ahead].next
            needless = visit.previous >= instance.stops or visit.next >= instance.stops or not vehicle.reload
            if needless or (joined <= vehicle.capacity + SLACK and uniform(work.random) < 0.3):
                unsplice(instance.travel, visits, node)
                note_moved(work, node)
            else:
                load, visit.site = 0.0, vehicle.depot  # it may have come with another vehicle's tail
                link(instance.travel, visits, visit.previous, node)
                link(instance.travel, visits, node, visit.next)
        node = visit.next


@inline
def ruin(instance: Instance, work: Workspace, tuning: Tuning, sweep: int) -> None:
    """Fill `removed` and bring the tally's cost up to date.

    The cost may become infinite: without the triangle inequality, a shortened route can be late.
    """
    tally = work.tally[0]
    one_day = instance.weekly and uniform(work.random) < tuning.one_day_rate
    _remove_strings(instance, work, tuning, sweep, one_day)
    if tally.cuts:
        _reconnect(instance, work, tuning)
    if instance.weekly and not one_day and uniform(work.random) < tuning.series_rate:
        remove_siblings(instance, work)
    if instance.paired:
        remove_partners(instance, work)
    for index in range(tally.touched):
        if len(work.now.visits) > first_reload(instance):
            _drop_reloads(instance, work, work.touched[index])
        tally.cost += refresh(instance, work, work.touched[index])
