"""Checks the reader's one rule: every filled cell is read, or named as left out, or the file is refused."""

import csv
import io
import random
from collections import Counter
from datetime import date, timedelta

import pytest
from python_calamine import CalamineWorkbook

from gasledger.errors import LedgerError
from gasledger.files.source import Source
from gasledger.files.xlsx.sheet import SheetReader
from gasledger.files.xlsx.workbook import Workbook
from tests.files.saving import lines, read_with_layout, workbook

HEADINGS = {
    "reference": ["reference", "入金番号", "入金No."],
    "contract": ["Contract ID", "契約番号", "ご契約番号"],
    "date": ["date", "入金日", "入金年月日"],
    "amount": ["amount", "金額(円)", "入金額（税込）"],
    "method": ["method", "支払方法"],
    "remarks": ["備考", "memo"],
}
SLIPS = ["header lower down", "no second header", "wrong total", "shifted row", "stray cell", "typo", "stray quotes"]


class Office:
    """Makes a file, and remembers what each row and cell of it was meant to be."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.rows, self.payments, self.remarks = [], {}, set()
        self.slip = self.random.choice([*SLIPS, *[None] * 7])
        for _ in range(self.random.randint(0, 2)):
            self.add(self.random.choice([["入金一覧"], ["作成日", "2023/3/1"], [], ["", "見本ガス"]]))
        for block in range(self.random.randint(1, 3)):
            self.add_block(block)
        if self.random.random() < 0.3:
            self.add(["※ 手数料を除く"])

    def add(self, cells, payment=None):
        self.rows.append(cells)
        if payment:
            self.payments[len(self.rows)] = payment

    def add_block(self, block):
        maybe, slip = lambda: self.random.random() < 0.4, self.slip
        order = ["reference", "contract", "date", "amount", *(name for name in ("method", "remarks") if maybe())]
        self.random.shuffle(order)
        header = [self.random.choice(HEADINGS[name]) for name in order]
        if slip == "header lower down" and not block:
            self.add_payment(order)
        if not (slip == "no second header" and block):
            self.add(header)
        self.remarks |= {heading for heading, name in zip(header, order, strict=True) if name == "remarks"}
        if maybe():
            self.add([{"amount": "円", "date": "yyyy/mm/dd"}.get(name, "") for name in order])
        total = sum(self.add_payment(order) for _ in range(self.random.randint(1, 5)))
        if maybe():
            stated = total + (slip == "wrong total")
            self.add([{"amount": stated, "contract": "合計"}.get(name, "") for name in order])
        if maybe():
            self.add([])

    def add_payment(self, order):
        number, day = len(self.rows), date(2023, 1, 1) + timedelta(self.random.randrange(300))
        meant = {"reference": f"P{number}", "contract": f"00{number}", "date": day}
        meant |= {"amount": self.random.randint(1, 99_999), "method": "現金" if "method" in order else None}
        written = meant | {"remarks": self.random.choice(["", "犬に注意", "二行の\nメモ"])}
        written["date"] = self.random.choice([day, f"R5.{day.month}.{day.day}", (day - date(1899, 12, 30)).days])
        written["amount"] = self.random.choice([meant["amount"], f"￥{meant['amount']:,}-"])
        cells = [written[name] for name in order]
        if self.random.random() < 0.3:
            cells = {
                "shifted row": ["", *cells],
                "stray cell": [*cells, "", "?"],
                "typo": [f"{cell}日日" if name == "date" else cell for name, cell in zip(order, cells, strict=True)],
            }.get(self.slip, cells)
        self.add(cells, meant)
        return meant["amount"]

    def as_csv(self):
        csv.writer(text := io.StringIO(), delimiter=self.random.choice(",,\t;")).writerows(self.rows)
        content = text.getvalue()
        if self.slip == "stray quotes":
            content = content.replace("犬に注意", '"犬', 1).replace("犬に注意", '注意"', 1)
        return content.encode(self.random.choice(["utf-8", "utf-8-sig", "cp932", "utf-16"]))

    def as_workbook(self):
        old = lines(["入金番号", "契約番号", "入金日", "金額"], ["OLD", "C", "2022/1/1", 1])
        return workbook(lines(*self.rows), old, lines(["メモ"]), {}, hidden=[1])


@pytest.mark.parametrize("form", ["as_csv", "as_workbook"])
def test_every_filled_cell_is_read_or_named_as_left_out_or_the_file_is_refused(form):
    outcomes = Counter()
    for seed in range(400):
        office = Office(seed)
        try:
            rows, layout = read_with_layout(getattr(office, form)())
        except LedgerError:
            assert office.slip, seed
            outcomes[office.slip] += 1
            continue
        outcomes["read"] += 1
        found = {row.row: {name: getattr(row, name) for name in HEADINGS if name != "remarks"} for row in rows}
        # Without a header, rows in another order can only be misread where both columns take any text.
        if office.slip != "no second header":
            assert found == office.payments, seed
        assert found.keys() == office.payments.keys(), seed
        filled = {number for number, cells in enumerate(office.rows, 1) if any(cells)}
        assert filled == {layout.header_row, *found, *(each.row for each in layout.rows_left_out)}, seed
        assert office.slip == "no second header" or set(layout.columns_left_out) == office.remarks, seed
        assert layout.sheets_left_out == (["Sheet2", "Sheet3"] if form == "as_workbook" else [])
    assert outcomes["read"] > 200
    assert outcomes.keys() >= set(SLIPS) - {"stray quotes"}


@pytest.mark.parametrize("options", [{}, {"date_1904": True}, {"constant_memory": True}])
def test_a_sheets_values_are_those_that_calamine_reads(options):
    draw = random.Random(1)
    makers = [
        lambda: draw.randrange(10**12),
        lambda: draw.randrange(10**7) / 1000,
        lambda: date(1990, 1, 1) + timedelta(draw.randrange(20_000)),
        lambda: "".join(draw.choices("髙a<&\"' 1\n_x", k=6)) + ".",
    ]
    data = workbook(lines(*([draw.choice(makers)() for _ in range(30)] for _ in range(100))), **options)
    book = Workbook(Source("f", data))
    theirs = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()
    expected = [[f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in row] for row in theirs]
    assert [cells for _, cells in SheetReader(book, book.sheets[0]).lines()] == expected
