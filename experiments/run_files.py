"""A batch's runs on disk. Each is one Parquet file, which holds its summary too.

A file appears whole or not at all, so the files themselves are the list of finished runs.
"""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..agents.errors import InputError
from ..model.files import cause, replacing
from .design import Design, Finished, Summary
from .setting import Ending

_KEY = b"creditnet"


class RunFiles:
    """The folder `series`, which pandas reads as one table."""

    def __init__(self, folder: Path, design: Design) -> None:
        self.folder, self.design = folder, design
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write to {folder}: {cause(error)}.") from None

    def _path(self, run: int) -> Path:
        return self.folder / f"run-{run:06d}.parquet"  # readers take files in order of name

    def write(self, run: int, finished: Finished) -> None:
        """Keep a run."""
        import pyarrow.parquet as pq

        summary = finished.summary
        stored = {
            "run": run,
            "seed": self.design.task(run).seed,
            "status": summary.ending.status,
            "note": summary.ending.note,
            "periods": summary.periods,
            "statistics": {n: None if math.isnan(v) else v for n, v in summary.statistics.items()},
        }
        table = self.design.table(run, finished)
        with replacing(self._path(run)) as draft, draft.open("wb") as file:
            pq.write_table(
                table.replace_schema_metadata({_KEY: json.dumps(stored)}),
                file,
                use_dictionary=False,
                write_page_checksum=True,
            )

    def discard(self, run: int) -> None:
        """Remove what is left of a run whose file was damaged, and which now fails."""
        self._path(run).unlink(missing_ok=True)

    def read(self, run: int) -> tuple[Summary, NDArray[np.float64]] | None:
        """A run's summary, and its series with a row per period; None if it must be run (again)."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            content = pa.BufferReader(self._path(run).read_bytes())
            table = pq.ParquetFile(content, page_checksum_verification=True).read(use_threads=False)
            stored: Any = json.loads(table.schema.metadata[_KEY])
            if (stored["run"], stored["seed"]) != self.design.task(run)[:2]:
                return None
            values = np.array([stored["statistics"][n] for n in self.design.statistics], float)
            statistics = dict(zip(self.design.statistics, values.tolist(), strict=True))
            ending = Ending(stored["status"], stored["note"])
            series = [table[name].to_numpy() for name in self.design.economy.recorded]
            return Summary(ending, stored["periods"], statistics), np.array(series, float).T
        except (OSError, ValueError, LookupError, TypeError, pa.ArrowException):
            return None
