"""A payer's money. By hand: A owes 5,500, B 8,500 and C, who has no payer, 7,000."""

import pytest

from tests.bank_files import transfer_notice
from tests.payers.head_office import balances, bill_may
from tests.printing.pages import ISSUER, printed

OWED = (5500, 8500, 7000)
TRANSFER = 1, "070520", 14000, 900, False
CANCELLATION = 1, "070520", 14000, 900, True


@pytest.fixture
def shops(shops):
    return bill_may(shops)


def pay(book, owner, yen, reference="P", on="2025-05-20", options="", status=0):
    return book.run(f"pay {owner} {yen} --reference {reference} --on {on} {options}", status)


def bank(book, *rows, status=0):
    return book.load("bank", transfer_notice(rows), "--on 2025-05-31", status)


def offsets(book):
    return [tuple(each.values()) for each in book.json("payer HEAD")["offsets"]]


def late_charges_by_july(book):
    book.load("readings", "meter,date,reading\nMA,2025-06-02,30\nMA,2025-07-02,30\nMB,2025-06-16,50\nMB,2025-07-16,50")
    book.bill("2025-07-16")
    return book.charges("contract", "amount_yen", kind="surcharge")


@pytest.mark.parametrize(
    ("owner", "yen", "left"),
    [
        ("HEAD", 6000, (0, 8000)),
        ("HEAD", 15000, (-1000, 0)),
        ("B", 8500, (5500, 0)),
        ("B", 10000, (4000, 0)),
        ("B", 15000, (0, -1000)),
        ("B", 5500, (0, 8500)),  # It is just what the older shop owes.
    ],
)
def test_money_pays_the_oldest_debt_after_those_of_a_shop_that_it_names(shops, owner, yen, left):
    pay(shops, owner, yen)
    assert balances(shops) == (*left, 7000)


@pytest.mark.both_databases
def test_a_receipt_is_skipped_revised_reversed_and_undone_whole(shops):
    pay(shops, "HEAD", 14000)
    assert "1 already recorded" in shops.load("payments", "reference,contract,date,amount\nP,HEAD,2025-05-20,14000").out
    assert "14,000 yen from HEAD" in pay(shops, "A", 14000, status=1).err
    assert "--override" in pay(shops, "A", 14000, "AGAIN", status=1).err
    pay(shops, "HEAD", 6000, options="--revise --reason mistyped")
    assert balances(shops) == (0, 8000, 7000)
    assert "whole amount" in pay(shops, "HEAD", 5500, "R", options="--reverses P", status=1).err
    assert "belongs to HEAD" in pay(shops, "A", 5500, "R", options="--reverses P", status=1).err
    pay(shops, "HEAD", 6000, "R", options="--reverses P")
    assert "1 already recorded" in pay(shops, "HEAD", 6000, "R", options="--reverses P").out
    assert balances(shops) == OWED
    (receipt,) = shops.json("payer HEAD")["receipts"]
    assert (receipt["parts"], receipt["is_reversed"]) == ({"A": 5500, "B": 500}, True)
    for left in ((0, 8000, 7000), (0, 0, 7000)):
        shops.run("undo pay --reason mistaken")
        assert balances(shops) == left


def test_a_transfer_finds_its_payer_replaces_a_typed_one_and_is_cancelled_whole(shops):
    pay(shops, "A", 14000)
    bank(shops, TRANSFER)
    assert "1 already recorded" in bank(shops, TRANSFER).out
    assert "1 already recorded" in pay(shops, "A", 14000).out
    assert balances(shops) == (0, 0, 7000)
    bank(shops, CANCELLATION)
    assert balances(shops) == OWED


def test_a_former_contracts_debts_stay_the_payers_and_its_later_ones_do_not(shops):
    shops.run("change A payer --on 2025-05-10")
    shops.read("2025-06-02,60", meter="MA")
    shops.bill("2025-06-02")
    pay(shops, "HEAD", 15000, on="2025-06-03")
    assert balances(shops) == (5500, -1000, 7000)
    assert shops.json("payers")[0]["balance_yen"] == -1000
    shops.load("payers", "payer,name,customer_number\nIDLE,架空物産,901")
    assert "has no contract" in pay(shops, "IDLE", 100, "Q", status=1).err
    assert "in suspense" in bank(shops, (2, "070520", 100, 901, False)).text


def test_a_disputed_debt_is_paid_last(shops):
    shops.run("dispute open A-0001 high")
    pay(shops, "HEAD", 8500)
    assert balances(shops) == (5500, 0, 7000)


def test_a_disputed_bill_that_is_paid_in_time_does_not_become_late(shops):
    shops.run("dispute open A-0001 high")
    pay(shops, "HEAD", 5500)
    assert balances(shops) == (0, 8500, 7000)


def test_receipts_entered_out_of_order_make_nobody_late(shops):
    pay(shops, "HEAD", 8500, "SECOND", "2025-06-05")
    pay(shops, "HEAD", 5500, "FIRST", "2025-05-22")
    assert late_charges_by_july(shops) == []


def test_one_persons_limit_counts_all_of_a_payers_reversals(shops):
    shops.run("settings set second_person_yen=10000")
    pay(shops, "HEAD", 7000)
    pay(shops, "HEAD", 7000, "Q", "2025-05-21")
    pay(shops, "HEAD", 7000, "R", "2025-05-22", "--reverses P")
    pay(shops, "HEAD", 7000, "S", "2025-05-22", "--reverses Q", None)
    assert len(shops.json("approval list")) == 1


def lower_a_by_3000(book):
    """A's bill is paid, and then corrected from 30 m³ to 10."""
    pay(book, "HEAD", 5500)
    book.revise("readings", "meter,date,reading\nMA,2025-05-02,10")
    book.run("correct --on 2025-05-25")


def test_credit_on_one_contract_is_neither_demanded_nor_late_on_another(shops):
    lower_a_by_3000(shops)
    demands = {row["contract"]: row["to_remind_yen"] for row in shops.json("dunning --as-of 2025-07-10")}
    assert demands["B"] == 5500
    pay(shops, "B", 5500, "NET", "2025-06-05")
    assert offsets(shops) == [("2025-05-20", "A", "B", 3000)]
    assert balances(shops, "2025-06-05") == (0, 0, 7000)
    passing = [row for row in shops.rows("export journal") if row["account"] == "Liabilities:Suspense"]
    assert sorted((row["debit_yen"], row["credit_yen"]) for row in passing) == [("0", "3000"), ("3000", "0")]


def test_an_offset_goes_when_its_payment_is_reversed_and_keeps_that_from_being_undone(shops):
    lower_a_by_3000(shops)
    paid = shops.json("batches")
    pay(shops, "HEAD", 5500, "NET", "2025-06-05")
    first = next(each["batch"] for each in paid if each["kind"] == "pay")
    assert "Later work rests" in shops.run(f"undo {first} --reason mistaken", 1).err
    pay(shops, "HEAD", 5500, "BOUNCED", "2025-06-06", "--reverses P")
    assert (balances(shops), offsets(shops)) == ((2500, 3000, 7000), [])
    shops.run("undo pay --reason mistaken")
    assert balances(shops) == (0, 0, 7000)
    shops.run("undo pay --reason mistaken")
    assert (balances(shops), offsets(shops)) == ((-3000, 8500, 7000), [])


def test_credit_that_the_next_bill_took_still_pays_an_older_debt_in_time(shops):
    lower_a_by_3000(shops)
    shops.read("2025-06-02,40", meter="MA")
    shops.bill("2025-06-02")
    pay(shops, "HEAD", 5500, "NET", "2025-06-05")
    assert balances(shops) == (5500, 0, 7000)


def test_a_final_bill_carries_no_late_charge_on_what_other_credit_covers(shops):
    shops.run("charge A --amount=-20000 --description おわび --reference G --on 2025-05-30")
    shops.read("2025-06-02,30", meter="MA")
    shops.bill("2025-06-02")
    shops.run("move-out B --on 2025-06-16 --reading 50")
    assert shops.charges(kind="surcharge") == []
    assert offsets(shops)[0] == ("2025-05-30", "A", "B", 8500)


@pytest.mark.slow
def test_an_invoice_shows_an_offset(shops):
    shops.run(ISSUER)
    lower_a_by_3000(shops)
    pay(shops, "HEAD", 5500, "NET", "2025-06-05")
    shops.read("2025-06-16,60", meter="MB")
    shops.bill("2025-06-16")
    page = printed(shops, "B-0002")
    assert "他のご契約との相殺" in page
    assert "当社での調整" not in page
