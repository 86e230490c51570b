"""From a path or URL to an open database."""

from collections.abc import Callable

from gasledger.errors import LedgerError, NotFound
from gasledger.messages import Message
from gasledger.storage import migrations
from gasledger.storage.database import Database


def is_postgres(location: str) -> bool:
    return location.startswith(("postgresql://", "postgres://"))


def connect(location: str, *, create: bool = False, on_wait: Callable[[], None] = lambda: None) -> Database:
    if is_postgres(location):
        from gasledger.storage.postgres import Postgres

        return Postgres(location, on_wait)
    if not location or ":/" in location[2:] or "password=" in location or (":" in location[2:] and "@" in location):
        raise LedgerError(Message("ledger.bad_location"))
    from gasledger.storage.sqlite import SQLite

    return SQLite(location, on_wait, create=create)


def open_ledger(location: str, on_wait: Callable[[], None] = lambda: None) -> Database:
    """A database that holds a ledger, brought up to today's format."""
    db = connect(location, on_wait=on_wait)
    try:
        if "ledger_format" not in db.tables():
            raise NotFound(Message("ledger.not_found", ledger=db.name))
        migrations.migrate(db)
    except BaseException:
        db.close()
        raise
    return db
