"""What a header means once its cells and its neighbours are seen."""

import re
from collections import Counter

from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.contents import (
    are_clock_times,
    are_codes,
    are_days,
    holds_pairs,
    is_dates,
    key_of,
    passes_poles,
    share_fitting,
)
from routeswarm.formats.tables.cells.numbers import is_blank, is_number, to_number
from routeswarm.formats.tables.columns.depot_rows import says_depot
from routeswarm.formats.tables.columns.table import Column, Table
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.fields import FIELDS, Role
from routeswarm.formats.tables.words.headers import (
    LOOSE,
    WEAK,
    Meaning,
    billed_meanings,
    fields_meant,
    loose_meanings,
    meanings,
    mentions,
)
from routeswarm.formats.tables.words.vocabulary import means, squashed, words_of
from routeswarm.model.data.places import SIDES

_DAYTIME = re.compile(r"(0?[6-9]|1\d|2[0-3]):\d\d")
_BARE_NUMBER = ("no", "nr", "num", "number", "numero", "nummer", "n")


def is_other_thing(table: Table, column: Column, rank: int, sample: list[str]) -> bool:
    """Return whether the cells, though they could be read as the field, show that it is something else."""
    if column.field in fields.MOMENTS:
        return all(map(is_number, sample)) if _may_be_weekday(table, column, rank) else are_days(sample)
    if rank >= WEAK and _belies_weak_header(column.field, sample):
        return True
    match column.field:
        case "is_depot":  # the column may name each stop's own depot, such as 1
            return bool(rank) and 2 * sum(map(says_depot, sample)) > max(len(sample), 2)
        case "id":
            return table.is_borrowed(column.index) or (rank == LOOSE and _is_no_id(table, column, sample))
        case "status":
            return not any(means(text, "not_wanted") for text in set(table.cells(column)))
        case "rank" if all(map(is_number, sample)):  # customers are ranked too, by their sales
            return rank > 1 or table.is_borrowed(column.index)
        case "setup":  # the column may hold the day on which an account was set up
            return is_dates(sample)
        case "lat" | "lon":
            return _is_size(table, column)
        case "required_vehicle" | "usual_vehicle" | "side":
            belies = _is_no_side_of_road if column.field == "side" else _is_yes_or_no
            return bool(sample) and all(map(belies, sample))
    return column.field == "pair" and not _could_link(table, column, rank)


def _is_no_id(table: Table, column: Column, sample: list[str]) -> bool:
    """Return whether the cells repeat, or an earlier column such as "Order" gives each row its code."""
    return len(set(sample)) < len(sample) or any(
        are_codes([row.cells[index] for row in table.rows])
        for index, header in enumerate(table.headers[: min(column.index, 5)])
        if any(found.field == "name" and found.rank >= WEAK for found in meanings(header, table.role))
    )


def _is_no_side_of_road(text: str) -> bool:
    """Return whether a cell under "Side" holds something else, such as a side of town."""
    return not means(text, *SIDES)


def _is_size(table: Table, column: Column) -> bool:
    """Return whether Breite or Länge stands beside a vehicle's height, and so is no coordinate."""
    could_be = not {"width_m", "length_m"}.isdisjoint(fields_meant([column.header], table.role))
    return could_be and "height_m" in fields_meant(table.headers, table.role)


def _belies_weak_header(field: str, sample: list[str]) -> bool:
    """Return whether the cells speak against a field that the header only hints at."""
    match field:
        case "service":  # a "Delivery time" of 9:30 is when, not how long
            return 2 * sum(bool(_DAYTIME.match(text)) for text in sample) > len(sample)
        case "address" | "pickup_address":  # From and To are mostly times
            return share_fitting("ready", sample) > 0.5
        case "setup":  # "Parking" may say whether there is any
            return set(sample) <= {"0", "1"}
    return False


def _may_be_weekday(table: Table, column: Column, rank: int) -> bool:
    """Return whether a header such as "Do" (until, or Thursday) lacks the other end of its window."""
    other = {"ready": "due", "due": "ready"}.get(column.field)
    if not other or rank < WEAK or len(column.header) != 2:
        return False
    return other not in fields_meant(table.headers, table.role)


def _is_yes_or_no(text: str) -> bool:
    return len(text) > 1 and means(text, "yes", "no")


def _could_link(table: Table, column: Column, rank: int) -> bool:
    """Return whether a column can link pairs. A Link may be a web address, and a Pair count shoes."""
    counts = Counter(key_of(text) for text in table.cells(column) if not is_blank(text)).values()
    if all(count == 2 for count in counts):
        return True
    headed = fields_meant(table.headers[:500], table.role)
    cells = {text for row in table.rows for text in row.cells if len(text) < 30 and text[:1].isalpha()}
    has_pickups = headed & {"pickup", "is_pickup"} or any(means(text, "pickup") for text in cells)
    return bool(has_pickups or _has_both_ends(table)) and (not rank or 2 in counts)


def meanings_in_context(table: Table, index: int, sample: list[str]) -> tuple[Meaning, ...]:
    """Return what a header can mean, given its cells and the other headers."""
    header, role = table.headers[index], table.role
    if (twin := re.fullmatch(r"(.+) \(2\)", header)) and twin[1] in table.headers:
        return _repeated_meanings(meanings(twin[1], role), role)
    if role == "fleet" and means(header, "group"):
        return (Meaning("id", WEAK),)
    if squashed(header) in _BARE_NUMBER and (numbered := _bare_number_meaning(table, index, sample)):
        return (numbered,)
    found = _meanings_of_header(table, header)
    if role == "stops" and (closed := _closed_meaning(header, sample, found)):
        return (closed,)
    found = found or loose_meanings(header, role)
    shown = _shown_by_cells(table, index, sample, found[0] if found else Meaning(""))
    return (shown,) if shown else found


def _meanings_of_header(table: Table, header: str) -> tuple[Meaning, ...]:
    role = table.role
    found = billed_meanings(header, role) or meanings(header, role)
    if any(meaning.field in fields.OF_PICKUP for meaning in found) and not _has_both_ends(table):
        return tuple(meaning for meaning in found if meaning.field not in fields.OF_PICKUP)
    if role == "depots" and not found:  # a list of depots is often saved with the stops' headers
        return tuple(meaning for meaning in meanings(header, "stops") if meaning.field in FIELDS[role])
    return found


def _closed_meaning(header: str, sample: list[str], found: tuple[Meaning, ...]) -> Meaning | None:
    """Return the meaning of times under a header such as "Forbidden intervals" or "No delivery from"."""
    words = words_of(header)
    # "No" may also be a number, or Portuguese for "in the", so it negates only as the first word.
    negations = {
        word for word in words[:-1] if means(word, "negation") and (word != "no" or word == words[0])
    }
    rest = [word for word in words if word not in negations and not means(word, "closed")]
    if len(rest) == len(words) or not sample or any(meaning.rank < WEAK for meaning in found):
        return None
    texts = [text for text in sample if not clock.is_open(text)]
    if texts and share_fitting("closed", texts) > 0.5:
        return Meaning("closed", WEAK)
    ends = fields_meant([" ".join(rest), *rest[-1:]], "stops") & {"ready", "due"}
    if len(ends) == 1 and (are_clock_times(sample) or all(map(is_number, sample))):
        return Meaning("closed_start" if "ready" in ends else "closed_end", WEAK)
    return None


def _repeated_meanings(found: tuple[Meaning, ...], role: Role) -> tuple[Meaning, ...]:
    """Return the meanings of a header's second use, such as the second window, or else those of its first."""
    second = (meaning._replace(field=f"{meaning.field}2") for meaning in found)
    return tuple(meaning for meaning in second if meaning.field in FIELDS[role]) or found


def _bare_number_meaning(table: Table, index: int, sample: list[str]) -> Meaning | None:
    """Return what "No." means, if it is a house number after a street or a count of vehicles."""
    if index and "address" in fields_meant([table.headers[index - 1]], table.role):
        return Meaning("house", 1)
    are_ids = sample == [str(number + 1) for number in range(len(sample))] or (not index and len(sample) > 1)
    is_count = table.role == "fleet" and not are_ids and all(len(cell) < 4 for cell in sample)
    return Meaning("count", WEAK) if is_count else None


def _shown_by_cells(table: Table, index: int, sample: list[str], said: Meaning) -> Meaning | None:
    """Return the meaning that the cells show, if it overrules the one that the header gives."""
    is_sure = said.field == "type" or (said.field in ("id", "name") and not said.rank)
    if table.role == "stops" and not is_sure and _tells_pickups(table, index, sample):
        return Meaning("type", WEAK)
    if table.role == "stops" and not is_sure and _flags_depot(table, index, sample):
        return Meaning("is_depot", WEAK)
    if said.field == "shift" and _is_length_of_shift(table, index, sample):
        return Meaning("max_duration", WEAK, said.unit)
    if said.field == "address" and holds_pairs(sample):
        return Meaning("position", 1)
    if said.field == "pickup" and sample and not any(map(is_number, sample)):
        return Meaning("is_pickup", 1) if share_fitting("is_pickup", sample) == 1 else None
    return None


def _flags_depot(table: Table, index: int, sample: list[str]) -> bool:
    """Return whether a column such as "Start" says yes on one row, and nothing or no on the others."""
    if not mentions(table.headers[index], "depot_like") or share_fitting("is_depot", sample) < 1:
        return False
    ticks = sum(says_depot(row.cells[index]) for row in table.rows)
    return ticks == 1 < len(table.rows) and len(table.headers[index]) > 1


def _is_length_of_shift(table: Table, index: int, sample: list[str]) -> bool:
    """Return whether the likes of "Working hours" say how long the day is, rather than when."""
    if not sample or share_fitting("shift", sample) or share_fitting("max_duration", sample) < 1:
        return False
    if all(map(is_number, sample)):
        return min(map(to_number, sample)) >= 4  # shifts are numbered too
    return "shift_start" in fields_meant(table.headers[:index] + table.headers[index + 1 :], "fleet")


def _has_both_ends(table: Table) -> bool:
    """Return whether the rows say where to pick up as well as where to deliver.

    A bare From needs a bare To.
    """
    found = [meaning for header in table.headers[:500] for meaning in meanings(header, table.role)]
    own = [meaning.rank >= WEAK for meaning in found if meaning.field in fields.WHEREABOUTS]
    other = [m.rank >= WEAK for m in found if fields.OF_PICKUP.get(m.field) in fields.WHEREABOUTS]
    return bool(own and other) and all(other) <= all(own)


def _tells_pickups(table: Table, index: int, sample: list[str]) -> bool:
    """Return whether the cells tell deliveries from pickups, or from a depot, whatever their header."""
    kinds = ("pickup", "delivery", "depot")
    if not sample or not means(sample[0], *kinds):
        return False
    texts = {row.cells[index] for row in table.rows} - {""}
    said = {next((kind for kind in kinds if means(text, kind)), "") for text in texts}
    letters = {text.upper() for text in texts if len(text) == 1}
    if said == {"depot", "delivery"}:
        return not letters and len(texts) < len(table.rows)
    return said - {"depot"} == {"pickup", "delivery"} and letters <= {"P", "D"}


def is_belied(column: Column, rank: int, sample: list[str]) -> bool:
    """Return whether the cells suit their field so poorly that any column which suits it should go first."""
    match column.field:
        case "type":
            kinds = (" ".join(word for word in words_of(text) if not word.isdigit()) for text in set(sample))
            return not any(
                len(kind) > 1 and means(kind, "depot_like", "pickup", "delivery") for kind in kinds
            )
        case "lat":
            return passes_poles(sample)
    return column.field == "id" and bool(rank) and 2 * len(set(sample)) <= len(sample)
