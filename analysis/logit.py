"""The early-warning logit of Schularick and Taylor (2012): lags and one effect per group."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd

from ._inputs import Floats
from ._panel import Panel, lagged_panel
from .alarms import auroc


@dataclass(frozen=True, eq=False)
class PanelLogit:
    """A fitted panel logit. Its estimates are indexed by (predictor, lag).

    Attributes:
        group_effects: Each group's intercept; −∞ if it never has a crisis, +∞ if it always does.
        observations: Rows with an outcome and every lag, those of such groups included.
        pseudo_r2: McFadden's, against a single constant.
        converged: False if the likelihood has no maximum that could be found, as when a
            predictor separates crises from calm. The estimates then mean nothing.
        auroc: Of the fitted probabilities, in sample.
        auroc_groups_only: Of each group's crisis rate alone, which warns of nothing.
        auroc_pooled: In sample, with one constant in place of the group effects.
        auroc_out_of_sample: Fitted on the dates before `forecast_from` and scored on the rest.
            NaN if the early rows give no fit, or the late ones lack a crisis or a calm row.
        predictions: A row per observation, by group and date: its `outcome`, its fitted
            `log_odds`, and from `forecast_from` on the `forecast` log odds from the early fit.
    """

    coefficients: pd.Series
    standard_errors: pd.Series
    p_values: pd.Series
    group_effects: pd.Series
    observations: int
    pseudo_r2: float
    converged: bool
    auroc: float
    auroc_groups_only: float
    auroc_pooled: float
    auroc_out_of_sample: float
    forecast_from: float
    predictions: pd.DataFrame

    def table(self) -> pd.DataFrame:
        """The coefficients beside their standard errors and p-values."""
        return pd.DataFrame(
            {"coefficient": self.coefficients, "se": self.standard_errors, "p_value": self.p_values}
        )


def panel_logit(
    data: pd.DataFrame,
    outcome: str,
    predictors: str | Sequence[str],
    *,
    group: str,
    time: str,
    lags: int | Iterable[int] = 5,
    forecast_from: float | None = None,
) -> PanelLogit:
    """Fit logit P(outcome[i, t]) = a[i] + Σ b[j] · predictor[i, t − j] by maximum likelihood.

    `data` has one row per group and date, in any order. `lags=5` means lags 1 to 5; a list names
    them. A row that lacks its outcome or a lag is left out, but still supplies lags to others.
    `forecast_from` is the first date held out for the out-of-sample score; by default the last
    third of the dates is. Standard errors are the classical ones, not clustered.
    """
    from scipy.special import log_expit, ndtr

    names = [predictors] if isinstance(predictors, str) else list(predictors)
    panel = lagged_panel(data, outcome, names, group, time, lags)
    if forecast_from is None:
        dates = np.unique(panel.times)
        forecast_from = int(dates[2 * len(dates) // 3])
    elif not isinstance(forecast_from, Real) or not (
        panel.times.min() < forecast_from <= panel.times.max()
    ):
        span = f"{panel.times.min() + 1:.0f} to {panel.times.max():.0f}"
        raise ValueError(f"forecast_from must be a {time} from {span}, not {forecast_from!r}")

    fit, pooled = _fit(panel), _fit(_pool(panel))
    log_odds, rate = fit.log_odds(panel), panel.outcome.mean()
    likelihood = log_expit(np.where(panel.outcome, log_odds, -log_odds)).mean()
    null_likelihood = rate * math.log(rate) + (1 - rate) * math.log(1 - rate)
    late, forecast = panel.times >= forecast_from, _forecast(panel, forecast_from)
    rows = pd.MultiIndex.from_arrays([panel.groups, panel.times], names=[group, time])
    predictions = {"outcome": panel.outcome, "log_odds": log_odds, "forecast": forecast}
    return PanelLogit(
        coefficients=pd.Series(fit.slopes, panel.terms),
        standard_errors=pd.Series(fit.errors, panel.terms),
        p_values=pd.Series(2 * ndtr(-np.abs(fit.slopes / fit.errors)), panel.terms),
        group_effects=fit.effects.rename_axis(group),
        observations=len(log_odds),
        pseudo_r2=float(1 - likelihood / null_likelihood),
        converged=fit.converged,
        auroc=_score(log_odds, panel),
        auroc_groups_only=auroc(_by_row(_crisis_rates(panel), panel), panel.outcome),
        auroc_pooled=_score(pooled.log_odds(_pool(panel)), panel),
        auroc_out_of_sample=_score(forecast[late], panel.where(late)),
        forecast_from=forecast_from,
        predictions=pd.DataFrame(predictions, rows),
    )


class _Unidentified(ValueError):
    """The data cannot tell the coefficients apart."""


@dataclass(frozen=True)
class _Fit:
    slopes: Floats
    errors: Floats
    effects: pd.Series
    converged: bool

    def log_odds(self, panel: Panel) -> Floats:
        return _by_row(self.effects, panel) + panel.lagged @ self.slopes


def _fit(panel: Panel) -> _Fit:
    """The fit, with groups whose outcome never varies taken to their limit.

    Such a group's effect goes to ±∞, where its rows say nothing about the slopes.
    """
    rates = _crisis_rates(panel)
    mixed = rates.between(0, 1, inclusive="neither").to_numpy()
    if not mixed.any():
        raise _Unidentified("no group has both a crisis and a calm row, so there is nothing to fit")
    rows = panel.where(rates.index[mixed].get_indexer(pd.Index(panel.groups)) >= 0)
    dummies = np.eye(mixed.sum())[rates.index[mixed].get_indexer(pd.Index(rows.groups))]

    # Centred within groups and scaled, so that convergence does not depend on the units.
    means = dummies.T @ rows.lagged / dummies.sum(axis=0)[:, None]
    centred = rows.lagged - dummies @ means
    scale, width = centred.std(axis=0), centred.shape[1]
    constant = scale <= 1e-12 * np.abs(rows.lagged).max(axis=0)
    if constant.any():
        name = panel.terms.get_level_values("predictor")[constant.argmax()]
        raise _Unidentified(f"{name} does not vary within the groups that have crises")
    if np.linalg.matrix_rank(centred / scale, tol=1e-8) < width:
        raise _Unidentified("the lagged predictors are collinear; use fewer predictors or lags")

    estimates, errors, converged = _maximise(rows, np.hstack([centred / scale, dummies]))
    slopes = estimates[:width] / scale
    effects = np.where(rates == 0, -np.inf, np.inf)
    effects[mixed] = estimates[width:] - means @ slopes
    return _Fit(slopes, errors[:width] / scale, pd.Series(effects, rates.index), converged)


def _maximise(panel: Panel, design: Floats) -> tuple[Floats, Floats, bool]:
    from statsmodels.discrete.discrete_model import Logit
    from statsmodels.tools.sm_exceptions import ModelWarning

    # What these warnings say is reported as `converged`.
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", ModelWarning)
        model = Logit(panel.outcome.astype(float), design, check_rank=False, hasconst=True)
        try:
            result = model.fit(disp=False)
        except np.linalg.LinAlgError:
            unknown = np.full(design.shape[1], np.nan)
            return unknown, unknown, False
        converged = result.mle_retvals["converged"] and np.isfinite(result.bse).all()
        return result.params, result.bse, bool(converged)


def _forecast(panel: Panel, forecast_from: float) -> Floats:
    """The late rows' log odds by a fit to the early ones. NaN for those, or all if none fits."""
    late, log_odds = panel.times >= forecast_from, np.full(len(panel.times), np.nan)
    past, future = panel.where(~late), panel.where(late)
    try:
        fit, pooled = _fit(past), _fit(_pool(past))
    except _Unidentified:
        return log_odds
    if fit.converged and pooled.converged:
        # A group that is new, or has had no crisis yet, is not certain to stay calm.
        own = fit.log_odds(future)
        log_odds[late] = np.where(np.isfinite(own), own, pooled.log_odds(_pool(future)))
    return log_odds


def _pool(panel: Panel) -> Panel:
    return replace(panel, groups=np.zeros(len(panel.groups)))


def _crisis_rates(panel: Panel) -> pd.Series:
    return pd.Series(pd.Series(panel.outcome).groupby(panel.groups).mean())


def _by_row(by_group: pd.Series, panel: Panel) -> Floats:
    return by_group.reindex(panel.groups).to_numpy()


def _score(log_odds: Floats, panel: Panel) -> float:
    if np.isnan(log_odds).any():
        return math.nan
    # nan_to_num turns ±∞ into the largest finite numbers, which keeps the ranking.
    return auroc(np.nan_to_num(log_odds), panel.outcome)
