"""The hash-chained event log, appended in batches together with its read models."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from hashlib import sha256
from typing import NamedTuple

from gasledger.domain.codec import TOPICS, encode
from gasledger.domain.events import Event
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage.database import Database, Row
from gasledger_projections.books.rows import EVENT_ROWS

GENESIS = bytes(32)


class Head(NamedTuple):
    position: int
    digest: bytes


def link(previous: bytes, position: int, stream: str, version: int, topic: str, state: bytes) -> bytes:
    """An event's digest. docs/auditor.md gives this recipe to auditors, so it can never change."""
    return sha256(previous + f"{position}\n{stream}\n{version}\n{topic}\n".encode() + state).digest()


@dataclass
class Batch:
    """Encoded events and rows, ready for any position. A worker can prepare one without the write lock."""

    events: list[tuple[str, int, str, bytes]] = field(default_factory=list)
    rows: dict[str, list[tuple[int, Row]]] = field(default_factory=dict)
    accounts: list[Row] = field(default_factory=list)

    def add(self, stream: str, version: int, event: Event) -> None:
        kind = type(event)
        self.events.append((stream, version, TOPICS[kind], encode(event)))
        if kind in EVENT_ROWS:
            table, row_of = EVENT_ROWS[kind]
            self.rows.setdefault(table, []).append((len(self.events), row_of(event)))


def head(db: Database) -> Head:
    rows = db.query(f"SELECT {db.position}, digest FROM stored_events ORDER BY {db.position} DESC LIMIT 1")
    return Head(*rows[0]) if rows else Head(0, GENESIS)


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


def append(db: Database, batch: Batch) -> int:
    """Call it holding the write lock. Returns the new head position."""
    start, digest = head(db)
    position, chained = start, []
    for stream, version, topic, state in batch.events:
        position += 1
        digest = link(digest, position, stream, version, topic, state)
        chained.append((position, stream, version, topic, state, digest))
    if chained:
        db.insert("stored_events", chained)
        set_read_position(db, position)
    for table, rows in batch.rows.items():
        db.insert(table, [(start + offset, *row) for offset, row in rows])
    db.upsert("accounts", batch.accounts)
    return position


def stored(db: Database) -> Iterator[Row]:
    """Position, stream, version, topic, state and digest of every event, in order."""
    return db.stream(f"SELECT * FROM stored_events ORDER BY {db.position}")
