"""Meters, holds, tax rates and holidays, from their files. The made-up tariff is 1,000 yen and 100 a m³."""

from datetime import datetime

import pytest

from gasledger import clock
from tests.book import made_up_tariff


@pytest.fixture
def simple(book):
    book.tariff(made_up_tariff())
    return book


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


@pytest.mark.both_databases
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


@pytest.mark.both_databases
def test_a_meter_passes_to_the_next_occupant(simple):
    simple.open("made-up", "2023-05-16")
    assert "serves C" in simple.open("made-up", "2023-06-16", "NEXT", 1, meter="MC").err
    simple.read("2023-06-15,10,final")
    simple.open("made-up", "2023-06-16", "NEXT", meter="MC", start_reading=10, continuing="no")
    simple.read("2023-06-15,10,final", "2023-07-15,15")
    simple.bill("2023-07-31")
    assert simple.charges("contract", "amount_yen") == [("C", 2000), ("NEXT", 1500)]


@clock.stopped_at(datetime(2030, 6, 1, tzinfo=clock.JAPAN))
def test_a_new_tax_rate_holds_tax_included_tariffs_until_they_are_revised(simple):
    simple.run("tax add 12 --from 2030-04-01")
    simple.open("made-up", "2030-03-16")
    simple.read("2030-04-15,10", "2030-05-15,20")
    assert "12%" in simple.bill("2030-05-31", 3).err
    simple.tariff(made_up_tariff(effective="2030-05-01", basic=1240).replace("rate_percent = 10", "rate_percent = 12"))
    simple.bill("2030-05-31")
    assert simple.charges("amount_yen", "tax_yen") == [(2000, 181), (2240, 240)]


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
