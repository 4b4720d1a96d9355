"""The balance sheets before period 1 (appendix 1.A.1)."""

import numpy as np

from ...analysis.portable_math import exp
from .state import InterbankState

FIRST_LENDING = 0.75  # banks can lend at least this share of the full wage bill at once


def endow(model: InterbankState) -> None:
    """The government spends the first money into being, and owes it as bills."""
    params, payments = model.params, model.payments
    firms, banks, union = model.firms.table, model.banks.table, model.union.table
    wage_bill = params.first_wage * params.n_households

    spread = params.leverage_spread * model.streams["leverage"].standard_normal(params.n_firms)
    firms["target_leverage"][:] = params.median_leverage * exp(spread)
    firms["markup"][:] = params.first_markup
    firms["equity"][:] = wage_bill / firms["target_leverage"].sum()  # first loans hire everyone
    payments.pay_out(model.government, model.firms, firms["equity"])

    # Without the floor, thinly capitalised banks cannot start the economy, and it runs away.
    floor = FIRST_LENDING * wage_bill / (params.max_leverage * params.n_banks)
    ratio = params.new_bank_equity / (1 - params.new_bank_equity)
    banks["equity"][:] = np.maximum(ratio * banks["deposits"], floor)
    banks["leverage_cap"][:] = params.max_leverage
    payments.pay_out(model.government, model.banks, banks["equity"])

    model.households.table["hours"][:] = 1.0
    union["wage"][:] = params.first_wage
    union["past_unemployment"][:] = union["mean_unemployment"][:] = params.natural_unemployment
