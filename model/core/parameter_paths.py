"""Parameters that a model's own code moves, as lines to draw in place of hundreds of marks."""

import numpy as np

from .array_types import Floats
from .interventions import Intervention
from .steered_model import SteeredModel


def is_on_a_line(intervention: Intervention) -> bool:
    """Whether the model itself made it, and it only sets numbers."""
    values = intervention.set.values()
    return intervention.own and bool(values) and all(isinstance(v, int | float) for v in values)


def moved_parameters(model: SteeredModel) -> list[str]:
    """Those that have a line."""
    return list({name: None for each in model.applied if is_on_a_line(each) for name in each.set})


def parameter_path(model: SteeredModel, name: str, first: int = 1) -> Floats:
    """The value with which each period was recorded, from `first` to the latest."""
    path, end = np.empty(max(model.period - first + 1, 0)), model.period + 1
    for each in reversed(model.applied):
        if name in each.set:
            start = min(max(each.period - each.early, first), end)
            path[start - first : end - first], end = each.set[name], start
            if end <= first:
                return path
    path[: end - first] = getattr(model.initial_params, name)
    return path
