"""Parquet files, weighed before they are unpacked: a few kilobytes can stand for terabytes."""

from collections import Counter
from collections.abc import Iterator
from io import BytesIO
from typing import Any, NamedTuple

import pandas as pd

from .limits import MAX_BYTES, Allowance, require_shape

_DELTA_BYTE_ARRAY = 7  # the encoding in which each text repeats the start of the one before


class _Page(NamedTuple):
    size: int
    values: int
    reused: bool
    """Whether any number of cells may repeat its bytes."""


def frame_of_parquet(content: bytes) -> pd.DataFrame:
    """The table. Raises `InputError` for one that is too large, and anything if it is damaged."""
    import pyarrow.parquet as pq

    file = pq.ParquetFile(BytesIO(content))
    require_shape(file.metadata.num_rows, file.metadata.num_columns)
    allowance = Allowance()
    for name, longest in _weigh_pages(file, content, allowance).items():
        # Only reading tells how long these cells are. No batch of them comes near the limit.
        for batch in file.iter_batches(max(MAX_BYTES // 4 // longest, 1), columns=[name]):
            allowance.spend(size=batch.nbytes)
    return file.read().to_pandas(integer_object_nulls=True)


def _weigh_pages(file: Any, content: bytes, allowance: Allowance) -> Counter[str]:
    """Returns, for columns of text that may be far larger than their pages, a bound on a cell."""
    import pyarrow as pa

    about, doubtful = file.metadata, Counter[str]()
    coded = {each.name for each in file.schema_arrow if pa.types.is_dictionary(each.type)}
    groups, packed = [about.row_group(at) for at in range(about.num_row_groups)], 0
    for at in range(about.num_columns):
        column, pages = file.schema.column(at), []
        for chunk in (group.column(at) for group in groups):
            if (packed := packed + chunk.total_compressed_size) > len(content):
                raise ValueError("its columns overlap")
            pages += _pages(content, chunk)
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


def _pages(content: bytes, chunk: Any) -> Iterator[_Page]:
    """Each page's own header is what pyarrow obeys, whatever the file's footer says."""
    stream, values = BytesIO(content), 0
    start = min(chunk.data_page_offset, chunk.dictionary_page_offset or chunk.data_page_offset)
    stream.seek(start)
    while values < chunk.num_values:
        if stream.tell() >= start + chunk.total_compressed_size:
            raise ValueError("a column ends early")
        header = _thrift_struct(stream)  # the numbers are those of PageHeader in parquet.thrift
        data = header.get(5) or header.get(8) or {1: 0}
        encoding = data.get(2 if 5 in header else 4)
        if min(header[2], header[3], data[1]) < 0:
            raise ValueError("a page has a negative size")
        yield _Page(header[2], data[1], 7 in header or encoding == _DELTA_BYTE_ARRAY)
        values += data[1]
        stream.seek(header[3], 1)


def _thrift_struct(stream: BytesIO) -> dict[int, Any]:
    """The whole numbers and inner structs, by field, in Thrift's compact protocol."""
    fields, field = {}, 0
    while head := stream.read(1)[0]:
        step, kind = divmod(head, 16)
        field = field + step if step else _signed(_varint(stream))
        if kind in (4, 5, 6):
            fields[field] = _signed(_varint(stream))
        elif kind == 8:  # bytes
            stream.seek(_varint(stream), 1)
        elif kind == 12:
            fields[field] = _thrift_struct(stream)
        elif kind not in (1, 2):  # true and false
            raise ValueError("no page's header has such a field")
    return fields


def _varint(stream: BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        byte = stream.read(1)[0]
        number |= (byte & 127) << shift
        if byte < 128:
            break
    return number


def _signed(zigzag: int) -> int:
    return (zigzag >> 1) ^ -(zigzag & 1)
