"""Colouring and ranking one kind of agent by a measure that its economy declares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import Economy
from ...model.view import View
from ...support.errors import InputError, shown
from .network import first_nodes

MAX_RANKED = 50


class Colouring:
    """`chosen` is a kind of agent and the name of a measure, or None for the usual colours."""

    def __init__(self, view: View) -> None:
        self.nodes = view.nodes
        self.measures = {
            (kind, name): measure
            for kind, nodes in view.nodes.items()
            for name, measure in nodes.measures.items()
        }
        self.chosen: tuple[str, str] | None = None

    def choose(self, choice: object) -> None:
        match choice:
            case None:
                self.chosen = None
            case [str(kind), str(name)] if (kind, name) in self.measures:
                self.chosen = kind, name
            case _:
                raise InputError(f"There is no measure {shown(choice)}.")

    def scale(self, kind: str) -> dict[str, Any]:
        """The name and the range of a kind's colours, where they are not the usual ones."""
        if self.chosen and self.chosen[0] == kind:
            return {"colour": self.chosen[1], "range": self.measures[self.chosen].range}
        return {}

    def setup(self) -> list[dict[str, Any]]:
        """The menu."""
        return [
            {
                "kind": kind,
                "name": name,
                "usual": self.nodes[kind].colour,
                "meaning": measure.meaning,
                "range": measure.range,
                "chosen": (kind, name) == self.chosen,
            }
            for (kind, name), measure in self.measures.items()
        ]

    def values(self, model: Economy) -> dict[str, NDArray[np.float64]]:
        """The chosen measure, under its kind. One that cannot be had is given up."""
        if not self.chosen:
            return {}
        try:
            return {self.chosen[0]: np.asarray(self.measures[self.chosen].values(model), float)}
        except ValueError:
            self.chosen = None
            raise


def ranking(model: Economy, measured: dict[str, NDArray[np.float64]]) -> dict[str, Any] | None:
    """The agents with the highest values, highest first. Those without a value are left out."""
    for kind, values in measured.items():
        rows = np.argsort(-values, kind="stable")[: np.count_nonzero(~np.isnan(values))]
        top = rows[:MAX_RANKED]
        return {
            "node": first_nodes(model)[kind] + top,
            "id": model.sectors[kind].values("serial")[top],
            "value": values[top],
        }
    return None
