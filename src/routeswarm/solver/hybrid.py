"""The `hybrid` method: the same swarm, whose particles are plans that improve by annealing."""

from dataclasses import dataclass

import numpy as np

from routeswarm.model.legs import Floats
from routeswarm.solver.crew import Crew
from routeswarm.solver.equations import child_velocity, next_velocity
from routeswarm.solver.improve import SPARES, base_tuning, improve, mean_leg_cost
from routeswarm.solver.recombine import merge, successors, transplant
from routeswarm.solver.settings import SwarmParameters
from routeswarm.solver.solution import Solution
from routeswarm.solver.workbench import Job

K = dict(steps=2000, t0=1.0, t1=0.03, P=4, pull=0.5, pull_steps=300, pull_routes=3, slack=1.0, tune={})


@dataclass(slots=True)
class Particle:
    position: Solution
    best: Solution
    velocity: Floats  # per stop: how strongly the routes around it are drawn toward a best


class HybridSwarm:
    def __init__(self, crew: Crew, parameters: SwarmParameters, start: Solution, until: float = 1.0) -> None:
        self._crew, self._task, self._parameters = crew, crew.task, parameters
        self._span = crew.limits.fraction, until
        count = parameters.particles or K["P"]
        self.particles = [Particle(start, start, np.zeros(crew.task.instance.stops)) for _ in range(count)]
        self.best = start
        self._tuning = base_tuning(crew.task)._replace(**K["tune"])

    @property
    def mean(self) -> float:
        return float(np.mean([self._task.value(particle.position) for particle in self.particles]))

    @property
    def settled(self) -> bool:
        return self._span[1] < 1 and self._progress >= 1

    @property
    def _progress(self) -> float:
        first, last = self._span
        return (self._crew.limits.fraction - first) / max(last - first, 1e-9)

    def evaluate(self) -> None:
        temperature = mean_leg_cost(self._task, self.best) * K["t0"] * (K["t1"] / K["t0"]) ** self._progress
        self._tuning = self._tuning._replace(steps=K["steps"], temperature=temperature)
        results = improve(self._crew, [particle.position for particle in self.particles], self._tuning)
        for particle, result in zip(self.particles, results, strict=True):
            particle.position = result.last
            self._remember(particle, result.best)

    def _remember(self, particle: Particle, solution: Solution) -> None:
        if solution.beats(particle.best):
            particle.best = solution
        if solution.beats(self.best):
            self.best = solution

    def move(self, inertia: float) -> None:
        crew, task, random = self._crew, self._task, self._crew.random
        swarm_best = successors(task, self.best)
        pulled, jobs = [], []
        for particle in self.particles:
            here = successors(task, particle.position)
            to_own, to_swarm = 1.0 * (successors(task, particle.best) != here), 1.0 * (swarm_best != here)
            draws = random.random(len(here)), random.random(len(here))
            particle.velocity = next_velocity(
                particle.velocity, to_own, to_swarm, inertia, self._parameters, draws
            )
            total = particle.velocity.sum()
            if total <= 0 or random.random() >= K["pull"]:
                continue
            centre = int(random.choice(len(here), p=particle.velocity / total))
            own, social = (
                self._parameters.cognitive * draws[0][centre] * to_own[centre],
                self._parameters.social * draws[1][centre] * to_swarm[centre],
            )
            guide = particle.best if own > social else self.best
            moved = transplant(
                task, particle.position, guide, centre, int(random.integers(1, K["pull_routes"] + 1))
            )
            if moved:
                tours, loose = moved
                known = set(particle.position.tours)
                focus = loose + [stop for tour in tours if tour not in known for stop in tour.stops]
                tuning = self._tuning._replace(steps=K["pull_steps"])
                jobs.append(Job(tours, loose, task.spares(tours, SPARES), tuning, crew.seed(), focus))
                pulled.append(particle)
        for particle, result in zip(pulled, crew.run(jobs), strict=True):
            self._remember(particle, result.best)
            if (result.last.loss, result.last.cost) < (
                particle.position.loss,
                particle.position.cost + K["slack"] * self._tuning.temperature,
            ):
                particle.position = result.last

    def cross(self) -> None:
        if not self._parameters.crossover:
            return
        order = self._crew.random.permutation(len(self.particles)).tolist()
        for first, second in zip(order[::2], order[1::2], strict=False):
            pair = self.particles[first], self.particles[second]
            children = [
                (
                    merge(self._task, a.position, b.position, self._parameters.crossover),
                    child_velocity(a.velocity, b.velocity),
                )
                for a, b in (pair, pair[::-1])
            ]
            for particle, (position, velocity) in zip(pair, children, strict=True):
                if position.beats(particle.position):
                    particle.position, particle.velocity = position, velocity
                    self._remember(particle, position)
