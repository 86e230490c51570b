"""Collecting in every way, in a browser and in Japanese."""

from playwright.sync_api import expect

from tests.bank_files import debit_result, store_file
from tests.collectors.office import held, set_up, slip_of
from tests.faces.browsing import click, fill, follow, look
from tests.faces.test_desk_today import office_from
from tests.letters.post_room import post


def posted(book):
    set_up(book)
    book.load("schedule", "route,reading_date,debit_date,second_debit_date\nR1,2025-05-02,2025-05-13,2025-05-27")
    post(book, "2025-05-02")


def test_each_collector_is_asked_answers_and_remits(browser, book_after):
    book = book_after(posted)
    with office_from("2025-05-07", browser, book) as (office, _):
        page = office.page
        office.expect_tasks(*["R1 request 1件 5,500円"] * 3, "R1 schedule")
        look(page, "today-collectors")
        banks, cards, yucho = (office.request("R1", "5,500円") for _ in range(3))
        assert (banks[:3], b",K-77,5500" in cards, b"\r\n29900" in yucho) == (b"191", True, True)

        office.on("2025-05-20")
        office.upload("results", "R1", debit_result("0513", [(1, 5500, 1)]), "5,500円")
        office.upload("card_results", "R1", "会員番号,決済日,金額,結果\nK-77,2025/5/13,5500,成功", "5,500円")
        assert b"0000005500" in office.request("R1", "5,500円", task="again")
        assert "再振替日" in office.post("R1")[0]

        office.home()
        follow(page, "コンビニ収納を取り込む")
        office.choose("速報.txt", store_file([("01", "20250519", "1405", slip_of(book))]))
        office.record("5,500円", name="store-plan")

        page.goto("/account?id=SLIP")
        expect(page.locator("#payments")).to_contain_text("確報待ち")
        page.goto("/account?id=YUCHO")
        expect(page.locator("#contact")).to_contain_text("記号 12340")

        office.home()
        follow(page, "収納機関と未入金残高")
        look(page, "collectors")
        follow(page, "精算入金を入力する")
        fill(page, collector="架空カード", amount="5,500", fee="110")
        click(page, "内容を確認する")
        expect(page.locator("main")).to_contain_text("5,610")
        fill(page, amount="5,390")
        office.record("5,390 円", name="remittance-plan")
    assert held(book) == {"AGENT": 5500}


def test_a_cards_number_is_not_shown_again_and_a_collector_is_added_and_changed(browser, book_after):
    book = book_after(posted)
    with office_from("2025-05-07", browser, book) as (office, _):
        page = office.page
        page.goto("/contract/mandate?contract=SLIP")
        fill(page, member="4111 1111 1111 1111")
        click(page, "内容を確認する")
        expect(page.get_by_role("alert")).to_contain_text("カード番号")
        assert "1111" not in page.content()
        look(page, "mandate-refused")

        page.goto("/payment?contract=SLIP")
        expect(page.locator("label[for=method]")).to_contain_text("必須")

        page.goto("/collector/add")
        fill(page, collector="OTHER", kind="クレジットカード", name="別のカード")
        office.record(name="collector-plan")
        page.goto("/collector/change?collector=OTHER")
        fill(page, name="改めたカード", reason="社名の変更")
        office.record()
        page.goto("/collectors")
        expect(page.locator("#collectors")).to_contain_text("改めたカード")
