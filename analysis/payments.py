"""Clearing payments among banks (Eisenberg and Noe 2001; Rogers and Veraart 2013)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._exposures import loan_matrix, per_bank, rate
from ._inputs import Flags, Floats

_ROUNDING = 1e-11  # a bank that falls short by less than this share of its debts pays in full
_DIRECT_UP_TO = 1_000


@dataclass(frozen=True, eq=False)
class Clearing:
    """What each bank pays and owes, to all its creditors together, and whether it defaults."""

    payments: Floats
    owed: Floats
    defaulted: Flags


def clearing(
    exposures: Any,
    external_assets: ArrayLike,
    external_liabilities: ArrayLike,
    *,
    external_recovery: float = 1.0,
    interbank_recovery: float = 1.0,
) -> Clearing:
    """The greatest clearing vector. `exposures[i, j]` is what j owes i; all debts rank equally.

    A bank with outside assets e that receives y pays all it owes if e + y suffices, and otherwise
    α·e + β·y, where α and β are the two recovery rates. α = β = 1 is Eisenberg and Noe's case.
    """
    alpha = rate(external_recovery, "external_recovery")
    beta = rate(interbank_recovery, "interbank_recovery")
    loans = loan_matrix(exposures).tocsr()
    banks = loans.shape[0]
    assets = per_bank(external_assets, "external_assets", banks)
    owed = loans.sum(axis=0) + per_bank(external_liabilities, "external_liabilities", banks)

    # `paid` is the share of its debts that each bank pays. It only falls, so no default is undone.
    paid, defaulted, solved = np.ones(banks), np.zeros(banks, bool), True
    while True:
        received = loans @ paid
        short = ~defaulted & (assets + received < owed * (1 - _ROUNDING))
        if short.any():
            defaulted, solved = defaulted | short, False
            paid[defaulted] = (alpha * assets + beta * received)[defaulted] / owed[defaulted]
        elif solved:
            return Clearing(paid * owed, owed, defaulted)
        else:
            sure = (alpha * assets + beta * (loans @ ~defaulted))[defaulted]
            among = beta * loans[defaulted][:, defaulted]
            paid[defaulted], solved = _solve(among, sure, owed[defaulted], paid[defaulted]), True


def _solve(among: Any, sure: Floats, owed: Floats, above: Floats) -> Floats:
    """The shares s with owed·s = sure + among·s, which lie between 0 and `above`."""
    from scipy.sparse import diags_array, eye_array
    from scipy.sparse.linalg import gmres, spsolve

    system: Any = eye_array(len(owed)) - diags_array(1 / owed) @ among
    # Factoring a large, well-mixed network would fill its matrix in. Iteration is quick on those,
    # and fails only on long chains and rings, which factor cheaply.
    if len(owed) > _DIRECT_UP_TO:
        shares, failed = gmres(
            system, sure / owed, above, rtol=1e-13, atol=1e-13, restart=50, maxiter=40
        )
        if not failed:
            return np.clip(shares, 0, above)
    return np.clip(np.asarray(spsolve(system.tocsc(), sure / owed)), 0, above)
