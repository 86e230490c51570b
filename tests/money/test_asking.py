"""What a debit request and a reminder may ask for, and which letters stay out of the post."""

from datetime import datetime

import pytest

from gasledger import clock
from tests.money.early_plan import answer, bill, debit, give_mandate, request, to_clear
from tests.printing.pages import lacking, pages_of

CREDIT = "charge C --amount -2000 --description おわび --reference SORRY --on 2025-05-10"


@pytest.mark.parametrize(
    ("command", "yen", "why"),
    [
        ("extend C-0001 --due 2025-08-29 --reason Flood --on 2025-05-10", 0, "extended to 2025-08-29"),
        ("dispute open C-0001 高い", 0, "disputed"),
        (CREDIT, 5000, "2,000 yen is left out, because a credit"),
    ],
    ids=["extended", "disputed", "credited"],
)
def test_a_request_leaves_out_and_names(office, command, yen, why):
    give_mandate(office)
    bill(office, 5)
    office.run(command)
    made = request(office, "2025-05-27")
    assert (made["total_yen"], why in made["notes"][0]) == (yen, True)


def test_nobody_is_debited_before_the_date_on_their_invoice(office):
    give_mandate(office)
    bill(office, 5)
    early = request(office, "2025-05-12")
    assert (early["total_yen"], "debit date 2025-05-27" in " ".join(early["notes"])) == (0, True)


def test_a_bill_that_asked_for_a_transfer_is_not_debited_while_that_may_be_on_its_way(office):
    bill(office, 5)
    give_mandate(office, "2025-05-05")
    with clock.stopped_at(datetime(2025, 5, 20, tzinfo=clock.JAPAN)):
        assert request(office, "2025-05-27")["total_yen"] == 0
    with clock.stopped_at(datetime(2025, 5, 23, tzinfo=clock.JAPAN)):
        assert request(office, "2025-05-27")["total_yen"] == 7000


def test_a_results_own_amount_stands_and_the_difference_is_named(office):
    give_mandate(office)
    bill(office, 5)
    request(office, "2025-05-27")
    assert "for 9,000 yen, and the request was for 7,000" in answer(office, "2025-05-27", 9000).err
    assert office.balance("2025-05-27") == -2000


def test_a_result_code_that_we_do_not_know_is_a_failure(office):
    give_mandate(office)
    bill(office, 5)
    request(office, "2025-05-27")
    assert "result code 7" in answer(office, "2025-05-27", 7000, 7).err
    assert request(office, "2025-06-27")["total_yen"] == 7000


def test_a_result_that_could_be_last_years_or_this_years_must_be_told_which(office):
    give_mandate(office)
    bill(office, 5)
    debit(office, "2025-05-27")
    office.run("charge C --amount 500 --description 工事 --reference WORKS --on 2025-05-30")
    office.read("2025-06-02,40,final")
    office.bill("2025-06-02")
    assert request(office, "2026-05-27")["total_yen"] == 1500
    said = answer(office, "2026-05-27", 7000, status=1).err
    assert ("2025-05-27" in said, "2026-05-27" in said, office.balance("2026-06-01")) == (True, True, 1500)
    answer(office, "2026-05-27", 7000, options="--debit-date 2026-05-27")
    assert office.balance("2026-06-01") == -5500


def reminded(book, day):
    return sum(row["to_remind_yen"] for row in book.json(f"dunning --as-of {day} --remind"))


def test_a_reminder_demands_only_what_is_past_its_due_date(office):
    bill(office, 5, 6)
    # May's is due on 23 June. June's is then past its early deadline too.
    assert [reminded(office, day) for day in ("2025-06-23", "2025-06-24")] == [0, 7000]


def test_a_reminder_counts_money_of_any_date_and_credit_that_is_not_yet_billed(office):
    bill(office, 5)
    office.pay("2025-07-05", 1000)
    office.run(CREDIT)
    assert reminded(office, "2025-07-01") == 4000


def test_a_bill_gets_no_reminder_until_its_first_debit_has_failed(office):
    give_mandate(office)
    bill(office, 5)
    assert reminded(office, "2025-07-01") == 0
    debit(office, "2025-07-28", 1)
    assert reminded(office, "2025-07-30") == 7000


@pytest.mark.parametrize(
    "since", ["pay C 100 --reference P --on 2025-07-02", "dispute open C-0001 高い", CREDIT], ids=lambda c: c[:3]
)
def test_a_reminder_that_has_been_overtaken_is_named_and_not_printed(office, since):
    bill(office, 5)
    reminded(office, "2025-07-01")
    office.run(since)
    said = office.run(f"dunning --as-of 2025-07-01 --pdf {office.folder / 'post'}", None).err
    assert "C: the reminder of 2025-07-01 for 7,000 yen is left out" in said
    assert list(office.folder.glob("post/*.pdf")) == []


def test_an_invoice_that_a_correction_will_lower_waits_for_it(office):
    bill(office, 5)
    office.revise("readings", "meter,date,reading\nMC,2025-05-02,30")
    printing = f"pdf --month 2025-05 -o {office.folder / 'post'}"
    assert "C-0001 is left out" in office.run(printing, None).err
    assert list(office.folder.glob("post/*.pdf")) == []
    office.run("correct --on 2025-05-03")
    office.run(printing)
    assert not lacking("".join(pages_of(office.folder / "post" / "2025-05-00001.pdf")), "7,000 円", "5,500 円")


def test_a_reminder_names_the_corrected_amount_and_agrees_with_the_final_invoice(office):
    bill(office, 5)
    office.revise("readings", "meter,date,reading\nMC,2025-05-02,30")
    office.run("correct --on 2025-05-03")
    office.read("2025-06-30,60,final")
    office.bill("2025-06-30")
    office.run(f"dunning --as-of 2025-07-01 --remind --pdf {office.folder}")
    (page,) = pages_of(office.folder / "reminders-2025-07-01-00001.pdf")
    assert lacking(page, "訂正後の料金 5,500 円", "最終のご請求書の期限を過ぎた場合に", "7,000") == ["7,000"]


@pytest.mark.parametrize("is_also_revised", [False, True])
def test_to_clear_counts_an_overestimate_that_the_next_run_will_correct(office, is_also_revised):
    """The estimate of 40 m³ becomes 10, since 20 were used in two months. That is 2,500 yen, and 75 for paying late."""
    bill(office, 5)
    office.read("2025-06-02,,estimated")
    office.bill("2025-06-02")
    office.run("pay C 7000 --reference P --on 2025-05-03")
    office.read("2025-07-02,62" if is_also_revised else "2025-07-02,60")
    if is_also_revised:
        office.revise("readings", "meter,date,reading\nMC,2025-05-02,42")
    assert to_clear(office, "2025-07-02") == 2500 + 75 + (300 if is_also_revised else 0)
