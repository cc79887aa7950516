"""What the table of fields says about one field of a stop, a depot or a vehicle."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from routeswarm.model.data.places import rank_text

# The type decides how a value is parsed, shown, stored and exported.
Type = Literal[
    "label",  # text that sets no rule, kept as it is written
    "text",  # text in which "-" or "n/a" means nothing
    "vehicle",  # the id of a vehicle
    "words",  # a set of lower-case words
    "zones",  # a set of names, kept as they are written
    "choice",  # one of the field's choices
    "switch",  # yes or no
    "number",  # 0 or more
    "whole",  # a whole number, 0 or more
    "distance",  # see MEASURES
    "length",
    "weight",
    "duration",  # minutes
    "moment",  # minutes after midnight
    "priority",
    "rank",
    "factor",
    "load",  # an amount for each kind of load
    "windows",
    "position",
    "days",  # such as Mon;Thu
    "frequency",  # such as 2x per week
    "day count",
    "own",  # each layer has a function for this one field
]

KM_IN = {"km": 1.0, "m": 0.001, "miles": 1.609344}
# The units that each measure is read in, with their sizes. The model keeps it in the first.
MEASURES: Mapping[str, Mapping[str, float]] = {
    "distance": KM_IN,
    "length": {"m": 1.0, "ft": 0.3048, "cm": 0.01, "inches": 0.0254, "mm": 0.001},
    "weight": {"t": 1.0, "kg": 0.001, "lb": 0.00045359237},
}
AMOUNTS = ("number", "whole", *MEASURES)


class Field(NamedTuple):
    name: str  # in the dataclass, in files and in `--column`
    type: Type
    title: str = ""  # in the editors
    words: str = ""  # other headers, written as in resources/vocabulary.toml
    meaning: str = ""  # in the import dialog, where the title would not do
    choices: tuple[str, ...] = ()
    hint: str = ""  # an example for a stop; what an empty entry means for a vehicle
    help: str = ""
    section: str = "Vehicle"  # of the fleet editor; empty if the editor treats the field in its own way
    most_hours: float = 0  # a bare duration up to this may be meant in hours, and is asked about
    largest: float = math.inf  # a measure above this can only be in another unit, and is refused
    sample: str = ""  # its cells in the template, separated by commas
    stored: bool = True  # False: only a column, from which a stored field is put together
    exported: bool = True  # it has a column in the routes table, on a day that uses it
    default: Any = None  # taken from the dataclass by `declared`

    @property
    def is_plain(self) -> bool:
        """Whether the field is read from one column, with no code of its own."""
        return self.stored and bool(self.words)

    @property
    def is_limit(self) -> bool:
        """Whether an empty value means no limit."""
        return self.stored and (self.default == math.inf or (self.type == "whole" and self.default is None))

    @property
    def is_numeric(self) -> bool:
        return self.type in (*AMOUNTS, "duration", "moment", "priority", "factor")

    @property
    def unit(self) -> str:
        """The unit in which the model keeps a measure; empty for any other field."""
        return next(iter(MEASURES.get(self.type, ())), "")

    def text(self, value: Any, joint: str = "; ") -> str:
        """Return a value that is not numeric as text that reads back as the same value."""
        if self.type in ("words", "zones"):
            return joint.join(sorted(value))
        if self.type == "days":
            return str(value.text)
        if self.type == "switch":
            return "yes" if value else "no"
        return rank_text(value) if self.type == "rank" else str(value)


def declared(model: Any, *fields: Field) -> Mapping[str, Field]:
    """Return the fields by name, the stored ones with their defaults in the dataclass `model`."""
    defaults = {each.name: each.default for each in dataclasses.fields(model)} | {"id": ""}
    return {
        field.name: field._replace(default=defaults[field.name]) if field.stored else field
        for field in fields
    }
