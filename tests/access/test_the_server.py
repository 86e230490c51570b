"""The desk's server: HTTPS, stalled uploads, and an API that takes what a file does."""

import asyncio
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, date, datetime
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from gasledger import Ledger, LedgerApplication, clock
from gasledger.application.billing import runs
from gasledger.files.columns import columns_of
from gasledger.files.kinds import INPUT_KINDS, KINDS
from gasledger.web.api import recording
from gasledger.web.app import create_app
from gasledger.web.pool import READERS
from tests.desk_server import hidden, in_a_thread, log_in, visitor


@pytest.fixture
def api(lite):
    lite.run("user add clerk --role operator")
    headers = {"Authorization": f"Bearer {lite.json('user token clerk')['token']}", "Idempotency-Key": "key"}
    with in_a_thread(lite) as address, visitor(address) as client:
        client.headers.update(headers)
        yield client


def status_of(app, method, address):
    """Calls the app with no server, and never sends a body."""

    async def note(packet):
        statuses.append(packet.get("status"))

    url, statuses = urlsplit(address), []
    scope = {"type": "http", "method": method, "scheme": url.scheme, "path": url.path, "query_string": b""}
    scope["headers"] = [(b"host", url.netloc.encode()), (b"content-type", b"application/json")]
    with ThreadPoolExecutor() as thread:  # Playwright may have left a loop running in this one.
        thread.submit(asyncio.run, app(scope, asyncio.Event().wait, note)).result()
    return statuses[0]


def test_a_new_password_ends_the_users_tokens(lite, api):
    assert api.get("/api/accounts").status_code == 200
    lite.run("user password clerk")
    assert api.get("/api/accounts").status_code == 401


@pytest.mark.parametrize(
    ("address", "options", "status"),
    [
        ("http://desk.example", {}, 403),
        ("https://desk.example", {}, 200),
        ("http://desk.example", {"plain_http": 1}, 200),
    ],
)
def test_plain_http_is_served_to_other_machines_only_on_request(lite, address, options, status):
    assert status_of(create_app(lite.db, Path("unused"), **options), "GET", f"{address}/login") == status


def test_the_api_takes_each_column_of_a_file(lite, api):
    described = api.get("/api/openapi.json").json()["components"]["schemas"]
    for kind, title in ((name, each.api_row) for name, each in INPUT_KINDS.items() if each.api_row):
        assert list(described[title]["properties"]) == list(columns_of(KINDS[kind]))
    lite.open("tokyo-general", "2023-05-16")
    change = {"contract": "C", "date": "2023-06-01", "change": "paper_bill", "value": "yes", "override": "Agreed"}
    assert api.post("/api/changes", json={"rows": [change]}).json()["recorded"] == 1
    payment = {"reference": "P", "date": "2023-06-01", "amount": 100, "barcode": "9" * 44}
    refused = api.post("/api/payments", json={"rows": [payment], "dry_run": True}).json()
    assert [problem["column"] for problem in refused["problems"]] == ["barcode"]  # The importer has read it.


def test_a_time_with_no_offset_is_japans_on_every_face(lite, api):
    lite.open("tokyo-general", "2023-05-16")
    with clock.stopped_at(datetime(2150, 1, 1, 3, tzinfo=UTC)):  # Noon in Japan.
        lite.pay("2023-06-01", 100)
    for hour, balance_yen in ((11, 0), (13, -100)):
        moment = datetime(2150, 1, 1, hour)
        with Ledger(lite.db) as ledger:
            statements = [
                ledger.statement("C", date(2023, 6, 30), known_at=moment),
                lite.json(f"statement C --known-at {moment.isoformat()}"),
                api.get("/api/accounts/C", params={"known_at": moment.isoformat()}).json(),
            ]
        assert [each["balance_yen"] for each in statements] == [balance_yen] * 3


def test_a_subscription_to_the_past_ends_there(lite):
    last = lite.json("seal")["position"]
    with clock.stopped_at(datetime(2150, 1, 1, 3, tzinfo=UTC)):
        lite.open("tokyo-general", "2023-05-16")
    with (
        LedgerApplication.open(lite.db, known_at=datetime(2150, 1, 1, 11)) as then,
        then.recorder.subscribe(gt=last - 2) as subscription,
    ):
        assert [each.id for each in subscription] == [last - 1, last]


def test_a_run_through_the_api_commits_by_pages_and_answers_once(lite, monkeypatch):
    lite.flat_prices("tokyo", "2023-06")
    for name in "AB":
        lite.open("tokyo-general", "2023-05-16", name)
        lite.read("2023-06-15,30", meter=f"M{name}")
    decide, committed = runs.BillRun._decide_page, []
    monkeypatch.setattr(runs, "PAGE", 1)
    monkeypatch.setattr(
        runs.BillRun, "_decide_page", lambda *page: committed.append(len(lite.charges())) or decide(*page)
    )
    with LedgerApplication.open(lite.db) as ledger:
        answers = [recording._run(recording.Run(kind="bill", date="2023-06-15"), "key", ledger) for _ in range(2)]
    assert (committed, [answer["total_yen"] for answer in answers]) == ([0, 1], [2 * 4969] * 2)


def test_a_silent_upload_is_dropped(lite, monkeypatch):
    monkeypatch.setattr("gasledger.web.app._SILENCE_SECONDS", 0.01)
    assert status_of(create_app(lite.db, Path("unused")), "POST", "http://localhost/api/payments") == 408


def test_behind_a_proxy_cookies_are_secure_and_stalled_uploads_hold_up_nothing(lite):
    password = lite.json("user add clerk --role operator")["password"]
    with lite.process("serve --port 0") as server, ExitStack() as stalled:
        stalled.callback(server.kill)
        address = server.stderr.readline().split()[-1]
        for scheme, is_secure in (("http", False), ("https", True)):
            cookie = visitor(address).get("/login", headers={"X-Forwarded-Proto": scheme}).headers["set-cookie"]
            assert ("Secure" in cookie) == is_secure
        log_in(client := visitor(address), "clerk", password)
        cookies = "; ".join(f"{name}={value}" for name, value in client.cookies.items())
        for path in ["/import", "/login"] * READERS:
            upload = stalled.enter_context(socket.create_connection(("127.0.0.1", urlsplit(address).port)))
            upload.sendall(
                f"POST {path} HTTP/1.1\r\nHost: localhost\r\nCookie: {cookies}\r\nContent-Length: 9999\r\n"
                "Content-Type: application/x-www-form-urlencoded\r\n\r\ncsrf=".encode()
            )
        form = {"csrf": hidden(client.get("/menu", timeout=10), "csrf")}
        assert client.post("/payment", data=form).status_code == 422  # It is refused for its blanks, and not as busy.
        server.terminate()
        assert "Traceback" not in server.communicate(timeout=20)[1]
