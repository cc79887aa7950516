"""Decides what each column means: as the planner says, or else by its header and its cells."""

from collections.abc import Collection
from typing import NamedTuple

from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.contents import looks_like_degrees, sample_of, share_fitting
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.formats.tables.columns.addresses import fall_back, outranked_addresses
from routeswarm.formats.tables.columns.context import is_belied, is_other_thing, meanings_in_context
from routeswarm.formats.tables.columns.keys import THEIR_KEY
from routeswarm.formats.tables.columns.present import columns_in
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.findings import Blocks, Question, quoted
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.fields import FIELDS, LOAD_UNITS, Role
from routeswarm.formats.tables.words.headers import (
    LOOSE,
    WEAK,
    Meaning,
    fields_meant,
    meanings,
    mentions,
    own_meaning,
    unit_in,
)
from routeswarm.model.errors import InputError

IGNORE = "ignore"
SIGNED, EACH = "demand_signed", "demand_each"
# Under these headers, a column of words is commonly something else, as in Service: Express.
_OFTEN_WORDS = (
    "service",
    "priority",
    "pickup",
    "count",
    "capacity",
    "release",
    "is_depot",
    "is_pickup",
    "setup",
    "rank",
)
# What a column may hold instead, if its cells do not fit its header.
_INSTEAD = {
    "window": ("due", "ready"),
    "ready": ("window",),
    "due": ("window",),
    "shift": ("shift_start", "max_duration"),
    "shift_start": ("shift",),
}
_NEVER_ODD = fields.POSITIONS | {"depot", "end_depot"}  # their bad cells are named one by one


class _Standing(NamedTuple):
    """The strength of a column's claim to a field. The lowest standing wins."""

    misfit: bool
    belied: bool  # the cells could be read, but hardly suit the field
    weak: bool
    second_hand: bool  # a customer's column beside an order's, or any name beside the shipping name
    rank: int
    doubtful: bool
    label: bool


class _Claim(NamedTuple):
    standing: _Standing
    column: Column

    @property
    def is_last_resort(self) -> bool:
        """Whether the claim lapses once another column has the field."""
        return self.standing.rank == LOOSE or (self.standing.weak and not self.column.unit)

    def lapses(self, held: Collection[tuple[str, str]]) -> bool:
        """Return whether the slots held leave it no room. A load in kg still counts beside one in m3."""
        measure, size = LOAD_UNITS.get(self.column.unit, ("", None))
        rivals = [kind for field, kind in held if field == self.column.field]
        if size and all(
            LOAD_UNITS.get(kind, (kind,))[0] in {"weight", "volume"} - {measure} for kind in rivals
        ):
            return False
        return self.is_last_resort and bool(rivals)


def split_role(name: str) -> tuple[Role, str]:
    """Return the table and the field that a name such as "fleet.capacity" stands for."""
    prefix, _, rest = name.partition(".")
    return next(((role, rest) for role in FIELDS if role == prefix.lower()), ("stops", name))


def match_columns(reading: Reading, table: Table) -> None:
    chosen = _chosen(reading, table)
    samples = [_sample(reading, table, index) for index in range(len(table.headers))]
    if table.join:
        chosen[table.join.key] = Column(table.join.key, table.headers[table.join.key], "customer")
    outranked = outranked_addresses(table, samples)
    settled = {"zone", *(column.field for column in chosen.values())}  # a zone waits for the fleet
    claims = sorted(
        claim
        for index in range(len(table.headers) if table.has_header else 0)
        if index not in chosen and index not in outranked and index not in table.explained
        for claim in _claims(table, index, samples[index], ships=bool(outranked))
        if claim.column.field not in settled
    )
    table.present = _present(table, chosen, claims)
    claims = [claim for claim in claims if claim.column.index not in table.present]
    _award(reading, table, claims, samples, chosen)
    table.columns = [chosen.get(index, Column(index, header)) for index, header in enumerate(table.headers)]
    fall_back(reading, table, outranked)


def _sample(reading: Reading, table: Table, index: int) -> list[str]:
    """Return the cells to judge a column by. Rows past the option `first` do not count against its header."""
    cells, first = [row.cells[index] for row in table.rows], reading.options.first
    whole = sample_of(cells)
    if not first or table.role != "stops" or reading.options.where:
        return whole
    early = sample_of(cells[:first]) or sample_of(cells[: first + 1])  # one row may be the depot
    meant = [found.field for found in meanings(table.headers[index], table.role)[:1]]
    is_spoilt = any(share_fitting(field, whole) < share_fitting(field, early) for field in meant)
    return early if is_spoilt else whole


def _award(
    reading: Reading, table: Table, claims: list[_Claim], samples: list[list[str]], chosen: dict[int, Column]
) -> None:
    """Add to `chosen` the column with the best claim to each field, and ask where two claims are equal."""
    held: dict[tuple[str, str], _Claim] = {}
    for claim in claims:
        standing, column = claim
        if column.index in chosen or claim.lapses(held):
            continue
        slot, sample = _slot(column, own=standing.rank == 0), samples[column.index]
        if holder := held.get(slot):
            if holder.standing == standing and column.field not in fields.LABELS and sample:
                _ask_which(reading, table, holder.column, column)
        elif standing.misfit and _is_odd(reading, table, column, sample):
            chosen[column.index] = Column(column.index, column.header)
        else:
            held[slot], chosen[column.index] = claim, column
            if _is_guess(claim, sample):
                _confirm(reading, table, column)


def _is_guess(claim: _Claim, sample: list[str]) -> bool:
    """Return whether a claim rests on a loose match, or on a doubtful header over bare numbers."""
    is_doubtful = claim.standing.weak or (claim.column.field == "rank" and bool(sample))
    return claim.standing.rank == LOOSE or (is_doubtful and all(map(is_number, sample)))


def _is_odd(reading: Reading, table: Table, column: Column, sample: list[str]) -> bool:
    """Return whether a column is left out because most cells are not what its header says.

    That is told or asked.
    """
    is_harmless = column.field == "priority" or (
        table.role != "fleet" and column.field in _OFTEN_WORDS and not any(map(str.isdigit, "".join(sample)))
    )
    if column.field in ("days", "visit_days", "visits", "min_gap") and not reading.options.days:
        is_harmless |= not any(share_fitting("days", [text]) for text in sample if not is_number(text))
    is_tiered = column.field == "priority" and len(set(sample)) <= 3  # which can be put in order
    if column.field in _NEVER_ODD or is_tiered or len(sample) < (1 if is_harmless else 2):
        return False
    label, header = FIELDS[table.role][column.field].lower(), column.header
    example = next(text for text in sample if not share_fitting(column.field, [text]))
    text = f"Column {quoted(header)}{table.of} was not read as {quoted(label)}: it holds {quoted(example)}."
    table.explained.add(column.index)
    if is_harmless:
        reading.findings.tell(text)
        return True
    choices = (
        table.choice("Plan without it", ignore=column),
        *(
            table.choice(FIELDS[table.role][name], **{name: column})
            for name in _INSTEAD.get(column.field, ())
            if share_fitting(name, sample) == 1
            and not any(map(is_number, sample))
            and name not in fields_meant(table.headers, table.role)
        ),
        table.choice("Use it, and show the cells to correct", **{column.field: column})._replace(
            needs_mending=True
        ),
    )
    reading.findings.ask(
        Question(f"{table.role}.column.{header}", f"{text} Is it needed?", choices, "solving")
    )
    return True


def _present(table: Table, chosen: dict[int, Column], claims: list[_Claim]) -> tuple[int, ...]:
    """Return the columns that hold the present plan, looking only at those with no sure meaning."""
    if table.role != "stops" or not table.has_header:
        return ()
    sure = {
        column.index
        for standing, column in claims
        if not standing.misfit and not (standing.doubtful if column.field == "id" else standing.weak)
    }
    headers = [
        "" if index in sure or index in chosen else header for index, header in enumerate(table.headers)
    ]
    found = columns_in(headers, lambda index: [row.cells[index] for row in table.rows])
    return found.indices if found else ()


def _chosen(reading: Reading, table: Table) -> dict[int, Column]:
    """Return the columns that the planner has explained. Of two choices that clash, the later holds."""
    chosen: dict[int, Column] = {}
    for name, header in reading.options.column:
        role, name = split_role(name)
        if role != table.role or name == THEIR_KEY:
            continue
        index = table.require(header)
        header = table.headers[index]
        meaning = _meaning_named("demand" if name in (SIGNED, EACH) else name, role)
        if meaning.field not in fields.LOADS | fields.TIES:
            chosen |= {i: Column(i, c.header) for i, c in chosen.items() if c.field == meaning.field}
        said = (found.unit for found in meanings(header, role) if found.field == meaning.field)
        unit = meaning.unit or next(said, "") or unit_in(header, meaning.field)
        chosen[index] = Column(index, header, meaning.field, unit, signed=name == SIGNED, each=name == EACH)
    return chosen


def _meaning_named(name: str, role: Role) -> Meaning:
    if name.lower() == IGNORE:
        return Meaning("")
    if meaning := own_meaning(name, role):
        return meaning
    field, _, kind = name.partition("_")
    if (
        field in {*fields.LOADS, *fields.TIES, "priority"} or name in ("position_latlon", "position_lonlat")
    ) and field in FIELDS[role]:
        return Meaning(field, 0, kind)
    known = ", ".join([*FIELDS[role], IGNORE])
    raise InputError(f"{flag('column')} knows no field {quoted(name)} of the {role} table. It knows {known}.")


def _claims(table: Table, index: int, sample: list[str], *, ships: bool) -> list[_Claim]:
    header, claims = table.headers[index], []
    cells = list(dict.fromkeys(row.cells[index] for row in table.rows[:2000]))[:50]  # a depot's type is rare
    is_sender = ships and not mentions(header, "shipping")
    found = meanings_in_context(table, index, sample)
    as_windows = share_fitting("window", sample) if any(each.field == "window" for each in found) else 0
    for field, rank, unit in found:
        fit = share_fitting(field, sample)
        if field in fields.MOMENTS and fit < as_windows:  # "Opening hours" may be either
            continue
        column = Column(index, header, field, unit)
        if _lacks_support(column, rank, sample, fit) or is_other_thing(table, column, rank, sample):
            continue
        # "Breite" is a width as well as a latitude.
        unlike_degrees = field in ("lat", "lon") and not looks_like_degrees(sample)
        repeats = field == "id" and len(set(sample)) < len(sample)
        second_hand = table.is_borrowed(index) or (is_sender and field == "name")
        misfit, doubtful = fit < 0.5 or not sample, unlike_degrees or repeats
        belied = is_belied(column, rank, cells if field == "type" else sample)
        standing = _Standing(
            misfit, belied, rank >= WEAK, second_hand, rank, doubtful, field in fields.LABELS
        )
        claims.append(_Claim(standing, column))
    return claims


def _lacks_support(column: Column, rank: int, sample: list[str], fit: float) -> bool:
    """Return whether too few cells fit a meaning that the header alone does not make sure."""
    if column.field in fields.LOADS:
        is_money = rank >= WEAK and any(sign in cell for cell in sample for sign in "$€£¥")
        if is_money or (rank and not sample) or (rank > 1 and column.unit and not fit):
            return True
    return rank >= WEAK and (not sample or fit < (0.8 if column.field == "position" else 0.5))


def _slot(column: Column, own: bool) -> tuple[str, str]:
    """Return what only one column can hold: a field, or a field in one measure of load."""
    if column.field not in fields.LOADS:
        return column.field, ""
    return column.field, column.unit if own else LOAD_UNITS.get(column.unit, (column.unit,))[0]


def pins(table: Table, column: Column) -> tuple[tuple[str, str], ...]:
    """Return the (field, header) pairs that fix this column's meaning, and keep the other loads."""
    same = [other for other in table.all(column.field) if other.index != column.index]
    kept = [*same, column] if column.field in fields.LOADS else [column]
    return tuple((_name_of(each), each.header) for each in kept)


def _name_of(column: Column) -> str:
    if column.signed or column.each:
        return SIGNED if column.signed else EACH
    return f"{column.field}_{column.unit}" if column.unit and column.field in fields.LOADS else column.field


def _confirm(reading: Reading, table: Table, column: Column) -> None:
    others = {"count", "lat", "lon", "window", "rank"}
    if column.field in fields.LOADS | fields.MOMENTS | fields.DURATIONS | others:
        label = FIELDS[table.role][column.field]
        choices = (
            table.choice(label, **{column.field: column}),
            table.choice("Do not use it", ignore=column),
        )
        text = f"Column {quoted(column.header)}{table.of} was read as: {label.lower()}."
        reading.findings.ask(Question(f"{table.role}.column.{column.header}", text, choices, "nothing"))


def _ask_which(reading: Reading, table: Table, first: Column, second: Column) -> None:
    if table.cells(first) == table.cells(second):
        return
    label = FIELDS[table.role][first.field].lower()
    choices = tuple(table.choice(each.header, **{each.field: each}) for each in (first, second))
    text = (
        f"Both {quoted(first.header)} and {quoted(second.header)}{table.of} could be: {label}. Which is it?"
    )
    blocks: Blocks = "reading" if first.field in fields.POSITIONS else "solving"
    reading.findings.ask(Question(f"{table.role}.{first.field}", text, choices, blocks))
