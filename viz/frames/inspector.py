"""What a click on an agent opens: its balance sheet, strategy scores and recent history."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...agents import Agent, Sector
from ...agents.core.agent import noun_for
from ...model import Economy
from ..state.agent_labels import label_of
from ..state.timeline import Moment
from .distributions import strategy_labels
from .network import style_of
from .run_notes import money_unit
from .spread import METHODS


@dataclass(frozen=True)
class Selection:
    """A place on the network, and the agent that held it when it was clicked."""

    kind: str
    row: int
    unique_id: int


def inspect(moment: Moment, selection: Selection) -> dict[str, Any]:
    """The place's present holder, with a note if that is no longer the agent that was clicked."""
    model, kind, row = moment.model, selection.kind, selection.row
    sector, style = model.sectors[kind], style_of(model, kind)
    holder, born = (int(sector.values(name)[row]) for name in ("serial", "born"))

    def lines(attributes: Mapping[str, str]) -> list[tuple[str, Any]]:
        return [(label, sector.values(name)[row]) for label, name in attributes.items()]

    unit = money_unit(model)
    trail = [(period, equities[kind][row]) for period, equities in moment.trail if period >= born]
    report = {
        "title": _heading(model, kind, holder),
        "kind": noun_for(kind),
        "canFail": sector.stock.can_fail,
        "spreadMethod": METHODS[0] if can_spread(model, kind) else None,
        "note": _note(model, selection, holder, born),
        "inModelUnits": unit is not None,
        "assets": lines(style.assets),
        "liabilities": lines(style.liabilities or {"Equity": "equity"}),
        "facts": [
            *([("Equity in your money", sector.values("equity")[row] * unit)] if unit else []),
            *lines({style.colour.replace("_", " ").capitalize(): style.colour, **style.facts}),
            *_partners(model, sector, row),
        ],
        "periods": [period for period, _ in trail],
        "equity": [equity for _, equity in trail],
    }
    if style.scores:
        report["scores"] = sector.values(style.scores)[row].tolist()
        report["strategies"] = strategy_labels(sector)
        report["played"] = sector.values("strategy")[row]
    return report


def can_spread(model: Economy, kind: str) -> bool:
    """Whether "what if it failed now?" can be asked. Without banks, links are trade, not debt."""
    return "bank" in model.sectors and model.sectors[kind].stock.can_fail


def _heading(model: Economy, kind: str, unique_id: int) -> str:
    label = label_of(model, kind, unique_id)
    return label[0].upper() + label[1:]  # `capitalize` would lower a name's own capitals


def _note(model: Economy, selection: Selection, holder: int, born: int) -> str:
    if holder > selection.unique_id:
        return f"{_heading(model, selection.kind, selection.unique_id)} failed; entered in {born}"
    founders = sum(map(len, model.sectors.values()))  # a shock can bring entrants in period 0
    return f"Entered in period {born}" if born or holder > founders else "There from the start"


def _partners(model: Economy, sector: Sector[Agent], row: int) -> list[tuple[str, int]]:
    counts: dict[str, int] = {}
    for ledger in model.ledgers:
        for label, role, side in (
            ("Lenders", "debtor", ledger.debtors),
            ("Borrowers", "creditor", ledger.creditors),
        ):
            if side is sector and ledger.lists_links:
                counts[label] = counts.get(label, 0) + int((ledger.links[role] == row).sum())
    return list(counts.items())
