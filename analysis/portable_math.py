"""Exponentials and powers that round alike on every processor, to within about 1e-15.

NumPy's differ in the last digit with the instruction set, and a chaotic economy turns that digit
into another history. These use only +, −, × and ÷, whose rounding IEEE 754 fixes. They are for
values that feed back into a run; a value that is only compared with a threshold needs none of this.
"""

import math
from typing import Any

from numba import njit, vectorize

# ln 2 in two parts; the first has so few bits that a whole multiple of it is exact.
LN2_HIGH, LN2_LOW = 0.693145751953125, 1.4286068203094173e-06
EXP_SERIES = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
ATANH_SERIES = tuple(1 / n for n in range(21, 0, -2))


@njit(cache=True)
def _exp(x: float) -> float:
    if not abs(x) < 750:  # 0, infinite or not a number on any machine
        return math.exp(x)
    doublings = math.floor(x / (LN2_HIGH + LN2_LOW) + 0.5)
    rest, total = x - doublings * LN2_HIGH - doublings * LN2_LOW, 0.0
    for coefficient in EXP_SERIES:
        total = total * rest + coefficient
    return math.ldexp(total, doublings)


@njit(cache=True)
def _log(x: float) -> float:
    """ln m = 2·atanh((m − 1)/(m + 1)), for the mantissa m of a finite x above 0."""
    mantissa, doublings = math.frexp(x)
    if mantissa < 0.7:
        mantissa, doublings = 2 * mantissa, doublings - 1
    ratio, total = (mantissa - 1) / (mantissa + 1), 0.0
    for coefficient in ATANH_SERIES:
        total = total * (ratio * ratio) + coefficient
    return doublings * LN2_HIGH + (2 * ratio * total + doublings * LN2_LOW)


@vectorize(cache=True)
def exp(x: Any) -> Any:
    """As `np.exp`."""
    return _exp(float(x))


@vectorize(cache=True)
def power(base: Any, exponent: Any) -> Any:
    """As `np.power` on floats."""
    if 0 < base < math.inf and exponent != 1:
        return _exp(exponent * _log(float(base)))
    return float(base) ** exponent
