"""Section 2.3.2's measures, on the economy as it stands. Nothing here changes the run."""

import math

import numpy as np
import pandas as pd

from ...agents.interbank.parameters import InterbankParameters
from ...agents.interbank.ratios import DUST
from ...analysis.bank_firm import BankFirmNetwork, StressScores
from ...analysis.market import MarketMeasures, market_measures
from ...analysis.market_fit import MarketFit, fit_market
from ...analysis.portable_math import exp
from ..core.array_types import Floats
from . import risk_history
from .state import InterbankState


def network(model: InterbankState) -> BankFirmNetwork:
    """Closed banks and the agency are left out: their losses reach nobody in a stress test."""
    banks, firms = model.banks.table, model.firms.table
    loans, interbank = (
        (rows["creditor"], rows["debtor"], rows["amount"])
        for rows in (model.firm_debts.book.loans, model.bank_debts.book.loans)
    )
    bank_equity, firm_equity = (
        np.where(each["failed"] | (each["equity"] <= DUST), 0.0, each["equity"])
        for each in (banks, firms)
    )
    deposits = np.arange(firms.size), model.payments.bank_of["firm"], firms["deposits"].clip(0)
    gradual = model.params.gradual_deposits
    return BankFirmNetwork(
        bank_equity, firm_equity, loans, interbank, deposits, gradual_deposits=gradual
    )


def vulnerability(model: InterbankState, period: int) -> StressScores:
    """DR-vul, with the draws of the test that precedes `period`."""
    recovery = _recovery(model, period)
    shocks = firm_shocks(model.params, model.streams.dated("stress shocks", period))
    return network(model).vulnerability(shocks, recovery, model.params.tail_share)


def impact(model: InterbankState, period: int) -> StressScores:
    """DR-imp, with the draws of the test that precedes `period`."""
    return network(model).impact(_recovery(model, period), model.params.tail_share)


STRESS_TESTS = {"debtrank_vulnerability": vulnerability, "debtrank_impact": impact}


def firm_shocks(params: InterbankParameters, rng: np.random.Generator) -> Floats:
    """f⁰ by firm and draw: a truncated log-normal, by inverting its distribution function."""
    from scipy.special import ndtr, ndtri

    bounds = params.least_stress, params.most_stress
    ends = np.array([math.log(each) - params.stress_log_mean for each in bounds])
    ends /= params.stress_log_sd
    side = -1.0 if ends[0] > 0 else 1.0  # only the lower tail of Φ keeps its digits
    low, high = ndtr(side * ends)
    chances = low + (high - low) * rng.random((params.n_firms, params.stress_draws))
    # Where even that underflows, all the weight is at the bound nearer to the mean.
    normal = side * ndtri(chances) if low != high else np.zeros_like(chances)
    return exp(params.stress_log_mean + params.stress_log_sd * normal).clip(*bounds)


def _recovery(model: InterbankState, period: int) -> tuple[Floats, Floats, Floats]:
    params, rng = model.params, model.streams.dated("stress recoveries", period)
    params.require_room_for_stress_tests()
    debtors = params.n_firms, params.n_banks, params.n_banks
    loans, interbank, deposits = (
        rates[(len(rates) * rng.random((count, params.stress_draws))).astype(np.intp)]
        for rates, count in zip(risk_history.recovery_rates(model), debtors, strict=True)
    )
    return loans, interbank, deposits


def refit(model: InterbankState, previous: MarketFit | None) -> MarketFit:
    """The market model of the latest window."""
    return fit_market(*risk_history.returns(model), tail=model.params.tail_share, previous=previous)


def market(model: InterbankState, fit: MarketFit) -> MarketMeasures:
    """MES, LRMES and ΔCoVaR of the latest window, under a fit that may be older."""
    params = model.params
    return market_measures(
        *risk_history.returns(model),
        fit,
        fall=params.market_fall,
        tail=params.tail_share,
        periods_in_business=model.banks.table["past_business"].sum(axis=1),
        shortest=params.shortest_window,
    )


def table(model: InterbankState) -> pd.DataFrame:
    """What `InterbankModel.systemic_risk` returns."""
    found = market(model, refit(model, None))
    tests = {name: test(model, model.period + 1) for name, test in STRESS_TESTS.items()}
    banks = model.banks.table
    columns = {
        "mes": found.mes,
        "lrmes": found.lrmes,
        "delta_covar": found.delta_covar,
        **{name: test.scores for name, test in tests.items()},
        "closed": banks["failed"],
        "too_short": found.too_short,
        "flat": found.flat,
        "fit_converged": found.converged,
        "tests_converged": all(test.converged for test in tests.values()),
    }
    return pd.DataFrame(columns, pd.Index(banks["serial"].copy(), name="bank"))
