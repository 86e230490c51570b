"""The ledger that each release froze. Never regenerate a file in `frozen`: add one."""

import gzip
from pathlib import Path

FROZEN = Path(__file__).parent / "frozen"
FORMATS = sorted(int(folder.name.removeprefix("format-")) for folder in FROZEN.glob("format-*"))


def folder_of(version):
    return FROZEN / f"format-{version}"


def thaw(book, version):
    """Puts that format's database in the book's place, as its release left it."""
    if book.is_postgres:
        book.sql(gzip.decompress((folder_of(version) / "postgres.sql.gz").read_bytes()).decode())
    else:
        Path(book.db).write_bytes(gzip.decompress((folder_of(version) / "sqlite.db.gz").read_bytes()))
