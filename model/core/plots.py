"""One run's charts, drawn with matplotlib from what its economy declares."""

import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import analysis
from ...support import figure_style as style
from ...support.blank_figure import new_figure
from ..view import Chart
from .parameter_paths import is_on_a_line, moved_parameters, parameter_path, path_title
from .simulation import Simulation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH, CHART_HEIGHT = 10, 1.65
MOST_LISTED = 9  # interventions named under the charts; any more are only marked
SLUMP_YEARS = 3
WIDE_RANGE = 1e4  # of a positive series that is better seen in powers of ten

Columns = dict[str, NDArray[Any]]


def plot_run(model: Simulation, charts: Sequence[Chart] = ()) -> "Figure":
    """The economy's charts over all periods run, crisis years shaded and interventions marked."""
    charts, columns = charts or charts_of(model), model.datacollector.columns()
    notes, moved = _notes(model), moved_parameters(model)
    count = len(charts) + len(moved)
    with style.styled():
        height = 1.0 + CHART_HEIGHT * max(count, 2) + 0.17 * len(notes)
        figure = new_figure(WIDTH, height)
        panels = figure.subplots(max(count, 1), sharex=True, squeeze=False)[:, 0]
        for axes, chart in zip(panels, charts, strict=False):
            _draw_series(axes, model, chart, columns)
            _shade(axes, model, chart, columns, labelled=axes is panels[0])
            _mark_interventions(axes, model, numbered=axes is panels[0])
            _add_legend(axes)
        for axes, name in zip(panels[len(charts) :], moved, strict=False):
            axes.plot(columns["period"], parameter_path(model, name), drawstyle="steps-mid")
            axes.set_title(style.literal(path_title(model, name)))
            _mark_interventions(axes, model, numbered=False)
        panels[-1].set_xlim(0.5, max(model.period, 1) + 0.5)
        panels[-1].locator_params(axis="x", integer=True)
        yearly = model.periods_per_year
        panels[-1].set_xlabel(f"Period ({yearly} to a year)" if yearly > 1 else "Period")
        figure.align_ylabels()
        title = f"{model.title or type(model).__name__}, seed {model.seed}"
        figure.suptitle(style.literal(title), x=0.012, ha="left")
        if notes:
            text = style.literal("\n".join(notes))
            figure.supxlabel(text, x=0.012, ha="left", fontsize=9, color=style.MUTED)
    return figure


def charts_of(model: Simulation) -> tuple[Chart, ...]:
    """The charts that the economy declares, or else one for each of its first few series."""
    plain = [Chart(series.label, (name,)) for name, series in model.recorded.items()]
    return model.view.charts or tuple(plain[:5])


def changed_at_start(model: Simulation) -> list[str]:
    """The parameters that it started with, where they are not the defaults."""
    declared = model.parameter_class.declared()
    return [
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in model.initial_params
        if value != declared[name].default
    ]


def _draw_series(axes: "Axes", model: Simulation, chart: Chart, columns: Columns) -> None:
    declared = [model.recorded[name] for name in chart.series]
    units = ", ".join(dict.fromkeys(series.unit for series in declared))
    values = np.array([columns[name] for name in chart.series], float)
    if chart.smoothing > 1:
        values = np.asarray(pd.DataFrame(values.T).rolling(chart.smoothing, 1).mean()).T
        units += f",\nmean of {chart.smoothing}"
    alarm = model.view.alarm if chart.alarm else None
    defined = values[~np.isnan(values)]
    low, high = (defined.min(), defined.max()) if defined.size else (0, 0)
    if not alarm and low > 0 and high / WIDE_RANGE > max(low, 1):
        values, units = np.log10(values), f"log₁₀ {units}"
    elif (peak := max(high, -low)) > 1e100:  # matplotlib's ticks overflow
        power = int(np.log10(peak))
        values, units = values / 10.0**power, f"{units} / 1e{power}"
    for series, line, dashes in zip(declared, values, cycle(style.DASHES), strict=False):
        axes.plot(
            columns["period"],
            line,
            label=style.literal(series.label) if len(declared) > 1 else None,
            linestyle=dashes,
            linewidth=1.2 if model.period <= 1000 else 0.6,
            **style.lone_points(line),
        )
    if alarm:
        label = f"Alarm level ({alarm.level:g}, for a year's mean)"
        axes.axhline(alarm.level, color=style.VERMILION, linestyle="--", linewidth=1, label=label)
    if model.burn_in and model.period >= 2 * model.burn_in:
        _fit_scale(axes, np.append(values[:, model.burn_in :], [alarm.level] if alarm else []))
    axes.set_title(style.literal(chart.title))
    axes.set_ylabel(style.literal(units))


def _fit_scale(axes: "Axes", values: NDArray[Any]) -> None:
    """The swings of the burn-in would flatten all that follows, so they may run off the scale."""
    values = values[~np.isnan(values)]
    if values.size and (margin := 0.1 * np.ptp(values)):
        axes.set_ylim(values.min() - margin, values.max() + margin)


def _shade(axes: "Axes", model: Simulation, chart: Chart, columns: Columns, labelled: bool) -> None:
    def band(periods: NDArray[np.bool_], colour: str, label: str | None) -> None:
        edges = np.flatnonzero(np.diff(periods, prepend=False, append=False)).reshape(-1, 2)
        if len(edges):
            spans = [(start + 0.5, end - start) for start, end in edges]
            axes.broken_barh(
                spans,
                (0, 1),
                transform=axes.get_xaxis_transform(),
                facecolor=colour,
                label=label,
                zorder=0,
            ).set_in_layout(False)

    limits = axes.get_ylim()
    band(columns["period"] <= model.burn_in, "#F1F3F5", "Burn-in" if labelled else None)
    if active := model.view.active:
        label = style.literal(model.recorded[active].label)
        band(columns[active] > 0, "#DDEFF9", label if labelled else None)
    if chart.crises and (own := model.view.slumps):
        band(own.among(columns[own.series]), style.CRISIS, "Slump" if labelled else None)
    if (chart.crises or chart.alarm) and model.view.crisis_series:
        slumps, crashes = _crisis_periods(model, columns[model.view.crisis_series])
        band(slumps, style.CRISIS, "Slump" if chart.crises else None)
        band(crashes, style.CRASH, "Crash year" if chart.crises else None)
    axes.set_ylim(limits)


def _crisis_periods(model: Simulation, output: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Which periods lie in a slump, and which in a crash year. Years start after the burn-in."""
    per_year = model.periods_per_year
    years = analysis.annual(output[model.burn_in :] / per_year, per_year)  # no sum can overflow
    starts = analysis.slump_starts(years, years=SLUMP_YEARS)
    slumps = np.zeros_like(starts)
    for lag in range(1, SLUMP_YEARS + 1):
        slumps[lag:] |= starts[:-lag]

    def by_period(flags: NDArray[Any]) -> NDArray[Any]:
        return np.concatenate([np.zeros(model.burn_in, bool), flags.repeat(per_year)])

    return by_period(slumps), by_period(analysis.crash_years(years))


def _by_date(model: Simulation) -> dict[int, str]:
    """What was done before each period that has run."""
    dated: dict[int, list[str]] = {}
    for each in model.applied:
        if each.period <= model.period and not is_on_a_line(each):
            dated.setdefault(each.period, []).append(str(each))
    return {period: "; ".join(done) for period, done in dated.items()}


def _mark_interventions(axes: "Axes", model: Simulation, numbered: bool) -> None:
    for number, period in enumerate(_by_date(model), start=1):
        axes.axvline(period - 0.5, color=style.INK, linestyle=":", linewidth=1)
        if numbered and number <= MOST_LISTED:
            axes.text(
                period - 0.5,
                0.9,
                str(number),
                transform=axes.get_xaxis_transform(),
                ha="center",
                va="center",
                fontsize=8,
                color="white",
                bbox={"boxstyle": "circle,pad=0.25", "facecolor": style.INK, "linewidth": 0},
            )


def _add_legend(axes: "Axes") -> None:
    """Level with the title, where it hides no data."""
    if labels := axes.get_legend_handles_labels()[1]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(labels), borderaxespad=0)


def _notes(model: Simulation) -> list[str]:
    """The lines under the charts: how this run differs from the paper's, and how it ended."""
    changed = changed_at_start(model)
    notes = [f"Set at the start: {', '.join(changed)}."] if changed else []
    dated = list(_by_date(model).items())
    for number, (period, done) in enumerate(dated[:MOST_LISTED], start=1):
        notes.append(f"({number}) Before period {period:,}: {done}.")
    if len(dated) > MOST_LISTED:
        notes.append(f"The other {len(dated) - MOST_LISTED} dotted lines are later interventions.")
    if ending := model.stop_reason or model.flag:
        notes.append(ending)
    return [line for note in notes for line in textwrap.wrap(note, 135)]
