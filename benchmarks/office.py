"""The city's office, which works through its month with the `gasledger` command."""

import io
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import psutil

from benchmarks.city import MONTHS_BACK, City
from benchmarks.command import on_day
from gasledger.cli import main as cli
from gasledger.memory import relax_garbage_collector
from gasledger.rules.months import add_months, last_day

SETTINGS = {
    "issuer_name": "見本ガス（架空）",
    "registration_number": "T9000000000000",
    "debit_client_code": "1",
    "debit_client_name": "ミホンガス",
    "debit_bank": "0000",
    "debit_branch": "000",
    "debit_account_type": "1",
    "debit_account": "1",
    "issuer_address": "架空市1-1",
    "issuer_phone": "000-000-0000",
    "transfer_account": "見本銀行 本店 普通 0000001",
    "slip_issuer_code": "900000",
    "slip_biller_code": "00001",
    "debit_day": "22",
}
CYCLE = ("import readings", "bill")
REVISING = ("--revise", "--reason", "benchmark")


class Timing(NamedTuple):
    seconds: float
    processor_seconds: float
    """With those of its workers, and of the database server."""
    own_seconds: float
    """The same, without the server's."""
    peak_mb: float


class Office:
    def __init__(self, db, folder, contracts, *, server_pid=None, release=None, has_routes=False):
        """`release` is a folder with the source of an earlier release, to be run in place of today's."""
        self.db, self.city, self.folder = db, City(folder, contracts, has_routes=has_routes), folder
        self.server_pid, self.release = server_pid, release
        self.is_seeding = False

    def seeded(self, months):
        relax_garbage_collector()
        self.is_seeding = True
        self.run("init")
        self.run("tariff", "add", self.city.later_tariff())
        self.run("settings", "set", *(f"{key}={value}" for key, value in SETTINGS.items()))
        if self.city.has_routes:
            self.run("import", "schedule", self.city.schedule())
        self.run("import", "contracts", self.city.openings())
        self.run("import", "mandates", self.city.mandates())
        for _ in range(months):
            self.cycle()
            self.collect()
            self.close()
        self.is_seeding = False
        return self

    def seal(self):
        self.run("seal", output=self.folder / "seal")
        return (self.folder / "seal").read_text().strip()

    # Each part of the month returns its commands' timings by name.

    def cycle(self, *bill_options):
        return self.read() | self.bill(*bill_options)

    def read(self):
        self.run("import", "prices", self.city.next_prices())
        return {"import readings": self.run("import", "readings", self.city.readings())}

    def bill(self, *options):
        return {"bill": self.run("bill", "--through", self.day(20), *options)}

    def print(self, *options):
        return {"pdf --month": self._printing("--month", self.city.month, *options)}

    def collect(self):
        if not self.release:  # An earlier release may have no outbox.
            self.run("outbox", "sent", "--through", self.month_end, "--on", self.day(20))
        request = self.folder / f"request-{self.day(22)}.txt"
        timings = {"debit-request": self.run("debit-request", request, "--debit-date", self.day(22))}
        timings["import payments"] = self.take_payments()
        timings["import bank"] = self._take_results(request)
        timings["dunning --remind"] = self.run("dunning", "--as-of", self.month_end, "--remind")
        return timings

    def take_payments(self):
        self.run("ageing", "--as-of", self.day(22), "-o", owing := self.folder / "ageing.csv")
        return self.run("import", "payments", self.city.payments(owing))

    def days_work(self, route):
        """Reads, bills, posts, debits and duns one route, or with None the whole book."""
        only, day = ("--route", route) if route else (), self.day(20)
        request = self.folder / f"request-{self.day(22)}{route or ''}.txt"
        return {
            "import readings": self.run("import", "readings", self.city.readings_of(route)),
            "unread": self.run("unread", "--through", day, *only),
            "bill": self.run("bill", "--through", day, *only),
            "pdf --outbox": self._printing("--outbox", "--on", day, *only),
            "debit-request": self.run("debit-request", request, "--debit-date", self.day(22), *only),
            "import bank": self._take_results(request),
            "dunning": self.run("dunning", "--as-of", self.month_end, *only),
        }

    def report(self):
        by_day, by_month = ("--as-of", self.month_end), ("--month", self.city.month)
        reports = {"dunning": by_day, "ageing": by_day, "export balances": by_day, "summary": by_month}
        reports |= {f"export {name}": by_month for name in ("charges", "invoices", "journal")}
        return {name: self.run(*name.split(), *options) for name, options in reports.items()}

    def look_back(self):
        """The reports of last month's end, as they were known before this month's work."""
        options = "--as-of", last_day(add_months(self.city.month, -1)), "--known-at", f"{self.day(2)}T00:00"
        reports = "export balances", "ageing", "export arrears"
        return {f"{name} --known-at": self.run(*name.split(), *options) for name in reports}

    def correct(self):
        """Six months back: first some readings, and then the price, which changes every bill."""
        timings = {"import readings --revise": self.run("import", "readings", self.city.revised_readings(), *REVISING)}
        timings["correct, for readings"] = self.run("correct", "--on", self.month_end)
        timings["correct, for a price"] = self.correct_a_price()
        timings["pdf --run, of those corrections"] = self._printing("--run", "last")
        return timings

    def correct_a_price(self, *options, months_back=MONTHS_BACK):
        self.run("import", "prices", self.city.revised_prices(months_back), *REVISING)
        return self.run("correct", "--on", self.month_end, *options)

    def close(self):
        return {"close": self.run("close", "--month", self.city.month)}

    def day(self, number):
        return f"{self.city.month}-{number:02d}"

    @property
    def month_end(self):
        return last_day(self.city.month)

    def run(self, *arguments, output=os.devnull):
        """Times one whole command, from the start of its process to the end. Seeding runs in this process."""
        arguments, today = [*map(str, arguments)], f"{add_months(self.city.month, 1)}-01"
        if self.is_seeding and not self.release:
            with on_day(today), open(output, "w") as out, redirect_stdout(out), redirect_stderr(io.StringIO()) as said:
                assert cli.run(["--db", self.db, *arguments]) == 0, said.getvalue()
            return None
        environment = os.environ | {"GASLEDGER_DB": self.db}
        if self.release:
            environment["PYTHONPATH"] = f"{self.release}/src:{self.release}/projections"
        server_before, started = self._server_seconds(), time.perf_counter()
        with open(output, "w") as out, open(self.folder / "stderr", "w+") as errors:
            command = [sys.executable, "-m", "benchmarks.command", today, *arguments]
            process = subprocess.Popen(command, stdout=out, stderr=errors, env=environment)
            _, status, usage = os.wait4(process.pid, 0)
            seconds, process.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
            errors.seek(0)
            said = errors.read()[-2000:]
        if process.returncode:
            raise RuntimeError(f"{arguments} exited with {process.returncode}: {said}")
        peak_kb = int(found[1]) if (found := re.search(r"VmHWM:\s*(\d+)", said)) else usage.ru_maxrss
        server_seconds = self._server_seconds() - server_before
        own_seconds = usage.ru_utime + usage.ru_stime
        return Timing(seconds, own_seconds + server_seconds, own_seconds, peak_kb / 1024)

    def _take_results(self, request):
        return self.run("import", "bank", self.city.bank_results(request), "--on", self.month_end)

    def _printing(self, *options):
        timing = self.run("pdf", *options, "-o", self.folder / "pdf")
        shutil.rmtree(self.folder / "pdf")
        return timing

    def _server_seconds(self):
        """Of the server's processes that have ended, as each connection's does just after its command."""
        if not self.server_pid:
            return 0
        time.sleep(0.05)
        times = psutil.Process(self.server_pid).cpu_times()
        return times.children_user + times.children_system
