"""The stages of a hybrid run: a first plan, a search for room, the swarm, and sharing out the work."""

from routeswarm.model.evaluation.schedule import schedule
from routeswarm.solver.engine.batches import is_long
from routeswarm.solver.engine.improve import complete, repriced
from routeswarm.solver.engine.solution import Solution
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.hybrid.balance import BalancingSwarm, on_all_vehicles
from routeswarm.solver.hybrid.even_days import with_even_hours
from routeswarm.solver.hybrid.fleet_minimisation import FleetMinimisation
from routeswarm.solver.hybrid.margin import Margins
from routeswarm.solver.hybrid.one_driver import OneDriver
from routeswarm.solver.hybrid.steering import Steering
from routeswarm.solver.hybrid.swarm import HybridSwarm
from routeswarm.solver.loop import History, Swarm, run_swarm
from routeswarm.solver.progress import Ending
from routeswarm.solver.settings import Settings

# The fraction of the run by which each stage ends.
ROOM_UNTIL = 0.3
FEWEST_VEHICLES_UNTIL = 0.75
# And these of what is left.
UNBALANCED_UNTIL = 0.4
FIRST_SHARING_UNTIL = 0.3
WITHOUT_MARGINS_UNTIL = 0.5
TRIALS_UNTIL = (0.08, 0.1, 0.12, 0.15)  # of prices, until one will do
DRIVERS_UNTIL = (0.15, 0.2, 0.2)
REFERENCE_UNTIL, LAST_TRIAL_UNTIL = 0.1, 0.6


class _Stages:
    """Each stage improves `best`, and does nothing once the run has ended."""

    def __init__(self, workers: Workers, settings: Settings, history: History) -> None:
        self._workers, self._settings, self._history = workers, settings, history
        self.ending: Ending = "settled"
        self.best = complete(workers, workers.task.starting_tours())
        if is_long(workers.task, workers.task.sites):  # even one iteration would take a while
            self.ending = workers.limits.interruption or "settled"
        history.record(self.best, workers.task.value(self.best))

    @property
    def _going(self) -> bool:
        return self.ending == "settled" and bool(self.best.tours)

    def _run(self, swarm: Swarm) -> None:
        workers = self._workers
        self.ending = run_swarm(swarm, self._settings, workers.task, workers.limits, self._history)
        self.best = swarm.best

    def _share(self, share: float) -> float:
        """The fraction of the run at which that share of what is left has passed."""
        fraction = self._workers.limits.fraction
        return fraction + (1 - fraction) * share if share < 1 else 1.0

    def find_room(self, until: float, shed: bool = False) -> None:
        """Search for room, for half of the time without prices, which must not cost a stop or a vehicle."""
        task, priced = self._workers.task, self._workers.task.instance
        if not priced.priced:
            self._find_room(until, shed)
            return
        self._find_room((self._workers.limits.fraction + until) / 2, shed)
        if (kept := self.best).unserved or shed:
            task.instance = priced._replace(priced=False, overlap_price=0.0)
            self.best = repriced(self._workers, kept)
            self._find_room(until, shed)
            task.instance = priced
            self.best = min(kept, repriced(self._workers, self.best))

    def _find_room(self, until: float, shed: bool) -> None:
        if self._going and not (search := FleetMinimisation(self._workers, self.best, shed, until)).settled:
            self._run(search)

    def minimise_fleet(self) -> None:
        task = self._workers.task
        if task.surcharge:
            self.find_room(FEWEST_VEHICLES_UNTIL, shed=True)
        else:
            self.find_room(self._share(ROOM_UNTIL) if task.problem.may_be_late else ROOM_UNTIL)

    def search(self, share: float = 1.0) -> None:
        if self._going:
            self._run(HybridSwarm(self._workers, self._settings.swarm, self.best, self._share(share)))

    def steer(self, steering: Steering) -> None:
        """Find the prices for usual drivers and for overlap, by short searches at one after another."""
        if not (self._going and steering.is_needed):
            return
        self.best = steering.lowered(self.best)
        if steering.needs_reference:
            self.search(REFERENCE_UNTIL)
            self.best = steering.tidying(self.best)
        for share in TRIALS_UNTIL:
            self.search(share)
            if not (adjusted := steering.adjusted(self.best)):
                break
            self.best = adjusted
        if not self._settings.shares_work:
            self.search(LAST_TRIAL_UNTIL)
            self.best = steering.adjusted(self.best) or self.best

    def choose_drivers(self) -> None:
        """Give each customer of a week the driver who makes most of its visits, and later choose again."""
        if self._going and self._workers.task.regulars:
            one_driver = OneDriver(self._workers)
            for share in DRIVERS_UNTIL:
                self.search(share)
                self.best = one_driver.chosen(self.best)

    def balance(self, share: float = 1.0) -> None:
        if use_all := self._settings.use_all_vehicles:
            self.best = on_all_vehicles(self._workers, self.best)
        if self._going:
            self._run(
                BalancingSwarm(self._workers, self._settings.swarm, self.best, use_all, self._share(share))
            )
        if self._settings.balance and self._workers.task.instance.weekly:
            self.best = with_even_hours(self._workers, self.best)

    def serve_before_margins(self, margins: Margins) -> None:
        """Stops that the margins leave out give up their own first; only then do the others give way."""
        workers = self._workers
        self.find_room(self._share(ROOM_UNTIL / 3))
        if not (waived := self.best.unserved):
            return
        margins.waive(waived)
        self.best = complete(workers, self.best.tours, waived)
        self.find_room(self._share(ROOM_UNTIL / 3))
        if (kept := self.best).unserved:
            self.best = margins.filled(kept)
            self.find_room(self._share(ROOM_UNTIL))
            if self.best.unserved:
                self.search(WITHOUT_MARGINS_UNTIL)
            if self.best.loss >= kept.loss:
                self.best = kept
        self.best = margins.regained(self.best)

    def serve_late(self, margins: Margins | None) -> None:
        """Lateness and overtime are only for stops that a search for room without them has left out."""
        workers = self._workers
        self.find_room(self._share(ROOM_UNTIL))
        if not self.best.unserved:
            return
        (margins or workers.task).allow_lateness()
        workers.find_neighbours()
        self.best = complete(workers, self.best.tours, self.best.unserved)
        if margins:
            self.find_room(self._share(ROOM_UNTIL))
            self.best = margins.regained(self.best)


def run_hybrid(workers: Workers, settings: Settings, history: History) -> tuple[Ending, Solution]:
    task = workers.task
    margins = Margins(workers) if task.problem.margin else None
    late_already = task.problem.may_be_late and any(
        (timed.lateness or timed.overtime) and not timed.broken for timed in schedule(task.start).routes
    )
    if late_already:
        (margins or task).allow_lateness()
        workers.find_neighbours()
    elif margins:
        margins.keep(task.sites)
    stages = _Stages(workers, settings, history)
    if margins and late_already:
        stages.best = margins.regained(stages.best)
    elif margins:
        stages.serve_before_margins(margins)
    if task.problem.may_be_late and not late_already:
        stages.serve_late(margins)
    stages.minimise_fleet()
    steering = Steering(workers)
    stages.steer(steering)
    stages.choose_drivers()
    if settings.use_all_vehicles:
        stages.balance(FIRST_SHARING_UNTIL)  # its plan shows what a fair share is, with every vehicle out
    else:
        stages.search(UNBALANCED_UNTIL if settings.balance else 1.0)
    if settings.shares_work:
        stages.balance()
    elif not task.regulars:
        stages.best = steering.chosen(stages.best)
    if margins and stages.best.unserved:
        return stages.ending, margins.regained(margins.filled(stages.best))
    return stages.ending, stages.best
