"""Stage 3: firms turn their loans into jobs (section 1.2.3)."""

import numpy as np

from ..core.array_types import Floats
from .state import InterbankState


def hire(model: InterbankState) -> None:
    """Firms share the employable in proportion to their demand. Those in work are hired first."""
    firms, households, stream = model.firms.table, model.households.table, model.streams["labour"]
    stream.random(out=households["search_draw"])
    model.households.do("look_for_work")

    wanted, available = model.firms.total("hours_wanted"), model.households.total("employable")
    firms["hours"][:] = firms["hours_wanted"] * (available / max(wanted, available, 1))
    hired = min(wanted, available)
    if model.params.whole_workers:
        firms["hours"][:] = _whole_workers(np.floor(firms["hours_wanted"]), available)
        hired = model.firms.total("hours")

    shuffled = stream.permutation(households.size)
    in_work, employable = households["hours"][shuffled] > 0, households["employable"][shuffled]
    queue = np.concatenate([shuffled[employable & in_work], shuffled[employable & ~in_work]])
    households["hours"].fill(0.0)
    households["hours"][queue] = np.minimum(np.maximum(hired - np.arange(len(queue)), 0.0), 1.0)
    model.tally["unemployment"] = 1 - hired / households.size


def _whole_workers(wanted: Floats, available: float) -> Floats:
    """Proportional shares, rounded so that the largest remainders get the workers left over."""
    if wanted.sum() <= available:
        return wanted
    remainders, workers = np.modf(wanted * (available / wanted.sum()))
    workers[np.argsort(-remainders, kind="stable")[: round(available - workers.sum())]] += 1
    return workers


def pay_wages(model: InterbankState) -> None:
    """Wages, their tax and the government's transfers, all before the shops open."""
    households, payments = model.households, model.payments
    payments.pay(model.firms, model.firms.table["wage_bill"], households, households.table["pay"])
    payments.pay_out(
        model.government, households, households.table["transfer"] - households.table["tax"]
    )
