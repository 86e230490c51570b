"""The ledger on SQLite, with a write-ahead log that is synced at every commit."""

import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import lru_cache, reduce
from itertools import chain, islice
from operator import iadd

import msgspec

from gasledger.errors import Busy, Unavailable
from gasledger.memory import pages_of
from gasledger.messages import Message, Text
from gasledger.storage.database import Database, Params, Row, Wanted
from gasledger.storage.schema import BLOCK, BLOCK_VERSIONS, COLUMNS
from gasledger.storage.sqlite_file import LedgerFile

SCRATCH = ""
"""The location of a private database, which SQLite deletes when it is closed."""
_TRY_SECONDS = 0.5
_FILE_FAULTS = {
    sqlite3.SQLITE_CANTOPEN: "unopened",
    sqlite3.SQLITE_NOTADB: "no_database",
    sqlite3.SQLITE_CORRUPT: "malformed",
    sqlite3.SQLITE_READONLY: "read_only",
    sqlite3.SQLITE_FULL: "full",
    sqlite3.SQLITE_IOERR: "io",
}
_ROWS_A_STATEMENT = 100
_LOG_BYTES = 2**26
"""The size past which a write-ahead log is checkpointed."""
_FRAME_OVERHEAD_BYTES = 56
"""The headers of a write-ahead log, and of its first page."""
_SCRUB_TRIES = 5
# On macOS a plain sync leaves the data in the drive's cache.
_DURABLE = ("synchronous = FULL", "fullfsync = ON", "checkpoint_fullfsync = ON")
_WANTED = (
    "(SELECT json_extract(value, '$[0]') AS wanted_name, json_extract(value, '$[1]') AS wanted_number "
    "FROM json_each(?1))"
)
_REFUSE = "BEGIN SELECT RAISE(FAIL, 'events are never changed or deleted'); END"
# REPLACE deletes the row in its way without firing a delete trigger.
_NO_REPLACE = (
    "CREATE TRIGGER IF NOT EXISTS events_no_replace BEFORE INSERT ON stored_events "
    "WHEN EXISTS (SELECT 1 FROM stored_events WHERE rowid = NEW.rowid) OR EXISTS (SELECT 1 FROM stored_events "
    f"WHERE {BLOCK} = NEW.originator_version / {BLOCK_VERSIONS} AND originator_id = NEW.originator_id "
    # Given `=` here, SQLite puts the value into the block's expression too, and then cannot use the index.
    f"AND originator_version BETWEEN NEW.originator_version AND NEW.originator_version) {_REFUSE}"
)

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
        _NO_REPLACE,
    )

    def __init__(self, location: str, on_wait: Callable[[], None], *, create: bool) -> None:
        super().__init__(location, on_wait)
        self.name = location
        self._claims: ExitStack | None = None
        self._file = LedgerFile(location, create=create) if location != SCRATCH else None
        try:
            uri = self._file.uri() if self._file else SCRATCH
            self._connection = sqlite3.connect(
                uri, _TRY_SECONDS, isolation_level=None, check_same_thread=False, uri=True
            )
        except sqlite3.Error as error:
            raise self._failure(error) from error
        for setting in (
            *_DURABLE,
            "secure_delete = ON",
            "cache_size = -65536",
            "wal_autocheckpoint = 0",  # `_checkpoint` does it.
            f"journal_size_limit = {_LOG_BYTES}",
        ):
            self.query(f"PRAGMA {setting}")
        if create and not self.tables():
            self.query("PRAGMA page_size = 16384")
            self.query("PRAGMA journal_mode = WAL")
        elif self.is_read_only:
            self.refuse_writes()
        elif self.value("PRAGMA journal_mode") != "wal" and "ledger_format" in self.tables():
            self.query("PRAGMA journal_mode = WAL")  # A copy made by VACUUM INTO has lost it.

    @property
    def is_read_only(self) -> bool:
        return bool(self._file and self._file.is_read_only)

    def private_copy(self) -> "SQLite":
        """Makes a copy that can be written to, and is deleted when it is closed."""
        copy = SQLite(SCRATCH, self.on_wait, create=False)
        try:
            self._connection.backup(copy._connection)
        except sqlite3.Error as error:
            raise self._failure(error) from error
        self._require_unchanged()
        copy.name, copy.is_private = self.name, True
        return copy

    def refuse_writes(self) -> None:
        self.query("PRAGMA query_only = ON")

    def query(self, sql: str, params: Params = ()) -> list[Row]:
        waited_seconds = 0.0
        while True:
            try:
                rows = self._connection.execute(sql, params).fetchall()
                self._require_unchanged()
                return rows
            except sqlite3.Error as error:
                if not _is_busy(error):
                    raise self._failure(error) from error
            if not waited_seconds:
                self.on_wait()
            waited_seconds += _TRY_SECONDS
            if self.patience_seconds is not None and waited_seconds >= self.patience_seconds:
                raise Busy

    def _query_in(self, sql: str, values: list[str]) -> list[Row]:
        listed = msgspec.json.encode(values).decode()
        return self.query(sql.replace("{in}", "IN (SELECT value FROM json_each(?1))"), [listed])

    def _query_for(self, sql: str, wanted: list[Wanted]) -> list[Row]:
        return self.query(sql.replace("{wanted}", _WANTED), [msgspec.json.encode(sorted(wanted)).decode()])

    def stream(self, sql: str, params: Params = ()) -> Iterator[Row]:
        try:
            cursor = self._connection.execute(sql, params)
            while rows := cursor.fetchmany(2000):
                self._require_unchanged()
                yield from rows
            self._require_unchanged()
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        first = list(islice(rows := iter(rows), _ROWS_A_STATEMENT + 1))
        # That guard adds a seventh to a bill run, and our own INSERT replaces nothing. It is lifted only inside
        # the transaction, so no other connection ever sees it missing.
        lifts_guard = table == "stored_events" and len(first) > _ROWS_A_STATEMENT and self._connection.in_transaction
        if lifts_guard:
            self.query("DROP TRIGGER IF EXISTS events_no_replace")
        self._write(table, chain(first, rows), "")
        if lifts_guard:
            self.query(_NO_REPLACE)

    def upsert(self, table: str, rows: Sequence[Row]) -> None:
        key, *rest = COLUMNS[table]
        self._write(table, rows, f" ON CONFLICT ({key}) DO UPDATE SET {', '.join(f'{c} = excluded.{c}' for c in rest)}")

    def tables(self) -> set[str]:
        return {name for (name,) in self.query("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")}

    def columns(self, table: str) -> set[str]:
        return {name for (name,) in self.query("SELECT name FROM pragma_table_info(?)", [table])}

    def scrub(self, table: str) -> Message | None:
        # Splitting a page can leave a stale copy of a row behind, which only freeing every page removes.
        with self.writing():
            self.query(f"CREATE TEMP TABLE kept AS SELECT * FROM {table}")
            self.query(f"DELETE FROM {table}")
            self.query(f"INSERT INTO {table} SELECT * FROM kept")
            self.query("DROP TABLE kept")
        return None if any(self._empty_the_log() for _ in range(_SCRUB_TRIES)) else Message("ledger.left_in_the_log")

    def _empty_the_log(self) -> bool:
        """Tries to start the write-ahead log afresh, which a reader prevents. Returns whether that was done."""
        if not self._file:
            return True
        self._checkpoint(self._file)
        self.query("PRAGMA journal_size_limit = 0")
        self.query(f"PRAGMA user_version = {self.value('PRAGMA user_version'):d}")  # The next write cuts the log.
        self.query(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
        if not (is_empty := self._file.log_bytes() <= self.value("PRAGMA page_size") + _FRAME_OVERHEAD_BYTES):
            time.sleep(_TRY_SECONDS / _SCRUB_TRIES)
        return bool(is_empty)

    def damage(self) -> list[str]:
        return [finding for (finding,) in self.query("PRAGMA integrity_check(20)") if finding != "ok"]

    @contextmanager
    def running(self) -> Iterator[None]:
        try:
            with ExitStack() as self._claims:
                yield
        finally:
            self._claims = None

    def claim_batch(self, number: int) -> bool:
        if not self._file:
            return True
        try:
            with ExitStack() as test_only:
                (self._claims or test_only).enter_context(self._file.lock(f"run{number}"))
        except sqlite3.Error as error:
            if not _is_busy(error):
                raise self._failure(error) from error
            return False
        return True

    def close(self) -> None:
        self._connection.close()
        if self._file:
            self._file.close()

    def _require_unchanged(self) -> None:
        if self._file:
            self._file.require_unchanged()

    def _begin(self, *, write: bool) -> None:
        self.query("BEGIN IMMEDIATE" if write else "BEGIN")

    def _commit(self) -> None:
        super()._commit()
        if self._file and self._file.log_bytes() > _LOG_BYTES:
            self._checkpoint(self._file)

    def _checkpoint(self, file: LedgerFile) -> None:
        """Copies the write-ahead log into the file, on a second connection, while this one holds the write lock.

        Before 3.51.3, SQLite can lose a commit that resets the log just as a checkpoint begins. Under the lock there
        can be no commit. If someone else has it, or the disk is full, a later commit tries again.
        """
        with suppress(sqlite3.Error), closing(sqlite3.connect(file.uri(), uri=True)) as second:
            try:
                self._connection.execute("BEGIN IMMEDIATE")
                for pragma in (*_DURABLE, "wal_checkpoint(PASSIVE)"):
                    second.execute(f"PRAGMA {pragma}").fetchall()
            finally:
                self._rollback()

    def _rollback(self) -> None:
        with suppress(sqlite3.Error):
            self._connection.rollback()

    def _write(self, table: str, rows: Iterable[Row], conflict: str) -> None:
        """Inserts many rows to a statement, since running one for each row costs more than storing it."""
        for some in pages_of(rows, _ROWS_A_STATEMENT):
            self.query(_insertion(table, len(some), conflict), reduce(iadd, some, []))

    def _failure(self, error: sqlite3.Error) -> Unavailable:
        self._require_unchanged()
        advice = Message("ledger.check_path")
        if "readonly" in str(error):
            advice = Message("ledger.may_only_read")
        if "no such table" in str(error):
            advice = Message("ledger.try_rebuild")
        return Unavailable(Message("ledger.unavailable", ledger=self.name, detail=_detail(error), advice=advice))


def _detail(error: sqlite3.Error) -> Text:
    """Says what is wrong with the file, by SQLite's primary code. Any other fault keeps SQLite's own words."""
    fault = _FILE_FAULTS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    return Message("ledger.file_fault", fault=fault) if fault else str(error)


def _is_busy(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


@lru_cache(maxsize=256)
def _insertion(table: str, rows: int, conflict: str) -> str:
    marks = f"({','.join('?' * len(COLUMNS[table]))})"
    return f"INSERT OR FAIL INTO {table} VALUES {','.join([marks] * rows)}{conflict}"
