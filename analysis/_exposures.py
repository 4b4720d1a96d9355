"""Checking a matrix of interbank loans, and the numbers that go with it, without filling it in."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Floats, floats, numbers


def loan_matrix(exposures: Any) -> Any:
    """A new sparse matrix by borrower, without repeated or zero entries. The row is the lender."""
    from scipy.sparse import csc_array, issparse

    given = exposures if issparse(exposures) else floats(exposures, "exposures", (1, 2))
    if len(given.shape) != 2 or given.shape[0] != given.shape[1]:
        raise ValueError(f"exposures must be a square matrix, but has shape {given.shape}")
    loans = csc_array(given, dtype=np.float64, copy=True)
    if (numbers(loans.data, "exposures") < 0).any():
        raise ValueError("exposures holds negative amounts")
    loans.sum_duplicates()
    loans.eliminate_zeros()
    if loans.diagonal().any():
        raise ValueError("exposures must have a zero diagonal: no bank lends to itself")
    return loans


def per_bank(values: ArrayLike, name: str, banks: int, *, signed: bool = False) -> Floats:
    array = numbers(values, name, (1,))
    if len(array) != banks:
        raise ValueError(f"{name} must have a value for each of {banks} banks, not {len(array)}")
    if not signed and (array < 0).any():
        raise ValueError(f"{name} holds negative values")
    return array


def rate(value: float, name: str) -> float:
    if not isinstance(value, Real) or not 0 <= value <= 1:
        raise ValueError(f"{name} must be from 0 to 1, not {value!r}")
    return float(value)
