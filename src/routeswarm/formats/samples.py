"""The example files that come with the program."""

from pathlib import Path
from typing import NamedTuple

from routeswarm.formats.fields.table import STOP
from routeswarm.formats.options import NO_OPTIONS, ReadOptions
from routeswarm.paths import resource


class Sample(NamedTuple):
    title: str
    description: str
    path: Path
    extract: Path | None = None  # the map that its addresses are looked up in
    options: ReadOptions = NO_OPTIONS


SAMPLES = (
    Sample(
        "A delivery day",
        "60 shops in a city, with time windows and six vans",
        resource("samples", "delivery-day.csv"),
    ),
    Sample(
        "A mixed fleet",
        "40 orders by weight and volume, two depots, chilled goods and breaks",
        resource("samples", "mixed-fleet.xlsx"),
    ),
    Sample(
        "A benchmark instance",
        "100 customers on a plane, in Solomon's format",
        resource("samples", "solomon-100.txt"),
    ),
    Sample(
        "Addresses only",
        "30 orders in a made-up town, found on its street map",
        resource("samples", "addresses.csv"),
        resource("samples", "made-up-town.osm.pbf"),
    ),
    Sample(
        "A week",
        "60 shops with one to three visits each, on days to be chosen",
        resource("samples", "week.csv"),
        options=ReadOptions(days="Mon-Fri"),
    ),
)


def template() -> bytes:
    """Return a short list of stops as CSV, with the fields that have sample cells."""
    columns = [(name, *field.sample.split(",")) for name, field in STOP.items() if field.sample]
    return "".join(",".join(row) + "\n" for row in zip(*columns, strict=True)).encode("utf-8-sig")


def sample_at(path: Path) -> Sample | None:
    return next((sample for sample in SAMPLES if sample.path.absolute() == path), None)
