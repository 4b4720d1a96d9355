"""`warn`: Schularick and Taylor's early-warning logit on a user's panel of countries and years."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import analysis
from ..support.errors import InputError, shown, whole_number
from ..support.table_reader import Field, Reading, Source, UserTable, counted, listed, read_table
from ..support.table_reader.header import key
from .results import DataResult
from .warning_plot import plot_warning

CRISIS = Field("crisis", ("crises", "banking crisis", "financial crisis", "crisis dummy"))
GROUP = Field("country", ("iso", "iso3", "country code", "economy", "group", "id"))
TIME = Field("year", ("date", "time", "period"))

MAX_LAGS = 40
MAX_GROUPS = 1_000
MAX_ROWS = 50_000
_ANSWERS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0, "": math.nan}


def warn(
    panel: Source,
    *,
    crisis: str | None = None,
    predictor: str | Sequence[str] | None = None,
    group: str | None = None,
    time: str | None = None,
    lags: int = 5,
    decimal: str | None = None,
    dates: str | None = None,
) -> DataResult:
    """Fit a logit of crises on lags of a predictor, with an effect per group.

    Args:
        panel: A DataFrame or file with a row per group and year. No lag reaches across a gap.
        crisis: The column that is 1 in a year when a crisis starts, else 0; by default `crisis`.
        predictor: One column or several; by default the only column that is left.
        group: By default `country`.
        time: Whole numbers, or dates of which the year counts; by default `year`.
        lags: Lags 1 to this number are used.
        decimal: "point" or "comma", for a file that leaves it in doubt.
        dates: "day-first" or "month-first", likewise.

    The result's values include `n`, `coefficients` and `standard_errors` (lists, by predictor and
    then lag), `auroc` and `auroc_out_of_sample`. Raises `InputError`.
    """
    lags = whole_number("lags", lags, 1, MAX_LAGS)
    given = [predictor] if isinstance(predictor, str) else list(predictor or ())
    roles = [_field(*pair) for pair in ((crisis, CRISIS), (group, GROUP), (time, TIME))]
    signals = [Field(str(name).strip()) for name in given]
    table = read_table(panel, "panel", [*roles, *signals], Reading(decimal, dates))
    data = _tidy(table, roles, signals)
    outcome, groups, years, *predictors = data.columns
    try:
        fit = analysis.panel_logit(data, outcome, predictors, group=groups, time=years, lags=lags)
    except ValueError as error:
        raise table.error(f"{error}.") from None
    table.note_unread()
    _note_fit(table, fit, lags)

    crises, estimates = int(np.sum(fit.predictions["outcome"])), fit.table().reset_index()
    ahead = f"{fit.auroc_out_of_sample:.3f}, from {fit.forecast_from:.0f}"
    summary = {
        "Observations": f"{fit.observations:,}",
        "Groups": f"{len(fit.group_effects):,}",
        "Crises": f"{crises:,}",
        "Pseudo-R²": f"{fit.pseudo_r2:.4f}",
        "AUROC": f"{fit.auroc:.3f}",
        "Out of sample": "undefined" if math.isnan(fit.auroc_out_of_sample) else ahead,
        "Group effects alone": f"{fit.auroc_groups_only:.3f}",
        **({} if fit.converged else {"Converged": "no"}),
    }
    title = f"Early warning: {outcome} on {counted(lags, 'lag')} of {', '.join(predictors)}"
    draw = partial(plot_warning, fit, title)
    return DataResult(title, estimates, _values(fit, crises), summary, (*table.notices,), draw)


def _field(name: str | None, usual: Field) -> Field:
    """The usual name brings its synonyms, even where it was asked for."""
    return usual if name in (None, usual.name) else Field(str(name).strip())


def _tidy(table: UserTable, roles: list[Field], signals: list[Field]) -> pd.DataFrame:
    """The crisis, group and time columns and then the predictors, by group and time."""
    if len(table) > MAX_ROWS:
        raise table.error(f"the limit for a panel is {MAX_ROWS:,} rows.")
    crisis, group, time = taken = [table.column(field) for field in roles]
    predictors = [table.column(field) for field in signals]
    if not predictors:
        predictors = [at for at, name in enumerate(table.names) if name and at not in taken]
        if len(predictors) != 1:
            others = listed(table.names[at] for at in predictors) or "none"
            raise table.error(f"name the predictor; its other columns are {others}.")
    if len({*taken, *predictors}) < len(taken) + len(predictors):
        raise InputError("The crisis, predictor, group and time must be different columns.")

    groups, years = table.ids(group), _years(table, time)
    if len(set(groups)) > MAX_GROUPS:
        raise table.error(f"the limit for a panel is {MAX_GROUPS:,} groups.")
    _require_one_spelling(table, groups)
    table.require_unique(
        pd.MultiIndex.from_arrays([groups, years]),
        lambda at: f"{table.names[time]} {years[at]:.0f} of {shown(groups[at])}",
    )
    columns = {crisis: _crises(table, crisis), group: groups, time: years}
    columns |= {at: table.numbers(at, missing=True) for at in predictors}
    # A column that was asked for keeps that spelling, whatever case the file has.
    names = dict(enumerate(table.names)) | {
        at: field.name
        for at, field in zip(columns, [*roles, *signals], strict=False)
        if key(table.names[at]) == key(field.name)
    }
    data = pd.DataFrame({names[at]: values for at, values in columns.items()})
    return data.sort_values([names[group], names[time]])


def _require_one_spelling(table: UserTable, groups: NDArray[Any]) -> None:
    """France beside FRANCE would split a country in two, and cut its lags."""
    first: dict[str, str] = {}
    usual = np.array([first.setdefault(_plain(name), name) for name in groups], object)
    table.refuse(
        usual != groups, lambda at: f"{shown(groups[at])} is spelled {shown(usual[at])} above"
    )


def _plain(name: str) -> str:
    return " ".join(normalize("NFKC", name).casefold().rstrip(".").split())


def _years(table: UserTable, column: int) -> NDArray[np.float64]:
    if not table.holds_dates(column):
        years = table.numbers(column)
        if (odd := years % 1 != 0).any():
            raise table.cell_error(int(odd.argmax()), column, "is not a whole number")
        return years
    years = np.asarray(pd.Series(table.dates(column)).dt.year, float)
    table.note(f"took the year of each date in {table.label(column)}.")
    return years


def _crises(table: UserTable, column: int) -> NDArray[np.float64]:
    words = [text.lower() for text in table.text(column)]
    if set(words) <= set(_ANSWERS):
        return np.array([_ANSWERS[word] for word in words])
    values = table.numbers(column, missing=True)
    if (odd := ~np.isnan(values) & (values != 0) & (values != 1)).any():
        raise table.cell_error(int(odd.argmax()), column, "is neither 0 nor 1")
    return values


def _note_fit(table: UserTable, fit: analysis.PanelLogit, lags: int) -> None:
    table.note(
        f"{len(table) - fit.observations:,} of {len(table):,} rows are not observations, as they "
        f"lack the crisis value or one of the {counted(lags, 'year')} before."
    )
    fixed = fit.group_effects.index[np.isinf(fit.group_effects.to_numpy())]
    if len(fixed):
        table.note(
            f"the crisis value never changes for {listed(fixed)}. Such a group counts in n and "
            "raises the AUROC, but says nothing about the coefficients."
        )
    if not fit.converged:
        table.note("the fit did not converge, so its estimates mean nothing; try fewer lags.")
    if math.isnan(fit.auroc_out_of_sample):
        table.note(
            f"there is no out-of-sample AUROC: the years before {fit.forecast_from:.0f} give no "
            "fit, or the later ones lack a crisis."
        )


def _values(fit: analysis.PanelLogit, crises: int) -> dict[str, Any]:
    return {
        "n": fit.observations,
        "crises": crises,
        "coefficients": fit.coefficients.tolist(),
        "standard_errors": fit.standard_errors.tolist(),
        "p_values": fit.p_values.tolist(),
        "group_effects": fit.group_effects.to_dict(),
        "pseudo_r2": fit.pseudo_r2,
        "converged": fit.converged,
        "auroc": fit.auroc,
        "auroc_out_of_sample": fit.auroc_out_of_sample,
        "forecast_from": fit.forecast_from,
        "auroc_groups_only": fit.auroc_groups_only,
        "auroc_pooled": fit.auroc_pooled,
    }
