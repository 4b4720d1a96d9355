"""Stages 8 and 10: the central bank tops up reserves, and finances the government."""

from .state import InterbankState


def adjust_advances(model: InterbankState) -> None:
    """Eq. 7: a bank borrows the reserves that it lacks, and repays from any it has to spare."""
    advances = model.banks.values("advance_needed")
    model.payments.pay_out(model.central_bank, model.banks, advances)
    model.banks.table["advances"] += advances
    model.central_bank.table["advances"] += advances.sum()


def finance_government(model: InterbankState) -> None:
    """The central bank hands over its profit and its agency's, then buys the new bills."""
    government, central_bank = model.government, model.central_bank
    model.payments.pay_out(central_bank, government, central_bank.table["equity"])
    central_bank.table["equity"].fill(0.0)
    government.do("issue_bills")
    model.payments.pay_out(central_bank, government, government.table["new_bills"])
    central_bank.table["bills"] += government.table["new_bills"]
