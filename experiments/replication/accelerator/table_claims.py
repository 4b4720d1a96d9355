"""Section 8.1: Table 3, and what the paper says of its two columns."""

from functools import partial

import numpy as np

from ....analysis import Estimate, mean_interval
from ..claims import OWN_CHECK, Claim
from ..measures import pooled
from ..results import Results
from ..table import rounded
from ..tolerances import Above, Near
from .experiments import CHOICE, COUNTED_ONCE, RANDOM
from .statistics import comparable, scale_of, sentence, statistic

UNPRINTED_SD = 0.0003  # where the paper prints an sd of 0.0000

TABLE_3 = {  # mean and sd across runs: with partner choice, then with random matching
    "mean growth": ((0.0010, 0), (0.0010, 0)),
    "median growth": ((0.0064, 0.0019), (0.0063, 0.0017)),
    "sd of growth": ((0.0778, 0.0098), (0.0783, 0.0095)),
    "median deviation of growth": ((0.0478, 0.0046), (0.0480, 0.0050)),
    "skewness of growth": ((-0.4540, 0.0936), (-0.4522, 0.0864)),
    "robust skewness of growth": ((-0.0879, 0.0256), (-0.0860, 0.0243)),
    "kurtosis of growth": ((3.7056, 0.3928), (3.7451, 0.3602)),
    "robust kurtosis of growth": ((1.3063, 0.0757), (1.3056, 0.0721)),
    "median bad debt": ((19.6307, 2.7042), (19.1947, 1.8256)),
    "median deviation of bad debt": ((11.0082, 2.8201), (10.3755, 1.8527)),
    "robust skewness of bad debt": ((0.9113, 0.0746), (0.9060, 0.0727)),
    "robust kurtosis of bad debt": ((6.5039, 8.6971), (5.9367, 8.1410)),
    "robust skewness of firm size": ((0.8245, 0.0697), (0.8106, 0.0775)),
    "robust kurtosis of firm size": ((1.2215, 0.1145), (1.4211, 0.1386)),
    "robust skewness of degree": ((0.5986, 0.0556), (0.3087, 0.1462)),
    "robust kurtosis of degree": ((1.5908, 0.2357), (1.3944, 0.1395)),
    "default correlation D–U": ((0.3555, 0.0283), (0.3472, 0.0262)),
    "default correlation D–B": ((0.0821, 0.0363), (0.0632, 0.0315)),
    "default correlation U–B": ((0.3616, 0.0610), (0.3562, 0.0344)),
    "overall default probability": ((0.0458, 0), (0.0452, 0)),
    "downstream default probability": ((0.0664, 0), (0.0665, 0)),
    "upstream default probability": ((0.0195, 0), (0.0183, 0)),
    "bank default probability": ((0.0081, 0.0019), (0.0061, 0)),
}


def typical(name: str, experiment: str, results: Results) -> Estimate:
    """The mean across runs; for bad debt the median, as one run in a hundred can swamp a mean."""
    values = statistic(results[experiment], name)
    return pooled(np.median, values) if "bad debt" in name else mean_interval(values)


def _across_runs(name: str, experiment: str, results: Results) -> str:
    values = statistic(results[experiment], name)
    mean, sd = float(np.nanmean(values)), float(np.nanstd(values, ddof=1))
    return f"Across our runs the mean is {rounded(mean)} and the sd {rounded(sd)}."


def _row(name: str, experiment: str, mean: float, sd: float) -> Claim:
    average = "median" if "bad debt" in name else "mean"
    return Claim(
        f"{sentence(name)}, {experiment.lower()}",
        "Table 3",
        mean,
        partial(typical, name, experiment),
        Near(mean, sd or UNPRINTED_SD),
        f"The {average} across runs. The paper gives the mean, and an sd of {sd:.4f}.",
        context=partial(_across_runs, name, experiment),
        cell=(sentence(name), experiment),
    )


ROWS = tuple(
    _row(name, experiment, *published)
    for name, columns in TABLE_3.items()
    for experiment, published in zip((CHOICE, RANDOM), columns, strict=True)
)


def _raised_by_choice(name: str) -> Claim:
    return Claim(
        f"Partner choice raises the {name}",
        "Section 8.1",
        "rises",
        lambda results: results.paired(partial(comparable, name=name), CHOICE, RANDOM),
        Above(),
        f"The {scale_of(name)} with partner choice, less that with random matching.",
    )


MATCHINGS = tuple(
    map(
        _raised_by_choice,
        (
            "median deviation of bad debt",
            "robust skewness of degree",
            "robust kurtosis of degree",
            "upstream default probability",
            "bank default probability",
        ),
    )
)


def _with_sound_books(name: str) -> Claim:
    mean, sd = TABLE_3[name][0]
    explanation = (
        "Table 3 is matched only when an unpaid claim is both left out of the lender's income and "
        "subtracted as bad debt. With sound books, far fewer lenders fail."
    )
    return Claim(
        f"{sentence(name)} is as published when a loss counts once",
        OWN_CHECK,
        mean,
        partial(typical, name, COUNTED_ONCE),
        Near(mean, sd or UNPRINTED_SD),
        "With partner choice and count_loss_once.",
        "" if name.endswith("growth") else explanation,
    )


SOUND_BOOKS = tuple(
    map(
        _with_sound_books,
        (
            "sd of growth",
            "median bad debt",
            "default correlation D–U",
            "upstream default probability",
            "bank default probability",
        ),
    )
)
