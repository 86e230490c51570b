"""A form that opens with what is on record changes only what its user changed."""

import pytest

from tests.desk_server import text_of
from tests.plans.desk_office import at_the_desk, boxes_of, rows_of, set_up

REVISE = "--revise --reason 変更"


@pytest.fixture
def desk(book_after, monkeypatch):
    office = book_after(set_up)
    with at_the_desk(office, monkeypatch) as office.clerk:
        yield office


def test_what_someone_else_changed_in_another_box_stays(desk):
    clerk = desk.clerk
    collector = "collector,kind,name,banks,client_code,client_name,bank,branch,account_type,account\nYUCHO,debit,"
    for address, meanwhile, theirs, mine, shown in [
        (
            "/settings",
            lambda: desk.run("settings set debit_account=8888"),
            {"debit_account": "8888"},
            {"issuer_name": "見本瓦斯"},
            "見本ガス → 見本瓦斯",
        ),
        (
            "/contract/revise?contract=A",
            lambda: desk.open("kakuu-yuka", "2025-04-03", "A", options=REVISE, paperless="yes"),
            {"tariff": "kakuu-yuka", "paperless": "yes"},
            {"address": "架空市9"},
            "架空市1 → 架空市9",
        ),
        (
            "/contract/contact?contract=C",
            lambda: desk.run("contact C --on 2025-07-19 --phone 090-0000-0000"),
            {"phone": "090-0000-0000"},
            {"customer": "見本 三郎"},
            "架空 三郎 → 見本 三郎",
        ),
        (
            "/payer/change?payer=P1",
            lambda: desk.load("payers", "payer,name,address\nP1,架空商事,別市1", REVISE),
            {"address": "別市1"},
            {"phone": "03-0000-0009"},
            "03-0000-0001 → 03-0000-0009",
        ),
        (
            "/collector/change?collector=YUCHO",
            lambda: desk.load("collectors", f"{collector}ゆうちょ,9900,7,ミホン,9900,002,1,2222222", REVISE),
            {"account": "2222222"},
            {"name": "ゆうちょ銀行"},
            "ゆうちょ → ゆうちょ銀行",
        ),
        (
            "/round/move?route=R1&day=2025-08-04",
            lambda: desk.load("schedule", "route,reading_date,debit_date\nR1,2025-08-04,2025-08-28", REVISE),
            {"debit_date": "2025年8月28日"},
            {"second_debit_date": "2025年9月10日"},
            "（なし） → 2025年9月10日",
        ),
    ]:
        opened = boxes_of(clerk.get(address))
        meanwhile()
        plan = clerk.send(address.partition("?")[0], **opened | mine | {"reason": "変更"})
        assert [row.partition(": ")[2] for row in rows_of(plan)] == [shown], address
        assert clerk.confirm(plan).url.path == "/batch"
        assert (theirs | mine).items() <= boxes_of(clerk.get(address)).items(), address


def test_a_box_that_both_changed_shows_the_present_value_as_old(desk):
    opened = boxes_of(desk.clerk.get("/settings"))
    desk.run("settings set debit_account=8888")
    plan = desk.clerk.send("/settings", **opened | {"debit_account": "9999"})
    assert rows_of(plan) == ["口座番号（7桁以内）: 8888 → 9999"]

    desk.run("settings set debit_account=5555")
    stale = desk.clerk.confirm(plan)
    assert (stale.status_code, rows_of(stale)) == (409, ["口座番号（7桁以内）: 5555 → 9999"])

    desk.run("settings set debit_branch=777")
    assert rows_of(desk.clerk.confirm(stale)) == ["口座番号（7桁以内）: 5555 → 9999"]
    assert {"debit_account": "9999", "debit_branch": "777"}.items() <= desk.json("settings show").items()


def test_emptying_the_debit_settings_clears_them(desk):
    opened = boxes_of(desk.clerk.get("/settings"))
    emptied = {name: "" for name in opened if name.startswith("debit_")}
    desk.clerk.record("/settings", **opened | emptied)
    assert [name for name, value in desk.json("settings show").items() if value and name in emptied] == []
    assert desk.json("settings show")["issuer_name"] == "見本ガス"


def test_a_form_with_nothing_changed_says_so(desk):
    opened = boxes_of(desk.clerk.get("/contract/revise", contract="A"))
    desk.open("kakuu-yuka", "2025-04-03", "A", options=REVISE)
    plan = desk.clerk.send("/contract/revise", **opened | {"reason": "誤り", "start_date": "R7.4.3"})
    assert "記録するものはありません。 現在の記録と異なる項目がありません。" in text_of(plan)
