"""The JSON API, as another system calls it."""

import time

import pytest

from tests.access.test_desk_access import signed_in
from tests.desk_server import serving


@pytest.fixture
def desk(demo):
    with serving(demo):
        yield demo


@pytest.mark.both_databases
def test_the_api_pages_quotes_replays_and_records_once(desk):
    client, _ = signed_in(desk, "operator")
    assert {"/api/readings", "/api/charges"} < set(client.get("/api/openapi.json").json()["paths"])
    for path, key, wanted in (
        ("/api/charges", "id", desk.charges("id")),
        ("/api/invoices", "invoice", [row["invoice"] for row in desk.rows("export invoices")]),
        ("/api/accounts", "contract", set(desk.charges("contract"))),
    ):
        found, after = [], {}
        while after is not None:
            page = client.get(path, params={"limit": 6} | after).json()
            found += [item[key] for item in page["items"]]
            after = page["next"] and {"after": page["next"]}
        assert sorted(found) == sorted(wanted)
    assert client.get("/api/charges?contract=KAKUEI-34").json()["items"][-1]["amount_yen"] == 6303
    assert client.get("/api/charges/TOKYO-30-0001/replay").json() == desk.json("replay TOKYO-30-0001")
    assert client.get("/api/invoices?contract=KAKUEI-34").json()["items"][-1]["balance_yen"] == 6303
    assert client.get("/api/invoices/TOKYO-30-0001").json() == desk.json("invoice TOKYO-30-0001")
    assert client.get("/api/invoices/TOKYO-30-0099").status_code == 404
    assert client.get("/api/quotes?tariff=tokyo-general&usage=30&period_end=R4.12.15").json()["amount_yen"] == 6750

    def post(kind, key, **row):
        return client.post(f"/api/{kind}", json={"rows": [row]}, headers={"Idempotency-Key": key})

    payment = {"reference": "API-1", "contract": "KAKUEI-34", "date": "2022-03-01", "amount": 100}
    assert [post("payments", "k", **payment).json()["recorded"] for _ in range(2)] == [1, 1]
    assert post("payments", "k", **payment | {"amount": 200}).status_code == 409
    assert post("payments", "fraction", **payment | {"amount": 1.5}).status_code == 422
    assert client.get("/api/accounts/KAKUEI-34").json()["balance_yen"] == -100
    assert (
        post("readings", "bad", meter="NOPE", date="2022-02-15", reading=1).json()["problems"][0]["column"] == "meter"
    )
    assert post("readings", "good", meter="M-TOKYO-COGEN", date="2026-04-15", reading="3,360").json()["recorded"] == 1
    desk.run("user token operator --revoke")
    assert client.get("/api/accounts").status_code == 401


def test_another_system_opens_a_contract_runs_the_month_and_follows_the_log(desk):
    client, _ = signed_in(desk, "operator")
    start = desk.json("seal")["position"]

    def post(path, key, **body):
        return client.post(f"/api/{path}", json=body, headers={"Idempotency-Key": key})

    def run(key, **body):
        response = post("runs", key, **body)
        while response.status_code == 202:
            time.sleep(0.1)
            response = client.get(f"/api/runs/{response.json()['id']}")
        return response

    row = {"contract": "N/1", "tariff": "tokyo-general", "start_date": "2021-04-16", "meter": "MN", "start_reading": 0}
    assert post("contracts", "typo", rows=[row | {"custmer": "架空"}]).status_code == 422
    row |= {"customer": "架空 花子", "continuing": True}
    shown = post("contracts", "look", rows=[row], dry_run=True).json()
    assert post("contracts", "stale", rows=[row | {"customer": "別人"}], plan=shown["plan"]).status_code == 409
    assert post("contracts", "open", rows=[row], plan=shown["plan"]).json()["recorded"] == 1
    change = {"contract": "N/1", "date": "2021-04-16", "change": "succession", "value": "架空 次郎"}
    assert post("changes", "change", rows=[change]).json()["recorded"] == 1
    assert post("prices", "prices", rows=[{"billing_month": "2026-05", "lng": 57150, "lpg": 57150}]).json()["batch"]
    assert client.get("/api/prices?tariff=tokyo-general&month=2026-05").json()["tables"][1]["unit_price"] == "130.46"

    post(
        "contracts",
        "second",
        rows=[row | {"contract": "N/2", "meter": "MM", "start_date": "2026-04-16", "customer": "他"}],
    )
    post("readings", "read", rows=[{"meter": "MM", "date": "2026-05-15", "reading": 30}])
    plan = run("dry", kind="bill", date="2026-05-31", dry_run=True).json()["result"]
    # Tokyo Gas's published bill for 30 m³ with no adjustment.
    assert (plan["total_yen"], plan["dry_run"]) == (4969, True)
    assert run("wrong", kind="bill", date="2026-05-31", plan="0" * 20).status_code == 409
    assert [run("go", kind="bill", date="2026-05-31", plan=plan["plan"]).json()["result"]["issued"] for _ in "12"] == [
        1,
        1,
    ]
    assert run("go", kind="correct", date="2026-05-31").status_code == 409
    assert client.get("/api/invoices/N/2-0001/pdf").content.startswith(b"%PDF")

    desk.run("settings set second_person_yen=0")
    post("readings", "mend", rows=[{"meter": "MM", "date": "2026-05-15", "reading": 25}], revise_reason="misread")
    waiting = run("correct", kind="correct", date="2026-06-01").json()
    assert (waiting["status"], waiting["result"]["approval"]) == ("waiting", 1)

    followed, after = [], str(start)
    while (feed := client.get("/api/events", params={"after": after, "limit": 7}).json())["items"]:
        followed, after = followed + feed["items"], feed["next"]
    assert [each["position"] for each in followed] == list(range(start + 1, desk.json("seal")["position"] + 1))
    assert feed["next"] == after
    issued = [each["event"]["charge"]["amount_yen"] for each in followed if each["topic"] == "gasledger:ChargeIssued"]
    assert (issued, "架空" in str(followed)) == ([4969], False)
