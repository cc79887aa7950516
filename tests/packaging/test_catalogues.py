import re

import pytest
from babel.messages import pofile

from routeswarm.formats.exports.translations import codes

PLACEHOLDER = re.compile(r"\{(?:[^{}]|\{[^{}]*\})*\}|[{}]")
HOW = "Run packaging/catalogues.py, and translate what it lists."


def test_there_are_eight_languages():
    assert codes() == ("en", "de", "es", "fr", "it", "nl", "pl", "pt")


@pytest.mark.parametrize("code", codes()[1:])
def test_every_message_is_translated_with_its_placeholders(script, code):
    catalogues = script("catalogues")
    with (catalogues.FOLDER / f"{code}.po").open("rb") as file:
        catalogue = pofile.read_po(file, abort_invalid=True)
    messages = [message for message in catalogue if message.id]
    assert {message.id for message in messages} == set(catalogues.messages()), HOW
    for message in messages:
        english, forms = (
            (message.id[0], message.string) if message.pluralizable else (message.id, [message.string])
        )
        assert len(forms) == (catalogue.num_plurals if message.pluralizable else 1)
        assert not message.fuzzy
        for form in forms:
            assert form, f"{english}: {HOW}"
            assert sorted(PLACEHOLDER.findall(form)) == sorted(PLACEHOLDER.findall(english))


def test_the_build_keeps_the_dates_of_these_languages_only(script):
    kept = [
        code
        for code in (*codes(), "root", "ja", "de_CH")
        if script("trimming").is_used(f"babel/locale-data/{code}.dat")
    ]
    assert kept == [*codes(), "root"]
