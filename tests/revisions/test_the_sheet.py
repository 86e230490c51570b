"""Typing a tariff in. The made-up one has 700 + 150 a m³ up to 20 m³, and then 1,000 + 135."""

from unittest.mock import patch

import pytest

from gasledger.application.month import figures
from tests.desk_server import Clerk, serving, text_of
from tests.revisions.sheets import boxes_of, errors_of, record, send
from tests.tariffs.plans import plan

ID = "floor-heating"
TABLES = '{ name = "A", up_to_m3 = 20, basic = 700, unit = 150 }, { name = "B", basic = 1000, unit = 135 }'
A, B, C = (f"season.1.tables.{row}" for row in (1, 2, 3))
# Ten yen more for each m³, so the tables still meet.
DEARER = {f"{A}.unit": "１６０", f"{B}.unit": "145.00"}


def tariff_text(tables=TABLES, effective="2020-01-01"):
    text = plan("charge = { subsidy = false }", season=f"{{ tables = [{tables}] }}", effective=effective, name=ID)
    return text.replace(f"{ID}（", "床暖房（").replace("Made-up Gas", "架空ガス").replace("Made up for a test", "架空")


def two_bills(book):
    """30 m³ to 15 June for 5,050 yen, and 10 m³ to 15 July for 2,200."""
    book.tariff(tariff_text())
    book.open(ID, "2023-05-16", customer="架空 花子")
    book.read("2023-06-15,30", "2023-07-15,40")
    book.bill("2023-07-31")


@pytest.fixture
def desk(book_after):
    with serving(book := book_after(two_bills)):
        yield book


def revise(clerk, typed):
    return send(clerk, clerk.get("/tariff/revise", tariff=ID), {"effective": "令和5年8月1日"} | typed)


def price(book, usage, day="2023-08-15", tariff=ID):
    return book.quote(tariff, usage, day)["amount_yen"]


def test_the_plan_has_old_beside_new_sample_bills_and_the_book_also_as_a_job(desk):
    clerk = Clerk(desk)
    with patch.object(figures, "_FEW_CONTRACTS", 0):
        shown = revise(clerk, DEARER)
        assert shown.url.path == "/job"
        said = text_of(shown)
        assert "A 20 700 150 → 160 B 上限なし 1,000 135 → 145.00" in said
        assert "10 2,200円 2,300円 +100円 20 3,700円 3,900円 +200円 30 5,050円 5,350円 +300円" in said
        assert "架空 花子 7,250円 7,650円 +400円" in said
        assert "発行済みの請求は変わりません" in said
        assert "+400円" in errors_of(revise(clerk, DEARER | {"effective": "2023/6/1"}))["effective"]
        record(clerk, shown)
    assert (price(desk, 30, "2023-07-31"), price(desk, 30)) == (5050, 5350)


def test_each_bad_figure_is_beside_its_box_with_its_cost_and_all_is_kept(desk):
    clerk, seal = Clerk(desk), desk.seal()
    for typed, box, said in [
        ({f"{B}.up_to_m3": "90"}, f"{B}.up_to_m3", "90 を超える分に当てはまる行がなく"),
        ({f"{A}.up_to_m3": ""}, f"{A}.up_to_m3", "上限を入力してください"),
        ({f"{B}.basic": "2,000"}, f"{B}.unit", "料金表Aでは3700円、料金表Bでは4700円となり、境界で1000円"),
        ({f"{B}.unit": "153"}, f"{B}.unit", "境界で360円"),
        # 1,000 + 30 × 1,350, which is 36,450 more than June's bill.
        (
            {f"{B}.unit": "1,350"},
            f"{B}.unit",
            "30 m³ の料金が、5,050円から41,500円になります。この料金で計算すると、1契約の直近12か月の請求額は+36,450円",
        ),
        ({f"{A}.basic": "7百"}, f"{A}.basic", "数"),
        ({f"{A}.basic": ""}, f"{A}.basic", "入力してください"),
        ({"season.1.months": "1-6"}, "season.1.months", "7、8、9、10、11、12月がどの季節にも"),
        ({"tax.rate_percent": ""}, "tax.rate_percent", "税率を入力"),
        (DEARER | {"effective": "2020/1/1"}, "effective", "別の版"),
    ]:
        refused = revise(clerk, typed)
        assert (refused.status_code, list(errors_of(refused))) == (422, [box])
        assert said in errors_of(refused)[box]
        assert boxes_of(refused).items() >= typed.items()
    assert desk.seal() == seal


@pytest.mark.both_databases
def test_a_date_among_billed_days_needs_a_reason_and_then_corrects_what_it_said(desk):
    clerk = Clerk(desk)
    refused = revise(clerk, DEARER | {"effective": "2023/7/15"})
    assert "発行済みの請求1件（1契約）が、合計で+100円変わります" in errors_of(refused)["effective"]
    assert 'name="plan"' in revise(clerk, DEARER | {"effective": "2023/7/16"}).text
    record(clerk, send(clerk, refused, {"override": "認可が遅れたため"}))
    desk.run("correct --on 2023-08-01")
    assert desk.charges(kind="correction") == [100]


def test_a_published_example_must_come_out(desk):
    clerk, example = Clerk(desk), {"examples.1.month": "2023年8月", "examples.1.usage_m3": "30"}
    refused = revise(clerk, DEARER | example | {"examples.1.total_yen": "5,050"})
    assert "公表値は 5,050 ですが、この料金で計算すると 5,350" in errors_of(refused)["examples.1.total_yen"]
    assert "1,000 + 145 × 30 = 5,350" in text_of(refused)
    assert 'name="override"' not in refused.text
    assert "と一致しました" in text_of(send(clerk, refused, {"examples.1.total_yen": "5,350"}))


def test_rows_seasons_and_discounts_are_added_and_removed(desk):
    clerk = Clerk(desk)
    page = revise(clerk, {"edit": "season.1.tables"})
    # The new row goes between the two, and meets them at 20 and 50 m³.
    between = {f"{C}.name": "新", f"{C}.up_to_m3": "50", f"{C}.basic": "900", f"{C}.unit": "140", f"{B}.basic": "1150"}
    page = send(clerk, send(clerk, page, between | {"edit": "season"}), {"edit": "discounts"})
    winter = {"season.2.name": "冬", "season.2.months": "12-3", "season.2.tables.1.name": "A"}
    winter |= {"season.2.tables.1.basic": "2000", "season.2.tables.1.unit": "100", "discounts.1.percent": "10%"}
    refused = send(clerk, page, winter)
    assert list(errors_of(refused)) == ["discounts.1.rounding"]
    record(clerk, send(clerk, refused, {"discounts.1.rounding": "down"}))
    # 5,100, 14,650 and 5,000, each less a tenth.
    assert [price(desk, 30), price(desk, 100), price(desk, 30, "2024-01-15")] == [4590, 13185, 4500]
    fewer = {"effective": "2024/4/1", f"{A}.fate": "yes", "season.2.fate": "yes", "discounts.1.fate": "yes"}
    refused = revise(clerk, fewer)
    assert "「割引」が、この版にはありません" in text_of(refused)
    record(clerk, send(clerk, refused, {"override": "割引の終了"}))
    assert price(desk, 10, "2025-01-15") == 2300


def test_a_sheet_that_was_opened_earlier_does_not_put_back_old_prices(desk):
    clerk = Clerk(desk)
    earlier = clerk.get("/tariff/revise", tariff=ID)
    record(clerk, send(clerk, clerk.get("/tariff/mend", tariff=ID), DEARER | {"reason": "入力の誤り"}))
    assert "開き直してください" in text_of(send(clerk, earlier, {"effective": "2024/4/1"}))


def test_a_copy_asks_about_each_part_and_carries_no_price_or_clause(desk):
    clerk = Clerk(desk)
    page = clerk.get("/tariff/copy", tariff="shizuoka-cogeneration")
    heading = {"name": "新プラン", "id": ID, "effective": "2023/8/1", "supplier": "東京ガス", "general_tariff": ""}
    asked = {f"{part}.fate" for part in ("fuel", "discounts.1", "eligibility", "term", "loss")}
    assert errors_of(send(clerk, page, heading)).keys() == asked | {f"{A}.basic", f"{A}.unit"}
    typed = heading | dict.fromkeys(asked, "leave_out") | {f"{A}.basic": "800", f"{A}.unit": "200"}
    assert "床暖房" in errors_of(send(clerk, page, typed))["id"]
    slipped = send(clerk, page, typed | {"id": "new-plan", f"{A}.unit": "2000"})
    assert "10 m³ の料金は20,800円" in errors_of(slipped)[f"{A}.unit"]
    record(clerk, send(clerk, page, typed | {"id": "new-plan", "discounts.1.fate": "carry"}))
    new = desk.json("tariff show new-plan")
    assert (new["supplier"], new["discount"]["cap"]) == ("Tokyo Gas", 3300)
    assert not any(new.get(key) for key in ("fuel", "eligibility", "term", "loss", "general_tariff", "notes"))
    assert "§" not in str(new)


def test_a_link_to_a_missing_tariff_offers_to_add_it(desk):
    page = Clerk(desk).get("/tariff", id="shizuoka-general")
    assert (page.status_code, 'href="/tariff/copy?id=shizuoka-general"' in page.text) == (200, True)
    assert "/tariff/copy" not in Clerk(desk, "clerk").get("/tariff", id="shizuoka-general").text
    assert Clerk(desk).get("/tariff", id="no-such").status_code == 404
    assert "もとにする料金プラン" in text_of(Clerk(desk).get("/tariff/copy"))


def test_a_file_is_refused_in_a_clerks_words_and_its_plan_has_old_beside_new(desk):
    clerk = Clerk(desk)
    gap = desk.write("料金.toml", tariff_text(TABLES.replace('"B",', '"B", up_to_m3 = 90,')))
    assert "料金表 1 › 料金の区分：90 を超える分" in text_of(clerk.send("/tariff/add", gap))
    dearer = desk.write("料金.toml", tariff_text(TABLES.replace("150", "160").replace("135", "145"), "2023-07-01"))
    shown = clerk.send("/tariff/add", dearer)
    assert ("150 → 160" in text_of(shown), "合計で+100円" in text_of(shown)) == (True, True)
    assert 'name="plan"' not in shown.text


def test_every_change_of_prices_waits_for_a_second_person_who_sees_the_same(desk):
    desk.run("settings set second_person_yen=1000000")
    clerk, approver = Clerk(desk), Clerk(desk, "admin")
    assert "床暖房（架空）（2023年8月1日実施）" in text_of(clerk.confirm(revise(clerk, DEARER)))
    assert price(desk, 30) == 5050
    shown = approver.get("/approval", id=1, go=1)
    assert all(each in text_of(shown) for each in ("150 → 160", "5,050円 5,350円 +300円", "7,250円 7,650円 +400円"))
    record(approver, shown)
    assert price(desk, 30) == 5350

    batch = desk.json("approval show 1")["batch"]
    assert "request 2" in desk.run(f"--by 担当 undo {batch} --reason 時期の誤り", 1).err
    assert (
        "request 3"
        in desk.run("--by 担当 tariff withdraw floor-heating --effective 2023-08-01 --reason 時期の誤り", 1).err
    )
    assert "160 → 150" in text_of(approver.get("/approval", id=3, go=1))
    later = tariff_text('{ name = "A", basic = 700, unit = 200 }', "2023-09-01")
    assert ["30", "5,350", "6,700", "1,350"] in [
        line.split()[-4:] for line in desk.tariff(later, "--dry-run").out.splitlines()
    ]
    assert "request 4" in desk.tariff(later, status=1).err
    assert (price(desk, 30), price(desk, 30, "2023-09-15")) == (5350, 5350)
    assert "would differ by +2,150 yen" in desk.run("approval show 4").err
    desk.run("--by second approval approve 4")
    assert price(desk, 30, "2023-09-15") == 6700


def test_a_slip_outside_the_tables_is_stopped_too(lite):
    lite.flat_prices("tokyo", "2023-05")
    with serving(lite):
        clerk = Clerk(lite)
        sheet = clerk.get("/tariff/revise", tariff="tokyo-cogeneration")
        for typed, said in [
            ({"fuel.weights.lng": ""}, "0.9479）が空欄"),
            ({"fuel.weights.lng": "0.09479"}, "桁の過不足"),
            ({"fuel.weights.lpg": "0.546"}, "桁の過不足"),
            ({"tax.rate_percent": "1"}, "桁の過不足"),
            ({"discounts.1.cap": ""}, "が空欄"),
            ({"effective": "2162/6/1"}, "1年以上先"),
        ]:
            refused = send(clerk, sheet, {"effective": "2023/6/1"} | typed)
            assert said in errors_of(refused).get(*typed, ""), errors_of(refused)
        assert 'name="plan"' in send(clerk, refused, {"override": "認可済み"}).text


def test_the_book_is_those_who_will_pay_it_and_the_batch_keeps_old_beside_new(desk):
    clerk = Clerk(desk)
    assert "直近12か月" in text_of(revise(clerk, DEARER))
    desk.read("2023-07-20,90,final", meter="MC")
    shown = revise(clerk, DEARER)
    assert "請求した契約はありません" in text_of(shown)
    assert "5,050円 5,350円 +300円" in text_of(clerk.confirm(shown))


def test_a_general_tariff_that_starts_too_late_for_its_holds_needs_a_reason(lite):
    lite.flat_prices("shizuoka", "2025-12")
    lite.open("shizuoka-cogeneration", "2025-11-04")
    lite.run("change C device_removed --on 2025-11-04")
    lite.read("2025-12-03,30")
    with serving(lite):
        clerk = Clerk(lite)
        typed = {"name": "一般", f"{A}.basic": "858", f"{A}.unit": "232.49", "fuel.fate": "carry"}
        sheet = clerk.get("/tariff/copy", id="shizuoka-general")
        assert "保留が解消しません" in errors_of(send(clerk, sheet, typed | {"effective": "2026/2/1"}))["effective"]
        assert 'name="plan"' in send(clerk, sheet, typed | {"effective": "2025/10/1"}).text
