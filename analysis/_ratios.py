"""A ratio that is undefined where there is nothing to divide by."""

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Floats


def ratio_or_nan(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """`top` / `bottom`, and a quiet NaN where `bottom` is zero."""
    return np.divide(top, np.where(np.equal(bottom, 0), np.nan, bottom))
