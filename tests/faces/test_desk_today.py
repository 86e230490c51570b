"""An office's work in Japanese, in a real browser, with each task begun from Today."""

import io
import re
from collections import Counter
from contextlib import ExitStack, contextmanager

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.bank_files import debit_result, transfer_notice
from tests.days import on_day
from tests.faces.browsing import click, entrances, fill, follow, log_in, look
from tests.today import office as three_routes

CONTRACTS = """
    契約番号,料金プラン,開始日,メーター番号,開始指示数,継続,氏名,フリガナ,住所,お客さま番号
    A1,tokyo-cogeneration,2023/1/16,M-A1,500,はい,見本 花子（架空）,ミホン ハナコ,見本市1-1,101
    B2,tokyo-general,2023/1/16,M-B2,80,はい,見本 一郎（架空）,ミホン イチロウ,見本市1-2,102
"""
READINGS = "メーター番号,検針日,指示数\nM-A1,2023/2/15,{}\nM-B2,2023/2/15,{}"


class Office:
    def __init__(self, page, book, days):
        self.page, self.book, self.days, self.pdfs = page, book, days, []

    def on(self, day):
        """Comes in on a later morning, when the last log-in has expired."""
        self.days.enter_context(on_day(day))
        self.page.goto("/")
        log_in(self.page, "operator")

    def home(self):
        if not self.page.url.endswith("/today"):
            follow(self.page, "今日の仕事", "nav")

    def expect_tasks(self, *lines):
        """Each line is a task's route, kind, count and yen, as far as it has them."""
        self.home()
        self.page.wait_for_load_state()
        assert self.page.evaluate(_TASKS) == list(lines)

    def begin(self, task, route=None):
        self.home()
        self.page.locator(f"{f'[data-route={route}]' if route else ''} [data-task={task}] .button").first.click()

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

    def upload(self, task, route, content, *in_the_plan):
        self.begin(task, route)
        self.choose("ファイル.txt", content)
        self.record(*in_the_plan)
        follow(self.page, "今日の仕事に戻る")

    def read(self, route, day, **dials):
        rows = "".join(f"M{name},{day},{dial}\n" for name, dial in dials.items())
        self.upload("read", route, f"メーター番号,検針日,指示数\n{rows}")

    def bill(self, route, yen):
        self.begin("bill", route)
        self.record(yen, button="発行する")

    def post(self, route=None):
        """Gives the text of each page."""
        self.begin("post", route)
        click(self.page, "内容を確認する")
        click(self.page, "印刷して、発送済みにする")
        self.pdfs.append([page.extract_text() for page in PdfReader(io.BytesIO(self.downloaded())).pages])
        return self.pdfs[-1]

    def request(self, route, yen, task="request"):
        self.begin(task, route)
        self.record(yen)
        follow(self.page, "依頼ファイルを受け取る")
        return self.downloaded()

    def downloaded(self):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name="をダウンロード").click()
        return download.value.path().read_bytes()


_TASKS = """() => [...document.querySelectorAll('[data-task]')].map(task => [
    task.closest('[data-route]')?.dataset.route, task.dataset.task,
    task.querySelector('.count').innerText, task.querySelector('.yen').innerText].filter(Boolean).join(' '))"""


@contextmanager
def office_from(day, browser, book):
    with ExitStack() as days:
        days.enter_context(on_day(day))
        with entrances(browser, book) as enter:
            yield Office(enter("operator", "ja-JP"), book, days), enter


def test_three_routes_through_two_months_with_a_held_bill_and_a_move_out(browser, book_after):
    book = book_after(three_routes.set_up)
    with office_from("2025-05-02", browser, book) as (office, _):
        may_by_route(office)
        june_by_route(office)
    letters = Counter(re.search(r"[A-D]-000\d", page)[0] for pdf in office.pdfs for page in pdf)
    assert letters == {f"{contract}-000{number}": 1 for contract in "ABCD" for number in (1, 2)}
    assert book.json("closings --month 2025-05")["closing_yen"] == 2500


def may_by_route(office):
    """A bill is 1,000 yen and 150 a m³."""
    page = office.page
    office.expect_tasks("R1 read 2件")
    expect(page.locator("#idle")).to_contain_text("R2 次回検針 2025年5月9日")
    office.read("R1", "2025/5/2", A=40, B=30)
    office.expect_tasks("R1 bill 2件 12,500円")
    office.bill("R1", "12,500円")
    office.expect_tasks("R1 post 2件 12,500円")
    office.post("R1")
    office.expect_tasks("R1 request 1件 7,000円")
    assert b"0000007000100000000000000000001" in office.request("R1", "7,000円")
    office.expect_tasks()

    office.on("2025-05-16")
    office.read("R2", "2025/5/9", C=2000)
    office.read("R3", "2025/5/16", D=10)
    office.expect_tasks("R1 results 1件 7,000円", "R2 held 1件", "R3 bill 1件 2,500円")
    look(page, "today-routes")
    office.upload("results", "R1", debit_result("0512", [(1, 7000, 0)]))
    office.bill("R3", "2,500円")
    office.begin("held", "R2")
    look(page, "holds")
    follow(page, "検針値を入力・訂正")
    fill(page, reading="20")
    click(page, "内容を確認する")
    expect(page.get_by_role("alert")).to_contain_text("訂正の理由")
    fill(page, reason="桁の誤り")
    office.record("変更前", "4,000円")
    office.bill("R2", "4,000円")
    office.post("R3")
    office.expect_tasks("R2 post 1件 4,000円")
    office.post("R2")

    # B's 18 days cost 1,000 × 18 ÷ 30 + 150 × 10.
    office.on("2025-05-20")
    page.goto("/account?id=B")
    follow(page, "閉栓（使用終了）")
    fill(page, reading="40", mail_address="転居市7-7")
    office.record("2,100円")
    office.expect_tasks("R1 post 1件 2,100円")
    assert "転居市7-7" in office.post("R1")[0]
    follow(page, "今日の仕事に戻る")
    follow(page, "入金を取り込む")
    office.choose("入金.csv", "reference,contract,date,amount\n1,B,2025/5/20,7600\n2,C,2025/5/20,4000")
    office.record()
    office.expect_tasks()


def june_by_route(office):
    office.on("2025-06-09")
    office.expect_tasks("R1 read 2件", "R2 read 1件", "close")
    office.begin("close")
    office.record("21,100円", "−18,600円", button="締めを確定する")
    office.read("R1", "2025/6/2", A=70, B=42)
    office.read("R2", "2025/6/9", C=50)
    office.expect_tasks("R1 bill 1件 5,500円", "R2 bill 1件 5,500円", "vacant 1件")
    for route in ("R1", "R2"):
        office.bill(route, "5,500円")
        office.post(route)
    office.request("R1", "5,500円")

    office.on("2025-06-16")
    office.upload("results", "R1", debit_result("0612", [(1, 5500, 0)]))
    office.read("R3", "2025/6/16", D=30)
    office.bill("R3", "4,000円")
    office.post("R3")
    office.expect_tasks("vacant 1件")


def test_a_new_office_with_no_routes_from_its_settings_to_closing_with_a_mistake_undone(browser, book):
    with office_from("2023-02-15", browser, book) as (office, enter):
        set_up(office)
        bill_a_wrong_file_and_undo_it(office, enter("admin", "ja-JP"))
        collect(office)
        close(office)
    assert book.json("closings --month 2023-02")["closing_yen"] == 6444


def set_up(office):
    page = office.page
    look(page, "today-empty")
    office.begin("settings")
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

    office.begin("contracts")
    office.choose("契約.csv", CONTRACTS)
    look(page, "import")
    office.record("M-A1")
    page.goto("/account?id=B2")
    follow(page, "口座振替・カード払いの登録")
    fill(page, date="2023/2/1", bank="5", branch="123", account_type="普通", account="1234567", holder="カクウ タロウ")
    office.record("見本 一郎")

    office.expect_tasks("prices", "read 2件")
    look(page, "today-no-routes")
    follow(page, "2件")
    expect(page.locator("#table")).to_contain_text("M-B2")
    look(page, "report-unread")
    office.begin("prices")
    fill(page, lng="152,010", lpg="96760", subsidy="30")
    office.record("2023年2月")


def bill_a_wrong_file_and_undo_it(office, second):
    page = office.page
    office.begin("read")
    office.choose("検針.csv", READINGS.format(610, "百十"))
    click(page, "内容を確認する")
    expect(page.locator("tbody tr")).to_contain_text(["百十"])
    look(page, "import-problems")
    office.choose("検針.csv", READINGS.format(610, 110))
    # 2,233 + 156.40 × 110 = 19,437, less 8%.
    office.record("17,883円", "6,424円", name="import-plan")
    office.begin("bill")
    office.record("24,307円", "見本 花子", name="run-plan", button="発行する")

    follow(page, "この処理を取り消す")
    fill(page, reason="前日のファイルで請求した")
    office.record("−24,307円", "別の担当者の承認が必要です", name="undo-plan", button="承認を依頼")
    assert office.book.charges(kind="reversal") == []
    second.goto("/today")
    follow(second, "依頼を確認")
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
    office.expect_tasks("read 2件")


def collect(office):
    page = office.page
    office.upload("read", None, READINGS.format(600, 110))
    office.bill(None, "22,868円")
    pages = office.post()
    assert ["16,444" in pages[0], "6,424" in pages[1], len(pages)] == [True, True, 2]
    look(page, "printed")
    follow(page, "今日の仕事", "nav")
    follow(page, "作業状況", "nav")
    look(page, "jobs")

    office.on("2023-02-20")
    assert b"0000006424100000000000000000102" in office.request(None, "6,424円")

    office.on("2023-02-28")
    office.upload("results", None, debit_result("0227", [(102, 6424, 0)]))
    follow(page, "全銀ファイルを取り込む")
    office.choose("全銀.txt", transfer_notice([(1, "050228", 10_000, 999, False, "ﾐﾎﾝ ﾊﾅｺ")]))
    office.record()
    office.expect_tasks("suspense 1件 10,000円")
    office.begin("suspense")
    look(page, "suspense")
    follow(page, "消し込む")
    expect(page.locator("#candidates tbody tr")).to_contain_text(["名義が一致"])
    look(page, "assign")
    click(page, "この契約を選ぶ")
    expect(page.locator("main")).to_contain_text("6,444円")
    look(page, "assign-plan")
    click(page, "記録する")

    office.on("2023-03-20")
    office.expect_tasks("prices", "close", "read 2件", "remind 1件 6,444円")
    office.begin("remind")
    office.record("6,444円")
    assert "督促状" in office.post()[0].replace(" ", "")


def close(office):
    office.begin("close")
    # The wrong run of 24,307 and its reversal, 16,444 + 6,424 billed, and 6,424 + 10,000 paid.
    office.record("+47,175円", "−24,307円", "−16,424円", "6,444円", name="close-plan", button="締めを確定する")
    look(office.page, "closed")
    office.expect_tasks("prices", "read 2件")
    follow(office.page, "月次の作業", "nav")
    fill(office.page, month="令和5年2月")
    click(office.page, "表示")
    expect(office.page.locator("#closing")).to_contain_text("締め済み")
    look(office.page, "month")
