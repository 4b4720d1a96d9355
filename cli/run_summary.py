"""The few lines that `creditnet run` prints about a finished run."""

from collections.abc import Iterator

import numpy as np

from ..model import Economy
from ..model.core.counted_periods import CountedPeriods
from ..model.core.interventions import from_outside
from ..model.core.parameter_paths import moved_parameters
from ..model.core.plots import charts_of
from .network_options import network_lines


def summary(model: Economy, since: int | None = None) -> Iterator[str]:
    """What ran, the charted series in the periods that count, and anything amiss."""
    periods = f"{model.period:,} period{'' if model.period == 1 else 's'}"
    yield f"{model.title or type(model).__name__}: {periods}, seed {model.seed}"
    yield from network_lines(model.starting_network, getattr(model, "money_unit", None))
    if model.period:
        counted = CountedPeriods.of_run(model)
        first = since or (counted.since if counted.since <= model.period else 1)
        yield ""
        if first <= model.period:
            yield from _table(model, first - 1)
        else:
            yield f"No statistics: the run ended before period {first:,}."
        yield ""
        if counted.from_policy and not since:
            yield str(counted)
        if counted.notice:
            yield counted.notice
    if moved := moved_parameters(model):
        yield f"Moved by the model itself: {', '.join(moved)}."
    for each in from_outside(model.pending):
        yield f"Not reached: period {each.period:,}, when {each}."
    if remark := model.view.remark(model):
        yield remark
    if model.flag:
        yield model.flag


def _table(model: Economy, skipped: int) -> Iterator[str]:
    columns = model.datacollector.columns()
    rows = {f"Periods {skipped + 1:,} to {model.period:,}": ["mean", "min", "max", "last"]}
    gaps = {}
    for name in (name for chart in charts_of(model) for name in chart.series):
        values = columns[name][skipped:]
        defined, figures = values[~np.isnan(values)], [np.nan] * 3
        if len(defined):
            mean = (defined / len(defined)).sum()  # the plain sum of a runaway may overflow
            figures = [mean, defined.min(), defined.max()]
        if len(defined) < len(values):
            gaps[name] = f"{len(values) - len(defined):,} of these {len(values):,} periods"
        rows[name] = [_number(each) for each in (*figures, values[-1])]
    width = max(map(len, rows))
    for name, cells in rows.items():
        yield name.ljust(width) + "".join(cell.rjust(12) for cell in cells)
    for name, count in gaps.items():
        yield f"{name} is undefined in {count}, which its row leaves out."


def _number(value: float) -> str:
    if np.isnan(value):
        return "undefined"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e8 else f"{value:.4g}"
