"""Stage 7: liquidated loans find buyers, and households pay for new firms and banks."""

import numpy as np

from ...agents.interbank.ratios import DUST, ratio_or_zero
from .state import InterbankState

KEPT_BY_ENTRANTS = ("target_leverage", "deposits", "equity")  # the last two are rounding at most


def resell_loans(model: InterbankState) -> None:
    """Section 2.3.1: banks buy from the agency, those furthest below their leverage limit first."""
    if not len(model.firm_debts.agency.loans):
        return
    banks, held = model.banks, model.central_bank.total("firm_loans")
    appetite, left = banks.values("appetite"), held
    headroom = banks.values("leverage_limit") - banks.values("leverage")
    bought = np.zeros(len(banks))
    for row in np.argsort(-headroom, kind="stable").tolist():
        if appetite[row] > DUST and left > 0:
            bought[row] = min(appetite[row], left)
            left -= bought.item(row)
    if left < held:
        model.firm_debts.buy_from_agency(bought / held, left / held)


def start_firms(model: InterbankState, stream: str = "entry") -> None:
    """Section 1.2.7: a failed firm's owners put a random share of their deposits into a new one."""
    params, firms, owners = model.params, model.firms.table, model.owners["firm"]
    draws = model.streams[stream].random(firms.size)
    leaving = firms["failed"] | ((firms["equity"] <= DUST) & (firms["debt"] == 0))
    rows = leaving.nonzero()[0]
    kept = {name: firms[name][rows] for name in KEPT_BY_ENTRANTS}
    model.firms.replace(rows)
    for name, values in kept.items():
        firms[name][rows] = values
    firms["markup"][rows] = params.first_markup

    stakes = (params.largest_stake * draws * leaving)[owners.company]
    paid = stakes * model.households.table["equity"]
    capital = owners.pool(paid)
    model.payments.pay(model.households, paid, model.firms, capital)
    firms["equity"] += capital


def reopen_banks(model: InterbankState) -> None:
    """Section 1.2.7: a bail-in turns households' deposits into equity, if they are enough."""
    banks, owners, deposits = (
        model.banks.table,
        model.owners["bank"],
        model.households.table["equity"],
    )
    ready = banks["failed"] & (banks["failed_in"] <= model.period - model.params.closure)
    if not np.count_nonzero(ready):
        return
    needed, available = model.banks.values("capital_needed"), owners.pool(deposits)
    reopening = ready & (needed <= available)
    converted = (ratio_or_zero(needed, available) * reopening)[owners.company] * deposits
    capital = model.payments.charge(model.households, converted)
    banks["equity"] += capital
    banks["failed"] &= ~reopening
    model.tally["bail_ins"] = float(capital.sum())
