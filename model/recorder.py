"""Mesa's DataCollector, with what forks, saved runs and rewinds need of it."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import partial
from math import isfinite
from typing import Any, Self

import mesa
import numpy as np
from numpy.typing import NDArray

from ..agents.errors import InputError, shown
from .series import SeriesTable


def period(model: Any) -> int:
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


class Recorder(mesa.DataCollector):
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
        self._validated = True  # Mesa would otherwise call every reporter twice in period 1
        self._counts_rows = not hasattr(self, "_collection_steps")

    def collect(self, model: Any) -> None:
        """As Mesa's `collect`."""
        if self.agent_reporters or self.agenttype_reporters or self._has_extra_reporters:
            self._collect_in_general(model)
            return
        # The declared series are plain numbers, and Mesa's deep copy of each would double the cost.
        for name, measure in self.model_reporters.items():
            self.model_vars[name].append(measure(model))
        if not self._counts_rows:
            self._collection_steps.append(model.time)

    @property
    def rows(self) -> int:
        """How many periods are recorded."""
        return len(self.model_vars["period"])

    @property
    def _has_extra_reporters(self) -> bool:
        return len(self.model_reporters) != len(self.dtypes)

    def _collect_in_general(self, model: Any) -> None:
        super().collect(model)
        if self._counts_rows and self.agent_reporters:
            # Mesa 3.3's batch_run looks agents up by row, and would pair them with the next period.
            self._agent_records[model.steps - 1] = self._agent_records.pop(model.steps)

    def first_non_finite(self) -> str | None:
        """The name of a series whose latest value is infinite or not a number."""
        if self.model_vars["period"]:
            for name in self.dtypes:
                if not isfinite(self.model_vars[name][-1]):
                    return name
        return None

    def columns(self) -> dict[str, NDArray[Any]]:
        """Every declared series as a new array."""
        values = self.model_vars
        rows = min(len(values[name]) for name in self.dtypes)  # a measure may have raised
        return {name: np.array(values[name][:rows], dtype) for name, dtype in self.dtypes.items()}

    def keep(self, rows: int) -> None:
        """Forget everything after the first `rows` periods."""
        for values in [*self.model_vars.values(), getattr(self, "_collection_steps", [])]:
            del values[rows:]
        for records, last in (
            (self._agent_records, rows - self._counts_rows),
            (self._agenttype_records, rows),
        ):
            for step in [step for step in records if step > last]:
                del records[step]

    def adopt(self, columns: Mapping[str, Sequence[float]], rows: int) -> None:
        """Take the first `rows` of `columns` as the history."""
        unrecorded: list[Any] = [None] * rows  # files hold no reporters added in Mesa's way
        self.model_vars = {
            name: list(columns.get(name, unrecorded)[:rows]) for name in self.model_vars
        }
        if not self._counts_rows:
            self._collection_steps = np.arange(1.0, rows + 1).tolist()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """Recorded values never change, so a fork shares them and copies only the containers."""
        twin = copy(self)
        for name, value in vars(self).items():
            setattr(twin, name, copy(value))
        twin.model_vars = {name: values[:] for name, values in self.model_vars.items()}
        twin.tables = {
            name: {column: values[:] for column, values in table.items()}
            for name, table in self.tables.items()
        }
        return twin
