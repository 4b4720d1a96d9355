"""`stress`: DebtRank, the default cascade and clearing on a user's interbank network."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import analysis
from ..support.errors import InputError, shown, unknown
from ..support.table_reader import Reading, Source, counted, listed
from ..support.table_reader.user_table import Floats
from . import typed_numbers
from .banks import ASSETS, EQUITY, LIABILITIES, WEIGHT
from .network import Network, read_network
from .network_plot import network_view, plot_network
from .results import DataResult

CLEARING = "clearing"
METHODS = {
    "debtrank": "DebtRank",
    "debtrank-single-hit": "Single-hit DebtRank",
    "cascade": "Default cascade",
    CLEARING: "Clearing",
}
EVERY_BANK = "all"

Shock = str | Iterable[str] | Mapping[Any, float]


def stress(
    exposures: Source,
    banks: Source | None = None,
    method: str = "debtrank",
    *,
    shock: Shock | None = None,
    recovery: float = 0.0,
    external_recovery: float = 1.0,
    interbank_recovery: float = 1.0,
    decimal: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> DataResult:
    """Stress an interbank network, given as DataFrames or files. Raises `InputError`.

    Args:
        exposures: `lender, borrower, amount`; a labelled square matrix whose rows lend; or
            `id, lent, borrowed`, from which the loans are rebuilt by maximum entropy.
        banks: `id, equity` and optionally `weight`; for clearing `id, external_assets,
            external_liabilities`. It may be left out if `exposures` holds these too.
        method: "debtrank", "debtrank-single-hit", "cascade" or "clearing".
        shock: A bank that fails, several, or the share of equity that each loses, as {"A": 0.5} or
            "A=0.5"; "all" means every bank. In clearing it is the share of external assets.
        recovery: The share of a loan that its lender gets back, except in clearing.
        external_recovery: α, the share of a defaulter's external assets that is paid out.
        interbank_recovery: β, the same for what it receives from other banks.
        decimal: "point" or "comma", for a file that leaves it in doubt.
        progress: Called with the number of banks failed so far, and the number in all.

    The result's table is `bank, score`, each bank failing in turn; with a shock
    `bank, loss, defaulted`; and for clearing `bank, payment, defaulted`.
    """
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, METHODS)
    recovery = typed_numbers.share("The recovery", recovery)
    alpha = typed_numbers.share("The external recovery", external_recovery)
    beta = typed_numbers.share("The interbank recovery", interbank_recovery)
    if method == CLEARING and recovery:
        raise InputError("Clearing takes an external and an interbank recovery, not a single one.")
    if method != CLEARING and (alpha, beta) != (1, 1):
        raise InputError(f"The external and interbank recovery are for clearing, not {method}.")

    columns = ([ASSETS, LIABILITIES], [EQUITY]) if method == CLEARING else ([EQUITY], [WEIGHT])
    network = read_network(exposures, banks, *columns, Reading(decimal))
    first = None if shock is None else _first_losses(shock, network.ids)
    if method == CLEARING:
        found = _clear(network, first, alpha, beta)
    elif first is None:
        found = _fail_each(network, method, recovery, progress)
    else:
        found = _spread(network, first, method, recovery)
    return _result(network, method, found)


@dataclass(frozen=True)
class _Found:
    """Banks are ranked and drawn by `shares`, from 0 to 1, which `meaning` describes."""

    what: str
    columns: dict[str, Any]
    shares: Floats
    meaning: str
    values: dict[str, Any]
    summary: dict[str, str]
    notices: list[str] = field(default_factory=list)


def _fail_each(network: Network, method: str, recovery: float, progress: Any) -> _Found:
    equity, weights = network.figures[EQUITY.name], network.figures.get(WEIGHT.name)
    found = analysis.failure_scores(
        network.loans, equity, method, recovery=recovery, weights=weights, progress=progress
    )
    worst, converged = int(found.scores.argmax()), bool(found.converged.all())
    notices = _insolvent(network)
    if not converged:
        unsettled = listed(network.ids[~found.converged])
        notices.append(f"The losses had not settled for {unsettled}; those scores are too low.")
    top = f"{network.ids[worst]} ({found.scores[worst]:.4g})" if found.scores.any() else "none"
    return _Found(
        "each bank fails in turn",
        {"score": found.scores},
        found.scores,
        f"Others' loss if it fails, share of all {'equity' if weights is None else 'weight'}",
        {"recovery": recovery, "converged": converged},
        {"Most dangerous": top, "Mean score": f"{found.scores.mean():.4g}"},
        notices,
    )


def _spread(network: Network, first: Floats, method: str, recovery: float) -> _Found:
    equity, weights = network.figures[EQUITY.name], network.figures.get(WEIGHT.name)
    found = analysis.contagion(
        network.loans, equity, first, method, recovery=recovery, weights=weights
    )
    defaulted = found.losses == 1
    further = int((defaulted & (first < 1) & (equity > 0)).sum())
    notices = _insolvent(network)
    if not found.converged:
        notices.append("The losses had not settled when the rounds ran out, so they are too low.")
    return _Found(
        _shock_text(network, first, "equity"),
        {"loss": found.losses, "defaulted": defaulted},
        found.losses,
        "Share of its equity lost",
        {"recovery": recovery, "score": found.score, "converged": found.converged},
        {
            "Score": f"{found.score:.6g}",
            "Defaults": f"{defaulted.sum():,}, {further:,} by contagion",
            "Equity lost": _money(float(found.losses @ np.maximum(equity, 0))),
        },
        notices,
    )


def _clear(network: Network, first: Floats | None, alpha: float, beta: float) -> _Found:
    assets = network.figures[ASSETS.name] * (1 if first is None else 1 - first)
    found = analysis.clearing(
        network.loans,
        assets,
        network.figures[LIABILITIES.name],
        external_recovery=alpha,
        interbank_recovery=beta,
    )
    unpaid = found.owed - found.payments
    what = "as it stands" if first is None else _shock_text(network, first, "external assets")
    return _Found(
        what,
        {"payment": found.payments, "defaulted": found.defaulted},
        unpaid / np.where(found.owed > 0, found.owed, 1),
        "Share of its debts left unpaid",
        {"external_recovery": alpha, "interbank_recovery": beta, "unpaid": float(unpaid.sum())},
        {
            "Defaults": f"{found.defaulted.sum():,}",
            "Left unpaid": f"{_money(unpaid.sum())} of {_money(found.owed.sum())}",
        },
    )


def _result(network: Network, method: str, found: _Found) -> DataResult:
    loans, title = network.loans, f"{METHODS[method]}: {found.what}"
    values = {"method": method, "banks": len(network.ids), "links": loans.nnz}
    summary = {"Banks": f"{len(network.ids):,}", "Loans": f"{loans.nnz:,}"}
    summary["Lent in all"] = _money(loans.sum())
    if (equity := network.figures.get(EQUITY.name)) is not None:
        values["k"] = _concentration(loans, equity)
        summary["Concentration k"] = f"{values['k']:.6g}"
    view = network_view(network.ids, loans, found.shares, found.columns.get("defaulted"))
    return DataResult(
        title,
        pd.DataFrame({"bank": network.ids.tolist(), **found.columns}),
        {**values, "maximum_entropy": network.rebuilt, **found.values},
        summary | found.summary,
        (*network.notices, *found.notices),
        partial(plot_network, view, title, found.meaning),
        pd.Series(found.shares),
    )


def _concentration(loans: Any, equity: Floats) -> float:
    """Eqs. 29 and 30 of Catullo, Gallegati and Palestrini (2015), with banks as the borrowers."""
    lent, reach = loans.sum(axis=1), np.diff(loans.indptr) / len(equity)
    return analysis.concentration(reach * lent / np.where(equity > 0, equity, np.inf) * lent)


def _insolvent(network: Network) -> list[str]:
    names = network.ids[network.figures[EQUITY.name] <= 0]
    if names.empty:
        return []
    return [
        f"Equity is not above 0 for {listed(names)}. Such a bank has failed from the start, and "
        "the losses that it causes are part of every score."
    ]


def _first_losses(shock: Shock, ids: pd.Index) -> Floats:
    if isinstance(shock, Mapping | pd.Series):
        pairs = [(str(name).strip(), share) for name, share in shock.items()]
    else:
        several = isinstance(shock, Iterable) and not isinstance(shock, str)
        pairs = [_pair(str(each).strip(), ids) for each in (shock if several else [shock])]
    first = np.full(len(ids), np.nan)
    rest = None
    for name, share in pairs:
        if name not in ids and name != EVERY_BANK:
            raise InputError(f"The shock names {shown(name)}, but the banks are {listed(ids)}.")
        size = typed_numbers.share(f"The shock to {shown(name)}", share)
        if name not in ids:
            rest = size
        elif np.isnan(first[ids.get_loc(name)]):
            first[ids.get_loc(name)] = size
        else:
            raise InputError(f"The shock names {shown(name)} twice.")
    return np.nan_to_num(first, nan=rest or 0)


def _pair(text: str, ids: pd.Index) -> tuple[str, object]:
    name, _, share = text.rpartition("=")
    return (text, 1) if text in ids or not name else (name.strip(), share)


def _shock_text(network: Network, first: Floats, what: str) -> str:
    hit = np.flatnonzero(first)
    if len(set(first[hit])) != 1:
        return f"a shock to {counted(len(hit), 'bank')}"
    if len(hit) > 1:
        return f"{len(hit):,} banks lose {first[hit[0]] * 100:.4g}% of their {what}"
    return f"{network.ids[hit[0]]} loses {first[hit[0]] * 100:.4g}% of its {what}"


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if 1000 <= amount < 1e18 else f"{amount:.4g}"
