"""Rule 32 with routes: a debit date has a request for each route or contract, and each leaves the others alone."""

from datetime import date

import pytest

from gasledger import LedgerApplication
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.money.debit_requests import recorded_file
from tests.bank_files import debit_result


@pytest.fixture
def billed(office):
    """Each has a mandate and a reading of 7,000 yen. Only R1 is billed, with the debit date of 13 May."""
    rows = "".join(f"{name},2025-04-08,5,123,1,1234567,ｶｸｳ\n" for name in "ABC")
    office.load("mandates", f"contract,date,bank,branch,account_type,account,holder\n{rows}")
    office.load("readings", "meter,date,reading\nMA,2025-05-02,40\nMB,2025-05-02,40\nMC,2025-05-07,40")
    office.run("bill --through 2025-05-02 --route R1")
    return office


def request(office, name, options="", status=0):
    """Gives the customer numbers in the file, or the refusal."""
    path = office.folder / name
    result = office.run(f"debit-request {path} --debit-date 2025-05-13 {options}", status)
    records = path.read_bytes().splitlines() if path.exists() else []
    return result.err if status else [int(each[91:111]) for each in records if each.startswith(b"2")]


@pytest.mark.both_databases
def test_two_routes_share_a_debit_date_and_each_has_its_own_request(billed):
    assert request(billed, "r1", "--route R1") == [1, 2]
    billed.run("bill --through 2025-05-07 --route R2")
    assert request(billed, "r2", "--route R2") == [3]
    assert "r1" in request(billed, "r1", "--route R2", status=1)
    answered = billed.load("bank", debit_result("0513", [(1, 7000, 0), (2, 7000, 0)]), "--on 2025-05-14")
    assert "no result" not in answered.err
    assert "already has results" in request(billed, "again", "--route R1", status=1)
    billed.pay("2025-05-09", 2000)
    assert request(billed, "r2", "--route R2") == [3]
    with LedgerApplication.open(billed.db, "test") as ledger:
        again = recorded_file(ledger, date(2025, 5, 13), ContractFilter("R2"))
    assert again == (billed.folder / "r2").read_bytes()
    assert b"0000005000" in again


def test_nobody_is_in_two_files_and_each_request_is_undone_alone(billed):
    billed.bill("2025-05-07")
    assert request(billed, "a", "--contract A") == [1]
    first = billed.json("batches")[-1]["batch"]
    assert request(billed, "r1", "--route R1") == [2]
    assert request(billed, "all") == [3]
    assert request(billed, "r2", "--route R2") == []
    billed.run(f"undo {first} --reason 'Never sent'")
    assert request(billed, "r1", "--route R1") == [1, 2]


def test_a_contract_that_changes_route_is_debited_on_the_date_that_it_was_told(billed):
    billed.run("change A route R2 --on 2025-05-08")
    assert request(billed, "r1", "--route R1") == [1, 2]
    billed.run("bill --through 2025-05-08 --route R2")
    assert request(billed, "r2", "--route R2") == [3]
    assert request(billed, "r1", "--route R1") == [1, 2]


def test_a_bill_that_comes_after_its_routes_request_gives_the_second_date(billed):
    billed.run("undo bill --reason 'Too soon' --on 2025-05-02")
    billed.run("bill --through 2025-05-02 --contract A")
    assert request(billed, "r1", "--route R1") == [1]
    billed.run("bill --through 2025-05-07 --route R1")
    assert request(billed, "r1", "--route R1") == [1]
    assert billed.json(f"debit-request {billed.folder / 'second'} --debit-date 2025-05-23 --route R1")["count"] == 1
