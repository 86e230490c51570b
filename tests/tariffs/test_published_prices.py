"""`import prices --published`, and the hold for a subsidy that was left out."""

import pytest

from tests.tariffs.plans import plan

UNSTATED = "No subsidy is recorded for 2023-06"


def recorded(book, month):
    prices = book.json(f"tariff prices tokyo-general --month {month}")
    return [step["result"] for step in prices["steps"] if step["key"].startswith("fuel_price")]


def test_it_fills_known_months_once_and_no_other(book):
    # 36 months with 71 prices between them, and 29 months of subsidy.
    assert book.json("import prices --published --dry-run")["recorded"] == 100
    assert "lng" in book.run("quote tokyo-general --usage 30 --period-end 2023-02-15", 1).err
    book.run("import prices --published")
    seal = book.seal()
    assert (book.json("import prices --published")["skipped"], book.seal()) == (100, seal)
    assert book.quote("tokyo-general", 30, "2023-02-15")["unit_price"] == "178.95"
    for day, missing in (("2023-04-15", "lng, lpg"), ("2026-01-15", "No lpg"), ("2026-05-15", "lng, lpg")):
        assert missing in book.run(f"quote tokyo-general --usage 30 --period-end {day}", 1).err
    book.run("undo prices --reason 'Not wanted'")
    book.run("quote tokyo-general --usage 30 --period-end 2023-02-15", 1)


@pytest.mark.parametrize("options", ["", "--revise --reason 'All of it'"])
def test_it_never_overrides_an_own_figure(book, options):
    book.load("prices", "billing_month,lng,subsidy\n2023-03,57150,0")
    months = "".join(f"2022-{month},lpg,10,800\n" for month in ("08", "09", "10"))
    book.load("trade-statistics", f"month,fuel,tonnes,thousand_yen\n{months}")
    said = book.run(f"import prices --published {options}").err
    assert "Kept your own 57,150 for lng in 2023-03. The published figure is 141,670." in said
    assert "Kept your own 0 for the subsidy in 2023-03" in said
    assert recorded(book, "2023-03") == ["57,150 yen", "93,300 yen"]
    assert recorded(book, "2023-01") == ["152,790 yen", "80,000 yen"]


def test_a_subsidy_left_out_holds_the_bill_until_it_is_stated(book):
    book.open("tokyo-general", "2023-05-16")
    book.read("2023-06-15,30")
    assert UNSTATED in book.load("prices", "billing_month,lng,lpg\n2023-06,57150,57150").err
    assert UNSTATED in book.run("quote tokyo-general --usage 30 --period-end 2023-06-15", 1).err
    assert UNSTATED in book.bill("2023-06-30", 3).err
    book.run("import prices --published")
    book.bill("2023-06-30")
    assert book.charges() == [4969 - 900]


def test_a_month_that_was_billed_with_no_subsidy_takes_the_published_one_only_as_a_revision(lite):
    lite.tariff(plan("charge = { subsidy = false }"))
    lite.open("plan", "2023-05-16")
    lite.read("2023-06-15,30")
    lite.bill("2023-06-30")
    assert "Bills for 2023-06 were issued without" in lite.run("import prices --published", 1).err
    lite.tariff(plan(), "--revise --reason Eligible --override Eligible")
    lite.run("import prices --published --revise --reason Forgotten")
    lite.run("correct --on 2023-07-01")
    assert lite.charges() == [5500, -900]
    replayed = lite.run("replay C-0002 --lang ja").out
    assert ("Forgotten" in replayed, "published by" in replayed) == (True, False)


@pytest.mark.parametrize(("tariff", "subsidy"), [("plan", 0), ("plan", 30), ("unsubsidised", "")])
def test_no_warning_where_it_is_stated_or_does_not_apply(lite, tariff, subsidy):
    lite.tariff(plan())
    lite.tariff(plan("charge = { subsidy = false }", name="unsubsidised"))
    lite.load("prices", f"billing_month,lng,subsidy\n2023-06,57150,{subsidy}")
    lite.open(tariff, "2023-05-16")
    lite.read("2023-06-15,30")
    assert lite.json("bill --through 2023-06-30")["warnings"] == []


def test_a_stated_zero_contradicts_nothing_until_it_is_billed(lite):
    lite.tariff(plan())
    lite.open("plan", "2023-05-16")
    lite.read("2023-06-15,30")
    lite.load("prices", "billing_month,subsidy\n2023-06,0\n2023-07,0")
    lite.bill("2023-06-30")
    lite.load("prices", "billing_month,subsidy\n2023-07,30")
    assert "was billed as 0" in lite.load("prices", "billing_month,subsidy\n2023-06,30", status=1).err
    assert "recorded as 30" in lite.load("prices", "billing_month,subsidy\n2023-07,0", status=1).err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [("prices", "in place of"), ("readings --published", "in place of"), ("prices file.csv --published", "not both")],
)
def test_it_is_for_prices_and_in_place_of_a_file(lite, arguments, said):
    assert said in lite.run(f"import {arguments}", 2).err
