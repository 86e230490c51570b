"""The ledger on PostgreSQL, with binary COPY in, and the same table lock that `eventsourcing` takes.

Nothing is set or kept for the session, since a pooler may lend it to someone else after each transaction.
"""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import count

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.pq import TransactionStatus

from gasledger.errors import Busy, LedgerError, Unavailable
from gasledger.messages import Message
from gasledger.storage.database import Database, Params, Row, Wanted
from gasledger.storage.schema import COLUMNS

_LOCK = "LOCK TABLE stored_events IN EXCLUSIVE MODE"
# Queries here are short index lookups. Compiling one, or starting workers for it, costs more than running it.
_PLANNER = "SET LOCAL jit = off; SET LOCAL max_parallel_workers_per_gather = 0; SET LOCAL random_page_cost = 1.1"
# Any other level waits for the disk, and may ask more of standbys.
_DURABLE = "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'"
_SCRUB_SECONDS = 2.0
_WIRE_TYPES = {"text": "text", "int": "int8", "bytes": "bytea"}
_BAD_URL = Message("ledger.bad_url")
_ADVICE_BY_STATE = {
    "42P01": Message("ledger.try_rebuild"),
    "42501": Message("ledger.check_grants"),
    "25006": Message("ledger.may_only_read"),
    "53100": Message("ledger.server_disk_full"),
    "22P05": Message("ledger.check_encoding"),
    **dict.fromkeys(("57014", "55P03", "25P03", "25P04", "57P05"), Message("ledger.timed_out")),
}
# A refused connection has no SQLSTATE.
_ADVICE_ON_CONNECTING = {
    "permission denied": Message("ledger.check_grants"),
    "too many": Message("ledger.too_many_connections"),
    **dict.fromkeys(
        ("password", "pg_hba.conf", "does not exist", "not permitted to log in"), Message("ledger.check_log_in")
    ),
}
# Splitting on the server is many times faster than adapting a list, and no identifier has a line break.
# As a subquery the list looks short to the planner, which then uses the index whatever its statistics say.
_LINES = "ARRAY(SELECT string_to_table(?, chr(10)))"


class Postgres(Database):
    position = "notification_id"
    types = {  # noqa: RUF012
        "text": 'TEXT COLLATE "C"',
        "int": "BIGINT",
        "bytes": "BYTEA",
        # A vacuum of an insert-only table frees nothing, and would hold up the write lock.
        "log_options": "WITH (autovacuum_vacuum_insert_threshold = -1)",
        # Room on each page lets a month's update stay there, with no new index entry.
        "hot_options": "WITH (fillfactor = 40)",
    }
    guards = (
        "CREATE OR REPLACE FUNCTION refuse_event_change() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION 'events are never changed or deleted'; END $$",
        "CREATE OR REPLACE TRIGGER events_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON stored_events "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change()",
    )

    def __init__(self, url: str, on_wait: Callable[[], None]) -> None:
        super().__init__(url, on_wait)
        # A URL that is split wrongly puts parts of the password into other fields, and so into messages.
        credentials = url.partition("://")[2].partition("?")[0].rpartition("@")[0]
        try:
            parts = conninfo_to_dict(url)
        except (psycopg.Error, ValueError):
            raise LedgerError(_BAD_URL) from None
        if "@" in credentials or "/" in credentials or not re.fullmatch(r"[\d,]*", str(parts.get("port", ""))):
            raise LedgerError(_BAD_URL)
        self.name = f"postgresql://{parts.get('host', '')}:{parts.get('port', 5432)}/{parts.get('dbname', '')}"
        self._cursor_numbers = count()
        self._claims: Postgres = self
        try:
            timeout = int(parts.get("connect_timeout") or 10)
            self._connection = psycopg.connect(
                url, autocommit=True, connect_timeout=timeout, prepare_threshold=None, client_encoding="utf8"
            )
        except (psycopg.Error, ValueError) as error:
            raise self._failure(error) from None
        self._has_log = False
        if not (schema := self._script("SELECT quote_ident(current_schema())").fetchall()[0][0]):
            self.close()
            raise LedgerError(Message("ledger.no_schema", ledger=self.name))
        self._schema = schema
        # With a longer search path, a name that our schema lacks would reach another program's table.
        self._settings = f"SET LOCAL search_path = {schema}, pg_temp; {_PLANNER}"

    def require_unicode(self) -> None:
        if (encoding := self.value("SELECT current_setting('server_encoding')")) not in ("UTF8", "SQL_ASCII"):
            self.close()
            raise LedgerError(Message("ledger.not_unicode", ledger=self.name, encoding=encoding))

    def query(self, sql: str, params: Params = ()) -> list[Row]:
        if self._connection.info.transaction_status is TransactionStatus.IDLE:
            try:  # Our settings exist only inside a transaction.
                self._script(self._opening())
                rows = self.query(sql, params)
                self._script("END")
                return rows
            finally:
                self._rollback()
        try:
            cursor = self._connection.execute(sql.replace("?", "%s").encode(), params or None, binary=True)
            return cursor.fetchall() if cursor.description else []
        except psycopg.Error as error:
            raise self._failure(error) from None

    def _query_in(self, sql: str, values: list[str]) -> list[Row]:
        return self.query(sql.replace("{in}", f"= ANY ({_LINES})"), ["\n".join(values)])

    def _query_for(self, sql: str, wanted: list[Wanted]) -> list[Row]:
        table = f"unnest({_LINES}, CAST({_LINES} AS BIGINT[])) AS wanted (wanted_name, wanted_number)"
        names, numbers = "\n".join(name for name, _ in wanted), "\n".join(str(number) for _, number in wanted)
        return self.query(sql.replace("{wanted}", table), [names, numbers])

    def stream(self, sql: str, params: Params = ()) -> Iterator[Row]:
        name = f"rows_{next(self._cursor_numbers)}"
        self.query(f"DECLARE {name} NO SCROLL CURSOR FOR {sql}", params)
        while rows := self.query(f"FETCH 5000 FROM {name}"):
            yield from rows
        self.query(f"CLOSE {name}")

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        self._copy(table, table, rows)

    def upsert(self, table: str, rows: Sequence[Row]) -> None:
        if not rows:
            return
        key, *rest = COLUMNS[table]
        staged = f"pg_temp.new_{table}"
        self.query(f"CREATE TEMP TABLE IF NOT EXISTS {staged} (LIKE {table}) ON COMMIT DROP")
        self._copy(staged, table, rows)
        changes = ", ".join(f"{column} = excluded.{column}" for column in rest)
        self.query(f"INSERT INTO {table} SELECT * FROM {staged} ON CONFLICT ({key}) DO UPDATE SET {changes}")
        self.query(f"TRUNCATE {staged}")

    def columns(self, table: str) -> set[str]:
        sql = "SELECT attname::text FROM pg_attribute WHERE attrelid = CAST(CAST(? AS text) AS regclass) AND attnum > 0"
        return {name for (name,) in self.query(sql, [table])}

    def tables(self) -> set[str]:
        """Lists the tables and views, without an extension's own, such as those of pg_stat_statements."""
        sql = (
            "SELECT relname::text FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace "
            "WHERE nspname = current_schema() AND relkind IN ('r', 'v', 'p', 'm', 'f') AND NOT EXISTS "
            "(SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = pg_class.oid AND deptype = 'e')"
        )
        names = {name for (name,) in self.query(sql)}
        self._has_log = "stored_events" in names
        return names

    @contextmanager
    def writing_aside(self) -> Iterator[None]:
        try:
            self._script(self._opening())
            yield
            self._commit()
        finally:
            self._rollback()

    @contextmanager
    def running(self) -> Iterator[None]:
        # A pooler lends a session for one transaction only, so the claims are those of a transaction that stays open.
        with closing(Postgres(self.location, self.on_wait)) as holder:
            holder._script("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0")
            self._claims = holder
            try:
                yield
            finally:
                self._claims = self
                holder._rollback()

    def claim_batch(self, number: int) -> bool:
        ledger = self.value("SELECT 'stored_events'::regclass::oid::int")  # A database may hold several.
        found = self._claims._script(f"SELECT pg_try_advisory_xact_lock({ledger:d}, {number:d})")
        return found.fetchone() == (True,)

    def _script(self, sql: str) -> psycopg.Cursor[Row]:
        """Runs statements as they are, in one round trip. Unlike `query`, it leaves no snapshot open."""
        try:
            return self._connection.execute(sql.encode())
        except psycopg.Error as error:
            raise self._failure(error) from None

    def owns(self, table: str) -> bool:
        return bool(
            self.value("SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = to_regclass(?)", [table])
        )

    def scrub(self, table: str) -> Message | None:
        deadline = time.monotonic() + _SCRUB_SECONDS
        while self._rewrite(table) != 0:
            if not self.owns(table):
                return Message("ledger.left_on_disk", table=table)
            if time.monotonic() > deadline:
                return Message("ledger.left_for_a_reader", table=table)
            time.sleep(_SCRUB_SECONDS / 10)
        return None

    def _rewrite(self, table: str) -> int | None:
        """Rewrites a table if nobody is using it. Returns how many deleted rows it had to keep for older snapshots.

        It returns None if the server skipped the table, as it does with only a warning for a role that may not.
        """
        counts: list[int] = []

        def hear(notice: psycopg.errors.Diagnostic) -> None:
            # In every language, the report's detail begins its figures with the dead rows that it could not remove.
            if notice.severity_nonlocalized == "INFO" and (found := re.search(r"\d+", notice.message_detail or "")):
                counts.append(int(found[0]))

        self._connection.add_notice_handler(hear)
        try:
            with suppress(Unavailable):
                # Waiting for the table's lock would queue every later reader behind us.
                self._script(f"VACUUM (FULL, ANALYZE, VERBOSE, SKIP_LOCKED) {self._schema}.{table}")
        finally:
            self._connection.remove_notice_handler(hear)
        return counts[0] if counts else None

    def close(self) -> None:
        self._connection.close()

    def _opening(self) -> str:
        """Gives the SQL that begins a transaction which may write."""
        return f"BEGIN ISOLATION LEVEL READ COMMITTED; {self._settings}; {_DURABLE}"

    def _begin(self, *, write: bool) -> None:
        if not write:
            self._script(f"BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; {self._settings}")
        elif not self._has_log and "stored_events" not in self.tables():
            self._script(self._opening())
        elif not self._lock_within(500):
            self.on_wait()
            if not self._lock_within(0 if self.patience_seconds is None else max(1000 * self.patience_seconds, 1)):
                raise Busy

    def _commit(self) -> None:
        try:
            self.query("COMMIT")
        except Unavailable:
            if self._connection.closed:
                raise Unavailable(Message("ledger.outcome_unknown", ledger=self.name)) from None
            raise

    def _lock_within(self, milliseconds: int) -> bool:
        """Begins a transaction and takes the write lock, or returns False if time runs out. 0 waits for ever."""
        try:
            begin = f"{self._opening()}; SET LOCAL lock_timeout = {milliseconds}"
            self._connection.execute(f"{begin}; {_LOCK}; SET LOCAL lock_timeout = 0".encode())
        except psycopg.errors.LockNotAvailable:
            self._rollback()
            return False
        except psycopg.Error as error:
            raise self._failure(error) from None
        return True

    def _rollback(self) -> None:
        with suppress(psycopg.Error):
            self._connection.rollback()

    def _copy(self, target: str, table: str, rows: Iterable[Row]) -> None:
        if rows == []:
            return
        try:
            with self._connection.cursor().copy(f"COPY {target} FROM STDIN (FORMAT BINARY)".encode()) as copy:
                copy.set_types([_WIRE_TYPES[kind] for kind in COLUMNS[table].values()])
                for row in rows:
                    copy.write_row(row)
        except psycopg.Error as error:
            raise self._failure(error) from None

    def _failure(self, error: Exception) -> Unavailable:
        """Words an error, with advice. No password is repeated in one, and masking it would show where it matches."""
        detail = " ".join(str(error).split("\n")[0].split())
        advice = _ADVICE_BY_STATE.get(getattr(error, "sqlstate", None) or "")
        advice = advice or next((each for words, each in _ADVICE_ON_CONNECTING.items() if words in detail), None)
        advice = advice or Message("ledger.check_server")
        return Unavailable(Message("ledger.unavailable", ledger=self.name, detail=detail, advice=advice))
