"""A Mesa model whose agents live in sectors, and owe each other in ledgers."""

from typing import Any

from ...agents import Agent, Sector
from ...agents.core.agent import noun_for
from ...support.errors import unknown
from ...support.mesa_patches import FramedModel, release_model
from ..ledger import Ledger

OUTSIDERS_IDS = 10**12


class SectorModel(FramedModel):
    """Its agent objects are made when Mesa, or anyone else, first asks for them."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.sectors: dict[str, Sector[Agent]] = {}
        self.ledgers: list[Ledger] = []
        self.period = 0
        self._mid_period = False
        self._last_id = 0
        self._outsiders = 0
        self._given_names: dict[int, str] = {}

    def name_of(self, kind: str, unique_id: int) -> str:
        """What an agent, living or not, is called."""
        return self._given_names.get(unique_id) or f"{noun_for(kind)} {unique_id}"

    def sector(self, kind: object) -> Sector[Agent]:
        """The sector of this kind of agent. Raises `InputError`."""
        if not isinstance(kind, str) or kind not in self.sectors:
            raise unknown("kind of agent", kind, self.sectors)
        return self.sectors[kind]

    def register_agent(self, agent: Any) -> None:
        """As Mesa's. A plain Mesa agent gets an id that no agent of a sector will ever have."""
        super().register_agent(agent)
        if not isinstance(agent, Agent):
            self._outsiders += 1
            agent.unique_id = OUTSIDERS_IDS + self._outsiders
            release_model(self)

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
