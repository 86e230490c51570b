"""A transfer that is short by a bank's fee."""

import pytest

from tests.bank_files import transfer_notice
from tests.collectors.office import journal
from tests.letters.post_room import bill
from tests.payers import head_office
from tests.printing.pages import lacking, printed
from tests.receipts.counter import paper


@pytest.fixture
def office(office):
    office.run("settings set transfer_fee_yen=660")
    return office


def transfer(book, yen, on="2025-05-20", contract="SLIP", method="transfer"):
    book.run(f"pay {contract} {yen} --reference T --on {on} --method {method}")


@pytest.mark.parametrize(
    ("yen", "method", "fee"),
    [(5060, "transfer", 440), (4840, "振込", 660), (4839, "transfer", 0), (5060, "cash", 0), (5600, "transfer", 0)],
)
def test_a_transfer_within_the_limit_clears_the_bill_in_time(office, yen, method, fee):
    transfer(office, yen, method=method)
    assert (office.balance("2025-05-20", "SLIP"), journal(office)["Expenses:Fees"]) == (5500 - yen - fee, fee)
    if fee:
        assert office.json("statement SLIP --as-of 2025-07-01")["to_clear_yen"] == 0


def test_by_default_nothing_is_borne(office):
    office.run("settings set transfer_fee_yen=")
    transfer(office, 5499)
    assert office.balance("2025-05-20", "SLIP") == 1


@pytest.mark.parametrize(("yen", "owed"), [(5060, 1000), (5500, 1000), (6060, 0), (5800, 700)])
def test_it_is_measured_against_either_invoice_that_the_customer_has(office, yen, owed):
    bill(office, "2025-06-02", 30, ["MSLIP"])
    transfer(office, yen, "2025-06-05")
    assert office.balance("2025-06-05", "SLIP") == owed


def test_the_next_invoice_and_the_close_show_it_apart_and_the_receipt_has_only_what_came(office):
    transfer(office, 5060)
    bill(office, "2025-06-02", 60, ["MSLIP"])
    assert not lacking(printed(office, "SLIP-0002"), "振込手数料当社負担", "-440 円", "-5,060 円", "繰越額 0 円")
    movements = office.json("close --month 2025-05")["movements"]
    assert (movements["payment"], movements["bank_fee"]) == (-5060, -440)
    assert [row["amount_yen"] for row in office.rows("export payments")] == ["5060"]
    receipt = paper(office, f"receipt {office.rows('export payments')[0]['reference']}")
    assert not lacking(receipt, "合計 5,060 円", "振込手数料 440 円は当社が負担")


@pytest.mark.both_databases
def test_the_fee_goes_with_its_transfer_when_that_is_replaced_cancelled_or_undone(office):
    def stands():
        return office.balance("2025-12-31", "SLIP"), journal(office)["Expenses:Fees"]

    transfer(office, 5060)
    office.run("pay SLIP 5170 --reference T --on 2025-05-20 --method transfer --revise --reason Mistyped")
    assert stands() == (0, 330)
    office.load("bank", transfer_notice([(1, "070520", 5170, 4, False)]), "--on 2025-05-31")
    assert stands() == (0, 330)
    office.run("settings set transfer_fee_yen=0")
    office.load("bank", transfer_notice([(1, "070520", 5170, 4, True)]), "--on 2025-05-31")
    assert stands() == (5500, 0)
    for expected in ((0, 330), (0, 330)):
        office.run("undo bank --reason Wrong")
        assert stands() == expected


def test_one_that_is_assigned_from_suspense_clears_it_too(office):
    office.load("bank", transfer_notice([(1, "070520", 5060, 0, False)]), "--on 2025-05-31")
    office.run(f"suspense assign {office.json('suspense list')[0]['reference']} SLIP")
    assert office.balance("2025-05-20", "SLIP") == 0


def test_a_payers_transfer_is_measured_against_its_statement(book):
    head_office.bill_may(head_office.set_up(book))
    book.run("settings set transfer_fee_yen=660")
    book.run("combine --on 2025-05-10")
    transfer(book, 14000 - 550, contract="HEAD")
    assert [book.balance("2025-05-20", name) for name in "AB"] == [0, 0]
    book.run("pay HEAD 13450 --reference BACK --reverses T --on 2025-05-21")
    assert ([book.balance("2025-05-21", name) for name in "AB"], journal(book)["Expenses:Fees"]) == ([5500, 8500], 0)
