"""The two tests from which every economy's `check` is made."""

import numpy as np
from numpy.typing import ArrayLike


class AccountingError(AssertionError):
    """An identity that must always hold does not."""


def require(identity: str, holds: ArrayLike) -> None:
    """Raise `AccountingError` unless `holds` is true throughout."""
    broken = np.flatnonzero(np.logical_not(holds))
    if len(broken):
        where = f" (first in row {broken[0]}, {len(broken)} in all)" if np.ndim(holds) else ""
        raise AccountingError(f"Broken: {identity}{where}.")


def require_equal(identity: str, left: ArrayLike, right: ArrayLike) -> None:
    """As `require`, for amounts that agree up to rounding."""
    require(identity, np.isclose(left, right, rtol=1e-9, atol=1e-12))
