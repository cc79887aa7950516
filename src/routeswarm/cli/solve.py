"""`routeswarm solve`."""

import argparse
import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import FrameType
from typing import get_args

from routeswarm import paths
from routeswarm.api.results import Problem, Result
from routeswarm.cli import console, inputs, summary
from routeswarm.cli.progress import Bar
from routeswarm.formats.exports.options import App, ExportOptions, Paper, export_options
from routeswarm.formats.history import HISTORY_COLUMNS, check_table_target, write_table
from routeswarm.formats.present import present_plan
from routeswarm.formats.project import ENDING
from routeswarm.formats.write import FORMATS, check_target
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.planner.jobs.job import Job
from routeswarm.solver.compiled import cache
from routeswarm.solver.progress import Outcome, Progress, untried_text
from routeswarm.solver.settings import Method, Objective, SwarmParameters

_SWARM_HELP = {
    "cognitive": "k1, the pull toward a particle's own best",
    "social": "k2, the pull toward the swarm's best",
    "inertia_start": "the inertia at the start",
    "inertia_end": "the inertia at the end",
    "crossover": "p_c, a child's share of one parent; 0 turns crossover off",
    "max_velocity": "the limit on a particle's velocity",
}
_PATIENCE_SECONDS = 2.0  # one Ctrl-C can arrive twice, through a launcher
_OVERRUN_SECONDS = 1.5  # less is not worth a word


def add_arguments(parser: argparse.ArgumentParser) -> None:
    endings = " ".join([*(format.ending for format in FORMATS), ENDING])
    meaning = f"may be repeated; one of {endings}"
    parser.add_argument("-o", "--output", action="append", default=[], metavar="OUT", help=meaning)
    add = parser.add_argument_group(
        "exports", "In OUT, {vehicle} makes a .html, .pdf or .gpx for each vehicle."
    ).add_argument
    add("--only-vehicle", action="append", metavar="ID", help="limit .html, .pdf and .gpx; may be repeated")
    add("--only-day", type=int, metavar="N", help="in a week: limit them to this day, counted from 1")
    add("--only-changed", action="store_true", help="with --now: limit them to drivers whose routes changed")
    add("--compact", action="store_true", help="driver sheets with about 25 stops a page")
    add("--paper", choices=get_args(Paper), help="(as usual in the system's region)")
    add("--navigation", choices=get_args(App), help="the app that links and QR codes open (google)")
    add("--plan-date", metavar="YYYY-MM-DD", help="the date that drivers and customers read (the file's)")
    add("--arrival-range", type=float, metavar="MIN", help="its width in the customers' list (60)")
    add = parser.add_argument_group("the search").add_argument
    add("--seconds", type=float, metavar="S", help="the time limit (suited to the stops and rules)")
    add("--iterations", type=int, metavar="N", help="a limit under which a seed repeats its plan")
    add("--target", type=float, metavar="COST", help="end once all is served at this distance or cost")
    add("--seed", type=int, metavar="N", help="of the random choices (1)")
    add("--threads", type=int, metavar="N", help="how many cores to use (all)")
    add("--method", choices=get_args(Method), help="paper is the GA-PSO alone, for study (hybrid)")
    add(
        "--objective",
        choices=get_args(Objective),
        help="time is the total working time (cost if the fleet has costs, otherwise distance)",
    )
    add("--balance", action=argparse.BooleanOptionalAction, help="even out working time across vehicles")
    add("--use-all-vehicles", action=argparse.BooleanOptionalAction, help="give every vehicle work, evenly")
    add("--keep-drivers", action=argparse.BooleanOptionalAction, help="prefer each place's driver in --like")
    add("--cluster", action=argparse.BooleanOptionalAction, help="prefer routes that do not overlap")
    add("--margin", type=float, metavar="MIN", help="aim to start so long before a window closes (0)")
    add = parser.add_argument_group("the swarm").add_argument
    add("--history", metavar="FILE.csv", help="write the best and the mean value, iteration by iteration")
    add("--particles", type=int, metavar="N", help="(suited to the method)")
    for name, meaning in _SWARM_HELP.items():
        default = getattr(SwarmParameters(), name)
        add(f"--{name.replace('_', '-')}", type=float, metavar="X", help=f"{meaning} ({default:g})")


def run(args: argparse.Namespace) -> int:
    options = export_options(vars(args))
    for path in args.output:  # before roads are prepared, which can take minutes
        check_target(path, inputs=[args.file])
    job = inputs.open_input(args).with_settings(vars(args))
    job.require_solvable()
    for path in args.output:
        job.check_target(path, options)
    if args.history is not None:
        check_table_target(args.history, [*job.files, *args.output])
    console.warn(Problem(job).warnings)
    if args.keep_drivers and not job.problem.earlier:
        console.warn(["--keep-drivers has no earlier routes to go by. Give a solved project with --like."])
    if not cache.is_warm():
        _compile()
    stop = threading.Event()
    with _on_interrupt(_stopper(stop)):
        outcome = _search(job, stop)
        written = _write(job, outcome.schedule, args.output, options)
        if args.history is not None:
            written &= _tried(partial(write_table, args.history, HISTORY_COLUMNS, outcome.history))
        result = Result(job, outcome)
        _show(job, result, args.json)
    return summary.status_of(result) if written else summary.BAD_INPUT


@contextlib.contextmanager
def _on_interrupt(handler: Callable[[int, FrameType | None], None] | signal.Handlers) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _stopper(stop: threading.Event) -> Callable[[int, FrameType | None], None]:
    """Return a handler under which the first Ctrl-C ends the search, and a later one the writing too."""
    presses: list[float] = []

    def handle(_number: int, _frame: FrameType | None) -> None:
        presses.append(time.monotonic())
        if len(presses) == 1:
            stop.set()
        elif presses[-1] - presses[0] > _PATIENCE_SECONDS:
            raise KeyboardInterrupt

    return handle


def _compile() -> None:
    """Compile the solver. The compiler would not hear Ctrl-C, so meanwhile that ends the process."""
    words = "Preparing the solver (first run only)"
    with _on_interrupt(signal.SIG_DFL), Bar() as bar:
        bar.show(words, 0.0)
        from routeswarm.solver.run import warm_up

        warm_up(lambda done, total: bar.show(words, done / total))


def _search(job: Job, stop: threading.Event) -> Outcome:
    objective = job.settings.objective_for(job.problem)
    measure = {"cost": "cost", "time": "working time"}.get(objective, "distance")
    size = job.problem.units.shown_distance.size if measure == "distance" else 1.0
    with Bar() as bar:

        def show(progress: Progress) -> None:
            left = f", {progress.sample.unserved} unserved" if progress.sample.unserved else ""
            bar.show("Solving", progress.fraction, f"{measure} {progress.sample.best / size:.2f}{left}")

        outcome = job.solve(show, stop)
    if outcome.ending == "stopped":
        console.note("Stopped early; this is the best plan so far.")
    elif (limit := job.settings.seconds) and outcome.seconds > limit + max(_OVERRUN_SECONDS, limit / 10):
        console.note(
            f"Solving took {outcome.seconds:.0f} s, over the limit of {limit:g} s. Preparing the stops, "
            "a first plan and the schedule check needed that long, and the check is never skipped."
        )
    if outcome.untried:
        console.warn([untried_text(outcome.untried)])
    return outcome


def _tried(write: Callable[[], Sequence[str] | None]) -> bool:
    """Write one output, print its warnings or its error, and return whether it was written."""
    try:
        console.warn(write() or ())
    except InputError as error:
        console.note(f"Error: {error}")
        return False
    return True


def _write(job: Job, schedule: Schedule, outputs: list[str], options: ExportOptions) -> bool:
    """Write every output that can be written. If one fails, keep the plan as a project and return False."""
    failed = [path for path in outputs if not _tried(partial(job.write, schedule, path, options))]
    if failed:
        spare = paths.data_dir() / time.strftime(f"unwritten-%Y%m%d-%H%M%S{ENDING}")
        with contextlib.suppress(InputError, OSError):
            spare.parent.mkdir(parents=True, exist_ok=True)
            job.write(schedule, spare)
            console.note(f"The plan is kept in {spare}; open that to export it.")
    return not failed


def _show(job: Job, result: Result, as_json: bool) -> None:
    console.warn(summary.remarks(result._schedule, but="not planned"))  # told before the search
    if as_json:
        console.show_json(result.to_dict())
        return
    problem = job.problem
    lines = [
        *summary.routes(result, problem),
        *summary.changes(result),
        *summary.faults(result),
        result.travel,
    ]
    lines += [found.savings(result._schedule)] if (found := present_plan(problem)) else []
    lines += (
        []
        if result.kept is None
        else [f"With their usual driver: {result.kept:.0%} of the stops that have one"]
    )
    worked = f", working time {problem.units.duration_text(result.duration)}" * (
        job.settings.objective == "time"
    )
    console.show([*lines, f"Total: {summary.totals(result, problem)}{worked}"])
