"""What the desk and a copy say is true on their own day: what is overdue, what is paid, and what a credit is for."""

import pytest

from tests.calls.reading import card, offered
from tests.days import on_day
from tests.desk_server import Clerk, serving, text_of
from tests.letters.post_room import DEBITS, MANDATE, bill, post, post_reminders
from tests.payers import head_office
from tests.printing.pages import lacking, printed
from tests.receipts.counter import paper
from tests.tariffs.plans import plan


def test_a_copy_says_which_deadlines_have_passed_and_the_sent_page_stays(office):
    for day, reading in (("2025-05-02", 30), ("2025-06-02", 60)):  # Due on 23 June, and on 22 July or early by 23 June.
        bill(office, day, reading)
        (sent,) = post(office, day, "--outbox --route R1")

    def copy_on(day):
        return printed(office, "A-0002", f"--copy --on {day}")

    assert not lacking(copy_on("2025-06-23"), "早収期限を過ぎると", "早収料金には繰越額を含む")
    between = copy_on("2025-06-24")
    assert not lacking(
        between,
        "早収期限 2025年6月23日（過ぎています） お支払期限 2025年7月22日 うち 5,500 円は、お支払期限を過ぎています",
        "早収期限 2025年6月23日を過ぎていますので、今回のガス料金は遅収料金 5,665 円",
    )
    assert len(lacking(between, "過ぎると", "早収料金には")) == 2
    late = copy_on("2025-07-23")
    assert lacking(late, "11,000 円すべてが、お支払期限を過ぎています", "うち 5,500") == ["うち 5,500"]
    assert printed(office, "A-0002") == sent


def test_a_copy_says_that_interest_is_running(office):
    office.tariff(plan(name="interest"))
    office.open("interest", "2025-04-03")
    bill(office, meters=["MC"])
    post(office, "2025-05-02")  # Due on 2 June, with ten days' grace.
    assert not lacking(printed(office, "C-0001", "--copy --on 2025-06-12"), "2025年6月12日を過ぎると、")
    assert not lacking(printed(office, "C-0001", "--copy --on 2025-06-13"), "2025年6月12日を過ぎていますので、")


def test_a_copy_that_is_all_at_the_bank_does_not_call_it_a_part(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office)
    office.run(f"debit-request {office.folder / 'may'} --debit-date 2025-05-13")
    assert not lacking(
        printed(office, "A-0001", "--copy --on 2025-05-10"), "不要です。この 5,500 円は、2025年5月13日の"
    )


@pytest.mark.both_databases
def test_a_payers_page_adds_up_what_its_sites_show(shops):
    shops.load("readings", "meter,date,reading\nMA,2025-05-02,30")
    head_office.bill(shops, "2025-05-02")
    post(shops, "2025-05-02")
    shops.load("readings", "meter,date,reading\nMB,2025-05-16,50")
    head_office.bill(shops, "2025-05-16")
    post(shops, "2025-05-16")
    with on_day("2025-07-10"), serving(shops):
        clerk = Clerk(shops)
        page = clerk.get("/payer", id="HEAD")
        # 3% of 5,500 and of 8,500.
        assert "合計残高 14,000円 未請求の遅延分 +420円 本日の完済額 14,420円" in card(page, "owed")
        assert "期限を過ぎた未払いは14,000円です。 A 5,500円 B 8,500円" in card(page, "under-way")
        assert "14,000 円すべてが、お支払期限を過ぎています" in card(page, "owed")
        assert "期限を過ぎた分には" in card(page, "owed")
        assert "完済額 14,165円" in card(clerk.get("/payer", id="HEAD", as_of="2025-05-23"), "owed")
        known = clerk.get("/payer", id="HEAD", as_of="2025-07-10", known_at="2099/1/1 0:00")
        assert "完済額 14,420円" in card(known, "owed")
        shops.pay("2025-07-10", 5500, contract="HEAD")
        assert "8,500円 未請求の遅延分 +420円 本日の完済額 8,920円" in card(clerk.get("/payer", id="HEAD"), "owed")
        assert "この契約の分は未払いなし" in card(clerk.get("/account", id="A"), "owed")
        assert "未払いなし" not in card(clerk.get("/payer", id="HEAD"), "owed")
        rest = clerk.record("/payment", contract="HEAD", amount="8920", date="2025/7/10", reference="1", method="cash")
        assert "−420円 支払者への今後のご請求に充当予定" in rest
        paid = card(clerk.get("/payer", id="HEAD"), "owed")
        assert "未請求の遅延分に充当予定 −420円 未請求の遅延分 +420円 本日の完済額 0円" in paid
        assert "未払いなし" in paid


def test_money_for_late_charges_is_not_called_an_overpayment(office):
    bill(office)
    post(office, "2025-05-02")
    with on_day("2025-07-07"), serving(office):
        clerk, cash = Clerk(office), {"date": "2025/7/7", "method": "cash"}
        assert "督促状を発送してください" in card(clerk.get("/account", id="A"), "under-way")
        post_reminders(office, "2025-07-07")
        assert "明日から" in card(clerk.get("/account", id="A"), "under-way")
        assert "−165円 未請求の遅延分に充当予定" in clerk.record(
            "/payment", contract="A", amount="5665", reference="1", **cash
        )
        page = clerk.get("/account", id="A")
        assert "残高 未請求の遅延分に充当予定 −165円" in card(page, "owed")
        assert "/refund" not in offered(page)
        more = clerk.record("/payment", contract="B", amount="6000", reference="2", **cash)
        assert "−500円 過入金（うち165円は未請求の遅延分に充当予定）" in more
        assert not lacking(paper(office, "receipt 2"), "遅収加算額に充てます", "165 円", "その他のお預かり金 335 円")


def test_a_paid_letter_says_so_while_the_next_waits_and_an_erased_account_quotes_none(office):
    bill(office)
    post(office, "2025-05-02")
    office.pay("2025-05-10", 5500, contract="A")
    bill(office, "2025-06-02", 50, ["MA"])
    with on_day("2025-06-03"), serving(office):
        clerk = Clerk(office)
        page = clerk.get("/account", id="A")
        assert "（2025年5月分） 未払いなし ご請求金額（税込） 5,500 円 書面の続き" in card(page, "owed")
        assert "未発送。本日印刷した場合： ガス検針票・請求書（2025年6月分）" in card(page, "owed")
        assert "未払いなし" not in card(clerk.get("/account", id="B"), "owed")
        office.run("move-out B --on 2025-06-02 --reading 30 --billed-on 2025-06-03")
        post(office, "2025-06-03")
        office.run("pay B 6665 --on 2025-06-03 --reference LAST")
        office.bill("2025-06-03")
        office.run("forget B")
        erased = clerk.get("/account", id="B")
        assert "消去済みです" in card(erased, "contact")
        assert "/bill/pdf" not in erased.text
        assert "払込票" not in text_of(erased)
        office.load("payments", "contract,date,amount,reference,reverses\nB,2025-06-03,6665,BACK,LAST")
        assert lacking(printed(office, "B-0001", "--copy"), "5,500 円をお振り込み", "払込票") == ["払込票"]


def test_a_phone_number_is_found_with_the_country_code(office):
    office.run("contact A --on 2025-04-03 --phone 090-1234-5600")
    office.load("payers", "payer,name,phone\nHEAD,架空商事,03-1234-5600")
    with serving(office):
        clerk = Clerk(office)
        for typed, name in (
            ("+81 90 1234 5600", "一郎"),
            ("+81 (0)90-1234-5600", "一郎"),
            ("+81312345600", "架空商事"),
        ):
            assert name in text_of(clerk.get("/search", q=typed)), typed
