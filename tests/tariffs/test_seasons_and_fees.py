"""Plans for some months only, soft caps, long final periods, and fees for paper."""

import pytest

from tests.printing.pages import ISSUER, SLIPS, lacking, printed
from tests.tariffs.plans import MANDATES, TABLE, change, months, plan, step

WINTER_ONLY = (
    f'{{ months = [1, 2], tables = [{TABLE}] }}, {{ general = true, clause = "§2", free_at_zero_usage = true }}'
)
WINTER = plan('general_tariff = "general"', season=WINTER_ONLY)
DEARER = '{ tables = [{ name = "G", basic = 800, unit = 200 }] }'
FEES = plan(
    'fees = [{ name = "書面発行手数料", when = "paper_bill", yen = 165, clause = "§20" }, '
    '{ name = "払込票発行手数料", when = "payment_slip", yen = 220 }]'
)


def test_the_general_tariff_prices_the_other_months_and_its_revision_reaches_them(book):
    book.tariff(WINTER)
    book.open("plan", "2020-12-16")
    months(book, 1, 2)
    months(book, 3, 1, status=3)
    assert "The tariff general is not in the ledger" in book.json("holds")[0]["reason"]
    book.tariff(plan(name="general", season=DEARER))
    book.bill("2021-03-15")
    assert book.charges() == [5500, 5500, 6800]
    assert step(book.json("replay C-0003"), "general_months")["clause"] == "§2"
    book.tariff(plan(name="general", season=DEARER.replace("800", "900")), "--revise --reason Mistyped")
    book.run("correct --on 2021-03-20")
    assert book.charges("period_end", "amount_yen", kind="correction") == [("2021-03-15", 100)]


def test_a_bill_of_nothing_is_printed_owes_nothing_and_can_be_corrected(book):
    book.run(ISSUER)
    book.tariff(WINTER)
    book.tariff(plan(name="general", season=DEARER))
    book.open("plan", "2021-02-16")
    months(book, 3, 3, m3=0)
    assert (book.charges(), book.json("dunning --as-of 2021-12-01")) == ([0, 0, 0], [])
    assert not lacking(printed(book, "C-0003"), "今回のお支払いはありません", "ご使用がないため無料")
    book.revise("readings", "meter,date,reading\nMC,2021-05-15,1")
    book.run("correct --on 2021-05-20")
    assert book.balance("2021-05-20") == 1000
    book.run("close --month 2021-05")


def test_two_plans_that_leave_a_month_to_each_other_hold_it(lite):
    lite.tariff(WINTER)
    lite.tariff(plan('general_tariff = "plan"', name="general", season=WINTER_ONLY))
    assert "no tables of its own" in lite.run("quote plan --usage 1 --period-end 2021-03-15", 1).err


def test_a_revision_that_extends_the_season_splits_with_the_general_tariff(lite):
    lite.tariff(WINTER)
    lite.tariff(plan(name="general", season=DEARER))
    lite.tariff(plan("transition = { split_by_days = true }", effective="2021-06-26"))
    assert lite.quote("plan", 30, "2021-07-15")["amount_yen"] == 6000  # 1,000 + 200 × 10 + 150 × 20


@pytest.mark.parametrize(("butane", "change_yen"), [(61050, 1100), (61040, 1000), (58950, -1100), (58960, -1000)])
def test_a_change_rounded_half_up_is_rounded_by_its_size(lite, butane, change_yen):
    fuel = 'base_price = 60000, yen_per_100 = 0.1, weights = { butane = 1 }, change_rounding = "half_up"'
    lite.tariff(plan(f"fuel = {{ {fuel} }}"))
    rows = "".join(f"2021-0{month},ブタン,1000,{butane}\n" for month in (1, 2, 3))
    lite.load("trade-statistics", f"month,fuel,tonnes,thousand_yen\n{rows}")
    assert lite.json("tariff prices plan --month 2021-06")["fuel_change"] == change_yen


def test_a_paper_fee_goes_on_the_next_bill_and_none_follows_the_last(book):
    book.run(ISSUER)
    book.tariff(FEES)
    book.open("plan", "2020-12-16", paper_bill="yes")
    change(book, "2021-02-01,paper_bill,no", "2021-03-15,書面発行,はい")
    months(book, 1, 3)
    book.pay("2021-02-01", 20000)
    book.read("2021-04-15,120,final")
    book.bill("2021-12-31")
    invoices = book.rows("export invoices")
    # 5,665 yen contain 515 of tax.
    assert [(row["charges_yen"], row["tax_yen"]) for row in invoices] == [("5500", "500"), ("5665", "515")] * 2
    assert step(book.json("replay C-0003"), "fee")["clause"] == "§20"
    assert not lacking(printed(book, "C-0002"), "書面発行手数料")


def test_a_slip_fee_is_only_for_a_slip_that_is_printed(book):
    book.run(ISSUER)
    book.tariff(FEES)
    book.open("plan", "2020-12-16", customer_number=42)
    months(book, 1, 1)  # No slips are set up.
    book.run(SLIPS)
    book.read("2021-02-15,60", "2021-03-15,90")
    book.bill("2021-03-15")  # Two invoices, and one slip.
    book.pay("2021-03-16", 23000)
    months(book, 4, 1)  # In credit.
    book.load("mandates", f"{MANDATES}C,2021-05-20,5,123,1,1234567,ｶｸｳ,")
    months(book, 5, 2)
    assert book.charges("period_end", "amount_yen", kind="other") == [("2021-03-15", 220)]


def test_a_fee_goes_with_its_undone_run_and_its_annulled_contract(book):
    book.tariff(FEES)
    book.open("plan", "2020-12-16", paper_bill="yes")
    months(book, 1, 2)
    book.run("undo bill --reason Slip --on 2021-02-16")
    book.bill("2021-02-16")
    months(book, 3, 1)
    assert book.balance("2021-03-31") == 3 * 5500 + 2 * 165
    change(book, "2021-04-01,annulled,")
    book.run("correct --on 2021-04-01")
    book.bill("2021-04-01")
    assert book.balance("2021-12-31") == 0
