"""An experiment's three charts in matplotlib, from its `findings`."""

from itertools import cycle
from typing import Any

import numpy as np
import tomli_w

from ...support import figure_style as style
from ...support.blank_figure import new_figure
from ...support.errors import InputError, shown
from ...support.figure_files import FIGURE_SUFFIXES, figure_bytes
from ...support.safe_writing import suffix_among
from ..sharing.downloads import PRINT_DPI
from .page_sweep import PageSweep


def figure_file(
    sweep: PageSweep, found: dict[str, Any], wanted: dict[str, Any]
) -> tuple[str, bytes]:
    """A name and content. `wanted` holds the `chart`, what it is `showing`, and the `suffix`."""
    chart, showing = wanted.get("chart"), wanted.get("showing")
    name = f"{sweep.scenarios[0].economy}-{sweep.parameter.name}-{chart}{wanted.get('suffix')}"
    suffix = suffix_among(name, FIGURE_SUFFIXES)
    with style.styled():
        figure = new_figure(*((6, 6) if chart == "roc" else (8, 4.5)))
        axes = figure.subplots()
        if chart == "fan" and showing in dict(found["series"]):
            note = _fan(axes, found, str(showing))
        elif chart == "runs" and showing in dict(found["statistics"]):
            note = _runs(axes, found, str(showing))
        elif chart == "roc" and isinstance(showing, int) and 0 <= showing < len(found["points"]):
            note = _roc(axes, found, found["points"][showing])
        else:
            raise InputError(f"There is no chart {shown(chart)} of {shown(showing)}.")
        note += "" if chart == "fan" else f"\n{sweep.counted}"
        title = f"{sweep.economy.title or sweep.economy.__name__}, {sweep.runs} runs for each value"
        figure.suptitle(style.literal(title), x=0.012, ha="left")
        figure.supxlabel(style.literal(note), x=0.012, ha="left", fontsize=9, color=style.MUTED)
    return name, figure_bytes(figure, suffix, _recipe(sweep, found), PRINT_DPI)


def _recipe(sweep: PageSweep, found: dict[str, Any]) -> str:
    """The first run's scenario, and in comments how the others differ from it."""
    values = [each.stored()["parameters"][sweep.parameter.name] for each in sweep.scenarios]
    varied = {sweep.parameter.name: values[:: sweep.runs], "seed": found["seeds"]}
    lines = ["The first of the runs, which take every pair of", *tomli_w.dumps(varied).splitlines()]
    return "".join(f"# {line}\n" for line in lines) + sweep.scenarios[0].to_toml()


def _fan(axes: Any, found: dict[str, Any], series: str) -> str:
    looks = zip(found["points"], cycle(style.PALETTE), cycle(style.DASHES))
    for point, colour, dashes in looks:
        fan = np.clip(point["fans"][series], -1e300, 1e300)  # matplotlib's ticks would overflow
        periods = found["periods"][: fan.shape[1]]
        for low, high in ((0, 4), (1, 3)):
            axes.fill_between(periods, fan[low], fan[high], color=colour, alpha=0.11, linewidth=0)
        axes.plot(periods, fan[2], color=colour, ls=dashes, label=style.literal(point["value"]))
    axes.set(xlabel="Period", ylabel=style.literal(dict(found["series"])[series]))
    axes.figure.legend(title=style.literal(found["parameter"]), loc="outside right center")
    return "The median, with the middle 50% and 80% of runs."


def _runs(axes: Any, found: dict[str, Any], statistic: str) -> str:
    points = found["points"]
    for at, (point, colour) in enumerate(zip(points, cycle(style.PALETTE))):
        spread = point["statistics"][statistic]
        places = at + np.linspace(-0.3, 0.06, len(spread["runs"]))
        fills = ["white" if note else colour for note in point["notes"]]
        runs = np.clip(spread["runs"], -1e300, 1e300)
        axes.scatter(places, runs, 20, fills, edgecolors=colour, alpha=0.6)
        axes.plot([at + 0.16] * 2, [spread["low"], spread["high"]], color=style.INK)
        axes.plot(at + 0.16, spread["mean"], "s", color=style.INK)
    axes.set_xticks(range(len(points)), [style.literal(point["value"]) for point in points])
    axes.set_xlabel(style.literal(found["parameter"]))
    axes.set_ylabel(style.literal(dict(found["statistics"])[statistic]))
    flagged = any(any(point["notes"]) for point in points)
    return "Each run, and the mean with its 95% interval." + flagged * " Hollow runs were flagged."


def _roc(axes: Any, found: dict[str, Any], point: dict[str, Any]) -> str:
    if not (roc := point["roc"]):
        raise InputError("These runs need years both with and without a crisis.")
    false_alarms = roc["false_alarms"] / (roc["false_alarms"] + roc["quiet"])
    hits = roc["hits"] / (roc["hits"] + roc["misses"])
    curves = [([*false_alarms, 0], [*hits, 0]), (roc["rivalX"], roc["rivalY"])]
    for at, role in enumerate(("name", "rival")):
        label = style.literal(f"{found['alarm'][role]}: AUROC {roc['auroc'][at]:.2f}")
        axes.plot(*curves[at], linestyle=style.DASHES[at], linewidth=1.8, label=label)
    axes.plot([0, 1], [0, 1], ":", color=style.MUTED, label="Chance: 0.50")
    axes.set(xlim=(0, 1), ylim=(0, 1.01), xlabel="False alarms, share of calm years")
    axes.set_ylabel("Hits, share of years before a crisis")
    axes.legend(loc="lower right")
    return f"Pooled over the runs with {found['parameter']} = {point['value']}."
