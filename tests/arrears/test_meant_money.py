"""Money that could have gone to another debt than the one that stands between a customer and their gas."""

import pytest

from tests.arrears.late_office import bill, notify, pay, remind, set_up, stages, told_twice
from tests.arrears.test_stop_notices import STOP, refusal
from tests.bank_files import debit_result, transfer_notice
from tests.letters.post_room import DEBITS, MANDATE, post


def test_nobody_is_stopped_while_a_debit_of_a_later_bill_is_at_the_bank(book):
    told_twice(book).run(DEBITS.replace("debit_day=13", "debit_day=22"))
    book.load("mandates", MANDATE.replace("2024-01-01", "2025-06-27"))
    book.run(f"debit-request {book.folder / 'first.txt'} --debit-date 2025-07-03")
    bill(book, "2025-07-01", 60, ["MA"])
    assert book.json(f"debit-request {book.folder / 'next.txt'} --debit-date 2025-07-22")["total_yen"]
    book.run(f"import bank {book.write('result.txt', debit_result('0703', [(1001, 5500, 1)]))} --on 2025-07-04")
    assert "has no result yet" in refusal(book, STOP.format("2025-07-21").replace(",40,", ",70,"))


@pytest.mark.parametrize("sent_yen", [7000, 6560])
def test_a_payer_who_sends_the_amount_of_one_sites_notice_has_paid_that_one(book, sent_yen):
    set_up(book).run("settings set transfer_fee_yen=440")
    book.load("payers", "payer,name,customer_number,address\nHEAD,見本商事,9000,架空市9")
    book.load("changes", "contract,date,change,value\nA,2025-04-10,payer,HEAD\nB,2025-04-10,payer,HEAD")
    book.load("readings", "meter,date,reading\nMA,2025-05-08,50\nMB,2025-05-09,40")  # 8,500 and 7,000 yen
    book.bill("2025-05-09")
    book.run("combine --on 2025-05-09")
    post(book, "2025-05-09")
    remind(book, "2025-06-10")
    notify(book, "2025-06-16")
    notify(book, "2025-06-26")
    book.run(f"import bank {book.write('in.txt', transfer_notice([(1, '070629', sent_yen, 9000, False)]))}")
    assert stages(book, "2025-07-01") == {"A": "may_stop"}


def test_paying_what_is_overdue_allows_a_resumption_though_an_older_bill_is_not_yet_due(book):
    told_twice(book).load("readings", "meter,date,reading\nMA,2025-06-09,60")
    book.bill("2025-07-02")  # June's bill is so late that it is due on 1 August. The stop's is due on 31 July.
    post(book, "2025-07-02")
    book.load("readings", "meter,date,reading,kind\nMA,2025-07-01,70,stop")
    book.bill("2025-07-03")
    post(book, "2025-07-03")
    (row,) = book.json("export arrears --as-of 2025-08-01 --contract A")
    assert (row["stage"], row["overdue_yen"]) == ("stopped", 5500 + 2233)  # 1,000 × 22 ÷ 30 + 10 × 150
    pay(book, "A", 7733, "2025-08-01")
    assert stages(book, "2025-08-01")["A"] == "may_resume"


@pytest.mark.parametrize("paid_on", ["2025-06-15", "2025-06-25"])
def test_money_that_is_entered_after_a_notice_meets_it_though_it_is_dated_before(book, paid_on):
    told_twice(book).load("opening", "contract,date,amount,due_date\nA,2025-04-09,9000,2025-05-09")
    pay(book, "A", 5500, paid_on)
    assert stages(book, "2025-07-01") == {"A": "overdue", "B": "may_stop"}
