"""A clerk adds an alarm's lease late, corrects, and ends it, in Japanese."""

import re

from playwright.sync_api import expect

from tests.faces.browsing import click, entrances, fill, follow, look
from tests.faces.test_desk_forms import JAPANESE_TARIFF


def test_a_lease_from_its_account_page(browser, lite):
    lite.tariff(JAPANESE_TARIFF)
    lite.open("made-up", "2018-05-16", customer="架空 花子", address="架空市")
    lite.load("opening", "contract,date,amount,due_date\nC,2018-05-15,700,2018-04-30")
    lite.read("2023-06-15,10")
    lite.bill("2023-06-15")
    with entrances(browser, lite) as as_user:
        page = as_user("operator", "ja-JP")
        page.goto("/account?id=C")
        follow(page, "定額請求の登録")
        fill(page, description="警報器リース", amount="330", reference="1001", **{"from": "2023/6/1"})
        look(page, "recurring-add")
        page.keyboard.press("Enter")
        expect(page.locator("main")).to_contain_text("警報器リースの不足 330円を請求します")
        look(page, "recurring-plan")
        click(page, "記録する")
        expect(page).to_have_url(re.compile("/batch"))
        lite.run("correct --on 2023-06-20")
        for name, path in (
            ("list", "/report/recurring?go=1"),
            ("bill", "/bill?id=C-0002"),
            ("account", "/account?id=C"),
        ):
            page.goto(path)
            expect(page.locator("main")).to_contain_text("警報器リース")
            look(page, f"recurring-{name}")
        follow(page, "終了する")
        fill(page, until="2023/6/10", reason="取り外し")
        look(page, "recurring-end")
        page.keyboard.press("Enter")
        expect(page.locator("main")).to_contain_text("警報器リースの 330円を減額します")
        click(page, "記録する")
        expect(page).to_have_url(re.compile("/batch"))
        page.goto("/report/ageing?go=1&age=over_5_years_yen")
        expect(page.locator("#table")).to_contain_text("引継残高")
        look(page, "ageing")
    assert lite.json("recurring list --as-of 2023-06-10")[0]["until"] == "2023-06-10"
