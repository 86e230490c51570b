"""Basic charges and tables that turn on a contract's quantities."""

from datetime import date

import pytest

from gasledger import Ledger, LedgerApplication
from gasledger.application.disputes.bill_view import bill
from tests.printing.pages import ISSUER, lacking, printed
from tests.tariffs.plans import change, months, plan

FLOW = plan('charge = { clause = "§9", per_quantity = { max_m3h = 100, night_m3 = 0.5 } }')
BY_SIZE = plan("charge = { by_meter_size = [{ up_to_m3h = 6, basic = 100 }, { basic = 700 }] }")


def test_a_missing_quantity_holds_that_contract_alone_until_it_is_stated(book):
    book.tariff(FLOW)
    assert "night_m3" in book.open("plan", "2020-12-16", quantities="max_m3h=8").err
    book.open("plan", "2020-12-16", "D", quantities="max_m3h=8 night_m3=101")
    book.read("2021-01-15,30")
    book.read("2021-01-15,30", meter="MD")
    assert "C: plan needs a figure for night_m3" in book.bill("2021-01-15", 3).err
    assert "night_m3=…" in book.json("holds")[0]["fix"]
    change(book, "2020-12-16,quantities,night_m3=0")
    book.bill("2021-01-15")
    assert book.charges("contract", "amount_yen") == [("C", 6300), ("D", 6350)]


def test_a_change_applies_to_periods_that_start_from_its_date_and_a_late_one_is_corrected(book):
    book.tariff(FLOW)
    book.open("plan", "2020-12-16", quantities="max_m3h=8 night_m3=200")
    change(book, "2021-01-20,quantities,max_m3h=10")
    months(book, 1, 4)
    assert book.charges() == [6400, 6400, 6600, 6600]
    assert "correct" in change(book, "2021-03-16,契約数量,night_m3=0").err
    book.run("correct --on 2021-04-20")
    assert book.charges("period_end", "amount_yen", kind="correction") == [("2021-04-15", -100)]
    book.open("plan", "2020-12-16", quantities="max_m3h=9 night_m3=200", options="--revise --reason Mistyped")
    book.run("correct --on 2021-04-21")
    assert book.charges(kind="correction") == [-100, 100, 100]


def test_two_changes_on_one_day_add_up_and_only_a_contradiction_needs_a_reason(book):
    book.tariff(FLOW)
    book.open("plan", "2020-12-16", quantities="max_m3h=8 night_m3=200")
    change(book, "2021-01-16,quantities,max_m3h=10")
    change(book, "2021-01-16,quantities,night_m3=400")
    assert "1 already recorded" in change(book, "2021-01-16,quantities,max_m3h=10").out
    assert "max_m3h=10 night_m3=400" in change(book, "2021-01-16,quantities,night_m3=600", status=1).err
    book.run("change C quantities night_m3=600 --on 2021-01-16 --revise --reason Mistyped")
    months(book, 1, 2)
    assert book.charges() == [6400, 6800]


def test_the_first_of_two_changes_on_one_day_is_undone_only_after_the_second(book):
    book.tariff(FLOW)
    book.open("plan", "2020-12-16", quantities="max_m3h=8 night_m3=200")
    change(book, "2020-12-16,quantities,max_m3h=10")
    first = max(batch["batch"] for batch in book.json("batches"))
    change(book, "2020-12-16,quantities,night_m3=400")
    assert f"undo {first + 1}" in book.run(f"undo {first} --reason Slip", 1).err
    book.run(f"undo {first + 1} --reason Slip")
    months(book, 1, 1)
    assert book.charges() == [6600]


def test_a_change_says_which_period_it_misses_and_doubts_a_tenfold_figure(lite):
    lite.tariff(FLOW)
    lite.open("plan", "2020-12-16", quantities="max_m3h=8 night_m3=200")
    months(lite, 1, 1)
    assert change(lite, "2021-01-16,quantities,max_m3h=9").err == ""
    assert "max_m3h of C goes from 9 to 100" in change(lite, "2021-01-17,quantities,max_m3h=100", status=1).err
    assert "keeps the old quantities (C from 2021-01-16)" in change(lite, "2021-01-17,quantities,max_m3h=10").err


def test_two_sizes_for_one_meter_are_refused(lite):
    lite.tariff(BY_SIZE)
    said = lite.open("plan", "2020-12-16", meter_capacity_m3h=10, quantities="meter_capacity_m3h=4", status=1).err
    assert "10 in its column and 4 in quantities" in said


def test_a_changed_quantity_is_named_as_the_cause_on_the_desk_and_on_a_correction(lite):
    lite.run(ISSUER)
    lite.tariff(FLOW)
    lite.open("plan", "2020-12-16", quantities="max_m3h=8 night_m3=200")
    change(lite, "2021-01-16,quantities,max_m3h=10")
    months(lite, 1, 2)
    with LedgerApplication.open(lite.db) as ledger:
        assert {cause: yen for cause, yen in bill(ledger, "C-0002").standing.variance if yen} == {"quantities": 200}
    lite.run("change C quantities max_m3h=9 --on 2021-01-16 --revise --reason Mistyped")
    lite.run("correct --on 2021-02-20")
    assert not lacking(printed(lite, "C-0003"), "契約最大時間流量 10 → 9")


def test_a_months_prices_say_what_the_tables_leave_out(lite):
    lite.tariff(FLOW)
    assert "also has parts for the contract's quantities" in lite.run("tariff prices plan --month 2021-01").out


def test_the_whole_basic_charge_is_prorated_and_the_bill_shows_its_parts(lite):
    lite.run(ISSUER)
    lite.tariff(FLOW)
    lite.open("plan", "2021-01-06", quantities="max_m3h=8 night_m3=200", continuing="no")
    lite.read("2021-01-15,10")
    lite.bill("2021-01-15")
    assert lite.charges() == [2133]  # 1,900 × 10 ÷ 30 + 1,500
    assert not lacking(printed(lite, "C-0001"), "定額 1,000.00 円", "契約最大時間流量 8 × 100.00 円", "10 日分の日割")
    assert "Basic charge for a quantity: 100 × 8 (max_m3h) → 800 yen [§9]" in lite.run("replay C-0001").out
    assert "契約数量による基本料金: 100 × 8（契約最大時間流量）" in lite.run("replay C-0001 --lang ja").out


@pytest.mark.parametrize(
    "written", ["max_m3h=8,night_m3=2,000", "ＭＡＸ＿ｍ３ｈ＝８、night_m3 = 2000.0", "night_m3:2000; max_m3h:8"]
)
def test_quantities_are_read_as_people_write_them(lite, written):
    lite.tariff(FLOW)
    assert lite.quote("plan", 30, "2021-01-15", f"--quantities '{written}'")["amount_yen"] == 7300


@pytest.mark.parametrize(
    ("written", "said"),
    [("8", "not a name"), ("max_m3h", "not a name"), ("max_m3h=-1", "negative"), ("a=1 a=2", "two figures")],
)
def test_bad_quantities_are_refused_by_row(lite, written, said):
    lite.tariff(FLOW)
    error = lite.open("plan", "2020-12-16", quantities=written, status=1).err
    assert ("row 2, column quantities" in error, said in error) == (True, True)


def test_a_misspelt_quantity_is_named(lite):
    lite.tariff(FLOW)
    assert "uses the quantity max_m3," in lite.open("plan", "2020-12-16", quantities="max_m3=8").err


def test_a_quote_names_what_it_needs(lite):
    lite.tariff(FLOW)
    error = lite.run("quote plan --usage 30 --period-end 2021-01-15", 1).err
    assert ("max_m3h and night_m3" in error, "--quantities" in error) == (True, True)
    with Ledger(lite.db) as ledger:
        assert (
            ledger.quote("plan", 30, date(2021, 1, 15), quantities={"max_m3h": 1, "night_m3": 0})["amount_yen"] == 5600
        )


def test_meter_size_comes_from_the_meters_in_place_and_outlasts_an_exchange(book):
    book.tariff(BY_SIZE)
    book.open("plan", "2020-12-16", meter_capacity_m3h=6)
    months(book, 1, 1)
    book.load("readings", "meter,date,reading,kind,new_meter,new_reading\nMC,2021-02-01,40,exchange,M2,0")
    book.read("2021-02-15,20", meter="M2")
    book.bill("2021-02-15")
    book.open("plan", "2021-02-20", meter="M3", meter_capacity_m3h=2.5, continuing="", options="--revise --reason More")
    book.read("2021-03-15,40", meter="M2")
    book.read("2021-03-15,10", meter="M3")
    book.run("correct --on 2021-03-15")
    book.bill("2021-03-15")
    assert book.charges() == [5600, 5600, 6200]


def test_a_meter_of_unknown_size_holds_its_bill(lite):
    lite.tariff(BY_SIZE)
    lite.open("plan", "2020-12-16")
    months(lite, 1, 1, status=3)
    change(lite, "2020-12-16,quantities,meter_capacity_m3h=10")
    lite.bill("2021-01-15")
    assert lite.charges() == [6200]
