"""A project is written in the lowest version that holds it, so that earlier releases open all they can.

Versions 1 and 2 are listed here, and the lists never grow. Whatever else a project holds makes it version 3,
so a new field needs nothing but a default under which it is left out of the file.
"""

from collections.abc import Mapping
from typing import Any

_PLACE = "id name address position matrix_row service notes extra"
_EVENT = "kind stop source loaded arrival start departure leg drive setup"
_VERSION_1_FIELDS = {
    "": "format version settings plan problem",
    "settings": "method objective balance seconds iterations target seed threads swarm",
    "swarm": "particles cognitive social inertia_start inertia_end crossover max_velocity",
    "plan": "routes locked_stops locked_routes",
    "routes": "vehicle visits",
    "problem": "name coordinates units csv_style due_is_finish leave_at_shift_start extra_columns warnings "
    "depots vehicles stops travel",
    "units": "load distance minutes clock date",
    "csv_style": "separator decimal",
    "depots": f"{_PLACE} hours",
    "stops": f"{_PLACE} demand pickup windows release priority skills",
    "vehicles": "id capacity depot end_depot shift_start shift_end max_duration max_distance max_stops "
    "fixed_cost cost_per_km cost_per_hour skills rest reload available",
    "rest": "earliest latest duration",
    "travel": "kind rounding speed detour description size distance time roads",
    "roads": "extract digest server profile speed_factor network spots distance time access depots shapes "
    "unmatched straight",
}
_VERSION_2_FIELDS = {
    "settings": "use_all_vehicles margin",
    "problem": "shortest_days margin day",
    "depots": "is_home",
    "stops": "pair collects max_ride max_late rank setup required_vehicle part_of",
    "vehicles": "driver home speed_factor max_overtime",
    "travel": "unplaced",
    "day": "now logs failed bare_goods",
    "logs": "events bound held_until told",
    "events": _EVENT,
    "bound": _EVENT,
}
_VERSION_1_CHOICES = {
    ("settings", "method"): ("hybrid", "paper"),
    ("settings", "objective"): (None, "distance", "vehicles", "cost"),
    ("problem", "coordinates"): ("plane", "geographic", "none"),
    ("units", "distance"): ("", "km"),
    ("travel", "kind"): ("plane", "great_circle", "matrix", "roads"),
    ("travel", "rounding"): ("exact", "dimacs", "integer"),
    ("roads", "profile"): ("car", "bicycle", "foot"),
}
_VERSION_2_CHOICES = {("settings", "objective", "time")}
# Every release passes over this key, and the times and distances beside it hold without it.
_PASSED_OVER = {("roads", "details"): 1}
_SINCE = _PASSED_OVER | {
    (name, field): version
    for version, records in enumerate((_VERSION_1_FIELDS, _VERSION_2_FIELDS), 1)
    for name, fields in records.items()
    for field in fields.split()
}
_RECORDS = {name for name, _ in _SINCE}


def lowest_version(record: Mapping[str, Any], name: str = "") -> int:
    """Return the lowest version that holds a file, or its record of this name, given as plain JSON values."""
    version = 1
    for field, value in record.items():
        version = max(version, _SINCE.get((name, field), 3))
        if value not in _VERSION_1_CHOICES.get((name, field), [value]):
            version = max(version, 2 if (name, field, value) in _VERSION_2_CHOICES else 3)
        if field == "windows" and value and len(value) > 2:
            version = 3
        if field in _RECORDS:
            parts = value if isinstance(value, list | tuple) else [value]
            version = max(
                [version, *(lowest_version(part, field) for part in parts if isinstance(part, Mapping))]
            )
    return version
