"""What looks like a slip is held or refused before it costs anyone money."""

from datetime import datetime

import pytest

from gasledger import clock
from tests.money.early_plan import bill, give_mandate, set_up
from tests.tariffs.plans import plan

PRICES = "billing_month,lng,subsidy\n"


@pytest.fixture
def office(lite):
    return set_up(lite)


@pytest.mark.parametrize(("m3", "capacity", "status"), [(1000, "", 0), (1001, "", 3), (1001, 6, 0)])
def test_a_first_period_on_an_unknown_meter_is_held_above_1000_m3(office, m3, capacity, status):
    office.open("plan", "2025-04-03", "D", meter_capacity_m3h=capacity)
    office.read(f"2025-05-02,{m3}", meter="MD")
    assert ("1001 m³" in office.bill("2025-05-02", status).err) == bool(status)
    if status:
        office.run("release D --period-end 2025-05-02 --reason 'A bath house'")
        office.bill("2025-05-02")
    assert office.charges() == [1000 + 150 * m3]


def test_the_month_after_a_subsidy_is_held_until_it_is_stated(office):
    office.load("prices", "billing_month,subsidy\n2025-05,10")
    office.read("2025-05-02,40", "2025-06-02,80", "2025-07-02,120")
    assert "the month before had one of 10 yen" in office.bill("2025-07-02", 3).err
    assert "2025-06" in office.run("quote plan --usage 40 --period-end 2025-06-02", 1).err
    office.load("prices", "billing_month,subsidy\n2025-06,0")
    office.bill("2025-07-02")
    assert office.charges() == [6600, 7000, 7000]


def test_each_of_two_holds_is_shown_with_a_remedy_that_works(office):
    bill(office, 5, 6)
    office.revise("readings", "meter,date,reading\nMC,2025-06-02,700")
    office.read("2025-07-02,600")
    spike, backward = (held["reason"] for held in office.json("holds"))
    assert ("660 m³, against a recent highest of 40" in spike, "reads 600" in backward) == (True, True)
    office.run("release C --period-end 2025-06-02 --reason 'A leak'")
    office.run("release C --period-end 2025-07-02 --usage 0 --reason 'The dial was reset'")
    assert office.json("holds") == []


def test_a_period_is_never_compared_with_one_that_cannot_be_measured(office):
    bill(office, 5, 6)
    office.revise("readings", "meter,date,reading\nMC,2025-06-02,30")
    office.read("2025-07-02,900")
    assert ["reads 30" in held["reason"] for held in office.json("holds")] == [True]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2025-06,26600,0", "26,600 yen a tonne, and 80,000"),
        ("2025-06,240100,0", "240,100"),
        ("2025-06,80000,51", "51"),
    ],
)
def test_a_price_far_from_its_neighbour_or_a_large_subsidy_needs_an_override(lite, row, said):
    lite.load("prices", f"{PRICES}2025-05,80000,0")
    seal = lite.seal()
    assert (said in lite.load("prices", PRICES + row, status=1).err, lite.seal()) == (True, seal)
    lite.load("prices", PRICES + row, "--override 'As announced'")
    assert lite.json("batches")[-1]["override"] == "As announced"


@pytest.mark.parametrize("yen", [9999, 500001])
def test_no_override_lets_in_an_impossible_price(lite, yen):
    assert "row 2, column lng" in lite.load("prices", f"{PRICES}2025-05,{yen},0", "--override sure", 1).err


def test_an_extension_of_more_than_six_months_needs_an_override(office):
    bill(office, 5)
    extend = "extend C-0001 --reason Flood --on 2025-05-10 --due"
    assert "from 2025-06-23 to 2026-06-30" in office.run(f"{extend} 2026-06-30", 1).err
    office.run(f"{extend} 2025-12-23 --dry-run")
    office.run(f"{extend} 2025-12-24", 1)
    office.run(f"{extend} 2026-06-30 --override 'The house is lost'")


@pytest.mark.parametrize("command", ["bill --through", "correct --on"])
def test_an_invoice_is_never_dated_before_the_last(office, command):
    office.read("2025-05-02,40", "2025-06-02,80")
    office.bill("2025-05-02")
    office.revise("readings", "meter,date,reading\nMC,2025-05-02,39")
    office.run("correct --on 2025-06-10")
    office.revise("readings", "meter,date,reading\nMC,2025-05-02,38")
    assert "last invoice is dated 2025-06-10" in office.run(f"{command} 2025-06-09", 3).err
    assert office.charges() == [7000, -150]


def test_a_slips_fee_goes_back_when_a_mandate_turns_out_to_have_stood(office):
    office.run("settings set slip_issuer_code=912345 slip_biller_code=01234")
    office.tariff(
        plan('fees = [{ name = "払込票発行手数料", when = "payment_slip", yen = 220 }]', effective="2025-01-01")
    )
    bill(office, 5, 6)
    assert office.charges(kind="other") == [220]
    give_mandate(office)
    office.run("correct --on 2025-06-05")
    office.pay("2025-05-10", 14000)
    bill(office, 7)
    assert (sum(office.charges(kind="other")), office.balance("2025-07-02")) == (0, 7000)
    office.run("verify")


def test_a_runs_plan_says_what_its_invoices_will_lack(lite):
    lite.tariff(plan())
    lite.run("settings set issuer_name=見本ガス registration_number=T9000000000000")
    lite.open("plan", "2025-04-03")
    lite.read("2025-05-02,40")
    said = lite.run("bill --through 2025-05-02 --dry-run").err
    assert ("issuer_phone" in said, "transfer_account" in said) == (True, True)


@pytest.mark.parametrize(("today", "is_asked"), [(9, False), (10, True)])
def test_a_run_dated_over_a_week_ago_is_questioned(office, today, is_asked):
    office.read("2025-05-02,40")
    with clock.stopped_at(datetime(2025, 5, today, 9, tzinfo=clock.JAPAN)):
        assert ("cautions" in office.json("bill --through 2025-05-02 --dry-run")) == is_asked


def test_a_terminal_asks_about_a_backdated_run_before_it_issues_anything(office):
    office.read("2025-05-02,40")
    status, shown = office.at_a_terminal("bill --through 2025-05-02", "[y/N]", "")
    assert (status, "date it today" in shown, office.charges()) == (1, True, [])


@clock.stopped_at(datetime(2025, 5, 20, 9, tzinfo=clock.JAPAN))
def test_a_debit_request_for_the_wrong_year_is_refused_and_one_for_a_past_day_questioned(office):
    give_mandate(office)
    bill(office, 5)
    asking = f"debit-request {office.folder / 'debits.txt'} --debit-date"
    assert "Check the year" in office.run(f"{asking} 2026-05-27", 1).err
    assert not (office.folder / "debits.txt").exists()
    assert [len(office.json(f"{asking} 2025-05-{day} --dry-run").get("cautions", ())) for day in (19, 27)] == [1, 0]


@pytest.mark.parametrize(("yen", "cautions"), [(30, 0), (0, 0), (3, 1)])
def test_a_subsidy_other_than_the_published_one_is_questioned(lite, yen, cautions):
    prices = lite.write("prices.csv", f"billing_month,subsidy\n2023-02,{yen}")
    assert len(lite.json(f"import prices {prices} --dry-run").get("cautions", ())) == cautions
