"""Random numbers that are dealt to agents, so that it does not matter who asks first."""

from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from ...support.errors import InputError, unknown

NOT_DISTRIBUTIONS = ("bit_generator", "bytes", "permutation", "permuted", "shuffle", "spawn")


class Draw:
    """A random number for each agent, new in every period: `noise = Draw("normal", 0, 0.1)`.

    Give the name of a method of NumPy's `Generator`, and its arguments. Within a period,
    `self.noise` stays the same. It follows the seed, and moves no other random number.
    """

    def __init__(self, distribution: str = "uniform", *args: Any, **options: Any) -> None:
        known = [name for name in dir(np.random.Generator) if name[0] != "_"]
        known = [name for name in known if name not in NOT_DISTRIBUTIONS]
        if distribution not in known:
            raise unknown("distribution", distribution, known)
        self.distribution, self.args, self.options = distribution, args, options
        self._latest: tuple[Any, Any] = None, None
        try:
            fits = self._deal(np.random.default_rng(0), 1).shape == (2, 1)
        except (TypeError, ValueError) as error:
            raise InputError(f"Draw({distribution!r}) cannot take these: {error}.") from None
        if not fits:
            raise InputError(f"Draw({distribution!r}) must give each agent a single number.")

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, agent: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, agent: object, owner: type | None = None) -> float: ...
    def __get__(self, agent: Any, owner: type | None = None) -> Any:
        if agent is None:
            return self
        numbers = self.for_rows(agent.model, agent.kind, agent.table, agent.row)
        return numbers.item() if type(agent.row) is int else numbers

    def __set__(self, agent: Any, value: object) -> None:
        raise InputError(
            f"{type(agent).__name__}.{self.name} is a Draw, and cannot be set; "
            "keep your own number in a Column."
        )

    def for_rows(self, model: Any, kind: str, table: Any, rows: Any) -> NDArray[Any]:
        """This period's numbers of these agents."""
        occasion = model.streams.seed, model.period, kind, table.size
        latest, numbers = self._latest
        if latest != occasion:
            stream = model.streams.dated(f"{kind} draws {self.name}", model.period)
            numbers = self._deal(stream, table.size)
            self._latest = occasion, numbers
        # An entrant must not inherit the number that may have felled its predecessor.
        return np.where(table["born"][rows] == model.period, numbers[1, rows], numbers[0, rows])

    def _deal(self, stream: np.random.Generator, size: int) -> NDArray[Any]:
        return getattr(stream, self.distribution)(*self.args, **self.options, size=(2, size))
