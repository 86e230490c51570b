"""A ledger that version 1 of the rules got wrong. Its charges replay, and `correct` offers the differences."""

from pathlib import Path

import pytest

from tests.bank_files import debit_result, transfer_notice
from tests.book import Book

pytestmark = pytest.mark.both_databases

MISTAKES = Path(__file__).parents[1] / "released" / "mistakes-1.jsonl.gz"


@pytest.fixture
def old(new_place, tmp_path):
    """Most bills are 110,000 yen, due on 18 July."""
    book = Book(new_place(), tmp_path)
    book.run(f"restore {MISTAKES}")
    book.run("verify")
    yield book
    book.run("verify")


def test_correct_offers_what_the_mended_rules_give_once(old):
    items = old.json("correct --on 2024-02-01")["items"]
    assert [(item["contract"], item["kind"], item["amount_yen"]) for item in items] == [
        ("INN", "compensation", -930_460),  # It ended a day short of its year, so there is no take shortfall.
        ("REPAIRED", "interest", 274),  # 548 on the whole bill, where half of it had been lowered.
        ("SPLIT", "correction", -1000),  # The first ten days were at 100 yen, and not 200.
        ("WAIVED", "correction", -5500),  # It was charged on top of a waiver, and then proved a mistake.
    ]
    assert {item["cause"] for item in items} == {"mended billing rules"}
    assert old.json("correct --on 2024-02-02")["batch"] is None


def test_a_written_off_debt_that_was_paid_is_no_credit_even_before_correct(old):
    old.run("refund RECOVERED --on 2024-02-01", 1)
    old.run("correct --on 2024-02-01")
    assert old.balance("2024-02-01", "RECOVERED") == 0


def test_its_request_is_awaited_and_its_transfers_are_known(old):
    assert old.json(f"debit-request {old.folder / 'next.txt'} --debit-date 2023-07-27")["count"] == 0
    old.load("bank", debit_result("0627", [(42, 110_000, 0)]))
    assert old.balance("2023-06-27", "DEBITED") == 0
    for name in ("ｶｸｳ ﾀﾛｳ", "ｶｸｳ ﾊﾅｺ"):
        old.load("bank", transfer_notice([(0, "050622", 5000, 0, False, name)]))
    old.load("bank", transfer_notice([(0, "050622", 5000, 0, True, "ｶｸｳ ﾊﾅｺ")]))
    assert [each["payer"] for each in old.json("suspense list")] == ["ｶｸｳ ﾀﾛｳ"]
    old.load("bank", transfer_notice([(0, "050622", 5000, 0, True, "ｶｸｳ ﾀﾛｳ")]))
    assert old.json("suspense list") == []
