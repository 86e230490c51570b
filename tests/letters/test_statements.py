"""A payer gets one statement for all of its contracts, and none of them is late before it."""

import pytest

from tests.days import on_day
from tests.letters.post_room import DEBITS, MANDATE, outbox, overdue, post, post_reminders
from tests.payers.head_office import balances, set_up
from tests.printing.pages import ISSUER, SLIPS, lacking, printed


@pytest.fixture
def shops(book):
    book.run(ISSUER)
    book.run(SLIPS)
    return set_up(book)


def bill_may(book):
    """Bills A 5,500 and C 7,000 on 2 May, due early by the 22nd; and B 8,500 on 16 May, due early by 5 June."""
    book.load("readings", "meter,date,reading\nMA,2025-05-02,30\nMC,2025-05-02,40\nMB,2025-05-16,50")
    book.bill("2025-05-02")
    book.bill("2025-05-16")


def bill_june(book):
    book.load("readings", "meter,date,reading\nMA,2025-06-03,40\nMB,2025-06-17,60")
    book.bill("2025-06-03")
    book.bill("2025-06-17")


@pytest.mark.both_databases
def test_a_statement_lists_each_site_and_its_slip_pays_them_all_by_the_latest_deadline(shops):
    bill_may(shops)
    assert (list(outbox(shops)), overdue(shops, "2025-08-01")) == (["C-0001"], ["C"])
    (made,) = shops.json("combine --on 2025-05-16")["statements"]
    assert (made["statement"], made["balance_yen"], made["early_deadline"]) == ("HEAD-S0001", 14000, "2025-06-05")
    assert shops.json("combine --on 2025-05-16")["statements"] == []
    (page,) = [each for each in post(shops, "2025-05-16") if "合計請求書" in each]
    assert not lacking(
        page, "架空商事", "架空1号店 架空市1", "5,500 円", "架空2号店 架空市2", "8,500 円", "2025年6月5日"
    )
    assert (outbox(shops), printed(shops, "HEAD-S0001")) == ({}, page)
    assert lacking(printed(shops, "A-0001"), "合計請求書にまとめています", "払込取扱票") == ["払込取扱票"]
    shops.run(f"pay '{page[page.index('(91)') :][:51]}' 14000 --on 2025-06-05 --reference P")
    bill_june(shops)
    assert (shops.charges(kind="surcharge"), balances(shops)) == ([], (2500, 2500, 7000))


def test_without_the_outbox_a_statement_starts_the_clock_when_it_is_made(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    shops.run("pay HEAD 14000 --on 2025-06-06 --reference P")
    bill_june(shops)
    assert shops.charges("contract", "amount_yen", kind="surcharge") == [("B", 255)]
    shops.load("readings", "meter,date,reading\nMA,2025-07-02,50")
    shops.bill("2025-07-02")
    assert ("A", 165) in shops.charges("contract", "amount_yen", kind="surcharge")


def test_a_statement_that_goes_out_late_gives_all_of_its_invoices_fresh_deadlines(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    post(shops, "2025-05-16", "--outbox --contract C")
    assert overdue(shops, "2025-08-01") == ["C"]
    (page,) = post(shops, "2025-06-02")
    assert not lacking(page, "早収期限 2025年6月23日 お支払期限 2025年7月22日")
    assert (overdue(shops, "2025-06-23"), overdue(shops, "2025-06-24")) == (["C"], ["A", "B", "C"])


def test_the_next_statement_brings_the_unpaid_forward_with_its_own_deadline_and_a_copy_asks_for_the_rest(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    post(shops, "2025-05-16")
    shops.run("pay HEAD 10000 --on 2025-06-02 --reference P")
    assert not lacking(printed(shops, "HEAD-S0001", "--copy --on 2025-06-03"), "再発行", "-004000-")
    bill_june(shops)
    shops.run("combine --on 2025-06-17")
    (page,) = post(shops, "2025-06-17")
    assert not lacking(page, "9,000 円", "繰越額", "うち 4,000 円のお支払期限は、2025年7月7日です", "-009000-")


def test_what_a_contracts_own_mandate_pays_is_not_on_the_slip(shops):
    shops.run(DEBITS)
    shops.load("mandates", MANDATE)
    bill_may(shops)
    assert shops.json(f"debit-request {shops.folder / 'may.txt'} --debit-date 2025-05-13")["count"] == 0
    shops.run("combine --on 2025-05-16")
    (page,) = [each for each in post(shops, "2025-05-16") if "合計請求書" in each]
    assert not lacking(page, "うち 5,500 円は、2025年6月13日以降の振替日に", "-008500-")


def test_a_run_is_undone_only_after_its_unsent_statement_or_with_a_notice_on_the_next(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    assert "(combine, 2025-05-16" in shops.run("undo bill --reason wrong --on 2025-05-17", 1).err
    post(shops, "2025-05-16")
    shops.run("undo combine --reason wrong", 1)
    shops.run("undo bill --reason wrong --on 2025-05-17")
    (made,) = shops.json("combine --on 2025-05-17")["statements"]
    assert (made["statement"], made["invoices"], made["balance_yen"]) == ("HEAD-S0002", 1, 5500)


def test_a_correction_comes_before_the_statement(shops):
    bill_may(shops)
    shops.revise("readings", "meter,date,reading\nMA,2025-05-02,20")
    assert "gets no statement yet" in shops.run("combine --on 2025-05-16").err
    shops.run("correct --on 2025-05-16")
    assert shops.json("combine --on 2025-05-16")["statements"][0]["balance_yen"] == 12500
    shops.revise("readings", "meter,date,reading\nMB,2025-05-16,40")
    assert outbox(shops)["HEAD-S0001"] == "held"


def test_a_statement_shows_each_receipt_that_it_counts_once(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    post(shops, "2025-05-16")
    shops.run("pay HEAD 14000 --on 2025-06-02 --reference P")
    bill_june(shops)
    shops.run("combine --on 2025-06-17")
    assert not lacking(post(shops, "2025-06-17")[0], "までに確認したご入金（", "-14,000 円")
    shops.read("2025-07-02,50", meter="MA")
    shops.bill("2025-07-02")
    shops.run("combine --on 2025-07-02")
    assert lacking(post(shops, "2025-07-02")[0], "-14,000 円")


@pytest.mark.parametrize(("successor", "page"), [("", "A-0002"), ("NEXT", "NEXT-S0001")])
def test_whoever_follows_a_payer_is_asked_only_for_their_own_bills_and_their_money_pays_those(shops, successor, page):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    post(shops, "2025-05-16")
    shops.load("payers", "payer,name\nNEXT,架空物産")
    shops.run(f"change A payer {successor} --on 2025-05-20")
    shops.read("2025-06-03,40", meter="MA")
    shops.bill("2025-06-03")
    shops.run("combine --on 2025-06-03")
    post(shops, "2025-06-03")
    assert not lacking(printed(shops, page), "払込票で、2,500 円")
    shops.run(f"pay {successor or 'A'} 2500 --on 2025-06-04 --reference OWN")
    assert shops.json("payer HEAD --as-of 2025-06-04")["balance_yen"] == 14000


def test_a_copy_gives_time_for_an_earlier_statement_that_has_not_gone_out(shops):
    bill_may(shops)
    post(shops, "2025-05-16")
    shops.run("combine --on 2025-05-16")
    bill_june(shops)
    shops.run("combine --on 2025-06-17")
    assert lacking(printed(shops, "HEAD-S0002", "--copy --on 2025-08-01"), "過ぎています")


def test_a_statement_asks_for_a_payment_that_bounced_before_it_went_out(shops):
    bill_may(shops)
    shops.run("pay HEAD 4000 --on 2025-05-16 --reference P")
    shops.run("combine --on 2025-05-16")
    shops.run("pay HEAD 4000 --on 2025-05-17 --reference R --reverses P")
    (page,) = [each for each in post(shops, "2025-05-17") if "合計請求書" in each]
    assert not lacking(page, "払込票で、14,000 円", "未払いとなった 4,000 円")


def test_money_that_is_entered_out_of_order_pays_what_was_asked_for_before_an_unsent_bill(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    post(shops, "2025-05-16")
    shops.read("2025-05-30,90", meter="MA")
    shops.bill("2025-05-30")
    shops.run("pay HEAD 8500 --on 2025-06-05 --reference SECOND")
    shops.run("pay HEAD 5500 --on 2025-06-02 --reference FIRST")
    assert (balances(shops)[1], overdue(shops, "2025-08-01")) == (0, ["C"])


def test_one_print_has_a_former_shops_own_invoice_and_its_payers_statement(shops):
    bill_may(shops)
    post(shops, "2025-05-16")
    shops.run("combine --on 2025-05-16")
    shops.run("change A payer --on 2025-05-20")
    shops.read("2025-06-03,40", meter="MA")
    shops.bill("2025-06-03")
    pages = "".join(post(shops, "2025-06-03"))
    assert not lacking(pages, "払込票で、14,000 円", "払込票で、2,500 円", "5,500 円は、以前のお支払者さまに")


def test_a_bill_that_awaits_a_debit_takes_no_money_that_was_sent_for_an_extended_slip(shops):
    shops.run(DEBITS)
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    shops.run("extend A-0001 --due 2025-07-31 --on 2025-05-17 --reason flood")
    shops.run("pay HEAD 14000 --on 2025-05-20 --reference P")
    shops.load("mandates", MANDATE.replace("2024-01-01", "2025-05-25"))
    bill_june(shops)
    (made,) = shops.json("combine --on 2025-06-17")["statements"]
    assert not lacking(printed(shops, made["statement"]), "うち 2,500 円は、2025年", "払込票で、2,500 円")


def test_a_former_shops_bill_takes_no_money_that_its_payer_sent_for_an_extended_one(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    shops.run("extend A-0001 --due 2025-07-31 --on 2025-05-17 --reason flood")
    shops.run("pay HEAD 14000 --on 2025-05-20 --reference P")
    shops.run("change A payer --on 2025-05-25")
    shops.read("2025-06-03,40", meter="MA")
    shops.bill("2025-06-03")
    assert not lacking(printed(shops, "A-0002"), "払込票で、2,500 円")


def test_a_statement_that_is_corrected_unsent_goes_out_only_with_the_next(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    shops.revise("readings", "meter,date,reading\nMB,2025-05-16,40")
    shops.run("correct --on 2025-05-16")
    assert outbox(shops)["HEAD-S0001"] == "held"
    shops.run("combine --on 2025-05-16")
    first, second = [each for each in post(shops, "2025-05-16") if "合計請求書" in each]
    assert lacking(first, "ご参考", "HEAD-S0002 にまとめ", "払込取扱票") == ["払込取扱票"]
    assert not lacking(second, "ご請求金額（税込） 12,500 円", "-012500-")


def test_reminders_go_to_the_payer_with_the_statements_due_date(shops):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    post(shops, "2025-05-16")
    shops.run("dunning --as-of 2025-07-08 --remind --contract A")
    (page,) = post(shops, "2025-07-08")
    assert page.startswith("別市本町1番架空商事様")
    assert not lacking(page, "ご使用場所 架空市1", "お支払期限 2025年7月7日")


@pytest.mark.parametrize("has_a_later_statement", [True, False])
def test_a_shops_reminder_speaks_of_a_later_statement_even_if_that_still_waits(shops, has_a_later_statement):
    bill_may(shops)
    shops.run("combine --on 2025-05-16")
    post(shops, "2025-05-16")
    bill_june(shops)
    if has_a_later_statement:
        shops.run("combine --on 2025-06-17")
    (page,) = post_reminders(shops, "2025-07-08", "--contract A")
    assert ("繰越額" in page, "2025年6月17日付の合計請求書" in page) == (has_a_later_statement,) * 2


def test_a_statement_that_will_go_with_an_unsent_one_is_planned_with_the_deadlines_of_its_page(shops):
    bill_may(shops)
    post(shops, "2025-05-16")
    shops.run("combine --on 2025-05-16")
    shops.revise("readings", "meter,date,reading\nMA,2025-05-02,20")
    shops.run("correct --on 2025-05-16")
    with on_day("2025-05-16"):
        assert "held_letters" not in {row["task"] for row in shops.json("today")}
        (made,) = shops.json("combine --on 2025-05-16")["statements"]
        assert [row["amount_yen"] for row in shops.json("today") if row["task"] == "statements"] == [12500]
    assert (made["early_deadline"], made["due_date"]) == ("2025-06-05", "2025-07-07")
    assert not lacking(post(shops, "2025-05-16")[-1], "早収期限 2025年6月5日 お支払期限 2025年7月7日")
