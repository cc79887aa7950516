"""The stages of a hybrid run: a first plan, a search for room, the swarm, and balancing."""

from routeswarm.solver.crew import Crew
from routeswarm.solver.hybrid import HybridSwarm
from routeswarm.solver.improve import complete
from routeswarm.solver.loop import History, Swarm, run_swarm
from routeswarm.solver.progress import Ending
from routeswarm.solver.settings import Settings
from routeswarm.solver.solution import Solution
from routeswarm.solver.squeeze import Squeeze

# The fraction of the run by which each stage ends.
ROOM_UNTIL = 0.3
FEWEST_VEHICLES_UNTIL = 0.7
UNBALANCED_UNTIL = 0.6

BALANCE_WEIGHT = 3.0  # of the squared working times, relative to all other costs


def run_hybrid(crew: Crew, settings: Settings, history: History) -> tuple[Ending, Solution]:
    task, limits = crew.task, crew.limits

    def run(swarm: Swarm) -> tuple[Ending, Solution]:
        return run_swarm(swarm, settings, task, limits, history), swarm.best

    best = complete(crew, task.starting_tours())
    history.record(best, task.value(best))
    if not best.tours:
        return "settled", best  # no stop can be served
    fewest = task.objective == "vehicles"
    squeeze = Squeeze(crew, best, fewest, FEWEST_VEHICLES_UNTIL if fewest else ROOM_UNTIL)
    if not squeeze.settled:
        ending, best = run(squeeze)
        if ending != "settled":
            return ending, best
    ending, best = run(HybridSwarm(crew, settings.swarm, best))
    return ending, best
