from dataclasses import replace

import pytest

from routeswarm.formats.exports.phone import calls
from routeswarm.model.data.places import Position
from tests.day import day

BALTIMORE, BERLIN, UTRECHT = Position(-76.61, 39.3), Position(13.4, 52.5), Position(5.1, 52.1)


@pytest.mark.parametrize(
    ("title", "cell", "dialled"),
    [
        ("Phone", "(410) 555-0119 x12", ["4105550119"]),
        ("Telefon", "030/123456", ["030123456"]),
        ("tel_2", "+44 (0)20 7946 0000", ["+442079460000"]),
        ("Móvil", "600000001/600000002", ["600000001", "600000002"]),
        ("Contact", "Front desk 06-1234 5678, 06-8765 4321", ["0612345678", "0687654321"]),
        ("Remark", "Gate 123456, call 01 23 45 67 89 first", ["0123456789"]),
        ("Remark", "+34 600 000 000", ["+34600000000"]),
        ("Remark", "call on 2026-03-04 or 04.03.2026, 08.00-12.00", []),
        ("Hotel", "12345678", []),
        ("Invoice", "20260304001", []),
        ("Phone", "javascript:alert(1)", []),
    ],
)
def test_phone_numbers(title, cell, dialled):
    problem = replace(day(), extra_columns=(title,))
    found = calls.phones(problem, replace(problem.stops[1], extra=(cell,)))
    assert list(found) == [f"tel:{number}" for number in dialled]


@pytest.mark.parametrize(
    ("position", "phone", "notes", "dialled"),
    [
        (BALTIMORE, "", "Call 410-555-0123 30 min before", ["4105550123"]),
        (BALTIMORE, "", "Call Mrs Adams on 410 555 0123 2 dogs", ["4105550123"]),
        (BALTIMORE, "4105550124.0", "", ["4105550124"]),
        (BALTIMORE, "410 555 0123 9-5", "", ["4105550123"]),
        (BALTIMORE, "0113 496 0123 (9-5)", "", ["01134960123"]),
        (BALTIMORE, "0612-34-56-78", "", ["0612345678"]),
        (BALTIMORE, "", "Call before. Gate code 123456", []),
        (BALTIMORE, "", "Call first, order 20260304", []),
        (BALTIMORE, "+1 555 123 4567", "", ["+15551234567"]),
        (BALTIMORE, "", "At +39.301234, -76.611234", []),
        (BALTIMORE, "000000000", "", []),
        (BERLIN, "030 1234567 (9-17)", "", ["0301234567"]),
        (BERLIN, "030 1234567 8-12 Uhr", "", ["0301234567"]),
        (BERLIN, "030 1234567-12", "", ["030123456712"]),
        (BERLIN, "", "Tel. 0171 2345678 30 Minuten vorher, ab 10:30", ["01712345678"]),
        (UTRECHT, "612345678", "", ["0612345678"]),
        (UTRECHT, "06.12.34.56.78", "", ["0612345678"]),
    ],
)
def test_a_number_ends_where_the_country_says(position, phone, notes, dialled):
    pytest.importorskip("geotext")
    problem = replace(day(), extra_columns=("Phone",))
    stop = replace(problem.stops[1], position=position, extra=(phone,), notes=notes)
    assert list(calls.phones(problem, stop)) == [f"tel:{number}" for number in dialled]
