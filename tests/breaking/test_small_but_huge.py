"""Small files that stand for something huge are refused before it is made."""

import base64
import struct
import tomllib
import tracemalloc
import zipfile
import zlib
from contextlib import contextmanager

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

from creditnet.model import Scenario
from creditnet.model.core.saving import load_bytes
from creditnet.support.table_reader import Field, Upload, limits, parquet, read_table
from creditnet.viz.lessons.reader import read_lesson
from creditnet.viz.sharing.links import scenarios_in
from tests.breaking.support import closed_run, opened_run, unzipped, written, zipped
from tests.core.support import refused
from tests.formats.test_formats import FIRST

MB = 10**6


@contextmanager
def refused_within(most, message):
    """Refused, having taken at most `most` bytes from Python, NumPy and Arrow."""
    ordinary = pa.default_memory_pool()
    pa.set_memory_pool(COUNTED)
    tracemalloc.start()
    try:
        with refused(message):
            yield
        assert tracemalloc.get_traced_memory()[1] + COUNTED.max_memory() < most
    finally:
        tracemalloc.stop()
        pa.set_memory_pool(ordinary)


COUNTED = pa.proxy_memory_pool(pa.default_memory_pool())  # it must outlive all it gave out


def load(content):
    return load_bytes(content, "a.npz", lambda _: None)


def with_stated_size(content, size):
    """The archive's directory gives its last member another size."""
    at = content.rindex(b"PK\x01\x02") + 24
    return content[:at] + struct.pack("<I", size) + content[at + 4 :]


@pytest.mark.parametrize(
    ("economy", "sizes"),
    [
        ("early-warning", {"n_firms": 2_000_000, "risk_aversion": 0}),
        ("accelerator", {"n_banks": 2_000_000}),
        ("supply-chain", {"firms_per_level": 600_000}),
        ("interbank", {"n_households": 2_000_000}),
    ],
)
def test_a_saved_run_is_not_built_larger_than_its_arrays(economy, sizes):
    header, arrays = opened_run((FIRST / f"{economy}.npz").read_bytes())
    header["scenario"]["parameters"] |= sizes
    content = closed_run(header, arrays)
    with refused_within(10 * MB, "number of agents .* does not fit"):
        load(content)


def test_a_saved_runs_members():
    members = unzipped((FIRST / "supply-chain.npz").read_bytes())
    lists = written(np.save, arr=np.frombuffer(b"[" + b"[]," * 2 * MB + b"0]", np.uint8))
    for content, message in (
        (zipped({**members, "header.npy": lists}), "unpacks to far more"),
        (zipped(members, zipfile.ZIP_BZIP2), "unusual method"),
        (with_stated_size(zipped({**members, "a.npy": bytes(30 * MB)}), 99), "damaged"),
    ):
        with refused_within(10 * MB, message):
            load(content)
    rows_of_nothing = written(np.save, arr=np.empty((10**12, 0)))
    assert load(zipped({**members, "series/more.npy": rows_of_nothing})).period == 4


@pytest.mark.parametrize(
    "text",
    [
        "a" + ".a" * 90_000 + " = 1",
        "[a" + ' . "b\\".".\'c\'' * 12_000 + "]",
        "seed = " + ("{" + "a." * 30 + "a = ") * 200 + "1" + "}" * 200,
        "seed = " + "[" * 90_000,
    ],
    ids=["dotted key", "quoted heading", "both", "lists"],
)
def test_deep_toml(text, monkeypatch):
    def loads(text, parse=tomllib.loads):
        assert text.count(".") < 10_000, "tomllib would take minutes"
        return parse(text)

    monkeypatch.setattr(tomllib, "loads", loads)
    text = f'economy = "policy"\n{text}'
    link = "run=1." + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()
    for read, given in ((Scenario.from_toml, text), (read_lesson, text.encode())):
        with refused("nests more than 32 deep"):
            read(given)
    with refused("nests more than 32 deep"):
        scenarios_in(link)


@pytest.mark.parametrize("start", ["0x", "0o", "0b", "1"])
def test_a_number_too_long_to_print(start):
    with refused("digits"):
        Scenario.from_toml(f'economy = "policy"\n[parameters]\nwrite_off = {start}{"1" * 15_000}')


def workbook(rows, shared=""):
    book = openpyxl.Workbook()
    members = unzipped(written(book.save))
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'.encode()
    members["[Content_Types].xml"] = members["[Content_Types].xml"].replace(b"</Types>", listed)
    members["xl/sharedStrings.xml"] = f"<sst {space}><si><t>{shared}</t></si></sst>"
    del members["xl/worksheets/sheet1.xml"]  # so that it comes last
    sheet = (
        f"<worksheet {space}><sheetData><row><c><v>1</v></c></row>{rows}</sheetData></worksheet>"
    )
    return zipped({**members, "xl/worksheets/sheet1.xml": sheet})


def rows_of(cell, first=2):
    return "".join(f'<row r="{row}">{cell.format(row)}</row>' for row in range(first, 2000))


def far_corners():
    book = xlwt.Workbook()
    for name in "abc":
        book.add_sheet(name).write(20_000, 255, 1)
    return written(book.save)


def parquet_of(column, **options):
    options = {"compression": "zstd", "store_schema": False, "write_statistics": False, **options}
    return written(pq.write_table, pa.table({"id": column}), **options)


def with_a_false_footer():
    content = parquet_of(LONG, use_dictionary=False)
    footer = pq.read_metadata(pa.BufferReader(content))
    size, start = 2 * footer.row_group(0).total_byte_size, len(content) - footer.serialized_size - 8
    varint = bytes(size >> 7 * at & 127 | (128 if at < 3 else 0) for at in range(4))
    assert content[start:].count(varint) >= 2
    return content[:start] + content[start:].replace(varint, b"\x80\x80\x80\0")


def stata(column, **options):
    return written(pd.DataFrame({"id": column}).to_stata, write_index=False, **options)


TEXT, ZEROS = "x" * 20_000, np.zeros(2000, np.int32)
LONG = pa.chunked_array([pa.array([TEXT] * 20)] * 100)
TABLES = {
    "xlsx, one text in every cell": lambda: workbook(rows_of('<c t="s"><v>0</v></c>'), TEXT),
    "xlsx, formatted to the edge": lambda: workbook(rows_of('<c r="XFD{}"/>')),
    "xlsx, wide further down": lambda: workbook(rows_of('<c r="XFD{}"><v>1</v></c>', 300)),
    "xlsx, packed tight": lambda: workbook(f"<row>{'<c/>' * 450_000}</row>"),
    "xlsx, false size": lambda: with_stated_size(workbook(" " * 30 * MB), 99),
    "xls, far corners": far_corners,
    "parquet, dictionary": lambda: parquet_of(pa.DictionaryArray.from_arrays(ZEROS, [TEXT])),
    "parquet, categories": lambda: parquet_of(
        pa.DictionaryArray.from_arrays(ZEROS, [TEXT]), store_schema=True
    ),
    "parquet, prefixes": lambda: parquet_of(
        LONG, use_dictionary=False, column_encoding={"id": "DELTA_BYTE_ARRAY"}
    ),
    "parquet, wide blanks": lambda: parquet_of(
        pa.chunked_array([pa.nulls(20, pa.binary(20_000))] * 100)
    ),
    "parquet, one long list": lambda: parquet_of(
        pa.ListArray.from_arrays([0, MB + 1], np.zeros(MB + 1, np.int8))
    ),
    "parquet, false footer": with_a_false_footer,
    "stata, labels": lambda: stata(pd.Categorical.from_codes(ZEROS, [TEXT])),
    "stata, long strings": lambda: stata(pd.Series([TEXT] * 2000, dtype=object), version=118),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables(name, monkeypatch):
    """The limits are lowered, so that these files, which stand for up to 40 MB, are soon made."""
    for module in (limits, parquet):
        monkeypatch.setattr(module, "MAX_BYTES", 2 * MB)
    monkeypatch.setattr(limits, "MAX_CELLS", MB // 10 if "edge" in name else MB)
    upload = Upload("table", TABLES[name]())
    message = "damaged" if "false size" in name else "limit of|far more than its own size"
    with refused_within(12 * MB, f"^table: .*({message})"):
        read_table(upload, "loans", [Field("id")])


@pytest.mark.parametrize(
    "options",
    [
        {"data_page_version": "2.0", "write_page_checksum": True, "write_statistics": True},
        {"row_group_size": 700, "data_page_size": 100, "write_page_index": True},
        {"use_dictionary": False, "column_encoding": {"id": "DELTA_BYTE_ARRAY"}},
    ],
)
def test_honest_parquet_files_are_weighed_rightly(options):
    names = [f"bank {at % 900}" for at in range(3000)]
    table = read_table(Upload("table", parquet_of(names, **options)), "loans", [Field("id")])
    assert list(table.ids(0)) == names


def short_xls(circular):
    """A workbook in 64-byte sectors, as small ones are kept, whose chain may never end."""
    book = xlwt.Workbook()
    book.add_sheet("one").write(0, 0, "id")
    book.get_sheet(0).write(1, 0, "a")
    content = bytearray(written(book.save))
    table, directory, new = len(content) - 1024, len(content) - 512, len(content) // 512 - 1
    struct.pack_into("<ii", content, 60, new, 1)
    struct.pack_into("<i", content, table + 4 * new, -2)
    struct.pack_into("<ii", content, directory + 116, 0, 4096)
    struct.pack_into("<ii", content, directory + 128 + 116, 0, 63 * 64)
    chain = [*range(1, 63), 5 if circular else -2, *[-1] * 65]
    return Upload("table", bytes(content) + struct.pack("<128i", *chain))


def test_an_old_workbook_whose_sectors_run_in_a_circle():
    assert list(read_table(short_xls(circular=False), "loans", [Field("id")]).ids(0)) == ["a"]
    with refused("damaged"):
        read_table(short_xls(circular=True), "loans", [Field("id")])


def test_a_very_long_cell_is_soon_found_to_be_no_date():
    table = read_table(Upload("table", b"id;x\n1" + b" ," * 60_000 + b"1;2"), "loans", [])
    with refused("row 2: .* is not a date"):
        table.dates(0)
