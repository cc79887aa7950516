"""Remarks on orders that are in no route."""

from collections.abc import Iterable, Iterator, Sequence

from routeswarm.model.data.notices import Notice
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.review.remark import Advice, Remark, Seen, more
from routeswarm.model.splitting import helped_by_splitting, oversized


def missing_orders(schedule: Schedule) -> Iterator[Remark]:
    if said := schedule.plan.problem.notices(Notice.OMITTED):
        yield Remark("not planned", Seen.NOT_PLANNED(notices=said), Advice.CORRECT_FILE(), "edit file")


def oversized_orders(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem

    def orders(jobs: Iterable[Sequence[int]]) -> list[int]:
        """Return a stop for each job's order, which in a week may have several visits."""
        return sorted({problem.visits_of(job[-1])[0] for job in jobs})

    if stops := orders(oversized(problem)) if schedule.plan.unserved else []:
        wording = Seen.TOO_LARGE
    else:
        stops, wording = orders(map(problem.job, helped_by_splitting(schedule))), Seen.FITS_IN_LOADS
    if stops:
        seen = wording(stop=problem.stops[stops[0]].label, more=more(len(stops), "order", "as well"))
        yield Remark("too large", seen, Advice.SPLIT(), "split orders", stop=stops[0])
