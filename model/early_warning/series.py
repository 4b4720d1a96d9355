"""What the early-warning economy records, besides the series of every leverage economy."""

from ..core.series import SeriesTable
from . import shared_series
from .leverage_economy import LeverageEconomy

SERIES = SeriesTable(shared_series.SERIES)


@SERIES.add("Excess credit demand", "money")
def excess_demand(model: LeverageEconomy) -> float:
    """New loans asked for, less new loans offered."""
    return model.firms.total("demand") - model.banks.total("supply")


@SERIES.add("Links", "links", int)
def links(model: LeverageEconomy) -> int:
    """Pairs of a firm and a bank with something owed."""
    return int(model.banks.total("n_borrowers"))


@SERIES.add("Firm target leverage", "ratio")
def firm_target_leverage(model: LeverageEconomy) -> float:
    """The mean strategy of firms; one with no feasible strategy counts as 7."""
    return model.firms.total("target_leverage") / len(model.firms)


@SERIES.add("Bank target leverage", "ratio")
def bank_target_leverage(model: LeverageEconomy) -> float:
    """The mean strategy of banks; one with no feasible strategy counts as 7."""
    return model.banks.total("target_leverage") / len(model.banks)


@SERIES.add("Adjusted degree", "money")
def adjusted_degree(model: LeverageEconomy) -> float:
    """The mean over banks of share of firms served × leverage × loans (Eq. 29)."""
    return model.banks.total("adjusted_degree") / len(model.banks)
