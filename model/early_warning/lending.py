"""Granting two-quarter loans (Eqs. 16-18), compiled because each grant depends on the last."""

from typing import Any

import numpy as np
from numba import njit

from ..core.array_types import Counts, Flags, Floats, Loans, Rows
from ..ledger import LINK_FIELDS
from .twister import State, seeded, uniform

LOAN = np.dtype([*LINK_FIELDS, ("new", np.float64), ("previous", np.float64), ("answer", np.int64)])
"""`amount` is `new` + φ·`previous`; `answer` is how this quarter's request for a renewal fared."""

NOT_ASKED, ACCEPTED, REFUSED, DROPPED = 0, 1, 2, 3
NEGLIGIBLE = 1e-9


@njit(cache=True)
def age(loans: Loans, carry_over: float) -> Loans:
    """Last quarter's new loans become the previous ones; a link without one ends."""
    aged = np.zeros(len(loans), LOAN)
    count = 0
    for loan in loans:
        if loan.new > 0:
            kept = aged[count]
            kept.creditor, kept.debtor = loan.creditor, loan.debtor
            kept.previous, kept.amount = loan.new, carry_over * loan.new
            count += 1
    return aged[:count]


@njit(cache=True, error_model="numpy")
def renew(
    loans: Loans,
    demand: Floats,
    previous_loans: Floats,
    refusal_chance: Floats,
    supply: Floats,
    borrowed: Floats,
    lent: Floats,
    by_request: bool,
    capped: bool,
    draws: Floats,
    largest_share: float | None,
    restricted: Flags | None,
    barred: Flags | None,
) -> None:
    """Firms spread their demand over their old lenders (Eq. 17), who ration if short (Eq. 18).

    No loan exceeds `largest_share` of its bank's supply, and no `restricted` bank lends to a
    `barred` firm. An economy without these limits passes None, and they are compiled out.
    """
    requests = np.zeros(len(loans))
    asked, weights, spare = np.zeros((3, len(supply)))
    np.subtract(supply, lent, spare)
    for at, loan in enumerate(loans):
        bank, firm = loan.creditor, loan.debtor
        unmet = demand[firm] - borrowed[firm]
        if unmet > 0 and spare[bank] > 0 and loan.previous > 0 and loan.answer != DROPPED:
            refused = draws[at] < refusal_chance[firm] or _bars(restricted, barred, bank, firm)
            loan.answer = REFUSED if refused else ACCEPTED
        if loan.answer == ACCEPTED:
            requests[at] = unmet * (loan.previous / previous_loans[firm])
            if largest_share is not None:
                requests[at] = min(requests[at], largest_share * supply[bank])
            asked[bank] += requests[at]
            weights[bank] += requests[at] if by_request else loan.previous
    for at, loan in enumerate(loans):
        if loan.answer == ACCEPTED:
            bank, amount = loan.creditor, requests[at]
            if asked[bank] > spare[bank]:
                share = spare[bank] * ((amount if by_request else loan.previous) / weights[bank])
                amount = min(share, amount) if capped else share
                if largest_share is not None:
                    amount = min(amount, largest_share * supply[bank])
            _grant(loan, amount, borrowed, lent)


@njit(cache=True)
def search(
    old: Loans,
    demand: Floats,
    refusal_chance: Floats,
    supply: Floats,
    borrowed: Floats,
    lent: Floats,
    banks_search: bool,
    one_try: bool,
    seed: int,
    largest_share: float | None,
    restricted: Flags | None,
    barred: Flags | None,
    one_loan: bool,
    ranking: Rows,
    most_lenders: int,
) -> Loans:
    """The open market: one side, in random order, goes through the other until it is done.

    Each visiting order is drawn only as far as it is used, so cost follows the loans made.
    The limits are those of `renew`. With `largest_share`, a remainder is negligible relative to
    the demand or supply. With `one_loan`, a pair has one a quarter: a renewal is not topped up.
    Banks take their turns, or are tried, in the order of `ranking` unless that is empty. No firm
    gets a new lender
    beyond `most_lenders`, unless that is 0.
    """
    dice = seeded(seed)
    unmet, spare = demand - borrowed, supply - lent
    # Every new link uses up a firm's demand or a bank's supply, which bounds their number.
    most = len(demand) + len(supply)
    if largest_share is not None:  # or is one of the bank's few loans of the largest size
        most += len(supply) * int(min(1 / largest_share, len(demand)))
    loans = np.zeros(len(old) + most, LOAN)
    loans[: len(old)] = old
    count = len(old)
    seeker_room, sought_room = (spare, unmet) if banks_search else (unmet, spare)
    offered, wanted = (supply, demand) if banks_search else (demand, supply)
    banks, firms = old["creditor"], old["debtor"]
    seeker_of, sought_of = (banks, firms) if banks_search else (firms, banks)
    first_link, next_link = _chain(seeker_of, len(seeker_room))
    link_to = np.full(len(sought_room), -1)
    has_room = _counts(sought_room, wanted, largest_share)
    in_turn, ranked = banks_search and len(ranking) > 0, not banks_search and len(ranking) > 0
    skips_full = ranked or not one_try
    waiting = np.flatnonzero(has_room) if skips_full else np.arange(len(sought_room))
    if ranked:
        waiting = _those(ranking, has_room)
    n_lenders = np.zeros(len(demand) if most_lenders else 0, np.int64)
    for link in range(count if most_lenders else 0):
        n_lenders[firms[link]] += old[link].amount > 0
    n_waiting = len(waiting)
    seeking = _counts(seeker_room, offered, largest_share)
    seekers = _those(ranking, seeking) if in_turn else np.flatnonzero(seeking)
    for turn in range(len(seekers)):
        seeker = seekers[turn] if in_turn else _draw_next(dice, seekers, turn, len(seekers))
        link = first_link[seeker]
        while link >= 0:
            link_to[sought_of[link]] = link
            link = next_link[link]
        visited = 0
        while visited < (min(1, n_waiting) if one_try else n_waiting):
            sought = waiting[visited] if ranked else _draw_next(dice, waiting, visited, n_waiting)
            visited += 1
            bank, firm = (seeker, sought) if banks_search else (sought, seeker)
            if _bars(restricted, barred, bank, firm):
                continue
            link = link_to[sought]
            if link >= 0 and seeker_of[link] != seeker:  # left there by an earlier seeker
                link = -1
            answer = loans[link].answer if link >= 0 else NOT_ASKED
            if answer == NOT_ASKED and uniform(dice) < refusal_chance[firm]:
                continue
            if answer >= REFUSED or not has_room[sought]:
                continue
            amount = min(unmet[firm], spare[bank])
            if largest_share is not None:
                granted = loans[link].new if link >= 0 else 0.0
                amount = min(amount, largest_share * supply[bank] - granted)
                if (one_loan and answer == ACCEPTED) or amount <= 0:
                    continue
            if most_lenders and (link < 0 or loans[link].amount == 0):
                if n_lenders[firm] >= most_lenders:
                    continue
                n_lenders[firm] += 1
            if link < 0:
                link, count = count, count + 1
                loans[link].creditor, loans[link].debtor = bank, firm
            _grant(loans[link], amount, borrowed, lent)
            unmet[firm] -= amount
            spare[bank] -= amount
            has_room[sought] = _counts(sought_room[sought], wanted[sought], largest_share)
            if skips_full and not has_room[sought]:
                visited, n_waiting = visited - 1, n_waiting - 1
                _remove(waiting, visited, n_waiting, ranked)
            if one_try or not _counts(seeker_room[seeker], offered[seeker], largest_share):
                break
    return loans[:count]


@njit(cache=True)
def _counts(remainder: Any, whole: Any, largest_share: float | None) -> Any:
    """Whether what is left of a demand or a supply is worth a loan."""
    if largest_share is None:
        return remainder >= NEGLIGIBLE
    return remainder > NEGLIGIBLE * whole


@njit(cache=True)
def _bars(restricted: Flags | None, barred: Flags | None, bank: int, firm: int) -> bool:
    if restricted is None:
        return False
    if barred is None:
        return False
    return restricted[bank] and barred[firm]


@njit(cache=True)
def _grant(loan: Any, amount: float, borrowed: Floats, lent: Floats) -> None:
    loan.new += amount
    loan.amount += amount
    borrowed[loan.debtor] += amount
    lent[loan.creditor] += amount


@njit(cache=True)
def _draw_next(dice: State, items: Rows, at: int, end: int) -> int:
    """One step of a Fisher-Yates shuffle of `items[:end]`."""
    other = at + int(uniform(dice) * (end - at))
    items[at], items[other] = items[other], items[at]
    return items[at]


@njit(cache=True)
def _those(ranking: Rows, wanted: Flags) -> Rows:
    return np.array([bank for bank in ranking if wanted[bank]], np.intp)


@njit(cache=True)
def _remove(items: Rows, at: int, last: int, keep_order: bool) -> None:
    """Take one item out of `items[: last + 1]`."""
    if keep_order:
        for place in range(at, last):
            items[place] = items[place + 1]
    else:
        items[at] = items[last]


@njit(cache=True)
def _chain(owners: Counts, size: int) -> tuple[Counts, Counts]:
    """Each owner's links as a linked list: the first of each owner, and the next of each link."""
    first, following = np.full(size, -1), np.empty(len(owners), np.int64)
    for link, owner in enumerate(owners):
        following[link], first[owner] = first[owner], link
    return first, following
