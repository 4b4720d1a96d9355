"""The sentences above the network, and the difference between two branches."""

from math import isnan
from statistics import fmean
from typing import Any

from ...experiments.statistics import statistics_of, summarise
from ...model import Economy, Intervention
from ..state.session import Session

BRANCH_NAMES = ("Original", "What if")
MAX_CAPTIONED = 3
MAX_COMPARED = 2000
"""The difference covers at most this many of the latest periods."""


def alarm(model: Economy, level: float) -> dict[str, Any] | None:
    """Whether the alarm is on, from the last year alone."""
    if not (rule := model.view.alarm):
        return None
    history, year = model.datacollector.model_vars, model.periods_per_year
    if model.period < year:
        return {"on": False, "text": "It needs a year of data."}
    signal, rival = (_defined_mean(history[name][-year:]) for name in (rule.series, rule.rival))
    if signal is None:
        return {"on": False, "text": f"{rule.series} was undefined all through the last year."}
    on = signal >= level
    return {
        "on": on,
        "text": (
            f"Over the last year {rule.series} averaged {signal:.2f}, "
            f"{'at or above' if on else 'below'} {level:.2f}. "
            f"{model.recorded[rule.rival].label} was "
            f"{'undefined' if rival is None else format(rival, '.2f')}."
        ),
    }


def _defined_mean(values: list[float]) -> float | None:
    defined = [each for each in values if not isnan(each)]
    return fmean(defined) if defined else None


def warning(session: Session) -> str | None:
    """Why the run has ended or is flagged."""
    for name, branch in zip(BRANCH_NAMES, session.branches, strict=False):
        if text := branch.model.stop_reason or branch.model.flag:
            return f"{name}: {text}" if session.forked else text
    return session.ended


def shading(economy: type[Economy]) -> str:
    """What the shaded periods are."""
    if not (slumps := economy.view.slumps):
        return "crisis years"
    return f"slumps: {economy.recorded[slumps.series].label.lower()} above {slumps.above:g}"


def captions(session: Session) -> list[str]:
    """Each branch's name, with the first few parameters in which the two differ."""
    both = [branch.model.params for branch in session.branches]
    moved = {name for branch in session.branches for name in branch.paths.moved()}  # charted
    differing = [n for n in both[-1].changes_from(both[0]) if n not in moved][:MAX_CAPTIONED]
    return [
        "\n".join([name, *(str(Intervention(1, {n: getattr(params, n)})) for n in differing)])
        for name, params in zip(BRANCH_NAMES, both, strict=False)
    ]


def compared_statistics(economy: type[Economy]) -> list[str]:
    """Output, volatility and crises; without an output, the means of the first charted series."""
    if economy.view.compared:
        return list(economy.view.compared)
    if output := economy.view.output:
        crises = ["crisis_probability"] if economy.view.crisis_series else []
        return [f"mean_{output}", "growth_sd", *crises]
    charted = [name for chart in economy.view.charts for name in chart.series]
    return [f"mean_{name}" for name in (charted or list(economy.recorded))[:3]]


def difference(session: Session) -> dict[str, Any]:
    """Both branches' statistics since they parted."""
    economy = session.economy
    since = max(min(session.parting, session.period), session.period - MAX_COMPARED)
    names, known = compared_statistics(economy), statistics_of(economy)
    histories = [branch.model.datacollector.model_vars for branch in session.branches]
    both = [
        summarise(economy, _Tail(each, since), burn_in=since, names=names) for each in histories
    ]
    return {
        "since": since,
        "rows": [(known[name].label, *(each[name] for each in both)) for name in names],
    }


class _Tail(dict[str, list[float]]):
    """The rows after `since`, sliced only for the series that are read."""

    def __init__(self, history: dict[str, list[float]], since: int) -> None:
        super().__init__()
        self.history, self.since = history, since

    def __missing__(self, name: str) -> list[float]:
        return self.history[name][self.since :]
