"""Telling the user of runs that collapsed, stopped early or failed."""

import warnings

import pandas as pd

from .run_ending import FAILED, FLAGGED, STOPPED

_WHAT = {
    FAILED: "failed",
    STOPPED: "stopped early",
    FLAGGED: "were flagged for a collapse or a runaway",
}


class RunWarning(RuntimeWarning):
    """Some runs of an experiment failed, stopped early, or collapsed."""


def troubled_runs(runs: pd.DataFrame, examples: int = 5, beside: tuple[str, ...] = ()) -> list[str]:
    """For each kind of mishap, a count and then a line for each of the first few runs.

    `runs` has the columns `seed`, `status` and `note`, and those in `beside`, which are shown too.
    """
    lines = []
    for status, what in _WHAT.items():
        hit = runs.loc[runs["status"] == status]
        if len(hit):
            what = what.replace("were", "was") if len(hit) == 1 else what
            lines.append(f"{len(hit):,} of {len(runs):,} runs {what}:")
            for row in hit.head(examples).to_dict("records"):
                where = "".join(f", {name}={row[name]}" for name in beside)
                note = row["note"].removeprefix(f"The run with seed {row['seed']} failed: ")
                lines.append(f"  seed {row['seed']}{where}: {note}")
            if len(hit) > examples:
                lines.append(f"  and {len(hit) - examples:,} more")
    return lines


def warn_of_troubled_runs(
    runs: pd.DataFrame, beside: tuple[str, ...] = (), stacklevel: int = 3
) -> None:
    """One `RunWarning`, if any run did not end well."""
    if lines := troubled_runs(runs, beside=beside):
        warnings.warn("\n".join(lines), RunWarning, stacklevel=stacklevel)
