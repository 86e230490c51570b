"""A database as it stood at a log position, so that any report can be had as it was known then.

The log and the tables with a row for each event are cut off at that position. `accounts` and `contracts` hold only the
present, so a query of them is answered from a private copy, which is folded from that time's checkpoints when first
needed. The ledger is never written to.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import NoReturn

from gasledger.clock import zoned
from gasledger.domain.contracts.contract import Contract
from gasledger.storage import log, schema, streams
from gasledger.storage.database import Database, Params, Row, Wanted
from gasledger.storage.read_models import accounts
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.sqlite import SCRATCH, SQLite
from gasledger_projections.books.rows import account_row

_CUT_OFF = {"stored_events", *schema.DERIVED_TABLES, *schema.EVENT_TABLES}
_FOLDED = {"accounts", "contracts"}
_PAGE = 250

Fold = Callable[[Database, Sequence[str]], Iterable[Contract]]
"""What folds those contracts from a database that has no snapshots of them."""


def position_at(db: Database, moment: datetime) -> int:
    """Finds the position of the last event recorded by then. A transaction has one time, so none is cut in half."""

    def recorded_at(position: int) -> datetime:
        (recorded,) = streams.decoded(streams.between(db, position, None, (), 1))
        return recorded.event.at or datetime.min.replace(tzinfo=UTC)

    with db.reading():
        return bisect_right(range(1, log.head(db).position + 1), zoned(moment), key=recorded_at)


class Past(Database):
    is_private = True  # A worker that opened its location would find the present.

    def __init__(self, present: Database, last: int, fold: Fold) -> None:
        super().__init__(present.location, present.on_wait)
        self.name, self.position, self.last = present.name, present.position, last
        self._present, self._fold = present, fold
        self._copy: SQLite | None = None
        self._filled: set[str] = set()

    def query(self, sql: str, params: Params = ()) -> list[Row]:
        db, sql = self._routed(sql)
        return db.query(sql, params)

    def _query_in(self, sql: str, values: list[str]) -> list[Row]:
        db, sql = self._routed(sql)
        return db._query_in(sql, values)

    def _query_for(self, sql: str, wanted: list[Wanted]) -> list[Row]:
        db, sql = self._routed(sql)
        return db._query_for(sql, wanted)

    def stream(self, sql: str, params: Params = ()) -> Iterator[Row]:
        db, sql = self._routed(sql)
        return db.stream(sql, params)

    def tables(self) -> set[str]:
        return self._present.tables()

    def columns(self, table: str) -> set[str]:
        return self._present.columns(table)

    def close(self) -> None:
        if self._copy:
            self._copy.close()
        self._present.close()

    def insert(self, table: str, rows: Iterable[Row] = ()) -> NoReturn:
        raise RuntimeError("The past cannot be written to.")

    upsert = scrub = insert

    def running(self) -> NoReturn:
        self.insert("stored_events")

    def claim_batch(self, number: int) -> NoReturn:
        self.insert("stored_events")

    def _begin(self, *, write: bool) -> None:
        if write:
            self.insert("stored_events")
        self._present._begin(write=False)

    def _rollback(self) -> None:
        self._present._rollback()

    def _routed(self, sql: str) -> tuple[Database, str]:
        named = _tables_in(sql)
        if named & _FOLDED:
            return self._copy_with(named), sql
        views = [f"read_position AS (SELECT {self.last} AS position)"] if "read_position" in named else []
        for table in sorted(named & _CUT_OFF):
            position = self.position if table == "stored_events" else "position"
            rows = f"SELECT * FROM {self._present.own_tables}{table} WHERE {position} <= {self.last}"
            views.append(f"{table} AS NOT MATERIALIZED ({rows})")
        return self._present, f"WITH {', '.join(views)} {sql}" if views else sql

    def _copy_with(self, tables: Collection[str]) -> Database:
        if not self._copy:
            self._copy = SQLite(SCRATCH, self.on_wait, create=True)
        if "accounts" not in self._filled:
            pages = streams.contract_pages(self, _PAGE)
            self._fill(self._copy, "accounts", (map(account_row, self._fold(self, names)) for names in pages))
        if "contracts" in tables and "contracts" not in self._filled:
            listed = (directory.listings(self, page.values()) for page in accounts.pages(self._copy, _PAGE))
            self._fill(self._copy, "contracts", listed)
        return self._copy

    def _fill(self, copy: Database, table: str, pages: Iterable[Iterable[Row]]) -> None:
        with self.reading(), copy.writing():
            schema.add_tables(copy, [table])
            for rows in pages:
                copy.insert(table, rows)
        self._filled.add(table)


@lru_cache(maxsize=256)
def _tables_in(sql: str) -> frozenset[str]:
    return frozenset(re.findall(r"\b(?:FROM|JOIN)\s+(\w+)", sql))
