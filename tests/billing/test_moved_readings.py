"""A billed reading that was entered on the wrong day. The made-up tariff is 1,000 yen and 100 a m³."""

import pytest

from tests.book import made_up_tariff
from tests.books.test_books import assert_books_balance, totals

END = "2024-12-31"


@pytest.fixture(params=["the last bill", "an earlier bill"])
def june(request, book):
    """June's 30 m³ cost 4,000."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,30")
    book.bill("2023-06-15")
    book.is_last = request.param == "the last bill"
    yield book
    assert_books_balance(book)
    book.run("verify")


def bill_july_unless_last(book, reading):
    """Returns what July's 10 m³ add."""
    if book.is_last:
        return 0
    book.read(f"2023-07-18,{reading + 10}")
    book.bill("2023-07-18")
    return 2000


def move(book, old, new, reading):
    book.revise("readings", f"meter,date,reading,kind\nMC,2023-06-{old},,void\nMC,2023-06-{new},{reading},")
    book.run("correct --on 2023-12-10")
    book.bill("2023-12-10")
    book.run("correct --on 2023-12-10")


def waive_up_to_50(book):
    book.revise("readings", "meter,date,reading\nMC,2023-06-15,50")
    book.run("correct --on 2023-06-20 --waive-undercharges")


@pytest.mark.parametrize("days", [[16], [14], [16, 15], [16, 18], [17, 14]])
def test_a_waiver_follows_its_period(june, days):
    waive_up_to_50(june)
    july = bill_july_unless_last(june, 50)
    for old, new in zip([15, *days], days, strict=False):
        move(june, old, new, 50)
        assert june.balance(END) == 4000 + july


def test_a_waiver_that_has_followed_its_period_still_shrinks(june):
    waive_up_to_50(june)
    bill_july_unless_last(june, 50)
    move(june, 15, 16, 40)
    assert june.balance(END) == 4000 + (0 if june.is_last else 3000)


def test_a_waiver_outlasts_a_correction_between_the_void_and_the_new_reading(june):
    waive_up_to_50(june)
    july = bill_july_unless_last(june, 50)
    june.revise("readings", "meter,date,reading,kind\nMC,2023-06-15,,void")
    june.run("correct --on 2023-12-09")
    move(june, 15, 16, 50)
    assert june.balance(END) == 4000 + july


@pytest.mark.parametrize("waived", [False, True])
@pytest.mark.parametrize("days", [[16], [16, 15]])
def test_a_write_off_follows_its_period_and_keeps_its_day(june, days, waived):
    reading = 50 if waived else 30
    if waived:
        waive_up_to_50(june)
    july = bill_july_unless_last(june, reading)
    june.pay("2023-07-01", 500)
    june.run("write-off C --on 2023-12-01 --reason 'Moved away'")
    for old, new in zip([15, *days], days, strict=False):
        move(june, old, new, reading)
        assert [june.balance(day) for day in ("2023-11-30", "2023-12-01", END)] == [3500 + july, 0, 0]
        assert totals(june.rows("export journal"), "account")["Expenses:BadDebt"] == 3500 + july


def test_a_bill_that_was_paid_late_still_bears_its_interest(june):
    """Due on 18 July either way, and paid 45 days later: floor((4,000 − 363) × 45 × 0.0274%)."""
    june.give_bills_at_the_reading()
    july = bill_july_unless_last(june, 30)
    june.pay("2023-09-01", 4000)
    move(june, 15, 16, 30)
    june.read("2023-09-15,40")
    june.run("correct --on 2023-12-10")
    june.bill("2023-12-10")
    assert sum(june.charges(kind="interest")) == 44
    if july:
        assert june.charges(kind="correction") == []


def test_a_write_off_that_has_followed_its_period_still_covers_the_oldest_debt_first(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-04-16")
    book.read("2023-05-15,10", "2023-06-15,40")
    book.bill("2023-06-15")
    book.pay("2023-05-20", 2000)
    book.run("write-off C --on 2023-12-01 --reason 'Moved away'")
    move(book, 15, 16, 40)
    book.load("payments", "reference,contract,date,amount,reverses\nR,C,2023-12-11,2000,C/2023-05-20/2000")
    lines = book.json(f"statement C --as-of {END}")["charges"]
    assert [(line["period_end"], line["open_yen"]) for line in lines if line["open_yen"]] == [("2023-06-16", 2000)]
