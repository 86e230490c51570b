"""Figures chosen so that the wrong rounding, or a bound off by one, changes a yen."""

from decimal import Decimal

import pytest

from gasledger.rules import compensation
from gasledger.rules.tariff import Compensation
from gasledger.rules.trace import SILENT
from tests.book import made_up_tariff
from tests.given import held, refused


def billed(given, *readings):
    given.read(*readings)
    given.bill("2023-12-31")
    return given.charges()


def test_each_fuel_price_and_their_average_round_half_up(given):
    # 50,085 → 50,090; the average 50,095 → 50,100; a change of 100 adds 1.10.
    given.tariff(
        made_up_tariff(extra="fuel = { base_price = 50000, weights = { lng = 0.5, lpg = 0.5 }, yen_per_100 = 1 }")
    )
    given.prices("2023-06", lng=50085, lpg=50100)
    assert given.quote("made-up", 1, "2023-06-15").unit_price == "101.10"


def test_a_subsidy_may_take_a_price_to_zero_but_not_below(given):
    given.tariff(made_up_tariff(unit=50, charge=""))
    given.prices("2023-06", subsidy=50)
    given.prices("2023-07", subsidy="50.01", override="Checked")
    prices = given.month_prices("made-up", "2023-06")
    assert (prices.fuel_change, prices.tables[0].unit_price) == (0, "0.00")
    with held("negative_price", "below zero"):
        given.month_prices("made-up", "2023-07")


def test_a_prorated_basic_charge_is_cut_to_the_sen(given):
    given.tariff(made_up_tariff(unit="100.33"))
    given.open("made-up", "2023-05-27")
    assert billed(given, "2023-06-15,1") == [766]  # 666.66 + 100.33


def test_each_part_of_a_split_period_is_floored(given):
    given.tariff(made_up_tariff(unit="100.7"))
    given.tariff(
        made_up_tariff(
            effective="2023-06-01", basic="1200.6", unit="200.7", extra="transition = { split_by_days = true }"
        )
    )
    given.open("made-up", "2023-05-16")
    assert billed(given, "2023-06-15,30") == [5720]  # 15 m³ each: 1,510 + 3,010 + 1,200.6


def test_a_period_that_starts_with_a_revision_is_not_split(given):
    given.tariff(made_up_tariff(effective="2023-06-01", extra="transition = { split_by_days = true }"))
    given.open("made-up", "2023-06-01")
    assert billed(given, "2023-06-30,10") == [2000]


@pytest.mark.parametrize(
    ("discount", "amount"),
    [('percent = 10, rounding = "up"', 609), ('percent = 50, rounding = "up", cap = 100, prorate_cap = true', 611)],
)
def test_a_discount_rounds_up_and_a_prorated_cap_down(given, discount, amount):
    # 20 days cost 677. 67.7 rounds up to 68; the cap of 66.67 is floored.
    given.tariff(made_up_tariff(basic=1001, unit=10, extra=f"discount = {{ {discount} }}"))
    given.open("made-up", "2023-05-27")
    assert billed(given, "2023-06-15,1") == [amount]
    given.tariff(made_up_tariff("tiny", basic=901, extra='discount = { percent = 10, rounding = "up" }'))
    assert given.quote("tiny", 1, "2023-06-15").discount_yen == 101


@pytest.mark.parametrize(("rule", "amount"), [("by_days", 2000), ("general", 2001), ("optional", 2000)])
def test_the_period_of_a_loss_is_floored_or_priced_as_the_tariff_says(given, rule, amount):
    given.tariff(made_up_tariff("general", basic=1001))
    given.tariff(made_up_tariff(extra=f'general_tariff = "general"\nloss = {{ period_of_loss = "{rule}" }}'))
    given.open("made-up", "2023-05-16")
    given.change("device_removed", "2023-05-17")
    assert billed(given, "2023-06-15,10") == [amount]


@pytest.mark.parametrize(
    ("changes", "amount"),
    [
        ("05-20,suspended,supplier 05-23,resumed, 06-01,suspended,customer 06-05,resumed,", 766),
        ("05-12,suspended,supplier 06-12,resumed,", 0),
    ],
)
def test_suspensions_add_up_and_leave_no_less_than_zero_days(given, changes, amount):
    given.tariff(made_up_tariff())
    given.open("made-up", "2023-05-12")
    for change in changes.split():
        on, kind, cause = change.split(",")
        given.change(kind, f"2023-{on}", cause)
    assert billed(given, "2023-06-15,0") == [amount]


def test_a_period_that_ends_on_the_day_of_a_tax_rise(given):
    given.flat_prices("furukawa", "2019-10")
    given.open("furukawa-hot-water", "2019-09-02")
    given.open("furukawa-hot-water", "2019-10-01", "NEW", continuing=False)
    for meter in ("MC", "MNEW"):
        given.read("2019-10-01,0", meter=meter)
    given.bill("2019-10-01")
    assert given.charges("tax_yen") == [57, 2]  # 8% of 719, and 10% of 23.


@pytest.mark.parametrize(
    ("old", "new", "supplier_delay", "interest"),
    [
        ("grace_days = 10", 'grace_days = 10, instalments = "whole_charge"', False, 548),
        ("due_days = 30", "due_days = 30, excuse_supplier_delay = false", True, 424),
        ("due_days = 30", "due_days = 30, due_moves_past_holidays = false", False, 506),
    ],
)
def test_settings_of_late_payment(given, old, new, supplier_delay, interest):
    # 27.4 yen a day. The halves come 11 and 20 days after 18 July, or 14 and 23 after the 15th.
    given.tariff(made_up_tariff(basic=110000).replace(old, new))
    given.give_bills_at_the_reading()
    given.open("made-up", "2023-05-16")
    billed(given, "2023-06-15,0,final")
    for day in ("2023-07-29", "2023-08-07"):
        given.pay(day, 55000, supplier_delay=supplier_delay)
    given.bill("2023-12-31")
    assert given.charges(kind="interest") == [interest]


def test_a_spike_is_measured_against_the_highest_and_a_rollover_reaches_the_tenth(given):
    given.tariff(made_up_tariff(basic=0, unit=1))
    given.open("made-up", "2023-05-16", start_reading=9999, meter_digits=4)
    assert billed(given, "2023-06-15,999", "2023-07-15,1009", "2023-08-15,3009") == [1000, 10, 2000]


def test_a_tariff_may_refuse_blank_facts(given):
    conditions = '[{ fact = "rated_kw", at_most = 3 }, { fact = "take_percent", at_least = 80 }]'
    given.tariff(made_up_tariff(extra=f'eligibility = {{ blank_facts = "refuse", conditions = {conditions} }}'))
    with refused("contract.not_eligible", "rated_kw to be at most 3, and rated_kw is blank"):
        given.open("made-up", "2023-05-16")
    given.open("made-up", "2023-05-16", rated_kw=1)


def test_compensations_are_floored_and_never_negative():
    terms, price, ten = Compensation(), Decimal("100.9"), Decimal(10)
    assert [compensation.cancellation_yen(terms, ten, Decimal(used), price, SILENT) for used in (9, 11)] == [100, 0]
    assert [compensation.take_shortfall_yen(terms, ten, Decimal(used), price, SILENT) for used in (9, 11)] == [201, 0]
    # 103% of 1,030 is 1,060.9.
    assert compensation.load_factor_yen(terms, dict.fromkeys((1, 2, 3), ten), price, 1030, 1000, SILENT) == 60
