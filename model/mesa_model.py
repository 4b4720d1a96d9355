"""The part of an economy that deals with Mesa itself, and with the gap between 3.3 and 3.5."""

from importlib import import_module
from typing import Any

import mesa

from ..agents import Sector


def without_mesa_scenario(keywords: dict[str, Any]) -> dict[str, Any]:
    """Mesa 3.5's SolaraViz adds a scenario of its own on a reset. Its values become keywords."""
    scenario = keywords.get("scenario")
    if not any(cls.__module__.startswith("mesa.") for cls in type(scenario).__mro__):
        return keywords
    given = {name: value for name, value in vars(scenario).items() if value is not None}
    return given | {name: value for name, value in keywords.items() if name != "scenario"}


class SectorModel(mesa.Model):
    """A Mesa model whose agents live in sectors, and whose `step` has a frame around it."""

    def __init__(self, seed: int) -> None:
        # Mesa wraps whatever it finds under `step`, and its own schedulers call that directly.
        vars(self)["step"] = self._run_period
        super().__init__(rng=seed)
        self._step_in_mesa = self.step
        vars(self)["step"] = self._request_period
        self.sectors: dict[str, Sector[Any]] = {}

    def _request_period(self) -> None:
        """What `model.step()` does; it ends in `_step_in_mesa`, or declines."""
        raise NotImplementedError

    def _run_period(self) -> None:
        """What Mesa runs as a step; it calls the class's own `step`."""
        raise NotImplementedError

    @property
    def agents(self) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        """As Mesa's `agents`."""
        self._make_agents()
        return super().agents

    @property
    def agents_by_type(self) -> Any:
        """As Mesa's `agents_by_type`."""
        self._make_agents()
        return super().agents_by_type

    @property
    def agent_types(self) -> list[type]:
        """As Mesa's `agent_types`."""
        return list(self.agents_by_type)

    def _make_agents(self) -> None:
        # Mesa 3.5 reads `agents` as it announces each new agent, while a sector is making them.
        if not vars(self).get("_making_agents"):
            self._making_agents = True
            try:
                for sector in vars(self).get("sectors", {}).values():
                    _ = sector.members
            finally:
                del self._making_agents

    def _set_clock(self, steps: int) -> None:
        """Make Mesa's counters say that `steps` periods have run."""
        self.steps = steps
        model: Any = self
        if hasattr(model, "_default_schedule"):
            clock = import_module("mesa.time")
            model._default_schedule.stop()
            model.time = float(steps)
            schedule = clock.Schedule(interval=1.0, start=steps + 1.0)
            model._default_schedule = model.schedule_recurring(
                model._do_step, schedule, clock.Priority.HIGH
            )
