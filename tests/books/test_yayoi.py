import csv
import io
import subprocess
from collections import Counter
from typing import get_args

import pytest

from gasledger import LedgerApplication
from gasledger.application.books import journal
from gasledger.domain.events import ChargeKind
from gasledger.domain.money.kinds import MONEY_KINDS
from gasledger.files.yayoi import Side, Slip, write_yayoi
from gasledger_projections.books.journal import Entry
from gasledger_projections.books.rows import PaymentRow
from tests.book import Book, made_up_tariff
from tests.frozen_ledgers import thaw


def rows_of(data):
    assert data.count(b"\n") == data.count(b"\r\n")
    rows = list(csv.reader(data.decode("cp932").splitlines()))
    assert all(len(row) == 25 and row[8] == row[14] and 0 < int(row[8]) < 10**9 for row in rows)
    return rows


def exported(book, options=""):
    book.run(f"export journal --format yayoi -o {book.folder / 'yayoi.csv'} {options}")
    return rows_of((book.folder / "yayoi.csv").read_bytes())


def brief(rows):
    """Gives the debit and its class, the credit and its class, the amount, and each side's tax."""
    return [" ".join(row[at] for at in (4, 7, 10, 13, 8, 9, 15)) for row in rows]


@pytest.fixture
def office(book):
    """Three bills of 1,109 yen. Each has 100 of tax, though their sum of 3,327 would have 302."""
    book.tariff(made_up_tariff(basic=1009))
    for name in "ABC":
        book.open("made-up", "2025-04-10", name)
        book.read("2025-05-09,1", meter=f"M{name}")
    book.bill("2025-05-09")
    return book


def test_a_bill_is_one_row_in_cp932_on_standard_output_too(office):
    data, _ = office.process("export journal --format yayoi", text=False, stderr=subprocess.DEVNULL).communicate()
    first = (
        "2000,1,,2025/05/09,売掛金,,,対象外,1109,0,ガス売上,,,課税売上内10%,1109,100,ガス料金 A-0001,,,0,,,0,0,no\r\n"
    )
    assert data.startswith(first.encode("cp932"))
    assert rows_of(data) == exported(office)
    office.run("export journal --format yayoi --json", status=2)


def test_sums_carry_the_billed_tax_and_keep_returns_apart(office):
    office.revise("readings", "meter,date,reading\nMA,2025-05-09,0")
    office.run("correct --on 2025-05-20")
    sale = "売掛金 対象外 ガス売上 課税売上内10% 3327 0 300"
    # A's bill falls to 1,009, with 91 of tax.
    assert brief(exported(office, "--sum-by day")) == [sale, "ガス売上 課税売上内10% 売掛金 対象外 100 9 0"]
    office.run("settings set yayoi_return_class=課税売返内１０％")
    rows = exported(office, "--sum-by month")
    assert brief(rows) == [sale, "ガス売上 課税売返内10% 売掛金 対象外 100 9 0"]
    assert {row[3] for row in rows} == {"2025/05/31"}


@pytest.mark.parametrize("setting", ["yayoi_return_class=課税売返内", "yayoi_fee_class=𠮷"])
def test_a_class_that_cannot_be_written_is_refused(book, setting):
    assert "tax class" in book.run(f"settings set {setting}", status=1).err


def test_classes_follow_the_rate_and_a_subsidy_is_outside_the_tax(book):
    book.tariff(made_up_tariff(effective="2010-01-01").replace(", rate_percent = 10", ", rate_percent = 5"))
    book.open("made-up", "2013-04-10", "OLD")
    book.read("2013-05-09,11", meter="MOLD")
    book.load("prices", "billing_month,lng,lpg,subsidy\n2023-02,152010,96760,30")
    book.open("tokyo-general", "2023-01-16")
    book.read("2023-02-15,30")
    book.bill("2023-02-15")
    assert brief(exported(book)) == [
        "売掛金 対象外 ガス売上 課税売上内5% 2100 0 100",
        "売掛金 対象外 ガス売上 課税売上内10% 6424 0 584",
        "未収入金 対象外 補助金収入 対象外 900 0 0",
    ]


def test_a_closed_month_keeps_its_names_and_classes(office):
    office.run("write-off A --amount 109 --on 2025-05-30 --reason small")
    office.run("close --month 2025-05")
    office.run("settings set account_bad_debt=8100:貸倒損失／ガス yayoi_bad_debt_class=課税売倒内10%")
    assert exported(office)[-1][4:10] == ["貸倒損失", "", "", "対象外", "109", "0"]
    assert exported(office, "--todays-names")[-1][4:10] == ["貸倒損失", "ガス", "", "課税売倒内10%", "109", ""]


def test_text_that_does_not_fit_is_changed_with_a_warning(office):
    office.run("settings set account_cash=普通預金/𠮷田銀行　髙崎 account_sales=Aあいうえおかきくけこさし")
    office.run(f"pay A 1109 --on 2025-05-20 --reference {'領' * 40}")
    warned = office.run(f"export journal --format yayoi -o {office.folder / 'cut.csv'}").err
    assert "𠮷 (U+20BB7)" in warned
    assert warned.count("was written as Aあいうえおかきくけこさ.") == 1
    sale, *_, paid = exported(office)
    assert (sale[10], paid[5], paid[16]) == ("Aあいうえおかきくけこさ", "〓田銀行　髙崎", "入金 A " + "領" * 28)


def test_an_amount_of_ten_digits_is_split_with_its_tax():
    sides = Side("売掛金", "", "対象外", 0), Side("売上", "", "課税売上内10%", 200_000_000)
    write_yayoi([Slip("2025-05-31", *sides, 2_200_000_000, "")], file := io.BytesIO())
    assert [(row[14], row[15]) for row in rows_of(file.getvalue())] == [
        ("999999999", "90909090"),
        ("999999999", "90909091"),
        ("200000002", "18181819"),
    ]


def test_a_difference_whose_tax_goes_the_other_way_takes_two_rows(book, monkeypatch):
    postings = [("Assets:Receivables", 3), ("Income:Sales", -4), ("Liabilities:ConsumptionTax:Rate8", 1)]
    entry = Entry("2025-05-09", "C-0002", "C", "correction", postings, "2025-05", "8")
    monkeypatch.setattr(journal, "entries", lambda *_: [entry])
    assert brief(exported(book)) == [
        "売掛金 対象外 ガス売上 課税売上内8% 4 0 0",
        "ガス売上 課税売上内8% 売掛金 対象外 1 1 0",
    ]


def test_a_rate_with_no_class_is_refused_and_leaves_no_file(book):
    book.tariff(made_up_tariff().replace("rate_percent = 10", "rate_percent = 12"))
    book.run("tax add 12 --from 2025-01-01")
    book.open("made-up", "2025-04-10")
    book.read("2025-05-09,1")
    book.bill("2025-05-09")
    assert "12%" in book.run(f"export journal --format yayoi -o {book.folder / 'yayoi.csv'}", status=1).err
    assert not (book.folder / "yayoi.csv").exists()


def add_each_kind_of_money(book):
    """Adds rows for the journal to read, each once and once taken back in part, so that no kind can go untested."""
    with LedgerApplication.open(book.db) as ledger, ledger.db.writing():
        (row,) = ledger.db.query("SELECT * FROM payments WHERE kind = 'payment' ORDER BY position DESC LIMIT 1")
        model = PaymentRow(*row)._replace(
            date="2026-06-20", effective_date="2026-06-20", place="transit", collector="K"
        )
        rows = [
            model._replace(
                kind=name, credit_yen=kind.sign * yen, contract=None if kind.is_collectors else model.contract
            )
            for name, kind in MONEY_KINDS.items()
            for yen in (700, -30)
        ]
        ledger.db.insert("payments", [each._replace(position=10**6 + at) for at, each in enumerate(rows)])


@pytest.mark.parametrize("options", ["", "--sum-by day", "--sum-by month"])
def test_every_balance_is_that_of_the_csv_journal(new_place, tmp_path, options):
    thaw(book := Book(new_place(), tmp_path), 2)
    book.run("settings set account_collectors=K=未収入金/見本収納")
    add_each_kind_of_money(book)
    assert book.json("closings")
    postings, expected, found = book.rows("export journal"), Counter(), Counter()
    moving = {name for name, kind in MONEY_KINDS.items() if kind.sign}
    assert {row["kind"] for row in postings} == {*get_args(ChargeKind), *moving}
    for row in postings:
        name = "tax" if row["account"].startswith("Liabilities:ConsumptionTax") else row["account_name"]
        expected[row["date"][:7], name] += int(row["debit_yen"]) - int(row["credit_yen"])
    for row in exported(book, options):
        month = row[3][:7].replace("/", "-")
        for sign, (account, sub_account, _, _, yen, tax_yen) in ((1, row[4:10]), (-1, row[10:16])):
            found[month, f"{account}/{sub_account}".rstrip("/")] += sign * (int(yen) - int(tax_yen))
            found[month, "tax"] += sign * int(tax_yen)
    assert found == expected
    assert found["2026-06", "未収入金/見本収納"]
