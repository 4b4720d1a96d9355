"""Asking borrowers for their own choice of lenders, at a cost that does not grow with the list."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import Any

from ...agents import Agent, Sector
from ...agents.core.agent import noun_for
from ...agents.core.lending_hooks import AsPublished
from ...support.errors import InputError, shown
from .streams import Streams


def dice_for(streams: Streams, name: str, period: int) -> Random:
    """For a market in plain Python, whose number of draws is unknown. It moves no stream."""
    return Random(int(streams.dated(name, period).integers(2**63)))


class LenderLists:
    """A borrower is shown its present lenders, and then the others by `ranking` or at random.

    A shuffle for each borrower would be most of the cost. So there is one, and each borrower
    starts at a random point in it.
    """

    def __init__(
        self, lenders: Sector[Agent], hook: str, dice: Random, ranking: Sequence[int] = ()
    ) -> None:
        self.lenders, self.hook, self.dice, self.ranked = lenders, hook, dice, bool(ranking)
        self.members = lenders.members
        order = list(ranking) or dice.sample(range(len(lenders)), len(lenders))
        self.position = {row: at for at, row in enumerate(order)}
        self.twice = [self.members[row] for row in order] * 2

    def choice_of(self, borrower: Agent, present: list[int]) -> Iterable[Any] | None:
        """The lenders that it asks, in order; None if it leaves that to the market."""
        start = 0 if self.ranked else int(self.dice.random() * len(self.members))
        chosen = getattr(borrower, self.hook)(self._shown(start, present))
        if type(chosen) is AsPublished and chosen == self._shown(start, present):
            return None
        if type(chosen) is not list and not isinstance(chosen, Iterable):
            raise self._refusal(borrower, f"it returned {shown(chosen)}")
        if isinstance(chosen, set | frozenset):  # its own order differs from run to run
            rows = sorted(self.rows(borrower, chosen))
            return [self.members[row] for row in self.dice.sample(rows, len(rows))]
        return chosen

    def _shown(self, start: int, present: list[int]) -> list[Any]:
        count = len(self.members)
        lenders = self.twice[start : start + count]
        if present:
            for at in sorted([(self.position[row] - start) % count for row in present])[::-1]:
                del lenders[at]
            lenders[:0] = [self.members[row] for row in present]
        return lenders

    def rows(self, borrower: Agent, chosen: Iterable[Any]) -> Iterator[int]:
        """The rows of its choice, each checked as it is reached."""
        table = self.lenders.table
        for lender in chosen:
            if getattr(lender, "table", None) is not table:
                raise self._refusal(borrower, f"its list holds {shown(lender)}")
            yield lender.row

    def _refusal(self, borrower: Agent, fault: str) -> InputError:
        return InputError(
            f"{type(borrower).__name__}.{self.hook} must return a list of the "
            f"{noun_for(self.lenders.kind)}s that it is given, but {fault}."
        )
