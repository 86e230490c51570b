"""What the desk says of differences that wait or move. A month is 1,000 yen and 100 a m³."""

import re

import pytest

from tests.days import on_day
from tests.desk_server import Clerk, text_of
from tests.plans.desk_office import at_the_desk, plan_of, rows_of, tariff
from tests.printing.pages import ISSUER
from tests.usage.house import read, rows


def _set_up(book):
    """Bills 40 m³ in May and 35 in June."""
    book.run(ISSUER)
    book.tariff(tariff("made-up", "架空プラン"))
    book.open("made-up", "2025-04-10", customer="架空 花子", address="架空市1")
    for day, dial in (("05-09", 40), ("06-09", 75)):
        with on_day(f"2025-{day}"):
            read(book, f"{day},{dial}")
            book.bill(f"2025-{day}")


@pytest.fixture
def office(book_after):
    return book_after(_set_up)


@pytest.fixture
def operator(office, monkeypatch):
    with at_the_desk(office, monkeypatch, "2025-06-30") as clerk:
        yield clerk


def mend(book, reading):
    book.load("readings", rows(reading), "--revise --reason 誤検針")


def test_a_correction_and_its_approval_show_only_what_caused_it_and_whose_it_is(office, operator):
    with on_day("2025-06-09"):
        office.run(f"pdf --outbox -o {office.folder / 'post'}")
    assert "C-0001 sent, with its due date on 2025-07-09" in office.run("history C").out
    mend(office, "05-09,30")
    mend(office, "05-09,25")
    office.run("settings set second_person_yen=100")
    plan = plan_of(operator, "/correct")
    assert rows_of(plan, "revised") == ["2025年5月9日の指示数: 40 → 25"]
    named = "C 架空 花子（全契約のうち、依頼時に差額のあった契約）"
    assert named in text_of(operator.confirm(plan))
    approval = Clerk(office, "admin").get("/approval", id=1, go=1)
    assert rows_of(approval, "revised") == ["2025年5月9日の指示数: 40 → 25"]
    assert f"対象 {named}" in text_of(approval)


def test_a_run_that_moves_many_is_said_to_be_of_all_contracts(office):
    for name in "DEF":
        office.open("made-up", "2025-04-10", name)
        read(office, f"M{name} 05-09,40")
    office.bill("2025-06-09")
    for name in "CDEF":
        mend(office, f"M{name} 05-09,25")
    office.run("settings set second_person_yen=100")
    office.run("correct --on 2025-06-30", 1)
    assert [each["about"] for each in office.json("approval list")] == ["all contracts"]


def test_differences_that_cancel_out_are_shown_together(office, operator):
    mend(office, "05-09,25")
    both = "2025年5月分のガス料金 −1,500円 2025年6月分のガス料金 +1,500円 差引 0円"
    june = text_of(operator.get("/bill", id="C-0002"))
    assert f"あわせてお伝えください。 {both}" in june
    assert "前回（2025年5月9日）の指示数が 40 から 25 に訂正されています" in june
    assert "指示数・使用量の訂正 +3,000円 使用量（発行時の増減） −500円" in june
    account = operator.get("/account", id="C")
    assert f"未発行の差額 {both}" in text_of(account)
    charts = re.findall(r'role="img" aria-label="[^:"]*: ([^"]*)"', account.text)
    assert charts == ["2025年5月 25 m³; 2025年6月 50 m³; ", "2025年5月 3,500 円; 2025年6月 6,000 円; "]
    assert "-1,500 yen on C-0001\n  +1,500 yen on C-0002" in office.run("statement C").out


def test_an_approver_is_told_of_the_usage_that_moves_to_the_next_bill(office, operator):
    moves = "25 m³ が次回の請求に回り"
    assert moves in text_of(operator.get("/bill", id="C-0002", reading=50))
    office.run("dispute open C-0002 高い --by clerk")
    office.run("dispute propose C-D1 写真 --reading 50 --by clerk")
    assert f"残高の増減 −2,500円 このほか、{moves}" in text_of(operator.get("/dispute", id="C-D1"))
    assert "still to be billed would change by +25 m³" in office.run("dispute show C-D1").out
    office.run("dispute approve C-D1 --by checker")
    assert "（次の請求の分）が +25 m³ 変わりました" in text_of(operator.get("/dispute", id="C-D1"))


def test_an_agreed_usage_moves_nothing_to_the_next_bill(office):
    office.run("dispute open C-0002 高い --by clerk")
    office.run("dispute propose C-D1 漏れ --agreed-usage 10 --by clerk")
    assert "still to be billed" not in office.run("dispute show C-D1").out


def test_interest_is_dated_by_the_bill_that_it_is_on(office, monkeypatch):
    with at_the_desk(office, monkeypatch, "2025-09-01") as operator:
        office.run("outbox sent C-0001 C-0002 --on 2025-06-09")
        office.pay("2025-08-29", 9500)
        plan = text_of(plan_of(operator, "/contract/close?contract=C", "date=2025-08-31&reading=80"))
    assert re.search(r"延滞利息 C-\d+ を発行：\d+円（対象は2025年5月9日検針分の料金）", plan)
    assert "円（2025年5月9日まで分）" not in plan


def test_an_operator_is_told_who_opens_a_dispute(office, operator):
    who = "異議は、「お客さま対応」の役割の利用者か、管理者が受け付けます"
    assert who in text_of(operator.get("/bill", id="C-0002"))
    assert who in text_of(operator.get("/disputes"))
    assert who not in text_of(Clerk(office, "clerk").get("/bill", id="C-0002"))
    assert "※" not in text_of(operator.get("/bill", id="C-0002"))


def test_a_borrowed_clause_is_explained(book, monkeypatch):
    book.flat_prices("tokyo", "2025-05")
    book.open("tokyo-general", "2025-04-10")
    read(book, "05-09,30")
    book.bill("2025-05-09")
    with at_the_desk(book, monkeypatch) as operator:
        text = text_of(operator.get("/bill", id="C-0001"))
    assert "家庭用コージェネレーションシステム契約（東京ガス） §5 ※" in text
    assert text.count("お客さまがそのプランを契約しているという意味ではありません") == 1
    assert "料金表B ※" not in text


def test_a_bills_downloads_are_named_after_its_month(operator):
    for path, name in (("/bill/pdf", "C-0002-2025-06.pdf"), ("/bill/file", "C-0002-2025-06.zip")):
        assert name in operator.client.get(path, params={"id": "C-0002"}).headers["content-disposition"]
