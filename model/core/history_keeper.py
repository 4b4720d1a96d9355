"""Copying loans, agents and failures into a log as a run goes on. `History` reads it."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numba import njit
from numpy.typing import NDArray

from ...agents import Agent, Sector
from ...support.errors import InputError, shown, whole_number
from ..ledger import LINK, Ledger
from .array_types import Counts, Flags, Floats, Loans
from .interventions import MAX_PERIODS
from .sector_model import SectorModel

MAX_BYTES = 1_000_000_000

CAUSES = ("own loss", "write-offs", "shock")
OWN_LOSS, WRITE_OFFS, SHOCK = range(len(CAUSES))

FIGURES = ("equity", "opening_equity", "leverage", "debt", "output", "profit")
AGENT = np.dtype([("unique_id", "i8"), *((name, "f8") for name in FIGURES), ("failed", "?")])
FAILURE = np.dtype(
    [("unique_id", "i8"), ("cause", "i8"), ("opening_equity", "f8"), ("written_off", "f8")]
)
ROW_TYPES = {"loans": LINK, "write_offs": LINK, "agents": AGENT, "failures": FAILURE}


class Entry(NamedTuple):
    """The rows of one sector or ledger in one period, with agents by `unique_id`."""

    period: int
    source: int
    """The position of the sector, or of the ledger, among the model's."""
    rows: NDArray[Any]


class HistoryKeeper:
    """It only reads the model. What an economy does not note itself is noted as it records."""

    def __init__(self, model: SectorModel) -> None:
        self.model = model
        self.span = range(0)
        self.periods: dict[int, float | None] = {}
        """Those that are whole, each with log₁₀ of its unit of money if that moves."""
        self.log: dict[str, list[Entry]] = {name: [] for name in ROW_TYPES}
        self.size = 0
        self.ruined: list[int] = []
        """Those from whom a shock has taken everything since the last period."""
        self.wants_loans = self.wants_agents = False
        self.tables: dict[str, Any] = {}
        """What `History` has made of the log so far."""
        self._log_unit: float | None = None
        self._debts: dict[str, Any] = {}

    def keep(self, history: object, earliest: int) -> None:
        """Keep these periods, as far as they are not before `earliest`. Raises `InputError`."""
        span = span_of(history)
        self.span = range(max(span.start, earliest), span.stop)

    def require_room(self) -> None:
        """Call it between periods."""
        if self.size > MAX_BYTES and self.model.period + 1 in self.span:
            raise InputError(
                f"The history has passed its limit of {MAX_BYTES / 1e9:g} GB in period "
                f"{self.model.period:,}. Keep a span of periods, as in history=(200, 300), or go "
                "on without more after model.keep_history(False)."
            )

    def open_period(self) -> None:
        self.wants_loans = self.wants_agents = self.model.period in self.span

    def close_period(self) -> None:
        if self.model.period in self.span:
            self.note_agents()
            self.periods[self.model.period] = self._log_unit
            self.ruined, self.tables = [], {}

    def note_loans(self) -> None:
        """Call it while the failed still have their loans. Only a period's first call counts."""
        if self.wants_loans:
            self.wants_loans = False
            sectors, ids = self.model.sectors, self._ids()
            self._debts = {kind: np.copy(_figure(each, "debt")) for kind, each in sectors.items()}
            for at, ledger in enumerate(self.model.ledgers):
                self.add("loans", self.model.period, at, _by_id(ledger, ledger.loans, ids))

    def note_agents(
        self,
        failed: Mapping[str, Flags] | None = None,
        sunk: Mapping[str, Flags] | None = None,
        log_unit: float | None = None,
    ) -> None:
        """Call it after the write-offs, and before anyone is replaced. Only the first call counts.

        By kind of agent, `failed` says who failed in this period and `sunk` who would have survived
        but for write-offs, where the columns `failed` and `equity` do not tell.
        """
        if not self.wants_agents:
            return
        self.note_loans()
        self.wants_agents, self._log_unit = False, log_unit
        period, ids, failed, sunk = self.model.period, self._ids(), failed or {}, sunk or {}
        losses = self._note_write_offs(period, ids, self.model.ledgers)
        for at, (kind, sector) in enumerate(self.model.sectors.items()):
            table, lost = sector.table, losses[kind]
            fell = failed.get(kind, table["failed"])
            self.add("agents", period, at, _figures(sector, fell, self._debts.pop(kind)))
            by_others = sunk[kind] if kind in sunk else table["equity"] + lost > 0
            failures = _failures(ids[kind], fell, by_others, table["opening_equity"], lost)
            if self.ruined:
                failures["cause"][np.isin(failures["unique_id"], self.ruined)] = SHOCK
            self.add("failures", period, at, failures)

    def before_shock(self, victims: Sector[Agent], shares: Floats) -> "_ShockWatch | None":
        """Give what this returns to `after_shock`, once the economy has absorbed the blow."""
        if self.model.period + 1 not in self.span:
            return None
        self.ruined = [*self.ruined, *victims.table["serial"][shares >= 1].tolist()]
        columns = {
            name: {kind: each.table[name].copy() for kind, each in self.model.sectors.items()}
            for name in ("serial", "failed", "equity")
        }
        write_offs = [ledger.write_offs for ledger in self.model.ledgers]
        return _ShockWatch({victims.kind: shares > 0}, write_offs, *columns.values())

    def after_shock(self, before: "_ShockWatch | None") -> None:
        """Its write-offs and failures count in the next period, as they do in the series."""
        if before is None:
            return
        period, ledgers = self.model.period + 1, self.model.ledgers
        pairs = zip(ledgers, before.write_offs, strict=True)
        changed = [ledger for ledger, earlier in pairs if ledger.write_offs is not earlier]
        losses = self._note_write_offs(period, before.ids, changed)
        for at, (kind, sector) in enumerate(self.model.sectors.items()):
            ids, lost = before.ids[kind], losses[kind]
            gone = (sector.table["serial"] != ids) | (sector.table["failed"] > before.failed[kind])
            had_equity = before.equity[kind] > 1e-9  # one with none may be replaced, yet not fail
            fell = gone & ((before.hit.get(kind, False) & had_equity) | (lost > 0))
            failures = _failures(ids, fell, lost > 0, before.equity[kind], lost)
            struck = np.isin(failures["unique_id"], self.ruined) | (failures["cause"] == OWN_LOSS)
            failures["cause"][struck] = SHOCK
            self.add("failures", period, at, failures)

    def lost_to_shocks(self, ids: Counts, period: int) -> Floats:
        """What these agents wrote off before the period began, which counts in it."""
        lost = np.zeros(len(ids))
        for entry in reversed(self.log["write_offs"]):
            if entry.period != period:
                break
            rows = pd.Index(ids).get_indexer(entry.rows["creditor"].tolist())
            lost += np.bincount(rows[rows >= 0], entry.rows["amount"][rows >= 0], len(ids))
        return lost

    def _ids(self) -> dict[str, Counts]:
        return {kind: sector.table["serial"] for kind, sector in self.model.sectors.items()}

    def _note_write_offs(
        self, period: int, ids: Mapping[str, Counts], ledgers: list[Ledger]
    ) -> dict[str, Floats]:
        """Returns what each agent has written off in the period."""
        losses = {kind: self.lost_to_shocks(each, period) for kind, each in ids.items()}
        for ledger in ledgers:
            if len(rows := ledger.write_offs):
                lost = losses[ledger.creditors.kind]
                lost += np.bincount(rows["creditor"], rows["amount"], len(lost))
                at = self.model.ledgers.index(ledger)
                self.add("write_offs", period, at, _by_id(ledger, rows, ids))
        return losses

    def add(self, table: str, period: int, source: int, rows: NDArray[Any]) -> None:
        if len(rows):
            self.log[table].append(Entry(period, source, rows))
            self.size += rows.nbytes

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"tables": {}}

    def __deepcopy__(self, memo: dict[int, Any]) -> "HistoryKeeper":
        """Entries never change, so a fork shares them."""
        twin = memo[id(self)] = object.__new__(type(self))
        log = {name: entries[:] for name, entries in self.log.items()}
        vars(twin).update(self.__getstate__(), log=log, periods=dict(self.periods))
        twin.model = deepcopy(self.model, memo)
        return twin


class _ShockWatch(NamedTuple):
    hit: dict[str, Flags]
    write_offs: list[Loans]
    ids: dict[str, Counts]
    failed: dict[str, Flags]
    equity: dict[str, Floats]


def packed(entries: list[Entry], table: str) -> tuple[Counts, NDArray[Any]]:
    """Each entry's period, source and length; and all their rows in one array."""
    heads = np.array([(each.period, each.source, len(each.rows)) for each in entries], np.int64)
    rows = np.concatenate([np.empty(0, ROW_TYPES[table]), *(each.rows for each in entries)])
    return heads.reshape(-1, 3), rows


def span_of(history: object) -> range:
    """The periods meant by True, False, or a first and a last period. Raises `InputError`."""
    if history is None or isinstance(history, bool | np.bool_):
        return range(1, MAX_PERIODS + 1) if history else range(0)
    if isinstance(history, range) and history and history.step == 1:
        history = history[0], history[-1]
    if not isinstance(history, tuple | list) or len(history) != 2:
        raise InputError(
            "history must be True, False, or a first and a last period such as (200, 300), "
            f"not {shown(history)}."
        )
    first = whole_number("The history's first period", history[0], 0, MAX_PERIODS)
    last = whole_number("The history's last period", history[1], max(first, 1), MAX_PERIODS)
    return range(max(first, 1), last + 1)


def _figures(sector: Sector[Agent], failed: Flags, debt: Any) -> NDArray[Any]:
    """`debt` is from the same moment as the loans."""
    rows = np.empty(len(sector), AGENT)
    rows["unique_id"], rows["failed"] = sector.table["serial"], failed
    for name in FIGURES:
        rows[name] = debt if name == "debt" else _figure(sector, name)
    return rows


def _figure(sector: Sector[Agent], name: str) -> Any:
    """NaN for a kind of agent that has no such figure."""
    if len(sector.table.shapes.get(name, ())) == 1:
        return sector.table[name]
    has_it = name in ("leverage", "debt") and isinstance(getattr(sector.stock, name, 0), property)
    return sector.values(name) if has_it else np.nan


def _by_id(ledger: Ledger, rows: Loans, ids: Mapping[str, Counts]) -> Loans:
    return _renumbered(rows, ids[ledger.creditors.kind], ids[ledger.debtors.kind])


@njit(cache=True, boundscheck=True)
def _renumbered(rows: Loans, creditors: Counts, debtors: Counts) -> Loans:
    """The rows on which something is owed, with ids in place of rows."""
    kept = np.empty(len(rows), LINK)
    count = 0
    for row in rows:
        if row.amount > 0:
            link = kept[count]
            link.creditor, link.debtor = creditors[row.creditor], debtors[row.debtor]
            link.amount = row.amount
            count += 1
    return kept[:count].copy()


@njit(cache=True, boundscheck=True)
def _failures(ids: Counts, failed: Flags, sunk: Flags, equity: Floats, lost: Floats) -> Loans:
    found = np.empty(failed.sum(), FAILURE)
    for at, row in enumerate(np.flatnonzero(failed)):
        failure = found[at]
        failure.unique_id, failure.opening_equity = ids[row], equity[row]
        failure.written_off = lost[row]
        failure.cause = WRITE_OFFS if sunk[row] and lost[row] > 0 else OWN_LOSS
    return found
