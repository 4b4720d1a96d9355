"""Parameters that a model's own code moves, as lines to draw in place of hundreds of marks."""

from bisect import bisect_right
from math import nan
from typing import Any

import numpy as np

from .array_types import Floats
from .interventions import Intervention
from .steered_model import SteeredModel


def is_on_a_line(intervention: Intervention) -> bool:
    """Whether the model itself made it, and it only sets numbers."""
    values = intervention.set.values()
    return intervention.own and bool(values) and all(isinstance(v, int | float) for v in values)


class ParameterPaths:
    """Follows one model as it runs, reading only what it has applied since the last question."""

    def __init__(self, model: SteeredModel) -> None:
        self.model = model
        self._read = 0
        self._on_a_line: dict[str, bool] = {}
        self._steps: dict[str, list[tuple[int, float]]] = {}
        """By parameter, each value with the first period that was recorded with it."""

    def steered(self) -> list[str]:
        """All that the model's own code has set, numbers or not."""
        self._catch_up()
        return list(self._on_a_line)

    def moved(self) -> list[str]:
        """Those that have a line."""
        return [name for name in self.steered() if self._on_a_line[name]]

    def path(self, name: str, first: int, last: int) -> Floats:
        """The value with which each period from `first` to `last` was recorded."""
        self._catch_up()
        steps = self._steps.get(name, [])
        start, end = (bisect_right(steps, at, key=lambda step: step[0]) for at in (first, last))
        opening = steps[start - 1][1] if start else getattr(self.model.initial_params, name)
        path = np.full(max(last - first + 1, 0), _height(opening))
        within = steps[start:end]
        for (since, value), (until, _) in zip(within, [*within[1:], (last + 1, nan)], strict=False):
            path[since - first : until - first] = value
        return path

    def _catch_up(self) -> None:
        applied = self.model.applied
        # The last one is read again, since a later change on its date is merged into it.
        for each in applied[max(self._read - 1, 0) :]:
            since = each.period - each.early
            for name, value in {**self.model.params._preset_by(each.set), **each.set}.items():
                steps = self._steps.setdefault(name, [])
                while steps and steps[-1][0] >= since:
                    steps.pop()
                steps.append((since, _height(value)))
                if each.own:
                    self._on_a_line[name] = self._on_a_line.get(name) or is_on_a_line(each)
        self._read = len(applied)


def _height(value: Any) -> float:
    """A value that is no number leaves a gap in the line."""
    return float(value) if isinstance(value, int | float) else nan


def moved_parameters(model: SteeredModel) -> list[str]:
    """Those that have a line."""
    return ParameterPaths(model).moved()


def parameter_path(model: SteeredModel, name: str, first: int = 1) -> Floats:
    """The value with which each period was recorded, from `first` to the latest."""
    return ParameterPaths(model).path(name, first, model.period)


def path_title(model: SteeredModel, name: str) -> str:
    """The title of a moved parameter's chart."""
    return f"{model.params.declared()[name].label}, as the model sets it"
