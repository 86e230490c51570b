"""Drives a ledger through its command line, as an operator would. Every customer in the tests is made up."""

import csv
import io
import json
import os
import pty
import select
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing, redirect_stderr, redirect_stdout
from textwrap import dedent
from typing import NamedTuple
from urllib.parse import urlsplit

import psycopg

from gasledger.cli.main import run
from gasledger.rules.months import add_months

# Made-up LNG and second-fuel prices whose weighted average is within 100 yen of each tariff's base price.
NO_ADJUSTMENT = {"tokyo": 57150, "noda": 68050, "furukawa": 82450, "yugawara": 78550, "shizuoka": 82650}


def made_up_tariff(name="made-up", effective="2020-01-01", basic=1000, unit=100, extra="", charge="subsidy = false"):
    return f"""
        id = "{name}"
        name = "Made up"
        supplier = "Made-up Gas"
        effective = {effective}
        source = "Made up for a test"
        tax = {{ prices = "included", rate_percent = 10 }}
        payment = {{ due_days = 30, interest = {{ percent_per_day = 0.0274, grace_days = 10 }} }}
        charge = {{ {charge} }}
        season = [{{ tables = [{{ name = "A", basic = {basic}, unit = {unit} }}] }}]
        {extra}
    """


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def text(self):
        return self.out + self.err


class Book:
    def __init__(self, db, folder):
        self.db, self.folder, self.damaged = db, folder, False

    def init(self):
        self.run("init")
        return self

    def run(self, command, status=0):
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err):
            result = Result(run(["--db", self.db, *shlex.split(command)]), out.getvalue(), err.getvalue())
        assert status in (None, result.status), f"{command}\n{result.text}"
        return result

    def process(self, command, **options):
        arguments = [sys.executable, "-m", "gasledger", "--db", self.db, *shlex.split(command)]
        return subprocess.Popen(
            arguments, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        )

    def at_a_terminal(self, command, question, answer, meanwhile=None):
        """Answers the command's question as a person would. Returns its status, and all that it showed before."""
        ours, theirs = pty.openpty()
        # The terminal closes first, so that a failure here cannot leave the command waiting.
        with (
            self.process(command, stdin=theirs, stderr=theirs, stdout=subprocess.DEVNULL) as running,
            open(ours, "r+b", buffering=0) as terminal,
        ):
            shown = b""
            while question.encode() not in shown:
                assert select.select([terminal], [], [], 60)[0], shown
                shown += terminal.read(1000)
            if meanwhile:
                meanwhile()
            terminal.write(f"{answer}\n".encode())
            running.wait(60)
        os.close(theirs)
        return running.returncode, shown.decode()

    def json(self, command, status=0):
        return json.loads(self.run(f"{command} --json", status).out)

    def rows(self, command):
        return list(csv.DictReader(self.run(command).out.splitlines()))

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode())
        return path

    def load(self, kind, content, options="", status=0):
        return self.run(f"import {kind} {self.write(f'{kind}.csv', content)} {options}", status)

    def revise(self, kind, content, status=0):
        return self.load(kind, content, "--revise --reason 'It was mistyped'", status)

    def tariff(self, text, options="", status=0):
        return self.run(f"tariff add {self.write('tariff.toml', text)} {options}", status)

    def flat_prices(self, supplier, first, count=1):
        yen = NO_ADJUSTMENT[supplier]
        self.load(
            "prices",
            "billing_month,lng,lpg,propane,subsidy\n"
            + "".join(f"{add_months(first, n)},{yen},{yen},{yen},0\n" for n in range(count)),
        )

    def open(self, tariff, start, contract="C", status=0, options="", **columns):
        row = {
            "contract": contract,
            "tariff": tariff,
            "start_date": start,
            "meter": f"M{contract}",
            "start_reading": 0,
            "continuing": "yes",
        } | columns
        return self.load("contracts", f"{','.join(row)}\n{','.join(map(str, row.values()))}", options, status)

    def read(self, *readings, meter="MC", status=0):
        """Each reading is `date,reading`, with `,kind` if it is not regular."""
        return self.load(
            "readings", "meter,date,reading,kind\n" + "\n".join(f"{meter},{r}" for r in readings), status=status
        )

    def bill(self, through, status=0):
        return self.run(f"bill --through {through}", status)

    def give_bills_at_the_reading(self):
        """Makes deadlines run from each reading, however late its run."""
        self.run("settings set bill_given_at_reading=yes")

    def pay(self, on, yen, options="", contract="C"):
        self.run(f"pay {contract} {yen} --on {on} --reference {contract}/{on}/{yen} {options}")

    def charges(self, *columns, kind=None):
        rows = [row for row in self.rows("export charges") if kind in (None, row["kind"])]
        picked = [
            tuple(int(row[c]) if c.endswith("_yen") else row[c] for c in columns or ["amount_yen"]) for row in rows
        ]
        return picked if len(columns) > 1 else [values[0] for values in picked]

    def balance(self, as_of, contract="C"):
        return next(
            int(row["balance_yen"])
            for row in self.rows(f"export balances --as-of {as_of}")
            if row["contract"] == contract
        )

    def quote(self, tariff, usage, period_end, options=""):
        return self.json(f"quote {tariff} --usage {usage} --period-end {period_end} {options}")

    def seal(self):
        return self.run("seal").out.strip()

    @property
    def is_postgres(self):
        return self.db.startswith("postgresql://")

    def connect(self):
        return (
            psycopg.connect(self.db, autocommit=True)
            if self.is_postgres
            else closing(sqlite3.connect(self.db, isolation_level=None))
        )

    def sql(self, *statements):
        with self.connect() as connection:
            for statement in statements:
                cursor = connection.execute(
                    statement.replace("POSITION", "notification_id" if self.is_postgres else "rowid")
                )
            return cursor.fetchall() if cursor.description else []

    def tamper(self, *statements):
        """As someone with full rights on the database."""
        guards = ["events_no_change ON stored_events"] if self.is_postgres else ["events_no_update", "events_no_delete"]
        self.damaged = True
        self.sql(*(f"DROP TRIGGER IF EXISTS {guard}" for guard in guards), *statements)


def library_settings(db):
    """Points the `eventsourcing` library's own recorders at that database."""
    if not db.startswith("postgresql://"):
        return {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": db}
    url = urlsplit(db)
    parts = {"DBNAME": url.path[1:], "HOST": url.hostname, "PORT": str(url.port), "USER": url.username, "PASSWORD": "-"}
    return {"PERSISTENCE_MODULE": "eventsourcing.postgres"} | {f"POSTGRES_{key}": value for key, value in parts.items()}
