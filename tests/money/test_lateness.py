"""Nobody is late by our doing. The first bill is read on 2 May 2025, and its early deadline is the 22nd."""

import pytest

from tests.money.early_plan import bill, debit, give_mandate, open_yen, request, to_clear
from tests.printing.pages import lacking, printed
from tests.tariffs.plans import plan


@pytest.mark.parametrize(
    ("run_on", "early", "due"),
    [
        ("2025-05-14", "2025-05-22", "2025-06-23"),  # Eight days are left. Day 50 is a Saturday.
        ("2025-05-15", "2025-06-04", "2025-07-04"),
        ("2025-08-01", "2025-08-21", "2025-09-22"),
    ],
)
def test_a_bill_with_a_week_or_less_to_go_counts_its_deadlines_from_the_run(office, run_on, early, due):
    office.read("2025-05-02,40")
    said = office.bill(run_on).err
    assert office.charges("obligation_date", "early_deadline", "due_date") == [("2025-05-02", early, due)]
    assert ("C-0001" in said) == (early != "2025-05-22")
    office.pay(early, 7000)
    assert to_clear(office, "2025-12-01") == 0


def test_the_later_bills_of_that_run_follow(office):
    office.read("2025-05-02,40", "2025-06-02,80")
    office.bill("2025-06-05")
    assert office.charges("early_deadline") == ["2025-06-25"] * 2


@pytest.mark.parametrize(("option", "early"), [("", "2025-05-22"), ("--fresh-deadlines", "2025-06-09")])
def test_a_bill_given_at_the_reading_keeps_its_deadlines_unless_the_run_says_otherwise(office, option, early):
    office.give_bills_at_the_reading()
    office.read("2025-05-02,40")
    assert "C-0001" in office.run(f"bill --through 2025-05-20 {option}").err
    assert office.charges("early_deadline") == [early]


@pytest.mark.parametrize(("first_result", "surcharges"), [(1, [210]), (8, [])], ids=["no funds", "stopped by us"])
def test_each_debt_is_judged_by_its_own_first_debit(office, first_result, surcharges):
    give_mandate(office)
    bill(office, 5)
    debit(office, "2025-05-27", first_result)
    bill(office, 6)
    assert debit(office, "2025-06-27") == 14000
    bill(office, 7)
    assert office.charges(kind="surcharge") == surcharges


def test_a_debit_customers_page_threatens_nothing_before_its_date(office):
    give_mandate(office)
    bill(office, 5)
    page = printed(office, "C-0001")
    assert not lacking(page, "5月27日に、ご指定の口座から 7,000 円", "期限内のお支払いとなります")
    assert lacking(page, "5月22日", "遅収料金", "後日") == ["5月22日", "遅収料金", "後日"]


def test_after_a_failed_debit_the_next_page_says_that_a_late_charge_will_follow(office):
    give_mandate(office)
    bill(office, 5)
    debit(office, "2025-05-27", 1)
    bill(office, 6)
    assert not lacking(printed(office, "C-0002"), "14,000 円を振り替えます", "繰越額のうち期限に遅れる分には")


def test_a_debit_customers_page_says_that_a_disputed_bill_waits(office):
    give_mandate(office)
    bill(office, 5)
    office.run("dispute open C-0001 高い")
    bill(office, 6)
    assert not lacking(printed(office, "C-0002"), "うち 7,000 円は、お申し出の確認が済むまで振り替えません")


def test_no_page_gives_a_due_date_before_its_debit_date(office):
    office.tariff(plan(effective="2025-01-01"))
    office.run("settings set debit_day=5")
    give_mandate(office)
    office.read("2025-05-02,40")
    office.bill("2025-05-08")  # It is due on 2 June, and bears no interest until the 12th.
    assert lacking(printed(office, "C-0001"), "口座振替日 2025年6月5日", "6月2日") == ["6月2日"]


def test_a_debit_that_a_cancelled_invoice_announced_is_still_the_first(office):
    office.read("2025-05-02,40")
    office.bill("2025-05-02")
    give_mandate(office, "2025-05-05")
    office.read("2025-05-12,50,final")
    office.bill("2025-05-12")
    assert not lacking(printed(office, "C-0002"), "以前のご請求書でのお支払いはなさらないでください")
    office.run("undo bill --reason 'Wrong reading' --on 2025-05-26")
    assert (debit(office, "2025-05-27"), office.json("statement C --as-of 2025-05-27")["accruing_yen"]) == (7000, 0)


def test_a_debit_pays_the_bill_that_it_asked_for_and_not_an_older_one_that_was_put_off(office):
    give_mandate(office)
    bill(office, 5)
    office.run("extend C-0001 --due 2025-09-30 --reason Flood --on 2025-05-10")
    bill(office, 6)
    assert (debit(office, "2025-06-27"), open_yen(office, "2025-06-30")) == (7000, [7000, 0])
    assert request(office, "2025-10-27")["total_yen"] == 7000


@pytest.mark.parametrize("put_off", ["extend C-0001 --due 2025-09-30 --reason Flood", "dispute open C-0001 高い"])
def test_money_passes_over_a_bill_that_is_extended_or_disputed(office, put_off):
    bill(office, 5, 6)
    office.run(put_off)
    office.pay("2025-06-20", 7000)
    assert open_yen(office, "2025-06-20") == [7000, 0]


@pytest.mark.parametrize(("credit", "surcharges"), [(25000, []), (3000, [120])])
def test_what_a_credit_cancels_bears_no_late_charge(office, credit, surcharges):
    bill(office, 5)
    office.run(f"charge C --amount -{credit} --description 漏えいの減額 --reference LEAK --on 2025-05-30")
    bill(office, 6)
    if credit < 7000:
        office.pay("2025-06-10", 14000 - credit)
    bill(office, 7)
    assert office.charges(kind="surcharge") == surcharges  # 3% of the 4,000 that were paid late.


@pytest.mark.parametrize(("paid_on", "after"), [("2025-07-02", []), ("2025-07-03", [210, 54])])
def test_a_final_bill_that_is_paid_in_time_is_the_last(office, paid_on, after):
    bill(office, 5, 6)
    office.read("2025-06-12,90,final")
    office.bill("2025-06-12")
    # Ten days cost 333.33 + 1,500. Only May's bill is late on 12 June.
    assert (office.charges(), office.balance("2025-06-12")) == ([7000, 7000, 1833, 210], 16043)
    assert not lacking(printed(office, "C-0003"), "16,043 円", "7月2日までに全額をお支払いいただければ")
    office.pay(paid_on, 16043)
    office.bill("2025-08-01")
    office.run("correct --on 2025-08-01")
    assert office.charges()[4:] == after


def test_a_final_bill_charges_nothing_on_a_bill_that_awaits_its_first_debit(office):
    give_mandate(office)
    bill(office, 5)
    office.read("2025-05-26,60,final")
    office.bill("2025-05-26")
    assert debit(office, "2025-05-27") == 7000 + 3800  # 24 days: 800 + 3,000.
    office.bill("2025-07-31")
    assert office.charges() == [7000, 3800]


def test_money_after_a_write_off_pays_a_fee_that_is_not_yet_billed_first(office):
    bill(office, 5)
    office.run("write-off C --on 2025-05-20 --reason Gone")
    office.run("charge C --amount 2200 --description 工事 --reference WORKS --on 2025-05-21")
    assert to_clear(office, "2025-05-22") == 2200
    office.pay("2025-05-22", 2200)
    assert to_clear(office, "2025-05-22") == 0


def bill_june_late_after_a_correction(office):
    """June's 7,000 yen arise on the 2nd, and are billed on 1 September. A correction of 1,500 yen comes between."""
    bill(office, 5)
    office.run("pay C 7000 --reference P1 --on 2025-05-10")
    office.revise("readings", "meter,date,reading\nMC,2025-05-02,50")
    office.run("correct --on 2025-06-10")
    office.read("2025-06-02,90")
    office.bill("2025-09-01")


def test_a_debt_is_not_demanded_because_a_bill_that_came_later_took_its_money(office):
    bill_june_late_after_a_correction(office)
    office.run("pay C 1500 --reference P2 --on 2025-07-15")
    assert open_yen(office, "2025-09-01") == [0, 5500, 1500]
    (listed,) = office.json("dunning --as-of 2025-09-05")
    assert (listed["paused"], listed["to_remind_yen"]) == ("paid", 0)
    assert not lacking(printed(office, "C-0003"), "早収期限 2025年9月22日")


def test_a_new_bill_is_not_called_overdue_because_a_younger_debt_is(office):
    bill_june_late_after_a_correction(office)
    assert not lacking(printed(office, "C-0003"), "うち 1,500 円は、お支払期限を過ぎています")
