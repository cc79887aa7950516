"""A file or pasted text whose sheets are parsed once, however often they are interpreted."""

import re
from collections.abc import Callable
from copy import copy
from pathlib import Path

from routeswarm.formats.json_text import unwrapped
from routeswarm.formats.limits import MAX_FILE_BYTES, check_count
from routeswarm.formats.options import flag
from routeswarm.formats.tables.findings import Findings, Note, quoted
from routeswarm.formats.tables.sheets.areas import Areas, json_areas, kml_areas
from routeswarm.formats.tables.sheets.delimited import split_text
from routeswarm.formats.tables.sheets.json_tables import read_json
from routeswarm.formats.tables.sheets.points import declared_encoding, read_xml, unzipped
from routeswarm.formats.tables.sheets.sheet import Correction, Sheet
from routeswarm.formats.tables.sheets.workbook import is_workbook, read_workbook
from routeswarm.formats.text import CODE_PAGES, Decoded, decode, foreign_word, read_bytes, tidy
from routeswarm.model.errors import InputError

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*(\{|\[\s*["\d-]|null\s*,|\]\s*$))')
_XML = re.compile(r"\s*<[?!a-zA-Z]")
_KML = re.compile(r"<(\w+:)?kml[\s>]")


class Source:
    def __init__(self, file: str, data: bytes) -> None:
        self.file = file
        self._packed = unzipped(data, file)
        self._data = next(iter(self._packed.values()), data)
        self.corrections: tuple[Correction, ...] = ()
        self._decoded: dict[str | None, Decoded] = {}
        self._parsed: dict[str | None, tuple[list[Sheet], list[Note]]] = {}
        self._companions: dict[Path, Source] = {}

    @property
    def name(self) -> str:
        return Path(self.file).stem

    def with_corrections(self, corrections: tuple[Correction, ...]) -> "Source":
        """Return a copy with these corrections, which shares what has been parsed."""
        source = copy(self)
        source.corrections = corrections
        return source

    def text(self, encoding: str | None) -> str:
        """Return the file's text, which is empty for a workbook."""
        return "" if is_workbook(self._data) else self._decode(encoding).text

    def _decode(self, encoding: str | None) -> Decoded:
        if encoding not in self._decoded:
            text, guessed = decode(self._data, self.file, encoding or declared_encoding(self._data))
            self._decoded[encoding] = Decoded(unwrapped(text), guessed)
        return self._decoded[encoding]

    def sheets(
        self, encoding: str | None, findings: Findings, check_rows: Callable[[int], None] | None = None
    ) -> list[Sheet]:
        """Return the sheets that hold anything, or raise InputError if there is none."""
        if encoding not in self._parsed:
            self._parsed[encoding] = self._parse(encoding, check_rows)
        sheets, notes = self._parsed[encoding]
        if not sheets:
            raise InputError("There is nothing in it.", file=self.file)
        for note in notes:
            if note.suspicious:
                findings.warn(note.text)
            else:
                findings.tell(note.text, note.advice)
        return [sheet.corrected(self.corrections) for sheet in sheets]

    def areas(self) -> Areas:
        """Return the features of GeoJSON or KML. Any other file has none."""
        text = self.text(None)
        if _JSON.match(text):
            return json_areas(text, self.file)
        return kml_areas(text, self.file, self._packed) if _KML.search(text, 0, 5000) else Areas([])

    def companion(self, path: Path) -> "Source":
        """Return the source of a file of vehicles, depots or travel that goes with this one."""
        if path not in self._companions:
            self._companions[path] = Source(str(path), read_bytes(Path(path)))
        return self._companions[path].with_corrections(self.corrections)

    def _parse(
        self, encoding: str | None, check_rows: Callable[[int], None] | None
    ) -> tuple[list[Sheet], list[Note]]:
        if is_workbook(self._data):
            return read_workbook(self._data, self.file, check_rows), []
        text, guessed = self._decode(encoding)
        notes = [self._encoding_note(text, guessed)] if guessed else []
        check = check_rows or (lambda _: None)
        if _JSON.match(text):
            sheets, remarks = read_json(text, self.file, check)
            return sheets, notes + remarks
        if _XML.match(text):
            sheets, remarks = read_xml(text, self.file, self._packed, check)
            return sheets, notes + remarks
        sheet = split_text(text, self.file, check_rows)
        return [sheet] if sheet.rows else [], notes

    def _encoding_note(self, text: str, guessed: str) -> Note:
        if guessed == "utf-8":
            line = text.count("\n", 0, text.find("\ufffd")) + 1
            return Note(
                f"{Path(self.file).name} has damaged letters, first in line {line}. They show as \ufffd."
            )
        said = f"{Path(self.file).name} is not Unicode. It was read as {CODE_PAGES.get(guessed, guessed)}"
        advice = f"If that is wrong, give {flag('encoding', '...')}, such as cp1250."
        return Note(f"{said} ({guessed}), which gives {quoted(foreign_word(text))}.", advice)


def pasted_source(text: str) -> Source:
    """Return a source of rows copied from a spreadsheet."""
    check_count(len(text), MAX_FILE_BYTES, "characters", "Pasted rows")
    return Source("Pasted rows", tidy(text).encode(errors="replace"))
