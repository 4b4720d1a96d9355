"""The spread, lopsidedness and tails of a sample, by moments and by measures that outliers spare.

Every function takes one sample, or a table with one row per run. A measure whose denominator is
zero, such as the skewness of a constant, is NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Floats, long_enough, numbers
from ._ratios import ratio_or_nan


def median_deviation(values: ArrayLike) -> Floats:
    """The median of |x − median|, unscaled: 0.674 for a standard normal."""
    return np.median(np.abs(_from_median(values)), axis=-1)


def skewness(values: ArrayLike) -> Floats:
    """The third standardised moment: 0 for a normal."""
    return _standardised_moment(values, 3)


def kurtosis(values: ArrayLike) -> Floats:
    """The fourth standardised moment: 3 for a normal."""
    return _standardised_moment(values, 4)


def robust_skewness(values: ArrayLike) -> Floats:
    """Groeneveld and Meeden's (mean − median) / mean|x − median|, from −1 to 1."""
    gaps = _from_median(values)
    return ratio_or_nan(gaps.mean(axis=-1), np.abs(gaps).mean(axis=-1))


def robust_kurtosis(values: ArrayLike) -> Floats:
    """Moors's ((E7 − E5) + (E3 − E1)) / (E6 − E2), with Ek the k/8 quantile: 1.23 for a normal."""
    e1, e2, e3, e5, e6, e7 = np.quantile(_sample(values), np.array([1, 2, 3, 5, 6, 7]) / 8, axis=-1)
    return ratio_or_nan((e7 - e5) + (e3 - e1), e6 - e2)


def _sample(values: ArrayLike) -> Floats:
    sample = numbers(values, "values")
    long_enough(sample.shape[-1], "values", 1)
    return sample


def _from_median(values: ArrayLike) -> Floats:
    sample = _sample(values)
    return sample - np.median(sample, axis=-1, keepdims=True)


def _standardised_moment(values: ArrayLike, order: int) -> Floats:
    # From the median, a constant is exactly zero; scaled to 1, no power overflows.
    gaps = _from_median(values)
    gaps = ratio_or_nan(gaps, np.abs(gaps).max(axis=-1, keepdims=True))
    gaps -= gaps.mean(axis=-1, keepdims=True)
    return ratio_or_nan((gaps**order).mean(axis=-1), (gaps**2).mean(axis=-1) ** (order / 2))
