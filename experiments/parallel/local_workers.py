"""Tasks on this machine's cores, through joblib. Its workers are spawned on every platform."""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor
from functools import cache
from itertools import islice, takewhile
from typing import Any

from .packed_function import PackedFunction
from .run_error import Numbered, RunError

# joblib never waits for a slow reader, so it is given only this many tasks per worker at a time.
STINT = 200
IDLE_SECONDS = 120  # after which a lone worker ends, and gives its memory back


def in_processes(
    function: Callable[[Any], Any], tasks: Iterator[Numbered], workers: int
) -> Generator[Numbered, None, None]:
    """The outcome of each task, as it finishes."""
    job = PackedFunction(function, tuple(sys.path))
    while waiting := dict(islice(tasks, STINT * workers)):
        while waiting:
            try:
                yield from _pool(job, waiting, workers)
            except BrokenExecutor:
                yield from _one_by_one(job, waiting, 2 * workers)


def _one_by_one(job: PackedFunction, waiting: dict[int, Any], count: int) -> Iterator[Numbered]:
    """A process that dies takes the whole pool with it. This finds out whose fault it was."""
    for position in list(islice(waiting, count)):
        task = waiting.pop(position)
        try:
            yield from _pool(job, {position: task}, 1)
        except BrokenExecutor:
            yield position, RunError.of(task, "its worker process died")


def _pool(job: PackedFunction, waiting: dict[int, Any], workers: int) -> Iterator[Numbered]:
    """Each task leaves `waiting` as it finishes."""
    from joblib import Parallel, delayed, parallel_config

    if workers == 1:
        yield from _alone(job, waiting)
        return
    wanted = True
    settings: dict[str, Any] = {
        "n_jobs": workers,
        "pre_dispatch": 2 * workers,
        "batch_size": 1,
        "max_nbytes": None,
        "return_as": "generator_unordered",
        "initializer": _follow,
        "initargs": (os.getpid(),),
    }
    with parallel_config(backend="loky", inner_max_num_threads=1):
        parallel = Parallel(**settings)
    tasks = takewhile(lambda _: wanted, list(waiting.items()))
    outcomes: Any = parallel(delayed(job)(task) for task in tasks)
    try:
        for position, outcome in outcomes:
            del waiting[position]
            yield position, outcome
    except GeneratorExit:
        # Closing joblib's generator would kill workers that other threads may be using.
        wanted = False
        if not sys.is_finalizing():
            deque(outcomes, maxlen=0)
        raise


def _alone(job: PackedFunction, waiting: dict[int, Any]) -> Iterator[Numbered]:
    """In one other process. With n_jobs=1, joblib's own map would stay in this one."""
    for task in list(waiting.items()):
        try:
            position, outcome = _lone_worker().submit(job, task).result()
        except BrokenExecutor:
            _lone_worker.cache_clear()
            raise
        del waiting[position]
        yield position, outcome


def abandon_background_work() -> None:
    """End the lone worker for good. On exit, Python would otherwise wait for the run in hand."""
    if _lone_worker.cache_info().currsize:
        _lone_worker().shutdown(kill_workers=True)


@cache
def _lone_worker() -> Any:
    from joblib.externals.loky import ProcessPoolExecutor

    one_thread = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
    return ProcessPoolExecutor(
        1, timeout=IDLE_SECONDS, initializer=_stand_back, initargs=(os.getpid(),), env=one_thread
    )


def _stand_back(parent: int) -> None:
    """Background work yields the processor to the dashboard."""
    _follow(parent)
    if sys.platform != "win32":
        os.nice(10)


def _follow(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and do not outlive one that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # on Windows the parent's id never changes, and may be a launcher's
        threading.Thread(target=watch, daemon=True).start()
