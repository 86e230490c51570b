"""Reads files as people save them, and files that must be refused."""

import csv
import io
import os
import random
import re
import zipfile
from datetime import date, datetime
from itertools import product

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from gasledger.errors import LedgerError
from gasledger.files import cells, limits
from gasledger.files.kinds import KINDS
from gasledger.files.rows.metering import ReadingRow
from gasledger.files.source import Source
from gasledger.files.zengin import read_bank_file
from tests.bank_files import debit_result, transfer_notice
from tests.files.saving import edited, read, workbook

CLEAN = "reference,contract,date,amount,method\nP1,007,2023-02-15,5000,振込\n"
NEARLY_A_VALUE = "0123456789" * 3 + "０９-/.,:年月日元令和RH¥円E+ ()T²٣\x00"
HEADER = ["reference", "contract", "date", "amount", "method"]
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "cp932", "utf-16")},
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace("5000", "5,000"),
    "cr": CLEAN.replace("\n", "\r"),
    "crlf and eof mark": CLEAN.replace("\n", "\r\n") + "\x1a",
    "title, blanks, empty columns": "入金一覧,,\n\n" + CLEAN.replace("\n", ",,\n,,,,\n\n"),
    "headers": CLEAN.replace("reference,contract,date", " REFERENCE ,Ｃｏｎｔｒａｃｔ,入金日"),
    "workbook": workbook(
        {(0, 0): ["入金一覧"], (2, 1): HEADER, (4, 1): ["P1", "007", datetime(2023, 2, 15), 5000.0, "振込"]}, {}
    ),
    **{
        day: CLEAN.replace("2023-02-15", day)
        for day in (
            "２０２３／２／１５",
            "2023/2/15",
            "20230215",
            "2023年2月15日",
            "令和5年2月15日",
            "R5.2.15",
            "㋿5年2月15日(水)",
            "2023-02-15 00:00:00",
        )
    },
    **{
        yen: CLEAN.replace("5000", f'"{yen}"')
        for yen in ("5,000", "５０００", "¥5,000", "￥５，０００", "\\5,000", "5,000円", "5000.00")
    },
}


@pytest.mark.parametrize("form", SAVED)
def test_each_way_of_saving_gives_the_same_row(form):
    (row,) = read(SAVED[form])
    assert (row.reference, row.contract, row.date, row.amount, row.method) == (
        "P1",
        "007",
        date(2023, 2, 15),
        5000,
        "振込",
    )


@pytest.mark.parametrize(
    ("text", "day"),
    [("令和元年5月1日", date(2019, 5, 1)), ("H31.4.30", date(2019, 4, 30)), ("平成24年12月15日", date(2012, 12, 15))],
)
def test_era_dates(text, day):
    assert cells.day(text) == day


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2023-02-15", "02/03/04", "ambiguous"),
        ("2023-02-15", "02/03/2023", "ambiguous"),
        ("2023-02-15", "50215", "serial"),
        ("2023-02-15", "2023-02-29", "no such day"),
        ("2023-02-15", "令和元年2月15日", "era"),
        ("2023-02-15", "2023-02", "day of the month"),
        ("2023-02-15", "9999-02-15", "1950 to 2199"),
        ("007", "1.23E+11", "scientific"),
        ("007", "\x1b[2J", "printable"),
        ("007", "x" * 1001, "1,000 characters"),
        ("5000", "5,000", "no heading"),
        ("5000,振込", "5,000", "quotes"),
        ("5000", '"5,00"', "not a number"),
        ("5000", "5.000", "whole yen"),
        ("5000", "NaN", "not a number"),
        ("5000", "1e3", "not a number"),
        ("5000", "9" * 13, "12 digits"),
        ("5000", "▲5000", "negative"),
        ("P1", '"P1', "quote"),
        ("amount", "amont", "nearest known one is amount"),
        ("method", "金額", "twice"),
        (CLEAN, "", "no header"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(LedgerError, match=cause):
        read(CLEAN.replace(old, new))


def test_a_workbook_keeps_decimals_and_its_row_numbers():
    (row,) = read(
        workbook({(3, 0): ["meter", "date", "reading"], (5, 0): [123456789012, date(2023, 2, 15), 100.1 + 0.2]}),
        ReadingRow,
    )
    assert (row.row, row.meter, str(row.reading)) == (6, "123456789012", "100.3")


def test_a_point_that_may_group_thousands_is_refused_among_semicolons():
    assert str(read("meter,date,reading\nM,2023-02-15,1.400", ReadingRow)[0].reading) == "1.4"
    with pytest.raises(LedgerError, match="ambiguous"):
        read("meter;date;reading\nM;2023-02-15;1.400", ReadingRow)


def bomb():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(2**25))
    return buffer.getvalue()


def with_error_cell():
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        (sheet := book.add_worksheet()).write_row(0, 0, HEADER)
        sheet.write_formula(1, 3, "=NA()", None, "#N/A")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (bomb, "expands"),
        (lambda: CLEAN + "," * 200_000, "100,000 bytes"),
        (lambda: CLEAN.replace("振込", "ふりこみ").encode("euc_jp"), "cp932 or euc-jp"),
        (with_error_cell, "D2"),
        (lambda: workbook({(0, 0): HEADER, (1_000_000, 16_000): ["stray"]}), "stray cells"),
        (lambda: workbook(*[{(0, 0): HEADER, (1, 0): ["P"]}] * 2), "several sheets"),
        (lambda: workbook({(0, 0): HEADER, (1, 0): ["P", 1.2345678901234568e17, "2023-02-15", 5]}), "scientific"),
        (lambda: workbook({(0, 0): HEADER})[:900], "not a workbook"),
        (lambda: b"a,b\n\x81\x00\xff\x80" + b"x" * 50, "Check its encoding"),
    ],
)
def test_a_dangerous_or_broken_file_is_refused(make, cause):
    with pytest.raises(LedgerError, match=cause):
        read(make())


def test_limits_on_size_and_rows(lite, monkeypatch):
    os.truncate(path := lite.write("big.csv", ""), limits.FILE_BYTES + 1)
    assert "512 MB" in lite.run(f"import readings {path}", 1).err
    monkeypatch.setattr(limits, "ROWS", 2)
    with pytest.raises(LedgerError, match="more than 2 rows"):
        read(CLEAN + CLEAN.splitlines()[1])


def test_an_import_reports_every_bad_row_and_records_none(lite):
    lite.open("tokyo-general", "2023-05-16", meter_digits=4)
    lite.read("2023-06-15,30")
    seal = lite.seal()
    rows = [
        "MC,2023-07-15,60",
        "NOPE,2023-07-15,1",
        "MC,2023-02-30,1",
        "MC,2023-08-15,-1",
        "MC,2023-08-16,x",
        "MC,2023-06-15,31",
        "MC,2023-05-01,0",
        "MC,2023-09-15,",
        "MC,2023-07-15,61",
    ]
    said = lite.load("readings", "\n".join(["meter,date,reading", *rows]), status=1).err.splitlines()
    columns = [
        "meter 'NOPE'",
        "date '2023-02-30'",
        "reading '-1'",
        "reading 'x'",
        "reading '31'",
        "date '2023-05-01'",
        "reading",
        "reading '61'",
    ]
    assert [line.partition(": ")[0] for line in said[:-1]] == [
        f"readings.csv, row {row}, column {column}" for row, column in enumerate(columns, 3)
    ]
    assert "Keep one" in lite.revise("readings", "meter,date,reading\nMC,2023-06-15,31\nMC,2023-06-15,32", 1).err
    lite.load("readings", "meter,date,reading\nMC,2023-07-15,60", "--dry-run")
    assert lite.seal() == seal


def test_a_bad_row_after_several_batches_undoes_them_all(book):
    rows = [f"C{n},tokyo-general,2023-05-16,M{n},0" for n in range(1500)]
    seal = book.seal()
    assert (
        "Did you mean tokyo-general"
        in book.load(
            "contracts",
            "\n".join(["contract,tariff,start_date,meter,start_reading", *rows, "X,tokyo-genral,2023-05-16,X,0"]),
            status=1,
        ).err
    )
    assert book.seal() == seal


@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_template_imports(lite, language):
    for kind in KINDS:
        lite.run(f"template {kind} {lite.folder / kind}.xlsx --lang {language}")
        assert lite.json(f"import {kind} {lite.folder / kind}.xlsx --reason Trial")["recorded"] == 0
    assert "exists" in lite.run(f"template prices {lite.folder / 'prices.xlsx'}", 1).err


def test_users_text_stays_text_in_sql_the_terminal_and_exports(book):
    name, contract = "[bold]\u202e<b>'); DROP TABLE charges;--", "=1+1%s?"
    assert "control character" in book.open("tokyo-general", "2023-05-16", customer="\x1b[31m", status=1).err
    book.flat_prices("tokyo", "2023-06")
    book.open("tokyo-general", "2023-05-16", contract, customer=name)
    book.read("2023-06-15,30", meter=f"M{contract}")
    book.bill("2023-06-30")
    assert "[bold]\\u202e<b>'); DROP" in book.run("dunning --as-of 2024-01-01").out
    assert book.json("dunning --as-of 2024-01-01")[0]["customer"] == name
    (exported,) = book.charges("id")
    assert book.json(f'replay "{exported}"')["id"] == "=1+1%s?-0001"
    book.pay("2023-07-01", 5000, contract=contract)
    book.run(f"export balances --excel -o {book.folder / 'b.csv'}")
    assert (book.folder / "b.csv").read_bytes() == b"\xef\xbb\xbfcontract,balance_yen\r\n'=1+1%s?,-31\r\n"
    book.run(f"export balances -o {book.folder / 'b.xlsx'}")
    assert CalamineWorkbook.from_path(book.folder / "b.xlsx").get_sheet_by_index(0).to_python()[1] == [contract, -31]
    book.run(f"export charges -o {book.folder / 'c.xlsx'}")
    assert CalamineWorkbook.from_path(book.folder / "c.xlsx").get_sheet_by_index(0).to_python()[1][4:7] == [
        date(2023, 6, 15),
        30,
        4969,
    ]


def test_value_parsers_answer_or_refuse_but_never_crash():
    draw = random.Random(1)
    nearly_values = ["".join(draw.choices(NEARLY_A_VALUE, k=draw.randint(0, 14))) for _ in range(3000)]
    any_text = ["".join(chr(draw.randrange(limit)) for _ in range(draw.randint(0, 8))) for limit in [128, 0xD800] * 500]
    parsers = cells.day, cells.month, cells.moment, cells.number, cells.yen, cells.identifier, cells.word_list
    for text, parse in product(nearly_values + any_text, parsers):
        try:
            value = parse(text)
        except cells.BadValue as refusal:
            assert refusal.message
        else:
            assert parse(" ".join(value) if isinstance(value, tuple) else str(value)) == value, text


def damaged(sound, draw):
    data = bytearray(sound)
    for _ in range(draw.randint(0, 4)):
        at = draw.randrange(len(data))
        data[at : at + draw.randint(0, 2)] = draw.choice([draw.randbytes(draw.randint(0, 2)), b" ", b"9", b'"', b"\n"])
    return bytes(data)


def assert_read_or_refused(data):
    for parse in (lambda: read_bank_file(Source("f", data), date(2023, 7, 1)), lambda: read(data)):
        try:
            assert len(parse()) <= 2
        except LedgerError as refusal:
            assert refusal.message


@pytest.mark.parametrize(
    "sound",
    [
        debit_result("0705", [(42, 2000, 0), (43, 100, 1)]),
        transfer_notice([(1, "050705", 800, 42, False)]),
        CLEAN.encode("cp932"),
        SAVED["workbook"],
    ],
    ids=["debit result", "transfer notice", "csv", "workbook"],
)
def test_damaged_files_are_read_or_refused_but_never_crash(sound):
    draw = random.Random(1)
    for _ in range(400):
        assert_read_or_refused(damaged(sound, draw))


@pytest.mark.filterwarnings("ignore:.*invalid dependency definitions")
@pytest.mark.parametrize("part", ["workbook.xml", "_rels/workbook.xml.rels", "styles.xml", "worksheets/sheet1.xml"])
def test_a_workbook_with_any_attribute_wrong_or_missing_is_read_or_refused_but_never_crashes(part):
    xml = zipfile.ZipFile(io.BytesIO(SAVED["workbook"])).read(f"xl/{part}").decode()
    for attribute, name in sorted(set(re.findall(r'( ([\w:]+)="[^"]*")', xml))):
        for wrong in ("", f' {name}="-1"', f' {name}="x"'):
            assert_read_or_refused(edited(SAVED["workbook"], f"xl/{part}", attribute, wrong))


@given(st.dates(date(1950, 1, 1), date(2199, 12, 31)), st.integers(1, 10**12 - 1))
def test_every_day_and_amount_survives_its_japanese_spelling(day, yen):
    csv.writer(text := io.StringIO()).writerows(
        [HEADER[:4], ["P", "C", f"{day.year}年{day.month}月{day.day}日", f"￥{yen:,}"]]
    )
    (row,) = read(text.getvalue().encode("cp932"))
    assert (row.date, row.amount) == (day, yen)
