"""Periods, meters, versions, tax changes and due dates. The made-up tariff is 1,000 yen and 100 a m³."""

from datetime import date, timedelta

import pytest

from tests.book import made_up_tariff
from tests.given import held
from tests.tariffs.plans import plan


@pytest.fixture
def simple(given):
    given.tariff(made_up_tariff())
    return given


def test_proration_starts_at_exactly_the_stated_days(simple):
    # The basic charge is 1,000 × days / 30, and 10 m³ add 1,000.
    cases = {
        ("regular", 24): 1800,
        ("regular", 25): 2000,
        ("regular", 35): 2000,
        ("regular", 36): 2200,
        ("opening", 1): 1033,
        ("opening", 29): 1966,
        ("opening", 30): 2000,
        ("opening", 35): 2000,
        ("opening", 36): 2200,
        ("final", 29): 1966,
        ("final", 30): 2000,
        ("final", 36): 2200,
        ("delayed", 40): 2000,
        ("delayed", 20): 1666,
    }
    for kind, days in cases:
        name, start = f"{kind}{days}", date(2023, 6, 15) - timedelta(days - 1)
        simple.open("made-up", str(start), name, continuing=kind != "opening")
        reading = "2023-06-15,10,final" if kind == "final" else "2023-06-15,10"
        simple.read(reading, meter=f"M{name}", supplier_delay=kind == "delayed")
    simple.bill("2023-06-15")
    assert dict(simple.charges("contract", "amount_yen")) == {
        f"{kind}{days}": yen for (kind, days), yen in cases.items()
    }


def test_a_prorated_period_picks_its_table_by_unrounded_monthly_usage(given):
    # 15 m³ in 22 days is 20.45 a month: table B. 1,056 × 22 / 30 = 774.40, plus 1,956.90.
    given.flat_prices("tokyo", "2023-06", 2)
    given.open("tokyo-general", "2023-05-25")
    given.read("2023-06-15,15", "2023-07-25,45")
    given.bill("2023-07-31")
    assert given.charges() == [2731, 4969]  # Tokyo leaves the 40-day period alone.


def test_yugawara_takes_the_full_basic_charge_only_when_the_customer_stops(given):
    given.flat_prices("yugawara", "2020-06")
    for name in "ABCD":
        given.open("yugawara-commercial", "2020-06-01", name)
    given.read("2020-06-15,100,final", meter="MA")
    given.read("2020-06-15,100,final", meter="MB")
    given.change("terminated", "2020-06-15", "supplier", contract="B")
    for name, cause in (("C", "customer"), ("D", "supplier")):
        given.read("2020-06-30,100", meter=f"M{name}")
        given.change("suspended", "2020-06-05", cause, contract=name)
        given.change("resumed", "2020-06-20", contract=name)
    given.bill("2020-06-30")
    assert given.charges() == [26459, 20959, 26459, 20959]  # 11,000 or 5,500, plus 15,459.


@pytest.mark.parametrize(
    ("digits", "last", "new", "usage"),
    [(3, 900, 99, "199"), (3, 899, 20, None), (3, 990, 100, None), (None, 990, 20, None)],
)
def test_a_lower_reading_is_a_rollover_only_from_the_top_tenth_to_the_bottom(simple, digits, last, new, usage):
    simple.open("made-up", "2023-05-16", start_reading=last, meter_digits=digits)
    simple.read(f"2023-06-15,{new}")
    if usage:
        simple.bill("2023-06-30")
    else:
        with held("backward_reading"):
            simple.bill("2023-06-30")
    assert simple.charges("usage_m3") == [usage] * bool(usage)


@pytest.mark.parametrize(
    ("usual", "then", "is_held"), [(10, 210, False), (10, 211, True), (100, 500, False), (100, 501, True)]
)
def test_a_spike_is_held_only_past_both_bounds(simple, usual, then, is_held):
    simple.open("made-up", "2023-05-16")
    simple.read(f"2023-06-15,{usual}", f"2023-07-14,{usual + then}")
    if is_held:
        with held("usage_spike"):
            simple.bill("2023-07-31")
    else:
        simple.bill("2023-07-31")


def test_a_spike_is_judged_against_twelve_periods_only(simple):
    simple.open("made-up", "2021-12-16")
    simple.read(*(f"2022-{month:02d}-15,{900 + month}" for month in range(1, 13)), "2023-01-15,913", "2023-02-15,2000")
    simple.bill("2023-01-31")
    with held("usage_spike", "highest of 1"):
        simple.bill("2023-02-28")


def test_overestimates_in_a_row_are_shared_and_corrected_by_the_run(simple):
    simple.open("made-up", "2023-04-16")
    for reading in ("2023-05-15,30", "2023-06-15,,estimated", "2023-07-14,,estimated", "2023-08-15,41"):
        simple.read(reading)
        simple.correct("2023-08-15")
        simple.bill(reading[:10])
    # 11 m³ over three periods: 3, 4 and 4.
    assert simple.charges("kind", "amount_yen") == [
        *[("gas", 4000)] * 3,
        ("correction", -2700),
        ("correction", -2600),
        ("gas", 1400),
    ]
    assert simple.correct("2023-08-16") == []


def test_a_first_estimate_is_zero_and_the_next_period_takes_the_rest(simple):
    simple.open("made-up", "2023-05-16")
    simple.read("2023-06-15,,estimated", "2023-07-14,25", "2023-08-15,,estimated", "2023-09-15,50")
    simple.bill("2023-09-30")
    assert simple.charges("usage_m3") == ["0", "25", "25", "0"]


def test_an_estimate_billed_at_its_share_is_corrected_when_the_unbilled_reading_is_revised(simple):
    simple.open("made-up", "2023-04-16")
    simple.read("2023-05-15,30", "2023-06-15,,estimated", "2023-07-14,40")
    simple.bill("2023-06-15")
    simple.reread("2023-07-14,100")
    simple.bill("2023-07-14")
    simple.correct("2023-07-15")
    assert simple.charges("usage_m3") == ["30", "5", "40", "25"]


@pytest.mark.parametrize(
    ("transition", "amounts"),
    [
        ("", [7400, 7400, 7400]),
        ('transition = { previous_through = 2023-06-30, applies_to = "all" }', [4100, 4100, 7400]),
        ('transition = { previous_through = 2023-06-30, applies_to = "continuing" }', [4100, 7400, 7400]),
        # 31 m³ × 16 / 31 days at 100, the other 15 at 200, and the new basic charge.
        ("transition = { split_by_days = true }", [5800, 7400, 7400]),
    ],
)
def test_a_revision_applies_as_its_transition_says(simple, transition, amounts):
    simple.tariff(made_up_tariff(effective="2023-06-01", basic=1200, unit=200, extra=transition))
    simple.open("made-up", "2023-05-16")
    simple.open("made-up", "2023-06-01", "NEW", continuing=False)
    simple.read("2023-06-15,31")
    simple.read("2023-06-30,31", "2023-07-31,62", meter="MNEW")
    simple.bill("2023-07-31")
    assert simple.charges() == amounts


def test_bundled_transitions_hold_for_the_missing_previous_version(given):
    given.flat_prices("noda", "2012-12", 2)
    given.flat_prices("furukawa", "2014-04", 2)
    for tariff, too_early, priced in (
        ("noda-cogeneration", "2012-12-31", "2013-01-01"),
        ("furukawa-hot-water", "2014-04-30", "2014-05-01"),
    ):
        with held("missing_version", "version before"):
            given.quote(tariff, 1, too_early)
        assert given.quote(tariff, 1, priced).table == "A"


def test_the_first_bill_after_a_tax_rise_keeps_the_old_rate(given):
    given.flat_prices("furukawa", "2019-10")
    given.open("furukawa-hot-water", "2019-09-06")
    given.open("furukawa-hot-water", "2019-10-01", "NEW", continuing=False)
    given.read("2019-10-05,10", "2019-10-31,20")
    given.read("2019-10-31,10", meter="MNEW")
    given.bill("2019-10-31")
    assert given.charges("amount_yen", "tax_yen") == [(2806, 207), (2858, 259), (2858, 259)]  # 2,599 at 8% and 10%.


def test_a_period_before_any_tax_rate_is_held(given):
    given.tariff(made_up_tariff(effective="1990-01-01"))
    with held("missing_tax_rate", "tax add"):
        given.quote("made-up", 1, "1997-03-31")


@pytest.mark.parametrize(
    ("read_on", "due"),
    [
        ("2026-08-20", "2026-09-24"),
        ("2025-12-01", "2026-01-05"),
        ("2020-06-23", "2020-07-27"),
        ("2024-11-30", "2024-12-30"),
        ("2024-04-03", "2024-05-07"),
    ],
)
def test_a_due_date_moves_past_real_holidays(given, read_on, due):
    """Silver Week with its citizens' holiday, the new year, the Olympic holidays of 2020, and Golden Week."""
    given.tariff(made_up_tariff())
    given.open("made-up", str(date.fromisoformat(read_on) - timedelta(29)))
    given.read(f"{read_on},1")
    given.bill(read_on)
    assert given.charges("due_date") == [due]


@pytest.mark.parametrize(
    ("charge", "section", "amount"),
    [
        ("", "", 2600),
        ("basic_per_meter = true", "", 3600),
        ("subsidy = false", "", 3000),
        ("", "proration = { short_days = 31 }", 2633),
    ],
)
def test_general_rules_are_settings_of_the_tariff(given, charge, section, amount):
    given.tariff(made_up_tariff(charge=charge, extra=section))
    given.prices("2023-06", subsidy=20)
    given.open("made-up", "2023-05-16", meters=["A", "B"])
    for meter in "AB":
        given.read("2023-06-15,10", meter=meter)
    given.bill("2023-06-30")
    assert given.charges() == [amount]


@pytest.mark.parametrize(("setting", "amount"), [("", 1200), (", prorate_cap = true", 1350)])
def test_a_discount_cap_is_not_prorated_unless_the_tariff_says_so(given, setting, amount):
    given.tariff(made_up_tariff(extra=f'discount = {{ percent = 50, rounding = "down", cap = 300{setting} }}'))
    given.open("made-up", "2023-06-01")
    given.read("2023-06-15,10")
    given.bill("2023-06-30")
    assert given.charges() == [amount]


@pytest.mark.parametrize(("reading", "yen"), [("02-04,0,final", 1166), ("02-03,0,final", 1000), ("02-04,0", 1000)])
def test_only_a_final_period_is_long_from_its_own_bound(given, reading, yen):
    given.tariff(plan("proration = { final_long_days = 35 }"))
    given.open("plan", "2021-01-01")
    given.read(f"2021-{reading}")
    given.bill("2021-02-04")
    assert given.charges() == [yen]


@pytest.mark.parametrize("moved_to", ["2023-06-14", "2023-06-16"])
def test_days_that_a_standing_bill_covers_are_held_until_correct(simple, moved_to):
    simple.open("made-up", "2023-05-16")
    simple.read("2023-06-15,30")
    simple.bill("2023-06-15")
    simple.reread("2023-06-15,,void", f"{moved_to},30", "2023-07-14,40")
    with held("days_already_billed"):
        simple.bill("2023-07-14")
    simple.correct("2023-07-14")
    simple.bill("2023-07-14")
    assert simple.balance("2023-07-14") == 4000 + 2000
