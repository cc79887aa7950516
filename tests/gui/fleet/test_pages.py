from dataclasses import replace

from routeswarm.gui.fleet.pages import _vehicle_summary
from routeswarm.planner.fleet.draft import FleetDraft
from tests.problems import four_stops


def test_the_list_of_vehicles_leads_with_the_driver():
    problem = four_stops()
    fleet = (replace(problem.vehicles[0], id=id, driver=name) for id, name in (("Red", "Ana"), ("Blue", "")))
    draft = FleetDraft(replace(problem, vehicles=tuple(fleet)))
    assert [_vehicle_summary(draft, record)[0] for record in draft.vehicles] == ["Ana (Red)", "Blue"]
    draft.vehicles[0].texts["driver"] = "Ana; Ben; Cy"
    assert _vehicle_summary(draft, draft.vehicles[0])[0] == "Ana +2 (Red)"
