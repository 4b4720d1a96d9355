"""An experiment's table with one row per run."""

import numpy as np
import pandas as pd

from .design import Design
from .idle_parameters import idle_notice
from .planned_run import Summary
from .run_ending import FAILED, Ending


class Summaries:
    """Collects the summary of each run of a design, in any order."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self._values = np.full((len(design), len(design.statistics)), np.nan)
        self._periods = np.zeros(len(design), np.int64)
        self._endings = [Ending(FAILED)] * len(design)
        self._fingerprints = [b""] * len(design)
        self.remark = ""
        """That of the first run to be added."""

    def add(self, run: int, summary: Summary) -> None:
        """Note a finished run."""
        self._values[run] = [summary.statistics[name] for name in self.design.statistics]
        self._periods[run], self._endings[run] = summary.periods, summary.ending
        self._fingerprints[run] = summary.fingerprint
        self.remark = self.remark or summary.remark

    def fail(self, run: int, error: Exception) -> None:
        """Note a run that raised."""
        self._endings[run] = Ending(FAILED, str(error))

    def idle_notice(self) -> str:
        """A sentence on the varied parameters that changed no run, if there are any."""
        design = self.design
        trials = (
            (design.task(run).seed, tuple(design.point_of(run).values()), found)
            for run, found in enumerate(self._fingerprints)
        )
        return idle_notice(list(design.columns), trials)

    def frame(self) -> pd.DataFrame:
        """A row per run."""
        design = self.design
        runs = np.arange(len(design))
        return pd.DataFrame(
            {
                "run": runs,
                "seed": np.repeat(design.seeds, len(design.points)),
                **design.grid.iloc[runs % len(design.points)].reset_index(drop=True),
                "status": [each.status for each in self._endings],
                "periods": self._periods,
                **dict(zip(design.statistics, self._values.T, strict=True)),
                "note": [each.note for each in self._endings],
            }
        )
