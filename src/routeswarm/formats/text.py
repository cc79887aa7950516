"""From a file's bytes to its text, in whatever encoding and line ends it was saved."""

import codecs
import stat
import unicodedata
from pathlib import Path
from typing import NamedTuple

from routeswarm.formats.limits import MAX_FILE_BYTES
from routeswarm.formats.options import flag
from routeswarm.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096


class Decoded(NamedTuple):
    text: str  # every line ends in \n
    guessed: str | None = None  # the code page, if the file did not tell


def read_bytes(path: Path) -> bytes:
    """The whole file, unless it is missing, empty or past the size limit."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("This is a folder. Choose a file in it.", file=path)
        if status.st_size <= MAX_FILE_BYTES:
            with path.open("rb") as file:
                data = file.read(status.st_size or MAX_FILE_BYTES + 1)  # a pipe reports no size
    except FileNotFoundError:
        raise InputError("There is no such file. Check its name and folder.", file=path) from None
    except OSError as error:
        message = f"It cannot be read ({error.strerror}). Close it in other programs and check your access."
        raise InputError(message, file=path) from None
    if status.st_size > MAX_FILE_BYTES or len(data) > MAX_FILE_BYTES:
        message = f"It is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. Split it into smaller files."
        raise InputError(message, file=path)
    if not data:
        raise InputError("The file is empty.", file=path)
    return data


def decode(data: bytes, file: str | Path, encoding: str | None = None) -> Decoded:
    """Unicode is recognised; `encoding` is for the files that are not."""
    guessed = None
    try:
        try:
            text = data.decode(_wide_encoding(data) or "utf-8")
        except UnicodeDecodeError:
            if _wide_encoding(data):
                raise
            guessed = None if encoding else _code_page(data)
            text = data.removeprefix(codecs.BOM_UTF8).decode(encoding or guessed or "")
    except LookupError:
        raise InputError(f"{flag('encoding', encoding)} names no encoding. Try cp1252 or cp1250.") from None
    except UnicodeError:
        message = f"Its text is damaged or in another encoding. Save it as UTF-8, or give {flag('encoding', '...')}."
        raise InputError(message, file=file) from None
    text = text.rstrip("\0\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise InputError("It is not a text file or a spreadsheet. Save it as CSV or XLSX.", file=file)
    return Decoded(tidy(text), guessed)


def tidy(text: str) -> str:
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    return "cp1252"
