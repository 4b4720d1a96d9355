"""The numbers that sum up one run, for any economy, from what the economy declares."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .. import analysis
from ..model import Economy, economy_class
from ..model.core.interventions import MAX_PERIODS
from ..model.view import Slumps
from ..support.errors import InputError, unknown, warn_user, whole_number

Table = pd.DataFrame | Mapping[str, ArrayLike]


class Sample:
    """The periods of one run that count, with the yearly values that statistics share."""

    def __init__(self, economy: type[Economy], series: Table, burn_in: int) -> None:
        self.economy, self._series = economy, series
        self._kept = np.asarray(series["period"]) > burn_in

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        return np.asarray(self._series[name], dtype=float)[self._kept]

    def yearly(self, name: str) -> NDArray[np.float64]:
        """The mean of each whole year; NaN if the series is undefined in any of its periods."""
        values, per_year = self[name], self.economy.periods_per_year
        gaps = np.isnan(values)
        means = analysis.annual(np.where(gaps, 0, values), per_year)
        return np.where(analysis.annual(gaps.astype(float), per_year) > 0, np.nan, means)

    def defined(self, name: str) -> NDArray[np.float64]:
        """The series, without the periods in which it is undefined."""
        values = self[name]
        return values[~np.isnan(values)]

    def labelled_years(self, *names: str) -> NDArray[np.float64]:
        """A row for each series, then one for `crises`, in the years that define them all."""
        signals = [self.yearly(name)[: len(self.crises)] for name in names]
        years = np.array([*signals, self.crises], float)
        return years[:, ~np.isnan(years).any(axis=0)]

    @cached_property
    def crises(self) -> NDArray[np.bool_]:
        """For each year that can be labelled, whether a crisis lies ahead."""
        return analysis.crisis_ahead(self.yearly(str(self.economy.view.output)))


@dataclass(frozen=True)
class Statistic:
    """One number per run. `label` and `unit` are for axes and tables."""

    name: str
    label: str
    unit: str
    measure: Callable[[Sample], Any]


def statistics_of(economy: str | type[Economy]) -> dict[str, Statistic]:
    """An economy's statistics by name, the most telling first.

    Where `view.output` exists: `growth_sd` and `growth_autocorrelation`. Where crises are dated in
    it: `crisis_probability`, and with `view.alarm`, `auroc_<series>` for the alarm and for its
    rival. With `view.growth`: `growth_sd`. With `view.slumps`: `slump_share`. Always:
    `mean_<series>` for every series.
    """
    cls = economy_class(economy)
    output, alarm = cls.view.output, cls.view.alarm
    found = []
    if cls.view.crisis_series:
        found.append(
            Statistic("crisis_probability", "Crisis probability", "share of years", _crisis_share)
        )
    if slumps := cls.view.slumps:
        measure = partial(_slump_share, slumps)
        found.append(Statistic("slump_share", "Time in slumps", "share of periods", measure))
    if output:
        pace = "yearly" if cls.periods_per_year > 1 else "per-period"
        found += [
            Statistic("growth_sd", "Growth volatility", f"sd of {pace} log growth", _growth_sd),
            Statistic("growth_autocorrelation", "Growth autocorrelation", pace, _autocorrelation),
        ]
    elif growth := cls.view.growth:
        measure = partial(_sd, growth)
        found.append(Statistic("growth_sd", "Growth volatility", f"sd of {growth}", measure))
    if cls.view.crisis_series and alarm:
        for name in (alarm.series, alarm.rival):
            label = f"{cls.recorded[name].label}: AUROC"
            found.append(Statistic(f"auroc_{name}", label, "0.5 is chance", partial(_auroc, name)))
    for name, series in cls.recorded.items():
        label = f"{series.label}: mean"
        found.append(Statistic(f"mean_{name}", label, series.unit, partial(_mean, name)))
    return {each.name: each for each in found}


def headline_series(economy: type[Economy]) -> list[str]:
    """The series worth showing unasked: those that the economy charts, or else its first few."""
    charted = [name for chart in economy.view.charts for name in chart.series]
    return list(dict.fromkeys(charted or economy.recorded))[:9]


def headline_statistics(economy: type[Economy]) -> list[Statistic]:
    """The statistics worth showing unasked."""
    known = statistics_of(economy)
    special = [name for name in known if not name.startswith("mean_")]
    means = [f"mean_{name}" for name in headline_series(economy)]
    return [known[name] for name in [*special, *means][:9]]


def statistic_named(economy: str | type[Economy], name: object) -> Statistic:
    """The statistic that a user asked for. Raises `InputError`."""
    known = statistics_of(economy)
    if not isinstance(name, str) or name not in known:
        raise unknown(
            "statistic", name, known, {each.removeprefix("mean_"): each for each in known}
        )
    return known[name]


def summarise(
    economy: str | type[Economy],
    series: Table,
    *,
    since: int | None = None,
    burn_in: int | None = None,
    names: Iterable[str] | None = None,
) -> dict[str, float]:
    """Every statistic, or those in `names`, of one run's `model.series()`.

    They count from the period `since`, or leave out the periods up to `burn_in`. By default they
    begin after the economy's burn-in, or with the run's policy, whose start is in the table's
    `attrs`. A statistic is NaN where the run leaves it undefined: too few years, output of zero, or
    an AUROC with no crisis.
    """
    cls = economy_class(economy)
    if since is not None:
        if burn_in is not None:
            raise InputError("Give since or burn_in, not both.")
        burn_in = whole_number("since", since, 1, MAX_PERIODS) - 1
    sample = Sample(cls, series, _left_out(cls, series) if burn_in is None else burn_in)
    chosen = statistics_of(cls) if names is None else {n: statistic_named(cls, n) for n in names}
    with np.errstate(all="ignore"):
        return {name: _measured(statistic, sample) for name, statistic in chosen.items()}


def _left_out(economy: type[Economy], series: Table) -> int:
    """A table from a file has lost the start of its policy, though it may show that one acted."""
    if since := getattr(series, "attrs", {}).get("since"):
        return since - 1
    active = economy.view.active
    if economy.view.policy and active and active in series:
        acted = np.asarray(series["period"])[np.asarray(series[active]) > 0]
        if len(acted) and acted.min() > economy.burn_in + 1:
            warn_user(
                f"These statistics count from period {economy.burn_in + 1:,}, but the policy "
                f"first acts in period {acted.min():,}. Pass since= with the period to count from."
            )
    return economy.burn_in


def _measured(statistic: Statistic, sample: Sample) -> float:
    try:
        value = float(statistic.measure(sample))
    except ValueError:  # how `analysis` refuses a series that is too short or not positive
        return math.nan
    return value if math.isfinite(value) else math.nan


def _mean(name: str, sample: Sample) -> float:
    values = sample.defined(name)
    return values.mean() if len(values) else math.nan


def _sd(name: str, sample: Sample) -> float:
    values = sample.defined(name)
    return values.std(ddof=1) if len(values) > 1 else math.nan


def _crisis_share(sample: Sample) -> float:
    return sample.crises.mean() if len(sample.crises) else math.nan


def _slump_share(slumps: Slumps, sample: Sample) -> float:
    values = sample.defined(slumps.series)
    return float(slumps.among(values).mean()) if len(values) else math.nan


def _growth_sd(sample: Sample) -> Any:
    return analysis.growth_sd(sample.yearly(str(sample.economy.view.output)))


def _autocorrelation(sample: Sample) -> Any:
    return analysis.growth_autocorrelation(sample.yearly(str(sample.economy.view.output)))


def _auroc(name: str, sample: Sample) -> float:
    signal, crises = sample.labelled_years(name)
    return analysis.auroc(signal, crises)
