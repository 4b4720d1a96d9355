"""A run's loans, agents and failures, period by period, as tables and as graphs."""

from collections.abc import Callable, Container, Sequence

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...support.errors import InputError, whole_number
from .graph import add_credit, edge_facts, is_bank
from .history_keeper import CAUSES, HistoryKeeper, packed
from .interventions import MAX_PERIODS


class NoHistory(InputError, AttributeError):
    """The model was not asked to keep its history."""


class History:
    """What `model.history` gives. Agents appear by `unique_id`, before the failed were replaced.

    A shock's write-offs and failures count in the period that follows it, as in the series.
    """

    def __init__(self, keeper: HistoryKeeper) -> None:
        if not (keeper.span or keeper.periods):
            raise NoHistory(
                "This run keeps no history. Make the model with history=True, or call "
                "model.keep_history() before the periods that you want."
            )
        self._keeper = keeper

    @property
    def periods(self) -> list[int]:
        """The periods that it holds."""
        return list(self._keeper.periods)

    @property
    def loans(self) -> pd.DataFrame:
        """`period`, `kind`, `creditor`, `debtor`, `amount`, and what was `written_off`.

        The amount is 0 for a write-off that has no loan in the period's network: one of a deposit,
        or of a loan that a shock ended before the period began.
        """
        return self._whole(self._loans)

    @property
    def agents(self) -> pd.DataFrame:
        """`period`, `unique_id`, `kind`, the agent's figures, and whether it `failed` then."""
        return self._whole(self._agents)

    @property
    def failures(self) -> pd.DataFrame:
        """`period`, `unique_id`, `kind`, `cause`, `opening_equity`, `written_off` and `debtors`.

        The cause is "write-offs" if it would have survived without them. `debtors` are then those
        whose debts it wrote off, the largest loss first. Other causes are "own loss" and "shock".
        """
        return self._whole(self._failures)

    def graph_at(self, period: int) -> nx.Graph:
        """What `model.graph_at` returns."""
        period = whole_number("period", period, 0, MAX_PERIODS)
        if period not in (kept := self._keeper.periods):
            held = f"periods {min(kept):,} to {max(kept):,}" if kept else "no period yet"
            raise InputError(f"The history does not hold period {period:,}; it has {held}.")
        graph = nx.Graph(period=period)
        failures = self._failures({period}).filter(["unique_id", "kind", "name", "cause"])
        # A shock's victims were replaced before the period began, so only their failure is known.
        for table in (self._agents({period}), failures.assign(failed=True)):
            for facts in table.drop(columns="period", errors="ignore").to_dict("records"):
                node = facts.pop("unique_id")
                known = {str(name): value for name, value in facts.items() if value == value}
                graph.add_node(node, bipartite=is_bank(facts["kind"]), **known)
        listed = {ledger.kind for ledger in self._keeper.model.ledgers if ledger.lists_links}
        for _, kind, *loan, lost in self._loans({period}).itertuples(index=False):
            if kind in listed:
                add_credit(graph, edge_facts(*loan, kind=kind) | {"written_off": lost})
        return graph

    def _whole(self, make: Callable[[Container[int]], pd.DataFrame]) -> pd.DataFrame:
        made = self._keeper.tables
        if make.__name__ not in made:
            made[make.__name__] = make(self._keeper.periods)
        return made[make.__name__].copy()

    def _loans(self, periods: Container[int]) -> pd.DataFrame:
        loans = self._rows("loans", periods).assign(written_off=0.0)
        lost = self._rows("write_offs", periods).rename(columns={"amount": "written_off"})
        both = pd.concat([loans, lost.assign(amount=0.0)])
        return pd.DataFrame(
            both.groupby(["period", "kind", "creditor", "debtor"], as_index=False).sum()
        )

    def _agents(self, periods: Container[int]) -> pd.DataFrame:
        agents = self._about_agents("agents", periods)
        if any(unit is not None for unit in self._keeper.periods.values()):
            agents["log_unit"] = agents["period"].map(self._keeper.periods.get)
        return agents

    def _failures(self, periods: Container[int]) -> pd.DataFrame:
        failures = self._about_agents("failures", periods)
        failures["cause"] = _words(CAUSES, failures["cause"])
        losses = self._rows("write_offs", periods).sort_values(
            "amount", ascending=False, kind="stable"
        )
        debtors: dict[tuple[int, int], dict[int, None]] = {}
        for period, _, creditor, debtor, _ in losses.itertuples(index=False):
            debtors.setdefault((period, creditor), {})[debtor] = None
        rows = zip(failures["period"], failures["unique_id"], failures["cause"], strict=True)
        found = [tuple(debtors[p, agent]) if why == "write-offs" else () for p, agent, why in rows]
        return failures.assign(debtors=pd.Series(found, dtype=object))

    def _about_agents(self, table: str, periods: Container[int]) -> pd.DataFrame:
        model, rows = self._keeper.model, self._rows(table, periods)
        rows.insert(1, "unique_id", rows.pop("unique_id"))
        if model._given_names:
            names = list(map(model.name_of, rows["kind"], rows["unique_id"]))
            rows.insert(3, "name", pd.Series(names, dtype=str))
        return rows

    def _rows(self, table: str, periods: Container[int]) -> pd.DataFrame:
        model = self._keeper.model
        of_credit = table in ("loans", "write_offs")
        kinds = [each.kind for each in model.ledgers] if of_credit else list(model.sectors)
        entries = [each for each in self._keeper.log[table] if each.period in periods]
        heads, joined = packed(entries, table)
        rows = pd.DataFrame(joined)
        rows.insert(0, "period", heads[:, 0].repeat(heads[:, 2]))
        rows.insert(1, "kind", _words(kinds, heads[:, 1].repeat(heads[:, 2])))
        return rows

    def __repr__(self) -> str:
        return f"<history of {len(self._keeper.periods):,} periods: loans, agents, failures>"


def _words(words: Sequence[str], codes: ArrayLike) -> pd.Series:
    return pd.Series(words, dtype=str).take(np.asarray(codes)).reset_index(drop=True)
