"""Every use case has a page, and each form does what its command does. `Clerk` holds every page to Japanese."""

import gzip
import io
import json
import re
import zipfile
from hashlib import sha256

import pytest
import typer
from python_calamine import CalamineWorkbook

from gasledger import clock
from gasledger.application.request import Request
from gasledger.cli.main import build
from gasledger.web.app import ROUTERS
from gasledger.web.forms.menu import FORMS
from gasledger.web.forms.reports import Tabular
from tests.bank_files import transfer_notice
from tests.book import made_up_tariff
from tests.desk_server import Clerk, hidden, log_in, serving, text_of, visitor
from tests.interface import DEBIT, commands
from tests.project.test_structure import SOURCES

NO_PAGE = {
    "init": "There is no desk before there is a ledger.",
    "demo": "It makes another ledger.",
    "restore": "It makes another ledger.",
    "serve": "It is the desk.",
    "tariff schema": "It is for an editor, and not for a person.",
}
PAGES = dict(
    pair.split("=")
    for pair in re.split(
        r"\s*;\s*",
        """
    backup=/backup; rebuild=/rebuild; settings show=/report/settings; settings set=/settings; user add=/user/add;
    user password=/user/password; user roles=/user/roles; user log=/report/access; user list=/users;
    user suspend=/user/suspend;
    user remove=/user/remove; user token=/user/token; quote=/quote; tariff list=/tariffs; tariff show=/tariff;
    tariff prices=/tariff; tariff check=/tariff/check; tariff add=/tariff/add; tariff withdraw=/tariff/withdraw;
    tax list=/report/tax; tax add=/tax; holiday list=/report/holidays; holiday add=/holiday; holiday remove=/holiday;
    holiday extend=/holiday/extend; import=/import; template=/import/template; change=/contract/change;
    export payments=/report/payments; takings=/report/takings; receipt=/receipt; certificate=/certificate;
    export contracts=/report/contracts; export payers=/report/payer-details;
    payers=/payers; payer=/payer; today=/today;
    recurring add=/recurring/add; recurring end=/recurring/end; recurring list=/report/recurring;
    note add=/account; note withdraw=/account; note list=/account; contact=/contract/contact; move-out=/contract/close;
    forget=/contract/forget; release=/holds/release; unread=/report/unread; compare=/compare; bill=/run; holds=/holds;
    agree-usage=/usage/agree; estimate=/reading; meter-error=/meter/error;
    routes=/routes; schedule=/report/schedule; vacant=/report/vacant; expiring=/report/expiring;
    correct=/correct; invoice=/bill; pdf=/outbox/print; combine=/combine;
    export outbox=/outbox; outbox sent=/outbox/sent; outbox withdraw=/outbox/withdraw;
    compensation=/compensation; forecast=/report/forecast; charge=/charge;
    waive=/waive; extend=/extend; pay=/payment; refund=/refund; write-off=/write-off; suspense list=/suspense;
    suspense assign=/suspense/assign; suspense return=/suspense/return; statement=/account; ageing=/report/ageing;
    dunning=/remind; debit-request=/debit; export charges=/report/charges; export invoices=/report/invoices;
    export balances=/report/balances; export journal=/report/journal; summary=/report/summary; close=/close;
    export arrears=/report/arrears; instalments=/instalments; crew list=/crew; crew print=/crew/print;
    crew call-off=/crew/call-off; export unbilled=/report/unbilled; export collectors=/collectors;
    closings=/report/closings; batches=/batches; undo=/undo; approval list=/approvals; approval show=/approval;
    approval approve=/approval; approval decline=/approval/decline; dispute list=/disputes; dispute show=/dispute;
    dispute open=/dispute/open; dispute note=/dispute/note; dispute propose=/dispute/propose;
    dispute approve=/dispute/approve; dispute decline=/dispute/decline; dispute uphold=/dispute/uphold;
    dispute file=/bill/file; dispute check=/dispute/check; what-if bill=/bill; what-if year=/what-if/year;
    what-if book=/what-if/book; replay=/bill; history=/account; verify=/verify; seal=/verify; sample=/sample
    """.strip(),
    )
)
JAPANESE_TARIFF = made_up_tariff().replace("Made up for a test", "架空").replace("Made-up Gas", "架空ガス")
JAPANESE_TARIFF = JAPANESE_TARIFF.replace("Made up", "架空プラン")


def test_every_command_has_a_page_or_a_reason():
    assert {name for name, _ in commands(typer.main.get_command(build()))} == PAGES.keys() | NO_PAGE.keys()
    assert set(PAGES.values()) <= {route.path for router in ROUTERS for route in router.routes}


def test_every_request_that_records_is_made_by_some_page():
    def kinds(base):
        return [each for kind in base.__subclasses__() for each in (kind, *kinds(kind))]

    web = "\n".join(text for name, text in SOURCES.items() if name.startswith("gasledger/web/"))
    public = {kind.__name__ for kind in kinds(Request) if not kind.__name__.startswith("_")}
    # The first creates a ledger, and the second is made of another request.
    assert {name for name in public if f"{name}(" not in web} == {"RecordBundled", "Ask"}


@pytest.fixture
def desk(book):
    """The tariff is 1,000 yen and 100 a m³."""
    with serving(book):
        Clerk(book).record("/tariff/add", book.write("架空.toml", JAPANESE_TARIFF))
        yield book


def billed(clerk, contract="C", number="7"):
    """2,000 yen, due on 18 July."""
    opening = {"tariff": "made-up", "start_date": "2023/5/16", "start_reading": "0", "continuing": "yes"}
    who = {
        "customer": "架空 花子",
        "customer_kana": "カクウ ハナコ",
        "address": f"架空市{number}",
        "customer_number": number,
    }
    clerk.record("/contract/open", contract=contract, meter=f"M{contract}", **opening, **who)
    assert "2,000円" in clerk.record("/reading", meter=f"M{contract}", date="2023/6/15", reading="10")
    clerk.record("/run", through="2023/6/30")


def test_a_contract_from_moving_in_to_erasure(desk):
    clerk = Clerk(desk)
    billed(clerk)
    assert 'value="架空 花子"' in clerk.get("/contract/revise", contract="C").text
    mended = {"tariff": "made-up", "start_date": "2023/5/16", "meter": "MC", "start_reading": "2", "continuing": "yes"}
    clerk.record("/contract/revise", contract="C", **mended, customer="架空 華子", reason="開始指針の誤り")
    assert "−200円" in clerk.record("/correct", on="2023/7/1")
    clerk.record(
        "/contract/change", contract="C", change="succession", customer="架空 次郎", date="2023/7/1", amount="5"
    )
    assert "架空 次郎" in text_of(clerk.get("/account", id="C"))
    clerk.record("/reading", meter="MC", date="2023/7/14", reading="900")
    assert "90,000円" in clerk.record("/holds/release", contract="C", period_end="2023/7/14", reason="漏れを確認")
    clerk.record(
        "/charge", contract="C", amount="220", description="手数料", date="2023/7/1", tax="included", reference="F1"
    )
    clerk.record("/contract/close", contract="C", on="2023/8/14", reading="905", billed_on="2023/8/31")
    # June's 1,800 yen, 1,637 before tax, are 27 days past 18 July at the final reading.
    assert desk.charges() == [2000, -200, 90_000, 220, 1500, 12]
    assert "93,532円" in clerk.record("/write-off", contract="C", on="2024/3/1", reason="所在不明")
    clerk.record("/contract/forget", contract="C")
    assert desk.sql("SELECT count(*) FROM personal") == [(0,)]


def test_money_in_and_out(desk):
    clerk = Clerk(desk)
    billed(clerk)
    assert "2,000円 −5,000円 −3,000円" in clerk.record(
        "/payment", contract="007", amount="5000", date="2023/9/1", reference="P1"
    )
    # 45 days at 0.0274% of 1,819 yen before tax.
    assert "22円" in clerk.record("/waive", charge="C-0001", on="2023/9/2", reason="宛先の誤り")
    clerk.record("/extend", charge="C-0001", due="2023/9/29", on="2023/9/2", reason="災害")
    assert "+3,000円" in clerk.record("/refund", contract="C", on="2023/9/2")
    assert (desk.balance("2023-12-31"), desk.json("batches")[-4]["kind"]) == (0, "pay")


def test_each_batch_keeps_its_totals_from_one_visit_to_the_next(desk):
    clerk = Clerk(desk)
    billed(clerk)

    def latest_totals():
        return re.findall(r"(\d+) ([+−][\d,]+)円", text_of(clerk.get("/batches")))

    assert latest_totals() == [("1", "+2,000")]
    clerk.record("/payment", contract="C", amount="700", date="2023/7/1", reference="P1")
    assert latest_totals() == latest_totals() == [("1", "−700"), ("1", "+2,000")]


@pytest.mark.both_databases
def test_suspense_offers_candidates_and_can_be_undone(desk):
    clerk = Clerk(desk)
    billed(clerk, "C", "1234")
    billed(clerk, "D", "900")
    desk.read("2023-07-14,10,final", meter="MD")
    rows = [(1, "050701", 2000, 1243, False, "ﾀﾞﾚｶ"), (2, "050701", 5000, 5, False, "ｶｸｳ ﾊﾅｺ")]
    desk.load("bank", transfer_notice(rows), "--on 2023-07-01")
    first, second = (item["reference"] for item in desk.json("suspense list"))
    offered = text_of(clerk.get("/suspense/assign", reference=first))
    assert re.search("C 架空 花子 1234 2,000円 番号が1桁違い、残高と同額.*D 架空 花子 2023年7月14日に終了", offered)
    plan = clerk.record("/suspense/assign", reference=second, contract="900")
    assert all(text in plan for text in ("3,000円", "架空 花子"))
    clerk.record("/undo", batch=desk.json("batches")[-1]["batch"], on="2023/7/2", reason="別の方でした")
    clerk.record("/suspense/return", reference=first, on="2023/7/3", reason="他社あて")
    assert [item["reference"] for item in desk.json("suspense list")] == [second]


def test_the_banks_file_can_be_had_again_as_it_was_recorded(desk):
    clerk = Clerk(desk)
    for contract, number in (("D", "8"), ("C", "7")):
        billed(clerk, contract, number)
        account = {"bank": "5", "branch": "123", "account_type": "1", "account": number, "holder": "カクウ"}
        clerk.record("/contract/mandate", contract=contract, date="2023/6/1", **account)
    desk.run(f"settings set {DEBIT}")
    desk.run(f"debit-request {desk.folder / 'sent.txt'} --debit-date 2023-07-08")
    assert (
        clerk.download(clerk.get("/debit/file", debit_date="2023-07-08", go=1))
        == (desk.folder / "sent.txt").read_bytes()
    )
    assert clerk.get("/debit/file", debit_date="2023-08-08", go=1).status_code == 404


def test_reference_data(desk):
    clerk, later = (
        Clerk(desk),
        desk.write("改定.toml", JAPANESE_TARIFF.replace("2020-", "2030-").replace("= 100 ", "= 120 ")),
    )
    assert "正しいファイル" in text_of(clerk.send("/tariff/check", later))
    clerk.record("/tariff/add", later)
    assert re.search("基準単位料金.{0,12} 100 120", text_of(clerk.get("/tariff", id="made-up")))
    clerk.record("/tariff/withdraw", tariff="made-up", effective="2030/1/1", reason="日付の誤り")
    clerk.record("/prices/published")
    assert "6,424円" in text_of(clerk.send("/quote", tariff="tokyo-general", usage="30", period_end="2023/2/15"))
    plan = clerk.record("/prices", billing_month="2023/2", lng="150000", reason="訂正")
    assert "152,010" in plan
    assert "150,000" in plan
    clerk.record("/tax", percent="12", start="2040/4/1")
    clerk.record("/holiday", day="2030/6/3", name="創立記念日")
    assert "創立記念日" in text_of(clerk.get("/report/holidays", year=2030, go=1))
    clerk.record("/holiday", day="2030/6/3", remove="yes")
    clerk.record("/holiday/extend", year="2051")
    assert [each["percent"] for each in desk.json("tax list")][-1] == "12"
    template = CalamineWorkbook.from_filelike(io.BytesIO(clerk.client.get("/import/template?kind=readings").content))
    assert template.get_sheet_by_index(0).to_python()[0][:3] == ["メーター番号", "検針日", "指示数"]


def test_every_page_of_the_demo_is_in_japanese(demo):
    with serving(demo):
        clerk = Clerk(demo, "admin")
        for path in (
            path
            for path in FORMS
            if not path.startswith(("/suspense/", "/approval", "/undo", "/round/move", "/round/withdraw"))
        ):
            assert clerk.get(path, contract="TOKYO-30").status_code == 200, path
        for path in (path for path, form in FORMS.items() if issubclass(form, Tabular)):
            assert 'id="table"' in clerk.get(path, go=1).text, path
        for tariff in {each["id"] for each in demo.json("tariff list")}:
            clerk.get("/tariff", id=tariff)
        for contract in set(demo.charges("contract")):
            clerk.get("/account", id=contract, all=1)
            clerk.get("/what-if/year", contract=contract, any_supplier="yes", go=1)
        for charge in {
            (kind, contract): name for name, kind, contract in demo.charges("id", "kind", "contract")
        }.values():
            clerk.get("/bill", id=charge)
        for batch in {each["kind"]: each["batch"] for each in demo.json("batches")}.values():
            clerk.get("/batch", id=batch)
        for year in ("2025-03", "2026-03"):
            assert "補償料" in text_of(clerk.get("/compensation", contract="YUGAWARA-INN", year_ending=year, go=1))


def test_trials_and_a_compensation(demo):
    with serving(demo):
        clerk = Clerk(demo)
        old = demo.write("旧.csv", "契約番号,検針日,金額\nTOKYO-30,2022/11/15,6461\nTOKYO-30,2022/12/15,6751")
        assert re.search("一致 ?1.*6,750円 6,751円 −1円", text_of(clerk.send("/compare", old)))
        # 34 m³ at 4,400 yen, against the published 6,303.
        draft = text_of(
            clerk.send("/what-if/book", demo.write("案.toml", JAPANESE_TARIFF), replaces="demo-kakuei-sakura")
        )
        assert "−1,903円" in draft
        assert "合計" in text_of(clerk.get("/what-if/year", contract="TOKYO-COGEN", tariff="tokyo-general", go=1))
        decided = {"contract": "YUGAWARA-INN", "year_ending": "2025/3", "kind": "load_factor", "on": "2026/4/1"}
        assert 'href="#reason"' in clerk.send("/compensation/decide", **decided, waive="yes").text
        clerk.record("/compensation/decide", **decided, waive="yes", reason="休業のため")
        months = dict.fromkeys(
            ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"], "1000"
        )
        clerk.record("/contract/volumes", contract="YUGAWARA-INN", first_month="2026/4", take_m3="10000", **months)


def test_a_report_is_the_commands_own_and_can_be_had_as_it_was_known(desk):
    clerk, auditor = Clerk(desk), Clerk(desk, "auditor")
    billed(clerk)
    desk.pay("2023-07-01", 500)
    assert "1,500円" in text_of(auditor.send("/report/balances", as_of="2023/12/31"))
    known = desk.json("history C")[-2]["recorded_at"]
    assert "2,000円" in text_of(auditor.send("/report/balances", as_of="2023/12/31", known_at=known))
    csv = auditor.download(auditor.send("/report/journal", format="csv")).decode("utf-8-sig")
    assert csv.splitlines() == desk.run("export journal").out.splitlines()
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(auditor.download(auditor.send("/report/charges", format="xlsx"))))
    headings, row = sheet.get_sheet_by_index(0).to_python()
    assert (dict(zip(headings, row, strict=True))["区分"], row[6]) == ("ガス料金", 2000)
    assert b"Assets:" in auditor.download(auditor.send("/report/journal", format="beancount"))
    assert re.search("operator 請求処理 1 1 2,000円", text_of(auditor.send("/report/activity")))


@pytest.mark.both_databases
def test_the_log_is_filtered_by_date_and_amount_and_shows_old_values(desk):
    clerk, auditor = Clerk(desk), Clerk(desk, "auditor")
    billed(clerk)
    clerk.record("/reading", meter="MC", date="2023/6/15", reading="12", reason="読み誤り")
    clerk.record("/payment", contract="C", amount="700", date="2023/7/1", reference="P1")

    def rows(path="/log", **wanted):
        return re.findall(r'<tr class="">.*?</tr>', auditor.get(path, **wanted).text, re.DOTALL)

    assert ["700円" in row for row in rows(least_yen=500, most_yen=1999)] == [True]
    # Two readings, and the bill that the journal has on that day.
    assert len(rows(dated_from="2023/6/15", dated_to="2023/6/15")) == 3
    assert rows(recorded_to="2001/1/1") == []
    assert len(rows(recorded_from="2001/1/1", by="operator", event="Reading")) == 2
    assert re.search(r"12.*訂正前：.*10.*JST", rows(event="Reading")[0], re.DOTALL)
    exported = auditor.download(auditor.get("/report/log", event="Reading", format="csv", go=1)).decode("utf-8-sig")
    assert "Meter MC read: 12,,Meter MC read: 10" in exported
    refused = auditor.send("/verify", seal="abc")
    assert ("封印ではありません" in refused.text, "問題があります" in refused.text) == (True, False)


def test_a_sample_is_drawn_by_the_published_rule_and_its_files_check(demo):
    with serving(demo):
        auditor = Clerk(demo, "auditor")
        drawn = auditor.download(auditor.send("/sample", first="2026/1", last="2026/3", size="3", seed="監査"))
        bills = [name for name, end in demo.charges("id", "period_end", kind="gas") if end >= "2026-01"]
        wanted = sorted(bills, key=lambda name: sha256(f"監査\n{name}".encode()).hexdigest())[:3]
        archive = zipfile.ZipFile(io.BytesIO(drawn))
        assert archive.namelist() == [*(f"000{at}-{name}.zip" for at, name in enumerate(wanted, 1)), "sample.csv"]
        one = demo.write("根拠.zip", archive.read(archive.namelist()[0]))
        assert "台帳と同じです" in text_of(auditor.send("/dispute/check", one))
    listed = demo.json(f"sample --from 2026-01 --to 2026-03 --size 3 --seed 監査 -o {demo.folder / 's.zip'}")
    assert [each["id"] for each in listed] == wanted


@pytest.mark.both_databases
def test_an_admin_keeps_users_and_the_ledger_and_it_is_all_on_record(desk):
    admin = Clerk(desk, "admin")
    password = re.search(r'id="secret"[^>]*>(.*?)<', admin.send("/user/add", name="佐藤", given_roles="dispute").text)[
        1
    ]
    newcomer = visitor(desk.address)
    assert [log_in(newcomer, "佐藤", each).status_code for each in ("wrong", password)] == [422, 303]
    assert newcomer.get("/month").status_code == 403
    admin.send("/user/roles", name="佐藤", given_roles=["operator", "dispute"])
    assert newcomer.get("/month").status_code == 200
    change = {
        "csrf": hidden(newcomer.get("/password"), "csrf"),
        "new_password": "n" * 12,
        "repeated_password": "n" * 12,
    }
    assert newcomer.post("/password", data=change | {"password": "wrong"}).status_code == 422
    assert newcomer.post("/password", data=change | {"password": password}).status_code == 303
    assert [log_in(newcomer, "佐藤", each).status_code for each in (password, "n" * 12)] == [422, 303]
    for path in ("/user/password", "/user/token", "/user/revoke", "/user/remove"):
        assert admin.send(path, name="佐藤", days="1").status_code == 200
    assert admin.send("/user/remove", name="admin").status_code == 422
    assert admin.send("/user/roles", name="admin", given_roles="auditor").status_code == 422
    assert [(each["action"], each["by"]) for each in desk.json("user log") if each["user"] == "佐藤"][::-1][:6] == [
        ("user_added", "admin"),
        ("login_failed", None),
        ("login", None),
        ("roles_changed", "admin"),
        ("login_failed", None),
        ("password_changed", "佐藤"),
    ]
    assert "お客さま対応、料金担当" in text_of(admin.get("/report/access", user="佐藤", go=1))
    backup = admin.send("/backup")
    lines = [json.loads(line) for line in gzip.decompress(admin.download(backup)).splitlines()]
    assert (lines[-1]["seal"], any("access_log" in line for line in lines)) == (desk.seal(), True)
    assert Clerk(desk).client.get(f"/job/file?id={backup.url.params['id']}").status_code == 403
    assert "再構築しました" in text_of(admin.send("/rebuild"))


def test_a_refused_form_keeps_what_was_typed_and_links_to_each_wrong_field(desk):
    clerk = Clerk(desk)
    page = clerk.send("/payment", contract="無い", amount="五千", date="2023/2/30", reference="領収書 12")
    assert (page.status_code, re.findall(r'<li><a href="#(\w+)"', page.text)) == (422, ["contract", "amount", "date"])
    assert all(f'value="{typed}"' in page.text for typed in ("無い", "五千", "2023/2/30", "領収書 12"))
    billed(clerk)
    page = clerk.send("/contract/change", contract="C", change="succession", date="2023/7/1")
    assert re.findall(r'<li><a href="#(\w+)"', page.text) == ["customer"]


def test_a_job_is_found_again_by_a_colleague_who_may_record_its_plan(desk):
    billed(Clerk(desk))
    desk.read("2023-07-14,30")
    Clerk(desk).send("/run", through="2023/7/31")
    assert "請求処理" not in text_of(Clerk(desk, "auditor").get("/jobs"))
    colleague = Clerk(desk, "admin")
    plan = colleague.get(re.search(r'href="(/job\?[^"]*)"', colleague.get("/jobs").text)[1])
    assert re.search("前月のガス料金 2,000円.*C 架空 花子 2023年7月14日 3,000円 2,000円", text_of(plan))
    assert [colleague.confirm(plan).url.path for _ in range(2)] == ["/batch", "/batch"]
    assert desk.charges() == [2000, 3000]


def test_a_larger_ledgers_figures_are_worked_out_beside_the_page_which_says_when_they_are_behind(desk):
    rows = range(150)
    desk.load(
        "contracts",
        "contract,tariff,start_date,meter,start_reading\n" + "".join(f"C{n},made-up,2023-05-16,M{n},0\n" for n in rows),
    )
    clerk = Clerk(desk)
    assert "未検針 検針用紙 150件" in text_of(clerk.get("/today"))
    desk.load("readings", "meter,date,reading\n" + "".join(f"M{n},{clock.today()},10\n" for n in rows[1:]))
    behind = clerk.client.get("/today")
    assert ("150件" in text_of(behind), "集計し直しています" in behind.text, "stale" in behind.text) == (True,) * 3
    current = clerk.get("/today")
    assert ("未検針 検針用紙 1件" in text_of(current), "stale" in current.text) == (True, False)
