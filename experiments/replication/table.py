"""The table of claims, and how its numbers are shown."""

import math
from collections.abc import Iterable

import pandas as pd

from ...support.spreadsheets import csv_bytes
from .claims import OWN_CHECK
from .replication import Replication
from .tolerances import Verdict

COLUMNS = ("economy", "claim", "source", "published", "measured", "se", "runs", "verdict")


def claims_table(replications: Iterable[Replication]) -> pd.DataFrame:
    """One row per claim. One that was not run has 0 runs and no measurement."""
    rows = []
    for replication in replications:
        for finding in replication.findings:
            claim, found = finding.claim, finding.measured
            numbers = (found.value, found.se, found.n) if found else (math.nan, math.nan, 0)
            described = (replication.study.economy, claim.text, claim.source, claim.published)
            rows.append((*described, *numbers, finding.verdict.value))
    return pd.DataFrame(rows, columns=list(COLUMNS))


def claims_csv(table: pd.DataFrame) -> str:
    """The text of claims.csv."""
    return csv_bytes(table).decode()


def rounded(value: float, se: float = math.nan) -> str:
    """`value` to the second digit of its standard error, or else to three digits of its own."""
    if not math.isfinite(value):
        return "undefined"
    if se > 0 and math.isfinite(se):
        decimals = 1 - math.floor(math.log10(se))
    else:
        decimals = 2 - math.floor(math.log10(abs(value))) if value else 0
    text = f"{value:z,.{max(decimals, 0)}f}" if decimals < 8 else f"{value:.3g}"
    return text.replace("-", "−")


def published_text(published: float | str | None) -> str:
    """The paper's number as it was declared, or its word."""
    if published is None or isinstance(published, str):
        return published or ""
    return f"{published:g}".replace("-", "−")


def tally_text(table: pd.DataFrame) -> str:
    """The verdicts in one line, with our own checks counted apart from the paper's claims."""
    own = table["source"] == OWN_CHECK
    parts = []
    for rows, what in ((~own, "of the paper's claims"), (own, "of our own")):
        verdicts = list(table.loc[rows, "verdict"])
        counts = [f"{each} {verdicts.count(each)}" for each in Verdict if each in verdicts]
        if verdicts:
            parts.append(f"{len(verdicts)} {what} ({', '.join(counts)})")
    return " and ".join(parts)
