import datetime
import re
from dataclasses import replace

import pypdf
import pytest

from routeswarm.formats.exports import translations
from routeswarm.formats.options import ReadOptions
from routeswarm.formats.read import read_problem
from routeswarm.formats.write import write_plan
from routeswarm.model import language
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.units import Units, counted
from tests.day import broken_day_plan, day, day_plan


def speaking(plan, *languages):
    vehicles = [replace(v, language=each) for v, each in zip(plan.problem.vehicles, languages, strict=False)]
    vehicles += plan.problem.vehicles[len(vehicles) :]
    return replace(plan, problem=replace(plan.problem, vehicles=tuple(vehicles)))


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("es", ["es", "ES", "es-MX", "Spanish", "Español", "espanol", "Spanisch", "castellano"]),
        ("de", ["de_AT", "Deutsch", "German", "allemand", "niemiecki", "Czech, German"]),
        ("fr", ["Français", "francais", "Frans"]),
        ("pt", ["pt-BR", "Português (Brasil)", "Brazilian Portuguese"]),
        ("pl", ["Polski", "Polish", "Polnisch", "Pools", "PL"]),
        ("it", ["Italiano", "ita"]),
        ("nl", ["Nederlands", "Dutch", "Flemish", "Niederländisch"]),
        ("en", ["English", "en-GB", "inglés", "English/Spanish"]),
    ],
)
def test_a_language_is_named_by_code_or_in_words(code, names):
    assert [translations.named(name).code for name in names] == [code] * len(names)


def test_dates_numbers_plurals_and_units_follow_the_language():
    units, thursday = Units(load=("pallets", "kg"), distance="km", clock=True), datetime.date(2026, 3, 5)
    with language.using(translations.named("pl")):
        assert [counted(n, "stop") for n in (1, 2, 5, 22)] == [
            "1 przystanek",
            "2 przystanki",
            "5 przystanków",
            "22 przystanki",
        ]
        assert units.loads_text((5, 1234.5)) == "5 palet, 1\xa0234,5 kg"
        assert language.current().date(thursday) == "czw., 5 mar 2026"
    with language.using(translations.named("de")):
        assert (units.duration_text(125), units.load_text(1)) == ("2 Std. 05 Min.", "1 Palette")
        assert language.current().date(thursday) == "Do., 5. März 2026"
    assert units.loads_text((1, 1234.5)) == "1 pallet, 1,234.5 kg"


def test_each_driver_s_sheet_has_its_language_and_the_office_keeps_english(export):
    pages = pypdf.PdfReader(export(speaking(day_plan(), "Polish", "", "es"), ".pdf")).pages
    office, *van, bike, unserved = (" ".join(page.extract_text().split()) for page in pages)
    assert "A square is a depot" in office
    assert all(words in van[0] for words in ("wt., 3 mar 2026", "Przyjazd", "Załadunek", "Strona 2"))
    assert all(words in bike for words in ("mar, 3 mar 2026", "1 parada", "Llegada"))
    assert "Not served" in unserved


class Marked(language.Language):
    """Hides every message, so that whatever English is left was not offered for translation."""

    code = "xx"

    def text(self, message):
        return " ".join(re.findall(r"\{(?:[^{}]|\{[^{}]*\})*\}", message))

    def plural(self, one, many, count):
        return ""

    def date(self, date, year=True):
        return ""


@pytest.mark.parametrize("ending", [".html", ".pdf"])
@pytest.mark.parametrize("make", [day_plan, broken_day_plan])
def test_no_english_is_left_on_what_a_driver_gets(export, monkeypatch, make, ending):
    monkeypatch.setattr(translations, "language_of", lambda _, marked=Marked(): marked)  # noqa: B008
    plan = make()
    path = export(plan, ending, only_vehicle="Van 1/2")
    if ending == ".pdf":
        text = " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    else:
        page = re.sub(r"(?s)<(script|style)>.*?</\1>|<!DOCTYPE html>|&\w+;", " ", path.read_text("utf-8"))
        text = re.sub(r"<[^>]*>", " ", page) + " ".join(re.findall(r'(?:label|words|question)="(.*?)"', page))
    problem = plan.problem
    own = [problem.name, *problem.extra_columns, *problem.units.load, "km Google Apple Maps Waze"]
    own += [f"{v.id} {v.driver}" for v in problem.vehicles]
    own += [
        f"{p.id} {p.name} {p.address} {p.notes} {p.extra} {getattr(p, 'skills', '')}" for p in problem.places
    ]
    words = re.compile(r"[A-Za-z]{2,}")
    assert "Mayor" in text
    assert set(words.findall(text)) - set(words.findall(" ".join(own))) == set()


def test_a_language_without_a_translation_gets_english_and_a_warning(tmp_path):
    (warning,) = write_plan(schedule(speaking(day_plan(), "Romanian", "", "-")), tmp_path / "plan.html")
    assert warning.startswith('There is no translation into "Romanian", so English is used for ')
    assert "Deliver 60 kg" in (tmp_path / "plan.html").read_text("utf-8")


def test_a_chosen_weekday_is_named_where_no_date_is_known(export):
    plan = speaking(day_plan(replace(day(), units=replace(day().units, date=None, weekday=3))), "de")
    assert "Tuesday · Donnerstag" in export(plan, ".html").read_text("utf-8")


def test_the_fleet_s_columns_are_read(tmp_path):
    (stops := tmp_path / "stops.csv").write_text(
        "id,type,x,y,email\n0,depot,0,0,\nA,,1,1,a@example.com\n", "utf-8"
    )
    (fleet := tmp_path / "fleet.csv").write_text(
        "Fahrzeug,E-Mail,Sprache\nVan,ola@example.com,Polnisch\n", "utf-8"
    )
    problem = read_problem(stops, ReadOptions(fleet=str(fleet)))
    (van,) = problem.vehicles
    assert (van.email, translations.language_of(van).code, problem.extra_columns) == (
        "ola@example.com",
        "pl",
        ("email",),
    )
