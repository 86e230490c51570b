"""One caution, met on the command line, at the desk, through the API and from Python."""

import pytest

from gasledger import Ledger, LedgerError
from tests.access.test_desk_access import signed_in
from tests.desk_server import Clerk, serving, text_of
from tests.money.early_plan import set_up

TWIN = {"reference": "P2", "contract": "C", "date": "2025/5/12", "amount": "7000"}
REASON = "窓口で二度"


@pytest.fixture
def office(lite):
    set_up(lite).run("pay C 7000 --reference P1 --on 2025-05-12")
    yield lite
    assert (lite.balance("2025-06-01"), lite.json("batches")[-1]["override"]) == (-14000, REASON)


def test_the_command_lines_plan_shows_it_and_gives_no_digest_until_it_is_overridden(office):
    command = "pay C 7000 --reference P2 --on 2025-05-12"
    refused = office.run(f"{command} --dry-run", 1)
    assert ("as P1" in refused.err, "--plan" in refused.text) == (True, False)
    shown = office.json(f"{command} --override {REASON} --dry-run")
    assert "as P1" in str(shown["cautions"])
    office.run(f"{command} --plan {shown['plan']}", 1)
    office.run(f"{command} --plan {shown['plan']} --override {REASON}")


def test_the_desk_offers_no_way_to_record_it_without_a_reason(office):
    with serving(office):
        clerk = Clerk(office)
        page = clerk.send("/payment", **TWIN, method="transfer")
        assert ("P1" in text_of(page), 'name="plan"' in page.text) == (True, False)
        clerk.confirm(page)
        assert office.balance("2025-06-01") == -7000
        assert REASON in clerk.record("/payment", **TWIN, method="transfer", override=REASON)


def test_the_api_refuses_it_with_its_row(office):
    with serving(office):
        client, _ = signed_in(office, "operator")
        refused = client.post("/api/payments", json={"rows": [TWIN]}, headers={"Idempotency-Key": "1"})
        assert (refused.status_code, "as P1" in str(refused.json()["problems"])) == (422, True)
        client.post("/api/payments", json={"rows": [TWIN], "override": REASON}, headers={"Idempotency-Key": "2"})


def test_python_refuses_it(office):
    file = office.write("twin.csv", f"{','.join(TWIN)}\n{','.join(TWIN.values())}")
    with Ledger(office.db) as ledger:
        with pytest.raises(LedgerError, match="override"):
            ledger.import_file("payments", file)
        ledger.import_file("payments", file, override=REASON)
