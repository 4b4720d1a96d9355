"""Who may lend to whom. Both networks are drawn once and stay fixed (section 1.2.1)."""

import numpy as np
from numpy.typing import NDArray

PUBLISHED_BANKS = 50
# Table 2: the size of the core, and the links of each further bank. It prints 1 link at level 9,
# but its mean degree needs 5.
LEVELS = ((5, 2), (10, 5), (22, 5), (28, 5), (33, 5), (37, 5), (41, 5), (44, 5), (47, 5))


def core_size(connectivity: int, banks: int) -> int:
    """How many banks, from the first row on, are all linked to each other."""
    return max(2, round(LEVELS[connectivity - 1][0] * banks / PUBLISHED_BANKS))


def interbank_network(connectivity: int, banks: int, rng: np.random.Generator) -> NDArray[np.bool_]:
    """A complete core. Each further bank picks earlier ones in proportion to their degree."""
    core, links = core_size(connectivity, banks), LEVELS[connectivity - 1][1]
    linked = np.zeros((banks, banks), bool)
    linked[:core, :core] = ~np.eye(core, dtype=bool)
    degrees = linked.sum(axis=1)
    for bank in range(core, banks):
        chances = degrees[:bank] / degrees[:bank].sum()
        partners = rng.choice(bank, min(links, bank), replace=False, p=chances)
        linked[bank, partners] = linked[partners, bank] = True
        degrees[partners] += 1
        degrees[bank] = len(partners)
    return linked


def credit_network(
    chance: float, firms: int, banks: int, rng: np.random.Generator
) -> NDArray[np.bool_]:
    """A row per firm; each pair is linked independently."""
    return np.column_stack([rng.random(firms) < chance for _ in range(banks)])
