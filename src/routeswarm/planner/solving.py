"""The runs that a planner can ask for. Only the thread that does one imports numba."""

import threading
from collections.abc import Callable, Collection
from typing import NamedTuple

from routeswarm.model.data.plan import Plan
from routeswarm.model.splitting import split_orders
from routeswarm.planner.editing import edits
from routeswarm.solver.progress import Outcome, Progress
from routeswarm.solver.settings import Settings


class Request(NamedTuple):
    title: str
    afresh: bool = False  # the routes that no lock holds are cleared first, and changes are free
    fits_in: bool = False  # unserved stops are placed, and as few others moved as can be
    stops: Collection[int] | None = None  # to fit in only these, moving no other

    def can_start_early(self, plan: Plan, settings: Settings) -> bool:
        """Return whether the run can show first routes while the search is still being compiled."""
        return not self.fits_in and settings.method == "hybrid" and not plan.problem.under_way

    def run(
        self,
        plan: Plan,
        settings: Settings,
        on_progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> Outcome:
        from routeswarm.solver import run

        if self.fits_in:
            return run.fit_in(plan, settings, stops=self.stops, stop=stop)
        start = edits.clear_unlocked(plan) if self.afresh else plan
        return run.solve(
            plan.problem, settings, start=start, on_progress=on_progress, stop=stop, steady=not self.afresh
        )


SOLVE = Request("Solve")
SOLVE_AFRESH = Request("Solve afresh", afresh=True)


def fitting_in(stops: Collection[int] | None = None) -> Request:
    title = "Fit in the new stops" if stops is None else "Re-plan a vehicle's stops"
    return Request(title, fits_in=True, stops=stops)


_TRIAL = Settings(iterations=20, threads=1)  # repeats its plan, so that every command cuts a day alike


def with_orders_split(plan: Plan) -> Plan:
    """Return the plan with orders cut into loads where that serves more. It may take seconds."""
    return split_orders(plan, lambda start: SOLVE.run(start, _TRIAL).plan)
