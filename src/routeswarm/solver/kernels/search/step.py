"""One step of ruin and recreate, and the placing of a job's first stops."""

import math

from routeswarm.solver.kernels.jit import apart, entry, inline
from routeswarm.solver.kernels.recombination.pooling import note_route
from routeswarm.solver.kernels.records import UNSERVED, Instance, Records, Tuning, Workspace
from routeswarm.solver.kernels.rng import uniform
from routeswarm.solver.kernels.routes.links import first_reload
from routeswarm.solver.kernels.routes.pricing import price_in_full
from routeswarm.solver.kernels.routes.undo import accept_or_undo, keep_if_best, penalised
from routeswarm.solver.kernels.search.recreate import recreate, shuffle_removed
from routeswarm.solver.kernels.search.ruin import ruin

DOUBTFUL_STEPS = 3  # price every place in full, after a step that bounds have misled


@inline
def _update_unserved(work: Workspace) -> None:
    """Update the list of unserved stops. `kept` must still hold the plan from before the step."""
    tally, count = work.tally[0], 0
    for index in range(tally.unserved):
        work.unserved[count] = work.unserved[index]
        count += work.now.visits[work.unserved[index]].route == UNSERVED
    for index in range(tally.removed):
        stop = work.removed[index]
        if work.now.visits[stop].route == UNSERVED and work.kept.visits[stop].route != UNSERVED:
            work.unserved[count] = stop
            count += 1
    tally.unserved = count


@entry
def place_waiting(instance: Instance, work: Workspace, tuning: Tuning) -> None:
    """Put each stop in `removed` in its cheapest place, or leave it out."""
    tally = work.tally[0]
    tally.touched, tally.cuts, tally.strain = 0, 0, -math.inf
    recreate(instance, work, tuning, math.inf, True)
    _update_unserved(work)
    accept_or_undo(instance, work, True)
    keep_if_best(instance, work)


@inline
def _reprice(instance: Instance, work: Workspace) -> None:
    """Price the changed routes in full, in place of the bounds that a trusting step used."""
    tally = work.tally[0]
    for index in range(tally.touched):
        totals = work.now.routes[work.touched[index]]
        if totals.stops:
            cost, totals.duration = price_in_full(instance, work, work.touched[index])
            cost += totals.price
            tally.cost, totals.cost = tally.cost + cost - totals.cost, cost


@inline
def _acceptable(tally: Records, threshold: float) -> bool:
    return bool(penalised(tally) <= threshold or (tally.strain < 0 and tally.cost < math.inf))


@apart
def take_step(instance: Instance, work: Workspace, tuning: Tuning, temperature: float, sweep: int) -> None:
    """Ruin and recreate the plan near a seed from number `sweep` on, then keep or undo the result."""
    tally = work.tally[0]
    cost, excess, loss = tally.cost, tally.excess, tally.loss
    threshold = penalised(tally) - temperature * math.log(1.0 - uniform(work.random))
    tally.touched = tally.cuts = tally.removed = tally.moved = 0
    tally.strain = 0.0
    bounded = instance.detailed and not instance.intricate and len(work.now.visits) == first_reload(instance)
    tally.trusting, tally.doubt = bounded and not tally.doubt, max(0, tally.doubt - 1)
    ruin(instance, work, tuning, sweep)
    shuffle_removed(instance, work)
    accepted = (
        tally.cost < math.inf
        and recreate(instance, work, tuning, threshold, False)
        and _acceptable(tally, threshold)
    )
    if accepted and tally.trusting:
        _reprice(instance, work)
        accepted = _acceptable(tally, threshold)
        tally.doubt = 0 if accepted else DOUBTFUL_STEPS
    tally.trusting = False
    if accepted and (tally.unserved or tally.loss):
        _update_unserved(work)
    accept_or_undo(instance, work, accepted)
    if not accepted:
        tally.cost, tally.excess, tally.loss = cost, excess, loss
        return
    keep_if_best(instance, work)
    if temperature < tuning.note_below and tally.cost < cost - 1e-9:
        for index in range(tally.touched):
            note_route(instance, work, work.touched[index])
