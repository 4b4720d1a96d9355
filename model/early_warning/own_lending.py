"""A quarter's credit market in plain Python, where users' `choose_lenders` or `offer` take part."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...support.errors import InputError, shown
from ..core.array_types import Floats, Loans
from ..core.lender_lists import LenderLists, dice_for
from .lending import DROPPED, NEGLIGIBLE, NOT_ASKED
from .two_quarter_loans import TwoQuarterLoans, is_amount


class OwnLending:
    """Each pair of a bank and a firm meets at most once. Refusals and limits are the market's.

    Amounts are read from the agents' columns at each meeting, as users' code may `lend` too.
    """

    def __init__(self, market: TwoQuarterLoans, offering: list[int], ranking: list[int]) -> None:
        model, firms, banks = market.model, market.debtors, market.creditors
        self.market, self.offering, self.ranking = market, set(offering), ranking
        self.firms: Sequence[Any] = firms.members
        self.banks: Sequence[Any] = banks.members
        self.dice = dice_for(model.streams, "own lending", model.period)
        self.demand, self.borrowed = firms.table["demand"], firms.table["new_loans"]
        self.supply, self.lent = banks.table["supply"], banks.table["new_loans"]
        self.refusal_chance = firms.table["refusal_chance"]
        self.largest_share = market.limits()[0]
        self.most_lenders = market.params.most_lenders
        self.met: set[tuple[int, int]] = set()
        self.lists = LenderLists(banks, "choose_lenders", self.dice, ranking)
        self.postponed: dict[int, Iterable[Any]] = {}
        self.served = np.zeros(len(firms), bool)
        """The firms that have gone by their own list, and take no part in the paper's market."""

    def serve_choosers(self, choosers: list[int]) -> None:
        """In random order, each asks the banks on its list in turn for all that it still needs.

        These firms come before the paper's market, which must not favour them when credit is short.
        So they take no more than their share of the supply now, and the rest of them wait.
        """
        loans = self.market.loans
        self.met.update(loans[loans["answer"] == DROPPED][["creditor", "debtor"]].tolist())
        # One list for all: a list for each firm would keep the garbage collector busy.
        by_firm = loans[loans["debtor"].argsort(kind="stable")]
        present = by_firm["creditor"].tolist()
        starts = by_firm["debtor"].searchsorted(np.arange(len(self.firms) + 1)).tolist()
        cover, allowance = self.supply.sum().item() / (self.demand.sum().item() or 1.0), 0.0
        self._note_who_lends()
        self.dice.shuffle(choosers)
        for firm in choosers:
            if not (need := self._unmet(firm)):
                continue
            choice = self.lists.choice_of(
                self.firms[firm], present[starts[firm] : starts[firm + 1]]
            )
            if choice is None:
                continue
            self.served[firm] = True
            allowance += cover * need
            if cover < 1 and allowance < need / 2:
                self.postponed[firm] = choice
            else:
                self._ask_in_turn(firm, choice)
                allowance -= need - self._unmet(firm)

    def serve_postponed(self) -> None:
        """Those who waited get what the paper's market has left."""
        self._note_who_lends()
        for firm, choice in self.postponed.items():
            self._ask_in_turn(firm, choice)

    def _note_who_lends(self) -> None:
        self.lending = set(filter(self._spare, range(len(self.banks))))

    def _ask_in_turn(self, firm: int, choice: Iterable[Any]) -> None:
        for bank in self.lists.rows(self.firms[firm], choice):
            if bank in self.lending:
                self._meet(bank, firm)
                if not self._spare(bank):
                    self.lending.remove(bank)
                if not self._unmet(firm):
                    return
            if not self.lending:
                return

    def other_demand(self) -> Floats:
        """The demand that is left to the paper's market."""
        return np.where(self.served, 0.0, self.demand)

    def renew(self, before: Loans, proposed: Loans) -> None:
        """Put each renewal that the paper's market would make to its bank."""
        amounts = (proposed["new"] - before["new"]).tolist()
        rows = proposed[["creditor", "debtor", "answer"]].tolist()
        for (bank, firm, answer), amount in zip(rows, amounts, strict=True):
            if answer != NOT_ASKED:
                self.met.add((bank, firm))
            if amount > 0:
                self._grant(bank, firm, amount)

    def search(self, banks_search: bool, one_try: bool) -> None:
        """The open market of `lending.search`, for the firms that have no list."""
        firms = list(filter(self._unmet, np.flatnonzero(~self.served).tolist()))
        banks = self.ranking or list(range(len(self.banks)))
        if self.ranking or not one_try:
            banks = list(filter(self._spare, banks))
        sides = [(firms, self._unmet), (banks, self._spare)]
        (seekers, seeker_room), (waiting, sought_room) = sides[::-1] if banks_search else sides
        ranked = bool(self.ranking) and not banks_search
        if not (self.ranking and banks_search):
            self.dice.shuffle(seekers)
        for seeker in seekers:
            at = 0
            while at < len(waiting) and seeker_room(seeker):
                if not ranked:
                    other = at + int(self.dice.random() * (len(waiting) - at))
                    waiting[at], waiting[other] = waiting[other], waiting[at]
                sought = waiting[at]
                self._meet(*((seeker, sought) if banks_search else (sought, seeker)))
                if sought_room(sought) or (one_try and not self.ranking):
                    at += 1
                else:
                    del waiting[at]
                if one_try:
                    break

    def _unmet(self, firm: int) -> float:
        demand = self.demand.item(firm)
        left = demand - self.borrowed.item(firm)
        return left if left > NEGLIGIBLE * demand else 0.0

    def _spare(self, bank: int) -> float:
        supply = self.supply.item(bank)
        left = supply - self.lent.item(bank)
        return left if left > NEGLIGIBLE * supply else 0.0

    def _meet(self, bank: int, firm: int) -> None:
        if (bank, firm) in self.met:
            return
        self.met.add((bank, firm))
        if self.market.bars(bank, firm) or self.dice.random() < self.refusal_chance.item(firm):
            return
        if self.most_lenders:
            debts = self.market.model.link_index.debts_of(self.firms[firm])
            if len(debts) >= self.most_lenders and self.banks[bank] not in debts:
                return
        amount = min(self._unmet(firm), self._spare(bank))
        if self.largest_share is not None:
            amount = min(amount, self.largest_share * self.supply.item(bank))
        if amount > 0:
            self._grant(bank, firm, amount)

    def _grant(self, bank: int, firm: int, amount: float) -> None:
        if bank in self.offering:
            before = self.borrowed.item(firm)
            offered = self.banks[bank].offer(self.firms[firm], amount)
            if not is_amount(offered):
                raise InputError(
                    f"{type(self.banks[bank]).__name__}.offer must return a number of at least 0, "
                    f"not {shown(offered)}."
                )
            lent_in_it = self.borrowed.item(firm) - before
            amount = min(amount - lent_in_it, float(offered), self._spare(bank))
        if amount > 0:
            self.market.book(bank, firm, amount)
