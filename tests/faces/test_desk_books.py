import pytest
from playwright.sync_api import expect

from gasledger.web.forms.contracts import Change
from tests.faces.browsing import click, entrances, fill, look


@pytest.fixture
def enter(browser, demo):
    with entrances(browser, demo) as as_user:
        yield as_user


def test_an_accountant_gets_sales_unbilled_revenue_and_the_file_for_yayoi(enter, demo):
    page = enter("operator", "ja-JP")
    page.goto("/contract/change?contract=TOKYO-COGEN")
    fill(page, change="用途区分", use_class="家庭用", date="2026-01-01")
    look(page, "change-class")
    page.locator("#date").press("Enter")
    click(page, "記録する")
    expect(page.locator(".notice.good")).to_be_visible()
    page.goto("/account?id=TOKYO-COGEN")
    expect(page.locator("#contact")).to_contain_text("家庭用")

    demo.open("tokyo-general", "2026-03-20", "9001")
    demo.run("settings set account_sales=𠮷田ガス売上")
    page = enter("auditor", "ja-JP")

    page.goto("/report/summary")
    fill(page, month="2026-02", through="2026-03", by="用途区分")
    click(page, "表示")
    expect(page.locator("#table").get_by_role("row").nth(1)).to_contain_text("家庭用")
    volume_m3 = sum(int(row["usage_m3"]) for row in demo.json("summary --month 2026-02 --through 2026-03"))
    expect(page.locator("tr.total")).to_contain_text(f"{volume_m3:,}")
    look(page, "summary-by-class")

    page.goto("/report/unbilled?month=2026-03&go=1")
    expect(page.locator(".notice.warn")).to_contain_text("1件")
    expect(page.get_by_role("row", name="9001")).to_contain_text("見積なし")
    look(page, "unbilled")

    page.goto("/report/journal")
    fill(page, month="2026-03", format="弥生会計のインポート形式")
    click(page, "表示")
    expect(page.locator(".notice.warn")).to_contain_text("𠮷")
    look(page, "yayoi")
    with page.expect_download() as download:
        page.locator(".download a").click()
    demo.run(f"export journal --month 2026-03 --format yayoi -o {demo.folder / 'yayoi.csv'}")
    assert download.value.path().read_bytes() == (demo.folder / "yayoi.csv").read_bytes()


def test_each_kind_of_change_shows_its_own_boxes(enter):
    page = enter("operator")
    page.goto("/contract/change?contract=TOKYO-COGEN")
    for name, box in Change.columns.items():
        for change in box.only_for.split():
            page.locator("#change").select_option(change)
            expect(page.locator(f".sometimes:has([name={name}])")).to_be_visible()
