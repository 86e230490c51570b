"""Stopping and resuming supply in a browser, in Japanese."""

from tests.faces.browsing import click, entrances, fill, follow, look
from tests.metering.stopping import TO_THE_STOP, bills, read, stopped, supplied


def record(page, override=None, **values):
    fill(page, **values)
    click(page, "内容を確認する")
    if override:
        fill(page, override=override)
        click(page, "この理由で確認し直す")
    click(page, "記録する")


def offered(page):
    return [name for name in ("供給停止の記録", "供給再開の記録") if name in page.locator("main").inner_text()]


def test_a_clerk_records_a_stop_and_its_resumption(book_after, browser):
    office = book_after(supplied)
    with entrances(browser, office) as as_user:
        page = as_user("operator", "ja-JP")
        page.goto("/supply/resume?meter=MC")
        fill(page, date="2025/7/1", reading="70")
        click(page, "内容を確認する")
        assert "供給停止の記録がない" in page.locator("main").inner_text()
        look(page, "resume-refused")

        page.goto("/account?id=C")
        assert offered(page) == ["供給停止の記録"]
        follow(page, "供給停止の記録")
        look(page, "stop")
        record(page, "予告は郵送済み", date="2025/7/1", reading="70")
        look(page, "stop-saved")
        page.goto("/search?q=架空")
        assert "供給停止中" in page.locator("main").inner_text()
        page.goto("/account?id=C")
        assert offered(page) == ["供給再開の記録"]
        assert "供給停止中" in page.locator("#stopped").inner_text()
        look(page, "account-stopped")

        follow(page, "供給再開の記録")
        record(page, "支払の約束あり", date="2025/11/25", reading="70")
        read(office, "2025-12-09,76,")
        office.bill("2025-12-09")
        assert bills(office) == [TO_THE_STOP, ("2025-11-25", "2025-12-09", 1100)]
        page.goto("/bill?id=C-0004")
        assert "供給再開" in page.locator("main").inner_text()
        look(page, "bill-resumed")


def test_a_clerk_frees_a_contract_whose_meter_moved_and_ends_it(book_after, browser):
    office = book_after(stopped)
    read(office, "2025-08-09,73,")
    with entrances(browser, office) as as_user:
        page = as_user("operator", "ja-JP")
        page.goto("/holds")
        look(page, "held-while-stopped")
        page.locator("main a[href^='/holds/release']").click()
        record(page, usage="0", reason="検針の誤り")
        page.goto("/contract/close?contract=C")
        look(page, "move-out-stopped")
        record(page, on="2025/9/30", reading="73")
        page.goto("/account?id=C")
        assert offered(page) == []
    office.bill("2025-12-31")
    assert bills(office) == [TO_THE_STOP]
