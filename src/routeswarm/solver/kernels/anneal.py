"""Ruin and recreate under simulated annealing: the improvement step inside every particle."""

import math

import numpy as np
from numpy.typing import NDArray

from routeswarm.solver.kernels.archive import note_route
from routeswarm.solver.kernels.chance import below, uniform
from routeswarm.solver.kernels.jit import entry, inline
from routeswarm.solver.kernels.links import copy_route
from routeswarm.solver.kernels.records import UNSERVED, Instance, Tuning, Workspace
from routeswarm.solver.kernels.recreate import penalised, recreate, shuffle_removed
from routeswarm.solver.kernels.ruin import ruin


@inline
def _accept_or_undo(instance: Instance, work: Workspace, accepted: bool) -> None:
    tally = work.tally[0]
    source, target = (work.now, work.kept) if accepted else (work.kept, work.now)
    for index in range(tally.touched):
        copy_route(instance, source, target, work.touched[index])
    for index in range(tally.moved):
        target.visits[work.moved[index]].route = source.visits[work.moved[index]].route


@inline
def _update_unserved(work: Workspace) -> None:
    """Bring the list up to date, while `kept` still tells which stops were on it."""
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


@inline
def _keep_if_best(instance: Instance, work: Workspace) -> None:
    tally = work.tally[0]
    for index in range(tally.touched):
        route = work.touched[index]
        if not work.is_dirty[route]:
            work.is_dirty[route], work.dirty[tally.dirty] = True, route
            tally.dirty += 1
    if tally.loss < tally.best_loss or (
        tally.loss == tally.best_loss and tally.cost < tally.best_cost - 1e-9
    ):
        for index in range(tally.dirty):
            if work.now.routes[work.dirty[index]].excess:
                return
        tally.best_loss, tally.best_cost = tally.loss, tally.cost
        for index in range(tally.dirty):
            copy_route(instance, work.now, work.best, work.dirty[index])
            work.is_dirty[work.dirty[index]] = False
        tally.dirty = 0


@entry
def anneal(instance: Instance, work: Workspace, tuning: Tuning, halt: NDArray[np.bool_]) -> int:
    """Place the stops waiting in `removed`, then take steps until done or halted. Returns how many."""
    tally = work.tally[0]
    temperature, tally.per_minute, tally.per_load = tuning.temperature, tuning.per_minute, tuning.per_load
    first_seed = below(work.random, tally.seeds)
    for step in range(tuning.steps + 1):
        tally.penalty = tuning.penalty if step == 1 else tally.penalty * tuning.hardening
        cost, excess, loss, repairing = tally.cost, tally.excess, tally.loss, step == 0
        threshold = penalised(tally) - temperature * math.log(1.0 - uniform(work.random))
        temperature *= tuning.cooling
        tally.touched = tally.cuts = 0
        if repairing:
            tally.strain = -math.inf
        elif halt[0] or (tuning.insistent and not tally.unserved):
            return step - 1
        else:
            tally.removed = tally.moved = 0
            tally.strain = 0.0
            ruin(instance, work, tuning, first_seed + step * tally.seeds // tuning.steps)
            shuffle_removed(instance, work)
        accepted = tally.cost < math.inf and recreate(instance, work, tuning, threshold, repairing)
        if accepted and (tally.unserved or tally.loss):
            _update_unserved(work)
        _accept_or_undo(instance, work, accepted)
        if accepted:
            _keep_if_best(instance, work)
            if temperature < tuning.note_below and tally.cost < cost - 1e-9:
                for index in range(tally.touched):
                    note_route(instance, work, work.touched[index])
        else:
            tally.cost, tally.excess, tally.loss = cost, excess, loss
        if tuning.insistent:
            for index in range(tally.unserved):
                work.weights[work.unserved[index]] += instance.sites[work.unserved[index]].worth
    for index in range(tally.routes if temperature < tuning.note_below else 0):
        note_route(instance, work, work.routes[index])
    return tuning.steps
