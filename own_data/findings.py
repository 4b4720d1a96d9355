"""What the stress tests of interbank and of bank–firm networks share."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import analysis
from ..support.table_reader.user_table import Floats

CLEARING = "clearing"
METHODS = {
    "debtrank": "DebtRank",
    "debtrank-single-hit": "Single-hit DebtRank",
    "cascade": "Default cascade",
    CLEARING: "Clearing",
}
UNSETTLED = "The losses had not settled when the rounds ran out, so they are too low."


@dataclass(frozen=True)
class Findings:
    """Agents are ranked and drawn by `shares`, from 0 to 1, which `meaning` describes."""

    what: str
    columns: dict[str, Any]
    shares: Floats
    meaning: str
    values: dict[str, Any]
    summary: dict[str, str]
    notices: list[str] = field(default_factory=list)


def concentration_k(loans: Any, equity: Floats) -> float:
    """Eqs. 29 and 30 of Catullo, Gallegati and Palestrini (2015), on lenders by borrowers."""
    lent, reach = loans.sum(axis=1), np.diff(loans.indptr) / loans.shape[1]
    return analysis.concentration(reach * lent / np.where(equity > 0, equity, np.inf) * lent)


def money_text(amount: float) -> str:
    """An amount in a summary."""
    return f"{amount:,.0f}" if 1000 <= amount < 1e18 else f"{amount:.4g}"
