"""The day under way, to and from its stored form."""

from collections.abc import Iterator

from msgspec.structs import asdict

from routeswarm.formats.project import schema
from routeswarm.formats.project.records import record_of
from routeswarm.model.data.days import Day
from routeswarm.model.data.under_way import ATTEMPT, FETCH, RELOAD, Begun, Event, Log, UnderWay

_WORDS: dict[int, schema.Visit] = {RELOAD: "reload", ATTEMPT: "failed"}


def stored_visit(visit: int) -> schema.Visit:
    return schema.Fetch(fetch=FETCH - visit) if visit <= FETCH else _WORDS.get(visit, visit)


def restored_visit(visit: schema.Visit) -> int:
    if isinstance(visit, schema.Fetch):
        return FETCH - visit.fetch
    return visit if isinstance(visit, int) else RELOAD if visit == "reload" else ATTEMPT


def stored_under_way(under_way: UnderWay) -> schema.UnderWay:
    logs = tuple(
        record_of(
            log,
            schema.Log,
            events=tuple(record_of(event, schema.Event) for event in log.events),
            bound=log.bound and record_of(log.bound, schema.Event),
            told=(),  # see `given`
        )
        for log in under_way.logs
    )
    return record_of(under_way, schema.UnderWay, logs=logs, failed=tuple(sorted(under_way.failed)))


def _named_in(log: Log) -> Iterator[int]:
    """Yield the stops and visits that a log refers to. Raises ValueError if the log makes no sense."""
    events = [*log.events, *([log.bound] if log.bound else [])]
    if events and [event.kind for event in log.events[:1]] != ["start"]:
        raise ValueError("a vehicle's log does not begin with its start")
    for event in events:
        is_fetch, is_call = event.kind == "fetch", event.kind in ("stop", "failed")
        if is_fetch != (event.source is not None) or (not is_fetch and is_call != (event.stop is not None)):
            raise ValueError("an event of the day under way names the wrong kind of place")
        yield from (own for own in (*event.loaded, event.stop, event.visit) if own is not None)


def restored_under_way(stored: schema.UnderWay, stops: int, vehicles: int) -> UnderWay:
    """Return the day under way. Raises ValueError if it does not fit so many stops and vehicles."""
    logs = tuple(
        Log(
            tuple(Event(**asdict(event)) for event in log.events),
            Event(**asdict(log.bound)) if log.bound else None,
            log.held_until,
        )
        for log in stored.logs
    )
    named = [*stored.failed, *(visit for log in logs for visit in _named_in(log))]
    if len(logs) != vehicles or not all(FETCH - vehicles < visit < stops for visit in named):
        raise ValueError("the day under way refers to a stop or vehicle that it does not hold")
    return UnderWay(stored.now, logs, frozenset(stored.failed), stored.bare_goods)


def stored_begun(day: int, begun: Begun) -> schema.Begun:
    return schema.Begun(
        day=day,
        so_far=stored_under_way(begun.under_way),
        routes=tuple(
            schema.Route(vehicle=at, visits=tuple(map(stored_visit, own))) for at, own in begun.routes
        ),
        broken_down=tuple(sorted(begun.broken_down)),
        locked_routes=tuple(sorted(begun.locked_routes)),
    )


def restored_begun(stored: schema.Problem) -> dict[Day, Begun]:
    """Return a week's days under way. Raises ValueError if they do not fit it."""
    days = {day[0]: Day(*day) for day in stored.period}
    if any(begun.day not in days for begun in stored.begun):
        raise ValueError("a day under way is not one of the plan's days")
    return {
        days[begun.day]: Begun(
            restored_under_way(begun.so_far, len(stored.stops), len(stored.vehicles)),
            tuple((route.vehicle, tuple(map(restored_visit, route.visits))) for route in begun.routes),
            frozenset(begun.broken_down),
            frozenset(begun.locked_routes),
        )
        for begun in stored.begun
    }
