"""A whole month in Japanese, in a real browser, with no command but `init`, `user add` and `serve`."""

import io

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.bank_files import debit_result, transfer_notice
from tests.desk_server import in_a_process
from tests.faces import browsing
from tests.faces.browsing import click, entrances, fill, follow, look

CONTRACTS = """
    契約番号,料金プラン,開始日,メーター番号,開始指示数,継続,氏名,フリガナ,住所,お客さま番号
    A1,tokyo-cogeneration,2023/1/16,M-A1,500,はい,見本 花子（架空）,ミホン ハナコ,見本市1-1,101
    B2,tokyo-general,2023/1/16,M-B2,80,はい,見本 一郎（架空）,ミホン イチロウ,見本市1-2,102
"""
READINGS = "メーター番号,検針日,指示数\nM-A1,2023/2/15,{}\nM-B2,2023/2/15,{}"


class Office:
    def __init__(self, page, book):
        self.page, self.book = page, book

    def begin(self, task, button):
        """From the month's list."""
        follow(self.page, "月次の作業", "nav")
        follow(self.page, button, f"#task-{task}")

    def record(self, *in_the_plan, name=None, button="記録する"):
        click(self.page, "内容を確認する")
        for text in in_the_plan:
            expect(self.page.locator("main")).to_contain_text(text)
        if name:
            look(self.page, name)
        click(self.page, button)
        expect(self.page.get_by_role("status").filter(has_text="として")).to_be_visible()

    def choose(self, name, content):
        self.page.locator("#file").set_input_files(self.book.write(name, content))

    def expect_states(self, **states):
        follow(self.page, "月次の作業", "nav")
        for task, state in states.items():
            expect(self.page.locator(f"#task-{task} .badge")).to_have_text(state)

    def downloaded(self):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name="をダウンロード").click()
        return download.value.path().read_bytes()


def test_a_month_from_upload_to_close_with_a_mistake_undone(browser, book, monkeypatch):
    if book.db.startswith("postgresql"):  # The pages are the same as on SQLite, and axe is slow.
        monkeypatch.setattr(browsing, "serious_violations", lambda page: [])
    with entrances(browser, book, in_a_process) as enter:
        office = Office(enter("operator", "ja-JP"), book)
        set_up(office)
        bill_a_wrong_file_and_undo_it(office, enter("admin", "ja-JP"))
        bill_and_print(office)
        collect(office)
        close(office)
    assert book.json("closings --month 2023-02")["closing_yen"] == 6444


def set_up(office):
    page = office.page
    look(page, "month-empty")
    follow(page, "設定", ".notice")
    fill(page, issuer_name="見本ガス", registration_number="T90", issuer_phone="03-0000-0000", debit_day="27")
    fill(page, debit_client_code="77", debit_client_name="ミホンガス", debit_bank="0001", debit_branch="002")
    fill(page, debit_account_type="1", debit_account="7654321", transfer_account="見本銀行 本店 普通 1")
    fill(page, second_person_yen="10,000")
    click(page, "内容を確認する")
    look(page, "settings-refused")
    page.get_by_role("alert").get_by_role("link").click()
    expect(page.locator("#registration_number")).to_be_focused()
    fill(page, registration_number="T9000000000000")
    office.record("見本ガス")

    follow(page, "取込", "nav")
    fill(page, kind="契約")
    office.choose("契約.csv", CONTRACTS)
    look(page, "import")
    office.record("M-A1")
    page.goto("/account?id=B2")
    follow(page, "口座振替の登録")
    fill(page, date="2023/2/1", bank="5", branch="123", account_type="普通", account="1234567", holder="カクウ タロウ")
    office.record("見本 一郎")

    follow(page, "月次の作業", "nav")
    fill(page, month="令和5年2月")
    click(page, "表示")
    office.expect_states(prices="要対応", readings="要対応", bill="この後", close="この後")
    look(page, "month-to-do")
    follow(page, "未検針 2件")
    expect(page.locator("#table")).to_contain_text("M-B2")
    look(page, "report-unread")
    office.begin("prices", "原料価格を入力")
    fill(page, lng="152,010", lpg="96760", subsidy="30")
    office.record("2023年2月")


def bill_a_wrong_file_and_undo_it(office, second):
    page = office.page
    office.begin("readings", "検針値を取り込む")
    office.choose("検針.csv", READINGS.format(610, "百十"))
    click(page, "内容を確認する")
    expect(page.locator("tbody tr")).to_contain_text(["百十"])
    look(page, "import-problems")
    office.choose("検針.csv", READINGS.format(610, 110))
    # 2,233 + 156.40 × 110 = 19,437, less 8%.
    office.record("17,883円", "6,424円", name="import-plan")
    office.begin("bill", "請求処理を行う")
    office.record("24,307円", button="発行する")

    follow(page, "この処理を取り消す")
    fill(page, reason="前日のファイルで請求した")
    office.record("−24,307円", "別の担当者の承認が必要です", name="undo-plan", button="承認を依頼")
    assert office.book.charges(kind="reversal") == []
    follow(second, "承認", "nav")
    look(second, "approvals")
    follow(second, "依頼 1：取消")
    expect(second.locator(".decide")).to_contain_text("−24,307円")
    look(second, "approval")
    second.get_by_role("button", name="承認して記録する").dblclick()
    expect(second.locator("main")).to_contain_text("admin（依頼：operator）")

    follow(page, "処理履歴", "nav")
    look(page, "batches")
    page.get_by_role("link", name="検針値").click()
    look(page, "batch")
    follow(page, "この処理を取り消す")
    fill(page, reason="前日のファイル")
    office.record(button="取り消す")
    office.expect_states(prices="完了", readings="要対応", bill="この後")


def bill_and_print(office):
    page = office.page
    office.begin("readings", "検針値を取り込む")
    office.choose("検針.csv", READINGS.format(600, 11))
    office.record("16,444円", "保留")
    office.expect_states(readings="完了", holds="要対応")
    follow(page, "保留を確認")
    look(page, "holds")
    follow(page, "検針値を入力・訂正")
    fill(page, reading="110")
    click(page, "内容を確認する")
    expect(page.get_by_role("alert")).to_contain_text("訂正の理由")
    look(page, "reading-refused")
    fill(page, reason="末尾の 0 が抜けていた")
    office.record("現在の記録", "6,424円", name="reading-plan")

    office.begin("bill", "請求処理を行う")
    fill(page, through="2023/2/15")
    office.record("22,868円", "見本 花子", name="run-plan", button="発行する")
    office.expect_states(holds="完了", bill="完了", print="要対応", debit="要対応")
    follow(page, "印刷する")
    click(page, "PDF を作る")
    pages = PdfReader(io.BytesIO(office.downloaded())).pages
    assert ["16,444" in pages[0].extract_text(), "6,424" in pages[1].extract_text(), len(pages)] == [True, True, 2]
    look(page, "printed")
    follow(page, "作業状況", "nav")
    look(page, "jobs")


def collect(office):
    page = office.page
    office.begin("debit", "振替を依頼する")
    fill(page, debit_date="2023/2/27")
    office.record("6,424円", name="debit-plan")
    follow(page, "銀行に渡すファイル")
    assert b"0000006424100000000000000000102" in office.downloaded()

    files = debit_result("0227", [(102, 6424, 0)]), transfer_notice([(1, "050228", 10_000, 999, False, "ﾐﾎﾝ ﾊﾅｺ")])
    for content in files:
        office.begin("payments", "全銀ファイルを取り込む")
        office.choose("全銀.txt", content)
        office.record()
    office.expect_states(print="完了", debit="完了", payments="完了", suspense="要対応", remind="要対応")
    follow(page, "消し込む")
    look(page, "suspense")
    follow(page, "消し込む")
    expect(page.locator("#candidates tbody tr")).to_contain_text(["名義が一致"])
    look(page, "assign")
    click(page, "この契約を選ぶ")
    expect(page.locator("main")).to_contain_text("6,444円")
    look(page, "assign-plan")
    click(page, "記録する")

    office.begin("remind", "督促する")
    fill(page, on="2023/4/20")
    office.record("6,444円")
    follow(page, "督促状の印刷")
    click(page, "PDF を作る")
    assert "督促状" in PdfReader(io.BytesIO(office.downloaded())).pages[0].extract_text().replace(" ", "")


def close(office):
    office.begin("close", "締める")
    # The wrong run of 24,307 and its reversal, 16,444 + 6,424 billed, and 6,424 + 10,000 paid.
    office.record("+47,175円", "−24,307円", "−16,424円", "6,444円", name="close-plan", button="締めを確定する")
    look(office.page, "closed")
    office.expect_states(suspense="完了", remind="完了", close="完了")
    expect(office.page.locator(".tasks .warn")).to_have_count(0)
    look(office.page, "month-done")
