"""What a revised reading does to issued bills, waivers and settlements."""

import pytest

from tests.book import made_up_tariff


def reread(given, reading, on, day="2023-06-15", *, waive=False):
    given.reread(f"{day},{reading}")
    given.correct(on, waive_undercharges=waive)


@pytest.fixture
def billed(given):
    """1,000 yen and 100 a m³, for 30 m³."""
    given.tariff(made_up_tariff())
    given.open("made-up", "2023-05-16")
    given.read("2023-06-15,30")
    given.bill("2023-06-15")
    return given


def test_a_mistake_and_its_repair_leave_the_same_surcharge(given):
    given.flat_prices("noda", "2013-10", 2)
    given.open("noda-cogeneration", "2013-09-15")
    given.read("2013-10-14,30")
    given.bill("2013-10-14")
    reread(given, 55, "2013-10-18", day="2013-10-14")
    reread(given, 30, "2013-10-21", day="2013-10-14")
    assert [given.balance(day) for day in ("2013-10-15", "2013-10-19")] == [6109, 6109]
    given.pay("2013-11-06", 6109)
    given.read("2013-11-14,60")
    given.bill("2013-11-14")
    assert given.charges(kind="surcharge") == [183]  # floor(6,109 × 1.03) − 6,109


def test_a_waiver_shrinks_with_its_difference_and_does_not_grow_back(billed):
    reread(billed, 50, "2023-07-01", waive=True)
    reread(billed, 40, "2023-07-02")
    assert billed.charges(kind="correction") == []
    reread(billed, 45, "2023-07-03")
    assert billed.charges(kind="correction") == [500]


def test_what_was_charged_on_top_of_a_waiver_is_taken_back_first(billed):
    reread(billed, 50, "2023-07-01", waive=True)
    reread(billed, 55, "2023-07-02")
    reread(billed, 50, "2023-07-03")
    assert billed.charges(kind="correction") == [500, -500]


def test_a_downward_correction_corrects_the_late_charge_with_it(given):
    given.tariff(made_up_tariff(basic=0, unit=1100))
    given.open("made-up", "2023-05-16")
    given.read("2023-06-15,100,final")
    given.bill("2023-06-15")
    given.pay("2023-08-07", 110000)
    given.bill("2023-08-10")
    given.reread("2023-06-15,50,final")
    given.correct("2023-08-20")
    assert given.charges("kind", "amount_yen") == [
        ("gas", 110000),
        ("interest", 548),
        ("correction", -55000),
        ("interest", -274),
    ]
    given.pay("2023-07-20", 110000, reference="C/2023-08-07/110000", reason="It was mistyped")
    given.correct("2023-08-21")
    assert given.charges(kind="interest") == [548, -274, -274]


def test_gas_that_the_next_bill_has_taken_over_is_not_moved_back_for_nothing(given):
    given.tariff(made_up_tariff())
    given.open("made-up", "2023-05-16")
    given.read("2023-06-15,30", "2023-07-18,40")
    given.bill("2023-07-18")
    given.reread("2023-06-15,,void")
    given.correct("2023-12-09")
    given.reread("2023-06-16,30")
    given.correct("2023-12-10")
    given.bill("2023-12-10")
    given.correct("2023-12-10")
    # As one period of 64 days, the basic charge is prorated to 2,133.
    assert given.charges(kind="correction") == [-4000, 4133, -133]


def test_an_estimate_that_has_moved_is_still_corrected_when_it_proves_too_high(given):
    given.tariff(made_up_tariff())
    given.open("made-up", "2023-04-16")
    given.read("2023-05-15,30", "2023-06-15,,estimated", "2023-07-15,,estimated")
    given.bill("2023-07-15")
    given.reread("2023-06-15,,void", "2023-06-16,,estimated")
    given.correct("2023-07-20")
    given.read("2023-08-15,60")
    given.bill("2023-08-15")
    assert given.balance("2024-12-31") == 4 * 1000 + 60 * 100


@pytest.fixture
def tokyo(given):
    """30 m³ cost 4,572, and 4,969 under the general tariff. 50 m³ cost 6,973 and 7,579."""
    given.flat_prices("tokyo", "2023-06", 3)
    given.open("tokyo-cogeneration", "2023-05-16")
    given.read("2023-06-15,30")
    given.bill("2023-06-15")
    return given


@pytest.mark.parametrize(("true_reading", "settlement"), [(30, 397), (50, 606)])
def test_no_waiver_swallows_a_settlement(tokyo, true_reading, settlement):
    reread(tokyo, 50, "2023-06-19", waive=True)
    reread(tokyo, true_reading, "2023-06-20")
    tokyo.change("device_removed", "2023-05-16", notified="2023-06-26")
    tokyo.bill("2023-06-30")
    tokyo.correct("2023-06-30")
    assert tokyo.charges() == [4572, settlement]


def test_an_overestimate_is_not_folded_into_a_settlement(tokyo):
    # July is estimated at 30 m³, and August's reading leaves 10 for each: 2,212 less 176, or 2,212 if general.
    tokyo.read("2023-07-14,,estimated")
    tokyo.bill("2023-07-14")
    tokyo.read("2023-08-15,50")
    tokyo.change("device_removed", "2023-06-16", notified="2023-08-15")
    tokyo.bill("2023-08-15")
    assert tokyo.charges("kind", "amount_yen")[2:] == [("correction", 2036 - 4572), ("settlement", 176), ("gas", 2212)]
    issued = tokyo.charges()
    tokyo.correct("2023-08-16")
    assert tokyo.charges() == issued


def test_a_revised_reading_is_left_to_correct_when_the_run_settles(tokyo):
    tokyo.reread("2023-06-15,50")
    tokyo.change("device_removed", "2023-05-16", notified="2023-06-26")
    tokyo.bill("2023-06-30")
    tokyo.correct("2023-06-30")
    assert tokyo.charges("kind", "amount_yen")[1:] == [("settlement", 606), ("correction", 6973 - 4572)]
