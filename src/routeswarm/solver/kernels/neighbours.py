"""Each stop's neighbours, which keep the cost of a step the same at any size."""

import math

from routeswarm.model.legs import Floats
from routeswarm.solver.kernels.jit import entry, inline
from routeswarm.solver.kernels.legs import distance, distance_in, drive_time
from routeswarm.solver.kernels.records import SLACK, Instance, Nodes, Records

_NEVER = 1e30  # ranks a pair that cannot follow one another behind all that can


@inline
def _remoteness(first: Records, second: Records, length: float, drive: float, wait_weight: float) -> float:
    """How badly `second` follows `first`: the distance, and a share of the least waiting."""
    if first.ready + first.service + drive > second.due + SLACK or length == math.inf:
        return _NEVER
    return float(length + wait_weight * max(0.0, second.ready - (first.due + first.service + drive)))


@inline
def _rank(ranked: Nodes, scores: Floats, stop: int, score: float) -> None:
    position = len(ranked) - 1
    while position > 0 and scores[position - 1] > score:
        ranked[position], scores[position] = ranked[position - 1], scores[position - 1]
        position -= 1
    ranked[position], scores[position] = stop, score


@entry
def find_neighbours(
    instance: Instance, first: int, last: int, wait_weight: float, near_weight: float, scores: Floats
) -> None:
    """Fill `near`, `leaders` and `followers` for the stops first..last. `scores` is [3, rank] scratch."""
    travel, sites, count = instance.travel, instance.sites, instance.stops
    near_scores, leader_scores, follower_scores = scores[0], scores[1], scores[2]
    for stop in range(first, last):
        near, leaders, followers = instance.near[stop], instance.leaders[stop], instance.followers[stop]
        for rank in range(len(near)):
            near[rank], near_scores[rank] = stop, math.inf
        for rank in range(len(leaders)):
            leaders[rank], leader_scores[rank] = stop, _NEVER
            followers[rank], follower_scores[rank] = stop, _NEVER
        near_scores[0] = -1.0
        # Close stops have close numbers, so going outward finds the good ones first.
        for turn in range(1, count):
            other = stop + (turn + 1) // 2 if turn & 1 else stop - turn // 2
            other += count if other < 0 else -count if other >= count else 0
            out = distance(travel, stop, other)
            back = distance_in(travel, other, stop) if travel.tabled else out
            apart = max(sites[stop].ready - sites[other].due, sites[other].ready - sites[stop].due, 0.0)
            score = min(out, back) + near_weight * apart
            if score < near_scores[len(near) - 1]:
                _rank(near, near_scores, other, score)
            if back < leader_scores[len(leaders) - 1]:
                drive = drive_time(travel, other, stop, back)
                score = _remoteness(sites[other], sites[stop], back, drive, wait_weight)
                if score < leader_scores[len(leaders) - 1]:
                    _rank(leaders, leader_scores, other, score)
            if out < follower_scores[len(followers) - 1]:
                drive = drive_time(travel, stop, other, out)
                score = _remoteness(sites[stop], sites[other], out, drive, wait_weight)
                if score < follower_scores[len(followers) - 1]:
                    _rank(followers, follower_scores, other, score)
