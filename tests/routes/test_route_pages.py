"""Routes at the desk, and on the printed bill."""

import io
import re
from html import unescape

import openpyxl
import pytest

from tests.desk_server import Clerk, serving, text_of
from tests.printing.pages import lacking, printed


@pytest.mark.parametrize("language", ["ja", "en"])
def test_the_desks_sheet_comes_back_as_readings_and_only_its_route_is_billed(office, language):
    office.run("change A terminated customer --on 2025-05-01")
    office.read("2025-05-07,40")
    with serving(office):
        clerk = Clerk(office, language=language)
        page = clerk.get("/report/unread", route="R1", through="2025/05/02", format="xlsx", go=1)
        book = openpyxl.load_workbook(io.BytesIO(clerk.download(page)))
        for row in list(book.active.rows)[1:]:
            row[-2].value = 40
        book.active.title = "検針"
        book.save(path := office.folder / "sheet.xlsx")
        clerk.record("/import", path, kind="readings")
        assert '<option value="R1" selected>' in clerk.get("/run", route="R1").text
        clerk.record("/run", through="2025/05/07", route="R1")
    assert office.charges("contract", "period_end") == [("A", "2025-05-01"), ("B", "2025-05-02")]


def test_a_round_is_added_moved_and_withdrawn_at_the_desk(office):
    with serving(office):
        clerk = Clerk(office)
        clerk.record("/round/add", route="R2", reading_date="2025/07/08", debit_date="2025/07/18")
        assert "2025年7月18日" in text_of(clerk.get("/routes"))
        clerk.record("/round/move", route="R2", day="2025/06/09", reading_date="2025/06/30", reason="台風")
        clerk.record("/round/withdraw", route="R2", day="2025/05/07", reason="台風")
    assert [row["reading_date"] for row in office.json("schedule --route R2")] == ["2025-06-30", "2025-07-08"]


def test_the_api_bills_a_route_and_the_desk_gives_that_routes_bank_file(office):
    rows = "".join(f"{name},2025-04-08,5,123,1,1234567,ｶｸｳ\n" for name in "AC")
    office.load("mandates", f"contract,date,bank,branch,account_type,account,holder\n{rows}")
    office.load("readings", "meter,date,reading\nMA,2025-05-02,40\nMC,2025-05-07,40")
    with serving(office):
        clerk = Clerk(office)
        headers = {"Authorization": f"Bearer {office.json('user token operator')['token']}", "Idempotency-Key": "1"}
        run = {"kind": "bill", "date": "2025-05-07", "route": "R2"}
        clerk.client.post("/api/runs", json=run, headers=headers)
        assert clerk.client.post("/api/runs", json=run | {"route": "R1"}, headers=headers).is_client_error
        saved = clerk.confirm(clerk.send("/debit", debit_date="2025/05/13", route="R2"))
        link = unescape(re.search(r'href="(/debit/file[^"]*)"', saved.text)[1])
        assert b"0000007000" in clerk.download(clerk.get(link))
        assert "ルート R2" in text_of(clerk.get("/debit/file", debit_date="2025/05/13", go=1))
    assert office.charges("contract") == ["C"]


@pytest.mark.slow
def test_a_bill_prints_the_next_round_as_it_was_known_at_the_invoice(office):
    office.read("2025-05-02,40", meter="MA")
    office.bill("2025-05-02")
    office.revise("schedule", "route,reading_date\nR1,2025-06-05")
    assert lacking(printed(office, "A-0001"), "2025年6月3日の予定") == []
