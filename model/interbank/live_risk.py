"""The measures as the dashboard shows them, at a cost that a frame can bear.

A measure that the run keeps up is shown as the supervisor had it, so that it explains the caps.
Any other is worked out for the period shown. What is kept between frames is no part of the model.
"""

from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ...analysis.market import srisk
from ..core.array_types import Floats
from . import risk, supervision
from .state import InterbankState

T = TypeVar("T")

_KEPT: WeakKeyDictionary[InterbankState, dict[str, tuple[object, Any]]] = WeakKeyDictionary()


def scores(name: str, model: InterbankState) -> Floats:
    """One of the four measures."""
    changed = model.applied and model.applied[-1].period > model.period
    if name in supervision.measured(model.params) and not changed:
        return _if_open(model, model.banks.table[name])
    return _if_open(model, (_market if name in supervision.MARKET else _stress)(name, model))


def capital_lacking(model: InterbankState) -> Floats:
    """SRISK, from LRMES."""
    equity, loss = model.banks.values("equity"), np.nan_to_num(scores("lrmes", model))
    debt = model.banks.values("exposure") - equity
    return _if_open(model, srisk(debt, equity, loss, 1 / model.params.max_leverage))


def capital_required(model: InterbankState) -> Floats:
    """ψ: one over the leverage cap."""
    return _if_open(model, 1 / model.banks.values("leverage_cap"))


def expected_shortfall(model: InterbankState) -> Floats:
    return _if_open(model, model.banks.values("expected_shortfall"))


def _if_open(model: InterbankState, values: Floats) -> Floats:
    return np.where(model.banks.table["failed"], np.nan, values)


def _market(name: str, model: InterbankState) -> Floats:
    params, seen = model.params, model.central_bank.table["returns_seen"].item()
    stamp = seen // params.refit_interval, seen < params.shortest_window, params.tail_share
    fit = _remembered(model, "fit", stamp, lambda: risk.refit(model, None))
    return getattr(risk.market(model, fit), name)


def _stress(name: str, model: InterbankState) -> Floats:
    params = model.params
    # With gradual deposits a test can take seconds, so the page waits as long as the rule would.
    interval = getattr(params, supervision.INTERVALS[name]) if params.gradual_deposits else 1
    stamp = model.period // interval, len(model.applied), params
    test = risk.STRESS_TESTS[name]
    return _remembered(model, name, stamp, lambda: test(model, model.period + 1).scores)


def _remembered(model: InterbankState, name: str, stamp: object, work_out: Callable[[], T]) -> T:
    kept = _KEPT.setdefault(model, {})
    if name not in kept or kept[name][0] != stamp:
        kept[name] = stamp, work_out()
    return kept[name][1]
