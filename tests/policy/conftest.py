import numpy as np
import pytest

from creditnet.model import PolicyModel


@pytest.fixture
def economy():
    """Builds a model with given columns, and last quarter's loans as {(bank, firm): amount}."""

    def build(firms=None, banks=None, previous=None, seed=0, **parameters):
        sizes = [len(next(iter(columns.values()))) if columns else 1 for columns in (firms, banks)]
        model = PolicyModel(seed=seed, n_firms=sizes[0], n_banks=sizes[1], **parameters)
        market = model.credit_market
        pairs = np.array(list(previous or {}), int).reshape(-1, 2)
        market.loans = np.zeros(len(pairs), market.loans.dtype)
        market.loans["creditor"], market.loans["debtor"] = pairs.T
        market.loans["new"] = market.loans["amount"] = list((previous or {}).values())
        model.firms.values("new_loans")[:] = market.owed()
        model.banks.values("new_loans")[:] = market.lent()
        model.deal_draws()
        market.carry_loans()
        for sector, columns in ((model.firms, firms), (model.banks, banks)):
            sector.do("carry_loans")
            for name, values in (columns or {}).items():
                sector.values(name)[:] = values
        return model

    return build
