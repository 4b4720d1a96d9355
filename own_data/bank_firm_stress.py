"""`stress` with firms: their losses reach their banks, and banks' distress their borrowers."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import analysis
from ..model.core.network_tables import CreditTables
from ..support.table_reader import listed
from ..support.table_reader.user_table import Floats
from .bank_firm_plot import bank_firm_view, plot_banks_and_firms
from .findings import METHODS, UNSETTLED, Findings, concentration_k, money_text
from .first_losses import Shock, first_losses, shock_text
from .results import DataResult

_TINY_LOSS = 1e-9


class BankFirmTest:
    """Every array runs through the banks and then the firms."""

    def __init__(
        self, tables: CreditTables, rebuilt: bool, method: str, recovery: float, funding_loss: float
    ) -> None:
        from scipy.sparse import csr_array

        network = tables.network
        self.method, self.notices = method, tables.notices
        self.settings = {
            "maximum_entropy": rebuilt,
            "recovery": recovery,
            "funding_loss": funding_loss,
        }
        self.sides = {
            "bank": pd.Index(network.banks, dtype=object),
            "firm": pd.Index(network.firms, dtype=object),
        }
        self.ids = np.array([*network.banks, *network.firms], object)
        self.kinds = np.repeat(list(self.sides), [len(network.banks), len(network.firms)])
        self.equity = np.concatenate([network.bank_equity, network.firm_equity])

        banks, firms = len(network.banks), len(network.firms)
        lenders, borrowers, amounts = tables.interbank
        self.loans: Any = csr_array(
            (network.amounts, (network.lenders, network.borrowers)), (banks, firms)
        )
        self.interbank: Any = csr_array((amounts, (lenders, borrowers)), (banks, banks))
        self.interbank.eliminate_zeros()
        self.impacts = analysis.BankFirmNetwork(
            network.bank_equity,
            network.firm_equity,
            loans=(network.lenders, network.borrowers, network.amounts),
            interbank=tables.interbank,
            # A firm's credit is at stake at its bank just as a deposit would be.
            deposits=(network.borrowers, network.lenders, network.amounts),
        ).impact_matrix((recovery, recovery, 1 - funding_loss))

    def run(self, shock: Shock | None, progress: Callable[[int, int], object] | None) -> DataResult:
        """Spread the shock, or without one fail each agent in turn."""
        found = self._fail_each(progress) if shock is None else self._spread(shock)
        title = f"{METHODS[self.method]}: {found.what}"
        values, summary = self._about_network()
        view = bank_firm_view(
            self.ids, self.loans, self.interbank, found.shares, found.columns.get("defaulted")
        )
        return DataResult(
            title,
            pd.DataFrame({"id": self.ids.tolist(), "kind": self.kinds.tolist(), **found.columns}),
            {"method": self.method, **values, **self.settings, **found.values},
            summary | found.summary,
            (*self.notices, *self._about_method(), *found.notices),
            partial(plot_banks_and_firms, view, title, found.meaning),
            pd.Series(found.shares),
        )

    def _fail_each(self, progress: Callable[[int, int], object] | None) -> Findings:
        found = analysis.failure_scores(
            self.impacts,
            np.ones(len(self.ids)),
            self.method,
            weights=self.equity,
            progress=progress,
        )
        summary, notices = {}, []
        for kind, ids in self.sides.items():
            scores = found.scores[self.kinds == kind]
            top = f"{ids[scores.argmax()]} ({scores.max():.4g})" if scores.any() else "none"
            summary[f"Most dangerous {kind}"] = top
        if not found.converged.all():
            unsettled = listed(self.ids[~found.converged])
            notices.append(f"The losses had not settled for {unsettled}; those scores are too low.")
        return Findings(
            "each bank and firm fails in turn",
            {"score": found.scores},
            found.scores,
            "Others' loss if it fails, share of all equity",
            {"converged": bool(found.converged.all())},
            summary,
            notices,
        )

    def _spread(self, shock: Shock) -> Findings:
        first = first_losses(shock, self.sides)
        found = self._contagion(first)
        defaulted, lost = found.losses == 1, found.losses * self.equity
        values = {"score": found.score, "converged": found.converged}
        summary = {"Score": f"{found.score:.6g}"}
        for kind in self.sides:
            own = self.kinds == kind
            failed, further = (defaulted & own).sum(), (defaulted & own & (first < 1)).sum()
            values[f"{kind}_equity_lost"] = float(lost[own].sum())
            summary[f"{kind.title()} defaults"] = f"{failed:,}, {further:,} by contagion"
            summary[f"{kind.title()}s' equity lost"] = money_text(lost[own].sum())
        return Findings(
            shock_text(first, self.sides, "equity"),
            {"loss": found.losses, "defaulted": defaulted},
            found.losses,
            "Share of its equity lost",
            values,
            summary,
            [] if found.converged else [UNSETTLED],
        )

    def _contagion(self, first: Floats, **limits: Any) -> analysis.Contagion:
        units = np.ones(len(first))  # the impacts are shares of equity already
        return analysis.contagion(
            self.impacts, units, first, self.method, weights=self.equity, **limits
        )

    def _about_network(self) -> tuple[dict[str, Any], dict[str, str]]:
        banks, firms = self.loans.shape
        k = concentration_k(self.loans, self.equity[:banks])
        summary = {"Banks": f"{banks:,}", "Firms": f"{firms:,}"}
        for label, loans in (("Loans to firms", self.loans), ("Interbank loans", self.interbank)):
            if loans.nnz:
                summary[label] = f"{loans.nnz:,}, worth {money_text(loans.sum())}"
        links = {"links": self.loans.nnz, "interbank_links": self.interbank.nnz}
        values = {"banks": banks, "firms": firms, **links, "k": k}
        return values, summary | {"Concentration k": f"{k:.6g}"}

    def _about_method(self) -> list[str]:
        recovery, funding_loss = self.settings["recovery"], self.settings["funding_loss"]
        notices = [
            f"Lenders get back {recovery * 100:.4g}% of a failed borrower's loans (the recovery). "
            f"A bank in distress withdraws credit, and a firm loses {funding_loss * 100:.4g}% of "
            "what is withdrawn (the funding loss). Both are assumptions, so try other values."
        ]
        if self.method == "debtrank":
            tremor = self._contagion(np.full(len(self.ids), _TINY_LOSS), max_rounds=1000)
            if tremor.losses.max() == 1:
                notices.append(
                    "With these values, losses grow each time they go round the network: even a "
                    "shock of a billionth of everyone's equity ends in a default. So the results "
                    "say little about the size of a shock. Try a higher recovery, a lower funding "
                    "loss or the default cascade."
                )
        return notices
