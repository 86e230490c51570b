"""Discounts that turn on a contract's history, and several on one bill."""

import pytest

from tests.bank_files import debit_result
from tests.printing.pages import ISSUER, lacking, printed
from tests.tariffs.plans import MANDATES, change, months, plan, step

WELCOME = plan('discount = { percent = 10, of = "volumetric", rounding = "down", first_bills = 3 }')
DEBIT = plan('discount = { name = "口座振替割引", yen = 55, direct_debit = true, at_zero_usage = true }')
FULL, WELCOMED, DEBITED = 5500, 5050, 5445


def mandate(book, day, account="1234567"):
    return book.load("mandates", f"{MANDATES}C,{day},5,123,1,{account},ｶｸｳ,")


def test_first_bills_are_counted_from_a_change_of_plan_and_only_once(book):
    book.tariff(WELCOME)
    book.tariff(plan(name="plain"))
    book.open("plain", "2020-12-16")
    months(book, 1, 3)
    change(book, "2021-03-15,tariff,plan", "2021-05-01,tariff,plain", "2021-08-01,tariff,plan")
    months(book, 4, 8)
    assert book.charges() == [*[FULL] * 3, WELCOMED, WELCOMED, *[FULL] * 3, WELCOMED, FULL, FULL]
    assert "this is number 3" in step(book.json("replay C-0009"), "first_bills")["text"]


def test_a_voided_reading_moves_the_count_on(book):
    book.tariff(WELCOME)
    book.open("plan", "2020-12-16", continuing="no")
    months(book, 1, 5)
    assert book.charges() == [*[WELCOMED] * 3, FULL, FULL]
    book.revise("readings", "meter,date,kind\nMC,2021-02-15,void")
    book.run("correct --on 2021-05-20")
    assert book.charges("period_end", "amount_yen")[-1] == ("2021-04-15", -450)


def test_bills_from_the_old_system_count_whenever_they_are_imported(book):
    book.tariff(WELCOME)
    assert "import their earlier usage" in book.open("plan", "2020-12-16").err
    book.load("usage", "contract,period_end,usage\nC,2020-12-15,30")
    months(book, 1, 3)
    assert book.charges() == [WELCOMED, WELCOMED, FULL]
    book.load("usage", "contract,period_end,usage\nC,2020-11-15,30")
    book.run("correct --on 2021-03-20")
    assert book.charges("period_end", "amount_yen", kind="correction") == [("2021-02-15", 450)]


def test_a_quote_is_for_continuing_supply(lite):
    lite.tariff(WELCOME)
    options = ("", "--bill-number 3", "--bill-number 4")
    assert [lite.quote("plan", 30, "2021-01-15", each)["amount_yen"] for each in options] == [FULL, WELCOMED, FULL]


def test_the_debit_discount_follows_the_mandate_in_whatever_order_it_is_told(book):
    book.tariff(DEBIT)
    book.open("plan", "2020-12-16", customer_number=42)
    months(book, 1, 2)
    assert "correct" in mandate(book, "2021-02-15").err
    book.run("correct --on 2021-02-20")
    months(book, 3, 2)
    assert book.charges() == [FULL, FULL, -55, DEBITED, DEBITED]
    book.load("bank", debit_result("0327", [(42, 5000, 3)]), "--on 2021-03-27")
    book.run("correct --on 2021-04-20")
    months(book, 5, 1)
    mandate(book, "2021-06-01", "7654321")
    months(book, 6, 2)
    assert book.charges()[5:] == [55, FULL, DEBITED, DEBITED]
    change(book, "2021-07-01,succession,架空 次郎")
    book.run("correct --on 2021-07-20")
    assert book.charges()[9:] == [55]


def test_a_failure_that_proves_to_be_a_payment_leaves_the_mandate_standing(book):
    book.tariff(DEBIT)
    book.open("plan", "2020-12-16", customer_number=42)
    mandate(book, "2020-12-16")
    months(book, 1, 1)
    book.load("bank", debit_result("0127", [(42, DEBITED, 2)]), "--on 2021-01-27")
    months(book, 2, 1)
    book.load("bank", debit_result("0127", [(42, DEBITED, 0)]), "--on 2021-01-27 --revise --reason 'Bank erred'")
    book.run("correct --on 2021-02-20")
    assert book.charges() == [DEBITED, FULL, -55]


def test_a_mandate_that_a_bill_rests_on_is_not_undone_and_other_tariffs_ignore_one(book):
    book.tariff(DEBIT)
    book.tariff(plan(name="plain"))
    book.open("plan", "2020-12-16", customer_number=42)
    book.open("plain", "2020-12-16", "D", customer_number=43)
    mandate(book, "2020-12-16")
    book.read("2021-01-15,30", meter="MD")
    months(book, 1, 1)
    assert "(bill)" in book.run("undo mandates --reason Slip", 1).err
    assert book.load("mandates", f"{MANDATES}D,2020-12-16,5,123,1,1,ｶｸｳ,").err == ""


@pytest.mark.parametrize(("whole", "amount"), [("charge", 4400), ("remainder", 4455)])
def test_several_discounts_come_off_in_their_order_and_are_printed_by_name(lite, whole, amount):
    lite.run(ISSUER)
    first, second = (f'name = "{name}", percent = 10, rounding = "down"' for name in ("暖房割引", "長期割引"))
    lite.tariff(plan(f'discounts = [{{ {first} }}, {{ {second}, of = "{whole}" }}]'))
    lite.open("plan", "2020-12-16")
    months(lite, 1, 1)
    assert lite.charges() == [amount]
    assert not lacking(printed(lite, "C-0001"), "割引 暖房割引 -550 円", f"割引 長期割引 -{4950 - amount} 円")


def test_a_flat_discount_stops_at_the_charge_of_a_short_period(book):
    book.tariff(DEBIT)
    book.open("plan", "2021-01-15", customer_number=42, continuing="no")
    mandate(book, "2021-01-15")
    book.read("2021-01-15,0", "2021-02-15,0")
    book.bill("2021-02-15")
    assert book.charges() == [0, 945]  # One day's basic charge is 33 yen.
