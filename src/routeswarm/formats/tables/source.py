"""A file or pasted text whose sheets are parsed once, however often they are interpreted."""

from pathlib import Path

from routeswarm.formats.limits import MAX_FILE_BYTES, check_count
from routeswarm.formats.tables.delimited import split_text
from routeswarm.formats.tables.findings import Choice, Findings, Question, quoted
from routeswarm.formats.tables.sheet import Sheet
from routeswarm.formats.tables.workbook import is_workbook, read_workbook
from routeswarm.formats.text import CODE_PAGES, Decoded, decode, foreign_word, read_bytes, tidy
from routeswarm.model.errors import InputError


class Source:
    def __init__(self, file: str, data: bytes) -> None:
        self.file = file
        self._data = data
        self._decoded: dict[str | None, Decoded] = {}
        self._parsed: dict[str | None, tuple[list[Sheet], Question | None]] = {}
        self._companions: dict[Path, Source] = {}

    @property
    def name(self) -> str:
        return Path(self.file).stem

    def text(self, encoding: str | None) -> str:
        """Empty for a workbook."""
        return "" if is_workbook(self._data) else self._decode(encoding).text

    def _decode(self, encoding: str | None) -> Decoded:
        if encoding not in self._decoded:
            self._decoded[encoding] = decode(self._data, self.file, encoding)
        return self._decoded[encoding]

    def sheets(self, encoding: str | None, findings: Findings) -> list[Sheet]:
        """Those that hold anything; at least one."""
        if encoding not in self._parsed:
            self._parsed[encoding] = self._parse(encoding)
        sheets, question = self._parsed[encoding]
        if not sheets:
            raise InputError("There is nothing in it.", file=self.file)
        if question:
            findings.ask(question)
        return sheets

    def companion(self, path: Path) -> "Source":
        """A file of vehicles, depots or travel that goes with this one."""
        if path not in self._companions:
            self._companions[path] = Source(str(path), read_bytes(Path(path)))
        return self._companions[path]

    def _parse(self, encoding: str | None) -> tuple[list[Sheet], Question | None]:
        if is_workbook(self._data):
            return read_workbook(self._data, self.file), None
        text, guessed = self._decode(encoding)
        sheet = split_text(text, self.file)
        return [sheet] if sheet.rows else [], self._encoding_question(text, guessed) if guessed else None

    def _encoding_question(self, text: str, guessed: str) -> Question:
        names = {guessed: CODE_PAGES.get(guessed, guessed)} | CODE_PAGES
        choices = tuple(Choice(f"{title} ({name})", {"encoding": name}) for name, title in names.items())
        said = f"{Path(self.file).name} is not Unicode. It was read as {names[guessed]} ({guessed}), "
        return Question(
            "encoding", f"{said}which gives {quoted(foreign_word(text))}.", choices[:4], "nothing"
        )


def pasted_source(text: str) -> Source:
    """Rows copied from a spreadsheet."""
    check_count(len(text), MAX_FILE_BYTES, "characters", "Pasted rows")
    return Source("Pasted rows", tidy(text).encode(errors="replace"))
