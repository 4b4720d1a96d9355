"""A batch's runs on disk. Each is one Parquet file, which holds its summary too.

A file appears whole or not at all, so the files themselves are the list of finished runs.
"""

import json
import math
import zlib
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...support.errors import InputError, cause
from ...support.safe_writing import replacing
from ..design import Design
from ..idle_parameters import fingerprint
from ..planned_run import Finished, Summary
from ..run_ending import Ending
from .folders import RECORD, make_folder, remove, run_file
from .stored_histories import StoredHistories

_KEY = b"creditnet"
# Parquet's own checksums leave out the metadata, and so the summary. This one covers every byte.
_SEAL_KEY, _SEAL = b"creditnet.checksum", b"crc32:"
_BLANK = b"00000000"


class StoredRuns:
    """The folder `series`, which pandas reads as one table."""

    def __init__(
        self, folder: Path, design: Design, histories: StoredHistories | None = None
    ) -> None:
        self.folder, self.design, self.histories = folder, design, histories
        make_folder(folder)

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
        if summary.remark:
            stored["remark"] = summary.remark
        if self.histories:  # first, since the run counts as done once its own file is there
            stored["history"] = self.histories.write(run, finished.history)
        metadata = {_KEY: json.dumps(stored), _SEAL_KEY: _SEAL + _BLANK}
        table = self.design.table(run, finished).replace_schema_metadata(metadata)
        pq.write_table(table, file := BytesIO(), use_dictionary=False, write_page_checksum=True)
        with replacing(run_file(self.folder, run)) as draft:
            draft.write_bytes(_sealed(file.getvalue()))

    def discard(self, run: int) -> None:
        """Remove what is left of a run whose file was damaged, and which now fails."""
        remove(run_file(self.folder, run))
        if self.histories:
            self.histories.discard(run)

    def read(self, run: int) -> tuple[Summary, NDArray[np.float64]] | None:
        """A run's summary, and its series with a row per period; None if it must be run (again)."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            file = pq.ParquetFile(pa.BufferReader(_whole_content(run_file(self.folder, run))))
            stored: Any = json.loads(file.metadata.metadata[_KEY])
            if stored["run"] != run or file.metadata.num_rows > self.design.template.periods:
                return None
            if self.histories and not self.histories.are_whole(run, stored["history"]):
                return None
            seed, table = stored["seed"], file.read(use_threads=False)
            values = np.array([stored["statistics"][n] for n in self.design.statistics], float)
            statistics = dict(zip(self.design.statistics, values.tolist(), strict=True))
            ending = Ending(stored["status"], stored["note"])
            series = [table[name].to_numpy() for name in self.design.economy.recorded]
            remark = stored.get("remark", "")
            summary = Summary(ending, stored["periods"], statistics, remark, fingerprint(series))
        except (OSError, ValueError, LookupError, TypeError, pa.ArrowException):
            return None
        if seed != self.design.task(run).seed:  # it is whole, so running it again would lose it
            raise InputError(
                f"{run_file(self.folder, run)} is from another seed than {RECORD} gives. "
                "Either that is damaged, or the run belongs to another experiment."
            )
        return summary, np.array(series, float).T


def read_series(folder: Path, runs: Iterable[int]) -> pd.DataFrame:
    """The rows of these runs. Raises `InputError`, which names a file that is lost or damaged."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    tables = []
    for path in (run_file(folder, run) for run in runs):
        try:
            content = _whole_content(path)
        except (OSError, ValueError) as error:
            reason = cause(error) if isinstance(error, OSError) else "it is damaged"
            raise InputError(f"Cannot read {path}: {reason}; the same batch mends it.") from None
        tables.append(pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False))
    return pa.concat_tables(tables).to_pandas() if tables else pd.DataFrame()


def _sealed(content: bytes) -> bytes:
    """With the checksum that the file has while the checksum's own digits are zeros."""
    start = content.rindex(_SEAL) + len(_SEAL)
    before, after = content[:start], content[start + len(_BLANK) :]
    return b"%b%08x%b" % (before, zlib.crc32(before + _BLANK + after), after)


def _whole_content(path: Path) -> bytes:
    content = path.read_bytes()
    if _sealed(content) != content:
        raise ValueError("the checksum does not match")
    return content
