"""Who may do what on the desk and its API."""

import re
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from gasledger.web.app import ROUTERS, create_app
from gasledger.web.pool import READERS, WRITERS
from tests.desk_server import PASSWORD, USERS, Clerk, hidden, log_in, serving, text_of, visitor

OPEN_TO_ALL = {"/login", "/health"}
EVERYONE = set(USERS)
# The first that matches holds, and an admin may do everything. A new route needs a line here.
ROLES_BY_PATH = [
    (r"/(users|user/.*|backup|rebuild)", set()),
    (r"/(payers?|tariff/file)", EVERYONE),
    (r"/account/note(/withdraw)?", {"clerk", "checker", "operator"}),
    (r"/recurring/(add|end)", {"operator"}),
    (r"/report/recurring", {"operator", "auditor"}),
    (r"/report/(payments|takings|contracts|payer-details)", {"operator", "auditor"}),
    (r"/(receipt|collector/(add|change)|remittance|api/(results|store))", {"operator"}),
    (r"/collectors", {"operator", "auditor"}),
    (r"/certificate", EVERYONE),
    (r"/report/payers", {"operator", "auditor"}),
    (r"/(payer/(add|change)|api/payers)", {"operator"}),
    (r"/(log|verify|sample|report/(log|access))", {"auditor"}),
    (r"/dispute/(open|note|propose|uphold)", {"clerk", "checker"}),
    (r"/dispute/(approve|decline)", {"clerk", "checker", "operator"}),
    (
        r"/(|logout|password|menu|guide.*|jobs?|job/file|answer|search|account|bill(/pdf|/file)?|disputes?|tariffs?)",
        EVERYONE,
    ),
    (r"/(quote|what-if/year|compensation|tariff/check|dispute/check|report/(tax|holidays))", EVERYONE),
    (r"GET /api/(accounts|charges|contacts|invoices|quotes|prices|openapi).*", EVERYONE),
    (r"/(outbox|api/outbox)", {"operator", "auditor"}),
    (r"/(outbox/(print|sent|withdraw)|combine|api/outbox/sent)", {"operator"}),
    (r"/(batch|batches|compare|what-if/book|api/events|api/ageing)", {"operator", "auditor"}),
    (r"/report/(unread|holds|ageing|dunning|balances|suspense|charges|invoices|summary)", {"operator", "auditor"}),
    (r"/report/(journal|unbilled|closings|forecast|settings|batches|activity|approvals)", {"operator", "auditor"}),
    (r"/report/(routes|schedule|vacant|expiring|arrears)", {"operator", "auditor"}),
    (r"/(usage/(agree|withdraw)|meter/error(/withdraw)?)", {"operator"}),
    (r"/(today|routes|round/(add|move|withdraw)|meter/expiry)", {"operator"}),
    (r"/(month|import(/confirm|/template)?|reading|holds(/release)?|run|correct|close|undo|settings)", {"operator"}),
    (r"/(notify|instalments|crew(/print|/call-off)?)", {"operator"}),
    (r"/(payment|charge|refund|write-off|waive|extend|remind|debit(/file)?|print(/reminders)?)", {"operator"}),
    (r"/(suspense(/assign|/return)?|approvals|approval(/decline)?|compensation/decide)", {"operator"}),
    (r"/supply/(stop|resume)", {"operator"}),
    (r"/contract/(open|revise|close|change|contact|mandate|volumes|forget)", {"operator"}),
    (r"/(prices(/published)?|tariff/(add|withdraw|revise|mend|copy)|tax|holiday(/extend)?)", {"operator"}),
    (r"/api/(readings|payments|contracts|changes|contacts|move-outs|prices|runs.*)", {"operator"}),
]


@pytest.fixture
def desk(demo):
    with serving(demo):
        yield demo


def signed_in(desk, name):
    client = visitor(desk.address)
    assert log_in(client, name).status_code == 303
    client.headers["Authorization"] = f"Bearer {desk.json(f'user token {name}')['token']}"
    return client, hidden(client.get("/search"), "csrf")


@pytest.mark.slow
def test_every_route_needs_its_role_and_every_form_its_token(desk):
    routes = [(method, route.path) for router in ROUTERS for route in router.routes for method in route.methods]
    # Nothing is routed but these routers and the static files.
    assert len(create_app("unused", "unused").routes) in (len(ROUTERS) + 1, len(routes) + 1)
    clients, stranger, seal = {name: signed_in(desk, name) for name in USERS}, visitor(desk.address), desk.seal()
    for method, path in sorted(
        set(routes) - {(method, path) for method in ("GET", "POST") for path in OPEN_TO_ALL},
        key=lambda route: route[1] == "/logout",
    ):
        url, is_api = re.sub(r"\{.*?\}", "x", path), path.startswith("/api/")
        refused = stranger.request(method, url)
        assert (refused.status_code, refused.headers.get("location", "")[:6]) == (
            (401, "") if is_api else (303, "/login")
        ), path
        allowed = {"admin"} | next(
            users
            for pattern, users in ROLES_BY_PATH
            if any(re.fullmatch(pattern, p) for p in (path, f"{method} {path}"))
        )
        for name, (client, csrf) in clients.items():
            if method == "POST" and not is_api:
                assert client.post(url, data={"key": "k", "csrf": "forged"}).status_code == 403, path
            response = client.request(method, url, **({"data": {"csrf": csrf, "key": "k"}} if method == "POST" else {}))
            assert (response.status_code == 403) == (name not in allowed), (name, path)
            assert response.status_code < 500, (name, path)
            assert "default-src 'none'" in response.headers["content-security-policy"]
    assert desk.seal() == seal


def test_log_ins_are_throttled_expire_and_stay_out_of_the_log(desk):
    client = visitor(desk.address)
    assert client.post("/login", data={"name": "clerk", "password": PASSWORD}).status_code == 403
    assert [log_in(client, "clerk", "wrong").status_code for _ in range(6)] == [422] * 5 + [429]
    assert log_in(client, "clerk").status_code == 429
    welcome = log_in(client, "auditor", next="//elsewhere.example")
    assert (welcome.headers["location"], "HttpOnly" in welcome.headers["set-cookie"]) == ("/", True)
    assert client.get("/api/accounts").status_code == 401  # A cookie is no token.
    assert client.get("/log").status_code == 200
    desk.sql("UPDATE credentials SET expires_at = expires_at - 8 * 3600")
    assert client.get("/log").status_code == 303
    assert {stored[:10] for (stored,) in desk.sql("SELECT password_hash FROM users")} == {"$argon2id$"}
    assert not any(b"argon2" in bytes(state) for (state,) in desk.sql("SELECT state FROM stored_events"))


@pytest.mark.both_databases
def test_a_double_click_records_once_and_says_who(desk):
    client, csrf = signed_in(desk, "clerk")
    form = {"csrf": csrf, "key": "one form", "id": "TOKYO-PAYS-LATE-D1", "note": "Rang again"}
    with ThreadPoolExecutor(2) as pool:
        assert [
            response.status_code for response in pool.map(lambda _: client.post("/dispute/note", data=form), range(2))
        ] == [303, 303]
    entries = desk.json("dispute show TOKYO-PAYS-LATE-D1")["dispute"]["entries"]
    assert [(entry["by"], entry["text"]) for entry in entries[1:]] == [("clerk", "Rang again")]


def test_uploads_have_a_size_limit(desk):
    client, csrf = signed_in(desk, "operator")
    body = (bytes(2**16) for _ in range(20))
    assert client.post("/api/readings", content=body, headers={"Idempotency-Key": "k"}).status_code == 413
    assert (
        client.post("/import", data={"csrf": csrf, "kind": "readings"}, files={"file": bytes(51 * 2**20)}).status_code
        == 413
    )


@pytest.mark.only_on("sqlite")
def test_what_was_typed_outlives_a_log_in_and_its_plan_is_shown_again(desk):
    clerk, seal = Clerk(desk, language="en"), desk.seal()
    plan = clerk.send("/write-off", contract="FURUKAWA-UNPAID", on="2026-05-01", reason="Moved <away>")
    desk.sql("DELETE FROM credentials")
    asked = clerk.confirm(plan)
    assert (asked.status_code, "What you typed is kept" in asked.text) == (401, True)
    carried = {name: hidden(asked, name) for name in ("next", "kept")}
    assert hidden(log_in(clerk.client, "operator", "wrong", **carried), "kept") == carried["kept"]
    resend = log_in(clerk.client, "operator", **carried)
    values = {name: hidden(resend, name) for name in re.findall(r'hidden" name="(\w+)"', resend.text)}
    again = clerk.client.post(carried["next"], data=values)
    assert ("Moved <away>" in text_of(again), desk.seal()) == (True, seal)
    assert clerk.confirm(again).url.path == "/batch"
    # What another site sends has no token, and is not kept.
    desk.sql("DELETE FROM credentials")
    assert clerk.client.post("/write-off", data=values | {"csrf": "forged"}).status_code == 303


@pytest.mark.slow
def test_while_a_writer_holds_the_lock_reads_and_log_ins_go_on_and_writes_give_up(desk):
    clerk, seal = Clerk(desk, "clerk", "en"), desk.seal()

    def note(number):
        return clerk.send("/dispute/note", id="TOKYO-PAYS-LATE-D1", note=f"Note {number}")

    with desk.connect() as writer, ThreadPoolExecutor(42) as pool:
        writer.execute("BEGIN; LOCK TABLE stored_events IN EXCLUSIVE MODE" if desk.is_postgres else "BEGIN IMMEDIATE")
        writes = [pool.submit(note, number) for number in range(42)]
        newcomer, leaver = Clerk(desk, "auditor"), Clerk(desk, "checker")
        assert [newcomer.client.get(path).status_code for path in ("/health", "/log")] == [200, 200]
        cookies = dict(leaver.client.cookies)
        leaver.client.post("/logout", data={"csrf": leaver.csrf})
        assert httpx.get(f"{desk.address}/menu", cookies=cookies, trust_env=False).status_code == 303
        for number, write in enumerate(writes):
            page = write.result()
            assert (page.status_code, "Try again" in page.text, f"Note {number}" in page.text) == (503, True, True)
        writer.execute("ROLLBACK")
    while len(on_record := [each["user"] for each in desk.json("user log") if each["action"].startswith("log")]) < 4:
        time.sleep(0.1)
    assert (on_record, desk.seal()) == (["checker", "checker", "auditor", "clerk"], seal)
    assert newcomer.client.get("/log").status_code == 200


@pytest.mark.only_on("postgres")
def test_two_hundred_readers_share_a_few_connections_which_are_replaced_when_lost(desk):
    client, _ = signed_in(desk, "clerk")
    others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"

    def read(_):
        return httpx.get(
            f"{desk.address}/api/accounts", headers=client.headers, timeout=60, verify=False, trust_env=False
        )

    with ThreadPoolExecutor(200) as pool:
        assert {response.status_code for response in pool.map(read, range(200))} == {200}
    assert desk.sql(f"SELECT count(*) {others}")[0][0] <= READERS + WRITERS
    desk.sql(f"SELECT pg_terminate_backend(pid, 5000) {others}")
    assert client.get("/search").status_code == 200


@pytest.mark.only_on("sqlite")
@pytest.mark.parametrize(("proxy", "others_get_in"), [("127.0.0.0/8", True), ("192.0.2.1", False)])
def test_failed_log_ins_count_against_the_visitor_that_a_trusted_proxy_names(demo, proxy, others_get_in):
    with serving(demo, f"--trusted-proxy {proxy}"):
        guesser, other = visitor(demo.address), visitor(demo.address)
        guesser.headers["X-Forwarded-For"], other.headers["X-Forwarded-For"] = "198.51.100.1", "198.51.100.2"
        assert {log_in(guesser, f"guess {number}").status_code for number in range(50)} == {422}
        assert log_in(guesser, "clerk").status_code == 429
        assert (log_in(other, "clerk").status_code == 303) == others_get_in
    assert "guess" not in str(demo.sql("SELECT * FROM access_log"))
