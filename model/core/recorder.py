"""What an economy records each period: its declared series, and any agent reporters."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.errors import InputError, shown
from ...support.mesa_patches import RewindableCollector
from .sector_model import SectorModel
from .series import SeriesTable


def period(model: SectorModel) -> int:
    """Recorded beside the series, since Mesa's own `Step` starts at 0 or 1 by version."""
    return model.period


def _attribute(name: str, agent: Any) -> Any:
    """None where an agent has no such attribute, as a bank has no output."""
    value = getattr(agent, name, None)
    return value.copy() if isinstance(value, np.ndarray) else value


def _call(function: Any, arguments: Sequence[Any], agent: Any) -> Any:
    return function(agent, *arguments)


def _reporter(given: Any) -> Any:
    """Mesa's own forms of these cannot be pickled, and differ between its versions."""
    if isinstance(given, str):
        return partial(_attribute, given)
    return partial(_call, *given) if isinstance(given, list) else given


def _by_name(keyword: str, reporters: Any, convert: Any = _reporter) -> dict[Any, Any]:
    if not isinstance(reporters, Mapping | None):
        raise InputError(
            f"{keyword} must be a dictionary, not {shown(reporters)}; "
            "for batch_run, put the dictionary in a list."
        )
    return {name: convert(each) for name, each in (reporters or {}).items()}


class Recorder(RewindableCollector):
    """Collects `period`, the declared series, and any agent reporters."""

    def __init__(self, declared: SeriesTable, agent_reporters: Any, type_reporters: Any) -> None:
        measures = {name: series.measure for name, series in declared.items()}
        per_type = partial(_by_name, "An entry of agenttype_reporters")
        super().__init__(
            {"period": period, **measures},
            _by_name("agent_reporters", agent_reporters),
            _by_name("agenttype_reporters", type_reporters, per_type),
        )
        self.dtypes = {"period": int, **{name: series.dtype for name, series in declared.items()}}

    def collect(self, model: SectorModel) -> None:
        """As Mesa's `collect`."""
        only_declared = len(self.model_reporters) == len(self.dtypes)
        if only_declared and not (self.agent_reporters or self.agenttype_reporters):
            self.collect_numbers(model)
        else:
            super().collect(model)

    @property
    def rows(self) -> int:
        """How many periods are recorded."""
        return len(self.model_vars["period"])

    def first_non_finite(self) -> str | None:
        """The name of a series whose latest value is infinite or not a number."""
        values = self.model_vars
        for name in self.dtypes if values["period"] else ():
            if not isfinite(values[name][-1]):
                return name
        return None

    def columns(self) -> dict[str, NDArray[Any]]:
        """Every declared series as a new array."""
        values = self.model_vars
        rows = min(len(values[name]) for name in self.dtypes)  # a measure may have raised
        return {name: np.array(values[name][:rows], dtype) for name, dtype in self.dtypes.items()}
