from dataclasses import replace
from unicodedata import normalize

import pypdf
import pytest

from routeswarm.formats.write import write_plan
from routeswarm.model.data.places import Window
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.units import Units
from tests.problems import four_stops, plan_of, with_stop


@pytest.mark.parametrize(
    ("margin", "language", "words", "count"),
    [(15, "", "Tight: 4 min to spare", 1), (15, "de", "Knapp: 4 Min. Puffer", 1), (0, "", "Tight", 0)],
)
def test_the_sheet_and_the_page_mark_a_tight_stop(qapp, tmp_path, margin, language, words, count):
    problem = with_stop(four_stops(language=language), 1, windows=(Window(0, 12.5),))
    timed = schedule(plan_of(replace(problem, margin=margin, units=Units(minutes=True)), [0, 1]))
    write_plan(timed, tmp_path / "sheets.pdf")
    write_plan(timed, tmp_path / "page.html")
    sheets = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "sheets.pdf").pages)
    page = "".join(file.read_text("utf-8") for file in tmp_path.rglob("*.html"))
    assert [" ".join(normalize("NFKC", text).split()).count(words) for text in (sheets, page)] == [
        count,
        count,
    ]
