"""The instances of a benchmark folder."""

import dataclasses
import fnmatch
import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from routeswarm.formats.instances.cordeau import is_cordeau
from routeswarm.formats.instances.li_lim import is_li_lim
from routeswarm.formats.instances.solomon import is_solomon
from routeswarm.formats.instances.vrplib import is_vrplib
from routeswarm.formats.project import ENDING, is_project
from routeswarm.formats.reference import BestKnown, Figures, best_known, read_reference
from routeswarm.formats.text import decode, read_bytes
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.planner.jobs.job import Values, open_job
from routeswarm.solver.settings import Objective
from routeswarm.travel.straight import Plane, Rounding

ROUNDINGS: tuple[Rounding, ...] = ("exact", "dimacs", "integer")

_ENDINGS = (".txt", ".vrp", ".vrptw", ENDING)


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A file and the way it is to be solved. Small, so that it can be sent to another process."""

    path: Path
    options: Values  # the input options it is read with, rounding aside
    digest: str  # of those, and of its files' bytes
    stops: int
    rounding: Rounding
    objective: Objective
    known: BestKnown  # under that rounding and objective
    figures: Figures  # its row of reference.csv

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def group(self) -> str:
        return class_of(self.name)

    def read(self) -> Problem:
        return open_job(self.path, {**self.options, "rounding": self.rounding}).problem

    @property
    def quantity(self) -> str:
        """What `value` measures."""
        return {"cost": "cost", "time": "minutes"}.get(self.objective, "distance")

    def value(self, timed: Schedule) -> float:
        """Return the figure that is compared with the best known: the z of Eq. 17."""
        return {"cost": timed.cost, "minutes": timed.duration, "distance": timed.distance}[self.quantity]


def class_of(name: str) -> str:
    """Return RC1 for RC104, "RC1 400" for RC1_4_1, and otherwise the letters that the name begins with."""
    if solomon := re.fullmatch(r"(L?R?C[12]|L?R[12])(?:\d\d|_(\d+)_\d+)", name.upper()):
        return f"{solomon[1]} {int(solomon[2]) * 100}" if solomon[2] else solomon[1]
    letters = re.match(r"[^\W\d_]+", name)
    return letters[0] if letters else "other"


def find_instances(
    folder: Path,
    patterns: Sequence[str] = (),
    roundings: Sequence[Rounding] = ROUNDINGS,
    objective: Objective | None = None,
    warn: Callable[[str], None] = lambda _: None,
    options: Values | None = None,
) -> list[Instance]:
    """Return the folder's instances, smallest first.

    Each takes the first of `roundings` that has a best known value, or else the first.
    `folder` may also be one file, of any kind that the commands read. `options` are their input options.
    """
    single = folder.is_file()
    reference = read_reference(folder.parent if single else folder)
    instances: dict[str, Instance] = {}
    for path in [folder] if single else _chosen(folder, patterns):
        name = path.stem.casefold()
        if not (single or path.name in patterns or _is_instance(path)):
            warn(f"{path.name} is left out: it is not a Solomon, Li and Lim, Cordeau or VRPLIB instance.")
        elif name in instances:
            raise InputError(f"It has the name of {instances[name].path.name}. Rename one.", file=path)
        else:
            instances[name] = _instance(path, options or {}, reference.get(name, {}), roundings, objective)
    if not instances:
        message = f"It holds no instance or project ({', '.join(_ENDINGS)}). Choose another folder."
        raise InputError(message, file=folder)
    return sorted(instances.values(), key=lambda instance: (instance.stops, instance.name))


def _is_instance(path: Path) -> bool:
    if is_project(path):
        return True
    text = decode(read_bytes(path), path).text
    return is_solomon(text) or is_vrplib(text) or is_li_lim(text) or is_cordeau(text)


def _chosen(folder: Path, patterns: Sequence[str]) -> list[Path]:
    """Return the files that match. A spreadsheet may be a fleet, so it counts only by its full name."""
    try:
        paths = sorted(p for p in folder.iterdir() if p.suffix.lower() in _ENDINGS or p.name in patterns)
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
    path: Path, options: Values, figures: Figures, roundings: Sequence[Rounding], objective: Objective | None
) -> Instance:
    job = open_job(path, options)
    job.require_solvable()
    problem = job.problem
    if objective in (None, "cost"):
        objective = "cost" if problem.has_costs else "distance"
    assert objective is not None
    figures = {} if options else figures  # published values are for the file as it stands
    on_plane = isinstance(problem.travel, Plane)
    known: dict[Rounding, BestKnown] = {}
    for rounding in roundings if on_plane else ROUNDINGS[:1]:  # nothing else is ever rounded
        rounded = dataclasses.replace(problem, travel=Plane(rounding)) if on_plane else problem
        known[rounding] = BestKnown() if options else best_known(path, rounded, rounding, objective, figures)
    rounding = min(known, key=lambda rounding: known[rounding] == BestKnown())
    return Instance(
        path=path,
        options=options,
        digest=_digest(job.files, options),
        stops=len(problem.stops),
        rounding=rounding,
        objective=objective,
        known=known[rounding],
        figures=figures,
    )


def _digest(files: Sequence[Path], options: Values) -> str:
    digest = hashlib.sha256(repr(sorted(options.items())).encode() if options else b"")
    for path in files:
        with path.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()
