"""The paper's statistics, each with one value or one row per run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .... import analysis
from ....model import PolicyModel
from ..results import Floats, Results, Runs, shared
from .experiments import FORKS, PAPER_RUNS

YEAR = PolicyModel.periods_per_year
FIRST_YEAR = PolicyModel.burn_in // YEAR
LAGS = 5
SIGNIFICANT = 1.96 / 132**0.5  # the 5% level for one run's correlation over its 132 quarters

NAMES = {
    "output": "output",
    "credit": "credit",
    "degree": "degree",
    "firm_leverage": "leverage",
    "firm_failures": "firm failures",
}


@dataclass(frozen=True)
class Window:
    """The quarters that are judged, after one year that only supplies the first base of growth."""

    output: Floats
    share_restricted: Floats
    collapsed: Floats

    @property
    def growth(self) -> Floats:
        return analysis.growth(analysis.annual(self.output), log=False)

    @property
    def collapses(self) -> int:
        return int(self.collapsed[:, YEAR:].any(axis=1).sum())


LOG_OUTPUT, VOLATILITY, INTERVENTION = "log output", "volatility", "p(int)"
MILD, DEEP = "p(−5%)", "p(−10%)"
RISKS = (VOLATILITY, MILD, DEEP)

MEASURES: dict[str, Callable[[Window], Floats]] = {
    LOG_OUTPUT: lambda window: np.log10(window.output[:, YEAR:]).mean(axis=1),
    VOLATILITY: lambda window: window.growth.std(axis=1, ddof=1),
    INTERVENTION: lambda window: window.share_restricted[:, YEAR:].mean(axis=1),
    MILD: lambda window: (window.growth < -0.05).mean(axis=1),
    DEEP: lambda window: (window.growth < -0.10).mean(axis=1),
}
MEANINGS = {
    LOG_OUTPUT: "the mean log10 of quarterly output",
    VOLATILITY: "the sd of annual growth",
    INTERVENTION: "the mean share of banks restricted",
    MILD: "the share of years in which output falls by over 5%",
    DEEP: "the share of years in which output falls by over 10%",
}


def calibration(runs: Runs) -> Window:
    """The last 33 years of runs without a policy."""
    start = PolicyModel.burn_in - YEAR
    return Window(*(runs.whole(name)[:, start:] for name in Window.__annotations__))


@shared
def branch(results: Results, arm: str) -> Window:
    """The last 17 years under one policy."""
    series = [each[arm] for each in results[FORKS].observed]
    return Window(*(np.array([each[name] for each in series]) for name in Window.__annotations__))


def under(results: Results, arm: str, measure: str) -> Floats:
    return MEASURES[measure](branch(results, arm))


@shared
def panels(runs: Runs, fall: float) -> list[pd.DataFrame]:
    """Each 35 runs by year: log changes, and the crisis flag, which is blank in the burn-in."""

    def log_change(name: str) -> Floats:
        levels = analysis.annual(runs.whole(name))[:, FIRST_YEAR - LAGS - 1 :]
        return np.diff(np.log(np.where(levels > 0, levels, np.nan)))

    columns: dict[str, Any] = {n: log_change(n) for n in ("credit", "surviving_credit", "degree")}
    blank = np.full((len(runs), LAGS), np.nan)
    columns["crisis"] = np.hstack([blank, calibration(runs).growth < -fall])
    columns["run"], columns["year"] = np.indices(columns["crisis"].shape)
    frame = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    panel = np.minimum(frame["run"] // PAPER_RUNS, max(len(runs) // PAPER_RUNS - 1, 0))
    return [each for _, each in frame.groupby(panel)]


@shared
def logits(runs: Runs, fall: float, *predictors: str) -> list[analysis.PanelLogit]:
    """Eq. 16 on each panel."""
    return [
        analysis.panel_logit(panel, "crisis", predictors, group="run", time="year", lags=LAGS)
        for panel in panels(runs, fall)
    ]


def roc(runs: Runs, fall: float, *predictors: str) -> pd.DataFrame:
    """The first panel's ROC curve, from its fitted probabilities."""
    from scipy.special import expit

    panel, fit = panels(runs, fall)[0], logits(runs, fall, *predictors)[0]
    by_run = panel.groupby("run")
    log_odds = fit.group_effects.to_numpy()[by_run.ngroup()]
    for name in predictors:
        for lag in range(1, LAGS + 1):
            log_odds = log_odds + fit.coefficients[name, lag] * by_run[name].shift(lag).to_numpy()
    crisis = panel["crisis"].to_numpy()
    scored = ~np.isnan(log_odds) & ~np.isnan(crisis)
    return analysis.roc_curve(expit(log_odds[scored]), crisis[scored] == 1)
