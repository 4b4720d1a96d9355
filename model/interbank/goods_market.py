"""Stage 4: each household sees some of the firms and buys from the cheapest (section 1.2.1)."""

import math
from functools import lru_cache

import numpy as np
from numba import njit

from ..core.array_types import Floats, Rows
from .state import InterbankState


def trade(model: InterbankState) -> None:
    """Households shop in random order. What is not sold perishes."""
    params, stream = model.params, model.streams["shopping"]
    firms, households = model.firms.table, model.households.table
    shuffled = stream.permutation(firms.size)
    stocked = shuffled[firms["output"][shuffled] > 0]
    households["spent"][:], firms["sold"][:] = shop(
        stream.permutation(households.size),
        households["budget"],
        stocked[firms["price"][stocked].argsort(kind="stable")],
        firms["price"],
        firms["output"],
        max(1, round(params.shops_seen * firms.size)),
        log_factorials(firms.size),
        stream.standard_exponential(households.size + firms.size),
    )
    firms["sales"][:] = firms["price"] * firms["sold"]
    model.payments.pay(model.households, households["spent"], model.firms, firms["sales"])
    _note_prices(model)


def _note_prices(model: InterbankState) -> None:
    firms, tally, before = model.firms, model.tally, model.price_level
    output = tally["output"] = firms.total("output")
    if output:
        model.price_level = float((firms.table["price"] * firms.table["output"]).sum()) / output
    tally["inflation"] = model.price_level / before - 1 if model.period > 1 and before else 0.0
    tally["markup"] = firms.total("markup") / len(firms)
    tally["wage"] = model.wage


@lru_cache(maxsize=4)
def log_factorials(largest: int) -> Floats:
    """ln n! for n from 0 to `largest`."""
    return np.concatenate([[0.0], np.log(np.arange(1, largest + 1)).cumsum()])


@njit(cache=True)
def shop(
    shoppers: Rows,
    budgets: Floats,
    sellers: Rows,
    prices: Floats,
    output: Floats,
    visits: int,
    log_factorial: Floats,
    draws: Floats,
) -> tuple[Floats, Floats]:
    """What each household spends and each firm sells. `sellers` have stock, cheapest first.

    Nobody draws a whole sample of `visits` firms. Whether a firm is in the sample depends only on
    how many visits and firms are left, so a shopper walks up the sellers and jumps straight to the
    next one it sees. Each jump uses one exponential draw and ends a shopper's round or a seller's
    stock, so one draw for each of them is enough.
    """
    spent, stock, shelf = np.zeros(len(budgets)), output.copy(), sellers.copy()
    takings = np.zeros(len(output))
    first = used = 0  # shelf[first:] still have stock
    for shopper in shoppers:
        money, at, unseen, left = budgets[shopper], first, len(prices), visits
        while money > 0 and left and at < len(shelf):
            passed = _passed_over(unseen, left, log_factorial, draws[used])
            at, unseen, left, used = at + passed, unseen - passed - 1, left - 1, used + 1
            if at >= len(shelf):
                break
            seller = shelf[at]
            cost = min(money, prices[seller] * stock[seller])
            spent[shopper] += cost
            takings[seller] += cost
            if cost == money and cost < prices[seller] * stock[seller]:
                stock[seller] = max(stock[seller] - cost / prices[seller], 0.0)
                break
            money, stock[seller] = money - cost, 0.0
            _shift_up(shelf[first : at + 1])  # the cheaper end is the shorter one
            first, at = first + 1, at + 1
    sold = output - stock
    if abs((prices * sold).sum() - spent.sum()) > 1e-10 * spent.sum():
        # Goods are so dear that what was bought is lost in the rounding of the stocks.
        for seller in sellers:
            sold[seller] = takings[seller] / prices[seller] if prices[seller] else sold[seller]
    return spent, sold


@njit(cache=True)
def _shift_up(items: Rows) -> None:
    """Each moves up a place, over the last. Unsigned indices let this become one block move."""
    for place in range(len(items) - 1, 0, -1):
        items[np.uintp(place)] = items[np.uintp(place - 1)]


@njit(cache=True)
def _passed_over(firms: int, visits: int, log_factorial: Floats, draw: float) -> int:
    """How many firms in a row v visits miss: s or more with chance C(firms − s, v)/C(firms, v)."""
    threshold = log_factorial[firms] - log_factorial[firms - visits] - draw

    def missed(count: int) -> bool:
        return log_factorial[firms - count] - log_factorial[firms - count - visits] > threshold

    # As if drawn with replacement, which is seldom more than a firm or two off.
    count = min(int((firms - visits / 2) * -math.expm1(-draw / visits)), firms - visits)
    while count < firms - visits and missed(count + 1):
        count += 1
    while count and not missed(count):
        count -= 1
    return count
