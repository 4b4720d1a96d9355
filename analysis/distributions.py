"""Size and degree distributions, in the form that log-log axes need."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Floats, numbers, whole


class TailCurve(NamedTuple):
    """Rising values, and the share of the sample at or above each."""

    values: Floats
    shares: Floats


def tail_curve(sample: ArrayLike, points: int | None = None) -> TailCurve:
    """The complementary distribution function, on which a power law is a straight log-log line.

    Values of zero or less count in the sample, but get no point, since they have no logarithm.
    `points` thins the curve to at most that many, evenly spread over the log of the share.
    """
    if points is not None:
        whole(points, "points", 2)
    rising = np.sort(numbers(sample, "sample", (1,)))
    values = rising[rising > 0]
    if points is not None and len(values) > points:
        values = values[-np.geomspace(1, len(values), points).round().astype(int)]
    values = np.unique(values)
    return TailCurve(values, (len(rising) - np.searchsorted(rising, values)) / max(len(rising), 1))
