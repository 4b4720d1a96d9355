"""Stage 6: failures spread from firms to banks, between banks, and back through deposits."""

import numpy as np

from ...agents.interbank.ratios import DUST, ratio_or_zero
from ..core.array_types import Flags, Floats
from ..ledger import WRITE_OFF
from .bookkeeping import joined
from .deposits import DepositLosses
from .state import InterbankState


class Cascade:
    """One run of failures.

    Write-offs of round 1 are on firms that failed by themselves; each later round follows from a
    bank's failure. The realised recovery rates are left in `model.recoveries`, one for each
    debtor and class of claim.
    """

    def __init__(self, model: InterbankState) -> None:
        self.model, self.round = model, 1
        self.firms, self.banks = model.firms.table, model.banks.table
        model.recoveries = {"loans": [], "interbank": [], "deposits": []}
        model.banks.exits = model.banks.exits[:0]
        self.failures: list[tuple[str, Flags, str]] = []
        """The kind of agent, who failed, and the cause."""
        for ledger in model.ledgers:
            ledger.write_offs, ledger.severed = ledger.write_offs[:0], ledger.severed[:0]

    def close_period(self) -> None:
        """Settle every default and every loan that is due."""
        model = self.model
        model.history_keeper.note_loans()
        self.close_banks(model.banks.values("insolvent"), "income")
        self.wind_up_firms(model.firms.values("insolvent"), "trading")
        model.firm_debts.repay(self.firms["due"] <= model.period)
        self.spread()
        model.bank_debts.repay(np.ones(self.banks.size, bool))
        self.banks["equity_after_defaults"][:] = self.banks["equity"]
        if model.history_keeper.wants_agents:
            self._note_history()

    def _note_history(self) -> None:
        """A bank stays `failed` while it is closed, and its creditors have restored its equity."""
        sectors = self.model.firms, self.model.banks
        failed = {each.kind: np.zeros(len(each), bool) for each in sectors}
        sunk = {kind: flags.copy() for kind, flags in failed.items()}
        for kind, who, cause in self.failures:
            failed[kind] |= who
            sunk[kind] |= who & (cause not in ("trading", "income"))
        self.model.history_keeper.note_agents(failed, sunk)

    def spread(self) -> None:
        """Go on until nobody's equity is negative."""
        firms, banks = self.model.firms, self.model.banks
        while self.close_banks(insolvent := banks.values("insolvent"), "firms"):
            self.write_down(insolvent)
            while self.close_banks(insolvent := banks.values("insolvent"), "interbank"):
                self.write_down(insolvent)
            if (insolvent := firms.values("insolvent")).any():
                self.round += 1
                self.wind_up_firms(insolvent, "deposits")

    def wind_up_firms(self, failing: Flags, cause: str) -> None:
        """Eq. 24's loss^F = L − D: lenders share a failed firm's deposits, and lose the rest."""
        if not (count := int(np.count_nonzero(failing))):
            return
        model, firms = self.model, self.firms
        recovered = np.minimum(ratio_or_zero(firms["deposits"], firms["debt"]), 1.0) * failing
        self._note_recoveries("loans", recovered[failing & (firms["debt"] > 0)])
        lost = model.firm_debts.settle(recovered, failing - recovered, self.round)
        firms["failed"] |= failing
        self.failures.append((model.firms.kind, failing, cause))
        self._count(bad_debt=lost, firm_failures=count, **{f"firm_failures_{cause}": count})

    def close_banks(self, failing: Flags, cause: str) -> bool:
        """Close those of these banks that are open. Returns whether there are any, open or not."""
        if not np.count_nonzero(failing):
            return False
        model, banks = self.model, self.banks
        closing = failing & ~banks["failed"]
        if len(rows := closing.nonzero()[0]):
            self.failures.append((model.banks.kind, closing, cause))
            banks["failed"][rows], banks["failed_in"][rows] = True, model.period
            model.banks.note_exits(np.concatenate([model.banks.exits["row"], rows]))
            self._count(bank_failures=len(rows), **{f"bank_failures_{cause}": len(rows)})
        return True

    def write_down(self, insolvent: Flags) -> None:
        """Eq. 24's loss^B: creditors bear these banks' deficits, and the government any excess."""
        model, banks = self.model, self.banks
        self.round += 1
        if model.params.liquidation:
            for debts in (model.firm_debts, model.bank_debts):
                discount = debts.sell_to_agency(insolvent, model.params.fire_sale_price)
                self._count(fire_sale_losses=discount)

        on_deposits = model.banks.values("deposit_haircut") * insolvent
        on_loans = model.banks.values("interbank_haircut") * insolvent
        self._note_recoveries("deposits", 1 - on_deposits[insolvent & (banks["deposits"] > DUST)])
        for ledger in model.deposit_ledgers:
            self._cut_deposits(ledger, on_deposits)

        # From what depositors did bear, so that rounding can never keep a bank insolvent for ever.
        rescues = np.maximum(-banks["equity"] - on_loans * banks["debt"], 0.0) * insolvent
        model.payments.pay_out(model.government, model.banks, rescues)
        banks["equity"] += rescues
        self._count(rescues=float(rescues.sum()))

        if (borrowers := insolvent & (banks["debt"] > 0)).any():
            self._note_recoveries("interbank", 1 - on_loans[borrowers])
            lost = model.bank_debts.settle(np.zeros(banks.size), on_loans, self.round)
            self._count(interbank_losses=lost)

    def _cut_deposits(self, ledger: DepositLosses, haircuts: Floats) -> None:
        depositors, payments = ledger.creditors, self.model.payments
        bank_of = payments.bank_of[depositors.kind]
        lost = haircuts[bank_of] * depositors.values("deposits")
        self.banks["equity"] += payments.charge(depositors, lost)
        if depositors is self.model.firms:  # a household's deposits are its equity
            self.firms["equity"] -= lost
        rows = (lost > DUST).nonzero()[0]
        losses = np.empty(len(rows), WRITE_OFF)
        losses["creditor"], losses["debtor"] = rows, bank_of[rows]
        losses["amount"], losses["round"] = lost[rows], self.round
        ledger.write_offs = joined(ledger.write_offs, losses)
        self._count(deposit_losses=float(lost.sum()))

    def _note_recoveries(self, claim: str, rates: Floats) -> None:
        self.model.recoveries[claim] += np.maximum(rates, 0.0).tolist()

    def _count(self, **amounts: float) -> None:
        tally = self.model.tally
        for name, amount in amounts.items():
            tally[name] = tally.get(name, 0) + amount
