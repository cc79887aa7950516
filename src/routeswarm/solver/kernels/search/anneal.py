"""Ruin and recreate under simulated annealing: the improvement step inside every particle."""

import numpy as np
from numpy.typing import NDArray

from routeswarm.solver.kernels.jit import entry
from routeswarm.solver.kernels.recombination.pooling import note_route
from routeswarm.solver.kernels.recombination.relink import relink
from routeswarm.solver.kernels.records import Instance, Tuning, Workspace
from routeswarm.solver.kernels.rng import below
from routeswarm.solver.kernels.search.step import take_step


@entry
def anneal(instance: Instance, work: Workspace, tuning: Tuning, halt: NDArray[np.bool_]) -> int:
    """Take steps until done or halted. Returns how many."""
    tally, temperature = work.tally[0], tuning.temperature
    tally.penalty, tally.per_minute, tally.per_load = tuning.penalty, tuning.per_minute, tuning.per_load
    first_seed = below(work.random, tally.seeds)
    next_relink = below(work.random, tuning.relink_steps * tally.seeds) if tuning.relink_steps else -1
    for step in range(tuning.steps):
        if halt[0] or (tuning.insistent and not tally.unserved):
            return step
        if step == next_relink:
            next_relink += 1 + int(tuning.relink_steps * relink(instance, work, tuning))
        take_step(instance, work, tuning, temperature, first_seed + step * tally.seeds // tuning.steps)
        temperature *= tuning.cooling
        tally.penalty *= tuning.hardening
        for index in range(tally.unserved if tuning.insistent else 0):
            work.weights[work.unserved[index]] += instance.sites[work.unserved[index]].worth
    for index in range(tally.routes if temperature < tuning.note_below else 0):
        note_route(instance, work, work.routes[index])
    return tuning.steps
