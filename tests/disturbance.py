"""A month's commands as real processes, to be killed, raced and starved."""

import random
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import psycopg

from gasledger.application.billing.runs import PAGE
from tests.bank_files import store_file
from tests.book import Book
from tests.collectors.office import foreign_slip
from tests.printing.pages import ISSUER, SLIPS, pages_of

CONTRACTS = PAGE + 100  # Two pages of the bill run, so that a kill can fall between commits.
ON_THE_ROUTE = 20
RUNS = ("bill", "correct")


class Month:
    """The ledger before each step is kept, so that any step can be disturbed again and again."""

    def __init__(self, folder, server=None, contracts=CONTRACTS):
        self.folder, self.server = Path(folder), server
        book = Book(server.new_database() if server else str(self.folder / "start.db"), self.folder).init()
        book.flat_prices("tokyo", "2023-06", 2)
        numbers = range(contracts)
        book.load(
            "contracts",
            "contract,tariff,start_date,meter,start_reading,continuing,route\n"
            + "".join(f"C{n},tokyo-cogeneration,2023-05-16,M{n},0,yes,{'R' * (n < ON_THE_ROUTE)}\n" for n in numbers),
        )
        june = book.write(
            "june.csv", "meter,date,reading\n" + "".join(f"M{n},2023-06-15,{1 + n % 90}\n" for n in numbers)
        )
        self.july = book.write("july.csv", "meter,date,reading\n" + "".join(f"M{n},2023-07-14,99\n" for n in numbers))
        self.commands = {
            "import": f"import readings {june}",
            "bill": "bill --through 2023-06-30",
            "correct": "correct --on 2023-07-01",
            "close": "close --month 2023-06",
            "undo": "undo correct --reason wrong --on 2023-07-02",
        }
        self.before, self.outcome, self.seconds, self.contracts = {}, {}, {}, contracts
        for step, command in list(self.commands.items()):
            if step == "correct":
                book.revise("prices", "billing_month,lng\n2023-06,90000")
            book = self.add_step(book, step, command)

    def add_step(self, book, step, command):
        """Runs it undisturbed on a copy, which it returns."""
        self.commands[step], self.before[step] = command, book.db
        book, started = self.ready_for(step), time.monotonic()
        assert finish(book.process(command)) == 0
        self.seconds[step] = time.monotonic() - started
        self.outcome[step] = outcome(book)
        return book

    def add_workers(self):
        """Adds the runs that are spread over processes, and `rebuild`."""
        for step in ("bill", "correct"):
            self.discard(
                self.add_step(self.ready_for(step), f"{step} on workers", f"{self.commands[step]} --workers 2")
            )
        for step, command in {"rebuild": "rebuild", "rebuild on workers": "rebuild --workers 2"}.items():
            self.discard(self.add_step(self.ready_for("close"), step, command))

    def add_collecting(self):
        """Adds the steps that collect the bills. Every other contract pays by card, and the rest at stores."""
        book, numbers = self.ready_for("correct"), range(self.contracts)
        book.run(ISSUER)
        book.run(SLIPS)
        book.load("collectors", "collector,kind\nCARDS,card\nSTORES,store")
        book.load("mandates", "contract,date,member\n" + "".join(f"C{n},2023-05-16,K{n}\n" for n in numbers[::2]))
        request = self.folder / "card.csv"
        book = self.add_step(book, "request", f"debit-request {request} --debit-date 2023-06-27 --collector CARDS")
        self.request = request.read_bytes()
        references = [row.partition(",")[0] for row in self.request.decode().splitlines()[1:]]
        assert len(references) == len(numbers[::2])
        rows = (f"{each},{'paid' if n % 10 else 'failed'}\n" for n, each in enumerate(references))
        results = book.write("results.csv", "reference,result\n" + "".join(rows))
        book = self.add_step(book, "results", f"import results {results}")
        # A slip of ours has its invoice's log position and amount. Those of another system go to suspense.
        invoices = book.sql("SELECT position, balance_yen FROM invoices ORDER BY position")[1::2]
        slips = [foreign_slip(yen + (n % 10 == 0), f"{at:016d}") for n, (at, yen) in enumerate(invoices)]
        rows = [(status, "20230628", "1200", slip) for status in ("01", "02") for slip in slips]
        book = self.add_step(book, "store", f"import store {book.write('store.txt', store_file(rows))}")
        assert 0 < len(book.rows("suspense list")) < len(slips) / 5
        rows = (f"R{n},{name},2023-06-30,{1000 + n},30\n" for n in range(100) for name in ("CARDS", "STORES"))
        remitted = book.write("remitted.csv", "reference,collector,date,amount,fee\n" + "".join(rows))
        self.discard(self.add_step(book, "remittances", f"import remittances {remitted}"))

    def add_arrears(self):
        """Adds the steps that follow when nobody pays. One contract agrees a plan, and the crew gets its list."""
        book = self.ready_for("correct")
        book.run(ISSUER)

        def post(day):
            book.run(f"pdf --outbox --on {day} -o {tempfile.mkdtemp(dir=self.folder)}")

        post("2023-06-30")
        book.run("dunning --as-of 2023-08-21 --remind")
        post("2023-08-21")
        book = self.add_step(book, "notify", "dunning --as-of 2023-08-22 --notify")
        post("2023-08-22")
        book.run("dunning --as-of 2023-09-01 --notify")
        post("2023-09-01")
        plan = "instalments C89 --parts 3 --first 2023-09-20 --on 2023-09-05 --reason Hardship"
        book = self.add_step(book, "instalments", plan)
        book = self.add_step(book, "crew", f"crew print --on 2023-09-06 -o {self.folder / 'crew.pdf'}")
        assert sum(bool(row["listed_on"]) for row in book.json("crew list --as-of 2023-09-06")) > self.contracts * 0.9
        self.discard(book)

    def ready_for(self, step):
        if not self.server:
            return Book(
                shutil.copy(self.before[step], Path(tempfile.mkdtemp(dir=self.folder)) / "ledger.db").as_posix(),
                self.folder,
            )
        name = f"copy_{random.getrandbits(64)}"
        with psycopg.connect(self.server.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {self.before[step].rpartition('/')[2]}")
        return Book(self.server.url(name), self.folder)

    def discard(self, book):
        self.server.drop_database(book.db) if self.server else shutil.rmtree(Path(book.db).parent)

    def assert_recovers(self, book, step):
        if step not in ("close", "undo") or events(book) != self.outcome[step][0]:
            book.run(self.commands[step])
        assert outcome(book) == self.outcome[step]
        book.run("verify")
        self.discard(book)

    def kill_round(self, step, chooser, tries):
        """Kills the step at random moments until it gets through. Returns how many kills landed."""
        book, kills = self.ready_for(step), 0
        start, request = events(book), self.folder / "card.csv"
        request.unlink(missing_ok=True)
        for _ in range(tries):
            with book.process(self.commands[step]) as process:
                try:
                    process.wait(chooser.uniform(0.25, 1) * self.seconds[step])
                    break
                except subprocess.TimeoutExpired:
                    process.kill()
            kills += process.returncode == -9
            assert step.startswith(RUNS) or events(book) in (start, self.outcome[step][0]), "half of it was recorded"
            if step == "request" and (request.exists() or events(book) != start):
                assert request.read_bytes() == self.request, "its file is not whole"
        if process.returncode == -9 and (events(book) != start or step.startswith("rebuild")):
            book.run("verify")
        self.assert_recovers(book, step)
        assert step != "request" or request.read_bytes() == self.request
        return kills

    def kill_print(self, chooser, tries):
        """Kills a print of the outbox, and then runs it again. Returns how many kills landed.

        Every other kill waits for the first file to appear, since the batch is recorded only a moment later.
        """
        book, kills = self.ready_for("close"), 0
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        command = f"pdf --outbox --route R --on 2023-07-01 -o {folder}"
        book.run(ISSUER)
        waiting = [row["letter"] for row in book.rows("export outbox --route R")]
        assert len(waiting) >= ON_THE_ROUTE
        for attempt in range(tries):
            wait = 90 if attempt % 2 else chooser.uniform(0.1, 0.6) * self.seconds["bill"]
            earlier = pdfs_in(folder)
            with book.process(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
                deadline = time.monotonic() + wait
                while process.poll() is None and time.monotonic() < deadline and pdfs_in(folder) <= earlier:
                    time.sleep(0.001)
                process.kill()
            kills += process.returncode == -9
            assert len(book.rows("export outbox --route R")) in (0, len(waiting)), "some of its letters were sent"
            # Other work takes the batch number that the killed print had put in its files' names.
            book.run(f"settings set reminder_days={10 + kills}")
        book.run(command)
        letters = [re.search(r"請求番号(C\d+-\d{4})", page)[1] for path in pdfs_in(folder) for page in pages_of(path)]
        assert sorted(letters) == sorted(waiting)
        assert book.rows("export outbox --route R") == []
        self.discard(book)
        return kills


def pdfs_in(folder):
    return set(folder.glob("*.pdf"))


def finish(process):
    _, process.said = process.communicate(timeout=120)
    assert "Traceback" not in process.said
    return process.returncode


def events(book):
    return book.sql("SELECT count(*) FROM stored_events")[0][0]


def outcome(book):
    reports = ("export charges", "export payments", "export collectors")
    return events(book), *(book.run(report).out for report in reports)
