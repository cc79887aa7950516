"""Road times, route geometry, streets and addresses from OpenStreetMap."""

from routeswarm.travel.roads.source import CREDIT, PROFILES, RoadSource
from routeswarm.travel.roads.stored import from_json, to_json
from routeswarm.travel.roads.task import Cancelled
from routeswarm.travel.roads.travel import Roads

__all__ = ["CREDIT", "PROFILES", "Cancelled", "RoadSource", "Roads", "from_json", "to_json"]
