import numpy as np
import pytest

from creditnet.model import EarlyWarningModel


@pytest.fixture
def economy():
    """Builds a model with given columns, and last quarter's loans as {(bank, firm): amount}."""

    def build(firms=None, banks=None, previous=None, seed=0, **parameters):
        sizes = [len(next(iter(columns.values()))) if columns else 1 for columns in (firms, banks)]
        model = EarlyWarningModel(seed=seed, n_firms=sizes[0], n_banks=sizes[1], **parameters)
        market = model.credit_market
        market.loans = np.zeros(len(previous or {}), market.loans.dtype)
        for loan, ((bank, firm), amount) in zip(
            market.loans, (previous or {}).items(), strict=True
        ):
            loan["creditor"], loan["debtor"] = bank, firm
            loan["new"] = loan["amount"] = amount
        model.firms.values("new_loans")[:] = market.owed()
        model.banks.values("new_loans")[:] = market.lent()
        market.carry_loans()
        for sector, columns in ((model.firms, firms), (model.banks, banks)):
            sector.do("carry_loans")
            for name, values in (columns or {}).items():
                sector.values(name)[:] = values
        return model

    return build
