"""The edits that act on the selection, and the news of a day under way. Each is one step of undo."""

from collections.abc import Callable
from functools import reduce
from typing import Literal

from routeswarm.formats.exports.options import ExportOptions
from routeswarm.formats.write import Format, format_of
from routeswarm.model.data.places import as_half
from routeswarm.model.data.plan import Plan
from routeswarm.model.under_way import news
from routeswarm.model.under_way.changes import as_told
from routeswarm.model.units import counted
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.editing import edits, stops

Mark = Literal["done", "failed", "still to do"]

_MARKS: dict[Mark, Callable[[Plan, int], Plan]] = {
    "done": news.done,
    "failed": news.failed,
    "still to do": news.still_to_do,
}


def shift(document: OpenPlan, step: int) -> None:
    text = "Visit earlier" if step < 0 else "Visit later"
    document.edit(text, edits.shift(document.kept_plan, document.selection.stops, step))


def unassign(document: OpenPlan) -> None:
    document.move_stops(document.selection.stops, edits.UNSERVED)


def toggle_reload(document: OpenPlan) -> None:
    (stop,), plan = document.selection.stops, document.kept_plan
    wanted = not edits.reloads_before(plan, stop)
    document.edit("Add reload" if wanted else "Remove reload", edits.set_reload_before(plan, stop, wanted))


def toggle_pair(document: OpenPlan) -> None:
    """Pair or unpair. The pickup is the stop that has something to collect, or else the earlier one."""
    problem = document.problem
    chosen = edits.in_driving_order(
        document.kept_plan, edits.with_partners(problem, document.selection.stops)
    )
    if any(problem.stops[stop].pair for stop in chosen):
        document.change_stops({stop: as_half(problem.stops[stop], "", False) for stop in chosen})
    else:
        pickup, delivery = sorted(chosen, key=lambda stop: not any(problem.stops[stop].pickup))
        document.change_stops(stops.paired(problem, pickup, delivery))


def toggle_stop_locks(document: OpenPlan) -> None:
    plan = document.kept_plan
    served = document.selection.stops & plan.vehicle_of.keys()
    lock = not served <= plan.locked_stops
    document.edit("Lock stops" if lock else "Unlock stops", edits.lock_stops(plan, served, lock))


def toggle_route_lock(document: OpenPlan) -> None:
    if (vehicle := document.selection.vehicle) is not None:
        lock = vehicle not in document.kept_plan.locked_routes
        document.edit(
            "Lock route" if lock else "Unlock route", edits.lock_route(document.kept_plan, vehicle, lock)
        )


def unlock_all(document: OpenPlan) -> None:
    document.attempt("Unlock everything", edits.unlock_all)


def toggle_vehicle(document: OpenPlan) -> None:
    if (vehicle := document.selection.vehicle) is not None:
        document.select(vehicle=vehicle)
        document.set_available(vehicle, not document.problem.vehicles[vehicle].available)


def clear_routes(document: OpenPlan) -> None:
    document.attempt("Clear routes", edits.clear_unlocked)


def set_now(document: OpenPlan, now: float, parcels: bool = False) -> None:
    """Take all that the plan has before `now` as done. Raises InputError if the time cannot be used."""
    text = f"Set now to {document.problem.units.time_text(now)}"
    document.edit(text, news.at_time(document.kept_plan, now, parcels))


def delay(document: OpenPlan, vehicle: int, minutes: float) -> None:
    problem = document.problem
    text = f"Delay {problem.vehicles[vehicle].title} by {problem.units.duration_text(minutes)}"
    document.edit(text, news.running_late(document.kept_plan, vehicle, minutes))


def mark(document: OpenPlan, state: Mark) -> None:
    chosen = edits.in_driving_order(document.kept_plan, document.selection.stops)
    ordered = chosen if state == "done" else chosen[::-1]
    text = f"Mark {counted(len(chosen), 'stop')} as {state}"
    document.attempt(text, lambda plan: reduce(_MARKS[state], ordered, plan))


def note_gone_out(document: OpenPlan, plan: Plan, options: ExportOptions, format: Format | None) -> None:
    """Record what drivers hold after a print or an export. A table or a picture binds nobody."""
    for_drivers = format is None or format.for_drivers
    if plan is document.kept_plan and plan.routes and (for_drivers or format == format_of("plan.xlsx")):
        chosen = options.vehicles_of(plan.problem) if for_drivers else []
        everyone = not chosen or {route.vehicle for route in plan.routes} <= {*chosen}
        document.note(news.gone_out(plan, None if everyone else chosen))


def note_told(document: OpenPlan) -> None:
    document.drivers_have_heard |= document.attempt("Note that the drivers are told", as_told)


def forget_news(document: OpenPlan) -> None:
    what = "what has happened" if document.problem.under_way else "that the routes went out"
    document.attempt(f"Forget {what}", news.from_the_morning)
