"""A user's dated returns, read and checked."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..support.errors import nearest, shown
from ..support.table_reader import Field, Reading, Source, UserTable, counted, listed, read_table
from ..support.table_reader.columns import first_column
from ..support.table_reader.header import key
from ..support.table_reader.limits import MAX_CELLS
from ..support.table_reader.user_table import Floats

DATE = Field("date", ("dates", "day", "time", "timestamp", "datetime", "trading day", "period"))
MARKET = Field("market", ("index", "market index", "market return", "benchmark", "mkt"))
INSTITUTION = Field("id", ("institution", "bank", "bank id", "ticker", "symbol", "firm", "permno"))
NAME = Field("name", ("bank name", "company"))
RETURN = Field("return", ("returns", "ret", "daily return"))
PRICE = Field("price", ("adj close", "adjusted close"))
CLOSE = Field("close", ("value",))

HOLDS = ("returns", "percent", "log-returns", "prices")
MAX_INSTITUTIONS = 2_000
_FIGURE = re.compile(r"\W*\d")
_LARGEST_TYPICAL_MOVE = 0.1  # an index moves about 0.005 a day, and 0.03 a month


@dataclass(frozen=True, eq=False)
class Returns:
    """Simple returns by rising date. The market's are complete; an institution's may be NaN."""

    own: pd.DataFrame
    market: pd.Series
    table: UserTable


@dataclass(frozen=True, eq=False)
class _Cells:
    """Dates by series, the market last. `rows` and `columns` say where in the file each was."""

    dates: pd.DatetimeIndex
    names: list[str]
    values: Floats
    rows: NDArray[np.intp]
    columns: list[int]


def read_returns(
    source: Source, market: str | None, holds: str | None, reading: Reading
) -> Returns:
    """A column per series, or a row per date and series. Raises `InputError`."""
    wanted = MARKET if market in (None, MARKET.name) else Field(str(market).strip())
    table = read_table(source, "returns", [DATE, wanted, INSTITUTION, RETURN], reading)
    date = _date_column(table)
    ids = first_column(table, INSTITUTION, NAME)
    value = first_column(
        table, *([PRICE, CLOSE] if holds == "prices" else []), RETURN, PRICE, CLOSE
    )
    if ids is None or value is None:
        cells = _wide(table, date, wanted)
    else:
        cells = _long(table, date, ids, value, wanted)
    table.note_unread()

    dated = ~np.isnan(cells.values[:, -1])
    if not dated.any():
        raise table.error(f"it has no value for the market, {shown(cells.names[-1])}.")
    if not dated.all():
        table.note(
            f"left out {counted(int((~dated).sum()), 'date')} without a value for "
            f"{shown(cells.names[-1])}, first {cells.dates[dated.argmin()]:%Y-%m-%d}."
        )
    values = _simple_returns(table, cells, holds)
    frame = pd.DataFrame(values, cells.dates, pd.Index(cells.names, dtype=object))
    frame = frame.loc[~np.isnan(values[:, -1])]
    own = frame.iloc[:, :-1].reindex(columns=sorted(cells.names[:-1], key=lambda n: (key(n), n)))
    return Returns(own, frame.iloc[:, -1], table)


def _date_column(table: UserTable) -> int:
    found = table.find(DATE)
    return found if found is not None else 0 if table.holds_dates(0) else table.column(DATE)


def _wide(table: UserTable, date: int, wanted: Field) -> _Cells:
    market = table.find(wanted)
    if market is None or market == date:
        raise _no_market(table, wanted, [n for at, n in enumerate(table.names) if at != date])
    columns = [at for at, name in enumerate(table.names) if name and at not in (date, market)]
    if words := {at for at in columns if not any(map(_FIGURE.match, table.text(at)))}:
        table.note(f"left out {listed(table.names[at] for at in sorted(words))}, without numbers.")
        columns = [at for at in columns if at not in words]
    _require_institutions(table, len(columns))
    columns.append(market)
    names = pd.Index([table.names[at] for at in columns])
    if names.has_duplicates:
        raise table.error(f"{shown(names[names.duplicated()][0])} has two columns.")
    dates = table.dates(date)
    table.require_unique(dates, lambda at: f"the date {dates[at]:%Y-%m-%d}")
    order = dates.argsort()
    values = table.block(columns, missing=True)[order]
    rows = np.broadcast_to(order[:, None], values.shape)
    return _Cells(pd.DatetimeIndex(dates[order]), list(names), values, rows, columns)


def _long(table: UserTable, date: int, ids: int, value: int, wanted: Field) -> _Cells:
    """The market is one of the series, or has a column of its own."""
    dates, typed = table.dates(date), table.ids(ids)
    (day, days), (series, found) = dates.factorize(sort=True), pd.factorize(typed)
    names, market = list(found), table.find(wanted)
    table.require_unique(
        day * len(names) + series, lambda at: f"{dates[at]:%Y-%m-%d} of {shown(typed[at])}"
    )
    if market in (None, date, ids, value):
        market, named = None, wanted.among(names)
        if len(named) != 1:
            raise _no_market(table, wanted, names)
        names.append(names.pop(named[0]))
        series = pd.Index(names, dtype=object).get_indexer(pd.Index(typed, dtype=object))
    else:
        names.append(table.names[market])
    _require_institutions(table, len(names) - 1)
    if len(days) * len(names) > MAX_CELLS:
        raise table.error(f"the limit for dates times institutions is {MAX_CELLS:,}.")

    values = np.full((len(days), len(names)), np.nan)
    rows = np.zeros(values.shape, np.intp)
    values[day, series], rows[day, series] = table.numbers(value, missing=True), range(len(table))
    columns = [value] * len(names)
    if market is not None:
        index = table.numbers(market, missing=True)
        given = np.flatnonzero(~np.isnan(index))[::-1]  # the first of a date is written last
        values[day[given], -1], rows[day[given], -1], columns[-1] = index[given], given, market
        table.refuse(
            ~np.isnan(index) & (index != values[day, -1]),
            lambda at: (
                f"{table.label(market)} differs from row {table.rows[rows[day[at], -1]]}, "
                "which has the same date"
            ),
        )
    return _Cells(pd.DatetimeIndex(days), names, values, rows, columns)


def _no_market(table: UserTable, wanted: Field, names: list[str]) -> Exception:
    ask = "name the market's series" if wanted is MARKET else f"it has no {shown(wanted.name)}"
    if wanted is not MARKET and any(names):
        ask += f" (did you mean {shown(nearest(wanted.name, filter(None, names)))}?)"
    return table.error(f"{ask}; its series are {listed(filter(None, names), 12) or 'none'}.")


def _require_institutions(table: UserTable, count: int) -> None:
    if not count:
        raise table.error("it has no institution beside the market.")
    if count > MAX_INSTITUTIONS:
        raise table.error(f"the limit is {MAX_INSTITUTIONS:,} institutions.")


def _simple_returns(table: UserTable, cells: _Cells, holds: str | None) -> Floats:
    def refuse(wrong: NDArray[np.bool_], cause: str) -> None:
        for day, series in np.argwhere(wrong)[:1]:
            raise table.cell_error(int(cells.rows[day, series]), cells.columns[series], cause)

    values = cells.values
    if holds is None:
        _require_fractions(table, cells)
    with np.errstate(over="ignore"):
        if holds == "prices":
            refuse(values <= 0, "is not a price above 0")
            dated = np.flatnonzero(~np.isnan(values[:, -1]))
            prices, values = values, np.full(values.shape, np.nan)
            values[dated[1:]] = prices[dated[1:]] / prices[dated[:-1]] - 1
        elif holds == "log-returns":
            values = np.expm1(values)
        elif holds == "percent":
            if any(text.endswith("%") for text in table.text(cells.columns[-1])):
                raise table.error("a number with % is read as per cent anyway; leave out holds.")
            values = values / 100
    refuse(
        values < -1,
        "is a loss of over 100%; leave a missing value empty, or set the option holds to percent "
        "or log-returns",
    )
    refuse(values > 1e6, "gives a return too large to be one")
    return values


def _require_fractions(table: UserTable, cells: _Cells) -> None:
    """Prices and percentages would give numbers too, and wrong ones."""
    for name, series in reversed(list(zip(cells.names, cells.values.T, strict=True))):
        known = series[~np.isnan(series)]
        if len(known) < 20 or not known.any():
            continue
        if known.min() > 0 and np.ptp(known) > 0:
            gross = abs(np.median(known) - 1) < 0.02 and np.diff(known).std() > known.std()
            kind, fix = (
                ("1 plus each return", "subtract 1")
                if gross
                else ("prices", "give returns, or set the option holds to prices")
            )
            raise table.error(f"{shown(name)} is never negative, so it looks like {kind}; {fix}.")
        if (typical := np.median(np.abs(known[known != 0]))) > _LARGEST_TYPICAL_MOVE:
            raise table.error(
                f"{shown(name)} typically moves by {typical:.2g}, which looks like per cent; "
                "set the option holds to percent, or to returns if 1 does mean 100%."
            )
