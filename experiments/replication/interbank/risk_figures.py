"""Chapter 2's figures, redrawn from our runs."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ....support.figure_style import BLUE, MUTED, PALETTE, VERMILION
from ..claims import Plate, Sheet
from ..drawing import report_figure
from ..results import Results, Runs
from . import risk_statistics as risk
from . import statistics as stats
from .figures import SERIES
from .measure_claims import RANK_LAGS, TABLE_1
from .risk_experiments import MEASURED, NAMES, RULES, under
from .rule_claims import TAILS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = dict(zip(RULES, ("#000000", *PALETTE), strict=False))
SHORT_NAMES = dict(zip(RULES, ("base", "LRMES", "DR-vul", "ΔCoVaR", "DR-imp"), strict=True))


def _ranks(results: Results) -> "Figure":
    runs, figure = results[MEASURED], report_figure(2.5)
    grid = figure.subplots(1, 4, sharey=True)
    for axes, (name, published) in zip(grid, TABLE_1.items(), strict=True):
        found = [risk.rank_persistence(runs, name, lag)[:, 0].mean() for lag in RANK_LAGS]
        axes.plot(RANK_LAGS, found, "o-", label="Measured")
        axes.plot(RANK_LAGS, published, "s:", color=MUTED, label="Thesis")
        axes.set(title=NAMES[name], xlabel="Lag", xticks=RANK_LAGS, ylim=(0, 1))
    grid[0].set_ylabel("Kendall's τ")
    grid[-1].legend()
    return figure


def _correlograms(results: Results) -> "Figure":
    runs, figure = results[MEASURED], report_figure(5.2)
    rows = {"ACF of levels": (0, False), "ACF of differences": (1, False), "Their PACF": (1, True)}
    grid: Any = figure.subplots(3, 4, sharex=True, sharey="row")
    lags = np.arange(1, risk.LAGS + 1)
    for line, (label, kind) in zip(grid, rows.items(), strict=True):
        line[0].set_ylabel(label)
        for axes, name in zip(line, NAMES, strict=True):
            banks = np.concatenate(risk.correlograms(runs, name, *kind))[:, 1:]
            axes.fill_between(lags, *np.percentile(banks, [10, 90], axis=0), alpha=0.2, linewidth=0)
            axes.plot(lags, banks.mean(axis=0))
            axes.axhline(0, color=MUTED, linewidth=0.7)
    for top, bottom, label in zip(grid[0], grid[-1], NAMES.values(), strict=True):
        top.set_title(label)
        bottom.set_xlabel("Lag")
    return figure


def _crisis(results: Results) -> "Figure":
    runs, figure = results[MEASURED], report_figure(5.8)
    names = (
        *("bank_failures", "bank_leverage", "bank_equity"),
        *("lrmes", "delta_covar", "market_shortfall"),
        *("debtrank_vulnerability", "debtrank_impact", "network_shortfall"),
    )
    grid = figure.subplots(3, 3, sharex=True)
    periods = np.arange(-risk.REACH, risk.REACH + 1)
    for axes, name in zip(grid.flat, names, strict=True):
        for whole, colour, label in ((False, BLUE, "Spells"), (True, VERMILION, "Whole slumps")):
            if len(rows := np.concatenate(risk.around_peaks(runs, name, whole))):
                axes.plot(periods, rows.mean(axis=0), color=colour, label=label)
        axes.axvline(0, color=MUTED, linestyle=":")
        axes.set_title(SERIES[name].label, fontsize=10)
    for axes in grid[-1]:
        axes.set_xlabel("Periods from the peak in bank failures")
    if grid[0, 0].get_legend_handles_labels()[0]:
        grid[0, 0].legend(loc="upper left", fontsize=8, handlelength=1)
    return figure


def _made(results: Results) -> dict[str, Runs]:
    return {rule: results[under(rule)] for rule in RULES}


def _tails(results: Results) -> "Figure":
    figure = report_figure(3.2)
    grid = figure.subplots(1, 4, sharey=True)
    for axes, (what, samples) in zip(grid, TAILS.items(), strict=True):
        for rule, runs in _made(results).items():
            values, counts = np.unique(samples(runs), return_counts=True)
            above = counts[::-1].cumsum()[::-1] / counts.sum()
            axes.step(values, above, color=COLOURS[rule], label=rule, linewidth=1)
        axes.set(xlabel=what.capitalize(), yscale="log")
    grid[0].set_ylabel("Share of periods at or above")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _boxes(results: Results) -> "Figure":
    figure, made = report_figure(2.9), _made(results)
    panels = {
        "Contagious defaults": risk.contagious,
        "Unemployment": risk.unemployment,
        "Length of a spell": risk.spell_lengths,
    }
    for axes, (title, samples) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        pools = [np.concatenate(samples(runs)) for runs in made.values()]
        axes.boxplot(pools, notch=True, whis=(5, 95), showfliers=False, medianprops={"color": BLUE})
        axes.set_xticks(range(1, len(made) + 1), [SHORT_NAMES[r] for r in made], fontsize=8)
        axes.set_title(title)
    return figure


def _cycles_and_caps(results: Results) -> "Figure":
    figure = report_figure(3.3)
    cycles, caps = figure.subplots(1, 2)
    for rule, runs in _made(results).items():
        found = np.mean([stats.autocorrelation(each) for each in runs["unemployment"]], axis=0)
        cycles.plot(found[:900], color=COLOURS[rule], label=rule)
        caps.plot(np.mean([each["caps"] for each in runs.observed], axis=0), color=COLOURS[rule])
    cycles.set(title="Unemployment's autocorrelation", xlabel="Lag")
    caps.set(title="Leverage caps", xlabel="Percentile of banks in business", ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=5)
    return figure


def _percentiles(results: Results) -> pd.DataFrame:
    rows = {
        f"{what.capitalize()}, {level}th percentile": {
            rule: np.percentile(samples(runs), level) for rule, runs in _made(results).items()
        }
        for what, samples in TAILS.items()
        for level in (99, 99.9)
    }
    return pd.DataFrame(rows).T


RANKS = Plate("Chapter 2's Table 1: the persistence of ranks", "Means over banks and runs.", _ranks)
CORRELOGRAMS = Plate(
    "Chapter 2's Figs. 7-8: autocorrelations",
    "The mean over banks, with a band from the 10th to the 90th percentile.",
    _correlograms,
)
CRISIS = Plate(
    "Chapter 2's Figs. 3-6: the measures around a crisis",
    "Means over every spell of unemployment, and over whole slumps. The thesis shows one crisis.",
    _crisis,
)
DEFAULT_TAILS = Plate(
    "Chapter 2's Figs. 9-10: the tails of defaults", "All periods of all runs.", _tails
)
BOXES = Plate(
    "Chapter 2's Figs. 9 and 11: defaults and unemployment",
    "Quartiles with notched medians. Whiskers reach the 5th and 95th percentiles.",
    _boxes,
)
CYCLES_AND_CAPS = Plate(
    "Chapter 2's Figs. 12-13: cycles and caps", "Means over runs.", _cycles_and_caps
)
PERCENTILES = Sheet("The tails, percentile by percentile", "All periods of all runs.", _percentiles)
