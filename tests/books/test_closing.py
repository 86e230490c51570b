"""Closed months. The made-up tariff is 1,000 yen and 100 a m³, and its prices contain 10% tax."""

import subprocess
import sys
from datetime import datetime

import pytest

from gasledger import clock
from tests.book import made_up_tariff
from tests.books.test_books import totals


@pytest.fixture
def june(book):
    """C owes 11,000 and D has paid 2,200, all in June."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.open("made-up", "2023-05-16", "D")
    book.read("2023-06-15,100")
    book.read("2023-06-15,12", meter="MD")
    book.bill("2023-06-15")
    book.pay("2023-06-20", 2200, contract="D")
    return book


def reports(book, month):
    commands = "summary", "export journal", "export journal --sum-by day", "export journal --format beancount"
    return [book.run(f"{command} --month {month}").out for command in commands]


def test_close_rolls_receivables_forward_with_tax_subsidy_and_the_seal(book):
    book.load("prices", "billing_month,lng,lpg,subsidy\n2023-02,152010,96760,30")
    book.open("tokyo-general", "2023-01-16")
    book.read("2023-02-15,30")
    assert "bill --through 2023-02-28" in book.run("close --month 2023-02", 1).err
    book.bill("2023-02-15")
    book.pay("2023-02-20", 6000)
    book.run("write-off C --amount 24 --on 2023-02-28 --reason small")
    assert book.json("close --month 2023-02 --dry-run")["seal"] is None
    closed = book.json("close --month 2023-02")
    # 1,056 + 30 × 178.95 = 6,424, with tax of 584.
    figures = {
        "opening_yen": 0,
        "movements": {"gas": 6424, "payment": -6000, "write_off": -24},
        "closing_yen": 400,
        "tax_by_rate": {"10": {"amount_yen": 6424, "tax_yen": 584}},
        "subsidy_yen": 900,
        "seal": book.seal(),
    }
    assert figures.items() <= closed.items()
    book.pay("2023-02-21", 400)
    assert figures.items() <= book.json("closings --month 2023-02").items()
    book.run(f"verify --seal {closed['seal']}")


def test_later_facts_are_booked_in_the_first_open_month_and_say_which_they_concern(june):
    june.run("close --month 2023-06")
    before = reports(june, "2023-06")
    june.revise("readings", "meter,date,reading\nMC,2023-06-15,45\nMD,2023-06-15,23")
    june.run("correct --on 2023-08-03")
    june.run("pay D 2200 --on 2023-07-05 --reference BACK --reverses D/2023-06-20/2200")
    june.pay("2023-06-28", 1000)
    june.run("settings set account_sales=4110:都市ガス売上")
    assert reports(june, "2023-06") == before
    later = [row for row in june.rows("export journal") if row["date"] > "2023-06-30"]
    moved = [row for row in later if row["account"] == "Assets:Receivables"]
    assert [(row["date"], row["kind"], int(row["debit_yen"]) - int(row["credit_yen"])) for row in moved] == [
        ("2023-07-01", "correction", -5500),
        ("2023-07-01", "reversal", 2200),
        ("2023-07-01", "payment", -1000),
        ("2023-08-03", "correction", 1100),
    ]
    assert {row["concerns"] for row in later} == {"2023-06"}
    assert june.json("summary --month 2023-07")[0]["total_yen"] == -5500
    july = june.json("close --month 2023-07")
    assert (july["opening_yen"], july["closing_yen"]) == (11000, 6700)
    assert june.balance("2023-06-30") == 4500


def test_each_part_of_a_difference_that_takes_back_another_is_booked_by_its_own_day(june):
    june.revise("readings", "meter,date,reading\nMC,2023-06-15,111")
    june.run("correct --on 2023-08-03")
    june.run("close --month 2023-06")
    june.revise("readings", "meter,date,reading\nMC,2023-06-15,78")
    june.run("correct --on 2023-08-10")
    june.run("close --month 2023-08")
    assert [(row["month"], row["charges_yen"]) for row in june.json("closings")] == [
        ("2023-06", 13200),
        ("2023-07", -2200),
        ("2023-08", 0),
    ]


def test_closing_takes_in_every_earlier_month_and_never_goes_back(june):
    closed = june.json("close --month 2023-08")
    assert (closed["months"], closed["opening_yen"]) == (["2023-06", "2023-07", "2023-08"], 11000)
    for month in ("2023-08", "2023-07", "2020-01"):
        assert "The next to close is 2023-09" in june.run(f"close --month {month}", 1).err
    with clock.stopped_at(datetime.fromisoformat("2023-09-29T23:59+09:00")):
        assert "on or after 2023-09-30" in june.run("close --month 2023-09", 1).err
    june.pay("2020-01-05", 7, "--override 'A deposit'")
    assert june.rows("export journal --month 2020-01") == []
    assert june.json("close --month 2023-09")["movements"] == {"payment": -7}


def test_held_contracts_are_listed_and_their_bills_fall_in_the_next_month(june):
    june.read("2023-07-14,9000")
    june.revise("readings", "meter,date,reading\nMD,2023-06-15,13")
    said = june.run("close --month 2023-07", 3).err
    assert "C: The period ending 2023-07-14" in said
    assert "`gasledger correct` has not yet seen: 1" in said
    june.revise("readings", "meter,date,reading\nMC,2023-07-14,101")
    june.bill("2023-08-02")
    rows = june.rows("export journal --month 2023-08")
    assert {(row["date"], row["concerns"]) for row in rows} == {("2023-08-01", "2023-07")}
    assert totals(rows, "account")["Assets:Receivables"] == 1100


def test_verify_names_a_closed_month_whose_figures_have_moved(june):
    june.run("close --month 2023-06")
    june.tamper("UPDATE payments SET effective_date = '2023-07-01'")
    assert (
        "2023-06 no longer gives the figures that it closed with: payment closed as -2200" in june.run("verify", 1).out
    )


def test_the_journal_takes_the_suppliers_accounts_and_adds_up_by_day_or_month(june):
    june.pay("2023-06-21", 1000)
    june.run("settings set account_receivables=1130:ガス売掛金 account_cash=1110 account_tax=預り消費税")

    def lines(options):
        columns = "date", "account_code", "account_name", "debit_yen", "credit_yen"
        return [" ".join(row[name] for name in columns) for row in june.rows(f"export journal {options}")]

    assert lines("--sum-by month") == [
        "2023-06-30 1130 ガス売掛金 13200 0",
        "2023-06-30  ガス売上 0 12000",
        "2023-06-30  預り消費税 0 1200",
        "2023-06-30 1110 普通預金 3200 0",
        "2023-06-30 1130 ガス売掛金 0 3200",
    ]
    assert [line[8:10] for line in lines("--sum-by day")] == ["15"] * 3 + ["20"] * 2 + ["21"] * 2
    june.run("close --month 2023-06")
    june.run("settings set account_receivables=1131:売掛金")
    assert [lines(options)[0][11:15] for options in ("", "--todays-names")] == ["1130", "1131"]


def test_bean_check_accepts_a_journal_with_facts_moved_out_of_a_closed_month(june):
    june.run("close --month 2023-06")
    june.pay("2023-06-28", 1000)
    for options in ("", "--sum-by month"):
        june.run(f"export journal --format beancount {options} -o {(path := june.folder / 'books.beancount')}")
        assert subprocess.run([sys.executable, "-m", "beancount.scripts.check", path]).returncode == 0
        assert 'concerns: "2023-06"' in path.read_text()
