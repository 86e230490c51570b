"""The desk's search goes straight to the one account that an id, a customer number or a slip names."""

import re

import pytest

from tests.collectors.office import foreign_slip, slip_on
from tests.desk_server import Clerk, serving, text_of
from tests.letters.post_room import bill, post
from tests.payers.head_office import PAYERS


@pytest.mark.both_databases
def test_an_exact_id_number_or_slip_opens_its_account_and_anything_else_is_listed(office):
    office.load("payers", PAYERS)
    office.open("plan", "2025-04-03", "12-345", meter="Z-9-1", customer_number=2000001, address="霞ヶ関1-5-20")
    office.open("plan", "2025-04-03", "2", customer_number=77)
    bill(office)
    slip = slip_on(post(office, "2025-05-02", "--outbox --route R2")[0])
    as_printed = f"(91){slip[2:8]}-{slip[8:30]} {slip[30:36]}-{slip[36]}-{slip[37:43]}-{slip[43]}"
    with serving(office):
        clerk = Clerk(office)

        def found(text, **more):
            page = clerk.get("/search", q=text, **more)
            listed = re.findall(r'<a class="id" href="[^"]*"[^>]*>([^<]*)', page.text)
            return page.url.params["id"] if page.url.path != "/search" else listed

        for typed, wanted in {
            "ａ": "A",
            "0001": "A",
            "900": "HEAD",
            "2000001": "12-345",
            slip: "B",
            f"]C1{slip}": "B",
            as_printed: "B",
            foreign_slip(100, free="0000000000000077"): ["2"],
            foreign_slip(100): [],
            "12345": ["12-345"],
            "z91": ["12-345"],
            "a0001": ["A"],
            "霞が関一丁目五番二十号": ["12-345"],
        }.items():
            assert found(typed) == wanted, typed
        assert found("2")[:2] == ["2", "B"]  # One's id is the other's customer number.
        # That customer number is also A's postcode.
        assert "/search?q=2000001&amp;all=1" in clerk.get("/search", q="2000001").text
        assert found("2000001", all=1) == ["12-345", "A"]
        misread = clerk.get("/search", q=slip[:-1] + str((int(slip[-1]) + 1) % 10))
        assert misread.status_code == 422
        assert "バーコード" in text_of(misread)
