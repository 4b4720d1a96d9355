"""Seeds for many runs, and a map that spreads the runs over processes."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from itertools import takewhile
from operator import length_hint
from typing import Any, TypeVar

import numpy as np

from ..agents.errors import whole_number
from ..model.streams import checked_seed
from .jobs import Job, Outcome, RunError

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[int, int], object]
"""Called with the number of tasks done and the number in all."""

MAX_RUNS = 1_000_000
MAX_WORKERS = 1024


def run_seeds(seed: int, runs: int) -> list[int]:
    """A distinct seed for each run. More runs from one `seed` extend the list of fewer.

    Each is below 2**31, so it survives a spreadsheet, JavaScript and R's integers.
    """
    sequence = np.random.SeedSequence(checked_seed(seed))
    drawn = runs = whole_number("runs", runs, 1, MAX_RUNS)
    while len(seeds := dict.fromkeys((sequence.generate_state(drawn) >> 1).tolist())) < runs:
        drawn += runs - len(seeds)
    return list(seeds)


def worker_count(workers: int) -> int:
    """The number of processes meant by `workers`; -1 means one per core. Raises `InputError`."""
    if workers == -1:
        from joblib import cpu_count

        return cpu_count()
    return whole_number("workers", workers, 1, MAX_WORKERS)


def parallel_map(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    workers: int = 1,
    progress: Progress | None = None,
    background: bool = False,
    scheduler: str | None = None,
) -> Generator[Result, None, None]:
    """`function(task)` for each task, in order, computed as the results are asked for.

    A task is a seed, or has a `seed` attribute or key. If `function` raises, a `RunError` names
    that seed. `function` may be a lambda or come from a notebook, and so may registered classes.

    One worker is this process itself, unless `background` keeps it free for other threads.
    `scheduler` is the address of a Dask cluster, which then does the work instead.
    To cancel, close the generator: only the few tasks already handed out are finished.
    """
    outcomes = attempt_all(
        function,
        tasks,
        workers=workers,
        progress=progress,
        background=background,
        scheduler=scheduler,
    )
    with closing(outcomes):
        for outcome in outcomes:
            if isinstance(outcome, RunError):
                raise outcome
            yield outcome


def attempt_all(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    workers: int = 1,
    progress: Progress | None = None,
    background: bool = False,
    scheduler: str | None = None,
) -> Generator[Result | RunError, None, None]:
    """As `parallel_map`, but a failed task yields its `RunError` and the others go on."""
    workers, total, job = worker_count(workers), length_hint(tasks), Job(function)
    if workers > 1 or background:
        outcomes = _in_processes(job, iter(tasks), workers)
    else:
        outcomes = (job(task) for task in tasks)
    with closing(outcomes):
        for done, outcome in enumerate(outcomes, 1):
            if progress:
                progress(done, max(done, total))
            yield outcome


def _in_processes(job: Job, tasks: Iterator[Any], workers: int) -> Generator[Outcome, None, None]:
    """A process that dies takes joblib's whole pool with it, so its tasks are tried one by one."""
    from concurrent.futures.process import BrokenProcessPool

    handed_out: deque[Any] = deque()
    while True:
        try:
            yield from _pool(job, tasks, workers, handed_out)
            return
        except BrokenProcessPool:
            while handed_out:
                task = handed_out.popleft()
                try:
                    yield from _pool(job, iter([task]), 1, deque())
                except BrokenProcessPool:
                    yield RunError.of(task, "its worker process died")


def _pool(
    job: Job, tasks: Iterator[Any], workers: int, handed_out: deque[Any]
) -> Generator[Outcome, None, None]:
    from joblib import Parallel, delayed

    wanted = True

    def calls() -> Iterator[Any]:
        for task in takewhile(lambda _: wanted, tasks):
            handed_out.append(task)
            yield delayed(job)(task)

    # With n_jobs=1 joblib would stay in this process; handing out one task at a time does not.
    outcomes: Any = Parallel(
        n_jobs=max(workers, 2),
        pre_dispatch=2 * workers if workers > 1 else 1,  # pyright: ignore[reportArgumentType]
        batch_size=1,  # pyright: ignore[reportArgumentType]
        max_nbytes=None,
        return_as="generator",
    )(calls())
    try:
        for outcome in outcomes:
            handed_out.popleft()
            yield outcome
    except GeneratorExit:
        # Closing joblib's generator would kill workers that other threads may be using.
        wanted = False
        deque(outcomes, maxlen=0)
        raise
