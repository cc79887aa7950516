"""Looks through a zipped workbook before it is opened.

The library lays a sheet out as one full grid, so a tiny file with a cell in the far corner would
claim hundreds of gigabytes. It also gives failed formulas as empty cells, so they are noted here.
"""

import io
import re
import zipfile
from collections.abc import Callable
from xml.etree import ElementTree
from xml.parsers import expat

from routeswarm.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, check_count
from routeswarm.model.errors import InputError

Failed = dict[tuple[int, int], str]  # (row, column), counted from 0 -> a text such as #N/A

_FILLED = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*\s)?r=["']([A-Za-z]+)(\d+)["'][^<>/]*>(?!</)""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s(?:[^<>]*\s)?r=["'](\d+)["'][^<>]*(?<!/)><(?:\w+:)?c(?![^<>]*\sr=)""")
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<>]*(?:/>|>[^<>]*</f>))?<v>([^<>]*)')
_TABLE = re.compile(rb"<table:table\s[^<>]*(?<!/)>")
_LAST_BYTES = 2**18
_STRAY = "If the table itself is smaller, delete the stray cells below it and to its right."


def check_extent(rows: int, columns: int, file: str) -> None:
    check_count(rows, MAX_ROWS, "rows", file, _STRAY)
    check_count(columns, MAX_COLUMNS, "columns", file, _STRAY)
    check_count(rows * columns, MAX_CELLS, "cells", file, _STRAY)


def check_archive(
    data: bytes, file: str, check_rows: Callable[[int], None] | None
) -> tuple[bytes, dict[str, Failed | InputError]]:
    """Refuse a workbook that is too large.

    Return a workbook that is safe to open, and each sheet's failed formulas or the limit that it is past.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        check_count(size // 2**20, MAX_UNPACKED_BYTES // 2**20, "MB of contents once unpacked", file)
        if "content.xml" in archive.namelist():
            return _check_open_document(data, archive, file)
        names = _sheet_names(archive)
        # Every part is read, because only that proves the size that it declares.
        failed = {
            part: _check_part(archive.read(part), file, check_rows if len(names) == 1 else None)
            for part in archive.namelist()
        }
        return data, {
            name: failed[part] for name, ending in names.items() for part in failed if part.endswith(ending)
        }


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return each sheet's name, and the ending of the name of its part of the archive."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").lstrip("/") for link in links}
    return {
        sheet.get("name", ""): targets[value]
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _check_part(xml: bytes, file: str, check_rows: Callable[[int], None] | None) -> Failed | InputError:
    if b"sheetData" not in xml:
        return {}
    try:
        check_count(xml.count(b"</c>"), MAX_CELLS, "cells", file)
        _check_cells(xml[-_LAST_BYTES:], file)  # the last rows settle most cases at once
        if check_rows:
            check_rows(xml.count(b"</v></c></row>") - xml.count(b"<v></v></c></row>") - 1)
        _check_cells(xml, file)
    except InputError as error:
        return error
    errors = _ERROR.findall(xml) if b't="e"' in xml else []
    return {(int(row) - 1, _column_number(column) - 1): text.decode() for column, row, text in errors}


def _check_cells(xml: bytes, file: str) -> None:
    rows, letters = max(map(int, _ROW.findall(xml)), default=0), set()
    for cell in _FILLED.finditer(xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    check_extent(rows, max(map(_column_number, letters), default=0), file)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[-8:].upper())))


def _check_open_document(
    data: bytes, archive: zipfile.ZipFile, file: str
) -> tuple[bytes, dict[str, Failed | InputError]]:
    """Empty an ODS file's oversized sheets in a copy, since the library loads all sheets at once."""
    xml, document, kept = archive.read("content.xml"), _OpenDocument(file), []
    done = 0
    while table := _TABLE.search(xml, done):
        kept.append(xml[done : table.end()])
        document.parser.Parse(kept[-1])
        done = xml.index(b"</table:table>", table.end())
        rows = xml[table.end() : done]
        if document.fits(rows):
            kept.append(rows)
    document.parser.Parse(xml[done:], True)
    if not any(isinstance(each, InputError) for each in document.failed.values()):
        return data, document.failed
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as smaller:
        for part in ("mimetype", "META-INF/manifest.xml"):
            smaller.writestr(part, archive.read(part))
        smaller.writestr("content.xml", b"".join([*kept, xml[done:]]))
    return copy.getvalue(), document.failed


class _OpenDocument:
    """Follows the rows and cells of an ODS file, each of which may stand for many."""

    def __init__(self, file: str) -> None:
        self.file, self.name = file, ""
        self.failed: dict[str, Failed | InputError] = {}
        self.errors: Failed = {}
        self.row = self.rows = self.column = self.width = self.cells = 0
        self.parser = expat.ParserCreate()  # of all but the sheets' rows
        self.parser.StartElementHandler = self._start
        self.parser.EntityDeclHandler = self._refuse_entities

    def fits(self, rows: bytes) -> bool:
        """Return whether the sheet that has just begun is within the limits."""
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        try:
            check_extent(rows.count(b"</table:table-row>"), 0, self.file)  # settles most cases at once
            parser.Parse(b"<rows>" + rows + b"</rows>", True)
        except InputError as error:
            self.failed[self.name], self.rows = error, 0
            return False
        return True

    def _refuse_entities(self, *_: object) -> None:
        raise InputError("It is not a workbook that a spreadsheet program saved.", file=self.file)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.cells += self.rows * self.width
            self.row = self.rows = self.width = 0
            self.name, self.errors = attributes.get("table:name", ""), {}
            self.failed[self.name] = self.errors
        elif tag == "table:table-row":
            self.row += abs(int(attributes.get("table:number-rows-repeated", 1)))
            self.column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if attributes.get("calcext:value-type") == "error":
                self.errors[self.row - 1, self.column - 1] = "#ERROR"
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self.rows, self.width = self.row, max(self.width, self.column)
                check_extent(self.rows, self.width, self.file)
                check_count(self.cells + self.rows * self.width, MAX_CELLS, "cells", self.file, _STRAY)
