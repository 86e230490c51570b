"""Money in suspense that is split, and names that are remembered."""

import pytest

from gasledger import LedgerApplication
from gasledger.application.money.candidates import candidates
from gasledger.application.money.suspense import unmatched
from tests.bank_files import transfer_notice
from tests.payers.head_office import balances, bill_may

NAME = "ﾍﾞﾂﾒｲｷﾞ ｹｲﾘﾌﾞ"


def arrive(book, yen, number=1, *, cancels=False, status=0):
    book.load("bank", transfer_notice([(number, "070520", yen, 0, cancels, NAME)]), "--on 2025-05-31", status)
    return next((each["reference"] for each in book.json("suspense list")), None)


def waiting(book):
    return [each["amount_yen"] for each in book.json("suspense list")]


def offered(book):
    with LedgerApplication.open(book.db) as ledger:
        return [(each.contract, each.matches) for each in candidates(ledger, unmatched(ledger.db)[-1])]


@pytest.mark.both_databases
def test_the_rest_stays_in_suspense_and_each_step_can_be_undone(shops):
    reference = arrive(bill_may(shops), 20000)
    assert shops.json(f"suspense assign {reference} C --amount 7000")["left_yen"] == 13000
    first = max(each["batch"] for each in shops.json("batches"))
    assert "13,000 yen of it" in shops.run(f"suspense assign {reference} HEAD --amount 13001", 1).err
    shops.run(f"suspense assign {reference} HEAD --amount 6000")
    assert (balances(shops), waiting(shops)) == ((0, 8000, 0), [7000])
    assert shops.json(f"suspense return {reference} --reason unknown")["amount_yen"] == 7000
    assert waiting(shops) == []
    arrive(shops, 20000, cancels=True, status=1)
    shops.run(f"undo {first} --reason mistaken")
    assert (balances(shops), waiting(shops)) == ((0, 8000, 7000), [7000])
    shops.run(f"suspense return {reference} --reason unknown")
    assert waiting(shops) == []


def test_whoever_got_a_part_is_not_offered_the_rest_for_that(shops):
    reference = arrive(bill_may(shops), 21000)
    shops.run(f"suspense assign {reference} C --amount 7000")
    assert offered(shops) == [("HEAD", ["amount"])]


def test_the_bank_cancels_every_part_of_a_transfer_that_was_split(shops):
    reference = arrive(bill_may(shops), 20000)
    for owner, yen in (("C", 3000), ("HEAD", 6000), ("C", 4000)):
        shops.run(f"suspense assign {reference} {owner} --amount {yen}")
    arrive(shops, 20000, cancels=True)
    assert (balances(shops), waiting(shops)) == ((5500, 8500, 7000), [])
    shops.run("undo bank --reason mistaken")
    assert (balances(shops), waiting(shops)) == ((0, 8000, 0), [7000])


@pytest.mark.both_databases
def test_a_name_that_was_matched_is_offered_first_until_it_is_forgotten(shops):
    reference = arrive(bill_may(shops), 14000)
    assert offered(shops) == [("HEAD", ["amount"])]
    shops.run(f"suspense assign {reference} HEAD")
    arrive(shops, 7000, 2)
    assert offered(shops) == [("HEAD", ["remembered"]), ("C", ["amount"])]
    shops.load("changes", "contract,date,change,value\nA,2025-05-21,payer,\nB,2025-05-21,payer,")
    shops.run("forget HEAD")
    assert offered(shops) == [("C", ["amount"])]
    assert len(shops.sql("SELECT 1 FROM personal WHERE contract IS NULL")) == 1
