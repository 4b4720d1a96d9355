"""DebtRank among banks and firms, through loans and deposits (Gurgone 2016, section 2.A.2)."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._bank_firm_rounds import Channel, Channels, fail_each, side, spread
from ._inputs import Floats, numbers, share, whole
from .shortfall import expected_shortfall

Links = tuple[ArrayLike, ArrayLike, ArrayLike]
Recovery = tuple[ArrayLike, ArrayLike, ArrayLike]

RECOVERY = (0.8, 0.5, 0.95)
_CLASSES = ("loans", "interbank", "deposits")


@dataclass(frozen=True)
class Distress:
    """Shares of equity lost, with a row per round. Row 0 is the first loss."""

    banks: Floats
    firms: Floats
    uncapped: Floats
    """ĥ: each bank's final loss, which may exceed its equity."""
    converged: bool


@dataclass(frozen=True)
class StressScores:
    """A score for each bank, and the losses behind it: a row per bank, a column per draw."""

    scores: Floats
    losses: Floats
    converged: bool


class BankFirmNetwork:
    """Banks that lend to firms and to each other, and firms that keep deposits at banks.

    `loans`, `interbank` and `deposits` are each (creditors, debtors, amounts), with agents given by
    their positions in `bank_equity` and `firm_equity`. From first losses h⁰ and f⁰, this repeats:

        f_j = min(1, f⁰_j + Σ_b D_jb·(1 − φ_b)·h_b / E_j)
        ĥ_i = h⁰_i + [Σ_j L_ij·(1 − φ_j)·f_j + Σ_b I_ib·(1 − φ_b)·h_b] / E_i,  h_i = min(1, ĥ_i)

    until no h moves by more than `tolerance`, or for `max_rounds`. Without `gradual_deposits`,
    a deposit loses nothing until its bank's h is 1. An agent without equity has passed on its
    losses already: it is left out, and scores 0.

    The methods take `recovery`, the rates φ on (loans, interbank loans, deposits). Each is one
    number, one per debtor, or a table with a row per debtor and a column per draw.
    """

    def __init__(
        self,
        bank_equity: ArrayLike,
        firm_equity: ArrayLike,
        loans: Links,
        interbank: Links = ((), (), ()),
        deposits: Links = ((), (), ()),
        *,
        gradual_deposits: bool = True,
        tolerance: float = 1e-6,
        max_rounds: int = 1000,
    ) -> None:
        if not isinstance(tolerance, Real) or not 0 <= tolerance < 1:
            raise ValueError(f"tolerance must be at least 0 and below 1, not {tolerance!r}")
        whole(max_rounds, "max_rounds", 1)
        banks = self._banks = np.maximum(numbers(bank_equity, "bank_equity", (1,)), 0.0)
        firms = self._firms = np.maximum(numbers(firm_equity, "firm_equity", (1,)), 0.0)
        self._claims = (
            _by_debtor(loans, "loans", banks, firms),
            _by_debtor(interbank, "interbank", banks, banks),
            _by_debtor(deposits, "deposits", firms, banks),
        )
        self._settings = bool(gradual_deposits), float(tolerance)
        self._max_rounds = int(max_rounds)

    def distress(
        self,
        bank_losses: ArrayLike = 0.0,
        firm_losses: ArrayLike = 0.0,
        recovery: Recovery = RECOVERY,
    ) -> Distress:
        """How one set of first losses, as shares of equity, spreads round by round.

        In a round, banks pass their new distress to their lenders and depositors, and then firms
        pass theirs to their banks.
        """
        banks = side(_first(bank_losses, "bank_losses", self._banks, 1))
        firms = side(_first(firm_losses, "firm_losses", self._firms, 1))
        channels = self._channels(recovery, 1)
        bank_rows, firm_rows = [], []
        while True:
            bank_rows.append(np.minimum(banks.loss[:, 0], 1.0))
            firm_rows.append(np.minimum(firms.loss[:, 0], 1.0))
            if len(bank_rows) > self._max_rounds or spread(channels, banks, firms, 1):
                break
        converged = len(bank_rows) <= self._max_rounds
        rows = np.hstack([bank_rows, firm_rows])
        if len(rows) > 1 and (rows[-1] == rows[-2]).all():  # the last to move owed nobody
            rows = rows[:-1]
        of_banks, of_firms = np.hsplit(rows, [len(self._banks)])
        return Distress(of_banks, of_firms, banks.loss[:, 0], converged)

    def vulnerability(
        self, firm_losses: ArrayLike, recovery: Recovery = RECOVERY, tail: float = 0.05
    ) -> StressScores:
        """DR-vul: the expected shortfall of a bank's ĥ, capped at 1, when the firms are hit.

        `firm_losses` has a row per firm and a column per draw.
        """
        share(tail, "tail")
        draws = _draws(firm_losses, *_three(recovery, "recovery"))
        banks = side(np.zeros((len(self._banks), draws)))
        firms = side(_first(firm_losses, "firm_losses", self._firms, draws))
        converged = spread(self._channels(recovery, draws), banks, firms, self._max_rounds)
        scores = np.minimum(expected_shortfall(banks.loss, tail), 1.0)
        return StressScores(scores, banks.loss, converged)

    def impact(self, recovery: Recovery = RECOVERY, tail: float = 0.05) -> StressScores:
        """DR-imp: the expected shortfall of what the other banks lose when a bank fails.

        The loss is a share of all banks' equity, the failed bank's included.
        """
        share(tail, "tail")
        draws = _draws(*_three(recovery, "recovery"))
        banks, firms = (side(np.zeros((len(each), draws))) for each in (self._banks, self._firms))
        lost, converged = fail_each(
            self._channels(recovery, draws), self._banks, banks, firms, self._max_rounds
        )
        losses = lost / (self._banks.sum() or 1.0)
        return StressScores(expected_shortfall(losses, tail), losses, converged)

    def impact_matrix(self, recovery: Recovery = RECOVERY) -> Any:
        """The share of its equity that each row loses if each column fails, before any contagion.

        A sparse matrix with the banks first and then the firms. With equities of 1, `contagion`
        and `failure_scores` take it, and their own method then says when a loss is passed on.
        """
        from scipy.sparse import block_array, csc_array

        def block(channel: Channel, creditors: Floats) -> Any:
            sizes = channel.weight * np.repeat(channel.loss_rate[:, 0], np.diff(channel.starts))
            shape = len(creditors), len(channel.loss_rate)
            return csc_array((sizes, channel.creditor, channel.starts), shape, copy=True)

        loans, interbank, deposits, *_ = self._channels(recovery, 1)
        of_banks = [block(interbank, self._banks), block(loans, self._banks)]
        return block_array([of_banks, [block(deposits, self._firms), None]], format="csc")

    def _channels(self, recovery: Recovery, draws: int) -> Channels:
        channels = []
        for name, claims, rates in zip(
            _CLASSES, self._claims, _three(recovery, "recovery"), strict=True
        ):
            table = _shares(rates, f"the recovery on {name}", len(claims[0]) - 1, draws)
            channels.append(Channel(*claims, np.subtract(1.0, table, order="C")))
        loans, interbank, deposits = channels
        return Channels(loans, interbank, deposits, *self._settings)


def _three(parts: Any, name: str) -> tuple[Any, Any, Any]:
    try:
        first, second, third = parts
    except (TypeError, ValueError):
        of = ", ".join(_CLASSES) if name == "recovery" else "creditors, debtors, amounts"
        raise ValueError(f"{name} must have three parts: ({of})") from None
    return first, second, third


def _by_debtor(
    links: Links, name: str, creditor_equity: Floats, debtor_equity: Floats
) -> tuple[Any, Any, Floats]:
    """The first three fields of a `Channel`."""
    creditors, debtors, amounts = (numbers(part, name, (1,)) for part in _three(links, name))
    if not len(creditors) == len(debtors) == len(amounts):
        raise ValueError(f"{name} must have as many creditors as debtors and amounts")
    if (amounts < 0).any():
        raise ValueError(f"{name} holds a negative amount, {amounts.min():g}")
    creditors = _positions(creditors, f"a creditor in {name}", len(creditor_equity))
    debtors = _positions(debtors, f"a debtor in {name}", len(debtor_equity))
    kept = np.flatnonzero(
        (amounts > 0) & (creditor_equity[creditors] > 0) & (debtor_equity[debtors] > 0)
    )
    kept = kept[np.argsort(debtors[kept], kind="stable")]
    starts = np.searchsorted(debtors[kept], np.arange(len(debtor_equity) + 1)).astype(np.int64)
    return starts, creditors[kept], amounts[kept] / creditor_equity[creditors[kept]]


def _positions(values: Floats, name: str, count: int) -> Any:
    """Compiled code trusts these."""
    wrong = (values < 0) | (values >= count) | (values != np.floor(values))
    if wrong.any():
        raise ValueError(f"{name} is {values[wrong][0]:g}, not a position from 0 to {count - 1}")
    return values.astype(np.int64)


def _draws(*tables: ArrayLike) -> int:
    shapes = [np.shape(table) for table in tables]
    return max([1, *(shape[1] for shape in shapes if len(shape) == 2)])


def _shares(values: ArrayLike, name: str, agents: int, draws: int) -> Floats:
    """A table of agents by draws, from itself, one value per agent or one number."""
    table = numbers(values, name, (0, 1, 2))
    if table.shape not in ((), (agents,), (agents, 1), (agents, draws)):
        raise ValueError(
            f"{name} must be one number, {agents} numbers or a table of {agents} by {draws}, "
            f"but has shape {table.shape}"
        )
    if table.size and not 0 <= table.min() <= table.max() <= 1:
        raise ValueError(f"{name} must lie from 0 to 1")
    return np.broadcast_to(table[:, None] if table.ndim == 1 else table, (agents, draws))


def _first(losses: ArrayLike, name: str, equity: Floats, draws: int) -> Floats:
    return _shares(losses, name, len(equity), draws) * (equity > 0)[:, None]
