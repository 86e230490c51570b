"""A customer who pays an extended debt by its new deadline loses nothing by having waited."""

import pytest

from tests.money.early_plan import bill, set_up

EXTEND = "extend {} --due 2025-09-30 --reason Flood --on 2025-06-05"


def test_a_bill_that_comes_late_takes_no_money_from_an_older_extended_one(book):
    bill(set_up(book), 5, 6)
    book.pay("2025-05-20", 7000)
    book.run(EXTEND.format("C-0002"))
    book.revise("readings", "meter,date,reading\nMC,2025-05-02,50\nMC,2025-06-02,90")
    book.run("correct --on 2025-07-10")  # 1,500 yen, due on 29 August.
    book.pay("2025-08-29", 1500)
    book.pay("2025-09-30", 7000)
    book.read("2025-07-02,130")
    book.bill("2025-10-01")
    lines = book.json("statement C --as-of 2025-10-01")["charges"]
    assert {line["id"]: line["open_yen"] for line in lines if line["open_yen"]} == {"C-0004": 7000}


@pytest.fixture
def ended(book):
    """May's 7,000 yen can wait until September. June's 7,000 and a final 600 are to be paid by 10 July."""
    bill(set_up(book), 5, 6)
    book.run(EXTEND.format("C-0001"))
    book.read("2025-06-20,80,final")
    book.bill("2025-06-20")
    return book


@pytest.mark.parametrize(("paid_on", "surcharges"), [("2025-09-30", []), ("2025-10-01", [210])])
def test_a_final_invoice_is_cleared_without_a_debt_that_has_longer(ended, paid_on, surcharges):
    ended.pay("2025-07-10", 7600)
    ended.pay(paid_on, 7000)
    ended.bill("2025-10-02")
    assert ended.charges(kind="surcharge") == surcharges


def test_a_late_charge_that_was_issued_for_want_of_an_unentered_payment_is_taken_back(ended):
    ended.pay("2025-07-01", 7000)  # After June's early deadline.
    ended.bill("2025-07-12")
    assert ended.charges(kind="surcharge") == [210]
    ended.pay("2025-07-10", 600)
    ended.run("correct --on 2025-07-13")
    assert ended.balance("2025-07-13", "C") == 7000
