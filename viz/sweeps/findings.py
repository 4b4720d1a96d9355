"""An experiment's records, boiled down to what its three charts show."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import analysis
from ...experiments.idle_parameters import idle_notice
from ...experiments.parallel.run_error import RunError
from ...experiments.run_ending import FAILED, OK, Ending
from ...experiments.statistics import headline_series, headline_statistics, statistics_of
from .page_sweep import PageSweep, Record, fan_periods

LEVELS = np.arange(101) / 100
RIVAL_POINTS = 200


def findings(sweep: PageSweep, outcomes: list[Record | RunError]) -> dict[str, Any]:
    """Plain data and arrays, with an entry of `points` for each value."""
    economy, alarm = sweep.economy, sweep.economy.view.alarm
    first = {each.name: each for each in headline_statistics(economy)}
    statistics = first | statistics_of(economy)
    records = [_failed(each) if isinstance(each, RunError) else each for each in outcomes]
    groups = [records[at : at + sweep.runs] for at in range(0, len(records), sweep.runs)]
    trials = (
        (scenario.seed or 0, [at // sweep.runs], each.fingerprint)
        for at, (scenario, each) in enumerate(zip(sweep.scenarios, records, strict=True))
    )
    notices = sweep.counted.notice, idle_notice([sweep.parameter.name], trials)
    return {
        "parameter": f"{sweep.parameter.label} {sweep.parameter.symbol}".strip(),
        "seeds": [each.seed for each in sweep.scenarios[: sweep.runs]],
        "periods": fan_periods(sweep.periods),
        "counted": str(sweep.counted),
        "notices": [each for each in notices if each],
        "series": [(name, economy.recorded[name].label) for name in headline_series(economy)],
        "statistics": [(name, each.label) for name, each in statistics.items()],
        "alarm": alarm
        and {
            "name": alarm.series,
            "rival": economy.recorded[alarm.rival].label,
            "level": alarm.level,
        },
        "points": [
            {
                "value": f"{value:.4g}" if isinstance(value, float) else str(value),
                "notes": [each.ending.note if each.ending.status != OK else "" for each in group],
                "fans": {name: _fan(group, name) for name in headline_series(economy)},
                "statistics": {name: _spread(group, name) for name in statistics},
                "roc": _roc(group),
            }
            for value, group in zip(sweep.values, groups, strict=True)
        ],
    }


def _failed(error: RunError) -> Record:
    return Record(Ending(FAILED, str(error)), {}, {}, np.empty((3, 0)))


def _fan(group: list[Record], name: str) -> list[NDArray[np.float64]]:
    """The 10th, 25th, 50th, 75th and 90th percentiles across runs."""
    runs = [each.series[name] for each in group if each.series]
    if not runs:
        return [np.empty(0)] * 5
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # every run may have stopped
        percentile = np.nanpercentile if np.isnan(runs).any() else np.percentile  # 50× quicker
        return list(percentile(runs, [10, 25, 50, 75, 90], axis=0))


def _spread(group: list[Record], name: str) -> dict[str, Any]:
    values = np.array([each.statistics.get(name, np.nan) for each in group])
    with np.errstate(all="ignore"):  # a runaway's squares overflow
        mean = analysis.mean_interval(values)
    return {"runs": values, "mean": mean.value, "low": mean.low, "high": mean.high}


def _roc(group: list[Record]) -> dict[str, Any] | None:
    """Pooled over runs. None unless there are years both with and without a crisis ahead."""
    signal, rival, crisis = np.concatenate([each.years for each in group], axis=1)
    if not 0 < crisis.sum() < len(crisis):
        return None
    table, curve = analysis.alarm_table(signal, crisis, LEVELS), analysis.roc_curve(rival, crisis)
    thinned = curve.iloc[np.linspace(0, len(curve) - 1, RIVAL_POINTS).round().astype(int)]
    counts = ("hits", "misses", "false_alarms", "quiet")
    return {
        **{name: np.asarray(table[name]) for name in counts},
        "rivalX": np.asarray(thinned["false_alarm_ratio"]),
        "rivalY": np.asarray(thinned["hit_ratio"]),
        "auroc": [analysis.auroc(each, crisis) for each in (signal, rival)],
    }
