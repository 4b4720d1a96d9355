"""The stretch of the series that the charts show, with what is shaded and marked on them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import analysis
from ...model import Economy
from ..state.timeline import Timeline

SLUMP_YEARS = 3
OVERVIEW_POINTS = 400


def window(branch: Timeline, names: Iterable[str], first: int) -> dict[str, Any]:
    """From period `first` to the one shown."""
    model = branch.model
    history = model.datacollector.model_vars
    shown = {*names, *filter(None, [model.view.active])}
    return {
        "series": {name: np.array(history[name][first - 1 :], float) for name in shown},
        "crises": crisis_spans(model, first),
        "marks": [
            {"period": each.period, "label": str(each), "shock": each.shock is not None}
            for each in branch.interventions
            if first <= each.period <= model.period + 1
        ],
    }


def crisis_spans(model: Economy, first: int) -> list[tuple[int, int]]:
    """The first and last period of each crisis known so far: crash years, and years of a slump."""
    if own := model.view.slumps:
        return _spans(own.among(model.datacollector.model_vars[own.series][first - 1 :]), first - 1)
    if not (name := model.view.crisis_series):
        return []
    length = model.periods_per_year
    skipped = max((first - 1) // length - SLUMP_YEARS - 1, 0) * length
    output = analysis.annual(model.datacollector.model_vars[name][skipped:], length)
    bad = analysis.crash_years(output)
    slumps = analysis.slump_starts(output, years=SLUMP_YEARS)
    for lag in range(1, SLUMP_YEARS + 1):
        bad[lag:] |= slumps[:-lag]
    return [(start, end) for start, end in _spans(bad.repeat(length), skipped) if end >= first]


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
