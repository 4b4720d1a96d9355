"""What the interbank economy records. Stocks are those at the end of the period unless stated."""

from functools import partial
from statistics import median

from ...analysis.concentration import concentration
from ..core.series import Series, SeriesTable
from .state import InterbankState

SERIES = SeriesTable()


def _tallied(name: str, model: InterbankState) -> float:
    return model.tally.get(name, 0)


def _latest(name: str, model: InterbankState) -> float:
    history: list[float] = model.datacollector.model_vars[name]
    return model.tally.get(name, history[-1] if history else 0.0)


def _total(kind: str, column: str, model: InterbankState) -> float:
    return model.sectors[kind].total(column)


def flow(
    name: str, label: str, unit: str, meaning: str, dtype: type[float] | type[int] = float
) -> None:
    """A number that a stage of the period left in `model.tally`."""
    SERIES[name] = Series(name, label, unit, meaning, dtype, partial(_tallied, name))


def rate(name: str, label: str, meaning: str) -> None:
    """As `flow`, keeping its last value through a period with nothing to measure."""
    meaning += " With no such loan, its last value."
    SERIES[name] = Series(name, label, "per period", meaning, float, partial(_latest, name))


def stock(name: str, label: str, of: str, meaning: str, unit: str = "money") -> None:
    """The total of a column, named as "bank.reserves"."""
    measure = partial(_total, *of.split("."))
    SERIES[name] = Series(name, label, unit, meaning, float if unit == "money" else int, measure)


# fmt: off
flow("output", "Output", "goods", "All firms' production.")
flow("unemployment", "Unemployment", "share", "Hours not worked, as a share of all households'.")
flow("hoarding", "Hoarding", "share",
     "The share of its spare liquidity that a bank with more than its buffer does not offer: "
     "the mean over such banks, and 1 if there is none.")
flow("firm_failures", "Firm failures", "firms", "Firms that failed, by a shock or not.", int)
flow("bank_failures", "Bank failures", "banks", "Banks that closed, by a shock or not.", int)
# fmt: on


@SERIES.add("Concentration k", "share")
def k(model: InterbankState) -> float:
    """The top 5% of banks' share of adjusted degree, on open banks' loans to firms (Eqs. 29-30 of
    the early-warning paper); 0 when nobody lends."""
    return concentration(model.banks.table["adjusted_degree"])


@SERIES.add("Price", "money")
def price(model: InterbankState) -> float:
    """Firms' prices, weighted by output; unchanged if nothing is made."""
    return model.price_level


@SERIES.add("Wages in demand", "share")
def wage_share(model: InterbankState) -> float:
    """Wages after tax, over what households mean to spend."""
    total = model.households.total
    return (total("pay") - total("tax")) / (total("budget") or 1.0)


@SERIES.add("Expected shortfall", "share")
def expected_shortfall(model: InterbankState) -> float:
    """The mean over banks of their worst 2.5% of recent loss ratios."""
    return model.banks.total("expected_shortfall") / len(model.banks)


@SERIES.add("Leverage limit", "ratio")
def leverage_limit(model: InterbankState) -> float:
    """The mean over banks of λmax, the lower of the cap and the limit set by past losses."""
    return model.banks.total("leverage_limit") / len(model.banks)


@SERIES.add("Bank leverage", "ratio")
def bank_leverage(model: InterbankState) -> float:
    """All banks' loans to firms and banks as the credit market closes, over their equity."""
    equity = model.banks.total("opening_equity")
    return model.banks.total("at_risk") / equity if equity > 0 else 0.0


# fmt: off
flow("wage", "Wage", "money", "The wage paid in the period.")
flow("inflation", "Inflation", "per period", "Growth of the price level.")
flow("markup", "Mark-up", "ratio", "The mean of firms' mark-ups on cost.")
stock("consumer_demand", "Demand for goods", "household.budget", "What households meant to spend.")
stock("consumption", "Consumption", "household.spent", "What households found goods for.")
flow("firm_profit", "Firm profits", "money", "All firms' profits before tax, net of losses.")
flow("active_firms", "Active firms", "firms", "Firms with a loan, and so able to hire.", int)

flow("credit", "Credit", "money", "All that firms owe as the credit market closes.")
flow("credit_demand", "Credit demand", "money", "New loans that firms asked for.")
stock("credit_supply", "Credit supply", "bank.credit_supply", "New loans that banks offered them.")
flow("firm_leverage", "Firm leverage", "ratio", "Credit over all firms' opening equity.")
flow("lenders_per_firm", "Lenders per borrower", "banks", "Banks per firm that has a loan.")
rate("loan_rate", "Loan rate", "Interest on all that firms owe, weighted by amount.")

stock("interbank_demand", "Interbank demand", "bank.demand", "What banks asked of each other.")
stock("interbank_volume", "Interbank volume", "bank.debt", "What banks lent each other.")
rate("interbank_rate", "Interbank rate", "Interest on those loans, weighted by amount.")
flow("buffer_share", "Buffer share", "share",
     "The buffers of banks with liquidity to spare, over their liquidity; 1 if there is none.")
stock("advances", "Advances", "bank.advances", "What banks owe the central bank.")
stock("short_banks", "Short banks", "bank.short", "Banks left below their buffer.", "banks")
stock("closed_banks", "Closed banks", "bank.failed", "Failed banks that await a bail-in.", "banks")

flow("firm_failures_trading", "Firm failures in trade", "firms",
     "Firms felled by their own losses.", int)
flow("firm_failures_deposits", "Firm failures from deposits", "firms",
     "Firms felled by losing deposits at a failed bank.", int)
flow("bank_failures_income", "Bank failures from income", "banks",
     "Banks whose funding cost more than their income and equity.", int)
flow("bank_failures_firms", "Bank failures from firms", "banks",
     "Banks felled by loans to failed firms.", int)
flow("bank_failures_interbank", "Bank failures from banks", "banks",
     "Banks felled by interbank losses.", int)
flow("bad_debt", "Bad debt", "money", "Loans to firms written off.")
flow("interbank_losses", "Interbank losses", "money", "Loans to banks written off.")
flow("deposit_losses", "Deposit losses", "money", "Deposits written down at failed banks.")
flow("fire_sale_losses", "Fire-sale losses", "money", "The discount on loans sold to the agency.")
flow("rescues", "Rescues", "money", "What the government paid where creditors' claims fell short.")
flow("bail_ins", "Bail-ins", "money", "Households' deposits turned into banks' equity.")
stock("agency_loans", "Agency's loans", "central_bank.firm_loans", "Liquidated loans still unsold.")

stock("household_wealth", "Household wealth", "household.equity", "All households' deposits.")
stock("firm_equity", "Firm equity", "firm.equity", "All firms' net worth.")
stock("bank_equity", "Bank equity", "bank.equity", "All banks' net worth.")
stock("bills", "Government debt", "government.bills", "Bills: the sum of private net worth.")
# fmt: on

_IF_MEASURED = "0 unless the capital rule or `measure_risk` calls for it."


@SERIES.add("Leverage cap", "ratio")
def leverage_cap(model: InterbankState) -> float:
    """The median cap that the capital rule gave the banks in business."""
    banks = model.banks.table
    return median(
        banks["leverage_cap"][banks["in_business"]].tolist() or [model.params.max_leverage]
    )


# fmt: off
flow("lrmes", "LRMES", "share",
     f"The mean over banks in business at the start of the period; {_IF_MEASURED}")
flow("delta_covar", "ΔCoVaR", "return", "The same for ΔCoVaR.")
flow("debtrank_vulnerability", "DebtRank vulnerability", "share", "The same for DR-vul.")
flow("debtrank_impact", "DebtRank impact", "share", "The same for DR-imp.")
flow("market_shortfall", "Capital shortfall by LRMES", "money",
     f"CS: the capital that banks would lack after each lost its LRMES; {_IF_MEASURED}")
flow("network_shortfall", "Capital shortfall by DebtRank", "money", "The same after its DR-vul.")
flow("unsettled_estimates", "Unsettled estimates", "estimates",
     "Banks whose market fit failed in this period, and stress tests that ran out of rounds.", int)
# fmt: on
