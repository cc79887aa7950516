"""The instances of a benchmark folder."""

import dataclasses
import fnmatch
import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from routeswarm.bench.reference import BestKnown, Figures, best_known, read_reference
from routeswarm.formats.options import ReadOptions
from routeswarm.formats.read import read_problem
from routeswarm.formats.solomon import is_solomon
from routeswarm.formats.text import decode, read_bytes
from routeswarm.formats.vrplib import is_vrplib
from routeswarm.model.errors import InputError
from routeswarm.model.problem import Problem
from routeswarm.model.schedule import Schedule
from routeswarm.solver.settings import Objective
from routeswarm.travel.straight import Plane, Rounding

ROUNDINGS: tuple[Rounding, ...] = ("exact", "dimacs", "integer")

_ENDINGS = (".txt", ".vrp", ".vrptw")


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A file and the way it is to be solved. Small, so that it can be sent to another process."""

    path: Path
    digest: str  # of the file's bytes
    stops: int
    rounding: Rounding
    objective: Objective
    known: BestKnown  # under that rounding and objective
    figures: Figures  # its row of reference.csv
    free_fleet: bool = False  # as many vehicles as stops, whatever the file says

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def group(self) -> str:
        return class_of(self.name)

    def read(self) -> Problem:
        problem = read_problem(self.path, ReadOptions(rounding=self.rounding))
        if self.free_fleet and problem.vehicles:
            numbers = range(len(problem.vehicles) + 1, len(problem.stops) + 1)
            more = (dataclasses.replace(problem.vehicles[-1], id=str(number)) for number in numbers)
            problem = dataclasses.replace(problem, vehicles=(*problem.vehicles, *more))
        return problem

    def value(self, timed: Schedule) -> float:
        """The z of Eq. 17."""
        return timed.cost if self.objective == "cost" else timed.distance


def class_of(name: str) -> str:
    """RC1 for RC104, "RC1 400" for RC1_4_1, and otherwise the letters that the name begins with."""
    if solomon := re.fullmatch(r"(R?C[12]|R[12])(?:\d\d|_(\d+)_\d+)", name.upper()):
        return f"{solomon[1]} {int(solomon[2]) * 100}" if solomon[2] else solomon[1]
    letters = re.match(r"[^\W\d_]+", name)
    return letters[0] if letters else "other"


def find_instances(
    folder: Path,
    patterns: Sequence[str] = (),
    roundings: Sequence[Rounding] = ROUNDINGS,
    objective: Objective | None = None,
    warn: Callable[[str], None] = lambda _: None,
) -> list[Instance]:
    """Smallest first. Each takes the first of `roundings` with a best known value, or else the first."""
    reference = read_reference(folder)
    instances: dict[str, Instance] = {}
    for path in _chosen(folder, patterns):
        data = read_bytes(path)
        text = decode(data, path).text
        name = path.stem.casefold()
        if not (is_solomon(text) or is_vrplib(text)):
            warn(f"{path.name} is left out: it is not a Solomon or VRPLIB instance.")
        elif name in instances:
            raise InputError(f"It has the name of {instances[name].path.name}. Rename one.", file=path)
        else:
            digest = hashlib.sha256(data).hexdigest()
            instances[name] = _instance(path, digest, reference.get(name, {}), roundings, objective)
    if not instances:
        message = f"It holds no Solomon or VRPLIB instance ({', '.join(_ENDINGS)}). Choose another folder."
        raise InputError(message, file=folder)
    return sorted(instances.values(), key=lambda instance: (instance.stops, instance.name))


def _chosen(folder: Path, patterns: Sequence[str]) -> list[Path]:
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in _ENDINGS)
    except OSError as error:
        message = f"It cannot be opened as a folder ({error.strerror}). Give a folder of instances."
        raise InputError(message, file=folder) from None
    paths = [path for path in paths if path.is_file() and not path.name.startswith(".")]
    for pattern in patterns:
        if not any(_matches(path, pattern) for path in paths):
            raise InputError(f'No instance matches "{pattern}". Give a name, a class or R1*.', file=folder)
    return [path for path in paths if not patterns or any(_matches(path, pattern) for pattern in patterns)]


def _matches(path: Path, pattern: str) -> bool:
    names = path.stem, path.name, class_of(path.stem)
    return any(fnmatch.fnmatchcase(name.casefold(), pattern.casefold()) for name in names)


def _instance(
    path: Path, digest: str, figures: Figures, roundings: Sequence[Rounding], objective: Objective | None
) -> Instance:
    problem = read_problem(path)
    if objective in (None, "cost"):
        objective = "cost" if problem.has_costs else "distance"
    assert objective is not None
    known: dict[Rounding, BestKnown] = {}
    if isinstance(problem.travel, Plane):
        for rounding in roundings:
            rounded = dataclasses.replace(problem, travel=Plane(rounding))
            known[rounding] = best_known(path, rounded, rounding, objective, figures)
    else:  # a matrix is taken as it stands
        known["exact"] = best_known(path, problem, "exact", objective, figures)
    rounding = min(known, key=lambda rounding: known[rounding] == BestKnown())
    return Instance(
        path=path,
        digest=digest,
        stops=len(problem.stops),
        rounding=rounding,
        objective=objective,
        known=known[rounding],
        figures=figures,
    )
