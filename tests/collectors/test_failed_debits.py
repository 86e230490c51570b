"""Second debits, and the letter that tells of a failure."""

import pytest

from tests.collectors.office import (
    METERS,
    bank_answers,
    card_answers,
    request,
    set_up,
    slip_on,
    store_reports,
)
from tests.days import on_day
from tests.letters.post_room import bill, outbox, post
from tests.printing.pages import lacking, printed

NOTICE = "BANK-F2025-05-13"


@pytest.fixture
def failed(office):
    """BANK's debit of 13 May has failed for lack of funds."""
    post(office, "2025-05-02")
    request(office)
    bank_answers(office, 1)
    return office


def test_a_second_debit_asks_only_for_what_failed_and_is_late(book):
    office = set_up(book)
    office.run("settings set debit_day=")
    request(office)
    bank_answers(office, 1)
    bill(office, "2025-06-02", 60, METERS)
    assert request(office, "--again", "2025-06-05")["total_yen"] == 5500
    assert request(office, "--again --collector POST", "2025-06-05")["count"] == 0
    bank_answers(office, day="0605")
    assert office.json("statement BANK --as-of 2025-06-05")["accruing_yen"] == 165


@pytest.mark.both_databases
def test_the_letter_gives_the_failure_and_the_date_of_a_second_debit_that_is_requested(failed):
    assert outbox(failed) == {NOTICE: "waiting"}
    request(failed, "--again", "2025-05-20")
    (page,) = post(failed, "2025-05-15")
    assert not lacking(
        page,
        "2025年5月13日の口座振替は、残高不足のため、できませんでした",
        "再振替日 2025年5月20日",
        "ご指定の口座から 5,500 円",
        "2025年5月22日を過ぎると、遅収加算額 165 円",
    )
    assert (slip_on(page), outbox(failed), printed(failed, NOTICE)) == (None, {}, page)


def test_the_schedules_second_date_is_promised_and_no_sooner_one_takes_the_debt(failed):
    failed.load("schedule", "route,reading_date,debit_date,second_debit_date\nR1,2025-05-02,2025-05-13,2025-05-25")
    wanted = (
        "再振替日 2025年5月26日",
        "期限を過ぎてのお支払いとなりますので、遅収加算額 165 円",
        "5月22日までのお支払いをご希望",
    )
    assert not lacking(post(failed, "2025-05-15")[0], *wanted)
    sooner = request(failed, "--again", "2025-05-20")
    assert (sooner["count"], "gives the date 2025-05-26" in sooner["notes"][0]) == (0, True)
    assert (request(failed, "--again", "2025-05-25")["total_yen"], outbox(failed)) == (5500, {})


def test_a_second_debit_that_is_decided_after_the_letter_brings_another(failed):
    assert not lacking(post(failed, "2025-05-15")[0], "次回の振替日 2025年6月13日", "改めてお知らせします")
    request(failed, "--again", "2025-05-27")
    assert not lacking(post(failed, "2025-05-16")[0], "再振替日 2025年5月27日")
    seal = failed.seal()
    request(failed, "--again", "2025-05-27")
    assert (failed.seal(), outbox(failed)) == (seal, {})


def test_an_unsent_letter_asks_for_what_is_left_and_goes_once_that_is_paid(failed):
    failed.pay("2025-05-14", 2000, contract="BANK")
    assert not lacking(printed(failed, NOTICE), "未払いの金額（税込）3,500 円")
    failed.pay("2025-05-15", 3500, contract="BANK")
    assert outbox(failed) == {}


def test_a_dispute_holds_the_letter_and_undoing_the_result_takes_it_away(failed):
    failed.run("dispute open BANK-0001 'Too high'")
    assert (outbox(failed), post(failed, "2025-05-15")) == ({NOTICE: "held"}, [])
    failed.run("undo bank --reason 'Wrong file'")
    assert outbox(failed) == {}


def test_a_debit_that_we_stopped_brings_no_letter_and_no_second_debit(office):
    post(office, "2025-05-02")
    request(office)
    bank_answers(office, 8)
    assert (outbox(office), request(office, "--again", "2025-05-27")["count"]) == ({}, 0)


def test_a_dead_mandate_brings_a_slip_for_all_that_was_left_to_it(office):
    post(office, "2025-05-02")
    request(office)
    bill(office, "2025-06-02", 60, ["MBANK"])
    post(office, "2025-06-02")
    bank_answers(office, 2)
    (page,) = post(office, "2025-06-03")
    assert not lacking(page, "該当する口座がないため", "2025年6月13日までに", "払込票で、11,000 円", "改めてお申し込み")
    store_reports(office, (slip_on(page), "2025-06-10", "confirmed"))
    assert office.balance("2025-06-10", "BANK") == 0


def test_beside_an_invoice_from_before_the_failure_each_letter_has_its_own_slip(office):
    post(office, "2025-05-02")
    request(office)
    bill(office, "2025-06-02", 60, ["MBANK"])
    bank_answers(office, 3)
    assert [slip_on(page)[37:43] for page in post(office, "2025-06-03")] == ["005500", "005500"]


def test_beside_an_invoice_whose_slip_takes_it_in_the_letter_has_none(office):
    post(office, "2025-05-02")
    request(office)
    bank_answers(office, 3)
    bill(office, "2025-06-02", 60, ["MBANK"])
    notice, invoice = post(office, "2025-06-03")
    assert (slip_on(invoice)[37:43], slip_on(notice)) == ("011000", None)
    assert not lacking(notice, "同時にお送りしたご請求書に含まれています")


def test_a_declined_card_brings_a_slip_and_is_not_charged_while_that_may_be_paid(office):
    post(office, "2025-05-02")
    request(office, "--collector CARDS")
    card_answers(office, "failed")
    (page,) = post(office, "2025-05-15")
    assert not lacking(page, "カード決済不能のお知らせ", "2025年5月22日までにお支払い", "払込票で、5,500 円")
    assert slip_on(page)[30:36] == "250526"
    with on_day("2025-05-26"):
        assert request(office, "--collector CARDS", "2025-06-13")["count"] == 0
    with on_day("2025-06-03"):
        assert request(office, "--collector CARDS", "2025-06-13")["total_yen"] == 5500


def test_a_reminder_takes_the_place_of_an_unsent_notice_and_a_sent_one_gives_time(failed):
    failed.run("dunning --as-of 2025-06-24 --remind --contract BANK")
    assert outbox(failed) == {"BANK-2025-06-24": "waiting"}
    failed.run("undo dunning --reason Early")
    request(failed, "--again", "2025-06-27")
    post(failed, "2025-06-20")
    failed.run("undo debit-request --reason 'To be made again'")
    for day, count in (("2025-06-27", 0), ("2025-06-30", 1)):
        said = failed.run(f"dunning --as-of {day} --remind --skip-recent --contract BANK").err
        assert said.startswith(f"Reminders recorded: {count}.")
