import pytest

from tests.gui.charting import MapDesk
from tests.problems import four_stops, plan_of


@pytest.fixture
def desk(qtbot):
    """Vehicle 1 serves A (3, 0) and B (3, 4); vehicle 2 serves C (-3, 0) and D (-3, -4)."""
    return MapDesk.shown(qtbot, plan_of(four_stops(), [0, 1], [2, 3]))
