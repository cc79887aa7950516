"""The `hybrid` method: the same swarm, whose particles are plans.

Iterations of two kinds alternate. Some anneal new particles: see `cooling`. In the others a few particles
take links from a mate by edge assembly, first where their velocity is high, or reheat a neighbourhood.
"""

import math

import numpy as np

from routeswarm.solver.engine.annealer import Job, Result
from routeswarm.solver.engine.improve import SPARES, epoch_steps
from routeswarm.solver.engine.solution import Solution
from routeswarm.solver.engine.week import named_like
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.equations import child_velocity, next_velocity
from routeswarm.solver.hybrid.cooling import COLD, Cooling
from routeswarm.solver.hybrid.epochs import EpochTunings
from routeswarm.solver.hybrid.pacing import MOST_STOPS, Pacing
from routeswarm.solver.hybrid.particle import Particle
from routeswarm.solver.hybrid.route_exchange import links_of, nearest_stops
from routeswarm.solver.hybrid.route_pool import RoutePool
from routeswarm.solver.kernels.records import recent_gaps
from routeswarm.solver.settings import SwarmParameters

PARTICLES = 10  # unless there are more threads
MOVERS = 3  # particles per iteration, the leader among them
JOB_STEPS = 200  # what setting a job up costs
MATING_STEPS = 5  # in one job, per stop and thread: the Python between jobs runs on one
CHAINS = 50  # times p_c: the most that a child takes
REST = 0.1  # added to the velocity, so that any stop may start a crossover
SOCIAL_RATE = 0.075  # times k2: how often the mate is the leader
REHEAT_RATE = 0.05  # of the movers that have a mate to be had
REHEAT = (0.1, 1.4)  # mean legs, times the inertia; drawn anew for each epoch
FOCUS_STOPS = 90  # that are reheated
PARTITIONINGS = 25.0  # divided by the stops: a mover's chance of one, for they pay on small plans
PARTITIONED_STOPS = (40, 100)


class HybridSwarm:
    """The swarm of plans. It runs from the present fraction of the run to the fraction `until`.

    The leader holds the swarm's best. It mates in every iteration, but is seldom the mate.
    """

    def __init__(
        self, workers: Workers, parameters: SwarmParameters, start: Solution, until: float = 1.0
    ) -> None:
        self._workers, self._task, self._parameters = workers, workers.task, parameters
        self._pacing = Pacing(workers, parameters.particles, until)
        self._size = parameters.particles or max(PARTICLES, 2 * workers.threads)
        self._leader = Particle(self._task, start, recent_gaps(self._task.instance.stops))
        self.particles: list[Particle] = []
        self._pool = RoutePool(workers.task)
        small = parameters.crossover and len(self._task.sites) <= MOST_STOPS
        self._partition_rate = PARTITIONINGS / len(self._task.sites) if small else 0.0
        self._tunings = EpochTunings(workers, noting=bool(self._partition_rate))
        self._cooling = Cooling(workers, self._pacing, self._tunings)
        self._assembles = self._size > 1 and not self._task.instance.vehicles.reload.any()
        self._inertia = parameters.inertia_start
        self._movers: dict[Particle, Particle | None] = {}  # of the next iteration, with their mates
        self._mating_steps, self._partitionings = 0, 0.0  # taken, and due

    @property
    def best(self) -> Solution:
        return self._leader.best

    @property
    def mean(self) -> float:
        """The mean value of the particles that serve as much as the best.

        Others are short by serving less.
        """
        alike = [p.best for p in self.particles if p.best.loss == self.best.loss] or [self.best]
        return float(np.mean([self._task.value(plan) for plan in alike]))

    @property
    def settled(self) -> bool:
        return self._pacing.settled

    def evaluate(self) -> None:
        workers = self._workers
        if movers := self._movers:
            results = workers.run([self._job(particle, mate) for particle, mate in movers.items()])
            for (particle, mate), result in zip(movers.items(), results, strict=True):
                plan = result.best
                if mate:
                    plan = plan._replace(loss=particle.best.loss, unserved=particle.best.unserved)
                self._note(result)
                self._remember(particle, plan)
                self._mating_steps += result.steps + JOB_STEPS
            return
        enough = workers.steps + max(2, workers.threads) * epoch_steps(self._task)
        if workers.limits.iterations is None:  # so that the first good plans are reported at once
            enough = min(enough, 2 * workers.steps + 1)
        while workers.steps < enough and not (self._cooling.done or workers.limits.interruption):
            results, cold = self._cooling.anneal([p.best for p in self.particles], self.best)
            for result in results:
                self._note(result)
                self._remember(self._leader, result.best)
            for new in cold:
                self._admit(Particle(self._task, new.best or new.position, new.recent_gaps))

    def _note(self, result: Result) -> None:
        for news in result.seen:
            self._pool.add(news)

    def _admit(self, particle: Particle) -> None:
        if len(self.particles) == self._size:
            self.particles.remove(max(self.particles, key=lambda other: other.best))
        self.particles.append(particle)

    def _remember(self, particle: Particle, plan: Solution) -> None:
        if plan.beats(particle.best):
            particle.best, particle.links = plan, links_of(self._task, plan.tours)
            if particle is self._leader:
                self._pacing.note_gain()
            else:
                self._remember(self._leader, plan)

    def _job(self, particle: Particle, mate: Particle | None) -> Job:
        task, random, plan = self._task, self._workers.random, particle.best
        spares, seed = task.spares(plan.tours, SPARES), self._workers.seed()
        if mate is None:
            heat = COLD + self._inertia * random.uniform(*REHEAT)
            tuning = self._tunings.strict(self.best, epoch_steps(task), heat, COLD)
            tuning = self._tunings.softened(tuning, FOCUS_STOPS) if self._tunings.draw_soft(plan) else tuning
            focus = nearest_stops(task, self._any_stop(), FOCUS_STOPS)
            return Job(
                plan.tours, plan.unserved, spares, tuning, seed, focus, recent_gaps=particle.recent_gaps
            )
        guide, tours = mate.links, mate.best.tours
        if task.instance.weekly:
            guide = links_of(task, named_like(task.instance, tours, plan.tours), without=plan.unserved)
        elif plan.unserved:
            guide = links_of(task, tours, without=plan.unserved)
        stops = np.flatnonzero(particle.links["next"] != guide["next"])
        focus = stops[np.argsort(random.exponential(1 / (REST + particle.velocity[stops])))].tolist()
        steps = min(MATING_STEPS * len(task.sites) * self._workers.threads, epoch_steps(task))
        tuning = self._tunings.assembly(self.best, steps, math.ceil(CHAINS * self._parameters.crossover))
        return Job(plan.tours, (), spares, tuning, seed, focus, recent_gaps=particle.recent_gaps, guide=guide)

    def _any_stop(self) -> int:
        return self._task.sites[self._workers.random.integers(len(self._task.sites))]

    def move(self, inertia: float) -> None:
        self._inertia, self._movers = inertia, {}
        if not self._cooling.done and self._mating_steps >= self._pacing.mating * self._cooling.steps:
            return
        random, threads = self._workers.random, self._workers.threads
        others = random.permutation(len(self.particles) if self._size > 1 else 0)
        count = MOVERS + -MOVERS % threads  # no thread is left idle
        self._movers = dict.fromkeys(
            [self._leader, *(self.particles[index] for index in others[: count - 1])]
        )
        for particle in self._movers:
            here, particle.position = particle.position, particle.links["next"]
            to_own, to_swarm = 1.0 * (particle.position != here), 1.0 * (self._leader.links["next"] != here)
            draws = random.random(len(here)), random.random(len(here))
            particle.velocity = next_velocity(
                particle.velocity, to_own, to_swarm, inertia, self._parameters, draws
            )

    def cross(self) -> None:
        if not self._parameters.crossover:
            return
        random = self._workers.random
        self._partitionings += min(1.0, self._partition_rate) * len(self._movers)
        if self._movers and self._partitionings >= self._workers.threads:  # so that none stands idle
            self._repartition()
        for particle in self._movers if self._assembles else ():
            mates = [other for other in self.particles if other.differs_from(particle)]
            if mates and random.random() >= REHEAT_RATE:
                pulled = random.random() < SOCIAL_RATE * self._parameters.social
                pulled = pulled and self._leader.differs_from(particle)
                mate = self._movers[particle] = self._leader if pulled else mates[random.integers(len(mates))]
                particle.velocity = child_velocity(particle.velocity, mate.velocity)

    def _repartition(self) -> None:
        workers, random, movers = self._workers, self._workers.random, list(self._movers)
        chosen = [movers[index] for index in random.permutation(len(movers))[: int(self._partitionings)]]
        self._partitionings -= len(chosen)
        requests = [
            (particle.best, self._any_stop(), random.uniform(*PARTITIONED_STOPS)) for particle in chosen
        ]
        children = workers.map(
            lambda request: None if workers.halt[0] else self._pool.repartition(*request), requests
        )
        for particle, child in zip(chosen, children, strict=True):
            if child:
                self._remember(particle, child)
