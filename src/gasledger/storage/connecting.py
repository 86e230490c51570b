"""Opens a database from a path or URL."""

import re
from collections.abc import Callable
from contextlib import closing

from gasledger.errors import LedgerError, NotFound
from gasledger.messages import Message
from gasledger.storage import migrations, schema
from gasledger.storage.database import Database
from gasledger.storage.sqlite import SQLite

_LIBPQ_KEYWORD = re.compile(r"(?:^|\s)(?:host|hostaddr|port|dbname|user|service)\s*=|password=")


def is_postgres(location: str) -> bool:
    return location.startswith(("postgresql://", "postgres://"))


def connect(location: str, *, create: bool = False, on_wait: Callable[[], None] = lambda: None) -> Database:
    if is_postgres(location):
        from gasledger.storage.postgres import Postgres

        server = Postgres(location, on_wait)
        if create:
            server.require_unicode()
        return server
    path = location.removeprefix("\\\\?\\")[2:]  # After any drive letter.
    if not location or ":/" in path or _LIBPQ_KEYWORD.search(location) or (":" in path and "@" in location):
        raise LedgerError(Message("ledger.bad_location"))
    return SQLite(location, on_wait, create=create)


def open_ledger(location: str, on_wait: Callable[[], None] = lambda: None) -> Database:
    """Opens a database that holds a ledger, and brings it up to today's format."""
    db = connect(location, on_wait=on_wait)
    try:
        if "ledger_format" not in db.tables():
            raise NotFound(Message("ledger.not_found", ledger=db.name))
        if isinstance(db, SQLite) and db.is_read_only and schema.format_of(db) < schema.FORMAT:
            return _migrated_copy(db)
        migrations.migrate(db)
    except BaseException:
        db.close()
        raise
    return db


def _migrated_copy(archive: SQLite) -> SQLite:
    with closing(archive):
        copy = archive.private_copy()
    migrations.migrate(copy)
    copy.refuse_writes()
    return copy
