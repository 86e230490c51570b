"""The real `gasledger serve` with one user for each role, and a client that fills in its forms."""

import io
import re
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from html import unescape
from unittest.mock import patch

import httpx
import uvicorn
from argon2 import PasswordHasher, profiles

PASSWORD = "a password for the tests"
USERS = {"operator": "operator", "clerk": "dispute", "checker": "dispute", "auditor": "auditor", "admin": "admin"}
# A hash states its own cost, so the server checks these quickly too.
_quick_hash = PasswordHasher.from_parameters(profiles.CHEAPEST).hash
# What a Japanese page may have in Latin letters: identifiers, file names, addresses and a few product names.
_LATIN = re.compile(
    r"\S*[a-z]\.(csv|xlsx|zip|pdf|txt|toml|gz|beancount|html|jp|com)\S*|\S+\.(csv|xlsx|zip|pdf|txt|toml|gz|beancount)"
    r"|\b[a-z]+(-[a-z0-9]+)+\b|[0-9a-f]{6,}|max_m3h|day_m3|gasledger|English|Excel|TrueType|Beancount|xlsx|zip"
    r"|\b(operator|clerk|checker|auditor|admin|root)\b|\b[A-Z]\w*-[FNP]?\d{4}-\d\d-\d\d",
    re.ASCII,
)


def english_in(text):
    """Each with a little of what is around it. Days and yen that are not written the Japanese way count too."""
    return re.findall(r".{0,8}(?:[a-z_]{3,}|(?<![\d/])\d{4}-\d\d-\d\d(?![\d/])|¥).{0,12}", _LATIN.sub(" ", text))


@contextmanager
def in_a_thread(book, options=""):
    """Runs `serve` in this process, which has it loaded already, and gives its address."""
    with ExitStack() as stopping:

        class InBackground(uvicorn.Server):
            def run(self, sockets):
                thread = threading.Thread(target=super().run, args=[sockets])
                thread.start()
                stopping.callback(thread.join)
                stopping.callback(setattr, self, "should_exit", True)

        # The tests that follow in this process keep its own way of collecting garbage.
        with patch.object(uvicorn, "Server", InBackground), patch("gasledger.cli.setup.shorten_garbage_collections"):
            said = book.run(f"serve --port 0 --jobs-folder {book.folder / 'jobs'} {options}").err
        yield said.split()[-1].rstrip("/")


@contextmanager
def serving(book, options=""):
    """Adds the users, and runs the desk."""
    with patch.object(PasswordHasher, "hash", staticmethod(_quick_hash)):
        for name, role in USERS.items():
            with patch.object(sys, "stdin", io.StringIO(PASSWORD)):
                book.run(f"user add {name} --role {role} --password-stdin --by 設置担当")
        with in_a_thread(book, options) as book.address:
            yield book.address


def hidden(page, name):
    return unescape(re.search(rf'name="{name}" value="([^"]*)"', page.text)[1])


def text_of(page):
    main = re.search(r"<main.*</main>", page.text, re.DOTALL)[0]
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", main)).split())


def visitor(address, language="en"):
    # It speaks plain HTTP, so it need not load the certificates.
    headers = {"Accept-Language": language}
    return httpx.Client(base_url=address, headers=headers, timeout=60, trust_env=False, verify=False)


def log_in(client, name, password=PASSWORD, **more):
    return client.post(
        "/login", data={"csrf": hidden(client.get("/login"), "csrf"), "name": name, "password": password} | more
    )


class Clerk:
    """Someone who is logged in. In Japanese, every page that they meet is checked for English and raw codes."""

    def __init__(self, book, name="operator", language="ja"):
        self.client, self.language = visitor(book.address, language), language
        assert log_in(self.client, name).status_code == 303
        self.csrf = hidden(self.client.get("/menu"), "csrf")

    def get(self, path, **query):
        return self._arrived(self.client.get(path, params=query or None, follow_redirects=True))

    def send(self, path, file=None, **values):
        data = {"csrf": self.csrf, "key": str(time.monotonic_ns())} | values
        files = file and {"file": (file.name, file.read_bytes())}
        return self._arrived(self.client.post(path, data=data, files=files, follow_redirects=True))

    def confirm(self, page):
        """Presses the button under a plan."""
        action, form = re.search(r'class="card decide"[^>]* action="(.*?)">(.*?)</form>', page.text, re.DOTALL).groups()
        values = {name: unescape(value) for name, value in re.findall(r'hidden" name="([^"]+)" value="([^"]*)"', form)}
        return self._arrived(self.client.post(action, data=values, follow_redirects=True))

    def record(self, path, file=None, **values):
        """Returns the text of the plan."""
        plan = self.send(path, file, **values)
        assert 'name="plan"' in plan.text, text_of(plan)
        saved = self.confirm(plan)
        assert saved.url.path == "/batch", text_of(saved)
        return text_of(plan)

    def download(self, page):
        return self.client.get(unescape(re.search(r'href="(/job/file[^"]*)"', page.text)[1])).content

    def _arrived(self, page):
        while "data-pending" in page.text:
            time.sleep(0.05)
            page = self.client.get(page.url, follow_redirects=True)
        assert page.status_code != 500, page.url
        if self.language == "ja" and 'id="secret"' not in page.text:
            assert english_in(text_of(page)) == [], f"{page.url}: {english_in(text_of(page))[:5]}"
        return page
