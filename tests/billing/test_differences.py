"""Mistakes and their repairs, waivers, and one difference for each cause."""

import pytest

from tests.book import made_up_tariff
from tests.books.test_books import assert_books_balance


def reread(book, reading, on, options="", day="2023-06-15"):
    book.revise("readings", f"meter,date,reading\nMC,{day},{reading}")
    book.run(f"correct --on {on} {options}")


@pytest.fixture
def billed(book):
    """1,000 yen and 100 a m³, for 30 m³."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,30")
    book.bill("2023-06-15")
    return book


def reprice(book, unit, options=""):
    book.tariff(made_up_tariff(unit=unit), "--revise --reason mistyped")
    book.run(f"correct --on 2023-08-10 {options}")


def test_a_mistake_and_its_repair_leave_the_same_surcharge(book):
    book.flat_prices("noda", "2013-10", 2)
    book.open("noda-cogeneration", "2013-09-15")
    book.read("2013-10-14,30")
    book.bill("2013-10-14")
    reread(book, 55, "2013-10-18", day="2013-10-14")
    reread(book, 30, "2013-10-21", day="2013-10-14")
    assert [book.balance(day) for day in ("2013-10-15", "2013-10-19")] == [6109, 6109]
    book.pay("2013-11-06", 6109)
    book.read("2013-11-14,60")
    book.bill("2013-11-14")
    assert book.charges(kind="surcharge") == [183]  # floor(6,109 × 1.03) − 6,109


def test_one_downward_difference_takes_back_an_upward_one_and_lowers_the_bill_each_from_its_own_day(billed):
    reread(billed, 55, "2023-07-05")
    reread(billed, 20, "2023-07-10")
    assert billed.charges(kind="correction") == [2500, -3500]
    for day in ("2023-06-20", "2023-07-06"):
        assert billed.balance(day) == billed.json(f"statement C --as-of {day}")["balance_yen"] == 3000
    assert [billed.json(f"summary --month {month}")[0]["total_yen"] for month in ("2023-06", "2023-07")] == [3000, 0]
    assert_books_balance(billed)


def test_a_waiver_shrinks_with_its_difference_and_does_not_grow_back(billed):
    reread(billed, 50, "2023-07-01", "--waive-undercharges")
    reread(billed, 40, "2023-07-02")
    assert billed.charges(kind="correction") == []
    reread(billed, 45, "2023-07-03")
    assert billed.charges(kind="correction") == [500]


def test_what_was_charged_on_top_of_a_waiver_is_taken_back_first(billed):
    reread(billed, 50, "2023-07-01", "--waive-undercharges")
    reread(billed, 55, "2023-07-02")
    reread(billed, 50, "2023-07-03")
    assert billed.charges(kind="correction") == [500, -500]


def test_waived_usage_does_not_absorb_a_lower_price(billed):
    reread(billed, 50, "2023-07-01", "--waive-undercharges")
    reprice(billed, 90)
    assert billed.charges(kind="correction") == [-300]  # On the 30 m³ that were charged.


def test_a_waived_price_does_not_absorb_lower_usage_and_ends_with_its_cause(billed):
    reprice(billed, 110, "--waive-undercharges")
    reread(billed, 20, "2023-08-11")
    assert billed.balance("2023-12-31") == 3000  # 20 m³, still at 100.
    reprice(billed, 100)
    assert billed.balance("2023-12-31") == 3000


@pytest.fixture
def tokyo(book):
    """30 m³ cost 4,572, and 4,969 under the general tariff. 50 m³ cost 6,973 and 7,579."""
    book.flat_prices("tokyo", "2023-06", 3)
    book.open("tokyo-cogeneration", "2023-05-16")
    book.read("2023-06-15,30")
    book.bill("2023-06-15")
    return book


@pytest.mark.parametrize(("true_reading", "settlement"), [(30, 397), (50, 606)])
def test_no_waiver_swallows_a_settlement(tokyo, true_reading, settlement):
    reread(tokyo, 50, "2023-06-19", "--waive-undercharges")
    reread(tokyo, true_reading, "2023-06-20")
    tokyo.run("change C device_removed --on 2023-05-16 --notified 2023-06-26")
    tokyo.bill("2023-06-30")
    tokyo.run("correct --on 2023-06-30")
    assert tokyo.charges() == [4572, settlement]


def test_an_overestimate_is_not_folded_into_a_settlement(tokyo):
    # July is estimated at 30 m³, and August's reading leaves 10 for each: 2,212 less 176, or 2,212 if general.
    tokyo.read("2023-07-14,,estimated")
    tokyo.bill("2023-07-14")
    tokyo.read("2023-08-15,50")
    tokyo.run("change C device_removed --on 2023-06-16 --notified 2023-08-15")
    tokyo.bill("2023-08-15")
    assert tokyo.charges("kind", "amount_yen")[2:] == [("correction", 2036 - 4572), ("settlement", 176), ("gas", 2212)]
    assert tokyo.json("correct --on 2023-08-16")["issued"] == 0


def test_a_revised_reading_is_left_to_correct_when_the_run_settles(tokyo):
    tokyo.revise("readings", "meter,date,reading\nMC,2023-06-15,50")
    tokyo.run("change C device_removed --on 2023-05-16 --notified 2023-06-26")
    tokyo.bill("2023-06-30")
    tokyo.run("correct --on 2023-06-30")
    assert tokyo.charges("kind", "amount_yen")[1:] == [("settlement", 606), ("correction", 6973 - 4572)]


@pytest.mark.parametrize(("usage", "yen"), [(30, 7000), (32, 7600)])
def test_each_of_several_revisions_in_a_period_prices_its_own_days(book, usage, yen):
    book.tariff(made_up_tariff())
    for day, unit in (("2023-06-11", 200), ("2023-06-21", 300)):
        book.tariff(made_up_tariff(effective=day, unit=unit, extra="transition = { split_by_days = true }"))
    book.open("made-up", "2023-06-01")
    book.read(f"2023-06-30,{usage}")
    book.bill("2023-06-30")
    assert book.charges() == [yen]  # 10 m³ at each earlier price, and the rest at the last.


def test_a_bill_issued_under_todays_rules_never_blames_earlier_ones(book):
    split = "transition = { split_by_days = true }"
    book.tariff(made_up_tariff())
    book.tariff(made_up_tariff(effective="2023-06-21", unit=300, extra=split))
    book.open("made-up", "2023-06-01")
    book.read("2023-06-30,30")
    book.bill("2023-06-30")
    book.tariff(made_up_tariff(effective="2023-06-11", unit=200, extra=split))
    book.run("correct --on 2023-07-03")
    assert book.charges() == [6000, 1000]
    explained = book.run("replay C-0002").text
    assert ("made-up from 2023-06-11" in explained, "mended" in explained) == (True, False)
