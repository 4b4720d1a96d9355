"""The path of bad debt: the write-offs that brought a lender down, and those that it passed on."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import Economy

MAX_STEPS = 400
"""Beyond this many write-offs on the path, only the largest are lit."""

_STEP = np.dtype([("debtor", "i4"), ("creditor", "i4"), ("amount", "f4"), ("round", "i4")])


def cascade(model: Economy, first: Mapping[str, int]) -> dict[str, NDArray[Any]] | None:
    """The path's steps between nodes, if the economy asks for it. `first` numbers the nodes."""
    if not model.view.cascades:
        return None
    parts = [np.empty(0, _STEP)]
    for ledger in model.ledgers:
        creditors, debtors, losses = ledger.creditors, ledger.debtors, ledger.write_offs
        if creditors.kind in first and debtors.kind in first:
            fell = np.zeros(len(creditors), bool)
            fell[creditors.exits["row"]] = True
            lit = losses[fell[losses["creditor"]] | (losses["round"] > 1)]
            steps = np.empty(len(lit), _STEP)
            steps["debtor"] = first[debtors.kind] + lit["debtor"]
            steps["creditor"] = first[creditors.kind] + lit["creditor"]
            steps["amount"], steps["round"] = np.fmin(lit["amount"], 1e37), lit["round"]
            parts.append(steps)
    path = np.concatenate(parts)
    path = path[np.argsort(path["amount"])[-MAX_STEPS:]]  # the largest are drawn last, on top
    return {name: path[name] for name in _STEP.names or ()}
