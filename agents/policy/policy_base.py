"""The base class of lending policies."""

from abc import ABC, abstractmethod
from typing import Any


class Policy(ABC):
    """Restricted banks make no new loan to a firm whose debt over equity exceeds `leverage_cap`.

    A subclass may keep settings and state in ordinary attributes; each run works on its own copy.
    """

    @abstractmethod
    def restricts(self, model: Any) -> Any:
        """True for all banks, False for none, or an array with a truth value per bank.

        Asked at the start of each quarter after `policy_start`, with the last quarter on view.
        """
