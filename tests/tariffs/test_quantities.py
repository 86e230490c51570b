"""Basic charges and tables that turn on a contract's quantities."""

from datetime import date

import pytest

from gasledger import Ledger
from tests.paper.pages import ISSUER, lacking, printed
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


def test_the_whole_basic_charge_is_prorated_and_the_bill_shows_its_parts(lite):
    lite.run(ISSUER)
    lite.tariff(FLOW)
    lite.open("plan", "2021-01-06", quantities="max_m3h=8 night_m3=200", continuing="no")
    lite.read("2021-01-15,10")
    lite.bill("2021-01-15")
    assert lite.charges() == [2133]  # 1,900 × 10 ÷ 30 + 1,500
    assert not lacking(printed(lite, "C-0001"), "定額 1,000.00 円", "契約最大時間流量 8 × 100.00 円", "10 日分の日割")
    assert "Basic charge for a quantity: 100 × 8 (max_m3h) → 800 yen [§9]" in lite.run("replay C-0001").out
    assert "契約数量による基本料金" in lite.run("replay C-0001 --lang ja").out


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
    assert "no tariff uses the quantity max_m3," in lite.open("plan", "2020-12-16", quantities="max_m3=8").err


def test_a_quote_names_what_it_needs(lite):
    lite.tariff(FLOW)
    error = lite.run("quote plan --usage 30 --period-end 2021-01-15", 1).err
    assert ("max_m3h and night_m3" in error, "--quantities" in error) == (True, True)
    with Ledger(lite.db) as ledger:
        assert (
            ledger.quote("plan", 30, date(2021, 1, 15), quantities={"max_m3h": 1, "night_m3": 0})["amount_yen"] == 5600
        )


def test_a_table_may_have_its_own_price_for_a_quantity(lite):
    tables = (
        '{ name = "A", up_to_m3 = 30, basic = 0, unit = 100 }, '
        '{ name = "B", basic = 0, unit = 90, per_quantity = { max_m3h = 200 } }'
    )
    lite.tariff(plan("charge = { per_quantity = { max_m3h = 100 } }", season=f"{{ tables = [{tables}] }}"))
    amounts = [lite.quote("plan", usage, "2021-01-15", "--quantities max_m3h=2")["amount_yen"] for usage in (30, 31)]
    assert amounts == [3200, 3190]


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


@pytest.mark.parametrize(("rounding", "tables"), [("none", "1223"), ("down", "1123")])
def test_usage_over_capacity_picks_the_table(lite, rounding, tables):
    bands = ", ".join(
        f'{{ name = "{name}", {bound} basic = 0, unit = 100 }}'
        for name, bound in ((1, "up_to_m3 = 20,"), (2, "up_to_m3 = 25,"), (3, ""))
    )
    load = f'charge = {{ table_by_load = {{ quantity = "capacity_m3h", rounding = "{rounding}" }} }}'
    lite.tariff(plan(load, season=f"{{ tables = [{bands}] }}"))
    picked = [lite.quote("plan", m3, "2021-01-15", "--quantities capacity_m3h=3")["table"] for m3 in (60, 61, 75, 78)]
    assert "".join(picked) == tables
    assert "is 0" in lite.run("quote plan --usage 1 --period-end 2021-01-15 --quantities capacity_m3h=0", 1).err
