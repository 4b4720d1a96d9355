"""The balance sheets of the sectors, and every identity that binds them."""

import numpy as np
from numpy.typing import ArrayLike

from ...agents.interbank.ratios import DUST
from ..accounts import require
from .state import InterbankState

SECTORS = ("Households", "Firms", "Banks", "Government", "Central bank")
TOLERANCE = 1e-8  # of all deposits and reserves
RESIDUE = 1e-12  # of the largest total that the books have ever held
TOTALS = ("bills", "credit", "bad_debt", "interbank_losses", "rescues")


def balance_sheets(model: InterbankState) -> dict[str, dict[str, float]]:
    """By instrument and sector, assets less liabilities. Each comes from the sector's books."""
    households, firms, banks = model.households.total, model.firms.total, model.banks.total
    government, central = model.government.total, model.central_bank.total
    totals = households, firms, banks, government, central
    return {
        "Deposits": {
            "Households": households("equity"),
            "Firms": firms("deposits"),
            "Banks": -banks("deposits"),
        },
        "Loans to firms": {
            "Firms": -firms("debt"),
            "Banks": banks("firm_loans"),
            "Central bank": central("firm_loans"),
        },
        "Interbank loans": {
            "Banks": banks("interbank_loans") - banks("debt"),
            "Central bank": central("interbank_loans"),
        },
        "Reserves": {
            "Banks": banks("reserves"),
            "Government": government("cash"),
            "Central bank": central("balance"),
        },
        "Advances": {"Banks": -banks("advances"), "Central bank": central("advances")},
        "Bills": {"Government": -government("bills"), "Central bank": central("bills")},
        "Net worth": {name: total("equity") for name, total in zip(SECTORS, totals, strict=True)},
    }


def check(model: InterbankState) -> None:
    """Equity and bills are carried forward by their flows, so none of this holds by definition."""
    households, firms, banks = model.households.table, model.firms.table, model.banks.table
    payments = model.payments
    slack = sum(abs((TOLERANCE * banks[name]).sum()) for name in ("deposits", "reserves"))
    slack = max(slack, RESIDUE * _largest_total(model))

    def equal(identity: str, left: ArrayLike, right: ArrayLike) -> None:
        require(identity, np.abs(np.subtract(left, right)) <= slack)

    # Eqs. 8 and 17
    equal(
        "a firm's equity is deposits less loans", firms["equity"], firms["deposits"] - firms["debt"]
    )
    assets = banks["reserves"] + banks["firm_loans"] + banks["interbank_loans"]
    liabilities = banks["deposits"] + banks["advances"] + banks["debt"]
    equal("a bank's equity is assets less liabilities", banks["equity"], assets - liabilities)
    held = payments.by_bank(model.households, households["equity"])
    held += payments.by_bank(model.firms, firms["deposits"])
    equal("a bank's deposits are those of its customers", banks["deposits"], held)

    for debts in (model.firm_debts, model.bank_debts):
        kind, books = debts.book.kind, (debts.book, debts.agency)
        owed = debts.book.owed() + debts.agency.owed()
        equal(f"borrowers owe the {kind}s on the ledger", debts.debtors.table["debt"], owed)
        for book in books:
            lent = book.creditors.table[debts.asset]
            equal(f"lenders hold the {book.kind}s on the ledger", lent, book.lent())
            require(f"every {book.kind} is above zero", book.loans["amount"] > 0)

    sheets = balance_sheets(model)
    for instrument, holdings in sheets.items():
        equal(f"the sectors' {instrument.lower()} add up to zero", sum(holdings.values()), 0)
    *instruments, net_worth = sheets.values()
    for sector in SECTORS:
        total = sum(holdings.get(sector, 0) for holdings in instruments)
        equal(f"net worth is the sum of holdings ({sector})", total, net_worth[sector])
    equal("the central bank keeps no profit", net_worth["Central bank"], 0)

    for name, values in (
        ("a household's deposits", households["equity"]),
        ("a firm's deposits", firms["deposits"]),
        ("a firm's equity", firms["equity"]),
        ("a bank's reserves", banks["reserves"]),
        ("a bank's advances", banks["advances"]),
        ("a bank's equity", banks["equity"]),
    ):
        require(f"{name} cannot be negative", values >= -max(slack, DUST))
    require("no loan is overdue", (firms["debt"] == 0) | (firms["due"] > model.period))
    require("every failed firm is replaced", ~firms["failed"])


def _largest_total(model: InterbankState) -> float:
    """Its rounding stays in the books, even after failures have wiped out all the money."""
    history = model.datacollector.model_vars
    recorded = (max(history[name], default=0.0) for name in TOTALS)
    return max(model.first_bills, *recorded, *(model.tally.get(name, 0.0) for name in TOTALS))
