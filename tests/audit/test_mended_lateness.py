"""A ledger on which version 2 of the rules charged six customers a surcharge of 210 yen, on May's bill of 7,000.

All were read on 2 May, with the early deadline on the 22nd. The two BILLED-LATE were billed only on the 29th.
"""

from pathlib import Path

import pytest

from tests.book import Book

pytestmark = pytest.mark.both_databases

MISTAKES = Path(__file__).parents[1] / "released" / "mistakes-2.jsonl.gz"


@pytest.fixture
def old(new_place, tmp_path):
    book = Book(new_place(), tmp_path)
    book.run(f"restore {MISTAKES}")
    assert book.charges(kind="surcharge") == [210] * 6
    book.run("verify")
    yield book
    book.run("verify")


def given_back(book):
    return [(item["contract"], item["amount_yen"]) for item in book.json("correct --on 2025-07-03")["items"]]


def test_correct_gives_back_what_todays_rules_would_not_have_charged_once(old):
    # SECOND-DEBIT had no funds at its first.
    # BILLED-LATE-PAID-LATE paid on 25 June, and day 20 from its run is the 18th.
    assert given_back(old) == [("BILLED-LATE", -210), ("CREDITED", -210), ("FIRST-DEBIT", -210)]
    assert old.json("correct --on 2025-07-04")["batch"] is None
    assert old.json("replay FIRST-DEBIT-0003")["amount_yen"] == 210


def test_a_bill_that_was_given_at_the_reading_keeps_its_deadlines(old):
    old.give_bills_at_the_reading()
    assert given_back(old) == [("CREDITED", -210), ("FIRST-DEBIT", -210)]


def test_the_giving_back_can_be_undone(old):
    before, offered = old.rows("export balances --as-of 2025-07-31"), given_back(old)
    old.run("undo correct --reason 'Too soon' --on 2025-07-03")
    assert (old.rows("export balances --as-of 2025-07-31"), given_back(old)) == (before, offered)
