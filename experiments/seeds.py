"""A seed for each of many runs."""

import numpy as np

from ..model.core.streams import checked_seed
from ..support.errors import whole_number

MAX_RUNS = 1_000_000


def run_seeds(seed: int, runs: int) -> list[int]:
    """A distinct seed for each run. More runs from one `seed` extend the list of fewer.

    Each is below 2**31, so it survives a spreadsheet, JavaScript and R's integers.
    """
    sequence = np.random.SeedSequence(checked_seed(seed))
    drawn = runs = whole_number("runs", runs, 1, MAX_RUNS)
    while len(seeds := dict.fromkeys((sequence.generate_state(drawn) >> 1).tolist())) < runs:
        drawn += runs - len(seeds)
    return list(seeds)
