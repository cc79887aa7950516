"""Random work on a week and its days never loses a visit, and always saves and opens as it stands."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from routeswarm.formats.project import project_bytes, project_from
from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.places import OnDays
from routeswarm.model.insertion.openings import cheapest_places
from routeswarm.model.week.spreading import folded
from routeswarm.planner.document import actions, files, week
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.editing import edits
from routeswarm.planner.editing.edits import Target
from tests.problems import paired, scattered, with_stop

WEEK = period_of(5, 0)


def planned_week(seed):
    problem = paired(scattered(9, seed), 0, 1)
    problem = with_stop(with_stop(problem, 2, visits=2), 3, visits=3)
    problem = with_stop(problem, 4, days=Days(frozenset([0, 1, 3])), visits_per=1)
    problem = with_stop(problem, 5, visits=2, by_day=(OnDays(Days(frozenset([0, 1])), demand=(3.0,)),))
    document = OpenPlan()
    document.open(replace(problem, period=WEEK, vehicles=problem.vehicles[:2]))
    fit_in(document)
    return document


def fit_in(document):
    for stop in document.plan.unserved:
        for place in cheapest_places(document.schedule, stop, 1):
            document.edit("Place", edits.place(document.plan, place))


def visits(plan):
    """Return each stop's id with the id and day of its vehicle."""
    fleet = plan.problem.vehicles
    served = {stop: (fleet[at].id, fleet[at].day) for stop, at in plan.vehicle_of.items()}
    return Counter((stop.id, served.get(index)) for index, stop in enumerate(plan.problem.stops))


def work_on_day(document, rng, stop):
    problem = document.problem
    match rng.randrange(7):
        case 0 | 1 if document.plan.routes:
            actions.set_now(
                document, (problem.under_way.now if problem.under_way else 0) + rng.randint(1, 500)
            )
        case 2 if problem.under_way:
            document.select([stop])
            actions.mark(document, rng.choice(["failed", "failed", "still to do"]))
        case 3:
            document.set_available(rng.randrange(2), rng.random() < 0.3)
        case 4:
            document.change_stops({stop: replace(problem.stops[stop], service=rng.randint(1, 9))})
        case 5:
            fit_in(document)
        case _:
            week.back_to_week(document)


def work_on_week(document, rng, stop):
    match rng.randrange(6):
        case 0:
            document.move_stops([stop], Target(None, day=rng.choice(WEEK)))
        case 1:
            fit_in(document)
        case 2:
            before, problem = visits(document.plan), folded(document.problem)
            document.change_fleet(replace(problem, leave_at_shift_start=not problem.leave_at_shift_start))
            assert visits(document.plan) == before
        case _:
            before = visits(document.plan)
            document.choose_day(rng.choice(WEEK))
            week.open_day(document)
            assert visits(document.whole.plan) == before


@pytest.mark.parametrize("seed", [0, 23, 58])
def test_random_work_loses_no_visit_and_survives_saving(seed, tmp_path):
    document, rng, path = planned_week(seed), random.Random(seed), tmp_path / "week.routeswarm"
    wanted = Counter(stop.id for stop in document.problem.stops)
    for _ in range(40):
        if not document.problem.stops:
            week.back_to_week(document)
        stop = rng.randrange(len(document.problem.stops))
        (work_on_day if document.open_day else work_on_week)(document, rng, stop)
        whole, again = document.whole.plan, OpenPlan()
        assert Counter(stop.id for stop in whole.problem.stops) == wanted
        assert sum(len(route.stops) for route in whole.routes) == len(whole.vehicle_of)
        files.load_copy(again, path, None, project_from(project_bytes(files.project_of(document)), path))
        assert (again.open_day, visits(again.whole.plan)) == (document.open_day, visits(whole))
        assert again.schedule.distance == pytest.approx(document.schedule.distance)
