"""Morris's and Sobol's sensitivity indices of any function, through SALib."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..support.errors import InputError, shown, unknown, whole_number
from ..support.optional_libraries import optional
from .run_warnings import RunWarning
from .seeds import MAX_RUNS, run_seeds

DEFAULT_SAMPLES = {"morris": 20, "sobol": 128}
LEVELS = 4
RESAMPLES = 500


class Sampling:
    """Points in the unit cube, in blocks: a Morris trajectory, or one of Saltelli's samples."""

    def __init__(self, names: Sequence[str], method: str, samples: int | None, seed: int) -> None:
        if not isinstance(method, str) or method not in DEFAULT_SAMPLES:
            raise unknown("method", method, DEFAULT_SAMPLES)
        samples = DEFAULT_SAMPLES[method] if samples is None else samples
        self.samples = whole_number("samples", samples, 2, MAX_RUNS // (len(names) + 2))
        self.method, self.names = method, list(names)
        self._seed = run_seeds(seed, 1)[0] + 1  # SALib takes 0 for no seed
        self._problem = {
            "num_vars": len(names),
            "names": self.names,
            "bounds": [[0, 1]] * len(names),
        }
        if method == "sobol" and self.samples.bit_count() > 1:
            above = 1 << self.samples.bit_length()
            raise InputError(f"Sobol needs samples to be a power of 2, such as {above}.")
        options = {"calc_second_order": False} if method == "sobol" else {"num_levels": LEVELS}
        self._options: dict[str, Any] = {**options, "seed": self._seed}
        self.points: NDArray[np.float64] = self._salib("sample").sample(
            self._problem, self.samples, **self._options
        )

    def _salib(self, part: str) -> Any:
        return optional(f"SALib.{part}.{self.method}", "sensitivity", "Sensitivity analysis")

    def usable(self, values: NDArray[np.float64]) -> NDArray[np.bool_]:
        """For each block, whether all its values are defined. Others are left out whole."""
        return np.asarray(np.isfinite(values.reshape(self.samples, -1)).all(axis=1))

    def warn_of_left_out(self, values: NDArray[np.float64], what: str) -> None:
        """One `RunWarning`, if any block is not usable."""
        if left_out := int(np.sum(~self.usable(values))):
            message = (
                f"{left_out} of {self.samples} samples are left out, "
                f"since {what} is undefined in them; this can bias the indices."
            )
            warnings.warn(message, RunWarning, stacklevel=3)

    def obstacle(self, values: NDArray[np.float64], what: str) -> str:
        """Why these values give no indices; empty if they do."""
        usable = self.usable(values)
        if usable.sum() < 2:
            return (
                f"{what} is undefined at {np.sum(~np.isfinite(values)):,} of {len(values):,} "
                "points, which leaves too few to analyse; try longer runs or narrower ranges."
            )
        kept = np.repeat(usable, len(values) // self.samples)
        if np.ptp(values[kept]) == 0:
            return f"{what} is {values[kept][0]:g} at every point, so nothing moves it."
        return ""

    def indices(self, values: NDArray[np.float64], what: str) -> pd.DataFrame:
        """A row per factor, from a value per point. Intervals are 95%, by bootstrap."""
        if obstacle := self.obstacle(values, what):
            raise InputError(obstacle)
        kept = np.repeat(self.usable(values), len(values) // self.samples)
        data = (self.points[kept], values[kept]) if self.method == "morris" else (values[kept],)
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            found = self._salib("analyze").analyze(
                self._problem, *data, num_resamples=RESAMPLES, **self._options
            )

        def with_interval(name: str, key: str) -> dict[str, Any]:
            value, margin = np.asarray(found[key]), np.asarray(found[f"{key}_conf"])
            return {name: value, f"{name}_low": value - margin, f"{name}_high": value + margin}

        if self.method == "sobol":
            columns = with_interval("first", "S1") | with_interval("total", "ST")
        else:
            columns = with_interval("mu_star", "mu_star")
            columns |= {name: np.asarray(found[name]) for name in ("mu", "sigma")}
        return pd.DataFrame(columns, index=pd.Index(self.names, name="parameter"))


def sensitivity_indices(
    function: Callable[..., float],
    ranges: Mapping[str, tuple[float, float]],
    method: str = "morris",
    samples: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The indices of any function of keywords, each uniform over its (low, high) in `ranges`.

    The table is that of `Sensitivity.indices`. A sample in which the function gives NaN or an
    infinity is left out, with a `RunWarning`.
    """
    if not isinstance(ranges, Mapping) or not ranges:
        raise InputError(f"ranges must map each name to (low, high), not {shown(ranges)}.")
    low, high = np.array([checked_range(name, ends) for name, ends in ranges.items()]).T
    sampling = Sampling(list(ranges), method, samples, seed)
    points = (low + sampling.points * (high - low)).tolist()
    values = np.array([function(**dict(zip(ranges, at, strict=True))) for at in points], float)
    indices = sampling.indices(values, "The function")
    sampling.warn_of_left_out(values, "the function")
    return indices


def checked_range(name: str, ends: Any) -> tuple[float, float]:
    """Two finite numbers in rising order, which may come as text. Raises `InputError`."""
    try:
        low, high = map(float, () if isinstance(ends, str) else ends)
    except (TypeError, ValueError, OverflowError):
        low = high = math.nan
    if not (low < high and math.isfinite(high - low)):
        raise InputError(f"The range of {name} needs a low and a higher number, not {shown(ends)}.")
    return low, high
