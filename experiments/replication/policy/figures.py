"""Figs. 2-8, and one history under three policies."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ....analysis import mean_interval, paired_test
from ....support.figure_style import BLUE, GREEN, GRID, INK, MUTED, VERMILION
from ..claims import Plate
from ..correlations import correlations
from ..drawing import Drawing, draw_intervals, footer, label_correlograms, report_figure
from ..results import Results
from . import statistics as stats
from .cycle_claims import BOOM
from .experiments import BASELINE, CAPS, EWP, FORKS, NONE, PERMANENT, RANDOM, SHARES, START, capped
from .logit_claims import BOTH, CREDIT, TABLES
from .statistics import INTERVENTION, LOG_OUTPUT, NAMES, SIGNIFICANT, YEAR

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _correlograms(pairs: Sequence[tuple[str, str]]) -> Drawing:
    def draw(results: Results) -> "Figure":
        figure = report_figure(2.5)
        for axes, (x, y) in zip(figure.subplots(1, len(pairs), sharey=True), pairs, strict=True):
            means = correlations(results[BASELINE], x, y).mean()
            axes.axhspan(-SIGNIFICANT, SIGNIFICANT, color=GRID, linewidth=0)
            axes.bar(means.index, means)
        label_correlograms(figure, [(NAMES[x], NAMES[y]) for x, y in pairs])
        return figure

    return draw


def _roc(results: Results) -> "Figure":
    runs, figure = results[BASELINE], report_figure(3.8)
    for axes, fall in zip(figure.subplots(1, 2, sharey=True), TABLES, strict=True):
        for predictors in (CREDIT, BOTH):
            curve, fit = (
                stats.roc(runs, fall, *predictors),
                stats.logits(runs, fall, *predictors)[0],
            )
            label = f"{' and '.join(predictors).capitalize()}: {fit.auroc:.3f}"
            axes.plot(curve["false_alarm_ratio"], curve["hit_ratio"], label=label)
        alone = stats.logits(runs, fall, *CREDIT)[0].auroc_groups_only
        axes.plot([0, 1], [0, 1], color=MUTED, linestyle=":")
        axes.legend(loc="lower right", title=f"AUROC; run effects alone: {alone:.3f}")
        axes.set(title=f"Output falls by over {fall:.0%}", xlabel="False alarm ratio")
    figure.axes[0].set_ylabel("Hit ratio")
    return figure


def _comparison(arms: Mapping[str, str], label: str, joined: bool = True) -> Drawing:
    """Every measure under the policies `arms`, which are by their tick labels."""

    def draw(results: Results) -> "Figure":
        figure = report_figure(4.6)
        *panels, last = figure.subplots(2, 3).flat
        order = [*(name for name in stats.MEASURES if name != INTERVENTION), INTERVENTION]
        for axes, measure in zip(panels, order, strict=True):
            samples = [stats.under(results, arm, measure) for arm in arms.values()]
            base = stats.under(results, NONE, measure)
            paired = measure == LOG_OUTPUT
            means = [paired_test(s, base) if paired else mean_interval(s) for s in samples]
            axes.axhline(0 if paired else base.mean(), color=MUTED, linewidth=0.7, linestyle=":")
            draw_intervals(axes, list(arms), means, fmt="o-" if joined else "o", markersize=4)
            axes.set_title("change in log output" if paired else measure)
            if not paired:
                axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        collapses = [stats.branch(results, arm).collapses for arm in arms.values()]
        last.bar_label(last.bar(list(arms), collapses, color=VERMILION))
        last.set(title=f"collapsed runs, of {len(results[FORKS])}", yticks=[])
        last.set_ylim(0, len(results[FORKS]))
        footer(figure, label)
        return figure

    return draw


def _targeting(policy: str, label: str) -> Drawing:
    arms = {f"{share:g}": f"{policy} {share}" for share in reversed(SHARES[policy])}
    return _comparison({"none": NONE, **arms, "all": PERMANENT}, label)


def _one_history(results: Results) -> "Figure":
    figure = report_figure(3.2)
    axes = figure.subplots()
    warned = stats.branch(results, EWP)
    quarters = START - YEAR + 1 + np.arange(warned.output.shape[1])
    for quarter in quarters[warned.share_restricted[0] > 0]:
        axes.axvspan(quarter - 0.5, quarter + 0.5, color=GRID, linewidth=0)
    for arm, colour in ((NONE, INK), (EWP, BLUE), (PERMANENT, GREEN)):
        window = stats.branch(results, arm)
        note = " (collapsed)" if window.collapsed[0].any() else ""
        axes.plot(quarters, window.output[0], color=colour, label=arm.capitalize() + note)
    axes.set(title="Output", xlabel=f"Quarter, seed {results[FORKS].seeds[0]}")
    axes.margins(x=0)
    figure.legend(ncols=3, loc="outside upper right")
    return figure


BAND = "Means over runs; a bar within the grey band would not be significant at 5% in one run."
MEANS = "Means over shared histories, with 95% intervals; the dotted line is no policy."

FIG_2 = Plate(
    "Fig. 2: output, leverage, credit and connectivity",
    BAND,
    _correlograms([*((x, "output") for x in BOOM[1:]), ("degree", "credit")]),
)
FIG_3 = Plate("Fig. 3: firm failures", BAND, _correlograms([(x, "firm_failures") for x in BOOM]))
FIG_4 = Plate("Fig. 4: ROC curves", "The first panel of 35 runs, in sample.", _roc)
FIG_5 = Plate(
    "Fig. 5: the strength of a permanent cap",
    MEANS,
    _comparison(
        {"none": NONE, **{str(cap): capped(cap) for cap in sorted((*CAPS, 5), reverse=True)}},
        "Cap on debt over equity",
    ),
)
FIG_6 = Plate(
    "Fig. 6: timing",
    MEANS,
    _comparison(
        {"N": NONE, "EWP": EWP, "R": RANDOM, "P": PERMANENT},
        "N: no policy. EWP: credit or degree grows by over 12.5%. R: random. P: permanent.",
        joined=False,
    ),
)
FIG_7 = Plate(
    "Fig. 7: targeting large banks",
    MEANS,
    _targeting("size", "Restricted: banks above this share of all loans"),
)
FIG_8 = Plate(
    "Fig. 8: targeting connected banks",
    MEANS,
    _targeting("connectivity", "Restricted: banks that lend to more than this share of firms"),
)
ONE_HISTORY = Plate(
    "The first history under three policies",
    "All three meet the same shocks. Shaded quarters are those in which the trigger acts. Credit "
    "rebounds when it lifts and can trip it again, a zigzag that annual means hide.",
    _one_history,
)
