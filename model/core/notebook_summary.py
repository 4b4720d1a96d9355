"""A model at a glance, as HTML for a notebook. It takes its colours from the notebook's theme."""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...support.figure_style import BLUE
from .counted_periods import CountedPeriods
from .parameter_paths import is_on_a_line, moved_parameters
from .plots import changed_at_start, charts_of
from .simulation import Simulation

MOST_LISTED = 5  # interventions
LINE_POINTS, LINE_WIDTH, LINE_HEIGHT = 200, 200, 22


def summary_html(model: Simulation) -> str:
    """What it is, what was done to it, and its charted series."""
    title = escape(model.title or type(model).__name__)
    parts = [f"<b>{title}</b>, seed {model.seed}, period {model.period:,}"]
    parts += map(escape, _facts(model))
    if ending := model.stop_reason or model.flag:
        parts.append(f"<b>{escape(ending)}</b>")
    return f"<div><p>{'<br>'.join(parts)}</p>{_series_table(model)}</div>"


def _facts(model: Simulation) -> list[str]:
    counts = {kind: len(sector) for kind, sector in model.sectors.items()}
    links: dict[str, int] = {}
    for ledger in model.ledgers:
        if ledger.lists_links:
            links[ledger.kind] = links.get(ledger.kind, 0) + len(ledger.links)
    lists = {
        "Agents": [f"{kind} {count:,}" for kind, count in counts.items()],
        "Links": [f"{kind} {count:,}" for kind, count in links.items()],
        "Set at the start": changed_at_start(model),
        "Moved by the model itself": moved_parameters(model),
    }
    facts = [f"{label}: {', '.join(items)}" for label, items in lists.items() if items]
    dated = [
        f"Before period {each.period:,}: {each}" for each in model.applied if not is_on_a_line(each)
    ]
    dated += [f"Planned for period {each.period:,}: {each}" for each in model.pending]
    if len(dated) > MOST_LISTED + 1:
        dated[MOST_LISTED:] = [f"and {len(dated) - MOST_LISTED:,} more interventions"]
    return facts + dated


def _series_table(model: Simulation) -> str:
    columns = model.datacollector.columns()
    if not (periods := len(columns["period"])):
        return "<p>No period has run yet: call <code>run()</code>.</p>"
    since = CountedPeriods.of_run(model).since
    skipped = since - 1 if since <= periods else 0
    rows = [_row("th", ["Series", "", "Latest", "Mean", f"Periods {skipped + 1:,} to {periods:,}"])]
    for name in dict.fromkeys(name for chart in charts_of(model) for name in chart.series):
        values = columns[name][skipped:].astype(float)
        defined = values[~np.isnan(values)]
        mean = (defined / len(defined)).sum() if len(defined) else np.nan  # no sum can overflow
        numbers = values[-1], mean
        names = escape(model.recorded[name].label), f"<code>{escape(name)}</code>"
        rows.append(_row("td", [*names, *map(_number, numbers), _line(values)]))
    return f"<table><thead>{rows[0]}</thead><tbody>{''.join(rows[1:])}</tbody></table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    sides = ("left", "left", "right", "right", "left")
    shown = (
        f'<{tag} style="text-align:{side};padding:0.15em 0.7em">{cell}</{tag}>'
        for side, cell in zip(sides, cells, strict=True)
    )
    return f"<tr>{''.join(shown)}</tr>"


def _number(value: float) -> str:
    if np.isnan(value):
        return "undefined"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"


def _line(values: NDArray[Any]) -> str:
    """A small chart with no axes. A long run is drawn by the means of its stretches."""
    scaled = np.nan_to_num(pd.Series(values).ffill().bfill().to_numpy())
    scaled /= np.abs(scaled).max() or 1
    means = np.array(
        [each.mean() for each in np.array_split(scaled, min(len(scaled), LINE_POINTS))]
    )
    heights = (means - means.min()) / np.ptp(means) if np.ptp(means) else np.full(2, 0.5)
    across, down = np.linspace(0, LINE_WIDTH, len(heights)), 1 + (1 - heights) * (LINE_HEIGHT - 2)
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across, down, strict=True))
    return (
        f'<svg width="{LINE_WIDTH}" height="{LINE_HEIGHT}" style="display:block" '
        f'aria-hidden="true"><polyline points="{points}" fill="none" stroke="{BLUE}"/></svg>'
    )
