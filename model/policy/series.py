"""What the policy economy records, besides the series of every leverage economy."""

from ..core.series import SeriesTable
from ..early_warning import shared_series
from .state import PolicyState

COLLAPSE_QUARTERS = 20

SERIES = SeriesTable(shared_series.SERIES)


@SERIES.add("Credit", "money")
def credit(model: PolicyState) -> float:
    """All that firms owe."""
    return model.firms.total("new_loans") + model.firms.total("old_loans")


@SERIES.add("Degree", "share")
def degree(model: PolicyState) -> float:
    """The share of all pairs of a firm and a bank that agreed a new loan."""
    return model.banks.total("n_links") / _pairs(model)


@SERIES.add("Banks restricted", "share")
def share_restricted(model: PolicyState) -> float:
    """The share of banks that the policy restricted."""
    return model.banks.total("restricted") / len(model.banks)


@SERIES.add("Firms barred", "share")
def share_barred(model: PolicyState) -> float:
    """The share of firms above the leverage cap while any bank was restricted."""
    return model.firms.total("barred") / len(model.firms)


@SERIES.add("Credit demand", "money")
def demand(model: PolicyState) -> float:
    """New loans asked for."""
    return model.firms.total("demand")


@SERIES.add("Credit supply", "money")
def supply(model: PolicyState) -> float:
    """New loans offered."""
    return model.banks.total("supply")


@SERIES.add("Surviving credit", "money")
def surviving_credit(model: PolicyState) -> float:
    """New loans whose firm and bank both outlast the quarter."""
    return model.credit_market.surviving()[0]


@SERIES.add("Surviving degree", "share")
def surviving_degree(model: PolicyState) -> float:
    """The degree, counting only pairs that outlast the quarter."""
    return model.credit_market.surviving()[1] / _pairs(model)


@SERIES.add("Collapsed", "0 or 1", int)
def collapsed(model: PolicyState) -> int:
    """1 while firm leverage, averaged over the last 20 quarters, is below 1."""
    recent = model.datacollector.model_vars["firm_leverage"][-COLLAPSE_QUARTERS:]
    return int(len(recent) == COLLAPSE_QUARTERS and sum(recent) < COLLAPSE_QUARTERS)


def _pairs(model: PolicyState) -> int:
    return len(model.firms) * len(model.banks)
