"""The hash-chained event log, appended in batches together with its read models."""

from collections.abc import Iterator
from hashlib import sha256
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage.database import Database, Row
from gasledger.storage.pending import PendingEvents, Stamp
from gasledger_projections.event_kinds import COLUMNS_AFTER_BATCH, whole_row

GENESIS = bytes(32)


class Head(NamedTuple):
    position: int
    digest: bytes


def link(previous: bytes, position: int, stream: str, version: int, topic: str, state: bytes) -> bytes:
    """Computes an event's digest. docs/auditor.md gives this recipe to auditors, so it can never change."""
    return sha256(previous + f"{position}\n{stream}\n{version}\n{topic}\n".encode() + state).digest()


def head(db: Database) -> Head:
    rows = db.query(f"SELECT {db.position}, digest FROM stored_events ORDER BY {db.position} DESC LIMIT 1")
    return Head(*rows[0]) if rows else Head(0, GENESIS)


def digest_at(db: Database, position: int) -> bytes:
    digest: bytes = db.value(f"SELECT digest FROM stored_events WHERE {db.position} = ?", [position])
    return digest


def position_of(db: Database, digest: bytes) -> int | None:
    sql = f"SELECT {db.position} FROM stored_events WHERE digest = ? ORDER BY {db.position} DESC LIMIT 1"
    position: int | None = db.value(sql, [digest])
    return position


def read_position(db: Database) -> int | None:
    position: int | None = db.value("SELECT position FROM read_position")
    return position


def set_read_position(db: Database, position: int) -> None:
    db.query("UPDATE read_position SET position = ?", [position])


def require_in_step(db: Database) -> None:
    with db.reading():
        models, log = read_position(db), head(db).position
    if models != log:
        raise LedgerError(Message("ledger.out_of_step", models=models, log=log))


def append(db: Database, pending: PendingEvents, stamp: Stamp) -> range:
    """Appends events with their rows, and returns their positions. Call it holding the write lock."""
    last, batch = head(db), stamp.batch
    start, end = last.position, last.position + len(pending)
    if pending:
        db.insert("stored_events", _chained(last, pending, stamp))
        set_read_position(db, end)
    for table, rows in pending.rows.items():
        if after_batch := COLUMNS_AFTER_BATCH.get(table):
            db.insert(table, (whole_row(start + offset, row, batch, after_batch) for offset, row in rows))
        else:
            db.insert(table, ((start + offset, *row, batch) for offset, row in rows))
    db.upsert("accounts", pending.accounts)
    return range(start + 1, end + 1)


def _chained(last: Head, pending: PendingEvents, stamp: Stamp) -> Iterator[Row]:
    """Yields the chained rows one at a time, so that a server can store the first while the rest are hashed."""
    (position, digest), ending = last, stamp.json_ending()
    for stream, version, topic, unstamped in pending.events:
        position += 1
        state = unstamped[:-1] + ending
        digest = link(digest, position, stream, version, topic, state)
        yield position, stream, version, topic, state, digest


def stored(db: Database) -> Iterator[Row]:
    """Streams the position, stream, version, topic, state and digest of every event, in order."""
    return db.stream(f"SELECT * FROM stored_events ORDER BY {db.position}")


def with_previous_digest(db: Database, position: int) -> tuple[Row, bytes]:
    """Reads one event as `stored` gives it, and the digest that it is chained to."""
    sql = f"SELECT * FROM stored_events WHERE {db.position} IN (?, ?) ORDER BY {db.position}"
    *before, row = db.query(sql, [position - 1, position])
    return row, before[0][5] if before else GENESIS
