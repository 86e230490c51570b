"""Each role's journey in a real Chromium. Set SCREENSHOTS to a folder to keep a picture of each page."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.bank_files import transfer_notice
from tests.book import made_up_tariff
from tests.conftest import unavailable
from tests.desk_server import PASSWORD, serving
from tests.tariffs.test_tariff_files import TOKYO

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
expect.set_options(timeout=30_000)
# A browser is slow, and the operator's journey and the walk of every route use both databases.
on_sqlite_alone = pytest.mark.parametrize("new_place", ["sqlite"], indirect=True)


@pytest.fixture
def browser():
    path = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not path:
        unavailable("no Chromium is on PATH or in CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def enter(browser, demo):
    complaints = []
    with serving(demo) as address:

        def as_user(name, locale="en-GB"):
            page = browser.new_context(
                locale=locale, viewport={"width": 1280, "height": 800}, base_url=address
            ).new_page()
            page.on("request", lambda request: request.url.startswith(address) or complaints.append(request.url))
            page.on("console", lambda message: "Content Security" in message.text and complaints.append(message.text))
            page.goto("/")
            look(page, "login")
            page.locator("#name").fill(name)
            page.locator("#password").fill(PASSWORD)
            page.keyboard.press("Enter")
            page.wait_for_selector("nav")
            return page

        yield as_user
    assert complaints == []
    demo.run("verify")


def look(page, name):
    unlabelled = page.locator("input:not([type=hidden]), select, textarea").evaluate_all(
        "all => all.filter(f => !f.labels.length).map(f => f.name)"
    )
    assert unlabelled == []
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


@on_sqlite_alone
def test_dispute_staff_explain_a_bill_and_a_second_person_corrects_it(enter, demo):
    page = enter("clerk")
    for typed in ("ﾐﾎﾝ はなこ", "見本町２－１", "m-tokyo-cogen", "1002"):
        page.get_by_role("searchbox").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator("tbody tr")).to_have_text(
            ["TOKYO-COGEN見本 花子（架空）見本市見本町2-1（架空）1002tokyo-cogeneration"]
        )
    look(page, "search")
    click(page, "TOKYO-COGEN", "link")
    expect(page.get_by_role("img", name="Usage")).to_be_visible()
    look(page, "account")
    click(page, "Show all charges", "link")
    click(page, "TOKYO-COGEN-0005", "link")
    expect(page.get_by_role("row", name="Fuel cap")).to_contain_text("付則2(1)")
    expect(page.get_by_role("row", name="Subsidy", exact=False).last).to_contain_text("−¥3,000")
    page.get_by_label("Reading").fill("十")
    click(page, "Try it")
    expect(page.get_by_role("alert")).to_contain_text("not a number")
    expect(page.get_by_label("Reading")).to_have_value("十")
    page.get_by_label("Reading").fill("１，３４５")
    click(page, "Try it")
    # 2,233 + 90 × 156.40 = 16,309, less 1,304.
    expect(page.locator("#comparison")).to_contain_text("¥15,005")
    look(page, "bill")
    with page.expect_download() as download:
        click(page, "Bill as PDF", "link")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    page.get_by_label("What the customer says").fill("<script>document.title='x'</script> The dial said 1345")
    click(page, "Open a dispute")
    expect(page.locator(".thread")).to_contain_text("<script>")
    expect(page.get_by_label("True reading")).to_have_value("１，３４５")
    look(page, "dispute-open")
    page.get_by_label("Grounds").fill("A photo of the dial")
    click(page, "Send for approval")
    expect(page.get_by_text("A second person must approve it.")).to_be_visible()
    second = enter("checker")
    click(second, "Disputes", "link")
    look(second, "disputes")
    click(second, "TOKYO-COGEN-D1", "link")
    look(second, "dispute-proposed")
    second.get_by_role("button", name="Approve and issue").dblclick()
    expect(second.get_by_role("heading", level=1)).to_contain_text("Corrected")
    assert (
        demo.charges("contract", "period_end", "amount_yen", kind="correction").count(
            ("TOKYO-COGEN", "2023-02-15", -1439)
        )
        == 1
    )
    click(second, "TOKYO-COGEN-0005", "link")
    expect(second.locator("#amended")).to_contain_text("TOKYO-COGEN-0043")
    expect(second.locator("#invoice .total")).to_contain_text("¥16,444")
    look(second, "bill-amended")


def test_an_operator_imports_runs_and_clears_the_queues(enter, demo):
    page = enter("operator", "ja-JP")
    expect(page.get_by_role("heading", level=1)).to_have_text("月次の状況 2026-03")
    look(page, "month")
    click(page, "English", "link")

    def upload(kind, content):
        page.goto("/import")
        page.get_by_label("Kind").select_option(kind)
        page.get_by_label("File").set_input_files(demo.write(f"{kind}.csv", content))
        click(page, "Check the file")

    upload("readings", "meter,date,reading\nNOPE,2026-04-15,1\nM-TOKYO-COGEN,2026-04-31,1")
    expect(page.locator("tbody tr")).to_have_count(2)
    look(page, "import-problems")
    files = {
        "readings": "meter,date,reading\nM-TOKYO-COGEN,2026-04-15,9000\nM-TOKYO-PAYS-LATE,2026-04-15,1230",
        "prices": "billing_month,lng,lpg\n2026-04,57150,57150",
        "bank": transfer_notice([(1, "080410", 4321, 9999, False)]),
    }
    for kind, content in files.items():
        upload(kind, content)
        look(page, "import-preview")
        click(page, "Record it")
        expect(page.get_by_role("status")).to_contain_text("Imported")
    click(page, "Run", "link")
    page.get_by_label("Through").fill("令和8年4月30日")
    look(page, "run")
    click(page, "Dry run")
    expect(page.get_by_role("status")).to_contain_text("Nothing was recorded")
    look(page, "job")
    click(page, "Run it for real")
    expect(page.get_by_role("status")).to_contain_text("Issued")
    click(page, "Holds", "link")
    click(page, "Release")
    expect(page.get_by_text("Fill this in.")).to_be_visible()
    look(page, "holds")
    page.get_by_label("Reason").fill("A leak, confirmed")
    click(page, "Release")
    expect(page.get_by_text("No contract is held.")).to_be_visible()
    click(page, "Suspense", "link")
    look(page, "suspense")
    page.get_by_label("Contract").fill("KAKUEI-34")
    click(page, "Assign")
    expect(page.get_by_role("status")).to_contain_text("Assigned")
    assert demo.balance("2026-04-10", "KAKUEI-34") == -4321
    assert [name for name, end in demo.charges("contract", "period_end", kind="gas") if end == "2026-04-15"] == [
        "TOKYO-PAYS-LATE"
    ]
    demo.tariff(TOKYO.replace("2022-09-01", "2027-01-01").replace("cap = 6286", "cap = 7000"))
    click(page, "Tariffs", "link")
    look(page, "tariffs")
    click(page, "tokyo-cogeneration", "link")
    expect(page.get_by_role("row", name="discount.cap")).to_have_text("discount.cap62867000")
    expect(page.get_by_role("row", name="2233.00").first).to_contain_text("107.91")
    look(page, "tariff")


@on_sqlite_alone
def test_an_auditor_reads_the_log_looks_back_and_verifies(enter, demo):
    seal, page = demo.seal(), enter("auditor")
    look(page, "log")
    page.get_by_label("Event", exact=True).select_option("DeviceRemoved")
    click(page, "Filter")
    click(page, "TOKYO-REMOVED", "link")
    page.get_by_label("As of").fill("2025/10/31")
    page.get_by_label("As known at").fill("2001-01-01")
    click(page, "Show")
    expect(page.get_by_role("alert")).to_contain_text("did not yet know")
    click(page, "TOKYO-REMOVED-0011", "link")
    expect(page.get_by_role("heading", name="Side by side")).to_be_visible()
    expect(page.get_by_role("button", name="Open a dispute")).to_have_count(0)
    click(page, "日本語", "link")
    look(page, "settlement")
    click(page, "検証", "link")
    expect(page.locator("#seal-now")).to_have_text(seal)
    page.get_by_label("以前の封印").fill(seal)
    look(page, "verify")
    click(page, "検証する")
    expect(page.get_by_role("status")).to_contain_text("台帳に問題はありません")
    look(page, "verified")
    assert page.goto("/import").status == 403
    look(page, "error")
    assert demo.seal() == seal


@on_sqlite_alone
def test_a_stale_import_run_or_approval_records_nothing_and_shows_the_new_plan(enter, demo):
    page = enter("operator")

    def refused_then_done(button, new_plan, name):
        seal = demo.seal()
        click(page, button)
        expect(page.get_by_role("alert")).to_contain_text("nothing was recorded")
        expect(page.locator("main")).to_contain_text(new_plan)
        look(page, name)
        assert demo.seal() == seal
        click(page, button)

    demo.tariff(made_up_tariff())
    demo.open("made-up", "2023-05-16")
    page.goto("/import")
    page.get_by_label("Kind").select_option("readings")
    page.get_by_label("File").set_input_files(
        demo.write("two.csv", "meter,date,reading\nMC,2023-06-15,10\nMC,2023-07-14,30")
    )
    click(page, "Check the file")
    expect(page.locator("main")).to_contain_text("2 new")
    demo.read("2023-06-15,10")
    refused_then_done("Record it", "1 new, 0 revised, 1 already recorded", "stale-import")
    expect(page.get_by_role("status")).to_contain_text("Imported")

    page.goto("/run")
    page.get_by_label("Through").fill("2023-06-30")
    click(page, "Dry run")
    expect(page.locator(".tiles")).to_contain_text("¥2,000")
    demo.revise("readings", "meter,date,reading\nMC,2023-06-15,12")
    refused_then_done("Run it for real", "¥2,200", "stale-run")
    expect(page.get_by_role("status")).to_contain_text("Issued")

    demo.run("dispute open C-0001 why")
    demo.run("dispute propose C-D1 photo --reading 8")
    page.goto("/dispute?id=C-D1")
    expect(page.locator("main")).to_contain_text("−¥400")
    demo.tariff(made_up_tariff(basic=400), "--revise --reason mistyped")
    refused_then_done("Approve and issue", "−¥1,000", "stale-approval")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Corrected")
    assert [yen for name, yen in demo.charges("contract", "amount_yen") if name == "C"] == [2200, -1000]


@on_sqlite_alone
def test_a_write_off_is_not_shown_as_a_payment(enter, demo):
    demo.tariff(made_up_tariff())
    demo.open("made-up", "2023-05-16")
    demo.read("2023-06-15,50,final")
    demo.bill("2023-06-15")
    demo.pay("2023-07-01", 1500)
    demo.run("write-off C --on 2023-12-01 --reason 'Moved away'")
    page = enter("clerk")
    page.goto("/account?id=C")
    look(page, "written-off")
    expect(page.locator(".tile", has_text="Last payment")).to_contain_text("1,500")
    expect(page.locator("td.quiet").first).to_contain_text("4,500 (Write-off)")
