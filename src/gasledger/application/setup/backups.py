"""Moves a whole ledger through a portable file."""

import gzip
import zlib
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

import msgspec

from gasledger.application.audit.rebuild import rebuild
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.observer import Observer
from gasledger.application.setup.new_ledger import new_ledger
from gasledger.errors import LedgerError, detail_of
from gasledger.files.saving import sync_folder_of, whole_file
from gasledger.messages import Message
from gasledger.storage import bulk, chain, log, schema, vault
from gasledger.storage.database import Database

_BESIDE_THE_LOG = ("personal", "users", "access_log")
_LONGEST_LINE = 2**24
_DAMAGED = (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError, msgspec.DecodeError)


def backup(ledger: LedgerApplication, path: Path) -> log.Head:
    """Writes the ledger as JSON lines, gzipped if the name ends in .gz. docs/storage.md describes the file."""
    db, encode = ledger.db, msgspec.json.encode
    with db.reading(), whole_file(path) as raw:
        head, lines = log.head(db), 0
        with gzip.GzipFile("", "wb", 4, raw) if path.suffix == ".gz" else nullcontext(raw) as file:
            file.write(encode({"gasledger_backup": 1, "format": schema.FORMAT}) + b"\n")
            for line in _lines(db):
                file.write(encode(line) + b"\n")
                lines += 1
            file.write(encode({"lines": lines, "seal": head.digest.hex()}) + b"\n")
    sync_folder_of(path)
    return head


def _lines(db: Database) -> Iterator[dict[str, Any]]:
    """Yields the backup's records. It refuses what `restore` would, while the ledger is still there to be mended."""
    links = chain.ChainCheck()
    for position, stream, version, topic, state, digest in log.stored(db):
        links.add(position, stream, version, topic, state, digest)
        if not links.is_intact or not isinstance(state, bytes) or not isinstance(digest, bytes):
            raise LedgerError(Message("ledger.edited_outside", position=position))
        yield {"event": [position, stream, version, topic, state.decode(errors="replace"), digest.hex()]}
    for table in _BESIDE_THE_LOG:
        for row in bulk.all_rows(db, table):
            if not _is_sound(table, row):
                raise LedgerError(Message("ledger.details_edited_outside"))
            yield {table: row}


def _is_sound(table: str, row: Sequence[Any]) -> bool:
    return table != "personal" or row[0] == vault.digest_of(*row[2:])


def restore(location: str, path: Path, observer: Observer | None = None) -> log.Head:
    """Restores a backup to a place that has no ledger. It is all there, with its chain checked, or nothing is."""
    try:
        with (
            path.open("rb") as raw,
            gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else nullcontext(raw) as file,
        ):
            header = msgspec.json.decode(file.readline(_LONGEST_LINE))
            if header["gasledger_backup"] != 1:
                raise LedgerError(Message("ledger.newer_backup", path=path))
            schema.require_readable(header["format"], str(path))
            with new_ledger(location, observer=observer) as ledger:
                seal = _load(ledger.db, file)
                rebuild(ledger)
                if (head := log.head(ledger.db)).digest.hex() != seal:
                    raise ValueError(Message("ledger.backup_seal"))
                return head
    except FileNotFoundError:
        raise LedgerError(Message("input.no_such_file", path=path)) from None
    except _DAMAGED as error:
        raise LedgerError(Message("ledger.bad_backup", path=path, detail=detail_of(error))) from None


def _load(db: Database, file: "IO[bytes] | gzip.GzipFile") -> str:
    pending, count = bulk.Inserts(db), 0
    while line := file.readline(_LONGEST_LINE):
        record = msgspec.json.decode(line)
        if "seal" in record and record["lines"] == count and not file.read(1):
            pending.flush()
            return str(record["seal"])
        ((table, row),) = record.items()
        if table == "event":
            position, stream, version, topic, state, digest = row
            pending.add("stored_events", (position, stream, version, topic, state.encode(), bytes.fromhex(digest)))
        elif table in _BESIDE_THE_LOG and _is_sound(table, row):
            pending.add(table, tuple(row))
        else:
            raise ValueError(Message("ledger.backup_line", line=count + 2))
        count += 1
    raise ValueError(Message("ledger.backup_short"))
