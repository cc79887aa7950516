"""The placemarks of a KML document as records, with their descriptions, phone numbers and extended data."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping
from xml.etree.ElementTree import Element

from routeswarm.formats.tables.sheets.records import Record, Shape, placed
from routeswarm.formats.tables.words.headers import fields_meant
from routeswarm.formats.tables.words.vocabulary import means

_FACT = re.compile(r" {0,20}([^\W\d][^:\n]{0,30}(?<!\d)):(?: +(\S.*)| *)")
_SHAPES = ("coordinates", "Track", "Model")


def marks_of(documents: Mapping[Element, str]) -> Iterator[Record | Shape]:
    """Yield the placemarks of all documents. A document's name serves as the folder of those in none."""
    folders = {
        mark: name if folder.tag.endswith("kml") else folder.findtext("{*}name") or ""
        for root, name in documents.items()
        for folder in (root, *root.iterfind(".//{*}Folder"))
        for mark in folder.iterfind(".//{*}Placemark" if folder is root else "{*}Placemark")
    }
    has_layers = len(set(folders.values())) > 1
    titles = titles_of(documents)
    for mark, folder in folders.items():
        record = record_of(mark, titles)
        if has_layers:
            record |= {"is_depot": True} if means(folder, "depot") else {"folder": folder}
        if points := mark.findall(".//{*}Point"):
            yield from (placed(record, *_coordinates(point)) for point in points)
        elif any(mark.find(f".//{{*}}{tag}") is not None for tag in _SHAPES):
            yield Shape(record["name"])
        else:
            yield record


def titles_of(documents: Iterable[Element]) -> dict[str, str | None]:
    """Return the title that people see for each field of extended data."""
    fields = (field for root in documents for field in root.iterfind(".//{*}SimpleField"))
    return {field.get("name", ""): field.findtext("{*}displayName") for field in fields}


def links_of(root: Element) -> Iterator[tuple[str, str]]:
    """Yield the address and the name of each document that this one links to."""
    for link in root.iterfind(".//{*}NetworkLink"):
        yield (link.findtext(".//{*}href") or "").strip(), link.findtext("{*}name") or ""


def leaves_of(parent: Element) -> Record:
    """Return the text of the innermost elements by their tags, which is how custom data is written."""
    return {local_name(each): each.text for each in parent.iter() if each is not parent and not len(each)}


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _coordinates(point: Element) -> list[str]:
    text = (point.findtext("{*}coordinates") or "").strip()
    return [part.strip() for part in text.split(",")] if "," in text else text.split()


def record_of(mark: Element, titles: Mapping[str, str | None]) -> Record:
    record: Record = {
        "name": mark.findtext("{*}name"),
        "address": mark.findtext("{*}address"),
        "phone": mark.findtext("{*}phoneNumber"),
    }
    data = dict(_extended(mark, titles))
    known = {name.casefold() for name in data}
    notes = [mark.findtext("{*}Snippet") or mark.findtext("{*}snippet") or ""]
    for line in _lines(mark.findtext("{*}description") or ""):
        fact = _FACT.fullmatch(line)
        if fact and fact[1].strip().casefold() in known:
            continue  # Google's My Maps repeats the data in the description
        notes.append(line)
        if fact and fact[2]:
            data[fact[1].strip()] = fact[2]
    for name, value in data.items():
        if name.casefold() in ("notes", "description"):
            notes.append(value)
        elif record.get(name.casefold()) not in (None, "", value):
            record[f"{name} 2"] = value
        elif value:
            record[name.casefold() if name.casefold() in record else name] = value
    return record | {"notes": " ".join(" ".join(dict.fromkeys(notes)).split())}


def _extended(mark: Element, titles: Mapping[str, str | None]) -> Iterator[tuple[str, str]]:
    for item in mark.iterfind("{*}ExtendedData/*"):
        if local_name(item) == "Data":
            yield _header(item, item.findtext("{*}displayName")), (item.findtext("{*}value") or "").strip()
        elif local_name(item) == "SchemaData":
            for each in item:
                yield (
                    _header(each, titles.get(each.get("name", ""))),
                    " ".join("".join(each.itertext()).split()),
                )
        else:
            leaves = leaves_of(item) or {local_name(item): item.text}
            yield from ((name, (text or "").strip()) for name, text in leaves.items())


def _header(item: Element, title: str | None) -> str:
    """Return the title that people see, unless only the name behind it has a meaning."""
    name, shown = item.get("name", ""), " ".join(_lines(title or ""))
    return shown if shown and (fields_meant([shown], "stops") or not fields_meant([name], "stops")) else name


def _lines(markup: str) -> list[str]:
    """Return the lines of a text that may be HTML. A table's row of two cells becomes "name: value"."""
    text = re.sub(r"(?i):?\s*</t[dh]>\s*<td[^<>]*>", ": ", markup)
    text = re.sub(r"(?i)<(br|/p|/tr|/div|/li)\b[^<>]*>", "\n", text)
    text = html.unescape(re.sub(r"<[a-zA-Z/!][^<>]*>", " ", text))
    return [" ".join(words) for line in text.split("\n") if (words := line.split())]
