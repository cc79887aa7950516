"""Opens KML, KMZ and GPX, and gives their points as a sheet. Sizes are judged before anything is parsed."""

import codecs
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from routeswarm.formats.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_XML_TAGS, check_count
from routeswarm.formats.tables.findings import Note, listed, quoted
from routeswarm.formats.tables.sheets import kml
from routeswarm.formats.tables.sheets.records import (
    NOT_A_TABLE,
    CheckRows,
    Parsed,
    Record,
    Shape,
    no_points,
    placed,
    points_of,
)
from routeswarm.formats.text import decode
from routeswarm.model.errors import InputError

_POINT_TAGS = ("Placemark", "Point", "wpt", "rtept")
_TRACK = re.compile(r"<(/?)(?:trkseg|gx:Track)\s*>")


def declared_encoding(data: bytes) -> str | None:
    """Return the encoding that an XML declaration names, unless it is unknown or Unicode."""
    declared = re.match(rb"""<\?xml[^>]{0,40} encoding=["']([\w-]+)""", data)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else "utf-8"
    except LookupError:
        return None
    return None if name.startswith("utf") else name


def unzipped(data: bytes, file: str) -> dict[str, bytes]:
    """Return the KML documents of a KMZ file by name, the main one first. Any other file has none."""
    if not data.startswith(b"PK"):
        return {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [each for each in archive.infolist() if not each.filename.startswith("__MACOSX/")]
            documents = [each for each in members if each.filename.lower().endswith(".kml")]
            if not documents and any(each.filename.lower().endswith(".shp") for each in members):
                raise InputError("This is a shapefile. Save it as GeoJSON, or its points as CSV.", file=file)
            size = sum(each.file_size for each in documents)
            check_count(size // 2**20, MAX_FILE_BYTES // 2**20, "MB once unpacked", file)
            documents.sort(key=lambda each: (each.filename.lower() != "doc.kml", each.filename.count("/")))
            return {each.filename: archive.read(each) for each in documents}
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError):
        return {}  # it is refused as a damaged workbook


def read_xml(text: str, file: str, packed: Mapping[str, bytes], check_rows: CheckRows) -> Parsed:
    """Read KML or GPX. If it came from a KMZ file, it is the first of the `packed` documents."""
    documents, unread = documents_of(text, file, packed, check_rows)
    root = next(iter(documents))
    sheets, notes = points_of(_gpx(root) if root.tag.endswith("gpx") else kml.marks_of(documents), file)
    if not sheets:
        raise no_points(file, unread)
    return sheets, [*notes, *([Note(unread, suspicious=True)] if unread else [])]


def documents_of(
    text: str, file: str, packed: Mapping[str, bytes], check_rows: CheckRows
) -> tuple[dict[Element, str], str]:
    """Return the file's documents with their titles, the main one first, and a note on any left unread."""
    if not re.search(r"<(\w+:)?(kml|gpx)[\s>]", text[:5000]):
        raise InputError(NOT_A_TABLE, file=file)
    main, *others = packed or [""]
    texts = {main: text} | {
        name: decode(packed[name], file, declared_encoding(packed[name])).text for name in others
    }
    texts = {name: _without_tracks(each) for name, each in texts.items()}
    _check_size("".join(texts.values()), file, check_rows)
    return _linked(_parsed(texts.pop(main), file), main, texts, file)


def _without_tracks(text: str) -> str:
    """Empty the recorded tracks, whose many points are no stops."""
    kept, start = [], 0
    for opening, closing in zip(*[_TRACK.finditer(text)] * 2, strict=False):
        if closing[1] and not opening[1]:
            kept.append(text[start : opening.end()])
            start = closing.start()
    return "".join([*kept, text[start:]])


def _check_size(text: str, file: str, check_rows: CheckRows) -> None:
    for tag in _POINT_TAGS:
        count = text.count(f"<{tag}") or text.count(f":{tag}") // 2
        check_count(count, MAX_ROWS, "points", file)
    check_rows(text.count("<Point") + text.count("<wpt"))
    check_count(text.count("<"), MAX_XML_TAGS, "XML tags", file)


def _parsed(text: str, file: str) -> Element:
    if "<!ENTITY" in text:
        raise InputError(NOT_A_TABLE, file=file)
    try:
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(f"Its XML is damaged or cut short ({error}). Export it again.", file=file) from None


def _linked(root: Element, main: str, others: Mapping[str, str], file: str) -> tuple[dict[Element, str], str]:
    """Return the documents that links lead to within the file, with their titles, and a note on the rest.

    A link to another file or to the internet is never followed.
    """
    documents, unread = {root: ""}, []
    waiting = {name.casefold(): name for name in others}
    reached, queue = {main.casefold()}, [(root, main)]
    for document, name in queue:
        for address, title in kml.links_of(document):
            path = posixpath.join(posixpath.dirname(name), unquote(address).replace("\\", "/"))
            if (key := posixpath.normpath(path).casefold()) in waiting:
                found = waiting.pop(key)
                queue.append((_parsed(others[found], f"{file}, {found}"), found))
                documents[queue[-1][0]] = title
                reached.add(key)
            elif key not in reached:
                unread.append(address or title)
    if not (unread := [*unread, *waiting.values()]):
        return documents, ""
    names = listed(map(quoted, dict.fromkeys(unread)))
    return documents, f"Further documents were not read: {names}. Save their places into one KML file."


def _gpx(root: Element) -> Iterator[Record | Shape]:
    """Yield the waypoints or, if there are none, the points of the routes."""
    waypoints = root.findall("{*}wpt")
    for point in waypoints or root.iterfind("{*}rte/{*}rtept"):
        notes = dict.fromkeys(filter(None, (point.findtext("{*}desc"), point.findtext("{*}cmt"))))
        record = {
            "name": point.findtext("{*}name"),
            "type": point.findtext("{*}type"),
            "notes": "; ".join(notes),
            "grade": "estimated" if point.findtext("{*}src") == "estimated" else None,
        }
        for extensions in point.iterfind("{*}extensions"):
            record = record | {
                key: value for key, value in kml.leaves_of(extensions).items() if not record.get(key)
            }
        yield placed(record, point.get("lon"), point.get("lat"))
    for line in (*root.iterfind("{*}trk"), *(root.iterfind("{*}rte") if waypoints else ())):
        yield Shape(line.findtext("{*}name"))
