"""The debit date that a letter gives is the day on which its debts are taken."""

from datetime import datetime

import pytest

from gasledger import clock
from tests.bank_files import debit_result
from tests.letters.post_room import DEBITS, MANDATE, bill, post
from tests.printing.pages import lacking, printed


def test_an_unsent_invoice_is_not_debited_and_goes_out_with_a_debit_date_still_to_come(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office)
    post(office, "2025-05-02", "--outbox --route R2")
    said = office.run(f"debit-request {office.folder / 'may.txt'} --debit-date 2025-05-13").text
    assert "its invoice has not been sent" in said
    assert not lacking(post(office, "2025-05-14")[0], "口座振替日 2025年6月13日")
    assert office.json(f"debit-request {office.folder / 'soon.txt'} --debit-date 2025-05-20")["count"] == 0
    assert office.json(f"debit-request {office.folder / 'june.txt'} --debit-date 2025-06-13")["total_yen"] == 5500
    assert "undo" in office.run("undo print --reason jam", 1).err


def test_invoices_that_go_out_together_are_debited_on_the_one_date_that_is_printed(office):
    office.run(DEBITS.replace("debit_day=13", "debit_day=27"))
    office.load("mandates", MANDATE)
    bill(office)
    bill(office, "2025-06-02", 60)
    office.run("settings set debit_day=13")
    assert not lacking(post(office, "2025-06-03", "--outbox --contract A")[-1], "6月27日に、ご指定の口座から 11,000 円")
    assert office.json(f"debit-request {office.folder / 'june.txt'} --debit-date 2025-06-13")["total_yen"] == 0


def test_an_unsent_invoice_leaves_to_a_debit_nothing_that_a_slip_has_asked_for(office):
    office.run(DEBITS)
    bill(office)
    post(office, "2025-05-20")  # Its slip is now due early by 9 June.
    office.load("mandates", MANDATE.replace("2024-01-01", "2025-05-25"))
    bill(office, "2025-06-02", 60)
    with clock.stopped_at(datetime(2025, 6, 3, tzinfo=clock.JAPAN)):
        request = f"debit-request {office.folder / 'june.txt'} --debit-date 2025-06-13"
        assert office.json(request)["total_yen"] == 0
        assert not lacking(printed(office, "A-0002", "--copy"), "払込票で、11,000 円")
        post(office, "2025-06-03")
        assert office.json(request)["total_yen"] == 11000


def test_an_invoice_never_gives_a_debit_date_whose_request_was_made_without_it(office):
    office.run(DEBITS.replace("debit_day=13", "debit_day=27"))
    office.load("mandates", MANDATE + "\nB,2024-01-01,0001,001,1,2,MIHON")
    bill(office)
    post(office, "2025-05-02", "--outbox --route R2")
    assert office.json(f"debit-request {office.folder / 'may.txt'} --debit-date 2025-05-27")["count"] == 1
    office.run("settings set debit_day=13")  # 13 May is still to come, but it was issued with the 27th.
    assert not lacking(post(office, "2025-05-07")[0], "6月13日に、ご指定の口座から 5,500 円")
    assert office.json(f"debit-request {office.folder / 'june.txt'} --debit-date 2025-06-13")["total_yen"] == 5500


@pytest.mark.parametrize(("result", "day"), [(None, "5月13日"), (0, "5月13日"), (1, "6月13日")])
def test_an_offices_first_print_gives_the_date_of_a_request_that_already_has_the_invoice(office, result, day):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office)
    assert office.json(f"debit-request {office.folder / 'may.txt'} --debit-date 2025-05-13")["total_yen"] == 5500
    if result is not None:
        office.load("bank", debit_result("0513", [(1, 5500, result)]), "--on 2025-05-14")
    page, *notices = post(office, "2025-05-07" if result is None else "2025-05-14", "--outbox --contract A")
    assert not lacking(page, f"{day}に、ご指定の口座から 5,500 円")
    assert [day in each for each in notices] == [True] * (result == 1)
