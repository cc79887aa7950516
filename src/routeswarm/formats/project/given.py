"""The routes that drivers hold, to and from their stored form.

Earlier releases must open a day that has only gone out. So the record is left out where the rest of the file
implies it: the logs of a day under way hold the routes, and in the morning a sentence among the warnings says
that the plan is the one that went out.
"""

from collections.abc import Mapping
from dataclasses import replace

from msgspec import structs

from routeswarm.formats.project import schema
from routeswarm.formats.project.under_way import restored_visit, stored_visit
from routeswarm.model.data.given import GONE, Given, Told
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.under_way import FETCH
from routeswarm.model.under_way.changes import as_told

GONE_OUT = "The drivers have been given their routes."


def with_given_stored(stored: schema.Problem, plan: Plan) -> schema.Problem:
    """Add to the stored form of the plan's problem what it takes to restore the drivers' routes."""
    given, stored = plan.problem.given, structs.replace(stored, given=())
    if day := stored.under_way:
        logs = (
            structs.replace(log, told=_stored(given.get(at, Given()).visits))
            for at, log in enumerate(day.logs)
        )
        stored = structs.replace(stored, under_way=structs.replace(day, logs=tuple(logs)))
    if not given or given == _in_logs(stored):
        return stored
    if not stored.under_way and given == _as_gone_out(plan):
        return structs.replace(stored, warnings=(*stored.warnings, GONE_OUT))
    records = (
        schema.Given(
            vehicle=vehicle,
            visits=_stored(own.visits),
            numbered=tuple(None if stop == GONE else stop for stop in own.numbered),
            sent=tuple(map(_stored, own.sent)),
        )
        for vehicle, own in sorted(given.items())
    )
    return structs.replace(stored, given=tuple(records))


def with_given_restored(plan: Plan, stored: schema.Problem) -> Plan:
    """Return the plan with the drivers' routes. Raises ValueError if they do not fit its problem."""
    given: Mapping[int, Given] = {
        own.vehicle: Given(
            _told(own.visits),
            tuple(GONE if stop is None else stop for stop in own.numbered),
            tuple(map(_told, own.sent)),
        )
        for own in stored.given
    }
    given = given or (_as_gone_out(plan) if GONE_OUT in stored.warnings else _in_logs(stored))
    stops, vehicles = len(stored.stops), len(stored.vehicles)
    named = (
        visit for own in given.values() for told in own.versions for visit in (*own.numbered, *dict(told))
    )
    if max(given, default=-1) >= vehicles or not all(FETCH - vehicles < v < stops for v in named):
        raise ValueError("a route that a driver was given refers to a stop or vehicle that it does not hold")
    return replace(plan, problem=replace(plan.problem, given=given)) if given else plan


def _stored(told: Told) -> schema.Told:
    return tuple((stored_visit(visit), start) for visit, start in told)


def _told(stored: schema.Told) -> Told:
    return tuple((restored_visit(visit), start) for visit, start in stored)


def _in_logs(stored: schema.Problem) -> dict[int, Given]:
    logs = stored.under_way.logs if stored.under_way else ()
    return {vehicle: Given.of(_told(log.told)) for vehicle, log in enumerate(logs)}


def _as_gone_out(plan: Plan) -> Mapping[int, Given]:
    return as_told(replace(plan, problem=replace(plan.problem, given={}))).problem.given
