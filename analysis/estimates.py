"""Means over independent runs, with their uncertainty."""

import math
from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Floats, floats, same_shape, share


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and confidence interval, from `n` runs."""

    value: float
    se: float
    low: float
    high: float
    n: int


@dataclass(frozen=True)
class Difference(Estimate):
    """An estimated difference, with the two-sided p-value of its being zero."""

    p_value: float


def mean_interval(values: ArrayLike, confidence: float = 0.95) -> Estimate:
    """The mean of one value per run, with Student's t interval.

    NaN marks a run where the statistic is undefined; it is left out, and `n` counts the rest.
    """
    from scipy.special import stdtrit

    share(confidence, "confidence")
    sample = _per_run(values, "values")
    sample = sample[~np.isnan(sample)]
    n = len(sample)
    mean = float(sample.mean()) if n else math.nan
    if n < 2:
        return Estimate(mean, math.nan, math.nan, math.nan, n)
    se = float(sample.std(ddof=1)) / math.sqrt(n)
    margin = float(stdtrit(n - 1, (1 + confidence) / 2)) * se
    return Estimate(mean, se, mean - margin, mean + margin, n)


def paired_test(first: ArrayLike, second: ArrayLike, confidence: float = 0.95) -> Difference:
    """The mean of `first` − `second` and its paired t-test. Runs are paired by position.

    Identical samples give a p-value of 1. A pair with a NaN is left out.
    """
    from scipy.special import stdtr

    a, b = _per_run(first, "first"), _per_run(second, "second")
    same_shape(first=a, second=b)
    mean = mean_interval(a - b, confidence)
    if mean.se == 0:
        p_value = float(mean.value == 0)
    else:
        p_value = 2 * float(stdtr(mean.n - 1, -abs(mean.value) / mean.se))
    return Difference(**asdict(mean), p_value=p_value)


def _per_run(values: ArrayLike, name: str) -> Floats:
    sample = floats(values, name, (1,))
    if np.isinf(sample).any():
        raise ValueError(f"{name} holds infinite values")
    return sample
