"""The first screen of an account and of a payer says what the customer's paper says, and all that is under way."""

import pytest

from tests.calls.reading import card, offered
from tests.collectors import office as collecting
from tests.days import on_day
from tests.desk_server import Clerk, serving, text_of
from tests.letters.post_room import DEBITS, MANDATE, bill, post, post_reminders
from tests.payers import head_office
from tests.printing.pages import lacking, printed


def test_it_quotes_the_paper_and_a_copy_and_says_where_each_letter_went(office):
    bill(office)
    office.run("contact A --on 2025-05-01 --mail-address 別市9 --mail-to 見本不動産")
    # Posted on 15 May, so the 20 and 50 days count from then.
    (page,) = post(office, "2025-05-15", "--outbox --route R1")
    sent = "早収期限 2025年6月4日 お支払期限 2025年7月4日"
    assert not lacking(page, sent)
    office.run("contact A --on 2025-05-16 --mail-address 他市2")
    with serving(office):
        with on_day("2025-05-20"):
            clerk = Clerk(office)
            a, b = (clerk.get("/account", id=name) for name in "AB")
            assert "2025年5月15日発送： ガス検針票・請求書（2025年5月分） ご請求金額（税込） 5,500 円 " + sent in card(
                a, "owed"
            )
            assert "2025年5月15日 請求書 A-0001 別市9 見本不動産" in card(a, "letters")
            assert "他市2" in card(a, "contact")
            assert "払込票、振込" in card(a, "contact")
            # B's has not gone out, so it has the time that sending it today would give, and not that of its issue.
            today = "早収期限 2025年6月9日 お支払期限 2025年7月9日"
            assert today in card(b, "owed")
            assert not lacking(printed(office, "B-0001", "--copy"), today)
            assert "発送待ち 請求書" in card(b, "letters")
            assert "6月23日" not in card(b, "owed") + card(b, "charges")
            office.pay("2025-05-20", 2000, contract="A")
            assert "本日再発行した場合： ガス検針票・請求書（2025年5月分） 未払いの金額（税込） 3,500 円" in card(
                clerk.get("/account", id="A"), "owed"
            )
        with on_day("2025-07-07"):
            post_reminders(office, "2025-07-07", "--route R1")
            clerk = Clerk(office)
            late = clerk.get("/account", id="A")
            assert "本日の完済額 3,665円" in card(late, "owed")
            assert "2025年7月7日 督促状 他市2" in card(late, "letters")
            assert "3,500円" in card(late, "under-way")
            past = clerk.get("/account", id="A", as_of="2025-05-10")
            assert "残高 5,500円" in card(past, "owed")
            assert (card(past, "letters"), offered(past)) == ("", {"/bill"})


@pytest.mark.both_databases
def test_the_page_and_the_plan_of_a_payment_show_all_that_is_under_way(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office)
    office.run(f"debit-request {office.folder / 'may'} --debit-date 2025-05-13")
    office.run("settings set second_person_yen=100")
    office.load("readings", "meter,date,reading\nMA,2025-05-02,28", "--revise --reason 誤検針")
    office.run("correct --on 2025-05-08 --by 一人目", 1)
    office.load("readings", "meter,date,reading\nMA,2025-05-09,5000", "--override 確認済み", status=None)
    with on_day("2025-05-10"), serving(office):
        clerk = Clerk(office)
        office.run("dispute open B-0001 高すぎる")
        a, b = (clerk.get("/account", id=name) for name in "AB")
        plan = clerk.send("/payment", contract="A", amount="1000", date="2025/5/10", reference="1", method="cash")
        for text in (card(a, "under-way") + card(a, "contact"), text_of(plan)):
            assert not lacking(
                "".join(text.split()), "2025年5月13日に 5,500円を引き落とします", "保留", "承認待ち", "口座振替"
            )
        assert "未発行の差額 承認待ち −300円" in card(a, "owed")
        assert "1,000円が二重のお支払い" in text_of(plan)
        assert 'name="plan"' not in plan.text
        unsaid = clerk.send("/payment", contract="A", amount="1000", date="2025/5/10", reference="1")
        assert 'id="method-error"' in unsaid.text
        assert card(b, "under-way").startswith("現在の状況 異議対応中")
        assert "承認待ち" not in text_of(b)


def test_cash_is_questioned_only_for_what_a_requested_debit_will_take_again(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office)
    office.run(f"debit-request {office.folder / 'may'} --debit-date 2025-05-13")
    bill(office, "2025-06-02", 50)  # 4,000 yen more, which no request has.
    pay = "pay A {} --on 2025-06-03 --method cash --reference R"
    assert "so 1 yen of this cash would be paid twice" in office.run(pay.format(4001), 1).err
    office.run(pay.format(4000))
    office.run("pay A 5500 --on 2025-06-03 --method transfer --reference T")  # It has arrived, and must be recorded.


def test_what_clears_an_ended_account_has_its_final_gas_or_is_not_given(office):
    bill(office)
    office.load("readings", "meter,date,reading,kind\nMA,2025-06-01,50,final\nMB,2025-06-01,9000,final", status=None)
    with on_day("2025-06-03"), serving(office):
        a, b = (Clerk(office).get("/account", id=name) for name in "AB")
        # May's 5,500 and its 165 for lateness, and 1,000 + 20 × 150.
        assert "最終のご請求（未発行） +4,165円 本日の完済額 9,665円" in card(a, "owed")
        assert "本日の完済額 最終の請求が保留中 未確定" in card(b, "owed")
        assert office.json("statement A")["to_clear_yen"] == 9665
        office.pay("2025-06-03", 9665, contract="A")
        assert "/refund" not in offered(Clerk(office).get("/account", id="A"))
        assert "4,165" in office.run("refund A", 1).err
        office.bill("2025-06-03", 3)
    assert office.balance("2025-12-31", "A") == 0


def test_it_offers_only_what_applies_and_a_form_keeps_to_its_contract(office):
    with on_day("2025-05-10"), serving(office):
        clerk, always = (
            Clerk(office),
            {"/payment", "/contract/contact", "/contract/change", "/contract/revise", "/charge"},
        )
        supplied = {"/contract/close", "/contract/mandate", "/reading", "/recurring/add", "/supply/stop"}
        assert offered(clerk.get("/account", id="A")) == always | supplied
        office.run("move-out A --on 2025-05-02 --reading 30 --billed-on 2025-05-10")
        office.pay("2025-05-10", 6000, contract="A")
        office.open("plan", "2025-05-03", "NEXT", meter="MA", start_reading=30)
        ended = always | {"/bill", "/contract/close", "/usage/agree"}
        assert offered(clerk.get("/account", id="A")) == ended | {"/refund", "/contract/mandate"}
        office.run("refund A")
        assert offered(clerk.get("/account", id="A")) == ended | {"/contract/forget"}
        assert offered(Clerk(office, "auditor").get("/account", id="A")) == {"/bill"}
        # Forms that were opened for the leaver, whose meter now serves the next tenant.
        reading = clerk.send("/reading", contract="A", meter="MA", date="2025/5/10", reading="35", kind="final")
        moving_out = clerk.send("/contract/close", contract="A", on="2025/5/10", reading="35")
        assert (reading.status_code, moving_out.status_code) == (422, 422)
        assert "A のために開きました" in text_of(reading)


def test_a_site_bears_no_surcharge_that_its_payers_credit_will_prevent(shops):
    shops.load("readings", "meter,date,reading\nMA,2025-05-02,30")
    head_office.bill(shops, "2025-05-02")
    shops.pay("2025-05-10", 14000, contract="HEAD")  # 8,500 more than A owes, which is what B is then billed.
    shops.load("readings", "meter,date,reading\nMB,2025-05-16,50")
    shops.bill("2025-05-16")
    with on_day("2025-06-20"), serving(shops):
        clerk = Clerk(shops)
        a, b = (clerk.get("/account", id=name) for name in "AB")
        assert "残高 8,500円 同じ支払者の他の契約との相殺（予定） −8,500円 本日の完済額 0円" in card(b, "owed")
        assert "相殺（予定） +8,500円" in card(a, "owed")
        assert "/refund" not in offered(a)
        assert "合計請求書待ち" in card(b, "letters")
        assert "まだ載っていない請求書が 1件" in card(clerk.get("/payer", id="HEAD"), "under-way")
        shops.run("combine")
    assert head_office.balances(shops)[:2] == (0, 0)


def test_a_payers_page_gives_the_deadline_of_the_copy(shops):
    shops.load("readings", "meter,date,reading\nMC,2025-05-02,40")
    shops.bill("2025-05-02")
    post(shops, "2025-05-02")
    shops.load("readings", "meter,date,reading\nMA,2025-05-02,30")
    head_office.bill(shops, "2025-05-02")
    with on_day("2025-05-20"), serving(shops):
        clerk, deadlines = Clerk(shops), "早収期限 2025年6月9日 お支払期限 2025年7月9日"
        page = clerk.get("/payer", id="HEAD")
        assert not lacking(printed(shops, "HEAD-S0001", "--copy"), deadlines)
        assert deadlines in card(page, "owed")
        assert "5,500円 2025年7月9日 発送待ち" in card(page, "statements")
        post(shops, "2025-05-20")
        site = clerk.get("/account", id="A")
        assert deadlines in card(site, "owed")
        assert "合計請求書 HEAD-S0001 に掲載 別市本町1番 架空商事" in card(site, "letters")


@pytest.mark.parametrize(
    ("sites", "words"),
    [
        (["CARD"], "以降の決済日に、各ご契約のクレジットカードで決済します"),
        (["CARD", "BANK"], "各ご契約の口座またはクレジットカードからいただきます"),
        (["BANK"], "以降の振替日に、各ご契約の口座から振り替えます"),
    ],
)
def test_a_payers_statement_says_how_its_sites_are_debited(book, sites, words):
    collecting.set_up(book, is_billed=False).load("payers", head_office.PAYERS)
    for site in sites:
        book.run(f"change {site} payer HEAD --on 2025-04-10")
    bill(book, meters=collecting.METERS)
    book.run("combine --on 2025-05-02")
    (statement,) = [page for page in post(book, "2025-05-02") if "合計請求書" in page]
    assert words in statement
