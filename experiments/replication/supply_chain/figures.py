"""Figs. 2-13, from the first run of each scenario."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ....analysis import tail_curve
from ....support.figure_style import INK, MUTED, PALETTE
from ..claims import Plate
from ..drawing import report_figure
from ..results import Results
from .experiments import PICTURED_PERIODS, S1, SCENARIOS
from .statistics import trend
from .trials import ONE_BANKRUPTCY, VICTIM_LEVEL, VICTIM_POSITION

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _frames(axes: "Axes", picture: NDArray[np.float64], colours: str, **limits: Any) -> Any:
    """The paper's layout: a frame per period, with levels across and positions up."""
    from matplotlib import colormaps

    periods, levels, positions = picture.shape
    edges = PICTURED_PERIODS.start - 0.5, PICTURED_PERIODS.stop - 0.5
    image = axes.imshow(
        picture.reshape(-1, positions).T,
        colormaps[colours].with_extremes(bad="black"),
        aspect="auto",
        interpolation="nearest",
        origin="lower",
        extent=(*edges, -0.5, positions - 0.5),
        **limits,
    )
    axes.vlines(edges[0] + np.arange(1, periods), -0.5, positions - 0.5, "white", lw=10 / levels)
    axes.set(xticks=PICTURED_PERIODS[::2], ylabel="Position")
    axes.grid(False)
    return image


def _output_frames(results: Results) -> "Figure":
    figure = report_figure(7.2)
    panels = figure.subplots(3, sharex=True)
    for axes, name in zip(panels, SCENARIOS, strict=True):
        _frames(axes, results[name].observed[0].output_picture, "YlGnBu", vmin=0, vmax=1)
        axes.set_title(name)
    panels[-1].set_xlabel("Period")
    figure.colorbar(panels[0].images[0], ax=panels, label="Output over the largest", aspect=40)
    return figure


def _growth_frames(results: Results) -> "Figure":
    figure = report_figure(2.8)
    axes = figure.subplots()
    picture = results[S1].observed[0].growth_picture
    image = _frames(axes, picture, "YlOrRd_r", vmin=-0.1, vmax=0.1)
    axes.set_xlabel("Period")
    figure.colorbar(image, label="Growth", extend="both")
    return figure


def _paths(results: Results) -> "Figure":
    figure = report_figure(5.8)
    panels = figure.subplot_mosaic([["log", "log", "log", *["rest"] * 3], list("aabbcc")])
    for key in "bc":
        panels[key].sharey(panels["a"])
    for name, colour, key in zip(SCENARIOS, PALETTE, "abc", strict=False):
        runs = results[name]
        periods, growth = runs["period"][0], runs["growth"][0]
        panels["log"].plot(runs.whole("period")[0], runs.whole("log_output")[0], label=name)
        panels["rest"].plot(periods, trend(runs["log_output"][0])[1], linewidth=1)
        panels[key].plot(periods, growth, color=colour, linewidth=0.6)
        panels[key].axhline(growth.mean(), color=INK, linestyle="--", linewidth=0.8)
        panels[key].set(title=f"G, {name.lower()}", xlabel="Period")
    panels["log"].set_title("Output, log₁₀")
    panels["rest"].set_title("De-trended")
    panels["log"].legend()
    return figure


def _distributions(results: Results) -> "Figure":
    figure = report_figure(3.4)
    growth, output = figure.subplots(1, 2)
    for name in SCENARIOS[:2]:
        runs = results[name]
        density, edges = np.histogram(runs["growth"], 50, density=True)
        middles = (edges[1:] + edges[:-1]) / 2
        growth.semilogy(middles[density > 0], density[density > 0], ".", label=name)
        made = [each.last_outputs[each.last_outputs > 0] for each in runs.observed]
        output.loglog(*tail_curve(np.concatenate([y / y.mean() for y in made]), 120), ".")
    sizes = np.array([2.0, 30.0])
    output.loglog(sizes, 0.4 * (sizes / 2) ** -2.02, "--", color=MUTED, label="Exponent 2.02")
    growth.set(title="Aggregate growth", xlabel="G", ylabel="Density")
    output.set(title="Firms' output", xlabel="Output over the mean", ylabel="Share at or above")
    output.set_xlim(left=0.05)
    growth.legend()
    output.legend()
    return figure


def _avalanche_sizes(results: Results) -> "Figure":
    figure = report_figure(3.2)
    axes = figure.subplots()
    for name in SCENARIOS:
        sizes = np.concatenate([each.avalanche_sizes for each in results[name].observed])
        axes.loglog(*tail_curve(sizes), ".-", linewidth=0.6, label=name)
    axes.set(xlabel="Bankruptcies in the avalanche", ylabel="Share at or above")
    axes.legend()
    return figure


def _regimes(results: Results) -> "Figure":
    figure = report_figure(4)
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    for axes, (regime, history) in zip(
        panels.flat, results[ONE_BANKRUPTCY].observed[0].items(), strict=True
    ):
        levels, positions = np.indices(history.shape[1:])
        hit, first = history.any(axis=0), history.argmax(axis=0) + 1
        axes.scatter(positions[~hit], levels[~hit] + 1, 6, "#C5CCD4")
        axes.scatter(positions[hit], levels[hit] + 1, 36, first[hit], vmin=1, vmax=len(history))
        axes.scatter(VICTIM_POSITION, VICTIM_LEVEL, 110, "none", edgecolors=PALETTE[1])
        axes.set_title("{} payment, {} resources".format(*regime).capitalize())
        axes.set(ylim=(history.shape[1] + 0.6, 0.4), yticks=np.unique(levels) + 1)
        axes.grid(False)
    for side, bottom in zip(panels[:, 0], panels[-1], strict=True):
        side.set_ylabel("Level")
        bottom.set_xlabel("Position")
    figure.colorbar(panels[0, 0].collections[1], ax=panels, label="Period of first bankruptcy")
    return figure


FIG_2 = Plate(
    "Fig. 2: one bankruptcy under each regime",
    "The ringed firm is made to fail in period 1. Primary producers are at the top.",
    _regimes,
)
FIGS_3_4_10 = Plate(
    "Figs. 3, 4 and 10: output over the network",
    "Forty positions of one run. Each period's frame has primary producers on its left and "
    "retailers on its right. Bankrupt and idle firms are black.",
    _output_frames,
)
FIG_5 = Plate(
    "Fig. 5: firms' growth in scenario 1",
    "Clipped to ±0.1 as in the paper, which most firms exceed. Bankrupt and idle firms are black.",
    _growth_frames,
)
PATHS = Plate(
    "Figs. 6-8 and 11-13: output and aggregate growth",
    "One run of each scenario, from the same seed. The dashed lines are means.",
    _paths,
)
FIG_9 = Plate(
    "Fig. 9: the distributions of growth and output",
    "All runs pooled; output is that of the last period.",
    _distributions,
)
AVALANCHE_SIZES = Plate(
    "The sizes of avalanches", "All runs pooled. The paper has no such figure.", _avalanche_sizes
)
