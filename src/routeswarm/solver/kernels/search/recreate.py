"""The recreate half of a step: cheapest insertion with blinks."""

import math

from routeswarm.solver.kernels.jit import apart, inline
from routeswarm.solver.kernels.records import (
    AWAY,
    NO_GAP,
    NO_RELOAD,
    UNSERVED,
    Choice,
    Instance,
    Tuning,
    Workspace,
)
from routeswarm.solver.kernels.rng import below, uniform
from routeswarm.solver.kernels.routes.links import spare_route, start_of
from routeswarm.solver.kernels.routes.undo import penalised
from routeswarm.solver.kernels.search.gaps import (
    all_gaps,
    depot_gaps,
    likely_gaps,
    neighbour_gaps,
    route_gaps,
)
from routeswarm.solver.kernels.search.insertion import cheapest_gap, insert
from routeswarm.solver.kernels.search.pairs import place_pair
from routeswarm.solver.kernels.search.series import place_series


@inline
def shuffle_removed(instance: Instance, work: Workspace) -> None:
    """Order the removed stops by one of the instance's keys, or at random."""
    removed, keys, random = work.removed, work.keys, work.random
    order = below(random, 1.5 * len(instance.sort_keys))
    unserved_first = work.tally[0].unserved > 0 and uniform(random) < 0.5
    for index in range(work.tally[0].removed):
        stop = removed[index]
        key = uniform(random)
        if order < len(instance.sort_keys):
            key = instance.sort_keys[order, stop] + 1e-6 * key
        if unserved_first and work.kept.visits[stop].route == UNSERVED:
            key -= 2.0
        position = index
        while position > 0 and keys[position - 1] > key:
            removed[position], keys[position] = removed[position - 1], keys[position - 1]
            position -= 1
        removed[position], keys[position] = stop, key


@inline
def _worth_widening(work: Workspace, tuning: Tuning, choice: Choice, driving: float) -> bool:
    dear = driving > tuning.wide_above * tuning.long_leg * tuning.lowest_rate
    return dear or choice.after == NO_GAP or uniform(work.random) < tuning.wide_rate


@inline
def _choose(
    instance: Instance,
    work: Workspace,
    tuning: Tuning,
    stop: int,
    budget: float,
    spare: int,
    thorough: bool,
    plain: bool,
) -> Choice:
    """Search ever wider for a place that costs less than `budget`; in the `spare` route alone, if given."""
    choice = Choice(budget, NO_GAP, NO_RELOAD, 0.0)
    for width in range(3):
        driving = choice.cost - (tuning.service_rate * instance.sites[stop].service if width else 0.0)
        if spare != AWAY:
            work.gaps[0] = start_of(instance, spare)
            gaps = int(width == 0 and work.now.routes[spare].room >= instance.sites[stop].demand)
        elif width == 0 or (width == 1 and _worth_widening(work, tuning, choice, driving)):
            if width:
                gaps = depot_gaps(instance, work, tuning, stop, choice.cost)
            else:
                gaps = likely_gaps(instance, work, stop, budget)
            ranks = (tuning.nearest, tuning.neighbours) if width else (0, tuning.nearest)
            gaps = neighbour_gaps(instance, work, tuning, stop, ranks, driving, gaps)
            if not plain and instance.priced and not width:
                gaps = route_gaps(instance, work, stop, instance.terms[stop].favourite, gaps)
        elif width == 2 and choice.after == NO_GAP and budget == math.inf and (thorough or tuning.insistent):
            gaps = all_gaps(instance, work, stop)
        else:
            break
        blink_rate = 0.0 if thorough else tuning.blink_rate
        choice = cheapest_gap(instance, work, stop, gaps, choice, blink_rate, plain)
    return choice


@inline
def _unavoidable_pay(work: Workspace, tuning: Tuning, service: float) -> float:
    """Return the least pay for the `service` time yet to be placed, less what waiting can absorb."""
    for index in range(work.tally[0].touched if tuning.service_rate else 0):
        service -= work.now.routes[work.touched[index]].idle
    return tuning.service_rate * max(0.0, service)


@inline
def _put_back(
    instance: Instance, work: Workspace, tuning: Tuning, threshold: float, thorough: bool, plain: bool
) -> bool:
    tally = work.tally[0]
    # A new route never wins on one stop's cost alone, so now and then it is imposed.
    spare = spare_route(work) if not thorough and uniform(work.random) < tuning.opening_rate else AWAY
    service = 0.0
    for index in range(tally.removed if tally.trusting else 0):
        service += instance.sites[work.removed[index]].service
    for index in range(tally.removed):
        stop = int(work.removed[index])
        in_series = not plain and instance.weekly and instance.week.series_of[stop]
        if in_series and work.now.visits[stop].route != AWAY:  # it has gone with an earlier visit
            continue
        service -= instance.sites[stop].service
        budget = threshold - penalised(tally) - _unavoidable_pay(work, tuning, service)
        budget = math.inf if tally.strain < 0 else budget
        imposed = AWAY if index else spare
        if in_series:
            service -= place_series(instance, work, tuning, index, budget, imposed, thorough)
        elif plain or not instance.paired or instance.terms[stop].partner == stop:
            choice = _choose(instance, work, tuning, stop, budget, imposed, thorough, plain)
            insert(instance, work, stop, choice, plain)
        elif work.now.visits[stop].route == AWAY:  # else it has gone with its partner
            place_pair(
                instance, work, stop, budget, imposed, 0.0 if thorough else tuning.blink_rate, 0, False
            )
        if tally.strain > 0:
            return False
    return True


@apart
def recreate_plainly(
    instance: Instance, work: Workspace, tuning: Tuning, threshold: float, thorough: bool
) -> bool:
    return _put_back(instance, work, tuning, threshold, thorough, True)


@apart
def recreate_in_general(
    instance: Instance, work: Workspace, tuning: Tuning, threshold: float, thorough: bool
) -> bool:
    return _put_back(instance, work, tuning, threshold, thorough, False)


@inline
def recreate(instance: Instance, work: Workspace, tuning: Tuning, threshold: float, thorough: bool) -> bool:
    """Put the removed stops back. False as soon as the result cannot be accepted.

    For that the unserved stops must weigh less than before, or the same at a cost within
    `threshold`. If `thorough`, a stop stays out only when no gap in the plan can take it.

    The loop is compiled twice. In the `plain` copy, the compiler drops all that a plain day does not use.
    """
    if instance.detailed or instance.paired or instance.priced or instance.weekly:
        return recreate_in_general(instance, work, tuning, threshold, thorough)
    return recreate_plainly(instance, work, tuning, threshold, thorough)
