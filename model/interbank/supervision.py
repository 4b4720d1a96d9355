"""Before stage 1: the supervisor measures what its rule needs, and caps each bank's leverage."""

from collections.abc import Collection
from typing import SupportsInt

import numpy as np

from ...agents.interbank.capital import CAPITAL_RULES
from ...agents.interbank.parameters import InterbankParameters
from ...analysis.market_fit import MarketFit
from . import risk
from .state import InterbankState

MARKET = ("lrmes", "delta_covar")
MEASURES = (*MARKET, *risk.STRESS_TESTS)
INTERVALS = {
    "debtrank_vulnerability": "vulnerability_interval",
    "debtrank_impact": "impact_interval",
}
STRESS_SETTINGS = (
    *("tail_share", "stress_draws", "gradual_deposits"),
    *("stress_log_mean", "stress_log_sd", "least_stress", "most_stress"),
    *("loan_recovery", "interbank_recovery", "deposit_recovery"),
)


def measured(params: InterbankParameters) -> Collection[str]:
    """The measures that a run keeps up to date. One fit gives both of the market's."""
    if params.measure_risk:
        return MEASURES
    needed = CAPITAL_RULES[params.capital_rule]
    return MARKET if needed.vulnerability in MARKET else [name for name in needed if name]


def assess(model: InterbankState) -> None:
    """Renew the measures that are due, and note their means and the capital shortfalls."""
    if not (names := measured(model.params)):
        return
    banks, tally = model.banks, model.tally
    if "lrmes" in names:
        _read_market(model)
        tally["market_shortfall"] = banks.total("market_shortfall")
    for name in risk.STRESS_TESTS:
        if name in names:
            _test_if_due(model, name)
    if "debtrank_vulnerability" in names:
        tally["network_shortfall"] = banks.total("network_shortfall")
    if (in_business := banks.table["in_business"]).any():
        tally.update({name: float(banks.table[name][in_business].mean()) for name in names})


def set_caps(model: InterbankState) -> None:
    """Section 2.3.3: a bank pays for its own vulnerability, or for its share of the system's."""
    banks, rule = model.banks, CAPITAL_RULES[model.params.capital_rule]
    if rule.impact:
        impact = banks.total("impact")
        banks.do("cap_by_impact", banks.total("capital_shortfall") / impact if impact else 0.0)
    elif rule.vulnerability:
        banks.do("cap_by_vulnerability")
    else:
        banks.table["leverage_cap"].fill(model.params.max_leverage)


def _test_if_due(model: InterbankState, name: str) -> None:
    last = model.central_bank.table[f"{name}_tested_in"]
    due = not last.item() or model.period - last.item() >= getattr(model.params, INTERVALS[name])
    if due or _just_set(model, STRESS_SETTINGS):
        test = risk.STRESS_TESTS[name](model, model.period)
        model.banks.table[name][:], last[:] = test.scores, model.period
        _count_unsettled(model, not test.converged)


def _read_market(model: InterbankState) -> None:
    """The clock here counts stored returns, so a crash that is left out moves no score."""
    params, banks, books = model.params, model.banks.table, model.central_bank.table
    seen, fitted = books["returns_seen"].item(), books["returns_fitted"].item()
    if seen < params.shortest_window:
        for name in MARKET:
            banks[name].fill(0.0)
        return
    kept = MarketFit(
        banks["volatility_fit"],
        books["volatility_fit"][0],
        banks["correlation_fit"],
        banks["tail_slope"],
        np.ones(banks.size, bool),
    )
    refitting = not fitted or seen - fitted >= params.refit_interval
    if refitting or _just_set(model, ("tail_share",)):
        for column, values in zip(kept, risk.refit(model, kept if fitted else None), strict=True):
            column[:] = values
        books["returns_fitted"][:] = seen
    found = risk.market(model, kept)
    banks["lrmes"][:], banks["delta_covar"][:] = found.lrmes, found.delta_covar
    _count_unsettled(model, np.count_nonzero(~(found.converged | found.flat)))


def _just_set(model: InterbankState, settings: Collection[str]) -> bool:
    """A changed setting acts in the next period, without waiting for the interval to pass."""
    for change in reversed(model.applied):
        if change.period < model.period:
            break
        if not change.set.keys().isdisjoint(settings):
            return True
    return False


def _count_unsettled(model: InterbankState, count: SupportsInt) -> None:
    model.tally["unsettled_estimates"] = model.tally.get("unsettled_estimates", 0) + int(count)
