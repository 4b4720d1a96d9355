"""The concentration index k of Catullo, Gallegati and Palestrini (2015)."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._inputs import Floats, floats


def top_banks(adjusted_degrees: ArrayLike) -> NDArray[np.intp]:
    """The positions of the top 5% of banks, rounded up, largest first. Idle banks are left out."""
    degrees = floats(adjusted_degrees, "adjusted_degrees", (1,))
    _falling(degrees)
    top = np.argsort(-degrees, kind="stable")[: _top_count(len(degrees))]
    return top[degrees[top] > 0]


def concentration(adjusted_degrees: ArrayLike) -> float:
    """Eq. 30: k, the top 5% of banks' share of all adjusted degree; 0 when nobody lends.

    A degree that is not finite gives NaN, so that a run which blows up can still be recorded.
    """
    running = np.add.accumulate(_falling(floats(adjusted_degrees, "adjusted_degrees", (1,))))
    total = running.item(-1) if len(running) else 0.0
    if not math.isfinite(total):
        return math.nan
    return running.item(_top_count(len(running)) - 1) / total if total else 0.0


def _falling(adjusted_degrees: Floats) -> Floats:
    degrees = adjusted_degrees.copy()
    degrees.sort()
    if len(degrees) and degrees.item(0) < 0:
        raise ValueError("adjusted_degrees holds negative values")
    return degrees[::-1]


def _top_count(banks: int) -> int:
    return -(-banks // 20)
