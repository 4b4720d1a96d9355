"""Which leverage levels a firm expects to pay (section 2.4), compiled."""

from typing import Any

import numpy as np
from numba import njit

from ..core.per_agent import PerAgent, at_once
from ..early_warning.learning import Floats, Integers
from .parameters import PolicyParameters


def last_paying_level(
    leverages: Floats, equity: Any, old_loans: Any, params: PolicyParameters
) -> Any:
    """The last level whose new loan, if it needs one, is expected to bring more than it costs.

    Takes one firm's values or a whole sector's.
    """
    if type(equity) is PerAgent:
        return at_once(last_paying_level, leverages, equity, old_loans, params)
    revenue = params.mean_revenue * params.productivity
    terms = revenue, params.returns_to_scale, params.base_rate, params.risk_premium
    levels = _last_paying_levels(leverages, np.atleast_1d(equity), np.atleast_1d(old_loans), *terms)
    return levels if np.ndim(equity) else levels.item()


@njit(cache=True)
def _last_paying_levels(
    leverages: Floats,
    equity: Floats,
    old_loans: Floats,
    revenue: float,
    beta: float,
    base_rate: float,
    risk_premium: float,
) -> Integers:
    """The gain per unit borrowed falls with h and the rate rises, so the last levels fail first."""
    last = np.full(len(equity), -1)
    unlevered, without_loan = revenue * equity**beta, revenue * (equity + old_loans) ** beta
    for leverage in leverages:
        boost, rate = (1 + leverage) ** beta, base_rate + risk_premium * (1 + leverage)
        for firm in range(len(equity)):
            loan = leverage * equity[firm] - old_loans[firm]
            gain = boost * unlevered[firm] - without_loan[firm]
            last[firm] += (loan <= 0) | (gain > rate * loan)
    return last
