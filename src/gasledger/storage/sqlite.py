"""SQLite: a write-ahead log, synced at every commit."""

import sqlite3
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

import msgspec

from gasledger.errors import Busy, NotFound, Unavailable
from gasledger.messages import Message
from gasledger.storage.database import Database, Params, Row
from gasledger.storage.schema import COLUMNS

SCRATCH = ""
"""As a location: a private database, which SQLite deletes when it is closed."""
_TRY_SECONDS = 0.5
_ROWS_A_STATEMENT = 100
_REFUSE = "BEGIN SELECT RAISE(ABORT, 'events are never changed or deleted'); END"

# These change no value. Without them, binding each bytes or None first searches for an adapter and fails.
sqlite3.register_adapter(bytes, bytes)
sqlite3.register_adapter(type(None), dict[None, None]().get)


class SQLite(Database):
    position = "rowid"
    own_tables = "main."
    types = {"text": "TEXT", "int": "INTEGER", "bytes": "BLOB", "log_options": "", "hot_options": "WITHOUT ROWID"}  # noqa: RUF012
    guards = (
        f"CREATE TRIGGER IF NOT EXISTS events_no_update BEFORE UPDATE ON stored_events {_REFUSE}",
        f"CREATE TRIGGER IF NOT EXISTS events_no_delete BEFORE DELETE ON stored_events {_REFUSE}",
    )

    def __init__(self, location: str, on_wait: Callable[[], None], *, create: bool) -> None:
        super().__init__(location, on_wait)
        self.name = location
        path = Path(location).expanduser().absolute()
        if not create and not path.is_file():
            raise NotFound(Message("ledger.not_found", ledger=location))
        try:
            uri = f"{path.as_uri()}?mode={'rwc' if create else 'rw'}" if location != SCRATCH else SCRATCH
            self._connection = sqlite3.connect(
                uri, _TRY_SECONDS, isolation_level=None, check_same_thread=False, uri=True
            )
        except sqlite3.Error as error:
            raise self._failure(error) from error
        for setting in (
            "synchronous = FULL",
            "secure_delete = ON",
            "cache_size = -65536",
            "wal_autocheckpoint = 4096",
        ):
            self.query(f"PRAGMA {setting}")
        if create and not self.tables():
            self.query("PRAGMA page_size = 16384")
            self.query("PRAGMA journal_mode = WAL")

    def query(self, sql: str, params: Params = ()) -> list[Row]:
        waited_seconds = 0.0
        while True:
            try:
                return self._connection.execute(sql, params).fetchall()
            except sqlite3.Error as error:
                if getattr(error, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
                    raise self._failure(error) from error
            if not waited_seconds:
                self.on_wait()
            waited_seconds += _TRY_SECONDS
            if self.patience_seconds is not None and waited_seconds >= self.patience_seconds:
                raise Busy

    def query_in(self, sql: str, values: Collection[str]) -> list[Row]:
        listed = msgspec.json.encode(list(values)).decode()
        return self.query(sql.replace("{in}", "IN (SELECT value FROM json_each(?1))"), [listed])

    def stream(self, sql: str, params: Params = ()) -> Iterator[Row]:
        try:
            cursor = self._connection.execute(sql, params)
            while rows := cursor.fetchmany(2000):
                yield from rows
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def insert(self, table: str, rows: Sequence[Row]) -> None:
        self._write(table, rows, "")

    def upsert(self, table: str, rows: Sequence[Row]) -> None:
        key, *rest = COLUMNS[table]
        self._write(table, rows, f" ON CONFLICT ({key}) DO UPDATE SET {', '.join(f'{c} = excluded.{c}' for c in rest)}")

    def tables(self) -> set[str]:
        return {name for (name,) in self.query("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")}

    def scrub(self, table: str) -> None:
        # Splitting a page can leave a stale copy of a row behind, which only freeing every page removes.
        with self.writing():
            self.query(f"CREATE TEMP TABLE kept AS SELECT * FROM {table}")
            self.query(f"DELETE FROM {table}")
            self.query(f"INSERT INTO {table} SELECT * FROM kept")
            self.query("DROP TABLE kept")
        self.query("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self._connection.close()

    def _begin(self, *, write: bool) -> None:
        self.query("BEGIN IMMEDIATE" if write else "BEGIN")

    def _rollback(self) -> None:
        with suppress(sqlite3.Error):
            self._connection.rollback()

    def _write(self, table: str, rows: Sequence[Row], conflict: str) -> None:
        """Many rows to a statement: running one for each row costs more than storing it."""
        marks = f"({','.join('?' * len(COLUMNS[table]))})"
        for at in range(0, len(rows), _ROWS_A_STATEMENT):
            some = rows[at : at + _ROWS_A_STATEMENT]
            self.query(
                f"INSERT OR FAIL INTO {table} VALUES {','.join([marks] * len(some))}{conflict}",
                list(chain.from_iterable(some)),
            )

    def _failure(self, error: sqlite3.Error) -> Unavailable:
        advice = Message("ledger.check_path")
        if "no such table" in str(error):
            advice = Message("ledger.try_rebuild")
        return Unavailable(Message("ledger.unavailable", ledger=self.name, detail=str(error), advice=advice))
