"""The two yardsticks. Each prints contracts a second: python -m benchmarks.references stock|floor DB CONTRACTS"""

import os
import sqlite3
import sys
import time

import psycopg
from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event

from tests.book import library_settings

EVENT_BYTES = 310


class Contract(Aggregate):
    @event("Opened")
    def __init__(self, name):
        self.name, self.readings, self.charges = name, [], []

    @event("Read")
    def read(self, day, reading):
        self.readings.append((day, reading))

    @event("Billed")
    def bill(self, day, amount_yen):
        self.charges.append((day, amount_yen))


def stock(db, contracts):
    """Plain `eventsourcing`, as its tutorial uses it: load 25 events, add two, save."""
    app, ids = Application(library_settings(db)), []
    for n in range(contracts):
        contract = Contract(f"C{n:08d}")
        for month in range(1, 13):
            contract.read(f"2026-{month:02d}-15", 30 * month)
            contract.bill(f"2026-{month:02d}-15", 4969)
        app.save(contract)
        ids.append(contract.id)
    started = time.perf_counter()
    for identifier in ids:
        contract = app.repository.get(identifier)
        contract.read("2027-01-15", 390)
        contract.bill("2027-01-15", 4969)
        app.save(contract)
    seconds = time.perf_counter() - started
    app.close()
    return contracts / seconds


def floor(db, contracts):
    """Two event-sized rows a contract into a table with no index, in one durable commit."""
    state = os.urandom(EVENT_BYTES)
    rows = ((f"contract:C{n // 2:08d}", n % 2, "gasledger:ChargeIssued", state) for n in range(2 * contracts))
    table = "CREATE TABLE floor (stream TEXT, version BIGINT, topic TEXT, state BYTEA)"
    is_postgres = db.startswith("postgresql://")
    connection = psycopg.connect(db) if is_postgres else sqlite3.connect(db)
    for statement in [table] if is_postgres else ["PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL", table]:
        connection.execute(statement)
    connection.commit()
    started = time.perf_counter()
    if is_postgres:
        with connection.cursor().copy("COPY floor FROM STDIN (FORMAT BINARY)") as copy:
            copy.set_types(["text", "int8", "text", "bytea"])
            for row in rows:
                copy.write_row(row)
    else:
        connection.executemany("INSERT INTO floor VALUES (?, ?, ?, ?)", rows)
    connection.commit()
    connection.close()
    return contracts / (time.perf_counter() - started)


if __name__ == "__main__":
    print({"stock": stock, "floor": floor}[sys.argv[1]](sys.argv[2], int(sys.argv[3])))
