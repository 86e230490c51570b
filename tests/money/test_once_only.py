"""One payment is recorded once, and one refund goes out once."""

import pytest

from tests.bank_files import transfer_notice
from tests.money.early_plan import bill, give_mandate

PAYMENTS = "reference,contract,date,amount,method\n"


def test_like_rows_of_one_file_are_two_payments_and_one_of_a_later_file_needs_an_override(office):
    office.load("payments", f"{PAYMENTS}P1,C,2025-05-12,3500,cash\nP2,C,2025-05-12,3500,cash")
    said = office.load("payments", f"{PAYMENTS}P3,C,2025-05-13,1,cash\nP4,C,2025-05-12,3500,cash", status=1).err
    assert ("row 3" in said, "3,500 yen on 2025-05-12, as P1" in said) == (True, True)
    assert office.balance("2025-06-01") == -7000


@pytest.mark.parametrize(("method", "balance"), [("transfer", -7000), ("cash", -14000)])
def test_the_banks_notice_takes_the_place_of_a_typed_transfer(office, method, balance):
    office.load("payments", f"{PAYMENTS}TYPED,C,2025-05-12,7000,{method}")
    said = office.load("bank", transfer_notice([(1, "070512", 7000, 42, False)]), "--on 2025-05-13").err
    assert ("takes the place of TYPED" in said, office.balance("2025-06-01")) == (method == "transfer", balance)


def test_an_undone_refunds_reference_stays_taken(office):
    office.pay("2025-05-12", 5000)
    office.run(refund := "refund C --amount 2000 --reference R1 --on 2025-05-13")
    office.run("undo refund --reason 'Not sent' --on 2025-05-14")
    assert "refund of 2025-05-13 that was undone" in office.run(refund, 1).err
    assert office.balance("2025-06-01") == -5000


@pytest.mark.parametrize("kind", ["refund", "debit-request"])
def test_the_plan_of_an_undo_says_that_money_may_have_moved_already(office, kind):
    give_mandate(office)
    bill(office, 5)
    office.run(f"debit-request {office.folder / 'debits.txt'} --debit-date 2025-05-27")
    if kind == "refund":
        office.pay("2025-05-12", 20000)
        office.run("refund C --amount 2000 --on 2025-05-13")
    seal = office.seal()
    (caution,) = office.json(f"undo {kind} --reason Slip --on 2025-05-14 --dry-run")["cautions"]
    assert "never" in str(caution)
    status, shown = office.at_a_terminal(f"undo {kind} --reason Slip --on 2025-05-14", "[y/N]", "")
    assert (status, "never" in shown, office.seal()) == (1, True, seal)
    assert office.at_a_terminal(f"undo {kind} --reason Slip --on 2025-05-14", "[y/N]", "y")[0] == 0
    assert office.seal() != seal


def test_an_undo_by_kind_that_is_run_again_asks_before_it_takes_an_earlier_batch(office):
    office.pay("2025-05-11", 1000)
    office.pay("2025-05-12", 5000)
    undo = "undo pay --reason Slip --on 2025-05-14"
    assert "already" not in office.run(undo).err
    (question,) = office.json(f"{undo} --dry-run")["cautions"]
    assert "has already undone" in str(question)
    assert "already" not in office.run("undo pay --reason 'Another slip' --on 2025-05-14 --dry-run").err
    assert office.at_a_terminal(undo, "[y/N]", "")[0] == 1
    assert office.balance("2025-06-01") == -1000


def test_a_refund_is_refused_while_another_awaits_approval(office):
    office.pay("2025-05-12", 30000)
    office.run("settings set second_person_yen=1000")
    office.run("refund C --amount 5000 --reference R1 --on 2025-05-13 --by first", 1)
    assert "as request 1" in office.run("refund C --amount 500 --reference R2 --on 2025-05-14 --by first", 1).err
    office.run("approval approve 1 --by second")
    assert office.balance("2025-06-01") == -25000
