"""The plan of every form that records, in Japanese: old beside new, and names in place of ids."""

from calendar import month_abbr
from typing import NamedTuple

from gasledger.web.forms.actions import Action
from gasledger.web.forms.menu import FORMS
from gasledger.wording.stated import STATEMENTS
from gasledger_projections.event_kinds import EVENT_KINDS
from tests.arrears.late_office import told_twice
from tests.desk_server import text_of
from tests.plans.desk_office import at_the_desk, plan_of, raw_ids_in, rows_of, set_up, tariff
from tests.revisions import sheets

ACCOUNT = "口座振替 金融機関 0005 支店 123 普通 ****567 ｶｸｳ"
NO_MANDATE = "口座振替・カードの登録なし"
PAID = ("金額: 2,000円 → （変更なし）", "入金日: 2025年5月10日 → （変更なし）")
MONTHS = "&".join(f"{name.lower()}=1000" for name in month_abbr[1:])


class Case(NamedTuple):
    address: str
    typed: str
    rows: tuple[str, ...]
    """All of its rows of old beside new."""
    says: str


def case(address, typed, *rows, says=""):
    return Case(address, typed, rows, says)


def change(typed, *rows, contract="A"):
    return case(f"/contract/change?contract={contract}", typed, *rows)


OF_CONTRACTS = [
    case(
        "/contract/open",
        "contract=H&tariff=kakuu-yuka&start_date=2025/7/1&meter=MH&start_reading=5&customer=架空 八郎&payer=P1",
        "氏名: （なし） → 架空 八郎",
        "料金プラン: （なし） → 床暖房料金（架空ガス）",
        "使用開始日: （なし） → 2025年7月1日",
        "支払者: （お客さま本人） → 架空商事（P1）",
        "使用開始日: （なし） → 2025年7月1日",
        "開始指示数: （なし） → 5",
    ),
    case("/contract/revise?contract=A", "address=架空市9&reason=誤り", "住所: 架空市1 → 架空市9"),
    # May's 8 m³ at 80 yen, in place of 10 at 100.
    case(
        "/contract/revise?contract=A",
        "tariff=kakuu-yuka&start_reading=2&reason=誤り",
        "料金プラン: 一般料金（架空ガス） → 床暖房料金（架空ガス）",
        "開始指示数: 0 → 2",
        says="訂正額 2025年5月2日 -2 −360円",
    ),
    case(
        "/contract/contact?contract=A",
        "phone=&mail_address=別市1",
        "電話番号: 03-1111-0001 → （なし）",
        "送付先住所: （ご使用場所） → 別市1",
    ),
    case("/contract/close?contract=C", "reading=50", "2025年7月20日の指示数: （なし） → 50（最終検針・閉栓）"),
    change("change=tariff&tariff=kakuu-yuka", "料金プラン: 一般料金（架空ガス） → 床暖房料金（架空ガス）"),
    change("change=appliances&appliances=eco_stove", "割引対象機器: （なし） → 高効率コンロ"),
    change("change=route&route=R2", "検針ルート: R1 → R2"),
    change("change=payer&payer=P1", "支払者: （お客さま本人） → 架空商事（P1）"),
    change(
        "change=payer&date=2025/4/3&withdrawn=yes&reason=誤り",
        "支払者: 架空商事（P1） → （お客さま本人）",
        contract="B",
    ),
    change(
        "change=succession&customer=架空 花子",
        "氏名: 架空 一郎 → 架空 花子",
        "電話番号: 03-1111-0001 → （なし）",
        f"お支払い方法: {ACCOUNT} → {NO_MANDATE}",
    ),
    change("change=suspended&cause=supplier", "2025年7月20日の供給中止: （なし） → 当社都合"),
    change("change=no_stop&no_stop=yes", "供給停止の対象外にする: いいえ → はい"),
    case(
        "/contract/mandate?contract=A",
        "bank=0009&branch=321&account_type=2&account=7654999&holder=カクウ",
        f"お支払い方法: {ACCOUNT} → 口座振替 金融機関 0009 支店 321 当座 ****999 ｶｸｳ",
    ),
    # Another account, which looks the same once it is masked.
    case(
        "/contract/mandate?contract=A",
        "bank=0005&branch=123&account_type=1&account=9234567&holder=カクウ",
        f"お支払い方法: {ACCOUNT} → {ACCOUNT}",
    ),
    case(
        "/contract/mandate?contract=B",
        "ended=yes",
        f"お支払い方法: カード払い 架空カード 会員番号 ****788 → {NO_MANDATE}",
    ),
    case("/contract/forget?contract=G", "", says="G 架空 七郎 氏名・住所・口座を消去"),
    case("/payer/add", "payer=P2&name=架空物産", "名称: （なし） → 架空物産"),
    case("/payer/change?payer=P1", "phone=03-0000-0002&reason=誤り", "電話番号: 03-0000-0001 → 03-0000-0002"),
]
OF_METERS = [
    case("/reading", "meter=MA&date=2025/6/2&reading=25&reason=誤り", "2025年6月2日の指示数: 30 → 25", says="−500円"),
    case("/reading", "meter=MD&date=2025/7/2&kind=void&reason=誤り", "2025年7月2日の指示数: 900 → （なし）"),
    case("/reading", "meter=MA&kind=estimated&usage=15", "2025年7月20日の指示数: （なし） → 未検針（15 m³ と推定）"),
    case("/meter/expiry", "meter=MA&meter_expires=2031-03&reason=誤り", "検定満了年月: 2030年3月 → 2031年3月"),
    case(
        "/meter/error",
        "meter=ME&pace=slow&percent=5&reason=誤り",
        "器差: 4% の速動（多く計量） → 5% の遅動（少なく計量）",
    ),
    case("/meter/error/withdraw", "meter=ME&reason=誤り", "器差: 4% の速動（多く計量） → （なし）"),
    case("/usage/agree?contract=E", "period_end=2025/5/2&usage=7&reason=誤り", "協定使用量: 8 m³ → 7 m³"),
    case("/usage/withdraw?contract=E", "period_end=2025/5/2&reason=誤り", "協定使用量: 8 m³ → （なし）"),
    case(
        "/holds/release?contract=D",
        "period_end=2025/7/2&usage=70&reason=漏れ",
        "保留を解除して請求する使用量: （なし） → 70 m³（計量値 870 m³）",
    ),
    case("/supply/stop?contract=C", "reading=50", "2025年7月20日の供給停止時の指示数: （なし） → 50"),
    case("/supply/resume?contract=F", "reading=45", "2025年7月20日の供給再開時の指示数: （なし） → 45"),
]
OF_MONEY = [
    case(
        "/payment?contract=A",
        "amount=2000&date=2025/5/10&method=transfer&reference=101&reason=誤り",
        *PAID,
        "入金方法: 現金 → 振込",
    ),
    case(
        "/payment?contract=A",
        "amount=1500&date=2025/5/12&method=cash&reference=101&reason=誤り",
        "金額: 2,000円 → 1,500円",
        "入金日: 2025年5月10日 → 2025年5月12日",
        "入金方法: 現金 → （変更なし）",
    ),
    case(
        "/payment?contract=A",
        "amount=2000&reference=9&reverses=101",
        *PAID,
        "入金方法: 現金 → （変更なし）",
        "入金の取消: （なし） → 2,000円（2025年7月20日）",
    ),
    case("/refund?contract=D", "reference=", says="D 架空 四郎 −1,000円 +1,000円 0円"),
    case("/write-off?contract=C", "amount=500&reason=少額", says="C 架空 三郎 5,000円 −500円 4,500円"),
    case(
        "/charge?contract=A",
        "amount=220&description=手数料&reference=9",
        "摘要: （なし） → 手数料",
        "金額: （なし） → 220円",
        "税区分: （なし） → 税込",
        "日付: （なし） → 2025年7月20日",
    ),
    case(
        "/recurring/add?contract=A",
        "amount=440&description=警報器リース&from=2025/7/1&reference=7&reason=誤り",
        "摘要: 警報器リース → （変更なし）",
        "金額: 330円 → 440円",
        "税区分: 税込 → （変更なし）",
        "適用開始日: 2025年7月1日 → （変更なし）",
    ),
    case(
        "/recurring/end?contract=A",
        "until=2025/9/30&reason=解約",
        "摘要: 警報器リース → （変更なし）",
        "金額: 330円 → （変更なし）",
        "税区分: 税込 → （変更なし）",
        "適用開始日: 2025年7月1日 → （変更なし）",
        "適用終了日: （なし） → 2025年9月30日",
    ),
    case("/waive", "charge=C-0001&reason=誤配", "遅収加算額・延滞利息: 約款どおり請求 → すべて免除"),
    case("/extend", "charge=C-0002&due=2025/7/31&reason=災害", "支払期限: 2025年7月2日 → 2025年7月31日"),
    case(
        "/instalments?contract=C",
        "parts=2&first=2025/7/25&reason=相談",
        "分割払い: （なし） → 5,000円を2回（2025年7月25日から2025年8月25日まで）",
    ),
    case(
        "/suspense/assign?reference={suspense}",
        "contract=C&amount=1000",
        "金額: （なし） → 1,000円",
        "入金日: （なし） → 2025年7月1日",
        "入金方法: （なし） → 振込",
        "振込人: （なし） → ﾀﾞﾚｶ ｻﾝ",
        says="入金（2025年7月1日の振込）",
    ),
    case(
        "/suspense/return?reference={suspense}",
        "reason=他社あて",
        "金額: 4,000円 → （変更なし）",
        "入金日: 2025年7月1日 → （変更なし）",
        "入金方法: 振込 → （変更なし）",
        "振込人: ﾀﾞﾚｶ ｻﾝ → （変更なし）",
        "振込人への返金: （なし） → 4,000円（2025年7月20日）",
    ),
    case(
        "/collector/add",
        "collector=X&kind=store&name=架空収納",
        "名称: （なし） → 架空収納",
        "区分: （なし） → コンビニ収納",
    ),
    case("/collector/change?collector=YUCHO", "account=1111111&reason=変更", "口座番号: 7654321 → 1111111"),
    case(
        "/remittance",
        "collector=CARDS&amount=1900&fee=100&reference=1",
        "当社口座への入金: （なし） → 1,900円（2025年7月20日）",
        "手数料: （なし） → 100円（2025年7月20日）",
        says="架空カード から精算入金",
    ),
]
OF_RUNS = [
    case("/run", "", says="F 架空 六郎 2025年7月10日"),
    case("/correct", "", says="訂正額 −300円 2件"),
    case("/debit", "debit_date=2025/7/28&collector=CARDS", says="その日に請求できる未収金がありません"),
    case("/remind", "contract=C", says="C 架空 三郎 督促を記録（5,000 円）"),
    case("/notify", "", says="供給停止予告を出す時期の契約がありません"),
    case("/combine", "", "支払期限: 2025年6月2日 → 2025年8月19日", "支払期限: 2025年7月2日 → 2025年8月19日"),
    case("/outbox/print", "contract=C", says="請求書 2"),
    case("/outbox/sent", "letter=C-0002", says="請求書 1"),
    case("/outbox/withdraw", "", says="取りやめの対象になる督促状が、発送待ちにありません"),
    case("/close", "month=2025-05", says="収納機関 架空カード"),
]
OF_THE_OFFICE = [
    case("/settings", "debit_account_type=2", "預金種目（1 普通、2 当座、9 その他）: 普通 → 当座"),
    case("/round/add", "route=R1&reading_date=2025/9/2", "検針日: （なし） → 2025年9月2日"),
    case(
        "/round/move?route=R1&day=2025-08-04",
        "debit_date=2025/8/28&reason=変更",
        "振替日: 2025年8月27日 → 2025年8月28日",
    ),
    case("/round/withdraw?route=R2&day=2025-08-05", "reason=誤り", "検針日: 2025年8月5日 → （なし）"),
    case(
        "/prices",
        "billing_month=2025-09&lng=91000&subsidy=8&reason=誤り",
        "LNG: 90,000円/トン → 91,000円/トン",
        "政府支援の単価: 10円/m³ → 8円/m³",
    ),
    case("/tax", "percent=12&start=2030/4/1", "税率（%）: 10 → 12"),
    case("/holiday", "day=2025/8/11&remove=yes", "休日: 山の日 → 休日の登録なし"),
    case("/holiday/extend", "year=2051", "登録済みの最終年: 2050年 → 2051年"),
    case(
        "/tariff/withdraw",
        "tariff=kakuu-yuka&effective=2026/1/1&reason=誤り",
        says="床暖房料金",
    ),
]
CASES = [*OF_CONTRACTS, *OF_METERS, *OF_MONEY, *OF_RUNS, *OF_THE_OFFICE]
IN_OTHER_TESTS = {
    # These need a file or another office, and are below.
    *("/import", "/tariff/add", "/prices/published", "/crew/call-off", "/contract/volumes", "/compensation/decide"),
    *("/tariff/revise", "/tariff/mend", "/tariff/copy"),
    # These are in test_undoing_and_approving.py.
    *("/undo", "/approval", "/approval/decline"),
}


def test_every_kind_of_event_says_what_it_states():
    assert STATEMENTS.keys() == EVENT_KINDS.keys()


def test_every_form_that_records_is_walked():
    walked = {each.address.partition("?")[0] for each in CASES} | IN_OTHER_TESTS
    assert walked == {path for path, form in FORMS.items() if issubclass(form, Action)}


def test_each_plan_shows_old_beside_new_and_no_raw_id(book_after, monkeypatch):
    office = book_after(set_up)
    (waiting,) = office.json("suspense list")
    with at_the_desk(office, monkeypatch) as clerk:
        for address, typed, rows, says in CASES:
            plan = plan_of(clerk, address.format(suspense=waiting["reference"]), typed)
            assert 'class="card decide"' in plan.text, text_of(plan)
            assert (tuple(rows_of(plan)), raw_ids_in(plan)) == (rows, []), address
            assert says in text_of(plan), address
        new_tariff = office.write("新.toml", tariff("kakuu-shin-plan", "新料金"))
        for plan in (plan_of(clerk, "/tariff/add", file=new_tariff), plan_of(clerk, "/prices/published")):
            assert ('name="plan"' in plan.text, raw_ids_in(plan)) == (True, [])
        for batch in office.json("batches"):
            assert raw_ids_in(clerk.get("/batch", id=batch["batch"])) == [], batch
        for page in ("/account?id=A&all=1", "/account?id=B&all=1", "/holds"):
            assert raw_ids_in(clerk.get(page)) == [], page


def test_the_plan_of_a_tariffs_sheet_has_no_raw_id(book_after, monkeypatch):
    prices = {"season.1.tables.1.basic": "1100", "season.1.tables.1.unit": "110"}
    with at_the_desk(book_after(set_up), monkeypatch) as clerk:
        for path, typed in [
            ("/tariff/revise", {"effective": "2025/10/1"}),
            ("/tariff/mend", {"reason": "誤り"}),
            ("/tariff/copy", {"name": "新料金", "id": "S1", "effective": "2025/10/1"}),
        ]:
            plan = sheets.send(clerk, clerk.get(path, tariff="kakuu-ippan"), prices | typed)
            assert ('name="plan"' in plan.text, raw_ids_in(plan)) == (True, []), sheets.errors_of(plan)


def test_a_revision_far_down_a_file_is_shown_whole(book_after, monkeypatch):
    office = book_after(set_up)
    rows = [f"{200 + n},C,2025-07-01,{n + 1},cash" for n in range(30)] + ["101,A,2025-05-10,2000,transfer"]
    file = office.write("入金.csv", "\n".join(["reference,contract,date,amount,method", *rows]))
    with at_the_desk(office, monkeypatch) as clerk:
        plan = plan_of(clerk, "/import", "kind=payments&reason=誤り", file)
    assert rows_of(plan)[-3:] == [*PAID, "入金方法: 現金 → 振込"]
    assert "先頭の分だけ" in text_of(plan)


def test_calling_off_a_stop_names_the_customer(book, monkeypatch):
    told_twice(book).run(f"crew print --on 2025-07-01 -o {book.folder / 'crew.pdf'}")
    with at_the_desk(book, monkeypatch) as clerk:
        assert "A 架空 一郎 供給停止の中止を作業員に連絡" in text_of(plan_of(clerk, "/crew/call-off?contract=A"))


def test_the_demos_contracts_are_mended_only_where_a_box_was_changed(demo, monkeypatch):
    with at_the_desk(demo, monkeypatch, day="2026-04-01") as clerk:
        for contract in sorted(set(demo.charges("contract"))):
            plan = plan_of(clerk, f"/contract/revise?contract={contract}", "address=架空市新町9&reason=誤り")
            assert [row.partition(" → ")[2] for row in rows_of(plan)] == ["架空市新町9"], contract
            assert not any(words in text_of(plan) for words in ("メーター", "「訂正処理」")), contract
            assert raw_ids_in(clerk.get("/account", id=contract, all=1)) == [], contract
        for batch in {each["kind"]: each["batch"] for each in demo.json("batches")}.values():
            assert raw_ids_in(clerk.get("/batch", id=batch)) == [], batch
        volumes = plan_of(
            clerk, "/contract/volumes?contract=YUGAWARA-INN", f"first_month=2026/4&take_m3=10000&{MONTHS}"
        )
        assert rows_of(volumes)[:2] == ["契約年間引取量（m³）: （なし） → 10,000", "1月: （なし） → 1,000 m³"]
        typed = "contract=YUGAWARA-INN&year_ending=2025/3&kind=load_factor&waive=yes&reason=休業"
        waived = plan_of(clerk, "/compensation/decide", typed)
        assert ('name="plan"' in waived.text, raw_ids_in(waived)) == (True, [])
