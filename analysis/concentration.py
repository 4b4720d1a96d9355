"""The concentration index k of Catullo, Gallegati and Palestrini (2015)."""

import math
from itertools import accumulate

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
    degrees = _falling(floats(adjusted_degrees, "adjusted_degrees", (1,)))
    running = list(accumulate(degrees, initial=0.0))  # `sum` rounds differently by Python version
    if not math.isfinite(running[-1]):
        return math.nan
    return running[_top_count(len(degrees))] / running[-1] if running[-1] else 0.0


def _falling(adjusted_degrees: Floats) -> list[float]:
    """Checked and sorted. A list, as at a few dozen banks NumPy's calls outweigh the arithmetic."""
    degrees = np.sort(adjusted_degrees)[::-1].tolist()
    if degrees and degrees[-1] < 0:
        raise ValueError("adjusted_degrees holds negative values")
    return degrees


def _top_count(banks: int) -> int:
    return -(-banks // 20)
