"""Takes the pictures in the READMEs, the docs and the Japanese guide, from the demo: python -m tools.pictures"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from gasledger.web.guide import FOLDER
from tests.book import Book
from tests.days import on_day
from tests.faces.browsing import click, entrances

DOCS = Path(__file__).parents[1] / "docs"
# Just after the last thing that happens in the demo.
DAY = "2026-05-07"


def take(page, path, height):
    page.wait_for_selector("[data-pending]", state="detached")
    page.screenshot(path=path, full_page=True, clip={"x": 0, "y": 0, "width": 1366, "height": height})


def take_all(as_user):
    page = as_user("operator", "ja-JP")
    take(page, FOLDER / "today.png", 800)

    page.goto("/account?id=FURUKAWA-UNPAID")
    page.keyboard.press("n")
    page.keyboard.type("今週中にコンビニで支払うとのこと。")
    page.keyboard.press("Control+Enter")
    page.wait_for_selector("text=メモを取り下げる")
    take(page, FOLDER / "account.png", 710)

    page.goto("/tariff/revise?tariff=tokyo-general")
    page.locator("#effective").fill("2026/6/1")
    for row, yen in enumerate((770, 1067, 1243, 1903, 6303, 12463), 1):
        page.locator(f'[name="season.1.tables.{row}.basic"]').fill(f"{yen}.00")
    click(page, "内容を確認する")
    page.wait_for_selector(".samples")
    take(page, FOLDER / "revision.png", 1000)

    take(as_user("operator"), DOCS / "today.png", 800)

    page = as_user("clerk")
    page.goto("/bill?id=TOKYO-COGEN-0005&reading=1345")
    take(page, DOCS / "bill-page.png", 1250)


def take_invoice(book):
    printed = book.folder / "invoice.pdf"
    book.run(f"pdf TOKYO-COGEN-0042 -o {printed}")
    subprocess.run(["pdftoppm", "-r", "110", "-png", "-singlefile", printed, DOCS / "invoice"], check=True)


def main():
    with tempfile.TemporaryDirectory() as folder, on_day(DAY), sync_playwright() as playwright:
        book = Book(f"{folder}/demo.db", Path(folder))
        book.run("demo")
        take_invoice(book)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with entrances(browser, book) as as_user:
            take_all(as_user)


if __name__ == "__main__":
    main()
