"""Every reach into Mesa's internals, and the gap between Mesa 3.3 and 3.5.

tests/support/test_mesa_patches.py fails when Mesa changes what one of these relies on.
"""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from importlib import import_module
from typing import Any, Generic, NoReturn, Self, TypeVar, overload
from weakref import WeakKeyDictionary

import mesa
import numpy as np
from mesa.agent import AgentSet

A = TypeVar("A", bound=mesa.Agent, covariant=True)


def release_model(model: mesa.Model) -> None:
    """Mesa 3.3 keeps a counter for each model that has made an agent, and with it the model."""
    getattr(mesa.Agent, "_ids", {}).pop(model, None)


def without_mesa_scenario(keywords: dict[str, Any]) -> dict[str, Any]:
    """Mesa 3.5's SolaraViz adds a scenario of its own on a reset. Its values become keywords."""
    scenario = keywords.get("scenario")
    if not any(cls.__module__.startswith("mesa.") for cls in type(scenario).__mro__):
        return keywords
    given = {name: value for name, value in vars(scenario).items() if value is not None}
    return given | {name: value for name, value in keywords.items() if name != "scenario"}


class FramedModel(mesa.Model):
    """A model with a frame of its own around `step`, and a clock that can be set.

    Mesa wraps whatever it finds under `step`, and its schedulers call that directly. An error
    inside it stops Mesa 3.5's clock for good, so a step must be refused before Mesa hears of it.
    """

    def __init__(self, seed: int) -> None:
        vars(self)["step"] = self._run_period
        super().__init__(rng=seed)
        self._step_in_mesa = self.step
        vars(self)["step"] = self._request_period

    def _request_period(self) -> None:
        """What `model.step()` does; it ends in `_step_in_mesa`, or declines."""
        raise NotImplementedError

    def _run_period(self) -> None:
        """What Mesa runs as a step; it calls the class's own `step`."""
        raise NotImplementedError

    def _set_clock(self, steps: int) -> None:
        """Make Mesa's counters say that `steps` periods have run, and their events are past."""
        self.steps = steps
        model: Any = self
        if hasattr(model, "_default_schedule"):
            clock = import_module("mesa.time")
            model._default_schedule.stop()
            _skip_events(model, steps)
            schedule = clock.Schedule(interval=1.0, start=steps + 1.0)
            model._default_schedule = mesa.Model.schedule_recurring(  # pyright: ignore[reportAttributeAccessIssue]
                model, model._do_step, schedule, clock.Priority.HIGH
            )
        if hasattr(model, "time"):  # from Mesa 3.4 on
            model.time = float(steps)

    def _scheduled_by(self) -> str:
        """Who is scheduling an event now: "constructor", "model" or "outside"."""
        raise NotImplementedError

    if hasattr(mesa.Model, "schedule_event"):  # from Mesa 3.5 on

        def schedule_event(self, *args: Any, **kwargs: Any) -> Any:
            """As Mesa's `schedule_event`."""
            return self._signed(super().schedule_event(*args, **kwargs))  # pyright: ignore[reportAttributeAccessIssue]

        def schedule_recurring(self, *args: Any, **kwargs: Any) -> Any:
            """As Mesa's `schedule_recurring`."""
            return self._signed(super().schedule_recurring(*args, **kwargs))  # pyright: ignore[reportAttributeAccessIssue]

    def _signed(self, event: Any) -> Any:
        event.scheduled_by = self._scheduled_by()
        return event

    def _running_event_author(self) -> str | None:
        """Who scheduled the event that is running, if one is. Only the call stack tells."""
        frame = sys._getframe() if hasattr(self, "_event_list") else None
        while frame:
            if frame.f_code.co_name == "_advance_time" and frame.f_locals.get("self") is self:
                return _author(frame.f_locals.get("event"))
            frame = frame.f_back
        return None

    def _waiting_events(self) -> list[tuple[float, str]]:
        """The time and the author of each event to come, but for the steps themselves."""
        events = getattr(self, "_event_list", None)
        waiting = events.peek_ahead(len(events)) if events else []
        return [(each.time, author) for each in waiting if (author := _author(each))]


def _author(event: Any) -> str | None:
    repeater = _repeater(event)
    return getattr(repeater or event, "scheduled_by", None)


def _repeater(event: Any) -> Any:
    """The generator that made one occurrence of a recurring event."""
    owner = getattr(event.fn(), "__self__", None) if event is not None and event.fn else None
    return owner if hasattr(owner, "_execute_and_reschedule") else None


def _skip_events(model: Any, until: int) -> None:
    """Pass over the events up to this time without running them. Recurring ones keep count."""
    events = model._event_list
    while events and events.peek_ahead(1)[0].time <= until:
        event = events.pop_event()
        if repeater := _repeater(event):
            model.time, function = event.time, repeater.function
            repeater.function = lambda: lambda: None  # what stands there is a weak reference
            event.execute()
            repeater.function = function
    model.time = float(until)


class FixedAgentSet(AgentSet, Generic[A]):
    """An AgentSet whose agents never change, and need not exist until one is asked for.

    Mesa's methods all read `_agents`, which its constructor would fill at once. Selections are
    ordinary AgentSets.
    """

    @cached_property
    def members(self) -> list[A]:
        """The agents, in order."""
        raise NotImplementedError

    @cached_property
    def _agents(self) -> WeakKeyDictionary[A, None]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return WeakKeyDictionary(dict.fromkeys(self.members))

    def __iter__(self) -> Iterator[A]:
        return iter(self.members)

    @overload
    def __getitem__(self, item: int) -> A: ...
    @overload
    def __getitem__(self, item: slice) -> list[A]: ...
    def __getitem__(self, item: int | slice) -> A | list[A]:  # pyright: ignore[reportIncompatibleMethodOverride]
        return self.members[item]

    def __copy__(self) -> AgentSet:
        return self._from_iterable(self.members)

    def _from_iterable(self, agents: Iterable[Any]) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return AgentSet(agents, self.random)

    def select(self, *args: Any, **kwargs: Any) -> AgentSet:
        """As Mesa's `select`."""
        return self._selection("select", 2, args, kwargs)

    def shuffle(self, *args: Any, **kwargs: Any) -> AgentSet:
        """As Mesa's `shuffle`."""
        return self._selection("shuffle", 0, args, kwargs)

    def sort(self, *args: Any, **kwargs: Any) -> AgentSet:
        """As Mesa's `sort`."""
        return self._selection("sort", 2, args, kwargs)

    def groupby(self, *args: Any, **kwargs: Any) -> Any:
        """As Mesa's `groupby`."""
        return self.__copy__().groupby(*args, **kwargs)

    def _selection(
        self, method: str, inplace_at: int, args: tuple[Any, ...], kwargs: dict[str, Any]
    ) -> AgentSet:
        if kwargs.get("inplace") or any(args[inplace_at : inplace_at + 1]):
            self._refuse()
        return getattr(self.__copy__(), method)(*args, **kwargs)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A sector keeps its agents and their order; work on a copy from select().")

    add = discard = remove = _update = _refuse

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_agents"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)


class RewindableCollector(mesa.DataCollector):
    """A DataCollector whose records can be cut short, replaced and cheaply copied.

    Mesa has no way to do these, and keeps agents' records under private names.
    """

    def __init__(self, *reporters: Any) -> None:
        super().__init__(*reporters)
        self._validated = True  # Mesa would otherwise call every reporter twice in period 1
        self._counts_rows = not hasattr(self, "_collection_steps")

    def collect(self, model: Any) -> None:
        """As Mesa's `collect`."""
        super().collect(model)
        if self._counts_rows and self.agent_reporters:
            # Mesa 3.3's batch_run looks agents up by row, and would pair them with the next period.
            self._agent_records[model.steps - 1] = self._agent_records.pop(model.steps)

    def collect_numbers(self, model: Any) -> None:
        """For model reporters that give plain numbers, whose deep copies would double the cost."""
        for name, measure in self.model_reporters.items():
            self.model_vars[name].append(measure(model))
        if not self._counts_rows:
            self._collection_steps.append(model.time)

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


def grid_showing(graph: Any, agents: Iterable[mesa.Agent]) -> Any:
    """A `NetworkGrid` on a graph that already holds these agents, one at each of the nodes 0, 1, …

    Its constructor would empty every node, and Mesa's drawing takes `pos` for a position in a list.
    """
    grid: Any = object.__new__(import_module("mesa.space").NetworkGrid)
    grid.G = graph
    for node, agent in enumerate(agents):
        agent.pos = node  # pyright: ignore[reportAttributeAccessIssue]
    return grid
