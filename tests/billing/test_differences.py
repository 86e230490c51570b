"""Differences in the books, and those that a revised tariff causes."""

import pytest

from tests.book import made_up_tariff
from tests.books.test_books import assert_books_balance


def reread(book, reading, on, options=""):
    book.revise("readings", f"meter,date,reading\nMC,2023-06-15,{reading}")
    book.run(f"correct --on {on} {options}")


@pytest.fixture
def billed(book):
    """1,000 yen and 100 a m³, for 30 m³."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,30")
    book.bill("2023-06-15")
    return book


def reprice(book, unit, options=""):
    book.tariff(made_up_tariff(unit=unit), "--revise --reason mistyped")
    book.run(f"correct --on 2023-08-10 {options}")


def test_one_downward_difference_takes_back_an_upward_one_and_lowers_the_bill_each_from_its_own_day(billed):
    reread(billed, 55, "2023-07-05")
    reread(billed, 20, "2023-07-10")
    assert billed.charges(kind="correction") == [2500, -3500]
    for day in ("2023-06-20", "2023-07-06"):
        assert billed.balance(day) == billed.json(f"statement C --as-of {day}")["balance_yen"] == 3000
    assert [billed.json(f"summary --month {month}")[0]["total_yen"] for month in ("2023-06", "2023-07")] == [3000, 0]
    assert_books_balance(billed)


def test_waived_usage_does_not_absorb_a_lower_price(billed):
    reread(billed, 50, "2023-07-01", "--waive-undercharges")
    reprice(billed, 90)
    assert billed.charges(kind="correction") == [-300]  # On the 30 m³ that were charged.


def test_a_waived_price_does_not_absorb_lower_usage_and_ends_with_its_cause(billed):
    reprice(billed, 110, "--waive-undercharges")
    reread(billed, 20, "2023-08-11")
    assert billed.balance("2023-12-31") == 3000  # 20 m³, still at 100.
    reprice(billed, 100)
    assert billed.balance("2023-12-31") == 3000


def test_a_bill_issued_under_todays_rules_never_blames_earlier_ones(book):
    split = "transition = { split_by_days = true }"
    book.tariff(made_up_tariff())
    book.tariff(made_up_tariff(effective="2023-06-21", unit=300, extra=split))
    book.open("made-up", "2023-06-01")
    book.read("2023-06-30,30")
    book.bill("2023-06-30")
    book.tariff(made_up_tariff(effective="2023-06-11", unit=200, extra=split))
    book.run("correct --on 2023-07-03")
    assert book.charges() == [6000, 1000]
    explained = book.run("replay C-0002").text
    assert ("made-up from 2023-06-11" in explained, "mended" in explained) == (True, False)
