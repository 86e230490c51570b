"""What the pages of batches, undoing, approvals and holds show, and what downloads are called."""

import re
import zipfile
from html import unescape
from urllib.parse import parse_qsl, urlsplit

import pytest

from gasledger import LedgerApplication
from gasledger.web.forms.base import FormContext
from gasledger.web.forms.menu import FORMS
from tests.days import on_day
from tests.desk_server import Clerk, serving, text_of
from tests.plans.desk_office import TODAY, at_the_desk, boxes_of, plan_of, raw_ids_in, rows_of, set_up


@pytest.fixture
def desk(book_after, monkeypatch):
    office = book_after(set_up)
    with at_the_desk(office, monkeypatch) as office.clerk:
        yield office


def link_to(page, path):
    return unescape(re.search(rf'href="({path}\?[^"]*)"', page.text)[1])


def test_a_batch_keeps_showing_what_it_changed_and_its_undo_shows_the_reverse(desk):
    clerk = desk.clerk
    first = clerk.confirm(plan_of(clerk, "/reading", "meter=MA&date=2025/6/2&reading=25&reason=誤り"))
    second = clerk.confirm(plan_of(clerk, "/reading", "meter=MA&date=2025/6/2&reading=27&reason=誤り"))
    assert rows_of(clerk.get(str(first.url))) == ["2025年6月2日の指示数: 30 → 25"]
    plan = plan_of(clerk, link_to(second, "/undo"), "reason=誤り")
    assert "なかったものとして扱います 日付 契約番号 内容 2025年6月2日 A 架空 一郎 メーターMAを検針：27" in text_of(
        plan
    )
    assert rows_of(plan) == rows_of(clerk.confirm(plan)) == ["2025年6月2日の指示数: 27 → 25"]


def test_undoing_a_mandate_or_a_payment_shows_what_comes_back(desk):
    clerk = desk.clerk
    ended = clerk.confirm(plan_of(clerk, "/contract/mandate?contract=B", "ended=yes"))
    assert rows_of(plan_of(clerk, link_to(ended, "/undo"), "reason=誤り")) == [
        "お支払い方法: 口座振替・カードの登録なし → カード払い 架空カード 会員番号 ****788"
    ]
    mended = "amount=1500&date=2025/5/10&method=cash&reference=101&reason=誤り"
    undoing = plan_of(
        clerk, link_to(clerk.confirm(plan_of(clerk, "/payment?contract=A", mended)), "/undo"), "reason=誤り"
    )
    assert (rows_of(undoing)[0], raw_ids_in(undoing)) == ("金額: 1,500円 → 2,000円", [])


def test_a_revised_contract_installs_no_meter(desk):
    done = desk.clerk.confirm(plan_of(desk.clerk, "/contract/revise?contract=A", "paperless=yes&reason=誤り"))
    assert rows_of(done) == ["請求書の郵送不要: いいえ → はい"]
    assert "設置" not in text_of(done)
    assert desk.run("history A").out.count("installed") == 1


def test_the_approver_of_returned_money_sees_whose_it_is(desk):
    desk.run("settings set second_person_yen=100")
    (waiting,) = desk.json("suspense list")
    listed = desk.clerk.confirm(
        plan_of(desk.clerk, f"/suspense/return?reference={waiting['reference']}", "reason=他社")
    )
    approver = Clerk(desk, "admin")
    for page in (
        listed,
        approver.get("/approval", id=1, go=1),
        plan_of(approver, "/approval/decline?id=1", "reason=再確認"),
    ):
        assert "仮受金（2025年7月1日の振込） ﾀﾞﾚｶ ｻﾝ" in text_of(page)
        assert raw_ids_in(page) == []


def test_the_approver_of_a_correction_sees_the_readings_and_the_net(desk):
    """May's reading was 16 and not 10, so May costs 600 yen more and June 600 less."""
    desk.run("correct --contract E --on 2025-07-20")
    desk.run("settings set second_person_yen=100")
    desk.load("readings", "meter,date,reading\nMC,2025-05-02,16", "--revise --reason 誤検針")
    desk.read("2025-07-02,50", meter="MC")
    assert "net: -600 yen, against +0 with nothing waived" in desk.run("correct --waive-undercharges --dry-run").out
    listed = desk.clerk.confirm(plan_of(desk.clerk, "/correct", "route=R1&waive=yes"))
    assert re.search("C 架空 三郎（ルート R1のうち.*） 1,200円 .*誤検針", text_of(listed))
    page = Clerk(desk, "admin").get("/approval", id=1, go=1)
    assert rows_of(page, "revised") == ["2025年5月2日の指示数: 10 → 16"]
    assert "免除 600円 差引の発行額 −600円 免除しない場合：0円" in text_of(page)


def test_a_correction_shows_a_revised_price(book, monkeypatch):
    book.flat_prices("tokyo", "2025-05")
    book.open("tokyo-general", "2025-04-03")
    book.read("2025-05-02,30")
    book.bill("2025-05-02")
    book.load("prices", "billing_month,lng\n2025-05,60000", "--revise --reason 誤り")
    with at_the_desk(book, monkeypatch) as clerk:
        assert rows_of(plan_of(clerk, "/correct"), "revised") == ["LNG: 57,150円/トン → 60,000円/トン"]


def test_a_spike_shows_both_readings_and_its_form_asks_for_the_reason(desk):
    held = desk.clerk.get("/holds", contract="D")
    assert re.search("D 架空 四郎 .*2025年7月2日.* 900.*2025年6月2日.* 30", text_of(held))
    form = desk.clerk.get(link_to(held, "/reading"))
    assert {"meter": "MD", "date": "2025年7月2日"}.items() <= boxes_of(form).items()
    assert 'name="reason"' in form.text.partition("<details")[0]


def test_nothing_to_record_gives_its_cause(desk):
    again = desk.write("検針.csv", "meter,date,reading\nMA,2025-06-02,30")
    for address, typed, file, cause in [
        ("/import", "kind=readings", again, "すべて同じ内容で記録済み"),
        ("/run", "contract=A", None, "検針値に、未請求のものがありません"),
        ("/run", "contract=D", None, "すべて保留になっています"),
        ("/correct", "contract=A", None, "金額が変わる訂正はありません"),
        ("/remind", "contract=E", None, "上に表示された理由で除外されています"),
        ("/remind", "contract=D", None, "督促できる契約がありません"),
    ]:
        assert cause in text_of(plan_of(desk.clerk, address, typed, file)), (address, typed)
    assert "Nothing in it differs" in desk.run("settings set debit_account=7 --dry-run").out


@pytest.mark.both_databases
def test_a_replaced_debit_request_says_so_and_gives_no_other_file(book_after):
    office = book_after(set_up)
    with on_day(TODAY), serving(office):
        # The 27th is a Sunday, so both are for the 28th.
        office.run(f"debit-request {office.folder / 'first'} --debit-date 2025-07-27")
        clerk, first = Clerk(office), office.json("batches")[-1]["batch"]
        its_file = link_to(clerk.get("/batch", id=first), "/debit/file")
        office.run(f"debit-request {office.folder / 'other'} --debit-date 2025-07-28 --collector CARDS")
        assert office.json("batches")[-2]["status"] == "standing"

        office.pay("2025-07-20", 1000, "--method transfer --override 承知", "A")
        office.run(f"debit-request {office.folder / 'second'} --debit-date 2025-07-28")
        second = office.json("batches")[-1]["batch"]
        assert rows_of(clerk.get("/batch", id=second)) == ["2025年7月28日の振替の依頼額: 3,000円 → 2,000円"]
        replaced = clerk.get("/batch", id=first)
        assert "差し替え済み" in text_of(replaced)
        assert (f"/batch?id={second}" in replaced.text, "/debit/file" in replaced.text) == (True, False)
        assert f"処理 {second} の依頼に差し替えられています" in text_of(clerk.get(its_file))

        office.run(f"undo {second} --reason 誤り")
        assert clerk.download(clerk.get(its_file)) == (office.folder / "first").read_bytes()


def test_a_download_has_its_months_or_days_in_its_name(desk):
    for address, name in [
        ("/report/charges?month=2025-05&format=xlsx", "-2025-05.xlsx"),
        ("/report/summary?month=2025-05&through=2025-06&format=csv", "-2025-05-2025-06.csv"),
        ("/report/balances?as_of=2025-06-30&format=csv", "-20250630.csv"),
        ("/report/contracts?format=xlsx", "-20250720.xlsx"),
        ("/report/payments?first=2025-05-01&contract=A&format=csv", "-A-20250501-20250720.csv"),
        ("/report/journal?month=2025-05&format=beancount", "journal-2025-05.beancount"),
        ("/report/holidays?year=2030&format=csv", "-2030.csv"),
    ]:
        form = FORMS[address.partition("?")[0]]
        typed = {key: form.fields()[key].parse(text) for key, text in parse_qsl(urlsplit(address).query)}
        with LedgerApplication.open(desk.db) as ledger:
            assert form.of(typed).carry_out(FormContext(ledger, "ja", desk.folder, None)).download.endswith(name)


def test_a_wrong_zip_is_refused_in_plain_words(desk):
    with zipfile.ZipFile(path := desk.folder / "写真.zip", "w") as archive:
        archive.writestr("写真.jpg", "")
    for page in (desk.clerk.send("/dispute/check", path), desk.clerk.send("/import", path, kind="readings")):
        assert (page.status_code, "写真.zip" in text_of(page)) == (422, True)
        assert not re.search("[A-Z][a-z]+ [a-z]", text_of(page))
