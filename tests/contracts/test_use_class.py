from datetime import date

import pytest

from gasledger import LedgerApplication
from tests.book import made_up_tariff


@pytest.fixture
def billed(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2025-04-10", 用途区分="家庭用")
    book.read("2025-05-09,30")
    book.bill("2025-05-09")
    return book


def loaded(book):
    with LedgerApplication.open(book.db) as ledger:
        return ledger.repository.contract("C")


def test_a_class_holds_from_its_day_and_is_no_cause_for_correct(billed):
    billed.run("change C use_class 商業用 --on 2025-05-01")
    billed.load("changes", "contract,date,変更区分,value\nC,2025-06-01,用途区分,")
    contract = loaded(billed)
    days = date(2025, 4, 30), date(2025, 5, 1), date(2025, 6, 1)
    assert [contract.use_class_on(day) for day in days] == ["家庭用", "商業用", None]
    assert not contract.to_correct


def test_mending_the_opening_class_is_no_cause_for_correct(billed):
    billed.open("made-up", "2025-04-10", use_class="工業用", status=1)
    billed.open("made-up", "2025-04-10", use_class="工業用", options="--revise --reason Mistyped")
    contract = loaded(billed)
    assert (contract.use_class_on(date(2025, 4, 10)), contract.to_correct) == ("工業用", [])


def test_a_revision_without_the_column_keeps_the_class(billed):
    billed.open("made-up", "2025-04-10", customer_number=7, options="--revise --reason Mistyped")
    assert loaded(billed).use_class_on(date(2025, 4, 10)) == "家庭用"


def test_undoing_a_change_of_class_brings_no_difference(billed):
    batch = billed.json("change C use_class 商業用 --on 2025-05-01")["batch"]
    billed.run(f"undo {batch} --reason Mistaken")
    contract = loaded(billed)
    assert (contract.use_class_on(date(2025, 5, 1)), contract.to_correct) == ("家庭用", [])
