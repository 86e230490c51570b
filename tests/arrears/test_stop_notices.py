"""From a reminder, through two notices, to the day on which supply may stop."""

import pytest

from tests.arrears.late_office import bill, notify, pay, remind, set_up, stages, told_twice
from tests.bank_files import debit_result
from tests.days import on_day
from tests.letters.post_room import DEBITS, MANDATE, outbox, post
from tests.printing.pages import barcodes, lacking, print_one, printed

STOP = "meter,date,reading,kind\nMA,{},40,stop"


def refusal(book, rows):
    return book.run(f"import readings {book.write('crew.csv', rows)}", status=1).err


@pytest.mark.both_databases
def test_each_notice_says_what_to_pay_by_when_and_the_first_day_of_a_stop(book):
    bill(set_up(book))
    remind(book, "2025-06-10")
    first, _ = notify(book, "2025-06-16")
    assert stages(book, "2025-06-16") == {"A": "first_notice", "B": "first_notice"}
    assert notify(book, "2025-06-25") == []
    last, _ = notify(book, "2025-06-26")

    for page in (first, last):
        assert not lacking(page, "供給停止予告", "5,500 円", "2025年6月29日までに", "2025年7月1日以降に", "払込取扱票")
    assert "第1回" in first and "最終" in last
    assert [stages(book, day)["A"] for day in ("2025-06-15", "2025-06-30", "2025-07-01")] == [
        "overdue",
        "last_notice",
        "may_stop",
    ]
    assert printed(book, "A-N2025-06-26") == last
    batch = max(each["batch"] for each in book.json("batches") if each["kind"] == "print")
    assert last in post(book, "2025-06-27", f"--run {batch}")
    assert notify(book, "2025-07-20") == []


def test_the_first_notice_needs_a_reminder_that_was_sent_on_an_earlier_day(book):
    bill(set_up(book))
    assert notify(book, "2025-06-12") == []
    book.run("dunning --as-of 2025-06-12 --remind")
    book.run("dunning --as-of 2025-06-13 --notify")
    assert len(post(book, "2025-06-13")) == 2  # Only the reminders.
    assert notify(book, "2025-06-13") == []
    assert len(notify(book, "2025-06-14")) == 2


def test_supply_does_not_stop_until_day_50_has_passed(book):
    bill(set_up(book))
    remind(book, "2025-06-10")
    assert "2025年6月29日以降に" in notify(book, "2025-06-11")[0]  # Day 50 from 9 May is 28 June.
    notify(book, "2025-06-21")
    assert [stages(book, day)["A"] for day in ("2025-06-28", "2025-06-29")] == ["last_notice", "may_stop"]


def test_days_count_from_the_sending_and_an_unsent_notice_counts_for_nothing(book):
    bill(set_up(book))
    remind(book, "2025-06-10")
    notify(book, "2025-06-16")
    book.run("dunning --as-of 2025-06-26 --notify")
    book.run("dunning --as-of 2025-07-05 --notify")
    assert list(outbox(book)) == ["A-N2025-06-26", "B-N2025-06-26"]
    assert "waits in the outbox" in refusal(book, STOP.format("2025-07-10"))

    assert "2025年7月15日以降に" in post(book, "2025-07-10")[0]
    assert [stages(book, day)["A"] for day in ("2025-07-14", "2025-07-15")] == ["last_notice", "may_stop"]
    book.run("undo print --reason Jammed")
    assert stages(book, "2025-07-15")["A"] == "first_notice"


def test_the_days_are_settings_and_never_come_sooner_than_a_notice_said(book):
    bill(set_up(book))
    book.run("settings set stop_first_notice_days=20 stop_last_notice_days=7 stop_after_days=60")
    remind(book, "2025-06-10")
    assert "2025年7月9日以降に" in notify(book, "2025-06-16")[0]  # Day 60 is 8 July, and 20 days end on the 6th.
    assert notify(book, "2025-06-28") == []
    assert len(notify(book, "2025-06-29")) == 2
    book.run("settings set stop_first_notice_days=2 stop_last_notice_days=1 stop_after_days=1")
    assert [stages(book, day)["A"] for day in ("2025-07-08", "2025-07-09")] == ["last_notice", "may_stop"]


def test_a_stop_waits_for_the_day_that_the_reminder_gave(book):
    set_up(book).run("settings set reminder_days=30")
    bill(book)
    assert "2025年7月10日までに" in remind(book, "2025-06-10")[0]
    assert not lacking(notify(book, "2025-06-11")[0], "2025年7月10日までに", "2025年7月12日以降に")


def test_no_notice_goes_and_no_supply_stops_for_under_a_thousand_yen(book):
    bill(set_up(book))
    remind(book, "2025-06-10")
    pay(book, "A", 4501, "2025-06-12")
    pay(book, "B", 4500, "2025-06-12")
    (page,) = notify(book, "2025-06-16")
    assert not lacking(page, "見本 二郎", "1,000 円")
    notify(book, "2025-06-26")
    assert stages(book, "2025-07-01") == {"A": "overdue", "B": "may_stop"}
    pay(book, "B", 1, "2025-07-01")
    assert stages(book, "2025-07-01")["B"] == "overdue"


def test_a_notice_covers_only_the_debts_that_it_names(book):
    bill(set_up(book))
    bill(book, "2025-06-09", 60)
    remind(book, "2025-06-10")
    notify(book, "2025-07-01")
    assert "11,000" not in notify(book, "2025-07-11")[0]  # June's bill has been overdue since the 9th.
    pay(book, "A", 5500, "2025-07-12")
    assert stages(book, "2025-07-16") == {"A": "overdue", "B": "may_stop"}
    assert notify(book, "2025-07-16") == []  # June's bill has had no reminder.
    (reminder,) = remind(book, "2025-07-16")
    assert "架空一郎" in reminder


@pytest.mark.parametrize(
    ("command", "stage", "missing"),
    [
        ("pay A 5500 --reference P --on 2025-06-30", None, "nothing is overdue"),
        ("dispute open A-0001 Wrong", "overdue", "a dispute is running"),
        ("instalments A --parts 2 --first 2025-07-10 --on 2025-06-30 --reason Ill", "on_plan", "instalment plan"),
        ("change A no_stop yes --on 2025-06-30", "protected", "not to be stopped"),
        ("extend A-0001 --due 2025-07-15 --reason Flood --on 2025-06-30", None, "nothing is overdue"),
        ("charge A --amount=-5500 --description Goodwill --reference G --on 2025-06-30", None, "nothing is overdue"),
        ("change A succession Heir --on 2025-06-30", "overdue", "neither notice"),
    ],
)
def test_what_takes_a_contract_off_the_list_at_once(book, command, stage, missing):
    told_twice(book).run(command)
    assert stages(book, "2025-07-01").get("A") == stage
    assert missing in refusal(book, STOP.format("2025-07-01"))


def test_after_an_extension_or_a_broken_plan_the_customer_is_warned_afresh(book):
    told_twice(book).run("extend A-0001 --due 2025-07-15 --reason Flood --on 2025-06-30")
    book.run("instalments B --parts 2 --first 2025-07-04 --on 2025-06-30 --reason Ill")
    post(book, "2025-06-30")
    assert stages(book, "2025-07-22") == {"A": "overdue", "B": "overdue"}
    assert notify(book, "2025-07-22") == []
    remind(book, "2025-07-22")
    assert ["第1回" in page for page in notify(book, "2025-07-23")] == [True, True]


def test_a_payment_that_is_reversed_or_a_mark_that_is_lifted_puts_it_back(book):
    pay(told_twice(book), "A", 5500, "2025-06-27")
    book.run("change B no_stop yes --on 2025-06-27")
    book.load("payments", "reference,contract,date,amount,reverses\nX,A,2025-07-02,5500,A-2025-06-27-5500")
    book.run("change B no_stop no --on 2025-07-02")
    assert stages(book, "2025-07-02") == {"A": "may_stop", "B": "may_stop"}


def test_paying_a_notice_meets_it_though_the_money_goes_to_an_older_debt(book):
    told_twice(book).load("opening", "contract,date,amount,due_date\nA,2025-04-09,9000,2025-05-09")
    pay(book, "A", 5500, "2025-06-29")
    assert stages(book, "2025-07-01")["A"] == "overdue"


def test_an_unsent_notice_is_held_once_some_is_paid_and_the_next_takes_its_place(book):
    bill(set_up(book))
    remind(book, "2025-06-10")
    book.run("dunning --as-of 2025-06-16 --notify")
    pay(book, "A", 2000, "2025-06-16")
    pay(book, "B", 5500, "2025-06-16")
    assert post(book, "2025-06-17") == []
    (page,) = notify(book, "2025-06-17")
    assert not lacking(page, "3,500 円", "2025年7月2日以降に")
    assert outbox(book, "--as-of 2025-06-17") == {"B-N2025-06-16": "held"}


def test_reminders_end_once_a_notice_runs(book):
    assert remind(told_twice(book), "2025-06-27") == []
    assert {row["paused"] for row in book.json("dunning --as-of 2025-06-27")} == {"notice"}


def test_nobody_is_stopped_while_a_debit_is_at_the_bank(book):
    told_twice(book).run(DEBITS.replace("debit_day=13", "debit_day="))
    book.load("mandates", MANDATE.replace("2024-01-01", "2025-06-27"))
    book.run(f"debit-request {book.folder / 'request.txt'} --debit-date 2025-07-03")
    assert stages(book, "2025-07-04") == {"A": "overdue", "B": "may_stop"}
    assert "has no result yet" in refusal(book, STOP.format("2025-07-04"))
    book.run(f"import bank {book.write('result.txt', debit_result('0703', [(1001, 5500, 1)]))} --on 2025-07-04")
    assert stages(book, "2025-07-04")["A"] == "may_stop"


def test_a_notices_slip_is_taken_by_a_store_even_after_the_stop(book):
    (digits,) = barcodes(print_one(told_twice(book), "A-N2025-06-26"))
    assert (digits[30:36], digits[37:43]) == ("250731", "005500")
    book.load("store", f"barcode,date,status\n{digits},2025-06-30,provisional")
    assert stages(book, "2025-07-01") == {"B": "may_stop"}


def test_a_stop_and_a_resumption_need_what_the_money_allows_or_an_override(book):
    assert "only from 2025-07-01" in refusal(told_twice(book), STOP.format("2025-06-30"))
    book.load("readings", STOP.format("2025-07-01"))
    assert stages(book, "2025-07-01")["A"] == "stopped"
    assert "5,500 yen is still overdue" in refusal(book, "meter,date,reading,kind\nMA,2025-07-02,40,resume")
    pay(book, "A", 5500, "2025-07-02")
    assert stages(book, "2025-07-02")["A"] == "may_resume"
    book.load("readings", "meter,date,reading,kind\nMA,2025-07-02,40,resume")
    assert "A" not in stages(book, "2025-07-02")
    book.run(f"import readings {book.write('again.csv', STOP.format('2025-07-08'))} --override Court")
    assert stages(book, "2025-07-08")["A"] == "may_resume"


def test_a_stop_that_is_entered_after_the_payment_that_it_brought_needs_no_override(book):
    pay(told_twice(book), "A", 5500, "2025-07-02")
    assert stages(book, "2025-07-01") == {"B": "may_stop"}
    book.load("readings", STOP.format("2025-07-01"))
    assert stages(book, "2025-07-02")["A"] == "may_resume"


def test_undoing_the_first_notice_is_refused_once_the_last_rests_on_it(book):
    batches = told_twice(book).json("batches")
    first_print = sorted(each["batch"] for each in batches if each["kind"] == "print")[-2]
    book.run(f"undo {first_print} --reason Wrong", status=1)
    book.run("undo notify --reason Wrong")
    assert stages(book, "2025-07-01") == {"A": "first_notice", "B": "first_notice"}


def test_writing_a_stopped_contracts_debt_off_sends_nobody_to_resume_it(book):
    told_twice(book).load("readings", STOP.format("2025-07-01"))
    book.run("write-off A --on 2025-09-30 --reason Gone")
    assert stages(book, "2025-10-01")["A"] == "stopped"
    assert "5,500 yen" in refusal(book, "meter,date,reading,kind\nMA,2025-10-01,40,resume")
    pay(book, "A", 5500, "2025-10-01")
    assert stages(book, "2025-10-01")["A"] == "may_resume"


def test_a_sites_notices_go_to_its_payer_whose_money_takes_it_off_the_list(book):
    set_up(book).load("payers", "payer,name,address\nP,見本商事,本社市9")
    book.run("change A payer P --on 2025-04-10")
    bill(book)
    book.run("combine --on 2025-05-09")
    post(book, "2025-05-09")
    remind(book, "2025-06-10")
    notify(book, "2025-06-16")
    (page,) = [each for each in notify(book, "2025-06-26") if "見本商事" in each]
    assert not lacking(page, "本社市9", "ご使用場所 架空市1", "2025年7月1日以降に")
    assert stages(book, "2025-07-01")["A"] == "may_stop"
    assert (
        "one site can have no plan"
        in book.run("instalments A --parts 2 --first 2025-07-10 --on 2025-07-01 --reason X", 1).err
    )
    pay(book, "P", 5500, "2025-07-01")
    assert stages(book, "2025-07-01") == {"B": "may_stop"}


@pytest.mark.both_databases
def test_the_lists_show_what_was_known_before_a_payment_was_entered(book):
    with on_day("2025-07-01"):
        told_twice(book)
    with on_day("2025-07-03"):
        pay(book, "A", 5500, "2025-06-30")
    assert stages(book, "2025-07-01 --known-at 2025-07-02") == {"A": "may_stop", "B": "may_stop"}
    assert len(book.json("crew list --as-of 2025-07-01 --known-at 2025-07-02")) == 2
