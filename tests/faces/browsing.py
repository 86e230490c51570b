"""The desk in a real Chromium. Set SCREENSHOTS to a folder to keep a picture of each page at both widths."""

import os
from contextlib import ExitStack, contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.desk_server import PASSWORD, english_in, serving

WIDE, NARROW = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
_AXE = Axe()
_OFF_SCREEN = """() => [...document.querySelectorAll('main *')]
    .filter(each => each.checkVisibility() && each.getBoundingClientRect().right > innerWidth + 1)
    .map(each => each.outerHTML.slice(0, 80))"""


@contextmanager
def entrances(browser, book):
    """Gives a function that logs a user in. No page may fetch from elsewhere, or break its own security policy."""
    complaints = []
    with serving(book) as address, ExitStack() as contexts:

        def as_user(name, locale="en-GB"):
            context = browser.new_context(locale=locale, viewport=WIDE, base_url=address)
            page = contexts.enter_context(context).new_page()
            page.on("request", lambda request: request.url.startswith(address) or complaints.append(request.url))
            page.on("console", lambda message: "Content Security" in message.text and complaints.append(message.text))
            page.on("pageerror", complaints.append)
            page.goto("/")
            log_in(page, name)
            return page

        yield as_user
    assert complaints == []
    book.run("verify")


def log_in(page, name):
    page.locator("#name").fill(name)
    page.locator("#password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_selector("#find")


def look(page, name, is_pending=False):
    """Nothing is off a phone's screen, axe finds nothing serious, and a Japanese page has no English or raw code."""
    expect(page.locator("[data-pending]")).to_have_count(int(is_pending))
    page.wait_for_load_state()
    for size in (NARROW, WIDE):
        page.set_viewport_size(size)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{size['width']}.png", full_page=True)
        if size is NARROW:
            assert page.evaluate(_OFF_SCREEN) == [], name
    assert serious_violations(page) == [], name
    if page.locator("html").get_attribute("lang") == "ja":
        assert english_in(page.locator("body").inner_text()) == [], name


def serious_violations(page):
    found = _AXE.run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")]


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def follow(page, name, within="main"):
    page.locator(within).get_by_role("link", name=name, exact=True).click()


def fill(page, **values):
    for name, value in values.items():
        box = page.locator(f"#{name}")
        if box.evaluate("box => box.tagName") == "SELECT":
            box.select_option(label=value)
        else:
            box.fill(value)
