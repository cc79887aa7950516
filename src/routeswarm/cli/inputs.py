"""The input options that every command takes."""

import argparse
from typing import Any

from routeswarm.cli.progress import Bar
from routeswarm.formats.options import FLAGS
from routeswarm.planner.jobs.job import READ_OPTIONS, Job, open_job
from routeswarm.travel import roads
from routeswarm.travel.extracts.progress import Task
from routeswarm.travel.geocoders.services import SERVICES


def add_arguments(parser: argparse.ArgumentParser, but: str = "") -> None:
    reading = parser.add_argument_group("reading the file")
    for option in (option for option in FLAGS if option.field != but):
        action = "append" if option.repeats or option.field == "matrix" else "store"
        reading.add_argument(
            option.name, dest=option.field, action=action, metavar=option.metavar, help=option.help
        )
    usual = parser.add_argument_group("what the file does not say")
    usual.add_argument(
        "--like", metavar="PROJECT", help="take fleet, depots, travel, settings and known addresses from it"
    )
    usual.add_argument(
        "--addresses", metavar="FILE", help="address points, such as OpenAddresses', to go before the map's"
    )
    usual.add_argument(
        "--geocoder",
        metavar="NAME[=URL]",
        help=f"send the addresses that are left to this online service: {', '.join(SERVICES)}. The public "
        f"nominatim is for rare, small jobs without personal data: {SERVICES['nominatim'].terms_url}",
    )
    usual.add_argument("--service", metavar="MIN", help="the service time of stops that give none")
    usual.add_argument("--shift", metavar="08:00-17:00", help="the working hours of vehicles that give none")
    rules = parser.add_argument_group("rules")
    switch = argparse.BooleanOptionalAction
    rules.add_argument(
        "--due-is-finish", action=switch, help="due is the latest end of service, not its start"
    )
    rules.add_argument(
        "--leave-at-shift-start", action=switch, help="rather than as late as avoids needless waiting"
    )
    rules.add_argument(
        "--split-orders",
        action="store_true",
        default=None,
        help="cut orders into loads where that gets more of them served",
    )
    rules.add_argument(
        "--zones", metavar="FILE", help="named polygons in GeoJSON, KML or KMZ, which give each stop its zone"
    )
    rules.add_argument("--now", metavar="HH:MM", help="for a project: what has begun by then stays as it is")
    road = parser.add_argument_group("roads")
    road.add_argument("--map", metavar="FILE.osm.pbf", help="an OpenStreetMap extract, for road times")
    road.add_argument("--osrm-server", metavar="URL", help="your own OSRM server, for road times")
    road.add_argument("--profile", choices=roads.PROFILES, help="how the roads are travelled (car)")
    road.add_argument(
        "--speed-factor", type=float, metavar="FACTOR", help="0.8 is a fifth slower than the map (1)"
    )
    road.add_argument(
        "--avoid", metavar=",".join(roads.AVOIDABLE), help="roads to keep off: any of these, or none"
    )
    road.add_argument(
        "--ferry-wait", type=float, metavar="MIN", help="waiting time for each ferry crossing (0)"
    )


def given(args: argparse.Namespace, but: str = "") -> dict[str, Any]:
    return {
        name: value for name in READ_OPTIONS if name != but and (value := getattr(args, name)) is not None
    }


def open_input(args: argparse.Namespace) -> Job:
    with Bar() as bar:
        return open_job(args.file, vars(args), Task(bar.show))
