"""The few lines that `creditnet run` prints about a finished run."""

from collections.abc import Iterator

from ..model import Economy
from ..model.core.plots import charts_of
from .network_options import network_lines


def summary(model: Economy) -> Iterator[str]:
    """What ran, the charted series after the burn-in, and anything amiss."""
    periods = f"{model.period:,} period{'' if model.period == 1 else 's'}"
    yield f"{model.title or type(model).__name__}: {periods}, seed {model.seed}"
    yield from network_lines(model.starting_network, getattr(model, "money_unit", None))
    if model.period:
        yield ""
        yield from _table(model)
        yield ""
    for each in model.pending:
        yield f"Not reached: period {each.period:,}, when {each}."
    if remark := model.view.remark(model):
        yield remark
    if model.flag:
        yield model.flag


def _table(model: Economy) -> Iterator[str]:
    skipped = model.burn_in if model.period > model.burn_in else 0
    columns = model.datacollector.columns()
    rows = {f"Periods {skipped + 1:,} to {model.period:,}": ["mean", "min", "max", "last"]}
    for name in (name for chart in charts_of(model) for name in chart.series):
        values = columns[name][skipped:]
        mean = (values / len(values)).sum()  # the plain sum of a runaway may overflow
        rows[name] = [_number(each) for each in (mean, values.min(), values.max(), values[-1])]
    width = max(map(len, rows))
    for name, cells in rows.items():
        yield name.ljust(width) + "".join(cell.rjust(12) for cell in cells)


def _number(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e8 else f"{value:.4g}"
