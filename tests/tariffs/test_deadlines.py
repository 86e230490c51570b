"""Deadlines that count from the day of issue, or fall on a day of a later month. Each bill is 5,500 yen."""

from datetime import date

import pytest
from jsonschema import Draft7Validator

from gasledger.rules.deadlines import Calendar, deadlines
from gasledger.rules.tariff import DueDay, Payment, Surcharge
from gasledger.rules.trace import SILENT
from tests.printing.pages import ISSUER, lacking, printed
from tests.tariffs.plans import MANDATES, plan, step
from tests.tariffs.test_schema_and_terms import as_an_editor_reads

INTEREST = "interest = { percent_per_day = 0.0274, grace_days = 10 }"
SURCHARGE = "surcharge = { percent = 3, early_days = 20, extend_past_holidays = true }"
FROM_ISSUE = 'clause = "§9", counted_from = "issue", due_days = 30'
SIXTH = 'clause = "§9", due = { months = 2, day = 6 }'
CALENDAR = Calendar({date(2025, 5, 5): "こどもの日", date(2025, 5, 6): "振替休日"}, range(2023, 2027))


def terms(*keys):
    return plan("charge = { subsidy = false }").replace(f"due_days = 30, {INTEREST}", ", ".join(keys))


def supplied(book, *keys, **columns):
    book.tariff(terms(*keys))
    book.open("plan", "2025-04-10", customer="架空 花子", address="架空市", **columns)
    book.read("2025-05-09,30", "2025-06-09,60", "2025-07-09,90")
    return book


def deadlines_now(book, contract="C"):
    lines = book.json(f"statement {contract} --as-of 2025-12-31")["charges"]
    return [(line["early_deadline"], line["due_date"]) for line in lines]


@pytest.mark.parametrize(
    ("read", "months", "day", "due"),
    [
        ("2025-06-01", 2, 6, "2025-08-06"),
        ("2025-06-30", 2, 6, "2025-08-06"),
        ("2025-03-31", 2, 6, "2025-05-07"),  # A holiday
        ("2025-05-09", 2, 6, "2025-07-07"),  # A Sunday
        ("2024-01-15", 1, 31, "2024-02-29"),
        ("2025-01-31", 1, 30, "2025-02-28"),
        ("2025-02-28", 1, 31, "2025-03-31"),
        ("2025-11-10", 1, 31, "2026-01-05"),  # The new year, and then a Sunday
    ],
)
def test_a_fixed_day_is_of_a_later_month_and_moves_past_holidays(read, months, day, due):
    payment = Payment(due=DueDay(months=months, day=day))
    assert str(deadlines(payment, CALENDAR, date.fromisoformat(read), SILENT).due) == due


def test_a_bill_is_not_due_before_its_early_deadline():
    surcharge = Surcharge(percent=3, early_days=20, extend_past_holidays=True)
    payment = Payment(due=DueDay(months=1, day=15), surcharge=surcharge)
    assert deadlines(payment, CALENDAR, date(2025, 6, 20), SILENT)[:2] == (date(2025, 7, 10), date(2025, 7, 15))
    assert deadlines(payment, CALENDAR, date(2025, 6, 27), SILENT)[:2] == (date(2025, 7, 17), date(2025, 7, 17))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (f"due_days = 30, {SIXTH}", "payment.due: cannot stand beside due_days"),
        (INTEREST, "payment: has no due date"),
        ("due = { months = 0, day = 25 }", "payment.due.months: 0 is"),
        ("due = { months = 13, day = 25 }", "payment.due.months: 13 is"),
        ("due = { months = 1, day = 32 }", "payment.due.day: 32 is"),
        ("due = { months = 1, day = 0 }", "payment.due.day: 0 is"),
        ("due = { months = 1 }", "payment.due.day"),
        ("due = { month = 1, day = 6 }", "months"),
        ("due = 30", "payment.due"),
        ('due_days = 30, counted_from = "posting"', "issue"),
    ],
)
def test_the_check_and_the_schema_refuse_terms_that_give_no_one_day(lite, keys, said):
    assert said in lite.run(f"tariff check {lite.write('plan.toml', terms(keys))}", 1).err
    assert not Draft7Validator(lite.json("tariff schema")).is_valid(as_an_editor_reads(terms(keys)))


def test_a_due_date_that_can_come_very_soon_is_pointed_out(lite):
    assert "only 5 days" in lite.tariff(terms("due = { months = 1, day = 5 }")).err
    early_after_due = terms("due = { months = 1, day = 19 }", SURCHARGE).replace('"plan"', '"other"')
    assert "only on day 19" in lite.tariff(early_after_due, status=1).err
    assert lite.tariff(early_after_due.replace("day = 19", "day = 20")).status == 0


def test_the_printed_terms_say_both(lite):
    lite.tariff(terms('counted_from = "issue"', SIXTH))
    english, japanese = (lite.run(f"tariff show plan --lang {language}").out for language in ("en", "ja"))
    assert "Deadlines count from: the day of issue" in english and "day 6 of month 2 after" in english
    assert "請求書の発行日" in japanese and "2か月後の6日" in japanese


@pytest.mark.parametrize("given_at_reading", ["yes", "no"])
def test_deadlines_count_from_the_run_and_the_obligation_stays_with_the_reading(lite, given_at_reading):
    lite.run(f"settings set bill_given_at_reading={given_at_reading}")
    supplied(lite, FROM_ISSUE, SURCHARGE).run(ISSUER)
    said = lite.bill("2025-06-11").text
    assert "too late" not in said and "fresh-deadlines" not in said
    assert lite.charges("obligation_date", "early_deadline", "due_date") == [
        ("2025-05-09", "2025-07-01", "2025-07-11"),
        ("2025-06-09", "2025-07-01", "2025-07-11"),
    ]
    counted = step(lite.json("replay C-0001"), "counted_from_issue")
    assert (counted["result"], counted["clause"]) == ("2025-06-11", "§9")
    assert not lacking(printed(lite, "C-0002"), "2025年7月1日", "2025年7月11日")


def test_interest_and_what_if_go_by_the_day_of_issue(lite):
    supplied(lite, FROM_ISSUE, INTEREST).bill("2025-05-14")
    # Due on 13 June, and free through the 23rd. 5,000 × 11 days × 0.0274% is 15.07.
    tried = [lite.json(f"what-if bill C-0001 --paid-on 2025-06-{day}")["what_if"]["late_yen"] for day in (23, 24)]
    assert tried == [0, 15]
    lite.pay("2025-06-24", 5500)
    lite.bill("2025-07-14")
    assert lite.charges("amount_yen", "due_date", kind="interest") == [(15, "2025-08-13")]
    assert step(lite.json("replay C-0004"), "counted_from_issue")["result"] == "2025-05-14"


def test_what_if_keeps_the_deadlines_of_a_bill_that_came_late(lite):
    supplied(lite, "due_days = 30", INTEREST).bill("2025-06-05")
    assert lite.json("what-if bill C-0001 --paid-on 2025-07-07")["what_if"]["late_yen"] == 0


def test_a_fixed_day_explains_itself_and_a_late_run_counts_from_its_own_month(lite):
    supplied(lite, SIXTH, INTEREST).bill("2025-05-31")
    due = step(lite.json("replay C-0001"), "due_on_a_fixed_day")
    assert due["text"] == "Due date: day 6 of month 2 after that of 2025-05-09 → 2025-07-06 [§9]"
    assert "too late" in lite.bill("2025-07-30").text
    assert lite.charges("due_date") == ["2025-07-07", "2025-09-08", "2025-09-08"]
    # The grace runs from the day that it moved to. 5,000 × 11 days × 0.0274% is 15.07.
    assert [lite.json(f"statement C --as-of 2025-07-{day}")["accruing_yen"] for day in (17, 18)] == [0, 15]


def test_what_is_billed_alone_is_due_on_the_fixed_day_after_its_own_run(lite):
    supplied(lite, SIXTH, INTEREST).read("2025-07-20,100,final")
    lite.bill("2025-05-09")
    lite.revise("readings", "meter,date,reading\nMC,2025-05-09,31")
    lite.run("correct --on 2025-06-02")
    assert lite.charges("amount_yen", "due_date", kind="correction") == [(150, "2025-08-06")]
    lite.bill("2025-07-20")
    lite.run("charge C --amount 330 --description 手数料 --reference F --on 2025-10-01")
    lite.pay("2025-10-01", 30000)
    lite.bill("2025-11-04")
    alone = [row for row in lite.charges("obligation_date", "kind", "due_date") if row[0] == "2025-11-04"]
    assert set(alone) == {("2025-11-04", "other", "2026-01-06"), ("2025-11-04", "interest", "2026-01-06")}


@pytest.mark.parametrize(
    ("keys", "sent", "expected"),
    [
        (SIXTH, "2025-05-21", ("2025-05-29", "2025-07-07")),
        (SIXTH, "2025-06-03", ("2025-06-23", "2025-08-06")),
        (FROM_ISSUE, "2025-05-21", ("2025-05-29", "2025-06-09")),
        (FROM_ISSUE, "2025-06-03", ("2025-06-23", "2025-07-03")),
    ],
)
@pytest.mark.parametrize("by", ["outbox", "statement"])
def test_a_letter_that_goes_out_late_counts_from_its_own_day(lite, keys, sent, expected, by):
    lite.run(ISSUER)
    lite.load("payers", "payer,name,address\nP,架空商事,架空市")
    supplied(lite, keys, SURCHARGE, payer="P" * (by == "statement")).bill("2025-05-09")
    lite.run(f"combine --on {sent}" if by == "statement" else f"pdf --outbox --on {sent} -o {lite.folder / 'post'}")
    assert deadlines_now(lite) == [expected]


def test_a_debit_keeps_the_offices_day_and_is_in_time(lite):
    supplied(lite, SIXTH, INTEREST, customer_number=1).run(ISSUER)
    lite.run("settings set debit_day=27")
    lite.load("mandates", MANDATES + "C,2025-04-10,0005,123,1,7654321,ｶｸｳ,")
    lite.bill("2025-05-09")
    assert not lacking(printed(lite, "C-0001"), "2025年5月27日")
    assert lite.charges("due_date") == ["2025-07-07"]
