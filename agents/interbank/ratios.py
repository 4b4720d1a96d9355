"""Ratios as the equations take them, where there may be nothing to divide by."""

from typing import Any

import numpy as np

DUST = 1e-9
"""An amount smaller than this is rounding: it fails nobody and makes no loan."""


def ratio_or_zero(top: Any, bottom: Any) -> Any:
    """`top / bottom`, and 0 where there is nothing to divide by."""
    return top / np.where(bottom > 0, bottom, np.inf)


def share(part: Any, whole: Any) -> Any:
    """As `ratio_or_zero`, kept between 0 and 1."""
    return np.minimum(np.maximum(ratio_or_zero(part, whole), 0.0), 1.0)
