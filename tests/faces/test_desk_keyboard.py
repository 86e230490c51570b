"""The counter's work with no mouse, and the ways of finding a page."""

import re

import pytest
from playwright.sync_api import expect

from tests.book import made_up_tariff
from tests.desk_server import USERS, Clerk, serving, text_of
from tests.faces.browsing import entrances
from tests.printing.pages import ISSUER


def keys(page, *presses):
    """Types each text, and presses each key that is in a list. A key that leaves the page is followed by a wait."""
    for each in presses:
        if isinstance(each, str):
            page.keyboard.type(each)
        else:
            with page.expect_navigation():
                page.keyboard.press(*each)


def test_a_clerk_takes_cash_and_notes_a_call_by_keys_alone(lite, browser):
    lite.run(ISSUER)
    lite.tariff(made_up_tariff())
    lite.open("made-up", "2023-05-16", customer="架空 花子", customer_number=7001)
    lite.read("2023-06-15,10")
    lite.bill("2023-06-15")
    with entrances(browser, lite) as as_user:
        page = as_user("operator", "ja-JP")
        keys(page, "/7001", ["Enter"], ["p"])
        expect(page.locator("#amount")).to_be_focused()
        keys(page, "1500", ["Control+Enter"])
        expect(page.locator(".decide")).to_be_visible()
        assert lite.rows("export payments") == []
        # Enter alone, as from a hand that rests on it, records nothing.
        page.keyboard.press("Enter")
        keys(page, ["Control+Enter"])
        assert [row["amount_yen"] for row in lite.rows("export payments")] == ["1500"]
        keys(page, ["r"])
        expect(page.locator(".download a")).to_be_focused()
        keys(page, "/7001", ["Enter"], ["c"])
        expect(page.locator("#phone")).to_be_focused()
        page.keyboard.press("Escape")

        keys(page, "/7001", ["Enter"], "n", "残りは明日 pay", ["Control+Enter"])
        expect(page.locator("main")).to_contain_text("残りは明日 pay")

        page.keyboard.press("Escape")
        keys(page, "/返金", ["Enter"])
        expect(page.locator("#pages a")).to_have_text(["返金"])
        page.goto("/refund")
        page.keyboard.press("Escape")
        with page.expect_popup() as opened:
            page.keyboard.press("?")
        expect(opened.value.locator(":target h2")).to_have_text("窓口での入金と証明")


@pytest.mark.only_on("sqlite")
def test_each_role_is_offered_only_pages_that_open_for_it(lite):
    with serving(lite):
        for name in USERS.keys() - {"checker", "admin"}:
            clerk = Clerk(lite, name)
            everything = clerk.get("/menu")
            offered = set(re.findall(r'<a href="(/[^"]*)"', everything.text))
            assert {path for path in offered if clerk.client.get(path).is_error} == set(), name
            assert ("/refund" in offered, "/verify" in offered) == (name == "operator", name == "auditor")
        assert "月次締め" in text_of(Clerk(lite).get("/menu", area="books"))
