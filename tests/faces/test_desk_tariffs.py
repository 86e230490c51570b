"""A clerk revises a tariff, adds a missing general tariff and settles a removed device, with no file.

The new prices, the general tariff and the fuel prices are made up. The formula is §9 of Shizuoka's terms.
"""

from playwright.sync_api import expect

from tests.faces.browsing import click, entrances, fill, follow, look

A, B = "season.1.tables.1", "season.1.tables.2"


def two_homes(book):
    # 82,620 × (0.9424 + 0.0633) rounds to the base price. January's average is 92,510, or 9,400 above it,
    # which adds 0.082 × 94 × 1.1 = 8.4788 to each unit price.
    prices = "2025-12,82620,82620,0\n2026-01,92620,82620,0\n2026-02,82620,82620,0"
    book.load("prices", f"billing_month,lng,propane,subsidy\n{prices}")
    book.open("shizuoka-cogeneration", "2025-11-04", "S1", customer="架空 花子")
    book.open("shizuoka-cogeneration", "2026-01-06", "S2", customer="架空 太郎")
    book.read("2025-12-03,0", "2026-01-05,40", meter="MS1")
    book.bill("2026-01-05")
    book.read("2026-02-04,30", meter="MS2")


def type_in(page, typed):
    for name, text in typed.items():
        page.locator(f'[name="{name}"]').fill(text)


def record(page):
    click(page, "記録する")
    page.wait_for_url("**/batch?*")


def test_a_clerk_revises_a_tariff_adds_the_general_one_and_settles_a_removed_device(book_after, browser):
    office = book_after(two_homes)
    with entrances(browser, office) as as_user:
        page = as_user("operator", "ja-JP")
        page.goto("/tariff?id=shizuoka-cogeneration")
        follow(page, "料金を改定")
        type_in(page, {"effective": "令和８年２月１日", f"{A}.basic": "１，０００", f"{A}.unit": "1455.0"})
        page.keyboard.press("Enter")
        expect(page.locator(".prices .error")).to_contain_text("桁の過不足")
        look(page, "tariff-revision-refused")
        example = {"examples.1.month": "2026年2月", "examples.1.usage_m3": "30", "examples.1.total_yen": "5,365"}
        type_in(page, {f"{A}.unit": "145.50", **example})
        click(page, "内容を確認する")
        # 942.86 + 139.51 × 30 becomes 1,000 + 145.50 × 30.
        expect(page.locator(".samples")).to_contain_text("5,128円5,365円+237円")
        look(page, "tariff-revision-plan")
        record(page)

        page.goto("/contract/change?contract=S1&change=device_removed")
        fill(page, date="2025/11/4", notified="2026/1/15")
        click(page, "内容を確認する")
        record(page)
        page.goto("/today")
        expect(page.locator("[data-task=tariff] a.button")).to_have_attribute(
            "href", "/tariff/copy?id=shizuoka-general"
        )
        page.goto("/holds")
        follow(page, "この料金プランを追加")
        type_in(page, {"name": "一般契約（架空）", "effective": "2025/10/1"})
        type_in(page, {f"{A}.up_to_m3": "10", f"{A}.basic": "858", f"{A}.unit": "232.49"})
        page.get_by_role("button", name="行を追加").first.click()
        type_in(page, {f"{B}.name": "B", f"{B}.basic": "902", f"{B}.unit": "228.09"})
        page.locator('[name="fuel.fate"]').select_option("carry")
        look(page, "tariff-copy")
        click(page, "内容を確認する")
        # 858 for no gas, and 902 + 236.56 × 40 = 10,364.
        expect(page.locator("#effect")).to_contain_text("1契約・2期間の料金（合計11,222円）")
        expect(page.locator("main")).not_to_contain_text("割引率")
        look(page, "tariff-copy-plan")
        record(page)

        page.goto("/run?through=2026-02-10")
        click(page, "内容を確認する")
        page.locator(".decide button").first.click()
        page.wait_for_url("**/batch?*")
    # The plan billed 942, and 942.86 + 147.98 × 40 = 6,862. §11 settles both ways.
    assert office.charges("contract", "kind", "amount_yen") == [
        ("S1", "gas", 942),
        ("S1", "gas", 6862),
        ("S1", "settlement", 858 - 942),
        ("S1", "settlement", 10364 - 6862),
        ("S2", "gas", 5365),
    ]
