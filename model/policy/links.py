"""Dropping, counting and adding up links, compiled."""

import math
from typing import Any

import numpy as np
from numba import njit

from ..core.array_types import Counts, Flags, Floats, Loans
from ..early_warning.lending import DROPPED


@njit(cache=True, error_model="numpy")
def drop_lenders(
    loans: Any, satisfied: Flags, previous_loans: Floats, chance: float, draws: Floats
) -> None:
    """Section 2.3: with chance p_θ a satisfied firm drops one lender, by weight exp(1 − share).

    One draw decides both whether and, stretched back to [0, 1), whom.
    """
    dropping = satisfied & (draws < chance)
    at_risk = np.array([at for at, loan in enumerate(loans) if dropping[loan.debtor]], np.int64)
    weights, marks = np.empty(len(at_risk)), np.zeros(len(draws))
    for place, at in enumerate(at_risk):
        firm = loans[at].debtor
        weights[place] = math.exp(1 - loans[at].previous / previous_loans[firm])
        marks[firm] += weights[place] * draws[firm] / chance
    for place, at in enumerate(at_risk):
        firm = loans[at].debtor
        if 0 <= marks[firm] < weights[place]:
            loans[at].answer = DROPPED
        marks[firm] -= weights[place]


@njit(cache=True)
def count_new(loans: Loans, per_firm: Counts, per_bank: Counts) -> None:
    """Fill in how many new loans each agent has."""
    per_firm[:] = 0
    per_bank[:] = 0
    for loan in loans:
        per_firm[loan.debtor] += loan.new > 0
        per_bank[loan.creditor] += loan.new > 0


@njit(cache=True)
def add_up_debts(loans: Loans, new: Floats, old: Floats) -> None:
    """Fill in each firm's new and old loans from the links that it has."""
    new[:] = 0
    old[:] = 0
    for loan in loans:
        new[loan.debtor] += loan.new
        old[loan.debtor] += loan.amount - loan.new


@njit(cache=True)
def surviving(loans: Loans, firm_failed: Flags, bank_failed: Flags) -> tuple[float, int]:
    """The amount and the number of new loans whose firm and bank both survive."""
    amount, count = 0.0, 0
    for loan in loans:
        lasts = (loan.new > 0) & ~firm_failed[loan.debtor] & ~bank_failed[loan.creditor]
        amount += loan.new * lasts
        count += lasts
    return amount, count
