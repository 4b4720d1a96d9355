"""`stress`: DebtRank, the default cascade and clearing on a user's network."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import analysis
from ..support.errors import InputError, unknown
from ..support.table_reader import Reading, Source, listed
from ..support.table_reader.user_table import Floats
from . import typed_numbers
from .banks import ASSETS, EQUITY, LIABILITIES, WEIGHT
from .findings import CLEARING, METHODS, UNSETTLED, Findings, concentration_k, money_text
from .first_losses import Shock, first_losses, shock_text
from .network import Network, read_network
from .network_plot import network_view, plot_network
from .results import DataResult

FUNDING_LOSS = 0.05
"""As much as `BankFirmNetwork` takes a firm to lose on its deposits at a failed bank."""


def stress(
    exposures: Source,
    banks: Source | None = None,
    method: str = "debtrank",
    *,
    firms: Source | None = None,
    interbank: Source | None = None,
    shock: Shock | None = None,
    recovery: float = 0.0,
    funding_loss: float | None = None,
    external_recovery: float = 1.0,
    interbank_recovery: float = 1.0,
    decimal: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> DataResult:
    """Stress an interbank or a bank–firm network of DataFrames or files. Raises `InputError`.

    Args:
        exposures: `lender, borrower, amount`; a labelled square matrix whose rows lend; or
            `id, lent, borrowed`, from which the loans are rebuilt by maximum entropy. With
            `firms` it is `bank, firm, amount`, and a row may be a loan to a bank.
        banks: `id, equity` and optionally `weight`; for clearing `id, external_assets,
            external_liabilities`. It may be left out if `exposures` holds these too.
        method: "debtrank", "debtrank-single-hit", "cascade" or "clearing".
        firms: `id, equity`, for a bank–firm network. Any method but clearing applies.
        interbank: With `firms`, the loans among banks, in any form that `exposures` has alone.
        shock: A bank that fails, several, or the share of equity that each loses, as {"A": 0.5} or
            "A=0.5"; "all" means every bank. In clearing it is the share of external assets.
            With `firms` it may name a firm, "firms" or "banks", and "all" means both.
        recovery: The share of a loan that its lender gets back, except in clearing.
        funding_loss: With `firms`, the share of withdrawn credit that a firm loses; by default
            0.05. A bank withdraws the same share of its loans as it has lost of its equity.
        external_recovery: α, the share of a defaulter's external assets that is paid out.
        interbank_recovery: β, the same for what it receives from other banks.
        decimal: "point" or "comma", for a file that leaves it in doubt.
        progress: Called with the number of banks failed so far, and the number in all.

    The result's table is `bank, score`, each bank failing in turn; with a shock
    `bank, loss, defaulted`; and for clearing `bank, payment, defaulted`. With `firms`, it has
    `id, kind` in place of `bank`.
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

    if firms is not None:
        # Here, since the reader of such networks brings the economies with it.
        from .bank_firm_stress import BankFirmTest
        from .bank_firm_tables import read_banks_and_firms

        if method == CLEARING:
            raise InputError("Clearing is for banks alone; with firms, choose another method.")
        given = FUNDING_LOSS if funding_loss is None else funding_loss
        funding_loss = typed_numbers.share("The funding loss", given)
        tables, rebuilt = read_banks_and_firms(exposures, firms, banks, interbank, Reading(decimal))
        return BankFirmTest(tables, rebuilt, method, recovery, funding_loss).run(shock, progress)
    for name, value in (
        ("A table of interbank loans", interbank),
        ("The funding loss", funding_loss),
    ):
        if value is not None:
            raise InputError(f"{name} is an option for bank–firm networks; give the firms too.")

    columns = ([ASSETS, LIABILITIES], [EQUITY]) if method == CLEARING else ([EQUITY], [WEIGHT])
    network = read_network(exposures, banks, *columns, Reading(decimal))
    first = None if shock is None else first_losses(shock, {"bank": network.ids})
    if method == CLEARING:
        found = _clear(network, first, alpha, beta)
    elif first is None:
        found = _fail_each(network, method, recovery, progress)
    else:
        found = _spread(network, first, method, recovery)
    return _result(network, method, found)


def _fail_each(network: Network, method: str, recovery: float, progress: Any) -> Findings:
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
    return Findings(
        "each bank fails in turn",
        {"score": found.scores},
        found.scores,
        f"Others' loss if it fails, share of all {'equity' if weights is None else 'weight'}",
        {"recovery": recovery, "converged": converged},
        {"Most dangerous": top, "Mean score": f"{found.scores.mean():.4g}"},
        notices,
    )


def _spread(network: Network, first: Floats, method: str, recovery: float) -> Findings:
    equity, weights = network.figures[EQUITY.name], network.figures.get(WEIGHT.name)
    found = analysis.contagion(
        network.loans, equity, first, method, recovery=recovery, weights=weights
    )
    defaulted = found.losses == 1
    further = int((defaulted & (first < 1) & (equity > 0)).sum())
    notices = _insolvent(network)
    if not found.converged:
        notices.append(UNSETTLED)
    return Findings(
        shock_text(first, {"bank": network.ids}, "equity"),
        {"loss": found.losses, "defaulted": defaulted},
        found.losses,
        "Share of its equity lost",
        {"recovery": recovery, "score": found.score, "converged": found.converged},
        {
            "Score": f"{found.score:.6g}",
            "Defaults": f"{defaulted.sum():,}, {further:,} by contagion",
            "Equity lost": money_text(float(found.losses @ np.maximum(equity, 0))),
        },
        notices,
    )


def _clear(network: Network, first: Floats | None, alpha: float, beta: float) -> Findings:
    assets = network.figures[ASSETS.name] * (1 if first is None else 1 - first)
    found = analysis.clearing(
        network.loans,
        assets,
        network.figures[LIABILITIES.name],
        external_recovery=alpha,
        interbank_recovery=beta,
    )
    unpaid = found.owed - found.payments
    what = (
        "as it stands"
        if first is None
        else shock_text(first, {"bank": network.ids}, "external assets")
    )
    return Findings(
        what,
        {"payment": found.payments, "defaulted": found.defaulted},
        unpaid / np.where(found.owed > 0, found.owed, 1),
        "Share of its debts left unpaid",
        {"external_recovery": alpha, "interbank_recovery": beta, "unpaid": float(unpaid.sum())},
        {
            "Defaults": f"{found.defaulted.sum():,}",
            "Left unpaid": f"{money_text(unpaid.sum())} of {money_text(found.owed.sum())}",
        },
    )


def _result(network: Network, method: str, found: Findings) -> DataResult:
    loans, title = network.loans, f"{METHODS[method]}: {found.what}"
    values = {"method": method, "banks": len(network.ids), "links": loans.nnz}
    summary = {"Banks": f"{len(network.ids):,}", "Loans": f"{loans.nnz:,}"}
    summary["Lent in all"] = money_text(loans.sum())
    if (equity := network.figures.get(EQUITY.name)) is not None:
        values["k"] = concentration_k(loans, equity)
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


def _insolvent(network: Network) -> list[str]:
    names = network.ids[network.figures[EQUITY.name] <= 0]
    if names.empty:
        return []
    return [
        f"Equity is not above 0 for {listed(names)}. Such a bank has failed from the start, and "
        "the losses that it causes are part of every score."
    ]
