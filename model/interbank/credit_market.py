"""Stage 2: firms whose loans have run out borrow again."""

import numpy as np

from .matching import match, safest_first
from .state import InterbankState


def lend(model: InterbankState) -> None:
    """Match firms with banks, the least leveraged first. A firm's loans share one random length."""
    params, firms, banks = model.params, model.firms.table, model.banks.table
    place, choice, length = model.streams["credit"].random((3, params.n_firms))
    queue = safest_first(firms["demand"], firms["target_leverage"], place)
    rates = model.banks.ask("quote_firm", firms["target_leverage"][queue, None])
    loans = match(
        queue, firms["demand"], banks["credit_supply"], rates, model.credit_network, choice
    )
    model.firm_debts.lend(loans)

    served, lengths = loans["debtor"], params.longest_loan - params.shortest_loan + 1
    firms["due"][served] = model.period - 1 + params.shortest_loan + length[served] * lengths

    links = model.firm_debts.book.loans
    banks["n_borrowers"][:] = np.bincount(links["creditor"], minlength=params.n_banks)
    banks["at_risk"][:] = model.banks.values("exposure")
    model.banks.do("measure_degree")
    _note_credit(model)


def _note_credit(model: InterbankState) -> None:
    """Defaults and repayments will have changed all these by the end of the period."""
    firms, banks, tally = model.firms, model.banks, model.tally
    credit, borrowers = firms.total("debt"), int(np.count_nonzero(firms.table["debt"]))
    tally["credit"] = credit
    tally["credit_demand"] = firms.total("demand")
    tally["active_firms"] = borrowers
    tally["lenders_per_firm"] = banks.total("n_borrowers") / max(borrowers, 1)
    if credit:
        tally["loan_rate"] = firms.total("interest_due") / credit
    if (equity := firms.total("equity")) > 0:
        tally["firm_leverage"] = credit / equity
