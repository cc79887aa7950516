"""A line of the plan in words, for the exports that a driver reads."""

import datetime
import math

from routeswarm.formats.exports.lines import Line, RouteReport, date_text
from routeswarm.formats.exports.road_notes import on_the_way
from routeswarm.model.data.places import rank_text
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.goods import goods_for
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.language import ENGLISH, current, tr
from routeswarm.model.review import time_to_spare
from routeswarm.model.units import clock_text, number
from routeswarm.travel.matrix import Matrix
from routeswarm.travel.roads import Roads
from routeswarm.travel.roads.source import CREDIT


def no_stops() -> str:
    return tr("No stops are planned for this vehicle.")


def broken_rule(message: str) -> str:
    return tr("Broken rule: {fault}.", fault=message)


def heading(line: Line) -> str:
    if line.place is None:
        return tr("Break")
    label = line.place.label
    if line.source:
        return tr("Fetch goods from {vehicle} at {place}", vehicle=line.source.title, place=label)
    if line.kind == "failed":
        return tr("Failed: {place}", place=label)
    if line.kind == "reload":
        return tr("Reload at {depot}", depot=_depot(label))
    if line.visit and line.visit.kind == "load":
        return tr("Load at {depot}", depot=_depot(label))
    if line.kind == "depot":
        depot = _depot(label)
        return tr("Finish at {depot}", depot=depot) if line.sequence else tr("Start at {depot}", depot=depot)
    if label != line.place.id:
        return f"{label} ({line.place.id})"
    return tr("Stop {id}", id=label) if label.isdigit() or not line.place.name else label


def _depot(label: str) -> str:
    return tr("depot {id}", id=label) if label.isdigit() else label


def time_text(problem: Problem, time: float) -> str:
    return problem.units.time_text(time) if math.isfinite(time) else "–"


def hours(problem: Problem, route: RouteReport) -> str:
    start, end = (time_text(problem, time) for time in (route.timed.start, route.timed.end))
    return tr("{start} to {end}", start=start, end=end)


def route_remarks(problem: Problem, route: RouteReport) -> list[str]:
    in_minutes = problem.units.minutes and not problem.units.of_day
    remarks = [tr("Times are in minutes, as in the stop list.")] if in_minutes else []
    if route.timed.overtime:
        overtime = problem.units.duration_text(route.timed.overtime)
        remarks.append(tr("It includes {duration} of overtime.", duration=overtime))
    return [*remarks, tr("The route ends at its last stop.")] if route.vehicle.end_depot is None else remarks


def travel_note(problem: Problem) -> str:
    """Say where distances come from. A translation leaves out the settings, which are for the office."""
    if current() is ENGLISH:
        return problem.travel.description
    if isinstance(problem.travel, Roads):
        return tr("Distances and times follow the roads ({credit}).", credit=CREDIT)
    if isinstance(problem.travel, Matrix):
        return tr("Distances and times come from a given table.")
    return tr("Distances are straight-line estimates, not roads.")


def made_now() -> str:
    """Return the present date and time, which tell a driver which of two versions is the newer."""
    now = datetime.datetime.now()
    return tr("Made {date}, {time}.", date=date_text(now.date()), time=clock_text(60 * now.hour + now.minute))


def times(problem: Problem, line: Line) -> list[str]:
    """Return the time to be there, followed by the times of starting and leaving where they differ."""
    visit = line.visit
    assert visit is not None
    first = visit.start if visit.kind in ("start", "break") else visit.arrival
    arrive, start, leave = (time_text(problem, time) for time in (first, visit.start, visit.departure))
    starts = tr("wait until {time}", time=start) if visit.wait else tr("start {time}", time=start)
    texts = [arrive, *([starts] if start != arrive else [])]
    return [*texts, tr("leave {time}", time=leave)] if visit.kind != "end" and leave != start else texts


def windows(problem: Problem, line: Line) -> list[str]:
    units = problem.units
    return [
        units.time_text(ready) if ready == due else units.window_text(ready, due)
        for ready, due in line.windows
        if ready > 0 or math.isfinite(due)
    ]


def loaded(problem: Problem, line: Line) -> str:
    """Return the amounts that are loaded for a stop, or nothing if they are not known."""
    if not line.visit or line.visit.stop is None:
        return ""
    amounts = goods_for(problem.on(line.vehicle.day if line.vehicle else None), line.visit.stop)
    return amounts_text(problem, amounts) if any(amounts) else ""


def goods(problem: Problem, line: Line) -> list[str]:
    """Return phrases such as "Deliver 5 kg" for what is loaded or unloaded here."""
    if line.stop:
        moves = [(tr("Deliver"), line.stop.demand), (tr("Collect"), line.stop.pickup)]
    elif line.visit and line.loads and line.visit.event:
        each = (goods_for(problem, stop) for stop in line.visit.event.loaded)
        moves = [(tr("Load"), tuple(map(math.fsum, zip(*each, strict=True))))]
    elif line.visit and line.loads:
        moves = [(tr("Load"), line.visit.load)]
    else:
        moves = []
    return [f"{verb} {amounts_text(problem, amounts)}" for verb, amounts in moves if any(amounts)]


def amounts_text(problem: Problem, amounts: tuple[float, ...]) -> str:
    """Write amounts of load. Zeros are left out if every kind has a name to tell it by."""
    units = problem.units
    shown = [kind for kind, amount in enumerate(amounts) if amount or not all(units.load)]
    return ", ".join(units.load_text(amounts[kind], kind) for kind in shown)


def where(problem: Problem, line: Line) -> str:
    """Return the place's address or else its position. For a break, return how long it lasts."""
    place, visit = line.place, line.visit
    if place is None:
        return problem.units.duration_text(visit.departure - visit.start) if visit else ""
    if not place.address and place.position and problem.coordinates == "geographic":
        return f"{place.position.y:.5f}, {place.position.x:.5f}"
    return place.address


def lateness(problem: Problem, line: Line) -> str:
    """Return "Late by ..." for lateness that is allowed or past. Any other is shown as a broken rule."""
    if not (line.stop and (visit := line.visit) and visit.late):
        return ""
    is_allowed = visit.past or visit.late <= line.stop.max_late + TOLERANCE
    return tr("Late by {duration}", duration=problem.units.duration_text(visit.late)) if is_allowed else ""


def cautions(problem: Problem, line: Line) -> list[str]:
    """Return what a driver should know before setting off for the place: the road, and if time is short."""
    of_day = problem.on(line.vehicle.day if line.vehicle else None)
    spare = time_to_spare(of_day, line.visit) if line.visit else None
    if spare is None:
        return [*on_the_way(problem, line)]
    tight = tr("Tight: {duration} to spare", duration=problem.units.duration_text(spare))
    return [tight, *on_the_way(problem, line)]


def pair(problem: Problem, line: Line) -> str:
    if not (line.stop and (halves := problem.halves.get(line.stop.pair))):
        return ""
    pickup, delivery = (problem.stops[half].label for half in halves)
    if line.stop.collects:
        return tr("Pickup for {place}", place=delivery)
    return tr("Picked up at {place}", place=pickup)


def cargo(problem: Problem, line: Line) -> list[str]:
    """Return whose goods to take on in a day under way, or what becomes of those of a failed call."""
    if not (problem.under_way and line.visit and (event := line.visit.event)):
        return []
    if line.kind == "failed" and event.stop in problem.under_way.failed:
        holder = problem.under_way.holder.get(event.stop)
        aboard = holder is not None and problem.vehicles[holder] == line.vehicle
        return [tr("Its goods stay on board")] if aboard else []
    fetches = line.kind in ("fetch", "reload") and line.loaded
    return [tr("Goods for {stops}", stops=", ".join(line.loaded))] if fetches else []


def facts(problem: Problem, line: Line) -> list[str]:
    """Return what is known of a stop besides its place, window, goods and notes."""
    if not (stop := line.stop):
        return cargo(problem, line)
    said = [tr("Done")] if line.over else []
    said += [text for text in (lateness(problem, line), pair(problem, line)) if text]
    if stop.max_ride < math.inf:
        said.append(tr("Longest ride: {duration}", duration=problem.units.duration_text(stop.max_ride)))
    said += [tr("Part of order {order}", order=stop.part_of)] if stop.part_of else []
    said += [_rank(stop.rank)] if stop.rank is not None else []
    said += [tr("Needs: {skills}", skills=", ".join(sorted(stop.skills)))] if stop.skills else []
    said += [tr("Priority: {number}", number=number(stop.priority))] if stop.priority else []
    said += [tr("Goods ready: {time}", time=problem.units.time_text(stop.release))] if stop.release else []
    own = enumerate(zip(problem.extra_columns, stop.extra, strict=False))
    return said + [f"{name}: {cell}" for column, (name, cell) in own if cell and column not in line.outdated]


def _rank(rank: float) -> str:
    text = rank_text(rank)
    return tr("Rank: {rank}", rank={"first": tr("first"), "last": tr("last")}.get(text, text))


def details(problem: Problem, line: Line) -> list[str]:
    notes = line.place.notes if line.place else ""
    texts = (where(problem, line), notes, " · ".join(facts(problem, line)), *cautions(problem, line))
    return [text for text in texts if text]
