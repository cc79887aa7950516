import datetime
import math
from dataclasses import replace

import pytest

from routeswarm.formats.firm.leftovers import CARRIED, Leftover, days_later, twins_in, with_leftovers
from routeswarm.model.data.places import Position, Stop, Window
from routeswarm.model.data.problem import Problem
from routeswarm.model.units import Units
from routeswarm.travel.straight import GreatCircle

DAY = 1440
DELI = Stop(id="7", name="Deli", address="9 Mill Road", position=Position(5, 52), demand=(500,))


def day(*stops, kinds=("kg",), columns=()):
    return Problem(stops=stops, travel=GreatCircle(), units=Units(load=kinds), extra_columns=columns)


@pytest.mark.parametrize(
    ("window", "days", "work_starts", "expected"),
    [
        ((540, 660), 1, 480, (540, 660)),
        ((DAY + 540, DAY + 660), 1, 480, (540, 660)),
        ((480, 2 * DAY + 1020), 1, 480, (0, DAY + 1020)),
        ((480, 2 * DAY + 1020), 5, 480, (0, 1020)),
        ((DAY + 60, DAY + 120), 1, 1320, (DAY + 60, DAY + 120)),  # in the night's small hours again
        ((DAY + 600, math.inf), 3, 480, (600, math.inf)),
    ],
)
def test_a_window_keeps_its_moment_if_that_is_to_come_and_else_its_hours(window, days, work_starts, expected):
    moved = days_later(replace(DELI, windows=(Window(*window),), release=600), days, work_starts)
    assert (moved.windows, moved.release) == ((expected,), 0)


@pytest.mark.parametrize(
    ("old", "new", "is_twin"),
    [
        ({}, {"id": "8"}, True),
        ({}, {"demand": (9,)}, True),
        ({}, {"id": "8", "position": None, "address": "9 Mill Rd"}, True),
        ({}, {"id": "8", "demand": (9,)}, False),
        ({}, {"name": "Bakery"}, False),
        ({"id": "Deli"}, {"id": "Deli", "demand": (9,)}, False),
        ({"id": "Deli", "demand": ()}, {"id": "Deli"}, True),
        ({}, {"id": "8", "position": Position(6, 52), "address": "1 Quay"}, False),
        ({"name": ""}, {"name": "", "address": "1 Quay", "position": None}, False),
        ({"name": "", "position": None}, {"name": "", "address": "1 Quay"}, True),
        ({"id": "7/1", "part_of": "7", "demand": (250,)}, {}, True),
    ],
)
def test_which_stop_of_a_new_list_is_the_same_order(old, new, is_twin):
    assert bool(twins_in(day(replace(DELI, **new)), [Leftover(replace(DELI, **old), ("kg",), ())])) == is_twin


def test_a_leftover_keeps_its_loads_cells_and_partner_in_a_list_of_another_shape():
    pickup = replace(DELI, demand=(), pickup=(500, 2), pair="J", collects=True, extra=("555",))
    delivery = replace(DELI, id="8", demand=(500, 2), pair="J")
    added = [
        Leftover(s, ("kg", "m3"), ("Phone",)).marked(datetime.date(2026, 3, 2)) for s in (pickup, delivery)
    ]
    own = Stop(id="7", pair="J", priority=2)
    problem = with_leftovers(day(own, kinds=("t",), columns=("Invoice",)), added, {})
    assert (problem.units.load, problem.extra_columns) == (("t", "m3"), ("Invoice", CARRIED, "Phone"))
    assert (problem.halves, problem.stops[0], problem.carried(2)) == ({"J*": (1, 2)}, own, (0.5, 2))
    first = problem.stops[1]
    assert (first.id, first.priority, first.extra) == ("7*", 3, ("", "2026-03-02", "555"))
