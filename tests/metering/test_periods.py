"""Periods, meters, versions, tax changes and deadlines. The made-up tariff is 1,000 yen and 100 a m³."""

from datetime import date, datetime, timedelta

import pytest

from gasledger import clock
from tests.book import made_up_tariff


@pytest.fixture
def simple(book):
    book.tariff(made_up_tariff())
    return book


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
    contracts, readings = (
        ["contract,tariff,start_date,meter,start_reading,continuing"],
        ["meter,date,reading,kind,supplier_delay"],
    )
    for kind, days in cases:
        contracts.append(
            f"{kind}{days},made-up,{date(2023, 6, 15) - timedelta(days - 1)},{kind}{days},0,{kind != 'opening'}"
        )
        readings.append(f"{kind}{days},2023-06-15,10,{'final' * (kind == 'final')},{kind == 'delayed'}")
    simple.load("contracts", "\n".join(contracts))
    simple.load("readings", "\n".join(readings))
    simple.bill("2023-06-15")
    assert dict(simple.charges("contract", "amount_yen")) == {
        f"{kind}{days}": yen for (kind, days), yen in cases.items()
    }


def test_a_prorated_period_picks_its_table_by_unrounded_monthly_usage(book):
    # 15 m³ in 22 days is 20.45 a month: table B. 1,056 × 22 / 30 = 774.40, plus 1,956.90.
    book.flat_prices("tokyo", "2023-06", 2)
    book.open("tokyo-general", "2023-05-25")
    book.read("2023-06-15,15", "2023-07-25,45")
    book.bill("2023-07-31")
    assert book.charges() == [2731, 4969]  # Tokyo leaves the 40-day period alone.


def test_yugawara_takes_the_full_basic_charge_only_when_the_customer_stops(book):
    book.flat_prices("yugawara", "2020-06")
    for name in "ABCD":
        book.open("yugawara-commercial", "2020-06-01", name)
    book.read("2020-06-15,100,final", meter="MA")
    book.read("2020-06-15,100,final", meter="MB")
    book.run("change B terminated supplier --on 2020-06-15")
    for name, cause in (("C", "customer"), ("D", "supplier")):
        book.read("2020-06-30,100", meter=f"M{name}")
        book.run(f"change {name} suspended {cause} --on 2020-06-05")
        book.run(f"change {name} resumed --on 2020-06-20")
    book.bill("2020-06-30")
    assert book.charges() == [26459, 20959, 26459, 20959]  # 11,000 or 5,500, plus 15,459.


def test_days_of_suspension_are_calendar_days_next_to_holidays_too(simple):
    """Tokyo Gas's fault of 2011. From 2 to 8 May spans Golden Week, and is 6 days."""
    simple.open("made-up", "2023-04-16")
    simple.load(
        "changes",
        "contract,date,change,value\nC,2023-05-08,resumed,\nC,2023-05-02,suspended,supplier\nC,2023-06-12,suspended,supplier",
    )
    simple.read("2023-05-15,10", "2023-06-15,20", "2023-07-14,20")
    simple.bill("2023-07-31")
    assert simple.charges() == [1800, 1900, 0]


def test_an_exchange_adds_both_meters_and_never_goes_negative(simple):
    simple.open("made-up", "2023-05-16", start_reading=8000)
    rows = (
        "MC3,2023-06-15,9,,,\nMC2,2023-06-15,6,exchange,MC3,9\nMC,2023-05-30,8014,exchange,MC2,1\nMC3,2023-07-14,29,,,"
    )
    simple.load("readings", f"meter,date,reading,kind,new_meter,new_reading\n{rows}")
    simple.bill("2023-07-31")
    assert simple.charges("period_start", "usage_m3") == [("2023-05-16", "19"), ("2023-06-16", "20")]
    assert "until 2023-05-30" in simple.read("2023-08-15,8100", status=1).err


@pytest.mark.parametrize(
    ("digits", "last", "new", "usage"),
    [(3, 900, 99, "199"), (3, 899, 20, None), (3, 990, 100, None), ("", 990, 20, None)],
)
def test_a_lower_reading_is_a_rollover_only_from_the_top_tenth_to_the_bottom(simple, digits, last, new, usage):
    simple.open("made-up", "2023-05-16", start_reading=last, meter_digits=digits)
    simple.read(f"2023-06-15,{new}")
    simple.bill("2023-06-30", 0 if usage else 3)
    assert simple.charges("usage_m3") == [usage] * bool(usage)


@pytest.mark.parametrize(
    ("usual", "then", "held"), [(10, 210, False), (10, 211, True), (100, 500, False), (100, 501, True)]
)
def test_a_spike_is_held_only_past_both_bounds(simple, usual, then, held):
    simple.open("made-up", "2023-05-16")
    simple.read(f"2023-06-15,{usual}", f"2023-07-14,{usual + then}")
    simple.bill("2023-07-31", 3 * held)


def test_a_spike_is_judged_against_twelve_periods_only(simple):
    simple.open("made-up", "2021-12-16")
    simple.read(*(f"2022-{month:02d}-15,{900 + month}" for month in range(1, 13)), "2023-01-15,913", "2023-02-15,2000")
    simple.bill("2023-01-31")
    assert "highest of 1" in simple.bill("2023-02-28", 3).err


def test_a_held_contract_waits_alone_until_the_named_command_frees_it(simple):
    simple.open("made-up", "2023-05-16")
    simple.open("made-up", "2023-05-16", "OTHER")
    simple.read("2023-06-15,10", "2023-07-14,900", "2023-08-15,910")
    simple.read("2023-06-15,5", meter="MOTHER")
    simple.bill("2023-08-31", 3)
    assert simple.charges() == [2000, 1500]
    (held,) = simple.json("holds")
    simple.run(held["fix"].partition(",")[0].removeprefix("gasledger "))
    assert simple.json("holds") == []
    simple.bill("2023-08-31")
    assert simple.charges() == [2000, 90000, 2000, 1500]


def test_a_release_lapses_when_its_reading_is_revised(simple):
    simple.open("made-up", "2023-05-16", start_reading=50)
    simple.read("2023-06-15,40")
    assert "--usage" in simple.run("release C --period-end 2023-06-15 --reason stuck", 1).err
    simple.run("release C --period-end 2023-06-15 --reason stuck --usage 7")
    simple.bill("2023-06-30")
    simple.revise("readings", "meter,date,reading\nMC,2023-06-15,60")
    simple.run("correct --on 2023-07-01")
    assert simple.charges() == [1700, 300]


def test_meters_in_parallel_are_one_bill_and_wait_for_each_other(simple):
    """The fault of Tokyo, Saibu and Hiroshima Gas: each meter billed as a contract of its own."""
    simple.load(
        "contracts",
        "contract,tariff,start_date,meter,start_reading,continuing,customer,address\nC,made-up,2023-05-16,A,0,yes,架空,架空町1\nC,made-up,2023-05-16,B,7,,,",
    )
    assert "one contract" in simple.open("made-up", "2023-05-16", "SECOND", 1, customer="架空", address="架空町１").err
    simple.read("2023-06-15,10", meter="A")
    assert "Meter B has no reading" in simple.bill("2023-06-30", 3).err
    simple.read("2023-06-15,12", meter="B")
    simple.bill("2023-06-30")
    assert simple.charges() == [2500]


def test_a_sub_meter_is_subtracted_upstream_and_its_revision_corrects_both(simple):
    """Hiroshima Gas's fault of 2009."""
    simple.load(
        "contracts",
        "contract,tariff,start_date,meter,start_reading,continuing,upstream_meter\nSUB,made-up,2023-05-16,S,0,yes,MC\nC,made-up,2023-05-16,MC,0,yes,",
    )
    simple.read("2023-06-15,50")
    assert "Meter S has no reading" in simple.bill("2023-06-30", 3).err
    simple.load(
        "readings", "meter,date,reading,kind,new_meter,new_reading\nS,2023-06-01,8,exchange,S2,0\nS2,2023-06-15,12,,,"
    )
    simple.bill("2023-06-30")
    simple.revise("readings", "meter,date,reading\nS2,2023-06-15,17")
    simple.run("correct --on 2023-07-01")
    assert simple.charges("contract", "amount_yen") == [("C", 4000), ("C", -500), ("SUB", 3000), ("SUB", 500)]


def test_a_sub_meter_that_was_recorded_as_independent_can_be_put_right(simple):
    simple.open("made-up", "2023-05-16")
    simple.open("made-up", "2023-05-16", "SUB")
    simple.load("readings", "meter,date,reading\nMC,2023-06-15,50\nMSUB,2023-06-15,20")
    simple.bill("2023-06-30")
    simple.open("made-up", "2023-05-16", "SUB", options="--revise --reason series", upstream_meter="MC")
    simple.run("correct --on 2023-07-01")
    assert simple.charges(kind="correction") == [-2000]


def test_a_meter_passes_to_the_next_occupant(simple):
    simple.open("made-up", "2023-05-16")
    assert "serves C" in simple.open("made-up", "2023-06-16", "NEXT", 1, meter="MC").err
    simple.read("2023-06-15,10,final")
    simple.open("made-up", "2023-06-16", "NEXT", meter="MC", start_reading=10, continuing="no")
    simple.read("2023-06-15,10,final", "2023-07-15,15")
    simple.bill("2023-07-31")
    assert simple.charges("contract", "amount_yen") == [("C", 2000), ("NEXT", 1500)]


def test_overestimates_in_a_row_are_shared_and_corrected_by_the_run(simple):
    simple.open("made-up", "2023-04-16")
    for reading in ("2023-05-15,30", "2023-06-15,,estimated", "2023-07-14,,estimated", "2023-08-15,41"):
        simple.read(reading)
        simple.run("correct --on 2023-08-15")
        simple.bill(reading[:10])
    # 11 m³ over three periods: 3, 4 and 4.
    assert simple.charges("kind", "amount_yen") == [
        *[("gas", 4000)] * 3,
        ("correction", -2700),
        ("correction", -2600),
        ("gas", 1400),
    ]
    assert simple.json("correct --on 2023-08-16")["issued"] == 0


def test_a_first_estimate_is_zero_and_the_next_period_takes_the_rest(simple):
    simple.open("made-up", "2023-05-16")
    simple.read("2023-06-15,,estimated", "2023-07-14,25", "2023-08-15,,estimated", "2023-09-15,50")
    simple.bill("2023-09-30")
    assert simple.charges("usage_m3") == ["0", "25", "25", "0"]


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
    simple.open("made-up", "2023-06-01", "NEW", continuing="no")
    simple.read("2023-06-15,31")
    simple.read("2023-06-30,31", "2023-07-31,62", meter="MNEW")
    simple.bill("2023-07-31")
    assert simple.charges() == amounts


def test_bundled_transitions_hold_for_the_missing_previous_version(book):
    book.flat_prices("noda", "2012-12", 2)
    book.flat_prices("furukawa", "2014-04", 2)
    for tariff, held, priced in (
        ("noda-cogeneration", "2012-12-31", "2013-01-01"),
        ("furukawa-hot-water", "2014-04-30", "2014-05-01"),
    ):
        assert "version before" in book.run(f"quote {tariff} --usage 1 --period-end {held}", 1).err
        assert book.quote(tariff, 1, priced)["table"] == "A"


def test_the_first_bill_after_a_tax_rise_keeps_the_old_rate(book):
    book.flat_prices("furukawa", "2019-10")
    book.open("furukawa-hot-water", "2019-09-06")
    book.open("furukawa-hot-water", "2019-10-01", "NEW", continuing="no")
    book.read("2019-10-05,10", "2019-10-31,20")
    book.read("2019-10-31,10", meter="MNEW")
    book.bill("2019-10-31")
    assert book.charges("amount_yen", "tax_yen") == [(2806, 207), (2858, 259), (2858, 259)]  # 2,599 at 8% and 10%.


@clock.stopped_at(datetime(2030, 6, 1, tzinfo=clock.JAPAN))
def test_a_new_tax_rate_holds_tax_included_tariffs_until_they_are_revised(simple):
    simple.run("tax add 12 --from 2030-04-01")
    simple.open("made-up", "2030-03-16")
    simple.read("2030-04-15,10", "2030-05-15,20")
    assert "12%" in simple.bill("2030-05-31", 3).err
    simple.tariff(made_up_tariff(effective="2030-05-01", basic=1240).replace("rate_percent = 10", "rate_percent = 12"))
    simple.bill("2030-05-31")
    assert simple.charges("amount_yen", "tax_yen") == [(2000, 181), (2240, 240)]


def test_a_period_before_any_tax_rate_is_held(book):
    book.tariff(made_up_tariff(effective="1990-01-01"))
    assert "tax add" in book.run("quote made-up --usage 1 --period-end 1997-03-31", 1).err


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
def test_a_due_date_moves_past_real_holidays(lite, read_on, due):
    """Silver Week with its citizens' holiday, the new year, the Olympic holidays of 2020, and Golden Week."""
    lite.tariff(made_up_tariff())
    lite.open("made-up", date.fromisoformat(read_on) - timedelta(29))
    lite.read(f"{read_on},1")
    lite.bill(read_on)
    assert lite.charges("due_date") == [due]


@clock.stopped_at(datetime(2051, 1, 1, tzinfo=clock.JAPAN))
def test_operators_record_holidays_without_a_release(simple):
    simple.open("made-up", "2050-11-16")
    simple.read("2050-12-20,1")
    assert "outside the recorded holidays" in simple.bill("2050-12-31", 3).err
    simple.run("holiday extend 2051")
    simple.run("holiday add 2051-01-19 --supplier 'Made-up Gas'")
    simple.run("holiday add 2051-01-20 --supplier 'Tokyo Gas'")
    simple.bill("2050-12-31")
    simple.run("holiday remove 2051-01-19 --supplier 'Made-up Gas'")
    assert simple.charges("due_date") == ["2051-01-20"]


def test_a_preview_is_the_bill_and_a_second_run_issues_nothing(simple):
    simple.open("made-up", "2023-05-16")
    simple.read("2023-06-15,10", "2023-07-14,30", "2023-08-15,31")
    before = simple.seal()
    preview = simple.json("bill --through 2023-08-14 --dry-run")["items"]
    assert simple.seal() == before
    simple.bill("2023-08-14")
    assert (
        simple.charges("id", "amount_yen")
        == [(item["id"], item["amount_yen"]) for item in preview]
        == [("C-0001", 2000), ("C-0002", 3000)]
    )
    after = simple.seal()
    simple.bill("2023-08-14")
    assert simple.seal() == after


@pytest.mark.parametrize(
    ("charge", "section", "amount"),
    [
        ("", "", 2600),
        ("basic_per_meter = true", "", 3600),
        ("subsidy = false", "", 3000),
        ("", "proration = { short_days = 31 }", 2633),
    ],
)
def test_general_rules_are_settings_of_the_tariff(lite, charge, section, amount):
    lite.tariff(made_up_tariff(charge=charge, extra=section))
    lite.load("prices", "billing_month,subsidy\n2023-06,20")
    lite.load(
        "contracts",
        "contract,tariff,start_date,meter,start_reading,continuing\nC,made-up,2023-05-16,A,0,yes\nC,made-up,2023-05-16,B,0,yes",
    )
    lite.load("readings", "meter,date,reading\nA,2023-06-15,10\nB,2023-06-15,10")
    lite.bill("2023-06-30")
    assert lite.charges() == [amount]


@pytest.mark.parametrize(("setting", "amount"), [("", 1200), (", prorate_cap = true", 1350)])
def test_a_discount_cap_is_not_prorated_unless_the_tariff_says_so(lite, setting, amount):
    lite.tariff(made_up_tariff(extra=f'discount = {{ percent = 50, rounding = "down", cap = 300{setting} }}'))
    lite.open("made-up", "2023-06-01")
    lite.read("2023-06-15,10")
    lite.bill("2023-06-30")
    assert lite.charges() == [amount]


def test_an_estimate_billed_at_its_share_is_corrected_when_the_unbilled_reading_is_revised(simple):
    simple.open("made-up", "2023-04-16")
    simple.read("2023-05-15,30", "2023-06-15,,estimated", "2023-07-14,40")
    simple.bill("2023-06-15")
    simple.revise("readings", "meter,date,reading\nMC,2023-07-14,100")
    simple.bill("2023-07-14")
    simple.run("correct --on 2023-07-15")
    assert simple.charges("usage_m3") == ["30", "5", "40", "25"]
