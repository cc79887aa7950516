"""Runs every entrant on every instance, skipping what the journal already has."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from tqdm import tqdm

from routeswarm.bench.instances import Instance
from routeswarm.bench.journal import Journal, run_key
from routeswarm.bench.runs import Entrant, Run, run_once
from routeswarm.model.errors import InputError
from routeswarm.solver.run import warm_up

_Order = tuple[Instance, Entrant, int]  # the last is the seed


def run_all(
    instances: Sequence[Instance], entrants: Sequence[Entrant], output: Path, runs: int = 1, jobs: int = 1
) -> list[Run]:
    """Make all runs.

    Entrants take turns on each instance, so that a busy spell of the machine hits them alike.
    """
    orders = [
        (instance, entrant, entrant.settings.seed + offset)
        for offset in range(runs)
        for instance in instances
        for entrant in entrants
    ]
    keyed = {run_key(*order, jobs): order for order in orders}
    journal = Journal(output / "journal.jsonl")
    waiting = {key: order for key, order in keyed.items() if key not in journal.runs}
    with (
        tqdm(total=len(keyed), initial=len(keyed) - len(waiting), unit="run") as progress,
        contextlib.closing(_finished(waiting, jobs)) as finished,
    ):
        for key, run in finished:
            journal.add(key, run)
            result = "failed" if run.value is None else f"{run.value:.2f}"
            progress.set_postfix_str(f"{run.instance} {run.entrant} {result}", refresh=False)
            progress.update()
    return [journal.runs[key] for key in keyed]


def _finished(orders: Mapping[str, _Order], jobs: int) -> Generator[tuple[str, Run], None, None]:
    if jobs == 1 or not orders:
        yield from ((key, run_once(*order)) for key, order in orders.items())
        return
    warm_up()  # compiles once, rather than in every worker
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(jobs, len(orders)), context, _follow_parent) as pool:
        try:
            futures = {pool.submit(run_once, *order): key for key, order in orders.items()}
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenProcessPool:
            message = "A run ended abruptly, perhaps for want of memory. Try again, or with fewer --jobs."
            raise InputError(message) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _follow_parent() -> None:
    """Make a worker leave Ctrl-C to its parent, and end when the parent does."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
