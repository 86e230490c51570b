"""Lowering a payment, and giving in pieces, need a second person as money going out does. The limit is 1,000 yen."""

from datetime import timedelta

import pytest

from gasledger import clock
from tests.bank_files import transfer_notice
from tests.money.early_plan import bill, set_up


@pytest.fixture
def office(lite):
    set_up(lite).run("pay C 30000 --reference P1 --on 2025-05-12")
    lite.run("settings set second_person_yen=1000")
    return lite


def credit(book, reference, yen, status=0):
    return book.run(f"charge C --amount -{yen} --description おわび --reference {reference} --on 2025-05-13", status)


@pytest.mark.parametrize(
    ("command", "balance"),
    [
        ("pay C 28999 --reference P1 --on 2025-05-12 --revise --reason Typo", -28999),
        ("pay C 30000 --reference P2 --on 2025-05-15 --reverses P1", 0),
    ],
    ids=["lowered", "reversed"],
)
def test_taking_back_a_payment_waits(office, command, balance):
    assert office.json(f"{command} --by first", 1)["approval"] == 1
    assert office.balance("2025-06-01") == -30000
    office.run("approval approve 1 --by second")
    assert office.balance("2025-06-01") == balance
    office.run("verify")


def test_a_payment_cannot_be_lowered_in_steps_or_by_a_file(office):
    office.run("pay C 29100 --reference P1 --on 2025-05-12 --revise --reason Typo")
    assert "second person" in office.run("pay C 28200 --reference P1 --on 2025-05-12 --revise --reason Typo", 1).err
    assert "by itself" in office.revise("payments", "reference,contract,date,amount\nP1,C,2025-05-12,1", 1).err
    assert office.balance("2025-06-01") == -29100


def test_undoing_money_in_suspense_waits(office):
    office.load("bank", transfer_notice([(1, "070512", 1001, 9, False)]), "--on 2025-05-13")
    assert office.json("undo bank --reason Slip --by first", 1)["approval"] == 1
    assert len(office.json("suspense list")) == 1


def test_credits_and_withdrawn_fees_count_together_for_30_days(office):
    bill(office, 5)
    fee = "charge C --description 工事 --reference FEE --on 2025-05-13 --amount"
    office.run(f"{fee} 600")
    office.run(f"{fee} 0 --revise --reason Free")
    credit(office, "G1", 400)
    assert "second person" in credit(office, "G2", 1, 1).err
    with clock.stopped_at(clock.now() + timedelta(31)):
        credit(office, "G3", 1000)
