"""What the fleet editor lists and asks about vehicles, depots and kinds of load."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from routeswarm.formats.fields.field import Field as Declared
from routeswarm.formats.fields.table import DAYS, ON_THE_ROAD, ZONES
from routeswarm.formats.tables.problem.fleet.zones import may_hold_zones
from routeswarm.gui.widgets.forms import Field, Section
from routeswarm.model.facts import capitalised
from routeswarm.model.units import counted, size_text
from routeswarm.planner.editing.texts import plain
from routeswarm.planner.fleet import usual
from routeswarm.planner.fleet.draft import FleetDraft, Part, Record
from routeswarm.planner.fleet.entries import AT_DEPOT, OPEN_ROUTE, PLAIN, SAME_DEPOT

Columns = Sequence[Sequence[Section]]

NO_LIMIT, ANY_TIME = "no limit", "any time"
DRIVERS = Field("driver", "Drivers", "names, such as: Ana; Ben", "One for each vehicle, with ; between them.")
EMAILS = Field(
    "email", "Their emails", "none", "For Print and send. One for each driver, with ; between them."
)
_LANGUAGES = (
    "Of sheets and pages: Spanish, German, French, Portuguese, Polish, Italian or Dutch, as translated by a "
    "language model. One for each driver, with ; between them."
)
_HOME = "To start at a driver's home, add that under Depots. The vehicle then drives to its depot to load."


class Page(NamedTuple):
    title: str
    about: str
    headers: tuple[str, ...]
    summary: Callable[[FleetDraft, Record], tuple[str, ...]]
    form: Callable[[FleetDraft], Columns]


def capacity_label(name: str) -> str:
    return f"Capacity ({name[:20]})" if name else "Capacity"


def usual_entry(*, own_size: bool) -> Field:
    """Return the choice of a usual vehicle. With `own_size` it can also show that the sizes were typed."""
    choices = {
        name: f"{capitalised(name)}, {size_text(kind.height_m)} high" for name, kind in usual.USUAL.items()
    }
    choices |= {"": "Not given", "cargo bike": "Cargo bike"}
    choices |= {usual.OWN_SIZE: "As given below"} if own_size else {}
    about = "With a map, routes keep to its limits on height, width, length and weight, and to lorry bans."
    return Field(usual.KEY, "Kind", help=about, choices=choices)


def _depot_name(depot: Record) -> str:
    id = depot.texts["id"]
    return depot.texts["name"] or (f"Depot {id}" if id.isdigit() else id)


def _vehicle_summary(draft: FleetDraft, record: Record) -> tuple[str, ...]:
    texts = record.texts
    limits = [
        f"{texts[kind.key]} {draft.unit_of(kind)}".strip() for kind in draft.loads if texts.get(kind.key)
    ]
    first, *others = texts["driver"].strip("; ").split(";")
    name, drivers = texts["id"] or "Numbered", first + f" +{len(others)}" * bool(others)
    if drivers and drivers != name:
        name = f"{drivers} ({name})" if texts["id"] else drivers
    name += "" if texts["available"] else " (taken out)"
    return name, texts["count"], ", ".join(limits) or NO_LIMIT


def _plain_entry(draft: FleetDraft, field: Declared) -> Field:
    distance = draft.problem.units.shown_distance.unit
    unit = draft.shown_unit(field.name)
    title = {
        "max_distance": f"Longest ({distance})" if distance else field.title,
        "cost_per_km": f"Per {distance or 'unit of distance'}",
        "cost_per_hour": field.title if draft.clock.minutes else "Per 60 of duration",
    }.get(field.name, f"{field.title} ({unit})" if unit else field.title)
    default = plain(field.default) if field.type in ("number", "factor") else "none"
    hint = field.hint or (NO_LIMIT if field.is_limit else default)
    others = {choice: choice for choice in field.choices if choice != field.default}
    choices = {"": field.default or hint, **others} if field.choices else None
    return Field(field.name, title, hint, field.help, choices, tick=field.type == "switch")


def _vehicle_form(draft: FleetDraft) -> Columns:
    depots = {depot.key: _depot_name(depot) for depot in draft.depots}
    ends = {SAME_DEPOT: "Where it starts", OPEN_ROUTE: "At its last stop", **depots}
    in_use = {vehicle.texts["home"] for vehicle in draft.vehicles}
    homes = {
        depot.key: _depot_name(depot)
        for depot in draft.depots
        if depot.texts["is_home"] or depot.key in in_use
    }
    noon, one = ("such as 12:00", "such as 13:30") if draft.clock.of_day else ("", "")
    vehicle = [
        Field("id", "Name", "1, 2, 3…", "Several vehicles of one name are numbered: Van-1, Van-2."),
        Field("count", "How many"),
        DRIVERS,
        EMAILS,
        Field("language", "Their languages", "English", _LANGUAGES),
        *(Field(kind.key, capacity_label(draft.unit_of(kind)), NO_LIMIT) for kind in draft.loads),
    ]
    route = [
        Field("depot", "Depot", choices=depots),
        Field("home", "Starts", help=_HOME, choices={AT_DEPOT: "At its depot", **homes}),
        Field("end_depot", "Ends", choices=ends),
    ]
    shift = [Field("shift_start", "Starts", ANY_TIME), Field("shift_end", "Ends", ANY_TIME)]
    rest = [
        Field("break_duration", "Length", "no break"),
        Field("break_earliest", "Earliest start", noon),
        Field("break_latest", "Latest start", one),
    ]
    entries = {"Vehicle": vehicle, "Route": route, "Shift": shift, "Driver's break": rest}
    entries |= {"Costs": [], ON_THE_ROAD: [usual_entry(own_size=True)]}
    for field in PLAIN:
        entries.setdefault(field.section, []).append(_plain_entry(draft, field))
    columns = ["Vehicle", "Costs"], ["Shift", "Driver's break"], ["Route", ON_THE_ROAD]
    problem = draft.problem
    if problem.zoning.known or any(problem.zoning.names) or any(map(may_hold_zones, problem.extra_columns)):
        columns[0].insert(1, ZONES)
    if problem.period or any(vehicle.days for vehicle in problem.vehicles):
        columns[1].insert(0, DAYS)
    return [[Section(title, entries[title]) for title in column] for column in columns]


def _depot_summary(_: FleetDraft, record: Record) -> tuple[str, ...]:
    ready, due = record.texts["ready"], record.texts["due"]
    hours = f"{ready}–{due}" if ready and due else f"from {ready}" if ready else f"until {due}" if due else ""
    return _depot_name(record), hours or ANY_TIME


def picks_places(draft: FleetDraft) -> bool:
    """Return whether a depot's place is asked for in the search box rather than in the form."""
    return draft.problem.coordinates != "plane" and not draft.follows_matrix


def _depot_form(draft: FleetDraft) -> Columns:
    axes = {"geographic": {"y": "Latitude", "x": "Longitude"}, "plane": {"x": "X", "y": "Y"}, "none": {}}
    depot = [
        Field("id", "Id"),
        Field("name", "Name"),
        Field("is_home", "A driver's home, without goods", tick=True),
    ]
    if not picks_places(draft):
        position, free = axes[draft.problem.coordinates], not draft.follows_matrix
        depot += [
            Field("address", "Address"),
            *(Field(key, label, enabled=free) for key, label in position.items()),
        ]
    hours = [
        Field("ready", "Opens", ANY_TIME),
        Field("due", "Closes", ANY_TIME),
        Field("service", "Loading time", "none", "Spent before every trip."),
    ]
    return [Section("Depot", depot)], [Section("Hours", hours)]


def _load_summary(draft: FleetDraft, record: Record) -> tuple[str, ...]:
    return record.texts["name"] or "Unnamed", counted(draft.stops_with(record), "stop")


PAGES: dict[Part, Page] = {
    "vehicles": Page(
        "&Vehicles",
        "Select several rows to change them together.",
        ("Name", "Count", "Capacity"),
        _vehicle_summary,
        _vehicle_form,
    ),
    "depots": Page(
        "&Depots",
        "Each vehicle's start and end are chosen under Vehicles.",
        ("Depot", "Open"),
        _depot_summary,
        _depot_form,
    ),
    "loads": Page(
        "&Kinds of load",
        "Each kind has a capacity under Vehicles, and amounts in the stops table. Renaming converts nothing.",
        ("Unit", "Used by"),
        _load_summary,
        lambda _: ([Section("Kind of load", [Field("name", "Unit", "kg, m3, pallets…")])], []),
    ),
}
