"""VROOM's set-up times and costs in our terms, and a warning for each rule that we cannot follow exactly."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from routeswarm.formats.instances import vroom_schema as vroom
from routeswarm.formats.tables.findings import listed


class Rates(NamedTuple):
    fixed: float = 0.0
    per_distance: float = 0.0
    per_hour: float = 0.0  # of all working time


def for_the_fleet(job: vroom.Job, types: set[str]) -> vroom.Job:
    """Return the job with the longest set-up and service that any of these types of vehicle takes."""
    setups, services = _times(job, types)
    return replace(job, setup=max(setups), service=max(services))


def _times(job: vroom.Job, types: set[str]) -> tuple[set[float], set[float]]:
    setups = {job.setup_per_type.get(each, job.setup) for each in types}
    return setups, {job.service_per_type.get(each, job.service) for each in types}


def with_setups_in_windows(jobs: Sequence[vroom.Job], shared: Sequence[bool]) -> Iterator[vroom.Job]:
    """Yield the jobs so that their windows bound the start of service, as ours do, and not of set-up.

    A job alone at its place always takes its set-up, which can therefore count as service. At a `shared`
    place the set-up may be saved, so it stays apart and the windows move by its length.
    """
    for job, is_shared in zip(jobs, shared, strict=True):
        if is_shared:
            moved = tuple((ready + job.setup, due + job.setup) for ready, due in job.time_windows)
            yield replace(job, time_windows=moved)
        else:
            yield replace(job, setup=0, service=job.setup + job.service) if job.time_windows else job


def rates_of(file: vroom.File, pace: float | None) -> list[Rates]:
    """Return each vehicle's costs. VROOM pays for driving time, even where a file states no costs.

    We pay for distance and for all working time. Where a unit of distance always takes `pace` minutes,
    driving time is priced exactly as distance.
    """
    fleet = file.vehicles
    if pace and not any(each.costs for each in fleet) and len({each.speed_factor for each in fleet}) == 1:
        return [Rates()] * len(fleet)  # the shortest plan is also the cheapest

    def rates(vehicle: vroom.Vehicle) -> Rates:
        costs = vehicle.costs or vroom.Costs()
        hourly = min(costs.per_hour, costs.per_task_hour) if pace else costs.per_hour
        driving = (costs.per_hour - hourly) * (pace or 0.0) / 60 / vehicle.speed_factor
        return Rates(float(costs.fixed), costs.per_km + driving, float(hourly))

    return list(map(rates, fleet))


def pays_as_vroom(file: vroom.File, rates: Sequence[Rates]) -> bool:
    """Return whether these rates put plans in the same order as VROOM's costs do."""
    if any(each.per_hour for each in rates) and _may_wait(file):
        return False
    stated = [(each.costs or vroom.Costs()).per_task_hour for each in file.vehicles]
    surcharges = {own.per_hour - task_rate for own, task_rate in zip(rates, stated, strict=True)}
    return len(surcharges) == 1 or not any(job.setup or job.service for job in file.jobs)


def _may_wait(file: vroom.File) -> bool:
    first = min(each.time_window[0] if each.time_window else 0 for each in file.vehicles)
    opens_later = any(ready > first for job in file.jobs for ready, _ in job.time_windows)
    return opens_later or any(each.breaks for each in file.vehicles)


def differences(file: vroom.File, shared: Sequence[bool], rates: Sequence[Rates]) -> Iterator[str]:
    """Yield a warning for each rule of the file that is not kept quite as VROOM means it."""
    yield from _of_jobs(file, shared)
    yield from _of_vehicles(file.vehicles)
    if not pays_as_vroom(file, rates):
        yield (
            "VROOM minimises the cost of travel time. Here per_hour is also paid for service, waiting and "
            "breaks, so a plan may drive longer to wait less."
        )


def _of_jobs(file: vroom.File, shared: Sequence[bool]) -> Iterator[str]:
    jobs, types = file.jobs, {each.type for each in file.vehicles}
    varied = [job for job in jobs if any(len(times) > 1 for times in _times(job, types))]
    yield from _named("Job", varied, "every type of vehicle takes the longest setup and service")
    among_others = (for_the_fleet(job, types) for job, among in zip(jobs, shared, strict=True) if among)
    moved = [job for job in among_others if job.setup and job.time_windows]
    yield from _named(
        "Job",
        moved,
        "time_windows are moved later by the setup, also where the vehicle is at that place already and "
        "needs none",
    )


def _of_vehicles(fleet: Sequence[vroom.Vehicle]) -> Iterator[str]:
    anywhere = [each for each in fleet if each.starts_anywhere]
    yield from _named("Vehicle", anywhere, "with no start, a route begins where it ends")
    resting = [each for each in fleet if each.breaks]
    yield from _named(
        "Vehicle", resting, "a route that ends before a break is due, or starts after it, does not take it"
    )


def _named(noun: str, which: Sequence[Any], text: str) -> Iterator[str]:
    if which:
        yield f"{noun}{'s' * (len(which) > 1)} {listed(each.id for each in which)}: {text}."


def sums_matter(priorities: Sequence[float]) -> bool:
    """Return whether some jobs together weigh as much as one of higher priority."""
    below = 0.0
    for priority, count in sorted(Counter(priorities).items()):
        if 0 < priority <= below:
            return True
        below += priority * count
    return False
