"""Rebuilds read models, and moves a whole ledger through a portable file."""

import gzip
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

import msgspec

from gasledger.application.ledger_application import Observer, Session
from gasledger.application.setup.new_ledger import new_ledger
from gasledger.domain.codec import decode
from gasledger.domain.contract import Contract
from gasledger.errors import LedgerError
from gasledger.files.output import whole_file
from gasledger.storage import chain, directory, log, schema, streams, vault
from gasledger.storage.database import Database, Row
from gasledger_projections.books.rows import ROWS_BY_TOPIC, account_row

_BESIDE_THE_LOG = ("personal", "users")
_ROWS_AT_ONCE = 10_000
_LONGEST_LINE = 2**24


def rebuild(session: Session) -> int:
    """In one transaction, so readers see the old models or the new. Returns the number of events."""
    db = session.db
    with db.writing():
        reached = log.read_position(db) if "read_position" in db.tables() else None
        schema.empty_read_models(db)
        links, pending = chain.ChainCheck(), _Inserts(db)
        with session.observer.progress("Reading the log", log.head(db).position) as advance:
            for position, stream, version, topic, state, digest in log.stored(db):
                links.add(position, stream, version, topic, state, digest)
                if not position % _ROWS_AT_ONCE:
                    advance(_ROWS_AT_ONCE)
                if topic in ROWS_BY_TOPIC and links.is_intact:
                    table, row_of = ROWS_BY_TOPIC[topic]
                    pending.add(table, (position, *row_of(decode(topic, state))))
        # Rebuilding over a damaged or shortened log would destroy the evidence of it.
        if faults := links.faults(max(reached if isinstance(reached, int) else 0, links.position)):
            raise LedgerError(
                f"{faults[0]} Nothing was rebuilt. Run `gasledger verify`, and restore the ledger from a backup."
            )
        pending.flush()
        with session.observer.progress("Folding contracts", None) as advance:
            for names in streams.contract_pages(db):
                histories = streams.histories(db, names)
                db.insert("accounts", [account_row(Contract.fold(name, histories[name])) for name in names])
                db.insert("contracts", directory.listings(db, histories))
                advance(len(names))
        log.set_read_position(db, links.position)
        return links.position


def backup(session: Session, path: Path) -> log.Head:
    """One snapshot as JSON lines, gzipped if the name ends in .gz. docs/storage.md describes it."""
    db, encode = session.db, msgspec.json.encode
    with db.reading(), whole_file(path, private=True) as raw:
        head, lines = log.head(db), 0
        with gzip.GzipFile("", "wb", 4, raw) if path.suffix == ".gz" else nullcontext(raw) as file:
            file.write(encode({"gasledger_backup": 1, "format": schema.FORMAT}) + b"\n")
            for line in _lines(db):
                file.write(encode(line) + b"\n")
                lines += 1
            file.write(encode({"lines": lines, "seal": head.digest.hex()}) + b"\n")
    return head


def _lines(db: Database) -> Iterator[dict[str, Any]]:
    for position, stream, version, topic, state, digest in log.stored(db):
        if not isinstance(state, bytes) or not isinstance(digest, bytes):
            raise LedgerError(f"Event {position} was edited outside gasledger. Run `gasledger verify`.")
        yield {"event": [position, stream, version, topic, state.decode(errors="replace"), digest.hex()]}
    for table in _BESIDE_THE_LOG:
        for row in db.stream(f"SELECT * FROM {table} ORDER BY 1"):
            yield {table: row}


def restore(location: str, path: Path, observer: Observer | None = None) -> log.Head:
    """Into a place that has no ledger. It is all there, with its chain checked, or nothing is."""
    try:
        with (
            path.open("rb") as raw,
            gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else nullcontext(raw) as file,
        ):
            header = msgspec.json.decode(file.readline(_LONGEST_LINE))
            if header["gasledger_backup"] != 1:
                raise LedgerError(f"{path} is a newer kind of backup. Upgrade gasledger.")
            schema.require_readable(header["format"], str(path))
            with new_ledger(location, observer=observer) as session:
                seal = _load(session.db, file)
                rebuild(session)
                if (head := log.head(session.db)).digest.hex() != seal:
                    raise ValueError("its seal does not match")
                return head
    except FileNotFoundError:
        raise LedgerError(f"There is no file {path}. Check the path.") from None
    except (
        OSError,
        EOFError,
        zlib.error,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        msgspec.DecodeError,
    ) as error:
        raise LedgerError(f"{path} is not a whole gasledger backup ({error}). Nothing was restored.") from None


def _load(db: Database, file: "IO[bytes] | gzip.GzipFile") -> str:
    pending, count = _Inserts(db), 0
    while line := file.readline(_LONGEST_LINE):
        record = msgspec.json.decode(line)
        if "seal" in record and record["lines"] == count and not file.read(1):
            pending.flush()
            return str(record["seal"])
        ((table, row),) = record.items()
        if table == "event":
            position, stream, version, topic, state, digest = row
            pending.add("stored_events", (position, stream, version, topic, state.encode(), bytes.fromhex(digest)))
        elif table in _BESIDE_THE_LOG and (table != "personal" or row[0] == vault.digest_of(*row[2:])):
            pending.add(table, tuple(row))
        else:
            raise ValueError(f"line {count + 2} is damaged")
        count += 1
    raise ValueError("it is cut short")


class _Inserts:
    def __init__(self, db: Database) -> None:
        self.db = db
        self._rows: dict[str, list[Row]] = defaultdict(list)

    def add(self, table: str, row: Row) -> None:
        self._rows[table].append(row)
        if len(self._rows[table]) >= _ROWS_AT_ONCE:
            self.flush()

    def flush(self) -> None:
        for table, rows in self._rows.items():
            self.db.insert(table, rows)
        self._rows.clear()
