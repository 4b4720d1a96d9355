"""What an economy records each period: its declared series, and any agent reporters."""

from collections import deque
from collections.abc import Mapping, Sequence
from copy import copy
from functools import partial
from math import isfinite, isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.errors import InputError, shown, warn_user
from ...support.mesa_patches import RewindableCollector
from .sector_model import SectorModel
from .series import SeriesTable


def period(model: SectorModel) -> int:
    """Recorded beside the series, since Mesa's own `Step` starts at 0 or 1 by version."""
    return model.period


def _attribute(name: str, agent: Any) -> Any:
    """None where an agent has no such attribute, as a bank has no output."""
    return _as_it_is_now(getattr(agent, name, None))


def _call(function: Any, arguments: Sequence[Any], agent: Any) -> Any:
    return _as_it_is_now(function(agent, *arguments))


def _as_it_is_now(value: Any) -> Any:
    """Mesa 3.3 keeps a list itself, and so shows its last state in every period."""
    if isinstance(value, dict):
        return value.copy() | {key: _as_it_is_now(each) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(_as_it_is_now, value))
    return copy(value) if isinstance(value, np.ndarray | list | set | deque) else value


def _reporter(given: Any) -> Any:
    """Mesa's own forms of these cannot be pickled, and differ between its versions."""
    if isinstance(given, str):
        return partial(_attribute, given)
    return partial(_call, *given) if isinstance(given, list) else partial(_call, given, ())


def _by_name(keyword: str, reporters: Any, convert: Any = _reporter) -> dict[Any, Any]:
    if not isinstance(reporters, Mapping | None):
        raise InputError(
            f"{keyword} must be a dictionary, not {shown(reporters)}; "
            "for batch_run, put the dictionary in a list."
        )
    return {name: convert(each) for name, each in (reporters or {}).items()}


class Recorder(RewindableCollector):
    """Collects `period`, the declared series, and any of Mesa's reporters and tables."""

    def __init__(
        self,
        declared: SeriesTable,
        agent_reporters: Any,
        type_reporters: Any,
        model_reporters: Any = None,
        tables: Any = None,
    ) -> None:
        measures = {"period": period, **{name: each.measure for name, each in declared.items()}}
        extras = _by_name("model_reporters", model_reporters, lambda each: each)
        per_type = partial(_by_name, "An entry of agenttype_reporters")
        for name in extras.keys() & measures.keys():
            raise InputError(f"{name} is recorded already; give your model reporter another name.")
        super().__init__(
            measures | extras,
            _by_name("agent_reporters", agent_reporters),
            _by_name("agenttype_reporters", type_reporters, per_type),
            _by_name("tables", tables, list),
        )
        self.dtypes = {"period": int, **{name: series.dtype for name, series in declared.items()}}
        self.optional = {name for name, series in declared.items() if series.may_be_undefined}

    def collect(self, model: SectorModel) -> None:
        """As Mesa's `collect`. A period records itself, so between periods this does nothing."""
        if not model._mid_period:
            if not model.period:
                warn_user("collect() does nothing here: each period records itself, from 1 on.")
            return
        only_declared = len(self.model_reporters) == len(self.dtypes)
        if only_declared and not (self.agent_reporters or self.agenttype_reporters):
            self.collect_numbers(model)
        else:
            super().collect(model)
        for name in self.optional:
            if self.model_vars[name][-1] is None:
                self.model_vars[name].pop()
                raise TypeError(
                    f"The series {name} returned None. Return a number, or float('nan') in a "
                    "period in which it is undefined."
                )

    @property
    def rows(self) -> int:
        """How many periods are recorded."""
        return len(self.model_vars["period"])

    def first_non_finite(self) -> str | None:
        """The name of a series whose latest value is infinite, or is undefined and must not be."""
        values = self.model_vars
        for name in self.dtypes if values["period"] else ():
            latest = values[name][-1]
            if not isfinite(latest) and not (name in self.optional and isnan(latest)):
                return name
        return None

    def columns(self) -> dict[str, NDArray[Any]]:
        """Every declared series as a new array. Counts become floats if one is undefined."""
        values = self.model_vars
        rows = min(len(values[name]) for name in self.dtypes)  # a measure may have raised
        with_gaps = {name for name in self.optional if any(map(isnan, values[name][:rows]))}
        return {
            name: np.array(values[name][:rows], float if name in with_gaps else dtype)
            for name, dtype in self.dtypes.items()
        }
