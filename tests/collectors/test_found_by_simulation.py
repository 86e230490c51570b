"""Faults that the simulations found, each worked by hand."""

from tests.bank_files import transfer_notice
from tests.collectors.office import bank_answers, held, journal, remit, request, slip_of, slip_on, store_reports
from tests.letters.post_room import bill, outbox, post
from tests.printing.pages import lacking


def test_undoing_the_first_of_a_slips_two_payments_in_a_day_leaves_the_second_recorded_once(office):
    first, second = ((slip_of(office), "2025-05-20", "provisional", time) for time in ("0900", "1400"))
    store_reports(office, first)
    batch = max(row["batch"] for row in office.json("batches"))
    store_reports(office, second)
    office.run(f"undo {batch} --reason Wrong")
    store_reports(office, second)
    assert held(office) == {"AGENT": 5500}
    store_reports(office, first, second)
    assert held(office) == {"AGENT": 11000}


def test_a_short_transfer_clears_its_bill_though_a_later_one_was_entered_first(office):
    office.run("settings set transfer_fee_yen=440")
    bill(office, "2025-06-02", 60, ["MSLIP"])
    for day in ("2025-06-10", "2025-05-10"):
        office.pay(day, 5060, "--method transfer", contract="SLIP")
    assert (office.balance("2025-06-10", "SLIP"), journal(office)["Expenses:Fees"]) == (0, 880)


def test_no_fee_is_borne_for_a_shortfall_that_later_money_has_made_up(office):
    office.run("settings set transfer_fee_yen=440")
    office.pay("2025-05-20", 440, contract="SLIP")
    office.pay("2025-05-10", 5060, "--method transfer", contract="SLIP")
    assert (office.balance("2025-05-20", "SLIP"), journal(office)["Expenses:Fees"]) == (0, 0)


def test_a_transfer_is_taken_while_a_debit_awaits_a_refund_whose_payment_was_reversed(office):
    office.run("settings set transfer_fee_yen=440")
    office.pay("2025-05-05", 5500, contract="BANK")
    office.pay("2025-05-06", 3000, contract="BANK")
    office.run("refund BANK --on 2025-05-07")
    office.run("pay BANK 3000 --reference BACK --reverses BANK/2025-05-06/3000 --on 2025-05-08")
    bill(office, "2025-06-02", 60, ["MBANK"])
    bill(office, "2025-07-02", 90, ["MBANK"])
    assert request(office, day="2025-08-13")["total_yen"] == 3000 + 2 * 5500
    office.load("bank", transfer_notice([(1, "070703", 1000, 1, False)]), "--on 2025-07-31")
    assert office.balance("2025-07-03", "BANK") == 13000


def test_a_remittance_is_taken_though_a_later_chargeback_was_entered_first(office):
    office.run("pay CARD 5500 --reference P --on 2025-05-13 --collector CARDS")
    office.run("pay CARD 5500 --reference BACK --reverses P --on 2025-06-20")
    remit(office, "S,CARDS,2025-06-13,5390,110")
    assert (held(office, "2025-06-13"), held(office)) == ({}, {"CARDS": -5500})
    remit(office, "T,CARDS,2025-06-12,1,0", status=1)


def fail(office):
    post(office, "2025-05-02")
    request(office)
    bank_answers(office, 1)


def test_only_a_second_debit_may_come_before_the_next_debit_that_a_notice_gave(office):
    fail(office)
    assert not lacking(post(office, "2025-05-15")[0], "次回の振替日 2025年6月13日")
    sooner = request(office, day="2025-05-27")
    assert (sooner["count"], "gives the date 2025-06-13" in " ".join(sooner["notes"])) == (0, True)
    assert request(office, day="2025-06-13")["total_yen"] == 5500


def test_a_second_debit_is_announced_though_a_reminder_of_its_debt_never_went_out(office):
    fail(office)
    post(office, "2025-05-15")
    office.run("dunning --as-of 2025-07-01 --contract BANK --remind")
    request(office, "--again", "2025-07-10")
    (page,) = post(office, "2025-07-02")
    assert not lacking(page, "再振替日 2025年7月10日", "ご指定の口座から 5,500 円")
    assert outbox(office) == {"BANK-2025-07-01": "held"}


def test_a_notice_has_no_slip_beside_an_invoice_that_took_its_debt_in_before_the_debit_was_requested(office):
    post(office, "2025-05-02")
    bill(office, "2025-06-02", 60, ["MBANK"])
    assert request(office, day="2025-06-03")["total_yen"] == 5500
    bank_answers(office, 2, day="0603")
    assert [slip[37:43] for slip in map(slip_on, post(office, "2025-06-04")) if slip] == ["011000"]


def test_each_of_two_debits_that_were_at_the_bank_together_has_a_notice_for_its_own_money(office):
    post(office, "2025-05-02")
    request(office)
    bill(office, "2025-06-02", 50, ["MBANK"])
    post(office, "2025-06-02")
    assert request(office, day="2025-06-13")["total_yen"] == 4000
    bank_answers(office, 2)
    (first,) = post(office, "2025-06-03")
    bank_answers(office, 2, day="0613", yen=4000)
    (second,) = post(office, "2025-06-16")
    assert [slip_on(page)[37:43] for page in (first, second)] == ["005500", "004000"]


def test_a_request_that_replaces_a_second_debit_takes_no_more_than_its_notice_said(office):
    fail(office)
    bill(office, "2025-06-02", 60, ["MBANK"])
    post(office, "2025-06-02")
    request(office, "--again", "2025-06-20")
    assert not lacking(post(office, "2025-06-16")[0], "2025年6月20日に、ご指定の口座から 5,500 円")
    replaced = request(office, day="2025-06-20")
    assert (replaced["total_yen"], "gives an amount without it" in " ".join(replaced["notes"])) == (5500, True)
