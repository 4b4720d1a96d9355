"""Many runs for a tab, in another process, so that no tab's live view stutters."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import solara

from ...experiments.parallel.task_map import attempt_all

REPORT_SECONDS = 0.5  # each report redraws the page, at the cost of several frames

_turn = threading.Lock()  # the whole server runs one job at a time


@dataclass(frozen=True, eq=False)
class BackgroundJob:
    """`run` is mapped over `tasks` in a worker; `finish` gets all outcomes, failures too."""

    run: Callable[[Any], Any]
    tasks: Sequence[Any]
    finish: Callable[[list[Any]], Any]


@dataclass(frozen=True, eq=False)
class JobProgress:
    """`done` is None while another job has the worker."""

    job: BackgroundJob | None = None
    done: int | None = 0
    result: Any = None
    error: str = ""

    @property
    def running(self) -> bool:
        return self.job is not None and self.result is None and not self.error


def use_job(job: BackgroundJob | None) -> JobProgress:
    """A hook that runs `job`. Passing another, or None, cancels it; so does closing the tab."""
    progress, report = solara.use_state(JobProgress())

    def work(cancelled: threading.Event) -> None:
        if job is None:
            return
        if _turn.locked():
            report(JobProgress(job, None))
        while not _turn.acquire(timeout=0.2):
            if cancelled.is_set():
                return
        try:
            _carry_out(job, cancelled, report)
        except Exception as error:  # a user's own economy may raise anything
            report(JobProgress(job, error=str(error) or type(error).__name__))
        finally:
            _turn.release()

    solara.use_thread(work, [job], intrusive_cancel=False)
    return progress if progress.job is job else JobProgress(job)


def _carry_out(
    job: BackgroundJob, cancelled: threading.Event, report: Callable[[JobProgress], None]
) -> None:
    finished, due = [], 0.0
    report(JobProgress(job))
    with closing(attempt_all(job.run, job.tasks, background=True)) as outcomes:
        for outcome in outcomes:
            if cancelled.is_set():
                return
            finished.append(outcome)
            if time.monotonic() >= due:
                report(JobProgress(job, len(finished)))
                due = time.monotonic() + REPORT_SECONDS
    if all(isinstance(each, Exception) for each in finished):
        raise finished[0]
    report(JobProgress(job, len(finished), job.finish(finished)))
