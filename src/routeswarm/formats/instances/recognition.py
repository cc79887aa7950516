"""Tells the formats of whole problems from each other and from tables, by their first lines."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from routeswarm.formats.instances.cordeau import is_cordeau, read_cordeau
from routeswarm.formats.instances.li_lim import is_li_lim, read_li_lim
from routeswarm.formats.instances.numbered_lines import first_numbers
from routeswarm.formats.instances.solomon import is_solomon, read_solomon
from routeswarm.formats.instances.vroom import is_vroom, read_vroom
from routeswarm.formats.instances.vrplib import is_vrplib, read_vrplib
from routeswarm.formats.options import ReadOptions
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError

Test = Callable[[str], bool]
Reader = Callable[[str, Path, ReadOptions], Problem]

_TITLE = re.compile(r'"?[^\W\d][^,;\t\n]{0,200}[,;\t]*(?=\n)')  # a first row of one cell of text
_PAIRS = "Save its stops as a table with the columns pair and type, or use Li and Lim's format."


def _is_dial_a_ride(text: str) -> bool:
    head, *rows = first_numbers(text) or [[]]
    return len(head) == 5 and len(rows) > 2 and all(len(row) == 7 for row in rows) and rows[0][0] == 0


def _has(pattern: str) -> Test:
    return lambda text: bool(re.search(pattern, text[:5000], re.MULTILINE))


_READERS: tuple[tuple[Test, Reader], ...] = (
    (is_vroom, read_vroom),
    (is_vrplib, read_vrplib),
    (is_solomon, read_solomon),
    (is_li_lim, read_li_lim),
    (is_cordeau, read_cordeau),
)
# What the file is, and why it cannot be planned.
_REFUSED: tuple[tuple[Test, str, str], ...] = (
    (_is_dial_a_ride, "one of Cordeau's dial-a-ride instances, of paired stops", _PAIRS),
    (_has(r"^ROUTE-TIME *:"), "a Sartori and Buriol instance, of paired pickups and deliveries", _PAIRS),
    (_has(r"^ *ARISTAS_REQ *:"), "an arc routing (CARP) instance", "Routes serve stops, not streets."),
    (_has(r"\A\s*Route *#? *1 *:[ \d]+$"), "a solution (.sol), not a problem", "Open its instance."),
    (_has(r"^ *TOUR_SECTION"), "a TSPLIB tour, not a problem", "Open its instance."),
    (_has(r"^ *<osm[ >]"), "an OpenStreetMap extract", "Open the stops, and choose this as their map."),
    (_has(r"<instance>\s*<info>"), "a VRP-REP instance", "Save its stops as CSV or XLSX."),
)


def _out_of_cells(text: str) -> str:
    """Return a benchmark file that was saved from a spreadsheet as it was before, and any other as it is."""
    spaces = str.maketrans(';",', "  .") if ";" in text[:200] else str.maketrans(',"', "  ")
    title = _TITLE.match(text)
    # The title becomes an empty line, so that messages count rows as the spreadsheet does.
    body = text[title.end() :] if title else text
    start = body[:5000].translate(spaces)
    is_instance = any(test(start) for test in (is_cordeau, is_li_lim, _is_dial_a_ride))
    return body.translate(spaces) if is_instance else text


def pasted_instance(rows: Sequence[tuple[int, list[str]]]) -> str:
    """Return the text of a Cordeau file that fills a sheet's numbered rows, or "" if they hold none."""

    def text(some: Sequence[tuple[int, list[str]]]) -> str:
        lines = {number: "\t".join(cells) for number, cells in some}
        return "".join(f"{lines.get(number, '')}\n" for number in range(1, max(lines, default=0) + 1))

    return text(rows) if is_cordeau(_out_of_cells(text(rows[:8]))) else ""


def read_instance(text: str, path: Path, options: ReadOptions) -> Problem | None:
    """Read a file that holds a whole problem, or return None if it may be a table."""
    text = _out_of_cells(text)
    for test, what, reason in _REFUSED:
        if test(text):
            raise InputError(f"This is {what}. {reason}", file=path)
    return next((read(text, path, options) for test, read in _READERS if test(text)), None)
