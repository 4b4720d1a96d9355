"""Which households own which firm or bank."""

from typing import Any

import numpy as np

from ..core.array_types import Floats


class Owners:
    """Household i has an equal share in company i mod n."""

    def __init__(self, households: int, companies: int) -> None:
        self.company = np.arange(households) % companies
        self.count = np.bincount(self.company)

    def split(self, amounts: Floats) -> Floats:
        """Each household's part of its company's amount."""
        return (amounts / self.count)[self.company]

    def pool(self, amounts: Floats) -> Any:
        """Each company's total of its owners' amounts."""
        return np.bincount(self.company, amounts)
