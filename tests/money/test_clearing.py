"""Paying "to clear" ends the matter, and a refund leaves what is still to be billed.

The bill is 110,000 yen, or 100,000 before tax, and is due on 18 July. A day's interest is 27.4 yen.
"""

import pytest

from tests.book import made_up_tariff


@pytest.fixture
def owing(book):
    book.tariff(made_up_tariff(basic=0, unit=1100))
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,100,final")
    book.bill("2023-06-15")
    return book


def clear(book, day):
    yen = book.json(f"statement C --as-of {day}")["to_clear_yen"]
    book.pay(day, yen)
    book.bill(day)
    book.run(f"correct --on {day}")
    book.bill(day)
    assert book.balance("2099-01-01") == 0
    return yen


def test_after_a_bounce_it_has_the_interest_that_correct_would_add(owing):
    owing.pay("2023-08-07", 110000)
    owing.bill("2023-08-10")
    owing.run("pay C 110000 --on 2023-08-20 --reference R --reverses C/2023-08-07/110000")
    assert clear(owing, "2023-08-27") == 110000 + 1096  # 40 days.


def test_it_has_a_difference_that_is_not_yet_issued_and_the_interest_on_what_is_left(owing):
    owing.revise("readings", "meter,date,reading\nMC,2023-06-15,50")
    assert owing.json("statement C --as-of 2023-08-07")["differences_yen"] == -55000
    assert clear(owing, "2023-08-07") == 55000 + 274


def test_a_refund_keeps_back_interest_that_is_fixed_and_not_yet_billed(owing):
    owing.pay("2023-08-07", 111000)
    assert "at most 452" in owing.run("refund C --amount 1000 --on 2023-08-08", 1).err
    assert owing.json("refund C --on 2023-08-08")["amount_yen"] == 1000 - 548


def test_a_refund_with_a_recorded_reference_is_skipped(owing):
    owing.pay("2023-07-01", 115000)
    skipped = [owing.json("refund C --amount 2000 --reference R-1 --on 2023-07-02")["skipped"] for _ in range(2)]
    assert (skipped, owing.balance("2023-07-02")) == ([False, True], -3000)
    assert "already the reference" in owing.run("refund C --amount 1 --reference C/2023-07-01/115000", 1).err
    assert "this is a second" in owing.run("refund C --amount 2000 --on 2023-07-02", 1).err
