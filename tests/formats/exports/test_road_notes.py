"""Ferries and limits on the review, the sheet and the page."""

from dataclasses import dataclass, replace

import pytest

from routeswarm.formats.exports import links, road_notes
from routeswarm.formats.exports.phone.page import render
from routeswarm.formats.exports.report import Report
from routeswarm.formats.exports.sheets.driver import place_cell
from routeswarm.model import region
from routeswarm.model.data.legs import RoadNote
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.review import review
from routeswarm.travel.straight import GreatCircle
from tests.problems import plan_of
from tests.tiny_map import day


@dataclass(frozen=True)
class Noted:
    """Straight lines, with these notes on the leg that leads to stop B."""

    notes: list
    description = "Noted."
    legs_between = GreatCircle().legs_between

    def tight_on_leg(self, origin, destination):
        return ()

    def on_leg(self, origin, destination):
        return tuple(self.notes) if destination.id == "B" else ()


def planned(notes=None, **vehicle):
    problem = day((1, 0), (2, 0))
    problem = replace(problem, vehicles=(replace(problem.vehicles[0], **vehicle),))
    return schedule(plan_of(problem if notes is None else replace(problem, travel=Noted(notes)), [0, 1]))


def remarks(timed, topic):
    return [remark.text for remark in review(timed) if remark.topic == topic]


@pytest.mark.parametrize(
    ("note", "words"),
    [
        (RoadNote("height", "Low Arch", 2.3), "Low Arch has a height limit of 2.3 m"),
        (RoadNote("weight", "", 3.5), "a road that a car would take has a weight limit of 3.5 t"),
        (RoadNote("ban", "Mill Road"), "Mill Road is closed to this vehicle"),
        (RoadNote("tolls", "A8"), 'keep off the toll road "A8"'),
        (RoadNote("crossing", "Swift", 20), 'take the ferry "Swift", with 20 min allowed for waiting'),
    ],
)
def test_sheet_and_page_warn_on_that_leg_alone(qapp, note, words):
    report = Report(planned([note]))
    (route,) = report.routes
    cells = [" ".join(text.words for text in place_cell(report.problem, line)) for line in route.lines]
    assert [words in cell for cell in cells] == [False, False, True, False]
    (above,) = road_notes.of_route(route)
    assert "on the way to No. 2" in above
    page = render(report).decode()
    assert (page.count(words), page.count(above)) == (1, 1)


def test_a_street_s_name_stays_text_and_its_limit_follows_the_region():
    with region.using(region.Region(miles=True)):
        page = render(Report(planned([RoadNote("height", "<b>Arch", 3.81)]))).decode()
    assert "&lt;b&gt;Arch has a height limit of 12 ft 6 in" in page


def test_the_review_names_a_ferry_once_it_is_traced():
    timed = planned(notes := [])
    assert not remarks(timed, "ferry")
    notes += [RoadNote("crossing", "Swift"), RoadNote("crossing", "Slow")]
    (text,) = remarks(timed, "ferry")
    assert text.startswith('Vehicle 1 takes the ferry "Swift" on the way to B.')
    assert '"Slow"' in text
    assert "No time is allowed for waiting" in text


def test_the_review_says_that_a_size_changes_nothing_without_a_map():
    (text,) = remarks(planned(height_m=3), "size")
    assert text.startswith("Without a map, the size of Vehicle 1 changes nothing.")
    assert not remarks(planned(), "size") + remarks(planned([], height_m=3), "size")


@pytest.mark.parametrize(("profile", "mode"), [("bicycle", "bicycling"), ("lorry", "driving")])
def test_links_travel_as_their_vehicle_does(profile, mode):
    report = Report(planned(profile=profile))
    (part,) = links.stretches(report.problem, report.routes[0].lines, "google")
    assert part.link.endswith(f"travelmode={mode}")
