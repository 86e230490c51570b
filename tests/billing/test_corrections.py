"""Corrections, two times and what-ifs. The made-up tariff is 1,000 yen and 100 a m³."""

from datetime import UTC, datetime

import pytest

from tests.book import made_up_tariff


@pytest.fixture
def billed(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,50", "2023-07-14,70")
    book.bill("2023-06-15")
    book.bill("2023-07-14")
    return book


def reread(book, reading, options=""):
    book.revise("readings", f"meter,date,reading\nMC,2023-06-15,{reading}")
    return book.json(f"correct --on 2023-08-01 {options}")


def test_a_correction_names_its_bill_cause_and_approver_and_the_original_replays(billed):
    before = billed.json("replay C-0001")
    preview = reread(billed, 30, "--dry-run")["items"]
    assert [(item["amount_yen"], item["cause"]) for item in preview] == [
        (-2000, "It was mistyped"),
        (2000, "It was mistyped"),
    ]
    billed.run("correct --on 2023-08-01 --by approver")
    assert billed.charges("amount_yen", "tax_yen", "obligation_date", "due_date", kind="correction") == [
        (-2000, -182, "2023-06-15", ""),
        (2000, 182, "2023-08-01", "2023-08-31"),
    ]
    correction = billed.json("replay C-0003")
    assert (correction["about"], correction["cause"], correction["issued_by"]) == (
        "C-0001",
        "It was mistyped",
        "approver",
    )
    assert billed.json("replay C-0001") == before


def test_a_second_correction_counts_the_first(billed):
    reread(billed, 30)
    reread(billed, 35)
    assert billed.charges(kind="correction") == [-2000, 2000, 500, -500]


def test_a_waived_difference_stays_waived_and_is_never_refunded(billed):
    assert reread(billed, 30, "--waive-undercharges")["waived_yen"] == 2000
    assert billed.json("correct --on 2023-08-02")["issued"] == 0
    reread(billed, 25)
    reread(billed, 50)
    # July was billed 3,000, owed 5,500 less the 2,000 waived, and is now back at 3,000.
    assert billed.charges("period_end", "amount_yen", kind="correction") == [
        ("2023-06-15", -2000),
        ("2023-06-15", -500),
        ("2023-07-14", 500),
        ("2023-06-15", 2500),
        ("2023-07-14", -500),
    ]


def test_a_repair_uses_the_months_own_price_not_todays(book):
    book.load("prices", "billing_month,lng,lpg,subsidy\n2023-02,152010,96760,3\n2023-03,141670,93300,30")
    book.open("tokyo-general", "2023-01-16")
    book.read("2023-02-15,30", "2023-03-15,60")
    book.bill("2023-03-31")
    assert "Write 3 to keep it" in book.revise("prices", "billing_month,lng,subsidy\n2023-02,152020,", 1).err
    book.revise("prices", "billing_month,subsidy\n2023-02,30")
    book.run("correct --on 2023-04-01")
    assert book.charges("period_end", "amount_yen", kind="correction") == [("2023-02-15", -810)]
    assert book.json("summary --month 2023-02")[0]["subsidy_yen"] == 900
    sealed = book.seal()
    book.run("correct --on 2023-04-02")
    assert book.seal() == sealed


def test_a_plan_entered_with_the_wrong_first_month(billed):
    """Saibu Gas's fault of 2017: overcharges are refunded, and undercharges waived."""
    billed.tariff(made_up_tariff("cheap", unit=50))
    billed.tariff(made_up_tariff("dear", unit=150))
    billed.open("made-up", "2023-05-16", "D")
    billed.read("2023-06-15,50", "2023-07-14,70", meter="MD")
    billed.load("changes", "contract,date,change,value\nC,2023-07-10,tariff,cheap\nD,2023-07-10,tariff,dear")
    billed.bill("2023-07-31")
    billed.revise(
        "changes",
        "contract,date,change,value,withdrawn\nC,2023-06-10,tariff,cheap,\nC,2023-07-10,tariff,,yes\nD,2023-06-10,tariff,dear,\nD,2023-07-10,tariff,,yes",
    )
    assert billed.json("correct --on 2023-08-01 --waive-undercharges")["waived_yen"] == 1000
    assert billed.charges("contract", "amount_yen", kind="correction") == [("C", -1000)]


def test_contract_facts_and_tariff_versions_can_be_revised(billed):
    assert "start_reading 0" in billed.open("made-up", "2023-05-16", status=1, start_reading=10).err
    billed.open("made-up", "2023-05-16", options="--revise --reason typo", start_reading=10)
    billed.run("correct --on 2023-08-01")
    billed.tariff(made_up_tariff(basic=1100), "--revise --reason typo")
    billed.run("correct --on 2023-08-02")
    billed.tariff(made_up_tariff(effective="2023-07-01", basic=1500))
    billed.run("correct --on 2023-08-03")
    billed.run("tariff withdraw made-up --effective 2023-07-01 --reason 'Wrong year'")
    billed.run("correct --on 2023-08-04")
    assert billed.charges(kind="correction") == [-1000, 100, 100, 400, -400]


def test_a_reading_on_the_wrong_day_is_voided_and_each_m3_is_charged_once(billed):
    billed.revise("readings", "meter,date,reading,kind\nMC,2023-06-16,50,\nMC,2023-06-15,,void")
    billed.run("correct --on 2023-08-01")
    assert billed.charges() == [6000, 3000]


def test_a_statement_as_known_at_an_earlier_time(billed):
    then = datetime.now(UTC).isoformat()
    billed.pay("2023-07-01", 1000)
    reread(billed, 30)
    assert billed.json(f"statement C --as-of 2023-07-31 --known-at {then}")["balance_yen"] == 9000
    assert billed.json("statement C --as-of 2023-07-31")["balance_yen"] == 6000
    assert "did not yet know" in billed.run("statement C --known-at 2020-01-01", 1).err


@pytest.mark.both_databases
def test_what_ifs_record_nothing(billed):
    billed.tariff(made_up_tariff("cheap", unit=50))
    billed.tariff(made_up_tariff(effective="2024-01-01", basic=1500))
    billed.open("made-up", "2023-05-16", "SMALL")
    billed.read("2023-06-15,1", meter="MSMALL")
    billed.bill("2023-07-31")
    sealed = billed.seal()
    # 5,455 before tax, paid 100 days after 18 July: 149.
    options = {
        "--reading 30": -2000,
        "--tariff cheap": -2500,
        "--version 2024-01-01": 500,
        "--paid-on 2023-10-26": 149,
        "": 0,
    }
    assert {option: billed.json(f"what-if bill C-0001 {option}")["difference_yen"] for option in options} == options
    assert billed.json("what-if year C --tariff cheap")[-1] == {
        "period_end": "total",
        "real_yen": 9000,
        "what_if_yen": 5500,
        "difference_yen": -3500,
    }
    result = billed.json(
        f"what-if book {billed.write('draft.toml', made_up_tariff(effective='2030-01-01', basic=1200, unit=90))}"
    )
    assert (result["difference_yen"], result["gain_most"][0]["label"], result["lose_most"][0]["difference_yen"]) == (
        -110,
        "C",
        190,
    )
    assert billed.seal() == sealed


def test_a_disputed_correction_needs_a_second_person(billed):
    billed.run("dispute open C-0001 'The dial said 30' --by first")
    billed.run("dispute open C-0001 again", 1)
    billed.run("dispute approve C-D1 --by second", 1)
    billed.run("dispute propose C-D1 photo --reading 50 --by first", 1)
    billed.run("dispute propose C-D1 photo --reading 31 --by first")
    billed.run("dispute decline C-D1 'The photo says 30' --by second")
    billed.run("dispute propose C-D1 photo --reading 30 --waive-undercharges --by first")
    assert "second person" in billed.run("dispute approve C-D1 --by first", 1).err
    assert billed.charges(kind="correction") == []
    billed.run("dispute approve C-D1 --by second")
    assert (
        billed.charges(kind="correction"),
        billed.json("replay C-0003")["issued_by"],
        billed.json("dispute list"),
    ) == ([-2000], "second", [])


def test_a_dispute_can_redate_a_payment(billed):
    billed.pay("2023-10-26", 6000)
    billed.read("2023-11-14,70")
    billed.bill("2023-11-30")
    billed.run("dispute open C-0001 'Paid in time' --by first")
    billed.run("dispute propose C-D1 receipt --payment C/2023-10-26/6000 --paid-on 2023-07-01 --by first")
    billed.run("dispute approve C-D1 --by second")
    assert billed.charges(kind="interest") == [149, -149]


@pytest.mark.both_databases
def test_a_revised_price_reaches_a_period_that_a_late_reading_cut_out_of_a_bill(book):
    book.flat_prices("tokyo", "2023-06", 2)
    book.open("tokyo-general", "2023-05-16")
    book.read("2023-07-15,60")
    book.bill("2023-07-15")
    book.read("2023-06-15,30")
    book.run("correct --on 2023-07-20")
    book.revise("prices", "billing_month,subsidy\n2023-06,10")
    book.run("correct --on 2023-07-21")
    assert book.charges() == [8883, 2 * 4969 - 8883, -300]


def test_mending_a_final_reading_does_not_reopen_its_contract(billed):
    billed.read("2023-08-10,80,final")
    billed.revise("readings", "meter,date,reading\nMC,2023-08-10,81")
    billed.bill("2023-08-10")
    assert billed.charges(kind="gas")[-1] == 2000  # 27 days are prorated only as a final period.
