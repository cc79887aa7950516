"""The last touches to a solution, and its audit."""

from routeswarm.model.evaluation.schedule import Schedule, schedule
from routeswarm.solver.engine.solution import Solution
from routeswarm.solver.engine.task import Task
from routeswarm.solver.finish.hand_over import handed_over
from routeswarm.solver.finish.ties import settle_ties
from routeswarm.solver.finish.visits import join_visits

__all__ = ["AuditError", "audited", "handed_over", "join_visits", "settle_ties"]


class AuditError(RuntimeError):
    """The solver made a plan that the schedule check rejects: a fault in the program."""


def audited(task: Task, solution: Solution) -> Schedule:
    """Return the checked schedule of a solution. Only routes that the planner froze may break a rule."""
    result = schedule(task.plan(solution))
    frozen = {route.vehicle for route in task.frozen}
    if faults := [rule.message for rule in result.broken if rule.vehicle not in frozen]:
        raise AuditError(f"The solver's plan failed the schedule check: {faults[0]}")
    return result
