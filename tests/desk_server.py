"""The real `gasledger serve`, on a demo ledger with one user for each role."""

import io
import re
import sys
from contextlib import contextmanager
from unittest.mock import patch

import httpx

PASSWORD = "a password for the tests"
USERS = {"operator": "operator", "clerk": "dispute", "checker": "dispute", "auditor": "auditor"}


@contextmanager
def serving(book):
    for name, role in USERS.items():
        with patch.object(sys, "stdin", io.StringIO(PASSWORD)):
            book.run(f"user add {name} --role {role} --password-stdin")
    with book.process("serve --port 0") as server:
        try:
            yield server.stderr.readline().split()[-1].rstrip("/")
        finally:
            server.terminate()


def hidden(page, name):
    return re.search(rf'name="{name}" value="([^"]*)"', page.text)[1]


def visitor(address):
    return httpx.Client(base_url=address, headers={"Accept-Language": "en"}, timeout=60, trust_env=False)


def log_in(client, name, password=PASSWORD, **more):
    return client.post(
        "/login", data={"csrf": hidden(client.get("/login"), "csrf"), "name": name, "password": password} | more
    )
