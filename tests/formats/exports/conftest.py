import pytest

from routeswarm.formats.write import write_plan
from routeswarm.model.schedule import schedule


@pytest.fixture
def export(tmp_path):
    def write(plan, ending):
        write_plan(schedule(plan), tmp_path / f"plan{ending}")
        return tmp_path / f"plan{ending}"

    return write
