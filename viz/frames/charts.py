"""The stretch of the series that the charts show, with what is shaded and marked on them."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import analysis
from ...model import Economy
from ...model.core.interventions import in_order
from ...model.core.parameter_paths import is_on_a_line
from ..state.timeline import Timeline

SLUMP_YEARS = 3
OVERVIEW_POINTS = 400


def line_name(parameter: str) -> str:
    """What a moved parameter is called among the series, one of which may have its own name."""
    return f"parameter {parameter}"


def window(
    branch: Timeline, names: Iterable[str], first: int, moved: Iterable[str] = ()
) -> dict[str, Any]:
    """From period `first` to the one shown. `moved` names the parameters to give as lines."""
    model = branch.model
    history = model.datacollector.model_vars
    shown = {*names, *filter(None, [model.view.active])}
    series = {name: np.array(history[name][first - 1 :], float) for name in shown}
    lines = {line_name(name): branch.paths.path(name, first, model.period) for name in moved}
    return {
        "series": series | lines,
        "crises": crisis_spans(model, first),
        "marks": _marks(branch, first),
    }


def _marks(branch: Timeline, first: int) -> list[dict[str, Any]]:
    """All that was done by hand, and whatever the model did that no line shows."""
    applied = branch.model.applied
    recent = applied[bisect_left(applied, first, key=lambda each: each.period) :]
    own = [each for each in recent if each.own and not is_on_a_line(each)]
    return [
        {
            "period": each.period,
            "label": f"the model: {each}" if each.own else str(each),
            "shock": each.shock is not None,
        }
        for each in in_order([*branch.interventions, *own])
        if first <= each.period <= branch.period + 1
    ]


def crisis_spans(model: Economy, first: int) -> list[tuple[int, int]]:
    """The first and last period of each crisis known so far: crash years, and years of a slump."""
    if own := model.view.slumps:
        return _spans(own.among(model.datacollector.model_vars[own.series][first - 1 :]), first - 1)
    if not (name := model.view.crisis_series):
        return []
    length = model.periods_per_year
    skipped = max((first - 1) // length - SLUMP_YEARS - 1, 0) * length
    output = np.array(model.datacollector.model_vars[name][skipped:], float)
    years = output[: len(output) // length * length].reshape(-1, length)
    bad = np.zeros(len(years), bool)
    for start, end in _spans(~np.isnan(years).any(axis=1), 0):  # no crisis is dated across a gap
        bad[start - 1 : end] = _crisis_years(years[start - 1 : end].mean(axis=1))
    return [(start, end) for start, end in _spans(bad.repeat(length), skipped) if end >= first]


def _crisis_years(output: Any) -> Any:
    bad = analysis.crash_years(output)
    slumps = analysis.slump_starts(output, years=SLUMP_YEARS)
    for lag in range(1, SLUMP_YEARS + 1):
        bad[lag:] |= slumps[:-lag]
    return bad


def _spans(bad: Any, skipped: int) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(bad, prepend=False, append=False)) + skipped
    return [(start + 1, end) for start, end in edges.reshape(-1, 2).tolist()]


def overview(branch: Timeline, name: str) -> dict[str, Any]:
    """A few hundred points of the whole run, for the timeline."""
    values = branch.head.model.datacollector.model_vars[name]
    stride = 1 << (len(values) // OVERVIEW_POINTS).bit_length()  # doubling keeps the points still
    return {
        "stride": stride,
        "values": np.array(values[::stride], float),
        "marks": [each.period for each in branch.interventions[-OVERVIEW_POINTS:]],
    }
