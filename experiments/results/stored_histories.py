"""The histories of a batch's runs on disk: a folder for each table, and in it a file per run."""

import zlib
from collections.abc import Mapping
from pathlib import Path

from ...model.core.exports.history_tables import HISTORY_TABLES
from ...support.safe_writing import write_together
from .folders import make_folder, remove, run_file


class StoredHistories:
    """A run's own file holds their checksums, so that a lost or damaged one is made again."""

    def __init__(self, folder: Path, file_format: str) -> None:
        self.folder, self.suffix = folder, f".{file_format}"
        for table in HISTORY_TABLES:
            make_folder(folder / table)

    def write(self, run: int, contents: Mapping[str, bytes]) -> dict[str, int]:
        """Keep a run's tables, and return their checksums."""
        for table, content in contents.items():
            write_together({self._path(table, run): content})
        return {table: zlib.crc32(content) for table, content in contents.items()}

    def are_whole(self, run: int, checksums: Mapping[str, int]) -> bool:
        """Whether a run's files are as they were written."""
        try:
            return all(
                zlib.crc32(self._path(table, run).read_bytes()) == checksum
                for table, checksum in checksums.items()
            )
        except OSError:
            return False

    def discard(self, run: int) -> None:
        """Remove whatever there is of a run."""
        for table in HISTORY_TABLES:
            remove(self._path(table, run))

    def _path(self, table: str, run: int) -> Path:
        return run_file(self.folder / table, run, self.suffix)
