"""Parquet files, weighed before they are unpacked: a few kilobytes can stand for terabytes.

The numbers of fields are those in the format's parquet.thrift.
"""

from collections import Counter
from collections.abc import Iterator
from io import BytesIO
from typing import Any, NamedTuple

import pandas as pd

from .limits import MAX_BYTES, Allowance, require_shape
from .thrift import read_struct

_DELTA_BYTE_ARRAY = 7  # the encoding in which each text repeats the start of the one before


class _Chunk(NamedTuple):
    start: int
    packed: int
    values: int


class _Page(NamedTuple):
    size: int
    values: int
    reused: bool
    """Whether any number of cells may repeat its bytes."""


def frame_of_parquet(content: bytes) -> pd.DataFrame:
    """The table. Raises `InputError` for one that is too large, and anything if it is damaged."""
    import pyarrow.parquet as pq

    groups, file = _row_groups(content), pq.ParquetFile(BytesIO(content))
    require_shape(file.metadata.num_rows, file.metadata.num_columns)
    allowance = Allowance()
    for name, longest in _weigh(file, groups, content, allowance).items():
        # Only reading tells how long these cells are. No batch of them comes near the limit.
        for batch in file.iter_batches(max(MAX_BYTES // 4 // longest, 1), columns=[name]):
            allowance.spend(size=batch.nbytes)
    return file.read().to_pandas(integer_object_nulls=True)


def _row_groups(content: bytes) -> list[list[_Chunk]]:
    """From the footer. pyarrow's own view of a chunk ends the process if that is damaged."""
    stream = BytesIO(content)
    stream.seek(len(content) - 8 - int.from_bytes(content[-8:-4], "little"))
    described = ([column[3] for column in group[1]] for group in read_struct(stream)[4])
    groups = [
        [_Chunk(min(each[9], each.get(11) or each[9]), each[7], each[5]) for each in group]
        for group in described
    ]
    if sum(abs(chunk.packed) for group in groups for chunk in group) > len(content):
        raise ValueError("its columns overlap")
    return groups


def _weigh(
    file: Any, groups: list[list[_Chunk]], content: bytes, allowance: Allowance
) -> Counter[str]:
    """Returns, for columns of text that may be far larger than their pages, a bound on a cell."""
    import pyarrow as pa

    about, doubtful = file.metadata, Counter[str]()
    coded = {each.name for each in file.schema_arrow if pa.types.is_dictionary(each.type)}
    for at in range(about.num_columns):
        column = file.schema.column(at)
        pages = [page for group in groups for page in _pages(content, group[at])]
        values = sum(page.values for page in pages)
        allowance.spend(values, sum(page.size for page in pages))
        if column.physical_type == "FIXED_LEN_BYTE_ARRAY":  # even an empty cell has that length
            allowance.spend(size=values * column.length)
        elif column.physical_type == "BYTE_ARRAY" and column.path not in coded:
            longest = max((page.size for page in pages if page.reused), default=0)
            if column.max_repetition_level:  # lists, of which one row may hold every value
                allowance.spend(size=values * longest)
            elif values * longest > MAX_BYTES // 100 // about.num_columns:
                doubtful[column.path] += longest
    return doubtful


def _pages(content: bytes, chunk: _Chunk) -> Iterator[_Page]:
    """Each page's own header is what pyarrow obeys, whatever size the footer states."""
    stream, values = BytesIO(content), 0
    stream.seek(chunk.start)
    while values < chunk.values:
        if stream.tell() >= chunk.start + chunk.packed:
            raise ValueError("a column ends early")
        header = read_struct(stream)
        data = header.get(5) or header.get(8) or {1: 0}
        encoding = data.get(2 if 5 in header else 4)
        if min(header[2], header[3], data[1]) < 0:
            raise ValueError("a page has a negative size")
        yield _Page(header[2], data[1], 7 in header or encoding == _DELTA_BYTE_ARRAY)
        values += data[1]
        stream.seek(header[3], 1)
