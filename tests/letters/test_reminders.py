"""A reminder is a second demand for a debt, and must not make anyone pay it twice."""

import pytest

from tests.bank_files import debit_result
from tests.days import on_day
from tests.letters.post_room import DEBITS, MANDATE, bill, outbox, post, post_reminders
from tests.printing.pages import lacking, printed


def test_a_reminder_waits_is_held_once_paid_and_can_be_withdrawn(office):
    bill(office)
    post(office, "2025-05-02")
    office.run("dunning --as-of 2025-06-24 --remind")
    office.run("dunning --as-of 2025-06-30 --remind")
    office.pay("2025-07-01", 5500, contract="A")
    assert outbox(office) == {"A-2025-06-30": "held", "B-2025-06-30": "waiting"}
    assert office.json("outbox withdraw")["withdrawn"] == ["A-2025-06-30"]
    (page,) = post(office, "2025-07-15")
    assert (lacking(page, "二郎", "2025年7月25日までに"), outbox(office)) == ([], {})


def test_nobody_is_reminded_because_an_unsent_bill_took_their_money(office):
    bill(office)
    post(office, "2025-05-02")
    office.pay("2025-05-20", 5500, contract="A")
    office.revise("readings", "meter,date,reading\nMA,2025-05-02,40")
    office.run("correct --on 2025-06-05")
    post(office, "2025-06-05")
    office.read("2025-06-03,70", meter="MA")
    office.bill("2025-06-06")
    office.pay("2025-06-10", 1500, contract="A")
    assert {row["contract"] for row in office.json("dunning --as-of 2025-09-01") if row["to_remind_yen"]} == {"B"}


def test_a_withdrawn_reminder_does_not_count_and_what_is_left_can_be_reminded_that_day(office):
    bill(office, meters=["MA"])
    post(office, "2025-05-15")
    office.run("dunning --as-of 2025-07-07 --remind")
    office.pay("2025-07-07", 1000, contract="A")
    office.run("outbox withdraw")
    assert [row["reminders"] for row in office.json("dunning --as-of 2025-07-07 --remind")] == [1]
    (page,) = post(office, "2025-07-07", "--outbox")
    assert not lacking(page, "-004500-", "お支払期限 2025年7月4日")
    assert printed(office, "A-2025-07-07") == page


def test_a_reminder_has_no_slip_beside_an_invoice_that_brings_its_debt_forward(office):
    bill(office, meters=["MA"])
    post(office, "2025-05-02")
    bill(office, "2025-06-03", 60, ["MA"])
    office.run("dunning --as-of 2025-06-24 --remind")
    invoice, reminder = post(office, "2025-06-24")
    assert ("-011000-" in invoice, lacking(reminder, "A-0002 にまとめ", "払込取扱票")) == (True, ["払込取扱票"])


@pytest.mark.parametrize(
    ("day", "says", "has_slip"),
    [("2025-07-15", "次回の口座振替であわせて", True), ("2025-06-24", "7月14日に、ご指定の口座から 5,500 円", False)],
)
def test_a_reminder_has_no_slip_if_the_next_debit_could_cross_it(office, day, says, has_slip):
    fail_mays_debit(office)
    office.run(f"dunning --as-of {day} --remind")
    (page,) = post(office, day)
    assert (lacking(page, says), "払込取扱票" in page) == ([], has_slip)


def fail_mays_debit(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office, meters=["MA"])
    post(office, "2025-05-02")
    office.run(f"debit-request {office.folder / 'may.txt'} --debit-date 2025-05-13")
    office.load("bank", debit_result("0513", [(1, 5500, 1)]), "--on 2025-05-15")


def test_a_reminder_that_names_a_debit_gives_all_that_the_bank_will_take(office):
    fail_mays_debit(office)
    bill(office, "2025-06-03", 40, ["MA"])  # 2,500 yen more.
    post(office, "2025-06-03")
    office.run("dunning --as-of 2025-07-01 --remind")
    (page,) = post(office, "2025-07-01")
    assert not lacking(
        page, "期限を過ぎた金額", "7月14日に、ご指定の口座から 8,000 円", "ほかにご請求済みの料金 2,500 円"
    )
    assert office.json(f"debit-request {office.folder / 'july.txt'} --debit-date 2025-07-14")["total_yen"] == 8000
    assert printed(office, "A-2025-07-01") == page


def test_a_copy_after_a_failed_debit_has_a_slip_and_names_the_next_debit(office):
    fail_mays_debit(office)
    page = printed(office, "A-0001", "--copy --on 2025-05-16")
    assert not lacking(page, "払込票で、5,500 円", "2025年6月13日に再度振り替えます")


@pytest.mark.parametrize(("day", "is_offered"), [("2025-07-14", False), ("2025-07-15", True)])
def test_today_offers_no_second_reminder_before_the_debit_that_the_first_named(office, day, is_offered):
    fail_mays_debit(office)
    office.run("dunning --as-of 2025-06-24 --remind")
    post(office, "2025-06-24")
    with on_day(day):
        assert ("remind" in {row["task"] for row in office.json("today")}) == is_offered


@pytest.mark.parametrize("is_posted", [True, False])
def test_a_reminder_says_what_is_left_of_a_later_invoice_that_the_customer_has(office, is_posted):
    bill(office, meters=["MA"])
    post(office, "2025-05-02")
    bill(office, "2025-06-03", 40, ["MA"])  # 2,500 yen more.
    if is_posted:
        post(office, "2025-06-03")
    (page,) = post_reminders(office, "2025-06-24")
    says = "7月4日までに全額を", "残りの 2,500 円だけを", "2025年6月3日付のご請求書の繰越額", "そちらの払込票は"
    assert lacking(page, *says) == ([] if is_posted else list(says))


def test_a_reminder_goes_out_for_more_arrears_than_a_snapshot_keeps(office):
    office.load("prices", "billing_month,subsidy\n2025-08,0\n2025-09,0\n2025-10,0", "--override none")
    for month in range(5, 13):
        bill(office, f"2025-{month:02}-02", 30 * (month - 4), ["MA"])
    office.run("outbox sent --through 2025-12-02 --on 2025-12-02")
    office.run("dunning --as-of 2026-02-02 --remind")
    (page,) = post(office, "2026-02-02")
    assert not lacking(page, "払込票で、44,000 円")
