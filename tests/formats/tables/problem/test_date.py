"""The date that a list gives its sheets."""

import datetime

import pytest


@pytest.mark.parametrize(
    ("header", "first", "second", "is_dated"),
    [
        ("date", "2031-03-27", "2031-03-27", True),
        ("Delivery date", "27/03/2031", "27/03/2031", True),
        ("Lieferdatum", "27.03.2031", "", True),
        ("Order date", "2031-03-27", "2031-03-27", False),
        ("date", "03/04/2031", "03/04/2031", False),  # March or April
    ],
)
def test_a_column_of_one_date_dates_the_day(read, header, first, second, is_dated):
    rows = f"id,lat,lon,{header}\ndepot,48.86,2.35,\na,48.87,2.35,{first}\nb,48.88,2.36,{second}\n"
    assert read(rows).units.date == (datetime.date(2031, 3, 27) if is_dated else None)
