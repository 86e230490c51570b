"""A page tells of the debit requests as they stand when it goes out."""

import pytest

from tests.letters.post_room import DEBITS, MANDATE, bill, post
from tests.printing.pages import lacking, printed


def request(book, day, name):
    return book.json(f"debit-request {book.folder / name} --debit-date {day}")["total_yen"]


@pytest.fixture
def corrected(office):
    """11,000 yen is requested for 13 June. An unsent correction then moves 1,500 yen of it to a new debt."""
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office, meters=["MA"])
    bill(office, "2025-06-03", 60, ["MA"])
    post(office, "2025-06-03")
    assert request(office, "2025-06-13", "first") == 11000
    office.revise("readings", "meter,date,reading\nMA,2025-05-02,20")
    office.run("correct --on 2025-06-05")
    return office


def test_a_page_announces_what_a_request_has_given_up_since_its_issue(corrected):
    assert request(corrected, "2025-06-13", "again") == 9500
    (page,) = post(corrected, "2025-06-14")
    assert not lacking(
        page, "うち 9,500 円は、2025年6月13日の口座振替の分", "2025年7月14日に、ご指定の口座から 1,500 円"
    )
    assert request(corrected, "2025-07-14", "july") == 1500
    assert printed(corrected, "A-0003") == page


def test_a_page_announces_all_of_a_request_that_was_undone_since_its_issue(corrected):
    corrected.run("undo debit-request --reason 'It was never sent'")
    (page,) = post(corrected, "2025-06-14")
    assert not lacking(page, "2025年7月14日に、ご指定の口座から 11,000 円")


def test_a_reprint_ignores_a_request_that_was_lowered_after_the_sending(corrected):
    (page,) = post(corrected, "2025-06-05")
    assert request(corrected, "2025-06-13", "again") == 9500
    assert printed(corrected, "A-0003") == page


def test_an_unsent_bill_does_not_take_the_surplus_that_a_page_gave_to_another_debt(corrected):
    assert not lacking(post(corrected, "2025-06-05")[0], "うち 11,000 円は、2025年6月13日の口座振替の分")
    corrected.read("2025-06-04,70,final", meter="MA")
    corrected.bill("2025-06-06")
    assert request(corrected, "2025-07-14", "july") == 0
