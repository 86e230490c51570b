"""Freezes the format that is about to be released: `python -m tools.freeze`. It needs PostgreSQL.

It writes the ledger that `tests.every_command` leaves into tests/frozen, and the interface and some dispute files
into tests/released. Once the format is released, they must never be written again.
"""

import gzip
import subprocess
import tempfile
from pathlib import Path

from gasledger.storage.schema import FORMAT
from tests.book import Book
from tests.every_command import Step, play
from tests.frozen_ledgers import FROZEN, folder_of
from tests.interface import write_interface
from tests.postgres_server import PostgresServer

RELEASED = FROZEN.parent / "released"
DISPUTED = ("BANK-0001", "LATE-0004", "MOVED-0003", "REMOVED-0003")


def dump_of(backup: Path) -> bytes:
    """Restores the backup to PostgreSQL, and dumps it as plain statements, which need no psql to load."""
    with PostgresServer() as server:
        book = Book(server.new_database(), backup.parent)
        book.run(f"restore {backup}")
        command = [server.programs / "pg_dump", "--no-owner", "--rows-per-insert=100", book.db]
        lines = subprocess.run(command, check=True, capture_output=True).stdout.splitlines(keepends=True)
    return b"".join(line for line in lines if not line.startswith((b"--", b"\\")))


def freeze(scratch: Path) -> None:
    book, frozen = Book(str(scratch / "ledger.db"), scratch), folder_of(FORMAT)
    disputed = RELEASED / f"dispute-files-{FORMAT}"
    for folder in (frozen, disputed):
        folder.mkdir(exist_ok=True)
    play(book)
    book.run(f"backup {scratch / 'backup.jsonl'}")
    (frozen / "seal").write_text(f"{book.seal()}\n")
    (frozen / "charges.csv").write_text(book.run("export charges").out, "utf-8")
    for name, content in {
        "sqlite.db": Path(book.db).read_bytes(),
        "backup.jsonl": (scratch / "backup.jsonl").read_bytes(),
        "postgres.sql": dump_of(scratch / "backup.jsonl"),
    }.items():
        (frozen / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))
    for charge in DISPUTED:
        Step("2026-03-16", f"dispute file {charge} -o {disputed / charge}.zip").run(book, 0)
    write_interface(RELEASED / f"interface-{FORMAT}.json")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        freeze(Path(folder))
