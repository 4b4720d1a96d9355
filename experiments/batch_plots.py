"""The figures of a batch: each run's statistics, their means, and the mean path of each series."""

import math
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..support import figure_style as style
from ..support.blank_figure import new_figure
from ..support.figure_style import literal
from .design import Design
from .run_ending import FAILED, OK
from .statistics import headline_series, headline_statistics

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURE_NAMES = ("summaries", "means", "series")
MOST_POINTS = 12  # more lines or columns of dots than this cannot be told apart
MOST_DOTS = 300
WIDE = 1e4  # values this many times apart get a log scale
HUGE = 1e150  # matplotlib's own arithmetic overflows not far beyond


def batch_figures(
    design: Design, summaries: pd.DataFrame, means: pd.DataFrame, series_means: pd.DataFrame
) -> Iterator[tuple[str, "Figure"]]:
    """Each figure with its name, drawn when asked for."""
    yield "summaries", _summaries(design, summaries, means)
    if len(design.points) > 1:
        yield "means", _means(design, summaries, means)
    yield "series", _series(design, summaries, series_means)


def _summaries(design: Design, summaries: pd.DataFrame, means: pd.DataFrame) -> "Figure":
    statistics, points = headline_statistics(design.economy), _some(len(design.points))
    troubled = (summaries["status"] != OK).to_numpy()
    what = f"Each dot is a run{_first(len(design.seeds))}" if len(points) > 1 else "Counts of runs"
    what += "; the mean is in black, with its 95% interval."
    if len(points) > 1 and troubled.any():
        what += " Crosses are flagged or stopped runs."
    with style.styled():
        caption = f"{what}{_of(points, len(design.points))} {design.counted}"
        labels = [_values(design.grid.loc[point]) for point in points]
        longest = max(map(len, labels))
        slanted = (longest + 1) * len(labels) > 36
        figure, panels = _panels(
            design, summaries, len(statistics), caption, taller=0.055 * longest * slanted
        )
        for axes, statistic in zip(panels, statistics, strict=True):
            values = _drawable(summaries[statistic.name])
            mean = _bands(means.loc[means["statistic"] == statistic.name])
            axes.set_title(literal(statistic.label))
            if _undefined(axes, values):
                continue
            if len(points) == 1:
                _histogram(axes, values[np.isfinite(values)], mean[:, 0])
                axes.set_xlabel(literal(statistic.unit))
                continue
            for x, point in enumerate(points):
                runs = slice(point, MOST_DOTS * len(design.points), len(design.points))
                _dots(axes, x, values[runs], troubled[runs])
            _whiskers(axes, np.arange(len(points)), mean[:, points], "black", linestyle="")
            _scale(axes, values)
            slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
            axes.set_xticks(range(len(points)), labels, **slant)
            axes.set(xlabel=literal(", ".join(design.columns)), ylabel=literal(statistic.unit))
    return figure


def _means(design: Design, summaries: pd.DataFrame, means: pd.DataFrame) -> "Figure":
    """The first parameter with several values runs along x; the others make a line each."""
    name = next(name for name, values in design.values.items() if len(values) > 1)
    along, statistics = design.grid[design.columns[name]], headline_statistics(design.economy)
    others = design.grid.drop(columns=design.columns[name]).to_dict("index")
    lines: dict[str, list[int]] = {}
    for point in range(len(along)):
        lines.setdefault(_values(others.get(point, {})), []).append(point)
    kept = _some(len(lines))
    numeric = along.dtype.kind in "if"
    x = along.to_numpy() if numeric else pd.factorize(along)[0]
    with style.styled():
        caption = f"Means with 95% intervals.{_of(kept, len(lines))} {design.counted}"
        taller = 0 if numeric else 0.25
        figure, panels = _panels(design, summaries, len(statistics), caption, taller, len(kept))
        for axes, statistic in zip(panels, statistics, strict=True):
            mean = _bands(means.loc[means["statistic"] == statistic.name])
            axes.set_title(literal(statistic.label))
            if _undefined(axes, mean[0]):
                continue
            for line, colour in zip(kept, _colours(len(kept)), strict=True):
                label, points = list(lines.items())[line]
                points = sorted(points, key=lambda point: x[point])
                joined = "-" if numeric else ""
                shift = 0 if numeric else 0.4 * (line + 0.5) / len(lines) - 0.2
                place = x[points] + shift
                _whiskers(axes, place, mean[:, points], colour, linestyle=joined, label=label)
            _scale(axes, mean[0])
            if not numeric:
                labels = [_values({name: each}) for each in along.unique()]
                axes.set_xticks(range(len(labels)), labels, rotation=20 * (len(labels) > 3))
                axes.margins(x=0.15)
            elif x.min() > 0 and x.max() >= 100 * x.min():
                axes.set_xscale("log")
            axes.set(xlabel=literal(name), ylabel=literal(statistic.unit))
        _legend(figure, panels, [each for each in design.columns if each != name])
    return figure


def _series(design: Design, summaries: pd.DataFrame, series_means: pd.DataFrame) -> "Figure":
    names, points = headline_series(design.economy), _some(len(design.points))
    periods, burn_in = design.template.periods, design.template.burn_in
    x = np.arange(1, periods + 1)
    with style.styled():
        caption = f"The mean over runs, with its 95% interval.{_of(points, len(design.points))}"
        caption += " The burn-in is shaded." if 0 < burn_in < periods else ""
        figure, panels = _panels(design, summaries, len(names), caption, keys=len(points))
        for axes, name in zip(panels, names, strict=True):
            rows = series_means.loc[series_means["series"] == name]
            mean, low, high = _bands(rows).reshape(3, -1, periods)[:, points]
            series = design.economy.recorded[name]
            axes.set_title(literal(series.label))
            if _undefined(axes, mean):
                continue
            for at, colour in enumerate(_colours(len(points))):
                label = _values(design.grid.iloc[points[at]])
                axes.fill_between(x, low[at], high[at], color=colour, alpha=0.18, linewidth=0)
                marker = "o" if periods == 1 else ""
                dashes = style.DASHES[at % len(style.DASHES)]
                axes.plot(x, mean[at], color=colour, lw=1, ls=dashes, marker=marker, label=label)
            if 0 < burn_in < periods:
                axes.axvspan(1, burn_in, color=style.GRID, alpha=0.6, linewidth=0, zorder=0)
            for period in {each.period for each in design.template.interventions}:
                if period <= periods:
                    axes.axvline(period, color=style.MUTED, linewidth=0.7, linestyle="--")
            _scale(axes, mean)
            axes.margins(x=0)
            axes.set(xlabel="period", ylabel=literal(series.unit))
        _legend(figure, panels, list(design.columns))
    return figure


def _panels(
    design: Design,
    summaries: pd.DataFrame,
    count: int,
    caption: str,
    taller: float = 0,
    keys: int = 1,
) -> tuple["Figure", list[Any]]:
    """A figure with its heading, `count` panels, and room for a legend of so many `keys`.

    The margins are fixed, in inches, because matplotlib's own layout would draw everything twice.
    """
    columns = 2 if count in (2, 4) else min(max(count, 1), 3)
    rows, width = max(1, math.ceil(count / columns)), max(4 * columns, 7)
    template, status = design.template, summaries["status"].to_numpy()
    caption = f"Seed {template.seed}. {caption}"
    if failed := int((status == FAILED).sum()):
        caption += f" Failed, and left out: {failed:,} of {len(status):,} runs."
    if troubled := int((status != OK).sum()) - failed:
        caption += f" Flagged or stopped early, and included: {troubled:,} of {len(status):,} runs."
    lines = textwrap.wrap(caption, int(14 * width))
    heading = 0.5 + 0.17 * len(lines)
    legend = 0.3 + 0.2 * math.ceil(keys / _legend_columns(width)) if keys > 1 else 0
    beside, above, panel, below = 0.95, 0.3, 1.6, 0.55 + taller
    height = heading + (above + panel + below) * rows + legend
    figure = new_figure(width, height)
    figure.set_layout_engine(None)
    title = f"{template.economy.title or template.economy.__name__}: {len(status):,} runs"
    title += f" of {template.periods:,} periods"
    place: dict[str, Any] = {"x": 0.1 / width, "va": "top"}
    figure.text(y=1 - 0.1 / height, s=literal(title), size=14, weight="bold", **place)
    figure.text(y=1 - 0.38 / height, s="\n".join(lines), color=style.MUTED, **place)
    cells = figure.add_gridspec(
        rows,
        columns,
        left=beside / width,
        right=1 - 0.2 / width,
        top=1 - (heading + above) / height,
        bottom=(legend + below) / height,
        wspace=beside / ((width - 0.2) / columns - beside),
        hspace=(above + below) / panel,
    )
    return figure, [figure.add_subplot(cells[divmod(at, columns)]) for at in range(count)]


def _legend(figure: "Figure", panels: list[Any], names: list[str]) -> None:
    handles, labels = next(
        (found for axes in panels if (found := axes.get_legend_handles_labels())[0]), ([], [])
    )
    if len(handles) > 1:
        title = literal(", ".join(names))
        columns = min(len(handles), _legend_columns(figure.get_figwidth()))
        figure.legend(handles, labels, title=title, loc="lower center", ncols=columns)


def _legend_columns(width: float) -> int:
    return int(width / 2)


def _histogram(axes: Any, values: np.ndarray, mean: np.ndarray) -> None:
    low, high = values.min(), values.max()
    count = int(np.clip(2 * len(values) ** 0.5, 5, 40))
    if low > 0 and high > WIDE * low:
        edges = np.geomspace(low, high, count)
        axes.set_xscale("log")
    else:
        pad = 0 if high - low > 1e-9 * abs(high) else max(0.05 * abs(high), 0.01)
        edges = np.linspace(low - pad, high + pad, count)
    axes.stairs(np.histogram(values, edges)[0], edges, fill=True, color=style.SKY)
    if np.isfinite(mean[0]):
        axes.axvline(mean[0], color="black", linewidth=1)
    if np.isfinite(mean).all():
        axes.axvspan(mean[1], mean[2], color="black", alpha=0.15, linewidth=0)
    axes.locator_params(axis="y", integer=True, nbins=5)
    axes.set_ylabel("runs")


def _dots(axes: Any, x: int, values: np.ndarray, troubled: np.ndarray) -> None:
    spread = x + 0.5 * (np.arange(len(values)) * 0.618 % 1 - 0.5)
    axes.plot(spread[~troubled], values[~troubled], ".", color=style.BLUE, alpha=0.35, mew=0)
    axes.plot(spread[troubled], values[troubled], "x", color=style.VERMILION, markersize=4)


def _whiskers(axes: Any, x: np.ndarray, bands: np.ndarray, colour: Any, **line: Any) -> None:
    axes.vlines(x, bands[1], bands[2], color=colour, linewidth=1.3, zorder=3)
    axes.plot(x, bands[0], color=colour, marker="o", markersize=4, zorder=3, **line)


def _bands(rows: pd.DataFrame) -> np.ndarray:
    """Three rows: the means, and the two ends of their intervals."""
    return _drawable(rows[["mean", "low", "high"]]).T


def _drawable(values: Any) -> np.ndarray:
    array = np.asarray(values, float)
    return np.where(np.abs(array) < HUGE, array, np.nan)


def _undefined(axes: Any, values: np.ndarray) -> bool:
    if np.isfinite(values).any():
        return False
    axes.text(0.5, 0.5, "not defined in these runs", ha="center", color=style.MUTED)
    axes.set(xticks=[], yticks=[])
    return True


def _scale(axes: Any, values: np.ndarray) -> None:
    """One runaway would otherwise flatten everything else."""
    low, high = np.nanmin(values), np.nanmax(values)
    if low > 0 and high > WIDE * low:
        axes.set_yscale("log")
        axes.set_ylim(low / 2, high * 2)
    else:
        axes.locator_params(axis="y", nbins=5)


def _colours(count: int) -> list[Any]:
    from matplotlib import colormaps

    if count <= len(style.PALETTE):
        return list(style.PALETTE[:count])
    return list(colormaps[style.SEQUENTIAL](np.linspace(0, 0.92, count)))


def _some(count: int) -> list[int]:
    return np.linspace(0, count - 1, min(count, MOST_POINTS)).round().astype(int).tolist()


def _of(shown: list[int], count: int) -> str:
    return f" {len(shown)} of {count:,} combinations are drawn." if len(shown) < count else ""


def _first(seeds: int) -> str:
    return f", on the first {MOST_DOTS} seeds" if seeds > MOST_DOTS else ""


def _values(point: Any) -> str:
    texts = (f"{each:g}" if isinstance(each, float) else str(each) for _, each in point.items())
    return literal(", ".join(texts))
