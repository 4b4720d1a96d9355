"""Annual values, growth, and the dating of crises (Catullo, Gallegati and Palestrini, 2015).

Every function takes one series, or a table with one row per run, and works along time.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Flags, Floats, numbers, positive, share, whole


def annual(values: ArrayLike, periods_per_year: int = 4) -> Floats:
    """The mean of each whole year; an unfinished last year is left out."""
    whole(periods_per_year, "periods_per_year", 1)
    series = numbers(values, "values")
    years = series.shape[-1] // periods_per_year
    blocks = (*series.shape[:-1], years, periods_per_year)
    return series[..., : years * periods_per_year].reshape(blocks).mean(axis=-1)


def growth(levels: ArrayLike, log: bool = True) -> Floats:
    """ln Y[t] − ln Y[t−1], or Y[t] / Y[t−1] − 1 if not `log`; one value shorter than `levels`."""
    series = positive(levels, "levels")
    factors = series[..., 1:] / series[..., :-1]
    return np.log(factors) if log else factors - 1


def crash_years(annual_output: ArrayLike, fall: float = 0.15) -> Flags:
    """True where output is more than `fall` below the year before. The first year is False."""
    share(fall, "fall")
    output = _output(annual_output)
    crashes = np.zeros(output.shape, dtype=bool)
    crashes[..., 1:] = output[..., 1:] < (1 - fall) * output[..., :-1]
    return crashes


def slump_starts(annual_output: ArrayLike, fall: float = 0.05, years: int = 3) -> Flags:
    """True where output goes on to shrink by more than `fall` a year, compounded over `years`.

    The last `years` values are False, since their future is unknown.
    """
    share(fall, "fall")
    whole(years, "years", 1)
    output = _output(annual_output)
    slumps = np.zeros(output.shape, dtype=bool)
    slumps[..., :-years] = output[..., years:] < (1 - fall) ** years * output[..., :-years]
    return slumps


def crisis_ahead(
    annual_output: ArrayLike, crash_fall: float = 0.15, slump_fall: float = 0.05, years: int = 3
) -> Flags:
    """The label C[t]: a crash comes within `years` years after t, or a slump starts at t.

    The last `years` years cannot be labelled, so the result is that much shorter than the input
    (empty for a short one). Its mean is the crisis probability.
    """
    share(crash_fall, "crash_fall")
    share(slump_fall, "slump_fall")
    crashes = crash_years(annual_output, crash_fall)
    ahead = slump_starts(annual_output, slump_fall, years)[..., :-years]
    for lead in range(1, years + 1):
        ahead |= crashes[..., lead : lead + ahead.shape[-1]]
    return ahead


def _output(annual_output: ArrayLike) -> Floats:
    output = numbers(annual_output, "annual_output")
    if (output < 0).any():
        raise ValueError("annual_output must be in levels, but holds negative values")
    return output
