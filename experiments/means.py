"""Means over the seeds of each grid point, with 95% intervals."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..analysis import mean_interval
from .design import Design


def statistic_means(design: Design, summaries: pd.DataFrame) -> pd.DataFrame:
    """A row per grid point and statistic. `n` counts the runs in which it is defined."""
    points, rows = len(design.points), []
    columns = {name: summaries[name].to_numpy() for name in design.statistics}
    for point in range(points):
        for name, values in columns.items():
            with np.errstate(all="ignore"):  # a runaway's squares overflow
                mean = mean_interval(values[point::points])
            rows.append((name, mean.value, mean.se, mean.low, mean.high, mean.n))
    means = pd.DataFrame(rows, columns=["statistic", "mean", "se", "low", "high", "n"])
    return _beside_grid(design, means)


class SeriesMeans:
    """The mean of every series in every period, by Welford's method, one run at a time."""

    def __init__(self, design: Design) -> None:
        self.design = design
        shape = (len(design.points), design.template.periods, len(design.economy.recorded))
        self._count = np.zeros(shape, np.int64)
        self._mean, self._squares = np.zeros(shape), np.zeros(shape)

    def add(self, run: int, series: NDArray[np.float64]) -> None:
        """Take in a run's series, which may end early, and are NaN where undefined."""
        at = run % len(self.design.points), slice(len(series))
        defined = ~np.isnan(series)
        self._count[at] += defined
        series = np.where(defined, series, self._mean[at])  # which moves nothing
        with np.errstate(all="ignore"):
            gap = series - self._mean[at]
            self._mean[at] += gap / np.maximum(self._count[at], 1)
            self._squares[at] += gap * (series - self._mean[at])

    def frame(self) -> pd.DataFrame:
        """A row per grid point, period and series. `n` counts the runs that define it then."""
        from scipy.special import stdtrit

        points, periods, width = self._mean.shape
        count = self._count
        with np.errstate(all="ignore"):
            mean = np.where(count > 0, self._mean, np.nan)
            se = np.where(count > 1, np.sqrt(self._squares / (count - 1) / count), np.nan)
            margin = stdtrit(np.maximum(count - 1, 1), 0.975) * se
            low, high = mean - margin, mean + margin
        means = {
            "period": np.tile(np.repeat(np.arange(1, periods + 1), width), points),
            "series": list(self.design.economy.recorded) * (points * periods),
            "mean": mean.ravel(),
            "se": se.ravel(),
            "low": low.ravel(),
            "high": high.ravel(),
            "n": count.ravel(),
        }
        return _beside_grid(self.design, pd.DataFrame(means))


def _beside_grid(design: Design, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` has an equal block for each grid point."""
    point = np.repeat(np.arange(len(design.points)), len(rows) // len(design.points))
    return pd.concat([design.grid.iloc[point].reset_index(drop=True), rows], axis=1)
