"""A credit network as a table of agents and a table of loans, ready for a graph file."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..sector_model import SectorModel


class NetworkRows(NamedTuple):
    """`agents` has `unique_id` and `label`; `loans` has `creditor`, `debtor` and `weight`."""

    agents: pd.DataFrame
    loans: pd.DataFrame


def present_rows(model: SectorModel) -> NetworkRows:
    """The network as it stands."""
    agents = []
    for kind, sector in model.sectors.items():
        columns = {"unique_id": sector.values("serial"), "kind": kind}
        columns["place"] = np.arange(len(sector))
        ratios = ["leverage"] if hasattr(sector.stock, "leverage") else []
        with np.errstate(all="ignore"):  # an exploded economy has been reported once
            columns |= {name: sector.values(name) for name in ("born", "failed", "equity", *ratios)}
        agents.append(pd.DataFrame(columns))
    loans = [
        pd.DataFrame(
            {
                "creditor": ledger.creditors.values("serial")[ledger.links["creditor"]],
                "debtor": ledger.debtors.values("serial")[ledger.links["debtor"]],
                "kind": ledger.kind,
                "amount": ledger.links["amount"],
            }
        )
        for ledger in model.ledgers
    ]
    return _labelled(
        model,
        _stacked(agents, ["unique_id", "kind"]),
        _stacked(loans, ["creditor", "debtor", "kind", "amount"]),
    )


def history_rows(model: SectorModel, history: Mapping[str, pd.DataFrame]) -> NetworkRows:
    """A row per agent and period, and one per loan and period, in the order of the periods."""
    key, loans, failures = ["period", "unique_id"], history["loans"], history["failures"]
    agents = history["agents"].filter([*key, "kind", "equity", "leverage", "failed", "log_unit"])
    # A shock's victims were replaced before the period began, so only their failure is known.
    victims = failures.filter([*key, "kind"]).assign(failed=True)
    agents = _stacked([agents, victims], list(agents)).drop_duplicates(key, keep="first")
    causes = failures.filter([*key, "cause"]).drop_duplicates(key)
    agents = agents.merge(causes, how="left", on=key).sort_values(key)
    agents["failed"] = agents["cause"].notna()
    if "log_unit" in agents:
        units = agents.groupby("period")["log_unit"].first()
        loans = loans.join(units, on="period")
    return _labelled(model, agents, loans)


def lives(agents: pd.DataFrame) -> pd.DataFrame:
    """A row per agent, from the rows of a history. In some economies one can fail many times."""
    summed = agents.groupby(["unique_id", "label", "kind"], as_index=False).agg(
        first_period=("period", "min"),
        last_period=("period", "max"),
        failed=("failed", "any"),
        cause=("cause", "last"),
    )
    return pd.DataFrame(summed)


def _stacked(tables: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    filled = [each for each in tables if len(each)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=columns)


def _labelled(model: SectorModel, agents: pd.DataFrame, loans: pd.DataFrame) -> NetworkRows:
    """`label` and `weight` are the names that Gephi looks for."""
    kinds = dict(zip(agents["unique_id"], agents["kind"], strict=True))
    names = {agent: model.name_of(kind, agent) for agent, kind in kinds.items()}
    agents = agents.assign(label=agents["unique_id"].map(names.get))
    return NetworkRows(agents, loans.assign(weight=loans["amount"]))
