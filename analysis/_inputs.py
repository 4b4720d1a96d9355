"""Turning a caller's lists, arrays and frames into checked NumPy arrays."""

from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_SHAPES = {0: "one number", 1: "one series", 2: "a table with one row per run"}


def floats(values: ArrayLike, name: str, ndim: tuple[int, ...] = (1, 2)) -> Floats:
    """Floats, finite or not, as one series or as one row per run."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers only, in rows of equal length") from None
    if array.ndim not in ndim:
        allowed = " or ".join(_SHAPES[n] for n in ndim)
        raise ValueError(f"{name} must be {allowed}, but has shape {array.shape}")
    return array


def numbers(values: ArrayLike, name: str, ndim: tuple[int, ...] = (1, 2)) -> Floats:
    array = floats(values, name, ndim)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds missing or infinite values")
    return array


def positive(values: ArrayLike, name: str, ndim: tuple[int, ...] = (1, 2)) -> Floats:
    array = numbers(values, name, ndim)
    if (array <= 0).any():
        raise ValueError(f"{name} must be above zero, but holds {array.min():g}")
    return array


def flags(values: ArrayLike, name: str, ndim: tuple[int, ...] = (1, 2)) -> Flags:
    array = numbers(values, name, ndim)
    if ((array != 0) & (array != 1)).any():
        raise ValueError(f"{name} must hold only True and False, or 1 and 0")
    return array == 1


def same_shape(**arrays: np.ndarray) -> None:
    if len({array.shape for array in arrays.values()}) > 1:
        shapes = ", ".join(f"{name} is {array.shape}" for name, array in arrays.items())
        raise ValueError(f"shapes must match, but {shapes}")


def whole(value: int, name: str, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")


def share(value: float, name: str) -> None:
    if not isinstance(value, Real) or not 0 < value < 1:
        raise ValueError(f"{name} must lie between 0 and 1, not {value!r}")


def long_enough(length: int, name: str, least: int) -> None:
    if length < least:
        raise ValueError(f"{name} must have at least {least} values per run, not {length}")
