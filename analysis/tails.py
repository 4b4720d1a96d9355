"""How fast the upper tail of a distribution thins out."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import numbers, share


def tail_exponent(sample: ArrayLike, top: float = 0.1) -> float:
    """α in P(X ≥ x) ∝ x^−α, by least squares of log rank on log size.

    The fit uses the largest share `top` of the positive values. It does not test for a power law,
    and is NaN without three values to fit, or if they are all equal.
    """
    share(top, "top")
    values = numbers(sample, "sample", (1,))
    falling = np.sort(values[values > 0])[::-1]
    sizes = np.log(falling[: math.floor(top * len(falling) + 1e-9)])
    if len(sizes) < 3 or sizes[0] == sizes[-1]:
        return math.nan
    sizes -= sizes.mean()
    return float(-sizes @ np.log(np.arange(1, len(sizes) + 1)) / (sizes @ sizes))


def excess_variation(sample: ArrayLike, top: float = 0.25) -> float:
    """The sd over the mean of the amounts by which values exceed the quantile 1 − `top`.

    An exponential tail gives 1, a heavier one more, and a normal's upper quarter about 0.82.
    """
    share(top, "top")
    values = numbers(sample, "sample", (1,))
    excess = values - np.quantile(values, 1 - top) if len(values) else values
    excess = excess[excess > 0]
    return float(excess.std(ddof=1) / excess.mean()) if len(excess) > 1 else math.nan
