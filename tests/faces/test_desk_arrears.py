"""Arrears at the desk, in Japanese and in a real browser: from a notice to a stop that is called off, and a plan."""

import io

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.arrears import late_office
from tests.faces.browsing import click, fill, follow, look
from tests.faces.test_desk_today import office_from
from tests.printing.pages import lacking


def reminded(book):
    late_office.bill(late_office.set_up(book))
    late_office.remind(book, "2025-06-10")


def arrears_tasks(office):
    office.home()
    kinds = office.page.locator("[data-task]").evaluate_all("tasks => tasks.map(task => task.dataset.task)")
    return [kind for kind in kinds if kind in ("notify", "stop", "call_off", "resume", "check")]


def notify(office, name=None):
    for route in ("R1", "R2"):
        office.begin("notify", route)
        office.record("5,500円", name=name)
        office.home()
        (page,) = office.post(route)
        assert "供給停止予告" in page
        follow(office.page, "今日の仕事に戻る")


def test_one_customer_pays_as_the_crew_sets_out_and_another_is_stopped_and_resumed(browser, book_after):
    with office_from("2025-06-16", browser, book_after(reminded)) as (office, _):
        page = office.page
        notify(office, "arrears-notify")
        office.on("2025-06-26")
        notify(office)
        office.on("2025-07-01")
        assert arrears_tasks(office) == ["stop"]
        office.begin("stop")
        look(page, "arrears-crew")
        click(page, "作業リストを印刷する")
        sheet = "".join(PdfReader(io.BytesIO(office.downloaded())).pages[0].extract_text().split())
        assert not lacking(sheet, "架空 一郎", "見本 二郎")
        look(page, "arrears-crew-printed")

        page.goto("/account?id=A")
        expect(page.locator("#arrears")).to_contain_text("5,500円のお支払いがなければ、2025年7月1日以降に")
        look(page, "arrears-account")
        follow(page, "入金の入力")
        fill(page, amount="5500")
        office.record()
        expect(page.get_by_role("alert")).to_contain_text("すぐに作業員へ連絡")
        assert arrears_tasks(office) == ["call_off", "stop"]
        look(page, "arrears-today")
        office.begin("call_off")
        look(page, "arrears-call-off")
        follow(page, "作業員に中止を伝えた")
        office.record()

        page.goto("/crew")
        page.locator("#stop .button").click()
        page.locator("input[id^=reading]").fill("40")
        office.record()
        assert arrears_tasks(office) == []

        office.on("2025-07-02")
        page.goto("/instalments?contract=B")
        fill(page, parts="2", first="2025/7/10", reason="入院のため")
        office.record("2,750円", "2025年8月12日", name="arrears-instalments")
        follow(page, "契約の画面へ")
        expect(page.locator("#arrears")).to_contain_text("再開できる")
        look(page, "arrears-account-plan")
        assert arrears_tasks(office) == ["resume"]
        page.goto("/report/arrears?go=1")
        expect(page.locator("#table")).to_contain_text("再開できる")
        look(page, "arrears-list")


def test_a_customer_on_the_sheet_is_protected_at_the_desk_and_another_disputes(browser, book_after):
    book = book_after(late_office.told_twice)
    book.run(f"crew print --on 2025-07-01 -o {book.folder / 'crew.pdf'}")
    with office_from("2025-07-01", browser, book) as (office, enter):
        office.page.goto("/contract/change?contract=A")
        fill(office.page, change="供給停止の対象外", no_stop="はい")
        office.record()
        expect(office.page.get_by_role("alert")).to_contain_text("A は")
        book.run("dispute open B-0001 高すぎる")
        clerk = enter("clerk", "ja-JP")
        clerk.goto("/dispute?id=B-D1")
        expect(clerk.get_by_role("alert")).to_contain_text("すぐに作業員へ連絡")
