"""Each role's journey in a real Chromium."""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from tests.book import made_up_tariff
from tests.faces.browsing import click, entrances, fill, follow, log_in, look

# One worker takes them all, and starts one browser. The month's journey can run on either database.
pytestmark = [pytest.mark.xdist_group("journeys"), pytest.mark.only_on("sqlite")]


@pytest.fixture
def enter(browser, demo):
    with entrances(browser, demo) as as_user:
        yield as_user


def test_dispute_staff_explain_a_bill_and_a_second_person_corrects_it(enter, demo):
    page = enter("clerk")
    for typed in ("ﾐﾎﾝ はなこ", "見本町２－１", "m-tokyo-cogen"):
        page.locator("main").get_by_role("searchbox").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator("tbody tr")).to_have_text(
            ["TOKYO-COGEN見本 花子（架空）Supplied見本市見本町2-1（架空）10022022-09-16"]
        )
    look(page, "search")
    click(page, "TOKYO-COGEN", "link")
    expect(page.get_by_role("img", name="Usage")).to_be_visible()
    look(page, "account")
    click(page, "Show all charges", "link")
    click(page, "TOKYO-COGEN-0005", "link")
    expect(page.get_by_role("row", name="Fuel cap")).to_contain_text("付則2(1)")
    expect(page.locator("#against").get_by_role("row", name="Subsidy")).to_contain_text("−¥3,000")
    page.get_by_label("Reading", exact=True).fill("十")
    click(page, "Try it")
    expect(page.get_by_role("alert")).to_contain_text("not a number")
    expect(page.get_by_label("Reading", exact=True)).to_have_value("十")
    page.get_by_label("Reading", exact=True).fill("１，３４５")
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
    expect(second.get_by_role("row", name="Reading")).to_have_text("Reading1,3551,345")
    expect(second.locator("main")).to_contain_text("−¥1,439")
    look(second, "dispute-proposed")
    second.get_by_role("button", name="Approve and issue").dblclick()
    expect(second.get_by_role("heading", level=1)).to_contain_text("Corrected")
    assert (
        demo.charges("contract", "period_end", "amount_yen", kind="correction").count(
            ("TOKYO-COGEN", "2023-02-15", -1439)
        )
        == 1
    )
    look(second, "dispute-ended")
    click(second, "Open the bill", "link")
    expect(second.locator("#amended")).to_contain_text("TOKYO-COGEN-0043")
    expect(second.locator("#invoice .total")).to_contain_text("¥16,444")
    look(second, "bill-amended")


def test_an_auditor_reads_the_log_looks_back_and_verifies(enter, demo):
    seal, page = demo.seal(), enter("auditor")
    look(page, "log")
    page.get_by_label("Event", exact=True).select_option("DeviceRemoved")
    click(page, "Filter")
    click(page, "TOKYO-REMOVED", "link")
    page.get_by_text("On another day").click()
    page.get_by_label("As of").fill("2025/10/31")
    page.get_by_label("As known at").fill("2001-01-01")
    click(page, "Show")
    expect(page.get_by_role("alert")).to_contain_text("did not yet know")
    click(page, "TOKYO-REMOVED-0011", "link")
    expect(page.get_by_role("heading", name="Side by side")).to_be_visible()
    expect(page.get_by_role("button", name="Open a dispute")).to_have_count(0)
    click(page, "日本語", "link")
    look(page, "settlement")
    click(page, "帳簿・監査", "link")
    follow(page, "検証と封印")
    expect(page.locator("#seal-now")).to_have_text(seal)
    page.get_by_label("以前の封印").fill(seal)
    look(page, "verify")
    click(page, "台帳を検証")
    expect(page.get_by_role("status")).to_contain_text("台帳に問題はありません")
    expect(page.locator("#seal-verified")).to_have_text(seal)
    expect(page.locator("#seal-now")).to_have_count(0)
    look(page, "verified")
    page.goto("/verify")
    page.get_by_label("以前の封印").fill(seal)
    page.get_by_label("この封印は検証済み").check()
    click(page, "台帳を検証")
    expect(page.get_by_role("status")).to_contain_text("それ以前の行は点検していません")
    assert page.goto("/import").status == 403
    look(page, "error")
    assert demo.seal() == seal


def test_a_stale_import_run_or_approval_records_nothing_and_shows_the_new_plan(enter, demo):
    page = enter("operator")

    def refused_then_done(button, new_plan, name):
        seal = demo.seal()
        click(page, button)
        expect(page.get_by_role("alert").first).to_contain_text("nothing was recorded")
        expect(page.locator("main")).to_contain_text(new_plan)
        look(page, name)
        assert demo.seal() == seal
        click(page, button)

    demo.tariff(made_up_tariff())
    demo.open("made-up", "2023-05-16")
    page.goto("/import")
    page.get_by_label("Kind of file").select_option("readings")
    page.locator("#file").set_input_files(
        demo.write("two.csv", "meter,date,reading\nMC,2023-06-15,10\nMC,2023-07-14,30")
    )
    click(page, "Check before recording")
    expect(page.locator("main")).to_contain_text("New rows2")
    demo.read("2023-06-15,10")
    refused_then_done("Record it", "Already recorded1", "stale-import")
    expect(page.get_by_role("status")).to_contain_text("Recorded, as batch")

    page.goto("/run")
    page.get_by_label("Through").fill("2023-06-30")
    click(page, "Check before recording")
    expect(page.locator(".tiles")).to_contain_text("¥2,000")
    demo.revise("readings", "meter,date,reading\nMC,2023-06-15,12")
    refused_then_done("Issue them", "¥2,200", "stale-run")
    expect(page.get_by_role("status")).to_contain_text("Recorded, as batch")

    demo.run("dispute open C-0001 why")
    demo.run("dispute propose C-D1 photo --reading 8")
    page.goto("/dispute?id=C-D1")
    expect(page.locator("main")).to_contain_text("−¥400")
    demo.tariff(made_up_tariff(unit=60), "--revise --reason mistyped")
    demo.run("correct --contract C")
    refused_then_done("Approve and issue", "−¥240", "stale-approval")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Corrected")
    assert [yen for name, yen in demo.charges("contract", "amount_yen") if name == "C"] == [2200, -480, -240]


def test_going_back_after_recording_shows_the_plan_and_records_nothing_more(enter, demo):
    page = enter("operator", "ja-JP")
    page.goto("/payment?contract=TOKYO-30")
    fill(page, amount="1234")
    click(page, "内容を確認する")
    click(page, "記録する")
    page.wait_for_url("**/batch?**")
    seal = demo.seal()
    page.go_back()
    click(page, "記録する")
    page.wait_for_url("**/batch?**")
    assert demo.seal() == seal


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
    expect(page.locator(".sums div", has_text="Last payment")).to_contain_text("1,500")
    expect(page.locator("td[data-label=Paid]").first).to_contain_text("4,500 (Write-off)")


def test_a_dispute_ends_in_goodwill_and_its_file_names_both_people(enter, demo):
    demo.tariff(made_up_tariff())
    demo.open("made-up", "2023-05-16", customer="架空 花子")
    demo.read("2023-06-15,990,final")
    demo.bill("2023-06-15")
    demo.pay("2023-09-01", 100_000)
    demo.bill("2023-09-30")
    page, second = enter("clerk", "ja-JP"), enter("checker", "ja-JP")
    demo.run("dispute open C-0001 請求書が届かなかった --by clerk")
    page.goto("/dispute?id=C-D1")
    page.get_by_label("この請求の遅収加算額・延滞利息を免除する").check()
    fill(page, grounds="当社の宛先の誤り")
    look(page, "ja-dispute-open")
    click(page, "承認を依頼")
    expect(page.get_by_role("heading", level=1)).to_contain_text("承認待ち")
    operator = enter("operator", "ja-JP")
    follow(operator, "承認", "nav")
    follow(operator, "C-D1")
    second.goto(operator.url)
    # 45 days at 0.0274% of 90,910 yen before tax.
    expect(second.locator(".sum")).to_contain_text("−1,120円")
    look(second, "ja-dispute-proposed")
    click(second, "承認して発行")
    expect(second.get_by_role("heading", level=1)).to_contain_text("免除・延長済み")
    second.goto("/disputes?ended=1")
    expect(second.locator("tbody tr")).to_contain_text(["C-D1架空 花子2023年6月分100,000円免除・延長済み"])
    expect(second.locator("tbody tr")).to_contain_text(["−1,120円"])
    look(second, "ja-disputes-ended")
    assert demo.balance("2030-01-01") == 0

    file = demo.write("file.zip", second.request.get("/bill/file?id=C-0001").body())
    report = zipfile.ZipFile(io.BytesIO(file.read_bytes())).read("report.html").decode()
    assert all(text in report for text in ("clerk<td>訂正を申請：遅収加算額・延滞利息を免除", "checker<td>異議を終了"))
    assert "宛先の誤り" not in report
    demo.run(f"dispute check {file} --against-ledger")
    demo.run("undo approve --reason slip")
    assert demo.balance("2030-01-01") == 1120


def test_the_other_kinds_of_page_in_japanese(enter, demo):
    page = enter("admin", "ja-JP")
    for name, path in {
        "today": "/today",
        "month": "/month",
        "menu": "/menu?area=counter",
        "search": "/search?q=見本",
        "account": "/account?id=FURUKAWA-MISREAD",
        "bill": "/bill?id=TOKYO-COGEN-0005&reading=1345",
        "tariffs": "/tariffs",
        "tariff": "/tariff?id=tokyo-cogeneration",
        "log": "/log",
        "users": "/users",
        "user": "/user/roles?name=clerk&given_roles=dispute",
        "password": "/password",
        "move-in": "/contract/open",
        "ageing": "/report/ageing?go=1",
        "dunning": "/report/dunning?go=1",
        "charges": "/report/charges?month=2026-03&go=1",
        "quote": "/quote?tariff=tokyo-general&usage=30&period_end=2023-02-15&go=1",
        "ranking": "/what-if/year?contract=TOKYO-COGEN&go=1",
        "limits": "/compensation?contract=YUGAWARA-INN&year_ending=2025-03&go=1",
        "missing": "/account?id=無い",
    }.items():
        page.goto(path)
        look(page, f"ja-{name}")

    page.goto("/contract/change?contract=TOKYO-COGEN")
    expect(page.locator("#customer")).to_be_hidden()
    fill(page, change="名義の変更", customer="見本 次郎")
    expect(page.locator("#tariff")).to_be_hidden()
    look(page, "ja-change")
    demo.sql("DELETE FROM credentials")
    click(page, "内容を確認する")
    look(page, "ja-login")
    log_in(page, "admin")
    look(page, "ja-resend")
    click(page, "続ける")
    expect(page.locator(".decide")).to_contain_text("見本 次郎")


def test_a_job_shows_progress_and_goes_on_after_its_tab_is_closed(enter, demo):
    page = enter("operator", "ja-JP")
    page.goto("/run")
    fill(page, through="2026/4/30")
    demo.flat_prices("tokyo", "2026-04")
    demo.read("2026-04-15,1230", meter="M-TOKYO-PAYS-LATE")
    click(page, "内容を確認する")
    expect(page.locator(".decide")).to_be_visible()
    with demo.connect() as writer:
        writer.execute("BEGIN IMMEDIATE")
        click(page, "発行する")
        expect(page.locator("main")).to_contain_text("ほかの作業が終わるのを待っています")
        look(page, "ja-job", is_pending=True)
        other = page.context.new_page()
        page.close()
        other.goto("/jobs")
        other.get_by_role("row", name="実行中").get_by_role("link").click()
        writer.execute("ROLLBACK")
    expect(other.get_by_role("status")).to_contain_text("として記録しました")
    assert "2026-04-15" in demo.charges("period_end")
