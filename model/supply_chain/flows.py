"""Orders go up the chain, goods come down, and money goes up: one level after another.

Firms are numbered level by level. Row i of `suppliers` holds firm i's three; the first `width`
firms are primary producers, and have none. `invoices` has an entry per link, customer by customer.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..core.array_types import Flags, Floats, Rows


@njit(cache=True)
def show_suppliers(suppliers: Rows, width: int, equity: Floats, seen: Floats) -> None:
    """Tell each firm its suppliers' net worth."""
    for i in range(width, len(suppliers)):
        for s in range(3):
            seen[i, s] = equity[suppliers[i, s]]


@njit(cache=True)
def pass_orders_up(
    suppliers: Rows,
    width: int,
    by_quantity: bool,
    failed: Flags,
    capacity: Floats,
    weights: Floats,
    desired: Floats,
) -> Floats:
    """Fill in `desired`, and return each customer's share Q of each of its suppliers.

    Eq. 5: a retailer's Y^d = θA. Eqs. 3-4: any other firm's Y^d_j = min(θA_j, Σ_i O_ij·Y^d_i).
    Eq. 19: Q_ij = O_ij / Σ_l O_lj over j's customers l; `by_quantity` weighs each O by its Y^d.
    """
    count = len(suppliers)
    orders, claims, shares = np.zeros(count), np.zeros(count), np.zeros((count, 3))
    for i in range(count - 1, -1, -1):
        desired[i] = capacity[i] if i >= count - width else min(capacity[i], orders[i])
        total = weights[i, 0] + weights[i, 1] + weights[i, 2]
        if i >= width and total > 0 and not failed[i]:
            for s in range(3):
                share = weights[i, s] / total
                orders[suppliers[i, s]] += share * desired[i]
                shares[i, s] = share * desired[i] if by_quantity else share
                claims[suppliers[i, s]] += shares[i, s]
    for i in range(width, count):
        for s in range(3):
            if shares[i, s] > 0:
                shares[i, s] /= claims[suppliers[i, s]]
    return shares


@njit(cache=True)
def pass_goods_down(
    suppliers: Rows,
    width: int,
    conserving: bool,
    shares: Floats,
    failed: Flags,
    desired: Floats,
    spared: Floats,
    price: Floats,
    expected: Floats,
    output: Floats,
    supplies: Floats,
    last_deliveries: Floats,
    missing: Floats,
    invoices: Floats,
) -> None:
    """Fill in `expected` and `output`, and what each firm is billed for and still awaits.

    Eqs. 6-7: Y^e_i = Σ_j Q_ij·Y^e_j. Eq. 8: Y = Y^e·S, where `conserving` takes Eq. 1's
    Σ_j Q_ij·Y_j for Y^e. Eq. 9, at a price level of 1: j bills i for u_j·Q_ij·Y_j.
    """
    for i in range(width):
        # Primary producers buy their inputs outside the network, at a price of 1.
        expected[i] = supplies[i] = desired[i]
        output[i] = desired[i] * spared[i]
    for i in range(width, len(suppliers)):
        promised = received = billed = awaited = 0.0
        for s in range(3):
            j = suppliers[i, s]
            delivery = shares[i, s] * output[j]
            promised += shares[i, s] * expected[j]
            received += delivery
            billed += price[j] * delivery
            invoices[3 * (i - width) + s] = price[j] * delivery
            if failed[i]:
                last_deliveries[i, s] = 0.0
            elif not failed[j]:
                last_deliveries[i, s] = delivery
            else:
                awaited += last_deliveries[i, s]
        expected[i], supplies[i], missing[i] = promised, billed, awaited
        output[i] = (received if conserving else promised) * spared[i]


@njit(cache=True)
def pass_money_up(
    suppliers: Rows, width: int, shares: Floats, output: Floats, defaulting: Flags, paid: Floats
) -> None:
    """Y^s: consumers pay for everything, and so does every firm that is not `defaulting`."""
    count = len(suppliers)
    for i in range(count):
        paid[i] = output[i] if i >= count - width else 0.0
    for i in range(width, count):
        if not defaulting[i]:
            for s in range(3):
                paid[suppliers[i, s]] += shares[i, s] * output[suppliers[i, s]]


@njit(cache=True)
def note_bankruptcies(
    failed: Flags, doomed: Flags, bankrupt: Flags, rounds: NDArray[np.int64], this_round: int
) -> int:
    """Add a shock's victims to the `bankrupt`, date the new ones, and count them."""
    new = 0
    for i in range(len(failed)):
        bankrupt[i] = (bankrupt[i] or doomed[i] or rounds[i] > 0) and not failed[i]
        if bankrupt[i] and not rounds[i]:
            rounds[i] = this_round
            new += 1
    return new


@njit(cache=True, boundscheck=True)
def list_defaults(
    suppliers: Rows, width: int, rounds: NDArray[np.int64], invoices: Floats, found: NDArray[Any]
) -> int:
    """Fill `found` with the invoices of bankrupt customers, and count them."""
    count = 0
    for i in range(width, len(suppliers)):
        if rounds[i]:
            for s in range(3):
                amount = invoices[3 * (i - width) + s]
                if amount > 0:
                    loss = found[count]
                    loss["creditor"], loss["debtor"] = suppliers[i, s], i
                    loss["amount"], loss["round"] = amount, rounds[i]
                    count += 1
    return count


@njit(cache=True)
def share_lost(suppliers: Rows, width: int, lost: Floats, output: Floats, local: Floats) -> float:
    """Eq. 32's L/(L + ΣY): over each firm's neighbours in `local`, and over all returned."""
    count = len(suppliers)
    lost_nearby, made_nearby = np.zeros(count), np.zeros(count)
    for i in range(width, count):
        for s in range(3):
            j = suppliers[i, s]
            lost_nearby[i] += lost[j]
            lost_nearby[j] += lost[i]
            made_nearby[i] += output[j]
            made_nearby[j] += output[i]
    for i in range(count):
        local[i] = lost_nearby[i] and lost_nearby[i] / (lost_nearby[i] + made_nearby[i])
    total = lost.sum()
    return total and total / (total + output.sum())
