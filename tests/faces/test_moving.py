"""Contacts and moving, at the desk and through the API. The tariff is 1,000 yen and 100 a m³."""

import re
from html import unescape
from unittest.mock import ANY

import pytest

from tests.access.test_desk_access import signed_in
from tests.desk_server import Clerk, serving, text_of
from tests.faces.test_desk_forms import JAPANESE_TARIFF


@pytest.fixture
def desk(book):
    """C has one bill, of 2,000 yen."""
    book.tariff(JAPANESE_TARIFF)
    place = {"address": "架空市1", "postcode": "100-0001", "meter_digits": 4}
    book.open("made-up", "2023-05-16", customer="架空 花子", phone="03-0000-0000", **place)
    book.read("2023-06-15,10")
    book.bill("2023-06-15")
    with serving(book):
        yield book


def filled_in(page):
    main = page.text.partition("<main")[2]
    boxes = re.findall(r'<input(?! type="checkbox)[^>]* name="([^"]+)"[^>]* value="([^"]+)"', main)
    return {name: unescape(value) for name, value in boxes if name not in ("csrf", "key")}


def test_the_contact_form_sends_only_what_was_changed(desk):
    clerk = Clerk(desk)
    desk.run("contact C --on 2023-06-01 --mail-address 別市9 --mail-postcode 060-0001")
    opened = filled_in(clerk.get("/contract/contact", contract="C"))
    desk.run("contact C --on 2023-06-02 --customer '見本 花子'")
    plan = clerk.record("/contract/contact", **opened | {"phone": "", "mail_address": "他市2"})
    for change in ("電話番号 03-0000-0000 （なし）", "送付先住所 別市9 他市2", "送付先郵便番号 060-0001 （なし）"):
        assert change in plan
    account = text_of(clerk.get("/account", id="C"))
    assert account.startswith("見本 花子")
    assert "ご使用場所 〒100-0001 架空市1 送付先 他市2" in account


@pytest.mark.both_databases
def test_one_tenant_moves_out_and_the_next_moves_in(desk):
    clerk = Clerk(desk)
    form = clerk.get("/contract/close", contract="C")
    assert "MC の前回の指示数 10 2023年6月15日" in text_of(form)
    leaving = filled_in(form) | {"on": "2023/6/26", "billed_on": "2023/6/28", "reading": "18", "mail_address": "別市9"}
    assert 'id="reading-error"' in clerk.send("/contract/close", **leaving | {"reading": "10018"}).text
    plan = clerk.send("/contract/close", **leaving)
    assert "ガス料金 2023年6月26日 8 1,166円" in text_of(plan)
    done = clerk.confirm(plan)
    assert "/bill?id=C-0002" in done.text
    assert "/contract/open?after=C" in done.text
    assert desk.rows("export invoices")[-1]["issued_on"] == "2023-06-28"

    form = clerk.get("/contract/open", after="C")
    place = {"address": "架空市1", "postcode": "100-0001", "meter_digits": "4"}
    assert filled_in(form) == {"meter": "MC", "start_reading": "18", "start_date": ANY, **place}
    assert '<option value="made-up" selected>' in form.text
    assert 'name="route"' not in form.text
    assert 'name="payer"' not in form.text
    clerk.record("/contract/open", **filled_in(form) | {"start_date": "2023/7/1"}, contract="N", tariff="made-up")
    account = clerk.get("/account", id="C").text
    assert [link for link in ("/contract/open?", "/reading?", "/refund?") if link in account] == []
    assert "閉栓済みです" in text_of(clerk.send("/contract/close", contract="C", on="2023/7/10", reading="20"))
    assert re.search("N 供給中.* C 架空 花子 閉栓済み", text_of(clerk.get("/search", q="MC")))


def test_the_move_out_form_has_a_box_for_each_meter(desk):
    rows = "".join(f"D,made-up,2023-05-16,{meter},0,yes\n" for meter in ("M1", "M2"))
    desk.load("contracts", f"contract,tariff,start_date,meter,start_reading,continuing\n{rows}")
    clerk = Clerk(desk)
    assert "閉栓時の指示数（M2）" in text_of(clerk.get("/contract/close", contract="D"))
    clerk.record("/contract/close", contract="D", on="2023/6/15", **{"reading:M1": "4", "reading:M2": "6"})
    assert desk.charges("contract", "usage_m3")[-1] == ("D", "10")


def test_the_api_records_contacts_and_move_outs_and_stores_no_details_with_its_answers(desk):
    client, _ = signed_in(desk, "operator")
    row = {"contract": "C", "date": "2023-06-01", "phone": "090-0000-0000"}
    assert client.post("/api/contacts", json={"rows": [row]}, headers={"Idempotency-Key": "1"}).json()["recorded"] == 1
    leaving = {"contract": "C", "date": "2023-06-26", "reading": 18, "mail_address": "NEWTOWN"}
    first, again = (client.post("/api/move-outs", json=leaving, headers={"Idempotency-Key": "2"}) for _ in range(2))
    assert (first.json()["invoice"], first.json()["balance_yen"], again.json()) == ("C-0002", 3166, first.json())
    assert client.get("/api/contacts/C").json() == desk.json("contact C")
    before = client.get("/api/contacts/C?as_of=2023-06-25").json()
    assert (before["phone"], before["mail_address"]) == ("090-0000-0000", None)
    assert client.get("/api/accounts?q=09000000000").json()["items"][0]["end_date"] == "2023-06-26"
    assert not re.search("NEWTOWN|090-0000", str(desk.sql("SELECT response FROM requests")))
