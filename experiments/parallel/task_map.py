"""A map that spreads tasks over processes or a cluster."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from operator import length_hint
from typing import TypeVar

from .carried_warnings import Warned, warn_once
from .dask_cluster import on_cluster
from .local_workers import in_processes
from .run_error import RunError, attempt
from .worker_count import worker_count

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[int, int], object]
"""Called with the number of tasks done and the number in all."""


def parallel_map(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    workers: int = 1,
    progress: Progress | None = None,
    background: bool = False,
    scheduler: str | None = None,
) -> Generator[Result, None, None]:
    """`function(task)` for each task, in order. Workers run only a little ahead of the reader.

    A task is a seed, or has a `seed` attribute or key. If `function` raises, a `RunError` names
    that seed. `function` may be a lambda or come from a notebook, and so may registered classes.

    One worker is this process itself, unless `background` keeps it free for other threads.
    `scheduler` is the address of a Dask cluster, which then does the work instead.
    To cancel, close the generator: only the few tasks already handed out are finished.
    Each different `UsageWarning` of the tasks is given once, in this process.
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
    told: set[str] | None = None,
) -> Generator[Result | RunError, None, None]:
    """As `parallel_map`, but a failed task yields its `RunError` and the others go on.

    `told` holds the warnings that the user has had already.
    """
    early: dict[int, Result | RunError] = {}
    due = 0
    outcomes = as_finished(
        function,
        tasks,
        workers=workers,
        progress=progress,
        background=background,
        scheduler=scheduler,
        told=told,
    )
    with closing(outcomes):
        for position, outcome in outcomes:
            early[position] = outcome
            while due in early:
                yield early.pop(due)
                due += 1


def as_finished(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    workers: int = 1,
    progress: Progress | None = None,
    background: bool = False,
    scheduler: str | None = None,
    told: set[str] | None = None,
) -> Generator[tuple[int, Result | RunError], None, None]:
    """As `attempt_all`, but each outcome comes as soon as it is ready, with its task's position."""
    workers, total, numbered = worker_count(workers), length_hint(tasks), enumerate(tasks)
    if scheduler is not None:
        outcomes = on_cluster(function, numbered, scheduler)
    elif workers > 1 or background:
        outcomes = in_processes(function, numbered, workers)
    else:
        outcomes = (attempt(function, each) for each in numbered)
    told = set() if told is None else told
    with closing(outcomes):
        for done, (position, outcome) in enumerate(outcomes, 1):
            if isinstance(outcome, Warned):
                warn_once(outcome.messages, told)
                outcome = outcome.outcome
            if progress:
                progress(done, max(done, total))
            yield position, outcome
