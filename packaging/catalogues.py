"""Brings the catalogues in resources/translations up to date with the source, and lists what they lack.

Give a language's code to start a catalogue for it.
"""

import sys
from collections.abc import Iterator

from babel.messages import Catalog, extract, pofile
from environment import ROOT

from routeswarm.model.evaluation.faults import Fault
from routeswarm.model.under_way.changes import News
from routeswarm.model.units import LOAD_NOUNS, singular

FOLDER = ROOT / "resources" / "translations"
_FOR_DRIVERS = (Fault, News)  # the tables of facts that sheets and pages show
_COUNTED = ("stop", "minute", "removed stop", "day", "visit")  # the nouns that those count
_HEADER = "# RouteSwarm's words for drivers. Model-made translations, which no native speaker has checked."


def messages() -> Iterator[str | tuple[str, str]]:
    for file in sorted((ROOT / "src").rglob("*.py")):
        if "model.language import" in file.read_text("utf-8"):
            found = extract.extract_from_file("python", file, {"tr": None})
            yield from (message for _, message, *_ in found)
    yield from (kind.value for table in _FOR_DRIVERS for kind in table)
    yield from ((noun, f"{noun}s") for noun in _COUNTED)
    yield from ((singular(noun), noun) for noun in LOAD_NOUNS)


def updated(code: str) -> Catalog:
    """Return the language's catalogue with today's messages. A new one has no translation."""
    old, new = Catalog(code), Catalog(code)
    if (path := FOLDER / f"{code}.po").exists():
        with path.open("rb") as file:
            old = pofile.read_po(file)
    new.mime_headers = old.mime_headers
    for message in dict.fromkeys(messages()):
        known = old.get(message)
        new.add(message, known.string if known else None).flags.clear()
    return new


def _written(catalogue: Catalog) -> str:
    """Return the file's text, with only the headers that say something."""
    headers = ("Language", "Plural-Forms", "MIME-Version", "Content-Type", "Content-Transfer-Encoding")
    kept = "".join(f'"{name}: {value}\\n"\n' for name, value in catalogue.mime_headers if name in headers)
    body = "".join(pofile.generate_po(catalogue, width=0, omit_header=True))
    return f'{_HEADER}\nmsgid ""\nmsgstr ""\n{kept}\n{body.rstrip()}\n'


if __name__ == "__main__":
    for code in sys.argv[1:] or sorted(path.stem for path in FOLDER.glob("*.po")):
        catalogue = updated(code)
        (FOLDER / f"{code}.po").write_text(_written(catalogue), "utf-8", newline="\n")
        for message in catalogue:
            if message.id and not (all(message.string) if message.pluralizable else message.string):
                print(f"{code} lacks: {message.id}")
