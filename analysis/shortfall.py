"""Value at risk and expected shortfall of a sample of losses. Losses are positive."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Floats, long_enough, numbers, share


def value_at_risk(losses: ArrayLike, tail: float = 0.05) -> Floats:
    """The least of the worst share `tail` of the losses, rounded up: the 13th worst of 250.

    A table gives one value per row.
    """
    return _worst(losses, tail).min(axis=-1)


def expected_shortfall(losses: ArrayLike, tail: float = 0.05) -> Floats:
    """The mean of the worst share `tail` of the losses, rounded up: the 13 worst of 250.

    A table gives one value per row.
    """
    return _worst(losses, tail).mean(axis=-1)


def _worst(losses: ArrayLike, tail: float) -> Floats:
    share(tail, "tail")
    sample = numbers(losses, "losses")
    long_enough(sample.shape[-1], "losses", 1)
    count = max(1, math.ceil(tail * sample.shape[-1] - 1e-9))
    return np.sort(sample)[..., -count:]
