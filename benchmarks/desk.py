"""How long the desk's pages take: idle, just after something was recorded, and while a bill run writes."""

import os
import random
import re
import statistics
import subprocess
import sys
import threading
import time
from collections import defaultdict
from itertools import count, cycle, islice

import httpx

from benchmarks.tables import heading, row
from gasledger.rules.months import add_months
from gasledger.web.forms.menu import FORMS
from tests.bank_files import transfer_notice

ROUNDS, FORMS_A_ROUND = 40, 6
QUEUED, DISPUTES = 200, 20
PLAIN_PAGES = "today month holds suspense disputes approvals batches log jobs menu tariffs routes crew payers users"


def at_the_desk(place, office):
    heading(f"{place.name}, the desk, 95th percentile", "Today", "Slowest page", "Until Today is current")
    for when, pages, seconds in desk_latencies(office):
        slowest = max(pages, key=pages.get)
        row(when, f"{pages['today']:.0f} ms", f"{pages[slowest]:.0f} ms ({slowest})", f"{seconds:.1f} s")


def desk_latencies(office):
    """For each of those times: the 95th percentile of every page in milliseconds, and Today's seconds to catch up.

    Those are counted from the desk's start, from one payment, and from the end of the run.
    """
    city = office.city
    fill_the_queues(office)
    office.run("user", "add", "bench", "--role", "admin", output=city.folder / "user")
    password = (city.folder / "user").read_text().split()[-1]
    command = [sys.executable, "-m", "benchmarks.command", f"{add_months(city.month, 2)}-01", "serve", "--port", "0"]
    environment = os.environ | {"GASLEDGER_DB": office.db, "GASLEDGER_JOBS_FOLDER": str(city.folder / "jobs")}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            with httpx.Client(base_url=server.stderr.readline().split()[-1], timeout=60, trust_env=False) as client:
                clerk = Clerk(client, city, password)
                seconds = clerk.wait_for_today()
                yield "idle", clerk.measure(lambda done: done < ROUNDS), seconds
                pages = clerk.measure(lambda done: done < ROUNDS, pays=True)
                clerk.wait_for_today()
                clerk.pay("C00000000")
                yield "just after a payment", pages, clerk.wait_for_today()
                office.read()
                run = threading.Thread(target=office.bill)
                run.start()
                pages = clerk.measure(lambda done: run.is_alive() or done < ROUNDS // 2)
                yield "during a bill run", pages, clerk.wait_for_today()
        finally:
            server.terminate()


def fill_the_queues(office):
    """Gives the lists something to show: payers of ten sites each, money in suspense, and disputes."""
    city, day = office.city, office.month_end
    payers = range(min(QUEUED, city.contracts // 100))
    office.run("import", "payers", city.write("payers.csv", "payer,name", (f"P{n},架空商事{n}" for n in payers)))
    sites = (f"C{10 * n + site + 1:08d},{day},payer,P{n}" for n in payers for site in range(10))
    office.run("import", "changes", city.write("sites.csv", "contract,date,change,value", sites))
    reiwa_day = f"{day.year - 2018:02d}{day:%m%d}"
    strays = city.folder / "strays.txt"
    strays.write_bytes(transfer_notice([(n + 1, reiwa_day, 1000 + n, 0, False) for n in range(QUEUED)]))
    office.run("import", "bank", strays, "--on", day)
    for n in range(DISPUTES):
        office.run("dispute", "open", f"C{n:08d}-0001", "高すぎる")


class Clerk:
    def __init__(self, client, city, password):
        self.client, self.city, self.random = client, city, random.Random(1)
        self.csrf = _hidden(client.get("/login"), "csrf")
        client.post("/login", data={"csrf": self.csrf, "name": "bench", "password": password})
        self.run = re.search(r"/batch\?id=\d+", client.get("/batches?kind=bill").text)[0]
        # A form that is about one thing, such as a round, does not open unless its link names that.
        self.forms = cycle([path for path in FORMS if not client.get(path).is_client_error])
        self.references = count()

    def measure(self, going_on, pays=False):
        self.samples, done = defaultdict(list), 0
        while going_on(done):
            number = self.random.randrange(self.city.contracts)
            if pays:
                self.pay(f"C{number:08d}")
            for page, path in self._pages(number).items():
                self._timed(page, "GET", path)
            for path in islice(self.forms, FORMS_A_ROUND):
                self._timed("a form", "GET", path)
            done += 1
        return {page: statistics.quantiles(times, n=20)[-1] for page, times in self.samples.items()}

    def wait_for_today(self):
        started = time.perf_counter()
        while "data-pending" in (page := self.client.get("/today")).text:
            time.sleep(0.1)
        assert "data-task" in page.text
        return time.perf_counter() - started

    def _pages(self, number):
        contract = f"C{number:08d}"
        return {name: f"/{name}" for name in PLAIN_PAGES.split()} | {
            "a revision": "/tariff/revise?tariff=tokyo-cogeneration",
            "guide": "/guide/counter.md",
            "payer": "/payer?id=P0",
            "dispute": f"/dispute?id=C{number % DISPUTES:08d}-D1",
            "what if": f"/bill?id={contract}-0001&reading=1001",
            "search": f"/search?q=顧客{number}",
            "search in vain": f"/search?q=無名{number}",
            "account": f"/account?id={contract}&as_of={self.city.month}-28",
            "bill": f"/bill?id={contract}-0002",
            "a run's batch": self.run,
            "log by amount": "/log?least_yen=9000000",
            "tariff": "/tariff?id=tokyo-cogeneration",
        }

    def pay(self, contract):
        day, reference = f"{self.city.month}-28", f"desk-{next(self.references)}"
        form = {"csrf": self.csrf, "contract": contract, "amount": 1, "date": day, "reference": reference}
        form["method"] = "transfer"
        plan = self._timed("a payment's plan", "POST", "/payment", data=form)
        self._timed("saving it", "POST", "/payment", data=form | {"plan": _hidden(plan, "plan")})

    def _timed(self, page, method, path, **options):
        started = time.perf_counter()
        response = self.client.request(method, path, **options)
        self.samples[page].append(1000 * (time.perf_counter() - started))
        assert response.status_code in (200, 303), (path, response.status_code)
        return response


def _hidden(page, name):
    return re.search(rf'name="{name}" value="([^"]+)"', page.text)[1]
