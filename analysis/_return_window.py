"""A window of returns, checked, centred and scaled for the market measures."""

from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Flags, Floats, numbers

FLAT = 1e-10


class ReturnWindow(NamedTuple):
    """One row per bank, then the market's. A flat row is all zeros, with an sd of 0."""

    scaled: Floats
    sd: Floats

    @property
    def usable(self) -> Flags:
        """Which banks move, in a market that moves."""
        return (self.sd[:-1] > 0) & (self.sd[-1] > 0)


def paired(returns: ArrayLike, market: ArrayLike) -> tuple[Floats, Floats]:
    """Finite returns, with one row per period, and the market's in the same periods."""
    own, index = numbers(returns, "returns"), numbers(market, "market", (1,))
    if len(own) != len(index):
        raise ValueError(
            f"returns must have one row per period, but has {len(own)} "
            f"where market has {len(index)}"
        )
    return own, index


def window(returns: ArrayLike, market: ArrayLike) -> ReturnWindow:
    series = np.ascontiguousarray(np.column_stack(paired(returns, market)).T)
    periods = max(series.shape[1], 1)
    series -= series.sum(axis=1, keepdims=True) / periods
    sd = np.sqrt(np.einsum("ij,ij->i", series, series) / periods)
    sd[sd < FLAT] = 0
    series /= np.where(sd > 0, sd, np.inf)[:, None]
    return ReturnWindow(series, sd)


def tail_share(tail: float) -> None:
    if not isinstance(tail, Real) or not 0 < tail < 0.5:
        raise ValueError(f"tail must lie between 0 and 0.5, not {tail!r}")
