"""Small economies, and balance sheets laid out by hand."""

import numpy as np

from creditnet.model import InterbankModel
from creditnet.model.interbank import authorities
from creditnet.model.interbank.bookkeeping import LOAN


def small(cls=InterbankModel, **settings):
    return cls(**{"seed": 1, "n_households": 90, "n_firms": 30, "n_banks": 8, **settings})


def given(agent, **values):
    for name, value in values.items():
        setattr(agent, name, value)
    return agent


def economy(households, firms, banks, loans=(), interbank=(), **settings):
    """Whole books in which each agent has this equity. Loans are (lender, borrower, amount).

    Agent i banks at i mod the number of banks. Every loan bears 10%, and is due in period 9.
    """
    model = InterbankModel(
        seed=1, n_households=len(households), n_firms=len(firms), n_banks=len(banks), **settings
    )
    for sector, equity in (
        (model.households, households),
        (model.firms, firms),
        (model.banks, banks),
    ):
        gift = np.array(equity, float) - sector.values("equity")
        model.payments.pay_out(model.government, sector, gift)
        sector.values("equity")[:] = equity
    for debts, rows in ((model.firm_debts, loans), (model.bank_debts, interbank)):
        debts.lend(np.array([(*row, row[2] / 10) for row in rows], LOAN))
    model.firms.values("due")[:] = 9
    balance(model)
    return model


def balance(model):
    """Stages 8 and 10, after which the identities are meant to hold."""
    authorities.adjust_advances(model)
    authorities.finance_government(model)
