"""A fork's comparison repeated over many seeds, so that nobody takes one path for a result."""

import math
from typing import Any, cast

import solara

from ...agents import InputError
from ...experiments.comparison import Comparison, Pairing
from ...experiments.workers import run_seeds
from ..background import Job, Progress, use_job
from ..frames.status import compared_statistics
from ..limits import require_modest_job
from ..session import Session
from .desk import Desk
from .elements import Button, html

SEEDS = 40
LEAST_PERIODS = 100
"""The comparison runs at least this far past the fork, however far the page has played."""


def comparison_job(session: Session) -> Job:
    """Raises `InputError`."""
    original, what_if = (branch.scenario() for branch in session.branches)
    if original == what_if:
        raise InputError("The branches are the same so far; change something first.")
    since = session.parting or session.economy.burn_in
    periods = max(session.period, since + LEAST_PERIODS)
    agents = sum(map(len, session.edited.model.sectors.values()))
    require_modest_job(agents, 2 * periods - session.parting, SEEDS)
    pairing = Pairing.of(original, what_if, periods)
    return Job(pairing.run, run_seeds(pairing.baseline.seed, SEEDS), pairing.comparison)


@solara.component
def ManySeeds(desk: Desk) -> Any:
    """A result is shown only while the branches are still those that it compared."""
    subject = desk.interventions, [branch.start for branch in desk.session.branches]
    nothing = None, None
    (asked_for, job), ask = solara.use_state(cast("tuple[Any, Job | None]", nothing))
    progress = use_job(job if asked_for == subject else None)
    if not desk.forked:
        return html("div")
    if progress.running:
        return html(".cn-block", *progress_bar(progress, "seeds", lambda: ask(nothing)))
    start = desk.does("many", lambda: ask((subject, comparison_job(desk.session))))
    problem = desk.error("many") or progress.error
    return html(
        ".cn-block",
        Button(f"Repeat over {SEEDS} seeds", start, "dice-multiple"),
        html("p.cn-error", problem, role="alert") if problem else None,
        *(_effects(desk, progress.result) if progress.result else [_reminder()]),
    )


def progress_bar(progress: Progress, unit: str, cancel: Any) -> list[Any]:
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


def _effects(desk: Desk, comparison: Comparison) -> list[Any]:
    lines = []
    for name in compared_statistics(desk.economy):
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
            f"Mean effect and 95% interval, periods {comparison.since} to {comparison.periods}.",
            data_testid="many-seeds",
        ),
        troubled > 0
        and html(
            "p.cn-error", f"{troubled} of {len(comparison.runs)} runs were flagged or stopped."
        ),
    ]
