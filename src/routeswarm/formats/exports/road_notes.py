"""What a driver is told of the road: ferries, and the limits that a navigation app would lead into."""

from routeswarm.formats.exports.lines import Line, RouteReport
from routeswarm.model.data.legs import RoadNote
from routeswarm.model.data.problem import Problem
from routeswarm.model.facts import listed
from routeswarm.model.language import tr
from routeswarm.model.units import size_text, weight_text


def on_the_way(problem: Problem, line: Line) -> list[str]:
    """Return a sentence for each note on the leg that leads to the line, unless it has been driven."""
    return [] if line.over else list(dict.fromkeys(_sentence(problem, note) for note in line.road_notes))


def _sentence(problem: Problem, note: RoadNote) -> str:
    return tr("On the way here: {advice}", advice=_advice(problem, note))


def _advice(problem: Problem, note: RoadNote) -> str:
    name, street = note.name and f' "{note.name}"', note.name or tr("a road that a car would take")
    if note.kind == "crossing" and note.value:
        wait = problem.units.duration_text(note.value)
        return tr("take the ferry{name}, with {duration} allowed for waiting.", name=name, duration=wait)
    limit = (weight_text if note.kind == "weight" else size_text)(note.value)
    return {
        "crossing": tr("take the ferry{name}.", name=name),
        "ferries": tr("keep off the ferry{name}.", name=name),
        "tolls": tr("keep off the toll road{name}.", name=name),
        "motorways": tr("keep off the motorway{name}.", name=name),
        "ban": tr("{street} is closed to this vehicle. Go round it.", street=street),
        "height": tr("{street} has a height limit of {limit}. Go round it.", street=street, limit=limit),
        "width": tr("{street} has a width limit of {limit}. Go round it.", street=street, limit=limit),
        "length": tr("{street} has a length limit of {limit}. Go round it.", street=street, limit=limit),
        "weight": tr("{street} has a weight limit of {limit}. Go round it.", street=street, limit=limit),
    }[note.kind]


def of_route(route: RouteReport) -> list[str]:
    """Return the sentences for the top of a route, which say before which places to take care."""
    ahead = [line for line in route.lines if not line.over]
    ferries = [line for line in ahead if any(note.kind == "crossing" for note in line.road_notes)]
    obstacles = [line for line in ahead if any(note.kind != "crossing" for note in line.road_notes)]
    said = [tr("This route takes a ferry on the way to {places}.", places=_names(ferries))] if ferries else []
    if obstacles:
        places = _names(obstacles)
        said.append(
            tr("Do not just follow a navigation app on the way to {places}: see the warnings.", places=places)
        )
    return said


def _names(lines: list[Line]) -> str:
    return listed(list(dict.fromkeys(line.short_name for line in lines)), 8)
