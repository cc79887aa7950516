"""A problem's look-up of addresses, to and from its stored form.

Earlier releases looked addresses up in a map too, so such a day must stay in a form that they open: its
doubts are kept with the roads, and a sentence among the warnings says that addresses were looked up.
"""

from pathlib import Path

import msgspec

from routeswarm.formats.project import schema
from routeswarm.model.data.problem import Lookup, Problem

LOOKED_UP = "The addresses were looked up."


def stored_lookup(problem: Problem) -> schema.Lookup | None:
    """Return the look-up of a problem that has a file of addresses, and None for any other."""
    lookup = problem.lookup
    return schema.Lookup(file=str(lookup.file), doubts=dict(lookup.doubts)) if lookup.file else None


def restored_lookup(stored: schema.Problem) -> Lookup:
    """Return the stored look-up. Raises ValueError if the doubts are damaged."""
    own = stored.lookup or schema.Lookup()
    with_roads = stored.travel.roads.get("unmatched", {}) if isinstance(stored.travel, schema.Roads) else {}
    try:
        doubts = own.doubts or msgspec.convert(with_roads, dict[str, str])
    except msgspec.ValidationError:
        raise ValueError("its doubts about addresses are not text") from None
    return Lookup(file=Path(own.file) if own.file else None, done=LOOKED_UP in stored.warnings, doubts=doubts)
