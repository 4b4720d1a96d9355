"""What the leverage economies record each quarter, after trading and before anyone exits."""

from ...agents import Agent, Sector
from ...analysis.concentration import concentration
from ..core.series import SeriesTable
from .leverage_economy import LeverageEconomy

SERIES = SeriesTable()


@SERIES.add("Output", "goods")
def output(model: LeverageEconomy) -> float:
    """All firms' production."""
    return model.firms.total("output")


@SERIES.add("Concentration k", "share")
def k(model: LeverageEconomy) -> float:
    """The top 5% of banks' share of all adjusted degree (Eq. 30); 0 when nobody lends."""
    return concentration(model.banks.table["adjusted_degree"])


@SERIES.add("Firm leverage", "ratio")
def firm_leverage(model: LeverageEconomy) -> float:
    """All firms' debt over their opening equity."""
    return _leverage(model.firms)


@SERIES.add("Bank leverage", "ratio")
def bank_leverage(model: LeverageEconomy) -> float:
    """All banks' loans over their opening equity."""
    return _leverage(model.banks)


@SERIES.add("Bad debt", "money")
def bad_debt(model: LeverageEconomy) -> float:
    """What banks wrote off."""
    return model.banks.total("bad_debt") + model.shock_toll.get("bad_debt", 0)


@SERIES.add("Firm failures", "firms", int)
def firm_failures(model: LeverageEconomy) -> int:
    """Firms whose equity fell to zero or below."""
    return int(model.firms.total("failed")) + model.shock_toll.get("firm_failures", 0)


@SERIES.add("Bank failures", "banks", int)
def bank_failures(model: LeverageEconomy) -> int:
    """Banks whose equity fell to zero or below."""
    return int(model.banks.total("failed")) + model.shock_toll.get("bank_failures", 0)


@SERIES.add("Firm equity", "money")
def firm_equity(model: LeverageEconomy) -> float:
    """All firms' equity at the start of the quarter."""
    return model.firms.total("opening_equity")


@SERIES.add("Bank equity", "money")
def bank_equity(model: LeverageEconomy) -> float:
    """All banks' equity at the start of the quarter."""
    return model.banks.total("opening_equity")


@SERIES.add("New credit", "money")
def new_credit(model: LeverageEconomy) -> float:
    """Loans granted in the quarter."""
    return model.banks.total("new_loans")


def _leverage(sector: Sector[Agent]) -> float:
    return (sector.total("new_loans") + sector.total("old_loans")) / sector.total("opening_equity")
