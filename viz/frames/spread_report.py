"""The answer to "what if it failed now?", as sentences, a table and arrays for the network."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...agents.core.agent import noun_for
from ...model import Economy
from ...support.errors import unknown
from ..state.agent_labels import label_of
from .inspector import Selection, can_spread
from .network import first_nodes
from .spread import MAX_ROUNDS, METHODS, SHOWN_ROUNDS, Floats, Nodes, Spread, spread

MAX_ARROWS = 150
SLIGHT = 1e-3
"""A smaller share of equity gets no arrow, unless it is lost on the failed agent itself."""

_PASSING = {
    "DebtRank": "an agent that loses a share of its equity defaults on that share of its debts",
    "Default cascade": "only an agent that loses all its equity defaults",
}


def chosen_method(name: object) -> str | None:
    """A method's name as it came from the browser, or None to stop asking."""
    if name is not None and name not in METHODS:
        raise unknown("method", name, METHODS)
    return None if name is None else str(name)


def spread_report(
    model: Economy, selection: Selection | None, method: str | None
) -> dict[str, Any] | None:
    """None unless the question is asked, and of an agent that can fail."""
    if not (selection and method and can_spread(model, selection.kind)):
        return None
    first = first_nodes(model)
    failing = first[selection.kind] + selection.row
    result = spread(model, first, failing, method)
    sectors = {kind: slice(at, at + len(model.sectors[kind])) for kind, at in first.items()}
    others = result.lost.copy()
    others[:, failing] = 0
    borrowers, reliance = _borrowers(model, selection)
    drawn = [model.sectors[kind] for kind in first]
    serial = np.concatenate([each.values("serial") for each in drawn])

    def name(node: int) -> str:
        kind = next(kind for kind, nodes in sectors.items() if nodes.start <= node < nodes.stop)
        return label_of(model, kind, serial[node])

    hit = {kind: nodes for kind, nodes in reversed(sectors.items()) if others[-1, nodes].any()}
    fallible = np.concatenate([np.full(len(each), each.stock.can_fail) for each in drawn])
    if not result.equity[failing]:
        sentences = ["It is out of business, and has passed on its losses already."]
    elif not hit:
        sentences = ["Nobody on this network holds a claim on it, so nobody else loses equity."]
    else:
        worst = int(others[-1].argmax())
        sentences = list(_toll(others[-1], fallible, hit, name(worst), result))
    if len(borrowers):
        whose = "its" if len(borrowers) == 1 else "their"
        sentences.append(
            f"{_counted(len(borrowers), 'borrower')} would lose a lender that holds "
            f"{_percent(reliance)} of {whose} debt."
        )
        if not hit:
            sentences.append("Losses pass from borrower to lender: click a borrower to see them.")
    columns = [str(each) for each in range(1, len(others))]
    if result.rounds > SHOWN_ROUNDS + 1:
        columns[-1] += f"–{result.rounds}"
    return {
        "title": f"If {name(failing)} failed now",
        "methods": METHODS,
        "method": method,
        "summary": " ".join(sentences),
        "note": f"{method}: {_PASSING[method]}. {_recoveries(model)}",
        "columns": columns,
        "rows": [
            {
                "label": f"All {noun_for(kind)}s",
                "cells": [_percent(each) for each in _lost(others[1:], result.equity, nodes)],
            }
            for kind, nodes in hit.items()
        ],
        "node": failing,
        "lost": list(result.lost.astype(np.float32)),
        "fallible": fallible.astype(np.uint8),
        "arrows": _arrows(result),
        "borrowers": borrowers,
    }


def _toll(
    lost: Floats, fallible: NDArray[np.bool_], hit: dict[str, slice], worst: str, result: Spread
) -> Iterator[str]:
    def listed(chosen: NDArray[np.bool_]) -> str:
        counts = {kind: int(chosen[nodes].sum()) for kind, nodes in hit.items()}
        *most, last = (_counted(count, noun_for(kind)) for kind, count in counts.items() if count)
        return f"{', '.join(most)} and {last}" if most else last

    failed = (lost >= 1) & fallible
    yield f"{listed(failed)} would fail with it." if failed.any() else "Nobody else would fail."
    if (lost >= 0.01).sum() > max(failed.sum(), 1):
        opening = "In all, " if failed.any() else ""
        yield f"{opening}{listed(lost >= 0.01)} would lose 1% of their equity or more."
    if not failed.any():
        yield f"The worst hit is {worst}, which loses {_percent(lost.max())} of its equity."
    if not result.converged:
        yield f"The losses were still growing after {MAX_ROUNDS:,} rounds."


def _lost(shares: Floats, equity: Floats, nodes: slice) -> Floats:
    """In each row, a sector's loss as a share of all its equity."""
    return shares[:, nodes] @ (equity[nodes] / equity[nodes].sum())


def _borrowers(model: Economy, selection: Selection) -> tuple[Nodes, float]:
    """The agents that owe the selected one, and the share of all their debt that it holds."""
    first, own, debts = first_nodes(model), [], []
    for ledger in model.ledgers:
        if ledger.debtors.kind in first:
            links = ledger.links
            rows = np.column_stack([first[ledger.debtors.kind] + links["debtor"], links["amount"]])
            debts.append(rows)
            lender = ledger.creditors.kind == selection.kind
            own.append(rows[(links["creditor"] == selection.row) & lender])
    (nodes, amounts), (debtors, owed) = np.concatenate(own).T, np.concatenate(debts).T
    total = owed[np.isin(debtors, nodes)].sum()
    return np.unique(nodes).astype(np.intp), float(amounts.sum() / total) if total else 0.0


def _arrows(result: Spread) -> dict[str, NDArray[Any]]:
    """The claims that cost their holders most, each in the round in which it cost most."""
    claims = result.claims
    costs = np.minimum(claims.at_risk * result.passed[:, claims.debtor], 1)
    total, rounds = costs[-1], np.diff(costs, axis=0, prepend=0).argmax(axis=0)
    shown = np.flatnonzero((total >= SLIGHT) | (total > 0) & (rounds == 1))
    shown = shown[np.argsort(total[shown], kind="stable")[-MAX_ARROWS:]]
    return {
        "debtor": claims.debtor[shown],
        "creditor": claims.creditor[shown],
        "amount": total[shown].astype(np.float32),
        "round": rounds[shown],
    }


def _recoveries(model: Economy) -> str:
    rates = {ledger.kind: ledger.recovery for ledger in model.ledgers}
    if not any(rates.values()):
        return "Nothing is recovered."
    return f"Recovered: {', '.join(f'{rate:.0%} of {kind}s' for kind, rate in rates.items())}."


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _percent(share: float) -> str:
    """Two significant digits, and never 0% or 100% for what is not."""
    if 0 < share < 1e-4:
        return "<0.01%"
    if 0.995 <= share < 1 - 1e-9:
        return ">99%"
    return f"{float(f'{100 * share:.2g}'):g}%"
