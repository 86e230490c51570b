"""Who may do what on the desk and its API."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from gasledger.web.app import ROUTERS, create_app
from tests.desk_server import PASSWORD, USERS, hidden, log_in, serving, visitor

OPEN_TO_ALL = {"/login", "/health"}
EVERYONE = set(USERS)
ROLES_BY_PATH = [
    (r"/(month|import.*|run|holds.*|suspense.*|api/readings|api/payments)", {"operator"}),
    (r"/dispute/(open|note|propose|uphold)", {"clerk", "checker"}),
    (r"/dispute/(approve|decline)", {"clerk", "checker", "operator"}),
    (r"/(log|verify)", {"auditor"}),
    (
        r"/(|logout|job|search|account|bill.*|disputes?|tariffs?|api/(accounts|charges|invoices|quotes|openapi).*)",
        EVERYONE,
    ),
]


@pytest.fixture
def desk(demo):
    with serving(demo) as address:
        demo.address = address
        yield demo


def signed_in(desk, name):
    client = visitor(desk.address)
    assert log_in(client, name).status_code == 303
    client.headers["Authorization"] = f"Bearer {desk.json(f'user token {name}')['token']}"
    return client, hidden(client.get("/search"), "csrf")


def test_every_route_needs_its_role_and_every_form_its_token(desk):
    routes = [(method, route.path) for router in ROUTERS for route in router.routes for method in route.methods]
    # Nothing is routed but these routers and the static files.
    assert len(create_app("unused").routes) in (len(ROUTERS) + 1, len(routes) + 1)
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
        allowed = next(users for pattern, users in ROLES_BY_PATH if re.fullmatch(pattern, path))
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
