"""What a driver's sheet holds."""

import re
from dataclasses import replace

import numpy as np
import pypdf
import pytest
import segno
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from routeswarm.formats.exports.sheets import pages, qr
from routeswarm.model.data.places import Window
from routeswarm.model.data.plan import Plan, Route
from tests.day import day, day_plan
from tests.problems import with_stop

pytestmark = pytest.mark.usefixtures("qapp")


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


@pytest.fixture
def codes(monkeypatch):
    drawn = []
    monkeypatch.setattr(pages, "paint_code", lambda _painter, _box, link: drawn.append(link))
    return drawn


def test_a_sheet_has_date_driver_signatures_codes_and_a_loading_list_per_trip(export, codes):
    problem = with_stop(day(), 1, windows=(Window(0, 720),))
    problem = replace(
        problem, vehicles=(replace(problem.vehicles[0], driver="Early shift"), *day().vehicles[1:])
    )
    sheet = " ".join(pages_of(export(day_plan(problem), ".pdf", only_vehicle="Van 1/2", navigation="waze")))
    told = ["Date: Tue 3 Mar 2026 Driver: Early shift", "Signature", "before 12:00", "for trip 1"]
    told += ["2 =1+1 (B) 30 kg", "1 Café Müller (007) 60 kg", "for trip 2", "3 <b>Bakery"]
    assert re.search(".*".join(map(re.escape, told)), sheet)
    assert "Pharmacy" not in sheet
    assert "Piano" not in sheet
    latitudes = [link.removeprefix("https://waze.com/ul?ll=")[:5] for link in codes]
    assert latitudes == ["40.42", "40.43", "40.45", "40.44", "40.38"]


@pytest.mark.parametrize(("paper", "points"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_the_compact_form_has_25_stops_on_a_page(export, codes, paper, points):
    like = replace(day().stops[0], windows=(), demand=(1.0,), notes="Side door", extra=("+34 600 000 000",))
    problem = replace(day(), stops=tuple(replace(like, id=f"S{n}", service=1.0) for n in range(25)))
    path = export(
        Plan(problem, (Route(0, tuple(range(25))),)),
        ".pdf",
        compact=True,
        paper=paper,
        only_vehicle="Van 1/2",
    )
    (sheet,) = pages_of(path)
    assert sheet.count("Calle Mayor 1") == sheet.count("Side door") == 25
    assert len(codes) == 7
    assert tuple(pypdf.PdfReader(path).pages[0].mediabox.upper_right) == points


def test_a_code_is_drawn_module_for_module_with_its_margin():
    link = "https://waze.com/ul?ll=40.42000%2C-3.70000&navigate=yes"
    wanted = np.pad(np.array(segno.make_qr(link, error="l", mask=2).matrix, bool), 4)
    image = QImage(len(wanted), len(wanted), QImage.Format.Format_RGB32)
    image.fill("black")
    with QPainter(image) as painter:
        qr.paint_code(painter, QRectF(image.rect()).adjusted(4, 4, -4, -4), link)
    assert ((np.frombuffer(image.constBits(), np.uint32).reshape(wanted.shape) == 0xFF000000) == wanted).all()


def test_compact_codes_never_have_a_page_to_themselves(export, codes):
    like = replace(day().stops[0], windows=(), demand=(1.0,), service=1.0, notes="", extra=("",))
    for count in (29, 32):
        problem = replace(day(), stops=tuple(replace(like, id=f"S{n}") for n in range(count)))
        plan = Plan(problem, (Route(0, tuple(range(count))),))
        _, last = pages_of(export(plan, ".pdf", compact=True, paper="a4", only_vehicle="Van 1/2"))
        assert f"(S{count - 1})" in last
        assert "Navigate: 1–4" in last
