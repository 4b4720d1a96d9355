"""Files as people save them give the clean file's values, or a message with row and cause."""

import zipfile
from datetime import datetime
from io import BytesIO

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from creditnet.agents import InputError
from creditnet.model import Scenario
from creditnet.support.table_reader import Field, Reading, Upload, limits, read_table

ID, AMOUNT = Field("id", ("bank",)), Field("amount", ("exposure",))
IDS, AMOUNTS = ["007", "NA", "Société; Générale"], [1234.5, 0.25, -7e6]
CLEAN = "id,amount\n007,1234.5\nNA,0.25\nSociété; Générale,-7000000\n"
FRAME = pd.DataFrame({"id": IDS, "amount": AMOUNTS})


def read(content, **reading):
    content = content.encode() if isinstance(content, str) else content
    source = Upload("f.csv", content) if isinstance(content, bytes) else content
    return read_table(source, "loans", [ID, AMOUNT], Reading(**reading))


def values(table):
    return list(table.ids(table.column(ID))), list(table.numbers(table.column(AMOUNT)))


def written(write, **options):
    write(file := BytesIO(), **options)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def old_workbook(rows):
    book = xlwt.Workbook()
    sheet, day = book.add_sheet("one"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell, *([day] if isinstance(cell, datetime) else []))
    return written(book.save)


ROWS = [["Loans, 2024"], [], [None, " Bank", "EXPOSURE "], *([None, *r] for r in FRAME.values)]
SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    **{name: CLEAN.encode(name) for name in ("utf-32", "cp1252")},
    "one stray byte": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    "split accents": CLEAN.replace("é", "e\u0301").replace("; ", ";\xa0"),
    "line ends": CLEAN.replace("\n", "\r\n", 2).replace("5\nS", "5\rS").rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " , "),
    "synonyms": CLEAN.replace("id,amount", " BANK ,Exposure (EUR m)"),
    "title": f"Loans; all, in euros\nAmount,millions\n\n{CLEAN}",
    "blank rows": CLEAN.replace("\n", ",\n\n  \n,,\n"),
    "German": 'sep=;\nTitel, 1\nid;amount\n007;1.234,5\nNA;0,25\n"Société; Générale";-7.000.000',
    "French": 'id;amount\n007;1\u202f234,5 €\nNA;,25 €\n"Société; Générale";−7 000 000 €',
    "Swiss": "id,amount\n007,1'234.5\nNA,25%\nSociété; Générale,7'000'000-",
    "accounts": 'id,amount\n007,"$1,234.50"\nNA,2.5E-1\nSociété; Générale,"($7,000,000)"',
    "xlsx": written(workbook(loans=ROWS).save),
    "xls": old_workbook(ROWS),
    "parquet": written(FRAME.to_parquet),
    "parquet with an index": written(FRAME.set_index("id").to_parquet),
    "stata": written(FRAME.to_stata, write_index=False),
    "stata 118": written(FRAME.to_stata, version=118),
    "frame": FRAME,
    "indexed frame": FRAME.set_index("id"),
    "frame of objects": pd.DataFrame({"ID ": IDS, "amount": ["1.234,5", 0.25, -7_000_000]}),
    "frame of categories": FRAME.astype({"id": "category", "amount": "Float64"}),
}


@pytest.mark.parametrize("name", SAME)
def test_each_gives_the_clean_values(name):
    assert values(read(SAME[name])) == (IDS, AMOUNTS)


def test_a_path_is_read_by_its_content_and_not_its_name(tmp_path):
    (path := tmp_path / "loans.csv").write_bytes(SAME["xlsx"])
    assert values(read(path)) == (IDS, AMOUNTS)
    with pytest.raises(InputError, match=r"Cannot read .*lost\.csv: no such file"):
        read(tmp_path / "lost.csv")


def test_numbers_keep_every_digit():
    numbers = np.random.default_rng(0).lognormal(0, 20, 500)
    frame = pd.DataFrame({"id": np.arange(500.0) + 1e12, "amount": numbers})
    for source in (frame, frame.to_csv(index=False, sep=";", decimal=",")):
        assert values(read(source))[1] == numbers.tolist()
    assert values(read(frame))[0][1] == "1000000000001"


def test_what_is_assumed_or_left_out_is_noted():
    table = read("Title\nid,amount,kind,\nÉ,1,a\nB,2\n".encode("cp1252"))
    values(table)
    table.note_unread()
    for notice, part in zip(
        table.notices, ("Windows-1252", "row 2 as the header", "row 4", "'kind'"), strict=True
    ):
        assert notice.startswith("f.csv: ")
        assert part in notice
    assert read(CLEAN).notices == []


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Сбербанк", "cp1251"), ("工行", "gbk"), ("Τράπεζα", "cp1253"), ("은행", "cp949")],
)
def test_another_alphabets_code_page_is_refused_rather_than_garbled(name, encoding):
    with pytest.raises(InputError, match=r"f\.csv, row 3: .* save it as UTF-8"):
        read(f"id,amount\nA,1\n{name},2".encode(encoding))


@pytest.mark.parametrize(
    ("name", "encoding", "shown"), [("Þýðing hf", "cp1252", "Þýðing hf"), ("ВТБ", "cp1251", "ÂÒÁ")]
)
def test_a_guess_of_windows_1252_shows_what_it_gave(name, encoding, shown):
    table = read(f"id,amount\nA,1\n{name},2".encode(encoding))
    assert f"which gives '{shown}' in row 3" in table.notices[0]


def test_the_sheet_with_the_columns_is_read_and_shown_zeros_stay():
    book = workbook(cover=[["Read me"]], loans=[["id", "amount"], [7, 1.234], ["b", "2,5"]])
    book["loans"]["A2"].number_format = "000"
    table = read(written(book.save))
    assert values(table) == (["007", "b"], [1.234, 2.5])
    assert table.notices == ["f.csv: read the sheet 'loans'; it also has 'cover'."]


def test_a_formula_that_was_never_calculated_is_its_text_and_not_a_gap():
    table = read(written(workbook(loans=[["id", "amount"], ["=A", 1], ["b", "=B2*2"]]).save))
    assert list(table.ids(0)) == ["=A", "b"]
    with pytest.raises(InputError, match=r"row 3: '=B2\*2' in column 'amount' is not a number"):
        table.numbers(1, missing=True)


@pytest.mark.parametrize(
    ("text", "decimal", "amount", "noted"),
    [
        ("id,amount\na,1.234", None, 1.234, False),
        ('id,amount\na,"1,234"', None, 1234, True),
        ("id;amount\na;1,234", None, 1.234, True),
        ("id\tamount\na\t1.234", None, 1.234, True),
        ("id;amount\na;1.234\nb;0,5", None, 1234, False),
        ("id;amount;rate\na;1.234;0,5", None, 1234, False),
        ("id;amount\na;1.234\nb;1.234.567", None, 1234, False),
        ("id;amount\na;1.234", "point", 1.234, False),
        ("id;amount\na;1.234", ",", 1234, False),
    ],
)
def test_a_number_that_could_be_read_two_ways(text, decimal, amount, noted):
    table = read(text, decimal=decimal)
    assert values(table)[1][0] == amount
    assert bool(table.notices) is noted


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "f.csv: it is empty"),
        ("id,amount\n", "no rows below its header"),
        ("id,sum\na,1", "no column 'amount' .*it has 'id' and 'sum'"),
        ("id,amount,Amount\na,1,2", "'amount' and 'Amount' could each be amount"),
        ("Title\n\nid,amount\n\na,1\nb,x", "f.csv, row 6: 'x' in column 'amount' is not a number"),
        ("sep=,\nid,amount\na,", "row 3: column 'amount' is empty"),
        ("id,amount\na,NA", "row 2: 'NA' in column 'amount' is not a number"),
        ("id,amount\na,1e999", "row 2: .* too large"),
        ("id,amount\na,€1\nb,$1", "row 3: .* not a number"),
        ("id,amount\na,1 2", "row 2: .* not a number"),
        ("id,amount\n,1", "row 2: column 'id' is empty"),
        ("id,amount\na,1\nTOTAL,1", "row 3: 'TOTAL' looks like a row of totals"),
        ("id,amount\na,5\nb,1,234.5", "row 3: it has more cells than the header"),
        ('id,amount\na,1\n"b,2\nc,3', "f.csv, row 3: a quotation mark"),
        ("id;amount\na;1.234", "row 2: '1.234' .* decimals or thousands"),
        ("id\tamount\na\t1,234", "row 2: '1,234' .* decimals or thousands"),
        ("id;amount\na;1.5\nb;1,5", "row 3: '1,5' .* another decimal mark than '1.5'"),
        ("id,amount\n銀行 ,1\n、,2".encode("cp932"), "row 2: .* save it as UTF-8"),
        (SAME["xlsx"][:900], "damaged, or is not an Excel workbook"),
        (SAME["xls"][:900], "damaged, or is not an Excel workbook"),
        (SAME["parquet"][:200], "damaged, or is not a Parquet file"),
        (SAME["stata 118"][:200], "damaged, or is not a Stata file"),
        (bytes(range(256)), "not a CSV, TSV, Excel, Parquet or Stata file"),
        (FRAME.assign(amount=[1, np.inf, 2]), "loans, row 2: 'inf' in column 'amount'"),
        (FRAME.assign(id=["a", "b", None]), "loans, row 3: column 'id' is empty"),
        (pd.DataFrame(), "loans: it is empty"),
        ([1, 2], "loans must be a DataFrame or a path"),
    ],
    ids=lambda each: each[:40] if isinstance(each, str) else "",
)
def test_what_is_wrong_is_named(content, message):
    with pytest.raises(InputError, match=message):
        values(read(content))


def dates(*cells, **reading):
    table = read("id\tamount\n" + "".join(f"{cell}\t1\n" for cell in cells), **reading)
    return list(table.dates(0).strftime("%Y-%m-%d"))


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y"),
        *("%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%a, %d %B %Y", "%Y-%m-%dT23:30:00-05:00"),
        "%m/%d/%Y 4:00 PM",
    ],
)
def test_date_spellings(spelling):
    days = (datetime(1999, 2, 1), datetime(2024, 1, 31))
    assert dates(*(day.strftime(spelling) for day in days)) == ["1999-02-01", "2024-01-31"]


def test_dates_in_workbooks_and_as_their_numbers():
    rows = [["id", "amount"], [datetime(2024, 2, 1), 1]]
    for content in (written(workbook(one=rows).save), old_workbook(rows), "id,amount\n45323,1"):
        assert read(content).dates(0)[0] == pd.Timestamp("2024-02-01")


def test_a_day_that_could_be_a_month_needs_a_choice():
    with pytest.raises(InputError, match=r"row 3: '01/02/2024' .* could be a month"):
        dates("01/01/2024", "01/02/2024")
    assert dates("01/02/2024", dates="day-first") == ["2024-02-01"]
    assert dates("01/02/2024", dates="month-first") == ["2024-01-02"]
    with pytest.raises(InputError, match=r"row 3: '1/31/2024' .* another order than '31/1/2024'"):
        dates("31/1/2024", "1/31/2024")
    with pytest.raises(InputError, match=r"row 2: '2023-02-29' .* not a date"):
        dates("2023-02-29")


def test_too_large_a_file_is_refused_without_being_read(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match=r"huge\.csv: it is larger than the limit of 250 MB"):
        read(path)
    with pytest.raises(InputError, match="limit of 5,000,000 rows"):
        read('"\n' + "a\n" * (limits.MAX_ROWS + 1))  # parsing would stop at the quotation mark
    with pytest.raises(InputError, match="limit of 10,000 columns"):
        read("a," * 20_000)
    with pytest.raises(InputError, match="limit of 30,000,000 cells"):
        read("a," * 9_000 + "\nb" * 4_000)


def test_packed_files_are_judged_by_what_they_hold(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with zipfile.ZipFile(packed := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 200_000)
    with pytest.raises(InputError, match="unpacked, it is larger"):
        read(packed.getvalue())
    for name in ("parquet", "xlsx", "frame"):
        with pytest.raises(InputError, match="limit of 2 rows"):
            read(SAME[name])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_scenario_in_any_encoding(encoding, tmp_path):
    path = tmp_path / "run.toml"
    path.write_bytes('# Scénario\r\neconomy = "policy"\r\nseed = 3\r\n'.encode(encoding))
    assert Scenario.read(path) == Scenario("policy", 3)


@pytest.mark.parametrize(
    ("line", "hint"),
    [("payout = 0,4", "decimal point"), ("policy = “none”", "curly"), ("payout = −1", "minus")],
)
def test_a_slip_in_a_scenario_is_named(line, hint):
    with pytest.raises(InputError, match=f"line 3.*{hint}"):
        Scenario.from_toml(f'economy = "policy"\n[parameters]\n{line}')
