"""A fork's comparison repeated over many seeds, so that nobody takes one path for a result."""

import math
from typing import Any, cast

import solara

from ...experiments.comparison import Comparison, Pairing
from ...experiments.seeds import run_seeds
from ...model.core.interventions import MAX_PERIODS
from ...support.errors import InputError
from ..frames.status import compared_statistics
from ..server.background_jobs import BackgroundJob, JobProgress, use_job
from ..server.limits import require_modest_job
from ..state.session import Session
from ..sweeps.page_sweep import burn_in_of
from .control_state import ControlState
from .elements import Button, html

SEEDS = 40
LEAST_PERIODS = 100
"""The comparison runs at least this far past the fork or a policy's start, whatever has played."""


def comparison_job(session: Session) -> BackgroundJob:
    """Raises `InputError`."""
    original, what_if = (branch.scenario() for branch in session.branches)
    if original == what_if:
        raise InputError("The branches are the same so far; change something first.")
    since = session.parting or burn_in_of(original)
    # Asked of endless runs, since the start of a policy decides how long these must be.
    counted = Pairing.of(original, what_if, MAX_PERIODS).counted
    since = counted.since - 1 if counted.from_policy else since
    periods = max(session.period, since + LEAST_PERIODS)
    agents = sum(map(len, session.edited.model.sectors.values()))
    require_modest_job(agents, 2 * periods - session.parting, SEEDS)
    pairing = Pairing.of(original, what_if, periods)
    return BackgroundJob(pairing.run, run_seeds(pairing.baseline.seed, SEEDS), pairing.comparison)


@solara.component
def ManySeeds(state: ControlState) -> Any:
    """A result is shown only while the branches are still those that it compared."""
    subject = state.interventions, [branch.start for branch in state.session.branches]
    nothing = None, None
    (asked_for, job), ask = solara.use_state(cast("tuple[Any, BackgroundJob | None]", nothing))
    progress = use_job(job if asked_for == subject else None)
    if not state.forked:
        return html("div")
    if progress.running:
        return html(".cn-block", *progress_bar(progress, "seeds", lambda: ask(nothing)))
    start = state.does("many", lambda: ask((subject, comparison_job(state.session))))
    problem = state.error("many") or progress.error
    return html(
        ".cn-block",
        Button(f"Repeat over {SEEDS} seeds", start, "dice-multiple"),
        html("p.cn-error", problem, role="alert") if problem else None,
        *(_effects(state, progress.result) if progress.result else [_reminder()]),
    )


def progress_bar(progress: JobProgress, unit: str, cancel: Any) -> list[Any]:
    """A running job's bar, its count and a way to cancel it."""
    total = len(progress.job.tasks) if progress.job else 0
    waiting = progress.done is None
    count = "Waiting for another tab's runs" if waiting else f"{progress.done} of {total} {unit}"
    return [
        html("progress", max=total, value=progress.done or 0, aria_label="Progress"),
        html(".cn-done", html("span.cn-note", count), Button("Cancel", cancel, style="cn-quiet")),
    ]


def _reminder() -> Any:
    return html("p.cn-note", "One path is a story, not a result.")


def _effects(state: ControlState, comparison: Comparison) -> list[Any]:
    lines = []
    for name in compared_statistics(state.economy):
        row: Any = comparison.effects.loc[name]
        figures = "undefined in these runs"
        if math.isfinite(row.low):
            verdict = "higher" if row.low > 0 else "lower" if row.high < 0 else "no clear effect"
            figures = f"{row.effect:+.2g} ({row.low:+.2g} to {row.high:+.2g}): {verdict}"
        title = html("h4", f"{row.label}, from {row.baseline:.3g}")
        lines.append(html(".cn-effect", title, figures.replace("-", "−")))
    troubled = sum(map(bool, comparison.runs["note"]))
    return [
        *lines,
        html(
            "p.cn-note",
            f"Mean effect and 95% interval. {comparison.counted}",
            data_testid="many-seeds",
        ),
        *(html("p.cn-notice", notice) for notice in comparison.notices),
        troubled > 0
        and html(
            "p.cn-error", f"{troubled} of {len(comparison.runs)} runs were flagged or stopped."
        ),
    ]
