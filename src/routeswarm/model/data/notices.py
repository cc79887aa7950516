"""Facts from reading and from roads that later steps act on. Other warnings are plain text, only shown."""

from dataclasses import dataclass, field

from routeswarm.model.data.places import Stop
from routeswarm.model.facts import Fact, Wording


class Notice(Wording):
    """`advice` names the flags that settle a notice, so the window's reading leaves it empty."""

    NO_DEPOT = "There is no depot: no row is marked as one. Where do the vehicles start? {advice}"
    OPEN_QUESTION = "{question} {advice}"  # no plan may be made until it is answered
    NO_POSITION = "{rows}: there is an address but no position. It can be looked up in a street map. {advice}"
    WALK = "Roads: the walk from the nearest connected road is not counted for {places}."
    UNHEEDED = "Roads: an OSRM server cannot be told of {things}. Use a map extract to plan with that."
    # It also holds `reasons`: why each order has no position, both by its id and by its customer's.
    UNPLACED = "{rows}: unserved for want of a position, as {why}."
    OMITTED = "{rows}: not planned, as {why}."

    # Why one order was omitted or has no position, as a clause.
    NO_CUSTOMER = "{table} has no such customer: {customer}"
    BAD_CELL = "{cell}: {fault}"
    PARTNER = "the other half of its pair, in row {row}, cannot be planned"
    CLOSED = "it is closed on {weekday}, as {cell} says"
    OTHER = "{clause}"


@dataclass(frozen=True, slots=True)
class OmittedOrder:
    """An order that could not become a stop. It counts as unserved in every plan."""

    id: str
    label: str
    row: int | None  # of the stop list; None where a project does not say
    reason: Fact
    stop: Stop | None = field(default=None, compare=False)  # what could be read of it; no project holds this

    @property
    def explanation(self) -> str:
        row = f" (row {self.row})" if self.row and self.reason.kind is not Notice.BAD_CELL else ""
        remedy = "" if self.reason.kind is Notice.CLOSED else " Correct the file and open it again."
        return f"Not planned{row}: {self.reason}.{remedy}"
