"""Each agent's debts and claims, looked up at once and never out of date."""

from functools import cached_property
from typing import Any

from ...agents import Agent
from ..ledger import Ledger
from .sector_model import SectorModel

Link = tuple[int, float]
"""The position of its ledger among the model's, and the amount."""


class LinkIndex:
    """Built from the ledgers when it is first read, and again when one of them has changed.

    Agents go by their places: the rows of all sectors, numbered on in turn.
    """

    def __init__(self, model: SectorModel) -> None:
        self.model = model
        self._built_for: tuple[int, int] | None = None

    def current(self) -> "LinkIndex":
        """Call it before reading any attribute."""
        model = self.model
        if self._built_for != (model._last_id, len(model.ledgers)):
            self._build()
        for ledger in model.ledgers:
            if ledger.touched:
                if ledger.loans.tobytes() != self._seen.get(ledger):
                    self._build()
                ledger.touched = ledger.edited_unseen
        return self

    @cached_property
    def places_as_nodes(self) -> tuple[range, dict[int, int]]:
        """What stands for `ids` and `place_of` where agents are known by their places."""
        places = range(len(self.ids))
        return places, dict(zip(places, places, strict=True))

    def debts_of(self, agent: Agent) -> dict[Any, float]:
        """A new dictionary of what the agent owes, by lender."""
        return self.current()._by_agent(agent, self.debts, self._debts_by_agent)

    def claims_of(self, agent: Agent) -> dict[Any, float]:
        """A new dictionary of what the agent is owed, by borrower."""
        return self.current()._by_agent(agent, self.claims, self._claims_by_agent)

    def add(self, ledger: Ledger, creditor: int, debtor: int, amount: float) -> None:
        """Follow one loan between these rows, which the ledger books without being touched."""
        if ledger.touched:
            self._built_for = None
        if self._built_for is not None:
            self._seen.pop(ledger, None)
            creditor += self._first_by_table[id(ledger.creditors.table)]
            debtor += self._first_by_table[id(ledger.debtors.table)]
            self._link(self.model.ledgers.index(ledger), [creditor], [debtor], [amount])
            self._claims_by_agent.pop(creditor, None)
            self._debts_by_agent.pop(debtor, None)

    def _by_agent(
        self, agent: Agent, side: list[dict[int, Link]], made: dict[int, dict[Any, float]]
    ) -> dict[Any, float]:
        place = self._first_by_table[id(agent.table)] + agent.row
        if place not in made:
            # Sorted, or the order would depend on when the index was built.
            links = sorted((ledger, other, owed) for other, (ledger, owed) in side[place].items())
            made[place] = {self.agents[other]: owed for _, other, owed in links}
        return made[place].copy()

    def _build(self) -> None:
        model = self.model
        self.agents: list[Agent] = []
        self.ids: list[int] = []
        self._first_by_table: dict[int, int] = {}
        for sector in model.sectors.values():
            self._first_by_table[id(sector.table)] = len(self.ids)
            self.ids += sector.table["serial"].tolist()
            self.agents += sector.members
        self.place_of = dict(zip(self.ids, range(len(self.ids)), strict=True))
        self.debts: list[dict[int, Link]] = [{} for _ in self.ids]
        self.claims: list[dict[int, Link]] = [{} for _ in self.ids]
        self._debts_by_agent: dict[int, dict[Any, float]] = {}
        self._claims_by_agent: dict[int, dict[Any, float]] = {}
        self._seen: dict[Ledger, bytes] = {}
        for at, ledger in enumerate(model.ledgers):
            links = ledger.links
            creditors = links["creditor"] + self._first_by_table[id(ledger.creditors.table)]
            debtors = links["debtor"] + self._first_by_table[id(ledger.debtors.table)]
            self._link(at, creditors.tolist(), debtors.tolist(), links["amount"].tolist())
            self._seen[ledger] = ledger.loans.tobytes()
            ledger.touched = ledger.edited_unseen
        self._built_for = model._last_id, len(model.ledgers)

    def _link(
        self, ledger: int, creditors: list[int], debtors: list[int], amounts: list[float]
    ) -> None:
        debts, claims = self.debts, self.claims
        for creditor, debtor, amount in zip(creditors, debtors, amounts, strict=True):
            known = debts[debtor].get(creditor)
            link = (known[0], known[1] + amount) if known else (ledger, amount)
            debts[debtor][creditor] = claims[creditor][debtor] = link

    def __getstate__(self) -> dict[str, Any]:
        return {"model": self.model, "_built_for": None}
