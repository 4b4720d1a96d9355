"""`market_risk`: MES, LRMES, ΔCoVaR and SRISK from a user's returns."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import analysis
from ..support.errors import shown, unknown, whole_number
from ..support.table_reader import Reading, Source, counted, listed
from . import typed_numbers
from .balance_sheets import read_balance_sheets
from .market_plot import plot_market_risk
from .results import DataResult
from .returns import HOLDS, Returns, read_returns

SHORTEST = 50
MAX_WINDOW = 1_000_000
SIGNS = "losses are positive, but historical_mes is a return"

_SCORES = ("mes", "lrmes", "delta_covar")
_INGREDIENTS = ("volatility", "correlation", "slope", "shock_quantile", "shock_median")
_SHOWN = ("institution", *_SCORES, "srisk", "historical_mes", "converged")


def market_risk(
    returns: Source,
    *,
    market: str | None = None,
    banks: Source | None = None,
    holds: str | None = None,
    window: int | None = None,
    tail: float = 0.05,
    fall: float = -0.02,
    capital_ratio: float = 0.08,
    decimal: str | None = None,
    dates: str | None = None,
) -> DataResult:
    """Measure each institution's systemic risk on the day after its last return.

    Args:
        returns: A DataFrame or file with dates and a column per series, or with the columns
            `date`, `id` and `return`. Each institution uses the dates it shares with the market.
        market: The market's series; by default `market`.
        banks: `id`, `equity` (at market value) and `debt`, for SRISK.
        holds: "returns" (0.01 is 1%), "percent", "log-returns" or "prices". By default returns,
            and what looks like anything else is refused.
        window: Use only this many of the latest dates.
        tail: The quantile of ΔCoVaR and the historical MES.
        fall: The market's return below which MES is measured.
        capital_ratio: The equity that SRISK requires, as a share of assets.
        decimal: "point" or "comma", for a file that leaves it in doubt.
        dates: "day-first" or "month-first", likewise.

    In the result's table losses are positive, but `historical_mes` is a return. Raises
    `InputError`.
    """
    tail = typed_numbers.between("tail", tail, 0, 0.5)
    fall = typed_numbers.between("fall", fall, -1, 0)
    capital_ratio = typed_numbers.between("capital_ratio", capital_ratio, 0, 1)
    if holds not in (None, *HOLDS):
        raise unknown("kind of values", holds, HOLDS)
    if window is not None:
        window = whole_number("window", window, SHORTEST, MAX_WINDOW)
    reading = Reading(decimal, dates)
    data = _latest(read_returns(returns, market, holds, reading), window)
    sheets, about_sheets = (
        (None, []) if banks is None else read_balance_sheets(banks, data, reading)
    )
    _note_data(data, fall)

    table = _measure(data, tail, fall)
    _note_fits(data, table)
    days = data.market.index.strftime("%Y-%m-%d")  # pyright: ignore[reportAttributeAccessIssue]
    values: dict[str, Any] = {
        "market": data.market.name,
        "n": len(days),
        "first_date": days[0],
        "last_date": days[-1],
        "tail": tail,
        "fall": fall,
        "sign_convention": SIGNS,
        "converged": bool(table["converged"].all()),
    }
    summary = {
        "Returns": f"{len(days):,}, from {days[0]} to {days[-1]}",
        "MES": f"the next loss if the market falls by {-100 * fall:g}% or more",
        "Tail": f"{100 * tail:g}%, for ΔCoVaR and the historical MES",
        "Signs": SIGNS,
        "Converged": f"{table['converged'].sum():,} of {len(table):,}",
    }
    if sheets is not None:
        shortfall = _srisk(table["lrmes"].to_numpy(), sheets, capital_ratio)
        table.insert(1 + len(_SCORES), "srisk", shortfall)
        total = float(shortfall[shortfall > 0].sum())
        values |= {"capital_ratio": capital_ratio, "total_srisk": total}
        summary["Total SRISK"] = (
            f"{total:,.{0 if total >= 1e4 else 2}f}, the positive shortfalls "
            f"at a capital ratio of {100 * capital_ratio:g}%"
        )
    title = f"Market risk: {counted(len(table), 'institution')} against {data.market.name}"
    return DataResult(
        title,
        table,
        values,
        summary,
        (*data.table.notices, *about_sheets),
        partial(plot_market_risk, table, title),
        "lrmes" if sheets is None else "srisk",
        tuple(name for name in _SHOWN if name in table),
    )


def _latest(data: Returns, window: int | None) -> Returns:
    table, count = data.table, len(data.market)
    if window and window > count:
        table.note(f"the window is {window:,} returns, but there are only {count:,}.")
    first = max(count - window, 0) if window else 0
    data = Returns(data.own.iloc[first:], data.market.iloc[first:], table)
    if (most := int(data.own.count().to_numpy().max())) < SHORTEST:
        raise table.error(
            f"the fits need at least {SHORTEST} returns of an institution and the market "
            f"on the same dates, and it has {most}."
        )
    if np.std(data.market.to_numpy()) < 1e-10:
        raise table.error(f"the market, {shown(data.market.name)}, never moves.")
    return data


def _measure(data: Returns, tail: float, fall: float) -> pd.DataFrame:
    """Institutions that have the same dates are fitted together, against one fit of the market."""
    own, market, dates = data.own.to_numpy(), data.market.to_numpy(), data.market.index
    present = ~np.isnan(own)
    columns = {
        name: np.full(own.shape[1], np.nan)
        for name in (*_SCORES, "historical_mes", *_INGREDIENTS, "market_volatility")
    }
    converged, last = np.zeros(own.shape[1], bool), np.full(own.shape[1], "", object)
    groups: dict[bytes, list[int]] = {}
    for at, days in enumerate(present.T):
        groups.setdefault(days.tobytes(), []).append(at)
    for members in groups.values():
        days = present[:, members[0]]
        if days.any():
            last[members] = f"{dates[days][-1]:%Y-%m-%d}"
        if days.sum() >= SHORTEST:
            window = own[:, members][days], market[days]
            fit = analysis.fit_market(*window, tail=tail, compiled=False)
            found = analysis.market_measures(*window, fit, fall=fall, tail=tail, shortest=SHORTEST)
            parts = {**vars(found), "historical_mes": analysis.historical_mes(*window, tail)}
            for name, column in columns.items():
                column[members] = parts[name]
            converged[members] = found.converged
    table = pd.DataFrame({"institution": list(data.own.columns), **columns})
    table.insert(2 + len(_SCORES), "converged", converged)
    return table.assign(n=present.sum(axis=0), last_date=list(last), sign_convention=SIGNS)


def _srisk(loss: Any, sheets: pd.DataFrame, capital_ratio: float) -> Any:
    debt, equity = sheets["debt"].to_numpy(), sheets["equity"].to_numpy()
    known, shortfall = ~np.isnan(loss) & ~np.isnan(debt), np.full(len(loss), math.nan)
    shortfall[known] = analysis.srisk(debt[known], equity[known], loss[known], capital_ratio)
    return shortfall


def _note_data(data: Returns, fall: float) -> None:
    table, own, dates = data.table, data.own, data.market.index
    apart = np.diff(dates.to_numpy()) / np.timedelta64(1, "D")
    usual = float(np.median(apart))
    if usual > 4:
        table.note(
            f"its dates are about {usual:.0f} days apart. LRMES and SRISK assume daily returns, "
            "so here they only rank the institutions."
        )
    if (gaps := np.flatnonzero(apart > max(10, 1.6 * usual))).size:
        longest = gaps[apart[gaps].argmax()]
        table.note(
            f"its dates have {counted(len(gaps), 'gap')}, the longest from "
            f"{dates[longest]:%Y-%m-%d} to {dates[longest + 1]:%Y-%m-%d}. "
            "The returns on either side count as consecutive."
        )
    counts = own.count().to_numpy()
    if len(patchy := own.columns[(counts < len(dates)) & (counts >= SHORTEST)]):
        table.note(
            f"some dates have no return for {listed(patchy)}. Each is measured on the dates that "
            "it has, as of the last of them; see n and last_date."
        )
    every = own.assign(**{str(data.market.name): data.market})
    for day, series in np.argwhere(every.to_numpy() > 1)[:1]:
        table.note(
            f"{shown(every.columns[series])} gains {every.iloc[day, series]:.0%} on "
            f"{dates[day]:%Y-%m-%d}. Returns of over 100% were kept; check them for errors."
        )
    if (falls := int((data.market <= fall).sum())) < 5:
        table.note(
            f"the market falls by {-100 * fall:g}% or more on {counted(falls, 'date')}, "
            "so MES rests on its few worst."
        )


def _note_fits(data: Returns, table: pd.DataFrame) -> None:
    short, names = table["n"] < SHORTEST, table["institution"]
    flat = table["volatility"].isna() & ~short
    for chosen, notice in (
        (short, f"there are fewer than {SHORTEST} returns, and so no measures, for {{}}."),
        (flat, "the return never changes for {}, which therefore scores 0."),
        (
            ~(table["converged"] | short | flat),
            "a fit did not converge for {}. A constant variance or correlation, or a slope found "
            "by bisection, stands in for it.",
        ),
    ):
        if np.any(chosen):
            data.table.note(notice.format(listed(names[chosen])))
