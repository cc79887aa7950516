"""What a dispatcher would query in a plan that keeps every rule, and what to do about it.

A further check is a function from the schedule to its remarks, listed in `review`.
"""

import math

from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.review import fleet, homes, hours, orders, punctuality, roads, zones
from routeswarm.model.review.hours import longest_stretch
from routeswarm.model.review.punctuality import close_calls, tight_stops, time_to_spare
from routeswarm.model.review.remark import Action, Remark, Topic
from routeswarm.model.review.roads import road_notes

__all__ = [
    "Action",
    "Remark",
    "Topic",
    "close_calls",
    "longest_stretch",
    "review",
    "road_notes",
    "tight_stops",
    "time_to_spare",
]


def review(schedule: Schedule) -> tuple[Remark, ...]:
    """Return at most one remark on each topic, the gravest first. Times without a unit are not judged."""
    if "review" not in schedule.memo:
        units = schedule.plan.problem.units
        checks = [hours.long_days, hours.night_work, hours.no_service, hours.missed_breaks, hours.long_waits]
        checks = [
            orders.missing_orders,
            orders.oversized_orders,
            punctuality.late_arrivals,
            punctuality.lateness,
            punctuality.overtime,
            *(checks if units.minutes or units.clock else ()),
            homes.goods_taken_home,
            homes.empty_detours,
            zones.open_zones,
            zones.strays,
            fleet.idle_drivers,
            fleet.free_vehicles,
            fleet.unused_depots,
            roads.unheeded_sizes,
            punctuality.thin_margins,
        ]
        timed = schedule.routes and math.isfinite(schedule.duration)
        found = (remark for check in checks if timed for remark in check(schedule))
        schedule.memo["review"] = tuple(remark._replace(units=units) for remark in found)
    remarks: tuple[Remark, ...] = schedule.memo["review"]
    # Limits and ferries become known only as the routes are traced, so they are looked for each time.
    traced = (*roads.tight_limits(schedule), *roads.ferries(schedule))
    return (*remarks, *(each._replace(units=schedule.plan.problem.units) for each in traced))
