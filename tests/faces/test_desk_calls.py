"""A phone call, from the keyboard and in a real browser. The first screen has all that the caller may ask."""

from playwright.sync_api import expect

from tests.calls.conftest import households
from tests.days import on_day
from tests.faces.browsing import WIDE, click, entrances, look
from tests.letters.post_room import DEBITS, MANDATE, bill, post


def with_much_under_way(book):
    households(book)
    book.run(DEBITS)
    book.load("mandates", MANDATE)
    book.run(
        "contact A --on 2025-04-03 --kana カクウイチロウ --phone 090-0000-0000 --mail-address 別市本町九丁目9番9号"
    )
    for day, reading in (("2025-05-02", 30), ("2025-06-02", 60)):
        bill(book, day, reading)
        post(book, day)
    book.run(f"debit-request {book.folder / 'june'} --debit-date 2025-06-13")
    book.run("settings set second_person_yen=100")
    book.load("readings", "meter,date,reading\nMA,2025-06-02,58", "--revise --reason 誤検針")
    book.run("correct --on 2025-06-08 --by 一人目", 1)
    book.load("readings", "meter,date,reading\nMA,2025-06-09,5000")
    book.run("dispute open A-0001 高すぎる")


def test_a_clerk_finds_a_caller_reads_the_first_screen_and_notes_the_call(browser, book_after):
    book = book_after(with_much_under_way)
    with on_day("2025-06-10"), entrances(browser, book) as as_user:
        page = as_user("operator", "ja-JP")
        page.goto("/search")
        expect(page.locator("[autofocus]")).to_be_focused()
        page.keyboard.type("架空")
        page.keyboard.press("Enter")
        expect(page.get_by_role("link", name="A", exact=True)).to_be_focused()
        look(page, "calls-search")
        page.keyboard.press("Enter")
        page.locator("#note").fill("請求額の問い合わせ。検針をやり直すと伝えた。")
        click(page, "メモを追加")
        expect(page.locator("#notes li")).to_contain_text("検針をやり直す")
        look(page, "calls-account")
        expect(page.locator("#under-way li")).to_have_count(5)
        for card in ("contact", "letters", "owed", "under-way", "notes"):
            box = page.locator(f"#{card}").bounding_box()
            assert box["y"] + box["height"] <= WIDE["height"], card
