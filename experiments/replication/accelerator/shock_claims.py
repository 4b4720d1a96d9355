"""Section 8.3: φ, β and u_min drawn at random. Tables 4-8 are measured, and the prose is tested."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....analysis import Estimate, mean_interval
from ..claims import Claim, Sheet
from ..measures import pooled
from ..results import Results
from ..tolerances import Above, Below
from .experiments import PARAMETERS, SHOCKED, SHOCKED_PARAMETERS
from .statistics import STATISTICS, comparable, scale_of, sentence, statistic

Side = tuple[str, bool]  # a parameter, and whether it is above its published value

TABULATED = [
    name
    for name in STATISTICS
    if name.startswith(("median", "robust")) and name.endswith(("growth", "bad debt"))
] + [name for name in STATISTICS if "default" in name]


def _chosen(results: Results, *sides: Side) -> NDArray[np.bool_]:
    """Which runs lie on all these sides."""
    return np.array(
        [
            all((drawn[name] > PARAMETERS[name].default) == high for name, high in sides)
            for drawn in results[SHOCKED].observed
        ]
    )


def _heading(*sides: Side) -> str:
    parts = [
        f"{PARAMETERS[name].symbol} {'>' if high else '≤'} {PARAMETERS[name].default:g}"
        for name, high in sides
    ]
    return ", ".join(parts) or "All"


def _means(groups: list[tuple[Side, ...]], results: Results) -> pd.DataFrame:
    runs, columns = results[SHOCKED], {}
    for sides in groups:
        chosen = _chosen(results, *sides)
        means = [mean_interval(statistic(runs, name)[chosen]).value for name in TABULATED]
        columns[f"{_heading(*sides)} ({chosen.sum()} runs)"] = means
    return pd.DataFrame(columns, index=pd.Index([sentence(name) for name in TABULATED]))


def _joint(high_scale: bool) -> list[tuple[Side, ...]]:
    levels = product([high_scale], [False, True], [False, True])
    return [tuple(zip(SHOCKED_PARAMETERS, each, strict=True)) for each in levels]


_SPLITS: list[tuple[Side, ...]] = [(side,) for side in product(SHOCKED_PARAMETERS, [False, True])]
SHEETS = (
    Sheet(
        "Tables 4–6",
        "Means over the runs on each side of a published value. A few runs dominate the means of "
        "bad debt.",
        partial(_means, [*_SPLITS, ()]),
    ),
    Sheet("Table 7", "Joint effects, with a low φ.", partial(_means, _joint(False))),
    Sheet("Table 8", "Joint effects, with a high φ.", partial(_means, _joint(True))),
)


def _gap(values: NDArray[np.float64], high: NDArray[np.bool_]) -> float:
    return np.divide(values[high].sum(), high.sum()) - np.divide(values[~high].sum(), (~high).sum())


def _moves(parameter: str, name: str, direction: str) -> Claim:
    high, low = _heading((parameter, True)), _heading((parameter, False))

    def measure(results: Results) -> Estimate:
        return pooled(_gap, comparable(results[SHOCKED], name), _chosen(results, (parameter, True)))

    return Claim(
        f"{sentence(name)} is {direction} in runs with {high}",
        "Section 8.3",
        direction,
        measure,
        Above() if direction == "higher" else Below(),
        f"The mean of the {scale_of(name)} over runs with {high}, less that with {low}.",
        cell=(sentence(name), high),
    )


DIRECTIONS = {  # with a high φ, a high β and a high u_min
    "median growth": ("higher", "higher", "lower"),
    "median deviation of growth": ("higher", "higher", "lower"),
    "median bad debt": ("higher", "lower", "lower"),
    "overall default probability": ("higher", "lower", "lower"),
}
CLAIMS = tuple(
    _moves(parameter, name, direction)
    for name, directions in DIRECTIONS.items()
    for parameter, direction in zip(SHOCKED_PARAMETERS, directions, strict=True)
)
